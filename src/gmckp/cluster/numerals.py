"""Numbers that are stored as text, read as if all the rows were in one table.

What "1,250" means depends on the other cells of its column, and on the other columns. Only their
patterns count, so each partition gives one example of each. The client reads all the examples, and
each worker reads them along with its own cells. Both use the reader of one machine.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

from gmckp.errors import InputError
from gmckp.formats.files.numerals import read_column
from gmckp.formats.tables.cells import is_numeric, listed, number_columns
from gmckp.formats.tables.frames import Frame
from gmckp.formats.tables.table import Cells, Table

_NINES = str.maketrans("12345678", "9" * 8)
_LATER_DIGITS = re.compile(r"(?<=[09])[09]+")
TELLING_DIGITS = 3  # after the first of a run; a run with so many is no group of thousands


class Example(NamedTuple):
    """The first cell that has some pattern."""

    text: str
    place: str


Examples: TypeAlias = dict[str, dict[str, Example]]  # by a column's title, and then by pattern


class ExampleTable(Frame):
    """The examples as a table, whose errors name the places that they came from."""

    def __init__(self, name: str, examples: Examples) -> None:
        self.examples = [list(column.values()) for column in examples.values()]
        self.texts = {
            title: [one.text for one in column.values()] for title, column in examples.items()
        }
        super().__init__(self.texts, name)

    def place(self, row: int, column: int) -> str:
        return self.examples[column][row].place


def examples_in(table: Table, titles: Iterable[str]) -> Examples:
    """The examples of one partition, up to the first in each column that is no number."""
    found: Examples = {}
    for title in titles:
        index, found[title] = table.index(title, "a number"), {}
        (cells,) = table.columns([index])
        for row, text in _first_of_each_outline(cells):
            pattern = _LATER_DIGITS.sub(_shortened, text.translate(_NINES))
            if pattern not in found[title]:
                found[title][pattern] = Example(text, table.place(row, index))
                if not _is_number(text):
                    break
    return found


def agreed(name: str, parts: list[Examples], decimal: str | None) -> dict[str, list[str]]:
    """The examples of all partitions, by title. It refuses what one machine would refuse."""
    examples: Examples = {title: {} for title in parts[0]}
    for part in parts:
        for title, column in part.items():
            for pattern, example in column.items():
                examples[title].setdefault(pattern, example)
    table = ExampleTable(name, examples)
    number_columns(table, dict(enumerate(table.texts.values())), decimal)
    return {title: texts for title, texts in table.texts.items() if texts}


def numbers_in(
    table: Table, titles: Iterable[str], examples: dict[str, list[str]], decimal: str | None
) -> dict[str, Any]:
    """The numbers in these columns of one partition, by title."""
    places = {title: table.index(title, "a number") for title in titles}
    own = dict(zip(places, table.columns(list(places.values())), strict=True))
    columns = {places[title]: _followed(cells, examples.get(title)) for title, cells in own.items()}
    numbers = number_columns(table, columns, decimal)
    return {title: numbers[places[title]][: len(cells)] for title, cells in own.items()}


def _followed(cells: Any, examples: list[str] | None) -> Any:
    """The examples come last, so that the partition's rows keep their numbers in a message."""
    return [*cells, *examples] if examples else cells


def _first_of_each_outline(cells: Cells) -> Iterator[tuple[int, str]]:
    """The row and text of each cell that differs from all above in more than digits 1 to 9."""
    seen = set()
    for row, cell in enumerate([] if is_numeric(cells) else listed(cells)):
        if isinstance(cell, str) and (outline := cell.translate(_NINES)) not in seen:
            seen.add(outline)
            yield row, cell


def _shortened(digits: re.Match[str]) -> str:
    return "9" * min(len(digits[0]), TELLING_DIGITS)


def _is_number(text: str) -> bool:
    try:
        read_column(text.replace("\0", "?") + "\0", str)
    except InputError:
        return False
    return True
