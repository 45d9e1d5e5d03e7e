"""The public cases of field.json under GMCKP_DATA, by family, beside three general solvers.

A specialist joins as an outside command. That gets a case's path, and prints the seconds that its
proof took. Any other ending counts as not proved.
"""

import json
import re
import shlex
import subprocess
from functools import partial
from pathlib import Path

import gmckp

from ..cases import data_folder
from ..contest import Contest, best_of, our_outcome, words
from ..measure import (
    duration,
    geometric_mean,
    grouped,
    ratio,
    table,
    table_or_none,
    timed,
)

SHORT_LIMIT = 1  # seconds of the run that is judged by its selection
QUICK = "p0033|gap12-0|10GP10IT25KP"


def time_solve(problem, **options):
    return timed(lambda: gmckp.solve(problem, **options))


def distance(row, problem, entry, limit):
    """How far a short run ends from the best value, published or found here, as a share of it."""
    best = best_of(row.sense, [entry["best"], row.ours.objective, row.theirs.objective])
    if row.ours.proved and row.ours.seconds < limit / 2:
        return 0
    run = time_solve(problem, time_limit=limit)
    reached = our_outcome(row.key, problem, run, limit, best, entry["proved"]).objective
    if reached is None:
        return float("inf")
    return max(0, row.sense * (best - reached)) / max(abs(best), 1) if best is not None else 0


def percent(share):
    return "no selection" if share == float("inf") else f"{share:.3%}"


def distance_report(distances, limit):
    families = []
    for family, pairs in grouped(distances, lambda pair: pair[0].family).items():
        shares = [share for _, share in pairs]
        within = [sum(share <= most for share in shares) for most in (0, 0.01, 0.03)]
        families.append([family, len(shares), *within, percent(max(shares))])
    short = [[row.key, percent(share)] for row, share in distances if share]
    return [
        f"## Distance from the best known value after {limit} s",
        "This is a separate run, but for the cases that were proved in half of that time. "
        "The best known value is the published one, or a better one above.",
        table(["family", "cases", "level", "within 1%", "within 3%", "worst"], families),
        table_or_none(["case", "distance"], short),
    ]


def specialist_seconds(command, path, limit):
    """The limit stands for no proof."""
    try:
        done = subprocess.run(
            [*shlex.split(command), path],
            capture_output=True,
            text=True,
            timeout=4 * limit,
            check=True,
        )
        seconds = float(done.stdout)
    except (subprocess.SubprocessError, ValueError):
        return limit
    return min(seconds, limit)


def specialist_report(met, limit):
    """`met` has each specialist's name, a row, and its seconds. Cases that neither proves are left
    out.
    """
    parts = []
    for name, some in grouped(
        (one for one in met if min(one[2], one[1].ours.seconds) < limit), lambda one: one[0]
    ).items():
        mean = geometric_mean(seconds / row.ours.seconds for _, row, seconds in some)
        lines = [
            [row.key, words(row.ours), duration(seconds) if seconds < limit else "unproved"]
            for _, row, seconds in some
        ]
        parts += [f"## Beside {name}: {ratio(mean)}", table(["case", "gmckp", name], lines)]
    return parts


def report(options):
    if (data := data_folder()) is None:
        return []
    distances, met = [], []
    with Contest(options.quick) as contest:
        short = min(SHORT_LIMIT, contest.limit)
        for entry in json.loads((data / "field.json").read_text()):
            family, path = entry["family"], data / entry["file"]
            key = f"{family}/{Path(path.stem).stem}"
            if re.search(QUICK if options.quick else options.only, key):
                problem, optimum = gmckp.read(path), entry["best"] if entry["proved"] else None
                row = contest.run(family, key, problem, partial(time_solve, problem), optimum)
                distances.append((row, distance(row, problem, entry, short)))
                met += [
                    (name, row, specialist_seconds(command, path, contest.limit))
                    for name, pattern, command in options.against
                    if re.search(pattern, key)
                ]
    return contest.rows and [
        "Only `solve` is timed.",
        *contest.report(options.out, "field"),
        *distance_report(distances, short),
        *specialist_report(met, contest.limit),
    ]
