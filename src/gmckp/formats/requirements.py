"""`--requires`: "A needs B", and the longer forms that become a `When`.

Each side lists names, indices such as #4, or sets such as position=WR, with "or" between them. The
right may begin with a count, and end by saying which labels must agree. A name always wins.
"""

import re
from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import InputError, quoted
from gmckp.formats.tables.item_columns import ItemColumns
from gmckp.model.item_names import ItemNames
from gmckp.model.rules.when import When

_COUNT = re.compile(r"(?:(none)|(\d{1,18})|(\d{0,18}) ?\.\. ?(\d{0,18}))\s+of\s+(.+)", re.DOTALL)
_SAME = re.compile(r"(.+)\s+of the same\s+(.+)", re.DOTALL)
_WHOSE = re.compile(r"(.+)\s+whose\s+(.+)\s+is its\s+(.+)", re.DOTALL)
_OR = r"(\s+or\s+)"


class Need(NamedTuple):
    """The two sides of the flag. If each is one name or index, it is a pair for `requires`."""

    items: int | str
    then: int | str

    def words(self) -> str:
        return " needs ".join(f"#{side}" if isinstance(side, int) else side for side in self)


def when_of(need: Need, names: ItemNames, columns: ItemColumns) -> When | None:
    """The rule that the need states, or None if it is a plain pair."""
    if all(isinstance(side, int) or names.has(side) or not _has_grammar(side) for side in need):
        return None
    place, (left, right) = (
        f"--requires {quoted(need.words(), 200)}",
        need.words().split(" needs ", 1),
    )
    keywords: dict[str, Any] = {"at_least": 1}
    if not names.has(right) and (found := _WHOSE.fullmatch(right)):
        right = found[1]
        keywords |= {
            "then_by": columns.labels(found[2], place),
            "by": columns.labels(found[3], place),
        }
    elif not names.has(right) and (found := _SAME.fullmatch(right)):
        right, keywords["by"] = found[1], columns.labels(found[2], place)
    if not names.has(_pieces(right, names)[0]) and (found := _COUNT.fullmatch(right)):
        none, least, low, high, right = found.groups()
        low, high = least or low, "0" if none else high
        keywords |= {"at_least": int(low) if low else None, "at_most": int(high) if high else None}
    return When(
        _items(left, names, columns, place), _items(right, names, columns, place), **keywords
    )


def _has_grammar(side: str) -> bool:
    return bool(
        re.search(rf"{_OR}|=", side) or any(one.fullmatch(side) for one in (_COUNT, _SAME, _WHOSE))
    )


def _pieces(side: str, names: ItemNames) -> list[str]:
    """The parts between each "or", of which the longest run that is a name stays together."""
    parts, pieces = re.split(_OR, side), []
    while parts:
        runs = (size for size in range(len(parts), 1, -2) if names.has("".join(parts[:size])))
        size = next(runs, 1)
        pieces.append("".join(parts[:size]))
        del parts[: size + 1]
    return pieces


def _items(side: str, names: ItemNames, columns: ItemColumns, place: str) -> list[int]:
    items: set[int] = set()
    for piece in _pieces(side, names):
        if re.fullmatch("#[0-9]{1,18}", piece):
            items.update(names.find(int(piece[1:]), place))
        elif names.has(piece) or "=" not in piece:
            items.update(names.find(piece, place))
        else:
            cuts = [
                (piece[: cut.start()].strip(), piece[cut.end() :].strip())
                for cut in re.finditer("=", piece)
            ]
            title, value = next((cut for cut in cuts if columns.has(cut[0])), cuts[0])
            if not title:
                raise InputError(f"{place}: {quoted(piece)} is not of the form COLUMN=VALUE")
            items.update(np.flatnonzero(columns.having(title, value, place)).tolist())
    return sorted(items)
