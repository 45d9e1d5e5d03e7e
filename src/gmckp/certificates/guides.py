"""The relaxation of a core, which suggests prices and branches. No step relies on it."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from gmckp import kernels
from gmckp.certificates.core import Box, Core, Row
from gmckp.engines.common.limits import Watch
from gmckp.engines.exact.simplex import Simplex
from gmckp.numbers.column import integers
from gmckp.numbers.sums import Tick, ticking
from gmckp.presolve.form import MOST_COMPILED_COPIES, Block, Form
from gmckp.presolve.scaling import AS_GIVEN

if kernels.COMPILED:
    from gmckp.engines.rows.strong_branching import StrongBrancher
    from gmckp.presolve.counts import large_groups_as_rows

FLOAT_BITS = 44  # of a row's sums; a longer row is shortened to these for the floats
FEW = 24  # variables, with which long rows are relaxed exactly instead
EXACT_BYTES = 60  # in an exact node, for each variable and each entry of the inverse
SPARE_BITS = 10  # rounding the prices costs the bound about one part in two to this power

Check: TypeAlias = Callable[[int], None]  # gets the bytes of a node, and raises at a limit


class Advice(NamedTuple):
    """Whole multiples of the goal and of some rows. `is_open` if the relaxation has an optimum."""

    weight: int
    prices: dict[int, int]
    is_open: bool


class Guide(Protocol):
    """A solver of nodes: relaxations under some bounds, with amounts from the core's low bounds."""

    root: Any

    def relax(self, node: Any) -> Advice: ...
    def branch(self, node: Any) -> tuple[int, int] | None:
        """A variable, and the most of it in the lower branch; or None if all are whole."""

    def confined(self, node: Any, place: int, low: int, high: int) -> Any: ...
    def memory(self, node: Any) -> int: ...


def guide_for(core: Core, box: Box, watch: Watch, check: Check) -> Guide:
    spans = [high.value - low.value for low, high in zip(*box, strict=True)]
    bits = [_bits(row, spans) for row in ticking([core.goal, *core.rows], watch.tick)]
    if (
        watch.options.engine == "python"
        or sum(spans) > MOST_COMPILED_COPIES
        or (max(bits) > FLOAT_BITS and len(spans) <= FEW)
    ):
        return ExactGuide(*_form_of(core, box, spans, [0] * len(bits), watch.tick), watch)
    drops = [max(0, one - FLOAT_BITS) for one in bits]
    form, cutoff = _form_of(core, box, spans, drops, watch.tick)
    return FloatGuide(form, cutoff, drops, max(bits[1:], default=0), check)


class FloatGuide:
    def __init__(self, form: Form, cutoff: int, drops: list[int], bits: int, check: Check) -> None:
        self.brancher = StrongBrancher(large_groups_as_rows(form), cutoff, check)
        self.root, places = self.brancher.root, bits + SPARE_BITS
        self.weight, self.shifts = 1 << places, [places + drops[0] - drop for drop in drops[1:]]

    def relax(self, node: Any) -> Advice:
        is_open, prices = self.brancher.relax(node), {}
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

    def memory(self, node: Any) -> int:
        size: int = self.brancher.memory(node)
        return size


class ExactGuide:
    def __init__(self, form: Form, cutoff: int, watch: Watch) -> None:
        self.root, self.size, self.watch = Simplex(form, tick=watch.tick), len(form.cost), watch
        self.upper_bound = self.root.scale * (cutoff + 1)

    def relax(self, node: Simplex) -> Advice:
        is_open = node.relax(self.upper_bound, self.watch.tally, self.watch.tick)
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

    def memory(self, node: Simplex) -> int:
        return EXACT_BYTES * (len(node.amount) + sum(map(len, node.inverse)))


def _bits(row: Row | None, spans: list[int]) -> int:
    entries = [] if row is None else zip(row.places, row.values, strict=True)
    return sum(abs(value) * spans[place] for place, value in entries).bit_length()


def _form_of(
    core: Core, box: Box, spans: list[int], drops: list[int], tick: Tick
) -> tuple[Form, int]:
    """The core with so many bits dropped from the goal and from each row, and the goal's side."""

    def sides(row: Row, drop: int) -> tuple[Any, Any]:
        tick()
        entries = zip(row.places, row.values, strict=True)
        at_low = sum(value * box.low[place].value for place, value in entries)
        low = -math.inf if row.low is None else (row.low.value - at_low) >> drop
        return low, math.inf if row.high is None else (row.high.value - at_low) >> drop

    size, cost, cutoff = len(spans), [0] * len(spans), 0
    if (goal := core.goal) is not None:
        cutoff = sides(goal, drops[0])[1]
        for place, value in zip(goal.places, goal.values, strict=True):
            cost[place] = value >> drops[0]
    start, lows, highs = [0], [], []
    for group in core.groups:
        low, high = sides(group, 0)
        start.append(start[-1] + len(group.places))
        lows.append(max(low, 0))
        highs.append(min(high, sum(spans[start[-2] : start[-1]])))
    if start[-1] < size:
        lows.append(0)
        highs.append(sum(spans[start[-1] :]))
        start.append(size)
    rows = list(zip(core.rows, drops[1:], strict=True))
    ends = [sides(row, drop) for row, drop in rows]
    block = Block(
        np.cumsum([0, *(len(row.places) for row in core.rows)]),
        integers([place for row in core.rows for place in row.places]),
        integers([value >> drop for row, drop in rows for value in row.values]),
        [low for low, _ in ends],
        [high for _, high in ends],
        AS_GIVEN,
    )
    counts = integers(start), integers(lows), integers(highs)
    form = Form(integers(cost), np.zeros(size, np.int64), *counts, 0, copies=integers(spans))
    form.rows = (block,)
    return form, cutoff
