"""The root's passes over some groups, one call each, for a caller that adds up many shards.

Threads and the workers of a cluster both run this. Every pass releases the GIL.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.gmckp.engines.common.base import Point, point
from cython.cimports.gmckp.engines.one_row.root.grade import NEVER, grade_items
from cython.cimports.gmckp.engines.one_row.root.lanes import Window
from cython.cimports.gmckp.engines.one_row.root.price import Bracket
from cython.cimports.gmckp.numbers.wide import address, flag, i64

from gmckp.presolve.form import Form


class Shard:
    def __init__(self, form: Any) -> None:
        self.form, self.chosen = form, np.empty(len(form.cost), bool)
        self.bracket = Bracket(form, self.chosen)

    def search(self) -> Any:
        """The whole price search on this shard alone: the price, or None if it is infeasible."""
        with cython.nogil:
            feasible = self.bracket.search()
        return (self.bracket.price.cost, self.bracket.price.weight) if feasible else None

    def window(self, demand: cython.double, deviations: cython.double) -> Any:
        """Two prices between which a sample says that this demand is met, or None."""
        sieve, form = self.bracket.sieve, cython.address(self.bracket.form)
        if not (sieve.tiles.suit(form) and sieve.tiles.units):
            return None
        with cython.nogil:
            self.bracket.measure()
            sieve.tiles.draw()
            guess = sieve.tiles.guess(demand, deviations, 1)
        return (guess.low, guess.high) if guess.margin > 0 else None

    def sifted(self, low: cython.float, high: cython.float, most_left: cython.double) -> Any:
        """A short form with the same best choices between these prices, and the sums outside it."""
        sieve, form = self.bracket.sieve, cython.address(self.bracket.form)
        if not (sieve.tiles.suit(form) and sieve.tiles.units):
            return self.form, (0, 0)
        with cython.nogil:
            self.bracket.measure()
            done = sieve.sift(Window(low, high, 1), self.bracket.chosen, most_left)
        if not done:
            return self.form, (0, 0)
        cost, weight = _array(sieve.cost), _array(sieve.weight)
        rest = Form(cost, weight, _array(sieve.start), _array(sieve.low), _array(sieve.high), 0)
        return rest, (sieve.fixed.cost, sieve.fixed.weight)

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


def _array(values: list[int]) -> Any:
    return np.array(values, np.int64)
