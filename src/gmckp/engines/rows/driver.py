"""One run of the many-row engine: the root, then rounds that aim near the bound.

A round searches the core that holds every selection up to its target. If that gives too few, the
bound passes the target, and the next round aims further. Meanwhile a share of the work goes to
probes: searches of a sample of the items, which find good selections early and prove nothing.
"""

import math

import numpy as np

from gmckp.engines.common.outcome import Outcome, Stopped, Wanted
from gmckp.engines.common.watch import Watch
from gmckp.engines.rows.build import Matrix
from gmckp.engines.rows.node import Subtree
from gmckp.engines.rows.pool import Pool
from gmckp.engines.rows.root import Root
from gmckp.engines.rows.tree import Tree
from gmckp.form.scaling import MAX_SUM
from gmckp.form.standard import Cost, Form
from gmckp.report.status import Stop

ROOT_STEPS = 1000  # and STEPS_A_ROW more, before the root is taken as it stands
STEPS_A_ROW = 50


class RowsDriver:
    """Costs are counted without the form's offset here, as the kernels count them."""

    def __init__(self, form: Form, watch: Watch, wanted: Wanted, outcome: Outcome) -> None:
        self.form, self.watch, self.outcome = form, watch, outcome
        self.tuning = tuning = watch.options.tuning.rows
        self.matrix = Matrix(form, form.blocks(), tuning.disturbance)
        self.root = Root(self.matrix, tuning.disturbance)
        self.dearest = math.floor(self.root.dearest)
        cutoff = self._inward(wanted.beat - 1)
        self.pool = Pool(self.matrix, wanted.size, cutoff, self._worth, wanted.fits)
        self.tree = Tree(self.matrix, self.pool, tuning)
        self.prober: Tree | None = None
        self.sample, self.probe_until = tuning.first_sample, 0
        self.floor: Cost = -math.inf  # nothing that is still to be found costs less

    def run(self) -> None:
        try:
            if self._relax_root():
                self._rounds()
            self.floor = math.inf
        finally:
            dtype, offset = bool if self.form.copies is None else np.int64, self.form.offset
            found = self.pool.selections(dtype) if len(self.pool) else []
            self.outcome.keep([(cost + offset, chosen) for cost, chosen in found], self._bound())

    def _relax_root(self) -> bool:
        """Returns whether any selection may be worth finding."""
        root, tally, steps = self.root, self.watch.tally, 0
        most = ROOT_STEPS + STEPS_A_ROW * self.form.row_count
        while not root.infeasible:
            ended = root.relax(
                self.pool.cutoff * (1 + math.copysign(1e-15, self.pool.cutoff)), self.tuning.turn
            )
            _, up, down = root.take_counts()
            tally.add(0, up, down)
            if ended or (steps := steps + up + down) > most:
                break
            self._check(root.memory())
        if root.infeasible:
            return False
        root.prove()
        self.outcome.ranges = lambda cutoff: root.ranges(self._inward(cutoff))
        self.floor = math.ceil(root.bound) if root.bound > -MAX_SUM else -MAX_SUM
        return True

    def _rounds(self) -> None:
        unit, first = self.matrix.cost_unit, self.floor
        reach = max(unit, int(self.root.first_reach(self.tuning.first_sample)))
        while self.floor <= self.pool.cutoff:
            target = min(self.pool.cutoff, max(self.floor, first + reach - 1))
            began = self.tree.work()
            if (core := self.root.core(target)) is not None:
                self._exhaust(core, target)
            self.floor = target + 1
            work = self.tree.work() - began
            growth = self.tuning.growth
            if work < self.tuning.cheap_round:
                growth = 2
            reach = math.ceil(reach * growth)

    def _exhaust(self, core: Subtree, target: int) -> None:
        self.tree.begin(core, target, self.floor)
        while not self._turn(
            self.tree, min(self.tuning.turn, self.tuning.first_turn + self.tree.work())
        ):
            if self.tuning.probe_share:
                self._probe()
            self._check(self.tree.memory())

    def _probe(self) -> None:
        if self.prober is None:
            self.prober = Tree(self.matrix, self.pool, self.tuning)
        prober = self.prober
        while prober.work() * self.tuning.probe_share < self.tree.work():
            if prober.work() >= self.probe_until:
                if self.sample > 2 * len(self.matrix.root):
                    return
                sample = self.root.sample(self.sample)
                self.sample = self.sample * 3 // 2
                self.probe_until = 2 * prober.work() + self.tuning.first_turn
                if sample is None:
                    self.probe_until = 0
                    continue
                prober.begin(sample, self.pool.cutoff, self.floor)
            if self._turn(prober, min(self.tuning.turn, self.probe_until - prober.work())):
                self.probe_until = 0

    def _turn(self, tree: Tree, work: int) -> bool:
        options, tally = self.watch.options, self.watch.tally
        done: bool = tree.run(work, options.node_limit - tally.nodes)
        tally.add(*tree.take_counts())
        if not done and tally.nodes >= options.node_limit:
            self._check(0)
        return done

    def _check(self, memory: int) -> None:
        cost = self.form.offset + self.pool.best_cost() if len(self.pool) else math.inf
        self.watch.check(cost, self._bound())
        if memory + self.pool.memory > self.watch.options.memory_limit:
            raise Stopped(Stop.MEMORY_LIMIT)

    def _bound(self) -> Cost:
        cutoff = math.inf if self.pool.cutoff >= self.dearest else self.pool.cutoff
        bound = min(self.floor, cutoff + 1)
        return bound if abs(bound) == math.inf else self.form.offset + bound

    def _inward(self, cost: Cost) -> int:
        """A cost less the offset, held to what a selection can cost."""
        if cost == math.inf:
            return self.dearest
        return int(max(-2 * MAX_SUM, min(cost - self.form.offset, self.dearest)))

    def _worth(self, cost: int) -> int:
        return self._inward(self.watch.cutoff(cost + self.form.offset))
