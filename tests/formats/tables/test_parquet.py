"""Only what is needed of a Parquet file is unpacked."""

import io

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from gmckp import InputError, read, solve
from gmckp.formats.files.source import Source
from gmckp.formats.tables import parquet
from tests.oracle import FAULTS


def saved(table, **options):
    buffer = io.BytesIO()
    pq.write_table(table, buffer, **options)
    return buffer.getvalue()


def test_an_unused_column_is_not_loaded():
    before = pa.default_memory_pool().max_memory()
    assert solve(read(FAULTS / "long-notes.parquet", capacity=5)).objective == 5
    assert pa.default_memory_pool().max_memory() < before + 2**28


def test_only_the_used_columns_count_toward_the_limit(monkeypatch):
    monkeypatch.setattr(parquet, "MAX_UNPACKED", 1000)
    data = saved(pa.table({"value": [1], "weight": [1], "note": ["a" * 2000]}))
    assert len(read(io.BytesIO(data), capacity=1)) == 1
    with pytest.raises(InputError, match="unpacks to more than"):
        read(io.BytesIO(data), capacity=1, names="note")


def test_rows_are_found_across_groups_and_batches(monkeypatch):
    monkeypatch.setattr(parquet, "BATCH_ROWS", 3)
    table = pa.table({"a": [{"b": -n} for n in range(30)], "a.b": range(30)})
    found = parquet.Parquet(Source("a", saved(table, row_group_size=7)))
    wanted = [0, 2, 3, 6, 7, 22, 29]
    assert found.rows(wanted) == [[{"b": -n}, n] for n in wanted]
    assert list(found.columns([1])[0]) == list(range(30))


def test_a_lack_of_memory_is_not_called_damage(monkeypatch):
    def fail(*_):
        raise pa.ArrowMemoryError

    monkeypatch.setattr(pq.ParquetFile, "read", fail)
    with pytest.raises(MemoryError):
        read(FAULTS / "long-notes.parquet", capacity=5)
