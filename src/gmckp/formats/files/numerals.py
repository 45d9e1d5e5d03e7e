"""Numbers as people write them, read as exact decimals.

A column of text is one string with a NUL after each cell: a few bytes a cell, and one pattern
can vouch for all of them at once.
"""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gmckp import kernels
from gmckp.errors import InputError, quoted
from gmckp.numbers.column import Array
from gmckp.numbers.exact import EXACT_IN_FLOAT, MAX_DIGITS, MAX_EXPONENT, Number, number

if kernels.COMPILED:
    from gmckp.numbers.decimals import shortest_floats

MARKS = {".": "point", ",": "comma"}

SHORT_INTEGER, SHORT_DECIMAL = 18, 15  # the most letters, after a minus, that 64 bits always keep
_SHORT_INTEGERS = re.compile(rf"(?:-?[0-9]{{1,{SHORT_INTEGER}}}+\0)*+")
_SHORT_DECIMALS = re.compile(rf"(?:-?(?=[0-9.]{{1,{SHORT_DECIMAL}}}+\0)[0-9]++(?:\.[0-9]++)?+\0)*+")
_PLAIN = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE]([-+]?[0-9]++))?")
_FRACTION = re.compile(r"([-+]?[0-9]+)/(0*[1-9][0-9]*)")
_CURRENCY = r"(?:[A-Z]{0,2}[$¢£¤¥\u20a0-\u20bf]|USD|EUR|GBP|CHF|JPY|SEK|NOK|DKK|PLN|kr\.?|zł|Kč)"
_HUNDREDTHS = -2  # the exponent that a % sign stands for
_DRESSED = re.compile(
    rf"([-+]?)\s?({_CURRENCY}|%)?\s?([-+(]?)\s?([0-9.,](?:[0-9.,'’ ]*[0-9.])?)([eE][-+]?[0-9]+)?"
    rf"\s?({_CURRENCY}|%)?([-)]?)"
)


def _grouped(mark: str, other: str) -> re.Pattern[str]:
    """Digits in threes with one kind of separator, or between commas also in twos, as in India."""
    thousands = rf"[1-9][0-9]{{0,2}}([{other}'’ ])(?:[0-9]{{3}}\1|[0-9]{{2}}\1(?<=,))*[0-9]{{3}}"
    return re.compile(rf"(?:{thousands}|[0-9]+|(?=[{mark}][0-9]))(?:[{mark}][0-9]*)?")


# The forms of East Asian text lie at a fixed distance from ASCII's, but for the yen sign.
_FULL_WIDTH = {code + 0xFEE0: code for code in b"0123456789+-.,$%"} | {0xFFE5: ord("¥")}
_UNDER = {".": _grouped(".", ","), ",": _grouped(",", ".")}
_DIGITS = {
    mark: str.maketrans(mark, ".", other + "'’ ") for mark, other in ((".", ","), (",", "."))
}


class Reading(NamedTuple):
    """A column under each decimal mark that fits all its cells, and a cell where they differ."""

    values: dict[str, Callable[[], Any]]
    doubtful: int | None = None
    plain: bool = False  # whether it is written as programs write numbers


def numeral(cell: str, place: str) -> Number:
    """A number in plain notation, or a fraction such as 1/3. A float is used if it is exact."""
    if len(cell) > MAX_DIGITS:
        raise InputError(f"{place}: {quoted(cell, 20)} has more than {MAX_DIGITS} digits")
    if (plain := _PLAIN.fullmatch(cell)) is None:
        if fraction := _FRACTION.fullmatch(cell):
            return Fraction(int(fraction[1]), int(fraction[2]))
        raise _not_a_number(cell, place)
    if plain[1] and abs(int(plain[1])) > MAX_EXPONENT:
        raise InputError(f"{place}: {quoted(cell)} has an exponent beyond ±{MAX_EXPONENT}")
    if not plain[1] and "." not in cell:
        return int(cell)
    near = float(cell)
    if repr(near) == cell and abs(near) < EXACT_IN_FLOAT:
        return near
    value = Decimal(cell)
    if abs(near) < EXACT_IN_FLOAT and Decimal(repr(near)) == value:
        return near
    number(value, place)  # refuses one that is too large or too small
    return int(value) if value == value.to_integral_value() else value


def is_numeral(cell: str) -> bool:
    """Whether the cell is written as a number, under either decimal mark."""
    if len(cell) > MAX_DIGITS:
        return False
    return _PLAIN.fullmatch(cell) is not None or bool(_undress(cell)[0])


def read_column(text: str, place: Callable[[int], str]) -> Reading:
    """The readings of a column of text. `place` names a cell by its row."""
    if _SHORT_INTEGERS.fullmatch(text):
        return Reading(dict.fromkeys(MARKS, lambda: _parse_short(text, np.int64)))
    for mark in MARKS:
        if mark != "." and "." in text:
            continue
        pointed = text.replace(mark, ".")
        if _SHORT_DECIMALS.fullmatch(pointed) and has_sure_mark(pointed):
            return Reading({mark: partial(_parse_short, pointed, np.float64)})
    if kernels.COMPILED and has_sure_mark(text) and (floats := all_floats(text)) is not None:
        return Reading({".": lambda: floats})
    return _read_cells(text.split("\0")[:-1], place)


def has_sure_mark(text: str) -> bool:
    """Whether some point cannot be a thousands separator."""
    return re.search(r"\.(?![0-9]{3}\0)|(?<![0-9])0\.|[0-9]{4}\.", text) is not None


def _parse_short(text: str, kind: type) -> Array:
    """Parse short cells in bulk. Up to 15 digits, a float's shortest form is the text itself."""
    return np.fromstring(text.replace("\0", " "), dtype=kind, sep=" ")


def all_floats(text: str) -> Array | None:
    """The column, if a program wrote it from floats."""
    letters = text.encode("ascii", "replace")
    floats: Array = shortest_floats(letters)
    unsure = np.flatnonzero(np.isnan(floats)).tolist()
    ends = np.flatnonzero(np.frombuffer(letters, np.uint8) == 0)[unsure].tolist() if unsure else []
    for row, end in zip(unsure, ends, strict=True):
        try:
            value = numeral(text[text.rfind("\0", 0, end) + 1 : end], "")
        except InputError:
            return None
        if not isinstance(value, float):
            return None
        floats[row] = value
    return floats


def _read_cells(cells: list[str], place: Callable[[int], str]) -> Reading:
    """Read each distinct cell, in plain notation, under each decimal mark that still fits."""
    undressed: dict[str, dict[str, str]] = {mark: {} for mark in MARKS}
    doubtful, currencies, bare = None, set(), None
    for cell in dict.fromkeys(cells):
        forms, currency = _undress(cell)
        currencies.add(currency)
        if not forms.keys() & undressed.keys() or len(currencies - {None}) > 1:
            raise _misfit(cell, place(cells.index(cell)), forms, currencies)
        if bare is None and currency is None and re.search("[1-9]", cell):
            bare = cell
        if bare is not None and "%" in currencies:
            raise InputError(
                f"{place(cells.index(bare))}: a bare number is ambiguous beside cells in percent; "
                "give each cell of the column its % sign"
            )
        undressed = {mark: known for mark, known in undressed.items() if mark in forms}
        for mark, known in undressed.items():
            known[cell] = forms[mark]
        if doubtful is None and len(set(forms.values())) > 1:
            doubtful = cells.index(cell)

    def values(known: dict[str, str]) -> Callable[[], list[Number]]:
        def convert(cell: str) -> Number:
            try:
                return numeral(known[cell], "")
            except InputError as error:
                raise InputError(f"{place(cells.index(cell))}{error}") from None

        return lambda: list(map({cell: convert(cell) for cell in known}.__getitem__, cells))

    plain = "." in undressed and all(
        form in (cell.strip(), f"{cell.strip('% ')}e{_HUNDREDTHS}")
        for cell, form in undressed["."].items()
    )
    readings = {mark: values(known) for mark, known in undressed.items()}
    return Reading(readings, doubtful if len(undressed) > 1 else None, plain)


def _undress(cell: str) -> tuple[dict[str, str], str | None]:
    """The cell in plain notation under each mark that fits it, and its currency or % sign."""
    if not cell.isascii():
        cell = cell.translate(_FULL_WIDTH)
    cell = " ".join(cell.replace("−", "-").replace("–", "-").split()).removeprefix("'")
    if len(cell) > MAX_DIGITS or _FRACTION.fullmatch(cell):
        return dict.fromkeys(MARKS, cell), None
    if dash := re.fullmatch(rf"({_CURRENCY}) ?-|- ?({_CURRENCY})", cell):  # an accountant's zero
        return dict.fromkeys(MARKS, "0"), dash[1] or dash[2]
    if cell.startswith("(") and cell.endswith(")"):
        cell = "-" + cell[1:-1]
    if (found := _DRESSED.fullmatch(cell)) is None:
        return {}, None
    outer, before, inner, digits, exponent, after, last = found.groups("")
    sign = {"": "", "+": "+", "-": "-", "()": "-"}.get(outer + inner + last)
    if sign is None or (before and after):
        return {}, None
    fitting = [mark for mark, pattern in _UNDER.items() if pattern.fullmatch(digits)]
    if len(fitting) > 1 and not digits.isdigit():
        if exponent:  # nobody groups thousands before an exponent
            fitting = [mark for mark in fitting if mark in digits] or fitting
        elif before in ("$", "£", "US$") and "," in digits:
            fitting = ["."]
    if "%" in (before, after):
        exponent = f"e{int(exponent[1:] or 0) + _HUNDREDTHS}"
    forms = {mark: sign + digits.translate(_DIGITS[mark]) + exponent for mark in fitting}
    return forms, before or after or None


def _misfit(
    cell: str, place: str, forms: dict[str, str], currencies: set[str | None]
) -> InputError:
    if not forms:
        return _not_a_number(cell, place)
    if len(signs := sorted(filter(None, currencies))) > 1:
        kind = "units" if "%" in signs else "currencies"
        return InputError(f"{place}: the column mixes the {kind} {' and '.join(signs)}")
    mark = MARKS[next(iter(forms))]
    return InputError(f"{place}: {quoted(cell)} has a decimal {mark}, unlike the cells above it")


def _not_a_number(cell: str, place: str) -> InputError:
    if not cell.strip():
        return InputError(f"{place}: the cell is empty; give it a number, or remove the row")
    return InputError(f"{place}: {quoted(cell)} is not a number")
