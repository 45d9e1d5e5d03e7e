"""The two public formats of knapsacks with several budgets: OR-Library's, and Khan's.

In both the numbers run on across lines, so a file is read as one list of words.
"""

import re
from itertools import islice
from typing import Any, NamedTuple

from gmckp.errors import InputError, quoted
from gmckp.formats.files.numerals import numeral
from gmckp.model.rules.budget import Budget
from gmckp.numbers.exact import Number

HEADING = 3  # words: `n m optimum` in OR-Library, and `groups items m` in Khan's files

SIZE = r"[1-9][0-9]{0,8}"
_OR_LIBRARY = re.compile(rf"\s*+{SIZE}[ \t]*\n\s*+{SIZE}\s+{SIZE}\s+[0-9.]+\s")
_KHAN = re.compile(rf"\s*+{SIZE}[ \t]+{SIZE}[ \t]+({SIZE})\s")


class Words:
    """A file's words, which a pattern may define, and the line of each for messages."""

    def __init__(self, name: str, text: str, pattern: str = r"\S+") -> None:
        self.name, self.text, self.pattern = name, text, pattern
        self.words: list[str] = re.findall(pattern, text)

    def place(self, index: int) -> str:
        word = next(islice(re.finditer(self.pattern, self.text), index, None))
        line = self.text.count("\n", 0, word.start()) + 1
        return f"{self.name}, line {line}"

    def require(self, count: int, what: str) -> None:
        if count > len(self.words):
            place = self.place(len(self.words) - 1)
            raise InputError(f"{place}: the file ends before {what} does; is it cut off?")

    def size(self, index: int, what: str) -> int:
        if not re.fullmatch(SIZE, word := self.words[index]):
            raise InputError(f"{self.place(index)}: expected {what}, found {quoted(word)}")
        return int(word)

    def numbers(self, first: int, count: int) -> list[Number]:
        found = []
        for index in range(first, first + count):
            try:
                found.append(numeral(self.words[index], ""))
            except InputError as error:
                raise InputError(f"{self.place(index)}{error}") from None
        return found


class Instance(NamedTuple):
    first: int  # the index of its first value among the words
    items: int
    rows: int


def is_or_library(text: str) -> bool:
    """Plain knapsacks may begin alike: they have two or three words for each item, on its own
    line, and the capacity alone on the second line or the last.

    No sound file fits both: for a first word k, those have at most 3k + 2 words, and these over 6k.
    """
    if not _OR_LIBRARY.match(text):
        return False
    try:
        or_library_instances(Words("", text))
    except InputError:  # a damaged file is reported as the kind that it resembles
        widths = [len(line.split()) for line in text.split("\n") if line.strip()][1:-1]
        if widths[:1] == [1]:
            return 2 * widths.count(2) < len(widths) - 1
        return 2 * widths.count(2 if widths[:1] == [2] else 3) < len(widths)
    return True


def or_library_instances(words: Words) -> list[Instance]:
    """Their number; then for each, `n m optimum`, n values, m rows of n weights, m capacities."""
    instances, at = [], 1
    count = words.size(0, "the number of instances")
    for number in range(1, count + 1):
        what = f"instance {number} of {count}"
        words.require(at + HEADING, what)
        items = words.size(at, f"the number of items of {what}")
        rows = words.size(at + 1, f"the number of rows of {what}")
        instances.append(Instance(at + HEADING, items, rows))
        at += HEADING + items + rows * items + rows
        words.require(at, what)
    if at < len(words.words):
        raise InputError(f"{words.place(at)}: the file goes on after its last instance")
    return instances


def read_or_library(words: Words, instance: Instance) -> dict[str, Any]:
    first, items, rows = instance
    values, *weights = (words.numbers(first + row * items, items) for row in range(rows + 1))
    return budgeted(values, weights, words.numbers(first + (rows + 1) * items, rows))


def is_khan(text: str) -> bool:
    """Whether group 1 follows the capacities, in what is not a table with numbers for titles."""
    if (heading := _KHAN.match(text)) is None:
        return False
    at = HEADING + int(heading[1])
    if text.split(maxsplit=at + 1)[at : at + 1] != ["1"]:
        return False
    lines = [line for line in text.split("\n") if line.strip()]
    widths = {len(line.split()) for line in lines}
    return widths != {HEADING} and not all("\t" in line.strip() for line in lines)


def read_khan(name: str, text: str) -> dict[str, Any]:
    """`groups items m`, m capacities, then each group's number, and `value weights…` an item.

    Notes may follow, which begin with a word.
    """
    words = Words(name, text)
    groups, items, rows = map(int, words.words[:HEADING])
    capacities, width = words.numbers(HEADING, rows), 1 + rows
    at = HEADING + rows
    numbers: list[Number] = []
    for group in range(1, groups + 1):
        words.require(at + 1 + items * width, f"group {group} of {groups}")
        if (word := words.words[at]) != str(group):
            raise InputError(f"{words.place(at)}: expected group {group}, found {quoted(word)}")
        numbers += words.numbers(at + 1, items * width)
        at += 1 + items * width
    if at < len(words.words) and re.match(r"[-+.]?[0-9]", words.words[at]):
        raise InputError(f"{words.place(at)}: the numbers go on after the last group")
    values, *weights = (numbers[column::width] for column in range(width))
    labels = [group for group in range(1, groups + 1) for _ in range(items)]
    return budgeted(values, weights, capacities) | {"group": labels, "choose": 1}


def budgeted(
    values: list[Number], weights: list[list[Number]], capacities: list[Number]
) -> dict[str, Any]:
    """The keywords of a problem whose first row is the weight, and whose others are budgets."""
    budgets = [
        Budget(weights[row], at_most=capacities[row], name=f"weight {row + 1}")
        for row in range(1, len(weights))
    ]
    return {"maximize": values, "weight": weights[0], "capacity": capacities[0], "budgets": budgets}
