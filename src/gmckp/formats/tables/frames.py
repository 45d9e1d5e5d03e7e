"""Tables that are already in columns: pandas, polars, pyarrow and a dict."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gmckp.errors import InputError, quoted
from gmckp.formats.tables.table import Cells, Table
from gmckp.numbers.column import sequence


class Frame(Table):
    def __init__(self, frame: Any, name: str = "the table") -> None:
        if hasattr(type(frame), "collect"):  # a lazy polars frame
            frame = frame.collect()
        elif hasattr(type(frame), "compute"):  # once, as Dask's row order can vary by run
            frame = frame.compute()
        if (indexed := _with_index(frame)) is not frame:
            self.leading = len(frame.columns)  # an index is shown first, though it is put last
            frame = indexed
        self.frame, self.name = frame, name
        if hasattr(frame, "column_names"):
            self.keys = list(frame.column_names)
        elif isinstance(frame, np.ndarray) and frame.dtype.names:
            self.keys = list(frame.dtype.names)
        elif hasattr(frame, "columns") or hasattr(frame, "keys"):
            self.keys = list(frame.columns if hasattr(frame, "columns") else frame.keys())
        else:
            raise InputError(f"read takes a path, an open file or a table, not {frame!r:.60}")
        self.header = [str(key) for key in self.keys]

    def columns(self, indices: Sequence[int]) -> list[Cells]:
        columns = [self._column(index) for index in indices]
        for index, cells in zip(indices, columns, strict=True):
            if len(cells) != len(columns[0]):
                raise InputError(
                    f"{self.name}: column {quoted(self.header[index])} has length {len(cells)}, "
                    f"but {quoted(self.header[indices[0]])} has length {len(columns[0])}"
                )
        return columns

    def rows(self, indices: Sequence[int]) -> list[list[Any]]:
        if not hasattr(self.frame, "column_names"):
            columns = list(map(self._any_column, range(len(self.keys))))
            return [[cells[i] if i < len(cells) else None for cells in columns] for i in indices]
        return arrow_rows(self.frame, indices)

    def row_name(self, row: int) -> str:
        return f"row {row}"

    def _column(self, index: int) -> Cells:
        return column_cells(self.frame[self.keys[index]], self.header[index])

    def _any_column(self, index: int) -> Cells:
        """Read a column that may hold anything, as an unused one may. Give [] if that fails."""
        try:
            return self._column(index)
        except (TypeError, ValueError):
            return []


def column_cells(cells: Any, title: str) -> Cells:
    """A column of any library as an array, or as a list where an array would change it."""
    if str(getattr(cells, "dtype", "")).endswith("Int128"):  # NumPy has no such type
        return list(cells)
    if hasattr(cells, "to_pylist") and cells.null_count and str(cells.type) != "float":
        return _arrow_values(cells)  # as an array, a dictionary's null gets another's value
    found = sequence(cells, f"column {quoted(title)}")
    is_float = isinstance(found, np.ndarray) and found.dtype.kind == "f"
    if is_float and "int" in str(getattr(cells, "dtype", "")).lower():
        return list(cells)  # a null makes floats of integers, which rounds the large ones
    return found


def arrow_rows(table: Any, indices: Sequence[int]) -> list[list[Any]]:
    taken = table.take(np.array(indices, dtype=np.int64))
    return [list(row) for row in zip(*map(_arrow_values, taken.columns), strict=True)]


def _arrow_values(cells: Any) -> list[Any]:
    try:
        return list(cells.to_pylist())
    except (OverflowError, ValueError):  # Python's dates have no nanoseconds, and end in 9999
        return list(cells.cast("string").to_pylist())


def _with_index(frame: Any) -> Any:
    """The frame, with each named level of a pandas index as a column after the others.

    A column of the same name wins. The caller's frame is left as it was.
    """
    if hasattr(type(frame), "reset_index") and hasattr(type(frame), "columns"):
        titles = set(map(str, frame.columns))
        for level, title in enumerate(frame.index.names):
            if title is not None and str(title) not in titles:
                frame = frame.copy(deep=False)
                values = frame.index.get_level_values(level).array
                frame.insert(len(frame.columns), title, values, allow_duplicates=True)
    elif hasattr(type(frame), "append_column"):
        for title, values in range_indexes(frame.schema, frame.num_rows).items():
            frame = frame.append_column(title, [np.arange(values.start, values.stop, values.step)])
    return frame


def range_indexes(schema: Any, rows: int) -> dict[str, range]:
    """The named indexes of evenly spaced integers, which pandas gives Arrow as a note alone."""
    try:
        ranges = {
            str(index["name"]): range(index["start"], index["stop"], index["step"])
            for index in schema.pandas_metadata["index_columns"]
            if isinstance(index, dict) and index["name"] is not None
        }
        # The note outlives a filter or a slice, and then describes other rows.
        return {
            title: values
            for title, values in ranges.items()
            if title not in schema.names and len(values) == rows
        }
    except (KeyError, TypeError, ValueError, OverflowError):  # pandas did not write this table
        return {}
