"""Better prices, from the relaxation of a sample. All of this only steers.

The sample's costs are its keys at the present prices, so the engine finds the change of price, and
finds it the more finely the smaller it is. Each row has columns that mend it at a penalty. They
keep the relaxation feasible, and the change within a box.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from gmckp.cluster.rules.constraints import EXEMPT
from gmckp.cluster.rules.partition import MOST_PRICE, UNDERFLOW
from gmckp.cluster.rules.sample import Sample, group_sums
from gmckp.engines.common.limits import Watch
from gmckp.engines.rows.relaxation import RootRelaxation
from gmckp.numbers.column import Array, Indices
from gmckp.presolve.form import Block, Form
from gmckp.presolve.scaling import AS_GIVEN, MAX_SUM, Counts

PENALTY = 64  # for a typical entry, over the greatest cost
MARGIN = 2.0**10  # of the costs that are kept, over the change that the last attempt found
COARSE, FINEST = 2.0**-6, 2.0**-16  # shares of the last attempt's costs
ATTEMPTS = 5
SMALLEST_ENTRY = 2.0**-16  # of a row's greatest, for a column that mends it
NOISE = 2.0**-40  # of a row's float sum
PRICE_NOISE = 2.0**-20  # of a price, in what a change leaves of it
LEAST_REACH = UNDERFLOW * 2**20  # keys below this are 0 but for their margin
AT_THE_BOX = 0.99  # of the penalty


class Position(NamedTuple):
    """The rows at some prices: the sums of the cheapest choice, and the sides."""

    prices: Array
    sums: Array
    low: Array
    high: Array


class Step(NamedTuple):
    prices: Array
    boxed: bool  # whether a penalty was paid
    moved: float  # the greatest change in the charge for a typical entry
    settled: bool  # whether the rows were met by items that stand only for themselves


def step_from(position: Position, sample: Sample, watch: Watch, stride: float = 0) -> Step:
    """Attempts go on with fewer and fewer items, for as long as that makes the costs finer.

    The box holds many times the `stride`, even where the sample's costs are smaller.
    """
    if not len(position.prices):
        return Step(position.prices, boxed=False, moved=0, settled=True)
    sample = _levelled(sample)
    reach = float(np.abs(sample.keys).max(initial=stride))
    reach = reach if reach > LEAST_REACH else 1.0
    step = _Relaxation(position, sample, reach).solve(watch)
    for _ in range(ATTEMPTS - 1):
        if step.boxed or MARGIN * step.moved > COARSE * reach:
            break
        reach = max(MARGIN * step.moved, FINEST * reach)
        finer = _Relaxation(position, _within(sample, reach), reach).solve(watch)
        if finer.boxed:
            break
        step = finer
    return step


def _levelled(sample: Sample) -> Sample:
    """With keys counted from their group's level. Its range becomes blanks, unless that is 0."""
    start, low, high = sample.counts
    keys = sample.keys - sample.level.repeat(np.diff(start))
    ranged = (low < high) & (sample.level != 0)
    taken = group_sums(sample.copies * sample.chosen, start)
    at = start[1:][ranged]
    return Sample(
        Counts(start + np.append(0, ranged.cumsum()), np.where(ranged, high, low), high),
        np.zeros_like(sample.level),
        np.insert(keys, at, -sample.level[ranged]),
        np.insert(sample.chosen, at, (taken < high)[ranged]),
        np.insert(sample.copies, at, (high - low)[ranged]),
        np.insert(sample.rows, at, EXEMPT, axis=1),
        np.insert(sample.values, at, 0, axis=1),
    )


def _within(sample: Sample, reach: float) -> Sample:
    """Without the items whose keys lie further out. They stay as they are."""
    start, low, high = sample.counts
    kept = np.abs(sample.keys) <= reach
    held = group_sums(sample.copies * (sample.chosen & ~kept), start)
    room = group_sums(sample.copies * kept, start)
    low, high = (low - held).clip(0, room), (high - held).clip(0, room)
    moving = (low < room) & (high > 0)
    kept &= moving.repeat(np.diff(start))
    counts = Counts(
        np.append(0, group_sums(kept, start)[moving].cumsum()), low[moving], high[moving]
    )
    _, level, *by_item = sample
    return Sample(counts, level[moving], *(column[..., kept] for column in by_item))


class _Relaxation:
    """A priced row is held at the side that its price favours, and has a column for its slack."""

    def __init__(self, position: Position, sample: Sample, reach: float) -> None:
        self.position, self.sample, self.penalty = position, sample, PENALTY * reach
        prices, sums, low, high = position
        bounded = np.append(np.isfinite(low) | np.isfinite(high), False)
        present = bounded[sample.rows] & (sample.values != 0)
        rows, values, items = sample.rows[present], sample.values[present], present.nonzero()[1]
        self.entries, size = (rows, items, values), len(prices)
        self.typical, tops = _sizes(rows, np.abs(values), size)
        span = np.bincount(rows, np.abs(values) * sample.copies[items], size) + self.typical
        # The sides, as changes to the rows' sums. One beyond the sample's span is merely far.
        noise = NOISE * np.abs(sums)
        self.low, self.high = (
            end.clip(-2 * span, 2 * span) for end in (low - sums - noise, high - sums + noise)
        )
        self.width = self.high - self.low
        self.low, self.high = (
            np.where(prices < 0, self.high, self.low),
            np.where(prices > 0, self.low, self.high),
        )
        self.mending = np.ceil(2 * span / self.typical).astype(np.int64) + 1
        self.slack = np.ceil(self.width / self.typical).astype(np.int64) * (prices != 0)
        copies = sum(float(one.sum()) for one in (sample.copies, 2 * self.mending, self.slack))
        self.row_scale = np.exp2(np.floor(np.log2(MAX_SUM / 8 / copies / tops)))
        self.cost_scale = MAX_SUM / 2 / copies / self.penalty

    def solve(self, watch: Watch) -> Step:
        form, sample = self._form(), self.sample
        watch.check(0, 0)
        relaxation = RootRelaxation(form, watch)
        relaxation.solve(partial(watch.check, 0, 0))
        change = np.nan_to_num(relaxation.prices()) * self.row_scale / self.cost_scale
        charges = np.abs(change) * self.typical
        boxed = bool((charges > AT_THE_BOX * self.penalty).any())
        amounts = relaxation.amounts()[: len(sample.keys)]
        standing_in = (sample.copies > 1) & (sample.rows != EXEMPT).any(axis=0)
        guessed = (standing_in & (amounts != sample.copies * sample.chosen)).any()
        return Step(self._after(change), boxed, charges.max(initial=0), not (boxed or guessed))

    def _after(self, change: Array) -> Array:
        """The new prices. One that is 0 but for rounding is 0, and none favours an open side."""
        before, _, low, high = self.position
        prices = before + change
        rounding = 2 / self.cost_scale / self.typical + PRICE_NOISE * np.abs(before)
        prices[(np.abs(prices) < rounding) & (np.abs(prices) < np.abs(before) / 2)] = 0
        after: Array = prices.clip(-MOST_PRICE * np.isfinite(high), MOST_PRICE * np.isfinite(low))
        return after

    def _form(self) -> Form:
        """After the sample's items come three for each row: up, down, and the slack."""
        sample, prices, scale = self.sample, self.position.prices, self.row_scale
        (rows, items, values), size, count = self.entries, len(sample.keys), len(prices)
        values = np.rint(values * scale[rows]).astype(np.int64)
        base = np.zeros(count, np.int64)
        np.add.at(base, rows, values * (sample.copies * sample.chosen)[items])
        low, high = (base + np.rint(end * scale).astype(np.int64) for end in (self.low, self.high))
        # Up and down share no factor, or the engine would round the sides to it.
        unit = np.ceil(self.typical * scale).astype(np.int64)
        share = self.width / np.maximum(self.slack, 1) * (prices != 0)
        slack = (-np.sign(prices) * np.rint(share * scale)).astype(np.int64)
        rows = np.append(rows, np.tile(np.arange(count), 3))
        order = rows.argsort(kind="stable")
        block = Block(
            rows[order].searchsorted(np.arange(count + 1)),
            np.append(items, size + np.arange(3 * count))[order],
            np.concatenate((values, unit + 1, -unit, slack))[order],
            low.tolist(),
            high.tolist(),
            AS_GIVEN,
        )
        penalties = np.full(2 * count, self.penalty)
        costs = np.concatenate((sample.keys, penalties, np.abs(prices) * share))
        cost = np.rint(costs.clip(None, 2 * self.penalty) * self.cost_scale).astype(np.int64)
        copies = np.concatenate((sample.copies, self.mending, self.mending, self.slack))
        ends = len(cost), 0, copies[size:].sum()  # the rows' items form one free group
        start, least, most = map(np.append, sample.counts, ends)
        return Form(cost, np.zeros_like(cost), start, least, most, 0, rows=(block,), copies=copies)


def _sizes(rows: Indices, sizes: Array, count: int) -> tuple[Array, Array]:
    """Each row's typical entry and its greatest. Both are 1 if it has none."""
    order = np.lexsort((sizes, rows))
    start, ranked = rows[order].searchsorted(np.arange(count + 1)), np.append(sizes[order], 1)
    places = (start[:-1] + start[1:]) // 2, start[1:] - 1
    middle, top = ranked[np.where(np.diff(start) > 0, places, -1)]
    return np.maximum(middle, SMALLEST_ENTRY * top), top
