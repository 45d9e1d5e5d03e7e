import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import milp

import gmckp
from gmckp import InputError, Problem, Relaxation, relax
from tests.oracle import PAPER, Oracle, exact, random_keywords

CURVE = [  # leaving, entering, ratio, and the weight and cost after
    (6, 9, Fraction(1, 12), 39, 29),
    (0, 2, Fraction(1, 10), 49, 30),
    (9, 10, Fraction(2, 9), 58, 32),
    (2, 4, Fraction(4, 15), 73, 36),
    (8, 9, Fraction(1, 3), 79, 38),
    (1, 3, Fraction(3, 7), 93, 44),
    (7, 11, Fraction(12, 25), 118, 56),
    (3, 5, Fraction(2, 3), 127, 62),
]


def test_the_papers_four_steps(paper):
    walk = Relaxation(paper)
    assert walk.steps == CURVE[:4]
    for result in (walk.result, relax(paper)):
        assert (result.objective, result.price) == (Fraction(488, 15), Fraction(4, 15))
        assert result.fractional == {2: Fraction(13, 15), 4: Fraction(2, 15)}
        assert result.x == pytest.approx([0, 1, 13 / 15, 0, 2 / 15, 0, 0, 1, 1, 0, 1, 0])


def test_the_whole_curve_up_and_back_down():
    walk = Relaxation(Problem(**PAPER | {"demand": 127}))
    assert walk.steps == CURVE
    walk.set_rhs(27)
    assert [(s.entering, s.leaving, s.ratio) for s in walk.steps] == [s[:3] for s in CURVE[::-1]]
    assert walk.result.objective == 28
    walk.set_rhs(128)
    assert walk.result.objective is None


def test_the_price_search_equals_the_walk_and_is_a_feasible_point():
    for seed in range(1500):
        keywords = random_keywords(seed)
        problem, oracle = Problem(**keywords), Oracle(keywords)
        fast, walked = relax(problem), Relaxation(problem).result
        assert (fast.objective, fast.price) == (walked.objective, walked.price), seed
        for result in (fast, walked) if fast.objective is not None else ():
            x = [result.fractional.get(item, int(part)) for item, part in enumerate(result.x)]
            assert np.dot(x, oracle.objectives) + keywords.get("constant", 0) == result.objective
            assert oracle.direction * (np.dot(x, oracle.weights) - oracle.rhs) >= 0
            assert len(result.fractional) <= 2


def test_after_any_changes_the_warm_answer_equals_a_cold_one_and_scipys():
    for seed in range(250):
        r, keywords = random.Random(seed), random_keywords(seed, kinds=("ties", "signed", "cents"))
        side, size = "demand" if "demand" in keywords else "capacity", len(keywords["weight"])
        walk, fixed = Relaxation(Problem(**keywords)), {}
        for _ in range(12 if size else 0):
            item, move = r.randrange(size), r.randrange(4)
            if move == 3:
                keywords[side] = exact(keywords[side]) + Fraction(r.randint(-30, 30), 4)
                walk.set_rhs(keywords[side])
            elif move == 2:
                fixed.pop(item, None)
                walk.unfix(item)
            else:
                fixed[item] = move
                walk.fix(item, move)
            held = {
                "include": [i for i in fixed if fixed[i]],
                "exclude": [i for i in fixed if not fixed[i]],
            }
            problem = Problem(**keywords, **held)
            cold, warm = relax(problem), walk.result
            assert (warm.objective, warm.price) == (cold.objective, cold.price), seed
        if size:
            found = milp(**gmckp.to_milp(problem) | {"integrality": None})
            assert (found.status == 2) == (warm.objective is None)
            if warm.objective is not None:
                expected = Oracle(keywords).sense * found.fun + problem.constant
                assert float(warm.objective) == pytest.approx(expected, abs=1e-6)


def test_a_rule_is_honoured_or_refused_by_name():
    with pytest.raises(InputError, match="does not support total"):
        Relaxation(Problem(**PAPER, total=5))
    with pytest.raises(InputError, match="does not support limits"):
        Relaxation(Problem(**PAPER, limits=[gmckp.Limit(range(12), 1)]))
    with pytest.raises(InputError, match="held by the problem's include"):
        Relaxation(Problem(**PAPER, include=[0])).unfix(0)
