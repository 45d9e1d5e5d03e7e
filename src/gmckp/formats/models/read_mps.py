"""MPS files, free or fixed.

Where programs disagree on what a line means, it means what the file's writer meant. If the writer
is unknown, the usual reading is taken with a warning, and where none is usual it is an error.
"""

import math
import re
from collections.abc import Callable
from functools import cached_property
from typing import Self

from gmckp.errors import InputError, quoted, warn
from gmckp.formats.models.draft import Draft, LineError, Row, Variable
from gmckp.formats.models.numbers import bound, finite, side
from gmckp.formats.models.writers import Writer, writer_of
from gmckp.model.linear import LinearModel
from gmckp.numbers.exact import Number, added, is_infinite

_SENSES = {
    start + ending: sense
    for start, sense in (("MIN", 1), ("MAX", -1))
    for ending in ("", "IMIZE", "IMISE", "IMUM")
}
_ONE_LINE_SECTIONS = {"NAME", "OBJSENSE", "OBJSENS", "OBJNAME"}  # may have their value beside them
_UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
    **dict.fromkeys(("USERCUTS", "MODELCUTS"), "user cuts"),
    "SCENARIOS": "scenarios",
}
_BOUNDS_WITH_VALUE = {"LO", "UP", "FX", "LI", "UI", "SC", "SI"}
_BOUNDS_WITHOUT_VALUE = {"BV", "FR", "MI", "PL"}
_FIXED_LINE = re.compile(r" (..) (.{8})  (.{8})(?:  (.{12})   (.{8})  (.+)|  +(\S*) *)")
_FIXED_WIDTH = 25  # up to the first number
_FORTRAN_EXPONENT = re.compile(r"(?<=[0-9.])[dD](?=[-+]?[0-9]+$)")


def read_mps(text: str, name: str = "the file") -> LinearModel:
    """Fields are told apart by spaces or, failing that, by position, as names may hold spaces."""
    try:
        reader = _Reader(name, text, str.split).read()
    except LineError as as_free:
        try:
            reader = _Reader(name, text, _fixed_fields).read()
        except LineError as as_fixed:
            raise (as_fixed if as_fixed.line > as_free.line else as_free) from None
    return reader.finish()


def _fixed_fields(line: str) -> list[str]:
    if "'MARKER'" in line:
        return ["", *line[line.index("'MARKER'") :].split()]
    if (found := _FIXED_LINE.fullmatch(line.rstrip().ljust(_FIXED_WIDTH))) is None:
        raise InputError("the fields are not in the columns of fixed MPS, as those above are")
    return [field for group in found.groups("") if (field := group.strip())]


def _plain(word: str) -> str:
    return _FORTRAN_EXPONENT.sub("e", word) if "D" in word or "d" in word else word


class _Reader:
    def __init__(self, name: str, text: str, split: Callable[[str], list[str]]) -> None:
        self.name, self.text, self.split = name, text, split
        self.draft = Draft()
        self.line = 0
        self.section = "NAME"
        self.rows: dict[str, Row] = {}
        self.relations: dict[str, str] = {}
        self.given: dict[str, dict[str, Number]] = {"RHS": {}, "RANGES": {}}
        self.set_names: dict[str, str] = {}
        self.sense: int | None = None
        self.objective_name: tuple[str, int] | None = None  # and its line
        self.in_integers = False
        self.negative_highs: dict[str, int] = {}  # from a variable to the line of that bound
        self.unused: list[Variable] = []  # those that only BOUNDS names
        self.sections: dict[str, Callable[[list[str]], None]] = {
            "NAME": self._before_rows,
            "OBJSENSE": self._sense,
            "OBJSENS": self._sense,
            "OBJNAME": self._objective_name,
            "ROWS": self._row,
            "LAZYCONS": self._row,  # lazy rows bind like any other
            "DELAYEDROWS": self._row,  # Xpress's word for them
            "COLUMNS": self._column,
            "RHS": self._sides,
            "RANGES": self._sides,
            "BOUNDS": self._bound,
            "ENDATA": self._after_end,
            **dict.fromkeys(_UNSUPPORTED, self._unsupported),
        }

    @cached_property
    def writer(self) -> Writer | None:
        return writer_of(self.text)

    def read(self) -> Self:
        lines = re.finditer(r".*\n|.+", self.text)
        try:
            for self.line, found in enumerate(lines, 1):
                self._take(found[0])
        except InputError as error:
            raise LineError(self.line, error) from None
        if self.section != "ENDATA":
            raise LineError(self.line, '"ENDATA" is missing; is the file cut off?')
        return self

    def _take(self, line: str) -> None:
        words = line.split()
        if not words or line[0] == "*" or words[0] == "*":
            self._comment(line)
        elif self._is_heading(line, words):
            self.section = words[0].upper()
            if len(words) > 1 and self.section in _ONE_LINE_SECTIONS - {"NAME"}:
                self.sections[self.section](words[1:])
        else:
            in_fields = self.split is not str.split and self.section not in _ONE_LINE_SECTIONS
            self.sections[self.section](self.split(line) if in_fields else words)

    def _comment(self, line: str) -> None:
        if re.match(r"(?i)\s*\*\s*SENSE:\s*max", line):  # PuLP states the sense nowhere else
            self.draft.sense = -1

    def _is_heading(self, line: str, words: list[str]) -> bool:
        """A row, a variable or a set of bounds may have the name of a section."""
        word = words[0].upper()
        if word not in self.sections or self.section == "ENDATA":
            return False
        if self.section == "OBJNAME" and self.objective_name is None:
            return False
        if len(words) == 1 or (word in _ONE_LINE_SECTIONS and not self.rows):
            return True
        if word == "LAZYCONS" and not self.draft.variables:  # Gurobi adds a level
            return len(words) == 2 and words[1].isdigit()
        takes_value = word in _ONE_LINE_SECTIONS or word in _UNSUPPORTED
        return takes_value and len(words) == 2 and not line[0].isspace()

    def _before_rows(self, words: list[str]) -> None:
        raise InputError(f"{quoted(words[0])} is not a section of an MPS file")

    def _after_end(self, words: list[str]) -> None:
        raise InputError(f'{quoted(words[0])} comes after "ENDATA"')

    def _unsupported(self, words: list[str]) -> None:
        raise InputError(f"gmckp does not take {_UNSUPPORTED[self.section]} ({self.section})")

    def _misfit(self, words: list[str], expected: str) -> InputError:
        shown = quoted(" ".join(words))
        return InputError(f"{shown} is neither a section nor a line of {self.section}: {expected}")

    def _sense(self, words: list[str]) -> None:
        if len(words) != 1 or words[0].upper() not in _SENSES:
            raise self._misfit(words, "MAX or MIN")
        if self.sense is not None:
            raise InputError("the sense is stated twice")
        self.sense = _SENSES[words[0].upper()]

    def _objective_name(self, words: list[str]) -> None:
        if self.objective_name is not None:
            raise InputError("the objective is named twice")
        self.objective_name = " ".join(words), self.line

    def _row(self, words: list[str]) -> None:
        relation = words[0].upper()
        if len(words) > 2 and words[2].startswith("$"):  # a comment
            words = words[:2]
        if relation == "N" and len(words) == 6:  # Gurobi's priority, weight and tolerances
            raise InputError("gmckp does not take several objectives")
        if len(words) != 2 or relation not in ("N", "L", "G", "E"):
            raise self._misfit(words, "N, L, G or E, and a name")
        if (name := words[1]) in self.rows:
            raise InputError(f"there is already a row {quoted(name)}")
        self.rows[name], self.relations[name] = Row(name, {}), relation

    def _known_row(self, name: str) -> Row:
        if (row := self.rows.get(name)) is None:
            raise InputError(f"there is no row {quoted(name)} under ROWS")
        return row

    def _column(self, words: list[str]) -> None:
        if len(words) > 1 and words[-2] == "'MARKER'":
            if words[-1] not in ("'INTORG'", "'INTEND'"):
                raise InputError(f"gmckp does not take the marker {quoted(words[-1])}")
            self.in_integers = words[-1] == "'INTORG'"
            return
        if len(words) > 3 and words[3].startswith("$") and words[3] not in self.rows:  # a comment
            words = words[:3]
        if len(words) not in (3, 5):
            raise self._misfit(words, "a variable, then one or two pairs of a row and a number")
        name = words[0]
        if (variable := self.draft.variables.get(name)) is None:
            variable = self.draft.variable(name)
            variable.whole = self.in_integers
        elif variable.whole != self.in_integers:
            raise InputError(f"{quoted(name)} is both inside and outside the integer markers")
        for at in range(1, len(words), 2):
            terms = self._known_row(words[at]).terms
            if variable.index in terms:
                raise InputError(f"{quoted(name)} is in row {quoted(words[at])} twice")
            terms[variable.index] = finite(_plain(words[at + 1]))

    def _require_one_set(self, name: str) -> None:
        """Some programs merge several sets, and others take the first."""
        if (first := self.set_names.setdefault(self.section, name)) != name:
            raise InputError(
                f"{quoted(name)} is a second set of {self.section}, after {quoted(first)}; keep one"
            )

    def _sides(self, words: list[str]) -> None:
        if not 2 <= len(words) <= 5:
            raise self._misfit(words, "a set's name, then one or two pairs of a row and a number")
        named = len(words) % 2
        given = self.given[self.section]
        for at in range(named, len(words), 2):
            row, word = self._known_row(words[at]), _plain(words[at + 1])
            is_free = self.relations[row.name] == "N"
            if row.name in given:
                raise InputError(f"row {quoted(row.name)} is under {self.section} twice")
            if is_free and self.section == "RANGES":
                raise InputError(f"row {quoted(row.name)} is of type N, and cannot have a range")
            given[row.name] = finite(word) if is_free else side(word, row.terms.values())
        if named:
            self._require_one_set(words[0])

    def _bound(self, words: list[str]) -> None:
        kind, fields = words[0].upper(), words[1:]
        if kind in _BOUNDS_WITH_VALUE and len(fields) in (2, 3):
            value = bound(_plain(fields.pop()))
        elif kind in _BOUNDS_WITHOUT_VALUE and len(fields) in (1, 2, 3):
            known = self.draft.variables
            if len(fields) == 3 or (fields[0] in known and fields[-1] not in known):
                bound(_plain(fields.pop()))  # some programs write a number, which means nothing
            value = math.inf
        else:
            raise self._misfit(words, "a type such as UP, a set's name, a variable and a number")
        *set_name, name = fields
        if name not in self.draft.variables:
            if self.writer not in (Writer.LP_SOLVE, Writer.OR_TOOLS):  # they omit unused columns
                raise InputError(f"there is no variable {quoted(name)} under COLUMNS")
            self.unused.append(self.draft.variable(name))
        if set_name:
            self._require_one_set(set_name[0])
        _apply_bound(self.draft.variable(name), name, kind, value)
        if kind in ("UP", "UI") and value < 0:
            self.negative_highs[name] = self.line

    def finish(self) -> LinearModel:
        draft = self.draft
        for name, line in self.negative_highs.items():
            if draft.variables[name].low is None:
                raise LineError(
                    line,
                    f"{quoted(name)} has a negative upper bound, and programs disagree on its "
                    "lower bound; state one with LO or MI",
                )
        for variable in self.unused:
            variable.settle_unused()
        draft.sense = self.sense or draft.sense
        if (objective := self._objective()) is not None:
            draft.objective = self.rows[objective].terms
            draft.constant = self._constant(objective)
        for name, row in self.rows.items():
            if (relation := self.relations[name]) != "N":
                rhs, width = self.given["RHS"].get(name, 0), self.given["RANGES"].get(name)
                row.low, row.high = _row_ends(relation, rhs, width)
                draft.rows.append(row)
        self._bound_integers()
        return draft.finish()

    def _bound_integers(self) -> None:
        """Give the integers that have no upper bound the one that their writer assumes."""
        open_ended = self.draft.open_ended()
        if not open_ended or self.writer is Writer.LP_SOLVE:
            return
        for one in open_ended.values():
            if one.low is None or self.writer is Writer.GLPK:
                one.high = 1
        if self.writer is None:
            name, one = next(iter(open_ended.items()))
            taken, other = ("1", "lp_solve takes none") if one.high else ("none", "GLPK takes 1")
            warn(
                f"{self.name}: the integer {quoted(name)} has no upper bound stated; gmckp takes "
                f"{taken}, as most programs do, but {other}. State each under BOUNDS, with BV, UP "
                "or PL"
            )

    def _constant(self, objective: str) -> Number:
        """The constant that the right-hand side of the objective stands for."""
        if not (rhs := self.given["RHS"].get(objective, 0)):
            return 0
        if self.writer is Writer.GLPK:
            return rhs
        if self.writer is Writer.LP_SOLVE:  # it writes the constant of the minimised objective
            return added(0, rhs, self.draft.sense)
        constant = added(0, rhs, -1)
        if self.writer is None:
            warn(
                f"{self.name}: the right-hand side of the objective {quoted(objective)} is read as "
                f"a constant of {constant}, as most programs read it, but GLPK and lp_solve read "
                f"{rhs}; the best selection is the same either way"
            )
        return constant

    def _objective(self) -> str | None:
        """The row that OBJNAME names, or the first of type N. The others constrain nothing."""
        if self.objective_name is None:
            return next((name for name, one in self.relations.items() if one == "N"), None)
        name, line = self.objective_name
        if self.relations.get(name) != "N":
            raise LineError(line, f"there is no row {quoted(name)} of type N to be the objective")
        return name


def _apply_bound(variable: Variable, name: str, kind: str, value: Number) -> None:
    def replaced(old: Number | None, new: Number) -> Number:
        if old is not None and not is_infinite(old) and old != new:
            raise InputError(f"{quoted(name)} already has another bound on this side")
        return new

    if kind in ("LO", "LI", "FX", "MI", "FR"):
        variable.low = replaced(variable.low, -math.inf if kind in ("MI", "FR") else value)
    if kind in ("UP", "UI", "FX", "PL", "FR", "SC", "SI"):
        variable.high = replaced(variable.high, value)
    variable.binary |= kind == "BV"
    variable.whole |= kind in ("LI", "UI", "SI")
    variable.semi |= kind in ("SC", "SI")


def _row_ends(relation: str, rhs: Number, width: Number | None) -> tuple[Number, Number]:
    """A range reaches down from an L row, up from a G row, and by its own sign from an E row."""
    if width is None:
        return -math.inf if relation == "L" else rhs, math.inf if relation == "G" else rhs
    sign = -1 if width < 0 else 1
    if relation == "G" or (relation == "E" and sign > 0):
        return rhs, added(rhs, width, sign)
    return added(rhs, width, -sign), rhs
