"""A Problem as other solvers state it. Saved certificates rely on these very rows and bounds."""

import numpy as np

from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.model.formulation import Formulation, formulated
from gmckp.model.inside import groups_of, knapsack_of, model_of, stated_copies, substitution_of
from gmckp.model.linear import Kind, LinearModel, Variables
from gmckp.model.problem import Problem
from gmckp.model.substitution import Substitution, decimal_scale, exact_numbers
from gmckp.numbers.column import exact_array
from gmckp.numbers.exact import added
from gmckp.numbers.sparse import Entries, Rows, sparse_rows, stack_without_zeros
from gmckp.numbers.sums import exact_sum


def formulate(problem: Problem) -> LinearModel:
    """Row 0 is the weight, if there is one. The groups follow, and then the rows of the rules.

    `copies`, `include` and `exclude` are bounds. A problem that came from a linear model goes back
    to that model's variables, with the equation of each helper last.
    """
    knapsack, substitution = knapsack_of(problem), substitution_of(problem)
    formulation = formulated(model_of(problem), lazy=True)
    model = formulation.model
    blocks: list[tuple[int, Rows, list[str]]] = []  # each with its rank, and its rows' names
    if not model_of(problem).is_lazy:  # positions in full state the counts themselves
        blocks.append(
            (1, _over_variables(_counts(problem), substitution), groups_of(problem).texts())
        )
    for rows, rule in zip(model.rows, model.rules, strict=True):
        if not rule.sets_bounds:
            stated = (
                _over_variables(rows, substitution) if rule.original is None else rule.original.rows
            )
            blocks.append(
                (
                    0 if rule.is_weight else 2 if rule.keyword == "group" else 3,
                    stated,
                    rule.row_names(),
                )
            )
    variables = _variables(problem, formulation)
    if substitution is not None:
        variables = _own_variables(variables, substitution)
        names = [
            "" if variables.names is None else variables.names[at] for at in substitution.helpers
        ]
        blocks.append((4, _equations(substitution), names))
    blocks.sort(key=lambda block: block[0])
    rows = stack_without_zeros([one for _, one, _ in blocks])
    names = [name for _, _, some in blocks for name in some]
    rows = sparse_rows(
        Entries(rows.row_numbers(), rows.columns, rows.values), rows.low, rows.high, names
    )
    objective = model.objective if substitution is None else knapsack.objective
    return LinearModel(model.sense, objective, knapsack.constant, variables, rows)


def _counts(problem: Problem) -> Rows:
    model = model_of(problem)
    rows = knapsack_of(problem).groups.rows()
    if (
        len(rows.high) == 1
        and rows.high[0] == MORE_THAN_ANY_GROUP
        and stated_copies(problem) is not None
    ):
        stays_open = problem.choose is None or substitution_of(problem) is None
        if not (len(model.capped) and stays_open):  # an open count is the sum of the copies
            most = max(exact_sum(model.most()[: model.items]), rows.low.item())
            rows = rows._replace(high=np.array([min(most, MORE_THAN_ANY_GROUP)]))
    if (endless := rows.high == MORE_THAN_ANY_GROUP).any():
        rows = rows._replace(high=np.where(endless, np.inf, rows.high.astype(object)))
    return rows


def _variables(problem: Problem, formulation: Formulation) -> Variables:
    model = formulation.model
    low, high = model.bounds()
    if len(model.capped):
        high = high.astype(object)
        high[model.capped] = np.inf
    names = None if problem.names is None else problem.names.tolist() + formulation.names()
    return Variables(np.full(model.size, Kind.INTEGER, np.uint8), low, high, names)


def _own_variables(items: Variables, substitution: Substitution) -> Variables:
    """A helper's bounds are among the rows."""
    helpers, kinds = list(substitution.helpers), items.kinds.copy()
    low, high = (
        np.array(list(map(added, ends.tolist(), substitution.floor.tolist())), object)
        for ends in (items.low, items.high)
    )
    kinds[helpers], low[helpers], high[helpers] = Kind.CONTINUOUS, -np.inf, np.inf
    return Variables(kinds, exact_array(low.tolist()), exact_array(high.tolist()), items.names)


def _over_variables(counts: Rows, substitution: Substitution | None) -> Rows:
    """Rows that count items, as rows over the whole variables."""
    if substitution is None:
        return counts
    counts = counts.keeping(~np.isin(counts.columns, list(substitution.helpers)))
    return counts.shifted(counts.sums(substitution.floor))


def _equations(substitution: Substitution) -> Rows:
    floor, rows, columns, values, sides = substitution.floor.tolist(), [], [], [], []
    for row, (helper, terms) in enumerate(substitution.helpers.items()):
        side = floor[helper] - sum(factor * floor[item] for item, factor in terms.items())
        scale = decimal_scale([side, *terms.values()])
        rows += [row] * (len(terms) + 1)
        columns += [helper, *terms]
        values += [scale, *(-scale * factor for factor in terms.values())]
        sides.append(scale * side)
    entries = Entries(np.array(rows, np.int64), np.array(columns, np.int64), exact_numbers(values))
    return sparse_rows(entries, exact_numbers(sides), exact_numbers(sides))
