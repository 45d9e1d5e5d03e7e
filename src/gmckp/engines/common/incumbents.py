"""The best selections so far, in the units of a form, for the searches that run in Python."""

import math
import threading

from sortedcontainers import SortedDict

from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import GAVE_UP, Outcome, Stopped, Wanted
from gmckp.numbers.column import Array
from gmckp.presolve.form import Cost

RESULT_BYTES, COPIES_KEPT = 2200, 20  # for a listed selection; and bytes for each of its items


class Incumbents:
    """Only selections up to `cutoff` are worth finding, and none left costs under `lower_bound`."""

    def __init__(self, watch: Watch, wanted: Wanted, lower_bound: Cost = -math.inf) -> None:
        self.watch, self.size = watch, wanted.size
        self.cutoff, self.lower_bound = wanted.upper_bound - 1, lower_bound
        self.fits, self.doubted = wanted.fits, math.inf  # the least cost that `fits` has refused
        self.found: SortedDict[tuple[int, bytes], Array] = SortedDict()
        self.least_cost: Cost = math.inf
        self.lock, self.caller, self.is_given_up = threading.RLock(), threading.get_ident(), False
        self.finders, self.provers = set[int](), set[int]()  # threads

    def __len__(self) -> int:
        return len(self.found)

    def offer(self, cost: int, chosen: Array) -> None:
        with self.lock:
            if cost > self.cutoff:
                return
            if self.fits is not None and not self.fits(chosen):
                self.doubted = min(self.doubted, cost)
                return
            self.found[cost, chosen.tobytes()] = chosen
            self.least_cost = min(self.least_cost, cost)
            self.finders.add(threading.get_ident())
            if len(self.found) > self.size:
                self.found.popitem()
            if len(self.found) == self.size:
                self.cutoff = min(self.cutoff, self.watch.cutoff(self.found.peekitem()[0][0]))

    def prove(self, bound: Cost) -> None:
        """Raise the lower bound, by a search that took the rounded rows to be exact.

        Such a search may have passed over a selection for a better one that does not truly fit.
        """
        with self.lock:
            if (bound := min(bound, self.cutoff + 1, self.doubted)) > self.lower_bound:
                self.lower_bound = bound
                self.provers.add(threading.get_ident())

    def take_credit(self) -> tuple[bool, bool]:
        """Whether this thread has found a selection, and raised the bound, since it last asked."""
        thread = threading.get_ident()
        credit = thread in self.finders, thread in self.provers
        self.finders.discard(thread)
        self.provers.discard(thread)
        return credit

    def best_cost(self) -> Cost:
        return self.least_cost

    def count_up_to(self, cost: int) -> int:
        return self.found.bisect_left((cost + 1, b""))

    def is_closed(self) -> bool:
        """Whether nothing is left to find."""
        return bool(self.lower_bound > self.cutoff or self.lower_bound == math.inf)

    def is_settled(self) -> bool:
        """Whether `prove` can add nothing."""
        return self.is_closed() or bool(self.lower_bound >= self.doubted)

    def report(self, *_: Cost) -> None:
        """For the watch of a search within this one, which it ends once nothing is left to do."""
        if self.is_given_up or self.is_settled():
            raise Stopped(GAVE_UP)
        if self.watch.report is not None and threading.get_ident() == self.caller:
            self.watch.report(self.least_cost, self.lower_bound)

    def check(self, items: int) -> None:
        """Report progress, and raise Stopped at a limit. Each selection has so many items."""
        self.watch.check(self.best_cost(), self.lower_bound)
        self.require_room(items)

    def require_room(self, items: int) -> None:
        """Raise Stopped once the Results of the list so far need all the time or memory left."""
        self.watch.leave_time_for(len(self.found), items)
        if self.size > 1:
            self.watch.admit_root(len(self.found) * (RESULT_BYTES + COPIES_KEPT * items))

    def fill(self, outcome: Outcome) -> Outcome:
        selections = [(cost, chosen) for (cost, _), chosen in self.found.items()]
        outcome.keep(selections, min(self.lower_bound, self.cutoff + 1))
        return outcome
