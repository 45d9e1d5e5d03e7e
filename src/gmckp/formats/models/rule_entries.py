"""A rule as an entry of a JSON document: its class's arguments, by name."""

from collections.abc import Callable, Collection
from dataclasses import MISSING, fields
from typing import Any

from gmckp.errors import InputError, listing, quoted, suggestion
from gmckp.model.rules.bags import Bags
from gmckp.model.rules.charges import Synergies
from gmckp.model.rules.keywords import KINDS, LISTS
from gmckp.model.tags import Tags

BY_NAME = {kind.__name__: kind for kind in KINDS}
_NUMBERS = ("weight", "at_most", "at_least", "penalty", "amount", "objective", "size", "count")
_LABELS = ("by", "then_by")

WithNumbers = Callable[[Any, str], Any]  # reads the strings in a value as numbers


def entry_of(rule: Any, keyword: str) -> dict[str, Any]:
    """Under "rules", the key "rule" names the class. Keys are text, so two kinds list pairs."""
    entry: dict[str, Any] = {"rule": type(rule).__name__} if keyword == "rules" else {}
    entry |= {key: value for key, value in vars(rule).items() if value is not None}
    for key in _LABELS:
        if isinstance(entry.get(key), Tags):
            entry[key] = {"tags": entry[key].cells}
    if isinstance(rule, Synergies):
        entry["amounts"] = list(rule.amounts.items())
    if isinstance(rule, Bags) and isinstance(rule.capacities, dict):
        entry["capacities"] = list(rule.capacities.items())
    return entry


def needs_version_3(entry: dict[str, Any]) -> bool:
    return "penalty" in entry or isinstance(entry.get("by"), dict)


def rules_in(entries: Any, keyword: str, name: str, with_numbers: WithNumbers) -> list[Any]:
    """The rules of one keyword's list in the document of this name."""
    kinds = LISTS[keyword][0]
    first = "rule" if keyword == "rules" else fields(kinds[0])[0].name
    if not isinstance(entries, list) or not all(
        isinstance(entry, dict) and first in entry for entry in entries
    ):
        bounds = ', and "at_most" or "at_least"' * (keyword != "rules")
        raise InputError(
            f'{name}: {keyword} must be a list of objects with the key "{first}"{bounds}'
        )
    rules = []
    for index, given in enumerate(entries):
        entry, place, kind = dict(given), f"{name}, {keyword}[{index}]", kinds[0]
        if keyword == "rules":
            require_known([str(entry["rule"])], BY_NAME, f"{place}: unknown rule")
            kind = BY_NAME[entry.pop("rule")]
        require_known(entry, [one.name for one in fields(kind)], f"{place}: unknown key")
        if lacking := [
            one.name for one in fields(kind) if one.default is MISSING and one.name not in entry
        ]:
            raise InputError(f"{place}: {kind.__name__} needs {listing(lacking)}")
        rules.append(
            kind(
                **{
                    key: _argument(key, one, f"{place}.{key}", with_numbers)
                    for key, one in entry.items()
                }
            )
        )
    return rules


def require_known(keys: Collection[str], known: Collection[str], fault: str) -> None:
    for key in keys:
        if key not in known:
            raise InputError(f"{fault} {quoted(key)}; {suggestion(key, known)}")


def _argument(key: str, value: Any, place: str, with_numbers: WithNumbers) -> Any:
    if key in _LABELS and isinstance(value, dict):
        if value.keys() - {"sep"} != {"tags"}:
            raise InputError(f'{place}: give a list of labels, or {{"tags": [...]}}')
        return Tags(value["tags"], value.get("sep", ","))
    has_pairs = isinstance(value, list) and (key == "amounts" or list in map(type, value))
    if key in ("amounts", "capacities") and has_pairs:
        return _mapping(value, place, with_numbers)
    return with_numbers(value, place) if key in (*_NUMBERS, "capacities") else value


def _mapping(pairs: list[Any], place: str, with_numbers: WithNumbers) -> dict[Any, Any]:
    mapping = {}
    for index, pair in enumerate(pairs):
        try:
            key, value = pair if isinstance(pair, list) else [pair]
            key = tuple(key) if isinstance(key, list) else key
            is_new = key not in mapping
        except (TypeError, ValueError):
            raise InputError(f"{place}[{index}] must be a pair, with a number last") from None
        if not is_new:
            raise InputError(f"{place}: {key!r:.60} is given twice")
        mapping[key] = with_numbers(value, f"{place}[{index}]")
    return mapping
