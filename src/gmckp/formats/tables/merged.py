"""Merged cells. A file holds the value in the first cell alone, but a reader sees it in all."""

from collections.abc import Collection, Iterable
from typing import Any

from gmckp.formats.tables.markup import Block
from gmckp.formats.tables.table import HEADER_ROWS, is_blank

Grid = list[list[Any]]


def head_of(grid: Grid, blocks: Iterable[Block]) -> Grid:
    """A copy of the rows that may be the header, with each merged title on all of its rows.

    A title that is merged across columns names only the first, so that it stays unique.
    """
    head = [list(row) for row in grid[:HEADER_ROWS]]
    for rows, columns in blocks:
        if columns.start < len(grid[0]):
            for row in head[rows.start + 1 : rows.stop]:
                row[columns.start] = grid[rows.start][columns.start]
    return head


def fill_merged(
    grid: Grid, blocks: Iterable[Block], top: int, items: Collection[int]
) -> dict[int, int]:
    """Give the rows of `items` the values of the merged cells that begin below the row `top`.

    A cell that lies across an otherwise empty row is a heading or a note, and is left alone.
    The result has, for each column, a row that got its value from another item.
    """
    shared: dict[int, int] = {}
    for rows, columns in blocks:
        left, right = columns.start, min(columns.stop, len(grid[0]))
        if not top < rows.start < len(grid) or left >= right:
            continue
        first = grid[rows.start]
        if len(columns) > 1 and is_blank(first[:left] + first[right:]):
            continue
        for row in filter(items.__contains__, rows[: len(grid) - rows.start]):
            grid[row][left:right] = [first[left]] * (right - left)
            if row > rows.start and not is_blank([first[left]]):
                shared = dict.fromkeys(range(left, right), row) | shared
    return shared
