"""The dynamic program on the core.

A state is the change in cost and weight that some moves make to the base. Inside a group, a move
changes one item, and states are kept apart by their imbalance: how many items too many they
hold. A stage merges each list with the moved copy of its neighbour, offers the balanced states to
the incumbent, and drops what the fence rules out. The core is exhausted when no state is left.
"""

import cython
from cython.cimports.gmckp.engines.common.base import UNBOUNDED, Point, plus, point
from cython.cimports.gmckp.engines.one_row.core.core import Core
from cython.cimports.gmckp.engines.one_row.core.incumbent import Incumbent
from cython.cimports.gmckp.engines.one_row.dp.fence import Horizon
from cython.cimports.gmckp.engines.one_row.dp.merge import (
    BLOCK,
    Merge,
    Span,
    cheapest_reaching,
    merge_some,
    within,
)
from cython.cimports.gmckp.engines.one_row.dp.plan import Plan
from cython.cimports.gmckp.engines.one_row.dp.program import Move
from cython.cimports.gmckp.engines.one_row.dp.states import MOVES_A_PAGE, History, State, Store
from cython.cimports.gmckp.numbers.wide import i64


class Program:
    def __init__(self, core: Core, best: Incumbent) -> None:
        self.core, self.best = core, best
        self.plan, self.horizon = Plan.__new__(Plan), Horizon.__new__(Horizon)
        self.store = Store.__new__(Store)

    def step(self) -> cython.bint:
        """Make one more move. Returns whether the core is exhausted."""
        if self.between_groups():
            first, end = self.plan.start[self.groups], self.plan.start[self.groups + 1]
            self.groups += 1
            self.horizon.begin(self.plan.items.data(), first, end, self.plan.outlook[self.groups])
            self.since_reprice = UNBOUNDED
        self._stage()
        if self.pairing and self.work >= self.next_pairing:
            self._pair()
        return self.ends.back() == 0 or self.best.met()

    def between_groups(self) -> cython.bint:
        return self.horizon.first == self.horizon.end

    def begin(self, backward: cython.bint) -> cython.int:
        self.plan.make(self.core, backward)
        self.horizon.bits = self.plan.bits
        self.horizon.price[0], self.horizon.missing = self.core.price, self.core.missing
        self.horizon.first = self.horizon.end = 0
        self.store.page_count = 0
        self.store.reserve(1)
        self.store.next[0] = State(0, 0, History(0, 0))
        self.store.turn()
        self.ends.assign(1, 1)
        self.moves.clear()
        self.lowest = self.groups = self.work = 0
        self.next_pairing = 64 + self.plan.items.size()
        return 0

    def _stage(self) -> cython.int:
        states = self.ends.back()
        if self.moves.size() % MOVES_A_PAGE == 0 and not self.moves.empty():
            self.store.archive(0, states, self.moves.size() // MOVES_A_PAGE - 1)
        move = self._next_move()
        self.moves.push_back(move)
        self.horizon.advance(move.items)
        self.since_reprice += states
        if self.since_reprice >= 4 * (self.horizon.end - self.horizon.first):
            self.horizon.reprice()
            self.since_reprice = 0
        self.store.reserve(2 * states + 1)
        out = self.store.next
        lowest = self.lowest + min(move.imbalance, 0)
        self.next_ends.clear()
        lists: i64 = self.ends.size() + (1 if move.imbalance else 0)
        for index in range(lists):
            out = self._merge(lowest + index, out)
            self.next_ends.push_back(out - self.store.next)
        self.store.turn()
        self.ends.swap(self.next_ends)
        self.lowest = lowest
        self._trim()
        self.work += states + 8
        self.best.states += self.ends.back()
        return 0

    def _trim(self) -> cython.void:
        """Drop the empty lists at either end."""
        while self.ends.size() > 1 and self.ends[self.ends.size() - 2] == self.ends.back():
            self.ends.pop_back()
        while self.ends.size() > 1 and self.ends[0] == 0:
            self.ends.erase(self.ends.begin())
            self.lowest += 1

    def _next_move(self) -> Move:
        """Take the next move: the swap in a group of two, or one item of a larger group."""
        first = self.horizon.first
        if self.horizon.end - self.plan.start[self.groups - 1] == 2:
            return Move(plus(self._change(first), self._change(first + 1)), 0, first, 2)
        return Move(self._change(first), -1 if self.plan.items[first].chosen else 1, first, 1)

    def states(self, imbalance: i64) -> Span:
        index, now = imbalance - self.lowest, self.store.now
        if index < 0 or index >= cython.cast(i64, self.ends.size()):
            return Span(now, now)
        return Span(now + (self.ends[index - 1] if index else 0), now + self.ends[index])

    def _merge(self, imbalance: i64, out: cython.pointer[State]) -> cython.pointer[State]:
        """Write the next list of this imbalance, a block at a time, and return its end."""
        move, merge = self.moves.back(), cython.declare(Merge)
        fence, moved = cython.address(merge.fence), self.states(imbalance - move.imbalance)
        merge.change, merge.cheapest = move.change, UNBOUNDED
        merge.bit = cython.cast(cython.uint, 1) << ((self.moves.size() - 1) % MOVES_A_PAGE)
        if imbalance == 0:
            found = cheapest_reaching(moved, self.core.missing - move.change.weight)
            if found and found.cost + move.change.cost < self.best.cost:
                self.best.improve(found.cost + move.change.cost)
                self.trace(History(found.history.recent | merge.bit, found.history.earlier))
        if not self.horizon.fence(imbalance, self.best.round_cutoff, fence):
            return out
        merge.kept = within(self.states(imbalance), point(0, 0), fence)
        merge.moved = within(moved, move.change, fence)
        while merge.kept.first < merge.kept.end or merge.moved.first < merge.moved.end:
            self.best.spend(min(merge.moved.end - merge.moved.first, BLOCK) + 8)
            out = merge_some(cython.address(merge), out)
        return out

    def _pair(self) -> cython.int:
        """Look for a better selection among the states, each completed by one later change."""
        items, start = self.plan.items.data(), self.plan.start.data()
        for item in range(self.horizon.first, self.horizon.end):
            self._pair_with(self.states(1 if items[item].chosen else -1), item, -1)
        balanced = self.states(0)
        for group in range(self.groups, self.core.groups()):
            first = start[group]
            for item in range(first + 1, start[group + 1]):
                self._pair_with(balanced, item, first + items[item].chosen)
            if self.best.met():
                break
        self.next_pairing = 2 * self.work + self.plan.items.size() - self.horizon.first
        return 0

    def _pair_with(self, states: Span, one: i64, other: i64) -> cython.int:
        change = self._change(one) if other < 0 else plus(self._change(one), self._change(other))
        found = cheapest_reaching(states, self.core.missing - change.weight)
        if found and found.cost + change.cost < self.best.cost:
            self.best.improve(found.cost + change.cost)
            self.trace(found.history)
            self._flip(one)
            if other >= 0:
                self._flip(other)
        return self.best.spend(4)

    def trace(self, history: History) -> cython.int:
        """Tell the incumbent which items these moves changed."""
        number: i64 = (self.moves.size() - 1) // MOVES_A_PAGE
        while True:
            for bit in range(MOVES_A_PAGE):
                if (history.recent >> bit) & 1:
                    move = self.moves[number * MOVES_A_PAGE + bit]
                    for item in range(move.first, move.first + move.items):
                        self._flip(item)
            if not history.earlier:
                return 0
            page = self.store.pages[history.earlier]
            history, number = page.history, page.number

    def _flip(self, item: i64) -> cython.int:
        return self.best.flip(self.plan.items.data() + item, self.core.members.data())

    def _change(self, item: i64) -> Point:
        cost, weight = self.plan.items[item].cost, self.plan.items[item].weight
        return point(-cost, -weight) if self.plan.items[item].chosen else point(cost, weight)
