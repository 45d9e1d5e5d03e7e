"""The little languages of the flags' values: pairs, ranges, items and sizes."""

import math
import re
from collections.abc import Callable
from typing import Any

from gmckp.errors import InputError, quoted
from gmckp.formats.files.numerals import numeral
from gmckp.formats.reading import Overridden
from gmckp.formats.requirements import Need
from gmckp.formats.tables.cells import parse_count
from gmckp.formats.tables.ranges import Soft
from gmckp.numbers.exact import Number, exact, whole

ReadNumber = Callable[[str, str], Number]  # from a text and its flag
_PENALTY = re.compile(r"\s+or\s+pay\b")


def parse_choose(texts: list[str]) -> Any:
    """A count or a column for all groups, counts by label, or both, in any order."""
    pairs = parse_pairs(",".join(text for text in texts if "=" in text), "--choose", "LABEL=COUNT")
    counts = {label: parse_count(n, f"--choose for {quoted(label)}") for label, n in pairs.items()}
    for_all = [text for text in texts if "=" not in text]
    if len(for_all) > 1:
        raise InputError("--choose: give one count for all groups, and LABEL=COUNT for any others")
    if not for_all:
        return counts
    shared = text if (text := for_all[0])[:1].isalpha() else parse_count(text, "--choose")
    return Overridden(shared, counts) if counts else shared


def parse_range(text: str, flag: str, number: ReadNumber) -> tuple[Number | None, Number | None]:
    """`LOW..HIGH`, with None for an end that is left open."""
    ends = [end.strip() for end in text.split("..")]
    if len(ends) != 2 or "..." in text:
        raise InputError(f"{flag}: {quoted(text)} is not of the form LOW..HIGH")
    low, high = (number(end, flag) if end else None for end in ends)
    return low, high


def parse_bounds(text: str, flag: str, number: ReadNumber) -> Any:
    """A ceiling, or a range."""
    if not text.replace("..", "").strip():
        raise InputError(f"{flag}: there is no bound; give MOST, LEAST.. or LEAST..MOST")
    return parse_range(text, flag, number) if ".." in text else number(text.strip(), flag)


def parse_limits(texts: list[str], number: ReadNumber) -> dict[Any, Any]:
    """The keys, such as `team:NE`, stay as typed: only the table can tell where a title ends."""
    limits: dict[Any, Any] = {}
    for text in texts:
        alone = _PENALTY.search(text) and re.fullmatch("([^=]+)=([^=]*)", text)
        pairs = (
            {alone[1].strip(): alone[2]} if alone else parse_pairs(text, "--limit", "COLUMN=RANGE")
        )
        for subject, value in pairs.items():
            place = f"--limit for {quoted(subject)}"
            key, bounds = _with_penalty(subject, value, place, number)
            if key in limits:
                raise InputError(f"--limit: {quoted(subject)} is given twice")
            limits[key] = parse_bounds(bounds, place, whole_number)
    return limits


def _with_penalty(key: str, value: str, place: str, number: ReadNumber) -> tuple[str | Soft, str]:
    """The key and the bounds of a value that may end in "or pay 4"."""
    if (found := _PENALTY.search(value)) is None:
        return key, value
    if (penalty := number(value[found.end() :].strip(), f"{place}, its penalty")) < 0:
        raise InputError(
            f"{place}: the penalty {value[found.end() :].strip()} is negative; give 0 or more"
        )
    return Soft(key, penalty), value[: found.start()]


def whole_number(text: str, flag: str) -> int:
    return whole(numeral(text, flag), flag)


def parse_budgets(texts: list[str], number: ReadNumber) -> dict[Any, Any]:
    """As `parse_limits`, but a flag that holds one budget may have commas in its numbers."""
    budgets = {}
    for text in texts:
        if not (alone := re.fullmatch("([^=]+)=([^=]*)", text)) and text.count("=") < 2:
            hint = "; --capacity bounds the weight" * text[:1].isdigit()
            raise InputError(f"--budget: {quoted(text)} is not of the form COLUMN=RANGE{hint}")
        pairs = (
            {alone[1].strip(): alone[2]} if alone else parse_pairs(text, "--budget", "COLUMN=RANGE")
        )
        for subject, value in pairs.items():
            place = f"--budget for {quoted(subject)}"
            key, bounds = _with_penalty(subject, value, place, number)
            if key in budgets:
                raise InputError(f"--budget: {quoted(subject)} is given twice; give one LOW..HIGH")
            budgets[key] = parse_bounds(bounds, place, number)
    return budgets


def parse_copies(text: str) -> int | float | str:
    """A count, `any`, a column's title, or a list for the options of a wide table."""
    if text.strip().lower() in ("any", "inf"):
        return math.inf
    is_list = "," in text and not re.fullmatch(r"\s*[0-9]{1,3}(,[0-9]{3})+\s*", text)
    return text if text[:1].isalpha() or is_list else whole_number(text.strip(), "--copies")


def parse_definitions(texts: list[str]) -> dict[str, str]:
    defined: dict[str, str] = {}
    for text in texts:
        if (
            found := re.fullmatch(r"\s*(?:`([^`]+)`|([^=<>!]+?))\s*=(?!=)(.+)", text, re.DOTALL)
        ) is None:
            raise InputError(f"--define: {quoted(text)} is not of the form NAME=EXPRESSION")
        if (title := found[1] or found[2]) in defined:
            raise InputError(f"--define: {quoted(title)} is given twice")
        defined[title] = found[3]
    return defined


def parse_requirement(text: str) -> Need:
    if len(items := _items_around("needs", text)) != 2:
        raise InputError(f'--requires: {quoted(text)} is not of the form "A needs B"')
    return Need(*items)


def parse_conflict(text: str) -> tuple[int | str, ...]:
    if len(items := _items_around("or", text)) < 2:
        raise InputError(f'--conflict: {quoted(text)} is not of the form "A or B"')
    return items


def _items_around(word: str, text: str) -> tuple[int | str, ...]:
    return tuple(map(parse_item, re.split(rf"\s+{word}\s+", text.strip())))


def parse_item(text: str) -> int | str:
    return int(text[1:]) if re.fullmatch("#[0-9]{1,18}", text) else text


def parse_pairs(text: str, flag: str, form: str) -> dict[str, str]:
    """`A=1,B=2`. A label may hold commas and equals signs."""
    pattern, pairs = r"(.+?)=([^,=]*)(?:,|$)", {}
    if rest := re.sub(pattern, "", text).strip():
        raise InputError(f"{flag}: {quoted(rest)} is not of the form {form}")
    for label, value in re.findall(pattern, text):
        if label.strip() in pairs:
            raise InputError(f"{flag}: {quoted(label.strip())} is given twice")
        pairs[label.strip()] = value
    return pairs


def parse_size(text: str | None) -> int | None:
    if text is None:
        return None
    found = re.fullmatch(r"\s*([0-9.e]+)\s*([kmgt]?)(i?)b?\s*", text.lower())
    if found is None:
        raise InputError(f"--memory-limit: {quoted(text)} is not a size such as 500MB or 2GiB")
    unit: int = (1024 if found[3] else 1000) ** " kmgt".index(found[2] or " ")
    return int(exact(numeral(found[1], "--memory-limit")) * unit)
