"""Exact totals of a column."""

from decimal import MAX_PREC, Decimal, localcontext

from . import native
from .column import Array, exact_values, largest
from .exact import Exact, quotient

if native.COMPILED:
    from .native.decimals import decimal_sum


def exact_sum(values: Array) -> Exact:
    """The sum of a contiguous array, with each float read as its shortest decimal."""
    if values.dtype.kind == "i" and largest(values) * len(values) < 2**63:
        return int(values.sum())
    if values.dtype.kind != "f":
        return quotient(*sum(exact_values(values)).as_integer_ratio())
    top, bottom, rest = decimal_sum(values) if native.COMPILED else (0, 1, values.tolist())
    if rest:
        with localcontext(prec=MAX_PREC):
            more, under = sum(map(Decimal, map(repr, rest))).as_integer_ratio()
        top, bottom = top * under + more * bottom, bottom * under
    return quotient(top, bottom)
