"""Which rows a table has: quotes between tabs, a last row of totals, and no rows at all."""

import csv
import io
import random

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from gmckp import InputError, read, solve
from tests.oracle import FAULTS


def saved(frame, method, **options):
    buffer = io.BytesIO()
    getattr(frame, method)(buffer, index=False, **options)
    return io.BytesIO(buffer.getvalue())


FORMS = {
    "CSV": lambda frame: saved(frame, "to_csv"),
    "TSV": lambda frame: saved(frame, "to_csv", sep="\t"),
    "Excel": lambda frame: saved(frame, "to_excel"),
    "Parquet": lambda frame: saved(frame, "to_parquet"),
    "pandas": lambda frame: frame,
    "polars": pl.from_pandas,
    "pyarrow": pa.table,
    "dict": lambda frame: frame.to_dict("list"),
}


def test_a_tab_separated_cell_may_begin_with_a_quote():
    problem = read(FAULTS / "quotes.tsv", capacity=7)
    assert (problem.names[0], solve(problem).objective) == ('"Big" Al', 9)


@pytest.mark.parametrize("column", range(3))
def test_stray_quotes_never_swallow_rows(column):
    r = random.Random(column)
    for _ in range(200):
        names = r.choices(['"Big" Al', '"Weird', '12"', '"', "plain", '"a" or "b"'], k=5)
        rows = [["value", "weight"], *([str(n), "1"] for n in range(5))]
        for row, name in zip(rows, ["name", *names], strict=True):
            row.insert(column, name)
        content = "".join("\t".join(row) + "\n" for row in [['"Draft'], *rows][r.randrange(2) :])
        if content.startswith('"Draft') and any(name in ('12"', '"') for name in names):
            continue  # that is a well-formed quoted cell, as in the test of the warning
        assert read(io.StringIO(content), capacity=1).names.tolist() == names


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_cells_quoted_by_a_spreadsheet_are_unquoted(quoting):
    names = ['"Big" Al', "two\nlines", "a\ttab", '12"', '"', 'x\n"y" z']
    frame = pd.DataFrame({"value": 1, "name": names, "weight": 1})
    source = saved(frame, "to_csv", sep="\t", quoting=quoting)
    assert read(source, capacity=1).names.tolist() == names


def test_doubtful_quotes_between_tabs_are_pointed_out():
    with pytest.warns(UserWarning, match="line 2: a quoted cell holds tabs and runs over lines"):
        read(io.StringIO('value\tweight\tname\n1\t1\t"a\nb\tc"\n'), capacity=1)
    with pytest.raises(InputError, match="line 2: a quote is not closed, or the file is cut off"):
        read(io.StringIO('value\tweight\tname\n1\t1\t"Al'), capacity=1)


def with_last(row, drop=()):
    rows = [["a", "g", 5, 2], ["b", "g", 4, 3], ["c", "h", 3, 4], row]
    return pd.DataFrame(rows, columns=["name", "group", "value", "weight"]).drop(columns=list(drop))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "frame",
    [
        with_last(["Total", None, 12, 9]),
        with_last([None, None, 12, 9]),
        with_last(["Total", None, None, 9], drop=["group"]),
        with_last([None, None, None, 9], drop=["group", "name"]),
    ],
)
def test_a_total_that_cannot_be_an_item_is_named_in_the_error(frame, form):
    with pytest.raises(InputError, match="this row looks like a total, and if so, remove it"):
        read(FORMS[form](frame), capacity=7)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "frame",
    [
        with_last(["x", "All", 12, 9]),
        with_last(["x", None, 12, 9], drop=["group"]),
        with_last([None, None, 4, 9], drop=["group"]),
        with_last(["Grand total:", "g", 4, 9]).rename(columns={"name": "item"}),
        with_last(["TOTAL", "g", 13, 10]),
    ],
)
def test_a_total_that_could_be_an_item_is_a_warning(frame, form):
    with pytest.warns(UserWarning, match="this looks like a total, but is read as an item"):
        assert len(read(FORMS[form](frame), capacity=7)) == 4


def test_a_total_of_long_decimals_is_a_warning():
    with pytest.warns(UserWarning, match="line 4: this looks like a total"):
        read(io.StringIO("value,weight\n1/3,1\n1/3,2\n2/3,3\n"), capacity=1)


@pytest.mark.filterwarnings("error")
def test_an_ordinary_last_row_is_not_called_a_total():
    for row in (["d", "h", 12, 1], ["Total", "h", 4, 3], ["Summer", "h", 20, 20]):
        assert len(read(with_last(row), capacity=7)) == 4
    with pytest.raises(InputError, match=r"give it a label$"):
        read(with_last(["d", None, 1, 1]), capacity=7)
    with pytest.raises(InputError, match=r"row 0.*give it a label$"):
        read(with_last(["Total", "g", 12, 9]).assign(group=[None, *"ggg"]), capacity=7)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("drop", [[], ["group"], ["group", "name"]])
def test_a_table_with_no_rows_is_a_warning(form, drop):
    with pytest.warns(UserWarning, match="there are no rows"):
        assert len(read(FORMS[form](with_last(["d", "h", 1, 1], drop)[:0]), capacity=7)) == 0
