"""gmckp beside scipy.optimize.milp, on one problem."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain, islice
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from gmckp.api.relax import relax_under
from gmckp.api.solve import solve
from gmckp.api.to_milp import to_milp
from gmckp.engines.common.outcome import Stopped
from gmckp.errors import InputError
from gmckp.model.copies import MOST_COPIES
from gmckp.model.formulation import formulated
from gmckp.model.inside import model_of, naming_of, substitution_of
from gmckp.model.problem import Problem
from gmckp.numbers.column import Array
from gmckp.numbers.exact import exact, nearest_float, text
from gmckp.report.layout import aligned, duration
from gmckp.report.status import Status, Stop
from gmckp.solving.answer import shown
from gmckp.solving.feasibility import faults_of
from gmckp.solving.options import make_watch

LEAST_RELAXING = 1  # seconds that the exact relaxation gets, whatever the time limit
MILP_TOLERANCE = 1e-6
MILP_SOLVED, MILP_AT_A_LIMIT = 0, 1


class Run(NamedTuple):
    """One solver's figures, in the problem's own sense."""

    status: Status
    relaxation: float | None
    objective: int | float | None
    bound: int | float | None
    nodes: int | None
    seconds: float

    @property
    def nodes_per_second(self) -> float | None:
        return self.nodes / self.seconds if self.nodes and self.seconds else None


@dataclass(frozen=True)
class Comparison:
    """`disagreements` says in words where the two solvers contradict each other."""

    gmckp: Run
    milp: Run
    disagreements: tuple[str, ...]
    _failure: str | None = field(default=None, repr=False)  # why milp gave up, if not at a limit

    @property
    def agree(self) -> bool:
        return not self.disagreements

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"gmckp": tuple(self.gmckp), "milp": tuple(self.milp)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, gmckp=Run(*state["gmckp"]), milp=Run(*state["milp"]))

    def __str__(self) -> str:
        titles = [
            "",
            "status",
            "relaxation",
            "objective",
            "bound",
            "nodes",
            "nodes a second",
            "time",
        ]
        columns = titles, ["gmckp", *_cells(self.gmckp)], ["scipy.milp", *_cells(self.milp)]
        verdict = [f"The solvers DISAGREE: {cause}." for cause in self.disagreements]
        proved = {self.gmckp.status, self.milp.status} <= {Status.OPTIMAL, Status.INFEASIBLE}
        agreed = "The solvers agree." if proved else "The solvers agree as far as they got."
        if self._failure is not None:
            agreed = f"Nothing to compare: scipy.milp failed on this problem. {self._failure}"
        return "\n".join([*aligned(list(zip(*columns, strict=True))), "", *(verdict or [agreed])])


def compare(
    problem: Problem, *, time_limit: float | None = None, engine: str = "auto"
) -> Comparison:
    """Solve with both, each under the time limit. milp's selection is checked exactly."""
    model = to_milp(problem)
    result = solve(problem, time_limit=time_limit, engine=engine)
    if result.stop is Stop.INTERRUPTED:
        raise KeyboardInterrupt
    try:
        limit = None if time_limit is None else max(time_limit, LEAST_RELAXING)
        relaxed = relax_under(make_watch(limit, engine="python"), problem).objective
    except Stopped:
        relaxed = None
    ours = Run(
        result.status,
        None if relaxed is None else nearest_float(relaxed),
        result.objective,
        result.bound,
        result.stats.nodes,
        result.stats.seconds,
    )
    theirs, faults, failure = _run_milp(problem, model, time_limit)
    faults += _contradictions(ours, theirs, model_of(problem).sense)
    return Comparison(ours, theirs, tuple(faults), failure)


def _run_milp(
    problem: Problem, model: dict[str, Any], limit: float | None
) -> tuple[Run, list[str], str | None]:
    """milp's figures, the faults of its selection, and its message if it failed."""
    from scipy.optimize import milp

    if not len(problem):
        raise InputError("scipy.milp does not take a problem with no items")
    options = {"mip_rel_gap": 0.0} | ({} if limit is None else {"time_limit": float(limit)})
    with _no_stdout():
        relaxed = milp(**model | {"integrality": None}, options=dict(options))
        begin = perf_counter()
        found = milp(**model, options=dict(options))
        seconds = perf_counter() - begin
    sense, constant = model_of(problem).sense, exact(problem.constant)

    def in_sense(value: float | None) -> float | None:
        if value is None or not np.isfinite(value):
            return None
        figure = nearest_float(exact(sense * float(value)) + constant)
        return figure if np.isfinite(figure) else None

    objective, faults = None, list[str]()
    if found.x is not None:
        objective, faults = _checked(problem, np.rint(found.x))
    status, failure = Status.UNKNOWN if objective is None else Status.FEASIBLE, None
    if found.status == MILP_SOLVED:
        status = Status.OPTIMAL
    elif found.message.startswith("The problem is infeasible"):  # a model error has the same code
        status = Status.INFEASIBLE
    elif found.status != MILP_AT_A_LIMIT:
        failure = found.message
    bound = in_sense(found.get("mip_dual_bound"))
    relaxation = in_sense(relaxed.fun) if relaxed.status == MILP_SOLVED else None
    nodes = found.get("mip_node_count")
    return Run(status, relaxation, objective, bound, nodes, seconds), faults, failure


def _checked(problem: Problem, values: Array) -> tuple[float, list[str]]:
    """The exact objective of milp's selection, and its first fault."""
    model, substitution, x = model_of(problem), substitution_of(problem), values[: len(problem)]
    x = x if substitution is None else np.array(substitution.amounts(x))
    x = x.clip(0, MOST_COPIES).astype(np.int64)
    arrangement = formulated(model, lazy=True).arrangement_of(values)
    formulation, faults = formulated(model), faults_of(problem, x)
    whole = formulation.completed(x, arrangement)
    if model.has_auxiliaries:
        faults = chain(faults, formulation.faults(whole, naming_of(problem)))
    objective = shown(formulation.figures(whole)[0], model.is_whole())
    return objective, [f"scipy.milp's selection {fault}" for fault in islice(faults, 1)]


def _contradictions(ours: Run, theirs: Run, sense: int) -> Iterator[str]:
    def beyond(value: float | None, limit: float | None) -> bool:
        if value is None or limit is None:
            return False
        return sense * (limit - value) > MILP_TOLERANCE * max(1, abs(limit))

    if beyond(ours.relaxation, theirs.relaxation) or beyond(theirs.relaxation, ours.relaxation):
        yield f"the relaxations are {ours.relaxation} and {theirs.relaxation}"
    for name, one, rival, other in (
        ("gmckp", ours, "scipy.milp", theirs),
        ("scipy.milp", theirs, "gmckp", ours),
    ):
        if one.objective is None:
            continue
        if other.status is Status.INFEASIBLE:
            yield f"{name} has a selection, and {rival} calls the problem infeasible"
        elif other.status is Status.OPTIMAL and other.objective is not None:
            if sense * (other.objective - one.objective) > _noise(other.objective):
                yield f"{name} has {one.objective}, beyond {rival}'s optimum of {other.objective}"
        elif beyond(one.objective, other.bound):
            yield f"{name} has {one.objective}, beyond {rival}'s bound of {other.bound}"


def _noise(objective: float) -> float:
    """Both objectives are exact sums, so integers must be equal."""
    return 0 if isinstance(objective, int) else 1e-11 * abs(objective)


def _cells(run: Run) -> list[str]:
    figures = (run.relaxation, run.objective, run.bound)
    counts = (run.nodes, run.nodes_per_second)
    return [
        run.status,
        *("-" if x is None else text(x) if isinstance(x, int) else f"{x:.12g}" for x in figures),
        *("-" if count is None else f"{count:,.0f}" for count in counts),
        duration(run.seconds),
    ]


@contextmanager
def _no_stdout() -> Iterator[None]:
    """HiGHS sometimes prints straight to file descriptor 1, through C's own buffer.

    Every thread shares that descriptor. Where there are others it is left alone, since a stray
    line does less harm than the loss of theirs.
    """
    import ctypes

    alone = threading.enumerate() == [threading.current_thread()]
    if not alone or (saved := _copy_of_stdout()) is None:
        yield
        return
    with open(os.devnull, "wb") as null:
        os.dup2(null.fileno(), 1)
    try:
        yield
    finally:
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)


def _copy_of_stdout() -> int | None:
    """None if the output is closed or broken, and so needs no silencing."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
        return os.dup(1)
    except (OSError, ValueError):
        return None
