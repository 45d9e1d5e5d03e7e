"""A problem as a certificate states it: exact constraints, and an objective to minimise.

The prover and the checker share only this and the file's limits.
Variables and rows are those of `to_milp`.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from gmckp.model.formulate import formulate
from gmckp.model.inside import model_of
from gmckp.model.linear import Kind
from gmckp.model.problem import Problem
from gmckp.numbers.column import exact_values
from gmckp.numbers.exact import Exact, exact, is_infinite
from gmckp.numbers.sums import Tick, untimed

Terms: TypeAlias = dict[int, Exact]  # by variable, with no zero


class Constraint(NamedTuple):
    sense: int  # +1 for "at least", -1 for "at most", 0 for an equation
    rhs: Exact
    terms: Terms


ABSURD = Constraint(1, 1, {})


class Statement(NamedTuple):
    """The user's objective is `sense` times this one, plus `constant`.

    The constraints begin with a low and a high bound for each whole variable, in order. They end
    with the equation that defines each of the other variables.
    """

    size: int
    whole: list[int]
    objective: Terms
    constraints: list[Constraint]
    sense: int
    constant: Exact


def value_of(terms: Terms, x: Terms) -> Exact:
    return sum(coefficient * x.get(variable, 0) for variable, coefficient in terms.items())


def statement_of(
    problem: Problem, tick: Tick = untimed, admit: Callable[[int, int, int], None] | None = None
) -> Statement:
    """`admit` is first given the numbers of variables, rows and entries, and may raise."""
    linear = formulate(problem)
    variables, rows = linear.variables, linear.rows
    if admit is not None:
        admit(len(variables.kinds), len(rows.low), len(rows.columns))
    whole = (variables.kinds == Kind.INTEGER).nonzero()[0].tolist()
    lows, highs = variables.low.tolist(), variables.high.tolist()
    constraints = []
    for variable in whole:
        tick()
        low, high = exact(lows[variable]), highs[variable]
        if is_infinite(high):  # more than this many is never better
            copies = model_of(problem).copies
            high = low + (1 if copies is None else copies.item(variable))
        constraints.append(Constraint(1, low, {variable: 1}))
        constraints.append(Constraint(-1, exact(high), {variable: 1}))
    columns, values = rows.columns.tolist(), exact_values(rows.values)
    sides = zip(rows.low.tolist(), rows.high.tolist(), strict=True)
    for (first, end), (low, high) in zip(pairwise(rows.start.tolist()), sides, strict=True):
        tick()
        terms = dict(zip(columns[first:end], values[first:end], strict=True))
        ends = {
            sense: exact(side) for sense, side in ((1, low), (-1, high)) if not is_infinite(side)
        }
        if len(ends) == 2 and ends[1] == ends[-1]:
            ends = {0: ends[1]}
        constraints += [Constraint(sense, side, terms) for sense, side in ends.items()]
    costs = enumerate(exact_values(linear.objective))
    objective = {variable: linear.sense * cost for variable, cost in costs if cost}
    size, constant = len(variables.kinds), exact(linear.constant)
    return Statement(size, whole, objective, constraints, linear.sense, constant)
