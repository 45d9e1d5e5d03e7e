"""Timing and table-making that the benchmarks share."""

import argparse
import csv
import ctypes
import math
import multiprocessing
import os
import platform
import re
import statistics
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import gmckp
from gmckp.api.solve import solve_under
from gmckp.engines.common.tuning import Tuning
from gmckp.model.problem import KEYWORDS
from gmckp.solving.options import make_watch

from .check import with_repeats
from .peers import Answer

US = "gmckp"
SAME = 1e-9  # exact objectives this close are equal, once one of them is a float
MILP_SAME = 1e-6  # the same for scipy.milp's, which is a float sum
ONE_CALL = 1e-9  # seconds in which `timed` fits only its first call


def peak_memory():
    """This process's, in bytes. That of `getrusage` would start from its parent's."""
    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def forget_peak_memory():
    """From now on, the peak is counted from what this process uses at present."""
    with suppress(AttributeError):  # glibc keeps freed memory, which would hide a later growth
        ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")


def in_fresh_process(action, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        return fresh.submit(action, *arguments).result()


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


def answer_of(keywords, limit):
    """Our answer, in the form that a general solver's has, and the bound that goes with it."""
    seconds, result = time_gmckp(keywords, time_limit=limit)
    selected = None if result.objective is None else with_repeats(result.copies)
    return Answer(seconds, result.stop == "finished", selected), result.bound


def solve_tuned(problem, changes, **options):
    """`solve`, with some thresholds or techniques changed."""
    return solve_under(make_watch(**options, tuning=Tuning().with_changes(**changes)), problem)


def geometric_mean(values):
    return math.exp(statistics.fmean(map(math.log, values)))


def grouped(things, label_of):
    """The things under their labels, in the order in which those are first met."""
    groups = defaultdict(list)
    for thing in things:
        groups[label_of(thing)].append(thing)
    return dict(groups)


def duration(seconds):
    """To three digits. The unit is chosen after the rounding, which may carry."""
    seconds = float(f"{seconds:.3g}")
    if seconds >= 1:
        return f"{seconds:,g} s"
    return f"{seconds * 1e3:.3g} ms" if seconds >= 1e-3 else f"{seconds * 1e6:.3g} µs"


def megabytes(size):
    return f"{size / 1e6:,.0f} MB"


def ratio(value):
    return f"{value:,.0f}×" if value >= 99.5 else f"{value:#.3g}×"


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines) + "\n"


def table_or_none(header, rows):
    return table(header, rows) if rows else "None."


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


def parser_of(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--out", type=Path, default=Path("benchmarks/results"), help="folder for all output"
    )
    return parser


def publish(out, name, title, parts, packages=()):
    """Write one page of results, with its command and machine, and print it."""
    made = f"Made by `python -m benchmarks.{name}` on: {machine(*packages)}."
    page = "\n\n".join(part.strip() for part in [f"# {title}", made, *parts]) + "\n"
    out.mkdir(parents=True, exist_ok=True)
    (out / f"{name}.md").write_text(page)
    print(f"wrote {out / name}.md", flush=True)


def publish_rows(out, name, rows):
    """Write the rows behind a page, with their floats to three digits. A row may lack columns."""
    columns = list(dict.fromkeys(column for row in rows for column in row))
    out.mkdir(parents=True, exist_ok=True)
    with (out / f"{name}.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, columns, lineterminator="\n")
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
