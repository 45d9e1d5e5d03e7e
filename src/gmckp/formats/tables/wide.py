"""A table with one group a row and its options in columns: which columns make up each keyword.

To the titles of the table, `Wide` adds one for the options, and one for each list that is asked
for, such as "cost_a,cost_b". So rules find their columns as in any table.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import InputError, listing, plural, quoted, warn
from gmckp.formats.files.numerals import is_numeral, read_column
from gmckp.formats.tables.cells import listed
from gmckp.formats.tables.columns import OBJECTIVES, title_list
from gmckp.formats.tables.table import Overlay, Table
from gmckp.model.labels import folded
from gmckp.numbers.exact import Number, number, text

OPTION = "option"


class Constant(NamedTuple):
    value: Number


Part = int | Constant  # what one option reads: a column, or the same number on every row


class Options(NamedTuple):
    """What the items of a wide table are called. They count row by row."""

    heading: str  # the title for a column of them
    titles: list[str]
    ids: list[str] | None  # of the rows

    def describe(self, item: int) -> dict[str, Any]:
        row, option = divmod(item, len(self.titles))
        return {"row": row, "id": self.ids and self.ids[row], "option": self.titles[option]}


class Wide(Overlay):
    def __init__(self, table: Table, objective: list[int], decimal: str | None) -> None:
        super().__init__(table, [OPTION if table.find(OPTION) is None else f"chosen {OPTION}"])
        self.objective, self.decimal, self.option = objective, decimal, len(table.header)
        self.lists: dict[int, list[Part]] = {}
        self.stated: dict[str, int] = {}  # the index that a keyword means, where that is settled
        self.options = [table.header[index].strip() for index in objective]
        self.owners: dict[int, set[int]] = {}  # the options that a column belongs to

    def sources(self, indices: Iterable[int]) -> list[int]:
        parts = (part for index in indices for part in self.lists.get(index, [index]))
        return list(dict.fromkeys(p for p in parts if isinstance(p, int) and p != self.option))

    def find(self, title: str) -> int | None:
        if (found := self._own(title)) is not None or not _is_list(self.table, title):
            return found
        return self.index(title, quoted(title))

    def index(self, title: str, keyword: str) -> int:
        if (found := self.stated.get(keyword, self._own(title))) is not None:
            return found
        if "," not in title:
            return self.table.index(title, keyword)
        return self.add(title, self._typed(_split(self.table, title), keyword), keyword)

    def add(self, title: str, parts: Sequence[Part], keyword: str) -> int:
        """The index of this list, which is the same however it was spelled."""
        if len(parts) != len(self.options):
            raise InputError(
                f"{self.name}: {keyword} lists {len(parts)}, but the objective has "
                f"{plural(len(self.options), 'option')}: {listing(self.options)}"
            )
        for index, known in self.lists.items():
            if known == list(parts):
                return index
        self.lists[len(self.header)] = list(parts)
        self.header.append(title)
        return len(self.header) - 1

    def parts(self, index: int, budget: bool = False) -> list[Part]:
        """List what each option reads for this column or list.

        A lone column serves all, save that in a `budget` one of the objective's or the weight's own
        columns counts only for its option.
        """
        if index == self.option:
            raise InputError(f"{self.name}: {quoted(self.header[index])} holds no numbers")
        owners = self.owners.get(index) if budget else None
        each = range(len(self.options))
        lone = [index if owners is None or at in owners else Constant(0) for at in each]
        return self.lists.get(index, lone)

    def _own(self, title: str) -> int | None:
        is_option = folded(title) == self.header[self.option]
        return self.option if is_option else self.table.find(title)

    def _typed(self, pieces: list[str], keyword: str) -> list[Part]:
        """Read a typed list as columns and constants.

        Numbers mean columns only if all of them are titles, and not the objective's own list.
        """
        numbers = [piece for piece in pieces if is_numeral(piece)]
        titled = [piece for piece in numbers if piece in self.table.header]
        if pieces != self.options and titled == numbers:
            numbers = []
        elif pieces != self.options and titled:
            warn(f"{self.name}: in {keyword}, {titled[0]} is read as a number, not as that column")
        return [
            self._constant(piece, keyword) if piece in numbers else self.table.index(piece, keyword)
            for piece in pieces
        ]

    def _constant(self, piece: str, keyword: str) -> Constant:
        reading = read_column(piece + "\0", lambda _: keyword)
        if reading.doubtful is not None and self.decimal is None and self.delimiter == ";":
            raise InputError(f"{keyword}: {quoted(piece)} can be read two ways; give --decimal")
        mark = self.decimal if self.decimal in reading.values else next(iter(reading.values))
        return Constant(listed(reading.values[mark]())[0])


def option_titles(table: Table, keywords: dict[str, Any]) -> list[Any] | None:
    """The titles that the objective lists, if it does and so makes the table wide."""
    given = keywords.get("maximize", keywords.get("minimize"))
    if isinstance(given, str):
        return _split(table, given) if "," in given and table.find(given) is None else None
    return title_list(given)


def widened(
    table: Table, keywords: dict[str, Any], decimal: str | None
) -> tuple[Table, dict[str, Any]]:
    """The table as it is, or else as a wide one, with a title in place of each keyword's list."""
    if (titles := option_titles(table, keywords)) is None:
        weight = keywords.get("weight")
        entries = title_list(weight) or [weight if isinstance(weight, str) else ""]
        if keywords.keys() & OBJECTIVES and _is_list(table, ",".join(map(str, entries))):
            raise InputError(
                f"{table.name}: weight lists several, but the objective is one column; in a wide "
                "table list one for each option in both, and for more budgets give --budget"
            )
        return table, keywords
    sense = "maximize" if "maximize" in keywords else "minimize"
    wide = Wide(table, [table.index(str(title), sense) for title in titles], decimal)
    stated = wide.stated
    stated[sense] = wide.add(",".join(map(str, titles)), wide.objective, sense)
    for key in ("weight", "copies"):
        if isinstance(given := keywords.get(key), str):
            stated[key] = wide.index(given, key)
        elif listed_parts := title_list(given):
            parts = [_part(table, entry, key) for entry in listed_parts]
            stated[key] = wide.add(",".join(map(str, listed_parts)), parts, key)
    weights = wide.lists.get(stated.get("weight", -1), [])
    for option, part in [*enumerate(wide.objective), *enumerate(weights)]:
        if isinstance(part, int):
            wide.owners.setdefault(part, set()).add(option)
    if len(set(wide.options)) < len(wide.options):
        wide.options = _by_weight(wide, weights, sense)
    return wide, keywords | {key: wide.header[index] for key, index in stated.items()}


def _is_list(table: Table, given: str) -> bool:
    """Whether the text is several titles and numbers, between commas."""
    pieces = _split(table, given) if "," in given else []
    return len(pieces) > 1 and all(is_numeral(p) or table.find(p) is not None for p in pieces)


def _by_weight(wide: Wide, parts: list[Part], sense: str) -> list[str]:
    """Name the options by their weights, for when they share the objective's column."""
    titles = [wide.header[p].strip() if isinstance(p, int) else text(p.value) for p in parts]
    if len(set(titles)) < len(wide.options):
        raise InputError(f"{wide.name}: {sense} lists a column twice: {listing(wide.options)}")
    return titles


def _part(table: Table, entry: Any, keyword: str) -> Part:
    if isinstance(entry, str):
        return table.index(entry, keyword)
    return Constant(entry if entry == np.inf else number(entry, keyword))


def _split(table: Table, given: str) -> list[str]:
    """The pieces between commas, with those that make up one title left together."""
    pieces, found = given.split(","), []
    most = 1 + max((title.count(",") for title in table.header), default=0)
    while pieces:
        runs = range(min(most, len(pieces)), 1, -1)
        size = next((n for n in runs if table.find(",".join(pieces[:n])) is not None), 1)
        found.append(",".join(pieces[:size]).strip())
        del pieces[:size]
    return found
