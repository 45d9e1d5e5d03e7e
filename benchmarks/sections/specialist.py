"""gmckp beside a program for the plain knapsack, on that program's own ground.

The program reads `n capacity` and then n lines `value weight` from standard input. It prints the
seconds that its solve call took, and then the chosen items, counted from 0. Any other ending, a
crash included, counts as not proved.
"""

import re
import shlex
import subprocess

from .. import cases
from ..check import exact_objective
from ..measure import (
    SAME,
    US,
    answer_of,
    duration,
    geometric_mean,
    grouped,
    keywords_of,
    publish_rows,
    ratio,
    require,
    table,
)
from ..peers import Answer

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


def run_gmckp(problem):
    answer, _ = answer_of(keywords_of(problem), LIMIT)
    return answer._replace(seconds=min(answer.seconds, LIMIT))


def measure(case, command):
    problem = case.load()
    ours = run_gmckp(problem)
    theirs = run_outside(command, problem, LIMIT) if command else run_gmckp(problem)
    objective = exact_objective(problem, ours.selected)
    claimed = exact_objective(problem, theirs.selected) if theirs.proved else None
    require(objective is not None, case.key)
    if ours.proved:
        require(case.optimum is None or abs(objective - case.optimum) < SAME, case.key)
        require(claimed is None or claimed <= objective, case.key)
    times = {US: ours.seconds, "peer": theirs.seconds}
    upheld = claimed is not None and claimed >= objective
    proofs = {"gmckp_proved": ours.proved, "peer_proved": upheld}
    return {"suite": case.suite, "name": case.name, "run": case.run} | times | proofs


def speed_up(row):
    return row["peer"] / row[US]


def summary_row(title, rows):
    proved = (sum(row[f"{who}_proved"] for row in rows) for who in (US, "peer"))
    ours, theirs = (geometric_mean(row[who] for row in rows) for who in (US, "peer"))
    each = list(map(speed_up, rows))
    figures = ratio(theirs / ours), ratio(min(each)), sum(one < 1 for one in each)
    return [title, len(rows), *proved, duration(ours), duration(theirs), *figures]


def summary(rows, peer):
    """Each suite, and then each class of `pisinger-hard`."""
    hard = [row for row in rows if row["suite"] == "pisinger-hard"]
    groups = grouped(rows, lambda row: f"`{row['suite']}`")
    groups |= grouped(hard, lambda row: f"`pisinger-hard`, class {row['name'].split('_')[1]}")
    header = ["", "cases", "gmckp proved", f"{peer} proved", US, peer]
    header += ["speed-up", "least", "slower on"]
    return table(header, [summary_row(title, groups[title]) for title in sorted(groups)])


def by_kind_and_size(rows):
    cells = {
        tuple(name.split()): ratio(geometric_mean(map(speed_up, some)))
        for name, some in grouped(rows, lambda row: row["name"]).items()
    }
    kinds, sizes = (dict.fromkeys(axis) for axis in zip(*cells, strict=True))
    return table(
        ["kind", *(f"{int(size):,} items" for size in sizes)],
        [[kind, *(cells.get((kind, size), "") for size in sizes)] for kind in kinds],
    )


def write_report(rows, peer, out):
    parts = [
        f"A speed-up is the time of {peer} over gmckp's, so one under 1 is a loss. Times and "
        f"speed-ups are geometric means, and a run that is not proved counts as {LIMIT} s. Every "
        "case is in [knapsacks.csv](knapsacks.csv).",
        summary(rows, peer),
    ]
    if generated := [row for row in rows if row["suite"] == "knapsacks"]:
        parts += [
            "## The speed-up on `knapsacks`",
            "Pisinger's four classic kinds, with weights up to 10,000, under half of their total.",
            by_kind_and_size(generated),
        ]
    publish_rows(out, "knapsacks", rows)
    return parts


def report(options):
    public = (case for case in cases.public() if case.suite in PUBLIC_SUITES)
    wanted = "weak 1000#" if options.quick else options.only
    chosen = (case for case in (*cases.knapsacks(), *public) if re.search(wanted, case.key))
    name, command = options.knapsack or ("itself", None)
    rows = [measure(case, command) for case in chosen]
    return rows and write_report(rows, name, options.out)
