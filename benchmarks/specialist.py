"""gmckp beside a program for the plain knapsack, on that program's own ground.

The program reads `n capacity` and then n lines `value weight` from standard input. It prints the
seconds that its solve call took, and then the chosen items, counted from 0. Any other ending, a
crash included, counts as not proved.
"""

import argparse
import re
import shlex
import subprocess
from collections import defaultdict
from pathlib import Path

from . import cases
from .check import exact_objective
from .measure import (
    duration,
    geometric_mean,
    keywords_of,
    publish,
    publish_rows,
    ratio,
    require,
    table,
    time_gmckp,
)
from .peers import Answer

LIMIT = 60  # seconds
PUBLIC_SUITES = ("pisinger", "pisinger-hard", "jooken")


def run_outside(command, problem, limit):
    items = zip(problem.maximize.tolist(), problem.weight.tolist(), strict=True)
    lines = [f"{len(problem)} {problem.capacity}", *(f"{v} {w}" for v, w in items)]
    try:
        done = subprocess.run(
            shlex.split(command),
            input="\n".join(lines) + "\n",
            capture_output=True,
            text=True,
            timeout=limit,
            check=True,
        )
        seconds, *selected = done.stdout.split()
        return Answer(float(seconds), True, [int(item) for item in selected])
    except (subprocess.SubprocessError, ValueError):
        return Answer(limit, False)


def run_ours(problem):
    seconds, result = time_gmckp(keywords_of(problem), time_limit=LIMIT)
    return Answer(min(seconds, LIMIT), result.stop == "finished", result.selected.tolist())


def measure(case, command):
    problem = case.load()
    ours = run_ours(problem)
    theirs = run_outside(command, problem, LIMIT) if command else run_ours(problem)
    objective = exact_objective(problem, ours.selected)
    rival = exact_objective(problem, theirs.selected) if theirs.proved else None
    require(objective is not None, case.key)
    if ours.proved:
        require(case.optimum is None or abs(objective - case.optimum) < 1e-9, case.key)
        require(rival is None or rival <= objective, case.key)
    times = {"gmckp": ours.seconds, "rival": theirs.seconds}
    proofs = {"gmckp_proved": ours.proved, "rival_proved": rival == objective}
    return {"suite": case.suite, "name": case.name, "run": case.run} | times | proofs


def summary(rows, label_of, name):
    classes = defaultdict(list)
    for row in rows:
        for label in label_of(row):
            classes[label].append(row)
    lines = []
    for label, some in sorted(classes.items()):
        proved = (sum(row[f"{who}_proved"] for row in some) for who in ("gmckp", "rival"))
        ours, theirs = (geometric_mean([row[who] for row in some]) for who in ("gmckp", "rival"))
        lines.append(
            [label, len(some), *proved, duration(ours), duration(theirs), ratio(theirs / ours)]
        )
    return table(["", "runs", "gmckp proves", f"{name} proves", "gmckp", name, "speed-up"], lines)


def classes_of(row):
    """Each generated knapsack counts in its kind, in its size, and in both together."""
    if row["suite"] == "knapsacks":
        kind, size = row["name"].split()
        return kind, f"{int(size):,} items", f"{kind}, {int(size):,} items"
    return [f"Pisinger's class {row['name'].split('_')[1]}"] * (row["suite"] == "pisinger-hard")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", metavar="COMMAND", help="without it, gmckp meets itself")
    parser.add_argument("--name", default="combo", help="what the page calls it")
    parser.add_argument("--only", default="", metavar="REGEX", help="of suite/name#run")
    parser.add_argument("--quick", dest="only", action="store_const", const="weak 1000#")
    parser.add_argument("--out", type=Path, default=Path("benchmarks/results"))
    options = parser.parse_args()
    public = (case for case in cases.public() if case.suite in PUBLIC_SUITES)
    chosen = (case for case in (*cases.knapsacks(), *public) if re.search(options.only, case.key))
    rows = [measure(case, options.against) for case in chosen]
    parts = [
        f"Times are geometric means, and a run that is not proved counts as {LIMIT} s. The suite "
        "`knapsacks` has Pisinger's four classic kinds, with weights up to 10,000, under half of "
        "their total. Every run is in [specialist.csv](specialist.csv).",
        summary(rows, lambda row: [f"`{row['suite']}`"], options.name),
        "## By kind and size",
        summary(rows, classes_of, options.name),
    ]
    publish(options.out, "specialist", f"Plain knapsacks, beside {options.name}", parts)
    publish_rows(options.out, "specialist", rows)


if __name__ == "__main__":
    main()
