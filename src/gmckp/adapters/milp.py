"""`milp`: scipy.optimize.milp's call, answered exactly."""

from collections.abc import Mapping
from typing import Any

from gmckp.adapters.linear import Ending, Settings, solve_linear
from gmckp.errors import InputError, listing, warn
from gmckp.formats.models.milp import milp_model

OPTIONS = "time_limit", "node_limit", "mip_rel_gap", "disp", "presolve"
STATUSES = {
    Ending.OPTIMAL: 0,
    Ending.GAP: 0,
    Ending.INFEASIBLE: 2,
    Ending.UNBOUNDED: 3,
    Ending.FAILED: 4,
}
AT_A_LIMIT = 1


def milp(
    c: Any,
    *,
    integrality: Any = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
    fallback: bool = True,
) -> Any:
    """As scipy.optimize.milp, whose `OptimizeResult` gains the `solver` that found it.

    A model that gmckp cannot take goes to scipy.milp, with a warning that names the variable at
    fault. Without `fallback`, that is an InputError.

    >>> found = milp([-6, -10, -12], integrality=1, bounds=(0, 1), constraints=([[1, 2, 3]], 0, 5))
    >>> found.fun, found.x.tolist(), found.solver
    (-22.0, [0.0, 1.0, 1.0], 'gmckp')
    """
    from scipy.optimize import OptimizeResult

    model, given = milp_model(c, integrality, bounds, constraints), options or {}
    if not len(model.objective):
        raise InputError("c must have at least one entry")
    if not isinstance(given, Mapping):
        raise InputError(f"options must be a mapping, not {given!r:.60}")
    if unknown := [key for key in given if key not in OPTIONS]:
        warn(f"options: {listing(unknown)} is not known, and is ignored")
    time_limit, node_limit, gap, verbose, _ = map(given.get, OPTIONS)
    found = solve_linear(
        model, Settings(time_limit, node_limit, gap, None, bool(verbose), fallback)
    )
    status = STATUSES.get(found.ending, AT_A_LIMIT)
    return OptimizeResult(
        status=status,
        success=status == 0,
        message=found.message,
        x=found.values,
        fun=found.objective,
        mip_node_count=found.nodes,
        mip_dual_bound=found.bound,
        mip_gap=found.gap,
        solver=found.solver,
    )
