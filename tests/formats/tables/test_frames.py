"""A frame or a Parquet file gives the same problem through every library."""

import io

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from gmckp import InputError, Problem, read, solve
from tests.oracle import FAULTS

READERS = {
    "file": lambda path: path,
    "pandas": pd.read_parquet,
    "pandas on Arrow": lambda path: pd.read_parquet(path, dtype_backend="pyarrow"),
    "polars": pl.read_parquet,
    "lazy polars": pl.scan_parquet,
    "pyarrow": pq.read_table,
    "Dask": dd.read_parquet,
}
ITEMS = {"group": list("ggh"), "name": list("abc"), "value": [5, 4, 3], "weight": [2, 3, 4]}


@pytest.mark.parametrize("reader", READERS)
def test_a_group_column_saved_as_the_index_gives_the_groups(reader):
    problem = read(READERS[reader](FAULTS / "indexed.parquet"), capacity=7)
    assert (problem.group.tolist(), solve(problem).objective) == (list("ggh"), 8)


@pytest.mark.parametrize("drop", [True, False])
@pytest.mark.parametrize("index", [["group"], ["weight"], ["name", "group"], list(ITEMS)])
def test_any_named_level_of_an_index_is_a_column(index, drop):
    frame = pd.DataFrame(ITEMS).set_index(index, drop=drop)
    before = frame.copy()
    problem = read(frame, capacity=7)
    assert (problem.names.tolist(), solve(problem).objective) == (list("abc"), 8)
    pd.testing.assert_frame_equal(frame, before)


def test_two_levels_of_one_name_are_refused():
    index = pd.MultiIndex.from_arrays([list("ggh"), list("ghh")], names=["group", "group"])
    with pytest.raises(InputError, match='2 columns are named "group"'):
        read(pd.DataFrame(ITEMS, index=index).drop(columns="group"), capacity=7)


def test_an_index_that_parquet_holds_as_a_range_is_a_column():
    frame = pd.DataFrame({"value": [5, 4, 3]}, index=pd.RangeIndex(2, 8, 2, name="weight"))
    saved = frame.to_parquet()
    assert pq.read_table(io.BytesIO(saved)).column_names == ["value"]
    for source in (frame, io.BytesIO(saved), pq.read_table(io.BytesIO(saved))):
        assert read(source, capacity=7).weight.tolist() == [2, 4, 6]


@pytest.mark.parametrize("reader", READERS)
def test_a_null_label_is_not_its_neighbours(reader):
    with pytest.raises(InputError, match='row 1, column "group": the cell is empty'):
        read(READERS[reader](FAULTS / "null-category.parquet"), capacity=7)


def test_nulls_in_other_dictionary_columns():
    def coded(*values):
        return pa.chunked_array([pa.array(values).dictionary_encode()])

    with pytest.raises(InputError, match='row 1, column "weight"'):
        read(pa.table(ITEMS | {"weight": coded(2, None, 4)}), capacity=7)
    capped = read(ITEMS | {"team": coded("x", "y", None)}, limits={"team": 1}, capacity=7)
    assert capped.limits[0].by.tolist() == ["x", "y", None]
    with pytest.raises(InputError, match="group, item 1: the label is missing"):
        Problem(maximize=[5, 4, 3], weight=[2, 3, 4], group=coded("g", None, "h"), capacity=7)
    with pytest.raises(InputError, match="weight, item 1"):
        Problem(maximize=[5, 4, 3], weight=coded(2, None, 4), capacity=7)
    named = read(pa.table(ITEMS | {"name": coded("a", None, "c")}), capacity=7)
    assert named.names.tolist() == ["a", "", "c"]


TIMES = [np.array([2, 1, 0], kind) for kind in ("M8[ns]", "m8[ns]", "M8[us]", "m8[us]")]


@pytest.mark.parametrize(
    "times",
    [
        *(kind(times) for times in TIMES for kind in (np.array, pd.Series, pl.Series, pa.array)),
        np.array([2, 1, 0], "m8[Y]"),
        pa.array([2, 1, 0], pa.time64("ns")),
    ],
)
def test_dates_and_durations_are_not_numbers(times):
    for key in ("value", "weight"):
        with pytest.raises(InputError, match=f'row 0, column "{key}".* is not a number'):
            read(ITEMS | {key: times}, capacity=7)
    with pytest.raises(InputError, match='row 0, column "choose"'):
        read(ITEMS | {"choose": times}, capacity=7)
    for key in ("maximize", "weight", "include"):
        with pytest.raises(InputError, match=f"{key}.* is (not a number|a name, but)"):
            Problem(**{"maximize": [1, 1, 1], "weight": [1, 1, 1], key: times}, capacity=7)
    assert solve(read(ITEMS | {"group": times}, capacity=9)).objective == 12


def test_nanoseconds_in_a_parquet_file_are_not_numbers():
    saved = pd.DataFrame(ITEMS | {"weight": TIMES[1]}).to_parquet()
    with pytest.raises(InputError, match=r'row 0, column "weight".* is not a number'):
        read(io.BytesIO(saved), capacity=7)
