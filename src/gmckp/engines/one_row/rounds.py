"""The search after the root: rounds on growing cores, each aimed at a target near the bound.

A round's core holds every item that a selection within its target could change. If the tree or
the dynamic program exhausts it, the bound passes the target; the two take turns, and share the
incumbent. Where ties make even the first such core large, a brief probe of a part comes first,
since a part often holds a selection that meets the bound.
"""

from typing import Any

import cython
from cython.cimports.gmckp.engines.common.base import UNBOUNDED, Point, key
from cython.cimports.gmckp.engines.core.core import Core
from cython.cimports.gmckp.engines.core.incumbent import Incumbent
from cython.cimports.gmckp.engines.core.lattice import lattice_of, least_cost, round_cost
from cython.cimports.gmckp.engines.program.program import Program
from cython.cimports.gmckp.engines.root.grade import NEVER, grade_items
from cython.cimports.gmckp.engines.root.price import Bracket
from cython.cimports.gmckp.engines.tree.branch import Tree
from cython.cimports.gmckp.numbers.wide import bit_length, floor_div, i64, i128

GROWTH = cython.declare(i64, 4)  # of the core, from one probe to the next


class Rounds:
    def __init__(self, bracket: Bracket, best: Incumbent, settings: Any, memory_limit: int) -> None:
        self.bracket, self.best, self.settings = bracket, best, settings
        self.core = Core.__new__(Core)
        self.tree = Tree(self.core, best, self.settings.cold)
        self.program = Program(self.core, best, memory_limit)
        self.program.pairing = self.settings.pairing

    def begin(self, price: Point, missing: i64) -> cython.int:
        form = cython.address(self.bracket.form)
        self.grades.resize(form.start[form.groups])
        grade_items(form, price, self.bracket.chosen, self.grades.data(), self.up_to)
        self.core.form, self.core.chosen = form, self.bracket.chosen
        self.core.grades, self.core.price, self.core.missing = self.grades.data(), price, missing
        self.size = self.settings.first_core
        return 0

    def run(self) -> cython.int:
        while self.best.bound <= self.best.cutoff:
            self._round()
        return 0

    def _round(self) -> cython.int:
        grade: cython.int = 0
        while grade < NEVER - 1 and self.up_to[grade] < self.size:
            grade += 1
        target = min(self.best.cutoff, max(self.best.bound, self._covered(grade)))
        if not self.settings.aim:
            target = self.best.cutoff
        needed = self._grade_for(target)
        if self.settings.probes and self.up_to[needed] > GROWTH * self.size:
            self._aim(grade, self.size, self.best.cutoff)
            self._search(self.settings.probe_work * self.size)
            self.size *= GROWTH
            return 0
        self._aim(needed, UNBOUNDED, target)
        self.best.bound = max(self.best.bound, min(self.best.floor, target + 1))
        self._search(UNBOUNDED)
        self.best.bound = max(self.best.bound, min(target, self.best.cutoff) + 1)
        self.size = max(self.size, 2 * self.up_to[needed])
        return 0

    def _aim(self, grade: cython.int, most: i64, target: i64) -> cython.int:
        """Gather a core, and set the range of costs to look for in it."""
        self.core.gather(grade, self.bracket.crossing_group, most)
        self.best.floor, self.best.target = self.best.bound, target
        if self.settings.lattice:
            self.lattice = lattice_of(self.core)
            least = least_cost(self.lattice, self.core.price, self.core.missing)
            self.best.floor = max(self.best.floor, least)
            self.best.target = round_cost(self.lattice, target)
        return self.best.spend(self.bracket.form.groups + 16 * self.core.items.size())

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
        """The greatest target for which the items up to this grade are enough."""
        price = self.core.price
        reach: i128 = (cython.cast(i128, 1) << grade) - 1
        target: i128 = floor_div(reach - key(price, 0, self.core.missing), price.weight)
        return min(target, UNBOUNDED)

    def _grade_for(self, target: i64) -> cython.int:
        return bit_length(key(self.core.price, target, self.core.missing))
