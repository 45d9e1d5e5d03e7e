"""Every loss, gain, clash and mend against enumeration."""

import math
import pickle
import re

import numpy as np
import pytest

import gmckp
from gmckp import Budget, InputError, Limit, Problem, explain
from gmckp.explaining import nearest
from gmckp.model import hall
from gmckp.solving.constraints import Constraints
from tests.formats.models.whole_models import Case, from_model
from tests.model.test_serving import Shared, shared_keywords
from tests.oracle import ENGINES, Oracle, exact, items_of, random_keywords

EXACT_KINDS = ("ties", "small", "signed", "even", "cents", "decimal", "fraction", "edge", "2^63")
RULES = ("total", "limits", "budgets", "requires", "conflicts", "include", "exclude")


def losses_of(oracle, ranking, result):
    held, best = set(items_of(result)), next(iter(ranking.values()))
    return [
        next((abs(v - best) for items, v in ranking.items() if (i in items) != (i in held)), None)
        for i in range(len(oracle.weights))
    ]


def same(figure, value, slack=0):
    if value is None or figure is None:
        return figure is value
    return figure in (value, float(value)) or abs(exact(figure) - value) <= slack


def check_items(oracle, keywords, count, **options):
    ranking, problem = oracle.ranking(), Problem(**keywords)
    if not ranking:
        return
    why = explain(problem, nearest=count, **options)
    losses = losses_of(oracle, ranking, why.result)
    slack = 2 * oracle.tolerance(range(len(losses)))
    least = sorted(losses, key=lambda loss: math.inf if loss is None else loss)[:count]
    assert len({one.item for one in why.items}) == len(least)
    for one, expected in zip(why.items, least, strict=True):
        assert same(one.loss, expected, slack) and same(one.loss, losses[one.item], slack)
        assert (one.chosen, one.caveat) == (why.result.x[one.item], None)
        if one.loss is not None:
            assert one.result.x[one.item] != one.chosen
            lost = abs(ranking[items_of(one.result)] - next(iter(ranking.values())))
            assert same(one.loss, lost, slack)


@pytest.mark.parametrize("spare_nodes", [0, 3, nearest.SPARE_NODES])
def test_the_nearest_items_and_their_losses(spare_nodes, monkeypatch):
    """With few nodes, the solves for all items at once give way to those for one item."""
    monkeypatch.setattr(nearest, "SPARE_NODES", spare_nodes)
    monkeypatch.setattr(nearest, "NODES_MULTIPLE", 0)
    for seed in range(spare_nodes, spare_nodes + 250):
        kinds = EXACT_KINDS if seed % 4 else ("floats", "noisy", "long")
        keywords = random_keywords(seed, rules=[False, "all", "all"][seed % 3], kinds=kinds, most=8)
        engine = ENGINES[max(0, seed % 10 - 7)]
        check_items(Oracle(keywords), keywords, [1, 3, 99][seed % 5 % 3], engine=engine)


@pytest.mark.parametrize("most_sets", [0, hall.MOST_SETS])
def test_items_that_serve_several_groups(most_sets, monkeypatch):
    monkeypatch.setattr(hall, "MOST_SETS", most_sets)
    for seed in range(100):
        keywords = shared_keywords(seed, kinds=EXACT_KINDS)
        check_items(Shared(keywords), keywords, 3)


def test_the_root_spares_most_items_a_solve():
    problem = gmckp.generate("uncorrelated", groups=300, size=10, seed=1)
    why = explain(problem, nearest=5)
    everyone = explain(problem, [*range(0, 3000, 30), *(one.item for one in why.items)])
    assert [one.loss for one in everyone.items[:5]] == [one.loss for one in why.items]
    assert why.items[-1].result.stats.nodes < everyone.items[-1].result.stats.nodes


def ruled(seed):
    """Keywords, an oracle, and every selection under the counts and the copies alone."""
    keywords = random_keywords(seed, rules="all", kinds=EXACT_KINDS, most=7)
    if isinstance(keywords.get("copies"), list):
        keywords["copies"] = [min(most, 3) for most in keywords["copies"]]
    bare = {key: value for key, value in keywords.items() if key not in RULES}
    return keywords, Oracle(keywords), Oracle(bare).selections()


def rules_broken(oracle, items):
    keywords, chosen = oracle.keywords, set(items)
    low, high = keywords.get("total", (0, math.inf))
    weight, demand, capacity = oracle.weight(items), oracle.demand, oracle.capacity
    kept = [demand is None or weight >= demand, capacity is None or weight <= capacity]
    kept += [low <= len(items) <= high]
    kept += [item in chosen for item in keywords.get("include", [])]
    kept += [item not in chosen for item in keywords.get("exclude", [])]
    kept += [a not in chosen or b in chosen for a, b in keywords.get("requires", [])]
    kept += [len(chosen & set(rivals)) < 2 for rivals in keywords.get("conflicts", [])]
    for weights, low, high in oracle.rows:
        used = sum(weights.get(item, 0) for item in items)
        kept.append((low is None or used >= low) and (high is None or used <= high))
    return [rule for rule, is_kept in enumerate(kept) if not is_kept]


def test_what_each_rule_costs():
    listed = 0
    for seed in range(700):
        keywords, oracle, selections = ruled(seed)
        pairs = [frozenset(rivals) for rivals in keywords.get("conflicts", [])]
        if not (ranking := oracle.ranking()) or len(set(pairs)) < len(pairs):
            continue
        best, gains = next(iter(ranking.values())), {}
        for items in selections:
            gain = oracle.sense * (best - oracle.objective(items))
            if gain > 0 and len(broken := rules_broken(oracle, items)) == 1:
                gains[broken[0]] = max(gain, gains.get(broken[0], 0))
        rules = explain(Problem(**keywords), nearest=0).rules
        singles = [rule for rule in rules if not rule.rule.startswith("all ")]
        for rule, gain in zip(singles, sorted(gains.values(), reverse=True), strict=True):
            assert same(rule.gain, gain) and rule.caveat is None, seed
        listed += len(singles)
    assert listed > 300


def test_a_limit_is_listed_whole_where_that_gains_more_than_any_one_label():
    limit = Limit(list("aabb"), at_most=1)
    rules = explain(Problem(maximize=[5, 4, 3, 2], limits=[limit])).rules
    assert [(rule.rule, rule.gain) for rule in rules] == [
        ("all 2 limits by limits[0]", 6),
        ('at most 1 labelled "a"', 4),
        ('at most 1 labelled "b"', 2),
    ]


def test_a_clash_has_nothing_needless_and_each_mend_is_the_least():
    sizes, mended = [], 0
    for seed in range(1500):
        keywords, oracle, selections = ruled(seed)
        if oracle.ranking() or not selections:
            continue
        book = Constraints(problem := Problem(**keywords))
        by_words = {book.words(rule): rule for rule in book.all}
        if len(by_words) < len(book.all):
            continue
        amounts = [np.bincount(items, minlength=len(problem)) for items in map(list, selections)]
        broken = list(map(book.broken_by, amounts))
        assert list(map(len, broken)) == [len(rules_broken(oracle, items)) for items in selections]
        why = explain(problem)
        clash = {by_words[effect.rule] for effect in why.rules}
        assert all(clash & some for some in broken), seed
        sizes.append(len(clash))
        for effect in why.rules:
            rule = by_words[effect.rule]
            assert any(clash & some == {rule} for some in broken), seed
            nearly = [x for x, some in zip(amounts, broken, strict=True) if some == {rule}]
            assert (effect.mend is not None) == bool(nearly), seed
            if nearly and (row := book.bounded_row(rule)) is not None:
                values = list(map(exact, row.values.tolist()))
                sums = [
                    sum(map(math.prod, zip(values, x[row.columns].tolist(), strict=True)))
                    for x in nearly
                ]
                sides = [
                    side for side in (row.low.item(), row.high.item()) if abs(side) != math.inf
                ]
                least = min(abs(total - exact(side)) for total in sums for side in sides)
                assert same(abs(effect.change), least), seed
                mended += 1
    assert mended > 50
    assert max(sizes) >= 3


def test_a_group_that_is_too_small():
    why = explain(Problem(maximize=[1, 2, 3], group=list("aab"), choose={"a": 3, "b": 1}))
    assert [(r.rule, r.mend, r.change) for r in why.rules] == [
        ('choose 3 from group "a"', "lower it by 1, to 2", -1)
    ]


def test_a_gain_that_nothing_bounds_is_marked():
    (rule,) = explain(Problem(maximize=[3], weight=[2], capacity=9, copies=math.inf)).rules
    assert (rule.rule, rule.caveat) == ("capacity 9", "at least")
    assert rule.gain > 0


def test_what_endless_copies_leave_open_in_a_clash_is_marked():
    stock = {"minimize": [1, 1], "weight": [1, 1], "capacity": 10, "copies": math.inf}
    far = [Budget([1, -1], at_least=500), Budget([2, -3], at_most=0)]
    never = [Budget([1, -1], at_least=1), Budget([1, -1], at_most=0)]
    for budgets in (far, never):
        why = explain(Problem(**stock, budgets=budgets))
        assert (why.rules[0].rule, why.rules[0].caveat) == ("capacity 10", "unknown")
        assert re.search("capacity 10 +not known", str(why))


def test_a_helper_has_no_fate():
    rows = [([[1, 1, -2]], 0, 0)]
    problem = gmckp.from_milp([-1, 2, 1], integrality=[1, 1, 0], bounds=(0, 1), constraints=rows)
    assert {one.item for one in explain(problem).items} == {0, 1}
    with pytest.raises(InputError, match="item 2 is continuous"):
        explain(problem, [2])


def test_linear_models_in_their_own_terms():
    for seed in range(150):
        problem = from_model(Case(seed).model)
        why = explain(problem, nearest=2)
        assert why.result.objective == gmckp.solve(problem).objective
        assert bool(why.rules) or why.result.status == "optimal"
        for one in why.items:
            if one.result is not None:
                assert one.loss == pytest.approx(abs(one.result.objective - why.result.objective))
                assert one.result.copies[one.item] != why.result.copies[one.item]


def test_items_by_name_and_bad_ones():
    problem = Problem(maximize=[3, 2, 1], names=["a", "b", "b"], choose=1, include=["a"])
    assert [(one.item, one.loss) for one in explain(problem, ["b"]).items] == [(1, None), (2, None)]
    with pytest.raises(InputError, match='items: no item is named "c"'):
        explain(problem, ["c"])
    with pytest.raises(InputError, match="nearest"):
        explain(problem, nearest=-1)


def test_figures_under_a_limit_or_a_gap_are_true_bounds():
    r, marked = np.random.default_rng(0), 0
    weight = r.integers(100, 999, (3, 24))
    budgets = [Budget(one, at_most=int(one.sum()) // 3) for one in weight]
    problem = Problem(maximize=weight.sum(axis=0) + r.integers(0, 200, 24), budgets=budgets)
    true = explain(problem, range(24))
    losses, gains = {i.item: i.loss for i in true.items}, {i.rule: i.gain for i in true.rules}
    nodes = true.result.stats.nodes
    for options in ({"node_limit": nodes + 2}, {"node_limit": 5 * nodes}, {"gap": 0.01}):
        why = explain(problem, range(24), start=true.result, **options)
        assert why.stop != "finished"
        assert len(why.items) == 24
        for one in why.items:
            sign = {"at most": -1, "at least": 1, None: 0}[one.caveat]
            assert (
                sign * (losses[one.item] - one.loss) >= 0 if sign else losses[one.item] == one.loss
            )
            marked += one.caveat is not None and f"{one.caveat} {one.loss}" in str(why)
        assert all(rule.gain <= gains[rule.rule] for rule in why.rules)
    assert marked > 24


def test_nearest_items_that_a_limit_cuts_short_are_true_bounds():
    r, caveats = np.random.default_rng(0), set()
    for _ in range(6):
        weight = r.integers(100, 999, (4, 40))
        budgets = [Budget(one, at_most=int(one.sum()) // 3) for one in weight]
        problem = Problem(maximize=weight.sum(axis=0) + r.integers(0, 900, 40), budgets=budgets)
        true = explain(problem, range(40))
        losses, nodes = {one.item: one.loss for one in true.items}, true.result.stats.nodes
        for limit in range(nodes, 5 * nodes, 1 + nodes // 2):
            for one in explain(problem, node_limit=limit).items:
                caveats.add(one.caveat)
                assert losses[one.item] <= one.loss if one.caveat else losses[one.item] == one.loss
    assert caveats == {None, "at most"}


def test_a_time_limit_and_a_callback_end_it(hard):
    assert explain(hard, time_limit=0.05).stop == "time_limit"
    why = explain(gmckp.generate("weak", seed=1), on_progress=lambda _: True)
    assert why.stop == "interrupted"
    assert "the lists may lack entries" in str(why)


def test_it_prints_escapes_and_pickles():
    problem = Problem(maximize=[3, 2], names=["<b>", "x\x1b"], choose=1)
    why = pickle.loads(pickle.dumps(explain(problem)))
    assert re.search(r"<b> +leave it out +1  in: x\\x1b", str(why))
    assert "<td>&lt;b&gt;</td>" in why._repr_html_()
