"""The two public formats of knapsacks with conflicts: AMPL data, and Hifi and Michrafy's."""

import re
from typing import Any

from gmckp.errors import InputError, quoted
from gmckp.formats.models.several_budgets import HEADING, SIZE, Words

_AMPL = re.compile(r"(?:\s++|#.*+)*+param\s++n\s*+:=")
_AMPL_WORD = r":=|[:;]|[^\s:;]++"
_HIFI = re.compile(rf"\s*+({SIZE})[ \t]++([0-9]{{1,9}})[ \t]++[0-9.]++[ \t]*+\n")


def is_ampl(text: str) -> bool:
    return _AMPL.match(text) is not None


def read_ampl(name: str, text: str) -> dict[str, Any]:
    """Read `param n`, `param c`, a table `param : V : p w` and the pairs of `set E`."""
    words = Words(name, re.sub("#.*", "", text), _AMPL_WORD)
    at = _after(words, 0, "param n :=")
    size = words.size(at, "the number of items")
    at = _after(words, at + 1, "param c :=")
    (capacity,) = words.numbers(at, 1)
    table = _list(words, _after(words, at + 1, "param : V : p w :="), "the list of items")
    if len(table) != 3 * size:
        raise InputError(
            f"{words.place(table.stop)}: {size} items are announced, each with an id, a value and "
            f"a weight, but the list has {len(table)} numbers"
        )
    items: dict[str, int] = {}
    for at in table[::3]:
        if words.words[at] in items:
            raise InputError(
                f"{words.place(at)}: there is already an item {quoted(words.words[at])}"
            )
        items[words.words[at]] = len(items)
    numbers = words.numbers(table.start, len(table))
    pairs = _list(words, _after(words, table.stop, "set E :="), "the list of conflicts")
    if (rest := words.words[pairs.stop + 1 :]) not in ([], ["end"], ["end", ";"]):
        place = words.place(pairs.stop + 1)
        raise InputError(f"{place}: {quoted(rest[0])} comes after the list of conflicts")
    keywords = {"maximize": numbers[1::3], "weight": numbers[2::3], "capacity": capacity}
    return keywords | {"conflicts": _conflicts(words, pairs, items)}


def _after(words: Words, at: int, heading: str) -> int:
    """The index of the word after this heading, which a semicolon may come before."""
    if words.words[at : at + 1] == [";"]:
        at += 1
    for expected in heading.split():
        words.require(at + 2, f'"{heading}"')
        if (word := words.words[at]) != expected:
            raise InputError(f'{words.place(at)}: expected "{heading}", found {quoted(word)}')
        at += 1
    return at


def _list(words: Words, first: int, what: str) -> range:
    """The indices of the words from the first up to the next semicolon."""
    end = [*words.words, ";"].index(";", first)
    words.require(end + 1, what)
    return range(first, end)


def is_hifi(text: str) -> bool:
    """Whether the words are as many as the first line announces, in what is not a table."""
    if (heading := _HIFI.match(text)) is None:
        return False
    size, pairs = int(heading[1]), int(heading[2])
    if size < 2 or len(text.split()) != HEADING + 2 * size + 2 * pairs:
        return False
    return {len(line.split()) for line in text.split("\n")} - {0} != {HEADING}


def read_hifi(name: str, text: str) -> dict[str, Any]:
    """Read `n pairs capacity`, n values, n weights, and the pairs of items, counted from 1."""
    words = Words(name, text)
    size = int(words.words[0])
    items = {str(item + 1): item for item in range(size)}
    return {
        "maximize": words.numbers(HEADING, size),
        "weight": words.numbers(HEADING + size, size),
        "capacity": words.numbers(HEADING - 1, 1)[0],
        "conflicts": _conflicts(words, range(HEADING + 2 * size, len(words.words)), items),
    }


def _conflicts(words: Words, span: range, items: dict[str, int]) -> list[tuple[int, int]]:
    """The pairs of items that these words name by their ids."""
    if len(span) % 2:
        raise InputError(f"{words.place(span[-1])}: the conflicts do not come out in pairs")
    for at in span:
        if (word := words.words[at]) not in items:
            raise InputError(f"{words.place(at)}: there is no item {quoted(word)}")
    return [(items[words.words[at]], items[words.words[at + 1]]) for at in span[::2]]
