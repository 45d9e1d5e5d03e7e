"""The index that pandas data came with, and a warning where Series have it in different orders."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from gmckp.errors import warn
from gmckp.model.rules.keywords import LISTS, as_list, columns_of
from gmckp.model.tags import Tags
from gmckp.numbers.column import Indices

COLUMNS = "minimize", "maximize", "weight", "group", "names", "copies", "include", "exclude"


class Index(NamedTuple):
    """A pandas index, or its labels as a list. Each of its rows has `width` items."""

    labels: Any
    width: int = 1
    names: list[Any] | None = None  # of the levels, for a list

    def at(self, items: Indices) -> "Index":
        rows = items // self.width
        if isinstance(self.labels, list):
            return Index([self.labels[row] for row in rows.tolist()], 1, self.names)
        return Index(self.labels.take(rows))

    def plain(self) -> dict[str, Any]:
        """For a pickle, which should not depend on how pandas keeps an index."""
        names = self.names or list(self.labels.names)
        size = len(self.labels) * self.width
        return {"labels": list(self.labels), "width": self.width, "names": names, "size": size}

    @classmethod
    def revived(cls, plain: dict[str, Any]) -> "Index":
        return cls(plain["labels"], plain["width"], plain["names"])

    def warn_of_order(self, columns: Iterable[tuple[str, Any]]) -> None:
        """For further columns, by their places."""
        for place, other in columns if self.names is None and self.width == 1 else ():
            if hasattr(other, "iloc") and _is_reordered(self.labels, other.index):
                warn(
                    f"{place} has the problem's index in another order, but entries are matched by "
                    "position; reindex it, or give .to_numpy() if this is meant"
                )

    def for_pandas(self, pandas: Any) -> Any:
        if self.names is None:
            return self.labels
        if len(self.names) > 1:
            return pandas.MultiIndex.from_tuples(self.labels, names=self.names)
        return pandas.Index(self.labels, name=self.names[0], tupleize_cols=False)


def index_of(keywords: dict[str, Any]) -> Index | None:
    """That of the objective. Entries match by position, where pandas would match their labels."""
    series = [(place, one) for place, one in columns_in(keywords) if hasattr(one, "iloc")]
    for place, other in series[1:]:
        first, index = series[0][0], series[0][1].index
        if _is_reordered(index, other.index):
            warn(
                f"{place} has the index of {first} in another order, but entries are matched by "
                f"position; give {place}.reindex({first}.index), or .to_numpy() if this is meant"
            )
    is_first = series and series[0][0] in COLUMNS[:2]
    return Index(series[0][1].index) if is_first else None


def _is_reordered(index: Any, other: Any) -> bool:
    return len(other) == len(index) and not index.equals(other) and set(index) == set(other)


def columns_in(keywords: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    yield from ((keyword, keywords.get(keyword)) for keyword in COLUMNS)
    for keyword in LISTS:
        given = as_list(keywords.get(keyword))
        for at, rule in enumerate(given if isinstance(given, list | tuple) else ()):
            for field in columns_of(rule):
                column = getattr(rule, field)
                yield (
                    f"{keyword}[{at}].{field}",
                    column.cells if isinstance(column, Tags) else column,
                )
