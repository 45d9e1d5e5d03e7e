"""The general solvers, each at gap 0 in a process of its own. Only the solve call is timed.

Each is loaded in its child alone: two of them carry clashing copies of HiGHS.
"""

import multiprocessing
import os
import time
from typing import NamedTuple

import numpy as np

import gmckp

from .check import with_repeats

GRACE = 1  # seconds past its limit at which a solver is killed
CPSAT_INFINITY = 2**60  # its sides must be integers


class Answer(NamedTuple):
    seconds: float
    proved: bool
    selected: list[int] | None = None  # an item is there once for each copy taken


def highs(model, limit, ready):
    from scipy.optimize import milp

    ready()
    begin = time.perf_counter()
    found = milp(**{**model, "options": {"mip_rel_gap": 0, "time_limit": limit}})
    return time.perf_counter() - begin, found.status in (0, 2), found.x


def scip(model, limit, ready):
    from pyscipopt import Model, quicksum

    solver = Model()
    solver.hideOutput()
    solver.setParams({"limits/gap": 0, "limits/time": limit})
    x = [
        solver.addVar(vtype="B" if high <= 1 else "I", lb=low, ub=high, obj=cost)
        for cost, (low, high) in zip(model["c"].tolist(), ranges(model), strict=True)
    ]
    for items, factors, low, high in rows(model):
        total = quicksum(factor * x[item] for item, factor in zip(items, factors, strict=True))
        if low == high:
            solver.addCons(total == low)
            continue
        if low > -np.inf:
            solver.addCons(total >= low)
        if high < np.inf:
            solver.addCons(total <= high)
    ready()
    begin = time.perf_counter()
    solver.optimize()
    seconds = time.perf_counter() - begin
    values = [solver.getVal(one) for one in x] if solver.getNSols() else None
    return seconds, solver.getStatus() in ("optimal", "infeasible"), values


def cpsat(model, limit, ready):
    from ortools.sat.python import cp_model

    stated, weighted = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
    x = [stated.new_int_var(low, high, "") for low, high in ranges(model)]
    for items, factors, low, high in rows(model):
        total = weighted([x[item] for item in items], [round(factor) for factor in factors])
        sides = max(low, -CPSAT_INFINITY), min(high, CPSAT_INFINITY)
        stated.add_linear_constraint(total, *map(int, sides))
    costs = model["c"]
    stated.minimize(weighted(x, (costs if np.any(costs % 1) else costs.astype(int)).tolist()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.absolute_gap_limit = 0
    ready()
    begin = time.perf_counter()
    status = solver.solve(stated)
    seconds = time.perf_counter() - begin
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    values = [solver.value(one) for one in x] if found else None
    return seconds, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), values


PEERS = {"HiGHS": highs, "SCIP": scip, "CP-SAT": cpsat}
PEER_PACKAGES = "scipy", "pyscipopt", "ortools"


def ranges(model):
    """Each variable's least and greatest value."""
    ends = (
        np.broadcast_to(end, len(model["c"])) for end in (model["bounds"].lb, model["bounds"].ub)
    )
    return zip(*(end.astype(np.int64).tolist() for end in ends), strict=True)


def rows(model):
    constraint = model["constraints"]
    matrix = constraint.A.tocsr()
    for row, (low, high) in enumerate(zip(constraint.lb, constraint.ub, strict=True)):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        yield matrix.indices[span].tolist(), matrix.data[span].tolist(), float(low), float(high)


def _serve(name, pipe):
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    while True:
        problem, limit = pipe.recv()
        seconds, proved, x = PEERS[name](gmckp.to_milp(problem), limit, lambda: pipe.send("ready"))
        selected = None if x is None else with_repeats(np.round(x).astype(np.int64))
        pipe.send(Answer(seconds, proved, selected))


class Peer:
    """A solver's process. It starts when first needed, and again if it had to be killed."""

    def __init__(self, name):
        self.name, self.child, self.pipe = name, None, None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def solve(self, problem, limit):
        if self.child is None:
            context = multiprocessing.get_context("spawn")
            self.pipe, theirs = context.Pipe()
            self.child = context.Process(target=_serve, args=(self.name, theirs), daemon=True)
            self.child.start()
            theirs.close()
        self.pipe.send((problem, limit))
        self.pipe.recv()  # the model is built, and the solver's clock starts
        if self.pipe.poll(limit + GRACE):
            return self.pipe.recv()
        self.close()
        return Answer(limit, False)

    def close(self):
        if self.child is not None:
            self.child.kill()
            self.child.join()
            self.pipe.close()
            self.child = None
