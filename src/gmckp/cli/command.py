"""What every command has in common: shared flags, plain errors and the exit status."""

import inspect
import sys
import warnings
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Annotated, Any, get_args

import typer

from gmckp.cli.flags import Statement, Text, Texts
from gmckp.errors import InputError, listing, quoted
from gmckp.model.labels import folded
from gmckp.report.status import Status, Stop
from gmckp.report.summary import Figures

SOLVED, CLOSED_PIPE, BAD_INPUT, INFEASIBLE, AT_A_LIMIT, INTERRUPTED = 0, 1, 2, 3, 4, 130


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

    # Typer drops all but the last of a repeated flag, unless it is declared as a list.
    single = [one.name for one in fields(Statement) if get_args(one.type)[0] == Text]
    single = single if Statement in bundles.values() else []
    parameters = [_as_list(one) if one.name in single else one for one in parameters]

    def call(flags: dict[str, Any]) -> int:
        for name in single:
            flags[name] = _last_given(name, flags[name])
        for name, kind in bundles.items():
            flags[name] = kind(**{field.name: flags.pop(field.name) for field in fields(kind)})
        return function(**flags)

    def run(**flags: Any) -> None:
        raise typer.Exit(_guarded(lambda: call(flags)))

    signature = inspect.Signature([one.replace(kind=one.KEYWORD_ONLY) for one in parameters])
    vars(run)["__signature__"] = signature
    run.__name__, run.__doc__ = function.__name__, function.__doc__
    run.__annotations__ = {one.name: one.annotation for one in parameters}
    return run


def _as_list(parameter: inspect.Parameter) -> inspect.Parameter:
    _, option = get_args(parameter.annotation)
    return parameter.replace(annotation=Annotated[Texts, option])


def _last_given(name: str, values: Texts) -> Text:
    """The value of a Statement's flag that takes one, however often it was given."""
    if not values:
        return None
    if name == "weight" and len(set(map(folded, values))) > 1:
        raise InputError(
            f"--weight is given more than once ({listing(values)}), but a problem has one weight; "
            "state each other column as --budget COLUMN=MOST, or --budget COLUMN=LEAST.."
        )
    if len(values) > 1:
        last = quoted(values[-1])
        complain("warning", f"--{name} is given more than once; only the last, {last}, is used")
    return values[-1]


def _guarded(action: Callable[[], int]) -> int:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            if not sys.warnoptions:  # whatever filters a program that embeds the command has set
                warnings.simplefilter("default", UserWarning)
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
