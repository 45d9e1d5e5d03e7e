import math
from decimal import Decimal

import numpy as np
import pandas
import pytest

from gmckp import Budget, InputError, Limit, Problem, solve

GOOD = {"maximize": [6, 10, 12], "weight": [1, 2, 3], "capacity": 5, "group": list("aab")}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"minimize": [1, 2, 3]}, "exactly one of minimize and maximize"),
        ({"capacity": None}, "at least one of demand and capacity"),
        ({"weight": [1, 2]}, "weight has length 2, but maximize has length 3"),
        ({"group": ["a"]}, "group has length 1"),
        ({"names": ["a"]}, "names has length 1"),
        ({"weight": [1, math.nan, 3]}, "weight, item 1: nan is not a finite number"),
        ({"weight": np.array([1, 2, -np.inf])}, "weight, item 2: -inf"),
        ({"weight": np.ma.array([1, 2, 3], mask=[0, 1, 0])}, "weight, item 1: it is masked"),
        ({"maximize": [1, "x", 3]}, 'maximize, item 1: the text "x" is not a number'),
        ({"maximize": [1, None, 3]}, "maximize, item 1: None is not a number"),
        ({"maximize": [1, Decimal("1e999999999"), 3]}, "item 1: .* exponent"),
        ({"weight": np.ones((3, 1))}, "one-dimensional"),
        ({"weight": "123"}, "one entry an item"),
        ({"capacity": math.inf}, "capacity: inf"),
        ({"group": ["a", None, "b"]}, "group, item 1: the label is missing"),
        ({"group": np.array([1, np.nan, 2])}, "group, item 1: the label is missing"),
        ({"choose": -1}, "choose: -1 is not a whole number"),
        ({"choose": {"a": 1.5, "b": 1}}, 'choose for "a": 1.5 is not a whole number'),
        ({"choose": (2, 1)}, "low end above its high end"),
        ({"choose": {"a": 1}}, 'no count for "b"'),
        ({"choose": {"a": 1, "b": 1, "c": 1}}, 'no item has the label "c"'),
        ({"include": [0], "exclude": [0]}, "item 0 is both included and excluded"),
        ({"include": ["Anne"], "names": ["Ann", "Bo", "Bo"]}, 'did you mean "Ann"'),
        ({"exclude": ["bo"], "names": ["Ann", "Bo", "BO"]}, '"Bo" names items 1, 2'),
        ({"limits": [Limit(by=[1, 2], at_most=1)]}, r"limits\[0\].by has length 2"),
        ({"limits": [Limit(by=[1, 2, 2], at_most={3: 1})]}, 'no item has the label "3"'),
        ({"limits": {"team": 3}}, "list of Limit"),
    ],
)
def test_bad_input_names_its_place(change, message):
    with pytest.raises(InputError, match=message):
        Problem(**GOOD | change)


def test_a_problem_neither_changes_nor_shares_the_callers_arrays():
    weight, group = np.array([1, 2, 3]), np.array([7, 7, 8])
    problem = Problem(**GOOD | {"weight": weight, "group": group})
    weight[:], group[:] = 99, 0
    assert (solve(problem).objective, problem.group.tolist()) == (22, [7, 7, 8])
    with pytest.raises(AttributeError):
        problem.capacity = 1
    with pytest.raises(ValueError, match="read-only"):
        problem.weight[0] = 5


@pytest.mark.parametrize(
    "group",
    [[1, 2, 1], np.array([1, 2, 1]), np.array([1.0, 2, 1]), [1, "2", "1"], np.array(list("121"))],
)
def test_labels_match_by_their_text(group):
    assert solve(Problem(**GOOD | {"group": group, "choose": {"1": 1, 2: 0}})).objective == 12


@pytest.mark.parametrize(
    "weight",
    [
        (1, 2, 3),
        range(1, 4),
        np.arange(1, 7)[:3].astype(np.uint64),
        np.array([1, 0, 2, 0, 3], ">i4")[::2],
    ],
)
def test_any_array_like_will_do(weight):
    assert solve(Problem(**GOOD | {"weight": weight})).objective == 22


def test_large_integers_beside_floats_stay_exact():
    result = solve(Problem(maximize=[1, 1], weight=[2**53 + 1, 0.5], capacity=2**53 + 1))
    assert result.objective == 1


def test_series_in_different_orders_bring_a_warning():
    value, weight = pandas.Series({"a": 5, "b": 1}), pandas.Series({"b": 9, "a": 1})
    with pytest.warns(UserWarning, match="weight has the index of maximize in another order"):
        Problem(maximize=value, weight=weight, capacity=1)
    with pytest.warns(UserWarning, match=r"budgets\[0\].weight has the index of maximize"):
        Problem(maximize=value, budgets=[Budget(weight, at_most=1)])
    aligned = Problem(maximize=value, weight=weight.reindex(value.index), capacity=1)
    assert solve(aligned).objective == 5


def test_labels_that_look_like_lists_bring_a_warning():
    with pytest.warns(UserWarning, match=r'limits\[0\].by: .* "sport,health" is read as one label'):
        Problem(maximize=[1, 2], limits=[Limit(["sport", "sport,health"], at_most=1)])
