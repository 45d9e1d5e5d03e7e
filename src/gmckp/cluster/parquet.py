"""Parquet files as a Dask DataFrame, with no column left out or rounded in silence.

Dask's own reader forces every file into the columns and the types of the first.
"""

import re
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple
from urllib.parse import unquote
from uuid import uuid4

import dask
import dask.dataframe
import numpy as np
import pandas
import pyarrow
from pyarrow import parquet

from gmckp.cluster.folder import find_files
from gmckp.cluster.kinds import as_series, common_type
from gmckp.cluster.rows import Origin
from gmckp.engines.common.outcome import Stopped
from gmckp.errors import InputError, printable, quoted
from gmckp.formats.files.source import why
from gmckp.formats.tables.frames import range_indexes
from gmckp.model.labels import folded

PARTITION_BYTES = 256 * 2**20  # a larger file is split between its row groups
FOOTERS_AT_ONCE = 16  # on a remote store, each is mostly a wait
FOOTERS_A_TICK = 64
NULL_KEY = "__HIVE_DEFAULT_PARTITION__"
UNNAMED_INDEX = "__null_dask_index__"


class Block(NamedTuple):
    """The row groups of one partition."""

    groups: list[int]
    rows: slice


class File(NamedTuple):
    path: str
    schema: Any  # with the columns that `keys` and `ranges` stand for
    keys: dict[str, str | None]  # from the names of its folders, such as day=1/
    ranges: dict[str, range]  # pandas saves an index of evenly spaced integers as a note alone
    levels: dict[str, str | None]  # the columns that pandas saved its index in, and their names
    blocks: list[Block]


class Columns(NamedTuple):
    """What every partition's frame has."""

    kinds: dict[str, Any]  # the Arrow type of each column
    read: set[str]  # those that the problem reads
    levels: dict[str, str | None]


def read_parquet(
    path: str, titles: list[str], tick: Callable[[], None]
) -> tuple[Any, list[Origin]]:
    """The frame of a folder, a file or a pattern, and where each partition lies.

    `titles` are the columns that the problem reads. If `tick` says that the time is up, the frame
    has only the first file: the search then stops before it reads a row.
    """
    store, paths = find_files(path)
    files = _inspect_all(store, paths, tick)
    with _reading(path):
        columns = _common_columns(files, set(map(folded, titles)))
        meta = _frame(pyarrow.schema(columns.kinds).empty_table(), columns)
    blocks = [(file._replace(blocks=[]), block) for file in files for block in file.blocks]
    name = f"read-parquet-{uuid4().hex}"
    parts = [
        dask.delayed(partial(_read, store, file, block, columns), name=f"{name}-{number}")()
        for number, (file, block) in enumerate(blocks)
    ]
    origins = [Origin(printable(file.path), block.rows.start) for file, block in blocks]
    with dask.config.set({"dataframe.convert-string": False}):  # or a list would become its text
        return dask.dataframe.from_delayed(parts, meta=meta, verify_meta=False), origins


def _inspect_all(store: Any, paths: list[str], tick: Callable[[], None]) -> list[File]:
    files: list[File] = []
    with ThreadPoolExecutor(FOOTERS_AT_ONCE) as pool, suppress(Stopped):
        for start in range(0, len(paths), FOOTERS_A_TICK):
            files += pool.map(partial(_inspect, store), paths[start : start + FOOTERS_A_TICK])
            tick()
        return files
    return files[:1]


@contextmanager
def _reading(path: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except (OSError, ValueError, TypeError, KeyError, pyarrow.ArrowException) as error:
        raise InputError(f"{printable(path)}: cannot be read as Parquet: {why(error)}") from None


def _inspect(store: Any, path: str) -> File:
    with _reading(path), store.open(path, "rb") as stream:
        opened = parquet.ParquetFile(stream)
        schema, footer = opened.schema_arrow, opened.metadata
        for name in (name for name in schema.names if schema.names.count(name) > 1):
            raise InputError(f"{printable(path)}: two columns are named {quoted(name)}")
        ranges = range_indexes(schema, footer.num_rows)
        keys = {k: text for k, text in _keys(path).items() if k not in [*schema.names, *ranges]}
        for name in ranges:
            schema = schema.append(pyarrow.field(name, pyarrow.int64()))
        for name in keys:
            schema = schema.append(pyarrow.field(name, pyarrow.string()))
        return File(path, schema, keys, ranges, _levels(schema), list(_blocks(footer)))


def _keys(path: str) -> dict[str, str | None]:
    pairs = (map(unquote, step.split("=", 1)) for step in path.split("/")[:-1] if "=" in step)
    return {name: None if text == NULL_KEY else text for name, text in pairs}


def _levels(schema: Any) -> dict[str, str | None]:
    """The columns that hold a pandas index, and the name of each one's level."""
    if (note := schema.pandas_metadata) is None:
        return {}
    names = {one.get("field_name"): one["name"] for one in note["columns"]}
    fields = [field for field in note["index_columns"] if field in schema.names]
    return {field: None if field == UNNAMED_INDEX else names.get(field) for field in fields}


def _blocks(footer: Any) -> Iterator[Block]:
    groups: list[int] = []
    start = stop = size = 0
    for number in range(footer.num_row_groups):
        group = footer.row_group(number)
        if groups and size + group.total_byte_size > PARTITION_BYTES:
            yield Block(groups, slice(start, stop))
            groups, start, size = [], stop, 0
        groups.append(number)
        stop, size = stop + group.num_rows, size + group.total_byte_size
    yield Block(groups, slice(start, stop))


def _common_columns(files: list[File], wanted: set[str]) -> Columns:
    """Every file's columns, and the first one's index. Wanted ones must be everywhere."""
    holders: dict[str, list[File]] = {}
    for file in files:
        for name in file.schema.names:
            holders.setdefault(name, []).append(file)
    for name, having in holders.items():
        if folded(name) in wanted and len(having) < len(files):
            lacking = next(file for file in files if name not in file.schema.names)
            raise InputError(
                f"{printable(lacking.path)}: no column {quoted(name)}, "
                f"which {printable(having[0].path)} has"
            )
    kinds = {name: _common_type(name, having) for name, having in holders.items()}
    return Columns(kinds, {name for name in kinds if folded(name) in wanted}, files[0].levels)


def _common_type(name: str, files: list[File]) -> Any:
    if all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", file.keys.get(name) or "") for file in files):
        return pyarrow.int64()
    return common_type(file.schema.field(name).type for file in files)


def _read(store: Any, file: File, block: Block, columns: Columns) -> Any:
    """Read one partition, on a worker."""
    with _reading(file.path), store.open(file.path, "rb") as stream:
        table = parquet.ParquetFile(stream).read_row_groups(block.groups, use_threads=False)
        return _frame({name: _column(table, file, block, name) for name in columns.kinds}, columns)


def _column(table: Any, file: File, block: Block, name: str) -> Any:
    if name in table.column_names:
        return table[name]
    if name in file.ranges:
        values = file.ranges[name][block.rows]
        return pyarrow.array(np.arange(values.start, values.stop, values.step))
    return pyarrow.repeat(file.keys.get(name), table.num_rows)


def _frame(cells: Any, columns: Columns) -> Any:
    """A pandas frame of the Arrow columns that `cells` has under their names."""
    kinds, read, levels = columns
    series = {name: as_series(cells[name], kind, name in read) for name, kind in kinds.items()}
    frame = pandas.DataFrame(series, copy=False)
    return frame.set_index(list(levels)).rename_axis(list(levels.values())) if levels else frame
