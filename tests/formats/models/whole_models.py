"""Seeded models in bounded whole numbers, with helpers, and their points by enumeration."""

import itertools
import random
from fractions import Fraction

import gmckp
from tests.formats.models.linear_models import INF, Column, Plain


def total(terms, values):
    return sum(factor * values[name] for name, factor in terms.items())


def objective(model, values):
    return model.constant + sum(one.cost * values[name] for name, one in model.columns.items())


def keeps(model, values, slack=0):
    ranges = [(one.low, values[name], one.high) for name, one in model.columns.items()]
    ranges += [(low, total(terms, values), high) for terms, low, high in model.rows]
    whole = all(values[name] % 1 == 0 for name, one in model.columns.items() if one.kind)
    return whole and all(low - slack <= value <= high + slack for low, value, high in ranges)


class Case:
    """The rows are drawn near one point, so that most models are feasible and some rows bind."""

    def __init__(self, seed, size=4, pivots=(1, -1, 2, 3)):
        r = self.random = random.Random(seed)
        self.domains, self.defined, self.columns, self.rows = {}, {}, {}, []
        for index in range(r.randint(size // 2, size)):
            self._add_integer(f"x{index}")
        self.point = {name: r.choice(domain) for name, domain in self.domains.items()}
        for index in range(r.choice([0, 0, 1, 2, 3])):
            self._add_helper(f"h{index}", r.choice(pivots))
        for _ in range(r.randint(1, size)):
            terms = self._terms(r.choice([[1], [1], [-2], [-3, -1, 2, 4, 5], [1, 2, 3, 7]]))
            self.rows.append((terms, *self._around(total(terms, self.point))))
        names = r.sample(list(self.columns), len(self.columns))
        columns = {name: self.columns[name] for name in names}
        self.model = Plain(r.choice([1, -1]), 0, columns, r.sample(self.rows, len(self.rows)))

    def _add_integer(self, name):
        r = self.random
        low = r.choice([0, 0, 0, 1, 2, -1, -4])
        high = low + r.choice([0, 1, 1, 2, 3])
        self.domains[name] = range(low, high + 1)
        if r.random() < 0.15:  # only a row bounds it
            self.rows.append(({name: 2}, 2 * low - 1, 2 * high + 1))
            low, high = r.choice([(-INF, INF), (low, INF), (-INF, high)])
        self.columns[name] = Column(r.randint(-9, 9) or 1, 1, low, high)

    def _add_helper(self, name, pivot):
        r = self.random
        terms, side = self._terms(r.choice([[1], [-2, 1, 3]])), r.randint(-3, 3)
        self.defined[name] = terms, side, pivot
        self.rows.append((terms | {name: pivot}, side, side))
        self.point[name] = Fraction(side - total(terms, self.point), pivot)
        ends = r.choice([(-INF, INF), self._around(self.point[name])])
        self.columns[name] = Column(r.randint(-3, 3) or 1, 0, *ends)

    def _terms(self, factors):
        names = self.random.sample(list(self.columns), self.random.randint(1, len(self.columns)))
        return {name: self.random.choice(factors) for name in names}

    def _around(self, value):
        r = self.random
        low, high = (
            int(value // 1) - r.choice([0, 0, 1, 40]),
            -int(-value // 1) + r.choice([0, 1, 3]),
        )
        if r.random() < 0.08:
            return low + 2, INF  # which may shut the point out
        return r.choice([(low, high), (-INF, high), (-INF, high), (low, INF)])

    def points(self):
        for chosen in itertools.product(*self.domains.values()):
            values = dict(zip(self.domains, chosen, strict=True))
            for name, (terms, side, pivot) in self.defined.items():
                values[name] = Fraction(side - total(terms, values), pivot)
            if keeps(self.model, values):
                yield values

    def ranking(self):
        """The objective of every point, best first."""
        values = (objective(self.model, point) for point in self.points())
        return sorted(values, reverse=self.model.sense < 0)


def as_milp(model):
    """The arguments of scipy.milp, which minimises."""
    costs, kinds, low, high = zip(*model.columns.values(), strict=True)
    rows = [([[t.get(name, 0) for name in model.columns]], *ends) for t, *ends in model.rows]
    costs = [model.sense * cost for cost in costs]
    return {"c": costs, "integrality": kinds, "bounds": (low, high), "constraints": rows}


def from_model(model):
    return gmckp.from_milp(**as_milp(model))
