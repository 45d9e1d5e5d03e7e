"""The last step of reading: from the keywords that a source states to a Problem."""

import re
from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import InputError, warn
from gmckp.formats.table_rules import resolved
from gmckp.formats.tables.columns import BOUNDS, OBJECTIVES
from gmckp.formats.tables.item_columns import ItemColumns
from gmckp.formats.tables.missing import SKIP
from gmckp.formats.tables.table import Table
from gmckp.formats.tables.tabular import Stated
from gmckp.formats.tables.wide import Options
from gmckp.model.counts import Count
from gmckp.model.inside import indexed, model_of, titled
from gmckp.model.item_names import item_name
from gmckp.model.labels import classify, folded, match
from gmckp.model.naming import Titles
from gmckp.model.order import Index
from gmckp.model.problem import Problem
from gmckp.model.tags import Tags
from gmckp.numbers.column import Indices, Mask


class Loaded(NamedTuple):
    problem: Problem
    table: Table | None
    bounded: bool = True  # if not, the problem's demand or capacity gives only a direction
    options: Options | None = None  # of a wide table
    columns: ItemColumns = ItemColumns(None)
    choose: Any = None  # as it was given, which for a mapping says in what order


class Assembly:
    def __init__(self, name: str, found: Stated, columns: ItemColumns, where: str | None) -> None:
        """`where` is what that argument is called, if it was given."""
        self.name, self.found, self.columns, self.where = name, found, columns, where
        self.titles = found.titles or Titles()
        self.flags: tuple[str | None, ...] = ()  # the one that stated each of `rules`

    def loaded(self, by_label: dict[str, Count], needs_bound: bool, index: Any) -> Loaded:
        """`by_label` has counts in place of `choose` for some groups. `index` is a frame's."""
        bounded = any(self.found.keywords.get(key) is not None for key in BOUNDS)
        try:
            stated = self._keywords(by_label)
            if not bounded and not needs_bound and stated.get("weight") is not None:
                stated = _directed(stated)
            problem = titled(Problem(**stated), self.titles)
        except InputError as error:
            cause = _in_flags(str(error), self.flags)
            is_placed = cause.startswith((f"{self.name}:", f"{self.name},"))
            raise InputError(cause if is_placed else f"{self.name}: {cause}") from None
        columns = self.columns
        if hasattr(index, "take"):
            problem = indexed(problem, Index(index, columns.width))
        return Loaded(
            problem, columns.table, bounded, columns.options, columns, stated.get("choose")
        )

    def _keywords(self, by_label: dict[str, Count]) -> dict[str, Any]:
        given = {key: one for key, one in self.found.keywords.items() if key != "tags"}
        stated, titles, self.flags = resolved(given, self.columns)
        self.titles = self.titles._replace(rules=titles)
        _warn_of_idle_tags(self.columns, stated)
        if by_label:
            stated = stated | {"choose": _overridden(stated, by_label)}
        if (skipped := self.found.skipped) is not None:
            causes = [self.where, "a blank cell" * (self.columns.missing == SKIP)]
            cause = " or ".join(filter(None, causes))
            if self.where is not None and "exclude" not in stated:
                self.titles = self.titles._replace(exclude=cause)
            stated = stated | {"exclude": _excluded(stated, skipped, cause)}
        return stated


def _in_flags(message: str, flags: tuple[str | None, ...]) -> str:
    """An error about one of `rules` names the flag that stated it."""
    found = re.match(r"rules\[(\d+)\](?: \(\w+\))?(?:\.(\w+))?", message)
    if found is None or int(found[1]) >= len(flags) or (flag := flags[int(found[1])]) is None:
        return message
    return flag + f", its {found[2]}" * bool(found[2]) + message[found.end() :]


def _warn_of_idle_tags(columns: ItemColumns, stated: dict[str, Any]) -> None:
    if not columns.tagged or columns.used.intersection(columns.tagged):
        return
    lists = [stated.get(key) for key in ("limits", "budgets")]
    rules = [rule for given in lists if isinstance(given, list) for rule in given]
    if not any(isinstance(getattr(one, "by", None), Tags) for one in rules):
        warn("tags: no rule goes by those labels, so this changes nothing")


def _overridden(stated: dict[str, Any], by_label: dict[str, Count]) -> dict[str, Count]:
    """A count for each group. Once one is given for a part of "PG/SG", the parts are the groups."""
    if stated.get("group") is None:
        return by_label  # which Problem refuses
    texts, shared = classify(stated["group"], "group").texts(), stated["choose"]
    counted = {
        folded(label) for label in [*by_label, *(shared if isinstance(shared, dict) else ())]
    }
    if any(folded(part) in counted for text in texts if "/" in text for part in text.split("/")):
        cut = ([text] if folded(text) in counted else text.split("/") for text in texts)
        texts = list(dict.fromkeys(part.strip() for parts in cut for part in parts))
    counts = shared if isinstance(shared, dict) else dict.fromkeys(texts, shared)
    return counts | {texts[code]: n for code, n in match(by_label, texts, "choose").items()}


def _excluded(stated: dict[str, Any], skipped: Mask, cause: str) -> Indices:
    """The skipped items, with those that `exclude` gives in any of its forms."""
    items = np.flatnonzero(skipped)
    if not stated.keys() & {"include", "exclude"}:
        return items
    kept = stated.keys() & {*OBJECTIVES, "names", "include", "exclude"}
    bare = Problem(**{key: stated[key] for key in kept})
    for item in np.intersect1d(items, np.flatnonzero(model_of(bare).bounds()[0]))[:1].tolist():
        names = None if bare.names is None else bare.names.ravel()
        raise InputError(f"{item_name(names, item)} is included, but {cause} leaves it out")
    return np.union1d(items, np.array(bare.exclude, np.int64))


def _directed(stated: dict[str, Any]) -> dict[str, Any]:
    """With a bound that gives only a direction."""
    return stated | {"demand" if stated.get("maximize") is None else "capacity": 0}
