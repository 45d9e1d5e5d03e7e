"""A table gives the same problem however it was saved."""

import csv
import gzip
import io
import random
import warnings
import zipfile
from decimal import Decimal
from fractions import Fraction

import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet
import pytest

import gmckp
from gmckp import InputError, read
from gmckp.formats.files import source
from gmckp.formats.tables import workbook

ROWS = [
    ["name", "group", "value", "weight"],
    ["Zoë", "GK", 10.5, 1200],
    ["Müller, Jo", "GK", 12.25, 15000],
    ['Al "Ace"', "Def", -3, 950],
    ["Bo", "Def", 7, 1234567],
]
KEYWORDS = {"choose": {"GK": 1, "Def": 1}, "capacity": 16000}


def text(delimiter=",", cell=str, rows=ROWS, end="\n"):
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=delimiter, lineterminator=end)
    writer.writerows([x if isinstance(x, str) else cell(x) for x in row] for row in rows)
    return buffer.getvalue()


def german(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


def excel(sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def columns():
    return {title: list(cells) for title, *cells in zip(*ROWS, strict=True)}


def parquet():
    buffer = io.BytesIO()
    pyarrow.parquet.write_table(pa.table(columns()), buffer)
    return buffer.getvalue()


TITLED = [["Squad list"], [], *(["", "", *row, ""] for row in ROWS), [""] * 7]
FORMS = {
    "clean": text(),
    "semicolons and decimal commas": text(";", german),
    "tabs": text("\t"),
    "declared delimiter": "sep=|\n" + text("|"),
    "byte-order mark": text().encode("utf-8-sig"),
    "UTF-16": text("\t", end="\r\n").encode("utf-16"),
    "UTF-16 with no mark": text().encode("utf-16-be"),
    "old Mac line ends": text(end="\r"),
    "no last line end": text().rstrip(),
    "thousands": text(cell="{:,}".format),
    "spaced thousands": text(";", lambda x: german(x).replace(".", "\u202f")),
    "Swiss thousands": text(";", lambda x: f"{x:,}".replace(",", "'")),
    "dollars": text(cell=lambda x: f"${x:,.2f}" if x > 0 else f"(${-x:,.2f})"),
    "euros": text(";", lambda x: german(x).replace("-", "−") + "\xa0€"),
    "full-width digits": text(cell=lambda x: "".join(chr(ord(c) + 0xFEE0) for c in str(x))),
    "exponents": text(cell="{:.8E}".format),
    "case and spaces": text(rows=[[" Name", "GROUP ", "Value", " weight "], *ROWS[1:]]).replace(
        "GK", " gk "
    ),
    "title and margins": text(rows=TITLED),
    "blank rows": text().replace("\n", "\n\n,,,\n"),
    "gzip": gzip.compress(text().encode(), mtime=0),  # or a test id would hold the time
    "Excel": excel({"Notes": [["nothing here"]], "Squad": TITLED}),
    "Parquet": parquet(),
}


def opened(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def assert_same(problem):
    assert problem.maximize.tolist() == columns()["value"]
    assert problem.weight.tolist() == columns()["weight"]
    assert problem.names.tolist() == columns()["name"]
    assert gmckp.solve(problem).objective == 9.25


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_problem(form):
    assert_same(read(opened(FORMS[form]), **KEYWORDS))


@pytest.mark.parametrize("kind", [dict, pd.DataFrame, pl.DataFrame, pa.table])
def test_tables_in_memory(kind):
    assert_same(read(kind(columns() | {"value": [10.5, 12.25, -3.0, 7.0]}), **KEYWORDS))


def test_the_selection_indexes_the_users_own_frame():
    frame = pd.DataFrame(columns(), index=[40, 30, 20, 10]).astype({"group": "category"})
    assert frame[gmckp.solve(read(frame, **KEYWORDS)).x].index.tolist() == [30, 20]


def test_a_legacy_code_page_is_read_with_a_warning():
    with pytest.warns(UserWarning, match="read as cp1252.*--encoding"):
        assert_same(read(opened(text().encode("cp1252")), **KEYWORDS))
    names = ["Александр Петров", "Екатерина Смирнова", "Дмитрий Иванович Соколов"]
    russian = "name,value,weight\n" + "".join(f"{name},1,1\n" for name in names)
    with pytest.warns(UserWarning, match="cp1251"):
        assert read(opened(russian.encode("cp1251")), capacity=1).names.tolist() == names


def test_text_is_read_as_exact_decimals():
    long = "0.1000000000000000000000001"
    problem = read(opened(f"value,weight\n1,{long}\n1,1/3\n1,{10**30}\n"), capacity=1)
    assert problem.weight.tolist() == [Decimal(long), Fraction(1, 3), 10**30]


@pytest.mark.parametrize(
    "content", ['value,weight\n1,"1,234"\n', "value;weight\n1;1,234\n", "value;weight\n1;1.234\n"]
)
def test_a_number_that_can_be_read_two_ways_names_the_flag(content):
    with pytest.raises(InputError, match=r'line 2, column "weight".*two ways.*--decimal'):
        read(opened(content), capacity=1)
    weights = {
        read(opened(content), capacity=1, decimal=mark).weight[0] for mark in ("point", "comma")
    }
    assert weights == {1234, 1.234}


def test_another_column_can_settle_the_decimal_mark():
    assert read(opened("value;weight\n1,5;1.234\n"), capacity=1).weight[0] == 1234


def test_what_might_be_a_silent_change_is_a_warning():
    for content, message in [
        ("group,value,weight\nA,1,1\na,1,1\n", '"a" is taken to be "A"'),
        ("value,weight\n1,2\n2,2\n3,2\n6,6\n", "line 5: this looks like a total"),
        ("value,weight\n", "no rows under the header"),
        ("name,value,weight\nZoë Lôvü-Loçlügü".encode() + b"\xe9,1,1\n", "1 bytes are not UTF-8"),
        ("value,weight,note\n1,2\n1,2,x\n", "line 2: 2 cells under a header of 3"),
    ]:
        with pytest.warns(UserWarning, match=message):
            read(opened(content), capacity=1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("value,weight\n1,2\n\n3,n/a\n", 'line 4, column "weight": "n/a" is not a number'),
        ('name,value,weight\n"a\nb",1,2\nc,,2\n', 'line 4, column "value": the cell is empty'),
        ("value,weight\n1,nan\n", '"nan" is not a number'),
        ("value,weight\n1,1_0\n", '"1_0" is not a number'),
        ("value,weight\n1,1e999999999\n", "line 2.*exponent beyond"),
        (f"value,weight\n1,{'9' * 5000}\n", "line 2.*more than 4000 digits"),
        ("value,weight\n1,5%\n1,$5\n", "line 3.*mixes the units"),
        ("value,weight\n1,$5\n1,£5\n", "line 3.*mixes the currencies"),
        ("value;weight\n1;1.5\n1;2,5\n", "line 3.*decimal comma, unlike"),
        ("value,weight\n1,2,5\n", "line 2: 3 cells under a header of 2"),
        ('value,weight\n1,"2\n3,4\n', "line 2: a quote is not closed"),
        ("value,weight,name\n1,2,a\n3,4", "line 3.*cut off"),
        ("group,value,weight\n,1,2\n", 'line 2, column "group": the cell is empty'),
        ("group,choose,value,weight\na,1,1,2\na,2,1,2\n", "line 3.*count differs"),
        ("value,weight,weight\n1,2,3\n", '2 columns are named "weight"'),
        ("cost,value,weight\n1,2,3\n", "compete"),
        ("points,price\n1,2\n", "Try: gmckp solve .* --maximize points --weight price"),
        (" \n", "the file is empty"),
        (bytes(range(256)), "binary"),
        (FORMS["gzip"][:-12], "cut off"),
        (FORMS["Excel"][:-99], "cut off"),
        (FORMS["Parquet"][:-9], "cut off"),
        (excel({"One": ROWS, "Two": ROWS}), "pick one with --sheet"),
        (excel({"One": [*ROWS, ["x", "GK", "?", 1]]}), 'sheet "One", row 6, column "value"'),
    ],
    ids=lambda value: str(value)[:30],
)
def test_faults_are_named_by_their_place(content, message):
    with pytest.raises(InputError, match=message):
        read(opened(content), capacity=1)


def test_wrong_names_list_the_near_matches():
    with pytest.raises(InputError, match='no column "wieght" for weight; did you mean "weight"'):
        read(opened(text()), weight="wieght", capacity=1)
    with pytest.raises(InputError, match='did you mean "Def"'):
        read(opened(text()), choose={"GK": 1, "Defs": 1}, capacity=1)
    with pytest.raises(InputError, match='did you mean "Squad"'):
        read(opened(FORMS["Excel"]), sheet="Sqad", capacity=1)


def test_a_missing_value_in_a_frame_is_named():
    frame = pd.DataFrame({"value": pd.array([1, None], dtype="Int64"), "weight": [1, 2]})
    with pytest.raises(InputError, match='row 1, column "value"'):
        read(frame, capacity=1)


def test_what_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(source, "MAX_UNPACKED", 50)
    monkeypatch.setattr(workbook, "MAX_UNPACKED", 50)
    for form in ("gzip", "Excel"):
        with pytest.raises(InputError, match="unpacks to more than"):
            read(opened(FORMS[form]), capacity=1)


def test_a_sheet_with_one_far_cell_is_refused_before_it_is_spread_out():
    packed, buffer = zipfile.ZipFile(opened(excel({"One": [*ROWS, [1]]}))), io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in packed.namelist():
            archive.writestr(name, packed.read(name).replace(b'r="A6"', b'r="XFD1048576"'))
    with pytest.raises(InputError, match="unpacks to more than"):
        read(opened(buffer.getvalue()), capacity=1)


def damaged(r, content):
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for _ in range(r.randint(1, 3)):
        at = r.randrange(len(data) + 1)
        data[at : at + r.choice([0, 1, 1, 9, 10**6])] = r.choice(
            [b"", r.randbytes(1), *(bytes([c]) for c in b'",;\n-e.[{9')]
        )
    return bytes(data)


def test_a_damaged_file_gives_a_result_or_an_input_error(tmp_path):
    problem = read(opened(text()), **KEYWORDS, total=2, limits={"name": 1}, exclude=[0])
    contents = [
        *FORMS.values(),
        "2 5\n1 2\n3 4\n",
        "2\n0 1 2\n1 3 4\n5\n",
        "k\nn 1\nc 5\nz 1\ntime 0\n1,1,2,1\n-----\n",
    ]
    for suffix in ("json", "mps", "lp"):
        gmckp.write(problem, tmp_path / f"model.{suffix}")
        contents += [(tmp_path / f"model.{suffix}").read_bytes()] * 3
    r, outcomes = random.Random(1), set()
    for content in contents * 100:
        try:
            with warnings.catch_warnings(action="ignore"):
                outcomes.add(gmckp.solve(read(opened(damaged(r, content)), capacity=16000)).status)
        except InputError:
            outcomes.add("refused")
    assert outcomes >= {"optimal", "refused"}


def test_a_real_export_in_other_forms(data):
    path = data / "fantasy" / "dk-nfl-upload.csv"
    rows = list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
    commas = [
        [c.replace(".", ",") if i == len(row) - 1 else c for i, c in enumerate(row)] for row in rows
    ]
    keywords = {"maximize": "avgpointspergame", "weight": "Salary", "group": "Position"}
    choose = {"QB": 1, "RB": 2, "WR": 4, "TE": 1, "DST": 1}
    for content in (path.read_bytes(), text(";", rows=commas).encode("utf-16"), excel({"A": rows})):
        problem = read(opened(content), **keywords, choose=choose, capacity=50000)
        assert gmckp.solve(problem).objective == 166.88


def test_unusual_frames_and_cells():
    assert read(pd.DataFrame([[7, 2]]), maximize=0, weight=1, capacity=3).maximize.tolist() == [7]
    lazy = pl.LazyFrame({"value": pl.Series([2**100], dtype=pl.Int128), "weight": [" $ -   "]})
    assert gmckp.solve(read(lazy, capacity=0)).objective == 2**100


def test_a_mistake_lists_the_real_headers_columns():
    content = "QB,RB,WR,,Notes\n,,,,1. Pick a player\n,,,,Name,Salary,Points\n,,,,Al,5,7\n"
    with pytest.raises(InputError, match='did you mean "Points"'):
        read(opened(content), maximize="Ponts", weight="Salry", capacity=1)


def test_long_decimals_are_floats_only_where_that_is_exact():
    r = random.Random(1)
    floats = [r.uniform(-1, 1) * 10 ** r.randint(-9, 14) for _ in range(20_000)] + [0.0, 0.5, 2.0]
    column = read(
        opened("value,weight\n" + "".join(f"1,{x!r}\n" for x in floats)), capacity=1
    ).weight
    assert (column.dtype.kind, column.tolist()) == ("f", floats)
    for cell in (f"{r.uniform(0, 99):.{r.randint(14, 18)}f}" for _ in range(2000)):
        weight = read(opened(f"value,weight\n1,{cell}\n"), capacity=1).weight.tolist()[0]
        assert Decimal(str(weight)) == Decimal(cell)


@pytest.mark.parametrize(
    ("cell", "value"), [("1,23,456", 123456), ("12,34,56,789.5", 123456789.5), ("1 234,5", 1234.5)]
)
def test_digits_may_be_grouped_as_in_india(cell, value):
    assert read(opened(f"value;weight\n{cell};1\n"), capacity=1).maximize.tolist() == [value]


@pytest.mark.parametrize("cell", ["1 23,456", "1.23,456", "1'23,456", "1.23,456,5", "1 23 456"])
def test_only_commas_group_digits_in_twos(cell):
    with pytest.raises(InputError, match=f'line 2, column "value": "{cell}" is not a number'):
        read(opened(f"value;weight\n{cell};1\n1.5;1\n"), capacity=1)


@pytest.mark.parametrize("keyword", ["decimal", "encoding", "missing", "header"])
def test_a_list_for_how_to_read_is_refused_by_name(keyword):
    with pytest.raises(InputError, match=f"^{keyword}"):
        read(opened(text()), **KEYWORDS, **{keyword: ["comma"]})


def test_a_stray_nul_is_named_by_its_line():
    with pytest.raises(InputError, match="remove the NUL on line 5"):
        read(opened(text().replace("Bo", "Bo\0")), **KEYWORDS)


def test_advice_on_a_table_in_memory_names_keywords():
    with pytest.raises(InputError, match=r'give demand= or capacity=\nIts columns are .*"weight"$'):
        read({"value": [1], "weight": [1]})
