"""Continuous variables that equations define, each as a sum over the whole variables."""

import heapq
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from gmckp.errors import InputError
from gmckp.formats.models.sums import exact_side
from gmckp.model.linear import Kind, LinearModel, Variables
from gmckp.model.substitution import Terms
from gmckp.numbers.column import Mask, exact_values
from gmckp.numbers.exact import Exact, exact, quotient
from gmckp.numbers.sparse import Rows

ONE = -1  # the key of the constant among a sum's terms
MOST_TERMS = 2_000_000  # in all the sums together
ELSEWHERE = "scipy.milp solves such models"


class UndefinedError(InputError):
    """No equation defines these continuous variables."""

    def __init__(self, message: str, variables: Sequence[int] = ()) -> None:
        super().__init__(message)
        self.variables = variables


def definitions(model: LinearModel, variables: Variables) -> dict[int, Terms]:
    """By exact Gaussian elimination, so helpers may depend on each other in any order."""
    continuous = variables.kinds == Kind.CONTINUOUS
    if not continuous.any():
        return {}
    fixed = np.flatnonzero(continuous & (variables.low == variables.high)).tolist()
    defined: dict[int, Terms] = {at: {ONE: exact(variables.low.item(at))} for at in fixed}
    turn, size = {at: place for place, at in enumerate(defined)}, 0
    for terms in sorted(_equations(model.rows, continuous), key=len):
        _substitute(terms, defined, turn)
        helper = max((at for at in terms if at != ONE and continuous[at]), default=None)
        if helper is not None:
            pivot = terms.pop(helper)
            defined[helper] = {at: _ratio(-factor, pivot) for at, factor in terms.items()}
            turn[helper] = len(turn)
            size = _checked_size(size + len(terms), variables, helper)
    if undefined := [at for at in np.flatnonzero(continuous).tolist() if at not in defined]:
        raise UndefinedError(
            f"{variables.place(undefined[0])} is not an integer, no equation defines it from whole "
            f"variables, and it cannot be shown to be whole in some unit; {ELSEWHERE}",
            undefined,
        )
    for helper, terms in reversed(defined.items()):
        size -= len(terms)
        _substitute(terms, defined, turn)
        size = _checked_size(size + len(terms), variables, helper)
    return dict(sorted(defined.items()))


def _ratio(top: Exact, bottom: Exact) -> Exact:
    if bottom in (1, -1):
        return top * bottom
    return quotient(*Fraction(top, bottom).as_integer_ratio())


def add_to(terms: Terms, factor: Exact, other: Terms) -> None:
    for at, share in other.items():
        if total := terms.get(at, 0) + factor * share:
            terms[at] = total
        else:
            terms.pop(at, None)


def _equations(rows: Rows, continuous: Mask) -> Iterator[Terms]:
    """The sums with a continuous variable that must be 0. Two inequalities may say so together."""
    ranges: dict[tuple[tuple[int, Exact], ...], list[Exact]] = {}
    entries = np.flatnonzero(continuous[rows.columns])
    for row in np.unique(rows.start.searchsorted(entries, side="right") - 1).tolist():
        items, values = rows.entries(row)
        factors = exact_values(values)
        sides = exact_side(rows.low.item(row)), exact_side(rows.high.item(row))
        first, sign = factors[0], 1 if factors[0] > 0 else -1
        low, high = sorted(s * sign if abs(s) == math.inf else _ratio(s, first) for s in sides)
        key = tuple(zip(items.tolist(), (_ratio(one, first) for one in factors), strict=True))
        known = ranges.setdefault(key, [low, high])
        if known[0] != known[1]:  # an equation stands, and a clash is left for the search to find
            known[:] = (low, high) if low == high else (max(known[0], low), min(known[1], high))
    for key, (low, high) in ranges.items():
        if low == high:
            yield dict(key) | ({ONE: -low} if low else {})


def _substitute(terms: Terms, defined: dict[int, Terms], turn: dict[int, int]) -> None:
    """A definition holds only helpers of later turns, so in that order none comes back."""
    waiting = sorted((turn[at], at) for at in terms if at in turn)
    while waiting:
        _, helper = heapq.heappop(waiting)
        if helper in terms:
            add_to(terms, terms.pop(helper), defined[helper])
            for at in defined[helper].keys() & turn.keys():
                heapq.heappush(waiting, (turn[at], at))


def _checked_size(size: int, variables: Variables, helper: int) -> int:
    if size > MOST_TERMS:
        raise InputError(
            f"{variables.place(helper)} and the other continuous variables come to over "
            f"{MOST_TERMS:,} terms once substituted; {ELSEWHERE}"
        )
    return size
