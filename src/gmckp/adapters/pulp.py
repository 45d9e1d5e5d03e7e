"""A solver for PuLP 3 and 4: `problem.solve(GMCKP())`."""

from typing import Any, Self

import numpy as np
import pulp

from gmckp.adapters.collecting import Collector
from gmckp.adapters.linear import Ending, Settings, Solution, solve_linear
from gmckp.errors import InputError, warn
from gmckp.model.linear import LinearModel

IS_VERSION_4 = hasattr(pulp, "LpSolveStats")
STATUSES_OF_4 = {
    Ending.OPTIMAL: "Optimal",
    Ending.GAP: "GapLimit",
    Ending.TIME_LIMIT: "TimeLimit",
    Ending.NODE_LIMIT: "NodeLimit",
    Ending.MEMORY_LIMIT: "MemoryLimit",
    Ending.INFEASIBLE: "Infeasible",
    Ending.UNBOUNDED: "Unbounded",
    Ending.FAILED: "Undefined",
}


class RefusalError(InputError, pulp.PulpSolverError):  # type: ignore[misc]
    """A program may catch it as either library's error."""


class GMCKP(pulp.LpSolver):  # type: ignore[misc]
    """The arguments are those of PuLP's own solvers. `solved_by` says who solved the last model.

    A model that gmckp cannot take goes to scipy.milp with a warning, or without `fallback` raises.
    """

    name = "GMCKP"
    solved_by: str | None = None

    def __init__(
        self,
        mip: bool = True,
        msg: bool = False,
        timeLimit: float | None = None,  # noqa: N803
        gapRel: float | None = None,  # noqa: N803
        maxNodes: int | None = None,  # noqa: N803
        threads: int | None = None,
        warmStart: bool = False,  # noqa: N803
        fallback: bool = True,
        **others: Any,
    ) -> None:
        own = {"gapRel": gapRel, "maxNodes": maxNodes, "threads": threads, "warmStart": warmStart}
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, fallback=fallback, **own)
        for option in (option for option, value in others.items() if value):
            warn(f"GMCKP has no option {option}, and ignores it")

    def available(self) -> bool:
        return True

    def copy(self) -> Self:
        return type(self)(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any, **_: Any) -> Any:  # noqa: N802
        began = pulp.apis.core.clocks() if IS_VERSION_4 else None
        if lp.has_sos() if IS_VERSION_4 else lp.sos1 or lp.sos2:
            raise RefusalError("neither gmckp nor scipy.milp takes special ordered sets")
        variables = lp.exported_variables() if IS_VERSION_4 else lp.variables()
        listed = lp.constraints() if callable(lp.constraints) else list(lp.constraints.values())
        model, option = self._model(lp, variables, listed), self.optionsDict.get
        limits = self.timeLimit, option("maxNodes"), option("gapRel"), option("threads")
        start = [one.varValue or 0 for one in variables] if option("warmStart") else None
        try:
            found = solve_linear(
                model, Settings(*limits, bool(self.msg), option("fallback")), start
            )
        except InputError as error:
            raise RefusalError(str(error)) from None
        self.solved_by = found.solver
        _assign(found, model, variables, listed)
        if not IS_VERSION_4:
            lp.assignStatus(*_statuses_of_3(found))
            return lp.status
        status, has_solution = (
            pulp.LpSolveStatus[STATUSES_OF_4[found.ending]],
            found.values is not None,
        )
        return self.buildStats(lp, status, has_solution, start=began, best_bound=found.bound)

    def actualResolve(self, lp: Any, **_: Any) -> Any:  # noqa: N802
        return self.actualSolve(lp)

    def _model(self, lp: Any, variables: list[Any], constraints: list[Any]) -> LinearModel:
        names = [one.name for one in variables]
        if len(places := {name: at for at, name in enumerate(names)}) < len(names):
            twice = next(name for at, name in enumerate(names) if places[name] != at)
            raise RefusalError(f'two variables are named "{twice}"')
        collector = Collector()
        for row in constraints:
            terms = list(row.items())
            columns = [places[variable.name] for variable, _ in terms]
            collector.add_row(
                columns, [value for _, value in terms], row.getLb(), row.getUb(), row.name
            )
        objective = {places[variable.name]: value for variable, value in lp.objective.items()}
        listed = [
            (self.mip and one.cat != pulp.LpContinuous, one.lowBound, one.upBound, name)
            for one, name in zip(variables, names, strict=True)
        ]
        return collector.model(int(lp.sense), objective, lp.objective.constant, listed)


def _assign(
    found: Solution, model: LinearModel, variables: list[Any], constraints: list[Any]
) -> None:
    """With no selection, no variable keeps a value from an earlier solve."""
    values = [None] * len(variables) if found.values is None else found.values.tolist()
    for variable, value in zip(variables, values, strict=True):
        variable.varValue = value
    if found.values is not None:
        rows = model.rows
        sums = np.bincount(
            rows.row_numbers(), rows.values * found.values[rows.columns], len(rows.low)
        )
        for constraint, used in zip(constraints, sums.tolist(), strict=True):
            constraint.slack = -constraint.constant - used


def _statuses_of_3(found: Solution) -> tuple[int, int]:
    """As for CBC, any selection is "Optimal", and the second status says whether it is proved."""
    if found.values is not None:
        is_done = found.ending in (Ending.OPTIMAL, Ending.GAP)
        return (
            pulp.LpStatusOptimal,
            pulp.LpSolutionOptimal if is_done else pulp.LpSolutionIntegerFeasible,
        )
    return {
        Ending.INFEASIBLE: (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
        Ending.UNBOUNDED: (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
        Ending.FAILED: (pulp.LpStatusUndefined, pulp.LpSolutionNoSolutionFound),
    }.get(found.ending, (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound))
