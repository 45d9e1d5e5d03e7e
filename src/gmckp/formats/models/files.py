"""MPS and LP files: from their text to a Problem's keywords, and from a Problem to their text."""

import re
from typing import Any

from gmckp.errors import InputError, quoted
from gmckp.formats.files.source import warn
from gmckp.formats.models.draft import LineError
from gmckp.formats.models.numbers import FLOAT_DIGITS, Speller
from gmckp.formats.models.read_lp import read_lp
from gmckp.formats.models.read_mps import read_mps
from gmckp.formats.models.recognise import recognise
from gmckp.formats.models.write_text import lp_lines, mps_lines
from gmckp.model.formulate import formulate
from gmckp.model.linear import LinearModel
from gmckp.model.problem import Problem

READERS = {".mps": read_mps, ".lp": read_lp}
WRITERS = {".mps": mps_lines, ".lp": lp_lines}

_COMMENTS = r"(?:\s*+[*\\].*\n)*+\s*+"
_SENSE = r"(?i:(min|max)(imi[sz]e|imum)?)"


def model_kind(suffix: str, text: str) -> str | None:
    """The suffix of the model format that the text is in, if any."""
    if suffix in READERS:
        return suffix
    if re.match(_COMMENTS + r"(NAME|ROWS|OBJSENSE?|OBJNAME)\b", text):
        return ".mps" if re.search(r"(?m)^ROWS[ \t]*$", text) else None
    if re.match(_COMMENTS + _SENSE + r"[ \t]*+[\n\\]", text):
        return ".lp"
    # With the objective on its first line, only its end tells an LP file from a table.
    if re.match(_COMMENTS + _SENSE + r"[ :]", text) and re.search(r"(?i)\send\s*\Z", text[-200:]):
        return ".lp"
    return None


def read_model(name: str, text: str, suffix: str) -> dict[str, Any]:
    """The keywords of the Problem that the file states."""
    try:
        return recognise(READERS[suffix](text))
    except LineError as error:
        raise InputError(f"{name}, {error}") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def model_text(problem: Problem, suffix: str) -> str:
    if not len(problem):
        raise InputError(f"{suffix} cannot hold a problem with no items; write .json")
    return linear_text(formulate(problem), suffix)


def linear_text(model: LinearModel, suffix: str) -> str:
    spell = Speller()
    text = "\n".join(WRITERS[suffix](model, spell)) + "\n"
    if spell.rounded:
        warn(
            f"{suffix} files hold only decimals, so fractions such as {quoted(spell.rounded)} were "
            f"rounded to at most {FLOAT_DIGITS} digits; .json keeps them exact"
        )
    return text
