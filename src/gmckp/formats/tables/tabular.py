"""From a table and the names of its columns to the keywords of a Problem."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import InputError, listing, plural, warn
from gmckp.formats.files.numerals import is_numeral
from gmckp.formats.tables import cells
from gmckp.formats.tables.cells import ENDLESS
from gmckp.formats.tables.columns import (
    BOUNDS,
    NUMBERS,
    SAMPLED_ROWS,
    SUMMED,
    Columns,
    find_columns,
)
from gmckp.formats.tables.missing import (
    SKIP,
    borrowed,
    counted,
    filled,
    missing_in,
    missing_words,
    unreadable_in,
)
from gmckp.formats.tables.percents import bounds_by_column, doubt_scales
from gmckp.formats.tables.ranges import budget_of, limit_of
from gmckp.formats.tables.table import Cells, Table
from gmckp.formats.tables.totals import blame_total, warn_of_totals
from gmckp.formats.tables.unpivot import Unpivoted, likely_ids, skipped_items
from gmckp.formats.tables.wide import Options, Wide, widened
from gmckp.model.labels import classify, match
from gmckp.model.naming import Titles
from gmckp.numbers.column import Mask, column
from gmckp.numbers.exact import Number


class Manner(NamedTuple):
    """How cells are read.

    `strictly` is for a part of a table, which can judge neither a spelling nor a row of totals.
    """

    decimal: str | None = None
    missing: str | None = None
    strictly: bool = False
    percentages: Collection[Number] = ()  # the bounds that were typed with a % sign
    barred: Mask | None = None  # the rows that may not be chosen, and so need have no numbers


class Contents(NamedTuple):
    """A table whose columns have been found and read."""

    table: Table
    columns: Columns
    data: dict[int, Cells]
    numbers: dict[int, Any]  # for those columns of `data` that hold numbers
    manner: Manner


class Stated(NamedTuple):
    keywords: dict[str, Any]
    titles: Titles | None = None
    options: Options | None = None  # of a wide table
    skipped: Mask | None = None  # the items to leave out, as a matrix if the table is wide


def problem_keywords(
    table: Table, keywords: dict[str, Any], manner: Manner, needs_bound: bool = True
) -> Stated:
    """The keywords, with every column's name replaced by its contents.

    Without `needs_bound`, there may be neither a demand nor a capacity.
    """
    table, keywords = widened(table, keywords, manner.decimal)
    if isinstance(table, Wide):
        columns = find_columns(table, {"group": ()} | keywords, needs_bound)  # its rows are groups
        if columns.likely_names is None and not {*columns.place, *keywords} & {"group", "names"}:
            columns = columns._replace(likely_names=likely_ids(table, columns))
    else:
        columns = find_columns(table, keywords, needs_bound)
    if not needs_bound and (unasked := (columns.place.keys() - keywords.keys()) & set(BOUNDS)):
        with suppress(InputError):  # a column of that title need not hold one bound
            return _read_columns(table, keywords, columns, manner)
        del columns.place[unasked.pop()]
    return _read_columns(table, keywords, columns, manner)


def _titles(table: Table, columns: Columns) -> Titles:
    def title(index: int | None) -> str | None:
        is_list = isinstance(table, Wide) and index in table.lists
        return None if index is None or is_list else table.header[index].strip()

    place = columns.place
    return Titles(
        objective=title(place.get("minimize", place.get("maximize"))),
        weight=title(place.get("weight")),
        group=title(place.get("group")),
        limits=tuple(title(rule.subject.by) for rule in columns.limits),
    )


def _read_columns(
    table: Table, keywords: dict[str, Any], columns: Columns, manner: Manner
) -> Stated:
    place = columns.place
    valued = _sources(table, columns, [key for key in place if key != "names"], columns.ruled())
    named = [index for index in (place.get("names"), columns.likely_names) if index is not None]
    indices = table.sources([*valued, *named])
    data = dict(zip(indices, table.columns(indices) if indices else [], strict=True))
    summed, copies = _sources(table, columns, SUMMED), _sources(table, columns, ["copies"])
    fillable = table.sources([*summed, *copies, *columns.budgeted()])  # under `manner.missing`
    if manner.barred is not None:
        for index in fillable:
            unreadable = manner.barred & unreadable_in(data[index], ENDLESS * (index in copies))
            data[index] = filled(data[index], unreadable, 0) if unreadable.any() else data[index]
    missing = {i: mask for i in fillable if manner.missing and (mask := missing_in(data[i])).any()}
    data |= {index: filled(data[index], mask, 0) for index, mask in missing.items()}
    blanks = missing if manner.missing == SKIP else {}
    has_skips = blanks or (manner.barred is not None and manner.barred.any())
    skipped = _skipped(table, columns, data, blanks, manner.barred) if has_skips else None
    labels = [data[index] for index in (place.get("group"), *named) if index in data]
    try:
        table.require_values(valued, fillable=missing if manner.barred is None else fillable)
        numeric = _sources(table, columns, NUMBERS, columns.budgeted())
        numbers = cells.number_columns(table, {i: data[i] for i in numeric}, manner.decimal)
        found, options = _converted(Contents(table, columns, data, numbers, manner), keywords)
    except InputError as error:
        if manner.strictly:
            raise
        blamed = blame_total(error, table, {i: data[i] for i in summed}, labels, manner.decimal)
        if blamed is error:
            blamed = counted(error, table, {index: data[index] for index in fillable}, copies)
        raise blamed from None
    if manner.strictly:
        return Stated(found)
    if data and not len(data[indices[0]]):
        warn(f"{table.name}: there are no rows under the header")
    table.doubt_sums([*summed, *table.sources(columns.budgeted())])
    doubt_scales(
        table, bounds_by_column(table, columns, keywords), data, numbers, manner.percentages
    )
    ending = [index for index in summed if index not in missing or not missing[index][-1]]
    warn_of_totals(table, [numbers[i] for i in ending or summed], labels, skipped)
    if missing:
        outcome = _outcome(found, skipped if blanks else None)
        warn(f"{table.name}: {missing_words(table, missing)}, so {outcome}")
    if skipped is not None and options is not None and skipped.all(axis=1).any():
        found["choose"] = _without_rows(found, np.asarray(skipped.all(axis=1)))
    return Stated(found, _titles(table, columns), options, skipped)


def _sources(
    table: Table, columns: Columns, keys: Iterable[str], others: Iterable[int] = ()
) -> list[int]:
    """The columns to read for those of the keywords that have one, and for some others."""
    return table.sources([*(columns.place[key] for key in keys if key in columns.place), *others])


def _skipped(
    table: Table,
    columns: Columns,
    data: dict[int, Cells],
    missing: dict[int, Mask],
    barred: Mask | None,
) -> Mask:
    """The items to leave out. In `data`, their rows get whatever else they must not lack."""
    rows = np.logical_or.reduce([*missing.values(), *([] if barred is None else [barred])])
    items: Mask = rows
    if isinstance(table, Wide):
        items = skipped_items(table, columns, missing, len(rows))
        items |= False if barred is None else barred[:, None]
        rows = items.all(axis=1)
    shared = ("choose",) if isinstance(table, Wide) else ("group", "choose")
    for keys in (shared, ("demand",), ("capacity",)):
        if together := _sources(table, columns, keys):
            data |= borrowed(data, together, rows)
    return items


def _outcome(found: dict[str, Any], skipped: Mask | None) -> str:
    if skipped is None:
        return "0 is read there"
    count = int(skipped.sum())
    words = f"{plural(count, 'item')} {'is' if count == 1 else 'are'} left out"
    if skipped.ndim > 1:
        rows = int(skipped.all(axis=1).sum())
        return words + f", and with them {plural(rows, 'whole row')}" * bool(rows)
    if "group" not in found:
        return words
    groups = classify(found["group"], "group")
    if len(codes := groups.codes()) != len(skipped):
        return words  # Problem says that the lengths differ
    kept = set(codes[~skipped].tolist())
    texts = groups.texts()
    served = {part.strip() for code in kept for part in (texts[code], *texts[code].split("/"))}
    emptied = [text for text in texts if not served & {text, *map(str.strip, text.split("/"))}]
    return words + f", among them all of {listing(emptied)}" * bool(emptied)


def _without_rows(found: dict[str, Any], emptied: Mask) -> dict[str, Any]:
    """`choose` for a wide table, in which a row with no option left takes none."""
    texts, choose = classify(found["group"], "group").texts(), found.get("choose", 1)
    if hasattr(choose, "items"):
        counts = {texts[row]: count for row, count in match(choose, texts, "choose").items()}
    else:
        counts = dict.fromkeys(texts, choose)
    return counts | {texts[row]: 0 for row in np.flatnonzero(emptied).tolist()}


def _converted(
    contents: Contents, keywords: dict[str, Any]
) -> tuple[dict[str, Any], Options | None]:
    table, columns, data, numbers, manner = contents
    place, options = columns.place, None
    if isinstance(table, Wide):
        items = Unpivoted(table, columns, data, numbers)
        naming, options = items.naming(keywords)
        found = keywords | items.keywords(keywords, manner.decimal) | naming
        groups = naming["group"].labels
    else:
        found = keywords | _one_item_a_row(contents, keywords)
        groups = found.get("group")
    for key in BOUNDS:
        if key in place:
            found[key] = _one_value(table, place[key], numbers[place[key]], key)
    if "choose" in place:
        found["choose"] = _choose(table, place["choose"], data[place["choose"]], groups)
    return found, options


def _one_item_a_row(contents: Contents, keywords: dict[str, Any]) -> dict[str, Any]:
    table, columns, data, numbers, manner = contents
    place = columns.place
    found = {key: numbers[place[key]] for key in SUMMED if key in place}
    if "group" in place:
        found["group"] = cells.labels(
            table, place["group"], data[place["group"]], keywords.get("choose"), manner.strictly
        )
    if isinstance(keywords.get("limits"), Mapping):
        found["limits"] = [limit_of(table, rule, data) for rule in columns.limits]
    if isinstance(keywords.get("budgets"), Mapping):
        found["budgets"] = [
            budget_of(table, rule, numbers[index], data)
            for rule, index in zip(columns.budgets, columns.budgeted(), strict=True)
        ]
    if (index := place.get("copies")) is not None:
        found["copies"] = cells.copies(table, index, data[index], manner.decimal)
    if "names" in place:
        found["names"] = cells.names(data[place["names"]])
    elif columns.likely_names is not None:
        names = cells.names(data[columns.likely_names])
        first = (names[item] for item in range(min(SAMPLED_ROWS, len(names))))
        if any(isinstance(name, str) and name and not is_numeral(name) for name in first):
            found["names"] = names
    return found


def _one_value(table: Table, index: int, values: Any, key: str) -> Any:
    values = column(values, key)
    if not len(values):
        raise InputError(f"{table.name}: there are no rows to give the {key}; give --{key}")
    if (differs := values != values[0]).any():
        row = int(differs.argmax())
        raise InputError(f"{table.place(row, index)}: the {key} differs by row; give --{key}")
    return values.item(0)


def _choose(table: Table, index: int, given: Cells, labels: Any) -> Any:
    if labels is None:
        counts = cells.counts(table, index, given, np.zeros(cells.length(given), np.int64))
        return counts[0] if counts else None
    groups = classify(labels, "group")
    counts = cells.counts(table, index, given, groups.codes())
    return counts[0] if len(set(counts)) == 1 else dict(zip(groups.texts(), counts, strict=True))
