"""A certificate's text, one word at a time. The file is not trusted, so everything is bounded."""

import math
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import BinaryIO, NoReturn

from gmckp.errors import InputError, quoted
from gmckp.numbers.exact import Exact

MOST_BYTES = 2**29
MOST_LINE = 2**27  # bytes
MOST_IDLE = 100_000  # lines
MOST_DIGITS = 4000  # of a numerator, a denominator, or the common denominator of one line
FREE_WORK, WORK_A_BYTE = 5_000_000, 100  # products of short numbers

_FRACTION = re.compile(rb"(-?[0-9]{1,%d})(?:([./])([0-9]{1,%d}))?" % (MOST_DIGITS, MOST_DIGITS))
_TOO_LONG = 10**MOST_DIGITS


class Words:
    def __init__(self, file: BinaryIO, name: str) -> None:
        self.name, self.line, self.step = name, 0, ""
        self.allowed_work, self.longest = FREE_WORK, 1
        self._words = self._split(file)

    def fail(self, cause: str) -> NoReturn:
        step = f", step {quoted(self.step)}" if self.step else ""
        raise InputError(f"{self.name}, line {self.line:,}{step}: {cause}")

    def next(self) -> bytes:
        if (word := next(self._words, None)) is None:
            if not self.line:
                raise InputError(f"{self.name}: the file is empty")
            self.fail("the file is cut off")
        return word

    def expect(self, *choices: bytes) -> bytes:
        if (word := self.next()) not in choices:
            self.fail(f"expected {b' or '.join(choices).decode()}, not {_shown(word)}")
        return word

    def expect_end(self) -> None:
        if (word := next(self._words, None)) is not None:
            self.fail(f"{_shown(word)} comes after the last step")

    def index(self, below: int, word: bytes | None = None) -> int:
        """A whole number from 0 up."""
        word = word or self.next()
        if not (len(word) < 20 and word.isdigit() and (value := int(word)) < below):
            self.fail(f"expected a whole number below {below:,}, not {_shown(word)}")
        return value

    def number(self) -> Exact:
        word = self.next()
        if len(word) < 20 and word.removeprefix(b"-").isdigit():
            return int(word)
        if (parts := _FRACTION.fullmatch(word)) is None:
            self.fail(f"expected a number of at most {MOST_DIGITS:,} digits, not {_shown(word)}")
        self.longest = max(self.longest, len(word))
        top, mark, rest = parts.groups()
        if mark == b"/" and not int(rest):
            self.fail(f"{_shown(word)} divides by zero")
        value = Fraction(word.decode()) if mark else int(top)
        return value.numerator if value.denominator == 1 else value

    def common(self, denominator: int, other: int) -> int:
        """Return the least common denominator, which is bounded since sums grow with it."""
        if (denominator := math.lcm(denominator, other)) >= _TOO_LONG:
            self.fail(f"its common denominator has more than {MOST_DIGITS:,} digits")
        return denominator

    def spend(self, products: int, denominator: int) -> None:
        """Charge work against an allowance in proportion to the file: a line can name long ones."""
        digits = self.longest + denominator.bit_length() // 3
        weight = (1 if denominator == 1 else 10) * (1 + digits // 100) ** 2
        self.allowed_work -= products * weight
        if self.allowed_work < 0:
            self.fail("checking it takes more work than a file of this size is allowed")

    def _split(self, file: BinaryIO) -> Iterator[bytes]:
        size = idle = 0
        while line := file.readline(MOST_LINE + 1):
            self.line, size = self.line + 1, size + len(line)
            if len(line) > MOST_LINE or size > MOST_BYTES:
                self.fail(f"a file may have {MOST_BYTES:,} bytes, and a line {MOST_LINE:,}")
            if line.startswith(b"%") or line.isspace():
                if (idle := idle + 1) > MOST_IDLE:
                    self.fail(f"a file may have {MOST_IDLE:,} blank lines and comments")
                continue
            self.allowed_work += WORK_A_BYTE * len(line)
            long = len(line) > 2**20  # its words would take far more memory than it does
            yield from (word[0] for word in re.finditer(rb"\S+", line)) if long else line.split()


def _shown(word: bytes) -> str:
    return quoted(word[:100].decode(errors="replace"), 30)
