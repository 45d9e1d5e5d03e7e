"""`gmckp.cluster.solve`."""

import os
from typing import Any

from .. import native
from ..counts import Choose, count
from ..errors import InputError, printable, quoted
from ..exact import Number
from ..formats.extras import require
from ..formats.frames import Frame
from ..formats.source import why
from ..formats.tabular import find_columns
from ..labels import label_text
from ..options import OnProgress, make_watch
from ..problem import Model, Problem
from .result import ClusterResult


def solve(
    frame: Any,
    *,
    client: Any = None,
    minimize: str | None = None,
    maximize: str | None = None,
    weight: str | None = None,
    demand: Number | None = None,
    capacity: Number | None = None,
    group: str | None = None,
    choose: Choose | str | None = None,
    names: str | None = None,
    constant: Number = 0,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    gap: float = 0,
    engine: str = "auto",
    threads: int | None = None,
    on_progress: OnProgress | None = None,
    **rules: Any,
) -> ClusterResult:
    """Solve the problem in a Dask DataFrame, or in a folder of Parquet files.

    The keywords are those of `gmckp.read` and `gmckp.solve`. `client` defaults to the current
    one. `total`, `limits`, `include`, `exclude` and `start` are refused.
    """
    for name in (name for name, value in rules.items() if value is not None):
        raise InputError(f"a cluster does not support {name}")
    if not native.COMPILED or engine == "python":
        raise InputError("a cluster needs the compiled engine")
    watch = make_watch(time_limit, node_limit, memory_limit, gap, engine, threads, on_progress)
    client, frame = _client(client), _frame(frame)
    keywords: dict[str, Any] = {"minimize": minimize, "maximize": maximize, "weight": weight}
    keywords |= {"demand": demand, "capacity": capacity, "group": group, "choose": choose}
    keywords, group_key, model = _statement(frame, keywords | {"names": names}, constant)

    from .run import Run

    return Run(model, watch).solve(client, frame, keywords, group_key)


def _client(client: Any) -> Any:
    distributed = require("distributed", "cluster", "a cluster")
    try:
        return client or distributed.get_client()
    except ValueError:
        raise InputError("give client, a distributed.Client") from None


def _frame(frame: Any) -> Any:
    frames = require("dask.dataframe", "cluster", "a cluster")
    if isinstance(frame, frames.DataFrame):
        return frame
    if not isinstance(frame, str | os.PathLike):
        raise InputError(
            f"expected a Dask DataFrame or a folder of Parquet files, not a {type(frame).__name__}"
        )
    try:
        return frames.read_parquet(frame)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{printable(os.fspath(frame))}: cannot be read as Parquet: {why(error)}"
        ) from None


def _statement(
    frame: Any, given: dict[str, Any], constant: Number
) -> tuple[dict[str, Any], Any, Model]:
    """The keywords for each partition, the group's column, and the problem with no items."""
    table = Frame(frame._meta, "the frame")
    keywords = {key: value for key, value in given.items() if value is not None}
    place = find_columns(table, keywords)
    keywords |= {key: table.header[index] for key, index in place.items()}
    for key in {"minimize", "maximize", "weight", "group"} & (keywords.keys() - place.keys()):
        raise InputError(f"{key}: on a cluster it must name a column")
    for key in {"demand", "capacity"} & place.keys():
        raise InputError(f"{key}: on a cluster it must be a number")
    choose = keywords.get("choose")
    if choose is not None and "group" not in place:
        raise InputError("a cluster does not support choose without group")
    if choose is not None and hasattr(choose, "items"):
        keywords["choose"] = {
            label_text(k): count(n, f"choose for {quoted(k)}") for k, n in choose.items()
        }
    keywords.pop("names", None)
    empty: dict[str, Any] = {
        key: [] for key in ("minimize", "maximize", "weight") if key in keywords
    }
    sides = {key: keywords.get(key) for key in ("demand", "capacity")}
    model = Problem(**empty, **sides, constant=constant)._model
    return keywords, table.keys[place["group"]] if "group" in place else None, model
