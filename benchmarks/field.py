"""The public cases of field.json under GMCKP_DATA, by family, beside three general solvers."""

import json
import re
from functools import partial
from pathlib import Path

import gmckp

from .cases import data_folder
from .contest import Contest, best_of, our_outcome, parser_for, report
from .measure import grouped, publish, table, table_or_none, timed
from .peers import PEER_PACKAGES

SHORT_LIMIT = 1  # seconds of the run that is judged by its selection
QUICK = "p0033|gap12-0|10GP10IT25KP"


def time_solve(problem, **options):
    return timed(lambda: gmckp.solve(problem, **options))


def distance(row, problem, entry, limit):
    """How far a short run ends from the best value, published or found here, as a share of it."""
    best = best_of(row.sense, [entry["best"], row.ours.objective, row.theirs.objective])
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
        "This is a separate run. The best known value is the published one, or a better one above.",
        table(["family", "cases", "level", "within 1%", "within 3%", "worst"], families),
        table_or_none(["case", "distance"], short),
    ]


def main():
    options = parser_for(__doc__, QUICK).parse_args()
    if (data := data_folder()) is None:
        print("GMCKP_DATA is not set, so the field is skipped.")
        return
    distances = []
    with Contest(options) as contest:
        short = min(SHORT_LIMIT, contest.limit)
        for entry in json.loads((data / "field.json").read_text()):
            family, path = entry["family"], data / entry["file"]
            key = f"{family}/{Path(path.stem).stem}"
            if re.search(options.only, key) and re.search(options.quick, key):
                problem, optimum = gmckp.read(path), entry["best"] if entry["proved"] else None
                if row := contest.run(family, key, problem, partial(time_solve, problem), optimum):
                    distances.append((row, distance(row, problem, entry, short)))
    if contest.rows:
        parts = ["Only `solve` is timed.", *report(contest.rows, contest.limit)]
        publish(
            options.out,
            "field",
            "The field",
            parts + distance_report(distances, short),
            PEER_PACKAGES,
        )


if __name__ == "__main__":
    main()
