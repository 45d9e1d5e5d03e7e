"""A partition's rows as a problem, the same each time that Dask computes them.

Dask computes a partition again for `selected`, and when a worker dies. A selection names items by
their places, so it means something only if the same rows come back to the same places.
"""

from hashlib import sha256
from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import InputError
from gmckp.formats.tables.frames import Frame
from gmckp.formats.tables.tabular import Manner, problem_keywords
from gmckp.model.labels import classify
from gmckp.model.problem import Problem
from gmckp.numbers.column import Array, Indices

HASH_BITS = 64


class Layout(NamedTuple):
    """How to read every partition."""

    keywords: dict[str, Any]  # those that are text name a column
    steady: bool  # whether rows are known to keep their order, as they do in files


class Loaded(NamedTuple):
    problem: Problem
    order: Indices | None  # each item's row, unless that is its own number
    digest: bytes  # of the items, in order


def load(part: Any, number: int, layout: Layout) -> Loaded:
    """Rows that may come in any order are sorted by their hash.

    Rows that then tie are alike in all that the problem reads, so either serves.
    """
    name = f"partition {number}"
    used = _used_columns(Frame(part, name), layout.keywords)
    try:
        hashes = _hashes(used)
        if layout.steady:
            return Loaded(_problem(used, name, layout.keywords), None, sha256(hashes.data).digest())
        order = _sort_keys(used, hashes, layout.keywords.get("group")).argsort()
        problem = _problem(used.take(order), name, layout.keywords)
        return Loaded(problem, order, sha256(hashes[order].data).digest())
    except (TypeError, ValueError):
        _problem(used, name, layout.keywords)  # which names the bad row by its place as given
        raise


def confirmed(loaded: Loaded | InputError, digest: bytes) -> Problem:
    """The problem, provided that it is the one that was first seen."""
    if isinstance(loaded, InputError) or loaded.digest != digest:
        raise InputError(
            "the input gave other rows when it was read again, so the selection does not apply to "
            "it; leave its files as they are, or persist() a frame that varies, and solve again"
        )
    return loaded.problem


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


def _used_columns(table: Frame, keywords: dict[str, Any]) -> Any:
    """Only these, or a title that one partition alone has could be taken as a default."""
    places = {table.index(title, key) for key, title in keywords.items() if isinstance(title, str)}
    return table.frame.iloc[:, sorted(places)].reset_index(drop=True)


def _problem(used: Any, name: str, keywords: dict[str, Any]) -> Problem:
    """It is the client that reports labels that `choose` lacks."""
    stated = problem_keywords(Frame(used, name), keywords, Manner(".", strictly=True)).keywords
    if isinstance(keywords.get("choose"), dict):
        texts = classify(stated["group"], "group").texts()
        stated["choose"] = {text: keywords["choose"].get(text, 0) for text in texts}
    return Problem(**stated)
