"""The compiled search as Python sees it: the price search, then the rounds."""

import math
from typing import Any

import cython
from cython.cimports.cpython.time import perf_counter
from cython.cimports.gmckp.engines.common.base import UNBOUNDED, point
from cython.cimports.gmckp.engines.one_row.core.incumbent import Incumbent
from cython.cimports.gmckp.engines.one_row.root.price import Bracket
from cython.cimports.gmckp.engines.one_row.rounds import Rounds, Settings
from cython.cimports.gmckp.numbers.wide import address, bit_length, ceil_div, flag, i64, i128
from cython.cimports.libc.math import fabs
from cython.cimports.libcpp.vector import vector
from numpy import empty, frombuffer, uint8

SUM_BITS = cython.declare(cython.int, 60)  # of `scaling.MAX_SUM`


class Search:
    def __init__(self, form: Any, watch: Any) -> None:
        arrays = form.cost, form.weight, form.start, form.low, form.high
        self._prepare(arrays, form.demand, form.offset, watch)

    @staticmethod
    def of_model(model: Any, demand: int, watch: Any) -> Any:
        """The search of a model's standard form, made from int64 columns that are in group order.

        None means that a group is too small for its count, or that a sum may be too large.
        """
        search: Search = Search.__new__(Search)
        arrays = model.objective, model.weight, model.start, model.low, model.high
        search._prepare(arrays, demand, 0, watch)
        form = cython.address(search.bracket.form)
        form.signs = point(model.sense, model.direction)
        search.high.resize(form.groups)
        most: i64 = 0
        for group in range(form.groups):
            search.high[group] = min(form.high[group], form.start[group + 1] - form.start[group])
            if search.high[group] < form.low[group]:
                return None
            most += search.high[group]
        form.high = search.high.data()
        search.bracket.measure()
        return search if form.bits + bit_length(most) <= SUM_BITS else None

    def _prepare(self, arrays: tuple[Any, ...], demand: Any, offset: Any, watch: Any) -> cython.int:
        options = watch.options
        self.offset, self.tally, self.node_limit = offset, watch.tally, options.node_limit
        self.chosen = empty(len(arrays[0]), bool)
        self.bracket = Bracket.__new__(Bracket)
        self.bracket.read((*arrays, self.chosen), demand)
        self.bracket.sieve.parts = len(self.chosen) // options.tuning.shard_items
        self.bracket.sieve.threads = min(options.threads, self.bracket.sieve.parts)
        self.best = Incumbent(watch.gap)
        if self.best.gap:
            self.best.zero = max(-1e300, min(offset + watch.zero, 1e300))
        self.rounds = Rounds.__new__(Rounds)
        self.rounds.prepare(self.bracket, self.best, _settings(options.tuning.kernel))
        self.rounds.settings.program &= options.engine != "bnb"
        self.bracket.form.avx2 &= self.rounds.settings.avx2
        self.best.next_poll = self.rounds.settings.first_poll
        return 0

    def solve(self, upper_bound: Any, memory_limit: int, poll: Any) -> None:
        """Look for the best selection that costs less than `upper_bound`.

        `poll` is called at short intervals, and raises to end the search. At the memory limit
        the dynamic program is given up, and the tree carries on alone.
        """
        cutoff = self._relative(upper_bound - 1)
        self.best.poll, self.rounds.program.memory_limit = poll, memory_limit
        self.best.node_limit = self.node_limit - self.tally.nodes
        try:
            with cython.nogil:
                self._solve(cutoff)
        except MemoryError:
            if not (self.rounds.size and self.rounds.settings.program):
                raise
            self.rounds.program.release()
            self.rounds.settings.program = False
            with cython.nogil:
                self.rounds.widen()
                self.rounds.run()
        finally:
            if self.narrowing:  # no selection that is heavier than the short choice is cheaper
                self.best.bound = (
                    self.bracket.short_side.total.cost - self.bracket.long_side.total.cost
                )
                self.bracket.give_up()
                self.best.cost = 0
            self.count()
            self.best.poll = None
            self.rounds.program.release()

    def selection(self) -> Any:
        """The best selection, or None."""
        if self.best.cost == UNBOUNDED:
            return None
        chosen = self.chosen.copy()
        marks = cython.cast(cython.pointer[flag], address(chosen))
        for item in self.best.flips:
            marks[item] ^= 1
        return chosen

    def reduction(self) -> Any:
        """The base, its sums, the price and the grades; or None if the root settled it all."""
        if not self.rounds.size:
            return None
        if self.bracket.sifted or self.rounds.core.form != cython.address(self.bracket.form):
            self.rounds.widen()
        base, price = self.bracket.base, self.bracket.price
        data = cython.cast(cython.p_char, self.rounds.grades.data())
        grades = frombuffer(data[: self.rounds.grades.size()], uint8)
        return self.chosen, (base.cost, base.weight), (price.cost, price.weight), grades

    def figures(self) -> tuple[Any, Any]:
        """The incumbent's cost and the dual bound."""
        base = self.offset + self.bracket.base.cost
        cost = math.inf if self.best.cost == UNBOUNDED else base + self.best.cost
        if self.best.bound == UNBOUNDED:
            return cost, math.inf
        return cost, -math.inf if self.best.bound == -UNBOUNDED else base + self.best.bound

    def counts(self) -> tuple[int, int, int, int]:
        return self.best.nodes, self.best.steps_up, self.best.steps_down, self.best.states

    def count(self) -> None:
        """Hand the counts of work to the tally."""
        best = self.best
        self.tally.add(*self.counts())
        best.node_limit = self.node_limit - self.tally.nodes
        best.nodes = best.steps_up = best.steps_down = best.states = 0

    def tighten(self, cutoff: Any, bound: Any) -> None:
        """During a poll, take in what was proved elsewhere."""
        best = self.best
        best.cutoff = min(best.cutoff, self._relative(cutoff) - self.bracket.base.cost)
        best.bound = max(best.bound, self._relative(bound) - self.bracket.base.cost)
        best.round_cutoff = min(best.round_cutoff, best.cutoff)
        best.core_bound = max(best.core_bound, best.bound)

    def met(self) -> bool:
        """Whether nothing is left to find."""
        return self.best.cutoff < self.best.bound

    def core_bound(self) -> Any:
        """The least that a selection in the current core can cost."""
        return self.offset + self.bracket.base.cost + self.best.core_bound

    def size(self) -> int:
        return len(self.chosen)

    def work(self) -> Any:
        """The work done since the root."""
        return self.best.work

    def memory(self) -> Any:
        return self.rounds.program.bytes_used()

    def root(self) -> tuple[Any, Any, Any]:
        """During a poll: the base, the price, and the crossing swap."""
        crossing, price = self.bracket.crossing, self.bracket.price
        return self.chosen, (price.cost, price.weight), (crossing.leaving, crossing.entering)

    def lattice(self) -> tuple[Any, Any, Any]:
        """During a poll: the latest core's lattice, as weight, cost and period."""
        lattice = self.rounds.lattice
        if lattice.period <= 1:
            return 1, 0, 1
        weight, cost = cython.cast(i64, lattice.weight), cython.cast(i64, lattice.cost)
        return weight, cost, cython.cast(i64, lattice.period)

    def _relative(self, cost: Any) -> i64:
        """A cost less the offset, clipped to the range of the kernels."""
        if isinstance(cost, float):
            return UNBOUNDED // 2 if cost > 0 else -UNBOUNDED // 2
        return max(-UNBOUNDED // 2, min(cost - self.offset, UNBOUNDED // 2))

    def _open_sifted(self) -> cython.bint:
        form, settings = cython.address(self.bracket.form), cython.address(self.rounds.settings)
        if not self.bracket.sieve.tiles.suit(form):
            return False
        fewest = settings.sieve_loose if self.bracket.sieve.tiles.loose else settings.sieve_groups
        if self.bracket.sieve.tiles.units <= fewest:
            return False
        self.bracket.measure()
        self.bracket.sieve.tiles.draw()
        window = self.bracket.sieve.tiles.guess(
            self.bracket.demand, settings.deviations, 2 * settings.first_core
        )
        return window.margin > 0 and self.bracket.open_within(window, settings.most_left)

    def _timed(self) -> cython.double:
        began = perf_counter()
        self._solve(UNBOUNDED // 2)
        self.rounds.program.release()
        return perf_counter() - began

    def _solve(self, cutoff: i64) -> cython.int:
        self.best.nodes += 1
        if not (self._open_sifted() or self.bracket.open()):
            self.best.bound = UNBOUNDED
            return 0
        self.narrowing = True
        while not self.bracket.closed:
            if self.bracket.form.start[self.bracket.form.groups] > self.rounds.settings.first_poll:
                self.best.check()
            self.bracket.narrow()
        self.narrowing = False
        base, crossing, price = self.bracket.base, self.bracket.crossing, self.bracket.price
        self.best.blur = (fabs(self.best.zero) + fabs(base.cost)) * 1e-15
        self.best.zero += base.cost
        self.best.cutoff = cutoff - base.cost
        if self.bracket.crossing_group < 0:
            self.best.improve(0)
            self.best.bound = 0
            return 0
        self.best.improve(crossing.change.cost)
        if crossing.leaving >= 0:
            self.best.flips.push_back(crossing.leaving)
        if crossing.entering >= 0:
            self.best.flips.push_back(crossing.entering)
        missing = self.bracket.demand - base.weight
        self.best.bound = ceil_div(cython.cast(i128, price.cost) * missing, price.weight)
        if self.best.bound <= self.best.cutoff:
            self.rounds.begin(price, missing)
            self.rounds.run()
        return 0


def solve_briefly(searches: list[Search], memory_limit: int) -> list[float | None]:
    """Run the searches, and return each one's seconds: None if it polled or ran out of memory.

    The GIL is released once for all of them, since handing it over takes as long as a small search.
    """
    waiting, times = cython.declare(vector[cython.p_void]), cython.declare(vector[cython.double])
    search: Search
    for search in searches:
        search.best.poll, search.rounds.program.memory_limit = _give_up, memory_limit
        search.best.node_limit = search.node_limit
        waiting.push_back(cython.cast(cython.p_void, search))
    while times.size() < waiting.size():
        try:
            with cython.nogil:
                while times.size() < waiting.size():
                    times.push_back(cython.cast(Search, waiting[times.size()])._timed())
        except (TimeoutError, MemoryError):
            times.push_back(-1)
    return [None if seconds < 0 else seconds for seconds in times]


def _give_up() -> None:
    raise TimeoutError


class Filled:
    """A tuning and its struct, which takes as long to fill as a small problem's root."""

    def __init__(self, tuning: Any) -> None:
        self.tuning, self.settings = tuning, tuning._asdict()


_latest = cython.declare(Filled, None)


def _settings(tuning: Any) -> Settings:
    global _latest
    filled = _latest
    if filled is None or filled.tuning is not tuning:
        filled = _latest = Filled(tuning)
    return filled.settings
