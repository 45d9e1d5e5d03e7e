"""What every command has in common: shared flags, plain errors and the exit status."""

import inspect
import sys
import warnings
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any

import typer

from ..errors import InputError
from ..result import Status, Stop
from ..summary import Figures

SOLVED, BAD_INPUT, INFEASIBLE, AT_A_LIMIT, INTERRUPTED = 0, 2, 3, 4, 130


def exit_status(result: Figures) -> int:
    if result.stop is Stop.INTERRUPTED:
        return INTERRUPTED
    if result.status is Status.INFEASIBLE:
        return INFEASIBLE
    return SOLVED if result.stop in (Stop.FINISHED, Stop.GAP) else AT_A_LIMIT


def complain(kind: str, message: object) -> None:
    print(f"{kind}: {message}", file=sys.stderr)


def command(function: Callable[..., int]) -> Callable[..., None]:
    """A Typer command from a function that returns its exit status.

    A parameter whose type is a dataclass stands for all of that class's fields as flags.
    """
    parameters: list[inspect.Parameter] = []
    bundles = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if is_dataclass(kind := parameter.annotation) and isinstance(kind, type):
            bundles[name] = kind
            parameters += inspect.signature(kind).parameters.values()
        else:
            parameters.append(parameter)

    def run(**flags: Any) -> None:
        for name, kind in bundles.items():
            flags[name] = kind(**{field.name: flags.pop(field.name) for field in fields(kind)})
        raise typer.Exit(_guarded(lambda: function(**flags)))

    signature = inspect.Signature([one.replace(kind=one.KEYWORD_ONLY) for one in parameters])
    vars(run)["__signature__"] = signature
    run.__name__, run.__doc__ = function.__name__, function.__doc__
    run.__annotations__ = {one.name: one.annotation for one in parameters}
    return run


def _guarded(action: Callable[[], int]) -> int:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: complain("warning", message)
            return action()
    except InputError as error:
        complain("error", error)
        return BAD_INPUT
    except MemoryError:
        complain("error", "the machine ran out of memory")
        return AT_A_LIMIT
    except KeyboardInterrupt:
        complain("error", "interrupted")
        return INTERRUPTED
