"""Which rule, or pair of rules, leaves a problem with no selection."""

from itertools import combinations
from typing import Any

import numpy as np

from gmckp.engines.common.watch import Tally, Watch
from gmckp.errors import listing, plural, quoted
from gmckp.model.bounded import Bounded
from gmckp.model.counts import count, count_text, ends
from gmckp.model.model import meets_rhs, rhs_word
from gmckp.model.problem import Problem, groups_of, model_of, rules_of
from gmckp.model.rules import Rules
from gmckp.model.usage import beyond, row_sums
from gmckp.solving.feasibility import extreme_weight, group_name, out_of_reach
from gmckp.solving.prove import prove

MOST_NODES = 3000  # for each trial: an explanation is not worth a long search


def why_infeasible(problem: Problem, watch: Watch) -> str:
    model, rules = model_of(problem), rules_of(problem)
    if not meets_rhs(model, weight := extreme_weight(model)) or not rules.names():
        return ("even without the rules, " if rules.names() else "") + out_of_reach(model, weight)
    if (reason := _by_counting(problem, rules)) is not None:
        return reason
    # The nearest that a selection comes to the right-hand side is itself a problem of this kind.
    nearest = model._replace(
        objective=model.weight,
        sense=-model.direction,
        constant=0,
        weight=np.zeros(len(problem), np.int64),
        rhs=0,
    )
    singles = _singles(problem, rules)
    for names in (*combinations(singles, 1), *combinations(singles, 2)):
        some = Rules()
        for name in names:
            field, value = singles[name]
            some = some._replace(**{field: some.limits + value if field == "limits" else value})
        options = watch.options._replace(node_limit=MOST_NODES, gap=0.0, listener=None)
        trial = Watch(options, Tally(watch.tally.began, options.engine))
        rows = tuple(block.rows for block in some.blocks(len(problem)))
        ruled = nearest._replace(rows=rows, include=some.include, exclude=some.exclude)
        (answer,) = prove(ruled, 1, trial)
        if answer.proved and answer.x is None:
            return f"no selection has the counts to choose together with {' and '.join(names)}"
        if answer.proved and not meets_rhs(model, answer.objective):
            return f"with {' and '.join(names)}, {out_of_reach(model, answer.objective)}"
    return (
        f"the counts, the {rhs_word(model)} and these rules cannot all hold: {'; '.join(singles)}"
    )


def _by_counting(problem: Problem, rules: Rules) -> str | None:
    model, codes = model_of(problem), groups_of(problem).codes()
    sizes = np.diff(model.start)
    included = np.bincount(codes[rules.include], minlength=len(sizes))
    left = sizes - np.bincount(codes[rules.exclude], minlength=len(sizes))
    for group in np.flatnonzero(included > model.high).tolist():
        items = f"{plural(included[group], 'item')} of {group_name(problem, group)}"
        return f"include has {items}, which gives at most {model.high[group]}"
    for group in np.flatnonzero(left < model.low).tolist():
        items = f"{plural(left[group], 'item')} of {group_name(problem, group)}"
        return f"exclude leaves {items}, too few to choose {model.low[group]}"
    least, most = model.low.sum(), np.minimum(model.high, sizes).sum()
    if rules.total is not None:
        low, high = ends(rules.total)
        if low > most or high < least:
            given = count_text(count((least, most), "total"))
            return f"the total is {count_text(rules.total)}, but the groups give {given} in all"
        least = max(least, low)
    chosen = np.zeros(len(problem), np.int64)
    chosen[rules.include] = 1
    for limit in rules.limits:
        rows = limit.rows
        held = row_sums(rows, chosen)
        for row in beyond(held, rows.high, 1):
            items = f"{plural(held[row], 'item')} labelled {quoted(limit.label(row))}"
            return f"include has {items}, over its limit of {int(rows.high[row])}"
        exempt = len(problem) - len(rows.columns)
        if (room := exempt + int(np.minimum(rows.high, np.diff(rows.start)).sum())) < least:
            return f"{_caps_name(limit)} admits {plural(room, 'item')}, but {least} must be chosen"
    return None


def _singles(problem: Problem, rules: Rules) -> dict[str, tuple[str, Any]]:
    """Each rule by the words for it, with its field in Rules and its value."""
    singles: dict[str, tuple[str, Any]] = {}
    for field in ("include", "exclude"):
        if len(items := getattr(rules, field)):
            names = items if problem.names is None else problem.names[items]
            singles[f"{field} ({listing(names, 3)})"] = field, items
    if rules.total is not None:
        singles[f"the total of {count_text(rules.total)}"] = "total", rules.total
    for index, caps in enumerate(rules.limits):
        name = _caps_name(caps)
        singles[f"{name} (limits[{index}])" if name in singles else name] = "limits", (caps,)
    return singles


def _caps_name(limit: Bounded) -> str:
    if isinstance(limit.at_most, dict):
        return f"the limits for {listing(limit.at_most, 3)}"
    labels = listing(map(limit.label, range(len(limit.rows.low))), 3)
    return f"the limit of {limit.at_most} for each of {labels}"
