"""The flags that several commands share, and their translation into keywords."""

import re
from dataclasses import dataclass
from typing import Annotated, Any

from typer import Argument, Option

from gmckp.cli.phrases import (
    parse_budgets,
    parse_choose,
    parse_conflict,
    parse_copies,
    parse_definitions,
    parse_item,
    parse_limits,
    parse_requirement,
    parse_size,
)
from gmckp.cli.rule_phrases import parse_bags, parse_rules
from gmckp.errors import InputError, quoted, warn
from gmckp.formats.assembly import Loaded
from gmckp.formats.files.numerals import read_column
from gmckp.formats.reading import Dialect, decimal_mark, read_source
from gmckp.formats.table_rules import Flagged
from gmckp.formats.tables.cells import listed, parse_count
from gmckp.formats.tables.columns import item_texts
from gmckp.formats.tables.expressions import Expression
from gmckp.model.problem import Problem
from gmckp.numbers.exact import Number

Text = str | None
Texts = list[str] | None


def _problem(metavar: str, text: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=text, rich_help_panel="The problem")


def _labels(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel="Rules on labels and sums")


def _items(metavar: str, text: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=text, rich_help_panel="Rules on items")


def answers(metavar: str | None, text: str, *names: str, **settings: Any) -> Any:
    return Option(*names, metavar=metavar, help=text, rich_help_panel="The answers", **settings)


def _file(metavar: str | None, text: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=text, rich_help_panel="Reading the file")


def _search(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel="The search")


File = Annotated[str, Argument(metavar="FILE", help="A table or a model; - reads standard input.")]
Json = Annotated[bool, answers(None, "Print JSON and nothing else.", "--json")]
Output = Annotated[Text, answers("FILE", "Write a .csv or .json.", "--output", "-o")]
MemoryLimit = Annotated[Text, _search("SIZE", "For the search, such as 500MB.")]
TimeLimit = Annotated[float | None, _search("SECONDS", "Stop with the best selection so far.")]
Engine = Annotated[str, _search("NAME", "auto, bnb or python.")]


@dataclass
class Statement:
    """How to make a problem of a file."""

    minimize: Annotated[Text, _problem("COLUMN", "The cost to minimise; a,b for options.")] = None
    maximize: Annotated[Text, _problem("COLUMN", "The value to maximise; a,b for options.")] = None
    weight: Annotated[Text, _problem("COLUMN", "The weight; a,b or 0,5 for options.")] = None
    demand: Annotated[Text, _problem("NUMBER", "The least total weight.")] = None
    capacity: Annotated[Text, _problem("NUMBER", "The most total weight.")] = None
    group: Annotated[Text, _problem("COLUMN", "Each item's group; a,b for combinations.")] = None
    choose: Annotated[Texts, _problem("COUNTS", "2, 0..1, QB=1,RB=2..3 or a column.")] = None
    name: Annotated[Text, _problem("COLUMN", "Each item's name.", "--name", "--names")] = None
    total: Annotated[Text, _problem("COUNT", "Items in all: 9, or 8..10.")] = None
    copies: Annotated[Text, _problem("MOST", "Of each item: 3, any, or a column.")] = None
    bags: Annotated[Text, _problem("SIZES", "Several capacities: 240,150 or 5x84.")] = None
    limit: Annotated[
        Texts, _labels("COLUMN=RANGE", "team=3, team=1..3, team:ARS=2.. or 'new:y=2 or pay 4'.")
    ] = None
    budget: Annotated[
        Texts,
        _labels("COLUMN=RANGE", "protein=50.., 'outlay per site=350' or 'hours=400 or pay 3'."),
    ] = None
    distinct: Annotated[Texts, _labels("COLUMN=RANGE", "Different labels: team=3..")] = None
    stack: Annotated[Texts, _labels("COLUMN=SIZES", "So many from some teams: team=5,3")] = None
    fee: Annotated[
        Texts, _labels("COLUMN=AMOUNT", "For each label used: shop=5, or shop=COLUMN.")
    ] = None
    bonus: Annotated[Texts, _labels("COLUMN=AMOUNT", "For each set: 'team=20 for 2'.")] = None
    requires: Annotated[
        Texts,
        _items(
            "'A needs B'", "Or 'A needs B or C', or 'pos=QB needs 2 of pos=WR of the same team'."
        ),
    ] = None
    conflict: Annotated[
        Texts, _items("'A or B'", "At most one of these.", "--conflict", "--conflicts")
    ] = None
    include: Annotated[Texts, _items("NAME", "An item to take; #4 is an index.")] = None
    exclude: Annotated[Texts, _items("NAME", "An item to leave out.")] = None
    where: Annotated[Texts, _items("EXPRESSION", "Only such rows: 'points > 5'.")] = None
    role: Annotated[Texts, _items("NAME=FACTOR", "captain=2, or 'captain=1.5 weight 1.5'.")] = None
    define: Annotated[Texts, _file("NAME=EXPRESSION", "A computed column: all=y1+y2.")] = None
    tags: Annotated[Texts, _file("COLUMN", "Its cells hold several labels.")] = None
    instance: Annotated[Text, _file("NAME", "One of a file's instances, or its number.")] = None
    sheet: Annotated[Text, _file("NAME", "One of a workbook's sheets, or its number.")] = None
    decimal: Annotated[Text, _file("MARK", "point or comma, where the file leaves doubt.")] = None
    encoding: Annotated[Text, _file("NAME", "The code page, such as cp1250.")] = None
    missing: Annotated[Text, _file("HOW", "skip or zero, for blank and n/a numbers.")] = None
    no_header: Annotated[bool, _file(None, "The columns are then 1, 2, ...", "--no-header")] = False

    def __post_init__(self) -> None:
        self.percentages: set[Number] = set()  # those of the numbers read so far that had a % sign

    def keywords(self) -> dict[str, Any]:
        return {
            "minimize": self.minimize,
            "maximize": self.maximize,
            "weight": self.weight,
            "demand": self._number_or_column(self.demand, "--demand"),
            "capacity": self._number_or_column(self.capacity, "--capacity"),
            "group": self.group,
            "choose": parse_choose(self.choose) if self.choose else None,
            "names": self.name,
            "total": None if self.total is None else parse_count(self.total, "--total"),
            "limits": parse_limits(self.limit, self.number) if self.limit else None,
            "budgets": parse_budgets(self.budget, self.number) if self.budget else None,
            "copies": None if self.copies is None else parse_copies(self.copies),
            "requires": list(map(parse_requirement, self.requires)) if self.requires else None,
            "conflicts": list(map(parse_conflict, self.conflict)) if self.conflict else None,
            "include": list(map(parse_item, self.include)) if self.include else None,
            "exclude": list(map(parse_item, self.exclude)) if self.exclude else None,
            "rules": self._rules() or None,
            "tags": self.tags or None,
            "define": parse_definitions(self.define) if self.define else None,
            "where": self._where(),
        }

    def _rules(self) -> list[Flagged]:
        given = {
            f"--{name}": getattr(self, name)
            for name in ("distinct", "stack", "fee", "bonus", "role")
        }
        if decimal_mark(self.decimal) == "," and re.fullmatch(
            "[^;]*[0-9],[0-9][^;]*", self.bags or ""
        ):
            warn("--bags: a comma parts the bags; for decimal commas, part them by semicolons")
        bags = [] if self.bags is None else [parse_bags(self.bags, self.number)]
        return parse_rules(given, self.number) + bags

    def _where(self) -> Text:
        """Where the flag is repeated, all of them must hold."""
        if not self.where or len(self.where) == 1:
            return self.where[0] if self.where else None
        for text in self.where:
            Expression(text, "--where")
        return " and ".join(f"({text})" for text in self.where)

    def dialect(self) -> Dialect:
        header = not self.no_header
        return Dialect(self.instance, self.sheet, self.decimal, self.encoding, self.missing, header)

    def load(self, source: Any, needs_bound: bool = True) -> Loaded:
        keywords = self.keywords()
        loaded = read_source(
            source, keywords, self.dialect(), needs_bound, self.percentages, as_flags=True
        )
        if loaded.table is not None:
            warn_of_indices(loaded.problem, item_texts(keywords))
        if loaded.table is not None and loaded.table.delimiter == ";" and self.decimal is None:
            typed = [("--demand", self.demand), ("--capacity", self.capacity)]
            for text in self.budget or []:
                typed += [("--budget", end.strip()) for end in re.split(r"[=,]|\.\.", text)[1:]]
            for flag, number in typed:
                if re.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}", number or ""):
                    raise _two_ways(flag, number)  # such files mark thousands with a point
        return loaded

    def number(self, text: str, flag: str) -> Number:
        """A number as typed. A point begins the decimals, unless --decimal says otherwise."""
        reading = read_column(text + "\0", lambda _: flag)
        mark = decimal_mark(self.decimal)
        if mark is None and reading.doubtful is not None and not reading.plain:
            raise _two_ways(flag, text)
        doubted = mark != "," and re.fullmatch(r"\s*[0-9]+,[0-9]+\s*", text)
        if len(reading.values) == 1:
            (mark,) = reading.values
        value: Number = listed(reading.values[mark or "."]())[0]
        if doubted and mark == ",":
            pointed = text.strip().replace(",", ".")
            warn(
                f"{flag}: {quoted(text)} is read as the one number {pointed}; if that is meant, "
                "write it so, or give --decimal comma"
                + "; for several bags, give --bags"
                * (flag == "--capacity")
            )
        if "%" in text:
            self.percentages.add(value)
        return value

    def _number_or_column(self, text: Text, flag: str) -> Number | Text:
        if text is None or (text[:1].isalpha() and text.lower() not in ("nan", "inf", "infinity")):
            return text
        return self.number(text, flag)


@dataclass
class Effort:
    """How far to search."""

    time_limit: TimeLimit = None
    node_limit: Annotated[int | None, _search("NODES", "Stop after this many nodes.")] = None
    memory_limit: MemoryLimit = None
    gap: Annotated[float, _search("FRACTION", "Stop this close to the bound.")] = 0
    engine: Engine = "auto"
    threads: Annotated[int | None, _search("N", "The most threads to use.")] = None

    def options(self) -> dict[str, Any]:
        if self.gap >= 1:
            warn(f"--gap is a fraction, so {self.gap:g} is {self.gap:.0%}; 0.01 is 1%")
        return vars(self) | {"memory_limit": parse_size(self.memory_limit)}


@dataclass
class Site:
    """Where to search, if not in this process."""

    scheduler: Annotated[Text, _search("ADDRESS", "Join this Dask cluster (Parquet input).")] = None
    workers: Annotated[int | None, _search("N", "Start a local Dask cluster.")] = None


def warn_of_indices(problem: Problem, texts: list[str]) -> None:
    """A bare number may be meant as one of the table's own ids."""
    if (digits := next(filter(str.isdigit, texts), None)) is not None and problem.names is None:
        warn(
            f"the items have no names, so {digits} is an index, counted from 0; write '#{digits}' "
            "to say so, or give --name COLUMN if it is an id"
        )


def _two_ways(flag: str, text: Text) -> InputError:
    return InputError(
        f"{flag}: {quoted(text)} can be read two ways; drop the separator, or give --decimal"
    )
