"""Budgets, limits and copies that are given by column."""

import io
import math

import pytest

from gmckp import InputError, read

TABLE = """Plan for next year
name,site,value,outlay,cost per unit,stock
a,North,5,2,1,3
b,south,4,3,2,any
c,South,3,4,3,0
d,,2,5,4,1
"""
pytestmark = pytest.mark.filterwarnings("ignore:.*is taken to be")


def problem(text=TABLE, **keywords):
    return read(io.StringIO(text), **keywords)


def sides(rule):
    return rule.at_least, rule.at_most


def test_one_number_is_a_ceiling_and_a_pair_is_a_range():
    found = problem(budgets={"Outlay": 9, "cost per unit": (2, None)}, limits={"site": (1, 2)})
    stated = [(one.name, one.weight.tolist(), one.by, *sides(one)) for one in found.budgets]
    assert stated == [
        ("outlay", [2, 3, 4, 5], None, None, 9),
        ("cost per unit", [1, 2, 3, 4], None, 2, None),
    ]
    assert (sides(found.limits[0]), found.weight) == ((1, 2), None)
    assert found.limits[0].by.tolist() == ["North", "south", "south", None]


def test_a_range_for_one_label_replaces_that_for_all():
    budgets = {"cost per unit per site:NORTH": (1, None), ("cost per unit", "site"): 4}
    found = problem(budgets=budgets, limits={"site": (1, 2), "site:north": 0})
    assert [sides(one) for one in found.budgets] == [({"North": 1}, {"south": 4})]
    assert [sides(one) for one in found.limits] == [({"south": 1}, {"North": 0, "south": 2})]


def test_numbers_serve_as_labels():
    table = {"value": [1, 2, 3], "year": [2024, 2025, 2025]}
    (limit,) = read(table, limits={"year": 1, "year:2025": 2}).limits
    assert limit.at_most == {"2024": 1, "2025": 2}


def test_copies_come_from_a_column():
    found = problem(weight="outlay", capacity=9, copies="stock")
    assert found.copies.tolist() == [3, math.inf, 0, 1]


def test_a_default_column_gives_way_to_a_budget_unless_it_is_needed():
    table = {"value": [1, 2], "cost": [3, 4], "weight": [5, 6]}
    found = read(table, budgets={"cost": 4, "weight": 6})
    assert (found.maximize.tolist(), found.weight) == ([1, 2], None)
    del table["value"]
    found = read(table, budgets={"cost": 4, "weight": 6}, demand=1)
    assert (found.minimize.tolist(), found.weight.tolist()) == ([3, 4], [5, 6])


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"budgets": {"outly": 1}}, 'no column "outly" for budgets; did you mean "outlay"'),
        ({"budgets": {"outlay per sight": 1}}, 'no column "sight" for budgets'),
        ({"budgets": {"outlay per site:East": 1}}, 'no item has the label "East"'),
        ({"budgets": {"site": 1}}, 'line 3, column "site": "North" is not a number'),
        ({"budgets": {"outlay": (5, 4)}}, "outlay.*the floor of 5 is above the ceiling of 4"),
        ({"budgets": {"outlay": (None, None)}}, "outlay.*has no bound"),
        ({"budgets": {"outlay": (1, 2, 3)}}, "a range is a pair"),
        ({"budgets": {"outlay": {"North": 1}}}, "has bounds by label, but no labels"),
        ({"budgets": {("outlay",): 1}}, "is not a pair"),
        ({"limits": {"site": {"North": 1}, "site:North": 2}}, "is given twice"),
        ({"total": 1, "copies": "name"}, 'line 3, column "name"'),
        ({"total": 1, "weight": "outlay"}, "give --demand or --capacity\nIts columns"),
        ({"total": 1, "capacity": 3}, "give --weight\nIts columns"),
        ({}, "give --weight, and --demand or --capacity\nIts columns"),
    ],
)
def test_faults_are_named(keywords, message):
    with pytest.raises(InputError, match=message):
        problem(**keywords)


def test_a_copy_that_is_not_whole_is_named_by_its_cell():
    with pytest.raises(InputError, match='line 5, column "stock"'):
        problem(TABLE.replace(",0\n", ",1.5\n"), total=1, copies="stock")
