"""Hall's conditions, which say of the items alone whether they can fill the groups.

For every set of groups, the items that can serve only it are at most its high counts, and those
that can serve it at all are at least its low counts. Only sets that hang together need a row.
Sets of groups and of kinds are held as the bits of an integer.
"""

from collections.abc import Iterable

import numpy as np

from gmckp.model.labels import Classes
from gmckp.model.linear import Rows
from gmckp.model.serving import Serving

MOST_SETS = 300
ENTRIES_AN_ITEM, FEW_ENTRIES = 8, 200_000  # the rows may have as many as either allows


def hall_rows(serving: Serving, kinds: Classes) -> Rows | None:
    """The conditions on two kinds or more, or None if they would be too many."""
    if len(serving.parts) > MOST_SETS or (sides := _conditions(serving)) is None:
        return None
    count = len(serving.parts)
    packed = b"".join(mask.to_bytes(count // 8 + 1, "little") for mask in sides)
    bits = np.frombuffer(packed, np.uint8).reshape(len(sides), count // 8 + 1)
    holds = np.unpackbits(bits, axis=1, count=count, bitorder="little").view(bool)
    sizes = holds @ np.diff(kinds.start)
    if sizes.sum() > max(FEW_ENTRIES, ENTRIES_AN_ITEM * kinds.start[-1]):
        return None
    codes = kinds.codes()
    columns = np.concatenate([codes[:0], *(row[codes].nonzero()[0] for row in holds)])
    low, high = np.array(list(sides.values()), np.int64).reshape(-1, 2).T
    return Rows(np.append(0, sizes.cumsum()), columns, np.ones(len(columns), np.int64), low, high)


def _conditions(serving: Serving) -> dict[int, tuple[int, int]] | None:
    """The least and the most items of each set of kinds."""
    parts, kinds = list(map(_bits, serving.parts)), list(map(_bits, serving.kinds_of_groups()))
    # With exact counts, a floor is a total less the ceiling of the other groups.
    exact = serving.low == serving.high
    ceilings = _unions(parts)
    floors = [] if exact else _unions(k for k, low in zip(kinds, serving.low, strict=True) if low)
    if ceilings is None or floors is None:
        return None
    sides = {}
    for groups in ceilings:
        inside, most = _bits(_within(parts, groups)), serving.most(_members(groups))
        closed = exact and all(not kinds[group] & ~inside for group in _members(groups))
        sides[inside] = most if closed else 0, most
    for some in floors:
        most = sides[some][1] if some in sides else serving.most(range(len(kinds)))
        sides[some] = serving.least(_within(kinds, some)), most
    return {some: ends for some, ends in sides.items() if some.bit_count() > 1}


def _unions(sets: Iterable[int]) -> list[int] | None:
    """Every union of sets that overlap in a chain, or None if there are too many."""
    given = list(dict.fromkeys(sets))
    found, seen = list(given), set(given)
    for union in found:
        for other in given:
            if union & other and union | other not in seen:
                seen.add(union | other)
                found.append(union | other)
        if len(found) > MOST_SETS:
            return None
    return found


def _within(sets: list[int], whole: int) -> list[int]:
    return [index for index, one in enumerate(sets) if not one & ~whole]


def _bits(members: Iterable[int]) -> int:
    return sum(1 << member for member in members)


def _members(bits: int) -> list[int]:
    return [member for member in range(bits.bit_length()) if bits >> member & 1]
