"""The relaxation of a core, which suggests prices and branches. No step relies on it."""

import math
from typing import Any, NamedTuple, Protocol

import numpy as np

from gmckp import kernels
from gmckp.certificates.core import Box, Core, Row
from gmckp.engines.common.limits import Watch
from gmckp.engines.exact.simplex import Simplex
from gmckp.numbers.column import integers
from gmckp.presolve.form import MOST_COMPILED_COPIES, Block, Form
from gmckp.presolve.scaling import AS_GIVEN

if kernels.COMPILED:
    from gmckp.engines.rows.strong_branching import StrongBrancher
    from gmckp.presolve.counts import large_groups_as_rows

FLOAT_BITS = 44  # of a row's sums; a longer row is cut to these for the floats
FEW = 24  # variables, with which long rows are relaxed exactly instead
SPARE_BITS = 10  # rounding the prices costs the bound about one part in two to this power


class Advice(NamedTuple):
    """Whole multiples of the goal and of some rows. Any `is_open` relaxation has an optimum."""

    weight: int
    prices: dict[int, int]
    is_open: bool


class Guide(Protocol):
    """A node is a relaxation under some bounds. Amounts count from the core's low bounds."""

    root: Any

    def relax(self, node: Any) -> Advice: ...
    def branch(self, node: Any) -> tuple[int, int] | None:
        """A variable, and the most of it in the lower branch; or None if all are whole."""

    def confined(self, node: Any, place: int, low: int, high: int) -> Any: ...


def guide_for(core: Core, box: Box, watch: Watch) -> Guide:
    rooms = [high.value - low.value for low, high in zip(*box, strict=True)]
    bits = [_bits(row, rooms) for row in (core.goal, *core.rows)]
    if (
        watch.options.engine == "python"
        or sum(rooms) > MOST_COMPILED_COPIES
        or (max(bits) > FLOAT_BITS and len(rooms) <= FEW)
    ):
        return ExactGuide(*_form_of(core, box, rooms, [0] * len(bits)), watch)
    cuts = [max(0, one - FLOAT_BITS) for one in bits]
    return FloatGuide(*_form_of(core, box, rooms, cuts), cuts, max(bits[1:], default=0), watch)


class FloatGuide:
    def __init__(self, form: Form, target: int, cuts: list[int], bits: int, watch: Watch) -> None:
        self.brancher, self.watch = StrongBrancher(large_groups_as_rows(form), target), watch
        self.root, places = self.brancher.root, bits + SPARE_BITS
        self.weight, self.shifts = 1 << places, [places + cuts[0] - cut for cut in cuts[1:]]

    def relax(self, node: Any) -> Advice:
        while (is_open := self.brancher.relax(node)) is None:
            self.watch.tick()
        prices = {}
        for row, price in self.brancher.prices():
            if 0 < row <= len(self.shifts):
                top, bottom = price.as_integer_ratio()
                prices[row - 1] = (top << self.shifts[row - 1]) // bottom
        return Advice(self.weight, prices, is_open)

    def branch(self, node: Any) -> tuple[int, int] | None:
        found: tuple[int, int] | None = self.brancher.branch(node)
        return found

    def confined(self, node: Any, place: int, low: int, high: int) -> Any:
        return self.brancher.confined(node, place, low, high)


class ExactGuide:
    def __init__(self, form: Form, target: int, watch: Watch) -> None:
        self.root, self.size, self.watch = Simplex(form, tick=watch.tick), len(form.cost), watch
        self.ceiling = self.root.scale * (target + 1)

    def relax(self, node: Simplex) -> Advice:
        is_open = node.relax(self.ceiling, self.watch.tally, self.watch.tick)
        weight, prices = (0, node.ray) if node.ray else (node.scale, node.prices)
        bottom = math.lcm(*(price.denominator for price in prices.values()))
        whole = {row - 1: int(price * bottom) for row, price in prices.items() if row}
        return Advice(weight * bottom, whole, is_open)

    def branch(self, node: Simplex) -> tuple[int, int] | None:
        place = min(range(self.size), key=lambda at: abs(2 * (node.amount[at] % 1) - 1))
        return (place, math.floor(node.amount[place])) if node.amount[place] % 1 else None

    def confined(self, node: Simplex, place: int, low: int, high: int) -> Simplex:
        child = node.copy()
        child.confine(place, low, high)
        return child


def _bits(row: Row | None, rooms: list[int]) -> int:
    entries = [] if row is None else zip(row.places, row.values, strict=True)
    return sum(abs(value) * rooms[place] for place, value in entries).bit_length()


def _form_of(core: Core, box: Box, rooms: list[int], cuts: list[int]) -> tuple[Form, int]:
    """The core with so many bits cut from the goal and from each row, and the goal's side."""

    def sides(row: Row, cut: int) -> tuple[Any, Any]:
        entries = zip(row.places, row.values, strict=True)
        held = sum(value * box.low[place].value for place, value in entries)
        low = -math.inf if row.low is None else (row.low.value - held) >> cut
        return low, math.inf if row.high is None else (row.high.value - held) >> cut

    size, cost, target = len(rooms), [0] * len(rooms), 0
    if (goal := core.goal) is not None:
        target = sides(goal, cuts[0])[1]
        for place, value in zip(goal.places, goal.values, strict=True):
            cost[place] = value >> cuts[0]
    start, lows, highs = [0], [], []
    for group in core.groups:
        low, high = sides(group, 0)
        start.append(start[-1] + len(group.places))
        lows.append(max(low, 0))
        highs.append(min(high, sum(rooms[start[-2] : start[-1]])))
    if start[-1] < size:
        lows.append(0)
        highs.append(sum(rooms[start[-1] :]))
        start.append(size)
    rows = list(zip(core.rows, cuts[1:], strict=True))
    ends = [sides(row, cut) for row, cut in rows]
    block = Block(
        np.cumsum([0, *(len(row.places) for row in core.rows)]),
        integers([place for row in core.rows for place in row.places]),
        integers([value >> cut for row, cut in rows for value in row.values]),
        [low for low, _ in ends],
        [high for _, high in ends],
        AS_GIVEN,
    )
    counts = integers(start), integers(lows), integers(highs)
    form = Form(integers(cost), np.zeros(size, np.int64), *counts, 0, copies=integers(rooms))
    form.rows = (block,)
    return form, target
