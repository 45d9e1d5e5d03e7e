"""The greedy selection, for a search that reaches its time or memory limit with none.

On a large form it takes longer than a time limit may be overrun. So the search then stops early,
unless it has found a selection by that time, and the greedy itself looks at the clock.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from gmckp.engines.common.limits import GRACE, Watch
from gmckp.engines.common.outcome import Stopped, Wanted
from gmckp.engines.local.greedy import Greedy
from gmckp.engines.local.moves import Moves
from gmckp.numbers.column import Indices
from gmckp.presolve.form import Cost, Form
from gmckp.presolve.program import program_of
from gmckp.presolve.table import Table

LINE_SECONDS, ENTRY_SECONDS = 5e-7, 1e-7  # that the greedy takes for a column or row, and an entry
LINE_BYTES, ENTRY_BYTES = 250, 100
SETUP_SHARE = 0.4  # of its time, before it has chosen anything
OVERRUN = 0.15  # the seconds past the limit at which it is cut short
MOMENT = 0.03  # seconds; a greedy that takes no longer always runs to its end


@contextmanager
def leaving_time_for_greedy(form: Form, watch: Watch, wanted: Wanted) -> Iterator[Watch]:
    """The watch for a search that stops in time for the greedy while it has no selection."""
    seconds, tally = _greedy_seconds(form), watch.tally
    is_in_reach = SETUP_SHARE * seconds < watch.seconds_left() + OVERRUN < math.inf
    if seconds <= GRACE / 2 or wanted.upper_bound < math.inf or not is_in_reach:
        yield watch
        return

    def report(cost: Cost, bound: Cost) -> None:
        if cost < math.inf:
            tally.fallback_due = math.inf
        if watch.report is not None:
            watch.report(cost, bound)

    tally.fallback_due = watch.options.deadline + GRACE / 2 - seconds
    try:
        yield watch._replace(report=report)
    finally:
        tally.fallback_due = math.inf


def greedy_selection(form: Form, watch: Watch, wanted: Wanted) -> tuple[int, Indices] | None:
    """Its cost and its amounts, if it is found within the limits, and is feasible and wanted."""
    seconds, moves = _greedy_seconds(form), None
    if seconds > MOMENT and SETUP_SHARE * seconds > watch.seconds_left() + OVERRUN:
        return None
    size = LINE_BYTES * _lines(form) + ENTRY_BYTES * form.entry_count
    if size > watch.options.memory_limit or (program := program_of(form)) is None:
        return None
    tick = partial(watch.tick, -OVERRUN if seconds > MOMENT else -math.inf)
    with suppress(Stopped, MemoryError):
        tick()
        moves = Moves(Table(program), tick)
        Greedy(moves, tick).run()
    if moves is None or (amounts := moves.take_selection()) is None:
        return None
    if (cost := program.checked_cost(amounts)) is None or cost >= wanted.upper_bound:
        return None
    return (cost, amounts) if wanted.fits is None or wanted.fits(amounts) else None


def _greedy_seconds(form: Form) -> float:
    return LINE_SECONDS * _lines(form) + ENTRY_SECONDS * form.entry_count


def _lines(form: Form) -> int:
    return len(form.cost) + len(form.low) + form.row_count
