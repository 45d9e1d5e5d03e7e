"""Some items of a partition that stand for all, as far as the prices are concerned."""

from typing import NamedTuple

import numpy as np

from gmckp.cluster.rules.choice import NOBODY, Choice
from gmckp.cluster.rules.partition import Sheet
from gmckp.numbers.column import Array, Indices, Mask
from gmckp.presolve.scaling import Counts

COMPANY = 4  # a group that is drawn brings its items at this many times their own rates
MOST_COPIES = 2**30


class Sample(NamedTuple):
    """Item i stands for `copies[i]` like it, and the counts count those."""

    counts: Counts
    level: Array  # of each group
    keys: Array
    chosen: Mask
    copies: Indices
    rows: Indices  # by family and item
    values: Array


def drawn(sheet: Sheet, choice: Choice, rates: Array, seed: int) -> Sample:
    """Groups are drawn first, and then items within them: an item alone could swap with none."""
    random, start = np.random.default_rng([sheet.number, seed]), sheet.counts.start
    sizes = np.diff(start)
    group_rate = group_sums(rates, start)
    group_copies = _copies(group_rate)
    kept = random.random(len(sizes)) * group_copies < (group_rate > 0)
    items, outer = kept.repeat(sizes).nonzero()[0], group_copies[kept].repeat(sizes[kept])
    inner = _copies(COMPANY * rates[items] * outer)
    wanted = random.random(len(items)) * inner < (rates[items] > 0)
    partners = choice.partner[items[wanted]]
    partners = items.searchsorted(partners[partners != NOBODY])
    wanted[partners], inner[partners] = True, 1
    copies = np.minimum(outer * inner, MOST_COPIES)
    return sample_of(sheet, choice, items[wanted], copies[wanted], group_copies)


def sample_of(
    sheet: Sheet, choice: Choice, items: Indices, copies: Indices, group_copies: Indices
) -> Sample:
    """Each group may move as far from its count as it truly may, times its copies."""
    start, low, high = sheet.counts
    owner = start.searchsorted(items, side="right") - 1
    first = np.flatnonzero(np.diff(owner, prepend=-1))
    groups, edges, chosen = owner[first], np.append(first, len(items)), choice.chosen[items]
    held, room = group_sums(copies * chosen, edges), group_sums(copies, edges)
    least, most = (
        (held + group_copies[groups] * (end[groups] - choice.taken[groups])).clip(0, room)
        for end in (low, high)
    )
    free = (low[groups] == 0) & (high[groups] == start[groups + 1] - start[groups])
    counts = Counts(edges, least * ~free, np.where(free, room, most))
    shape = len(sheet.entries), len(items)
    rows = np.array([one.rows[items] for one in sheet.entries], np.int64).reshape(shape)
    values = np.array([one.values[items] for one in sheet.entries]).reshape(shape)
    return Sample(counts, choice.level[groups], choice.keys[items], chosen, copies, rows, values)


def joined_samples(samples: list[Sample]) -> Sample:
    counts, *columns = zip(*samples, strict=True)
    start = np.concatenate([[0], *(np.diff(one.start) for one in counts)]).cumsum()
    low = np.concatenate([one.low for one in counts])
    high = np.concatenate([one.high for one in counts])
    return Sample(Counts(start, low, high), *(np.concatenate(one, axis=-1) for one in columns))


def group_sums(values: Array, start: Indices) -> Array:
    return np.diff(np.append(0, values.cumsum())[start])


def _copies(rates: Array) -> Indices:
    """How many each stands for, if it is drawn at about this rate."""
    copies: Indices = np.rint(1 / rates.clip(1 / MOST_COPIES, 1)).astype(np.int64)
    return copies
