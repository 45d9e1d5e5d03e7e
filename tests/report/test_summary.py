"""What a Result says about budgets and copies."""

import pickle
import re

import numpy as np
import pytest

from gmckp import Budget, Problem, best, compare, solve, solve_many
from gmckp.model.inside import titled
from gmckp.model.naming import Titles

CRATES = Problem(
    maximize=[9, 5, 1],
    weight=[4, 3, 9],
    demand=5,
    capacity=11,
    names=["<Oak>", "Ash", "Elm"],
    copies=[2, 3, 1],
    budgets=[
        Budget([0.1, 0.2, 0.3], at_most=0.4, name="hours"),
        Budget([7, 1, 1], by=["N", None, "S"], at_least={"N": 7}),
    ],
)
SUMMARY = """\
status     optimal
objective  23 (most) in payoff
weight     11 (demand 5, capacity 11) in outlay
chosen     2 of 3 items, 3 with their copies

budget              used  at least  at most
hours                0.4                0.4
budgets[1] for "N"    14         7

name   copies  payoff  outlay
<Oak>       2       9       4
Ash         1       5       3"""


def untimed(result):
    return re.sub("search .*\n", "", str(result))


def slimmed(problem):
    return next(solve_many(iter([problem])))


@pytest.mark.parametrize("solved", [solve, slimmed])
@pytest.mark.parametrize("pickled", [False, True])
def test_copies_used_and_the_summary(solved, pickled):
    result = solved(titled(CRATES, Titles(objective="payoff", weight="outlay")))
    if pickled:
        saved = pickle.dumps(result)
        assert b"gmckp." not in saved
        result = pickle.loads(saved)
    assert (result.x.tolist(), result.copies.tolist()) == ([True, True, False], [2, 1, 0])
    assert result.used == [0.4, {"N": 14, "S": 0}]
    assert untimed(result) == SUMMARY
    page = result._repr_html_()
    assert "<td>hours</td><td>0.4</td><td></td><td>0.4</td>" in page
    assert "<td>&lt;Oak&gt;</td><td>2</td>" in page


def test_with_no_weight_the_summary_has_none():
    result = solve(Problem(maximize=[3, 4], choose=1))
    assert (result.weight, result.used, result.copies.tolist()) == (None, [], [0, 1])
    assert "weight" not in str(result)
    assert str(result).endswith("item  value\n1         4")


def test_an_exact_weight_is_shown_as_one():
    result = solve(Problem(maximize=[3, 4], weight=[1, 2], demand=1, capacity=1.0))
    assert "weight     1 (exactly 1)" in str(result)


@pytest.mark.parametrize("solved", [solve, slimmed])
def test_with_no_selection_nothing_is_used(solved):
    result = solved(Problem(maximize=[1], copies=2, budgets=[Budget([1], at_least=3)]))
    assert (result.used, result.copies.tolist()) == (None, [0])
    assert "\n\n" not in str(result)


def test_a_budget_of_many_labels_is_cut_short():
    each = Budget(np.ones(40), by=range(40), at_most=1)
    result = solve(Problem(maximize=np.ones(40), budgets=[each]))
    assert "... and 28 more\n" in str(result)
    assert result.used == [dict.fromkeys(range(40), 1)]


def test_a_result_with_copies_serves_as_a_start():
    second = best(CRATES, 2)[1]
    assert solve(CRATES, start=second, node_limit=0).objective >= second.objective == 18


def test_compare_counts_copies():
    comparison = compare(CRATES)
    assert comparison.agree
    assert (comparison.gmckp.objective, comparison.milp.objective) == (23, 23)
