"""`-o`: the chosen rows, with all their columns."""

import os
import re
import stat
import sys
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from gmckp.errors import InputError, printable
from gmckp.formats.assembly import Loaded
from gmckp.formats.files.saving import check_folder, csv_text, save
from gmckp.formats.models.document import to_json
from gmckp.formats.writing import item_columns
from gmckp.model.inside import has_amounts, positions_of, rules_like
from gmckp.model.labels import folded
from gmckp.model.problem import Problem
from gmckp.model.rules.bags import BagsRule
from gmckp.model.rules.role import RoleRule
from gmckp.report.result import Result

NOTHING_TO_SAVE = "there is no selection, so no file was written"
OTHER_TITLES = {  # for an added column, where the table has one of its title
    "rank": "selection rank",
    "copies": "copies taken",
    "serves": "group served",
    "role": "role held",
    "bag": "bag packed",
}


def check_target(target: str, source: str, suffixes: Sequence[str] = ()) -> None:
    """Refuse a bad name before any time is spent on solving."""
    name, path = printable(target), Path(target)
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{name}: the name must end in {' or '.join(suffixes)}")
    check_folder(target)
    try:
        same = os.path.samestat(path.stat(), os.fstat(0) if source == "-" else os.stat(source))
    except OSError:  # one of them does not exist
        return
    if same:
        raise InputError(f"{name}: this is the input, and is not written over; give another name")


def check_apart(targets: dict[str, str | None]) -> None:
    """Refuse outputs, given by flag, that are one file. Standard output counts too."""
    seen: dict[object, str] = {}
    with suppress(OSError, ValueError):  # it may be no file at all
        if stat.S_ISREG((found := os.fstat(sys.stdout.fileno())).st_mode):
            seen[found.st_dev, found.st_ino] = "standard output"
    for flag, target in targets.items():
        if target is None:
            continue
        identity: object
        try:
            identity = (found := os.stat(target)).st_dev, found.st_ino
        except OSError:
            identity = os.path.normcase(os.path.realpath(target))
        except ValueError:  # saving says what is wrong with the name
            continue
        if (other := seen.setdefault(identity, flag)) != flag:
            raise InputError(
                f"{printable(target)}: {other} and {flag} would both write this file; "
                "give each its own"
            )


def save_chosen(target: str, loaded: Loaded, results: list[Result], ranks: bool) -> None:
    """With `ranks`, a first column says which selection each row belongs to. Where items have
    copies, the next says how many are taken. Others give an item's group where it may serve
    several, its role, its bag, and for a wide table its option.
    """
    items = sorted({item for result in results for item in result.selected.tolist()})
    if loaded.table is None:
        columns = {"item": list(range(len(loaded.problem)))} | item_columns(loaded.problem)
        for index, budget in enumerate(loaded.problem.budgets):
            title = (
                budget.name if budget.name and budget.name not in columns else f"budgets[{index}]"
            )
            columns[title] = np.asarray(budget.weight).tolist()
        header, found = list(columns), [[cells[i] for cells in columns.values()] for i in items]
    elif (options := loaded.options) is None:
        header, found = loaded.table.header, loaded.table.rows(items)
    else:
        cells = [divmod(item, len(options.titles)) for item in items]
        used = sorted({row for row, _ in cells})
        whole = dict(zip(used, loaded.table.rows(used), strict=True))
        header = [options.heading, *loaded.table.header]
        found = [[options.titles[option], *whole[row]] for row, option in cells]
    row_of = dict(zip(items, found, strict=True))
    added = _added_columns(loaded.problem, ranks)
    rows = []
    for rank, result in enumerate(results, 1):
        held = {item: name for name, items in result.roles.items() for item in items}
        for item, group, bag in zip(
            result.selected.tolist(), result.groups, result.bags, strict=True
        ):
            known = {"rank": rank, "copies": result.copies.item(item), "serves": group}
            known |= {"role": held.get(item, ""), "bag": bag}
            rows.append([known[title] for title in added] + row_of[item])
    delimiter = ";" if loaded.table and loaded.table.delimiter == ";" else ","
    taken = set(map(folded, header))
    added = [OTHER_TITLES[title] if title in taken else title for title in added]
    save_rows(target, added + header, rows, delimiter)


def _added_columns(problem: Problem, ranks: bool) -> list[str]:
    wanted = {
        "rank": ranks,
        "copies": has_amounts(problem),
        "serves": positions_of(problem),
        "role": rules_like(problem, RoleRule),
        "bag": rules_like(problem, BagsRule),
    }
    return list(filter(wanted.get, wanted))


def save_rows(target: str, header: list[str], rows: list[list[Any]], delimiter: str = ",") -> None:
    """Columns that have neither a title nor any content are left out."""
    width = max(map(len, [header, *rows]))
    header, *rows = ([*row, *[""] * (width - len(row))] for row in [header, *rows])
    kept = [i for i, title in enumerate(header) if title or any(row[i] != "" for row in rows)]
    header, *rows = ([row[i] for i in kept] for row in [header, *rows])
    if Path(target).suffix.lower() == ".csv":
        save(target, csv_text([header, *rows], delimiter))
        return
    rows = [list(row) for row in zip(*map(_typed, zip(*rows, strict=True)), strict=True)]
    keys = [f"{t} ({i + 1})" if t in header[:i] else t for i, t in enumerate(header)]
    lines = ("\n  " + to_json(dict(zip(keys, row, strict=True))) for row in rows)
    save(target, "[" + ",".join(lines) + "\n]\n")


def _typed(cells: Sequence[Any]) -> Sequence[Any]:
    """A column of text as numbers, if every cell is written as JSON writes one."""
    pattern = r"-?(0|[1-9][0-9]{0,30})(\.[0-9]{1,30})?"
    if all(isinstance(cell, str) and re.fullmatch(pattern, cell) for cell in cells):
        return [Decimal(cell) for cell in cells]
    return cells
