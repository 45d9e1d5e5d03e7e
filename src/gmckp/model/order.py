"""A warning for pandas Series that hold the same labels in different orders."""

from collections.abc import Iterator
from typing import Any

from gmckp.errors import warn
from gmckp.model.rules.keywords import LISTS, as_list, columns_of
from gmckp.model.tags import Tags

COLUMNS = "minimize", "maximize", "weight", "group", "names", "copies", "include", "exclude"


def warn_of_order(keywords: dict[str, Any]) -> None:
    """Entries match by position, where pandas would match them by their index."""
    series = [(place, one) for place, one in _columns(keywords) if hasattr(one, "iloc")]
    for place, other in series[1:]:
        first, index = series[0][0], series[0][1].index
        same_labels = len(other.index) == len(index) and not index.equals(other.index)
        if same_labels and set(index) == set(other.index):
            warn(
                f"{place} has the index of {first} in another order, but entries are matched by "
                f"position; give {place}.reindex({first}.index), or .to_numpy() if this is meant"
            )


def _columns(keywords: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    yield from ((keyword, keywords[keyword]) for keyword in COLUMNS)
    for keyword in LISTS:
        given = as_list(keywords[keyword])
        for at, rule in enumerate(given if isinstance(given, list | tuple) else ()):
            for field in columns_of(rule):
                column = getattr(rule, field)
                yield (
                    f"{keyword}[{at}].{field}",
                    column.cells if isinstance(column, Tags) else column,
                )
