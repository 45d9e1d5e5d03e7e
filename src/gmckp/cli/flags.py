"""The flags that several commands share, and their translation into keywords."""

import re
from dataclasses import dataclass
from typing import Annotated, Any

from typer import Argument, Option

from gmckp.errors import InputError, quoted
from gmckp.formats.files.numerals import numeral, read_column
from gmckp.formats.reading import Dialect, Loaded, decimal_mark, read_source
from gmckp.formats.tables.cells import listed, parse_count
from gmckp.numbers.exact import Number, exact, whole

Text = str | None
Texts = list[str] | None


def _problem(metavar: str, text: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=text, rich_help_panel="The problem")


def _file(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel="Reading the file")


def _search(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel="The search")


File = Annotated[str, Argument(metavar="FILE", help="A table or a model; - reads standard input.")]
Json = Annotated[bool, Option("--json", help="Print JSON and nothing else.")]
Output = Annotated[Text, Option("--output", "-o", metavar="FILE", help="Write a .csv or .json.")]
MemoryLimit = Annotated[Text, _search("SIZE", "For the search, such as 500MB.")]
TimeLimit = Annotated[float | None, _search("SECONDS", "Stop with the best selection so far.")]
Engine = Annotated[str, _search("NAME", "auto, bnb or python.")]


@dataclass
class Statement:
    """How to make a problem of a file."""

    minimize: Annotated[Text, _problem("COLUMN", "The cost to minimise.")] = None
    maximize: Annotated[Text, _problem("COLUMN", "The value to maximise.")] = None
    weight: Annotated[Text, _problem("COLUMN", "Each item's weight.")] = None
    demand: Annotated[Text, _problem("NUMBER", "The least total weight.")] = None
    capacity: Annotated[Text, _problem("NUMBER", "The most total weight.")] = None
    group: Annotated[Text, _problem("COLUMN", "Each item's group.")] = None
    choose: Annotated[Texts, _problem("COUNTS", "2, 0..1, QB=1,RB=2..3 or a column.")] = None
    name: Annotated[Text, _problem("COLUMN", "Each item's name.", "--name", "--names")] = None
    total: Annotated[Text, _problem("COUNT", "Items in all: 9, or 8..10.")] = None
    limit: Annotated[Texts, _problem("COLUMN=CAP", "team=3, or team:ARS=2 for one label.")] = None
    include: Annotated[Texts, _problem("NAME", "An item to take; #4 is an index.")] = None
    exclude: Annotated[Texts, _problem("NAME", "An item to leave out.")] = None
    instance: Annotated[Text, _file("NAME", "One of a file's instances, or its number.")] = None
    sheet: Annotated[Text, _file("NAME", "One of a workbook's sheets, or its number.")] = None
    decimal: Annotated[Text, _file("MARK", "point or comma, where the file leaves doubt.")] = None
    encoding: Annotated[Text, _file("NAME", "The code page, such as cp1250.")] = None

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
            "limits": parse_limits(",".join(self.limit)) if self.limit else None,
            "include": list(map(parse_item, self.include)) if self.include else None,
            "exclude": list(map(parse_item, self.exclude)) if self.exclude else None,
        }

    def dialect(self) -> Dialect:
        return Dialect(self.instance, self.sheet, self.decimal, self.encoding)

    def load(self, source: Any, needs_bound: bool = True) -> Loaded:
        loaded = read_source(source, self.keywords(), self.dialect(), needs_bound)
        if loaded.table is not None and loaded.table.delimiter == ";" and self.decimal is None:
            for flag, text in (("--demand", self.demand), ("--capacity", self.capacity)):
                if re.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}", text or ""):
                    raise _two_ways(flag, text)  # such files mark thousands with a point
        return loaded

    def number(self, text: str, flag: str) -> Number:
        """A number as typed. A point begins the decimals, unless --decimal says otherwise."""
        reading = read_column(text + "\0", lambda _: flag)
        mark = decimal_mark(self.decimal)
        if mark is None and reading.doubtful is not None and not reading.plain:
            raise _two_ways(flag, text)
        if len(reading.values) == 1:
            (mark,) = reading.values
        value: Number = listed(reading.values[mark or "."]())[0]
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
        return vars(self) | {"memory_limit": parse_size(self.memory_limit)}


@dataclass
class Site:
    """Where to search, if not in this process."""

    scheduler: Annotated[Text, _search("ADDRESS", "Join this Dask cluster (Parquet input).")] = None
    workers: Annotated[int | None, _search("N", "Start a local Dask cluster.")] = None


def _two_ways(flag: str, text: Text) -> InputError:
    return InputError(
        f"{flag}: {quoted(text)} can be read two ways; drop the separator, or give --decimal"
    )


def parse_choose(texts: list[str]) -> Any:
    if len(texts) > 1 and not all("=" in text for text in texts):
        raise InputError("--choose: give one count for all groups, or LABEL=COUNT for each")
    text = ",".join(texts)
    if "=" not in text:
        return text if text[:1].isalpha() else parse_count(text, "--choose")
    pairs = parse_pairs(text, "--choose")
    return {label: parse_count(n, f"--choose for {quoted(label)}") for label, n in pairs.items()}


def parse_limits(text: str) -> dict[str, Any]:
    limits: dict[str, Any] = {}
    for key, value in parse_pairs(text, "--limit").items():
        title, colon, label = key.partition(":")
        cap = whole(numeral(value.strip(), "--limit"), "--limit")
        if title in limits and not (colon and isinstance(limits[title], dict)):
            raise InputError(f"--limit: give {quoted(title)} one cap for all, or a cap a label")
        limits[title] = limits.get(title, {}) | {label: cap} if colon else cap
    return limits


def parse_item(text: str) -> int | str:
    return int(text[1:]) if re.fullmatch("#[0-9]{1,18}", text) else text


def parse_pairs(text: str, flag: str) -> dict[str, str]:
    """`A=1,B=2`. A label may hold commas and equals signs."""
    pattern, pairs = r"(.+?)=([^,=]*)(?:,|$)", {}
    if rest := re.sub(pattern, "", text).strip():
        raise InputError(f"{flag}: {quoted(rest)} is not of the form LABEL=COUNT")
    for label, value in re.findall(pattern, text):
        if label.strip() in pairs:
            raise InputError(f"{flag}: {quoted(label.strip())} is given twice")
        pairs[label.strip()] = value
    return pairs


def parse_size(text: Text) -> int | None:
    if text is None:
        return None
    found = re.fullmatch(r"\s*([0-9.e]+)\s*([kmgt]?)(i?)b?\s*", text.lower())
    if found is None:
        raise InputError(f"--memory-limit: {quoted(text)} is not a size such as 500MB or 2GiB")
    unit: int = (1024 if found[3] else 1000) ** " kmgt".index(found[2] or " ")
    return int(exact(numeral(found[1], "--memory-limit")) * unit)
