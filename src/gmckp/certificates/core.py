"""What is left of a problem at some point of its proof, with the step that proves each part.

Everything here is in integers. The objective has become one more row, the goal, which a better
selection would have to keep.
"""

from typing import NamedTuple, Self

from gmckp.certificates.writer import Multiples


class Side(NamedTuple):
    value: int
    step: int


class Row(NamedTuple):
    """A row with its proved sides. `places` index a core's variables."""

    places: list[int]
    values: list[int]
    low: Side | None
    high: Side | None


class Box(NamedTuple):
    """Each variable's bounds."""

    low: list[Side]
    high: list[Side]

    def copy(self) -> Self:
        return type(self)(self.low.copy(), self.high.copy())

    def is_free(self, place: int) -> bool:
        return self.low[place].value < self.high[place].value

    def best(self, place: int, reduced: int) -> Side:
        """The bound at which the reduced cost times the variable is least."""
        return self.low[place] if reduced > 0 else self.high[place]


class Core(NamedTuple):
    """The variables that are left, and their rows.

    Each group's entries are 1, and its places are one range, after those of the one before.
    """

    variables: list[int]  # their numbers in the certificate
    goal: Row | None  # with a high side only
    groups: list[Row]
    rows: list[Row]

    def all_rows(self) -> list[Row]:
        return [*self.groups, *self.rows, *filter(None, [self.goal])]


class Bound(NamedTuple):
    """A sum of rows: leaving the best bounds may add at most `gap` in reduced costs.

    With those bounds added too, it is absurd if the gap is negative.
    """

    multiples: Multiples
    reduced_costs: dict[int, int]  # by place, with no zero
    gap: int

    def with_box(self, box: Box) -> Multiples:
        bounds = [(box.best(at, cost).step, cost) for at, cost in self.reduced_costs.items()]
        return [*self.multiples, *bounds]

    def fixable(self, box: Box) -> list[int]:
        """The free variables that cannot leave their best bound."""
        gap, costs = self.gap, self.reduced_costs
        return [at for at, cost in costs.items() if abs(cost) > gap and box.is_free(at)]


def row_bound(row: Row, side: Side, sign: int, box: Box) -> Bound:
    """The bound from one side of a row alone: the low one (+1) or the high one (-1)."""
    reduced = {place: -sign * value for place, value in zip(row.places, row.values, strict=True)}
    return _bound([(side.step, sign)], reduced, sign * side.value, box)


def priced_bound(core: Core, box: Box, weight: int, prices: dict[int, int]) -> Bound:
    """Sum the goal times `weight`, these rows at their prices, and each group at its dual.

    A price for a side that the row lacks is left out, which can only raise the bound.
    """
    priced, multiples, total = [0] * len(core.variables), Multiples(), 0
    rows = [(core.rows[index], price) for index, price in prices.items()]
    for row, price in rows if core.goal is None else [(core.goal, -weight), *rows]:
        if price and (side := row.low if price > 0 else row.high):
            multiples.append((side.step, price))
            total += price * side.value
            for place, value in zip(row.places, row.values, strict=True):
                priced[place] -= price * value
    for group in core.groups:
        dual = _group_dual(group, priced, box)
        if dual and (side := group.low if dual > 0 else group.high):
            multiples.append((side.step, dual))
            total += dual * side.value
            for place in group.places:
                priced[place] -= dual
    return _bound(multiples, {at: cost for at, cost in enumerate(priced) if cost}, total, box)


def _bound(multiples: Multiples, reduced: dict[int, int], total: int, box: Box) -> Bound:
    low, high = box
    total += sum([cost * (low if cost > 0 else high)[at].value for at, cost in reduced.items()])
    return Bound(multiples, reduced, -total)


def _group_dual(group: Row, priced: list[int], box: Box) -> int:
    """The priced cost of the last item in the group's best choice, or 0 if no count binds."""
    low, high = box
    free = sorted((priced[at], high[at].value - low[at].value) for at in group.places)
    at_low = sum([low[at].value for at in group.places])
    wanted = at_low + sum([span for cost, span in free if cost < 0])
    if group.high is not None and wanted >= group.high.value:
        missing, clip = group.high.value - at_low, min
    elif group.low is not None and wanted < group.low.value:
        missing, clip = group.low.value - at_low, max
    else:
        return 0
    for cost, span in free:
        if span and (missing := missing - span) <= 0:
            return clip(cost, 0)
    return 0
