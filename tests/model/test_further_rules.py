"""`rules` against an enumeration that has no auxiliary columns, through every call."""

import math
import pickle
import random
import re
from collections import Counter

import pytest

import gmckp
from tests.arranged import Arranged, arranged_keywords, is_near
from tests.oracle import ENGINES, exact, items_of

AUXILIARY = re.compile(r"packed \d|has \d+ \d|excess|charged|seat")


def drawn(seed):
    keywords = arranged_keywords(seed)
    oracle = Arranged(keywords)
    return gmckp.Problem(**keywords), oracle, oracle.ranking()


def as_start(items, problem):
    is_plain = len({*items}) == len(items)
    return {*items} if is_plain else [items.count(item) for item in range(len(problem))]


def check_solve(seed, tmp_path):
    problem, oracle, ranking = drawn(seed)
    result = gmckp.solve(problem, engine=ENGINES[seed % 3])
    oracle.check(result, ranking)
    assert not AUXILIARY.search(str(result))
    if ranking:
        start = as_start(list(ranking)[-1], problem)
        oracle.check(gmckp.solve(problem, start=start, node_limit=seed % 3), ranking)
        oracle.check(gmckp.solve(problem, start=result), ranking)


def check_refused_start(seed, tmp_path):
    problem, oracle, ranking = drawn(seed)
    others = [items for items in oracle.plain.selections() if items not in ranking]
    for items in random.Random(seed).sample(others, min(2, len(others))):
        with pytest.raises(gmckp.InputError, match=r"^start ") as caught:
            gmckp.solve(problem, start=as_start(items, problem))
        assert not AUXILIARY.search(str(caught.value))


def check_best(seed, tmp_path):
    problem, oracle, ranking = drawn(seed)
    r = random.Random(seed)
    k, differ = r.choice([2, 5, 12]), r.choice([None, None, 1, 2])
    exposure = r.choice(
        [None, None, 0.5, [r.choice([0, 0.4, 0.6, 1]) for _ in range(len(problem))]]
    )
    shares = exposure if isinstance(exposure, list) else [exposure or 1] * len(problem)
    turns, left = [math.floor(exact(share) * k) for share in shares], dict(ranking)
    results = gmckp.best(problem, k, differ=differ, exposure=exposure, engine=ENGINES[seed % 3])
    for result in [*results, None]:
        left = {items: one for items, one in left.items() if all(turns[item] for item in items)}
        if result is not None:
            oracle.check(result, left)
            del left[taken := items_of(result)]
            left = {
                k: v
                for k, v in left.items()
                if (Counter(taken) - Counter(k)).total() >= (differ or 0)
            }
            turns = [n - (item in taken) for item, n in enumerate(turns)]
    assert len(results) == k or not left


def check_second_objective(seed, tmp_path):
    problem, oracle, ranking = drawn(seed)
    r = random.Random(seed)
    second, sense = (
        [r.choice([r.randint(-3, 9), r.random()][: 1 + seed % 2]) for _ in range(len(problem))],
        r.choice([1, -1]),
    )
    keyword = {"then_minimize" if sense > 0 else "then_maximize": second}
    result = gmckp.solve(problem, engine=ENGINES[seed % 3], **keyword)
    oracle.check(result, ranking)
    top = next(iter(ranking.values()), None)
    sums = {
        items: sense * sum(exact(second[i]) for i in items)
        for items in ranking
        if ranking[items] == top
    }
    assert not ranking or sums[items_of(result)] == min(sums.values())


def check_explain(seed, tmp_path):
    problem, oracle, ranking = drawn(seed)
    why = gmckp.explain(problem, nearest=3, engine=ENGINES[seed % 3])
    oracle.check(why.result, ranking)
    assert not AUXILIARY.search(str(why))
    if not ranking:
        assert why.rules and why.result.reason
        return
    chosen, top, losses = {*why.result.selected.tolist()}, next(iter(ranking.values())), {}
    for items, objective in ranking.items():
        for item in chosen ^ {*items}:
            losses.setdefault(item, abs(objective - top))
    possible = [one for one in why.items if one.loss is not None]
    assert [one.loss for one in possible] == pytest.approx(
        sorted(map(float, losses.values()))[:3], abs=1e-9
    )
    for one in possible:
        oracle.check(one.result, ranking, top + oracle.sense * losses[one.item])
    gains = [one.gain for one in why.rules]
    keywords = oracle.plain.keywords
    for at, rule in enumerate(keywords["rules"]):
        is_whole = not isinstance(rule, gmckp.Role | gmckp.Limit) or getattr(rule, "penalty", None)
        if is_whole and "copies" not in keywords:
            rest = Arranged(
                keywords | {"rules": keywords["rules"][:at] + keywords["rules"][at + 1 :]}
            )
            gain = oracle.sense * (top - next(iter(rest.ranking().values()), top))
            assert gain < 1e-9 or pytest.approx(float(gain), abs=1e-9) in gains


def check_certificate(seed, tmp_path):
    problem, oracle, ranking = drawn(seed)
    oracle.check(gmckp.certify(problem, tmp_path / "proof.vipr", engine=ENGINES[seed % 3]), ranking)
    gmckp.write(problem, tmp_path / "problem.json")
    best = next(iter(ranking.values()), None)
    for stated in (problem, gmckp.read(tmp_path / "problem.json")):
        assert gmckp.verify(tmp_path / "proof.vipr", stated) in (best, best and float(best))


def check_saved(seed, tmp_path):
    problem, oracle, ranking = drawn(seed)
    gmckp.write(problem, tmp_path / "problem.json")
    for twin in (gmckp.read(tmp_path / "problem.json"), pickle.loads(pickle.dumps(problem))):
        oracle.check(result := gmckp.solve(twin), ranking)
    (slim,) = gmckp.solve_many(iter([problem]))
    for one in (result, slim):
        oracle.check(pickle.loads(pickle.dumps(one)), ranking)
        assert str(pickle.loads(pickle.dumps(one))) == str(one)


def check_frontier(seed, tmp_path):
    problem, oracle, _ = drawn(seed)
    keywords = oracle.plain.keywords
    if "weight" not in keywords or {"demand", "capacity"} <= keywords.keys():
        return
    direction, points = 1 if "demand" in keywords else -1, []
    found = sorted(
        {(-direction * weight, oracle.sense * value) for _, value, weight in oracle.arrangements()}
    )
    for weight, cost in found:
        if not points or cost < points[-1][1]:
            points.append((weight, cost))
    wanted = sorted(
        (float(-direction * weight), float(oracle.sense * cost)) for weight, cost in points
    )
    curve = gmckp.frontier(problem)
    assert sorted((float(point.weight), float(point.objective)) for point in curve) == wanted
    assert all(len(point.copies) == len(problem) for point in curve[:2])


def check_milp(seed, tmp_path):
    keywords = arranged_keywords(seed, ("ties", "small", "signed"))
    problem, oracle = gmckp.Problem(**keywords), Arranged(keywords)
    if len(problem):
        comparison, best = gmckp.compare(problem), next(iter(oracle.ranking().values()), None)
        assert comparison.agree
        assert best is None or is_near(exact(comparison.milp.objective), exact(float(best)), oracle)


CHECKS = {
    check_solve: 450,
    check_refused_start: 150,
    check_best: 250,
    check_second_objective: 200,
    check_explain: 200,
    check_certificate: 150,
    check_saved: 150,
    check_frontier: 100,
    check_milp: 100,
}


@pytest.mark.parametrize(("check", "seeds"), CHECKS.items(), ids=[one.__name__ for one in CHECKS])
def test_equals_enumeration(check, seeds, tmp_path):
    first = 1000 * list(CHECKS).index(check)
    for seed in range(first, first + seeds):
        check(seed, tmp_path)


ITEMS = {"maximize": [5, 4, 3], "names": ["a", "b", "c"]}
TEAM = ["x", "x", "y"]


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (gmckp.Distinct(TEAM), "rules[0] (Distinct) has no bound"),
        (gmckp.Distinct(TEAM[:2], at_least=1), "rules[0] (Distinct).by has length 2"),
        (gmckp.When("a", "b"), "rules[0] (When) has no bound"),
        (gmckp.When("a", ["d"], at_least=1), 'rules[0] (When).then: no item is named "d"'),
        (gmckp.When([True, False], "b", at_least=1), "rules[0] (When).items has length 2"),
        (gmckp.When("a", "b", at_most=0, then_by=TEAM), "but no `by`"),
        (gmckp.Fee(TEAM, {"z": 1}), 'rules[0] (Fee).amount: no item has the label "z"'),
        (gmckp.Fee(TEAM, weight=1), "give a demand or a capacity"),
        (gmckp.Bonus(TEAM, math.nan), "is not a finite number"),
        (gmckp.Synergies({("a", "a"): 1}), "has an item twice"),
        (gmckp.Synergies({"a": 1}), "is not a tuple"),
        (gmckp.Role("r", count=4), "the roles need 4 holders, but at most 3 items"),
        (gmckp.Bags([3]), "give weight"),
        (gmckp.Limit(TEAM, at_most=1, penalty=-1), "rules[0] (Limit).penalty: -1 is negative"),
        (gmckp.Limit(gmckp.Tags([[["x"]], [], []]), at_most=1), "item 0: ['x'] is not a label"),
        ("stack", "rules must be a list of Limit, Budget, Distinct"),
    ],
)
def test_bad_rules_are_named(rule, words):
    with pytest.raises(gmckp.InputError, match=re.escape(words)):
        gmckp.Problem(**ITEMS, rules=[rule])


@pytest.mark.parametrize("seed", range(4))
def test_endless_copies_need_no_more_than_many(seed):
    r = random.Random(seed)
    for _ in range(15):
        shop, cost, size = ([r.randint(1, most) for _ in range(4)] for most in (2, 9, 5))
        rules = [
            gmckp.Fee(shop, r.randint(0, 9), weight=r.randint(-6, 3)),
            gmckp.Bonus(shop, r.randint(0, 30), size=r.randint(1, 9)),
            gmckp.Limit(shop, at_least=r.randint(0, 7), penalty=r.randint(0, 12)),
            gmckp.When(0, [1, 2], at_least=r.randint(1, 8)),
        ]
        keywords = {
            "minimize": cost,
            "weight": size,
            "demand": r.randint(1, 12),
            "rules": r.sample(rules, 2),
        }
        endless, many = (gmckp.best(gmckp.Problem(**keywords, copies=n), 3) for n in (math.inf, 60))
        assert [one.objective for one in endless] == [one.objective for one in many]


def test_rules_on_a_matrix_and_on_several_positions():
    fee = gmckp.Fee(gmckp.Tags([["p"], ["p", "q"]]), {"p": 1, "q": 5})
    result = gmckp.solve(
        gmckp.Problem(maximize=[[3, 5], [2, 4], [1, 1]], rules=[fee]), then_maximize=[0, 1]
    )
    assert (result.objective, result.x[:, 0].all()) == (5, True)
    for groups in (2, 30):  # with so many, the positions are a lazy rule
        labels = [
            f"g{at}/g{(at + step) % groups}"
            for at in range(groups)
            for step in (1, 1 + groups // 3)
        ]
        choose = {f"g{at}": (0, 1) for at in range(groups)}
        values, captain = list(range(len(labels))), gmckp.Role("captain", objective=2)
        problem = gmckp.Problem(
            maximize=values, group=labels, choose=choose, total=2, rules=[captain]
        )
        top = values[-1]
        assert [one.objective for one in gmckp.best(problem, 2)] == [3 * top - 1, 3 * top - 2]
        assert gmckp.compare(problem).agree


def test_what_would_be_passed_over_brings_a_warning(hard):
    with pytest.warns(UserWarning, match="multiplies a weight, but there is none"):
        gmckp.Problem(**ITEMS, rules=[gmckp.Role("captain", weight=2)])
    with pytest.warns(UserWarning, match="second objective was not tried"):
        gmckp.solve(hard, gap=0.01, then_minimize=[1] * len(hard))


def test_a_cluster_refuses_them_by_name():
    with pytest.raises(gmckp.InputError, match="does not support rules"):
        gmckp.cluster.solve("folder", rules=[gmckp.Role("captain")])
