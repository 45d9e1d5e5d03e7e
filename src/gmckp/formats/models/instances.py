"""The file formats of the public knapsack benchmarks, which all seek the most value."""

import re
from collections.abc import Callable
from typing import Any

from gmckp.errors import InputError, quoted
from gmckp.formats.files.numerals import numeral
from gmckp.formats.models import conflict_graphs, several_budgets
from gmckp.numbers.exact import Number, whole

Line = tuple[int, list[str]]  # its number and its words

HEAD = 1000  # letters, or bytes, within which the first instance begins

_BLOCK = re.compile(r"^(\S++)[ \t]*+\n\s*+n[ \t]+\S+\s*\nc[ \t]+\S+", re.MULTILINE)
_COUNT_FIRST = re.compile(r"\s*[0-9]+(?:[ \t]+[-+0-9.eE]+)?[ \t]*(?:\n\s*[-+0-9.]+[ \t]|\s*$)")
_ON_TWO_LINES = re.compile(r"\s*+[0-9]++[ \t]*+\n\s*+[-+0-9.eE]++[ \t]*+\n\s*+[-+0-9.eE]++[ \t]+\S")
# `groups m`, a line of capacities, the first group's size alone on its line, and an item.
_SIZED_GROUPS = re.compile(
    r"\s*+[0-9]++[ \t]++[0-9]++[ \t]*+\n\s*+[-+0-9.][^\n]*+\n\s*+[0-9]++[ \t]*+\n\s*+\S++[ \t]++\S"
)


def is_instance_file(text: str) -> bool:
    begins_as_one = (
        _COUNT_FIRST.match(text) or _ON_TWO_LINES.match(text) or _BLOCK.match(text[:HEAD].lstrip())
    )
    return bool(begins_as_one) or _reader_of(text) is not None


def _reader_of(text: str) -> Callable[[str, str], dict[str, Any]] | None:
    """The reader of a file that holds one instance with more rules than a plain knapsack has."""
    if conflict_graphs.is_ampl(text):
        return conflict_graphs.read_ampl
    if conflict_graphs.is_hifi(text):
        return conflict_graphs.read_hifi
    if several_budgets.is_khan(text):
        return several_budgets.read_khan
    return _sized_groups if _has_sized_groups(text) else None


def _has_sized_groups(text: str) -> bool:
    """Whether the text begins as such a file does, and is no plain knapsack with a short line."""
    if (found := _SIZED_GROUPS.match(text)) is None:
        return False
    (_, head), (_, capacities), *_ = _lines(found[0], 1)
    return len(capacities) != 2 or head[1] == "2"


def may_hold_several(head: bytes) -> bool:
    """Whether a file that begins so is worth decoding to count its instances."""
    return bool(re.search(rb"[\r\n]c[ \t]|\A\W*[0-9]+[ \t]*[\r\n]", head.replace(b"\0", b"")))


def count_instances(text: str) -> int:
    if several_budgets.is_or_library(text):
        return len(several_budgets.or_library_instances(several_budgets.Words("", text)))
    return len(_BLOCK.findall(text)) or 1


def read_instance(name: str, text: str, instance: str | int | None) -> dict[str, Any]:
    """The keywords of the file's problem, or of the one picked by name or by number from 1."""
    if several_budgets.is_or_library(text):
        words = several_budgets.Words(name, text)
        found = several_budgets.or_library_instances(words)
        index = _pick(name, [None] * len(found), instance)
        return several_budgets.read_or_library(words, found[index])
    reader = _reader_of(text)
    blocks = [] if reader else list(_BLOCK.finditer(text))
    index = _pick(name, [block[1] for block in blocks] or [None], instance)
    if reader:
        return reader(name, text)
    if not blocks:
        lines = _lines(text, 1)
        is_jooken = len(lines[0][1]) == 1 and not _ON_TWO_LINES.match(text)
        return (_jooken if is_jooken else _pisinger)(name, lines)
    first = blocks[index].start()
    end = blocks[index + 1].start() if index + 1 < len(blocks) else len(text)
    return _block(name, _lines(text[first:end].replace(",", " "), text.count("\n", 0, first) + 1))


def _pick(name: str, titles: list[str | None], instance: str | int | None) -> int:
    """The index of the instance asked for. `titles` has each one's name, if it has any."""
    if instance is None and len(titles) == 1:
        return 0
    for index, title in enumerate(titles):
        if str(instance) in (title, str(index + 1)):
            return index
    if titles == [None]:
        raise InputError(f"{name}: there is no instance {quoted(instance)}; the file holds one")
    by_name = "" if titles[0] is None else f" or by a name such as {quoted(titles[0])}"
    raise InputError(
        f"{name}: the file holds {len(titles)} instances; pick one with --instance, by its "
        f"number from 1{by_name}"
    )


def _lines(text: str, first: int) -> list[Line]:
    return [(n, line.split()) for n, line in enumerate(text.split("\n"), first) if line.strip()]


def _pisinger(name: str, lines: list[Line]) -> dict[str, Any]:
    """`n capacity` on one line or two, n lines `value weight`, and perhaps an optimal x."""
    if len(lines[0][1]) == 2:
        (size, capacity), body = _numbers(name, lines[0], 2), lines[1:]
    else:
        (size, capacity), body = (_numbers(name, line, 1)[0] for line in lines[:2]), lines[2:]
    last = body[-1][1] if body else []
    if body and len(body) == size + 1 and len(last) == size and set(last) <= {"0", "1"}:
        body.pop()
    return _items(name, lines[0], size, body, width=2, skip=0) | {"capacity": capacity}


def _jooken(name: str, lines: list[Line]) -> dict[str, Any]:
    """`n`, n lines `id value weight` or all with no id, and the capacity."""
    (size,) = _numbers(name, lines[0], 1)
    if len(lines) < 2 or len(lines[-1][1]) != 1:
        raise InputError(f"{name}, line {lines[-1][0]}: the capacity is missing; is it cut off?")
    ids = int(len(lines[1][1]) != 2)
    keywords = _items(name, lines[0], size, lines[1:-1], width=2 + ids, skip=ids)
    return keywords | {"capacity": _numbers(name, lines[-1], 1)[0]}


def _block(name: str, lines: list[Line]) -> dict[str, Any]:
    """A name, `n`, `c`, `z` and `time`, then lines `index,value,weight,x`, closed by dashes."""
    size, capacity = (_numbers(name, (line, words[1:]), 1)[0] for line, words in lines[1:3])
    body = [line for line in lines[3:] if not re.fullmatch("z|time|-+", "".join(line[1][:1]))]
    return _items(name, lines[1], size, body, width=4, skip=1) | {"capacity": capacity}


def _sized_groups(name: str, text: str) -> dict[str, Any]:
    """`groups m`, m capacities, then each group's size, and a line `value weights…` an item."""
    head, second, *body = _lines(text, 1)
    groups, rows = map(int, _numbers(name, head, 2))
    capacities = _numbers(name, second, rows)
    items: list[list[Number]] = []
    labels: list[int] = []
    at = 0
    for group in range(1, groups + 1):
        what = f"group {group} of {groups}"
        size = _group_size(name, body[at], what) if at < len(body) else 1
        if at + size >= len(body):
            place = f"{name}, line {body[-1][0]}"
            raise InputError(f"{place}: the file ends before {what} does; is it cut off?")
        items += [_numbers(name, line, 1 + rows) for line in body[at + 1 : at + 1 + size]]
        labels += [group] * size
        at += 1 + size
    if at < len(body):
        raise InputError(f"{name}, line {body[at][0]}: the file goes on after its last group")
    values, *weights = map(list, zip(*items, strict=True))
    return several_budgets.budgeted(values, weights, capacities) | {"group": labels, "choose": 1}


def _group_size(name: str, line: Line, what: str) -> int:
    if not re.fullmatch(several_budgets.SIZE, words := " ".join(line[1])):
        place = f"{name}, line {line[0]}"
        raise InputError(f"{place}: expected the size of {what}, found {quoted(words)}")
    return int(words)


def _items(
    name: str, head: Line, size: Number, body: list[Line], width: int, skip: int
) -> dict[str, Any]:
    """From lines of `width` numbers, in which the value and the weight follow the first `skip`."""
    place = f"{name}, line {head[0]}"
    if whole(size, place) != len(body):
        cut = "; is the file cut off?" if len(body) < size else ""
        raise InputError(f"{place}: {size} items are announced, but {len(body)} follow{cut}")
    rows = [_numbers(name, line, width) for line in body]
    return {"maximize": [row[skip] for row in rows], "weight": [row[skip + 1] for row in rows]}


def _numbers(name: str, line: Line, width: int) -> list[Number]:
    place, words = f"{name}, line {line[0]}", line[1]
    if len(words) != width:
        raise InputError(f"{place}: expected {width} numbers, found {len(words)}")
    return [numeral(word, place) for word in words]
