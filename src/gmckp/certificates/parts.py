"""The independent parts of a core, each of which gets a proof of its own."""

from gmckp.certificates.core import Box, Core, Row
from gmckp.numbers.sums import Tick, ticking


def parts_of(core: Core, box: Box, tick: Tick) -> list[tuple[Core, Box]]:
    """Each without a goal. The variables that are in no row make one more part."""
    leaders = list(range(len(core.variables)))

    def leader(place: int) -> int:
        while leaders[place] != place:
            leaders[place] = leaders[leaders[place]]
            place = leaders[place]
        return place

    rows = [row for row in ticking(core.rows, tick) if row.places and _can_break(row, box)]
    for row in ticking(rows, tick):
        for place in row.places[1:]:
            leaders[leader(place)] = leader(row.places[0])
    bound = {place for row in rows for place in row.places}
    parts: dict[int, tuple[Core, Box]] = {}
    new_place = []
    for place, variable in enumerate(ticking(core.variables, tick)):
        part, ends = parts.setdefault(
            leader(place) if place in bound else -1, (Core([], None, [], []), Box([], []))
        )
        new_place.append(len(part.variables))
        part.variables.append(variable)
        ends.low.append(box.low[place])
        ends.high.append(box.high[place])
    for row in ticking(rows, tick):
        moved = Row([new_place[place] for place in row.places], *row[1:])
        parts[leader(row.places[0])][0].rows.append(moved)
    return list(parts.values())


def _can_break(row: Row, box: Box) -> bool:
    entries = list(zip(row.places, row.values, strict=True))
    return any(
        sign * (sum(value * box.best(at, sign * value).value for at, value in entries) - side.value)
        < 0
        for side, sign in ((row.low, 1), (row.high, -1))
        if side is not None
    )
