"""The tree that shows that nothing beats a selection, or that there is none.

The optimum is known beforehand, so the tree only refutes. Each leaf is one sum of rows and bounds
that is absurd, and each branch is a pair of assumptions. Whenever enough variables can be fixed,
the rows are restated without them, so that a leaf is as short as its core.
"""

import math
from collections.abc import Generator
from fractions import Fraction
from typing import Any, TypeAlias

from gmckp.certificates.core import Box, Core, Row, Side, priced_bound
from gmckp.certificates.cuts import Cutter
from gmckp.certificates.guides import Guide, guide_for
from gmckp.certificates.ledger import BOX_BYTES, CORE, NODE_GROWTH, Ledger
from gmckp.certificates.parts import parts_of
from gmckp.certificates.shrink import Shrinker, rounded
from gmckp.certificates.statement import ABSURD, Constraint, Statement, Terms, value_of
from gmckp.certificates.writer import Multiples, Writer
from gmckp.engines.common.limits import Watch
from gmckp.numbers.exact import Exact, quotient
from gmckp.numbers.sums import ticking

# It yields another that must be run first, is sent that one's absurd step, and returns its own.
Refutation: TypeAlias = Generator["Refutation", int, int]

SHRINK_AT = 0.88  # of a core's variables, which are still free


class Prover:
    def __init__(self, writer: Writer, statement: Statement, watch: Watch, ledger: Ledger) -> None:
        self.writer, self.statement, self.watch, self.ledger = writer, statement, watch, ledger
        self.places = {variable: place for place, variable in enumerate(statement.whole)}
        self.first_equation = len(statement.constraints) - (statement.size - len(statement.whole))
        self.equations = {  # by the variable that each defines
            variable: step
            for step in range(self.first_equation, len(statement.constraints))
            for variable in statement.constraints[step].terms.keys() - self.places.keys()
        }

    def prove_infeasible(self) -> None:
        self._refute(*self._whole())

    def prove_optimal(self, x: Terms) -> None:
        """Prove that nothing beats `x`.

        The objective is a multiple of a whole sum, which either is below that of `x` or is not.
        """
        writer, objective = self.writer, self.statement.objective
        claim = Constraint(1, value_of(objective, x), objective)
        (_, rhs, terms), scale, equations = self._in_integers(claim)
        undone: Multiples = [(step, -Fraction(by, scale)) for step, by in equations]
        if not terms:
            writer.add_up(claim, undone)
            return
        better = writer.assume(Constraint(-1, rhs - 1, terms))
        core, box = self._whole()
        if len(parts := parts_of(core, box, self.watch.tick)) > 1:
            claims = [self._prove_part(*part, terms, x) for part in parts]
            absurd = writer.add_up(ABSURD, [(better, -1), *((step, 1) for step in claims if step)])
        else:
            goal = self._row(terms, None, Side(int(rhs) - 1, better))
            absurd = self._refute(core._replace(goal=goal), box)
        not_better = writer.assume(Constraint(1, rhs, terms))
        holds = writer.add_up(claim, [(not_better, quotient(1, scale)), *undone])
        writer.join(claim, absurd, better, holds, not_better)

    def _prove_part(self, core: Core, box: Box, objective: Terms, x: Terms) -> int | None:
        """The step that shows `x` to be the best in one part, if that has any of the objective."""
        places = [place for place, variable in enumerate(core.variables) if variable in objective]
        if not places:
            return None
        terms = {core.variables[place]: objective[core.variables[place]] for place in places}
        claim = Constraint(1, value_of(terms, x), terms)
        better = self.writer.assume(Constraint(-1, claim.rhs - 1, terms))
        goal = Row(places, list(map(int, terms.values())), None, Side(int(claim.rhs) - 1, better))
        absurd, holds = self._refute(core._replace(goal=goal), box), self.writer.assume(claim)
        return self.writer.join(claim, absurd, better, holds, holds)

    def _whole(self) -> tuple[Core, Box]:
        bounds, count = self.statement.constraints, 2 * len(self.places)
        sides = [
            Side(int(bounds[step].rhs), step) for step in ticking(range(count), self.watch.tick)
        ]
        return Core(self.statement.whole, None, [], self._rows()), Box(sides[::2], sides[1::2])

    def _refute(self, core: Core, box: Box) -> int:
        """Run the tree, and return its absurd step. Nodes wait in a list, to spare the stack."""
        core = core._replace(rows=Cutter(self.writer, core, box).stronger_rows())
        waiting = [self._shrunk(Shrinker(self.writer, core, box))]
        step: int | None = None
        while waiting:
            try:
                waiting.append(next(waiting[-1]) if step is None else waiting[-1].send(step))
                step = None
            except StopIteration as end:
                waiting.pop()
                step = end.value
        assert step is not None
        return step

    def _shrunk(self, shrinker: Shrinker) -> Refutation:
        if (step := shrinker.by_one_row(fixing=True)) is not None:
            return step
        core, box = shrinker.smaller()
        if (step := Shrinker(self.writer, core, box).by_one_row(fixing=False)) is not None:
            return step
        assert core.variables, "a selection beats the one that was proved optimal"
        with self.ledger.holding(CORE.of_core(core)):
            guide = guide_for(core, box, self.watch, self._check_node)
            lows = [side.value for side in box.low]
            return (yield self._node(core, box, guide, guide.root, lows))

    def _check_node(self, size: int) -> None:
        self.watch.tick()
        self.ledger.admit(NODE_GROWTH * size)

    def _node(self, core: Core, box: Box, guide: Guide, node: Any, lows: list[int]) -> Refutation:
        self.watch.check(0, 0)
        self.watch.tally.nodes += 1
        writer, (weight, prices, is_open) = self.writer, guide.relax(node)
        bound, shrinker = priced_bound(core, box, weight, prices), Shrinker(writer, core, box)
        if bound.gap < 0:
            return shrinker.refute(bound)
        if not is_open and (step := shrinker.by_one_row(fixing=False)) is not None:
            return step
        free = list(filter(box.is_free, range(len(lows))))
        if len(free) - len(bound.fixable(box)) <= SHRINK_AT * len(lows):
            shrinker.fix(bound)
            del bound, free, prices  # which would be held through the whole subtree
            return (yield self._shrunk(shrinker))
        place, amount = (guide.branch(node) if is_open else None) or (free[0], -1)
        low, high, split = box.low[place].value, box.high[place].value, lows[place] + amount
        if not low <= split < high:
            place = max(free, key=lambda at: box.high[at].value - box.low[at].value)
            low, high = box.low[place].value, box.high[place].value
            split = (low + high) // 2
        del bound, free, prices
        cases, size = [], BOX_BYTES * len(lows) + guide.memory(node)
        for sense, value, ends in ((-1, split, (low, split)), (1, split + 1, (split + 1, high))):
            assumed = writer.assume(Constraint(sense, value, {core.variables[place]: 1}))
            child = box.copy()
            (child.low if sense > 0 else child.high)[place] = Side(value, assumed)
            confined = guide.confined(node, place, *(end - lows[place] for end in ends))
            with self.ledger.holding(size):
                cases += [(yield self._node(core, child, guide, confined, lows)), assumed]
        return writer.join(ABSURD, *cases)

    def _rows(self) -> list[Row]:
        """Gather the rows, each from the two sides that share its terms.

        Those that cover all variables come last, since the earliest rows that count items become
        the groups.
        """
        rows: dict[int, Row] = {}
        for step in range(2 * len(self.places), self.first_equation):
            self.watch.tick()
            stated = self.statement.constraints[step]
            (sense, rhs, terms), scale, equations = self._in_integers(stated)
            row = rows.get(id(stated.terms)) or self._row(terms, None, None)
            for sign in (sense,) if sense else (1, -1):
                if scale == 1 and not equations and rhs.denominator == 1:
                    side = Side(int(rhs), step)
                else:
                    multiples = [(step, scale), *equations]
                    side = rounded(self.writer, Constraint(sign, rhs, terms), multiples, 1)
                row = row._replace(low=side) if sign > 0 else row._replace(high=side)
            rows[id(stated.terms)] = row
        return sorted(rows.values(), key=lambda row: len(row.places) == len(self.places))

    def _row(self, terms: Terms, low: Side | None, high: Side | None) -> Row:
        return Row([self.places[v] for v in terms], list(map(int, terms.values())), low, high)

    def _in_integers(self, stated: Constraint) -> tuple[Constraint, int, Multiples]:
        """Scale a constraint and add equations to it, to get whole entries of whole variables."""
        sense, rhs, terms = stated
        factors: Multiples = []
        for variable in stated.terms.keys() & self.equations.keys():
            step = self.equations[variable]
            _, side, others = self.statement.constraints[step]
            factor = -Fraction(terms[variable], others[variable])
            terms = terms | {v: terms.get(v, 0) + factor * c for v, c in others.items()}
            rhs += factor * side
            factors.append((step, factor))
        scale = math.lcm(*{entry.denominator for entry in terms.values()})
        whole: dict[int, Exact] = {v: int(scale * c) for v, c in terms.items() if c}
        equations: Multiples = [(step, scale * factor) for step, factor in factors]
        return Constraint(sense, scale * rhs, whole), scale, equations
