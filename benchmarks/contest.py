"""gmckp beside the best of three general solvers, one at a time: the runner of two benchmarks."""

import math
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from .check import exact_objective, with_repeats
from .measure import (
    SAME,
    US,
    append_to_log,
    duration,
    geometric_mean,
    grouped,
    parser_of,
    ratio,
    read_log,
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


def parser_for(description, quick):
    """The options of both benchmarks. `quick` matches the cases of a quick run."""
    parser = parser_of(description)
    add = parser.add_argument
    add("--only", default="", metavar="REGEX", help="cases whose printed name matches")
    add("--quick", action="store_const", const=quick, default="", help="a few small cases")
    add("--peers", type=Path, metavar="FILE", help="a log that keeps the general solvers' results")
    add("--peers-only", action="store_true", help="fill that log, and do not run gmckp")
    return parser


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
    """The general solvers' processes and log, and a row for each case that has been run."""

    def __init__(self, options):
        super().__init__()
        self.options, self.rows = options, []
        self.limit = QUICK_LIMIT if options.quick else LIMIT
        self.log = read_log(options.peers) if options.peers else {}
        self.peers = [self.enter_context(Peer(name)) for name in PEERS]

    def ask(self, peer, key, problem):
        """From the log, if it has the case under the same limit."""
        key = f"{key} in {self.limit} s"
        if record := self.log.get((key, peer.name)):
            return Outcome(*(record[field] for field in Outcome._fields))
        outcome = outcome_of(problem, peer.solve(problem, self.limit), self.limit)
        if self.options.peers:
            append_to_log(
                self.options.peers, {"key": key, "solver": peer.name, **outcome._asdict()}
            )
        return outcome

    def run(self, family, key, problem, solve, optimum=None):
        """Run one case. `solve(time_limit=...)` gives our seconds and Result."""
        peers = {peer.name: self.ask(peer, key, problem) for peer in self.peers}
        if self.options.peers_only:
            print(
                f"{key:48}", *(f"{name} {words(one):18}" for name, one in peers.items()), flush=True
            )
            return None
        sense = sense_of(problem)
        found = best_of(sense, (one.objective for one in peers.values()))
        known = found if optimum is None else optimum
        run = solve(time_limit=self.limit)
        ours = our_outcome(key, problem, run, self.limit, known, optimum is not None)
        best = best_of(sense, [known, ours.objective])
        proofs = {name: one for name, one in peers.items() if one.proved}
        refuted = [name for name, one in proofs.items() if beats(sense, best, one.objective)]
        times = [one.seconds for name, one in proofs.items() if name not in refuted]
        row = Row(
            family,
            key,
            sense,
            ours,
            Outcome(min(times, default=self.limit), bool(times), found),
            refuted,
        )
        self.rows.append(row)
        line = f"{key:48} {words(ours):>18} | {words(row.theirs):18} {ratio(row.speed_up):>9}"
        print(f"{line} LOSS" if row.lost else line, flush=True)
        return row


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
    return [
        f"Each solver has {limit} s a case. A speed-up is the geometric mean against the best of "
        f"{', '.join(PEERS)}, over the cases that anyone proves, with a miss counted as {limit} s.",
        table(header, [summary(*family) for family in families.items()]),
        "## Losses",
        table_or_none(["case", US, "best of three", "our objective", "theirs"], losses),
        "## General solvers' proofs that a better selection refutes, counted as misses",
        table_or_none(
            ["case", "solver"], [[row.key, name] for row in rows for name in row.refuted]
        ),
    ]
