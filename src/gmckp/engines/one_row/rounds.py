"""The search after the root: rounds on growing cores, each with a cutoff near the dual bound.

A round's core holds every item that a selection within its cutoff could change. If the tree or the
dynamic program exhausts it, the bound passes that cutoff; the two take turns, and share the
incumbent. Where ties make even the first such core large, the core heuristic briefly searches a
part of it first, since a part often holds a selection that meets the bound.
"""

import cython
from cython.cimports.gmckp.engines.common.base import UNBOUNDED, Form, Point, key
from cython.cimports.gmckp.engines.one_row.core.core import Core
from cython.cimports.gmckp.engines.one_row.core.incumbent import Incumbent
from cython.cimports.gmckp.engines.one_row.core.lattice import (
    lattice_of,
    lattice_within,
    least_cost,
    round_cost,
)
from cython.cimports.gmckp.engines.one_row.dp.halves import Halves
from cython.cimports.gmckp.engines.one_row.root.grade import NEVER, grade_items
from cython.cimports.gmckp.engines.one_row.root.price import Bracket
from cython.cimports.gmckp.engines.one_row.rounds import Settings
from cython.cimports.gmckp.engines.one_row.tree.branch import Tree
from cython.cimports.gmckp.numbers.wide import bit_length, ceil_div, floor_div, i64, i128

GROWTH = cython.declare(i64, 4)  # of the core, from one run of the core heuristic to the next


class Rounds:
    def prepare(self, bracket: Bracket, best: Incumbent, settings: Settings) -> cython.int:
        self.bracket, self.best, self.settings = bracket, best, settings
        self.core = Core.__new__(Core)
        self.tree = Tree(self.core, best, self.settings.cold)
        self.program = Halves(self.core, best)
        self.program.front.pairing, self.program.fewest = settings.pairing, settings.first_half
        return 0

    def begin(self, price: Point, missing: i64) -> cython.int:
        form = cython.address(self.bracket.form)
        self.core.price, self.core.missing = price, missing
        self.size, self.tested = self.settings.first_core, UNBOUNDED
        if not self.bracket.sifted and form.start[form.groups] > 6 * self.settings.near:
            self._search_near_crossing()
        if self.best.bound <= self.best.cutoff:
            self._grade(form, self.bracket.crossing_group)
        return 0

    def run(self) -> cython.int:
        while self.best.bound <= self.best.cutoff:
            if self.best.bound > self.reach:
                self.widen()
            if not self._core_heuristic():
                self._exhaust()
            short = min(self.best.core_bound - 1, self.best.cutoff)
            if self.best.bound <= short < self.tested:
                self._test_lattice(short)
        return 0

    def widen(self) -> cython.int:
        """Grade every item, those that the sieve dropped included."""
        if self.bracket.sifted:
            self.bracket.widen()
        return self._grade(cython.address(self.bracket.form), self.bracket.crossing_group)

    def _grade(self, form: cython.pointer[Form], centre: i64) -> cython.int:
        """Take cores from this form. `reach` is the greatest cutoff for which it is enough."""
        price = self.core.price
        self.grades.resize(form.start[form.groups])
        grade_items(form, price, self.bracket.chosen, self.grades.data(), self.up_to)
        self.core.form, self.core.chosen, self.centre = form, self.bracket.chosen, centre
        self.core.grades, self.reach = self.grades.data(), UNBOUNDED
        self.core.numbers = cython.NULL
        if self.bracket.sifted:
            self.core.numbers = self.bracket.sieve.items.data()
            relaxed: i64 = ceil_div(-key(price, 0, self.core.missing), price.weight)
            self.reach = relaxed + self.bracket.sieve.margin - 1
        return 0

    def _search_near_crossing(self) -> cython.int:
        """Run the core heuristic around the crossing. If all ties, no other item need be graded."""
        form, centre, near = self.bracket.form, self.bracket.crossing_group, self.settings.near
        start, item = form.start, max(self.bracket.crossing.leaving, self.bracket.crossing.entering)
        first, end = centre, centre + 1
        while first > 0 and item - start[first - 1] < near:
            first -= 1
        while end < form.groups and start[end + 1] - item < near:
            end += 1
        self.near = form
        self.near.start, self.near.groups = start + first, end - first
        self.near.low, self.near.high = form.low + first, form.high + first
        if start[centre + 1] - start[centre] > 2 * near:
            if form.low[centre] or form.high[centre] < start[centre + 1] - start[centre]:
                return 0
            self.near_start[0] = max(start[centre], item - near)
            self.near_start[1] = min(start[centre + 1], item + near)
            self.near.start, self.near.groups, first = self.near_start, 1, centre
            self.near.low, self.near.high = form.low + centre, form.high + centre
        self._grade(cython.address(self.near), centre - first)
        while self.best.bound <= self.best.cutoff and self._core_heuristic():
            pass
        return 0

    def _test_lattice(self, cost: i64) -> cython.int:
        """Raise the dual bound by the lattice of all the items that this cost leaves free."""
        self.tested = cost
        if cost > self.reach:
            self.widen()
        lattice = lattice_within(self.core, self._grade_for(cost))
        least = least_cost(lattice, self.core.price, self.core.missing)
        self.lifted |= least > cost
        self.best.bound = max(self.best.bound, min(least, cost + 1))
        return 0

    def _first_grade(self) -> cython.int:
        """The least grade that gives a core of the present size."""
        grade: cython.int = 0
        while grade < NEVER - 1 and self.up_to[grade] < self.size:
            grade += 1
        return grade

    def _next_cutoff(self) -> i64:
        aim = max(self.best.bound, self._covered(self._first_grade()))
        return min(self.best.cutoff, self.reach, aim if self.settings.aim else UNBOUNDED)

    def _core_heuristic(self) -> cython.bint:
        """Search a part of the next core briefly, if the whole of it is large."""
        needed = self._grade_for(self._next_cutoff())
        if not self.settings.probes or self.up_to[needed] <= GROWTH * self.size:
            return False
        # A lifted bound is met by making up much weight, for which near items are of little use.
        grade = max(self._first_grade(), needed - 1 if self.lifted else 0)
        self.size *= GROWTH
        self._aim(grade, self.size, self.best.cutoff)
        self.core.scrambled = self.lifted
        self._search(self.settings.probe_work * self.size)
        self.core.scrambled = False
        return True

    def _exhaust(self) -> cython.int:
        cutoff = self._next_cutoff()
        needed = self._grade_for(cutoff)
        self._aim(needed, UNBOUNDED, cutoff)
        self.best.bound = max(self.best.bound, min(self.best.core_bound, cutoff + 1))
        self._search(UNBOUNDED)
        self.best.bound = max(self.best.bound, min(cutoff, self.best.cutoff) + 1)
        self.size = max(self.size, 2 * self.up_to[needed])
        return 0

    def _aim(self, grade: cython.int, most: i64, cutoff: i64) -> cython.int:
        """Gather a core, and set the range of costs to look for in it."""
        self.core.gather(grade, self.centre, most)
        self.best.core_bound, self.best.round_cutoff = self.best.bound, cutoff
        if self.settings.lattice:
            self.lattice = lattice_of(self.core)
            least = least_cost(self.lattice, self.core.price, self.core.missing)
            self.best.core_bound = max(self.best.core_bound, least)
            self.best.round_cutoff = round_cost(self.lattice, cutoff)
        return self.best.spend(self.core.form.groups + 16 * self.core.items.size())

    def _search(self, work: i64) -> cython.bint:
        """Search the core for about this much work. Returns whether it is exhausted."""
        if self.best.met() or self.core.groups() == 0:
            return True
        self.tree.restart()
        self.program.restart()
        if not self.settings.program:
            return self.tree.run(work)
        turn = self.settings.first_turn
        while work > 0:
            if self.settings.tree_share and self.tree.run(turn // self.settings.tree_share):
                return True
            if self.program.run(min(turn, work)):
                return True
            work -= turn
            turn *= 2
        return False

    def _covered(self, grade: cython.int) -> i64:
        """The greatest cutoff for which the items up to this grade are enough."""
        price = self.core.price
        reach: i128 = (cython.cast(i128, 1) << grade) - 1
        cutoff: i128 = floor_div(reach - key(price, 0, self.core.missing), price.weight)
        return min(cutoff, UNBOUNDED)

    def _grade_for(self, cutoff: i64) -> cython.int:
        return bit_length(key(self.core.price, cutoff, self.core.missing))
