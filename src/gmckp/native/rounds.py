# cython: language_level=3, infer_types=True, cdivision=True, auto_pickle=False
"""The search after the root: rounds on growing cores, each aimed at a target near the bound.

A round's core holds every item that a selection within its target could change. If the tree or
the dynamic program exhausts it, the bound passes the target; the two take turns, and share the
incumbent. Where ties make even the first such core large, a brief probe of a part comes first,
since a part often holds a selection that meets the bound.
"""

from typing import Any

import cython
from cython.cimports.gmckp.native.base import (
    UNBOUNDED,
    Point,
    bit_length,
    floor_div,
    i64,
    i128,
    key,
)
from cython.cimports.gmckp.native.branch import Tree
from cython.cimports.gmckp.native.core import Core
from cython.cimports.gmckp.native.grade import NEVER, grade_items
from cython.cimports.gmckp.native.incumbent import Incumbent
from cython.cimports.gmckp.native.lattice import least_cost
from cython.cimports.gmckp.native.price import Bracket
from cython.cimports.gmckp.native.program import Program
from cython.cimports.libc.stdio import printf
from cython.cimports.libc.stdlib import getenv


class Rounds:
    def __init__(self, bracket: Bracket, best: Incumbent, settings: Any, memory_limit: int) -> None:
        self.bracket, self.best, self.settings = bracket, best, settings
        self.core = Core.__new__(Core)
        self.tree = Tree(self.core, best, self.settings.cold)
        self.program = Program(self.core, best, memory_limit)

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
        needed = self._grade_for(target)
        if self.settings.probes and self.up_to[needed] > 4 * self.size:
            self.best.target = self.best.cutoff
            self._search(grade, self.size, self.settings.probe_work * self.size)
            self.size *= 4
            return 0
        self.best.target = target
        self._search(needed, UNBOUNDED, UNBOUNDED)
        self.best.bound = max(self.best.bound, self.best.target + 1)
        self.size = max(self.size, 2 * self.up_to[needed])
        return 0

    def _search(self, grade: cython.int, most: i64, work: i64) -> cython.bint:
        self.core.gather(grade, self.bracket.crossing_group, most)
        self.best.spend(self.bracket.form.groups + 16 * self.core.items.size())
        self.best.floor = self.best.bound
        if self.settings.lattice:
            self.best.floor = max(self.best.floor, least_cost(self.core))
        if getenv("TRACE"):
            printf("grade %d most %ld items %ld groups %ld bound %ld floor %ld target %ld best %ld states %ld nodes %ld\n", grade, most % 1048576, self.core.members.size(), self.core.groups(), self.best.bound, self.best.floor, self.best.target, self.best.cost, self.best.states, self.best.nodes)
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
