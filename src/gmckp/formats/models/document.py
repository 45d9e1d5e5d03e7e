"""The JSON format: the keywords of Problem, with a format version."""

import json
import re
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from typing import Any

from gmckp.errors import InputError, quoted, suggestion
from gmckp.formats.files.numerals import numeral
from gmckp.model.labels import label_text
from gmckp.model.problem import KEYWORDS, Problem
from gmckp.model.rules import Limit
from gmckp.numbers.exact import text

FORMAT_VERSION = 1
MAX_NESTING = 32
_NUMBERS = ("minimize", "maximize", "weight", "demand", "capacity", "constant")


def read_document(name: str, source: str) -> dict[str, Any]:
    document = _parse(name, source)
    if not isinstance(document, dict):
        raise InputError(f"{name}: expected one object with the keywords of a Problem")
    version = label_text(document.pop("format_version", FORMAT_VERSION))
    if not re.fullmatch("[1-9][0-9]{0,8}", version):
        raise InputError(f"{name}: format_version {quoted(version)} is not a version")
    if int(version) > FORMAT_VERSION:
        raise InputError(
            f"{name}: format_version {version} is later than {FORMAT_VERSION}, the last that this "
            "gmckp reads; upgrade gmckp"
        )
    for key in document.keys() - set(KEYWORDS):
        raise InputError(f"{name}: unknown keyword {quoted(key)}; {suggestion(key, KEYWORDS)}")
    for key in document.keys() & set(_NUMBERS):
        document[key] = _from_text(document[key], f"{name}, {key}")
    if document.get("limits") is not None:
        document["limits"] = _limits(document["limits"], name)
    return {key: value for key, value in document.items() if value is not None}


def _parse(name: str, source: str) -> Any:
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
        cut = "; is the file cut off?" if error.pos and not source.rstrip().endswith("}") else ""
        place = f"{name}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {error.msg}{cut}") from None


def _limits(entries: Any, name: str) -> list[Limit]:
    if isinstance(entries, list) and all(
        isinstance(entry, dict) and entry.keys() == {"by", "at_most"} for entry in entries
    ):
        return [Limit(**entry) for entry in entries]
    raise InputError(f'{name}: limits must be a list of objects with the keys "by" and "at_most"')


def _from_text(value: Any, place: str) -> Any:
    """JSON has no fractions, so a number may come as a string."""
    if isinstance(value, list):
        return [
            numeral(entry.strip(), f"{place}, item {item}") if isinstance(entry, str) else entry
            for item, entry in enumerate(value)
        ]
    return numeral(value.strip(), place) if isinstance(value, str) else value


def document_text(problem: Problem) -> str:
    """One keyword a line, with every number exact."""
    fields: dict[str, Any] = {"format_version": FORMAT_VERSION} | {
        key: getattr(problem, key) for key in KEYWORDS
    }
    fields["limits"] = [vars(limit) for limit in problem.limits]
    for key in ("limits", "include", "exclude", "constant"):
        fields[key] = fields[key] or None
    lines = [f'  "{key}": {to_json(value)}' for key, value in fields.items() if value is not None]
    return "{\n" + ",\n".join(lines) + "\n}\n"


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
        return repr(value) if value - value == 0 else "null"
    if isinstance(value, int | Decimal | Fraction):
        shown = text(value)
        return f'"{shown}"' if "/" in shown else shown
    return json.dumps(str(value))
