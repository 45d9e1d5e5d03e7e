"""A selection checked against a Problem's public keywords, with no code of the solver's."""

import math
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction

import numpy as np


def with_repeats(amounts):
    """A selection as the benchmarks pass it around: each item's index, once for each copy taken."""
    return np.arange(len(amounts)).repeat(amounts).tolist()


def exact_objective(problem, selected):
    """The selection's objective in exact arithmetic, or None if it breaks a rule."""
    taken = Counter(map(int, selected))
    if not all(_rules(problem, taken)):
        return None
    objective = problem.minimize if problem.maximize is None else problem.maximize
    return _exact(problem.constant) + _sums(objective, None, taken)[""]


def _rules(problem, taken):
    """Whether each rule holds."""
    ones = np.ones(len(problem), np.int64)
    copies = np.broadcast_to(problem.copies, len(problem)).tolist()
    yield all(0 <= item < len(copies) and amount <= copies[item] for item, amount in taken.items())
    choose = problem.choose
    for label, count in _sums(ones, problem.group, taken).items():
        yield _counts(count, choose[label] if isinstance(choose, Mapping) else choose)
    yield _counts(taken.total(), problem.total)
    if problem.weight is not None:
        yield _within(_sums(problem.weight, None, taken)[""], problem.demand, problem.capacity)
    weighted = [(budget, budget.weight) for budget in problem.budgets]
    for rule, weight in weighted + [(limit, ones) for limit in problem.limits]:
        for label, total in _sums(weight, rule.by, taken).items():
            sides = rule.at_least, rule.at_most
            yield _within(total, *(s.get(label) if isinstance(s, Mapping) else s for s in sides))
    yield all(taken[item] for item in problem.include)
    yield not any(taken[item] for item in problem.exclude)
    yield all(taken[item] <= taken[needed] for item, needed in problem.requires)
    yield all(sum(taken[item] for item in rivals) <= 1 for rivals in problem.conflicts)


def _exact(value):
    return value if isinstance(value, int) else Fraction(str(value))


def _sums(column, by, taken):
    """The sum for each label, chosen from or not. With no labels, that of all items is under ""."""
    labels = [""] * len(column) if by is None else by.tolist()
    sums = dict.fromkeys([""] if by is None else labels, 0)
    for item, amount in taken.items():
        sums[labels[item]] += amount * _exact(column.item(item))
    sums.pop(None, None)  # the exempt items
    return sums


def _counts(count, allowed):
    return _within(count, *(allowed if isinstance(allowed, tuple) else (allowed, allowed)))


def _within(total, low, high):
    low, high = (
        -math.inf if low is None else _exact(low),
        math.inf if high is None else _exact(high),
    )
    return low <= total <= high
