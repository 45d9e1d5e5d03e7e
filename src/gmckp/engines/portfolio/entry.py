"""A form with several rows: a short search by the dense tree, and then the whole portfolio.

Most problems end in that first search, and so pay for nothing else. One whose shape promises more
from presolve goes to the portfolio at once.
"""

import math
from collections.abc import Generator
from contextlib import closing

import numpy as np

from gmckp.engines.common.incumbents import Incumbents
from gmckp.engines.common.limits import SMALL_ROOT, Watch, root_bytes
from gmckp.engines.common.outcome import (
    GAVE_UP,
    HALTS,
    OUT_OF_MEANS,
    Outcome,
    Stopped,
    Wanted,
    stop_of,
)
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.dense import FEW_ROWS, Begun, is_outgrown
from gmckp.engines.portfolio.fallback import greedy_selection, leaving_time_for_greedy
from gmckp.engines.portfolio.plan import solve
from gmckp.engines.portfolio.sparse import RootRanges
from gmckp.engines.rows.driver import RowsDriver, search_rows
from gmckp.numbers.column import Array, Indices
from gmckp.presolve.form import Cost, Form
from gmckp.presolve.program import Program, program_of

ONE_ROW = 10  # where one row binds, the first search gets this many times less
SQUAD, SQUAD_GROUPS = 80, 30  # the most items that it chooses, and its most groups
SQUAD_SHARE = 3  # the fewest items for each one chosen
SQUAD_TRIES = 40  # its first search gets this many times more, and more again for a list
FEW_TAKEN, ROWS_AN_ITEM = 3, 4  # the fewest items for each one chosen, and the most rows for each
TRY_AN_ENTRY = 120  # work that the first search gets, beside its fixed allowance
COLUMN_BYTES, ROW_BYTES, ENTRY_BYTES = 1200, 700, 200  # that all the tasks together set up
CODE_BYTES = 4 * 2**20  # of the kernels and modules that they load
GRAPH_BYTES = 9 * 10**6  # at most, for the conflict graph: two bits for each pair of columns
SMALL_BLOCK = 40  # items a label, under which budgets by label are listed
GROWING_TASKS = 3  # which share the rest of the memory: two trees, and all the others together
THREAD_BYTES = 8 * 2**20  # of such a share, for each further thread, which has a heap of its own


def search_portfolio(form: Form, watch: Watch, wanted: Wanted, lower_bound: Cost) -> Outcome:
    """No selection is known to cost less than `lower_bound`."""
    with leaving_time_for_greedy(form, watch, wanted) as hurried:
        if calls_for_presolve(form) and (program := _program(form, watch)) is not None:
            outcome = _in_full(form, program, Incumbents(hurried, wanted, lower_bound))
        else:
            outcome = _dense_tree_first(form, hurried, wanted, lower_bound)
    if outcome.stop in OUT_OF_MEANS and outcome.chosen is None:
        outcome.ranges = None  # which frees the root
        if (found := greedy_selection(form, watch, wanted)) is not None:
            outcome.keep([(found[0], _as_chosen(form, found[1]))], outcome.bound)
    return outcome


def calls_for_presolve(form: Form) -> bool:
    size = len(form.cost)
    if any(one.low[0] == 0 == one.high[0] and len(one.columns) >= size for one in form.rows):
        return True  # such equations make items of the columns for their bags
    return _is_ill_shaped(form) and not (is_squad(form) or takes_few(form))


def _is_ill_shaped(form: Form) -> bool:
    """Whether it has very many rows, or one long row alone, or none that links the items."""
    rows, size = form.row_count - 1, len(form.cost)
    if 4 * rows > size + 4 * FEW_ROWS:
        return True
    if (
        len(form.rows) == 1
        and SMALL_BLOCK * rows >= size >= len(form.rows[0].columns)
        and not form.rows[0].counts
    ):
        return True
    if np.count_nonzero(form.weight):
        only_pairs = form.entry_count == size + 2 * rows
        return only_pairs and len(form.low) == 1 and (rows > 0 or form.ceiling is not None)
    return rows == 1 or (len(form.rows) == 1 and len(form.rows[0].columns) <= size)


def takes_few(form: Form) -> bool:
    """Whether it takes few of its items, on a budget. Most of its other rows then seldom bind."""
    size = len(form.cost)
    is_few = FEW_TAKEN * form.high.sum() <= size and form.row_count <= ROWS_AN_ITEM * size
    return bool(is_few and np.count_nonzero(form.weight))


def is_squad(form: Form) -> bool:
    """Whether it takes a few of many items, beside columns under no count that follow from them.

    Few of the rows that tie those to the items can then bind at once, which suits the dense tree.
    """
    sizes = form.start[1:] - form.start[:-1]
    if not 1 < len(sizes) <= SQUAD_GROUPS or form.row_count > 2 * len(form.cost):
        return False
    is_loose = form.high >= sizes
    chosen, items = form.high[~is_loose].sum(), sizes[~is_loose].sum()
    return bool(
        sizes[is_loose].max(initial=0) > 4 and 0 < SQUAD_SHARE * chosen <= items and chosen <= SQUAD
    )


def _dense_tree_first(form: Form, watch: Watch, wanted: Wanted, lower_bound: Cost) -> Outcome:
    is_small, spare = root_bytes(form) <= SMALL_ROOT, watch.options.memory_limit - CODE_BYTES
    try:
        driver = RowsDriver(form, watch if is_small else watch.with_memory(spare))
    except HALTS as cause:
        return Outcome(bound=lower_bound, stop=stop_of(cause))
    with closing(driver.begin(wanted, lower_bound)) as steps:
        try:
            if _ends_soon(driver, steps):
                return driver.outcome()
            if (program := _program(form, watch)) is None:
                for _ in steps:
                    driver.check()
                return driver.outcome()
        except HALTS as cause:
            steps.close()
            return driver.outcome(stop_of(cause))
        return _in_full(form, program, Incumbents(watch, wanted, lower_bound), (driver, steps))


def _ends_soon(driver: RowsDriver, steps: Generator[None]) -> bool:
    form, allowance = driver.form, driver.watch.options.tuning.portfolio.first_try
    if not allowance:
        return False
    for turn, _ in enumerate(steps):
        driver.check()
        if not turn and is_squad(form):  # most searches end before their first pause
            allowance *= SQUAD_TRIES * min(driver.wanted.size, SQUAD_TRIES)
        has_one_row = driver.has_root and driver.root.binding() <= 1 and form.copies is None
        own = allowance // ONE_ROW if has_one_row else allowance
        if driver.work() > own + TRY_AN_ENTRY * form.entry_count or is_outgrown(driver):
            return False
    return True


def _program(form: Form, watch: Watch) -> Program | None:
    """None means that the portfolio cannot take the form, for its sums or for the memory limit."""
    return program_of(form) if _spare_memory(form, watch) > 0 else None


def _spare_memory(form: Form, watch: Watch) -> int:
    """What each task whose memory grows may take."""
    setup = COLUMN_BYTES * len(form.cost) + ROW_BYTES * form.row_count
    setup += ENTRY_BYTES * form.entry_count + min(len(form.cost) ** 2 // 4, GRAPH_BYTES)
    counted = setup + CODE_BYTES if setup > SMALL_ROOT else 0
    return (watch.options.memory_limit - counted) // GROWING_TASKS


def _in_full(
    form: Form,
    program: Program,
    incumbents: Incumbents,
    begun: tuple[RowsDriver, Generator[None]] | None = None,
) -> Outcome:
    watch, outcome = incumbents.watch, Outcome()
    spare = _spare_memory(form, watch)
    threads = min(watch.options.threads, 1 + spare // THREAD_BYTES)
    options = watch.options._replace(memory_limit=spare, threads=threads)
    board = Board(program, incumbents, watch._replace(options=options, report=incumbents.report))
    try:
        if begun is not None:
            driver = begun[0]
            driver.watch = board.watch
            driver.matrix.memory_limit = driver.relaxation.bytes + options.memory_limit
            board.take(driver.outcome())
        _until_settled(board, begun and Begun(board, *begun))
        if not incumbents.is_closed():  # rounded rows have left a doubt for the dense tree to weigh
            wanted = Wanted(incumbents.size, incumbents.cutoff + 1, incumbents.fits)
            incumbents.doubted = math.inf
            board.take(search_rows(form, board.watch, wanted, incumbents.lower_bound))
    except HALTS as cause:
        if stop_of(cause) is not GAVE_UP:  # which only says that the search had been settled
            outcome.halt(cause)
    incumbents.fill(outcome)
    outcome.keep([(cost, _as_chosen(form, x)) for cost, x in outcome.selections()], outcome.bound)
    outcome.ranges = RootRanges(program, watch)
    return outcome


def _until_settled(board: Board, begun: Begun | None) -> None:
    """A task gives up in mid-turn if another thread settles the search meanwhile."""
    try:
        with closing(solve(board, begun)) as turns:
            for _ in turns:
                if board.incumbents.is_settled():
                    break
                board.incumbents.check(board.items)
    except Stopped as cause:
        if cause.stop is not GAVE_UP:
            raise


def _as_chosen(form: Form, amounts: Indices) -> Array:
    return amounts.astype(bool) if form.copies is None else amounts
