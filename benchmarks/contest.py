"""gmckp beside the best of three general solvers, one case at a time."""

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import NamedTuple

from .check import exact_objective, with_repeats
from .measure import (
    SAME,
    US,
    duration,
    geometric_mean,
    grouped,
    publish_rows,
    ratio,
    require,
    table,
    table_or_none,
)
from .peers import PEERS, Answer, Peer

LIMIT, QUICK_LIMIT = 5, 0.5  # seconds a case


class Outcome(NamedTuple):
    seconds: float  # the limit, if it is not proved
    proved: bool
    objective: float | None


class Row(NamedTuple):
    """One case. `theirs` has the best time and the best selection of the general solvers."""

    family: str
    key: str
    sense: int  # 1 to maximise, -1 to minimise
    ours: Outcome
    theirs: Outcome
    refuted: list[str]  # the general solvers whose proof a better selection refutes

    @property
    def speed_up(self):
        return self.theirs.seconds / self.ours.seconds

    @property
    def worse(self):
        return beats(self.sense, self.theirs.objective, self.ours.objective)

    @property
    def lost(self):
        return self.speed_up < 1 or self.worse


def sense_of(problem):
    return -1 if problem.maximize is None else 1


def beats(sense, one, other):
    """Whether one objective is better than another. None stands for no selection."""
    if one is None or other is None:
        return one is not None
    return sense * (one - other) > 0 and not math.isclose(one, other, rel_tol=SAME)


def best_of(sense, objectives):
    return max(
        (one for one in objectives if one is not None), key=lambda one: sense * one, default=None
    )


def outcome_of(problem, answer, limit):
    """The answer, checked exactly. A selection that breaks a rule counts as a miss."""
    objective = None
    if answer.selected is not None:
        if (objective := exact_objective(problem, answer.selected)) is None:
            return Outcome(limit, False, None)
        objective = objective if isinstance(objective, int) else float(objective)
    proved = answer.proved and answer.seconds <= limit
    return Outcome(answer.seconds if proved else limit, proved, objective)


def our_outcome(key, problem, run, limit, known, optimal=False):
    """Check a timed Result against the rules, and against the objective of a known selection."""
    (seconds, result), sense = run, sense_of(problem)
    selected = None if result.objective is None else with_repeats(result.copies)
    finished = result.stop == "finished"
    ours = outcome_of(problem, Answer(seconds, finished, selected), limit)
    pair = ours.objective, result.objective
    require(
        not beats(1, *pair) and not beats(1, *pair[::-1]),
        f"{key} breaks a rule or misstates its objective",
    )
    if finished or result.bound is not None:
        bound = ours.objective if finished else result.bound
        require(not beats(sense, known, bound), f"{key} reaches {known}, past our bound of {bound}")
    require(
        not (optimal and beats(sense, ours.objective, known)), f"{key} beats the optimum, {known}"
    )
    return ours


def words(outcome):
    if outcome.proved:
        return duration(outcome.seconds)
    return "no selection" if outcome.objective is None else f"unproved {outcome.objective:.10g}"


class Contest(ExitStack):
    """The general solvers' processes, and a row for each case that has been run."""

    def __init__(self, quick):
        super().__init__()
        self.rows, self.limit = [], QUICK_LIMIT if quick else LIMIT
        self.peers = {name: self.enter_context(Peer(name)) for name in PEERS}
        self.lanes = self.enter_context(ThreadPoolExecutor(2))

    def ask(self, problem, cuts_off=True):
        """CP-SAT has all the cores first. Then HiGHS and SCIP, which use one each, run side by
        side.

        Only the best time counts, so they are cut off at that of CP-SAT.
        """

        def outcome(name, limit):
            return outcome_of(problem, self.peers[name].solve(problem, limit), limit)

        first, others = outcome("CP-SAT", self.limit), ["HiGHS", "SCIP"]
        limits = [first.seconds if cuts_off else self.limit] * len(others)
        return {"CP-SAT": first} | dict(
            zip(others, self.lanes.map(outcome, others, limits), strict=True)
        )

    def run(self, family, key, problem, solve, optimum=None):
        """Run one case. `solve(time_limit=...)` gives our seconds and Result."""
        peers, sense = self.ask(problem), sense_of(problem)
        found = best_of(sense, (one.objective for one in peers.values()))
        known = found if optimum is None else optimum
        run = solve(time_limit=self.limit)
        ours = our_outcome(key, problem, run, self.limit, known, optimum is not None)
        best = best_of(sense, [known, ours.objective])
        if peers["CP-SAT"].proved and beats(sense, best, peers["CP-SAT"].objective):
            peers = self.ask(problem, cuts_off=False)
        proofs = {name: one for name, one in peers.items() if one.proved}
        refuted = [name for name, one in proofs.items() if beats(sense, best, one.objective)]
        times = [one.seconds for name, one in proofs.items() if name not in refuted]
        theirs = Outcome(min(times, default=self.limit), bool(times), found)
        self.rows.append(row := Row(family, key, sense, ours, theirs, refuted))
        line = f"{key:48} {words(ours):>18} | {words(row.theirs):18} {ratio(row.speed_up):>9}"
        print(f"{line} LOSS" if row.lost else line, flush=True)
        return row

    def report(self, out, name):
        """Write every case to a CSV file of this name, and return the parts of a page."""
        records = [
            {"case": row.key, US: row.ours.seconds, f"{US} proved": row.ours.proved}
            | {"best of three": row.theirs.seconds, "they proved": row.theirs.proved}
            for row in self.rows
        ]
        publish_rows(out, name, records)
        method, *rest = report(self.rows, self.limit)
        return [f"{method} Every case is in [{name}.csv]({name}.csv).", *rest]


def summary(name, rows):
    speed_ups = [row.speed_up for row in rows if row.ours.proved or row.theirs.proved]
    return [
        name,
        len(rows),
        sum(row.ours.proved for row in rows),
        sum(row.theirs.proved for row in rows),
        ratio(geometric_mean(speed_ups)) if speed_ups else "",
        sum(row.speed_up < 1 for row in rows),
        sum(row.worse for row in rows),
        sum(row.ours.objective is None and not row.ours.proved for row in rows),
    ]


def report(rows, limit):
    """The parts of a page: each family's figures, and every loss."""
    families = grouped(rows, lambda row: row.family) | {"all": rows}
    header = [
        "family",
        "cases",
        f"{US} proved",
        "best of three proved",
        "speed-up",
        "we are slower",
        "our selection is worse",
        "we have none",
    ]
    losses = [
        [row.key, words(row.ours), words(row.theirs), row.ours.objective, row.theirs.objective]
        for row in rows
        if row.lost
    ]
    wrong = [[row.key, name] for row in rows for name in row.refuted]
    return [
        f"Each solver has {limit} s a case. A speed-up is the geometric mean against the best of "
        f"{', '.join(PEERS)}, over the cases that anyone proves, with a miss counted as {limit} s.",
        table(header, [summary(*family) for family in families.items()]),
        "## Losses",
        table_or_none(["case", US, "best of three", "our objective", "theirs"], losses),
        *(["## Their proofs that a better selection refutes, counted as misses"] if wrong else []),
        *([table(["case", "solver"], wrong)] if wrong else []),
    ]
