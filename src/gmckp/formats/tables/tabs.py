"""Quotes in tab-separated text. Spreadsheets quote cells as in CSV, and most programs never do."""

import re
from typing import NamedTuple

_QUOTED = re.compile(r'"(?:[^"]|"")*+"(?![^\t\n])')
# A quote that may open a cell which holds a tab, or is not quoted whole, or runs over a line.
# With the quote first in the pattern, the search skips straight from one to the next.
_OPENING = re.compile(r'"(?<![^\t\n ]")(?!(?:[^"\t\n]++|"")*+"(?![^\t\n]))')
_CELL_END = re.compile(r"[\t\n]")


class Requoted(NamedTuple):
    text: str
    doubtful: int | None = None  # the line of a quoted cell that may have swallowed rows


def requote(text: str) -> Requoted:
    """The same lines, with each cell that merely begins with a quote quoted as CSV would."""
    if "\t" not in text or '"' not in text:
        return Requoted(text)
    pieces, copied, at, doubtful = [], 0, 0, None
    while opening := _OPENING.search(text, at):
        start, at = opening.span()
        if not _begins_cell(text, start):
            continue
        at = stop.start() if (stop := _CELL_END.search(text, start)) else len(text)
        literal = text[start:at]
        cell = _QUOTED.match(text, start)
        over_rows = cell is not None and "\t" in cell[0] and "\n" in cell[0]
        if cell and not (over_rows and _are_whole_rows(text, *cell.span())):
            at = cell.end()
            if over_rows and doubtful is None:
                doubtful = text.count("\n", 0, start) + 1
        elif at < len(text) or literal.count('"') > 1:  # else the file may be cut off here
            pieces += [text[copied:start], '"', literal.replace('"', '""'), '"']
            copied = at
    return Requoted("".join([*pieces, text[copied:]]), doubtful)


def _begins_cell(text: str, at: int) -> bool:
    """Whether only spaces come before this place in its cell."""
    while at and text[at - 1] == " ":
        at -= 1
    return not at or text[at - 1] in "\t\n"


def _are_whole_rows(text: str, start: int, end: int) -> bool:
    """Whether the lines that this stretch touches all have the same number of cells."""
    first, last = text.rfind("\n", 0, start) + 1, text.find("\n", end) + 1 or len(text)
    return len({line.count("\t") for line in text[first:last].split("\n") if line}) == 1
