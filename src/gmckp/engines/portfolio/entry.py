"""A form with several rows: a short search by the dense tree, and then the whole portfolio.

Most problems end in that first search, and so pay for nothing else.
"""

import math
from collections.abc import Generator
from contextlib import closing

import numpy as np

from gmckp.engines.common.incumbents import Incumbents
from gmckp.engines.common.limits import SMALL_ROOT, Watch
from gmckp.engines.common.outcome import HALTS, Outcome, Wanted, stop_of
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.dense import by_dense_tree, is_outgrown
from gmckp.engines.portfolio.heuristics import greedy_selection
from gmckp.engines.portfolio.plan import FEW_ROWS, solve
from gmckp.engines.rows.driver import RowsDriver, search_rows
from gmckp.presolve.duplicates import merged
from gmckp.presolve.form import Cost, Form
from gmckp.presolve.program import program_of
from gmckp.report.status import Stop

TRY_AN_ENTRY = 20  # work that the first search gets, beside its fixed allowance
COLUMN_BYTES, ROW_BYTES, ENTRY_BYTES = 900, 900, 330  # that all the tasks together set up
GROWING_TASKS = 2  # which share the rest of the memory
MOST_RESCUED = 2_000_000  # entries, for a greedy selection after the time is up


def search_portfolio(form: Form, watch: Watch, wanted: Wanted, lower_bound: Cost) -> Outcome:
    """No selection is known to cost less than `lower_bound`."""
    outcome = _search(form, watch, wanted, lower_bound)
    if outcome.chosen is None and outcome.stop is Stop.TIME_LIMIT:
        _rescue(form, wanted, outcome)
    return outcome


def _search(form: Form, watch: Watch, wanted: Wanted, lower_bound: Cost) -> Outcome:
    try:
        driver = RowsDriver(form, watch)
    except HALTS as cause:
        return Outcome(bound=lower_bound, stop=stop_of(cause))
    with closing(driver.begin(wanted, lower_bound)) as steps:
        try:
            if _ends_soon(driver, steps):
                return driver.outcome()
            if (fewer := _merged(form, watch, wanted)) is None:
                return _in_full(driver, steps, wanted)
        except HALTS as cause:
            steps.close()
            return driver.outcome(stop_of(cause))
    first = driver.outcome()
    return _after(
        first, lambda *rest: _search(fewer.form, *rest).restored(fewer.postsolve), watch, wanted
    )


def _ends_soon(driver: RowsDriver, steps: Generator[None]) -> bool:
    form, tuning = driver.form, driver.watch.options.tuning.portfolio
    allowance = tuning.few_rows_try if form.row_count <= FEW_ROWS else tuning.first_try
    if not allowance:
        return False
    for _ in steps:
        driver.check()
        if driver.work() > allowance + TRY_AN_ENTRY * form.entry_count or is_outgrown(driver):
            return False
    return True


def _merged(form: Form, watch: Watch, wanted: Wanted):
    may_merge = watch.options.tuning.portfolio.merging and wanted.size == 1 and wanted.fits is None
    return merged(form) if may_merge else None


def _after(first: Outcome, search, watch: Watch, wanted: Wanted) -> Outcome:
    """The better of one search and a second, which only looks for what beats it."""
    wanted = wanted._replace(upper_bound=min(wanted.upper_bound, watch.cutoff(first.cost) + 1))
    found = search(watch.within(first.cost, first.bound, first.cost), wanted, first.bound)
    if first.cost < found.cost:
        found.keep(first.selections(), min(found.bound, first.cost))
    return found


def _in_full(driver: RowsDriver, steps: Generator[None], wanted: Wanted) -> Outcome:
    """Where the portfolio cannot take the form or cannot close it, the dense tree goes on alone."""
    form, watch, options = driver.form, driver.watch, driver.watch.options
    setup = (
        COLUMN_BYTES * len(form.cost) + ROW_BYTES * form.row_count + ENTRY_BYTES * form.entry_count
    )
    spare = options.memory_limit - setup * (setup > SMALL_ROOT)
    if spare < driver.relaxation.bytes or (program := program_of(form)) is None:
        for _ in steps:
            driver.check()
        return driver.outcome()
    incumbents, outcome = Incumbents(watch, wanted, driver.bound()), Outcome()

    def report(*_: Cost) -> None:
        if watch.report is not None:
            watch.report(incumbents.best_cost(), incumbents.lower_bound)

    options = options._replace(memory_limit=spare // GROWING_TASKS)
    board = Board(
        program, incumbents, watch._replace(options=options, report=watch.report and report)
    )
    driver.watch, driver.matrix.memory_limit = (
        board.watch,
        driver.relaxation.bytes + options.memory_limit,
    )
    try:
        board.take(driver.outcome())
        begun = by_dense_tree(board, driver, steps, persists=not board.tuning.sparse_share)
        with closing(begun), closing(solve(board, begun)) as turns:
            for _ in turns:
                if not incumbents.is_settled():
                    incumbents.check(len(form.cost))
        if not incumbents.is_closed():
            rest = wanted._replace(upper_bound=incumbents.cutoff + 1)
            incumbents.doubted = math.inf
            board.take(search_rows(form, board.watch, rest, incumbents.lower_bound))
    except HALTS as cause:
        outcome.halt(cause)
    incumbents.fill(outcome)
    dtype = bool if form.copies is None else np.int64
    outcome.keep([(cost, x.astype(dtype)) for cost, x in outcome.selections()], outcome.bound)
    outcome.ranges = driver.outcome().ranges
    return outcome


def _rescue(form: Form, wanted: Wanted, outcome: Outcome) -> None:
    """Give a search that ran out of time with no selection the greedy one, if that is feasible."""
    if form.entry_count > MOST_RESCUED or (program := program_of(form)) is None:
        return
    amounts = greedy_selection(program)
    if amounts is None or not program.admits(amounts):
        return
    if (cost := program.cost_of(amounts)) < wanted.upper_bound and (
        wanted.fits is None or wanted.fits(amounts)
    ):
        outcome.chosen, outcome.cost = (
            amounts.astype(bool if form.copies is None else np.int64),
            cost,
        )
