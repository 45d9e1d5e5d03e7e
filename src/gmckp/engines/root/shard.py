"""The root's passes over some groups, one call each, for a caller that adds up many shards.

Threads and the workers of a cluster both run this. Every pass releases the GIL.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.gmckp.engines.common.base import Point, point
from cython.cimports.gmckp.engines.root.grade import NEVER, grade_items
from cython.cimports.gmckp.engines.root.price import Bracket
from cython.cimports.gmckp.numbers.wide import address, flag, i64


class Shard:
    def __init__(self, form: Any) -> None:
        self.form, self.chosen = form, np.empty(len(form.cost), bool)
        self.bracket = Bracket(form, self.chosen)

    def search(self) -> Any:
        """The whole price search on this shard alone: the price, or None if it is infeasible."""
        with cython.nogil:
            feasible = self.bracket.search()
        return (self.bracket.price.cost, self.bracket.price.weight) if feasible else None

    def evaluate(self, price: tuple[int, int]) -> tuple[int, int]:
        """The cost and weight of the best choice at a price inside the bracket."""
        at: Point = point(price[0], price[1])
        with cython.nogil:
            if not self.ends:
                self.bracket.prepare()
            elif self.ends == 3:
                self.bracket.drop_decided()
            total = self.bracket.evaluate(at)
        return total.cost, total.weight

    def keep(self, is_long: bool) -> None:
        self.bracket.keep(is_long)
        self.ends |= 2 if is_long else 1

    def settle(self, gain: int) -> None:
        """Step from the short choice toward the long, stopping short of this gain in weight."""
        wanted: i64 = gain
        with cython.nogil:
            self.bracket.settle(wanted)

    def base(self) -> tuple[int, int]:
        return self.bracket.base.cost, self.bracket.base.weight

    def crossing(self) -> Any:
        """The items that leave and enter, with -1 for a blank; None if no swap crosses here."""
        swap = self.bracket.crossing
        return (swap.leaving, swap.entering) if self.bracket.crossing_group >= 0 else None

    def grade(self, price: tuple[int, int]) -> tuple[Any, Any]:
        """Each item's grade, and how many items have at most each grade."""
        at: Point = point(price[0], price[1])
        grades, up_to = np.empty(len(self.chosen), np.uint8), np.empty(NEVER + 1, np.int64)
        marks = cython.cast(cython.pointer[flag], address(grades))
        counts = cython.cast(cython.pointer[i64], address(up_to))
        with cython.nogil:
            grade_items(cython.address(self.bracket.form), at, self.bracket.chosen, marks, counts)
        return grades, up_to[:NEVER]
