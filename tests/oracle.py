"""Independent answers by enumeration, and seeded random problems to put to them."""

import itertools
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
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


class Oracle:
    def __init__(self, keywords):
        self.keywords = keywords
        self.sense = 1 if "minimize" in keywords else -1
        self.direction = 1 if "demand" in keywords else -1
        self.rhs = exact(keywords.get("demand", keywords.get("capacity")))
        given = keywords.get("minimize", keywords.get("maximize"))
        self.objectives, self.weights = (
            list(map(exact, given)),
            list(map(exact, keywords["weight"])),
        )
        self.rounded = any(isinstance(value, float) for value in given)

    def tolerance(self, items):
        return sum(abs(self.objectives[item]) for item in items) * Fraction(self.rounded, 10**12)

    def objective(self, items):
        return sum(self.objectives[item] for item in items) + self.keywords.get("constant", 0)

    def weight(self, items):
        return sum(self.weights[item] for item in items)

    def selections(self):
        """Every selection that keeps the counts and the rules, whatever its weight."""
        keywords, size = self.keywords, len(self.weights)
        group = keywords.get("group", [None] * size)
        choose = keywords.get("choose", 1 if "group" in keywords else (0, size))
        ways = []
        for label in dict.fromkeys(group) if "group" in keywords else [None]:
            members = [item for item in range(size) if group[item] == label]
            counts = _range(choose[label] if isinstance(choose, dict) else choose)
            ways.append([way for n in counts for way in itertools.combinations(members, n)])
        joined = (tuple(sorted(itertools.chain(*parts))) for parts in itertools.product(*ways))
        return [items for items in joined if self.keeps_rules(items)]

    def keeps_rules(self, items):
        keywords = self.keywords
        for limit in keywords.get("limits", []):
            for label, used in Counter(limit.by[item] for item in items).items():
                caps = limit.at_most
                if used > (caps.get(label, used) if isinstance(caps, dict) else caps):
                    return False
        return (
            len(items) in _range(keywords.get("total", len(items)))
            and set(keywords.get("include", [])) <= set(items)
            and not set(keywords.get("exclude", [])) & set(items)
        )

    def ranking(self):
        """Each feasible selection's objective, best first."""
        fits = (s for s in self.selections() if self.direction * (self.weight(s) - self.rhs) >= 0)
        scored = ((items, self.objective(items)) for items in fits)
        return dict(sorted(scored, key=lambda pair: self.sense * pair[1]))

    def check(self, result, ranking, place=0):
        """The result's claims are true of the selection at this place in the ranking."""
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
            items = tuple(result.selected.tolist())
            assert result.x.nonzero()[0].tolist() == list(items)
            assert result.objective == shown(ranking[items], self.objectives)
            assert result.weight == shown(self.weight(items), self.weights)
            assert result.status != "optimal" or abs(ranking[items] - best) <= self.tolerance(items)
        assert result.status == "optimal" or result.stop != "finished"


def shown(value, column):
    return value if all(entry.denominator == 1 for entry in column) else float(value)


def _range(count):
    low, high = count if isinstance(count, tuple) else (count, count)
    return range(low, high + 1)
