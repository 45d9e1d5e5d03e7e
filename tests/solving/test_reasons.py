"""Why a problem has no selection."""

import math
import pickle
import sys

import numpy as np
import pytest

from gmckp import Budget, Limit, Problem, solve
from gmckp.model.inside import titled
from gmckp.model.naming import Titles
from gmckp.solving import infeasible_sets
from gmckp.solving.options import make_watch
from tests.oracle import Oracle, random_keywords

ITEMS = {"maximize": [5, 4, 3, 2], "names": list("ABCD")}
EVEN, SITES = [2, 4, 6, 8], ["N", "N", "S", None]


def hours(**bounds):
    return Budget(EVEN, name="hours", **bounds)


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        (
            {"weight": EVEN, "demand": 21, "capacity": 30},
            "the heaviest selection weighs 20, under the demand of 21",
        ),
        ({"weight": EVEN, "demand": 7, "capacity": 7}, "no selection weighs exactly 7"),
        (
            {"weight": EVEN, "demand": 9, "capacity": 13, "total": 1},
            "with the total of 1, the heaviest selection weighs 8, under the demand of 9",
        ),
        (
            {"weight": EVEN, "demand": 3, "capacity": 5, "exclude": ["B"]},
            'with exclude ("B"), no selection weighs from 3 to 5',
        ),
        (
            {"weight": EVEN, "demand": 50, "copies": 3, "choose": (0, 5)},
            "the heaviest selection weighs 36, under the demand of 50",
        ),
        (
            {"weight": EVEN, "capacity": 9, "copies": math.inf, "choose": 5},
            "the lightest selection weighs 10, over the capacity of 9",
        ),
        (
            {"weight": EVEN, "demand": 101, "capacity": 101, "copies": math.inf},
            "no selection weighs exactly 101",
        ),
        (
            {"copies": 2, "choose": 9},
            "the problem has 8 items with its copies, too few to choose 9",
        ),
        (
            {"choose": 2, "budgets": [hours(at_most=5)]},
            "hours is at least 6 in any selection, over its ceiling of 5",
        ),
        (
            {"budgets": [hours(at_least=6.5, by=SITES)]},
            'hours for "N" is at most 6 in any selection, under its floor of 6.5',
        ),
        ({"budgets": [hours(at_least=7, at_most=7)]}, "no selection satisfies hours exactly 7"),
        (
            {"budgets": [hours(at_least=15), Budget([1, 1, 2, 2], at_most=4)], "exclude": [0, 1]},
            'no selection satisfies both exclude ("A", "B") and hours at least 15',
        ),
        (
            {"weight": [1, 1, 2, 2], "capacity": 4, "budgets": [hours(at_least=15)]},
            "with hours at least 15, the lightest selection weighs 5, over the capacity of 4",
        ),
        (
            {"limits": [Limit(SITES, at_least=2)]},
            'the problem has 1 item labelled "S", under its floor of 2',
        ),
        (
            {"limits": [Limit(SITES, at_least=1)], "exclude": ["C"]},
            'exclude leaves 0 items labelled "S", under its floor of 1',
        ),
        (
            {"limits": [Limit(SITES, at_least=1)], "choose": 1},
            'at least 2 items must be chosen for "N", "S", but only 1 can be chosen in all',
        ),
        (
            {"limits": [Limit(SITES, 1)], "choose": 4},
            'the limit of 1 for each of "N", "S" admits 3 items, but 4 must be chosen',
        ),
        (
            {"requires": [("A", "B"), ("B", "C")], "include": "A", "exclude": "C"},
            '"A" is included and needs "C", which is excluded',
        ),
        (
            {"requires": [("A", "B")], "conflicts": [("B", "C")], "include": ["A", "C"]},
            '"B" conflicts with "C", but "A" is included and needs "B", and "C" is included',
        ),
        (
            {"choose": 3, "conflicts": [("A", "B", "C")]},
            'no selection has the counts to choose together with at most one of "A", "B", "C"',
        ),
        (
            {"choose": 2, "conflicts": [(0, 1, 2), (0, 3), (1, 2, 3)]},
            'the counts and these rules cannot all hold: at most one of "A", "B", "C"; '
            'at most one of "A", "D"; at most one of "B", "C", "D"',
        ),
    ],
)
def test_the_reason_names_the_rule(rules, reason):
    assert solve(Problem(**ITEMS, **rules)).reason == reason


def test_a_reason_uses_the_title_of_a_limit():
    problem = Problem(**ITEMS, limits=[Limit(SITES, 1)], include=["A", "B"])
    reason = solve(titled(problem, Titles(limits=("site",)))).reason
    assert reason == 'include has 2 items with site "N", over its limit of 1'


def test_one_pair_is_found_among_thousands():
    size = 2000
    weight = [100, 100] + [0] * (size - 2)
    conflicts = [(item, item + 1) for item in range(2, size - 1)]
    conflicts.insert(777, (0, 1))
    problem = Problem(maximize=[1] * size, weight=weight, demand=150, conflicts=conflicts)
    assert solve(problem).reason == (
        "with at most one of items 0, 1, the heaviest selection weighs 100, under the demand of 150"
    )


def test_with_no_time_to_search_the_first_rules_are_listed(monkeypatch):
    monkeypatch.setattr(infeasible_sets, "MOST_SECONDS", 0)
    conflicts = [(item, item + 1) for item in range(19)]
    reason = solve(Problem(maximize=[1] * 20, choose=11, conflicts=conflicts)).reason
    assert reason.startswith(
        "the counts and these rules cannot all hold: at most one of items 0, 1"
    )
    assert reason.endswith("; and 11 more")


def test_a_demand_out_of_reach_of_a_total():
    weight = np.random.default_rng(1).integers(1, 1000, (38, 50))
    heaviest = int(np.sort(weight.max(axis=1))[-19:].sum())
    problem = Problem(
        minimize=weight.ravel() % 97,
        weight=weight.ravel(),
        demand=heaviest + 1,
        group=np.arange(38).repeat(50),
        choose=(0, 1),
        total=19,
    )
    assert solve(problem).reason == (
        f"with the total of 19, the heaviest selection weighs {heaviest}, "
        f"under the demand of {heaviest + 1}"
    )


def test_no_quick_reason_is_given_for_a_feasible_problem_and_every_other_has_a_reason():
    for seed in range(400):
        keywords = random_keywords(seed, "all", most=6)
        problem = Problem(**keywords)
        if Oracle(keywords).ranking():
            assert not list(infeasible_sets.quick_reasons(problem, lambda: True)), seed
            trials = infeasible_sets.Trials(problem, make_watch().options, math.inf)
            assert seed % 4 or trials.reason(trials.suspects) is None, seed
        else:
            assert solve(problem).reason, seed


def test_a_reason_is_found_when_it_is_first_read(monkeypatch):
    calls = []
    monkeypatch.setattr(
        sys.modules["gmckp.api.solve"], "why_infeasible", lambda *_: calls.append(1) or "found"
    )
    result = solve(Problem(maximize=[1], weight=[1], demand=2))
    assert (result.status, calls) == ("infeasible", [])
    assert (result.reason, result.reason, calls) == ("found", "found", [1])
    assert pickle.loads(pickle.dumps(result)).reason == "found"
