"""The dynamic program, from both ends of its plan where that pays.

Where no state dominates another, as with long numbers whose cost follows their weight, a list
doubles at every move. A second program then takes the groups from the last one back. Each keeps
every state that a better selection could hold, so once the two have shared out the groups, one pass
over their lists finds the best. Each is about the square root of what one list would be.
"""

import cython
from cython.cimports.gmckp.engines.one_row.core.core import Core
from cython.cimports.gmckp.engines.one_row.core.incumbent import Incumbent
from cython.cimports.gmckp.engines.one_row.dp.program import Program
from cython.cimports.gmckp.numbers.wide import i64


class Halves:
    def __init__(self, core: Core, best: Incumbent) -> None:
        self.core, self.best = core, best
        self.front, self.back = Program(core, best), Program(core, best)

    def restart(self) -> cython.void:
        self.started = False

    def run(self, work: i64) -> cython.bint:
        """Carry on for about this much work. Returns whether the core is exhausted."""
        if not self.started:
            self.back.store.release()
            self.front.store.memory_limit = self.memory_limit
            self.front.begin(False)
            self.back.groups = self.back.work = self.size = 0
            self.started, self.doubling = True, False
        until = self.front.work + self.back.work + work
        while self.front.work + self.back.work < until:
            if self._back_is_due():
                if self._step_back():
                    return True
            elif self._step_front():
                return True
            if self.back.groups and self._have_met():
                return self._join()
        return False

    def release(self) -> cython.void:
        self.front.store.release()
        self.back.store.release()

    def bytes_used(self) -> i64:
        return self.front.store.bytes_used() + self.back.store.bytes_used()

    def _step_front(self) -> cython.bint:
        self.front.store.memory_limit = self.memory_limit - self.back.store.bytes_used()
        if self.front.step():
            return True
        if self.front.between_groups():
            size = self.front.ends.back()
            late: cython.bint = 4 * self.front.groups >= self.core.groups()
            self.doubling = late and size >= self.fewest and 2 * size >= 3 * self.size
            self.size = size
        return False

    def _step_back(self) -> cython.bint:
        self.back.store.memory_limit = self.memory_limit - self.front.store.bytes_used()
        if not self.back.groups:
            self.back.begin(True)
        return self.back.step()

    def _back_is_due(self) -> cython.bint:
        if not (self.doubling and self.front.between_groups()):
            return False
        if not self.back.groups or not self.back.between_groups():
            return True
        return self.back.ends.back() < self.size and self.back.work < 2 * self.front.work

    def _have_met(self) -> cython.bint:
        shared_out: cython.bint = self.front.groups + self.back.groups == self.core.groups()
        return shared_out and self.front.between_groups() and self.back.between_groups()

    def _join(self) -> cython.bint:
        """Find the best pair of states. As the front's grow lighter, each needs a heavier one."""
        front, back = self.front.states(0), self.back.states(0)
        partner = back.end
        for index in range(front.end - front.first):
            state = front.first + index
            while partner > back.first and partner[-1].weight + state.weight < self.core.missing:
                partner -= 1
            if partner > back.first and state.cost + partner[-1].cost < self.best.cost:
                self.best.improve(state.cost + partner[-1].cost)
                self.front.trace(state.history)
                self.back.trace(partner[-1].history)
        return True
