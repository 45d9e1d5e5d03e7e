"""All the chosen items of a result, as columns and as a pandas frame."""

from typing import Any, NamedTuple

from gmckp.errors import InputError
from gmckp.model.inside import index_in, knapsack_of, names_at, titles_of
from gmckp.model.order import Index
from gmckp.model.problem import Problem
from gmckp.numbers.column import Array, Indices


class Chosen(NamedTuple):
    """What only the problem knows of them. A result that lets go of its problem keeps this."""

    names: Array | None
    figures: list[tuple[str, Array]]  # the objective and the weight, under their titles
    labels: dict[str, Any] | None  # their part of the index


def chosen_of(problem: Problem, selected: Indices) -> Chosen:
    knapsack, titles, index = knapsack_of(problem), titles_of(problem), index_in(problem)
    objective = titles.objective or ("cost" if knapsack.sense > 0 else "value")
    figures = [(objective, knapsack.objective[selected])]
    if knapsack.weighted:
        figures.append((titles.weight or "weight", knapsack.weight[selected]))
    return Chosen(names_at(problem, selected), figures, index and index.at(selected).plain())


def frame_of(chosen: Chosen, selected: Indices, own: dict[str, Any], index: Index | None) -> Any:
    """`own` are the result's columns. Without an index, the rows are under the items' numbers."""
    try:
        import pandas
    except ImportError:
        raise InputError("to_frame needs pandas, which is not installed") from None

    columns = {} if chosen.names is None else {"name": chosen.names.tolist()}
    for title, values in chosen.figures:
        if title in own or title == "name":
            title += " (given)"
        columns[title] = values
    index = index or (None if chosen.labels is None else Index.revived(chosen.labels))
    rows = pandas.Index(selected, name="item") if index is None else index.for_pandas(pandas)
    return pandas.DataFrame(columns | own, index=rows)
