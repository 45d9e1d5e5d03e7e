"""Many rules at once: the rules grid beside the general solvers, public sets, and large problems.

Each measurement is appended to a log as it is made, and the page is written from the whole log. So
gmckp and the general solvers can be run in separate parts, and a part resumed or redone.
"""

import json
import multiprocessing
import re
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

import gmckp

from . import rules_grid
from .cases import SEEDS, data_folder
from .check import exact_objective
from .measure import US, answer_of, append_to_log, keywords_of, parser_of, read_log, require
from .peers import PEERS, Peer
from .rows_report import write_report

NO_SEED = 0  # of a public case
DENSE_SHAPES = list(product([30, 500], [10, 30, 100, 300, 1000]))  # items, rows
QUICK = {
    "only": r"(offers 100 regions|projects 50|exact 20|stock 50x2|mknapcb1 1|I07|/30 10|/\d+)#",
    "limit": 0.3,
    "long_limit": 0.3,
    "seeds": [1],
    "customers": [100, 200],
}


class Case(NamedTuple):
    section: str
    name: str
    seed: int
    keywords: dict
    optimum: float | None = None

    @property
    def key(self):
        return f"{self.section}/{self.name}#{self.seed}"


class Log:
    """The latest record of each case and solver. With no path, nothing is kept on disk."""

    def __init__(self, path, options):
        self.path, self.options, self.lock = path, options, threading.Lock()
        self.records = read_log(path) if path else {}

    def due(self, cases, solver):
        """The cases that this run has to give this solver."""
        options = self.options
        return [
            case
            for case in cases
            if solver in options.solvers and re.search(options.only, case.key)
            if not (options.resume and (case.key, solver) in self.records)
        ]

    def time_to_beat(self, case, solver):
        """The limit, or the time in which another general solver has proved the case."""
        others = (self.records.get((case.key, name)) for name in PEERS if name != solver)
        return min(
            [self.options.limit, *(one["seconds"] for one in others if one and one["proved"])]
        )

    def add(self, case, solver, limit, answer, **figures):
        objective = None
        if answer.selected is not None:
            objective = exact_objective(gmckp.Problem(**case.keywords), answer.selected)
        valid = answer.selected is None or objective is not None
        require(valid or solver != US, f"the selection for {case.key} breaks a rule")
        proved = answer.proved and valid and answer.seconds <= limit
        record = {"key": case.key, "section": case.section, "name": case.name, "seed": case.seed}
        record |= {"solver": solver, "limit": limit, "proved": proved, "valid": valid}
        record |= {"seconds": answer.seconds if proved else limit, "optimum": case.optimum}
        record |= {"objective": None if objective is None else float(objective), **figures}
        with self.lock:
            self.records[case.key, solver] = record
            if self.path:
                append_to_log(self.path, record)
            note = "" if proved else "  not proved"
            print(f"{case.key:48} {solver:7} {record['seconds'] * 1e3:10.3f} ms{note}", flush=True)


def run_gmckp(log, cases, limit):
    for case in log.due(cases, US):
        answer, bound = answer_of(case.keywords, limit)
        log.add(case, US, limit, answer, bound=bound)


def run_peers(log, *lanes):
    """Each lane is a solver and its cases. The lanes run side by side, each in one process."""
    stopping = threading.Event()

    def run(name, cases):
        with Peer(name) as peer:
            for case in log.due(cases, name):
                if stopping.is_set():
                    return
                limit = log.time_to_beat(case, name)
                log.add(case, name, limit, peer.solve(gmckp.Problem(**case.keywords), limit))

    with ThreadPoolExecutor(len(lanes)) as pool:
        try:
            for lane in [pool.submit(run, *lane) for lane in lanes]:
                lane.result()
        finally:
            stopping.set()


def grid(log, options):
    cases = [
        Case("grid", name, seed, keywords)
        for seed in options.seeds
        for name, keywords in rules_grid.cases(seed)
    ]
    race(log, cases, options)


def race(log, cases, options):
    # From opposite ends, so that whichever comes to a case second has a time to beat.
    run_peers(log, ("HiGHS", cases), ("SCIP", cases[::-1]))
    run_peers(log, ("CP-SAT", cases))
    run_gmckp(log, cases, options.limit)


def or_library(log, options):
    if (data := data_folder()) is None:
        print("GMCKP_DATA is not set, so OR-Library is left out.")
        return
    cases = []
    for entry in json.loads((data / "rules.json").read_text()):
        if entry["file"] == "budgets/mknapcb1.txt":
            keywords = keywords_of(gmckp.read(data / entry["file"], instance=entry["instance"]))
            name = f"mknapcb1 {entry['instance']}"
            cases.append(Case("or-library", name, NO_SEED, keywords, entry["optimum"]))
    run_peers(log, ("HiGHS", cases[::2]), ("HiGHS", cases[1::2]))
    run_gmckp(log, cases, options.limit)


def khan(log, options):
    if (data := data_folder()) is None:
        print("GMCKP_DATA is not set, so Khan's case is left out.")
        return
    case = Case("khan", "I07", NO_SEED, keywords_of(gmckp.read(data / "budgets/I07")))
    run_gmckp(log, [case], options.long_limit)


def dense(log, options):
    seed = options.seeds[0]
    cases = [
        Case(
            "dense",
            f"{size} {rows}",
            seed,
            rules_grid.dense(np.random.default_rng(seed), size, rows),
        )
        for size, rows in DENSE_SHAPES
    ]
    race(log, cases, options)


def resident_bytes(field):
    """From Linux's own account. `getrusage` would carry over the peak of the parent process."""
    status = Path("/proc/self/status")
    found = re.search(rf"{field}:\s*(\d+) kB", status.read_text()) if status.exists() else None
    return 1024 * int(found[1]) if found else 0


def answer_with_peak(keywords, limit):
    before = resident_bytes("VmRSS")
    return *answer_of(keywords, limit), resident_bytes("VmHWM") - before


def scale(log, options):
    cases = [
        Case("scale", str(size), seed, rules_grid.offers(np.random.default_rng(seed), size, "caps"))
        for size in options.customers
        for seed in options.seeds
    ]
    for case in log.due(cases, US):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            run = fresh.submit(answer_with_peak, case.keywords, options.long_limit)
            answer, bound, peak = run.result()
        log.add(case, US, options.long_limit, answer, bound=bound, peak=peak)


SECTIONS = {"grid": grid, "or-library": or_library, "khan": khan, "dense": dense, "scale": scale}


def arguments():
    parser = parser_of(__doc__)
    add = parser.add_argument
    add("--sections", nargs="*", default=list(SECTIONS), choices=list(SECTIONS))
    add("--solvers", nargs="*", default=[US, *PEERS], choices=[US, *PEERS])
    add("--only", default="", metavar="REGEX", help="cases whose section/name#seed matches")
    add("--seeds", nargs="+", type=int, default=SEEDS, help="to run, and to report")
    add("--resume", action="store_true", help="skip what the log already holds")
    add("--limit", type=float, default=10, help="seconds a case")
    add("--long-limit", type=float, default=60, help="seconds a case of khan and scale")
    add("--customers", nargs="+", type=int, default=[20_000, 50_000, 100_000, 200_000])
    add("--quick", action="store_true", help="a few small cases, with no log, to see that it runs")
    if parser.parse_args().quick:
        parser.set_defaults(**QUICK)
    return parser.parse_args()


def main():
    options = arguments()
    options.out.mkdir(parents=True, exist_ok=True)
    log = Log(None if options.quick else options.out / "rows.jsonl", options)
    for section in options.sections:
        SECTIONS[section](log, options)
    records = [one for one in log.records.values() if one["seed"] in (NO_SEED, *options.seeds)]
    write_report(records, options.out)


if __name__ == "__main__":
    main()
