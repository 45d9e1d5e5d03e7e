"""Tables with one group a row and one option a column."""

import itertools
import random

import numpy as np
import pandas as pd
import polars as pl
import pytest

import gmckp
from gmckp import InputError, read
from tests.formats.tables.test_tables import excel, opened, text

ROWS = [
    ["unit", "site", "gain_a", "gain_b", "cost_a", "cost_b"],
    ["u1", "N", 2, 5.5, 1, 4],
    ["u2", "S", 3, 4, 1, 6],
    ["u3", "S", 1, 2, 2, 3],
]
TABLE = {title: list(cells) for title, *cells in zip(*ROWS, strict=True)}
GAINS, COSTS = ["gain_a", "gain_b"], ["cost_a", "cost_b"]
SOURCES = {
    "CSV": lambda: opened(text(rows=ROWS)),
    "titled": lambda: opened(text(";", lambda x: str(x).replace(".", ","), [["Plan"], [], *ROWS])),
    "workbook": lambda: opened(excel({"Notes": [["none"]], "A": ROWS})),
    "Parquet": lambda: opened(pd.DataFrame(TABLE).to_parquet()),
    "indexed": lambda: pd.DataFrame(TABLE).set_index("unit"),
    "polars": lambda: pl.DataFrame(TABLE),
}


@pytest.mark.parametrize("kind", SOURCES)
@pytest.mark.parametrize("listing", [list, pd.Index, ", ".join])
def test_every_source_gives_the_matrices(kind, listing):
    problem = read(SOURCES[kind](), maximize=listing(GAINS), weight=listing(COSTS), capacity=7)
    assert problem.maximize.tolist() == [[2, 5.5], [3, 4], [1, 2]]
    assert problem.weight.tolist() == [[1, 4], [1, 6], [2, 3]]
    result = gmckp.solve(problem)
    assert result.x.tolist() == [[False, True], [True, False], [True, False]]
    assert problem.names[result.selected].tolist() == ["u1:gain_b", "u2:gain_a", "u3:gain_a"]


@pytest.mark.parametrize(
    ("weight", "expected"),
    [
        ([0, 5], [[0, 5]] * 3),
        ("0, 0.5", [[0, 0.5]] * 3),
        ([0, "cost_b"], [[0, 4], [0, 6], [0, 3]]),
        ("0,cost_b", [[0, 4], [0, 6], [0, 3]]),
        ("cost_b", [[4, 4], [6, 6], [3, 3]]),
        (np.eye(3, 2), np.eye(3, 2).tolist()),
    ],
)
def test_each_form_of_weight(weight, expected):
    assert read(TABLE, maximize=GAINS, weight=weight, capacity=9).weight.tolist() == expected


def test_numbers_as_titles():
    bits = "layer,2,4,8\nfirst,9,3,1\nlast,5,4,0\n"
    problem = read(opened(bits), minimize="2,4,8", weight="2,4,8", capacity=9)
    assert problem.weight.tolist() == [[2, 4, 8]] * 2
    bare = {"maximize": "1,2", "capacity": 9, "header": False}
    assert read(opened("5,6,7,8\n"), **bare, weight="3,4").weight.tolist() == [[7, 8]]
    with pytest.warns(UserWarning, match="3 is read as a number"):
        assert read(opened("5,6,7,8\n"), **bare, weight="3,9").weight.tolist() == [[3, 9]]


def test_a_typed_cost_follows_the_decimal_mark():
    keywords = {"maximize": "a,b", "weight": "$0,1.500", "capacity": 9}
    assert read(opened("a,b\n1,2\n"), **keywords).weight.tolist() == [[0, 1.5]]
    assert read(opened("a;b\n1;2\n"), **keywords, decimal="comma").weight.tolist() == [[0, 1500]]
    with pytest.raises(InputError, match="can be read two ways"):
        read(opened("a;b\n1;2\n"), **keywords)


def test_a_title_with_a_comma_wins():
    table = {"a": [1], "b": [2], "a,b": [7], "c, net": [3]}
    assert read(table, maximize="a,b", total=1).maximize.tolist() == [7]
    assert read(table, maximize=["a", "b"]).maximize.tolist() == [[1, 2]]
    assert read(table, maximize="c, net,b").maximize.tolist() == [[3, 2]]


def test_long_integers_stay_exact_beside_floats():
    problem = read({"a": [2**60 + 1], "b": [0.5]}, maximize=["a", "b"])
    assert problem.maximize.tolist() == [[2**60 + 1, 0.5]]


def test_what_a_row_is_called():
    def called(table, **keywords):
        problem = read(table | {"a": [1, 2], "b": [3, 4]}, maximize="a,b", **keywords)
        return problem.group.tolist()[2], problem.names[2]

    assert called({}) == called({"site": ["N", "N"]}) == called({"x": [0.5, 2]}) == (1, "1:a")
    assert called({"age": [30, 40], "ID": [7, 9]}) == ("9", "9:a")
    assert called({"name": ["Jo", "Jo"], "group": ["x", "x"]}) == (1, "Jo:a")
    assert called({"x": [1, 2], "key": ["p", "q"]}, group="key") == ("q", "q:a")


def test_rules_and_blanks_agree_with_enumeration():
    r = random.Random(1)
    for _ in range(60):
        table = {title: [r.randint(0, 9) for _ in range(4)] for title in "abcxyz"}
        table["site"] = ["N", "S", *r.choices(["N", "S", ""], k=2)]
        for _ in range(3):
            table[r.choice("abcxy")][r.randrange(4)] = None
        capacity, hours, spend = r.randint(5, 25), r.randint(2, 9), r.randint(0, 12)
        with pytest.warns(UserWarning, match="left out"):
            problem = read(
                table,
                maximize=["a", "b", "c"],
                weight=["x", "y", 3],
                capacity=capacity,
                choose=(0, 1),
                limits={"option": 1, "option:b": 2, "site:S": 1},
                budgets={"1,z,2 per site": hours, "y": spend},
                missing="skip",
            )
        best = 0
        for plan in itertools.product([None, 0, 1, 2], repeat=4):
            taken = [(row, o) for row, o in enumerate(plan) if o is not None]
            gains = [table["abc"[o]][row] for row, o in taken]
            costs = [(table["x"][row], table["y"][row], 3)[o] for row, o in taken]
            if None in gains + costs or sum(costs) > capacity:
                continue
            at = {s: [(row, o) for row, o in taken if table["site"][row] == s] for s in "NS"}
            if (
                all(plan.count(o) <= most for o, most in enumerate([1, 2, 1]))
                and len(at["S"]) <= 1
                and all(sum((1, table["z"][n], 2)[o] for n, o in at[s]) <= hours for s in at)
                and sum(table["y"][row] for row, o in taken if o == 1) <= spend
            ):
                best = max(best, sum(gains))
        assert gmckp.solve(problem).objective == best


def test_a_row_with_no_option_left_takes_none():
    with pytest.warns(UserWarning, match="3 items are left out, and with them 1 whole row"):
        problem = read(opened("id,a,b\nx,,n/a\ny,,-2\nz,1,2\n"), maximize="a,b", missing="skip")
    assert gmckp.solve(problem).selected.tolist() == [3, 5]


def test_counts_and_copies_by_column():
    table = TABLE | {"choose": [3, 0, 1], "stock": [2, 2, 2]}
    result = gmckp.solve(read(table, maximize=GAINS, copies="5,stock"))
    assert result.copies.tolist() == [[1, 2], [0, 0], [0, 1]]


def test_a_column_titled_option_keeps_its_title():
    table = TABLE | {"option": ["p", "p", "q"]}
    problem = read(table, maximize=GAINS, limits={"option": 2, "chosen option:gain_b": 1})
    assert gmckp.solve(problem).objective == 9.5


def test_options_that_share_an_objective_go_by_their_weights():
    problem = read(TABLE, maximize="gain_a,gain_a", weight=COSTS, capacity=9)
    assert problem.names[:2].tolist() == ["u1:cost_a", "u1:cost_b"]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"maximize": "gain_a,gian_b"}, 'no column "gian_b" for maximize; did you mean "gain_b"'),
        ({"maximize": "gain_a,gain_a"}, "maximize lists a column twice"),
        ({"maximize": "gain_a,site"}, 'row 0, column "site": "N" is not a number'),
        ({"weight": "1,2,3", "capacity": 1}, "weight lists 3, but the objective has 2 options"),
        ({"weight": "cost_a,cost", "capacity": 1}, 'no column "cost" for weight'),
        ({"weight": COSTS}, "give demand= or capacity="),
        ({"maximize": "gain_a", "weight": COSTS}, "the objective is one column.*--budget"),
        ({"maximize": "gain_a", "weight": "1,2"}, "the objective is one column"),
        ({"group": "site"}, 'row 2: a wide table has one group a row, but the group "S"'),
        ({"names": "cost_a,cost_b"}, "names takes one of the table's own columns"),
        ({"limits": {"option:c": 1}}, 'no item has the label "c"'),
        ({"limits": {"gain_a": 1}}, 'to bound each option, name "option"'),
        ({"budgets": {"option": 1}}, '"option" holds no numbers'),
        ({"budgets": {"cost_a,cots_b": 1}}, 'no column "cots_b" for budgets'),
    ],
)
def test_a_mistake_is_named(keywords, message):
    with pytest.raises(InputError, match=message):
        read(TABLE, **{"maximize": GAINS} | keywords)


def test_a_model_has_no_columns_to_list():
    with pytest.raises(InputError, match='not a table, so it has no column "gain_a"'):
        read(opened("1 5\n1 2\n"), maximize=GAINS)
