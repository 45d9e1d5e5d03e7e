"""A Parquet file, of which only the columns and the rows that are asked for are unpacked."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from gmckp.errors import InputError
from gmckp.formats.files.extras import require
from gmckp.formats.files.source import MAX_UNPACKED, Source, too_large, why
from gmckp.formats.tables.frames import arrow_rows, column_cells, range_indexes
from gmckp.formats.tables.table import Cells, Table

LEAST_CELL_BYTES = 4  # what a cell counts for against MAX_UNPACKED
BATCH_ROWS = 1024  # whole rows that are unpacked at a time


class Parquet(Table):
    def __init__(self, source: Source) -> None:
        parquet = require("pyarrow.parquet", "parquet", f"{source.name}: reading Parquet")
        self.name = source.name
        with self._reading():
            self.parquet = parquet.ParquetFile(io.BytesIO(source.data))
            about, schema = self.parquet.metadata, self.parquet.schema_arrow
            self.groups = [about.row_group(number) for number in range(about.num_row_groups)]
            self.ranges = range_indexes(schema, about.num_rows)
            self.header = [*schema.names, *self.ranges]
        if self.ranges:
            self.leading = len(schema.names)  # an index is shown first, though it is put last

    def columns(self, indices: Sequence[int]) -> list[Cells]:
        titles = {self.header[index] for index in indices}
        with self._reading():
            if sum(self._size(group, titles) for group in self.groups) > MAX_UNPACKED:
                raise too_large(self.name)
            table = self.parquet.read(sorted(titles - self.ranges.keys()))
            table.validate(full=True)
        return [self._column(table, index) for index in indices]

    def rows(self, indices: Sequence[int]) -> list[list[Any]]:
        wanted, rows, end = np.array(indices, np.int64), [], 0
        with self._reading():
            for number, group in enumerate(self.groups):
                start, end = end, end + group.num_rows
                here = wanted[wanted.searchsorted(start) : wanted.searchsorted(end)]
                if len(here):
                    rows += self._rows_of_group(number, here - start)
        for row, index in zip(rows, indices, strict=True):
            row += [values[index] for values in self.ranges.values()]
        return rows

    def row_name(self, row: int) -> str:
        return f"row {row}"

    def _column(self, table: Any, index: int) -> Cells:
        title = self.header[index]
        if (values := self.ranges.get(title)) is not None:
            return np.arange(values.start, values.stop, values.step)
        place = table.schema.get_all_field_indices(title)[self.header[:index].count(title)]
        return column_cells(table.column(place), title)

    def _rows_of_group(self, number: int, wanted: Any) -> list[list[Any]]:
        rows: list[list[Any]] = []
        for batch in self.parquet.iter_batches(BATCH_ROWS, [number]):
            if count := wanted.searchsorted(batch.num_rows):
                batch.validate(full=True)
                rows += arrow_rows(batch, wanted[:count])
            if not len(wanted := wanted[count:] - batch.num_rows):
                break
        return rows

    @staticmethod
    def _size(group: Any, titles: set[str]) -> int:
        """The bytes of these columns. Runs of equal values pack to nothing, so cells count too."""
        size = sum(
            chunk.total_uncompressed_size
            for chunk in map(group.column, range(group.num_columns))
            if titles & {chunk.path_in_schema, chunk.path_in_schema.partition(".")[0]}
        )
        return int(max(size, LEAST_CELL_BYTES * group.num_rows * len(titles)))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (MemoryError, InputError):
            raise
        except Exception as error:  # pyarrow raises many kinds
            raise InputError(
                f"{self.name}: the Parquet file is cut off or damaged: {why(error)}"
            ) from None
