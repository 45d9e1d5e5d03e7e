"""LP files, in the dialects of CPLEX and of the programs that follow it.

A statement may run over several lines. The word for a section may also be a variable's name, so it
is looked for only where a statement can end.
"""

import math
import re
from functools import cached_property
from typing import NamedTuple

from gmckp.errors import InputError, quoted, warn
from gmckp.formats.models.draft import Draft, LineError, Row, Terms, Variable
from gmckp.formats.models.kinds import is_lp_solve
from gmckp.formats.models.lp_words import (
    FIRST_ROWS,
    FREE,
    LABEL,
    LIMIT,
    NAME,
    NUMBER,
    RELATION,
    SECTION,
    SENSE,
    SIGNS,
    UNSUPPORTED,
    Words,
)
from gmckp.formats.models.numbers import bound, finite, side
from gmckp.formats.models.writers import Writer, writer_of
from gmckp.model.linear import LinearModel
from gmckp.numbers.exact import Number, added

_LEADING_LIMIT = re.compile(rf"(?:{SIGNS.pattern})?+(?:{LIMIT.pattern})\s*+[<>=]")
_SEVERAL_OBJECTIVES = re.compile(r"(?i)multi-objectives?\s")
_LAST_WORD = re.compile(r"\S++\s*+\Z")
_GLPK_CONSTANT = re.compile(r"\\\*[ \t]++constant term[ \t]++=[ \t]++(.*?)\*\\")


class Sum(NamedTuple):
    terms: Terms
    constant: Number


class Comparison(NamedTuple):
    """One side of a row or a variable: at most (-1), at least (+1) or exactly (0) a number."""

    direction: int
    word: str


class Style(NamedTuple):
    """How a heading is written. A variable of the same name is told by a style that differs."""

    indent: int | None
    lower_case: bool


def read_lp(text: str, name: str = "the file") -> LinearModel:
    reader = _Reader(name, text)
    try:
        return reader.read()
    except LineError as error:
        if is_lp_solve(text):
            raise LineError(
                error.line,
                "this is lp_solve's own LP format, which gmckp does not read; convert it with "
                "lp_solve -S1 -parse_only model.lp -wfmps model.mps",
            ) from None
        raise
    except InputError as error:  # a fault in the word that was last taken
        raise LineError(reader.words.line(reader.words.previous_end), error) from None


class _Reader:
    def __init__(self, name: str, text: str) -> None:
        self.name, self.text, self.words = name, text, Words(text)
        self.integers: set[int] = set()  # the variables under "Integers", as against "Generals"
        self.freed = ""  # the first variable that is declared free after it got an upper bound
        self.draft = Draft()
        self.in_objective = True

    @cached_property
    def writer(self) -> Writer | None:
        return writer_of(self.text)

    def read(self) -> LinearModel:
        words = self.words
        self._objective()
        if words.take(FIRST_ROWS):
            self._rows()
        while True:
            if (heading := words.peek(SECTION)) is None:
                raise words.unexpected('"+", "-" or a section such as "Subject To"')
            section, style = heading.lastgroup or "", self._style(heading[0])
            words.take(SECTION)
            if section == "end":
                break
            if section in UNSUPPORTED:
                if not words.peek(SECTION):
                    raise InputError(f"gmckp does not take {UNSUPPORTED[section]}")
            elif section == "lazy":  # these rows bind like any other
                self._rows()
            elif section == "bounds":
                while not words.peek(SECTION):
                    self._bound()
            else:
                self._kinds(section, style)
        if not words.ended:
            raise words.unexpected('nothing after "End"')
        self._commented_constant()
        self._warn_of_rival_bounds()
        self._bound_integers()
        return self.draft.finish()

    def _commented_constant(self) -> None:
        """Take the constant from the comment in which GLPK writes it."""
        if not self.draft.constant and (found := _GLPK_CONSTANT.search(self.text)):
            try:
                self.draft.constant = finite(found[1].strip())
            except InputError as error:
                raise LineError(self.text.count("\n", 0, found.start()) + 1, error) from None

    def _warn_of_rival_bounds(self) -> None:
        """Warn where two statements bound one variable, and programs differ on which holds."""
        if self.freed:
            warn(
                f"{self.name}: {quoted(self.freed)} is declared free after it got an upper bound; "
                "gmckp drops the bound, as most programs do, but CBC, Gurobi and SCIP keep it"
            )
        for name, one in self.draft.variables.items():
            if one.binary and ((one.low or 0) < 0 or (one.high or 0) > 1):
                warn(
                    f"{self.name}: the binary {quoted(name)} has bounds beyond 0 and 1; gmckp "
                    "keeps it 0 or 1, as most programs do, but GLPK and HiGHS follow the bounds"
                )
                return

    def _bound_integers(self) -> None:
        """Give those under "Integers" with no upper bound the one that their writer assumes."""
        open_ended = self.draft.open_ended()
        bare = {name: one for name, one in open_ended.items() if one.index in self.integers}
        if not bare or self.writer is Writer.CBC:
            return
        if self.writer in (Writer.CPLEX, Writer.XPRESS):
            for one in bare.values():
                one.high = 1
        else:
            warn(
                f'{self.name}: {quoted(next(iter(bare)))} is under "Integers" with no upper bound '
                "stated; gmckp takes none, as most programs do, but CPLEX and Xpress take 1. List "
                'it under "Generals" or "Binaries"'
            )

    def _objective(self) -> None:
        words, draft = self.words, self.draft
        sense = words.expect(SENSE, '"Maximize" or "Minimize"')
        draft.sense = -1 if sense.lower().startswith("max") else 1
        if words.peek(_SEVERAL_OBJECTIVES):
            raise words.fault("gmckp does not take several objectives")
        if not self._at_heading():
            words.take(LABEL)
        draft.objective, draft.constant = self._sum()
        self.in_objective = False

    def _at_heading(self) -> bool:
        """Whether a section starts here, where a variable could come too."""
        words = self.words
        if not words.starts_line:
            return False
        return bool(words.peek(SECTION) or (self.in_objective and words.peek(FIRST_ROWS)))

    def _at_variable(self) -> bool:
        words = self.words
        if words.starts_line and (self._at_heading() or words.peek(LABEL)):
            return False
        return words.peek(NAME) is not None

    def _sum(self) -> Sum:
        words = self.words
        terms: Terms = {}
        constant: Number = 0
        sign = self._sign()
        if sign is None and not (words.peek(NUMBER) or self._at_variable()):
            return Sum(terms, constant)
        sign = sign or "+"
        while sign is not None:
            number = words.take(NUMBER)
            value = finite(sign + (number[0] if number else "1"))
            if number and not self._at_variable():
                constant = added(constant, value)
            else:
                index = self._variable().index
                terms[index] = added(terms[index], value) if index in terms else value
            sign = self._sign()
        return Sum(terms, constant)

    def _sign(self) -> str | None:
        if (signs := self.words.take(SIGNS)) is None:
            return None
        return "-" if signs[0].count("-") % 2 else "+"

    def _variable(self) -> Variable:
        return self.draft.variable(self.words.expect(NAME, "a variable"))

    def _limit(self) -> str:
        return (self._sign() or "") + self.words.expect(LIMIT, "a number")

    def _direction(self) -> int:
        relation = self.words.expect(RELATION, 'a sign, "<=", ">=" or "="')
        return (">" in relation) - ("<" in relation)

    def _leading(self) -> list[Comparison]:
        """The `2 <=` of `2 <= x`, if there is one."""
        if not self.words.peek(_LEADING_LIMIT):
            return []
        word = self._limit()
        return [Comparison(-self._direction(), word)]

    def _with_trailing(self, leading: list[Comparison]) -> list[Comparison]:
        if leading and not self.words.peek(RELATION):
            return leading
        trailing = Comparison(self._direction(), self._limit())
        if leading and leading[0].direction * trailing.direction != -1:
            raise InputError('a range needs "<=" on both sides, or ">=" on both')
        return [*leading, trailing]

    def _rows(self) -> None:
        words = self.words
        while not words.peek(SECTION):
            label = words.take(LABEL)
            leading = self._leading()
            terms, constant = self._sum()
            row = Row(label[1] if label else "", terms)
            for direction, word in self._with_trailing(leading):
                value = added(side(word, terms.values()), constant, -1)
                row.low = value if direction >= 0 else row.low
                row.high = value if direction <= 0 else row.high
            self.draft.rows.append(row)
            # Otherwise the "+ y" of "x <= 3 + y" would become the start of the next row.
            if not (words.starts_line or words.peek(LABEL) or words.peek(SECTION)):
                raise words.unexpected("the row to end after its right-hand side")

    def _bound(self) -> None:
        leading = self._leading()
        name = self.words.expect(NAME, "a variable")
        variable = self.draft.variable(name)
        if not leading and self.words.take(FREE):
            variable.low = -math.inf
            if variable.high not in (None, math.inf):
                if self.writer is Writer.CBC:  # it writes "x <= 2" and "x Free" for no lower bound
                    return
                self.freed = self.freed or name
            variable.high = math.inf
            return
        for direction, word in self._with_trailing(leading):
            variable.low = bound(word) if direction >= 0 else variable.low
            variable.high = bound(word) if direction <= 0 else variable.high

    def _style(self, next_word: str) -> Style:
        return Style(self.words.indent, lower_case=next_word.islower())

    def _kinds(self, section: str, style: Style) -> None:
        while not self._list_ends(style):
            variable = self._variable()
            variable.binary |= section == "binary"
            variable.whole |= section in ("general", "integer", "semi_integer")
            if section == "integer":
                self.integers.add(variable.index)
            variable.semi |= section in ("semi", "semi_integer")

    def _list_ends(self, style: Style) -> bool:
        """Whether a heading comes next, and not a variable that is called `bin` or `end`."""
        words = self.words
        if (heading := words.peek(SECTION)) is None:
            return False
        namesake = self.draft.variables.get(heading[0])
        if namesake is None or words.peek(_LAST_WORD):
            return True
        if self._style(heading[0]) != style:
            return False
        if namesake.binary or namesake.whole:
            return True
        raise words.fault(f"{quoted(heading[0])} could be a section or a variable; rename it")
