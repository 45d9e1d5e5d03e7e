"""Linear models in a plain form that can be compared, and seeded random ones."""

import math
import random
from typing import NamedTuple

import numpy as np

from gmckp.model.linear import LinearModel, Variables
from gmckp.numbers.column import exact_array
from gmckp.numbers.sparse import Entries, sparse_rows
from tests.oracle import exact

INF = math.inf


class Column(NamedTuple):
    cost: object
    kind: int
    low: object
    high: object


class Plain(NamedTuple):
    """`rows` holds (terms, low, high), where the terms map a column's name to its coefficient."""

    sense: int
    constant: object
    columns: dict
    rows: list


def plain(model):
    variables, rows = model.variables, model.rows
    parts = (part.tolist() for part in (model.objective, *variables[:3]))
    columns = dict(zip(variables.names, map(Column, *parts), strict=True))
    listed = []
    for row, sides in enumerate(zip(rows.low.tolist(), rows.high.tolist(), strict=True)):
        indices, values = rows.entries(row)
        names = [variables.names[index] for index in indices]
        listed.append((dict(zip(names, values.tolist(), strict=True)), *sides))
    return Plain(model.sense, model.constant, columns, listed)


def linear(model):
    """The other way. Without names, a writer calls the columns x0, x1 and so on."""
    costs, kinds, low, high = map(list, zip(*model.columns.values(), strict=True))
    index = {name: at for at, name in enumerate(model.columns)}
    rows = [terms for terms, _, _ in model.rows]
    entries = Entries(
        np.array([row for row, terms in enumerate(rows) for _ in terms], int),
        np.array([index[name] for terms in rows for name in terms], int),
        exact_array([value for terms in rows for value in terms.values()]),
    )
    matrix = sparse_rows(
        entries, *(exact_array([row[end] for row in model.rows]) for end in (1, 2))
    )
    variables = Variables(np.array(kinds), exact_array(low), exact_array(high))
    return LinearModel(model.sense, exact_array(costs), model.constant, variables, matrix)


def meaning(model, value=exact):
    """What is left once the order of things, and how a range is split into rows, are put aside."""

    def limit(end):
        return end if end in (INF, -INF) else value(end)

    columns = {
        name: (value(one.cost), one.kind, limit(one.low), limit(one.high))
        for name, one in model.columns.items()
    }
    halves = {
        (frozenset((name, value(a)) for name, a in terms.items() if a), relation, value(end))
        for terms, low, high in model.rows
        for relation, end in ((">=", low), ("<=", high))
        if end not in (INF, -INF)
    }
    return model.sense, value(model.constant), columns, halves


def random_model(seed, draw=None, kinds=(0, 1, 1), name="x{}"):
    r = random.Random(seed)
    draw = draw or (lambda r: r.choice([r.randint(-9, 9), r.randint(-900, 900) / 100]))

    def ends(draw):
        low, high = sorted((draw(r), draw(r)), key=exact)
        return r.choice([(low, high), (low, low), (-INF, high), (low, INF)])

    def column():
        kind = r.choice(kinds)
        bounds = ends(draw if kind == 0 else lambda r: r.randint(-3, 5))
        bounds = r.choice([bounds, bounds, (0, 1), (0, INF), (-INF, INF)])
        if kind >= 2:
            bounds = r.randint(1, 2), r.randint(2, 5)
        return Column(draw(r) or 1, kind, *bounds)

    columns = {name.format(index): column() for index in range(r.randint(1, 14))}
    rows = []
    for _ in range(r.randint(1, 5)):
        names = r.sample(list(columns), r.randint(1, len(columns)))
        rows.append(({name: draw(r) or 1 for name in names}, *ends(draw)))
    return Plain(r.choice([1, -1]), r.choice([0, draw(r)]), columns, rows)
