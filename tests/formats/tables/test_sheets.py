"""A sheet is read as it is shown: merged cells, 15 digits and percentages."""

import io
import struct

import openpyxl
import pytest

from gmckp import InputError, read, solve
from tests.formats.tables.test_workbooks import ROWS, edited, excel, open_document, zipped
from tests.oracle import FAULTS

pytestmark = pytest.mark.filterwarnings("error")

SITES = [["site", "payoff"], ["N", 9], [None, 8], [None, 7], ["S", 6], [None, 5], [None, 4]]


def styled(rows, merged=(), formats=()):
    book, buffer = openpyxl.load_workbook(excel(One=rows)), io.BytesIO()
    for block in merged:
        book.active.merge_cells(block)
    for cell, code in formats:
        book.active[cell].number_format = code
    book.save(buffer)
    return io.BytesIO(buffer.getvalue())


def number(value, kind="float"):
    return f'<table:table-cell office:value-type="{kind}" office:value="{value}"/>'


def merged_open_document(rows=3, columns=1):
    def site(label):
        if label is None:
            return "<table:covered-table-cell/>"
        attributes = (
            f'office:value-type="string" table:number-rows-spanned="{rows}" '
            f'table:number-columns-spanned="{columns}"'
        )
        return f"<table:table-cell {attributes}><text:p>{label}</text:p></table:table-cell>"

    lines = (site(label) + number(payoff) for label, payoff in SITES[1:])
    book = open_document("</table:table-row><table:table-row>".join(lines))
    book = edited(book, b"<text:p>[52]</text:p>", b"")
    return edited(edited(book, b">value<", b">site<"), b">weight<", b">payoff<")


def merged_binary():
    def record(kind, data=b""):
        head = [kind] if kind < 128 else [kind % 128 + 128, kind // 128]
        return bytes([*head, len(data)]) + data

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, 6, 0, 1)) + record(145)
    for row, (label, payoff) in enumerate(SITES):
        sheet += record(0, struct.pack("<I21x", row))
        sheet += record(6, bytes(8) + wide(label)) if label else b""
        place = struct.pack("<I4x", 1)
        sheet += (
            record(5, place + struct.pack("<d", payoff)) if row else record(6, place + wide(payoff))
        )
    merges = (record(176, struct.pack("<4I", top, top + 2, 0, 0)) for top in (1, 4))
    sheet += record(146) + record(177, struct.pack("<I", 2)) + b"".join(merges) + record(178)
    entry = record(156, struct.pack("<2I", 0, 1) + wide("rId1") + wide("One"))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'.format
    return zipped(
        {
            "_rels/.rels": link(f"{kind}/officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": record(131)
            + record(143)
            + entry
            + record(144)
            + record(157, bytes(26))
            + record(132),
            "xl/_rels/workbook.bin.rels": link(f"{kind}/worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": sheet + record(130),
        }
    )


@pytest.mark.parametrize(
    "book",
    [FAULTS / "merged.xlsx", FAULTS / "merged.xls", merged_open_document(), merged_binary()],
    ids=["xlsx", "xls", "ods", "xlsb"],
)
def test_a_merged_label_is_on_each_of_its_rows(book):
    assert solve(read(book, maximize="payoff", limits={"site": 1})).objective == 15


@pytest.mark.parametrize("columns", [0, 2])
def test_spans_that_are_too_long_as_pandas_writes_them(columns):
    book = merged_open_document(9, columns)
    book = edited(book, b'table:number-rows-spanned="9"([^>]*><text:p>S)', rb"\1")
    problem = read(book, maximize="payoff", limits={"site": 1})
    assert problem.limits[0].by.tolist() == [*"NNNS", None, None]
    assert problem.maximize.tolist() == [9, 8, 7, 6, 5, 4]


def test_a_merged_number_is_on_each_row_with_a_warning():
    with pytest.warns(UserWarning, match='row 3, column "weight": the cell is merged'):
        assert read(styled(ROWS, ["D2:D3"]), capacity=7).weight.tolist() == [2, 2]
    rows = [["value", "weight", "capacity"], [5, 2, 4], [4, 3]]
    assert read(styled(rows, ["C2:C3"])).capacity == 4


def test_a_label_merged_across_columns_is_in_both():
    rows = [["value", "site", "team"], [5, "HQ"], [4, "N", "HQ"]]
    assert solve(read(styled(rows, ["B2:C2"]), limits={"team": 1})).objective == 5


def test_an_item_that_is_merged_over_two_rows_is_one_item():
    rows = [["value", "weight"], [], [5, 2], [], [4, 3]]
    book = styled(rows, ["A1:A2", "B1:B2", "A3:A4", "B3:B4", "A5:A9", "Y1:Z30"])
    assert read(book, capacity=7).weight.tolist() == [2, 3]


def test_merged_titles():
    rows = [["Plan"], ["group", "Numbers"], [None, "value", "weight"], ["g", 5, 2], ["g", 4, 3]]
    problem = read(styled(rows, ["A1:D1", "A2:A3", "B2:C2", "C3:D3"]), capacity=7)
    assert solve(problem).objective == 5


def test_a_heading_across_the_table_is_no_number():
    with pytest.warns(UserWarning, match="1 item is left out"):
        problem = read(styled([*ROWS, ["Spare"]], ["A4:E4"]), capacity=7, missing="skip")
    assert solve(problem).objective == 9


def test_numbers_have_the_digits_that_a_sheet_shows():
    assert solve(read(FAULTS / "formula.xlsx", capacity=3.3)).objective == 10
    book = open_document(number(2**52 + 1) + number(2.9999999999999996))
    problem = read(book, capacity=3)
    assert (problem.maximize.tolist(), problem.weight.tolist()) == ([5, 2**52 + 1], [2, 3])


@pytest.mark.parametrize("code", ["0%", "0.0%", '0.0" %"', "ods"])
def test_a_bare_bound_beside_cells_that_are_formatted_in_percent(code):
    def book():
        if code == "ods":
            return open_document(number(1) + number(0.12, "percentage"))
        return styled([["value", "weight"], [1, 0.12]], formats=[("B2", code)])

    assert read(book(), capacity=0.35).weight[-1] == 0.12
    if '"' in code:
        assert read(book(), capacity=35).capacity == 35
    else:
        with pytest.warns(UserWarning, match="the bound 35 is ambiguous"):
            read(book(), capacity=35)


def test_a_far_cell_spoils_only_its_own_sheet():
    book = FAULTS / "far-cell.xlsx"
    assert solve(read(book, sheet=1, capacity=5)).objective == 1
    with pytest.warns(UserWarning, match="row 1048576 and column BZ, so it is passed over"):
        assert solve(read(book, capacity=5)).objective == 1
    with pytest.raises(InputError, match=r"unpacks to more than.*row 1048576 and column BZ"):
        read(book, sheet=2, capacity=5)
