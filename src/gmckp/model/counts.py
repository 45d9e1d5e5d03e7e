"""How many items each group gives."""

from collections.abc import Mapping
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from gmckp import kernels
from gmckp.errors import InputError, listing, quoted
from gmckp.model.labels import Classes, match
from gmckp.numbers.column import Indices
from gmckp.numbers.exact import whole

if kernels.COMPILED:
    from gmckp.numbers.short import filled
else:
    filled = partial(np.full, dtype=np.int64)

Count: TypeAlias = int | tuple[int, int]
Choose: TypeAlias = Count | Mapping[Any, Count]

MORE_THAN_ANY_GROUP = 2**62


def count(value: Any, place: str) -> Count:
    """A checked count or pair."""
    if not isinstance(value, tuple | list) and not (isinstance(value, np.ndarray) and value.ndim):
        return whole(value, place)
    if len(value) != 2:
        raise InputError(f"{place}: a range is a pair (low, high), not {len(value)} numbers")
    low, high = whole(value[0], place), whole(value[1], place)
    if low > high:
        raise InputError(f"{place}: the range {low}..{high} has its low end above its high end")
    return low if low == high else (low, high)


def ends(value: Count) -> tuple[int, int]:
    """The least and the most that a count allows."""
    low, high = (value, value) if isinstance(value, int) else value
    return min(low, MORE_THAN_ANY_GROUP), min(high, MORE_THAN_ANY_GROUP)


def count_text(value: Count) -> str:
    """The count as the command takes it: 2, or 0..1."""
    return str(value) if isinstance(value, int) else f"{value[0]}..{value[1]}"


def group_counts(choose: Any, groups: Classes) -> tuple[Choose, Indices, Indices]:
    """`choose` in its checked form, and each group's least and greatest count."""
    size = len(groups.labels)
    if type(choose) is int and 0 <= choose < MORE_THAN_ANY_GROUP:
        each = filled(size, choose)
        return choose, each, each
    if not hasattr(choose, "items"):
        shared = count(choose, "choose")
        low, high = ends(shared)
        return shared, filled(size, low), filled(size, high)
    both = np.empty((2, size), dtype=np.int64)
    texts = groups.texts()
    given = match(choose, texts, "choose")
    if len(given) < len(texts):
        missing = listing(text for group, text in enumerate(texts) if group not in given)
        raise InputError(f"choose: no count for {missing}; give 0 to leave a group out")
    counts = [_count_of(given[group], text) for group, text in enumerate(texts)]
    if counts:
        both.T[:] = [ends(value) for value in counts]
    return dict(zip(groups.labels.tolist(), counts, strict=True)), both[0], both[1]


def _count_of(value: Any, label: str) -> Count:
    """The label is put into words only where the count may be at fault."""
    return (
        value if type(value) is int and value >= 0 else count(value, f"choose for {quoted(label)}")
    )
