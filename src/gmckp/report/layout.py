"""Figures and tables as plain text."""

from collections.abc import Sequence
from unicodedata import combining, east_asian_width


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def aligned(rows: Sequence[Sequence[str]], numbers: int = 2, remarks: int = 0) -> list[str]:
    """Rows as lines, with the last columns flush right, but for so many at the very end."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def padded(column: int, cell: str) -> str:
        space = " " * (widths[column] - _width(cell))
        return space + cell if 0 < len(widths) - remarks - column <= numbers else cell + space

    return ["  ".join(padded(column, cell) for column, cell in enumerate(row)) for row in rows]


def _width(cell: str) -> int:
    """Columns on a terminal: none for an accent, and two for a wide letter."""
    if cell.isascii():
        return len(cell)
    return sum(0 if combining(c) else 1 + (east_asian_width(c) in "WF") for c in cell)
