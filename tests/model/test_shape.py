"""Problems given as matrices: one group a row, one option a column."""

import itertools
import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

import gmckp
from gmckp import Budget, InputError, Limit, Problem

GAIN = [[1, 5, 6], [2, 3, 9]]
COST = [[0, 2, 4], [0, 1, 3]]
BEST = [[False, True, False], [False, False, True]]


def small(**more):
    return Problem(**{"maximize": GAIN, "weight": COST, "capacity": 5} | more)


def test_enumeration_agrees_under_rules_by_cell_column_and_row():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        n, m = rng.integers(1, 5), rng.integers(1, 4)
        gain, cost, risk = rng.integers(0, 20, (n, m)), rng.integers(0, 9, m), rng.integers(0, 5, n)
        barred = rng.random((n, m)) < 0.2
        problem = Problem(
            maximize=gain if seed % 2 else gain.tolist(),
            weight=cost,
            capacity=12,
            choose=(0, 1),
            budgets=[Budget(risk[:, None], at_most=7)],
            limits=[Limit(by=list("abc"[:m]), at_most=2)],
            exclude=barred,
        )

        def allowed(x):
            spent = (x * cost).sum() <= 12 and x.sum(1) @ risk <= 7  # noqa: B023
            return spent and x.sum(0).max() <= 2 and not (x & barred).any()  # noqa: B023

        picks = itertools.product(range(-1, m), repeat=n)
        masks = [np.array(pick)[:, None] == np.arange(m) for pick in picks]
        values = sorted((gain[x].sum() for x in masks if allowed(x)), reverse=True)
        results = gmckp.best(problem, 3)
        assert [one.objective for one in results] == values[:3]
        for one in results:
            assert one.x.shape == one.copies.shape == (n, m) and allowed(one.x)
            assert one.selected.tolist() == np.flatnonzero(one.x).tolist()
            assert one.used == [one.x.sum(1) @ risk]


def test_every_call_keeps_the_shape():
    problem = small()
    assert problem.maximize.tolist() == GAIN and problem.weight.tolist() == COST
    assert gmckp.relax(problem).x.tolist() == gmckp.Relaxation(problem).result.x.tolist() == BEST
    assert gmckp.relax(small(total=2)).x.tolist() == gmckp.relax(small(exclude=[0])).x.tolist()
    for ruled in (problem, small(total=2)):
        point = gmckp.frontier(ruled)[-2]
        assert point.copies.tolist() == BEST and point.selected.tolist() == [1, 5]
    assert gmckp.compare(problem).agree and gmckp.to_milp(problem)["c"].shape == (6,)
    with ThreadPoolExecutor(1) as pool:
        (slim,) = gmckp.solve_many([problem], pool)
    for result in (slim, gmckp.solve(pickle.loads(pickle.dumps(problem)))):
        copy = pickle.loads(pickle.dumps(result))
        assert copy.copies.tolist() == BEST
        assert str(copy).splitlines()[-1].split() == ["1", "5", "2", "9", "3"]
    assert gmckp.solve(small(capacity=-1)).x.shape == (2, 3)


def test_a_start_may_be_a_matrix_a_column_mask_indices_or_a_result():
    flat = Problem(maximize=np.ravel(GAIN), group=[0, 0, 0, 1, 1, 1])
    result = gmckp.solve(small())
    for start in (BEST, np.array(BEST, int), [True, False, False], [1, 5], result):
        assert gmckp.solve(small(), start=start).objective == 14
    assert gmckp.solve(flat, start=result).objective == 15
    with pytest.raises(InputError, match="start takes 2 of item 0"):
        gmckp.solve(small(), start=[[2, 0, 0], [1, 0, 0]])


def test_copies_and_labels_by_row():
    problem = small(copies=[0, 2, 1], group=["Ann", "Bo"], choose={"Ann": 2, "Bo": (0, 1)})
    result = gmckp.solve(problem)
    assert result.copies.tolist() == [[0, 2, 0], [0, 1, 0]]
    assert gmckp.solve(problem, start=result.copies).objective == 13


def test_json_keeps_the_shape(tmp_path):
    gain = [[Fraction(1, 3), 5, 6], [2, 3, 9]]
    for more in ({}, {"copies": [1, 2, np.inf], "limits": [Limit(["a", None, "b"], 1)]}):
        gmckp.write(small(maximize=gain, **more), tmp_path / "p.json")
        assert json.loads((tmp_path / "p.json").read_text())["format_version"] == 2
        back = gmckp.read(tmp_path / "p.json")
        assert back.maximize.tolist() == gain and gmckp.solve(back).x.tolist() == BEST
    for suffix in ("csv", "lp", "mps"):
        gmckp.write(small(), tmp_path / f"p.{suffix}")
        assert gmckp.solve(gmckp.read(tmp_path / f"p.{suffix}")).selected.tolist() == [1, 5]


def test_a_frame_lends_its_labels_and_loses_no_digit():
    pd = pytest.importorskip("pandas")
    gain = pd.DataFrame({"none": [0.5, 2], "mail": [2**53 + 1, 3]}, index=["Ann", "Bo"])
    problem = Problem(maximize=gain, weight=pd.Series({"none": 0, "mail": 1}), capacity=1)
    assert problem.maximize[0, 1] == 2**53 + 1
    assert str(gmckp.solve(problem)).splitlines()[-1].split()[:2] == ["Bo", "none"]
    for weight, cause in (
        (gain[["mail", "none"]], "columns in another order"),
        (gain.iloc[::-1], "rows in another order"),
        (gain["mail"], "one entry a row"),
    ):
        with pytest.raises(InputError, match=cause):
            Problem(maximize=gain, weight=weight, capacity=1)


@pytest.mark.parametrize("library, maker", [("polars", "DataFrame"), ("pyarrow", "table")])
def test_other_frames(library, maker):
    frame = getattr(pytest.importorskip(library), maker)({"a": [1, 2], "b": [5.0, 3], "c": [6, 9]})
    assert gmckp.solve(small(maximize=frame)).x.tolist() == BEST


@pytest.mark.parametrize(
    "keywords, cause",
    [
        ({"maximize": [[1, 2, 3], [4, 5]]}, "row 1 has length 2, but row 0 has length 3"),
        ({"maximize": [[1, 2, 3], 4]}, "row 1: 4 is not a row"),
        ({"maximize": [[], []]}, "no column"),
        ({"maximize": np.zeros((2, 3, 1))}, "one or two dimensions"),
        ({"maximize": [[[1]], [[2]]]}, r"row 0, column 0: \[1\] is not a number"),
        ({"weight": [[0, 1, 2], [3, np.nan, 5]]}, "weight, row 1, column 1: nan"),
        ({"weight": [1, 2]}, r"weight has length 2.*shape \(2, 1\) for one a row"),
        ({"weight": np.zeros((3, 2))}, r"weight has shape \(3, 2\)"),
        ({"group": ["a", "b", "c"]}, "one label a row"),
        ({"include": [(0, 1), (1, 2)]}, r"item 3 \* r \+ c"),
        ({"exclude": [True, False]}, "exclude has length 2"),
        ({"limits": [Limit(["a", "b"], 1)]}, r"limits\[0\].by has length 2"),
    ],
)
def test_what_does_not_fit_the_shape_is_named(keywords, cause):
    with pytest.raises(InputError, match=cause):
        small(**keywords)
