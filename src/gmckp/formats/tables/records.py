"""A list of records, from JSON or from Python, as a table with a column for each key."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from gmckp.errors import InputError
from gmckp.formats.tables.table import Cells, Table
from gmckp.model.labels import folded


class Records(Table):
    """A table with a row for each record. A key that a record lacks is an empty cell."""

    def __init__(self, records: Sequence[Any], name: str = "the table") -> None:
        self.name, self.records = name, records
        if not records:
            raise InputError(f"{name}: the list has no records")
        for row, record in enumerate(records):
            if not isinstance(record, Mapping):
                raise InputError(
                    f"{name}, {self.row_name(row)}: a list must hold records, such as "
                    f'{{"value": 5, "weight": 4}}, not {record!r:.60}'
                )
        self.spellings = _spellings(records)
        self.header = [str(keys[0]) for keys in self.spellings]

    def columns(self, indices: Sequence[int]) -> list[Cells]:
        return [[_cell(record, self.spellings[i]) for record in self.records] for i in indices]

    def rows(self, indices: Sequence[int]) -> list[list[Any]]:
        return [[_cell(self.records[row], keys) for keys in self.spellings] for row in indices]

    def row_name(self, row: int) -> str:
        return f"row {row}"


def _spellings(records: Sequence[Mapping[Any, Any]]) -> list[list[Any]]:
    """The keys of each column. Those that differ in case or spaces, and never meet, are one."""
    alike: dict[str, list[Any]] = {}
    for key in dict.fromkeys(chain.from_iterable(records)):
        alike.setdefault(folded(str(key)), []).append(key)
    columns = []
    for keys in alike.values():
        meet = len(keys) > 1 and any(len(record.keys() & keys) > 1 for record in records)
        columns += [[key] for key in keys] if meet else [keys]
    return columns


def _cell(record: Mapping[Any, Any], keys: list[Any]) -> Any:
    for key in keys:
        if key in record:
            return record[key]
    return None
