"""A problem, a list of the best and a frontier, as a notebook shows them."""

from typing import Any

import numpy as np

from gmckp.errors import plural, printable
from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.model.inside import (
    groups_of,
    is_grouped,
    knapsack_of,
    names_at,
    naming_of,
    positions_of,
    rules_of,
    titles_of,
)
from gmckp.model.labels import label_text
from gmckp.model.naming import range_words
from gmckp.model.problem import Problem
from gmckp.model.rules.role import RoleRule
from gmckp.model.rules.rule import Rule
from gmckp.numbers.exact import text
from gmckp.report.changes import changes_text, new_holders
from gmckp.report.result import Result
from gmckp.report.summary import Column, Table, contents, page_html, table_of

MOST_ROWS, MOST_COUNTS = 10, 8
MOST_LISTED = 30  # results, or points


class Ranking(list[Result]):
    """A plain list, but for how a notebook shows it."""

    def _repr_html_(self) -> str | None:
        problem = self[0]._source if self else None
        if not isinstance(problem, Problem) or self[0].objective is None:
            return None
        known, tables = contents(self[0], self[0]._excerpt())
        table = ranking_table(problem, self[:MOST_LISTED])._replace(more=len(self[MOST_LISTED:]))
        return page_html(
            {"selections": f"{len(self):,}, of which the best is:"} | known, [*tables, table]
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


def ranking_table(problem: Problem, results: list[Result]) -> Table:
    """Each selection by how it differs from the first."""
    first, weighted, rows = results[0].copies.ravel(), knapsack_of(problem).weighted, []
    for rank, result in enumerate(results, 1):
        figures = [text(figure or 0) for figure in (result.objective, *[result.weight] * weighted)]
        changes = [changes_text(problem, result.copies.ravel() - first)]
        changes += new_holders(problem, result, results[0])
        rows.append([str(rank), result.status, *figures, "; ".join(filter(None, changes))])
    header = ["rank", "status", "objective", *["weight"] * weighted, "against the best"]
    return Table(header, rows, 1 + weighted, 0, remarks=1)


def frontier_html(problem: Problem, points: list[Any], relaxed: bool) -> str:
    """A long frontier is shown by points at even steps along it."""
    places = np.unique(np.linspace(0, len(points) - 1, min(len(points), MOST_LISTED)).round())
    shown, (objective, weight) = [points[int(at)] for at in places], column_titles(problem)
    known = {"frontier": plural(len(points), "corner" if relaxed else "point")}
    if len(shown) < len(points):
        known["shown"] = f"{len(shown)} of them, at even steps; gmckp.plot draws them all"
    numbers: list[Column] = [
        (weight, [point.weight for point in shown]),
        (objective, [point.objective for point in shown]),
    ]
    return page_html(known, [table_of([], numbers, 0)] if shown else [])


def problem_html(problem: Problem) -> str:
    knapsack, (objective, weight) = knapsack_of(problem), column_titles(problem)
    known = {"seeks": f"the {'least' if knapsack.sense > 0 else 'most'} {objective}"}
    known |= {"items": f"{len(problem):,}", "choose": _counts(problem)}
    if problem.demand is not None or problem.capacity is not None:
        known["weight"] = f"{range_words(problem.demand, problem.capacity)} in {weight}"
    rules = [rule for rule in rules_of(problem) if rule.keyword != "group"]
    words = [[_in_words(rule, problem)] for rule in rules[:MOST_LISTED]]
    items = np.arange(min(len(problem), MOST_ROWS))
    names = names_at(problem, items)
    labels: list[Column] = [("item", items.tolist())] + (
        [] if names is None else [("name", names.tolist())]
    )
    if is_grouped(problem):
        groups = groups_of(problem)
        labels.append(
            (titles_of(problem).group or "group", groups.labels[groups.codes()[items]].tolist())
        )
    numbers: list[Column] = [(objective, knapsack.objective[items].tolist())]
    if knapsack.weighted:
        numbers.append((weight, knapsack.weight[items].tolist()))
    tables = [
        Table(["rules"], words, 0, len(rules) - len(words)),
        table_of(labels, numbers, len(problem) - len(items)),
    ]
    return page_html(known, [table for table in tables if table.rows])


def column_titles(problem: Problem) -> tuple[str, str]:
    titles, usual = titles_of(problem), "cost" if knapsack_of(problem).sense > 0 else "value"
    return printable(titles.objective or usual), printable(titles.weight or "weight")


def _counts(problem: Problem) -> str:
    positions, knapsack = positions_of(problem), knapsack_of(problem)
    counted = knapsack if positions is None else positions.eligibility
    labels = groups_of(problem).labels if positions is None else positions.eligibility.labels
    low, high = np.asarray(counted.low), np.asarray(counted.high)

    def count(group: int) -> str:
        most = None if high[group] >= MORE_THAN_ANY_GROUP else high.item(group)
        is_free = (
            not is_grouped(problem) and not low[group] and (most is None or most == len(problem))
        )
        return (
            "any number" if is_free else range_words(low.item(group), most).removeprefix("exactly ")
        )

    if len(low) and (low == low[0]).all() and (high == high[0]).all():
        return count(0) + f" from each of {plural(len(low), 'group')}" * is_grouped(problem)
    each = [
        f"{printable(label_text(labels[at]))}: {count(at)}"
        for at in range(min(len(low), MOST_COUNTS))
    ]
    return "; ".join(each) + f"; and {len(low) - len(each):,} more" * (len(low) > len(each))


def _in_words(rule: Rule, problem: Problem) -> str:
    naming, rows = naming_of(problem), len(rule.rows.low)
    if isinstance(rule, RoleRule):
        objective, weight = map(text, rule.factors)
        held = f"{plural(rule.count, 'item')} as {printable(rule.name)}"
        return f"{held}, at {objective} times the objective" + f" and {weight} times the weight" * (
            weight != "1"
        )
    if (words := rule.describe_all(naming)) is not None:
        return words
    return (
        rule.describe(0, 0, naming) if rows else "no bound"
    ) + f", and {rows - 1:,} more like it" * (rows > 1)
