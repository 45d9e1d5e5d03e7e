"""A linear model as the text of an MPS or an LP file, in forms that every common reader takes."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gmckp.formats.models.draft import CONSTANT
from gmckp.formats.models.numbers import Speller, bound
from gmckp.model.linear import SEMI_KINDS, WHOLE_KINDS, Kind, LinearModel
from gmckp.numbers.exact import Number, added, exact, is_infinite

MOST_NAME_LETTERS = 40
LINE_WIDTH = 100  # of an LP file; some readers stop at 255 letters
_LP_RELATIONS = {"L": "<=", "G": ">=", "E": "="}


class Column(NamedTuple):
    name: str
    cost: Number
    kind: int
    low: Number
    high: Number

    @property
    def is_binary(self) -> bool:
        return (self.kind, self.low, self.high) == (Kind.INTEGER, 0, 1)


class Constraint(NamedTuple):
    """A row as a file states it. An L row with a `width` reaches that far below its side."""

    name: str
    row: int
    relation: str
    rhs: str
    width: str | None = None


def _safe(prefix: str, names: list[str] | None, size: int) -> list[str]:
    """Names that are distinct and can be nothing else in a model file: x3_Ann_Lee."""
    words = ("_".join(re.findall("[A-Za-z0-9]+", name)) for name in names or [""] * size)
    return [
        f"{prefix}{index}_{word[:MOST_NAME_LETTERS]}".rstrip("_")
        for index, word in enumerate(words)
    ]


def _columns(model: LinearModel) -> list[Column]:
    """The variables, and after them one that is fixed at 1 and costs the constant, if any."""
    variables = model.variables
    parts = model.objective, variables.kinds, variables.low, variables.high
    names = _safe("x", variables.names, len(model.objective))
    columns = list(map(Column, names, *(part.tolist() for part in parts)))
    if model.constant:
        # It is an integer because lp_solve can stop short of the optimum if it is continuous.
        columns.append(Column(CONSTANT, model.constant, Kind.INTEGER, 1, 1))
    return columns


def _constraints(model: LinearModel, spell: Speller, *, ranges: bool) -> Iterator[Constraint]:
    """A row with two sides is a range if it can be, or else two rows. A free row is left out."""
    rows = model.rows
    names = _safe("r", rows.names, len(rows.low))
    sides = zip(names, rows.low.tolist(), rows.high.tolist(), strict=True)
    for row, (name, low, high) in enumerate(sides):
        least, most = spell.limit(low), spell.limit(high)
        if least == most:
            yield Constraint(name, row, "E", most)
        elif low == -math.inf:
            if high != math.inf:
                yield Constraint(name, row, "L", most)
        elif high == math.inf:
            yield Constraint(name, row, "G", least)
        elif ranges and not (is_infinite(low) or is_infinite(high)) and exact(low) < exact(high):
            yield Constraint(
                name, row, "L", most, spell.limit(added(bound(most), bound(least), -1))
            )
        else:
            yield Constraint(name, row, "G", least)
            yield Constraint(f"{name}_high", row, "L", most)


def _terms(model: LinearModel, row: int) -> Iterator[tuple[int, Number]]:
    columns, values = model.rows.entries(row)
    return zip(columns.tolist(), values.tolist(), strict=True)


def mps_lines(model: LinearModel, spell: Speller) -> Iterator[str]:
    """Free MPS, with its fields in the fixed columns as long as they fit."""
    columns, constraints = _columns(model), list(_constraints(model, spell, ranges=True))
    yield "NAME          gmckp"
    if model.sense < 0:
        yield from ("OBJSENSE", "    MAX")
    yield from ("ROWS", " N  obj")
    yield from (f" {one.relation}  {one.name}" for one in constraints)

    yield "COLUMNS"
    entries: list[list[tuple[str, Number]]] = [[("obj", column.cost)] for column in columns]
    for one in constraints:
        for index, value in _terms(model, one.row):
            entries[index].append((one.name, value))
    in_integers = False
    for column, listed in zip(columns, entries, strict=True):
        if in_integers != (column.kind in WHOLE_KINDS):
            in_integers = not in_integers
            yield _marker("INTORG" if in_integers else "INTEND")
        yield from (_fields("", column.name, row, spell.coefficient(v)) for row, v in listed)
    if in_integers:
        yield _marker("INTEND")

    yield "RHS"
    yield from (_fields("", "RHS", one.name, one.rhs) for one in constraints)
    if ranges := [_fields("", "RANGE", one.name, one.width) for one in constraints if one.width]:
        yield from ("RANGES", *ranges)
    yield "BOUNDS"
    for column in columns:
        for kind, word in _mps_bounds(column, spell):
            yield _fields(kind, "BOUND", column.name, word)
    yield "ENDATA"


def _fields(kind: str, first: str, second: str, value: str) -> str:
    return f" {kind:2} {first:8}  {second:8}  {value}".rstrip()


def _marker(word: str) -> str:
    return f"    MARKER    'MARKER'                 '{word}'"


def _mps_bounds(column: Column, spell: Speller) -> list[tuple[str, str]]:
    """Both ends are stated, because readers differ in their defaults."""
    if column.is_binary:
        return [("BV", "")]
    low, high = spell.limit(column.low), spell.limit(column.high)
    lower = ("MI", "") if column.low == -math.inf else ("LO", low)
    if column.kind in SEMI_KINDS:
        return [lower, ("SC", "1e+30" if column.high == math.inf else high)]
    if low == high:
        return [("FX", low)]
    return [lower, ("PL", "") if column.high == math.inf else ("UP", high)]


def lp_lines(model: LinearModel, spell: Speller) -> Iterator[str]:
    columns = _columns(model)

    def term(value: Number, name: str) -> str:
        word = spell.coefficient(value)
        return f"{'' if word.startswith('-') else '+'}{word} {name}"

    yield "Minimize" if model.sense > 0 else "Maximize"
    # With every variable named here, even at no cost, they are read back in order.
    objective = [term(column.cost, column.name) for column in columns]
    yield from _wrapped(["obj:", *objective])
    yield "Subject To"
    for one in _constraints(model, spell, ranges=False):
        terms = [term(value, columns[index].name) for index, value in _terms(model, one.row)]
        terms = terms or [term(0, columns[0].name)]
        yield from _wrapped([f"{one.name}:", *terms, f"{_LP_RELATIONS[one.relation]} {one.rhs}"])
    others = [column for column in columns if not column.is_binary]
    sections = {
        "Bounds": [f" {spell.limit(c.low)} <= {c.name} <= {spell.limit(c.high)}" for c in others],
        "Binaries": _wrapped(column.name for column in columns if column.is_binary),
        "Generals": _wrapped(column.name for column in others if column.kind in WHOLE_KINDS),
        "Semi-Continuous": _wrapped(column.name for column in others if column.kind in SEMI_KINDS),
    }
    for heading, lines in sections.items():
        if lines:
            yield from (heading, *lines)
    yield "End"


def _wrapped(pieces: Iterable[str]) -> list[str]:
    lines: list[str] = []
    for piece in pieces:
        if lines and len(lines[-1]) + len(piece) < LINE_WIDTH:
            lines[-1] += f" {piece}"
        else:
            lines.append(f" {piece}")
    return lines
