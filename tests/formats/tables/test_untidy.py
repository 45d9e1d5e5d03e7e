"""Blank cells, no header, other titles for the name, and files that are no table."""

import io
import random
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import gmckp
from gmckp import InputError, read
from tests.formats.tables.test_tables import excel, opened, text
from tests.oracle import FAULTS

GAPS = [["name", "value", "weight"], ["a", 5, 2], ["b", None, 1], ["c", 4, None], ["d", 3, 2]]


def spelled(word):
    return [[word if cell is None else cell for cell in row] for row in GAPS]


def columns():
    return {title: list(cells) for title, *cells in zip(*GAPS, strict=True)}


def parquet():
    return opened(pd.DataFrame(columns()).to_parquet())


SOURCES = {
    **{word: lambda w=word: opened(text(rows=spelled(w))) for word in ("", " N/A", "NaN", "-")},
    "workbook": lambda: opened(excel({"A": GAPS})),
    "workbook with #N/A": lambda: opened(excel({"A": spelled("#N/A")})),
    "Parquet": parquet,
    "dict": columns,
    "pandas": lambda: pd.DataFrame(columns()),
    "nullable pandas": lambda: pd.DataFrame(columns()).convert_dtypes(),
    "polars": lambda: pl.DataFrame(columns()),
    "Arrow": lambda: pa.table(columns()),
}


@pytest.mark.parametrize("kind", SOURCES)
def test_gaps_are_counted_skipped_or_read_as_zero(kind):
    counts = r'2 cells are blank or n/a \(1 in "value", 1 in "weight"\)'
    with pytest.raises(InputError, match=f"{counts}; give --missing skip"):
        read(SOURCES[kind](), capacity=4)
    with pytest.warns(UserWarning, match=f"{counts}, so 2 items are left out"):
        problem = read(SOURCES[kind](), capacity=4, missing="skip")
    assert gmckp.solve(problem).x.tolist() == [True, False, False, True]
    with pytest.warns(UserWarning, match=f"{counts}, so 0 is read there"):
        problem = read(SOURCES[kind](), capacity=4, missing="zero")
    assert (problem.maximize.tolist(), problem.weight.tolist()) == ([5, 0, 4, 3], [2, 1, 0, 2])


@pytest.mark.filterwarnings("ignore:.*blank or n/a")
class TestSkipping:
    def test_it_is_as_if_the_rows_were_not_there(self):
        r = random.Random(1)
        for _ in range(60):
            rows = [[f"g{n % 3}", *(r.randint(-3, 9) for _ in range(3))] for n in range(12)]
            for row in r.sample(rows[3:], 4):
                row[r.randint(1, 3)], row[0] = "", r.choice([row[0], ""])
            header = ["group", "value", "weight", "hours"]
            rules = {"capacity": 14, "budgets": {"hours": 12}, "choose": (r.randint(0, 1), 2)}
            whole = read(opened(text(rows=[header, *rows])), **rules, missing="skip")
            kept = [row for row in rows if "" not in row]
            with warnings.catch_warnings(action="ignore"):  # a last row may look like a total
                clean = read(opened(text(rows=[header, *kept])), **rules)
            assert gmckp.solve(whole).objective == gmckp.solve(clean).objective
            assert whole.exclude == [n for n, row in enumerate(rows) if "" in row]

    @pytest.mark.parametrize("exclude", ["d", 3, ["d"], {3}, np.arange(4) == 3])
    def test_it_adds_to_exclude(self, exclude):
        assert read(columns(), capacity=4, missing="skip", exclude=exclude).exclude == [1, 2, 3]

    def test_an_included_item_is_not_dropped_in_silence(self):
        with pytest.raises(InputError, match='"b" is included, but a blank cell leaves it out'):
            read(columns(), capacity=4, missing="skip", include="b")

    def test_a_group_keeps_its_count(self):
        with pytest.warns(UserWarning, match='among them all of "b", "c"'):
            problem = read(columns(), group="name", capacity=9, missing="skip")
        assert gmckp.solve(problem).status == "infeasible"

    def test_the_other_cells_stay_exact(self):
        long = 2**60 + 1
        for cells in (pd.array([long, None], "Int64"), pl.Series([long, None])):
            table = {"value": cells, "weight": pa.array([0.1, None], pa.float32())}
            problem = read(table, capacity=1, missing="skip")
            assert (problem.maximize.tolist()[0], problem.weight[0]) == (long, 0.1)

    @pytest.mark.parametrize("word", ["12 kg", "#REF!"])
    def test_other_text_is_still_an_error(self, word):
        for content in (text(rows=spelled(word)), excel({"A": spelled(word)})):
            with pytest.raises(InputError, match="2 cells are neither a number nor blank"):
                read(opened(content), capacity=4, missing="skip")


def test_the_callers_table_is_left_as_it_was():
    table = columns() | {"weight": np.array([2, 1, np.nan, 2])}
    with pytest.warns(UserWarning, match="blank"):
        read(table, capacity=4, missing="zero")
    assert table["value"][1] is None and np.isnan(table["weight"][2])


def test_a_total_with_a_gap_is_still_pointed_out():
    with pytest.warns(UserWarning) as caught:
        read(opened("name,value,weight\na,1,1\nb,2,1\nTotal,4,\n"), capacity=1, missing="zero")
    assert "line 4: this looks like a total" in str(caught[0].message)


def test_empty_labels_are_counted():
    with pytest.raises(InputError, match=r"line 2.*\nThe column has 2 empty cells"):
        read(opened("group,value\n,1\na,2\n,3\n"))


MEALS = [["Big, meal", 4.5, 990], ["Fries", 2, 300], ["Shake", 3, 500]]
HEADLESS = {
    "commas": text(rows=MEALS),
    "semicolons": text(";", lambda x: str(x).replace(".", ","), MEALS),
    "tabs": text("\t", rows=MEALS),
    "declared": "sep=|\n\n" + text("|", rows=MEALS),
    "workbook": excel({"A": MEALS}),
}


@pytest.mark.parametrize("form", HEADLESS)
def test_columns_by_number(form):
    keywords = {"maximize": 3, "weight": "2", "names": 1, "capacity": 5}
    problem = read(opened(HEADLESS[form]), **keywords, header=False)
    assert problem.names.tolist() == ["Big, meal", "Fries", "Shake"]
    assert (problem.maximize.tolist(), problem.weight.tolist()) == ([990, 300, 500], [4.5, 2, 3])
    for given in (keywords, {}):
        with pytest.raises(InputError, match=r"holds numbers .*990.*--no-header"):
            read(opened(HEADLESS[form]), **given)


@pytest.mark.parametrize(
    "content", ["2\t7\n5\t4\n8\t6\n", "2,7\n5,4\n8,6\n", "2;7,0\n5;4,0\n8;6,0"]
)
def test_numbers_alone_are_a_table_with_no_header(content):
    keywords = {"maximize": 1, "weight": 2, "capacity": 5}
    assert read(opened(content), **keywords, header=False).weight.tolist() == [7, 4, 6]
    with pytest.raises(InputError, match="line 1 holds numbers"):
        read(opened(content), **keywords)


def test_an_item_is_not_taken_for_the_header_in_silence():
    keywords = {"maximize": 3, "weight": 2, "capacity": 5}
    with pytest.raises(InputError, match="line 2: this row of numbers would be the header"):
        read(opened("a,7,8\nb,2,3\nc,1,1\n"), **keywords)
    with pytest.warns(UserWarning, match="line 1: this row of numbers is read as the header"):
        read(opened("b,2,3\nc,1,1\n"), **keywords)


@pytest.mark.parametrize(
    ("source", "keywords", "message"),
    [
        (columns, {"header": False}, "header=False does not apply"),
        (columns, {"header": None}, "header must be True or False"),
        (columns, {"missing": "drop"}, 'neither "skip" nor "zero"'),
        (parquet, {"header": False}, "--no-header does not apply"),
        (lambda: FAULTS / "spaced.kp", {"header": False}, "--no-header does not apply"),
        (lambda: FAULTS / "stock.lp", {"missing": "zero"}, "--missing does not apply"),
        (lambda: opened('{"maximize": [1]}'), {"missing": "skip"}, "--missing does not apply"),
        (lambda: opened("1,2\n"), {"header": False, "maximize": 3}, "numbered from 1 to 2"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(source, keywords, message):
    with pytest.raises(InputError, match=message):
        read(source(), **keywords)


@pytest.mark.parametrize("title", ["Names", "PLAYER", "player_name", "Item", "Project name"])
def test_other_titles_give_the_names(title):
    table = {"title": ["Dr", "Dr"], title: ["Ada", "Ben"], "value": [1, 2], "weight": [1, 1]}
    assert read(table, capacity=1, exclude="Ben").exclude == [1]
    assert read(table | {"name": ["x", "y"]}, capacity=1).names.tolist() == ["x", "y"]
    assert read(table, capacity=1, exclude=["0"]).exclude == [0]


def test_numbers_are_not_guessed_to_be_names():
    assert read(opened("item,value,weight\n1,5,1\n0,4,2\n"), capacity=1).names is None


@pytest.mark.parametrize(
    "content",
    [
        "Dear Sam,\n\nhere is the list that you asked for, with our thanks.\nBest, Jo\n",
        '<?xml version="1.0"?>\n<items>\n<item v="1" w="2"/>\n</items>\n',
        "<html><body>Not found, sorry</body></html>",
        "n = 3;\nvalue = [6, 5, 8];\nweight = [5, 4, 6];\n",
        "value = [6, 5, 8]\nweight = [5, 4, 6]\n",
        "set ITEMS := a b;\nparam limit := 10;\n",
        "items:\n  - value: 6\n    weight: 5\n",
        "name value weight\na 1 2\n",
        "1 2 3 4 5\n6 7 8 9 10\n",
        "hello",
        b"\x89PNG\r\n\x1a\n" + bytes(40),
    ],
)
@pytest.mark.parametrize("keywords", [{}, {"maximize": "gain"}, {"maximize": ["a", "b"]}])
def test_a_foreign_file_is_told_the_formats(content, keywords):
    with pytest.raises(InputError, match=r"none of the known formats\n.*CSV.*MPS") as caught:
        read(opened(content), **keywords)
    assert "columns" not in str(caught.value)


@pytest.mark.parametrize(
    "content", ["town,size\nAyr,big\n", "a;b\n", "gain\n1\n2\n", "a,b,c\n1,2\n"]
)
def test_an_odd_table_is_still_shown_its_columns(content):
    with pytest.raises(InputError, match="Its columns are"):
        read(opened(content))


def test_a_second_table_is_never_read_as_items():
    first = "cost;votes\n60;3\n50;2\n"
    keywords = {"maximize": "votes", "weight": "cost", "capacity": 99, "missing": "skip"}
    with pytest.warns(UserWarning, match='line 5: another table, "VOTES", starts here'):
        assert len(read(opened(f"PROJECTS\n{first}VOTES\nvoter;vote\n1;1\n"), **keywords)) == 2
    with pytest.raises(InputError, match="Another table may start at line 5"):
        read(opened(f"{first}\nvoter;vote\n1;1\n"), **keywords)
    with pytest.raises(InputError, match="Another table may start at line 6"):
        read(opened(f"NORTH;\n{first}SOUTH;\n{first}"), **keywords)


@pytest.mark.parametrize(
    "content",
    ["3\n10\n6 5\n5 4\n8 6", "3\n6 5\n5 4\n8 6\n10", "3\n10.5\n\n6\t5\n5 4\n8 6\n0 1 1\n"],
)
def test_a_count_and_a_capacity_on_two_lines(content):
    assert gmckp.solve(read(io.StringIO(content))).objective == 13
    with pytest.raises(InputError, match="line 1: 5 items are announced"):
        read(io.StringIO("5" + content[1:]))
