"""A partition's rows as a problem, the same each time that Dask computes them.

Dask computes a partition again for `selected`, and when a worker dies. A selection names items by
their places, so it means something only if the same rows come back to the same places.
"""

from collections.abc import Iterable
from hashlib import sha256
from typing import Any, NamedTuple

import numpy as np

from gmckp.cluster.numerals import Examples, examples_in, numbers_in
from gmckp.errors import InputError, listing, quoted
from gmckp.formats.tables.cells import listed
from gmckp.formats.tables.columns import SUMMED
from gmckp.formats.tables.frames import Frame
from gmckp.formats.tables.tabular import Manner, problem_keywords
from gmckp.model.knapsack import Knapsack
from gmckp.model.labels import Coded, classify
from gmckp.model.problem import Problem
from gmckp.numbers.column import Array, Indices, column
from gmckp.presolve.scaling import Counts

HASH_BITS = 64
MOST_LABELS = 2000  # of all rules together; the client finds a price for each


class Layout(NamedTuple):
    """How to read every partition."""

    keywords: dict[str, Any]  # those that are text name a column
    steady: bool  # whether rows are known to keep their order, as they do in files
    summed: tuple[str, ...] = ()  # the titles of the columns that budgets sum
    labelled: tuple[str, ...] = ()  # and of those whose labels divide a rule
    decimal: str | None = None  # the mark that the user gave
    examples: dict[str, list[str]] = {}  # of the text in the columns of numbers  # noqa: RUF012

    def numeric(self) -> list[str]:
        """The titles of all the columns of numbers."""
        own = [self.keywords[key] for key in SUMMED if key in self.keywords]
        return list(dict.fromkeys([*own, *self.summed]))


class Origin(NamedTuple):
    """Where a partition's rows lie, for messages."""

    name: str
    first_row: int = 0


class PartTable(Frame):
    """A partition as a table, whose rows are numbered as in its file."""

    def __init__(self, part: Any, origin: Origin) -> None:
        super().__init__(part, origin.name)
        self.origin = origin

    def row_name(self, row: int) -> str:
        return super().row_name(self.origin.first_row + row)


class Loaded(NamedTuple):
    problem: Problem
    summed: list[Array]
    labelled: list[Coded]  # each label as it is spelled, the missing one too
    order: Indices | None  # each item's row, unless that is its own number
    digest: bytes  # of the items, in order


def examples(part: Any, origin: Origin, layout: Layout) -> Examples:
    used = _used_columns(PartTable(part, origin), layout)
    return examples_in(PartTable(used, origin), layout.numeric())


def load(part: Any, origin: Origin, layout: Layout) -> Loaded:
    """Rows that may come in any order are sorted by their hash.

    Rows that then tie are alike in all that the problem reads, so either serves.
    """
    used = _used_columns(PartTable(part, origin), layout)
    try:
        hashes = _hashes(used)
        if layout.steady:
            return Loaded(*_read(used, origin, layout), None, sha256(hashes.data).digest())
        order = _sort_keys(used, hashes, layout.keywords.get("group")).argsort()
        contents = _read(used.take(order), origin, layout)
        return Loaded(*contents, order, sha256(hashes[order].data).digest())
    except (TypeError, ValueError):
        _read(used, origin, layout)  # which names the bad row by its place as given
        raise


def confirmed(loaded: Loaded | InputError, digest: bytes) -> Loaded:
    """The partition, provided that it is the one that was first seen."""
    if isinstance(loaded, InputError) or loaded.digest != digest:
        raise InputError(
            "the input gave other rows when it was read again, so the selection does not apply to "
            "it; leave its files as they are, or persist() a frame that varies, and solve again"
        )
    return loaded


def too_many_labels(titles: Iterable[str]) -> InputError:
    return InputError(
        f"a cluster does not support more than {MOST_LABELS:,} labels in limits and budgets; "
        f"there are more in {listing(titles)}"
    )


def beyond_floats() -> InputError:
    return InputError("a cluster does not take numbers beyond the range of a float")


def counts_of(knapsack: Knapsack) -> Counts:
    """With no group asked for more items than it has."""
    return Counts(knapsack.start, knapsack.low, np.minimum(knapsack.high, np.diff(knapsack.start)))


def rows_of(part: Any, loaded: Loaded, items: Indices) -> Any:
    """These items' rows, in the partition's own order."""
    return part.take(items if loaded.order is None else np.sort(loaded.order[items]))


def _hashes(rows: Any) -> Array:
    from pandas.util import hash_pandas_object

    # Categorizing would hash equal objects, such as 1 and 1.0, as whichever came first.
    return np.asarray(hash_pandas_object(rows, index=False, categorize=False))


def _sort_keys(used: Any, hashes: Array, group: str | None) -> Array:
    """The group's rank, above the row's hash. Groups that lie together are far quicker to solve."""
    from pandas import factorize

    if group is None:
        return hashes
    labels = used.iloc[:, Frame(used).index(group, "group")]
    numbered = isinstance(labels.dtype, np.dtype) and labels.dtype.kind in "iu"
    ranks, distinct = factorize(labels if numbered else _hashes(labels), sort=True)
    rank_bits = max(1, len(distinct).bit_length())
    keys: Array = ranks.astype(np.uint64) << (HASH_BITS - rank_bits) | hashes >> rank_bits
    return keys


def _used_columns(table: Frame, layout: Layout) -> Any:
    """Only these, or a title that one partition alone has could be taken as a default."""
    named = [(title, key) for key, title in layout.keywords.items() if isinstance(title, str)]
    named += [(title, "a rule") for title in layout.summed + layout.labelled]
    places = {table.index(title, key) for title, key in named}
    return table.frame.iloc[:, sorted(places)].reset_index(drop=True)


def _read(used: Any, origin: Origin, layout: Layout) -> tuple[Problem, list[Array], list[Coded]]:
    table, keywords = PartTable(used, origin), layout.keywords
    numbers = numbers_in(table, layout.numeric(), layout.examples, layout.decimal)
    keywords = keywords | {key: numbers[keywords[key]] for key in SUMMED if key in keywords}
    grouping = _used_columns(table, Layout(keywords, layout.steady))
    return (
        _problem(PartTable(grouping, origin), keywords),
        [column(numbers[title], "budgets") for title in layout.summed],
        [_labels(table, title) for title in layout.labelled],
    )


def _problem(table: Frame, keywords: dict[str, Any]) -> Problem:
    """It is the client that reports labels that `choose` lacks, and that holds the rules."""
    stated = problem_keywords(table, keywords | {"total": None}, Manner(strictly=True)).keywords
    if isinstance(keywords.get("choose"), dict):
        texts = classify(stated["group"], "group").texts()
        stated["choose"] = {text: keywords["choose"].get(text, 0) for text in texts}
    return Problem(**stated)


def _labels(table: Frame, title: str) -> Coded:
    from pandas import factorize

    cells = table.frame.iloc[:, [table.index(title, "a rule")]]
    try:
        codes, distinct = factorize(cells.iloc[:, 0], use_na_sentinel=False)
    except (TypeError, NotImplementedError):
        raise InputError(f"{table.name}, column {quoted(title)}: it does not hold labels") from None
    if len(distinct) > MOST_LABELS:
        raise too_many_labels([title])
    example = np.empty(len(distinct), np.int64)
    example[codes] = np.arange(len(codes))
    (labels,) = Frame(cells.take(example), table.name).columns([0])
    return Coded(np.fromiter(listed(labels), object, len(example)), codes.astype(np.int16))
