"""Continuous variables that are whole in some unit, once the integers are.

Fix the integers, and the continuous variables are left with a linear program. Say that its rows and
columns can be scaled to a totally unimodular matrix, and that all its sides and bounds are then
multiples of one unit. Then it has an optimum in multiples of that unit, whatever the objective
(Hoffman and Kruskal, 1956). That covers slacks, absolute values, a least or a most, and flows.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from gmckp.errors import InputError
from gmckp.formats.models.bounds import plain_variables
from gmckp.formats.models.helpers import ELSEWHERE, UndefinedError
from gmckp.formats.models.unimodular import is_unimodular
from gmckp.model.linear import Kind, LinearModel, Variables
from gmckp.model.substitution import Terms
from gmckp.numbers.column import exact_array, exact_values, joined
from gmckp.numbers.exact import Exact, added, exact, is_infinite, text
from gmckp.numbers.sparse import Entries, sparse_rows, stack

FINEST = 10**12  # parts of 1


def made_whole(model: LinearModel, refusal: UndefinedError) -> tuple[LinearModel, tuple[int, ...]]:
    """The model with the undefined variables in whole units, and the integers that this made."""
    part = ContinuousPart(model)
    waiting = part.joined_to(refusal.variables)
    waiting -= part.drop_free_sums(waiting)
    steps: dict[int, Fraction] = {}
    for seed in sorted(waiting):
        if seed not in steps:
            if (found := part.steps_around(seed)) is None:
                raise _refusal_of(model, refusal, part.joined_to([seed]))
            steps |= found
    rows = {row for variable in steps for row in part.rows_of[variable]}
    for row in rows:  # an endless slack is better left to its equation
        slacks = (at for at in part.terms[row] if part.is_slack(at) and not part.is_bounded(at))
        steps.pop(next(slacks, -1), None)
    whole = _in_steps(model, steps)
    made = [at for at in sorted(steps) if steps[at].denominator == 1]
    return whole, (*made, *range(len(model.objective), len(whole.objective)))


class ContinuousPart:
    """The entries of the continuous variables that are not fixed."""

    def __init__(self, model: LinearModel) -> None:
        self.rows, self.variables = model.rows, plain_variables(model)
        kinds, low, high, _ = self.variables
        self.is_continuous = kinds == Kind.CONTINUOUS
        self.is_loose = self.is_continuous & (low != high)
        own = self.rows.keeping(self.is_loose[self.rows.columns])
        self.terms, self.rows_of = defaultdict[int, Terms](dict), defaultdict[int, list[int]](list)
        entries = own.row_numbers().tolist(), own.columns.tolist(), exact_values(own.values)
        for row, variable, value in zip(*entries, strict=True):
            self.terms[row][variable] = value
            self.rows_of[variable].append(row)

    def joined_to(self, seeds: Iterable[int]) -> set[int]:
        waiting, rows = list(seeds), set[int]()
        found = set(waiting)
        for variable in waiting:
            for row in set(self.rows_of[variable]) - rows:
                rows.add(row)
                waiting += self.terms[row].keys() - found
                found.update(self.terms[row])
        return found

    def is_slack(self, variable: int) -> bool:
        """Whether its only row is an equation."""
        rows = self.rows_of[variable]
        return len(rows) == 1 and self.rows.side(rows[0], -1) == self.rows.side(rows[0], 1)

    def is_bounded(self, variable: int) -> bool:
        return len(self._bounds(variable)) == 2

    def drop_free_sums(self, variables: set[int]) -> set[int]:
        """Forget each equation that only names a sum, by a variable with no bound; return those."""
        dropped = set()
        for variable in sorted(variables):
            if self.is_slack(variable) and not self._bounds(variable):
                row = self.rows_of[variable][0]
                for other in self.terms.pop(row):
                    self.rows_of[other].remove(row)
                dropped.add(variable)
        return dropped

    def steps_around(self, seed: int) -> dict[int, Fraction] | None:
        """The unit of each variable that rows join to this one, if they are shown to have any."""
        sizes, factors, waiting = {seed: Fraction(1)}, dict[int, Fraction](), [seed]
        lines = []
        for variable in waiting:
            for row in (row for row in self.rows_of[variable] if row not in factors):
                factors[row] = factor = 1 / abs(sizes[variable] * self.terms[row][variable])
                for other, value in self.terms[row].items():
                    waiting += [] if other in sizes else [other]
                    if sizes.setdefault(other, size := 1 / abs(factor * value)) != size:
                        return None
                lines.append({at: 1 if value > 0 else -1 for at, value in self.terms[row].items()})
        if not is_unimodular(lines):
            return None
        figures = [factor * _divisor(self._figures(row)) for row, factor in factors.items()]
        unit = _divisor(
            [*figures, *(end / size for at, size in sizes.items() for end in self._bounds(at))]
        )
        return {variable: size * (unit or 1) for variable, size in sizes.items()}

    def _figures(self, row: int) -> list[Exact]:
        """What the rest of the row, and its sides, are sums of multiples of."""
        columns, values = self.rows.entries(row)
        fixed = self.is_continuous[columns] & ~self.is_loose[columns]
        constants = zip(
            exact_values(values[fixed]), self.variables.low[columns[fixed]], strict=True
        )
        sides = (self.rows.side(row, side) for side in (-1, 1))
        whole = values[~self.is_continuous[columns]]
        return [
            *exact_values(whole if whole.dtype.kind == "O" else np.unique(whole)),
            *(value * exact(amount) for value, amount in constants),
            *(exact(side) for side in sides if not is_infinite(side)),
        ]

    def _bounds(self, variable: int) -> list[Exact]:
        ends = self.variables.low.item(variable), self.variables.high.item(variable)
        return [exact(end) for end in ends if not is_infinite(end)]


def _divisor(figures: list[Exact]) -> Fraction:
    """The greatest number of which they are all multiples."""
    top = math.gcd(*(figure.numerator for figure in figures))
    return Fraction(top, math.lcm(*(figure.denominator for figure in figures)))


def _refusal_of(model: LinearModel, refusal: UndefinedError, faulty: set[int]) -> InputError:
    """The same refusal, of a variable among these."""
    place, first = model.variables.place, refusal.variables[0]
    culprit = min(faulty.intersection(refusal.variables) or faulty)
    return InputError(str(refusal).replace(place(first), place(culprit), 1))


def _in_steps(model: LinearModel, steps: dict[int, Fraction]) -> LinearModel:
    """A variable whose unit is whole becomes an integer. Any other is defined by a new integer."""
    (kinds, low, high, names), size = model.variables, len(model.objective)
    kinds = kinds.copy()
    kinds[[at for at, step in steps.items() if step.denominator == 1]] = Kind.INTEGER
    fine = {at: steps[at] for at in sorted(steps) if steps[at].denominator > 1}
    for at in (at for at, step in fine.items() if step * FINEST < 1):
        raise InputError(
            f"{model.variables.place(at)} is not an integer, and its rows have too many digits for "
            f"it to be whole in a useful unit; {ELSEWHERE}"
        )
    if not fine:
        return model._replace(variables=Variables(kinds, low, high, names))
    count, each = len(fine), np.arange(len(fine))
    low, high = (
        joined([ends, exact_array([_counted(ends.item(at), step) for at, step in fine.items()])])
        for ends in (low, high)
    )
    kinds = np.append(kinds, np.full(count, Kind.INTEGER, kinds.dtype))
    names = names and names + [f"{names[at]} in steps of {text(step)}" for at, step in fine.items()]
    factors = exact_array([1] * count + [added(0, -step) for step in fine.values()])
    entries = Entries(np.tile(each, 2), np.append(list(fine), size + each), factors)
    rows = stack([model.rows, sparse_rows(entries, 0 * each, 0 * each)])
    rows = rows._replace(names=model.rows.names and model.rows.names + [""] * count)
    objective = joined([model.objective, 0 * each])
    return model._replace(
        objective=objective, variables=Variables(kinds, low, high, names), rows=rows
    )


def _counted(end: float, step: Fraction) -> float:
    return end if is_infinite(end) else int(exact(end) / step)
