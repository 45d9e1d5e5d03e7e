"""A certificate's lines, written as they are derived."""

from collections.abc import Iterable
from typing import BinaryIO, TypeAlias

from gmckp.certificates.statement import Constraint, Statement, Terms, value_of
from gmckp.certificates.words import MOST_BYTES, MOST_DIGITS, MOST_LINE
from gmckp.engines.common.outcome import Stopped
from gmckp.errors import InputError
from gmckp.numbers.exact import Exact, text
from gmckp.numbers.sums import Tick, untimed
from gmckp.report.status import Stop

Multiples: TypeAlias = list[tuple[int, Exact]]  # earlier constraints, each with its factor

LETTERS = {1: "G", -1: "L", 0: "E"}
COUNT_WIDTH = 12  # of the number of steps, which is filled in at the end
TOO_LONG = f"a certificate holds numbers of up to {MOST_DIGITS:,} digits; this needs longer ones"


class Writer:
    """Writes the statement and then the steps. Each step returns the index of its constraint."""

    def __init__(
        self, file: BinaryIO, statement: Statement, x: Terms | None, tick: Tick = untimed
    ) -> None:
        """`x` is the best selection, or None if there is none."""
        self.file, self.statement, self.tick, self.size = file, statement, tick, 0
        self.index = len(statement.constraints)
        sign, constant = "-" * (statement.sense < 0), text(statement.constant)
        self._write(
            f"% The problem's objective is {sign}OBJ + {constant}. Variable xN is item N.\n"
        )
        self._write(f"VER 1.0\nVAR {statement.size}\n")
        self._write(" ".join(f"x{variable}" for variable in range(statement.size)))
        self._write(f"\nINT {len(statement.whole)}\n{' '.join(map(str, statement.whole))}\n")
        self._write(f"OBJ min\n{_listed(statement.objective.items())}\n")
        self._write(f"CON {self.index} {2 * len(statement.whole)}\n")
        for index, constraint in enumerate(statement.constraints):
            self._write(f"C{index} {self._stated(constraint)}\n")
        if x is None:
            self._write("RTP infeas\nSOL 0\nDER ")
        else:
            best = _number(value_of(statement.objective, x))
            self._write(f"RTP range {best} {best}\nSOL 1\nbest {_listed(x.items())}\nDER ")
        self.count_at = self.size
        self._write(" " * COUNT_WIDTH + "\n")

    def assume(self, constraint: Constraint) -> int:
        return self._step(constraint, "asm")

    def add_up(self, constraint: Constraint, multiples: Multiples) -> int:
        return self._step(constraint, f"lin {_listed(multiples)}")

    def round(self, constraint: Constraint, index: int, factor: Exact) -> int:
        return self._step(constraint, f"rnd 1 {index} {_number(factor)}")

    def join(self, constraint: Constraint, *cases: int) -> int:
        """Join two branches. `cases` are, for each, a step that implies this and its assumption."""
        return self._step(constraint, f"uns {' '.join(map(str, cases))}")

    def finish(self) -> None:
        self.file.seek(self.count_at)
        self.file.write(str(self.index - len(self.statement.constraints)).encode())

    def _step(self, constraint: Constraint, reason: str) -> int:
        self._write(f"D{self.index} {self._stated(constraint)} {{ {reason} }} -1\n")
        self.index += 1
        return self.index - 1

    def _stated(self, constraint: Constraint) -> str:
        sense, rhs, terms = constraint
        listed = "OBJ" if terms is self.statement.objective else _listed(terms.items())
        return f"{LETTERS[sense]} {_number(rhs)} {listed}"

    def _write(self, piece: str) -> None:
        """Write the text, or stop if the file would be too large for `verify`."""
        self.tick()
        self.size += len(piece)
        if self.size > MOST_BYTES or len(piece) > MOST_LINE:
            raise Stopped(Stop.MEMORY_LIMIT)
        self.file.write(piece.encode())


def _listed(pairs: Iterable[tuple[int, Exact]]) -> str:
    words = _spelled(f"{index} {number}" for index, number in pairs)
    return " ".join([str(len(words)), *words])


def _number(value: Exact) -> str:
    return _spelled(map(str, [value]))[0]


def _spelled(texts: Iterable[str]) -> list[str]:
    try:
        words = list(texts)
    except ValueError:  # Python's own limit on digits
        raise InputError(TOO_LONG) from None
    if max(map(len, words), default=0) > MOST_DIGITS:
        raise InputError(TOO_LONG)
    return words
