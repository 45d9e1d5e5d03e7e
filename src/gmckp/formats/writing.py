"""`write`: a Problem to a file, in the format that its name ends with."""

import gzip
import os
from pathlib import Path
from typing import Any

from gmckp.errors import InputError, printable
from gmckp.formats.files.saving import csv_text, encoded, save
from gmckp.formats.models.document import document_text
from gmckp.model.counts import count, count_text
from gmckp.model.inside import (
    groups_of,
    is_grouped,
    keywords_in_force,
    knapsack_of,
    positions_of,
    require_problem,
    substitution_of,
)
from gmckp.model.knapsack import rhs_word
from gmckp.model.labels import folded
from gmckp.model.problem import Problem


def write(problem: Problem, path: str | os.PathLike[str]) -> None:
    """Save a problem as .json, .csv, .mps or .lp, each with or without .gz."""
    require_problem(problem)
    name = os.fspath(path).lower()
    suffix = Path(name.removesuffix(".gz")).suffix
    try:
        content = _content(problem, suffix)
    except InputError as error:
        raise InputError(f"{printable(os.fspath(path))}: {error}") from None
    save(path, gzip.compress(encoded(content)) if name.endswith(".gz") else content)


def _content(problem: Problem, suffix: str) -> str:
    if suffix == ".json":
        return document_text(problem)
    if suffix == ".csv":
        return _table_text(problem)
    if suffix in (".mps", ".lp"):
        from gmckp.formats.models.files import model_text

        return model_text(problem, suffix)
    raise InputError("the name must end in .json, .csv, .mps or .lp")


def item_columns(problem: Problem) -> dict[str, list[Any]]:
    """The problem's items, under the titles that `read` knows."""
    knapsack, columns = knapsack_of(problem), {}
    if problem.names is not None:
        columns["name"] = problem.names.tolist()
    if is_grouped(problem):
        labels = _distinct(groups_of(problem).texts())
        columns["group"] = [labels[code] for code in groups_of(problem).codes().tolist()]
    columns["cost" if knapsack.sense > 0 else "value"] = knapsack.objective.tolist()
    if knapsack.weighted:
        columns["weight"] = knapsack.weight.tolist()
    return columns


def _table_text(problem: Problem) -> str:
    """Counts and the right-hand side are repeated on the rows, so the file reads back alone."""
    if substitution_of(problem) is not None:
        raise InputError("CSV cannot hold this model's variables; write .json, .mps or .lp")
    if keywords := keywords_in_force(problem):
        raise InputError(
            f"CSV, unlike .json, .mps and .lp, does not support {' or '.join(keywords)}"
        )
    knapsack, columns = knapsack_of(problem), item_columns(problem)
    unheld = {
        "a constant": problem.constant,
        "a problem with no items": not len(problem),
        "both demand and capacity": knapsack.far is not None,
        "items that serve several groups": positions_of(problem),
    }
    for what, is_there in unheld.items():
        if is_there:
            raise InputError(f"CSV cannot hold {what}; write .json")
    ranges = zip(knapsack.low.tolist(), knapsack.high.tolist(), strict=True)
    counts = [count_text(count(pair, "choose")) for pair in ranges]
    columns["choose"] = [counts[code] for code in groups_of(problem).codes().tolist()]
    if knapsack.weighted:
        columns[rhs_word(knapsack)] = [knapsack.rhs] * len(problem)
    return csv_text([list(columns), *zip(*columns.values(), strict=True)])


def _distinct(labels: list[str]) -> list[str]:
    """Labels that stay apart in a table, where case and spaces do not count."""
    seen, distinct = {""}, []
    for label in labels:
        while (key := folded(label).lstrip("'").strip()) in seen:
            label += "_"
        seen.add(key)
        distinct.append(label)
    return distinct
