"""What the first rows of a file look like: a table, a table with no header, or neither.

Only the choice of a delimiter decides how a file is read. The rest picks the words of a message.
"""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from gmckp.errors import InputError, listing, warn
from gmckp.formats.files.numerals import is_numeral
from gmckp.formats.tables.table import header_score

Rows = Sequence[Sequence[Any]]

LONGEST_TITLE = 5  # words, in a table with no numbers to vouch for it
_CODE = re.compile(r"^\s*(<[!?/a-zA-Z].*>|//|/\*|%PDF|\{\\)|:=")
_NO_HEADER = "if the table has no header, give --no-header, and its columns by number from 1"


def numbered(width: int) -> list[str]:
    """The titles of a table that has none."""
    return [str(number) for number in range(1, width + 1)]


def usual_width(rows: Rows) -> int:
    return Counter(map(len, rows)).most_common(1)[0][0] if rows else 0


def likeliest_delimiter(splits: Mapping[str, Rows]) -> str:
    """Pick the delimiter that lays bare the most numbers, where there are no titles to go by.

    A comma loses a tie, since it may also be a decimal mark.
    """

    def score(mark: str) -> tuple[int, bool, bool]:
        numbers = sum(_is_number(cell) for row in splits[mark] for cell in row)
        return numbers, usual_width(splits[mark]) > 1, mark != ","

    return max(splits, key=score)


def is_tabular(header: Sequence[str], body: Rows) -> bool:
    """Whether these could be titles above items, and not prose, markup or a program."""
    if not any(header) or any(map(_is_code, header)):
        return False
    width = max(index for index, title in enumerate(header, 1) if title)
    fitting = [row for row in body if len(row) >= min(2, width) and not any(row[len(header) :])]
    numbers = Counter(i for row in fitting for i, cell in enumerate(row) if _is_number(cell))
    if 2 * max(numbers.values(), default=0) > len(body):
        return True
    even = 4 * sum(len(row) >= width for row in fitting) >= 3 * len(body)
    short = all(len(title.split()) <= LONGEST_TITLE for title in header)
    return width > 1 and even and short and not header[width - 1].endswith((".", "!"))


def is_item(row: Sequence[str], width: int) -> bool:
    return len(row) >= width and any(map(_is_number, row))


def first_row_hint(row_name: str, row: Sequence[Any]) -> str | None:
    """What to say of a row that stands where the header should, if it holds numbers."""
    if not any(map(_is_number, row)):
        return None
    return f"{row_name} holds numbers ({listing(row)}); {_NO_HEADER}"


def doubt_numbers(place: str, header: Sequence[str], above: Rows, wanted: Collection[str]) -> None:
    """Warn or refuse if columns asked for by number were found among an item's numbers."""
    places = [title for title in wanted if title.isdigit()]
    counted_from_0 = [title for title in header if title][:2] == ["0", "1"]  # as pandas writes
    if not places or counted_from_0 or not set(places) <= set(header) & set(numbered(len(header))):
        return
    if header_score(header, wanted)[0] > len(places):
        return  # other titles vouch for it
    columns = [header.index(title) for title in places]
    if any(len(row) > max(columns) and all(_is_number(row[i]) for i in columns) for row in above):
        raise InputError(f"{place}: this row of numbers would be the header; {_NO_HEADER}")
    warn(f"{place}: this row of numbers is read as the header; {_NO_HEADER}")


def _is_number(cell: Any) -> bool:
    return is_numeral(str(cell))


def _is_code(title: str) -> bool:
    unpaired = any(title.count(left) != title.count(right) for left, right in ("[]", "{}", "()"))
    return unpaired or _CODE.search(title) is not None
