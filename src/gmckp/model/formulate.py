"""A Problem as a linear model."""

from typing import NamedTuple

import numpy as np

from gmckp.model.bounded import whole_row
from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.model.eligibility import Eligibility
from gmckp.model.labels import label_text
from gmckp.model.linear import (
    Entries,
    Kind,
    LinearModel,
    Rows,
    Variables,
    added,
    exact_array,
    joined,
    sparse_rows,
)
from gmckp.model.model import weight_sides
from gmckp.model.problem import (
    Problem,
    blocks_of,
    capped_of,
    groups_of,
    model_of,
    rules_of,
    stated_of,
    substitution_of,
)
from gmckp.model.substitution import Substitution, decimal_scale, exact_numbers
from gmckp.model.usage import row_sums
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.sums import exact_sum


class Band(NamedTuple):
    """Some rows, numbered from 0."""

    entries: Entries
    low: Array
    high: Array


def formulate(problem: Problem) -> LinearModel:
    """Row 0 is the weight, if there is one. The groups follow, and then the rows of the rules.

    `copies`, `include` and `exclude` are bounds. A problem that came from a linear model goes back
    to that model's variables, with the equation of each helper last.
    """
    stated, substitution = stated_of(problem), substitution_of(problem)
    own = model_of(stated)
    model, size, groups = model_of(problem), len(problem), groups_of(problem)
    counts = Entries(groups.codes(), np.arange(size), np.ones(size, np.int64))
    high = model.high
    is_open = len(high) == 1 and high[0] == MORE_THAN_ANY_GROUP and rules_of(problem).has_copies()
    if is_open and not (
        len(capped_of(problem)) and (problem.choose is None or substitution is None)
    ):
        # Saved certificates state an open count as the sum of the copies.
        most = size if model.copies is None else exact_sum(model.copies)
        high = np.array([min(max(most, model.low.item()), MORE_THAN_ANY_GROUP)])
    if (endless := high == MORE_THAN_ANY_GROUP).any():
        high = np.where(endless, np.inf, high.astype(object))
    bands, row_names = [_unfolded(Band(counts, model.low, high), substitution)], groups.texts()
    seats = np.zeros(0, np.int64)
    if (serving := model.serving) is not None and serving.conditions is not None:
        bands.append(band_of(serving.conditions))
        row_names += [""] * len(serving.conditions.low)
    elif serving is not None:
        bands[0], seats = _seating(serving, counts, np.diff(groups.start))
        row_names = [*map(label_text, serving.labels), *[""] * len(serving.parts)]
    if model.weighted:
        bands.insert(0, band_of(whole_row(own.weight, *weight_sides(own))))
        row_names.insert(0, "weight")
    for keyword, place, rows in blocks_of(problem):
        if keyword == "budgets":
            bands.append(band_of(rules_of(stated).budgets[place].rows))
        else:
            bands.append(_unfolded(band_of(rows), substitution))
        row_names += _row_names(problem, place) if keyword == "budgets" else [""] * len(rows.low)

    low = np.zeros(size, np.int64)
    high = np.ones(size, np.int64) if model.copies is None else model.copies.copy()
    low[model.include], high[model.exclude] = 1, 0
    if len(capped := capped_of(problem)):
        high = high.astype(object)
        high[capped] = np.inf
    names = None if problem.names is None else problem.names.tolist()
    variables = Variables(np.full(size, Kind.INTEGER, np.uint8), low, high, names)
    if substitution is not None:
        variables = _own_variables(variables, substitution)
        bands.append(_equations(substitution))
        row_names += ["" if names is None else names[helper] for helper in substitution.helpers]
    rows, objective = sparse_rows(*stack(bands), row_names), own.objective
    if len(seats):
        variables = _with_seats(variables, seats)
        objective = np.append(objective, np.zeros(len(seats), objective.dtype))
    return LinearModel(model.sense, objective, own.constant, variables, rows)


def seat_pairs(serving: Eligibility) -> list[tuple[int, int]]:
    """The kind and the group of each variable after the items."""
    shared = ((kind, some) for kind, some in enumerate(serving.parts) if len(some) > 1)
    return [(kind, group) for kind, some in shared for group in some]


def _seating(serving: Eligibility, items: Entries, sizes: Indices) -> tuple[Band, Indices]:
    """A variable after the items for how many of a shared kind serve each group, and their bounds.

    The rows are the groups' counts, and then for each kind that its items are those that serve.
    """
    groups, parts = len(serving.low), serving.parts
    pairs = seat_pairs(serving)
    kinds, served = np.array(pairs, np.int64).reshape(-1, 2).T
    rows = np.array([some[0] if len(some) == 1 else groups + at for at, some in enumerate(parts)])
    columns, ones = len(items.rows) + np.arange(len(pairs)), np.ones(len(pairs), np.int64)
    entries = Entries(
        np.concatenate((rows[items.rows], served, groups + kinds)),
        np.concatenate((items.columns, columns, columns)),
        np.concatenate((items.values, ones, -ones)),
    )
    low, high = (np.array(ends + [0] * len(parts)) for ends in (serving.low, serving.high))
    return Band(entries, low, high), sizes[kinds]


def _with_seats(items: Variables, most: Indices) -> Variables:
    kinds = np.append(items.kinds, np.full(len(most), Kind.INTEGER, np.uint8))
    names = items.names and [*items.names, *(f"seat {at}" for at in range(len(most)))]
    return Variables(kinds, np.append(items.low, 0 * most), np.append(items.high, most), names)


def _own_variables(items: Variables, substitution: Substitution) -> Variables:
    """A helper's bounds are among the rows."""
    helpers, kinds = list(substitution.helpers), items.kinds.copy()
    low, high = (
        np.array(list(map(added, ends.tolist(), substitution.floor.tolist())), object)
        for ends in (items.low, items.high)
    )
    kinds[helpers], low[helpers], high[helpers] = Kind.CONTINUOUS, -np.inf, np.inf
    return Variables(kinds, exact_array(low.tolist()), exact_array(high.tolist()), items.names)


def _unfolded(counts: Band, substitution: Substitution | None) -> Band:
    """Rows that count items, as rows over the whole variables."""
    if substitution is None:
        return counts
    kept = ~np.isin(counts.entries.columns, list(substitution.helpers))
    entries = Entries(*(part[kept] for part in counts.entries))
    shifts = row_sums(sparse_rows(entries, counts.low, counts.high), substitution.floor).tolist()
    low, high = (list(map(added, ends.tolist(), shifts)) for ends in (counts.low, counts.high))
    return Band(entries, exact_array(low), exact_array(high))


def _equations(substitution: Substitution) -> Band:
    floor, rows, columns, values, sides = substitution.floor.tolist(), [], [], [], []
    for row, (helper, terms) in enumerate(substitution.helpers.items()):
        side = floor[helper] - sum(factor * floor[item] for item, factor in terms.items())
        scale = decimal_scale([side, *terms.values()])
        rows += [row] * (len(terms) + 1)
        columns += [helper, *terms]
        values += [scale, *(-scale * factor for factor in terms.values())]
        sides.append(scale * side)
    entries = Entries(np.array(rows, np.int64), np.array(columns, np.int64), exact_numbers(values))
    return Band(entries, exact_numbers(sides), exact_numbers(sides))


def stack(bands: list[Band]) -> Band:
    """The rows of each band after those of the one before."""
    firsts = np.cumsum([0, *(len(band.low) for band in bands)])[:-1]
    entries = Entries(
        joined([band.entries.rows + first for band, first in zip(bands, firsts, strict=True)]),
        joined([band.entries.columns for band in bands]),
        joined([band.entries.values for band in bands]),
    )
    low, high = [band.low for band in bands], [band.high for band in bands]
    return Band(entries, joined(low), joined(high))


def band_of(rows: Rows) -> Band:
    row_of = np.arange(len(rows.low)).repeat(np.diff(rows.start))
    return Band(Entries(row_of, rows.columns, rows.values), rows.low, rows.high)


def _row_names(problem: Problem, place: int) -> list[str]:
    budget = rules_of(problem).budgets[place]
    if not budget.name or budget.members is None:
        return [budget.name or ""] * len(budget.rows.low)
    return [f"{budget.name} {budget.label(row)}" for row in range(len(budget.rows.low))]
