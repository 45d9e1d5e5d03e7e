"""What every rule is: rows, perhaps auxiliary columns, and words for each row."""

from collections.abc import Iterator
from copy import copy
from typing import Any, NamedTuple, Self

from gmckp.model.naming import Naming
from gmckp.model.outline import Outline
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.exact import Exact
from gmckp.numbers.sparse import Rows


class Columns(NamedTuple):
    """Auxiliary columns. In their rule's rows they are numbered from the number of items."""

    copies: Indices
    names: list[str] | None = None


class Rule:
    """A checked rule. A new kind sets `keyword` and `rows`, and writes `describe` and `values`.

    A side is -1 for a row's low side, +1 for its high side, and 0 for both.
    """

    keyword = ""  # of Problem
    place = 0  # in that keyword's list
    columns: Columns | None = None
    is_weight = False  # its one row has an entry for every column, and comes first in a model
    is_given = False  # like the counts, it is never dropped or blamed in an explanation
    is_lazy = False  # its rows say only part of it: see `violated` and `in_full`
    sets_bounds = False  # each row is one column's bound
    has_bound = False  # the user chose its sides, so a repair may move them
    over_variables = False  # it sums a model's own variables, where other rules count items
    original: "Rule | None" = None  # the rule as stated, if this one is restated over the items

    def __init__(self, rows: Rows) -> None:
        self.rows = rows

    def values(self, naming: Naming) -> list[Any]:
        """Its entries in the list that the problem gives back for its keyword."""
        raise NotImplementedError

    def describe(self, row: int, side: int, naming: Naming) -> str:
        """A side of one row, in the user's words."""
        raise NotImplementedError

    def describe_all(self, naming: Naming) -> str | None:
        """All its rows in a few words, if a reason should treat them as one."""
        return None

    def family(self, naming: Naming) -> str | None:
        """What its rows are called, if an explanation should also try dropping them all."""
        return None

    def row_names(self) -> list[str]:
        """The names of its rows in a model file."""
        return [""] * len(self.rows.low)

    def faults(self, amounts: Indices, naming: Naming) -> Iterator[str]:
        """How a selection breaks it, each as the rest of a sentence about that selection."""
        for row, side, used in self.rows.broken(amounts):
            yield self.fault(row, side, used, naming)

    def fault(self, row: int, side: int, used: Exact, naming: Naming) -> str:
        return f"breaks a rule: {self.describe(row, side, naming)}"

    def contradictions(self, outline: Outline) -> Iterator[str]:
        """Reasons that no selection keeps it, as far as counting shows them."""
        return iter(())

    def auxiliaries(self, amounts: Indices) -> Array:
        """The values of its `columns` for these amounts of the items."""
        raise NotImplementedError

    def violated(self, amounts: Indices) -> Rows | None:
        """For a lazy rule: further rows of its own that the amounts break, or None."""
        return None

    def in_full(self) -> "Rule":
        """The same rule, with rows that say all of it."""
        return self

    def restated(self, rows: Rows) -> Self:
        twin = copy(self)
        twin.rows, twin.original = rows, self
        return twin
