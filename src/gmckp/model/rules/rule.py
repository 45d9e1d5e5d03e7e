"""What every rule is: rows, perhaps auxiliary columns, and words for each row."""

from collections.abc import Iterator
from copy import copy
from typing import Any, NamedTuple, Self

from gmckp.errors import InputError, printable
from gmckp.model.builder import Arrangement, Builder
from gmckp.model.item_names import ItemNames
from gmckp.model.naming import Naming
from gmckp.model.outline import Outline
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.exact import Exact, Number
from gmckp.numbers.sparse import Rows


class Charge(NamedTuple):
    """What a rule adds to a selection's objective and weight, for its summary."""

    name: str
    objective: Number
    weight: Number = 0


class Setting(NamedTuple):
    """What a rule is checked against, and where it was given."""

    keyword: str
    place: int
    names: ItemNames
    copies: Indices | None
    objective: Array
    sense: int
    weight: Array | None

    def where(self, rule: object) -> str:
        """For an error, as in "rules[0] (Fee)"."""
        kind = f" ({type(rule).__name__})" if self.keyword == "rules" else ""
        return f"{self.keyword}[{self.place}]{kind}"

    def require_one_copy(self, where: str, items: Indices | None = None) -> None:
        """Refuse copies of these items, or of any."""
        if self.copies is None:
            return
        several = (self.copies > 1).nonzero()[0] if items is None else items[self.copies[items] > 1]
        if len(several):
            raise InputError(
                f"{where}: {self.names.called(several[0])} has several copies, and this rule is "
                "for items that have one"
            )


class Rule:
    """A checked rule. A new kind sets `keyword` and `rows`, and writes `describe` and `values`.

    A side is -1 for a row's low side, +1 for its high side, and 0 for both.
    """

    keyword = ""  # of Problem
    place = 0  # in that keyword's list
    # It comes into force by `formulate`. Its own `rows` then only say how many copies can matter.
    has_auxiliaries = False
    stage = 0  # rules are formulated by rising stage
    adds_whole_numbers = True  # to the objective
    caps_counts = False  # its rows count items, and may have ceilings
    is_weight = False  # its one row has an entry for every column, and comes first in a model
    is_implied = False  # by another rule, so that the user did not state it
    is_given = False  # like the counts, it is never dropped or blamed in an explanation
    is_lazy = False  # its rows say only part of it: see `violated` and `formulate`
    most_learned = 0  # rows from `violated`, past which a lazy rule is better stated in full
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
        for row, side, used in () if self.has_auxiliaries else self.rows.broken(amounts):
            yield self.fault(row, side, used, naming)

    def fault(self, row: int, side: int, used: Exact, naming: Naming) -> str:
        return f"breaks a rule: {self.describe(row, side, naming)}"

    def contradictions(self, outline: Outline) -> Iterator[str]:
        """Reasons that no selection keeps it, as far as counting shows them."""
        return iter(())

    def formulate(self, builder: Builder) -> None:
        """State all of it in auxiliary columns and rows, if it has auxiliaries or is lazy."""
        raise NotImplementedError

    def added_weight(self) -> tuple[Exact, Exact]:
        """The least and the most that it can add to the weight."""
        return 0, 0

    def charges(self, amounts: Indices, arrangement: Arrangement, naming: Naming) -> list[Charge]:
        """What it adds to the figures of this selection."""
        return []

    def may_break(self, amounts: Indices) -> bool:
        """Where its rows cannot tell: False only if these amounts surely keep it."""
        return True

    def title(self, naming: Naming) -> str | None:
        """What the table that it was read from calls it, or its labels."""
        titles = {"limits": naming.titles.limits, "rules": naming.titles.rules}.get(
            self.keyword, ()
        )
        title = titles[self.place] if self.place < len(titles) else None
        return printable(title) if title else None

    def violated(self, amounts: Indices) -> Rows | None:
        """For a lazy rule: further rows of its own that the amounts break, or None."""
        return None

    def restated(self, rows: Rows) -> Self:
        twin = copy(self)
        twin.rows, twin.original = rows, self
        return twin
