"""MPS and LP files: from their text to a Problem's keywords, and from a Problem to their text."""

from typing import Any

from gmckp.errors import InputError, quoted, warn
from gmckp.formats.models.draft import LineError
from gmckp.formats.models.numbers import FLOAT_DIGITS, Speller
from gmckp.formats.models.read_lp import read_lp
from gmckp.formats.models.read_mps import read_mps
from gmckp.formats.models.taking import Taking
from gmckp.formats.models.write_text import lp_lines, mps_lines
from gmckp.model.formulate import formulate
from gmckp.model.linear import LinearModel
from gmckp.model.problem import Problem

READERS = {".mps": read_mps, ".lp": read_lp}
WRITERS = {".mps": mps_lines, ".lp": lp_lines}


def read_model(name: str, text: str, suffix: str) -> dict[str, Any]:
    """The keywords of the Problem that the file states."""
    try:
        return Taking(READERS[suffix](text, name)).keywords()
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
