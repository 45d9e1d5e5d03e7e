"""A solver for Pyomo. To import this module registers `SolverFactory("gmckp")`."""

import math
import re
from importlib.metadata import version
from time import perf_counter
from typing import Any, Self

from pyomo.common.collections import Bunch
from pyomo.core import Constraint, LogicalConstraint, Objective, SOSConstraint, SymbolMap, value
from pyomo.environ import SolverFactory
from pyomo.gdp import Disjunction
from pyomo.opt import SolutionStatus, SolverResults, SolverStatus, TerminationCondition
from pyomo.repn import generate_standard_repn

from gmckp.adapters.collecting import Collector
from gmckp.adapters.linear import Ending, Settings, Solution, solve_linear
from gmckp.errors import InputError, listing, quoted, warn
from gmckp.model.linear import LinearModel

OPTIONS = "time_limit", "node_limit", "mip_rel_gap", "threads", "fallback"
ENDINGS = {
    Ending.OPTIMAL: (SolverStatus.ok, TerminationCondition.optimal),
    Ending.GAP: (SolverStatus.ok, TerminationCondition.optimal),
    Ending.TIME_LIMIT: (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    Ending.NODE_LIMIT: (SolverStatus.aborted, TerminationCondition.maxEvaluations),
    Ending.MEMORY_LIMIT: (SolverStatus.aborted, TerminationCondition.resourceInterrupt),
    Ending.INFEASIBLE: (SolverStatus.warning, TerminationCondition.infeasible),
    Ending.UNBOUNDED: (SolverStatus.warning, TerminationCondition.unbounded),
    Ending.FAILED: (SolverStatus.error, TerminationCondition.other),
}


class GMCKP:
    """Its options are `time_limit`, `node_limit`, `mip_rel_gap`, `threads` and `fallback`.

    `results.solver.name` says who solved the model.
    """

    name = "gmckp"

    def __init__(self, options: dict[str, Any] | None = None, **others: Any) -> None:
        self.options = Bunch(
            **(options or {}), **{key: others[key] for key in OPTIONS if key in others}
        )

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        timelimit: float | None = None,
        warmstart: bool = False,
        load_solutions: bool = True,
        options: dict[str, Any] | None = None,
        **others: Any,
    ) -> Any:
        began, given = (
            perf_counter(),
            {"time_limit": timelimit, **self.options, **(options or {}), **others},
        )
        harmless = (*OPTIONS, "symbolic_solver_labels", "keepfiles")
        if unknown := [key for key, one in given.items() if key not in harmless and one]:
            warn(
                f"gmckp has no option {listing(unknown)}, and ignores it; it has {listing(OPTIONS)}"
            )
        time_limit, node_limit, gap, threads, _ = map(given.get, OPTIONS)
        settings = Settings(time_limit, node_limit, gap, threads, tee, given.get("fallback", True))
        reader = ModelReader(model)
        start = [one.value or 0 for one in reader.variables] if warmstart else None
        found = solve_linear(reader.linear, settings, start)
        results = _results(found, reader, perf_counter() - began)
        if load_solutions and found.values is not None:
            model.solutions.load_from(results)
            results.solution.clear()
        return results

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall("[0-9]+", version("gmckp"))))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        return None


class ModelReader:
    """The active part of a model. Fixed variables are constants, and unused ones are left out."""

    def __init__(self, model: Any) -> None:
        for kind in (SOSConstraint, LogicalConstraint, Disjunction):
            for one in model.component_data_objects(kind, active=True):
                raise InputError(f"{quoted(one.name)} is a {kind.__name__}, and no linear row")
        objectives = list(model.component_data_objects(Objective, active=True))
        if len(objectives) > 1:
            raise InputError(
                f"the objectives {listing(one.name for one in objectives)} are all active"
            )
        self.variables: list[Any] = []
        self.places: dict[int, int] = {}
        sense, objective, constant, collector = 1, {}, 0.0, Collector()
        for one in objectives:
            columns, values, constant = self._terms(one.expr, one)
            sense, objective = int(one.sense), dict(zip(columns, values, strict=True))
        for row in model.component_data_objects(Constraint, active=True):
            columns, values, shift = self._terms(row.body, row)
            low, high = (None if side is None else value(side) - shift for side in (row.lb, row.ub))
            collector.add_row(columns, values, low, high, row.name)
        for one in self.variables:
            if not (one.is_integer() or one.is_continuous()):
                raise InputError(f"{quoted(one.name)} has a domain that is no range of numbers")
        listed = [(one.is_integer(), one.lb, one.ub, one.name) for one in self.variables]
        self.linear: LinearModel = collector.model(sense, objective, constant, listed)

    def _terms(self, expression: Any, owner: Any) -> tuple[list[int], list[float], float]:
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise InputError(f"{quoted(owner.name)} is not linear")
        for variable in form.linear_vars:
            if self.places.setdefault(id(variable), len(self.variables)) == len(self.variables):
                self.variables.append(variable)
        return [self.places[id(one)] for one in form.linear_vars], form.linear_coefs, form.constant


def _results(found: Solution, reader: ModelReader, seconds: float) -> Any:
    results, linear = SolverResults(), reader.linear
    solver, problem = results.solver, results.problem
    solver.status, solver.termination_condition = ENDINGS[found.ending]
    solver.name, solver.termination_message, solver.wallclock_time = (
        found.solver,
        found.message,
        seconds,
    )
    problem.sense = linear.sense
    problem.number_of_variables, problem.number_of_constraints = (
        len(linear.objective),
        len(linear.rows.low),
    )
    bound = -linear.sense * math.inf if found.bound is None else found.bound
    objective = linear.sense * math.inf if found.objective is None else found.objective
    problem.lower_bound, problem.upper_bound = (bound, objective)[:: linear.sense]
    if found.values is not None:
        solution, symbols = results.solution.add(), SymbolMap()
        is_done = found.ending in (Ending.OPTIMAL, Ending.GAP)
        solution.status, solution.gap = (
            SolutionStatus.optimal if is_done else SolutionStatus.feasible,
            found.gap,
        )
        names = linear.variables.names or []
        for variable, name, amount in zip(
            reader.variables, names, found.values.tolist(), strict=True
        ):
            symbols.addSymbol(variable, name)
            solution.variable[name] = {"Value": amount}
        results._smap = symbols
    return results


SolverFactory.register("gmckp", doc="gmckp, an exact solver for selections")(GMCKP)
