"""Labels, which match by their text, and the classes that they sort items into."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping
from itertools import groupby
from typing import Any, NamedTuple, TypeVar

import numpy as np

from gmckp import kernels
from gmckp.errors import InputError, quoted, suggestion
from gmckp.numbers.column import Array, Indices, is_int64, sequence

if kernels.COMPILED:
    from gmckp.numbers.short import counting_sort, first_places, rising_runs
else:

    def counting_sort(codes: Any, kinds: Any) -> tuple[Any, Any]:
        start = np.append(0, np.bincount(codes, minlength=kinds).cumsum())
        return start, codes.argsort(kind="stable") if (codes[1:] < codes[:-1]).any() else None

    def first_places(given: list[Any]) -> tuple[list[Any], Any]:
        places: dict[Any, int] = {}
        codes = np.array([places.setdefault(one, len(places)) for one in given], np.int64)
        return list(places), codes


T = TypeVar("T")


class Classes(NamedTuple):
    """Items sorted by label: class k is `order[start[k]:start[k + 1]]`."""

    labels: Array
    start: Indices
    order: Indices | None  # None where the classes already lie together

    def codes(self) -> Indices:
        """Each item's class, in input order."""
        codes = np.arange(len(self.labels)).repeat(np.diff(self.start))
        if self.order is not None:
            codes[self.order] = codes.copy()
        return codes

    def texts(self) -> list[str]:
        return [label_text(label) for label in self.labels.tolist()]


class Coded(NamedTuple):
    """Labels as a table reader hands them on: item i has `labels[codes[i]]`, and all are used."""

    labels: Array
    codes: Indices


def label_text(label: object) -> str:
    """The text by which a label matches: 1, 1.0 and "1" are the same label."""
    if isinstance(label, float) and label.is_integer():
        return str(int(label))
    return str(label)


def folded(text: str) -> str:
    """The text without regard to letter case, stray spaces, or how its accents are encoded."""
    text = " ".join(text.split()).casefold()
    if text.endswith("0") and (whole_number := re.fullmatch(r"([0-9]+)[.,]00?", text)):
        return whole_number[1]
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def classify(values: Any, keyword: str, allow_missing: bool = False) -> Classes:
    """Sort items into classes. Takes linear time where each class lies together.

    Where they are allowed, the missing labels make one class, whose label is None.
    """
    if isinstance(values, Coded):
        return _classify_codes(values)
    given = sequence(values, keyword)
    if kernels.COMPILED and is_int64(given) and (runs := rising_runs(given)) is not None:
        return Classes(runs[0], runs[1], None)
    if isinstance(given, np.ndarray) and given.dtype.kind not in "iubfU":
        given = given.tolist() if given.dtype.kind in "OT" else list(given)
    if isinstance(given, list):
        return _classify_codes(encode(given, keyword, allow_missing))
    if given.dtype.kind == "f" and (missing := np.isnan(given)).any():
        return classify(np.where(missing, np.array(None), given), keyword, allow_missing)
    return _classify_array(given)


def _classify_codes(coded: Coded) -> Classes:
    codes = np.ascontiguousarray(coded.codes, np.int64)
    return Classes(coded.labels, *counting_sort(codes, len(coded.labels)))


def _classify_array(given: Array) -> Classes:
    if not _visibly_scattered(given):
        start = _runs(given)
        labels = given.take(start[:-1])
        if _distinct(labels):
            return Classes(labels, start, None)
    # Distinct integers in a narrow range stay distinct when wrapped to 16 bits.
    narrow = given.dtype.kind in "iu" and int(given.max()) - int(given.min()) < 2**16
    order = (given.astype(np.uint16) if narrow else given).argsort(kind="stable")
    ordered = given.take(order)
    start = _runs(ordered)
    return Classes(ordered.take(start[:-1]), start, order)


def _visibly_scattered(given: Array) -> bool:
    """Whether a label comes back among the first few. Only text is slow enough to ask this of."""
    if given.dtype.kind != "U":
        return False
    runs = [label for label, _ in groupby(given[:24].tolist())]
    return len(set(runs)) < len(runs)


def _runs(given: Array) -> Indices:
    edge = np.empty(len(given) + 1, dtype=bool)
    edge[0] = edge[-1] = True
    np.not_equal(given[1:], given[:-1], out=edge[1:-1])
    return edge.nonzero()[0]


def _distinct(labels: Array) -> bool:
    if not np.count_nonzero(labels[1:] < labels[:-1]):
        return True
    if len(set(labels[:64].tolist())) < len(labels[:64]):
        return False
    return len(np.unique(labels)) == len(labels)


def encode(given: list[Any], keyword: str, allow_missing: bool = False) -> Coded:
    """The distinct labels in order of appearance, and each item's place among them."""
    try:
        labels, codes = first_places(given)
    except TypeError:
        item = next((i for i, label in enumerate(given) if not isinstance(label, Hashable)), 0)
        raise InputError(f"{keyword}, item {item}: {given[item]!r:.60} is not a label") from None
    if set(map(type, labels)) not in ({str}, {int}):
        labels, merged = _merged_by_text(labels)
        if None in labels and not allow_missing:
            item = (merged[codes] == labels.index(None)).argmax()
            raise InputError(f"{keyword}, item {item}: the label is missing")
        codes = merged[codes]
    return Coded(np.fromiter(labels, object, len(labels)), codes)


def _merged_by_text(distinct: list[Any]) -> tuple[list[Any], Indices]:
    """One label for each text, with None for the missing ones, and the place of each given one."""
    by_text: dict[str | None, int] = {}
    labels, places = list[Any](), list[int]()
    for label in distinct:
        missing = is_missing(label)
        places.append(by_text.setdefault(None if missing else label_text(label), len(by_text)))
        if len(by_text) > len(labels):
            plain = label.item() if isinstance(label, np.number | np.str_) else label
            labels.append(None if missing else plain)
    return labels, np.array(places, np.int64)


def is_missing(value: Any) -> bool:
    """Whether the value is None, NaN, or the missing value of a table library."""
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas.NA has no truth value
        return True


def match(mapping: Mapping[Any, T], texts: Iterable[str], keyword: str) -> dict[int, T]:
    """The mapping, keyed by each label's place. Case and spaces count only to break a tie."""
    place = {text: index for index, text in enumerate(texts)}
    matched: dict[int, T] = {}
    loosely: dict[str, list[int]] = {}
    for label, value in mapping.items():
        text = label_text(label)
        if text not in place and not loosely:
            loosely = places_of(map(folded, place))
        near = [place[text]] if text in place else loosely.get(folded(text), [])
        if len(near) != 1:
            raise InputError(
                f"{keyword}: no item has the label {quoted(text)}; {suggestion(text, place)}"
            )
        if near[0] in matched:
            raise InputError(f"{keyword}: the label {quoted(text)} is given twice")
        matched[near[0]] = value
    return matched


def places_of(texts: Iterable[str]) -> dict[str, list[int]]:
    places: dict[str, list[int]] = {}
    for place, text in enumerate(texts):
        places.setdefault(text, []).append(place)
    return places
