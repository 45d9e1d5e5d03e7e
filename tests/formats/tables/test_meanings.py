"""What a table means beyond its cells: subtotals, lists, percentages, records and apostrophes."""

import io
import json
import math
import random
from decimal import Decimal

import pytest

from gmckp import InputError, Problem, read, solve, write
from gmckp.formats.tables import bulk
from tests.oracle import FAULTS

pytestmark = pytest.mark.filterwarnings("error")


def table(lines, **keywords):
    return read(io.StringIO(lines.replace(" / ", "\n") + "\n"), **{"capacity": 1} | keywords)


def test_subtotals_are_named():
    with pytest.warns(UserWarning, match=r'line 4, line 7: .* totals \("N Total", "S Total"\)'):
        read(FAULTS / "subtotals.csv", capacity=3, limits={"site": 1})


@pytest.mark.parametrize(
    ("lines", "places"),
    [
        ("site,value,weight / N,1,1 / N,2,1 / N Total,3,1 / S,1,1", "line 4"),
        ("name,value,weight / a,1,1 / b,2,1 / ,3,2 / c,1,1", "line 4"),
        ("name,value,weight / Total,4,3 / a,1,1 / b,2,1 / c,1,1", "line 2"),
        ("name,value,weight / a,1.01,9 / b,2.01,9 / Subtotal,3.03,9 / c,1,1", "line 4"),
        (
            "name,value,weight / a,1,1 / b,2,1 / N Sum,3,2 / c,5,1 / S Sum,5,1 / Grand Total,8,3",
            "line 4, line 6, line 7",
        ),
    ],
)
def test_other_layouts_of_totals(lines, places):
    with pytest.warns(UserWarning, match=f"the file, {places}: th.* like (a total|totals)"):
        table(lines)


def test_a_subtotal_that_cannot_be_an_item_is_named_in_the_error():
    with pytest.raises(InputError, match=r"line 4.*looks like a total, and if so, remove it"):
        read(FAULTS / "subtotals.csv", capacity=3, group="site")


def test_ordinary_rows_are_not_called_subtotals():
    assert len(table("name,value,weight / a,1,1 / b,2,1 / Total Recall,9,7 / c,1,1")) == 4
    r = random.Random(1)
    names = [r.choice(["a", "b", "", "Colgate Total"]) for _ in range(500)]
    numbers = {key: [r.randint(1, 9) for _ in names] for key in ("value", "weight")}
    assert len(read(numbers | {"name": names}, capacity=9)) == 500


@pytest.mark.parametrize("rule", [{"limits": {"themes": 1}}, {"budgets": {"cost per themes": 40}}])
def test_labels_that_look_like_lists_get_a_warning(rule):
    with pytest.warns(UserWarning, match='"themes": .* lists, but "sport,health" is read as one'):
        problem = read(FAULTS / "tags.csv", maximize="votes", weight="cost", capacity=100, **rule)
    assert solve(problem).objective == 240


@pytest.mark.parametrize(
    "labels", [["a; b", "B"], ["a|b", "b|c"], ["PG/SG", "PG"], ["['a', 'b']", "['b']"]]
)
def test_other_lists(labels):
    with pytest.warns(UserWarning, match="look like lists"):
        read({"value": [1, 2], "tag": labels}, limits={"tag": 1})


@pytest.mark.parametrize(
    "labels",
    [["Salem, OR", "Bend, OR"], ["1/2/2025", "2/1/2025"], ["N/A", "A"], ["A+", "A"], ["R&D", "D"]],
)
def test_labels_that_are_not_lists(labels):
    assert solve(read({"value": [1, 2], "tag": labels}, limits={"tag": 1})).objective == 3


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("7%", "0.07"),
        ("2,5 %", "0.025"),
        ("%12", "0.12"),
        ("(1.1%)", "-0.011"),
        ("1e1%", "0.1"),
        ("12\uff05", "0.12"),
        ("33.33333333333333333%", "0.3333333333333333333"),
    ],
)
def test_a_percentage_is_exact(cell, value):
    found = table(f"value;weight / {cell};1 / 0;1").maximize.tolist()
    assert [Decimal(str(one)) for one in found] == [Decimal(value), 0]


def test_a_percentage_with_three_decimals():
    assert table("value,weight / 2.125%,1").maximize.tolist() == [0.02125]
    with pytest.raises(InputError, match="two ways"):
        table("value;weight / 2,125%;1")


@pytest.mark.parametrize("bare", ["35", 35, 0.35, Decimal(35)])
def test_a_bare_cell_among_percentages_is_refused(bare):
    with pytest.raises(InputError, match='row 0, column "value": a bare number is ambiguous'):
        read({"value": [bare, "12%"]}, total=1)


def test_a_bound_on_percentages():
    def solved(bound):
        budgets = {"owned": bound}
        return solve(read(FAULTS / "percent.csv", maximize="points", choose=2, budgets=budgets))

    assert solved(0.35).objective == 10
    with pytest.warns(UserWarning, match="the bound 35 is ambiguous. It is read as 3500%"):
        assert solved((None, 35)).objective == 11


def test_a_list_of_records_is_a_table():
    path = FAULTS / "records.json"
    for source in (path, json.loads(path.read_text())):
        assert solve(read(source, capacity=9)).objective == 11


def test_records_need_not_have_the_same_keys():
    records = [{"value": 5, "site": "N"}, {"Site": "N", "value": 4}, {"value": 1}, {"site": "S"}]
    with pytest.raises(InputError, match='row 3, column "value"'):
        read(records, limits={"site": 1})
    with pytest.warns(UserWarning, match="1 item is left out"):
        problem = read(io.StringIO(json.dumps(records)), limits={"site": 1}, missing="skip")
    assert solve(problem).objective == 6


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([], "no records"),
        ([{"value": 1}, [2]], "row 1: a list must hold records"),
        ([{"value": [1], "weight": 1}], 'row 0, column "value": .* is not a number'),
        (io.StringIO('[{"value": 1, "value": 2}]'), "appears twice"),
        (io.StringIO('[{"value": 1}, {"val'), "line 1, column 17: not valid JSON"),
    ],
)
def test_faults_in_records(source, message):
    with pytest.raises(InputError, match=message):
        read(source, capacity=1)


@pytest.mark.parametrize("least", [0, math.inf])
def test_text_that_looks_like_a_formula_comes_back_from_csv(least, tmp_path, monkeypatch):
    monkeypatch.setattr(bulk, "LEAST_LETTERS", least)
    names = ["=SUM(1)", "-C", "@a", "+b", "'=c", "''=d", "'tis", "-5", "'-5", "a'=b"]
    write(Problem(maximize=[1] * 10, names=names, group=names[:2] * 5), tmp_path / "a.csv")
    problem = read(tmp_path / "a.csv")
    assert (problem.names.tolist(), problem.group.tolist()) == (names, names[:2] * 5)


def test_copies_may_be_any():
    items = {"value": [3, 5], "weight": [2, 3]}
    document = io.StringIO('{"maximize": [3, 5], "weight": [2, 3]}')
    for source in (items, document):
        assert solve(read(source, capacity=9, copies="any")).objective == 15
    assert solve(read(items | {"any": [1, 1]}, capacity=9, copies="any")).objective == 8
