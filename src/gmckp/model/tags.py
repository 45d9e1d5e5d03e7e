"""Labels such as "sport,health", which a rule counts as one, though they may be meant as two."""

import re
from collections.abc import Iterable
from typing import Any

from gmckp.errors import quoted, warn
from gmckp.model.labels import folded

_SEPARATOR = re.compile(r"[,;|/+\n]")
_WRAPPING = "[]{}()'\" "  # as where a program printed its list


def warn_of_lists(place: str, labels: Iterable[Any]) -> None:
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
                    f"does not count toward {quoted(part)}"
                )
                return
