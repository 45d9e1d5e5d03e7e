"""A linear model while a file is being read."""

import math
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from gmckp.errors import InputError
from gmckp.model.linear import Kind, LinearModel, Variables
from gmckp.numbers.column import exact_array
from gmckp.numbers.exact import Number, added, is_infinite
from gmckp.numbers.sparse import Entries, sparse_rows

Terms = dict[int, Number]  # from a variable's index to its coefficient

# Programs disagree on how to read a constant, so gmckp writes it as the cost of a variable fixed
# at 1, under this name.
CONSTANT = "gmckp_constant"


class LineError(InputError):
    """A fault in a file, with the line that it is on."""

    def __init__(self, line: int, cause: object) -> None:
        super().__init__(line, str(cause))
        self.line, self.cause = line, str(cause)

    def __str__(self) -> str:
        return f"line {self.line}: {self.cause}"


@dataclass(slots=True)
class Variable:
    """`low` and `high` are None until the file states them."""

    index: int
    low: Number | None = None
    high: Number | None = None
    whole: bool = False
    binary: bool = False
    semi: bool = False

    def bounds(self) -> tuple[Number, Number]:
        low = 0 if self.low is None else self.low
        high = math.inf if self.high is None else self.high
        return (max(low, 0), min(high, 1)) if self.binary else (low, high)

    def settle_unused(self) -> None:
        """Make an integer of a variable that is in no row, so that it cannot get the model refused.

        The file does not say whether it is one, and its value changes nothing.
        """
        low, high = self.bounds()
        if low == -math.inf < high:
            self.low = low = math.floor(min(high, 0))
        self.whole |= not is_infinite(low) and math.ceil(low) <= high


@dataclass(slots=True)
class Row:
    name: str
    terms: Terms
    low: Number = -math.inf
    high: Number = math.inf


@dataclass
class Draft:
    sense: int = 1
    objective: Terms = field(default_factory=dict)
    constant: Number = 0
    variables: dict[str, Variable] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)

    def variable(self, name: str) -> Variable:
        """The variable of this name. They are numbered as they first appear."""
        if (found := self.variables.get(name)) is None:
            found = self.variables[name] = Variable(len(self.variables))
        return found

    def open_ended(self) -> dict[str, Variable]:
        """The integers for which the file states no upper bound."""
        listed = self.variables.items()
        return {n: one for n, one in listed if one.whole and one.high is None and not one.binary}

    def _restore_constant(self) -> None:
        """Turn the variable that gmckp wrote for a constant back into that constant."""
        one = self.variables.get(CONSTANT)
        if one is None or one.bounds() != (1, 1) or one.semi:
            return
        if not any(one.index in row.terms for row in self.rows):
            self.constant = added(self.constant, self.objective.get(one.index, 0))
            del self.variables[CONSTANT]

    def finish(self) -> LinearModel:
        self._restore_constant()
        listed, rows = self.variables.values(), self.rows
        indices = np.array([one.index for one in listed], np.int64)  # less the constant's
        kinds = {(w, s): Kind.of(whole=w, semi=s) for w in (False, True) for s in (False, True)}
        variables = Variables(
            np.array([kinds[one.whole or one.binary, one.semi] for one in listed], np.uint8),
            exact_array([one.bounds()[0] for one in listed]),
            exact_array([one.bounds()[1] for one in listed]),
            list(self.variables),
        )
        entries = Entries(
            np.repeat(np.arange(len(rows)), [len(row.terms) for row in rows]),
            indices.searchsorted(
                np.fromiter(chain.from_iterable(row.terms for row in rows), np.int64)
            ),
            exact_array([value for row in rows for value in row.terms.values()]),
        )
        low, high = exact_array([row.low for row in rows]), exact_array([row.high for row in rows])
        objective = exact_array([self.objective.get(one.index, 0) for one in listed])
        matrix = sparse_rows(entries, low, high, [row.name for row in rows])
        return LinearModel(self.sense, objective, self.constant, variables, matrix)
