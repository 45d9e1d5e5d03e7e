"""What the commands print."""

import sys
from collections.abc import Collection
from fractions import Fraction
from functools import partial
from typing import Any

from gmckp.api.compare import Comparison, Run
from gmckp.api.relaxation import Step
from gmckp.errors import printable
from gmckp.formats.models.document import to_json
from gmckp.formats.tables.wide import Options
from gmckp.model.inside import (
    groups_of,
    has_amounts,
    knapsack_of,
    positions_of,
    rules_like,
    rules_of,
)
from gmckp.model.problem import Problem
from gmckp.model.rules.bags import BagsRule
from gmckp.model.rules.role import RoleRule
from gmckp.numbers.column import Indices
from gmckp.numbers.exact import nearest_float, text
from gmckp.report.changes import item_text
from gmckp.report.layout import aligned
from gmckp.report.notebook import ranking_table
from gmckp.report.result import RelaxedResult, Result
from gmckp.report.status import Stop
from gmckp.report.summary import Figures
from gmckp.report.used import budget_rules

STYLES = {  # on a terminal
    r"\Astatus +optimal|The solvers agree.*": "bold green",
    r"\Astatus +(feasible|unknown)": "bold yellow",
    r"\Astatus +infeasible|The solvers DISAGREE.*": "bold red",
    r"(?m)^objective .*|(?<=\n\n).*(?=\n)": "bold",
}


def show(report: str) -> None:
    """Print the report. Rich gets it as text, so nothing in it is taken for markup."""
    if not sys.stdout.isatty():
        print(report)
        return
    from rich.console import Console
    from rich.text import Text

    styled = Text(report)
    for pattern, style in STYLES.items():
        styled.highlight_regex(pattern, style)
    Console().print(styled, soft_wrap=True)


def show_json(value: Any) -> None:
    print(to_json(value))


def result_fields(result: Figures) -> dict[str, Any]:
    """A cluster's chosen rows stay on the cluster, so its `selected` is null."""
    names = ("status", "stop", "objective", "weight", "bound", "gap")
    selected = result.selected if isinstance(result, Result) else None
    rest = {"selected": selected, "reason": result.reason, "stats": result.stats._asdict()}
    return {name: getattr(result, name) for name in names} | rest


def added_fields(problem: Problem) -> list[str]:
    """Those of a Result that say something only for some problems."""
    shown = {
        "names": problem.names is not None,
        "copies": has_amounts(problem),
        "groups": positions_of(problem) is not None,
        "used": budget_rules(problem),
        "roles": rules_like(problem, RoleRule),
        "bags": rules_like(problem, BagsRule),
    }
    return list(filter(shown.get, shown))


def solved_fields(
    result: Result, added: Collection[str], options: Options | None
) -> dict[str, Any]:
    fields = result_fields(result) | {one: getattr(result, one) for one in added}
    return fields | option_fields(options, result.selected)


def option_fields(options: Options | None, selected: Indices) -> dict[str, Any]:
    """For a wide table, the row and the option of each selected item."""
    return {} if options is None else {"options": list(map(options.describe, selected.tolist()))}


def _item_name(problem: Problem, item: int | None) -> str:
    if item is None:
        return "-"
    return item_text(item, None if problem.names is None else problem.names[item])


def ranking_text(problem: Problem, results: list[Result], asked: int, has_exposure: bool) -> str:
    """The best selection in full, and every other by how it differs from that one."""
    table = ranking_table(problem, results)
    figures = aligned([row[:-1] for row in (table.header, *table.rows)])
    changes = [row[-1] for row in (table.header, *table.rows)]
    lines = [f"{row}  {change}".rstrip() for row, change in zip(figures, changes, strict=True)]
    if results[0].stop is Stop.FINISHED and len(results) < asked:
        lines.append("There are no more selections" + " within that exposure" * has_exposure + ".")
    return "\n".join([str(results[0]), "", *lines])


def comparison_fields(comparison: Comparison) -> dict[str, Any]:
    def side(run: Run) -> dict[str, Any]:
        return run._asdict() | {"nodes_per_second": run.nodes_per_second}

    return {
        "gmckp": side(comparison.gmckp),
        "milp": side(comparison.milp),
        "agree": comparison.agree,
        "disagreements": comparison.disagreements,
    }


def relaxation_fields(relaxed: RelaxedResult, steps: list[Step] | None) -> dict[str, Any]:
    def floats(values: dict[Any, Any]) -> dict[Any, Any]:
        return {k: nearest_float(v) if isinstance(v, Fraction) else v for k, v in values.items()}

    figures = {"objective": relaxed.objective, "price": relaxed.price}
    taken = relaxed.x.ravel().nonzero()[0].tolist()
    whole = [item for item in taken if item not in relaxed.fractional]
    fields = {
        "status": "infeasible" if relaxed.objective is None else "optimal",
        **floats(figures),
        "exact": {name: None if value is None else text(value) for name, value in figures.items()},
        "prices": floats(relaxed.prices),
        "fractional": floats(relaxed.fractional),
        "selected": whole,
    }
    return fields if steps is None else fields | {"steps": [floats(s._asdict()) for s in steps]}


def relaxation_text(problem: Problem, relaxed: RelaxedResult, steps: list[Step] | None) -> str:
    name = partial(_item_name, problem)
    lines = [f"status      {'infeasible' if relaxed.objective is None else 'optimal'} (relaxation)"]
    if relaxed.objective is not None:
        parts = [f"{_fraction(part)} of {name(item)}" for item, part in relaxed.fractional.items()]
        lines.append(f"objective   {_both_ways(relaxed.objective)}")
        if relaxed.price is not None and knapsack_of(problem).weighted:
            lines.append(f"price       {_both_ways(relaxed.price)}")
        lines.append(f"fractional  {', '.join(parts) or 'none'}")
    if relaxed.prices and any(
        not (rule.sets_bounds or rule.is_given) for rule in rules_of(problem)
    ):  # a lone weight's price is already shown
        prices = [[printable(rule), _both_ways(price)] for rule, price in relaxed.prices.items()]
        lines += ["", *aligned([["binding rule", "price"], *prices], numbers=1)]
    if steps:
        labels, codes = groups_of(problem).texts(), groups_of(problem).codes()
        rows = [["step", "group", "out", "in", "ratio", "weight", "objective"]]
        for index, step in enumerate(steps, 1):
            group = printable(
                labels[codes[step.entering if step.leaving is None else step.leaving]]
            )
            figures = _fraction(step.ratio), text(step.weight), text(step.objective)
            rows.append([str(index), group, name(step.leaving), name(step.entering), *figures])
        lines += ["", *aligned(rows, numbers=3)]
        if relaxed.fractional:
            lines.append("The totals are those after each whole swap; the last is made in part.")
    return "\n".join(lines)


def _fraction(value: Fraction) -> str:
    return text(value.numerator) + (f"/{text(value.denominator)}" if value.denominator > 1 else "")


def _both_ways(value: Fraction) -> str:
    return _fraction(value) + (f" = {nearest_float(value):.10g}" if value.denominator > 1 else "")
