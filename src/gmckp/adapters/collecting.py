"""A host's variables and rows, one at a time, to a linear model."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from gmckp.model.linear import LinearModel, Variables
from gmckp.numbers.column import Array
from gmckp.numbers.sparse import Entries, sparse_rows


class Collector:
    """Other solvers take floats, so every number becomes one. A bound that is None is absent."""

    def __init__(self) -> None:
        self.columns: list[int] = []
        self.values: list[float] = []
        self.rows: list[tuple[int, Any, Any, str]] = []  # each one's end, sides and name

    def add_row(
        self, columns: Iterable[int], values: Iterable[Any], low: Any, high: Any, name: str
    ) -> None:
        self.columns += columns
        self.values += values
        self.rows.append((len(self.columns), low, high, name))

    def model(
        self,
        sense: int,
        objective: dict[int, Any],
        constant: Any,
        variables: Sequence[tuple[bool, Any, Any, str]],
    ) -> LinearModel:
        """For each variable: whether it is an integer, its bounds, and its name."""
        kinds, least, most, names = zip(*variables, strict=True) if variables else ((),) * 4
        ends, low, high, row_names = zip(*self.rows, strict=True) if self.rows else ((),) * 4
        start = np.array((0, *ends), np.int64)
        numbers = np.arange(len(ends)).repeat(start[1:] - start[:-1])
        entries = Entries(
            numbers, np.array(self.columns, np.int64), np.array(self.values, np.float64)
        )
        rows = sparse_rows(
            entries, _sides(low, -1), _sides(high, 1), [name or "" for name in row_names]
        )
        costs = np.zeros(len(variables))
        costs[list(objective)] = list(objective.values())
        listed = Variables(
            np.array(kinds, np.uint8), _sides(least, -1), _sides(most, 1), list(names)
        )
        return LinearModel(sense, costs, float(constant), listed, rows)


def _sides(given: Sequence[Any], side: int) -> Array:
    return np.array([side * math.inf if one is None else one for one in given], np.float64)
