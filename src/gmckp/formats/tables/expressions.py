"""The expressions of `define` and `where`: arithmetic and logic over the cells of a row.

Python's parser finds the structure. Only the nodes that are listed here are then given a meaning,
so no text is ever run. All arithmetic is exact.
"""

import ast
import operator
import re
import warnings
from collections.abc import Callable
from fractions import Fraction
from keyword import iskeyword
from typing import Any, NamedTuple, TypeAlias

from gmckp.errors import InputError, quoted
from gmckp.formats.files.numerals import numeral
from gmckp.model.labels import folded
from gmckp.numbers.exact import Exact, exact, text

MOST_LETTERS, MOST_DEPTH, MOST_DIGITS = 2000, 100, 300
MOST_BITS = 10 * MOST_DIGITS // 3
TRUTHS = dict.fromkeys(("true", "yes", "y"), True) | dict.fromkeys(("false", "no", "n", ""), False)
_JOINING = r"\b(?:and|or|not|in|if|else)\b"
_QUOTED = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`([^`]*)`""")


class Cell(NamedTuple):
    """A cell is both its text and, if it is written as one, its number."""

    title: str
    text: str
    number: Exact | None
    is_blank: bool = False  # or n/a


class RowError(Exception):
    """An expression has no value on some row."""

    def __init__(self, cause: str, is_blank: bool = False) -> None:
        super().__init__(cause)
        self.is_blank = is_blank


Value: TypeAlias = Exact | str | Cell
Formula: TypeAlias = Callable[[int], Value]  # gives its value on a row


class Expression:
    def __init__(self, given: Any, place: str) -> None:
        if not isinstance(given, str):
            raise InputError(f"{place}: give an expression as text, not {given!r:.60}")
        self.place, self.given, self.backquoted = place, given.strip(), dict[str, str]()
        if len(self.given) > MOST_LETTERS:
            raise InputError(f"{place}: an expression may have at most {MOST_LETTERS:,} characters")
        if date := re.search(r"\b[12][0-9]{3}-[01][0-9]-[0-3][0-9]\b", _QUOTED.sub("", self.given)):
            raise self._fault(f"would subtract the parts of {date[0]}; put a date in quotes")
        self.source = _QUOTED.sub(self._stand_in, " ".join(self.given.splitlines()))
        try:
            with warnings.catch_warnings(action="ignore"):
                self.tree = ast.parse(self.source.strip(), mode="eval").body
        except (SyntaxError, ValueError, MemoryError, RecursionError):
            raise self._fault(f"is not an expression{self._hint()}") from None
        self.encoded, self.titles = self.source.strip().encode(), list[str]()
        self.formula(self._note_title)

    def formula(self, column: Callable[[str], Formula]) -> Formula:
        """Its value on each row, given that of each column."""
        self.column = column
        return self._formula(self.tree, 1)

    def _note_title(self, title: str) -> Formula:
        self.titles.append(title)
        return lambda row: 0

    def _stand_in(self, found: re.Match[str]) -> str:
        """A plain name for a title in backquotes, which the text itself cannot hold."""
        if found[1] is None:
            return found[0]
        name = f"column{len(self.backquoted)}_"
        while name in self.given:
            name += "_"
        self.backquoted[name] = found[1]
        return f" {name} "

    def _formula(self, node: ast.expr, depth: int) -> Formula:
        if depth > MOST_DEPTH:
            raise self._fault(f"is nested more than {MOST_DEPTH} deep")

        def part(inner: ast.expr) -> Formula:
            return self._formula(inner, depth + 1)

        match node:
            case ast.Name():
                return self.column(self.backquoted.get(node.id) or self._spelling(node))
            case ast.Constant(value=bool() | str() | int() | float()):
                value = self._constant(node)
                return lambda row: value
            case ast.UnaryOp(op=ast.Not()):
                inner = part(node.operand)
                return lambda row: int(not truth(inner(row)))
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                inner, sign = part(node.operand), -1 if isinstance(node.op, ast.USub) else 1
                return lambda row: sign * _number(inner(row))
            case ast.BinOp() if type(node.op) in _ARITHMETIC:
                step, left, right = _ARITHMETIC[type(node.op)], part(node.left), part(node.right)
                return lambda row: _calculated(step, _number(left(row)), _number(right(row)))
            case ast.BoolOp():
                parts, join = (
                    list(map(part, node.values)),
                    all if isinstance(node.op, ast.And) else any,
                )
                return lambda row: int(join(truth(one(row)) for one in parts))
            case ast.IfExp():
                test, yes, no = part(node.test), part(node.body), part(node.orelse)
                return lambda row: yes(row) if truth(test(row)) else no(row)
            case ast.Compare() if not any(isinstance(op, ast.Is | ast.IsNot) for op in node.ops):
                lefts = [node.left, *node.comparators[:-1]]
                links = zip(lefts, node.ops, node.comparators, strict=True)
                tests = [
                    _comparison(left, op, self._listed(op, right), part)
                    for left, op, right in links
                ]
                return lambda row: int(all(test(row) for test in tests))
        raise self._fault(
            f"has {quoted(self._spelling(node))}, but an expression has only columns, numbers, "
            f"quoted text, arithmetic, comparisons, and, or, not, in, and if with else"
            + self._hint()
        )

    def _listed(self, op: ast.cmpop, node: ast.expr) -> ast.expr:
        """After `in`, a lone entry in brackets is a list too, though it has no comma."""
        in_brackets = self.encoded[: node.col_offset].rstrip().endswith(b"(")
        is_lone = isinstance(op, ast.In | ast.NotIn) and isinstance(node, ast.Constant)
        return ast.List([node]) if is_lone and in_brackets else node

    def _constant(self, node: ast.Constant) -> Value:
        if isinstance(node.value, bool | str):
            return node.value if isinstance(node.value, str) else int(node.value)
        value = exact(numeral(self._spelling(node).replace("_", ""), self.place))
        if _bits(value) > MOST_BITS:
            raise self._fault(f"has a number of more than {MOST_DIGITS} digits")
        return value

    def _spelling(self, node: ast.expr) -> str:
        spelled = self.encoded[node.col_offset : node.end_col_offset].decode()
        for name, title in self.backquoted.items():
            spelled = spelled.replace(name, f"`{title}`")
        return spelled

    def _hint(self) -> str:
        bare = _QUOTED.sub("0", self.given)
        words = set(re.findall(r"\w+", re.sub(_JOINING, "+", bare))) - {"True", "False"}
        if re.search("(?<![<>=!])=(?!=)", bare):
            return "; to compare, write =="
        if any(map(iskeyword, words)) or re.search(r"\w\s+\w", re.sub(_JOINING, "+", bare)):
            return "; put a title that is not one plain word in `backquotes`"
        return ""

    def _fault(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {quoted(self.given)} {cause}")


def truth(value: Value) -> bool:
    """A number is true unless it is 0. Of text, only the usual words for yes and no will do."""
    if (number := _number_or_none(value)) is not None:
        return bool(number)
    if (word := folded(_text(value))) not in TRUTHS:
        raise RowError(
            f"{_called(value)} is neither true nor false; compare it with something",
            _is_blank(value),
        )
    return TRUTHS[word]


def _comparison(
    left: ast.expr, op: ast.cmpop, right: ast.expr, part: Callable[[ast.expr], Formula]
) -> Callable[[int], bool]:
    """`in` looks among a list's entries, or within a text."""
    first, wanted = part(left), not isinstance(op, ast.NotIn | ast.NotEq)
    if isinstance(op, ast.In | ast.NotIn) and isinstance(right, ast.Tuple | ast.List | ast.Set):
        entries = list(map(part, right.elts))
        return lambda row: any(_equal(first(row), one(row)) for one in entries) == wanted
    second = part(right)
    if isinstance(op, ast.In | ast.NotIn):
        return lambda row: _is_within(first(row), second(row)) == wanted
    if isinstance(op, ast.Eq | ast.NotEq):
        return lambda row: _equal(first(row), second(row)) == wanted
    return lambda row: _in_order(_ORDERS[type(op)], first(row), second(row))


def _is_within(part: Value, whole: Value) -> bool:
    sought = folded(_text(part))
    return bool(sought) and sought in folded(_text(whole))


def _equal(first: Value, second: Value) -> bool:
    """As numbers if both are, and else as labels: without regard to case or stray spaces."""
    numbers = _number_or_none(first), _number_or_none(second)
    if None in numbers:
        return folded(_text(first)) == folded(_text(second))
    return numbers[0] == numbers[1]


def _in_order(order: Callable[[Any, Any], bool], first: Value, second: Value) -> bool:
    if isinstance(first, str) or isinstance(second, str):
        if _number_or_none(first) is not None or _number_or_none(second) is not None:
            raise RowError(
                f"{_called(first)} and {_called(second)} are not both numbers, or both text"
            )
        return order(folded(_text(first)), folded(_text(second)))
    return order(_number(first), _number(second))


def _calculated(step: Callable[[Any, Any], Any], first: Exact, second: Exact) -> Exact:
    try:
        value: Exact = step(first, second)
    except ZeroDivisionError:
        raise RowError("it divides by zero") from None
    if _bits(value) > MOST_BITS:
        raise _too_long()
    return value.numerator if value.denominator == 1 else value


def _power(base: Exact, exponent: Exact) -> Exact:
    if exponent.denominator != 1:
        raise RowError(f"the power {text(exponent)} is not whole, so the result would not be exact")
    if (_bits(base) - 1) * abs(exponent.numerator) > MOST_BITS:
        raise _too_long()
    return Fraction(base) ** exponent.numerator


def _too_long() -> RowError:
    return RowError(f"it makes a number of more than {MOST_DIGITS} digits")


def _bits(value: Exact) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _number(value: Value) -> Exact:
    if (number := _number_or_none(value)) is None:
        raise RowError(f"{_called(value)} is not a number", _is_blank(value))
    return number


def _number_or_none(value: Value) -> Exact | None:
    return value.number if isinstance(value, Cell) else None if isinstance(value, str) else value


def _is_blank(value: Value) -> bool:
    return isinstance(value, Cell) and value.is_blank


def _text(value: Value) -> str:
    return (
        value.text if isinstance(value, Cell) else value if isinstance(value, str) else text(value)
    )


def _called(value: Value) -> str:
    if not isinstance(value, Cell):
        return f"the text {quoted(value)}" if isinstance(value, str) else text(value)
    return (
        f"{quoted(value.text) if value.text else 'the empty cell'} in column {quoted(value.title)}"
    )


_ARITHMETIC: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: Fraction,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: _power,
}
_ORDERS: dict[type, Callable[[Any, Any], bool]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
