"""Whether time limits, Ctrl-C and memory limits hold on larger cases of the everyday kinds."""

import re
import signal
from functools import partial

import gmckp

from ..cases import SEEDS
from ..everyday import drawn
from ..everyday_kinds import KINDS
from ..measure import duration, forget_peak_memory, in_fresh_process, megabytes, peak_memory, table
from .size import lateness

SCALE = 10
AFTERS = [0.1, 0.01, 0.05, 0.2, 0.35, 0.5, 1, 2]  # seconds; the first meets a cold process
MEMORY_LIMITS = [20 * 10**6, 50 * 10**6, 200 * 10**6]
MEMORY_SECONDS = 3


def worst_lateness(kind, seed, scale, afters, interrupt):
    """It is 0 if the search always finishes first."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores Ctrl-C
    call = partial(gmckp.solve, gmckp.Problem(**drawn(kind, seed, scale=scale)))
    return max(lateness(call, after, interrupt) or 0 for after in afters)


def share_used(kind, seed, scale, limit):
    """By how much the process grows during a solve, as a share of the limit."""
    solve = partial(gmckp.solve, gmckp.Problem(**drawn(kind, seed, scale=scale)))
    forget_peak_memory()
    before = peak_memory()
    solve(time_limit=MEMORY_SECONDS, memory_limit=limit)
    return (peak_memory() - before) / limit


def report(options):
    kinds = [kind for kind in KINDS if re.search(options.only, kind.__name__)]
    seeds, scale, afters, limits = SEEDS, SCALE, AFTERS, MEMORY_LIMITS
    if options.quick:
        kinds, seeds, scale, afters, limits = kinds[:1], seeds[:1], 1, afters[:1], limits[:1]
    if not kinds:
        return []

    def worst(measure, kind, *settings):
        return max(in_fresh_process(measure, kind, seed, scale, *settings) for seed in seeds)

    def cells(name, delays, shares):
        late = (duration(delay) if delay else "finished first" for delay in delays)
        return [name, *late, *(f"{share:.0%}" for share in shares)]

    delays = [[worst(worst_lateness, kind, afters, i) for i in (False, True)] for kind in kinds]
    shares = [[worst(share_used, kind, limit) for limit in limits] for kind in kinds]
    rows = list(map(cells, (f"`{kind.__name__}`" for kind in kinds), delays, shares))
    overall = cells("**worst**", *(map(max, zip(*own, strict=True)) for own in (delays, shares)))
    return [
        f"Each kind has about {scale} times its usual items, and each figure is the worst of seeds "
        f"{seeds}, in fresh processes. The first two say how late `solve` returns when stopped "
        f"after {', '.join(map(str, sorted(afters)))} s. The others give the growth of the process "
        f"in up to {MEMORY_SECONDS} s, as a share of each `memory_limit`.",
        table(["kind", "time limit", "Ctrl-C", *map(megabytes, limits)], [overall, *rows]),
    ]
