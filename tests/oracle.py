"""Independent answers by enumeration, and seeded random problems to put to them."""

import itertools
import math
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path

import gmckp

EXAMPLES = Path(__file__).parent.parent / "docs" / "examples"
FAULTS = Path(__file__).parent / "faults"
ENGINES = ["auto", "bnb", "python"]
PAPER = {
    "minimize": [5, 3, 6, 9, 10, 15, 8, 5, 7, 9, 11, 17],
    "weight": [3, 7, 13, 21, 28, 30, 3, 5, 9, 15, 24, 30],
    "group": ["A"] * 6 + ["B"] * 6,
    "choose": {"A": 2, "B": 3},
    "demand": 60,
}

NUMBERS = {
    "ties": lambda r: r.randint(0, 3),
    "small": lambda r: r.randint(1, 40),
    "signed": lambda r: r.randint(-20, 20),
    "even": lambda r: 6 * r.randint(-3, 9),
    "cents": lambda r: r.randint(-300, 2000) / 100,
    "noisy": lambda r: r.randint(0, 12) * 0.1,
    "floats": lambda r: r.uniform(-1, 9),
    "decimal": lambda r: Decimal(r.randint(-50, 500)) / 8,
    "long": lambda r: Decimal(f"{r.randint(0, 9)}.{r.randint(0, 9):030}"),
    "fraction": lambda r: Fraction(r.randint(-9, 30), r.randint(1, 9)),
    "edge": lambda r: r.choice([-1, 1]) * (2 ** r.randint(55, 58) + r.randint(-9, 9)),
    "2^63": lambda r: r.choice([0, 1, 1, -1]) * 2**63 + r.randint(-9, 9),
    "huge": lambda r: r.randint(-3, 9) * 10**330 + r.randint(0, 9),
}


def exact(value):
    return Fraction(repr(value)) if isinstance(value, float) else Fraction(value)


def random_keywords(seed, rules=False, kinds=tuple(NUMBERS), most=10):
    """`rules` is False for none, True for a total, caps and items in or out, or "all"."""
    if rules == "all":
        return ruled_keywords(random.Random(seed), kinds, most)
    r = random.Random(seed)
    size = r.randint(0, most) if r.random() < 0.2 else r.randint(most - 3, most)
    draw_objective, draw_weight = (NUMBERS[r.choice(kinds)] for _ in "ow")
    weight = [draw_weight(r) for _ in range(size)]
    objective = [draw_objective(r) for _ in range(size)]
    if draw_objective is draw_weight or r.random() < 0.15:
        objective = [w + r.choice([0, 5]) * (seed % 2) for w in weight]
    for item in range(1, size):
        if r.random() < 0.1:
            objective[item], weight[item] = objective[item - 1], weight[item - 1]
    rhs = sum(exact(w) for w in weight if r.random() < 0.4) + r.choice([0, 0, 1, Fraction(-1, 3)])
    keywords = {r.choice(["minimize", "maximize"]): objective, "weight": weight}
    keywords[r.choice(["demand", "capacity"])] = rhs

    def count(members):
        low = r.randint(0, members)
        return r.choice([1, low, (0, 1), (0, members), (low // 2, r.randint(low, members + 1))])

    if r.random() < 0.8:
        labels = "abcd"[: r.randint(1, 4)]
        group = keywords["group"] = [r.choice(labels) for _ in range(size)]
        keywords["choose"] = {label: count(n) for label, n in Counter(group).items()}
    elif r.random() < 0.5:
        keywords["choose"] = count(size)
    if r.random() < 0.2:
        keywords["constant"] = r.randint(-50, 50)
    return keywords | random_rules(r, size) if rules else keywords


def random_rules(r, size):
    rules, items = {"limits": []}, r.sample(range(size), size)
    if r.random() < 0.5:
        low = r.randint(0, size // 2 + 1)
        rules["total"] = r.choice([low, (low, low + 1), (0, low)])
    for _ in range(r.choice([0, 1, 1, 2])):
        by = [r.choice("wxyz") for _ in range(size)]
        caps = {label: r.randint(0, 2) for label in sorted(set(by)) if r.random() < 0.7}
        rules["limits"].append(gmckp.Limit(by=by, at_most=r.choice([1, 2, caps])))
    if r.random() < 0.3:
        rules["include"] = items[:1]
    if r.random() < 0.3:
        rules["exclude"] = items[1:3]
    return rules


def ruled_keywords(r, kinds, most):
    """Any mix of the rules. Most bounds lie at or near what one planted selection uses."""
    copied = r.random() < 0.3
    most = min(most, 6) if copied else most
    size = r.randint(0, most) if r.random() < 0.1 else r.randint(max(0, most - 3), most)
    copies = [r.choice([0, 1, 1, 2, 3]) if copied else 1 for _ in range(size)]
    keywords = {"copies": r.choice([copies, copies, 2])} if copied else {}
    copies = [2] * size if keywords.get("copies") == 2 else copies
    planted = [item for item in range(size) for _ in range(copies[item]) if r.random() < 0.45]

    def numbers():
        draw = NUMBERS[r.choice(kinds)]
        drawn = [draw(r) for _ in range(size)]
        return [drawn[item - (r.random() < 0.1)] for item in range(size)]

    def labels(letters):
        pool = [*letters[: r.randint(1, len(letters))], *r.choice([[], [], [None], ["", math.nan]])]
        return [r.choice(pool) for _ in range(size)]

    def count_ends(used):
        used = max(0, used + (r.choice([-2, -1, 1, 2]) if r.random() < 0.05 else 0))
        return max(0, used - r.choice([0, 1, 2])), used + r.choice([0, 1, 2])

    def sum_ends(weight, items):
        used = sum(exact(weight[item]) for item in items)
        steps = [abs(exact(r.choice(weight or [1]))) for _ in "ab"]
        used += r.choice([1, Fraction(-1, 3), 2 * steps[0]]) if r.random() < 0.07 else 0
        ends = used - steps[0] * r.choice([0, 1, 2]), used + steps[1] * r.choice([0, 1, 2])
        return [_restated(r, Fraction(end)) for end in ends]

    def sides(ends, names=("at_least", "at_most")):
        return {names[side]: ends[side] for side in r.choice([[0], [1], [1], [0, 1]])}

    def each_label(by, ends_of):
        named = [label for label in dict.fromkeys(by) if not exempt(label)]
        ends = {label: ends_of([item for item in planted if by[item] == label]) for label in named}
        lows, highs = ({label: ends[label][side] for label in named} for side in (0, 1))
        shared = min(lows.values(), key=exact, default=0), max(highs.values(), key=exact, default=0)
        some = [{k: v for k, v in one.items() if r.random() < 0.7} for one in (lows, highs)]
        return sides([r.choice(pair) for pair in zip(shared, some, strict=True)])

    objective = keywords[r.choice(["minimize", "maximize"])] = numbers()
    if r.random() < 0.8:
        weight = keywords["weight"] = list(objective) if r.random() < 0.15 else numbers()
        keywords |= sides(sum_ends(weight, planted), ("demand", "capacity"))
    if r.random() < 0.7:
        letters = "abcd"[: r.randint(1, 4)]
        group = keywords["group"] = [r.choice(letters) for _ in range(size)]
        taken = Counter(group[item] for item in planted)
        keywords["choose"] = {label: count_ends(taken[label]) for label in dict.fromkeys(group)}
    elif r.random() < 0.4:
        keywords["choose"] = count_ends(len(planted))
    if r.random() < 0.25:
        keywords["total"] = count_ends(len(planted))
    if r.random() < 0.2:
        keywords["constant"] = r.randint(-50, 50)
    for _ in range(r.choice([0, 0, 1, 2])):
        by = labels("wxyz")
        limit = gmckp.Limit(by, **each_label(by, lambda items: count_ends(len(items))))
        keywords.setdefault("limits", []).append(limit)
    for index in range(r.choice([0, 1, 1, 2, 3])):
        weight, by = numbers(), labels("pqr") if r.random() < 0.35 else None
        ends_of = partial(sum_ends, weight)
        bounds = sides(ends_of(planted)) if by is None else each_label(by, ends_of)
        budget = gmckp.Budget(weight, by=by, name=r.choice([None, f"b{index}"]), **bounds)
        keywords.setdefault("budgets", []).append(budget)
    keywords |= _rules_between_items(r, copies, set(planted))
    if copied and r.random() < 0.4 and ("choose" in keywords or "total" in keywords):
        keywords["copies"] = [math.inf if n > 1 and r.random() < 0.5 else n for n in copies]
    return keywords


def _rules_between_items(r, copies, planted):
    rules, single = {}, [item for item, most in enumerate(copies) if most == 1]
    for _ in range(r.choice([0, 0, 1, 3]) if len(single) > 1 else 0):
        item, needed = r.sample(single, 2)
        if item not in planted or needed in planted or r.random() < 0.2:
            rules.setdefault("requires", []).append((item, needed))
    for _ in range(r.choice([0, 0, 1, 3]) if len(single) > 2 else 0):
        rivals = tuple(r.sample(single, r.randint(2, 3)))
        if len(planted.intersection(rivals)) < 2 or r.random() < 0.2:
            rules.setdefault("conflicts", []).append(rivals)
    if planted and r.random() < 0.2:
        rules["include"] = [r.choice(sorted(planted))]
    if (others := sorted(set(range(len(copies))) - planted)) and r.random() < 0.2:
        rules["exclude"] = r.sample(others, min(2, len(others)))
    return rules


def _restated(r, value):
    """The same number, as an int or a float where one means it."""
    if value.denominator == 1:
        return int(value)
    is_float = abs(value) < 1e300 and exact(float(value)) == value
    return float(value) if is_float and r.random() < 0.7 else value


def exempt(label):
    return label is None or label != label or not str(label).strip()


def items_of(result):
    """A result's selection as the oracle has it: rising indices, one for each copy."""
    return tuple(item for item, taken in enumerate(result.copies.tolist()) for _ in range(taken))


class Oracle:
    """A selection is a tuple of rising indices, in which an item appears once for each copy.

    With both a demand and a capacity, `direction` and `rhs` are those that a frontier varies.
    """

    def __init__(self, keywords):
        self.keywords = keywords
        self.sense = 1 if "minimize" in keywords else -1
        self.demand, self.capacity = (
            exact(keywords[side]) if side in keywords else None for side in ("demand", "capacity")
        )
        demanding = self.demand is not None and (self.capacity is None or self.sense > 0)
        self.direction, self.rhs = (1, self.demand) if demanding else (-1, self.capacity or 0)
        given = keywords.get("minimize", keywords.get("maximize"))
        self.objectives = list(map(exact, given))
        self.weights = list(map(exact, keywords.get("weight", [0] * len(given))))
        self.budgets = [(one, list(map(exact, one.weight))) for one in keywords.get("budgets", [])]
        self.rounded = any(isinstance(value, float) for value in given)
        self.rows = [
            row
            for rule, weights in [
                *((limit, [1] * len(given)) for limit in keywords.get("limits", [])),
                *self.budgets,
            ]
            for row in _rows(rule, weights)
        ]

    def tolerance(self, items):
        return sum(abs(self.objectives[item]) for item in items) * Fraction(self.rounded, 10**12)

    def objective(self, items):
        return sum(self.objectives[item] for item in items) + self.keywords.get("constant", 0)

    def weight(self, items):
        return sum(self.weights[item] for item in items)

    def fits(self, items):
        return _within(self.weight(items), self.demand, self.capacity)

    def used(self, items):
        """What `Result.used` should be."""

        def total(weights, some):
            return shown(sum(weights[item] for item in some), weights)

        return [
            total(weights, items)
            if budget.by is None
            else {
                label: total(weights, [item for item in items if budget.by[item] == label])
                for label in budget.by
                if not exempt(label)
            }
            for budget, weights in self.budgets
        ]

    def selections(self):
        """Every selection that keeps the counts and the rules, whatever its weight.

        Endless copies must be bounded by `choose` or `total`.
        """
        keywords, size = self.keywords, len(self.weights)
        group = keywords.get("group", [None] * size)
        copies = keywords.get("copies", 1)
        copies = copies if isinstance(copies, list) else [copies] * size
        most = _range(keywords["total"])[-1] if "total" in keywords else sum(copies)
        choose = keywords.get("choose", 1 if "group" in keywords else (0, most))
        ways = []
        for label in dict.fromkeys(group) if "group" in keywords else [None]:
            members = [item for item in range(size) if group[item] == label]
            counts = _range(choose[label] if isinstance(choose, dict) else choose)
            ways.append([way for n in counts for way in _ways(members, copies, n)])
        joined = (tuple(sorted(itertools.chain(*parts))) for parts in itertools.product(*ways))
        return [items for items in joined if self.keeps_rules(items)]

    def keeps_rules(self, items):
        keywords, chosen = self.keywords, set(items)
        return (
            len(items) in _range(keywords.get("total", len(items)))
            and set(keywords.get("include", [])) <= chosen
            and not set(keywords.get("exclude", [])) & chosen
            and all(a not in chosen or b in chosen for a, b in keywords.get("requires", []))
            and all(len(chosen & set(rivals)) < 2 for rivals in keywords.get("conflicts", []))
            and all(
                _within(sum(weights[item] for item in items if item in weights), low, high)
                for weights, low, high in self.rows
            )
        )

    def ranking(self):
        """Each feasible selection's objective, best first."""
        scored = ((items, self.objective(items)) for items in self.selections() if self.fits(items))
        return dict(sorted(scored, key=lambda pair: self.sense * pair[1]))

    def check(self, result, ranking, place=0):
        """The result's claims are true of the selection at this place in the ranking."""
        if result.objective is None:
            assert not result.copies.any()
            assert result.used is None
        if not ranking:
            assert result.objective is None
            assert result.status == "infeasible" or result.stop != "finished"
            return
        best = list(ranking.values())[place]
        assert result.status != "infeasible"
        if result.bound is not None:
            assert self.sense * (best - exact(result.bound)) >= 0
            assert self.sense * (best - Fraction(result.bound)) >= 0
        if result.objective is not None:
            items = items_of(result)
            assert result.x.dtype == bool
            assert result.x.nonzero()[0].tolist() == result.selected.tolist() == sorted(set(items))
            assert result.objective == shown(ranking[items], self.objectives)
            weight = shown(self.weight(items), self.weights) if "weight" in self.keywords else None
            assert result.weight == weight
            assert result.used == self.used(items)
            assert result.status != "optimal" or abs(ranking[items] - best) <= self.tolerance(items)
        assert result.status == "optimal" or result.stop != "finished"


def _rows(rule, weights):
    """A Limit's or a Budget's rows, each as its items' weights, its floor and its ceiling."""
    by = ["all"] * len(weights) if rule.by is None else list(rule.by)
    labels = ["all"] if rule.by is None else [label for label in by if not exempt(label)]
    for label in dict.fromkeys(labels):
        ends = [b.get(label) if isinstance(b, dict) else b for b in (rule.at_least, rule.at_most)]
        members = {item: weight for item, weight in enumerate(weights) if by[item] == label}
        yield members, *(None if end is None else exact(end) for end in ends)


def _within(value, low, high):
    return (low is None or low <= value) and (high is None or value <= high)


def _ways(members, copies, count):
    """Every way to take `count` of these items."""
    if all(copies[item] == 1 for item in members):
        return itertools.combinations(members, count)
    first, *rest = members
    amounts = range(min(count, copies[first]) + 1)
    return [(first,) * n + way for n in amounts for way in _ways(rest, copies, count - n)]


def shown(value, column):
    return value if all(entry.denominator == 1 for entry in column) else float(value)


def _range(count):
    low, high = count if isinstance(count, tuple) else (count, count)
    return range(low, high + 1)
