"""The linear relaxation of a form, as the tree's driver and a cluster both use it."""

from collections.abc import Callable, Iterator

import numpy as np

from gmckp.engines.common.limits import Watch, root_bytes
from gmckp.engines.rows.matrix import Matrix
from gmckp.engines.rows.root import Root
from gmckp.numbers.column import Array, Indices
from gmckp.presolve.counts import large_groups_as_rows
from gmckp.presolve.form import Form

ROOT_STEPS = 1000  # and STEPS_A_ROW more, before the root is taken as it stands
STEPS_A_ROW = 50
INVERSE_GROWTH = 3  # what growing the root's inverse can take, as a multiple of its memory


class RootRelaxation:
    """It can be solved again after the demand is raised, and then starts from its last basis."""

    def __init__(self, form: Form, watch: Watch) -> None:
        self.watch, self.row_count = watch, form.row_count
        form, disturbance = large_groups_as_rows(form), watch.options.tuning.rows.disturbance
        self.bytes = root_bytes(form)
        watch.admit_root(self.bytes)
        self.tick = watch.root_tick(len(form.cost))
        self.tick()
        self.matrix = Matrix(form, form.blocks(), disturbance)
        self.matrix.memory, self.matrix.memory_limit = self.bytes, watch.options.memory_limit
        self.tick()
        self.root = Root(self.matrix, disturbance)

    def solve(self, check: Callable[[], None]) -> None:
        """Run the dual simplex, calling `check` now and then."""
        for _ in self.steps():
            check()

    def steps(self) -> Iterator[None]:
        """The same, with a pause now and then. The first turns are short."""
        root, steps_left = self.root, ROOT_STEPS + STEPS_A_ROW * self.row_count
        tuning, self.matrix.memory = self.watch.options.tuning.rows, self.bytes
        while not root.infeasible:
            self.tick()
            ended = root.relax(min(tuning.turn, 5 * tuning.first_turn + root.work))
            up, down = root.take_steps()
            self.watch.tally.add(0, up, down)
            if ended or (steps_left := steps_left - up - down) < 0:
                break
            yield
            self.matrix.require(INVERSE_GROWTH * root.memory())
        root.find_bound()
        self.matrix.memory += root.memory()

    def prices(self) -> Array:
        """The price of each row after the weight."""
        prices: Array = self.root.prices()[1 : self.row_count]
        return prices

    def amounts(self) -> Indices:
        """The optimum, rounded down."""
        amounts: Indices = self.matrix.amounts([], np.int64)
        return amounts

    def ranges(self, cutoff: int) -> tuple[Indices, Indices]:
        """The least and the most of each item in a selection within a cutoff, less the offset."""
        self.matrix.memory = self.bytes
        ranges: tuple[Indices, Indices] = self.root.ranges(cutoff)
        return ranges
