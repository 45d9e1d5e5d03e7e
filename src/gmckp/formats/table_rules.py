"""`rules` for `read`, in which a string names a column."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import InputError, quoted
from gmckp.formats.requirements import Need, when_of
from gmckp.formats.tables.columns import OBJECTIVES, listed_rules
from gmckp.formats.tables.item_columns import ItemColumns
from gmckp.model.item_names import ItemNames
from gmckp.model.labels import label_text
from gmckp.model.members import members_of
from gmckp.model.problem import Problem
from gmckp.model.rules.budget import Budget
from gmckp.model.rules.charges import Bonus, Fee
from gmckp.model.rules.keywords import LABELS, NUMBERS, as_list, columns_of
from gmckp.model.tags import Tags
from gmckp.numbers.exact import Number, exact, text


class Flagged(NamedTuple):
    """A rule, with the flag that stated it."""

    rule: Any
    flag: str


class Resolved(NamedTuple):
    """Keywords of a Problem, and for each of its `rules` a title and the flag that stated it."""

    keywords: dict[str, Any]
    titles: tuple[str | None, ...] = ()
    flags: tuple[str | None, ...] = ()


def rule_titles(keywords: dict[str, Any]) -> list[str]:
    """The columns that the rules name, for finding the header."""
    rules = [one.rule if isinstance(one, Flagged) else one for one in listed_rules(keywords)]
    given = [
        getattr(rule, field)
        for rule in rules
        for field, kind in columns_of(rule).items()
        if kind in (LABELS, NUMBERS)
    ]
    return [one for one in given if isinstance(one, str)]


def resolved(stated: dict[str, Any], columns: ItemColumns) -> Resolved:
    """With each column's title replaced by its contents, and each longer need by its rule."""
    rules, titles, flags = [], list[str | None](), list[str | None]()
    for at, given in enumerate(listed_rules(stated)):
        rule, flag = given if isinstance(given, Flagged) else (given, None)
        by = getattr(rule, "by", None)
        title = by.cells if isinstance(by, Tags) else by
        is_titled = isinstance(title, str) and "items" not in columns_of(rule)
        titles.append(columns.title(str(title)) if is_titled else None)
        flags.append(flag)
        rules.append(_with_columns(rule, columns, flag or f"rules[{at}]"))
    for keyword in ("limits", "budgets"):
        if isinstance(given := as_list(stated.get(keyword)), list | tuple):
            listed = [
                _with_columns(one, columns, f"{keyword}[{at}]") for at, one in enumerate(given)
            ]
            stated = stated | {keyword: listed}
    needs = stated.get("requires")
    if isinstance(needs, list) and any(isinstance(need, Need) for need in needs):
        names = _item_names(stated)
        whens = [(need, when_of(need, names, columns)) for need in needs]
        stated = stated | {"requires": [need for need, when in whens if when is None]}
        for need, when in whens:
            if when is not None:
                rules.append(when)
                titles.append(need.words())
                flags.append(f"--requires {quoted(need.words(), 200)}")
    return Resolved(stated | {"rules": rules} if rules else stated, tuple(titles), tuple(flags))


def _with_columns(rule: Any, columns: ItemColumns, place: str) -> Any:
    changes: dict[str, Any] = {}
    for field, kind in columns_of(rule).items():
        given = getattr(rule, field)
        if kind == NUMBERS and isinstance(given, str):
            changes[field] = columns.numbers(given, place)
            if isinstance(rule, Budget) and rule.name is None:
                changes["name"] = columns.title(given)
        elif kind == LABELS and isinstance(given, str):
            changes[field] = columns.labels(given, place)
        elif isinstance(given, Tags) and isinstance(given.cells, str):
            changes[field] = columns.labels(given.cells, place, given.sep)
    for field in ("amount", "weight") if isinstance(rule, Fee | Bonus) else ():
        if isinstance(title := getattr(rule, field, None), str):
            changes[field] = _by_label(changes.get("by", rule.by), title, columns, place)
    return replace(rule, **changes) if changes else rule


def _by_label(by: Any, title: str, columns: ItemColumns, place: str) -> dict[Any, Number]:
    """Each label's amount, from a column that gives it on at least one of the label's rows."""
    numbers, blanks = columns.numbers(title, place, blank=0), columns.blanks(title, place)
    members, amounts = members_of(by, place, len(numbers), [None]), {}
    rows = members.rows()
    for code, label in enumerate(members.labels.tolist()):
        items = rows.entries(code)[0]
        given = items[~blanks[items]]
        found = {exact(one): one for one in numbers[given].tolist()}
        called = f"{place}: column {quoted(title)}"
        if len(found) > 1:
            other = given[np.argmax(numbers[given] != numbers[given[0]])]
            raise InputError(
                f"{called} gives {quoted(label_text(label))} both {text(numbers.item(given[0]))} "
                f"and {text(numbers.item(other))}, the latter on {columns.row_name(int(other))}"
            )
        if not found and columns.missing is None:
            raise InputError(f"{called} has no number for {quoted(label_text(label))}; give it 0")
        amounts[label] = next(iter(found.values()), 0)
    return amounts


def _item_names(stated: dict[str, Any]) -> ItemNames:
    given = {key: stated[key] for key in stated.keys() & {*OBJECTIVES, "names"}}
    bare = Problem(**given, choose=(0, 1))
    return ItemNames(bare.names, len(bare))
