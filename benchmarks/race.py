"""gmckp beside the general solvers, on the grid and the public sets.

Each measurement is appended to a log as it is made, so a run can be resumed or redone in part.
"""

import re

from . import cases
from .check import exact_objective
from .measure import US, answer_of, append_to_log, keywords_of, parser_of, read_log
from .peers import PEERS, Peer
from .race_report import write_report

SUITES = ("grid", "fantasy", "rules", "radio", "discounted", "pisinger")


def arguments():
    parser = parser_of(__doc__)
    add = parser.add_argument
    add("--only", default="", metavar="REGEX", help="cases whose suite/name#run matches")
    add("--solvers", nargs="*", default=[US, *PEERS], choices=[US, *PEERS])
    add("--seeds", nargs="+", type=int, default=cases.SEEDS)
    add("--limit", type=float, default=10, help="seconds a case")
    add("--resume", action="store_true", help="skip what the log already holds")
    return parser.parse_args()


def measure(case, problem, solver, limit, peers):
    """One line of the log."""
    if solver == US:
        answer, _ = answer_of(keywords_of(problem), limit)
    else:
        answer = peers[solver].solve(problem, limit)
    objective = None if answer.selected is None else exact_objective(problem, answer.selected)
    proved = answer.proved and answer.seconds <= limit
    return {
        "key": case.key,
        "suite": case.suite,
        "name": case.name,
        "solver": solver,
        "limit": limit,
        "seconds": answer.seconds if proved else limit,
        "proved": proved,
        "valid": answer.selected is None or objective is not None,
        "objective": None if objective is None else float(objective),
        "optimum": case.optimum,
    }


def main():
    options = arguments()
    options.out.mkdir(parents=True, exist_ok=True)
    log = options.out / "race.jsonl"
    done = read_log(log) if options.resume else {}
    peers = {name: Peer(name) for name in PEERS}
    for case in [*cases.grid(options.seeds), *cases.public()]:
        solvers = [name for name in options.solvers if (case.key, name) not in done]
        if case.suite not in SUITES or not solvers or not re.search(options.only, case.key):
            continue
        problem = case.load()
        for solver in solvers:
            record = measure(case, problem, solver, options.limit, peers)
            append_to_log(log, record)
            print(f"{case.key:48} {solver:7} {record['seconds'] * 1e3:10.3f} ms", flush=True)
    for peer in peers.values():
        peer.close()
    write_report(list(read_log(log).values()), options.out)


if __name__ == "__main__":
    main()
