"""scipy's arguments both ways, and the recognition of a model."""

import itertools
import math
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_matrix

from gmckp import InputError, Problem, from_milp, solve, to_milp
from gmckp.model.inside import model_of, substitution_of
from tests.oracle import random_keywords


def problems(count):
    for seed in range(count):
        keywords = random_keywords(seed, rules=seed % 2, kinds=("ties", "small", "signed"))
        side = "demand" if "demand" in keywords else "capacity"
        if len(problem := Problem(**keywords | {side: round(keywords[side], 2)})):
            yield seed, problem


def test_the_structure_is_found_in_any_order_sign_and_scale():
    for seed, problem in problems(400):
        r, model = np.random.default_rng(seed), to_milp(problem)
        rows = model["constraints"]
        factor = r.choice([1, -1, 0.25, -8], len(rows.lb))
        ends = np.sort([rows.lb * factor, rows.ub * factor], axis=0)
        order, matrix = r.permutation(len(factor)), rows.A.toarray() * factor[:, None]
        if seed % 3:
            model["constraints"] = LinearConstraint(coo_matrix(matrix[order]), *ends[:, order])
        else:
            model["constraints"] = [(matrix[row], *ends[:, row]) for row in order]
        found = milp(**model, options={"mip_rel_gap": 0})
        objective = solve(from_milp(**model)).objective
        assert objective == (None if found.status == 2 else round(found.fun)), seed


def test_items_in_no_group_and_counts_scaled_by_a_decimal():
    rows = LinearConstraint(
        [[0.1, 0.1, 0.1, 0, 0], [1, 2, 3, 4, 5]], [3 * 0.1, -np.inf], [3 * 0.1, 10]
    )
    problem = from_milp([-1] * 5, integrality=1, bounds=(0, 1), constraints=rows)
    assert solve(problem).selected.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"integrality": [1, 0, 0], "constraints": ([[0, 1, 1], [0, 1, -1]], 0, 1)},
            "variable 1 is not an integer",
        ),
        ({"bounds": ([0, 0, 2.2], 2.8)}, "variable 2 ranges from 2.2 to 2.8"),
        ({"constraints": ([[1, 2, 3]], 4, 3)}, "row 0 cannot hold"),
        ({"constraints": ([[1, 2]], 0, 1)}, "not valid arguments"),
        ({"integrality": 4}, "integrality must be 0, 1, 2 or 3"),
        ({"integrality": 2}, "variable 0 is not an integer"),
        ({"integrality": 3, "bounds": (2, 3)}, "variable 0 ranges from 2 to 3"),
        ({"bounds": (0, np.inf), "constraints": ([0, 2, -3], 1, 1)}, "nothing bounds item 1"),
        ({"bounds": ([0, -np.inf, 0], 1)}, "variable 1 has no lower bound"),
        (
            {"integrality": [1, 0, 0], "constraints": ([[1, 1, 1], [0, 1, 2]], 0, 1)},
            "variable 1 .*scipy.milp",
        ),
        ({"bounds": (0, [1, np.nan, 1])}, "variable 1 has a bound that is not a number"),
        ({"constraints": ([1, np.nan, 2], 0, 1)}, "row 0 holds a number that is not finite"),
        ({"constraints": ([1, 1, 2], np.nan, 1)}, "row 0 holds a number that is not finite"),
        ({"constraints": ([1, "2", 3], 0, 1)}, "is not a number"),
    ],
)
def test_a_model_that_does_not_fit_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        from_milp([1, 2, 3], **{"integrality": 1, "bounds": Bounds(0, 1)} | change)


@pytest.mark.parametrize("kind", [2, 3])
def test_a_semi_variable_may_be_zero(kind):
    arguments = {"integrality": [1, 1, kind], "bounds": ([0, 0, 1], 1)}
    problem = from_milp([-5, -4, -3], **arguments, constraints=([2, 3, 4], -np.inf, 7))
    assert solve(problem).objective == -9


@pytest.mark.parametrize("wrap", [list, np.array, coo_matrix])
def test_long_integers_stay_exact(wrap):
    rows = [(wrap([[2**53 + 1, 3, 4]]), -np.inf, 2**53), ([[0.5, 0.5, 0.5]], 0, 1.5)]
    problem = from_milp([-50, -4, -3], integrality=1, bounds=(0, 1), constraints=rows)
    assert solve(problem).objective == -7


def test_long_integers_stay_exact_in_costs_and_in_counting_rows():
    row = [10**17] * 3, -np.inf, 2 * 10**17 - 1
    problem = from_milp([-(2**53), -(2**53) - 1, 0.5], integrality=1, constraints=row)
    assert solve(problem).selected.tolist() == [1]


def test_an_integer_may_be_larger_than_any_float():
    row = [10**400 + 1, 3], -np.inf, 10**400
    assert solve(from_milp([-9, -2], integrality=1, bounds=(0, 1), constraints=row)).objective == -2


def test_rounding_by_scipy_is_announced():
    row = LinearConstraint([2**53 + 1, 3], ub=2**53)
    with pytest.warns(UserWarning, match="give the constraint as a tuple"):
        from_milp([1, 2], integrality=1, bounds=(0, 1), constraints=row)


def test_repeated_sparse_entries_add_up_exactly():
    matrix = coo_matrix(([0.1, 0.2, 0.4], ([0, 0, 0], [0, 0, 1])))
    problem = from_milp([-1, -2], integrality=1, bounds=(0, 1), constraints=(matrix, -1, 0.3))
    assert solve(problem).objective == -1
    assert matrix.nnz == 3


def test_a_counting_row_has_no_tolerance():
    with pytest.warns(UserWarning, match="row 0 misses a whole number"):
        problem = from_milp(
            [-1] * 3, integrality=1, bounds=(0, 1), constraints=([0.7] * 3, 0, 3 * 0.7)
        )
    assert solve(problem).objective == -2


def general_model(r):
    """A small model of any kinds, bounds and rows, which is often near to one that fits."""
    size, inf = r.randint(1, 4), math.inf
    odd = [(0, inf), (0, inf), (0, 2), (1, 1), (1, 1), (0, 0), (1, 3), (-1, 1), (0.5, 1.5), (1, 0)]
    bounds = [r.choice(odd) if r.random() < 0.35 else (0, 1) for _ in range(size)]
    rows = []
    for _ in range(r.randint(0, 4)):
        factor = r.choice([1, 1, -1, 2, Fraction(1, 10), 2**60 + 1])
        spread = r.choice([[0, 1], [0, 1], [1], [-2, 0, 1, 3]])
        low, high = sorted(r.choice([0, 1, 1, 2, 3, Fraction(3, 2)]) * factor for _ in "lh")
        sides = r.choice([(low, high), (-inf, high), (-inf, high), (low, inf), (low, low)])
        rows.append(([r.choice(spread) * factor for _ in range(size)], *sides))
    kinds = [r.choice([0, 2, 3, 3]) if r.random() < 0.2 else 1 for _ in range(size)]
    return [r.randint(-9, 9) for _ in range(size)], kinds, bounds, rows


def feasible_points(kinds, bounds, rows):
    """Among values that reach past 0 and 1 on both sides, and between them."""

    def values(kind, low, high):
        tried = [-1, 0, 1, 2, 3] + [Fraction(1, 2), Fraction(3, 2)] * (kind in (0, 2))
        return [x for x in tried if low <= x <= high or (x == 0 and kind >= 2)]

    domains = [values(kind, *ends) for kind, ends in zip(kinds, bounds, strict=True)]
    points = itertools.product(*domains)
    return [x for x in points if all(low <= dot(a, x) <= high for a, low, high in rows)]


def dot(first, second):
    return sum(a * b for a, b in zip(first, second, strict=True))


def test_a_recognised_answer_is_the_best_that_the_original_rows_allow():
    outcomes = Counter()
    for seed in range(3000):
        costs, kinds, bounds, rows = general_model(random.Random(seed))
        ends = tuple(zip(*bounds, strict=True))
        stated = [([a], low, high) for a, low, high in rows]
        try:
            problem = from_milp(costs, integrality=kinds, bounds=ends, constraints=stated)
        except InputError as error:
            assert "not valid arguments" not in str(error), seed
            outcomes["refused"] += 1
            continue
        most, substitution = model_of(problem).copies, substitution_of(problem)
        if (most is not None and most.max() > 3) or (
            substitution and (substitution.helpers or substitution.floor.max() > 0)
        ):
            continue  # beyond the values that are tried
        result, points = solve(problem), feasible_points(kinds, bounds, rows)
        outcomes[str(result.status)] += 1
        assert result.objective == min((dot(costs, x) for x in points), default=None), seed
        assert not points or tuple(result.copies.tolist()) in points, seed
    assert outcomes["optimal"] > 500 and outcomes["infeasible"] > 100, outcomes
