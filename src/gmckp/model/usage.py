"""What a selection uses of each row, exactly. It is given as an amount of each item."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from gmckp.model.linear import Rows, is_infinite
from gmckp.numbers.column import Array, Indices, largest
from gmckp.numbers.exact import Exact, exact
from gmckp.numbers.sums import exact_sum


def amount_sum(values: Array, amounts: Array) -> Exact:
    """The sum of each value times its amount, which may be a boolean or any exact number."""
    taken = amounts.nonzero()[0]
    values, amounts = values[taken], amounts[taken]
    if amounts.dtype.kind == "b" or not np.count_nonzero(amounts != 1):
        return exact_sum(values)
    if values.dtype.kind == "i" and largest(values) * largest(amounts) < 2**63:
        return exact_sum(values * amounts)
    order = amounts.argsort()
    distinct, firsts = np.unique(amounts[order], return_index=True)
    parts = zip(distinct.tolist(), np.split(values[order], firsts[1:]), strict=True)
    terms = [amount * exact_sum(part) for amount, part in parts]
    return exact_sum(np.array(terms, dtype=object))


def row_sums(rows: Rows, amounts: Indices) -> Array:
    """The sum of each row: int64 where that is safe, and else Python's exact numbers."""
    taken = amounts[rows.columns].nonzero()[0]
    values, amounts = rows.values[taken], amounts[rows.columns[taken]]
    start = taken.searchsorted(rows.start)
    if values.dtype.kind == "i":
        if largest(values) * largest(amounts) * len(taken) >= 2**63:
            values = values.astype(object)
        return np.diff(np.append(0, (values * amounts).cumsum())[start])
    sums = [amount_sum(values[a:b], amounts[a:b]) if a < b else 0 for a, b in pairwise(start)]
    return np.array(sums, dtype=object)


def beyond(sums: Array, bounds: Array, side: int) -> Indices:
    """The rows whose exact sum is above (+1) or below (-1) their bound."""
    if bounds.dtype.kind != "i":
        listed = [one if is_infinite(one) else exact(one) for one in bounds.tolist()]
        sums, bounds = sums.astype(object), np.array(listed, dtype=object)
    return np.flatnonzero(sums > bounds if side > 0 else sums < bounds)


def broken_rows(rows: Rows, amounts: Indices) -> Iterator[tuple[int, int, Exact]]:
    """Each row that the amounts break, its side (-1 low, +1 high) and its sum."""
    sums = row_sums(rows, amounts)
    for side, bounds in ((1, rows.high), (-1, rows.low)):
        for row in beyond(sums, bounds, side).tolist():
            yield row, side, sums.item(row)
