"""The counting rows that serve best as groups: no two share an item, and they rule out the most.

The search takes groups for free and pays for every other row. To pick them is a set packing, so
this tries a few greedy orders and improves each by exchanges. No step depends on the rows' order.
"""

import math
from collections import defaultdict
from functools import lru_cache
from itertools import pairwise

import numpy as np

from gmckp.formats.models.sums import Counter
from gmckp.numbers.column import Array, Indices

ROW_BITS = 8  # what one row fewer is worth, unless it is a ceiling that seldom binds
MOST_REACH = 10**9  # of a row, as far as its merit goes
MOST_PASSES = 8
FEW_ROWS = 52  # a float then has a bit for each
MERIT_PLACES = 6  # packings whose merits agree so far are a tie
LEAST_GAIN = 1e-9  # in merit, for an exchange: more than rounding


def best_groups(counters: list[Counter], reaches: list[float], size: int) -> list[Counter]:
    """`reaches` are the most that each row's items can give."""
    if not counters:
        return []
    if np.bincount(np.concatenate([one.items for one in counters])).max() == 1:
        return counters
    merits_of = (
        _merit(one.low, one.high, reach) for one, reach in zip(counters, reaches, strict=True)
    )
    ranked = sorted(
        zip(counters, merits_of, strict=True),
        key=lambda pair: (-pair[1], pair[0].items.astype(">u8").tobytes()),
    )
    merits, lengths = [merit for _, merit in ranked], [len(one.items) for one, _ in ranked]
    items, start = np.concatenate([one.items for one, _ in ranked]), np.cumsum([0, *lengths])
    orders = _orders(items, start, np.array(merits))
    rows = _representatives(items, start, size)
    distinct = (order for at, order in enumerate(orders) if order not in orders[:at])
    packings = [_improved(rows, merits, order, size) for order in distinct]
    best = max(packings, key=lambda one: round(math.fsum(merits[at] for at in one), MERIT_PLACES))
    return [ranked[at][0] for at in best]


@lru_cache(maxsize=1024)
def _merit(least: int, greatest: float, reach: float) -> float:
    """Roughly the bits of choice that the row removes, and a bonus for being a row."""
    scale = min(1, MOST_REACH / max(reach, greatest, 1))
    low, high, most = least * scale, greatest * scale, max(reach, greatest) * scale

    def ways(count: float) -> float:
        return -(math.lgamma(count + 1) + math.lgamma(most - count + 1)) / math.log(2)

    likeliest = min(max(most // 2, low), high)
    bits = ways(most // 2) - ways(likeliest) + math.log2((most + 1) / (high - low + 1))
    return bits + (ROW_BITS if least else min(bits**2, ROW_BITS))


def _orders(items: Indices, start: Indices, merits: Array) -> list[list[int]]:
    """By merit; by merit for each item; and by merit against that of the rows in the way."""
    lengths = start[1:] - start[:-1]
    density = merits / lengths
    load = np.add.reduceat(np.bincount(items, density.repeat(lengths))[items], start[:-1])
    share = merits / np.where(load, load, 1)
    return [(-key).argsort(kind="stable").tolist() for key in (merits, density, share)]


def _representatives(items: Indices, start: Indices, size: int) -> list[list[int]]:
    """Each row's items. Among few rows, one item stands for all that lie in just the same ones."""
    if len(start) <= FEW_ROWS:
        bits = np.exp2(np.arange(len(start) - 1)).repeat(start[1:] - start[:-1])
        is_first = np.zeros(size, bool)
        is_first[np.unique(np.bincount(items, bits), return_index=True)[1]] = True
        kept = is_first[items].nonzero()[0]
        items, start = items[kept], kept.searchsorted(start)
    listed = items.tolist()
    return [listed[first:end] for first, end in pairwise(start.tolist())]


def _improved(rows: list[list[int]], merits: list[float], order: list[int], size: int) -> list[int]:
    """The greedy packing, in which a row gives way to better ones that only it keeps out."""
    owner: list[int | None] = [None] * size
    for _ in range(MOST_PASSES):
        kept_out, changed = defaultdict(list), False
        for at in order:
            rivals = set(map(owner.__getitem__, rows[at])) - {None}
            if not rivals:
                _assign(owner, rows[at], at)
                changed = True
            elif len(rivals) == 1 and at not in rivals:
                kept_out[rivals.pop()].append(at)
        for rival, waiting in kept_out.items():
            assert rival is not None
            taken, entering = set[int](), []
            for at in waiting:
                if taken.isdisjoint(rows[at]) and all(owner[i] in (None, rival) for i in rows[at]):
                    taken.update(rows[at])
                    entering.append(at)
            if sum(merits[at] for at in entering) > merits[rival] + LEAST_GAIN:
                _assign(owner, rows[rival], None)
                for at in entering:
                    _assign(owner, rows[at], at)
                changed = True
        if not changed:
            break
    return sorted({at for at in owner if at is not None})


def _assign(owner: list[int | None], items: list[int], row: int | None) -> None:
    for item in items:
        owner[item] = row
