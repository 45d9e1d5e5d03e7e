"""One run of the many-row engine: the root, then rounds that aim near the bound.

A round searches the core that holds every selection up to its target. If that gives too few, the
bound passes the target, and the next round aims further. A search that goes on gets help: the core
heuristic, then side searches by the one-row engine, then other threads.
"""

import math
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial

import numpy as np

from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import GAVE_UP, HALTS, Outcome, Stopped, Wanted, stop_of
from gmckp.engines.common.tuning import as_struct
from gmckp.engines.rows import side_searches as side
from gmckp.engines.rows.heuristics.cores import CoreSearch, Dive
from gmckp.engines.rows.node import Subtree
from gmckp.engines.rows.parallel import Workers
from gmckp.engines.rows.pool import Pool
from gmckp.engines.rows.relaxation import RootRelaxation
from gmckp.engines.rows.tree import Tree
from gmckp.presolve.form import Cost, Form
from gmckp.presolve.scaling import MAX_SUM
from gmckp.report.status import Stop

NODE_SECONDS = 1e-6  # an item. A node cannot be cut short, so a huge one is not begun too late
NODE_OVERRUN = 0.2  # the seconds by which a node may overrun the time limit
BACK_OFF = 4  # side searches are tried again once the work has grown by this factor


def search_rows(form: Form, watch: Watch, wanted: Wanted, lower_bound: Cost) -> Outcome:
    """No selection is known to cost less than `lower_bound`."""
    try:
        driver = RowsDriver(form, watch)
    except HALTS as cause:
        return Outcome(bound=lower_bound, stop=stop_of(cause))
    return driver.search(wanted, lower_bound)


class RowsDriver:
    """Costs are counted without the form's offset here, as the kernels count them."""

    def __init__(self, form: Form, watch: Watch) -> None:
        watch = watch.earlier(NODE_SECONDS * len(form.cost) - NODE_OVERRUN)
        self.form, self.watch, self.tuning = form, watch, watch.options.tuning.rows
        self.relaxation = relaxation = RootRelaxation(form, watch)
        self.matrix, self.root, self.tick = relaxation.matrix, relaxation.root, relaxation.tick
        self.dearest = math.floor(self.root.dearest)
        self._inward = partial(_inward, form.offset, self.dearest)

    def search(self, wanted: Wanted, lower_bound: Cost) -> Outcome:
        """It can be called again after `demand`, and then starts from the root's last basis."""
        stop, began = Stop.FINISHED, self.root.work
        try:
            with closing(self.begin(wanted, lower_bound)) as steps:
                for _ in steps:
                    self.check()
                    if self.work() - began > self.watch.budget:
                        raise Stopped(GAVE_UP)
        except HALTS as cause:
            stop = stop_of(cause)
        return self.outcome(stop)

    def begin(self, wanted: Wanted, lower_bound: Cost) -> Generator[None]:
        """The search, with a pause after each turn. To close it stops its threads."""
        self.wanted, self.has_root = wanted, False
        cutoff = self._inward(wanted.upper_bound - 1)
        below = partial(_cutoff_below, self.watch, self.form.offset)
        self.pool = Pool(self.matrix, wanted.size, cutoff, below, wanted.fits)
        self.lower_bound = self._inward(lower_bound)  # nothing that is still to be found costs less
        self.tree = self._new_tree()
        self.cores: CoreSearch | None = None
        self.dive: Dive | None = None
        self.workers: Workers | None = None
        self.next_side, self.polished = self.tuning.first_side, math.inf
        self.priced = self.ungrouped = False  # whether those side searches have run to their end
        return self._steps()

    def heed(self, cutoff: Cost, lower_bound: Cost) -> None:
        """Take what other searches of the same form have found and proved."""
        self.pool.cutoff = min(self.pool.cutoff, self._inward(cutoff))
        self.lower_bound = max(self.lower_bound, self._inward(lower_bound))

    def work(self) -> int:
        helpers = [one.tree.work() for one in (self.cores, self.dive) if one is not None]
        work: int = self.root.work + self.tree.work() + sum(helpers)
        return work

    def spare_memory(self) -> int:
        """What another search may take while this one is kept."""
        spare: int = self.matrix.memory_limit - self.matrix.memory
        return spare

    def outcome(self, stop: Stop = Stop.FINISHED) -> Outcome:
        outcome = Outcome(stop=stop)
        if self.has_root:
            relaxation, inward = self.relaxation, self._inward  # so that the trees are not kept
            outcome.ranges = lambda most: relaxation.ranges(inward(most))
        dtype, offset = bool if self.form.copies is None else np.int64, self.form.offset
        bound, found = self.bound(), self.pool.selections(dtype) if len(self.pool) else []
        outcome.keep([(cost + offset, chosen) for cost, chosen in found], bound)
        return outcome

    def _steps(self) -> Generator[None]:
        yield from self.relaxation.steps()
        if not self.root.infeasible:
            self.has_root = True
            with ExitStack() as self.threads:
                yield from self._rounds()
        self.lower_bound = self.dearest + 1

    def demand(self, demand: int) -> None:
        """Raise the demand."""
        self.form = replace(self.form, demand=demand)
        self.root.raise_demand(min(demand, 2 * MAX_SUM))

    def _rounds(self) -> Iterator[None]:
        tuning, pool = self.tuning, self.pool
        first = math.ceil(self.root.bound) if self.root.bound > -MAX_SUM else -MAX_SUM
        reach = max(self.matrix.cost_unit, int(self.root.first_reach(tuning.first_sample)))
        if self.lower_bound >= first:  # the weight alone bounds it as well, so the data is tied
            self.next_side //= BACK_OFF
        self.lower_bound = max(self.lower_bound, first)
        while self.lower_bound <= pool.cutoff:
            reach = max(reach, self.lower_bound - first + 1)
            target, began = min(pool.cutoff, first + reach - 1), self.tree.work()
            self.tick()
            if (core := self.root.core(target)) is not None:
                self.tick()
                yield from self._exhaust(core, target)
            self.lower_bound = max(self.lower_bound, target + 1)
            cheap = self.tree.work() - began < tuning.cheap_round
            reach = math.ceil(reach * (2 if cheap else tuning.growth))
            if not cheap and self.lower_bound <= pool.cutoff:
                yield

    def _exhaust(self, core: Subtree, target: int) -> Iterator[None]:
        tree, tuning = self.tree, self.tuning
        tree.begin(core, target, self.lower_bound)
        while True:
            done = self._turn(tree, min(tuning.turn, tuning.first_turn + tree.work()))
            if self.workers is not None:
                self.workers.target, self.workers.lower_bound = target, self.lower_bound
                done = self.workers.share(done)
            if done or (self.lower_bound > min(target, self.pool.cutoff) and self.workers is None):
                return
            self._get_help()
            yield
            tree.raise_lower_bound(self.lower_bound)

    def _get_help(self) -> None:
        tuning, options, work = self.tuning, self.watch.options, self.tree.work()
        if tuning.probe_share:
            if self.cores is None:
                self.cores = CoreSearch(self.root, self._new_tree(), len(self.matrix.root), tuning)
            self.cores.catch_up(
                work // tuning.probe_share, self.pool.cutoff, self.lower_bound, self._turn
            )
        if not len(self.pool) and work >= tuning.first_dive:
            self.dive = self.dive or Dive(self.root, self._new_tree(), tuning)
            self.dive.catch_up(work, self.pool.cutoff, self.lower_bound, self._turn)
        if work >= self.next_side:
            self.next_side = BACK_OFF * work
            if (
                self.wanted.fits is None
                and self.form.rows
                and side.only_counts(self.form, self.watch)
            ):
                self._search_aside(work)
        if self.workers is None and options.threads > 1 and work >= tuning.first_threads:
            trees = [self.tree, *(self._new_tree() for _ in range(1, options.threads))]
            self.workers = self.threads.enter_context(
                Workers(trees, tuning.turn // 4 + 1, self.watch.tally)
            )

    def _search_aside(self, budget: int) -> None:
        form, pool = self.form, self.pool
        prices = self.relaxation.prices()
        watch = self.watch.aside(self.best_cost(), self.bound(), budget)
        watch = watch.with_memory(self.spare_memory())
        if not self.priced:
            found = side.priced_bound(form, prices, watch, form.offset + pool.cutoff + 1)
            self.priced = found.stop is Stop.FINISHED
            self._take(found)
        if self.lower_bound <= pool.cutoff and not self.ungrouped:
            found = side.without_groups(form, watch, form.offset + pool.cutoff + 1)
            self.ungrouped = found.stop is Stop.FINISHED
            self._take(found)
        if self.lower_bound <= pool.cutoff and self.best_cost() < self.polished:
            for found in side.polished(form, pool.best(bool), prices, watch):
                self._take(found)
                if self.lower_bound > pool.cutoff:
                    break
            self.polished = self.best_cost() if found.stop is Stop.FINISHED else self.polished

    def _take(self, found: Outcome) -> None:
        """The pool checks a side search's selection. The tree goes on if that ran out of memory."""
        self.lower_bound = max(self.lower_bound, self._inward(found.bound))
        if found.chosen is not None:
            self.pool.offer_whole(found.chosen)
        if found.stop not in (Stop.FINISHED, GAVE_UP, Stop.MEMORY_LIMIT):
            raise Stopped(found.stop)

    def _new_tree(self) -> Tree:
        return Tree(self.matrix, self.pool, as_struct(self.tuning))

    def _turn(self, tree: Tree, work: int) -> bool:
        """Returns whether the tree has nothing left."""
        tally = self.watch.tally
        self.tick()
        done: bool = tree.run(work, self.watch.options.node_limit - tally.nodes)
        tally.add(*tree.take_counts())
        if not done and tally.nodes >= self.watch.options.node_limit:
            self.check()
        return done

    def check(self) -> None:
        self.watch.check(self.best_cost(), self.bound())
        self.watch.leave_time_for(len(self.pool), len(self.form.cost))
        self.matrix.require(0)

    def best_cost(self) -> Cost:
        return self.form.offset + self.pool.best_cost() if len(self.pool) else math.inf

    def bound(self) -> Cost:
        bound = min(self.lower_bound, self.pool.cutoff + 1)
        if bound > self.dearest:
            return math.inf
        return -math.inf if bound < -MAX_SUM else self.form.offset + bound


def _inward(offset: int, dearest: int, cost: Cost) -> int:
    """A cost less the offset, held to what a selection can cost."""
    if abs(cost) == math.inf:
        return dearest if cost > 0 else -2 * MAX_SUM
    return int(max(-2 * MAX_SUM, min(cost - offset, dearest)))


def _cutoff_below(watch: Watch, offset: int, cost: int) -> int:
    """The cutoff once a selection of this cost is known, both without the offset.

    As a method it would tie the pool and the driver in a cycle, whose memory outlasts the search.
    """
    return int(max(-2 * MAX_SUM, watch.cutoff(cost + offset) - offset))
