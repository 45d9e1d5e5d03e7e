"""Proofs of seeded problems are accepted, and prove what enumeration finds."""

import os
from fractions import Fraction

import pytest

import gmckp
from benchmarks.everyday import drawn
from benchmarks.everyday_kinds import matching_on_a_budget, two_pairs
from gmckp import InputError, Problem, certify, verify
from gmckp.certificates import guides, parts, shrink, writer
from gmckp.certificates.cuts import Cutter
from gmckp.certificates.prover import Prover
from gmckp.model import hall
from tests.formats.models.whole_models import Case, from_model
from tests.model.test_serving import Shared, shared_keywords
from tests.oracle import NUMBERS, Oracle, items_of, random_keywords


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof.vipr"


def check(oracle, keywords, path, **options):
    problem, ranking = Problem(**keywords), oracle.ranking()
    result = certify(problem, path, **options)
    assert result.stop == "finished"
    assert verify(path, problem) == result.objective
    oracle.check(result, ranking)
    assert not ranking or ranking[items_of(result)] == next(iter(ranking.values()))


@pytest.mark.parametrize("way", ["usual", "python", "floats alone"])
def test_seeded_problems_under_every_rule(way, path, monkeypatch):
    if way == "floats alone":
        monkeypatch.setattr(guides, "FEW", 0)
    first = 10_000 * len(way)
    kinds = tuple(kind for kind in NUMBERS if kind != "huge" or way != "floats alone")
    for seed in range(first, first + (800 if way == "usual" else 250)):
        keywords = random_keywords(seed, rules="all" if seed % 4 else False, kinds=kinds, most=9)
        check(Oracle(keywords), keywords, path, engine="python" if way == "python" else "auto")


@pytest.mark.parametrize("most_sets", [0, hall.MOST_SETS])
def test_items_that_serve_several_groups(most_sets, path, monkeypatch):
    monkeypatch.setattr(hall, "MOST_SETS", most_sets)
    for seed in range(150):
        keywords = shared_keywords(seed)
        check(Shared(keywords), keywords, path)


def test_linear_models_with_helpers_and_lower_bounds(path):
    for seed in range(300):
        problem = from_model(Case(seed).model)
        assert certify(problem, path).objective == gmckp.solve(problem).objective
        assert verify(path, problem) == gmckp.solve(problem).objective, seed


@pytest.mark.parametrize("family", ["uncorrelated", "weak", "zigzag", "concave"])
@pytest.mark.parametrize("choose", [1, (2, 3)])
def test_larger_problems(family, choose, path):
    problem = gmckp.generate(family, groups=30, size=8, choose=choose, seed=4)
    assert certify(problem, path).stop == "finished"
    assert verify(path, problem) == gmckp.solve(problem).objective


def test_there_is_no_tolerance(path):
    problem = Problem(minimize=[1e20, 0.30000000000000004, 0.3, 1e-30], choose=2, include=[0])
    assert certify(problem, path).selected.tolist() == [0, 3]
    assert verify(path, problem) == 1e20


def test_the_public_squads(public_cases, path):
    for case, read in public_cases:
        if case["file"].startswith("fantasy/"):
            certify(problem := read(), path)
            assert verify(path, problem) == pytest.approx(case["optimum"], abs=1e-9)


def test_a_limit_leaves_no_file_and_keeps_an_older_one(path, hard, monkeypatch):
    assert certify(hard, path, time_limit=0.05).stop == "time_limit"
    tied = gmckp.generate("strong", groups=10, size=20, choose=6, seed=1)
    result = certify(tied, path, node_limit=gmckp.solve(tied).stats.nodes + 30)
    assert (result.status, result.stop) == ("optimal", "node_limit")
    assert not os.listdir(path.parent)
    path.write_text("older")
    monkeypatch.setattr(writer, "MOST_BYTES", 9000)
    assert certify(tied, path).stop == "memory_limit"
    assert (os.listdir(path.parent), path.read_text()) == ([path.name], "older")


@pytest.mark.parametrize("kind", [two_pairs, matching_on_a_budget])
def test_a_proof_keeps_to_the_memory_limit(kind, path):
    """The first has a deep tree, and the second a large statement. Their solves fit."""
    problem, limit = Problem(**drawn(kind, 1, scale=3)), 16 * 10**6
    assert gmckp.solve(problem, memory_limit=limit).status == "optimal"
    result = certify(problem, path, memory_limit=limit, node_limit=10**5)
    assert (result.status, result.stop) == ("optimal", "memory_limit")
    assert not os.listdir(path.parent)


def test_what_cannot_be_written(path, paper):
    with pytest.raises(InputError, match="there is no such folder"):
        certify(paper, path / "proof.vipr")
    with pytest.raises(InputError, match="cannot be written"):
        certify(paper, path.parent)
    with pytest.raises(InputError, match="up to 4,000 digits"):
        certify(Problem(maximize=[Fraction(1, 3**9000), 1], choose=1), path)
    assert not os.listdir(path.parent)


def test_the_prover_looks_at_the_clock_for_each_row(path, monkeypatch):
    """A chain has many rows, and passes over them that write nothing."""
    size, calls, longest = 400, [0], [0]
    problem = Problem(
        maximize=[(7 * item) % 23 - 9 for item in range(size)],
        requires=[(item, item - 1) for item in range(1, size)],
    )

    def look():
        longest[0], calls[0] = max(longest[0], calls[0]), 0
        return 0.0

    def counted(action):
        def call(*arguments):
            calls[0] += 1
            return action(*arguments)

        return call

    monkeypatch.setattr("gmckp.engines.common.limits.perf_counter", look)
    for owner, name in (
        (Prover, "_in_integers"),
        (parts, "_can_break"),
        (Cutter, "_roundings"),
        (Cutter, "_is_packing"),
        (shrink, "row_bound"),
        (shrink.Shrinker, "_restated"),
        (guides, "_bits"),
    ):
        monkeypatch.setattr(owner, name, counted(getattr(owner, name)))
    assert certify(problem, path).stop == "finished"
    assert 0 < longest[0] < 5
