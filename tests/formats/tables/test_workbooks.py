"""What a workbook holds besides values: errors, formulas with no result, and hidden sheets."""

import io
import re
import zipfile

import openpyxl
import pytest

from gmckp import InputError, read, solve
from tests.oracle import FAULTS

ROWS = [["name", "group", "value", "weight", "note"], ["a", "g", 5, 2], ["b", "h", 4, 3]]


def excel(hidden=(), **sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return io.BytesIO(buffer.getvalue())


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return io.BytesIO(buffer.getvalue())


def edited(book, pattern, replacement):
    with zipfile.ZipFile(book) as old:
        return zipped({n: re.sub(pattern, replacement, old.read(n)) for n in old.namelist()})


def open_document(last_row):
    def row(*cells):
        kind = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return f"<table:table-row>{''.join(map(kind.format, cells))}</table:table-row>"

    spaces = " ".join(f'xmlns:{n}="urn:{n}"' for n in ("office", "table", "text", "calcext"))
    gap = '<table:table-row table:number-rows-repeated="2"><table:table-cell/></table:table-row>'
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="One">{row("value", "weight")}{row(5, 2)}{gap}'
        f"<table:table-row>{last_row}</table:table-row></table:table>"
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


def test_a_row_of_errors_is_not_blank():
    with pytest.raises(InputError, match='row 2, column "value": cell B2 holds the error "#REF!"'):
        read(FAULTS / "error-row.xlsx", capacity=7)


def test_the_binary_format_warns_of_a_row_that_may_be_errors():
    with pytest.warns(UserWarning, match="row 4: skipped as blank.*#REF!"):
        assert len(read(FAULTS / "error-row.xls", capacity=7)) == 2


@pytest.mark.parametrize("places", [True, False])
@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["c", "#N/A", 1, 1], 'column "group": cell B4 holds the error "#N/A"'),
        (["c", "g", 1, "#DIV/0!"], 'cell D4 holds the error "#DIV/0!"'),
        (["c", "g", "=1+2", 1], r'cell C4 holds the formula "=1\+2", but not its result'),
        (["=A2", "=B2", "=C2", "=D2"], 'cell B4 holds the formula "=B2"'),
    ],
)
def test_a_cell_with_no_value_is_named(row, message, places):
    book = excel(Notes=[["#REF!"]], Items=[*ROWS, row])
    with pytest.raises(InputError, match=message):
        read(book if places else edited(book, rb' r="\w+"', b""), capacity=7)


def test_errors_where_no_value_is_needed_do_no_harm():
    rows = [["#REF!"], *ROWS, ["#N/A", "i", 1, 1, "=1/0"], [None] * 4 + ["#DIV/0!"]]
    assert read(excel(One=rows), capacity=7).names.tolist() == ["a", "b", "#N/A"]


def test_a_title_with_no_value_is_a_warning():
    with pytest.warns(UserWarning, match="a title is missing: cell B1 holds the formula"):
        read(excel(One=[["name", "=Z9", "value", "weight"], *ROWS[1:]]), capacity=7)


def test_a_formula_is_its_saved_result_but_not_a_writers_placeholder():
    def saved(first, second):
        book = excel(One=[ROWS[0], ["a", "g", 5, "=1+1"], ["b", "h", 4, "=1-1"]])
        book = edited(book, rb"(1\+1</f>)<v ?(/>|></v>)", rb"\1<v>%d</v>" % first)
        return edited(book, rb"(1-1</f>)<v ?(/>|></v>)", rb"\1<v>%d</v>" % second)

    assert read(saved(2, 0), capacity=7).weight.tolist() == [2, 0]
    computed = edited(saved(0, 0), b'fullCalcOnLoad="1"', b"")
    assert read(computed, capacity=7).weight.tolist() == [0, 0]
    with pytest.raises(InputError, match="cell D2 holds the formula"):
        read(saved(0, 0), capacity=7)


@pytest.mark.parametrize(
    ("attributes", "shown", "message"),
    [
        (
            'office:value-type="string" office:string-value="" calcext:value-type="error"',
            "<text:p>#DIV/0!</text:p>",
            'error "#DIV/0!"',
        ),
        ('office:value-type="float" office:value="0"', "<text:p>Err:503</text:p>", 'error "Err'),
        ("", "", 'formula "=1/0"'),
    ],
)
def test_open_document_cells_with_no_value(attributes, shown, message):
    cell = (
        f'<table:table-cell table:number-columns-repeated="2" table:formula="of:=1/0" {attributes}>'
        f"{shown}</table:table-cell>"
    )
    with pytest.raises(InputError, match=f"cell A5 holds the {message}"):
        read(open_document(cell), capacity=7)


def test_a_hidden_sheet_is_read_only_by_name():
    assert solve(read(FAULTS / "hidden-sheet.xlsx", capacity=7)).objective == 9
    assert solve(read(FAULTS / "hidden-sheet.xlsx", sheet="old", capacity=7)).objective == 99
    assert len(read(excel(["Old"], Old=ROWS[:2], New=ROWS), capacity=7)) == 2
    with pytest.raises(InputError, match='hidden one, name it with --sheet: "Old"'):
        read(excel(["Old"], Notes=[["see the other sheet"]], Old=ROWS), capacity=7)


def test_a_sheets_number_that_counts_hidden_ones_is_a_warning():
    with pytest.warns(UserWarning, match='sheet 1 is "Old", as hidden sheets are counted'):
        read(excel(["Old"], Old=ROWS, New=ROWS), sheet=1, capacity=7)
