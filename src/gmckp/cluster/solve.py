"""`gmckp.cluster.solve`."""

import os
from collections.abc import Collection, Mapping
from typing import Any

from gmckp import kernels
from gmckp.cluster.partitions import Input
from gmckp.cluster.result import ClusterResult
from gmckp.cluster.rows import Layout
from gmckp.cluster.rules.constraints import Stated
from gmckp.engines.common.limits import Watch
from gmckp.errors import InputError, printable, quoted
from gmckp.formats.files.extras import require
from gmckp.formats.reading import Ranges, decimal_mark
from gmckp.formats.tables.columns import find_columns, wanted_titles
from gmckp.formats.tables.frames import Frame
from gmckp.formats.tables.percents import bounds_by_column
from gmckp.formats.tables.ranges import Soft
from gmckp.formats.tables.wide import option_titles
from gmckp.model.counts import Choose, Count, count
from gmckp.model.inside import knapsack_of
from gmckp.model.labels import label_text
from gmckp.model.problem import Problem
from gmckp.numbers.exact import Number
from gmckp.solving.options import OnProgress, make_watch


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
    total: Count | None = None,
    limits: Mapping[str, Ranges] | None = None,
    budgets: Mapping[Any, Ranges] | None = None,
    constant: Number = 0,
    decimal: str | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    gap: float = 0,
    engine: str = "auto",
    threads: int | None = None,
    on_progress: OnProgress | None = None,
    _percentages: Collection[Number] = (),
    **rules: Any,
) -> ClusterResult:
    """Solve the problem in a Dask DataFrame, or in a folder of Parquet files.

    The keywords are those of `gmckp.read` and `gmckp.solve`. `client` defaults to the current
    one. Rules that name single items are refused, as are `copies` and `start`.
    """
    if rules.pop("header", True) is not True:
        raise InputError("a cluster does not support header=False (--no-header)")
    for name in (name for name, value in rules.items() if value is not None):
        raise InputError(f"a cluster does not support {name}")
    if not kernels.COMPILED or engine == "python":
        raise InputError("a cluster needs the compiled engine")
    watch = make_watch(time_limit, node_limit, memory_limit, gap, engine, threads, on_progress)
    client, mark = _client(client), decimal_mark(decimal)
    given: dict[str, Any] = {"minimize": minimize, "maximize": maximize, "weight": weight}
    given |= {"demand": demand, "capacity": capacity, "group": group, "choose": choose}
    given |= {"names": names, "total": total, "limits": limits, "budgets": budgets}
    given = {key: value for key, value in given.items() if value is not None}
    for key in ("limits", "budgets"):
        if not isinstance(rule := given.get(key, {}), Mapping) and not _is_empty_list(rule):
            raise InputError(f"{key}: on a cluster it must map columns to their bounds")
        if any(isinstance(one, Soft) for one in rule):
            raise InputError(f"a cluster does not support a penalty on {key}")
    from_files = isinstance(frame, str | os.PathLike)

    from gmckp.cluster.rules.run import RuledSearch
    from gmckp.cluster.run import ClusterSearch

    with client.as_current():  # Dask computes by itself to plan some frames
        source = _input(frame, given, watch)
        keywords, stated, bounds = _statement(source.frame, given, constant)
        source = source._replace(bounds=bounds, percentages=_percentages)
        layout = Layout(keywords, from_files, stated.summed(), stated.labelled(), mark)
        if stated.has_one_row():
            return ClusterSearch(stated.knapsack, watch).solve(client, source, layout)
        return RuledSearch(stated, watch).solve(client, source, layout)


def _is_empty_list(rule: Any) -> bool:
    return isinstance(rule, list | tuple) and not rule


def _client(client: Any) -> Any:
    distributed = require("distributed", "cluster", "a cluster")
    if client is None:
        try:
            client = distributed.get_client()
        except ValueError:
            raise InputError("give client, a distributed.Client") from None
    if not isinstance(client, distributed.Client):
        raise InputError(f"client must be a distributed.Client, not {client!r:.60}")
    if client.asynchronous:
        raise InputError("client: a cluster does not support an asynchronous client")
    if client.status in ("closing", "closed"):
        raise InputError("client: it is closed")
    return client


def _input(frame: Any, given: dict[str, Any], watch: Watch) -> Input:
    frames = require("dask.dataframe", "cluster", "a cluster")
    if isinstance(frame, frames.DataFrame):
        return Input(frame)
    if not isinstance(frame, str | os.PathLike):
        raise InputError(
            f"expected a Dask DataFrame or a folder of Parquet files, not a {type(frame).__name__}"
        )

    from gmckp.cluster.parquet import read_parquet

    path = os.fspath(frame)
    rows, origins = read_parquet(path, wanted_titles(given | {"names": None}), watch.tick)
    return Input(rows, printable(path), origins)


def _statement(
    frame: Any, given: dict[str, Any], constant: Number
) -> tuple[dict[str, Any], Stated, list[tuple[int, Number]]]:
    """The keywords for each partition, what the client keeps of the problem, and its bounds."""
    table, keywords = Frame(frame._meta, "the frame"), dict(given)
    if option_titles(table, keywords) is not None:
        raise InputError("a cluster does not support a wide table; give it one row an option")
    columns = find_columns(table, keywords)
    place = columns.place
    keywords |= {key: table.header[index] for key, index in place.items()}
    for key in {"minimize", "maximize", "weight", "group"} & (keywords.keys() - place.keys()):
        raise InputError(f"{key}: on a cluster it must name a column")
    for key in {"demand", "capacity"} & place.keys():
        raise InputError(f"{key}: on a cluster it must be a number")
    choose = keywords.get("choose")
    if choose is not None and "group" not in place:
        raise InputError("a cluster does not support choose without group; give total")
    if choose is not None and hasattr(choose, "items"):
        keywords["choose"] = {
            label_text(k): count(n, f"choose for {quoted(k)}") for k, n in choose.items()
        }
    total = count(keywords["total"], "total") if "total" in keywords else None
    for key in ("names", "total", "limits", "budgets"):
        keywords.pop(key, None)
    empty: dict[str, Any] = {
        key: [] for key in ("minimize", "maximize", "weight") if key in keywords
    }
    sides = {key: keywords.get(key) for key in ("demand", "capacity")}
    knapsack = knapsack_of(Problem(**empty, **sides, constant=constant))
    stated = Stated(knapsack, total, table, columns.limits, columns.budgets)
    return keywords, stated, list(bounds_by_column(table, columns, given))
