"""`read`: any source to a Problem. A file's kind is told by its content."""

import math
import os
import re
import shlex
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from gmckp.errors import InputError, quoted
from gmckp.formats.assembly import Assembly, Loaded
from gmckp.formats.files.numerals import MARKS
from gmckp.formats.files.source import STANDARD_INPUT, Source, decode, load
from gmckp.formats.models.document import parsed_json, read_document
from gmckp.formats.models.instances import (
    HEAD,
    count_instances,
    is_instance_file,
    may_hold_several,
    read_instance,
)
from gmckp.formats.models.kinds import model_kind
from gmckp.formats.table_rules import Flagged, rule_titles
from gmckp.formats.tables.cells import ENDLESS
from gmckp.formats.tables.columns import (
    BOUNDS,
    RIVALS,
    SUMMED,
    listed_rules,
    title_list,
    wanted_titles,
)
from gmckp.formats.tables.combined import group_titles, with_combined_groups
from gmckp.formats.tables.defined import Defined, Formulas
from gmckp.formats.tables.delimited import DELIMITERS, Delimited
from gmckp.formats.tables.frames import Frame
from gmckp.formats.tables.item_columns import ItemColumns
from gmckp.formats.tables.missing import check_missing
from gmckp.formats.tables.parquet import Parquet
from gmckp.formats.tables.records import Records
from gmckp.formats.tables.table import Table
from gmckp.formats.tables.tabular import Manner, Stated, problem_keywords
from gmckp.formats.tables.tagged import tagged_columns
from gmckp.model.counts import Choose, Count
from gmckp.model.problem import Problem
from gmckp.model.rules.budget import Budget
from gmckp.model.rules.limit import Limit
from gmckp.numbers.exact import Number

Column = str | Iterable[Any] | None
Range = Number | tuple[Number | None, Number | None]  # one number is a ceiling
Ranges = Range | Mapping[Any, Range]  # for every label, or for those named

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a zip archive, and .xls
_PARQUET_START = b"PAR1\x15"
_JSON_START = re.compile(r'\s*(\{\s*["}]|\[\s*[][{"0-9])')
_RECORDS_START = re.compile(r"\s*\[\s*\{")


class Dialect(NamedTuple):
    """What a file may leave open."""

    instance: str | int | None = None
    sheet: str | int | None = None
    decimal: str | None = None
    encoding: str | None = None
    missing: str | None = None
    header: bool = True


class Overridden(NamedTuple):
    """A `choose` for all groups, and the counts that replace it for some."""

    shared: Count | str
    by_label: dict[str, Count]


def read(
    source: Any,
    *,
    minimize: Column = None,
    maximize: Column = None,
    weight: Column = None,
    demand: Number | str | None = None,
    capacity: Number | str | None = None,
    group: Column = None,
    choose: Choose | str | None = None,
    names: Column = None,
    total: Count | None = None,
    limits: Mapping[str, Ranges] | Sequence[Limit] | None = None,
    budgets: Mapping[Any, Ranges] | Sequence[Budget] | None = None,
    copies: Column | int | float = None,
    requires: Iterable[Iterable[int | str]] | None = None,
    conflicts: Iterable[Iterable[int | str]] | None = None,
    include: Iterable[int | str] | None = None,
    exclude: Iterable[int | str] | None = None,
    constant: Number | None = None,
    instance: str | int | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    missing: str | None = None,
    header: bool = True,
    rules: Sequence[Any] | None = None,
    tags: str | Sequence[str] | None = None,
    define: Mapping[str, str] | None = None,
    where: str | None = None,
) -> Problem:
    """A problem from a path, an open file, "-" (standard input), a table or a list of dicts.

    The keywords are those of Problem. A string names a column, and `group` may list several.
    `limits` and `budgets` may map columns to a ceiling or a pair (low, high), and the key
    ("outlay", "site") is a budget for each site. `copies` may be "any". For a file that states a
    whole problem, the keywords replace what it says. `decimal` is "point" or "comma". `missing` is
    "skip" or "zero", for cells of number columns that are blank or n/a. Without a `header`, the
    columns are "1", "2" and so on. A list of titles for the objective states a wide table: one
    group a row, and one option a column.

    In `rules` too, a string names a column, as in `Fee("shop", "delivery")`. The columns in `tags`
    hold several labels a cell. `define` maps new titles to expressions over the columns, and only
    the rows for which the expression `where` is true may be chosen.

    >>> read({"value": [6, 10, 12], "kg": [1, 2, 3]}, weight="kg", capacity=5)
    <Problem: maximize over 3 items in 1 group, capacity 5>
    """
    keywords = {
        "minimize": minimize,
        "maximize": maximize,
        "weight": weight,
        "demand": demand,
        "capacity": capacity,
        "group": group,
        "choose": choose,
        "names": names,
        "total": total,
        "limits": limits,
        "budgets": budgets,
        "copies": copies,
        "requires": requires,
        "conflicts": conflicts,
        "include": include,
        "exclude": exclude,
        "constant": constant,
        "rules": rules,
        "tags": tags,
        "define": define,
        "where": where,
    }
    dialect = Dialect(instance, sheet, decimal, encoding, missing, header)
    return read_source(source, keywords, dialect).problem


def read_source(
    source: Any,
    keywords: dict[str, Any],
    dialect: Dialect,
    needs_bound: bool = True,
    percentages: Collection[Number] = (),
    as_flags: bool = False,
) -> Loaded:
    """Without `needs_bound`, a problem that states none gets a capacity of 0 if it maximises, and
    a demand of 0 if it minimises. `percentages` are the bounds that were typed with a % sign.
    """
    keywords = {key: value for key, value in keywords.items() if value is not None}
    for key in ("minimize", "maximize", "weight", "group", "names"):
        if isinstance(keywords.get(key), int):  # a frame's titles may be numbers
            keywords[key] = str(keywords[key])
    by_label: dict[str, Count] = {}
    if isinstance(keywords.get("choose"), Overridden):
        keywords["choose"], by_label = keywords["choose"]
    manner = Manner(decimal_mark(dialect.decimal), dialect.missing, percentages=percentages)
    check_missing(dialect.missing)
    if not isinstance(dialect.header, bool):
        raise InputError(f"header must be True or False, not {dialect.header!r:.60}")
    formulas = Formulas(keywords.pop("define", None), keywords.pop("where", None), as_flags)
    wanted = [
        *wanted_titles(keywords),
        *formulas.titles(),
        *rule_titles(keywords),
        *group_titles(keywords),
    ]
    name, content = _content(source, keywords, dialect, list(dict.fromkeys(wanted)))
    del source  # a large file's bytes need not be held beside its text
    if (formulas.all or "tags" in keywords) and not isinstance(content, Table):
        raise InputError(f"{name}: this is not a table, so define, where and tags do not apply")
    index = getattr(content.frame, "index", None) if isinstance(content, Frame) else None
    if formulas.all and isinstance(content, Table):
        content = Defined(content, formulas, manner.decimal, manner.missing)
        manner = manner._replace(barred=content.barred)
    if _is_endless(keywords.get("copies"), content):
        keywords["copies"] = math.inf
    if isinstance(content, Table):
        combined, keywords = with_combined_groups(content, keywords)
        table, found = content, problem_keywords(combined, keywords, manner, needs_bound)
    elif percentages:
        raise InputError(f"{name}: a bound may have a % sign only beside a table's percentages")
    else:
        table, found = None, Stated(_replaced(name, content, keywords))
    tagged = [] if table is None else tagged_columns(table, keywords)
    columns = ItemColumns(
        table, found.options, manner.decimal, manner.missing, tagged, found.skipped
    )
    where = None if formulas.where is None else formulas.where.place
    return Assembly(name, found, columns, where).loaded(by_label, needs_bound, index)


def _content(
    source: Any, keywords: dict[str, Any], dialect: Dialect, wanted: list[str]
) -> tuple[str, Table | dict[str, Any]]:
    """The source's name for messages, and what it holds."""
    if isinstance(source, str | os.PathLike) or callable(getattr(type(source), "read", None)):
        source = load(source)
    if not isinstance(source, Source):
        if not dialect.header:
            raise InputError("header=False does not apply to a table in memory, which has titles")
        frame = Records(source) if isinstance(source, list | tuple) else Frame(source)
        frame.file = None
        return frame.name, frame
    content = _open(source, keywords, dialect, wanted)
    if isinstance(content, Table):
        content.file = "-" if source.name == STANDARD_INPUT else shlex.quote(source.name)
    return source.name, content


def _is_endless(copies: Any, content: Table | dict[str, Any]) -> bool:
    """Whether `copies` is the word for no bound, and not the title of a column."""
    is_word = isinstance(copies, str) and copies.strip().lower() in ENDLESS
    return is_word and not (isinstance(content, Table) and content.find(copies) is not None)


def instances_in(source: Source, dialect: Dialect) -> list[str | None]:
    """What to give as `instance` for each problem of the source that is asked for."""
    if dialect.instance is None and dialect.header and may_hold_several(source.data[:HEAD]):
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            if (count := count_instances(decode(source, dialect.encoding))) > 1:
                return [str(number) for number in range(1, count + 1)]
    return [None if dialect.instance is None else str(dialect.instance)]


def decimal_mark(decimal: str | None) -> str | None:
    """The mark, given as itself or by its word."""
    if decimal is None:
        return None
    for mark, word in MARKS.items():
        if decimal in (mark, word):
            return mark
    raise InputError(f'decimal: {quoted(decimal)} is neither "point" nor "comma"')


def _open(
    source: Source, keywords: dict[str, Any], dialect: Dialect, wanted: list[str]
) -> Table | dict[str, Any]:
    """A table, whose header has the `wanted` titles; or the keywords of a whole problem."""
    given = {
        "instance": dialect.instance is not None,
        "sheet": dialect.sheet is not None,
        "missing": dialect.missing is not None,
        "no-header": not dialect.header,
    }

    def refuse(*flags: str) -> None:
        for flag in flags:
            if given[flag]:
                raise InputError(f"{source.name}: --{flag} does not apply to this kind of file")

    if source.data.startswith(_WORKBOOK_STARTS):
        refuse("instance")
        from gmckp.formats.tables.workbook import Sheet

        return Sheet(source, dialect.sheet, wanted, dialect.header)
    refuse("sheet")
    if source.data.startswith(_PARQUET_START):
        refuse("instance", "no-header")
        return Parquet(source)
    text = decode(source, dialect.encoding)
    # Numbers between tabs may be a knapsack file, or a table that lacks its header.
    by_column = not dialect.header or any(isinstance(keywords.get(key), str) for key in SUMMED)
    is_instance = is_instance_file(text) and not (by_column and _begins_as_table(text))
    is_json = source.suffix == ".json" or _JSON_START.match(text)
    kind = None if is_instance or is_json else model_kind(source.suffix, text)
    if not is_instance:
        refuse("instance")
    if not (is_instance or is_json or kind):
        return Delimited(source.name, text, wanted, dialect.header)
    if _RECORDS_START.match(text):
        refuse("no-header")
        return Records(parsed_json(source.name, text), source.name)
    refuse("no-header", "missing")
    if kind is not None:
        from gmckp.formats.models.files import read_model

        return read_model(source.name, text, kind)
    if is_instance:
        return read_instance(source.name, text, dialect.instance)
    return read_document(source.name, text)


def _begins_as_table(text: str) -> bool:
    return re.match(rf"\s*+[^\n{DELIMITERS}]++[{DELIMITERS}] *+\S", text) is not None


def _replaced(name: str, stated: dict[str, Any], keywords: dict[str, Any]) -> dict[str, Any]:
    """What a file states, with the keywords in place of its own. None may name a column."""
    for key, given in keywords.items():
        by_column = key in ("limits", "budgets") and isinstance(given, Mapping) and len(given) > 0
        value = next(iter(given)) if by_column else given
        if key in SUMMED and (titles := title_list(given)):
            value = next(title for title in titles if isinstance(title, str))
        if by_column or (isinstance(value, str) and key not in ("include", "exclude")):
            raise InputError(
                f"{name}: this is not a table, so it has no column {quoted(value)} for {key}"
            )
    dropped = {key for pair in RIVALS if keywords.keys() & pair for key in pair}
    if stated.keys() >= set(BOUNDS):  # each side replaces only itself, or the other would be lost
        dropped -= set(BOUNDS)
    if flagged := {type(one.rule) for one in listed_rules(keywords) if isinstance(one, Flagged)}:
        others = [rule for rule in listed_rules(stated) if type(rule) not in flagged]
        keywords = keywords | {"rules": others + keywords["rules"]}  # a flag replaces only its kind
    return {key: value for key, value in stated.items() if key not in dropped} | keywords
