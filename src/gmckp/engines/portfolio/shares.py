"""Which tasks a program gets, the share of the work that each begins with, and when it begins."""

from collections.abc import Callable
from typing import Any

from gmckp.engines.portfolio import heuristics, specialists, structure
from gmckp.engines.portfolio.bags import bags_of, by_bags
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.dense import (
    Begun,
    by_dense_tree,
    by_form,
    is_outgrown,
    suits_dense_tree,
)
from gmckp.engines.portfolio.parts import by_parts
from gmckp.engines.portfolio.patterns import by_patterns
from gmckp.engines.portfolio.scheduler import Steps, Task
from gmckp.engines.portfolio.sparse import by_sparse_tree
from gmckp.numbers.column import Indices
from gmckp.presolve.program import form_of
from gmckp.presolve.table import Table

FAVOUR = 8  # the share of a method that suits the program, where that of any other is about 1
WAIT_AN_ENTRY = 100  # work before the heuristics begin, beside their fixed wait
SIDE_MEMORY = 3  # a method for one structure gets so many times less memory than a tree
TREE_SECONDS, PASS_SECONDS = 6e-7, 2e-7  # an entry, to set up a tree and for any lighter step


class Shares:
    def __init__(
        self, board: Board, table: Table, groups: int, solve: Callable[[Board], Steps]
    ) -> None:
        self.board, self.program, self.tuning = board, board.program, board.tuning
        self.table, self.groups, self.solve = table, groups, solve
        self.others = len(self.program.rows.low) - groups  # rows
        wait = self.tuning.heuristics_wait
        self.wait = wait and wait + WAIT_AN_ENTRY * self.program.size()
        self.tasks: list[Task] = []
        self.side = board.with_less_memory(SIDE_MEMORY)

    def for_parts(self, labels: Indices) -> list[Task]:
        """A local search of the whole gives a selection before every part has had its turn."""
        self._add(by_parts(self.board, labels, self.solve), 1, least=1, is_complete=True)
        if not self.board.is_neighbourhood:
            self._add_heuristic(
                heuristics.by_local_search(self.board), self.tuning.local_share / FAVOUR, 1
            )
        return self.tasks

    def for_all(self, begun: Begun | None, linking: list[int]) -> list[Task]:
        program = self.program
        self._add_specialists()
        is_led = any(task.share >= FAVOUR for task in self.tasks)
        is_promising = begun is not None and not is_outgrown(begun.driver)
        is_suited = suits_dense_tree(self.others, len(program.rows.columns), len(program.cost))
        is_dense = not is_led and (is_suited or is_promising)
        favour = FAVOUR if is_dense or is_promising else 1
        self._add_structures(
            linking, favour, several_bind=bool(begun and begun.driver.root.binding() > 1)
        )
        self._add_trees(begun, favour, is_dense)
        if not self.board.is_neighbourhood:
            self._add_heuristics(is_dense)
        return self.tasks

    def _add_specialists(self) -> None:
        board, program, table, tuning = self.board, self.program, self.table, self.tuning
        if graph := tuning.conflicts_share and specialists.dense_conflicts(
            program, table, self.groups
        ):
            search = specialists.ConflictSearch(board, graph)
            if specialists.suits_bitsets(program, graph):
                for thread in range(board.watch.options.threads):
                    due = bool(thread) * tuning.first_helper / FAVOUR
                    self._add(
                        search.steps(),
                        FAVOUR * tuning.conflicts_share,
                        due,
                        least=0.5,
                        is_complete=True,
                    )
            else:
                self._add(search.steps(), tuning.conflicts_share / 2, self.wait, is_complete=True)
        if not board.keeps_all and (bags := tuning.bags_share and bags_of(program, table)):
            self._add(by_bags(self.side, bags), FAVOUR * tuning.bags_share, -self.wait)
        if found := tuning.priced_share and specialists.inner_problem(
            self.side, table, self.groups
        ):
            make, is_suited = found
            share, due = (FAVOUR, 0) if is_suited else (0.5, self.wait)
            steps = specialists.by_priced_tree(board, make)
            self._add(steps, share * tuning.priced_share, due, is_complete=True)

    def _add_structures(self, linking: list[int], favour: int, several_bind: bool) -> None:
        board, tuning = self.board, self.tuning
        if linking or structure.has_few_states(self.program):
            is_likely = not linking or (
                self.program.copies.max() == 1 and structure.falls_apart(self.table, linking)
            )
            steps = structure.by_blocks(self.side, linking)
            self._add(steps, tuning.blocks_share, -self.wait if is_likely else self.wait)
        if not board.is_neighbourhood:
            self._add(
                by_patterns(self.side), FAVOUR * tuning.patterns_share, self.wait / 8, least=0.2
            )
        if self.others <= structure.MOST_ADDED and not board.keeps_all:
            share = favour * tuning.one_row_share
            self._add(
                structure.by_the_row_that_matters(self.side),
                share * (self.others > 1),
                several_bind * self.wait / 4,
            )
            self._add(structure.by_shearing(self.side), share, self.wait / 10)

    def _add_trees(self, begun: Begun | None, favour: int, is_dense: bool) -> None:
        """A neighbourhood that suits the dense tree is left to that alone."""
        board, tuning = self.board, self.tuning
        is_alone = not tuning.sparse_share or bool(
            is_dense and board.is_neighbourhood and tuning.dense_share
        )
        steps = _by_dense_tree(board, begun, is_alone, has_threads=is_dense)
        due = 0 if favour > 1 else self.wait / 10
        self._add(steps, favour * tuning.dense_share, due, is_complete=True, has_threads=is_dense)
        if not is_alone:
            self._add(
                by_sparse_tree(board),
                tuning.sparse_share,
                is_dense * self.wait / 8,
                is_complete=True,
            )

    def _add_heuristics(self, is_dense: bool) -> None:
        """Under dense rows, only cores are small enough to be searched.

        Under many pairs the relaxation says little, and local search does better.
        """
        has_logic = 2 * (self.program.rows.sizes() == 2).sum() > self.others
        share = self.tuning.local_share * (2 if has_logic else 1)
        self._add_heuristic(heuristics.by_local_search(self.board), share, 1)
        for kind in heuristics.KINDS:
            share = 2 if not is_dense else FAVOUR if kind is heuristics.Neighbourhoods.core else 0.5
            steps = heuristics.by_neighbourhoods(self.board, kind, self.solve)
            self._add_heuristic(steps, share * self.tuning.neighbourhood_share, 1.3)

    def _add_heuristic(self, steps: Steps, share: float, waits: float) -> None:
        self._add(steps, share, waits * self.wait, least=0.15, is_heuristic=True)

    def _add(self, steps: Steps, share: float, due: float = 0, **traits: Any) -> None:
        task = Task(steps, share, due, **traits)
        task.setup = self.program.size() * (PASS_SECONDS if task.is_heuristic else TREE_SECONDS)
        self.tasks.append(task)


def _by_dense_tree(board: Board, begun: Begun | None, persists: bool, has_threads: bool) -> Steps:
    if begun is None:
        yield from by_form(board, form_of(board.program), persists, has_threads)
    else:
        yield from by_dense_tree(begun, None, persists, has_threads)
