"""A solver for CVXPY: `problem.solve(solver=GMCKP())`."""

from time import perf_counter
from typing import Any

import numpy as np
from cvxpy import settings
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution as HostSolution
from cvxpy.reductions.solution import failure_solution
from cvxpy.reductions.solvers.conic_solvers.scipy_conif import SCIPY

from gmckp.adapters.linear import Ending, Settings, Solution, solve_linear
from gmckp.errors import InputError, listing
from gmckp.formats.models.milp import milp_model
from gmckp.model.linear import LinearModel

OPTIONS = "time_limit", "node_limit", "mip_rel_gap", "threads", "fallback"
STATUSES = {
    Ending.OPTIMAL: settings.OPTIMAL,
    Ending.GAP: settings.OPTIMAL,
    Ending.INFEASIBLE: settings.INFEASIBLE,
    Ending.UNBOUNDED: settings.UNBOUNDED,
}


class RefusalError(InputError, SolverError):  # type: ignore[misc]
    """A program may catch it as either library's error."""


class GMCKP(SCIPY):  # type: ignore[misc]
    """Its options are `time_limit`, `node_limit`, `mip_rel_gap`, `threads` and `fallback`, given
    here or to `solve`. `problem.solver_stats.extra_stats["solver"]` says who solved the model.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self.options = options

    def name(self) -> str:
        return "GMCKP"

    def cite(self, data: Any) -> str:
        return ""

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> tuple[Solution, float]:
        began, options = perf_counter(), self.options | dict(solver_opts or {})
        options.pop("use_quad_obj", None)  # CVXPY's own
        if unknown := [key for key in options if key not in OPTIONS]:
            raise RefusalError(f"GMCKP has no option {listing(unknown)}; it has {listing(OPTIONS)}")
        time_limit, node_limit, gap, threads, _ = map(options.get, OPTIONS)
        chosen = Settings(
            time_limit, node_limit, gap, threads, verbose, options.get("fallback", True)
        )
        cache = {} if solver_cache is None else solver_cache
        try:
            found = solve_linear(
                _model(data), chosen, cache.get(self.name()) if warm_start else None
            )
        except InputError as error:
            raise RefusalError(str(error)) from None
        cache[self.name()] = found.values
        return found, perf_counter() - began

    def invert(self, solution: tuple[Solution, float], inverse_data: Any) -> Any:
        found, seconds = solution
        extra = {"solver": found.solver, "mip_gap": found.gap, "mip_node_count": found.nodes}
        figures = {
            settings.SOLVE_TIME: seconds,
            settings.NUM_ITERS: found.nodes,
            settings.EXTRA_STATS: extra,
        }
        if found.objective is None:
            return failure_solution(STATUSES.get(found.ending, settings.SOLVER_ERROR), figures)
        status, values = (
            STATUSES.get(found.ending, settings.USER_LIMIT),
            {inverse_data[self.VAR_ID]: found.values},
        )
        return HostSolution(
            status, found.objective + inverse_data[settings.OFFSET], values, {}, figures
        )


def _model(data: Any) -> LinearModel:
    size, flags = len(data[settings.C]), data[settings.BOOL_IDX]
    low, high = (
        np.full(size, absent) if data.get(key) is None else np.array(data[key], float)
        for key, absent in (("lower_bounds", -np.inf), ("upper_bounds", np.inf))
    )
    low[np.isnan(low)], high[np.isnan(high)] = -np.inf, np.inf  # where CVXPY's own sums failed
    low[flags], high[flags] = low[flags].clip(0), high[flags].clip(None, 1)
    kinds = np.zeros(size, np.uint8)
    kinds[flags + data[settings.INT_IDX]] = 1
    rows = [
        (data[settings.G], -np.inf, data[settings.H]),
        (data[settings.A], data[settings.B], data[settings.B]),
    ]
    model = milp_model(
        data[settings.C], kinds, (low, high), [one for one in rows if one[0] is not None]
    )
    return model._replace(variables=model.variables._replace(names=_names(data, size)))


def _names(data: Any, size: int) -> list[str]:
    """CVXPY lays each variable out column by column."""
    names, program = [f"variable {at}" for at in range(size)], data[settings.PARAM_PROB]
    for variable in program.variables:
        first, name = program.var_id_to_col[variable.id], variable.name()
        for at, place in enumerate(np.ndindex(*variable.shape[::-1])):
            names[first + at] = name + (f"[{', '.join(map(str, place[::-1]))}]" if place else "")
    return names
