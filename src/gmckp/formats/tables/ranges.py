"""`budgets` and `limits` given by column: which columns they mean, and the rules that they state.

A key is a column's title, a pair of titles, or a phrase as the flags have it, such as "team:NE" or
"outlay per site:North". A title that looks like a phrase is still that column.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import InputError, quoted
from gmckp.formats.tables.table import Cells, Table
from gmckp.formats.tables.tagged import distinct_labels, rule_labels, tagged_columns
from gmckp.model.labels import label_text, match
from gmckp.model.rules.budget import Budget
from gmckp.model.rules.limit import Limit
from gmckp.numbers.exact import Number

_PER, _COLON = r"(?i)\s+per\s+", ":"


class Subject(NamedTuple):
    """The columns of a rule. A limit has no `weight`, and a budget over all items no `by`."""

    weight: int | None
    by: int | None


@dataclass(frozen=True)
class Soft:
    """The key of a range that has a penalty."""

    key: str
    penalty: Number

    def __str__(self) -> str:
        return self.key


class Ranged(NamedTuple):
    """A rule's range, if it has one for all labels, and those that replace it for some."""

    subject: Subject
    shared: Any
    by_label: dict[Any, Any]
    penalty: Number | None = None
    is_tagged: bool = False


def ranged_titles(keywords: dict[str, Any]) -> list[str]:
    """Whatever may be a title in the keys, for finding the header."""
    titles = []
    for key in [*_by_column(keywords, "budgets"), *_by_column(keywords, "limits")]:
        for text in map(str, key if isinstance(key, tuple) else [key]):
            titles += [text, *re.split(_PER, text.partition(_COLON)[0])]
    return list(dict.fromkeys(titles))


def find_ranged(table: Table, keywords: dict[str, Any], keyword: str) -> list[Ranged]:
    """The rules of "budgets" or "limits", with the ranges for single labels gathered into them."""
    find = _budget_subject if keyword == "budgets" else _limit_subject
    keyed = [
        (*find(table, key), given, key.penalty if isinstance(key, Soft) else None)
        for key, given in _by_column(keywords, keyword).items()
    ]
    rules = [
        Ranged(subject, None, dict(given.items()), penalty)
        if hasattr(given, "items")
        else Ranged(subject, (None, None) if given is None else given, {}, penalty)
        for subject, label, given, penalty in keyed
        if label is None
    ]
    for subject, label, given, penalty in keyed:
        if label is None:
            continue
        alike = (one for one in rules if (one.subject, one.penalty) == (subject, penalty))
        if (rule := next(alike, None)) is None:
            rules.append(rule := Ranged(subject, None, {}, penalty))
        if label in rule.by_label:
            raise InputError(f"{keyword}: the label {quoted(label)} is given twice")
        rule.by_label[label] = given
    tagged = tagged_columns(table, keywords)
    return [rule._replace(is_tagged=rule.subject.by in tagged) for rule in rules]


def budget_of(table: Table, rule: Ranged, weight: Any, data: dict[int, Cells]) -> Budget:
    assert rule.subject.weight is not None
    name = table.header[rule.subject.weight].strip()
    if rule.subject.by is None:
        if rule.shared is None:
            raise InputError(f"budgets: {quoted(name)} has bounds by label, but no labels")
        return Budget(
            weight,
            name=name,
            penalty=rule.penalty,
            **_sides(rule.shared, f"budgets for {quoted(name)}"),
        )
    name += f" per {table.header[rule.subject.by].strip()}"
    by, sides = _labelled(table, rule, data, f"budgets for {quoted(name)}")
    return Budget(weight, by=by, name=name, penalty=rule.penalty, **sides)


def limit_of(table: Table, rule: Ranged, data: dict[int, Cells]) -> Limit:
    assert rule.subject.by is not None
    by, sides = _labelled(table, rule, data, f"limits for {quoted(table.header[rule.subject.by])}")
    return Limit(by, penalty=rule.penalty, **sides)


def _by_column(keywords: dict[str, Any], keyword: str) -> Mapping[Any, Any]:
    given = keywords.get(keyword)
    return given if isinstance(given, Mapping) else {}


def _cuts(text: str, pattern: str) -> Iterator[tuple[str, str]]:
    """Each way to cut the text in two at the pattern."""
    return ((text[: cut.start()], text[cut.end() :]) for cut in re.finditer(pattern, text))


def _labels_column(table: Table, text: str, keyword: str) -> tuple[int, str | None]:
    """The column of "team" or "team:NE", and the label."""
    for title, label in [(text, None), *_cuts(text, _COLON)]:
        if (index := table.find(title)) is not None:
            return index, label and label.strip()
    return table.index(text.partition(_COLON)[0], keyword), None


def _limit_subject(table: Table, key: Any) -> tuple[Subject, str | None]:
    by, label = _labels_column(table, str(key), "limits")
    return Subject(None, by), label


def _budget_subject(table: Table, key: Any) -> tuple[Subject, str | None]:
    if isinstance(key, tuple):
        if len(key) != 2:
            raise InputError(f"budgets: {key!r:.60} is not a pair (weight column, label column)")
        return Subject(*(table.index(str(title), "budgets") for title in key)), None
    cuts = list(_cuts(str(key), _PER))
    if not cuts or table.find(str(key)) is not None:
        return Subject(table.index(str(key), "budgets"), None), None
    title, rest = next((cut for cut in cuts[::-1] if table.find(cut[0]) is not None), cuts[0])
    weight = table.index(title, "budgets")
    by, label = _labels_column(table, rest, "budgets")
    return Subject(weight, by), label


def _sides(given: Any, place: str) -> dict[str, Any]:
    """One number is a ceiling, and a pair is a range."""
    if not isinstance(given, tuple | list) and not (isinstance(given, np.ndarray) and given.ndim):
        return {"at_least": None, "at_most": given}
    if len(given) != 2:
        raise InputError(f"{place}: a range is a pair (low, high), not {len(given)} numbers")
    return {"at_least": given[0], "at_most": given[1]}


def _labelled(
    table: Table, rule: Ranged, data: dict[int, Cells], place: str
) -> tuple[Any, dict[str, Any]]:
    """The rule's labels, and its `at_least` and `at_most`."""
    index = rule.subject.by
    assert index is not None
    by = rule_labels(table, index, data[index], rule.by_label, rule.is_tagged)
    if rule.shared is not None and not rule.by_label:
        return by, _sides(rule.shared, place)
    texts = [text for text in map(label_text, distinct_labels(by)) if text]
    ranges = {} if rule.shared is None else dict.fromkeys(texts, _sides(rule.shared, place))
    for code, given in match(rule.by_label, texts, f"{table.name}: {place}").items():
        ranges[texts[code]] = sides = _sides(given, place)
        if sides["at_least"] is None and sides["at_most"] is None and rule.shared is None:
            raise InputError(f"{place}: the label {quoted(texts[code])} has no bound")
    at_least, at_most = (
        {label: sides[side] for label, sides in ranges.items() if sides[side] is not None}
        for side in ("at_least", "at_most")
    )
    return by, {"at_least": at_least or None, "at_most": at_most or (None if at_least else {})}
