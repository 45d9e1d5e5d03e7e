"""Which column each keyword means, and advice where that is not clear."""

import re
import shlex
from collections.abc import Mapping
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import InputError, listing, printable
from gmckp.formats.tables.ranges import Ranged, find_ranged, ranged_titles
from gmckp.formats.tables.table import Table
from gmckp.model.labels import folded
from gmckp.model.rules.bags import Bags
from gmckp.model.rules.keywords import as_list
from gmckp.model.shape import is_matrix

DEFAULTS = {  # titles that need no keyword
    "minimize": ("cost",),
    "maximize": ("value", "profit"),
    "weight": ("weight",),
    "group": ("group",),
    "choose": ("choose",),
    "names": ("name",),
    "demand": ("demand",),
    "capacity": ("capacity",),
}
OBJECTIVES, BOUNDS = ("minimize", "maximize"), ("demand", "capacity")
RIVALS = [OBJECTIVES, BOUNDS]
SUMMED = (*OBJECTIVES, "weight")
NUMBERS = (*SUMMED, *BOUNDS)
PER_ITEM = (*SUMMED, "copies")  # a wide table may list a column of these for each option
NAMING = (*DEFAULTS, "copies")  # the keywords whose string is a column's title
RULES = ("group", "choose", "total", "limits", "budgets", "requires", "conflicts", "rules")
TRY = "\nTry: "  # in a message, before a command
MOST_OPTIONS = 2**14  # as many columns as a spreadsheet has
MOST_LISTED = 100  # titles in a message
SAMPLED_ROWS = 100  # by which a guess at the column of names is judged
_THINGS = "player|item|project|product|candidate|food|dish"
NAME_LIKE = (  # with no column "name", the first of these that a title matches
    "names",
    f"({_THINGS}|full|web|display) ?names?",
    f"({_THINGS})s?",
    "nickname|title|label|description",
)


class Columns(NamedTuple):
    place: dict[str, int]  # by keyword
    budgets: list[Ranged]
    limits: list[Ranged]
    likely_names: int | None = None  # a column that gives the names, unless it holds numbers

    def budgeted(self) -> list[int]:
        """The column that each budget sums."""
        return [rule.subject.weight for rule in self.budgets if rule.subject.weight is not None]

    def ruled(self) -> list[int]:
        """The columns that the budgets and the limits read."""
        rules = self.budgets + self.limits
        return [index for rule in rules for index in rule.subject if index is not None]


def listed_rules(keywords: dict[str, Any]) -> list[Any]:
    """The entries of `rules`, if that is a list. Problem says what is wrong with anything else."""
    rules = as_list(keywords.get("rules"))
    return list(rules) if isinstance(rules, list | tuple) else []


def title_list(given: Any) -> list[Any] | None:
    """The entries of a list that has titles, and so is not a column of numbers itself."""
    if isinstance(given, str) or not np.iterable(given) or not hasattr(given, "__len__"):
        return None
    if getattr(getattr(given, "dtype", None), "kind", "O") not in "OUT" or is_matrix(given):
        return None
    if isinstance(given, set | frozenset | Mapping):
        return None  # they have no order, which Problem says
    first = list(islice(given, MOST_OPTIONS + 1))
    has_title = any(isinstance(entry, str) for entry in first)
    return first if has_title and len(first) <= MOST_OPTIONS else None


def wanted_titles(keywords: dict[str, Any]) -> list[str]:
    """The titles by which to recognise the header."""
    named = [keywords[key] for key in NAMING if isinstance(keywords.get(key), str)]
    titles = named + [title for key in _open_keywords(keywords) for title in DEFAULTS[key]]
    titles += [title for title in ranged_titles(keywords) if title not in titles]
    # A number in a list may be a cost for its option, unless it is the objective that lists it.
    lists = [(key, keywords.get(key)) for key in SUMMED] + [("", title) for title in titles]
    listed = (
        entry.strip()
        for key, given in lists
        for entry in (given.split(",") if isinstance(given, str) else title_list(given) or [])
        if isinstance(entry, str) and (key in OBJECTIVES or any(map(str.isalpha, entry)))
    )
    return titles + [title for title in dict.fromkeys(listed) if title and title not in titles]


def _open_keywords(keywords: dict[str, Any]) -> list[str]:
    settled = set(keywords).union(*(pair for pair in RIVALS if keywords.keys() & pair))
    return [key for key in DEFAULTS if key not in settled]


def find_columns(table: Table, keywords: dict[str, Any], needs_bound: bool = True) -> Columns:
    """Find the column of each keyword. Without `needs_bound`, a weight needs no bound."""
    place = {k: table.index(keywords[k], k) for k in NAMING if isinstance(keywords.get(k), str)}
    budgets, limits = (find_ranged(table, keywords, key) for key in ("budgets", "limits"))
    defaults = [
        (key, index)
        for key in _open_keywords(keywords)
        for title in DEFAULTS[key]
        if (index := table.find(title)) is not None and index not in place.values()
    ]
    if not needs_bound and sum(key in BOUNDS for key, _ in defaults) > 1:
        defaults = [(key, index) for key, index in defaults if key not in BOUNDS]
    has_bags = any(isinstance(getattr(one, "rule", one), Bags) for one in listed_rules(keywords))
    has_bound = has_bags or not needs_bound or bool({*keywords, *dict(defaults)} & set(BOUNDS))
    defaults = _giving_way(defaults, {rule.subject.weight for rule in budgets}, has_bound)
    for pair in RIVALS:
        if len(rivals := [table.header[index] for key, index in defaults if key in pair]) > 1:
            cause = f"the columns {listing(rivals)} compete; give {_either(table, pair)}"
            raise InputError(_advice(table, cause, keywords, needs_bound))
    place.update(defaults)
    stated = place.keys() | keywords.keys()
    needs = [OBJECTIVES, ("weight",), *[BOUNDS] * (needs_bound and not has_bags)]
    missing = [need for need in needs if not stated & set(need)]
    # A problem may have no weight, but one with no rule at all is a command that is not finished.
    if missing and not (missing == [("weight",), BOUNDS] and stated & set(RULES)):
        flags = ", and ".join(_either(table, need) for need in missing)
        known = {key: table.header[index] for key, index in place.items()}
        raise InputError(_advice(table, f"give {flags}", keywords | known, needs_bound))
    place = dict(sorted(place.items(), key=lambda entry: entry[0] not in NUMBERS))  # numbers first
    named = "names" in stated or _has_only_digits_for_items(keywords)
    return Columns(place, budgets, limits, None if named else _name_like(table, place))


def _name_like(table: Table, place: dict[str, int]) -> int | None:
    free = {
        index: folded(title.replace("_", " "))
        for index, title in enumerate(table.header)
        if index not in place.values()
    }
    matches = (i for like in NAME_LIKE for i, title in free.items() if re.fullmatch(like, title))
    return next(matches, None)


def _has_only_digits_for_items(keywords: dict[str, Any]) -> bool:
    """Whether the rules give items by digits alone, which guessed names must not take over."""
    texts = item_texts(keywords)
    return bool(texts) and all(map(str.isdigit, texts))


def item_texts(keywords: dict[str, Any]) -> list[str]:
    """The strings by which the rules point to items."""

    def texts(given: Any) -> list[str]:
        if isinstance(given, list | tuple | set | frozenset):
            return [text for entry in given for text in texts(entry)]
        return [given] if isinstance(given, str) else []

    return texts([keywords.get(key) for key in ("include", "exclude", "requires", "conflicts")])


def _giving_way(
    defaults: list[tuple[str, int]], budgeted: set[int | None], has_bound: bool
) -> list[tuple[str, int]]:
    """Drop the default part of each column that a budget names, unless that part is needed."""
    has_objective = any(key in OBJECTIVES and index not in budgeted for key, index in defaults)
    needed = ["weight"] * has_bound + [*OBJECTIVES] * (not has_objective)
    return [(key, index) for key, index in defaults if index not in budgeted or key in needed]


def _either(table: Table, keys: tuple[str, ...]) -> str:
    """Spell the keywords as flags, or as in Python for a table that is in memory."""
    return " or ".join(f"{key}=" if table.file is None else f"--{key}" for key in keys)


def _advice(table: Table, cause: str, known: dict[str, Any], needs_bound: bool) -> str:
    """The cause, the table's columns, and a command to try with the likeliest of them."""
    if hint := table.header_hint():
        return f"{table.name}: {cause}; {hint}"
    own = [title for index, title in enumerate(table.header) if table.sources([index]) == [index]]
    message = f"{table.name}: {cause}\nIts columns are {listing(filter(None, own), MOST_LISTED)}"
    if table.file is None:
        return message
    taken = {value for value in known.values() if isinstance(value, str)}

    def likely(*words: str) -> str | None:
        free = [title for title in own if title not in taken]
        near = (t for word in words for t in sorted(free, key=len) if word in folded(t))
        taken.add(title := next(near, ""))
        return title or None

    flags = {key: known[key] for key in DEFAULTS if isinstance(known.get(key), str | int | float)}
    if not flags.keys() & OBJECTIVES:
        flags["maximize"] = (
            likely("total_points", "value", "profit", "points", "benefit") or "COLUMN"
        )
    flags.setdefault("weight", likely("weight", "salary", "price", "cost") or "COLUMN")
    if not known.keys() & RULES and (group := likely("position", "category", "department", "type")):
        flags |= {"group": group, "choose": 1}
    if needs_bound and not flags.keys() & BOUNDS:
        flags["capacity"] = "NUMBER"
    words = [
        f"--{'name' if key == 'names' else key} {shlex.quote(str(value))}"
        for key, value in flags.items()
    ]
    verb = "solve" if needs_bound else "frontier"
    command = printable(f"gmckp {verb} {table.file} {' '.join(words)}")
    rest = "\nand your other flags." if (known.keys() - flags.keys()) & set(RULES) else ""
    return f"{message}{TRY}{command}{rest}"
