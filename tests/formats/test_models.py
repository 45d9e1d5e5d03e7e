"""scipy's arguments, and MPS and LP files, both ways."""

import io

import highspy
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_matrix

import gmckp
from gmckp import InputError, Problem, from_milp, solve, to_milp
from tests.oracle import PAPER, random_keywords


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
        try:
            objective = solve(from_milp(**model)).objective
        except InputError as error:  # rows over the same items can contradict each other
            assert "cannot hold" in str(error), seed
            objective = None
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
        ({"integrality": [1, 0, 1]}, "variable 1 is not an integer"),
        ({"bounds": Bounds(0, [1, 1, 4])}, "variable 2 ranges from 0 to 4"),
        (
            {"constraints": [([1, 2, 3], 0, 4), ([3, 1, 2], 0, 4)]},
            "row 0 and row 1 both have unequal",
        ),
        ({"constraints": ([[1, 2, 3]], 4, 4)}, "row 0 is the weight"),
        ({"constraints": ([[1, 1, 0], [0, 1, 1]], 1, 1)}, "row 1 overlaps a group"),
        ({"constraints": ([[1, 2]], 0, 1)}, "not valid arguments"),
    ],
)
def test_a_model_that_does_not_fit_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        from_milp([1, 2, 3], **{"integrality": 1, "bounds": Bounds(0, 1)} | change)


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_highs_and_gmckp_find_the_same_optimum_in_each_others_files(suffix, tmp_path):
    ours, theirs = (
        tmp_path / f"ours.{suffix}",
        tmp_path / f"theirs.{'lp' if suffix == 'mps' else 'mps'}",
    )
    for seed, problem in problems(150):
        if (objective := solve(problem).objective) is None:
            continue
        gmckp.write(problem, ours)
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.readModel(str(ours))
        solver.writeModel(str(theirs))
        solver.run()
        assert solver.getObjectiveValue() == pytest.approx(objective, abs=1e-5), seed
        for path in (ours, theirs):
            assert solve(gmckp.read(path)).objective == objective, seed


def test_names_cannot_become_syntax_and_rounding_is_announced(tmp_path):
    names = ["end", "a + b >= 3", "x\nmax", "e1", "é", "é", *"ABCDEF"]
    gmckp.write(Problem(**PAPER, names=names), tmp_path / "a.lp")
    assert solve(gmckp.read(tmp_path / "a.lp")).objective == 34
    with pytest.warns(UserWarning, match="15 digits"):
        gmckp.write(Problem(**PAPER | {"demand": 100 / 3}), tmp_path / "a.mps")


MPS = """NAME k
{sense}ROWS
 N obj
 L cap
COLUMNS
 a obj 5 {row} 2
 b obj 4 cap 3
RHS
 rhs cap 4
BOUNDS
 BV bnd a
 BV bnd b
ENDATA
"""


@pytest.mark.parametrize(
    "sense", ["OBJSENSE MAXIMIZE\n", "OBJSENSE\n  MAXIMIZE\n", "OBJSENSE MAX\n", None]
)
def test_every_spelling_of_the_sense_is_kept(sense):
    text = ("" if sense else "*SENSE:Maximize\n") + MPS.format(sense=sense or "", row="cap")
    assert solve(gmckp.read(io.StringIO(text))).objective == 5


@pytest.mark.parametrize(
    "text",
    [MPS.format(sense="", row="cpa"), "max\n 5 a + 4 b\nst\n 2 a + 3 b + 2 <= 4\nbin\n a b\nend\n"],
    ids=["misspelt row", "constant in a row"],
)
def test_what_highs_would_drop_is_refused(text):
    with pytest.raises(InputError, match="cannot read all of this"):
        gmckp.read(io.StringIO(text))
