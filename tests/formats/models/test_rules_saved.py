"""Every rule through every format. What reads back must allow the very same selections."""

import io
import json
import math
import pickle
import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import coo_matrix

import gmckp
from gmckp import Budget, InputError, Limit, Problem, from_milp, read, write
from gmckp.model.problem import KEYWORDS
from tests.oracle import PAPER, Oracle, random_keywords

ITEMS = {"maximize": [5, 4, 3]}
KNAPSACK = ITEMS | {"weight": [2, 3, 4], "capacity": 7}
NEW_RULES = {
    "budgets": KNAPSACK | {"budgets": [Budget([1, 1, 2], at_most=2)]},
    "copies": KNAPSACK | {"copies": math.inf},
    "requires": KNAPSACK | {"requires": [(0, 1)]},
    "conflicts": KNAPSACK | {"conflicts": [(0, 1)]},
    "limits": KNAPSACK | {"limits": [Limit(["a", "a", "b"], at_least=1)]},
    "both demand and capacity": KNAPSACK | {"demand": 2},
}


def ranking(problem):
    """Every feasible selection with its objective, by enumeration."""

    def listed(value):
        return value.tolist() if isinstance(value, np.ndarray) else value

    keywords = {key: listed(getattr(problem, key)) for key in KEYWORDS}
    keywords["budgets"] = [replace(one, weight=one.weight.tolist()) for one in problem.budgets]
    copies = np.broadcast_to(problem.copies, len(problem)).tolist()
    keywords["copies"] = [most if most == math.inf else int(most) for most in copies]
    return Oracle({key: one for key, one in keywords.items() if one is not None}).ranking()


@pytest.mark.parametrize("suffix", [".json", ".mps", ".lp"])
def test_any_mix_of_rules_reads_back(suffix, tmp_path):
    path, compared = tmp_path / f"a{suffix}", 0
    for seed in range(300):
        keywords = random_keywords(seed, rules="all", most=6)
        if not len(problem := Problem(**keywords)):
            continue
        with warnings.catch_warnings(record=True, action="always") as rounded:
            write(problem, path)
        if not rounded:  # MPS and LP hold no fractions
            assert ranking(read(path)) == Oracle(keywords).ranking(), seed
            compared += 1
    assert compared > 150


def version(keywords, path):
    write(Problem(**keywords), path)
    return json.loads(path.read_text())["format_version"]


def test_version_2_is_written_only_where_version_1_will_not_do(tmp_path):
    exempting = KNAPSACK | {"limits": [Limit(["a", "", "b"], 1)]}
    for keywords in (*NEW_RULES.values(), exempting, ITEMS):
        assert version(keywords, tmp_path / "a.json") == 2, keywords
    capped = KNAPSACK | {"limits": [Limit(["a", "a", "b"], 1)], "copies": 1, "budgets": []}
    for keywords in (PAPER, capped):
        assert version(keywords, tmp_path / "a.json") == 1


def test_a_blank_label_keeps_its_cap_in_version_1():
    document = KNAPSACK | {"limits": [{"by": ["", "", "b"], "at_most": 1}]}
    for number, by in ((1, ["", "", "b"]), (2, [None, None, "b"])):
        (limit,) = read(io.StringIO(json.dumps(document | {"format_version": number}))).limits
        assert limit.by.tolist() == by


def test_a_bound_replaces_the_files_only_one_or_its_own_of_two():
    one, two = (json.dumps(KNAPSACK | more) for more in ({}, {"demand": 2}))
    for text, sides in ((one, (3, None)), (two, (3, 7))):
        problem = read(io.StringIO(text), demand=3)
        assert (problem.demand, problem.capacity) == sides
    with pytest.raises(InputError, match="not a table"):
        read(io.StringIO(one), budgets={("hours", "site"): 3})


@pytest.mark.parametrize("rule", NEW_RULES)
def test_csv_refuses_by_name(rule, tmp_path):
    with pytest.raises(InputError, match=f"CSV.* {rule}"):
        write(Problem(**NEW_RULES[rule]), tmp_path / "a.csv")


def test_csv_holds_a_problem_with_no_budget(tmp_path):
    for problem in (Problem(**ITEMS, group=["a", "a", "b"]), Problem(**ITEMS)):
        write(problem, tmp_path / "a.csv")
        assert ranking(read(tmp_path / "a.csv")) == ranking(problem)


def of_pairs(pairs, factors, high):
    """A model with a row for each pair of variables."""
    rows = np.arange(len(pairs)).repeat(2)
    matrix = coo_matrix((np.tile(factors, len(pairs)), (rows, np.ravel(pairs))))
    arguments = {"integrality": 1, "bounds": (0, 1), "constraints": (matrix, -np.inf, high)}
    return from_milp(-np.ones(matrix.shape[1]), **arguments)


def test_thousands_of_sparse_rows_take_few_columns():
    chain, star = [(i, i + 1) for i in range(5000)], [(0, i + 1) for i in range(5000)]
    assert len(of_pairs(chain, (2, 3), 4).budgets) == 2
    assert len(of_pairs(chain, (1, 1), 1).limits) == 1
    assert len(of_pairs(star, (1, 1), 1).conflicts) == len(star) - 1
    assert of_pairs(star, (3, -3), 0).requires == star


def test_rows_that_all_share_a_variable_stay_sparse(tmp_path):
    problem = of_pairs([(i + 1, 0) for i in range(20_000)], (1, -3), 0)
    for same in (problem, pickle.loads(pickle.dumps(problem))):
        result = gmckp.solve(same, node_limit=100)
        assert (result.objective, result.used[:2], len(result.used)) == (-20_001, [-2, -2], 19_999)
    assert "row 1" in str(result)
    with pytest.raises(InputError, match=r"write .mps or .lp"):
        write(problem, tmp_path / "p.json")
    small = of_pairs([(i + 1, 0) for i in range(100)], (1, -3), 0)
    assert [(one.name, one.at_most) for one in small.budgets[:2]] == [("row 1", 0), ("row 2", 0)]
    write(small, tmp_path / "p.json")
    assert gmckp.solve(read(tmp_path / "p.json")).objective == -101


def test_a_limits_bound_may_be_a_string_like_any_number():
    document = KNAPSACK | {"limits": [{"by": ["a", "a", "b"], "at_most": "1"}]}
    assert read(io.StringIO(json.dumps(document))).limits[0].at_most == 1
