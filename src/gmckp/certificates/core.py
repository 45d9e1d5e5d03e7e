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
    """`places` index a core's variables."""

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

    def best(self, place: int, loss: int) -> Side:
        """The bound at which the loss times the variable is least."""
        return self.low[place] if loss > 0 else self.high[place]


class Core(NamedTuple):
    """Each group's entries are 1, and its places are one range, after those of the one before."""

    variables: list[int]  # their numbers in the certificate
    goal: Row | None  # with a high side only
    groups: list[Row]
    rows: list[Row]

    def all_rows(self) -> list[Row]:
        return [*self.groups, *self.rows, *filter(None, [self.goal])]


class Bound(NamedTuple):
    """A sum of rows, which says that the losses of leaving the best bounds add up to at most `gap`.

    With those bounds added too, it is absurd if the gap is negative.
    """

    multiples: Multiples
    losses: dict[int, int]  # by place, with no zero
    gap: int

    def with_box(self, box: Box) -> Multiples:
        bounds = [(box.best(place, loss).step, loss) for place, loss in self.losses.items()]
        return [*self.multiples, *bounds]

    def settled(self, box: Box) -> list[int]:
        """The free variables that cannot leave their best bound."""
        gap = self.gap
        return [at for at, loss in self.losses.items() if abs(loss) > gap and box.is_free(at)]


def row_bound(row: Row, side: Side, sign: int, box: Box) -> Bound:
    """Of one side alone: the low one (+1) or the high one (-1)."""
    losses = {place: -sign * value for place, value in zip(row.places, row.values, strict=True)}
    return _bound([(side.step, sign)], losses, sign * side.value, box)


def priced_bound(core: Core, box: Box, weight: int, prices: dict[int, int]) -> Bound:
    """Of the goal times `weight`, these rows at their prices, and each group at its best level.

    A price for a side that the row lacks is left out, which can only raise the bound.
    """
    keys, multiples, total = [0] * len(core.variables), Multiples(), 0
    priced = [(core.rows[index], price) for index, price in prices.items()]
    for row, price in priced if core.goal is None else [(core.goal, -weight), *priced]:
        if price and (side := row.low if price > 0 else row.high):
            multiples.append((side.step, price))
            total += price * side.value
            for place, value in zip(row.places, row.values, strict=True):
                keys[place] -= price * value
    for group in core.groups:
        level = _level(group, keys, box)
        if level and (side := group.low if level > 0 else group.high):
            multiples.append((side.step, level))
            total += level * side.value
            for place in group.places:
                keys[place] -= level
    return _bound(multiples, {place: key for place, key in enumerate(keys) if key}, total, box)


def _bound(multiples: Multiples, losses: dict[int, int], total: int, box: Box) -> Bound:
    low, high = box
    total += sum([loss * (low if loss > 0 else high)[at].value for at, loss in losses.items()])
    return Bound(multiples, losses, -total)


def _level(group: Row, keys: list[int], box: Box) -> int:
    """The key of the last item that the group's best choice takes, or 0 if no count binds."""
    low, high = box
    free = sorted((keys[at], high[at].value - low[at].value) for at in group.places)
    held = sum([low[at].value for at in group.places])
    wanted = held + sum([room for key, room in free if key < 0])
    if group.high is not None and wanted >= group.high.value:
        missing, clip = group.high.value - held, min
    elif group.low is not None and wanted < group.low.value:
        missing, clip = group.low.value - held, max
    else:
        return 0
    for key, room in free:
        if room and (missing := missing - room) <= 0:
            return clip(key, 0)
    return 0
