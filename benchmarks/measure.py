"""Timing and table-making that the benchmarks share."""

import argparse
import csv
import math
import os
import platform
import statistics
import time
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import gmckp
from gmckp.api.solve import solve_under
from gmckp.engines.common.tuning import Tuning
from gmckp.model.problem import KEYWORDS
from gmckp.solving.options import make_watch


def timed(action, seconds=0.05, most=200):
    """The median time of as many calls as fit in `seconds`, and the last result."""
    times = []
    while sum(times) < seconds and len(times) < most:
        begin = time.perf_counter()
        result = action()
        times.append(time.perf_counter() - begin)
    return statistics.median(times), result


def keywords_of(problem):
    """The keywords that state the problem, less the names and the rules that are not in use."""
    given = {name: getattr(problem, name) for name in KEYWORDS if name != "names"}
    if isinstance(problem.copies, int) and problem.copies == 1:
        del given["copies"]
    return {name: one for name, one in given.items() if not isinstance(one, list) or one}


def time_gmckp(keywords, seconds=0.05, **options):
    """Our time, from NumPy arrays to a Result."""
    return timed(lambda: gmckp.solve(gmckp.Problem(**keywords), **options), seconds)


def solve_tuned(problem, changes, **options):
    """`solve`, with some thresholds or techniques changed."""
    return solve_under(make_watch(**options, tuning=Tuning().with_changes(**changes)), problem)


def geometric_mean(values):
    return math.exp(statistics.fmean(map(math.log, values)))


def duration(seconds):
    if seconds >= 1:
        return f"{seconds:.3g} s"
    return f"{seconds * 1e3:.3g} ms" if seconds >= 0.9995e-3 else f"{seconds * 1e6:.3g} µs"


def ratio(value):
    return f"{value:,.0f}×" if value >= 99.5 else f"{value:#.3g}×"


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines) + "\n"


def machine(*packages):
    """The hardware and versions that a figure belongs to."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.split(":")[1].strip() for line in lines if line.startswith("model name"))
    parts = [f"{next(names, platform.machine())}, {os.cpu_count()} cores"]
    parts.append(f"Python {platform.python_version()}")
    for package in ("numpy", *packages):
        try:
            parts.append(f"{package} {version(package)}")
        except PackageNotFoundError:
            continue
    return "; ".join(parts)


def options_of(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to see that it runs")
    parser.add_argument("--out", type=Path, default=Path("benchmarks/results"))
    return parser.parse_args()


def publish(out, name, title, parts, packages=()):
    """Write one page of results, with its command and machine, and print it."""
    made = f"Made by `python -m benchmarks.{name}` on: {machine(*packages)}."
    page = "\n\n".join(part.strip() for part in [f"# {title}", made, *parts]) + "\n"
    out.mkdir(parents=True, exist_ok=True)
    (out / f"{name}.md").write_text(page)
    print(page)


def publish_rows(out, name, rows):
    """Write the rows behind a page, with their floats to three digits."""
    with (out / f"{name}.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        for row in rows:
            writer.writerow({k: f"{v:.3g}" if isinstance(v, float) else v for k, v in row.items()})


def time_milp(model, seconds=0.3, **options):
    from scipy.optimize import milp

    return timed(lambda: milp(**model, options={"mip_rel_gap": 0, **options}), seconds)


def require(condition, claim):
    """A benchmark of a wrong answer is worthless, so it ends the run."""
    if not condition:
        raise SystemExit(f"wrong answer: {claim}")
