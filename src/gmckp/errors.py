"""The one error that bad input raises, the one warning, and help with wording them."""

import warnings
from collections.abc import Iterable

_HARMLESS = "\xa0\u202f\u3000\u200c\u200d"  # spaces, and the joiners of scripts and emoji


class InputError(ValueError):
    """The input cannot be used. The message names the place and the cause."""


class UnboundedError(InputError):
    """Nothing is known to bound some item or variable."""


def warn(message: str) -> None:
    """Tell of input that can be used, but may not mean what its author thinks."""
    warnings.warn(message, UserWarning, stacklevel=2)


def quoted(text: object, most: int = 60) -> str:
    """A user's text in quotes, cut short and with control characters spelled out."""
    shown = printable(str(text))
    return f'"{shown}"' if len(shown) <= most else f'"{shown[:most]}..."'


def printable(text: str) -> str:
    """The text with every character that could steer a terminal spelled out."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in _HARMLESS else repr(c)[1:-1] for c in text)


def listing(names: Iterable[object], most: int = 12) -> str:
    """The first few names, quoted."""
    known = list(names)
    shown = ", ".join(quoted(name) for name in known[:most])
    return shown if len(known) <= most else f"{shown} and {len(known) - most:,} more"


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: its near matches, or else the choices."""
    import difflib

    folded = {name.casefold(): name for name in known}
    if not folded:
        return "there are none"
    sought = wrong.casefold()
    near = difflib.get_close_matches(sought, folded, n=4)
    near += [name for name in folded if sought and sought in name and name not in near][:4]
    if near:
        return f"did you mean {listing(folded[name] for name in near)}?"
    return f"the choices are {listing(folded.values())}"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
