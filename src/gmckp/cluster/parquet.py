"""Parquet files as a Dask DataFrame, with no column left out or rounded in silence.

Dask's own reader forces every file into the columns and the types of the first.
"""

import json
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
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
from gmckp.errors import InputError, printable, quoted
from gmckp.formats.files.source import why
from gmckp.model.labels import folded

PARTITION_BYTES = 256 * 2**20  # a larger file is split between its row groups
FOOTERS_AT_ONCE = 16  # on a remote store, each is mostly a wait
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
    blocks: list[Block]


def read_parquet(path: str, titles: list[str]) -> Any:
    """`path` is a folder, a file or a pattern; `titles` are the columns that the problem reads."""
    store, paths = find_files(path)
    with ThreadPoolExecutor(FOOTERS_AT_ONCE) as pool:
        files = list(pool.map(partial(_inspect, store), paths))
    with _reading(path):
        schema = _common_schema(files, set(map(folded, titles)))
        meta = _to_pandas(schema.empty_table())
    readers = [
        partial(_read, store, file._replace(blocks=[]), block, schema)
        for file in files
        for block in file.blocks
    ]
    name = f"read-parquet-{uuid4().hex}"
    parts = [dask.delayed(read, name=f"{name}-{n}")() for n, read in enumerate(readers)]
    with dask.config.set({"dataframe.convert-string": False}):  # or a list would become its text
        return dask.dataframe.from_delayed(parts, meta=meta, verify_meta=False)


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
        schema, ranges = _without_ranges(schema, footer.num_rows)
        keys = {k: text for k, text in _keys(path).items() if k not in [*schema.names, *ranges]}
        for name in ranges:
            schema = schema.append(pyarrow.field(name, pyarrow.int64()))
        for name in keys:
            schema = schema.append(pyarrow.field(name, pyarrow.string()))
        return File(path, schema, keys, ranges, list(_blocks(footer)))


def _keys(path: str) -> dict[str, str | None]:
    pairs = (map(unquote, step.split("=", 1)) for step in path.split("/")[:-1] if "=" in step)
    return {name: None if text == NULL_KEY else text for name, text in pairs}


def _without_ranges(schema: Any, rows: int) -> tuple[Any, dict[str, range]]:
    """The schema less its notes of ranges, which fit no other file; and the ranges with names."""
    if (note := schema.pandas_metadata) is None:
        return schema, {}
    ranges = {
        str(index["name"]): range(index["start"], index["stop"], index["step"])
        for index in note["index_columns"]
        if isinstance(index, dict) and index["name"] not in (None, *schema.names)
    }
    note["index_columns"] = [index for index in note["index_columns"] if isinstance(index, str)]
    whole = {name: values for name, values in ranges.items() if len(values) == rows}
    return schema.with_metadata({"pandas": json.dumps(note)}), whole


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


def _common_schema(files: list[File], wanted: set[str]) -> Any:
    """Every file's columns, each in a type that holds them all. Wanted ones must be everywhere."""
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
    types = {name: _common_type(name, having, wanted) for name, having in holders.items()}
    return pyarrow.schema(types, metadata=files[0].schema.metadata)


def _common_type(name: str, files: list[File], wanted: set[str]) -> Any:
    if all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", file.keys.get(name) or "") for file in files):
        return pyarrow.int64()
    known = files[0].schema.field(name).type
    for file in files:
        if (met := file.schema.field(name).type) == known:
            continue
        pair = [pyarrow.schema({name: _plain(kind)}) for kind in (known, met)]
        try:
            (known,) = pyarrow.unify_schemas(pair, promote_options="permissive").types
        except pyarrow.ArrowException:
            if folded(name) not in wanted:
                return pyarrow.large_string()
            raise InputError(
                f"{printable(file.path)}: column {quoted(name)} holds {met}, "
                f"but {known} in the files before it"
            ) from None
    return known


def _plain(kind: Any) -> Any:
    """A dictionary is only a way to store its values."""
    return kind.value_type if pyarrow.types.is_dictionary(kind) else kind


def _read(store: Any, file: File, block: Block, schema: Any) -> Any:
    """One partition, on a worker. A cast that would change a number fails."""
    with _reading(file.path), store.open(file.path, "rb") as stream:
        table = parquet.ParquetFile(stream).read_row_groups(block.groups, use_threads=False)
        columns = [_column(table, file, block, field.name).cast(field.type) for field in schema]
        return _to_pandas(pyarrow.Table.from_arrays(columns, schema=schema))


def _column(table: Any, file: File, block: Block, name: str) -> Any:
    if name in table.column_names:
        return table[name]
    if name in file.ranges:
        values = file.ranges[name][block.rows]
        return pyarrow.array(np.arange(values.start, values.stop, values.step))
    return pyarrow.repeat(file.keys.get(name), table.num_rows)


def _to_pandas(table: Any) -> Any:
    text = dict.fromkeys([pyarrow.string(), pyarrow.large_string()], pandas.StringDtype("pyarrow"))
    frame = table.to_pandas(types_mapper=text.get, use_threads=False)
    return frame.rename_axis(None) if frame.index.name == UNNAMED_INDEX else frame
