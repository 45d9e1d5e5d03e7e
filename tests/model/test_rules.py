"""Stating the rules: bad input, reading back, the bound on endless copies, and the rows."""

import itertools
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from gmckp import Budget, InputError, Limit, Problem, to_milp
from gmckp.model.inside import model_of, naming_of, rules_of, titled
from gmckp.model.naming import Titles
from gmckp.model.problem import KEYWORDS
from gmckp.solving.feasibility import checked_selection
from tests.oracle import Oracle, random_keywords

GOOD = {"maximize": [6, 10, 12], "weight": [1, 2, 3], "capacity": 5, "names": ["A", "B", "C"]}
SITES, HOURS = ["N", "S", "N"], [4, 5, 6]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"weight": None}, "give weight"),
        ({"demand": 5.5}, "demand and capacity: the floor of 5.5 is above the ceiling of 5"),
        ({"budgets": [Budget(HOURS)]}, r"budgets\[0\] has no bound"),
        ({"budgets": [Budget([1], at_most=1, name="h")]}, r'\("h"\).weight has length 1'),
        ({"budgets": [Budget([1, "x", 2], at_most=1)]}, r"\[0\].weight, item 1: the text"),
        ({"budgets": [Budget(HOURS, at_most=math.nan)]}, r"\[0\].at_most: nan"),
        ({"budgets": [Budget(HOURS, at_least=2, at_most=1)]}, "floor of 2 is above"),
        ({"budgets": [Budget(HOURS, at_most={"N": 1})]}, "no `by`"),
        ({"budgets": [Budget(HOURS, at_most=1, by=["N"])]}, r"\[0\].by has length 1"),
        ({"budgets": [Budget(HOURS, at_most={"W": 1}, by=SITES)]}, 'no item has the label "W"'),
        ({"budgets": [Budget(HOURS, at_most=1, name=3)]}, "name must be text"),
        ({"budgets": {"hours": 3}}, "list of Budget"),
        ({"limits": [Limit(SITES)]}, r"limits\[0\] has no bound"),
        ({"limits": [Limit(SITES, 1, {"S": 2})]}, r'limits\[0\] for "S": the floor of 2'),
        ({"limits": [Limit(SITES, at_least=0.5)]}, "at_least: 0.5 is not a whole number"),
        ({"copies": -1}, "copies: -1 is not a whole number"),
        ({"copies": "any"}, 'copies: the text "any"'),
        ({"copies": np.array([1, -2, 3])}, "copies, item 1: -2"),
        ({"copies": [1, 2.5, 3]}, "copies, item 1: 2.5"),
        ({"copies": np.array([math.inf, math.nan, 3])}, "copies, item 1: nan"),
        ({"copies": [1, 2]}, "copies has length 2"),
        ({"copies": [0, 1, 1], "include": ["A"]}, '"A" is included, but has 0 copies'),
        ({"copies": math.inf, "weight": [1, 0, 3]}, 'nothing bounds "B"'),
        ({"copies": math.inf, "weight": [1, -2, 3]}, 'nothing bounds "A"'),
        ({"copies": math.inf, "capacity": None, "demand": 4}, 'nothing bounds "A"'),
        ({"copies": math.inf, "capacity": 2**60}, 'nothing bounds "A"'),
        ({"requires": ["A", "B"]}, r"requires\[0\] must be a tuple"),
        ({"requires": [{"A", "B"}]}, r"requires\[0\] must be a tuple"),
        ({"requires": {"A": "B"}}, "requires must be a list"),
        ({"requires": [("A", "B", "C")]}, r"requires\[0\] must be a pair"),
        ({"requires": [(0, 1), ("A", "D")]}, r'requires\[1\]: no item is named "D"'),
        ({"requires": [("A", 0)]}, 'has "A" twice'),
        ({"conflicts": [(0, 3)]}, r"conflicts\[0\]: there is no item 3"),
        ({"conflicts": [("A",)]}, "at least two items"),
        ({"conflicts": [("A", "B")], "copies": [1, 2, 1]}, '"B" has several copies'),
    ],
)
def test_bad_input_names_its_rule(change, message):
    with pytest.raises(InputError, match=message):
        Problem(**GOOD | change)


@pytest.mark.parametrize(
    "by",
    [
        [7, None, 7],
        [7, math.nan, 7],
        ["7", " ", "7"],
        np.array(["7", "", "7"]),
        np.array([7, np.nan, 7]),
        np.ma.array([7, 7, 7], mask=[0, 1, 0]),
        pd.Series(["7", None, "7"], dtype="string"),
        pd.Series([7, None, 7], dtype="Int64"),
        pd.Series(["7", None, "7"], dtype="category"),
    ],
)
def test_a_missing_label_is_exempt(by):
    problem = Problem(**GOOD, limits=[Limit(by, 0)])
    assert problem.limits[0].by[1] is None
    assert checked_selection(problem, ["B"], "it").tolist() == [False, True, False]
    with pytest.raises(InputError, match='takes 1 labelled "7", over its limit of 0'):
        checked_selection(problem, ["C"], "it")


def test_a_blank_that_a_mapping_names_is_a_label():
    problem = Problem(**GOOD, limits=[Limit(["x", "", "x"], {"": 0})])
    with pytest.raises(InputError, match="over its limit of 0"):
        checked_selection(problem, ["B"], "it")


@pytest.mark.parametrize(
    ("keywords", "most"),
    [
        ({"weight": [2, 3], "capacity": 7}, [3, 2]),
        ({"weight": [0.1, 0.2], "capacity": 0.3}, [3, 1]),
        ({"weight": [-2, -3], "demand": -7}, [3, 2]),
        ({"weight": [10**400, Fraction(10**400, 3)], "capacity": 2 * 10**400}, [2, 6]),
        ({"weight": [1e-320, 2e-320], "capacity": Decimal("6e-320")}, [6, 3]),
        ({"total": (1, 4)}, [4, 4]),
        ({"group": ["b", "a"], "choose": {"a": 2, "b": (0, 5)}}, [5, 2]),
        ({"limits": [Limit(["x", "y"], {"x": 2, "y": 3})]}, [2, 3]),
        # The second item is bounded first, and then cannot offset the first without end.
        ({"weight": [1, -2], "capacity": 1, "budgets": [Budget([0, 1], at_most=3)]}, [7, 3]),
    ],
)
def test_endless_copies_are_bounded_by_what_the_rows_imply(keywords, most):
    problem = Problem(maximize=[1, 1], copies=math.inf, **keywords)
    assert (model_of(problem).copies.tolist(), problem.copies) == (most, math.inf)


def selections(problem):
    """Every vector of amounts within the copies, with its selection in the form of the oracle."""
    copies = model_of(problem).copies
    ranges = [range(n + 1) for n in ([1] * len(problem) if copies is None else copies)]
    for amounts in itertools.product(*ranges):
        yield np.array(amounts), tuple(i for i, n in enumerate(amounts) for _ in range(n))


def is_accepted(problem, amounts):
    given = type("Given", (), {"selected": amounts.nonzero()[0], "copies": amounts})
    try:
        checked_selection(problem, given, "start")
    except InputError:
        return False
    return True


def test_a_start_is_accepted_just_if_it_is_feasible_also_after_reading_back():
    for seed in range(120):
        keywords = random_keywords(seed, "all", most=4)
        stated = Problem(**keywords)
        again = Problem(**{keyword: getattr(stated, keyword) for keyword in KEYWORDS})
        problem = [stated, again, pickle.loads(pickle.dumps(stated))][seed % 3]
        accepted = {items for x, items in selections(problem) if is_accepted(problem, x)}
        assert accepted == set(Oracle(keywords).ranking()), seed


def test_to_milp_has_the_same_selections():
    for seed in range(200):
        keywords = random_keywords(seed, "all", kinds=("ties", "small", "signed"), most=5)
        problem = Problem(**keywords)
        milp = to_milp(problem)
        rows, bounds = milp["constraints"], milp["bounds"]
        matrix, sense = rows.A.toarray(), 1 if "minimize" in keywords else -1
        found = {
            items: sense * (milp["c"] @ x) + problem.constant
            for x, items in selections(problem)
            if ((bounds.lb <= x) & (x <= bounds.ub)).all()
            and ((rows.lb <= matrix @ x) & (matrix @ x <= rows.ub)).all()
        }
        assert found == Oracle(keywords).ranking(), seed
        assert "weight" not in keywords or matrix[0].tolist() == keywords["weight"]


def test_with_copies_a_start_may_be_amounts_or_items():
    problem = Problem(**GOOD, copies=2)
    assert checked_selection(problem, [2, 0, 1], "start").tolist() == [2, 0, 1]
    assert checked_selection(problem, ["C", "B"], "start").tolist() == [0, 1, 1]
    with pytest.raises(InputError, match='start takes 3 of "A", against copies=2'):
        checked_selection(problem, [3, 0, 0], "start")
    with pytest.raises(InputError, match="start weighs 6, against a capacity of 5"):
        checked_selection(problem, [0, 0, 2], "start")


def test_each_row_has_words():
    problem = Problem(
        **GOOD,
        total=(1, 2),
        limits=[Limit(SITES, at_least={"S": 1}), Limit(SITES, 3)],
        budgets=[Budget(HOURS, at_most=400, name="hours"), Budget(HOURS, at_least=0.5, by=SITES)],
        requires=[("A", "B")],
        conflicts=[("B", "C")],
    )
    problem = pickle.loads(pickle.dumps(titled(problem, Titles(limits=("site", None)))))
    sides = [1, -1, 1, 1, -1, 1, 1]
    rules = zip(rules_of(problem), sides, strict=True)
    assert [rule.describe(0, side, naming_of(problem)) for rule, side in rules] == [
        "at most 2 chosen in all",
        'at least 1 with site "S"',
        'at most 3 labelled "N"',
        "hours at most 400",
        'budgets[1] at least 0.5 for "N"',
        '"A" needs "B"',
        'at most one of "B", "C"',
    ]


def test_many_names_in_pairs_are_all_found():
    names = [f"Item {item}" for item in range(3000)]
    pairs = list(itertools.pairwise(names))
    loose = [(a.upper(), b) for a, b in pairs]
    problem = Problem(maximize=[1] * 3000, names=names, requires=pairs, conflicts=loose)
    assert problem.requires == problem.conflicts == list(itertools.pairwise(range(3000)))
