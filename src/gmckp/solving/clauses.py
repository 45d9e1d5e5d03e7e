"""A problem's rules as clauses: the parts that an explanation can keep, drop and name."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gmckp.errors import listing
from gmckp.model.counts import count_text
from gmckp.model.linear import Rows
from gmckp.model.model import Model
from gmckp.model.problem import Problem, blocks_of, model_of, rules_of
from gmckp.model.words import row_words
from gmckp.solving.counting import caps_name


class Clause(NamedTuple):
    """`include`, `exclude`, a whole block of `model.rows`, or one row of a block."""

    keyword: str
    block: int | None = None
    row: int | None = None


def clauses_of(problem: Problem) -> list[Clause]:
    """The caps of a Limit act together and have one name. Any other row stands alone."""
    rules = rules_of(problem)
    clauses = [
        Clause(keyword) for keyword in ("include", "exclude") if len(getattr(rules, keyword))
    ]
    for block, (keyword, place, rows) in enumerate(blocks_of(problem)):
        if keyword == "total" or (keyword == "limits" and rules.limits[place].at_least is None):
            clauses.append(Clause(keyword, block))
        else:
            clauses += [Clause(keyword, block, row) for row in range(len(rows.low))]
    return clauses


def clause_names(problem: Problem, clauses: Sequence[Clause]) -> list[str]:
    names: list[str] = []
    for clause in clauses:
        name = _name(problem, clause)
        if name in names and clause.block is not None:
            name += f" ({clause.keyword}[{blocks_of(problem)[clause.block].place}])"
        names.append(name)
    return names


def under(bare: Model, problem: Problem, clauses: Sequence[Clause]) -> Model:
    """A model that has no rules, with these clauses of the problem."""
    whole, blocks, kept = model_of(problem), [], defaultdict(list)
    for keyword, block, row in clauses:
        if block is None:
            bare = bare._replace(**{keyword: getattr(whole, keyword)})
        elif row is None:
            blocks.append(whole.rows[block])
        else:
            kept[block].append(row)
    blocks += [some_rows(whole.rows[block], rows) for block, rows in kept.items()]
    return bare._replace(rows=tuple(blocks))


def some_rows(rows: Rows, which: list[int]) -> Rows:
    kept, sizes = np.zeros(len(rows.low), bool), np.diff(rows.start)
    kept[which] = True
    entries, start = kept.repeat(sizes), np.append(0, sizes[kept].cumsum())
    return Rows(start, rows.columns[entries], rows.values[entries], rows.low[kept], rows.high[kept])


def _name(problem: Problem, clause: Clause) -> str:
    keyword, block, row = clause
    if block is None:
        items = getattr(rules_of(problem), keyword)
        return f"{keyword} ({listing(items if problem.names is None else problem.names[items], 3)})"
    if row is not None:
        return row_words(problem, block, row, 0)
    if keyword == "total" and problem.total is not None:
        return f"the total of {count_text(problem.total)}"
    return caps_name(problem, blocks_of(problem)[block].place)
