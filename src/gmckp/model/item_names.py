"""The items' names, and how an index or a name finds its items."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from gmckp.errors import InputError, quoted, suggestion
from gmckp.model.labels import folded, is_missing, label_text, places_of
from gmckp.numbers.column import Array, Indices, sequence
from gmckp.numbers.exact import whole


class Texts:
    """Names that a reader still holds packed. Making them all strings takes longer than reading.

    The cells have a length, give one by its index, and give all as `stripped()`.
    """

    def __init__(self, cells: Any) -> None:
        self.cells = cells

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, item: int) -> str:
        return str(self.cells[item].strip())

    def __iter__(self) -> Iterator[str]:
        names: Iterator[str] = self.cells.stripped()
        return names


def checked_names(names: Iterable[Any]) -> Array | Texts:
    """Those that take long to convert are left for `converted`."""
    if isinstance(names, Texts):
        return names
    given = sequence(names, "names")
    if isinstance(given, np.ndarray) and given.dtype.kind == "U":
        array = given.copy()
    elif isinstance(given, np.ndarray) and given.dtype.kind in "Tiu":
        array = given.astype(np.dtypes.StringDType())
    elif set(map(type, given)) <= {str}:
        array = np.array(given, dtype=object)
    else:
        texts = ["" if is_missing(name) else label_text(name) for name in given]
        array = np.array(texts, dtype=object)
    array.setflags(write=False)
    return array


def converted(names: Array | Texts) -> Array:
    """As `Problem.names` gives them."""
    if isinstance(names, Texts):
        names = np.fromiter(names, object, len(names))
    elif names.dtype.kind == "U":
        names = names.astype(np.dtypes.StringDType())
    names.setflags(write=False)
    return names


def item_name(names: Array | None, item: int) -> str:
    return f"item {item}" if names is None else quoted(names[item])


def find_items(wanted: Any, names: Array | None, size: int, keyword: str) -> Indices:
    """Where each name must be that of one item."""
    item_names = ItemNames(names, size)
    single, shared = item_names.find_each(wanted, keyword)
    if shared:
        raise item_names.ambiguous(shared[0], keyword)
    return single


class ItemNames:
    """Finds items by index or by name."""

    FEW_SCANS = 8  # a scan of the names is much quicker than building their index

    def __init__(self, names: Array | None, size: int) -> None:
        self.names, self.size, self._scans = names, size, 0

    def called(self, item: int) -> str:
        return item_name(self.names, item)

    def has(self, name: str) -> bool:
        return folded(name) in self._by_folded_name

    def find(self, entry: Any, keyword: str) -> tuple[int, ...]:
        """The item of an index, or all those of a name."""
        if isinstance(entry, str) and self.names is not None:
            return self._named(self.names, entry, keyword)
        if isinstance(entry, str) and not re.fullmatch("[0-9]{1,18}", entry):
            raise InputError(f"{keyword}: {quoted(entry)} is a name, but the items have none")
        item = int(entry) if isinstance(entry, str) else whole(entry, keyword)
        if item >= self.size:
            raise InputError(f"{keyword}: there is no item {item}; there are {self.size}, from 0")
        return (item,)

    def find_each(self, wanted: Any, keyword: str) -> tuple[Indices, list[tuple[int, ...]]]:
        """From indices, names or a mask: the single items, rising, and those that share a name."""
        given = [wanted] if isinstance(wanted, str | int | np.integer) else wanted
        entries = list(given) if isinstance(given, set | frozenset) else sequence(given, keyword)
        is_mask = getattr(entries, "dtype", None) == np.bool_
        if len(entries) and (is_mask or all(isinstance(e, bool | np.bool_) for e in entries)):
            if len(entries) != self.size:
                raise InputError(
                    f"{keyword} has length {len(entries)}, but there are {self.size} items"
                )
            return np.flatnonzero(entries), []
        listed = entries if isinstance(entries, list) else entries.tolist()
        found = sorted({self.find(entry, keyword) for entry in listed})
        single = np.array([items[0] for items in found if len(items) == 1], np.int64)
        return single, [items for items in found if len(items) > 1]

    def find_all(self, wanted: Any, keyword: str) -> Indices:
        """The same in one rising array, where a name stands for all the items that share it."""
        single, shared = self.find_each(wanted, keyword)
        return np.unique(np.concatenate((single, *shared))) if shared else single

    def ambiguous(self, items: Sequence[int], keyword: str) -> InputError:
        which = ", ".join(map(str, items[:10]))
        return InputError(
            f"{keyword}: {self.called(items[0])} names items {which}; give one by its index"
        )

    def _named(self, names: Array, name: str, keyword: str) -> tuple[int, ...]:
        self._scans += 1
        few = self._scans <= self.FEW_SCANS
        items = np.flatnonzero(names == name).tolist() if few else self._by_name.get(name)
        items = items or self._by_folded_name.get(folded(name))
        if not items:
            hint = suggestion(name, names)
            raise InputError(f"{keyword}: no item is named {quoted(name)}; {hint}")
        if len(items) > 1 and len(set(names[items].tolist())) > 1:
            raise self.ambiguous(items, keyword)
        return tuple(items)

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        return places_of([] if self.names is None else self.names.tolist())

    @cached_property
    def _by_folded_name(self) -> dict[str, list[int]]:
        return places_of(map(folded, [] if self.names is None else self.names.tolist()))
