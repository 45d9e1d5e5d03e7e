"""Items that may serve several groups, lists that differ, and names that several items share."""

import itertools
import json
import pickle
import random
from collections import Counter

import numpy as np
import pytest
from scipy.optimize import milp

import gmckp
from gmckp import InputError, Limit, Problem, best, solve
from gmckp.model import hall
from gmckp.solving.no_goods import NoGoods
from tests.oracle import ENGINES, Oracle, exact, items_of, random_keywords
from tests.tuned import lowered

PLAIN_KINDS = ("ties", "small", "signed", "cents")


@pytest.fixture(params=["conditions", "seats"])
def either_way(request, monkeypatch):
    """Small problems go the way of those with hundreds of groups, too."""
    if request.param == "seats":
        monkeypatch.setattr(hall, "MOST_SETS", 0)
    return 10_000 * (request.param == "seats")


class Shared(Oracle):
    """It tries every way to give the items of a selection their groups."""

    def __init__(self, keywords):
        super().__init__({k: v for k, v in keywords.items() if k not in ("group", "choose")})
        self.parts, self.choose = [one.split("/") for one in keywords["group"]], keywords["choose"]

    def fills(self, groups):
        taken = Counter(groups)
        return all(low <= taken[label] <= high for label, (low, high) in self.choose.items())

    def keeps_rules(self, items):
        ways = itertools.product(*(self.parts[item] for item in items))
        return super().keeps_rules(items) and any(map(self.fills, ways))

    def check(self, result, ranking, place=0):
        super().check(result, ranking, place)
        served = dict(zip(result.selected.tolist(), result.groups, strict=True))
        assert all(group in self.parts[item] for item, group in served.items())
        assert result.objective is None or self.fills(served[item] for item in items_of(result))


def shared_keywords(seed, **options):
    """Any rules, with counts near those of one selection that keeps them."""
    r, keywords = random.Random(seed), random_keywords(seed, rules="all", most=7, **options)
    keywords = {k: v for k, v in keywords.items() if k not in ("group", "choose")}
    size = len(keywords.get("minimize", keywords.get("maximize")))
    copies = keywords.get("copies", 1)
    copies = [min(n, 2) for n in copies] if isinstance(copies, list) else [copies] * size
    letters = "abcde"[: r.randint(2, 5)]
    parts = [r.sample(letters, 1 if n > 1 else r.randint(1, min(3, len(letters)))) for n in copies]
    keywords |= {"copies": copies} if "copies" in keywords else {}
    planted = r.choice(list(Oracle(keywords).ranking()) or [()])
    taken = Counter(r.choice(parts[item]) for item in planted)
    slack = r.choice([[0], [0, 0, 1], [0, 1, 2]])
    choose = {}
    for label in sorted({label for some in parts for label in some}):
        count = taken[label] + (r.random() < 0.04)
        choose[label] = max(0, count - r.choice(slack)), count + r.choice(slack)
    return keywords | {"group": ["/".join(some) for some in parts], "choose": choose}


def check_differing(oracle, ranking, results, k, differ):
    """Ties allow many lists, so each result is judged after those before it."""
    for result in results:
        assert result.status == "optimal"
        oracle.check(result, ranking)
        held = Counter(items_of(result))
        ranking = {
            items: objective
            for items, objective in ranking.items()
            if (held - Counter(items)).total() >= differ
        }
    assert len(results) == k or not ranking


def test_solve_best_and_differ_equal_enumeration(either_way):
    for seed in range(either_way, either_way + (200 if either_way else 300)):
        keywords, tuned = shared_keywords(seed), lowered(seed)
        oracle, problem = Shared(keywords), Problem(**keywords)
        ranking, engine = oracle.ranking(), ENGINES[max(0, seed % 8 - 5)]
        result = tuned.solve(problem, engine=engine)
        oracle.check(result, ranking)
        assert (result.reason is None) == bool(ranking)
        results = tuned.best(problem, 5, engine=engine)
        assert len(set(map(items_of, results))) == len(results) == min(5, len(ranking))
        for place, result in enumerate(results):
            assert result.status == "optimal"
            oracle.check(result, ranking, place)
        differ = 1 + seed % 3
        check_differing(oracle, ranking, tuned.best(problem, 4, differ, engine=engine), 4, differ)


def test_differ_with_one_group_an_item():
    for seed in range(300):
        keywords = random_keywords(seed, rules=[False, "all"][seed % 2], most=8)
        oracle, differ = Oracle(keywords), 1 + seed % 3
        results = lowered(seed).best(Problem(**keywords), 6, differ)
        check_differing(oracle, oracle.ranking(), results, 6, differ)


def test_limits_and_starts_leave_every_claim_true(either_way):
    for seed in range(either_way, either_way + 250):
        r, keywords, seen = random.Random(seed), shared_keywords(seed, kinds=PLAIN_KINDS), []
        oracle, problem = Shared(keywords), Problem(**keywords)
        ranking, tuned = oracle.ranking(), lowered(seed)
        limit = r.choice([{"node_limit": r.randint(0, 6)}, {"gap": 0.3}, {"time_limit": 0}])
        start = best(problem, 3)[-1] if ranking and seed % 2 else None
        result = tuned.solve(problem, start=start, on_progress=seen.append, **limit)
        oracle.check(result, ranking)
        assert result.stop != "gap" or result.gap <= 0.3
        assert start is None or oracle.sense * (result.objective - start.objective) <= 0
        assert {one.objective for one in seen} <= {None, *map(float, ranking.values())}
        for place, one in enumerate(tuned.best(problem, 3, **limit)):
            oracle.check(one, ranking, place)
        oracle.check((tuned.best(problem, 3, 2, **limit) or [result])[0], ranking)


def test_a_start_is_checked_against_the_groups(either_way):
    for seed in range(60):
        keywords = shared_keywords(seed, kinds=PLAIN_KINDS)
        oracle, problem = Shared(keywords), Problem(**keywords)
        feasible = oracle.ranking()
        for items in (
            list(Oracle(oracle.keywords).ranking())[:8] if "copies" not in keywords else ()
        ):
            start = np.isin(range(len(problem)), items)
            if items in feasible:
                assert solve(problem, start=start, node_limit=0).objective is not None
            else:
                with pytest.raises(InputError, match=r"start takes \d+ (that can serve|from)"):
                    solve(problem, start=start)


def test_the_relaxation_the_frontier_and_saved_files_agree(either_way, tmp_path):
    for seed in range(either_way, either_way + 60):
        keywords = shared_keywords(seed, kinds=PLAIN_KINDS)
        oracle, problem = Shared(keywords), Problem(**keywords)
        if not len(problem):
            continue
        result = solve(problem)
        assert gmckp.compare(problem).agree, seed
        assert pickle.loads(pickle.dumps(result)).groups == result.groups
        assert gmckp.solve_many([problem])[0].groups == result.groups
        for suffix in ("json", "lp", "mps")[: 1 if "Fraction" in repr(keywords) else 3]:
            gmckp.write(problem, path := tmp_path / f"saved.{suffix}")
            assert solve(gmckp.read(path)).objective == result.objective, seed
        if "weight" in keywords and not {"demand", "capacity"} <= keywords.keys():
            pairs = {(oracle.weight(s), oracle.objective(s)) for s in oracle.selections()}
            efficient = [
                (w, c)
                for w, c in sorted(pairs)
                if not any(
                    oracle.direction * (v - w) >= 0 and oracle.sense * (d - c) <= 0
                    for v, d in pairs - {(w, c)}
                )
            ]
            points = gmckp.frontier(problem)
            assert [(exact(p.weight), exact(p.objective)) for p in points] == efficient, seed
            assert bool(gmckp.frontier(problem, relaxed=True)) >= bool(points)


def test_halls_sets_are_the_unions_that_hang_together():
    for seed in range(200):
        sets = np.random.default_rng(seed).random((7, 9)) < 0.25
        given = [frozenset(row.nonzero()[0]) for row in sets]
        expected = set(given)
        while more := {a | b for a in expected for b in given if a & b} - expected:
            expected |= more
        assert {frozenset(row.nonzero()[0]) for row in hall._unions(sets)} == expected


@pytest.mark.parametrize(("posts", "people", "most"), [(100, 300, 3), (200, 600, 8)])
def test_hundreds_of_groups(posts, people, most):
    r = np.random.default_rng(posts)
    able = [{one % posts, *r.integers(0, posts, r.integers(most))} for one in range(people)]
    pay = r.integers(30, 150, people)
    skill = pay + r.integers(0, 300, people)
    keywords = {"maximize": skill, "weight": pay, "capacity": 80 * posts}
    labels = ["/".join(map(str, sorted(some))) for some in able]
    problem = Problem(**keywords, group=labels, choose=dict.fromkeys(range(posts), 1))
    owner = [one for one, some in enumerate(able) for _ in some]
    split = {"maximize": skill[owner], "weight": pay[owner], "limits": [Limit(owner, 1)]}
    split = Problem(**keywords | split, group=[post for some in able for post in some])
    first, second = best(problem, 2)
    optimum = round(-milp(**gmckp.to_milp(split), options={"mip_rel_gap": 0}).fun)
    assert solve(problem).objective == first.objective == optimum >= second.objective
    assert sorted(map(int, first.groups)) == list(range(posts))
    assert first.selected.tolist() != second.selected.tolist()


SQUAD = {"maximize": [30, 20, 12, 15], "weight": [50, 40, 30, 45], "capacity": 90}


def test_labels_are_split_only_where_choose_names_their_parts():
    def groups(labels, choose):
        return solve(Problem(**SQUAD, group=labels, choose=choose)).groups

    assert groups(["G/F", "G", "F", "F"], {"G": 1, "F": 1}) == ["F", "G"]
    assert groups(["g / f", "G", "F", "F"], {"G": 1, "F": 1}) == ["F", "G"]
    assert groups(["G/F", "G", "F", "F"], {"G": 1, "F": 0, "G/F": 1}) == ["G/F", "G"]
    assert groups(["G/F", "G", "G", "G"], 1) == ["G/F", "G"]
    assert groups(["D/ST/FLEX", "FLEX", "FLEX", "D/ST"], {"D/ST": 1, "FLEX": 1}) == ["D/ST", "FLEX"]
    assert solve(Problem(**SQUAD)).groups == [None, None]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"group": ["G/C", "G", "F", "F"]}, 'no count for "C", of the label "G/C"'),
        ({"group": ["N/A", "G", "F", "F"]}, 'no count for "N/A"'),
        ({"choose": {"G": 1, "F": 1, "C": 1}}, 'no item has the label "C"'),
        ({"copies": 2}, "item 0 may serve several groups, so it can have only one copy"),
    ],
)
def test_bad_input(changes, message):
    keywords = SQUAD | {"group": ["G/F", "G", "F", "F"], "choose": {"G": 1, "F": 1}}
    with pytest.raises(InputError, match=message):
        Problem(**keywords | changes)


def test_reasons_and_refusals(either_way, tmp_path):
    def problem(choose, **changes):
        return Problem(**SQUAD | changes, group=["G/F", "G/F", "C", "C"], choose=choose)

    reason = solve(problem({"G": 2, "F": 1, "C": 0})).reason
    assert reason == '2 items can serve the groups "G", "F", too few to choose 3'
    reason = solve(problem({"G": 1, "F": 1, "C": 1})).reason
    assert reason == "the lightest selection weighs 120, over the capacity of 90"
    ranged = problem({"G": (0, 1), "F": 1, "C": 1}, total=4)
    assert solve(ranged).reason == "the total is 4, but the groups give 2..3 in all"
    with pytest.raises(InputError, match="items that serve several groups"):
        gmckp.Relaxation(problem({"G": 1, "F": 1, "C": 0}))
    with pytest.raises(InputError, match="items that serve several groups"):
        gmckp.write(problem({"G": 1, "F": 1, "C": 0}), tmp_path / "squad.csv")


def test_a_shared_name_stands_for_any_of_its_items(tmp_path):
    for seed in range(200):
        r = random.Random(seed)
        names = [*"ABCD", *r.choices("ABCD", k=4)]
        value, weight = ([r.randint(-5, 20) for _ in names] for _ in "vw")
        a, b, c, d = r.sample("ABCD", 4)
        rules = {"include": [a], "exclude": [b], "requires": [(c, d)], "conflicts": [(a, c, d)]}
        rules = {keyword: rule for keyword, rule in rules.items() if r.random() < 0.5}
        objectives = []
        for x in itertools.product((0, 1), repeat=len(names)):
            has = set(itertools.compress(names, x))
            holds = {"include": a in has, "exclude": b not in has}
            holds |= {"requires": c not in has or d in has, "conflicts": len(has & {a, c, d}) < 2}
            if np.dot(weight, x) <= 25 and all(holds[keyword] for keyword in rules):
                objectives.append(int(np.dot(value, x)))
        problem = Problem(maximize=value, weight=weight, capacity=25, names=names, **rules)
        gmckp.write(problem, path := tmp_path / "names.json")
        for same in (problem, gmckp.read(path), pickle.loads(pickle.dumps(problem))):
            assert [one.objective for one in best(same, 3)] == sorted(objectives)[::-1][:3], seed
        assert (solve(problem).reason is None) == bool(objectives)
        relaxed = gmckp.relax(problem).objective
        assert not objectives or relaxed >= max(objectives)


def test_shared_names_in_bad_input_and_reasons():
    keywords = SQUAD | {"names": ["Ada", "Ada", "Ben", "BEN"]}
    with pytest.raises(InputError, match='"Ada" is both included and excluded'):
        Problem(**keywords, include="Ada", exclude="Ada")
    with pytest.raises(InputError, match="names items 2, 3; give one by its index"):
        Problem(**keywords, exclude="ben")
    with pytest.raises(InputError, match="names items 0, 1; give one by its index"):
        solve(Problem(**keywords), start=["Ada"])
    reason = solve(Problem(**keywords | {"capacity": 35}, include="Ada")).reason
    assert reason == 'with include "Ada", the lightest selection weighs 40, over the capacity of 35'
    many = {"maximize": [1] * 30, "names": list("ABC" * 10), "conflicts": [("A", "B", "C")]}
    assert solve(Problem(**many)).objective == 10


@pytest.mark.filterwarnings("ignore:.*cells are blank")
def test_the_salary_exports(data):
    cases = json.loads((data / "rules.json").read_text())
    cases = [case for case in cases if case["file"].startswith("fantasy/")]
    assert len(cases) > 3
    for case in cases:
        path, optimum, listed = case.pop("file"), case.pop("optimum"), case.pop("best", None)
        results = best(problem := gmckp.read(data / path, **case), 10)
        assert solve(problem).objective == pytest.approx(optimum, abs=1e-9)
        assert listed is None or [one.objective for one in results] == listed
        assert len({tuple(one.selected) for one in results}) == 10


def test_lists_differ_by_many_copies():
    value, weight = np.random.default_rng(1).integers(10, 100, (2, 30))
    problem = Problem(maximize=value, weight=weight, capacity=2000, copies=10)
    results = best(problem, 5, differ=20, node_limit=200_000)
    assert [one.status for one in results] == ["optimal"] * 5
    for earlier, later in itertools.combinations(results, 2):
        assert (earlier.copies - later.copies).clip(0).sum() >= 20


def test_ctrl_c_between_two_searches_keeps_the_list(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(NoGoods, "add", interrupt)
    (result,) = best(Problem(**SQUAD), 3, differ=1)
    assert (result.objective, result.status, result.stop) == (50, "optimal", "interrupted")


def test_names_that_would_make_too_many_pairs():
    matrix = {"maximize": np.ones((2000, 2)), "names": ["a", "b"]}
    for keyword in ("requires", "conflicts"):
        with pytest.raises(InputError, match="over 1,000,000 pairs"):
            Problem(**matrix, **{keyword: [("a", "b")]})
    with pytest.raises(InputError, match=r"flatten it with .ravel"):
        Problem(maximize=np.ones((3, 1)), weight=[1, 2, 3], capacity=6)
