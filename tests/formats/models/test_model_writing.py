"""MPS and LP files read back as what was written."""

import random
import warnings
from decimal import Decimal
from fractions import Fraction

import pytest

import gmckp
from gmckp import InputError, Problem, solve
from gmckp.formats.models.files import READERS, linear_text
from tests.formats.models.linear_models import INF, linear, meaning, plain, random_model
from tests.oracle import NUMBERS, PAPER, exact, random_keywords

DECIMAL_KINDS = [kind for kind in NUMBERS if kind != "fraction"]
AWKWARD = [
    *(Decimal(word) for word in ("0.29999999999999999", "1e-4000", "-7e4000", "1.5e40")),
    *(1e30, -1e20, 1e23, 1e308, 5e-324, 2.0**60, 10**30, 2**53 + 1),
    *(Fraction(1, 2**70), Fraction(0.1), Decimal("99999999999999991611392")),
]

pytestmark = pytest.mark.parametrize("suffix", [".mps", ".lp"])


def read_back(model, suffix):
    with warnings.catch_warnings(action="error"):
        return plain(READERS[suffix](linear_text(linear(model), suffix)))


def test_any_linear_model_reads_back_exactly(suffix):
    draws = [NUMBERS[kind] for kind in DECIMAL_KINDS] + [lambda r: r.choice(AWKWARD[3:])] * 3
    for seed in range(300):
        model = random_model(seed, random.Random(seed).choice(draws), kinds=(0, 1, 2, 3))
        back = read_back(model, suffix)
        assert meaning(back) == meaning(model), seed
        assert list(back.columns) == list(model.columns), seed


def test_rows_that_are_empty_free_or_impossible(suffix):
    rows = [({}, 1, 2), ({"x0": 1}, -INF, INF), ({"x0": 2}, 3, 1)]
    model = random_model(0)._replace(rows=rows)
    assert meaning(read_back(model, suffix)) == meaning(model)


@pytest.mark.parametrize("value", AWKWARD, ids=range(len(AWKWARD)))
def test_a_number_is_written_exactly(value, suffix, tmp_path):
    path = tmp_path / f"a{suffix}"
    gmckp.write(Problem(minimize=[value, 1], weight=[value, 2], demand=value, constant=value), path)
    back = gmckp.read(path)
    found = back.minimize.item(0), back.weight.item(0), back.demand, back.constant
    assert set(map(exact, found)) == {exact(value)}


def test_a_problem_reads_back_with_its_optimum(suffix, tmp_path):
    path = tmp_path / f"a{suffix}"
    for seed in range(200):
        keywords = random_keywords(seed, rules=seed % 2, kinds=DECIMAL_KINDS)
        side = "demand" if "demand" in keywords else "capacity"
        problem = Problem(**keywords | {side: round(Fraction(keywords[side]), 2)})
        if len(problem) and (expected := solve(problem)).objective is not None:
            gmckp.write(problem, path)
            found = solve(gmckp.read(path)).objective
            assert abs(exact(found) - exact(expected.objective)) < 1e-9, seed


def test_names_cannot_become_syntax(suffix, tmp_path):
    names = ["end", "a + b >= 3", "x\nmax", "e1", "é", "é", *"ABCDEF"]
    gmckp.write(Problem(**PAPER, names=names), tmp_path / f"a{suffix}")
    back = gmckp.read(tmp_path / f"a{suffix}")
    assert back.names.tolist()[:5] == ["x0_end", "x1_a_b_3", "x2_x_max", "x3_e1", "x4"]
    assert (back.choose, solve(back).objective) == ({"r1_A": 2, "r2_B": 3}, 34)


def test_what_the_format_cannot_hold_is_announced(suffix, tmp_path):
    path = tmp_path / f"a{suffix}"
    with pytest.warns(UserWarning, match='"100/3" were rounded'):
        gmckp.write(Problem(**PAPER | {"demand": Fraction(100, 3)}), path)
    assert gmckp.read(path).demand == 100 / 3
    with pytest.raises(InputError, match="more than 4000 digits"):
        gmckp.write(Problem(**PAPER | {"demand": 10**5000 + 1}), path)
