"""`verify`: check a certificate against a problem."""

import os

from gmckp.errors import InputError, printable
from gmckp.formats.files.source import why
from gmckp.model.inside import model_of, require_problem
from gmckp.model.problem import Problem
from gmckp.numbers.exact import nearest_float


def verify(path: str | os.PathLike[str], problem: Problem) -> int | float | None:
    """The optimum that this certificate proves for this problem, or None if it has no selection.

    An InputError names the line that is wrong, or that is about another problem.
    """
    from gmckp.certificates.check import Checker
    from gmckp.certificates.statement import statement_of
    from gmckp.certificates.words import MOST_BYTES, Words

    require_problem(problem)
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a certificate, not {path!r:.60}")
    name, statement = printable(str(path)), statement_of(problem)
    try:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > MOST_BYTES:
                raise InputError(f"{name}: a certificate may have at most {MOST_BYTES:,} bytes")
            optimum = Checker(Words(file, name), statement).optimum()
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{name}: cannot be read: {why(error)}") from None
    if optimum is None:
        return None
    value = statement.sense * optimum + statement.constant
    is_integer = value.denominator == 1 and model_of(problem).is_whole()
    return int(value) if is_integer else nearest_float(value)
