"""What all the adapters share: a linear model solved by gmckp, or else by scipy.milp."""

import math
from contextlib import suppress
from enum import Enum, auto
from time import perf_counter
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from gmckp.adapters.tolerance import as_meant
from gmckp.api.solve import solve
from gmckp.api.to_milp import milp_arguments
from gmckp.errors import InputError, UnboundedError, warn
from gmckp.formats.models.helpers import ELSEWHERE
from gmckp.formats.models.taking import Taking
from gmckp.model.inside import substitution_of
from gmckp.model.linear import SEMI_KINDS, Kind, LinearModel
from gmckp.model.problem import Problem
from gmckp.numbers.column import Array, exact_array
from gmckp.numbers.exact import added, is_infinite, nearest_float
from gmckp.numbers.sparse import stack, whole_row
from gmckp.numbers.sums import amount_sum
from gmckp.report.result import Result
from gmckp.report.status import Status, Stop
from gmckp.solving.options import make_watch

OURS, THEIRS = "gmckp", "scipy.milp"
REACHES, FIRST_NODES = (10**2, 10**4, 10**8), 2000  # of the searches for any selection at all


class Ending(Enum):
    OPTIMAL = auto()
    GAP = auto()
    TIME_LIMIT = auto()
    NODE_LIMIT = auto()
    MEMORY_LIMIT = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    FAILED = auto()


class Settings(NamedTuple):
    time_limit: float | None = None
    node_limit: int | None = None
    gap: float | None = None
    threads: int | None = None
    verbose: bool = False
    fallback: bool = True


class Solution(NamedTuple):
    """The objective and the bound are in the model's sense, with its constant."""

    ending: Ending
    solver: str = OURS
    values: Array | None = None
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    nodes: int = 0
    message: str = ""


def solve_linear(model: LinearModel, settings: Settings, start: Any = None) -> Solution:
    """`start` has a value for each variable, and is passed over if it is not feasible."""
    began = perf_counter()
    make_watch(
        settings.time_limit, settings.node_limit, gap=settings.gap or 0, threads=settings.threads
    )
    meant = as_meant(model)
    if _has_empty_range(meant):
        return Solution(Ending.INFEASIBLE, message="Some variable or row can have no value.")
    try:
        problem = _problem(meant, settings, began)
    except InputError as error:
        cause = str(error).removesuffix(f"; {ELSEWHERE}").removesuffix(f", or else {ELSEWHERE}")
        if not settings.fallback:
            raise InputError(f"gmckp cannot take this model: {cause}") from None
        warn(f"gmckp cannot take this model, so scipy.milp solves it: {cause}")
        return _by_scipy(model, settings, began)
    result = _solved(problem, settings, began, start)
    if settings.verbose:
        print(result)
    if result.status is Status.INFEASIBLE:
        return Solution(
            Ending.INFEASIBLE, nodes=result.stats.nodes, message="The problem is infeasible."
        )
    ending = Ending.OPTIMAL if result.stop is Stop.FINISHED else Ending[result.stop.name]
    found = result.objective is not None
    values = result.copies[: len(model.objective)].astype(np.float64) if found else None
    objective, bound = (
        None if one is None else _as_float(one) for one in (result.objective, result.bound)
    )
    message = (
        "The selection is optimal." if ending is Ending.OPTIMAL else f"Stopped: {result.stop}."
    )
    return Solution(ending, OURS, values, objective, bound, result.gap, result.stats.nodes, message)


def _as_float(figure: float) -> float:
    return figure if isinstance(figure, float) else nearest_float(figure)


def _has_empty_range(model: LinearModel) -> bool:
    kinds, low, high, _ = model.variables
    is_empty = (low > high) & ~np.isin(kinds, SEMI_KINDS)
    for at in np.flatnonzero((kinds == Kind.INTEGER) & (low != 0) & (low != 1)).tolist():
        is_empty[at] |= abs(low[at]) < math.inf and math.ceil(low[at]) > high[at]
    return bool(is_empty.any() or (model.rows.low > model.rows.high).any())


def _problem(model: LinearModel, settings: Settings, began: float) -> Problem:
    """If only the objective bounds some integers, any selection gives a row that does the same."""
    deadline = began + (math.inf if settings.time_limit is None else settings.time_limit / 2)
    taking = Taking(model, deadline)
    try:
        return Problem(**taking.keywords())
    except UnboundedError:
        whole, brief = taking.model, settings._replace(node_limit=FIRST_NODES)
        for reach in REACHES:
            found = _solved(Problem(**Taking(_boxed(whole, reach)).keywords()), brief, began)
            if found.objective is not None:
                reached = added(0, amount_sum(whole.objective, found._exact_copies()))
                row = whole_row(whole.objective, *(None, reached)[:: whole.sense])
                rows = stack([whole.rows, row.keeping(row.values != 0)])
                return Problem(**Taking(whole._replace(rows=rows), deadline).keywords())
        raise


def _boxed(model: LinearModel, reach: int) -> LinearModel:
    """With each bound that an integer lacks at this distance from its other one, or from 0."""
    variables = model.variables
    low, high = variables.low.tolist(), variables.high.tolist()
    for at in np.flatnonzero(variables.kinds != Kind.CONTINUOUS).tolist():
        if is_infinite(low[at]):
            low[at] = math.floor(min(high[at], 0)) - reach
        if is_infinite(high[at]):
            high[at] = math.ceil(max(low[at], 0)) + reach
    return model._replace(
        variables=variables._replace(low=exact_array(low), high=exact_array(high))
    )


def _solved(problem: Problem, settings: Settings, began: float, start: Any = None) -> Result:
    """Ctrl-C is passed on, since the host's program may be solving one model after another."""
    options: dict[str, Any] = {"time_limit": _left(settings, began), "gap": settings.gap or 0}
    options |= {"node_limit": settings.node_limit, "threads": settings.threads}
    result = None
    if start is not None and len(start) == len(problem):
        with suppress(InputError):
            result = solve(problem, start=_as_start(problem, np.asarray(start, float)), **options)
    if (result := result or solve(problem, **options)).stop is Stop.INTERRUPTED:
        raise KeyboardInterrupt
    return result


def _as_start(problem: Problem, values: Array) -> Any:
    whole, substitution = (
        np.rint(np.nan_to_num(values)).clip(-(2.0**62), 2.0**62).astype(np.int64),
        substitution_of(problem),
    )
    if substitution is None:
        return SimpleNamespace(selected=np.flatnonzero(whole > 0), copies=whole)
    return substitution.values(exact_array(substitution.amounts(whole)))


def _by_scipy(model: LinearModel, settings: Settings, began: float) -> Solution:
    from scipy.optimize import milp

    given = {
        "time_limit": _left(settings, began),
        "node_limit": settings.node_limit,
        "mip_rel_gap": settings.gap,
    }
    options = {key: one for key, one in given.items() if one is not None}
    found = milp(**milp_arguments(model), options=options | {"disp": settings.verbose})
    limit = Ending.TIME_LIMIT if "time limit" in found.message.lower() else Ending.NODE_LIMIT
    endings = {0: Ending.OPTIMAL, 1: limit, 2: Ending.INFEASIBLE, 3: Ending.UNBOUNDED}
    ending = endings.get(found.status, Ending.FAILED if found.x is None else limit)
    objective, bound = (
        None if one is None else model.sense * one + float(model.constant)
        for one in (found.fun, found.get("mip_dual_bound"))
    )
    nodes = found.get("mip_node_count") or 0
    return Solution(
        ending, THEIRS, found.x, objective, bound, found.get("mip_gap"), nodes, found.message
    )


def _left(settings: Settings, began: float) -> float | None:
    limit = settings.time_limit
    return None if limit is None else max(0.0, limit - (perf_counter() - began))
