"""The general solvers, each at gap 0 in a process of its own. Only the solve call is timed.

Each is loaded in its child alone: two of them carry clashing copies of HiGHS.
"""

import multiprocessing
import os
import time
from typing import NamedTuple

import numpy as np

import gmckp

GRACE = 1  # seconds past its limit at which a solver is killed


class Answer(NamedTuple):
    seconds: float
    proved: bool
    selected: list[int] | None = None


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
    x = [solver.addVar(vtype="B", obj=cost) for cost in model["c"].tolist()]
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
    x = [stated.new_bool_var("") for _ in model["c"]]
    for items, factors, low, high in rows(model):
        total = weighted([x[item] for item in items], [round(factor) for factor in factors])
        stated.add_linear_constraint(total, int(max(low, -(2**60))), int(min(high, 2**60)))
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


def rows(model):
    constraint = model["constraints"]
    matrix = constraint.A.tocsr()
    for row, (low, high) in enumerate(zip(constraint.lb, constraint.ub, strict=True)):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        yield matrix.indices[span].tolist(), matrix.data[span].tolist(), float(low), float(high)


def _child(name, problem, limit, pipe):
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    seconds, proved, x = PEERS[name](gmckp.to_milp(problem), limit, lambda: pipe.send("ready"))
    selected = None if x is None else np.flatnonzero(np.round(x)).tolist()
    pipe.send(Answer(seconds, proved, selected))


def run_peer(name, problem, limit):
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    child = context.Process(target=_child, args=(name, problem, limit, theirs))
    child.start()
    theirs.close()
    try:
        ours.recv()
        return ours.recv() if ours.poll(limit + GRACE) else Answer(limit, False)
    finally:
        child.kill()
        child.join()
