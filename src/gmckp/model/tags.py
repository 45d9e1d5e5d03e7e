"""`Tags`: several labels an item. Without it, "sport,health" is one label, and gets a warning."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

from gmckp.errors import InputError, quoted, warn
from gmckp.model.labels import folded, is_missing, label_text
from gmckp.numbers.column import sequence

_SEPARATOR = re.compile(r"[,;|/+\n]")
_WRAPPING = "[]{}()'\" "  # as where a program printed its list


@dataclass(frozen=True, eq=False)
class Tags:
    """For any rule's `by`: each item has every label in its cell.

    A cell is a collection of labels, or a string in which `sep` parts them.
    """

    cells: Iterable[Any]
    sep: str = ","


Labels: TypeAlias = Iterable[Any] | Tags  # a rule's `by`


def cells_of(tags: Tags, place: str) -> list[Any]:
    given = sequence(tags.cells, place)
    return given if isinstance(given, list) else given.tolist()


def labels_in(tags: Tags, place: str) -> list[list[Any]]:
    """Each item's distinct labels."""
    if not isinstance(tags.sep, str) or not tags.sep:
        raise InputError(f"{place}: sep must be some text, not {tags.sep!r:.60}")

    def parts(cell: Any) -> Iterable[Any]:
        if isinstance(cell, str):
            return map(str.strip, cell.split(tags.sep))
        if isinstance(cell, set | frozenset):
            return sorted(cell, key=label_text)
        return cell if isinstance(cell, Iterable) and not isinstance(cell, bytes) else [cell]

    def distinct(item: int, cell: Any) -> list[Any]:
        found = {}
        for label in parts(cell):
            if isinstance(label, Iterable) and not isinstance(label, str | bytes | tuple):
                raise InputError(f"{place}, item {item}: {label!r:.60} is not a label")
            if not is_missing(label) and label_text(label).strip():
                found[label_text(label)] = label
        return list(found.values())

    return [distinct(item, cell) for item, cell in enumerate(cells_of(tags, place))]


def warn_of_lists(
    place: str, labels: Iterable[Any], remedy: str = "give them as Tags(...)"
) -> None:
    """Warn if some of a rule's distinct labels look like lists.

    They do if a part of one is another label, or has another place in another list. So "Salem, OR"
    and "Bend, OR" do not, and nor do dates.
    """
    texts = [label for label in labels if isinstance(label, str)]
    if not _SEPARATOR.search("".join(texts)):
        return
    seen: dict[str, tuple[tuple[int, int], str]] = {}
    for text in texts:
        if re.fullmatch(r"(?i)#?n/a|[0-9]+/[0-9/]+", text):
            continue
        pieces = (piece.strip(_WRAPPING) for piece in _SEPARATOR.split(text))
        parts = [piece for piece in pieces if piece]
        for at, part in enumerate(parts):
            where, other = seen.setdefault(folded(part), ((at, len(parts)), text))
            if where != (at, len(parts)) and other != text:
                listed = quoted(text if len(parts) > 1 else other)
                warn(
                    f"{place}: the labels look like lists, but {listed} is read as one label, and "
                    f"does not count toward {quoted(part)}; if they are lists, {remedy}"
                )
                return
