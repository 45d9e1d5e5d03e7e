"""Steps that fix variables and restate the rows without them, so that later steps are short."""

import math
from fractions import Fraction

from gmckp.certificates.core import Bound, Box, Core, Row, Side, row_bound
from gmckp.certificates.statement import ABSURD, Constraint, Terms
from gmckp.certificates.writer import Multiples, Writer
from gmckp.numbers.exact import Exact
from gmckp.numbers.sums import ticking

FAN = 4  # parts into which a sum of fixed variables is divided at a time
PASSES = 3


class Shrinker:
    """Fixes a core's variables, narrowing its box in place, and restates it without them."""

    def __init__(self, writer: Writer, core: Core, box: Box) -> None:
        self.writer, self.core, self.box, self.tick = writer, core, box, writer.tick

    def refute(self, bound: Bound) -> int:
        return self.writer.add_up(ABSURD, bound.with_box(self.box))

    def by_one_row(self, fixing: bool) -> int | None:
        """The step that shows one row to be broken, if one is. Each row can fix variables too."""
        for _ in range(PASSES):
            before = self.writer.index
            for row in ticking(self.core.all_rows(), self.tick):
                if row.low and row.high and row.low.value > row.high.value:
                    return self.writer.add_up(ABSURD, [(row.low.step, 1), (row.high.step, -1)])
                for side, sign in ((row.low, 1), (row.high, -1)):
                    if side is None:
                        continue
                    if (bound := row_bound(row, side, sign, self.box)).gap < 0:
                        return self.refute(bound)
                    if fixing:
                        self.fix(bound)
            if self.writer.index == before:
                break
        return None

    def fix(self, bound: Bound) -> None:
        """Fix the variables whose reduced costs pass the gap.

        Each of those costs is counted as just over the gap, and the others are dropped. Rounding
        then shows that these variables' distances from their best bounds add up to 0.
        """
        signs = {at: 1 if bound.reduced_costs[at] > 0 else -1 for at in bound.fixable(self.box)}
        if not signs:
            return
        over = bound.gap + 1
        spare = {at: cost - over * signs.get(at, 0) for at, cost in bound.reduced_costs.items()}
        multiples = bound._replace(reduced_costs={at: one for at, one in spare.items() if one})
        _, rhs, terms = fixing = self._at_bounds(signs)
        scaled = Constraint(1, over * rhs - bound.gap, {v: over * c for v, c in terms.items()})
        step = self.writer.add_up(scaled, multiples.with_box(self.box))
        if over > 1:
            step = self.writer.round(fixing, step, Fraction(1, over))
        self._divide(list(signs.items()), step)

    def smaller(self) -> tuple[Core, Box]:
        """The core of the free variables, without the sides that they cannot break."""
        core, box, tick = self.core, self.box, self.tick
        rows = list(filter(None, map(self._restated, ticking(core.groups + core.rows, tick))))
        goal = None if core.goal is None else self._restated(core.goal)
        groups, others, grouped = [], [], dict[int, None]()
        for row in ticking(rows, tick):
            if set(row.values) == {1} and grouped.keys().isdisjoint(row.places):
                groups.append(row)
                grouped |= dict.fromkeys(row.places)
            else:
                others.append(row)
        used = (place for row in filter(None, [goal, *others]) for place in row.places)
        order = list(grouped | dict.fromkeys(used))
        new_place = {place: new for new, place in enumerate(order)}

        def moved(row: Row) -> Row:
            tick()
            return row._replace(places=[new_place[place] for place in row.places])

        variables = [core.variables[place] for place in order]
        small = Core(variables, goal and moved(goal), [*map(moved, groups)], [*map(moved, others)])
        return small, Box([box.low[place] for place in order], [box.high[place] for place in order])

    def _at_bounds(self, signs: dict[int, int]) -> Constraint:
        """State that these variables' distances from their low (+1) or high (-1) bounds total 0."""
        rhs = -sum(sign * self.box.best(at, sign).value for at, sign in signs.items())
        return Constraint(1, rhs, {self.core.variables[at]: -sign for at, sign in signs.items()})

    def _divide(self, signs: list[tuple[int, int]], step: int) -> None:
        """Derive a bound for each variable from `_at_bounds` of all, as no distance is negative."""
        box, size = self.box, -(-len(signs) // FAN)
        bounds: Multiples = [(box.best(at, sign).step, sign) for at, sign in signs]
        for first in range(0, len(signs), size):
            part = signs[first : first + size]
            multiples = [(step, 1), *bounds[:first], *bounds[first + size :]]
            if len(part) > 1:
                self._divide(part, self.writer.add_up(self._at_bounds(dict(part)), multiples))
                continue
            ((at, sign),) = part
            value = box.best(at, sign).value
            limit = Constraint(-sign, value, {self.core.variables[at]: 1})
            proved = self.writer.add_up(limit, [(one, -sign * by) for one, by in multiples])
            (box.high if sign > 0 else box.low)[at] = Side(value, proved)

    def _restated(self, row: Row) -> Row | None:
        box, entries = self.box, list(zip(row.places, row.values, strict=True))
        free = {at: value for at, value in entries if box.is_free(at)}
        fixed = [(at, value) for at, value in entries if at not in free]
        constant = sum(value * box.low[at].value for at, value in fixed)
        terms: Terms = {self.core.variables[at]: value for at, value in free.items()}
        divisor, sides = math.gcd(*free.values()) or 1, list[Side | None]()
        for side, sign in ((row.low, 1), (row.high, -1)):
            worst = constant + sum(
                value * box.best(at, sign * value).value for at, value in free.items()
            )
            if side is None or sign * (worst - side.value) >= 0:
                sides.append(None)
            elif fixed or divisor > 1:
                multiples: Multiples = [(box.best(at, -sign * by).step, -by) for at, by in fixed]
                rest = Constraint(sign, side.value - constant, terms)
                sides.append(rounded(self.writer, rest, [(side.step, 1), *multiples], divisor))
            else:
                sides.append(side)
        low, high = sides
        values = [value // divisor for value in free.values()]
        return Row(list(free), values, low, high) if low or high else None


def rounded(writer: Writer, constraint: Constraint, multiples: Multiples, divisor: int) -> Side:
    """Derive an inequality whose entries are multiples of the divisor, divide it, and round it."""
    sense, rhs, terms = constraint
    step = writer.add_up(constraint, multiples)
    value = sense * math.ceil(Fraction(sense * rhs, divisor))
    if divisor > 1 or value != rhs:
        divided: dict[int, Exact] = {
            variable: entry // divisor for variable, entry in terms.items()
        }
        step = writer.round(Constraint(sense, value, divided), step, Fraction(1, divisor))
    return Side(value, step)
