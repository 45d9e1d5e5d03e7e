"""What a cluster reads: frames that vary, folders with flaws, and indexes."""

import os
from decimal import Decimal

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import gmckp
from gmckp import InputError
from gmckp.cli.app import app
from gmckp.cluster import parquet
from gmckp.cluster.partitions import Partitions

# One of each group within a capacity of 7: 5 + 3. Without the groups it would be 5 + 4.
SMALL = pd.DataFrame({"value": [5, 4, 3], "weight": [2, 3, 4], "group": ["g", "g", "h"]})
FIRST, SECOND = SMALL[:2], SMALL[2:]


def solve(client, frame, capacity=7, **keywords):
    return gmckp.cluster.solve(frame, client=client, capacity=capacity, **keywords)


def folder(path, files):
    for name, content in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, bytes):
            (path / name).write_bytes(content)
        else:
            content.to_parquet(path / name)
    return path


def large():
    """A table with many ties, a capacity, and the optimum on one machine."""
    r = np.random.default_rng(1)
    table = pd.DataFrame(r.integers(1, 30, (1200, 2)), columns=["value", "weight"])
    table["group"] = [f"g{row // 6:03}" for row in range(1200)]
    return table, 1500, gmckp.solve(gmckp.read(table, capacity=1500)).objective


def assert_right_rows(result, rows, best):
    assert (result.status, result.objective) == ("optimal", best)
    assert (rows["value"].sum(), rows["weight"].sum()) == (best, result.weight)
    assert len(rows) == rows["group"].nunique() == 200


def in_new_order_each_time(frame, tmp_path):
    def reorder(part):
        with open(tmp_path / "reads", "ab") as reads:
            reads.write(b".")
            return part.sample(frac=1, random_state=reads.tell())

    return frame.map_partitions(reorder, meta=frame._meta)


@pytest.mark.parametrize("kind", ["disk", "reordered", "reordered and straddling", "decimals"])
def test_selected_is_right_in_whatever_order_the_rows_return(client, tmp_path, kind):
    table, capacity, best = large()
    if kind == "decimals":  # equal numbers, spelled in two ways
        table["value"] = [Decimal(f"{v}{'.0' * (i % 2)}") for i, v in enumerate(table["value"])]
    with dask.config.set({"dataframe.convert-string": False, "temporary-directory": tmp_path}):
        frame = dd.from_pandas(table, npartitions=7 if "straddling" in kind else 4)
        if kind == "disk":
            frame = frame.shuffle("group", shuffle_method="disk")
        else:
            frame = in_new_order_each_time(frame, tmp_path)
        result = solve(client, frame, capacity)
        assert_right_rows(result, result.selected.compute(), best)


@pytest.mark.parametrize("opened", [os.fspath, dd.read_parquet])
def test_selected_fails_if_the_input_has_changed(client, tmp_path, opened):
    result = solve(client, opened(folder(tmp_path, {"a.parquet": FIRST, "b.parquet": SECOND})))
    folder(tmp_path, {"a.parquet": FIRST.assign(weight=[6, 3])})
    with pytest.raises(InputError, match="other rows when it was read again"):
        result.selected.compute()


def test_a_lost_worker_does_not_mix_two_versions_of_the_input(client, monkeypatch, tmp_path):
    table, capacity, _ = large()
    folder(tmp_path, {"a.parquet": table})
    real = Partitions.settle

    def settle(*arguments):
        folder(tmp_path, {"a.parquet": table.assign(value=table["value"] + 1)})
        client.restart_workers(list(client.nthreads()))
        return real(*arguments)

    monkeypatch.setattr(Partitions, "settle", settle)
    with pytest.raises(InputError, match="other rows when it was read again"):
        solve(client, tmp_path, capacity)


@pytest.mark.parametrize("partitions", [1, 3])
@pytest.mark.parametrize("index", ["group", "value", "weight"])
def test_an_index_is_a_column(client, index, partitions):
    frame = dd.from_pandas(SMALL.set_index(index), npartitions=partitions, sort=False)
    result = solve(client, frame)
    rows = result.selected.compute()
    assert (result.objective, rows.index.name) == (8, index)
    assert sorted(rows.reset_index()["value"]) == [3, 5]


def test_the_command_reads_and_writes_an_index(local, tmp_path):
    folder(tmp_path, {"a.parquet": SMALL.set_index("group")})
    words = ["solve", str(tmp_path / "a.parquet"), "--capacity", "7", "-o", str(tmp_path / "a.csv")]
    assert CliRunner().invoke(app, [*words, "--scheduler", local.scheduler_address]).exit_code == 0
    assert (tmp_path / "a.csv").read_text().split() == ["value,weight,group", "5,2,g", "3,4,h"]


@pytest.mark.parametrize(
    "files",
    [
        {"a.parquet": FIRST, "b.PARQUET": SECOND, "_SUCCESS": b"", ".a.parquet.crc": b"crc"},
        {"a.parquet": FIRST, "b [1].pq": SECOND},
        {"a.parquet": FIRST.set_index("group"), "b.parquet": SECOND.set_index("group")},
        {"a.parquet": FIRST.set_index("group"), "b.parquet": SECOND},
        {"a.parquet": FIRST, "b.parquet": SECOND.set_index("group")},
        {"a.parquet": FIRST.assign(note=1), "b.parquet": SECOND[["group", "weight", "value"]]},
        {"a.parquet": FIRST.astype({"group": "category"}), "b.parquet": SECOND},
        {
            "a.parquet": FIRST.assign(note=1),
            "b.parquet": SECOND.assign(note="x"),
            "c.pq": SMALL[:0],
        },
        {"a.parquet": FIRST, "b.parquet": SECOND.assign(group=1)},
        {
            "a.parquet": FIRST.astype({"value": "Int64"}),
            "b.parquet": SECOND.astype({"value": float}),
        },
        {"a.parquet": FIRST, "_day=2/b.parquet": SECOND},
    ],
)
def test_every_file_of_a_folder_counts(client, tmp_path, files):
    result = solve(client, folder(tmp_path, files))
    assert result.objective == result.selected["value"].sum().compute() == 8


def test_an_index_saved_as_a_range_is_followed_across_files_and_blocks(
    client, tmp_path, monkeypatch
):
    monkeypatch.setattr(parquet, "PARTITION_BYTES", 1)
    for name, weights in {"a.pq": range(1, 4), "b.pq": range(10, 40, 10)}.items():
        table = pd.DataFrame({"value": [1, 2, 4]}, pd.RangeIndex(weights, name="weight"))
        table.to_parquet(tmp_path / name, row_group_size=2)
    result = solve(client, tmp_path, 26)
    assert (result.objective, result.selected.npartitions) == (9, 4)
    assert list(result.selected["weight"].compute()) == [1, 2, 3, 20]


def test_other_columns_come_back_whole(client, tmp_path):
    table = SMALL.assign(tags=[[1], [], [2, 3]], id=pd.array([2**60 + 1, 1, None]), day=1)
    table["size"] = pd.Categorical(["S", "M", "L"])
    table["month"] = pd.period_range("2020-01", periods=3, freq="M")
    table.to_parquet(tmp_path, partition_cols=["day"])
    solve(client, tmp_path).selected.to_parquet(tmp_path / "_out", schema=None)
    rows = pd.read_parquet(tmp_path / "_out")
    assert [list(tags) for tags in rows["tags"]] == [[1], [2, 3]]
    assert list(rows["size"]) == ["S", "L"]
    assert list(map(str, rows["month"])) == ["2020-01", "2020-03"]
    assert (list(rows["id"]), list(rows["day"])) == ([2**60 + 1, pd.NA], [1, 1])


def test_a_linked_folder_is_refused_unless_a_pattern_names_it(client, tmp_path):
    folder(tmp_path, {"rows/a.parquet": FIRST, "more/b.parquet": SECOND})
    (tmp_path / "rows/more").symlink_to(tmp_path / "more")
    with pytest.raises(InputError, match="more: this is a link to a folder"):
        solve(client, tmp_path / "rows")
    assert solve(client, tmp_path / "rows/*").objective == 8


def test_a_frame_that_the_workers_cannot_read_is_a_clear_error(client, tmp_path):
    folder(tmp_path, {"a.parquet": FIRST, "b.parquet": damaged(SECOND)})
    with pytest.raises(InputError, match="the workers cannot read the input"):
        solve(client, dd.read_parquet(tmp_path))


def test_a_stale_list_of_files_is_not_trusted(client, tmp_path):
    dd.from_pandas(FIRST, npartitions=1).to_parquet(tmp_path, write_metadata_file=True)
    assert solve(client, folder(tmp_path, {"later.parquet": SECOND})).objective == 8


@pytest.mark.parametrize("first", ["int64", "float32"])
@pytest.mark.parametrize("names", [("a.parquet", "b.parquet"), ("group=g/a.pq", "group=h/a.pq")])
def test_a_later_file_is_not_rounded_to_the_first_ones_type(client, tmp_path, first, names):
    parts = FIRST.astype({"value": first}), SECOND.assign(value=3.123456789)
    parts = [part.drop(columns="group") if "=" in names[0] else part for part in parts]
    result = solve(client, folder(tmp_path, dict(zip(names, parts, strict=True))))
    assert result.objective == 8.123456789
    assert sorted(result.selected.compute()["group"]) == ["g", "h"]


def test_parquet_under_another_ending_is_refused_unless_a_pattern_names_it(client, tmp_path):
    folder(tmp_path, {"a.parquet": FIRST, "000001_0": SECOND, "_SUCCESS": b""})
    with pytest.raises(InputError, match="000001_0: this is Parquet, but its name"):
        solve(client, tmp_path)
    assert solve(client, tmp_path / "*").objective == 8


def test_files_that_are_left_out_are_named(client, tmp_path):
    folder(tmp_path, {"a.parquet": SMALL, "b.csv": b"9,1,k", "_temporary/c.parquet": SECOND})
    with pytest.warns(UserWarning, match='left out .*"_temporary/c.parquet", "b.csv"'):
        assert solve(client, tmp_path).objective == 8


def damaged(table):
    """The footer is whole, and the first page is not."""
    data = table.to_parquet()
    return data[:4] + b"\xff" * 30 + data[34:]


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        (FIRST, SECOND.to_parquet()[:-20], "b.parquet: cannot be read as Parquet"),
        (FIRST, b"", "b.parquet: cannot be read as Parquet"),
        (FIRST, damaged(SECOND), "b.parquet: cannot be read as Parquet"),
        (FIRST, SECOND.drop(columns="weight"), 'b.parquet: no column "weight", which .*a.parquet'),
        (FIRST.drop(columns="group"), SECOND, 'a.parquet: no column "group", which .*b.parquet'),
        (FIRST, SECOND.assign(value=[[1]]), r'b.parquet, row 0, column "value": \[1\] is not a'),
    ],
    ids=["cut", "empty", "damaged", "later column", "first column", "type"],
)
def test_a_flawed_file_is_a_clear_error(client, tmp_path, first, second, message):
    with pytest.raises(InputError, match=message):
        solve(client, folder(tmp_path, {"a.parquet": first, "b.parquet": second}))


def test_the_time_limit_holds_while_files_are_inspected(client, tmp_path, monkeypatch):
    seen, inspect = [], parquet._inspect
    monkeypatch.setattr(parquet, "FOOTERS_A_TICK", 1)
    monkeypatch.setattr(parquet, "_inspect", lambda *given: seen.append(1) or inspect(*given))
    result = solve(client, folder(tmp_path, {"a.pq": FIRST, "b.pq": SECOND}), time_limit=0)
    assert (result.status, result.stop, len(seen)) == ("unknown", "time_limit", 1)
    assert list(result.selected.compute()) == list(SMALL)


def test_no_files_is_a_clear_error(client, tmp_path):
    with pytest.raises(InputError, match="there are no Parquet files"):
        solve(client, tmp_path)
    with pytest.raises(InputError, match="no such file or folder"):
        solve(client, tmp_path / "absent")


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (SECOND.drop(columns="weight"), 'partition 1: no column "weight"'),
        (SECOND.assign(value=[[1, 2]]), 'partition 1, row 0, column "value"'),
    ],
)
def test_a_flawed_partition_is_named(client, second, message):
    parts = [dask.delayed(part) for part in (FIRST, second)]
    with pytest.raises(InputError, match=message):
        solve(client, dd.from_delayed(parts, meta=FIRST, verify_meta=False))


@pytest.mark.parametrize(
    ("keywords", "named"),
    [
        ({"missing": "skip"}, "missing"),
        ({"header": False}, "header=False"),
        ({"maximize": ["value", "weight"]}, "a wide table"),
        ({"maximize": "value,weight"}, "a wide table"),
    ],
)
def test_what_only_one_machine_reads_is_refused_by_name(client, tmp_path, keywords, named):
    with pytest.raises(InputError, match=f"a cluster does not support {named}"):
        solve(client, folder(tmp_path, {"a.parquet": SMALL}), **keywords)


def test_the_rows_are_saved_before_anything_is_printed(local, tmp_path, monkeypatch):
    def closed_pipe(_):
        raise BrokenPipeError

    monkeypatch.setattr("gmckp.cli.report.show", closed_pipe)
    source = folder(tmp_path / "in", {"a.parquet": SMALL})
    words = ["solve", str(source), "--capacity", "7", "-o", str(tmp_path / "a.csv")]
    CliRunner().invoke(app, [*words, "--scheduler", local.scheduler_address])
    assert (tmp_path / "a.csv").read_text().split() == ["value,weight,group", "5,2,g", "3,4,h"]
