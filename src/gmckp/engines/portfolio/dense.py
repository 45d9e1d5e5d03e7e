"""The engines that take a form, as tasks: the one-row engine, and the dense tree."""

import math
from collections.abc import Callable, Generator
from contextlib import closing
from itertools import count
from typing import NamedTuple

from gmckp.engines.common.outcome import Outcome
from gmckp.engines.k_best import KBest
from gmckp.engines.one_row.search import search_one_row
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.scheduler import Steps
from gmckp.engines.rows.driver import RowsDriver
from gmckp.numbers.column import Array
from gmckp.presolve.copies import spelled_out
from gmckp.presolve.stack import Presolved

SETUP_WORK, SETUP_AN_ENTRY = 30_000, 15
FIRST_BUDGET, BUDGET_AN_ITEM, GROWTH = 300_000, 300, 6  # for the one-row engine, which cannot pause
INVERSE_CELLS = 15  # for each entry
HAND_OVER = 1.4  # a selection that is still to be handed to the board counts as so many Results
SMALL_INVERSE, FEW_ROWS = 40, 12  # rows


class Begun(NamedTuple):
    """A search by the dense tree that is under way, for the program of this board."""

    board: Board
    driver: RowsDriver
    steps: Generator[None]


def with_one_row(board: Board, shaped: Presolved) -> Presolved | None:
    """The form as the one-row engine takes it, if it can."""
    if not shaped.form.has_one_row:
        return None
    if shaped.form.copies is None:
        return shaped
    recast = None if board.keeps_all else spelled_out(shaped.form)
    return recast and shaped.then(recast)


def by_one_row(board: Board, shaped: Presolved) -> Steps:
    """Search under a budget that grows, from the start each time."""
    form, incumbents, tally = shaped.form, board.incumbents, board.watch.tally
    if board.keeps_all:
        board.take(KBest(form, board.watch, board.wanted()).search(), shaped.postsolve)
        return
    for attempt in count():
        budget = (FIRST_BUDGET + BUDGET_AN_ITEM * len(form.cost)) * GROWTH**attempt
        before, watch = tally.nodes + tally.states, board.watch._replace(budget=budget)
        board.take(search_one_row(form, watch, incumbents.cutoff + 1), shaped.postsolve)
        yield SETUP_WORK + min(budget, 20 * (tally.nodes + tally.states - before + len(form.cost)))
        if incumbents.is_settled():
            return


def by_form(
    board: Board, shaped: Presolved, persists: bool = False, has_threads: bool = False
) -> Steps:
    if (plain := with_one_row(board, shaped)) is not None:
        yield from by_one_row(board, plain)
        return
    driver = RowsDriver(shaped.form, board.watch)
    steps = driver.begin(board.wanted(), board.incumbents.lower_bound)
    yield SETUP_WORK + SETUP_AN_ENTRY * shaped.form.entry_count
    yield from by_dense_tree(Begun(board, driver, steps), shaped.postsolve, persists, has_threads)


def suits_dense_tree(rows: int, entries: int, columns: int) -> bool:
    """Under rows that are full, or few and long, it is usually the best, and gets the threads."""
    return rows <= 3 or (entries - 2 * columns) * (4 if rows <= FEW_ROWS else 2) > rows * columns


def is_outgrown(driver: RowsDriver) -> bool:
    """Whether so many rows bind that the inverse costs a step far more than all the entries do."""
    binding: int = driver.root.binding()
    return binding > SMALL_INVERSE and binding**2 > INVERSE_CELLS * driver.form.entry_count


def by_dense_tree(
    begun: Begun, back: Callable[[Array], Array] | None, persists: bool, has_threads: bool
) -> Steps:
    """Carry on a search that has begun. Unless it persists, it leaves to the sparse tree what suits
    that.

    A long list is handed over only each time that the work has doubled.
    """
    board, driver, steps = begun
    incumbents, work, handed = board.incumbents, driver.work(), 0
    best = math.inf
    if not has_threads:
        driver.watch = driver.watch._replace(options=driver.watch.options._replace(threads=1))
    with closing(steps):
        try:
            while persists or not is_outgrown(driver):
                driver.heed(incumbents.cutoff, incumbents.lower_bound)
                if next(steps, True):
                    return
                driver.matrix.require(0)
                board.watch.leave_time_for(HAND_OVER * len(driver.pool), len(driver.form.cost))
                before, work = work, driver.work()
                if work > 2 * handed if board.keeps_all else driver.best_cost() < best:
                    best, handed = driver.best_cost(), work
                    board.take(driver.outcome(), back)
                elif not board.keeps_all and best == driver.best_cost():
                    board.take(Outcome(bound=driver.bound()))
                yield work - before
        finally:
            steps.close()
            board.take(driver.outcome(), back)
