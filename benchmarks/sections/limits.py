"""Whether time and memory limits hold on larger cases of the everyday kinds."""

import re
import tempfile
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path

import gmckp

from ..cases import SEEDS
from ..everyday import drawn
from ..everyday_kinds import KINDS
from ..measure import duration, forget_peak_memory, in_fresh_process, megabytes, peak_memory, table
from .size import lateness

SCALE, LISTED = 10, 100
TIME_LIMITS = [0.1, 0.02, 0.25, 0.5, 1, 2]  # the first meets a cold process
MEMORY_LIMITS = [20 * 10**6, 50 * 10**6, 200 * 10**6]
MEMORY_SECONDS = 3


def best(problem, **limits):
    return gmckp.best(problem, LISTED, **limits)


def frontier(problem, **limits):
    with suppress(gmckp.InputError, TimeoutError):  # at a limit, or for want of a weight
        gmckp.frontier(problem, **limits)


def certify(problem, **limits):
    with tempfile.TemporaryDirectory() as folder:
        return gmckp.certify(problem, Path(folder) / "proof.vipr", **limits)


CALLS = [gmckp.solve, best, gmckp.explain, frontier, certify]


def worst_lateness(limits, call, kind, seed, scale):
    prepared = partial(call, gmckp.Problem(**drawn(kind, seed, scale=scale)))
    return max(lateness(prepared, limit, interrupt=False) or 0 for limit in limits)


def share_used(limit, call, kind, seed, scale):
    """By how much the process grows during the call, as a share of the limit."""
    problem = gmckp.Problem(**drawn(kind, seed, scale=scale))
    forget_peak_memory()
    before = peak_memory()
    call(problem, time_limit=MEMORY_SECONDS, memory_limit=limit)
    return (peak_memory() - before) / limit


def report(options):
    kinds = [kind for kind in KINDS if re.search(options.only, kind.__name__)]
    seeds, scale, times, sizes = SEEDS, SCALE, TIME_LIMITS, MEMORY_LIMITS
    if options.quick:
        kinds, seeds, scale, times, sizes = kinds[:1], seeds[:1], 1, times[:1], sizes[:1]
    if not kinds:
        return []

    def worst(measure, limit, call, shown):
        figure, name = max(
            (in_fresh_process(measure, limit, call, kind, seed, scale), kind.__name__)
            for kind, seed in product(kinds, seeds if call is gmckp.solve else seeds[:1])
        )
        return f"{shown(figure)}, `{name}`"

    rows = [
        [
            f"`{call.__name__}`",
            worst(worst_lateness, times, call, duration),
            *(worst(share_used, size, call, "{:.0%}".format) for size in sizes),
        ]
        for call in CALLS
    ]
    return [
        f"The worst of {len(kinds)} kinds, each with about {scale} times its usual items, in fresh "
        f"processes. `solve` has seeds {seeds} and the other calls the first; `best` lists "
        f"{LISTED}. The first figure is how late a call returns under time limits of "
        f"{', '.join(map(str, sorted(times)))} s. The others give the growth of the process in up "
        f"to {MEMORY_SECONDS} s, as a share of each `memory_limit`.",
        table(["call", "time limit", *map(megabytes, sizes)], rows),
    ]
