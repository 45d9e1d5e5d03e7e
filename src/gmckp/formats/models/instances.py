"""The three file formats of the public knapsack benchmarks: most value under a capacity."""

import re
from typing import Any

from gmckp.errors import InputError, quoted
from gmckp.formats.files.numerals import numeral
from gmckp.numbers.exact import Number, whole

Line = tuple[int, list[str]]  # its number and its words

_BLOCK = re.compile(r"^(\S++)[ \t]*+\n\s*+n[ \t]+\S+\s*\nc[ \t]+\S+", re.MULTILINE)
_COUNT_FIRST = re.compile(r"\s*[0-9]+(?:[ \t]+[-+0-9.eE]+)?[ \t]*(?:\n\s*[-+0-9.]+[ \t]|\s*$)")


def is_instance_file(text: str) -> bool:
    return bool(_COUNT_FIRST.match(text) or _BLOCK.match(text[:1000].lstrip()))


def count_blocks(text: str) -> int:
    return len(_BLOCK.findall(text))


def read_instance(name: str, text: str, instance: str | int | None) -> dict[str, Any]:
    """The keywords of the file's problem, or of the one picked by name or by number from 1."""
    blocks = list(_BLOCK.finditer(text))
    if not blocks and str(instance) not in ("None", "1"):
        raise InputError(f"{name}: there is no instance {quoted(instance)}; the file holds one")
    if not blocks:
        lines = _lines(text, 1)
        return (_pisinger if len(lines[0][1]) == 2 else _jooken)(name, lines)
    picked = [i for i, block in enumerate(blocks) if str(instance) in (block[1], str(i + 1))]
    if not picked and (instance is not None or len(blocks) > 1):
        raise InputError(
            f"{name}: the file holds {len(blocks)} instances; pick one with --instance, by its "
            f"number from 1 or by a name such as {quoted(blocks[0][1])}"
        )
    index = picked[0] if picked else 0
    first = blocks[index].start()
    end = blocks[index + 1].start() if index + 1 < len(blocks) else len(text)
    return _block(name, _lines(text[first:end].replace(",", " "), text.count("\n", 0, first) + 1))


def _lines(text: str, first: int) -> list[Line]:
    return [(n, line.split()) for n, line in enumerate(text.split("\n"), first) if line.strip()]


def _pisinger(name: str, lines: list[Line]) -> dict[str, Any]:
    """`n capacity`, n lines `value weight`, and perhaps a line with an optimal x."""
    size, capacity = _numbers(name, lines[0], 2)
    body = lines[1:]
    if (
        body
        and len(body) == size + 1
        and len(body[-1][1]) == size
        and set(body[-1][1]) <= {"0", "1"}
    ):
        body.pop()
    return _items(name, lines[0], size, body, 2, 0) | {"capacity": capacity}


def _jooken(name: str, lines: list[Line]) -> dict[str, Any]:
    """`n`, n lines `id value weight`, and the capacity."""
    (size,) = _numbers(name, lines[0], 1)
    if len(lines) < 2 or len(lines[-1][1]) != 1:
        raise InputError(f"{name}, line {lines[-1][0]}: the capacity is missing; is it cut off?")
    keywords = _items(name, lines[0], size, lines[1:-1], 3, 1)
    return keywords | {"capacity": _numbers(name, lines[-1], 1)[0]}


def _block(name: str, lines: list[Line]) -> dict[str, Any]:
    """A name, `n`, `c`, `z` and `time`, then lines `index,value,weight,x`, closed by dashes."""
    size, capacity = (_numbers(name, (line, words[1:]), 1)[0] for line, words in lines[1:3])
    body = [line for line in lines[3:] if not re.fullmatch("z|time|-+", "".join(line[1][:1]))]
    return _items(name, lines[1], size, body, 4, 1) | {"capacity": capacity}


def _items(
    name: str, head: Line, size: Number, body: list[Line], width: int, skip: int
) -> dict[str, Any]:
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
