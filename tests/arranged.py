"""Enumeration under `rules`, from their definitions and with no auxiliary columns."""

import itertools
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import gmckp
from gmckp import Bags, Bonus, Budget, Distinct, Fee, Limit, Role, Synergies, Tags, When
from tests.oracle import NUMBERS, Oracle, exact, exempt, items_of, ruled_keywords

USUAL = ("ties", "small", "signed", "cents", "noisy", "floats", "decimal", "fraction")


def arranged_keywords(seed, kinds=USUAL, most=7):
    """A few of the further rules, beside any of the others."""
    r = random.Random(seed)
    keywords = ruled_keywords(r, r.choice([kinds[:4], kinds]), most)
    for key in ("limits", "budgets", "requires", "conflicts", "include", "exclude"):
        if r.random() < 0.5:
            keywords.pop(key, None)
    if r.random() < 0.3 and {"demand", "capacity"} <= keywords.keys():
        del keywords[r.choice(["demand", "capacity"])]
    keywords["rules"] = Drawer(r, keywords, kinds).rules()
    return keywords


class Drawer:
    def __init__(self, r, keywords, kinds):
        self.r, self.keywords = r, keywords
        self.size = len(keywords.get("minimize", keywords.get("maximize")))
        draw = NUMBERS[r.choice(kinds)]
        self.number, self.shared = lambda: draw(r), None
        self.has_bags = self.has_fee_weight = False
        self.roles = 0

    def rules(self):
        kinds = [
            self.distinct,
            self.distinct,
            self.when,
            self.fee,
            self.bonus,
            self.soft,
            self.tagged,
        ]
        if "copies" not in self.keywords and self.size > 2:
            kinds += [self.synergies, self.role, self.role, self.bags]
        drawn = [self.r.choice(kinds)() for _ in range(self.r.choice([1, 1, 2, 2, 3, 4]))]
        return [rule for rule in drawn if rule is not None]

    def labels(self):
        r = self.r
        if self.shared is None or r.random() < 0.4:
            pool = [*"uvw"[: r.randint(1, 3)], *r.choice([[], [], [None]])]
            self.shared = (
                [r.choice(pool) for _ in range(self.size)] if r.random() < 0.8 else self.tags()
            )
        return self.shared

    def tags(self):
        cells = [self.r.sample("uvw", self.r.randint(0, 2)) for _ in range(self.size)]
        return Tags([self.r.choice([cell, ", ".join(cell)]) for cell in cells])

    def counts(self):
        low = self.r.randint(0, 2)
        ends = {"at_least": low, "at_most": low + self.r.randint(0, 2)}
        return {key: ends[key] for key in self.r.choice([["at_least"], ["at_most"], list(ends)])}

    def amounts(self, by):
        known = sorted({label for labels in labels_of(by, self.size) for label in labels})
        return self.r.choice(
            [self.number(), {one: self.number() for one in known[self.r.randint(0, 1) :]}]
        )

    def some(self):
        mask = [self.r.random() < 0.4 for _ in range(self.size)]
        return self.r.choice([mask, [item for item in range(self.size) if mask[item]]])

    def distinct(self):
        return Distinct(self.labels(), size=self.r.choice([1, 1, 2, 3]), **self.counts())

    def when(self):
        by = self.r.choice([None, self.labels()])
        then_by = None
        if isinstance(by, list) and self.r.random() < 0.4:
            then_by = self.r.sample(by, self.size)
        return When(self.some(), self.some(), by=by, then_by=then_by, **self.counts())

    def fee(self):
        by, weighs = (
            self.labels(),
            "weight" in self.keywords and not self.has_bags and self.r.random() < 0.5,
        )
        self.has_fee_weight |= weighs
        return Fee(by, self.amounts(by), weight=self.amounts(by) if weighs else 0)

    def bonus(self):
        return Bonus(by := self.labels(), self.amounts(by), size=self.r.randint(1, 3))

    def soft(self):
        penalty = abs(exact(self.number()))
        if self.r.random() < 0.5:
            return Limit(self.labels(), penalty=penalty, **self.counts())
        weight = [self.number() for _ in range(self.size)]
        low, high = sorted(sum(exact(w) for w in weight if self.r.random() < 0.3) for _ in "ab")
        sides = self.r.choice(
            [{"at_least": low}, {"at_most": high}, {"at_least": low, "at_most": high}]
        )
        return Budget(weight, by=self.r.choice([None, self.labels()]), penalty=penalty, **sides)

    def tagged(self):
        return Limit(self.tags(), **self.counts())

    def synergies(self):
        tuples = [tuple(self.r.sample(range(self.size), self.r.randint(2, 3))) for _ in range(4)]
        return Synergies({items: self.number() for items in tuples})

    def role(self):
        count = self.r.choice([0, 1, 1, 1, 2])
        factors = {
            key: self.r.choice([1, 1.5, 2, 0, -1, Fraction(4, 3)])
            for key in ("objective", "weight")
        }
        factors |= {} if "weight" in self.keywords else {"weight": 1}
        role = Role(f"role {self.roles}", count=count, **factors)
        try:
            gmckp.Problem(**self.keywords, rules=[replace(role, count=count + 2 * self.roles)])
        except gmckp.InputError:  # the counts leave no room for its holders
            return None
        self.roles += 1
        return role

    def bags(self):
        if "weight" not in self.keywords or self.has_bags or self.has_fee_weight:
            return None
        self.has_bags, weight = True, self.keywords["weight"]
        sizes = [abs(sum(exact(w) for w in weight if self.r.random() < 0.35)) for _ in range(2)]
        sizes += self.r.choice([[], sizes[:1]]) if self.size < 7 else []
        if self.r.random() < 0.6 and "copies" not in self.keywords:
            self.keywords.pop("demand", None)
            self.keywords.pop("capacity", None)
        return Bags(self.r.choice([sizes, dict(zip("xyz", sizes, strict=False))]))


def labels_of(by, size):
    """The set of each item's labels."""
    if by is None:
        return [{"all"}] * size
    if isinstance(by, Tags):
        return [
            {*filter(None, cell.split(", ") if isinstance(cell, str) else cell)}
            for cell in by.cells
        ]
    return [set() if exempt(label) else {label} for label in by]


def _for(amount, label, absent=0):
    value = amount.get(label) if isinstance(amount, dict) else amount
    return absent if value is None else exact(value)


class Arranged:
    """Selections are tuples of items, as for the Oracle, which judges all the other keywords."""

    def __init__(self, keywords):
        self.plain, self.rules = Oracle(keywords), keywords.get("rules", [])
        self.sense, self.size = self.plain.sense, len(self.plain.weights)
        self.roles = [rule for rule in self.rules if isinstance(rule, Role)]
        given = next((rule.capacities for rule in self.rules if isinstance(rule, Bags)), None)
        self.bags = dict(enumerate(given)) if isinstance(given, list) else given

    def ranking(self):
        """The objective of each selection's best arrangement, best first."""
        best = {}
        for items, objective, weight in self.arrangements():
            is_better = items not in best or self.sense * objective < self.sense * best[items]
            if is_better and self.fits(weight):
                best[items] = objective
        return dict(sorted(best.items(), key=lambda pair: self.sense * pair[1]))

    def fits(self, weight):
        demand, capacity = self.plain.demand, self.plain.capacity
        return (demand is None or weight >= demand) and (capacity is None or weight <= capacity)

    def arrangements(self):
        """Each selection, objective and weight that keep all the rules but the weight's bounds."""
        for items in self.plain.selections():
            if (added := self.added(items)) is None:
                continue
            for holders in self._holders(set(items), self.roles):
                objective, weights = self.with_roles(items, holders)
                if self.bags is None or self._can_pack(weights):
                    yield items, objective + added[0], sum(weights) + added[1]

    def with_roles(self, items, holders):
        """The objective, and each item's weight."""
        objective, weights = self.plain.objective(items), []
        for item in items:
            role = holders.get(item, Role("none"))
            objective += (exact(role.objective) - 1) * self.plain.objectives[item]
            weights.append(exact(role.weight) * self.plain.weights[item])
        return objective, weights

    def added(self, items):
        """What the rules on labels add to the objective and the weight; None if one is broken."""
        worse = weight = 0
        for rule in self.rules:
            labels = labels_of(getattr(rule, "by", None), self.size)
            counts = Counter(label for item in items for label in labels[item])
            if isinstance(rule, Distinct):
                if _beyond(sum(n >= rule.size for n in counts.values()), rule):
                    return None
            elif isinstance(rule, When):
                if not self._keeps(rule, items, labels):
                    return None
            elif isinstance(rule, Fee):
                worse += sum(_for(rule.amount, label) for label in counts)
                weight += sum(_for(rule.weight, label) for label in counts)
            elif isinstance(rule, Bonus):
                worse -= sum(
                    _for(rule.amount, label) for label, n in counts.items() if n >= rule.size
                )
            elif isinstance(rule, Synergies):
                worse -= sum(
                    exact(one) for some, one in rule.amounts.items() if {*some} <= {*items}
                )
            elif isinstance(rule, Limit | Budget):
                each = (
                    list(map(exact, rule.weight)) if isinstance(rule, Budget) else [1] * self.size
                )
                named = {"all"} if rule.by is None else set().union(*labels)
                sums = [
                    sum(each[item] for item in items if label in labels[item]) for label in named
                ]
                excess = sum(_beyond(total, rule) for total in sums)
                if excess and rule.penalty is None:
                    return None
                worse += excess * exact(rule.penalty or 0)
        return self.sense * worse, weight

    def check(self, result, ranking, best=None):
        """The result is as it says, and if it is called optimal, it is as good as `best`."""
        best = next(iter(ranking.values()), None) if best is None else best
        if result.objective is None:
            assert not ranking or result.status == "unknown"
            assert result.status == "infeasible" or result.stop != "finished"
            return
        items, by_name = items_of(result), {role.name: role for role in self.roles}
        holders = {item: by_name[name] for name, some in result.roles.items() for item in some}
        assert {name: len(some) for name, some in result.roles.items()} == {
            r.name: r.count for r in self.roles
        }
        assert len(holders) == sum(role.count for role in self.roles) and {*holders} <= {*items}
        (objective, weights), added = self.with_roles(items, holders), self.added(items)
        objective, weight = objective + added[0], sum(weights) + added[1]
        assert self.fits(weight) and is_near(objective, ranking[items], self)
        assert result.objective in (objective, float(objective))
        assert result.weight in (
            (weight, float(weight)) if "weight" in self.plain.keywords else [None]
        )
        for bag, capacity in (self.bags or {}).items():
            assert sum(w for w, b in zip(weights, result.bags, strict=True) if b == bag) <= capacity
        assert {*result.bags} <= ({None} if self.bags is None else {*self.bags})
        assert result.status == "optimal" or result.stop != "finished"
        assert result.status != "optimal" or is_near(objective, best, self)
        assert result.bound is None or self.sense * (best - exact(result.bound)) >= 0

    def _keeps(self, rule, items, labels):
        causes, counted = (
            {at for at, one in enumerate(given) if one}
            if given and isinstance(given[0], bool)
            else {*given}
            for given in (rule.items, rule.then)
        )
        others = labels if rule.then_by is None else labels_of(rule.then_by, self.size)
        caused = {label for item in items if item in causes for label in labels[item]}
        counts = (
            sum(item in counted and label in others[item] for item in items) for label in caused
        )
        return not any(_beyond(count, rule) for count in counts)

    def _holders(self, free, roles):
        if not roles:
            yield {}
            return
        for some in itertools.combinations(sorted(free), roles[0].count):
            for rest in self._holders(free - {*some}, roles[1:]):
                yield rest | dict.fromkeys(some, roles[0])

    def _can_pack(self, weights):
        loads = {(0,) * len(self.bags)}
        for weight in weights:
            loads = {
                (*one[:b], one[b] + weight, *one[b + 1 :]) for one in loads for b in range(len(one))
            }
        return any(all(map(lambda a, b: a <= b, one, self.bags.values())) for one in loads)


def is_near(value, other, oracle):
    """Equal, or within the tolerance on floats, which the figures of the rules may bring too."""
    may_round = oracle.plain.rounded or any(
        exact(one).denominator > 10**9 for one in (value, other)
    )
    return value == other or (may_round and abs(value - other) < 1e-9)


def _beyond(value, rule):
    low, high = (None if end is None else exact(end) for end in (rule.at_least, rule.at_most))
    return max(0, 0 if low is None else low - value, 0 if high is None else value - high)
