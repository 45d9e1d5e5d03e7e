"""`total`: a count over all the groups."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gmckp.model.copies import UNBOUNDED
from gmckp.model.counts import count, count_text, ends
from gmckp.model.naming import Naming, side_words
from gmckp.model.outline import Outline
from gmckp.model.rules.rule import Rule
from gmckp.numbers.exact import Exact
from gmckp.numbers.sparse import whole_row


class Total(Rule):
    keyword, has_bound, caps_counts = "total", True, True

    def __init__(self, given: Any, size: int) -> None:
        self.count = count(given, "total")
        self.rows = whole_row(np.ones(size, np.int64), *ends(self.count))

    def values(self, naming: Naming) -> list[Any]:
        return [self.count]

    def describe(self, row: int, side: int, naming: Naming) -> str:
        return f"{side_words(self.rows, row, side)} chosen in all"

    def describe_all(self, naming: Naming) -> str:
        return f"the total of {count_text(self.count)}"

    def fault(self, row: int, side: int, used: Exact, naming: Naming) -> str:
        return f"takes {used} in all, against a total of {count_text(self.count)}"

    def contradictions(self, outline: Outline) -> Iterator[str]:
        (low, high), least, most = ends(self.count), outline.least, outline.most
        if low > most or high < least:
            is_open = most >= UNBOUNDED
            given = f"at least {least}" if is_open else count_text(count((least, most), "total"))
            yield f"the total is {count_text(self.count)}, but the groups give {given} in all"
        outline.least, outline.most = max(least, low), min(most, high)
