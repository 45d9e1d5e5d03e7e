"""Bounds on integers that only several rows together imply.

A linear program in floats suggests how to add the rows up. The sum is then made exactly, so it is
a true row whatever the floats were, and only that row gives a bound.
"""

from collections.abc import Iterator
from fractions import Fraction
from time import perf_counter
from typing import Any

import numpy as np

from gmckp.api.to_milp import milp_arguments
from gmckp.formats.models.bounds import plain_variables
from gmckp.formats.models.helpers import add_to
from gmckp.model.linear import Kind, LinearModel
from gmckp.model.substitution import Terms
from gmckp.numbers.column import Array, exact_array, exact_values
from gmckp.numbers.exact import Exact, exact, is_infinite

MOST_SECONDS = 5.0
MOST_DENOMINATOR = 10**7  # of a multiplier


def with_joint_bounds(model: LinearModel, deadline: float) -> tuple[LinearModel, set[int]]:
    """The model with the bounds that were found in time, and the rows that they rest on."""
    finder, deadline = BoundFinder(model), min(deadline, perf_counter() + MOST_SECONDS)
    for direction in finder.directions():
        if (seconds := deadline - perf_counter()) <= 0:
            break
        if (multipliers := finder.multipliers(direction, seconds)) is not None:
            finder.derive(multipliers)
    low, high = (exact_array(finder.ends[side]) for side in (-1, 1))
    kinds = np.where(finder.is_whole, Kind.INTEGER, Kind.CONTINUOUS).astype(np.uint8)
    return model._replace(
        variables=model.variables._replace(kinds=kinds, low=low, high=high)
    ), finder.used


class BoundFinder:
    def __init__(self, model: LinearModel) -> None:
        from scipy.sparse import vstack

        kinds, low, high, _ = variables = plain_variables(model)
        self.rows, self.is_whole, self.used = model.rows, kinds == Kind.INTEGER, set[int]()
        self.ends: dict[int, list[Any]] = {-1: low.tolist(), 1: high.tolist()}
        arguments = milp_arguments(model._replace(variables=variables))
        rows, bounds = arguments["constraints"], arguments["bounds"]
        ceilings, floors = np.flatnonzero(rows.ub < np.inf), np.flatnonzero(rows.lb > -np.inf)
        self.sides = [(row, 1) for row in ceilings.tolist()] + [
            (row, -1) for row in floors.tolist()
        ]
        self.program = {
            "A_ub": vstack([rows.A[ceilings], -rows.A[floors]]),
            "b_ub": np.append(rows.ub[ceilings], -rows.lb[floors]),
            "bounds": np.column_stack((bounds.lb, bounds.ub)),
        }

    def directions(self) -> Iterator[Array]:
        """First all that lack one bound together, which errors cannot upset; then each alone."""
        lacks = {side: np.array(list(map(is_infinite, ends))) for side, ends in self.ends.items()}
        yield (lacks[1].astype(float) - lacks[-1]) * self.is_whole
        for side in (-1, 1):
            for at in np.flatnonzero(self.is_whole & lacks[side]).tolist():
                if is_infinite(self.ends[side][at]):
                    yield side * (np.arange(len(self.is_whole)) == at).astype(float)
                if side < 0 and is_infinite(self.ends[side][at]):
                    return  # the model is refused whatever else is found

    def multipliers(self, direction: Array, seconds: float) -> Array | None:
        """For each side of a row, its share in a sum that bounds this direction."""
        from scipy.optimize import linprog

        if not self.sides or not direction.any():
            return None
        found = linprog(-direction, **self.program, options={"time_limit": seconds})
        return -found.ineqlin.marginals if found.status == 0 else None

    def derive(self, multipliers: Array) -> None:
        terms: Terms = {}
        room: Exact = 0
        places = np.flatnonzero(multipliers > 0).tolist()
        for at in places:
            row, side = self.sides[at]
            share = side * Fraction(multipliers[at]).limit_denominator(MOST_DENOMINATOR)
            columns, values = self.rows.entries(row)
            add_to(terms, share, dict(zip(columns.tolist(), exact_values(values), strict=True)))
            room += share * exact(self.rows.side(row, side))
        cheapest = {at: self.ends[-1 if factor > 0 else 1][at] for at, factor in terms.items()}
        least = {at: terms[at] * exact(end) for at, end in cheapest.items() if not is_infinite(end)}
        if len(endless := terms.keys() - least.keys()) > 1:
            return
        room -= sum(least.values())
        for at in endless or terms:
            side = 1 if terms[at] > 0 else -1
            if self.is_whole[at] and is_infinite(self.ends[side][at]):
                bound = (room + least.get(at, 0)) // (side * terms[at])
                self.ends[side][at] = side * max(bound, side * self.ends[-side][at])
                self.used.update(self.sides[place][0] for place in places)
