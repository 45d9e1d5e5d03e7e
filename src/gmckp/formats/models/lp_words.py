"""The words of an LP file, taken one at a time."""

import re

from gmckp.errors import quoted
from gmckp.formats.models.draft import LineError
from gmckp.formats.models.numbers import INFINITY, UNSIGNED

_LETTER = r"[^\s+\-*^:<>=]"
_INDEX = r"\[[^\s\[\]]*+\]"  # signs and colons between brackets belong to the name: x[a-b]
_ENDS = rf"(?!{_LETTER})"

NAME = re.compile(rf"(?![0-9.,;/()\[\]])(?:{_INDEX}|{_LETTER})++")
LABEL = re.compile(rf"((?:{_INDEX}|[^\s:<>=\[])++)[ \t]*+:")
NUMBER = re.compile(UNSIGNED)
LIMIT = re.compile(rf"{UNSIGNED}|{INFINITY}{_ENDS}")
SIGNS = re.compile(r"(?:(?:\+|-(?!>))\s*+)++")
RELATION = re.compile(r"<=?+|>=?+|=[<>=]?+")
FREE = re.compile(rf"(?i:free){_ENDS}")
SENSE = re.compile(rf"(?i:(min|max)(?:imi[sz]e|imum)?+){_ENDS}(?:[ \t]*+:)?")
FIRST_ROWS = re.compile(rf"(?i:subject\s++to|such\s++that|s\.t\.|st\.?+){_ENDS}(?:[ \t]*+:)?")

UNSUPPORTED = {
    "sos": "special ordered sets",
    "cuts": "user cuts",
    "constraints": "general constraints",
    "pwl": "piecewise-linear objectives",
    "scenario": "scenarios",
}
_SECTIONS = {
    "lazy": r"lazy[ \t]++constraints(?:[ \t]++[0-9](?=[ \t]*+\n))?"  # Gurobi adds a level
    r"|delayed[ \t]++rows",
    "constraints": r"gen(?:eral)?[ \t]++cons(?:traints?|trs?)?|gencons",
    "cuts": r"(?:user|model)[ \t]++cuts",
    "sos": "sos[12]?",
    "pwl": "pwlobj",
    "scenario": "scenario",
    "bounds": "bounds?",
    "binary": "bin(?:ary|aries)?",
    "general": "gen(?:erals?)?",
    "integer": "integers?",
    "semi_integer": r"semi[- ]integers?",
    "semi": r"semi[- ]continuous|semis?",
    "end": "end",
}
# What follows shows where such a word is the name of a row or a variable: "bin + x", "end: x".
SECTION = re.compile(
    "(?i:" + "|".join(f"(?P<{name}>{words})" for name, words in _SECTIONS.items()) + ")"
    rf"{_ENDS}(?![ \t]*+(?:[-+:<>=]|(?i:free)[ \t]*+\n))"
)
_SPACE = re.compile(r"\s*+")
_WORD = re.compile(r"\S++")


class Words:
    """A place in the text, which is always at a word or at the end."""

    def __init__(self, text: str) -> None:
        self.text = re.sub(r"\\.*", "", text)
        self.previous_end = self.at = 0
        self._move_to(0)

    def _move_to(self, end: int) -> None:
        space = _SPACE.match(self.text, end)
        self.previous_end, self.at = end, space.end() if space else end

    def peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.text, self.at)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.at):
            self._move_to(found.end())
        return found

    def expect(self, pattern: re.Pattern[str], what: str) -> str:
        if found := self.take(pattern):
            return found[0]
        raise self.unexpected(what)

    def unexpected(self, what: str) -> LineError:
        if (word := self.peek(_WORD)) is None:
            return self.fault('"End" is missing; is the file cut off?')
        if word[0][0] in "[^":
            return self.fault("gmckp does not take quadratic terms")
        if word[0].startswith("->"):
            return self.fault("gmckp does not take indicator constraints")
        return self.fault(f"expected {what}, but found {quoted(word[0])}")

    def fault(self, cause: str) -> LineError:
        return LineError(self.line(self.at), cause)

    @property
    def ended(self) -> bool:
        return self.at == len(self.text)

    @property
    def starts_line(self) -> bool:
        return "\n" in self.text[self.previous_end : self.at]

    @property
    def indent(self) -> int | None:
        """The spaces before this word, if it is the first of its line."""
        _, newline, spaces = self.text[self.previous_end : self.at].rpartition("\n")
        return len(spaces) if newline else None

    def line(self, at: int) -> int:
        return self.text.count("\n", 0, min(at, len(self.text.rstrip()))) + 1
