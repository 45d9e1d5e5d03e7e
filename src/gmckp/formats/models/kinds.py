"""Telling MPS and LP from other text, without loading their readers."""

import re

_COMMENTS = r"(?:\s*+[*\\].*\n)*+\s*+"
_SENSE = r"(?i:(min|max)(imi[sz]e|imum)?)"
_LP_END = r"(?i)\send(?:\s|\\.*+)*+\Z"  # comments may follow
_LP_SOLVE = r"(?s)(?:\s++|/\*.*?\*/|//[^\n]*+)*+" + _SENSE + r"[ \t]*+:[^;:]*+;"
_TAIL = 2000  # letters, in which that end is looked for


def model_kind(suffix: str, text: str) -> str | None:
    """The suffix of the model format that the text is in, if any."""
    if suffix in (".mps", ".lp"):
        return suffix
    if re.match(_COMMENTS + r"(NAME|ROWS|OBJSENSE?|OBJNAME)\b", text):
        return ".mps" if re.search(r"(?m)^ROWS[ \t]*$", text) else None
    if re.match(_COMMENTS + _SENSE + r"[ \t]*+[\n\\]", text):
        return ".lp"
    # With the objective on its first line, only its end tells an LP file from a table.
    if re.match(_COMMENTS + _SENSE + r"[ :]", text) and re.search(_LP_END, text[-_TAIL:]):
        return ".lp"
    return None


def is_lp_solve(text: str) -> bool:
    """Whether the text begins as lp_solve's own LP format does: `max: 3 x + 2 y;`."""
    return re.match(_LP_SOLVE, text) is not None
