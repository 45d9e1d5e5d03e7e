"""Hall's conditions, which say of the items alone whether they can fill the groups.

For every set of groups, the items that can serve only it are at most its high counts, and those
that can serve it at all are at least its low counts. Only sets that hang together need a row.
"""

import numpy as np

from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.model.eligibility import Eligibility
from gmckp.model.labels import Classes
from gmckp.numbers.column import Array, Indices, Mask
from gmckp.numbers.sparse import Rows

MOST_SETS = 300
ENTRIES_AN_ITEM, FEW_ENTRIES = 8, 200_000  # the rows may have as many as either allows


def hall_rows(eligibility: Eligibility, kinds: Classes) -> Rows | None:
    """The conditions on two kinds or more, or None if they would be too many."""
    if len(eligibility.parts) > MOST_SETS or (found := _conditions(eligibility)) is None:
        return None
    holds, low, high = found
    kept = (holds.sum(axis=1) > 1).nonzero()[0]
    sizes = holds[kept] @ (kinds.start[1:] - kinds.start[:-1])
    if sizes.sum() > max(FEW_ENTRIES, ENTRIES_AN_ITEM * kinds.start[-1]):
        return None
    columns = holds[kept].take(kinds.codes(), axis=1).ravel().nonzero()[0]
    columns -= (np.arange(len(kept)) * kinds.start[-1]).repeat(sizes)
    start = np.concatenate(([0], sizes.cumsum()))
    return Rows(start, columns, np.ones(len(columns), np.int64), low[kept], high[kept])


def _conditions(eligibility: Eligibility) -> tuple[Mask, Indices, Indices] | None:
    """Which kinds each condition counts, and its least and most items."""
    serves = np.zeros((len(eligibility.parts), len(eligibility.low)), bool)
    for kind, groups in enumerate(eligibility.parts):
        for group in groups:
            serves[kind, group] = True
    if (sets := _unions(serves)) is None:
        return None
    inside, most = ~(~sets @ serves.T), _sums(sets, eligibility.high)
    if (
        eligibility.low == eligibility.high
    ):  # a floor is then a total less the ceiling of the other groups
        is_total = ~((~inside @ serves) & sets).any(axis=1)
        return inside, most * is_total, most
    if (able := _unions(serves.T[np.array(eligibility.low) > 0])) is None:
        return None
    low = np.append(0 * most, _sums(~(~able @ serves), eligibility.low))
    return np.vstack((inside, able)), low, np.append(most, _sums(able @ serves, eligibility.high))


def _unions(sets: Mask) -> Mask | None:
    """Every union of these rows that overlap in a chain, or None if there are too many."""
    packed = np.packbits(sets, axis=1)
    data, width, found = packed.tobytes(), packed.shape[1], set[int]()
    given = (int.from_bytes(data[at : at + width]) for at in range(0, len(data), width))
    for one in sorted(given, key=int.bit_count):
        if one in found:
            continue
        joined = {one}
        for other in sorted(found, key=int.bit_count):
            if other & one and one | other not in joined:
                joined |= {union | other for union in joined}
                if len(joined) > MOST_SETS:
                    return None
        found |= joined
        if len(found) > MOST_SETS:
            return None
    bits = np.frombuffer(b"".join(one.to_bytes(width) for one in sorted(found)), np.uint8)
    return np.unpackbits(bits.reshape(-1, width), axis=1, count=sets.shape[1]).view(bool)


def _sums(sets: Mask, counts: list[int]) -> Indices:
    numbers: Array = np.array(counts, np.int64 if sum(counts) <= MORE_THAN_ANY_GROUP else object)
    sums: Array = np.minimum(sets @ numbers, MORE_THAN_ANY_GROUP)
    return sums.astype(np.int64)
