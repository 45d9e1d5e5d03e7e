"""The JSON format: the keywords of Problem, with a format version."""

import json
import math
import re
from collections.abc import Collection
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from typing import Any

from gmckp.errors import InputError, quoted
from gmckp.formats.files.numerals import numeral
from gmckp.formats.models.rule_entries import entry_of, needs_version_3, require_known, rules_in
from gmckp.model.inside import positions_of, rules_of, shape_of, stated_copies, substitution_of
from gmckp.model.labels import label_text
from gmckp.model.problem import KEYWORDS, Problem
from gmckp.model.rules.budget import NamedRows
from gmckp.model.rules.keywords import LISTS
from gmckp.model.rules.limit import capping_blanks
from gmckp.model.substitution import revived, sealed
from gmckp.numbers.exact import text

FORMAT_VERSION = 3
MAX_NESTING = 32
MOST_CELLS = 20_000_000
_NUMBERS = ("minimize", "maximize", "weight", "demand", "capacity", "constant")
_COUNTS = ("choose", "total", "copies")
_LISTS = ("limits", "include", "exclude", "budgets", "requires", "conflicts", "rules")
_SINCE_VERSION_2 = {"budgets", "copies", "requires", "conflicts", "variables"}
_ENDLESS = "inf"  # copies, since JSON has no infinity


def read_document(name: str, source: str) -> dict[str, Any]:
    document = parsed_json(name, source)
    if not isinstance(document, dict):
        raise InputError(f"{name}: expected one object with the keywords of a Problem")
    version = label_text(document.pop("format_version", _implied_version(document)))
    if not re.fullmatch("[1-9][0-9]{0,8}", version):
        raise InputError(f"{name}: format_version {quoted(version)} is not a version")
    if int(version) > FORMAT_VERSION:
        raise InputError(
            f"{name}: format_version {version} is later than {FORMAT_VERSION}, the last that this "
            "gmckp reads; upgrade gmckp"
        )
    variables = document.pop("variables", None)
    require_known(document, KEYWORDS, f"{name}: unknown keyword")
    if "copies" in document:
        document["copies"] = _swapped(document["copies"], _ENDLESS, math.inf)
    document = _with_numbers(document, (*_NUMBERS, *_COUNTS), f"{name}, ")
    for keyword in LISTS:
        if document.get(keyword) is not None:
            document[keyword] = rules_in(document[keyword], keyword, name, _from_text)
    if version == "1" and document.get("limits"):
        document["limits"] = list(map(capping_blanks, document["limits"]))
    if variables is None:
        return _given(document)
    try:
        return sealed(_given(document), revived(_from_text(variables, "variables")))
    except InputError as error:
        raise InputError(f"{name}, {error}") from None


def _implied_version(document: dict[str, Any]) -> int:
    """The earliest version that has all these keywords, which a file that states none is in."""
    limits, budgets = (
        [one for one in given if isinstance(one, dict)] if isinstance(given, list) else []
        for given in map(document.get, ("limits", "budgets"))
    )
    variables = document.get("variables")
    is_restated = isinstance(variables, dict) and variables.keys() & {"loose", "has_implied_bounds"}
    if is_restated or document.get("rules") or any(map(needs_version_3, limits + budgets)):
        return 3
    newer = (
        document.keys() & _SINCE_VERSION_2
        or ("demand" in document) == ("capacity" in document)
        or any("at_least" in one for one in limits)
    )
    return 2 if newer else 1


def parsed_json(name: str, source: str) -> Any:
    brackets = re.sub(r'"(?:[^"\\]++|\\.)*+"?|[^][{}"]++', "", source)
    if max(accumulate(1 if mark in "[{" else -1 for mark in brackets), default=0) > MAX_NESTING:
        raise InputError(f"{name}: the JSON is nested more than {MAX_NESTING} deep")

    def parse_number(word: str) -> Any:
        return numeral(word, name)

    def parse_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                raise InputError(f"{name}: the key {quoted(key)} appears twice")
            found[key] = value
        return found

    try:
        return json.loads(
            source, parse_float=parse_number, parse_int=parse_number, object_pairs_hook=parse_object
        )
    except json.JSONDecodeError as error:
        cut = (
            "; is the file cut off?"
            if error.pos and not source.rstrip().endswith(("}", "]"))
            else ""
        )
        place = f"{name}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {error.msg}{cut}") from None


def _with_numbers(fields: dict[str, Any], keys: Collection[str], prefix: str) -> dict[str, Any]:
    """With the strings under these keys read as numbers. An error puts `prefix` before the key."""
    return fields | {key: _from_text(fields[key], prefix + key) for key in fields if key in keys}


def _swapped(copies: Any, old: Any, new: Any) -> Any:
    """One number of copies, or a list of them, with `new` in place of `old`."""
    if isinstance(copies, list):
        return [_swapped(entry, old, new) for entry in copies]
    return new if copies == old else copies


def _from_text(value: Any, place: str) -> Any:
    """JSON has no fractions, so a number may come as a string."""
    if isinstance(value, dict):
        return {key: _from_text(one, f"{place} for {quoted(key)}") for key, one in value.items()}
    if isinstance(value, list) and value and isinstance(value[0], list):
        return [_from_text(row, f"{place}, row {at}") for at, row in enumerate(value)]
    if isinstance(value, list):
        return [
            numeral(entry.strip(), f"{place}, item {item}") if isinstance(entry, str) else entry
            for item, entry in enumerate(value)
        ]
    return numeral(value.strip(), place) if isinstance(value, str) else value


def document_text(problem: Problem) -> str:
    """One keyword a line, with every number exact."""
    cells = sum(len(rule.rows.low) for rule in rules_of(problem) if isinstance(rule, NamedRows))
    if cells * len(problem) > 2 * MOST_CELLS:
        raise InputError(
            "JSON would need a number for each variable in each row; write .mps or .lp"
        )
    fields: dict[str, Any] = {key: getattr(problem, key) for key in KEYWORDS}
    for keyword in LISTS:
        fields[keyword] = [entry_of(rule, keyword) for rule in fields[keyword]]
    for key in (*_LISTS, "constant"):
        fields[key] = fields[key] or None
    copies = fields["copies"].tolist() if hasattr(fields["copies"], "tolist") else fields["copies"]
    has_copies = stated_copies(problem) is not None
    fields = _given(
        fields | {"copies": _swapped(copies, math.inf, _ENDLESS) if has_copies else None}
    )
    if (substitution := substitution_of(problem)) is not None:
        fields["variables"] = substitution.plain()
    version = _implied_version(fields)
    if version == 1 and (  # it may be newer in ways that the keywords do not show
        shape_of(problem)
        or positions_of(problem)
        or any(isinstance(one, str) for one in fields.get("include", []))
        or any(None in one["by"].tolist() for one in fields.get("limits", []))
    ):
        version = 2
    fields = {"format_version": version} | fields
    lines = [f'  "{key}": {to_json(value)}' for key, value in fields.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _given(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}


def to_json(value: Any) -> str:
    """JSON that keeps numbers of any length exact."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        entries = (f"{json.dumps(label_text(key))}: {to_json(one)}" for key, one in value.items())
        return "{" + ", ".join(entries) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(to_json, value)) + "]"
    if value is None or isinstance(value, bool | str):
        return json.dumps(value)
    if isinstance(value, float):
        return repr(value) if math.isfinite(value) else "null"
    if isinstance(value, int | Decimal | Fraction):
        shown = text(value)
        return f'"{shown}"' if "/" in shown else shown
    return json.dumps(str(value))
