"""The flags that state `rules`. Until the table is read, a string stands for its column."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from gmckp.cli.phrases import ReadNumber, parse_bounds, whole_number
from gmckp.errors import InputError, quoted
from gmckp.formats.files.numerals import is_numeral
from gmckp.formats.table_rules import Flagged
from gmckp.model.rules.bags import Bags
from gmckp.model.rules.charges import Bonus, Fee
from gmckp.model.rules.distinct import Distinct
from gmckp.model.rules.role import Role
from gmckp.numbers.exact import Number

MOST_BAGS = 10_000


class Phrase:
    """`SUBJECT=VALUE`, perhaps with clauses after it, as in "team=20 for 2"."""

    def __init__(self, flag: str, text: str, form: str, number: ReadNumber, *words: str) -> None:
        self.place, self.read = f"{flag} {quoted(text)}", number
        subject, _, rest = text.rpartition("=")
        value, *clauses = re.split(rf"\s+({'|'.join(words) or '='})\s+", rest.strip())
        self.subject, self.value = subject.strip(), value
        self.clauses = dict(zip(clauses[::2], clauses[1::2], strict=True))
        if not (self.subject and value) or 2 * len(self.clauses) < len(clauses):
            raise InputError(f"{flag}: {quoted(text)} is not of the form {form}")

    def count(self, word: str) -> int:
        return whole_number(self.clauses.get(word, "1"), self.place)

    def amount(self, text: str) -> Any:
        """A number, or else a column's title."""
        return (
            self.read(text, self.place)
            if is_numeral(text) or not re.search(r"[^\W\d]", text)
            else text
        )


def parse_rules(given: dict[str, list[str] | None], number: ReadNumber) -> list[Flagged]:
    """`given` has the values of each flag."""
    rules = []
    for flag, (form, words, make) in _FLAGS.items():
        for text in given[flag] or []:
            phrase = Phrase(flag, text, form, number, *words)
            rules += [Flagged(rule, phrase.place) for rule in make(phrase)]
    return rules


def parse_bags(text: str, number: ReadNumber) -> Flagged:
    """`240,150`, `5x84` or `van=240,car=150`. Between semicolons, a number may hold commas."""
    place, names, capacities = f"--bags {quoted(text)}", list[str](), list[Number]()
    for piece in text.split(";" if ";" in text else ","):
        name, _, size = piece.rpartition("=")
        times = re.fullmatch(r"\s*([0-9]{1,9})\s*[x×*]\s*(.+)", size)
        count, capacity = int(times[1]) if times else 1, (times[2] if times else size).strip()
        if re.fullmatch("0[0-9]+", capacity) or not capacity:
            raise InputError(f"{place}: a comma parts the bags, so {quoted(capacity)} would be one")
        if len(capacities) + count > MOST_BAGS:
            raise InputError(f"{place}: there may be at most {MOST_BAGS:,} bags")
        capacities += [number(capacity, place)] * count
        if name := name.strip():
            names += [f"{name} {at}" for at in range(1, count + 1)] if times else [name]
    if names and not len(set(names)) == len(names) == len(capacities):
        raise InputError(f"{place}: give each bag a name of its own, or none a name")
    return Flagged(Bags(dict(zip(names, capacities, strict=True)) if names else capacities), place)


def _distinct(phrase: Phrase) -> Iterator[Any]:
    bounds = parse_bounds(phrase.value, phrase.place, whole_number)
    low, high = bounds if isinstance(bounds, tuple) else (None, bounds)
    yield Distinct(phrase.subject, at_least=low, at_most=high, size=phrase.count("for"))


def _stack(phrase: Phrase) -> Iterator[Any]:
    """The labels of the larger stacks count toward the smaller ones too."""
    sizes = [whole_number(size.strip(), phrase.place) for size in phrase.value.split(",")]
    for size in sorted(set(sizes), reverse=True):
        yield Distinct(phrase.subject, size=size, at_least=sum(other >= size for other in sizes))


def _fee(phrase: Phrase) -> Iterator[Any]:
    weight = phrase.amount(phrase.clauses.get("weight", "0"))
    yield Fee(phrase.subject, phrase.amount(phrase.value), weight=weight)


def _bonus(phrase: Phrase) -> Iterator[Any]:
    yield Bonus(phrase.subject, phrase.amount(phrase.value), size=phrase.count("for"))


def _role(phrase: Phrase) -> Iterator[Any]:
    objective, weight = (
        phrase.read(one, phrase.place) for one in (phrase.value, phrase.clauses.get("weight", "1"))
    )
    yield Role(phrase.subject, count=phrase.count("for"), objective=objective, weight=weight)


_FLAGS: dict[str, tuple[str, tuple[str, ...], Callable[[Phrase], Iterator[Any]]]] = {
    "--distinct": ("COLUMN=RANGE", ("for",), _distinct),
    "--stack": ("COLUMN=SIZES", (), _stack),
    "--fee": ("COLUMN=AMOUNT", ("weight",), _fee),
    "--bonus": ('"COLUMN=AMOUNT for SIZE"', ("for",), _bonus),
    "--role": ('NAME=FACTOR, or "NAME=FACTOR weight FACTOR"', ("weight", "for"), _role),
}
