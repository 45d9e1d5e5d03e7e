"""`gmckp solve` on several problems: one line each, and a bad file does not stop the rest."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any, NamedTuple

from gmckp.api.many import stream
from gmckp.cli import report
from gmckp.cli.command import (
    AT_A_LIMIT,
    BAD_INPUT,
    INFEASIBLE,
    INTERRUPTED,
    SOLVED,
    complain,
    exit_status,
)
from gmckp.cli.flags import Statement
from gmckp.cli.progress import progress_bar
from gmckp.errors import InputError, printable
from gmckp.formats.files.source import Source, load
from gmckp.formats.reading import instances_in
from gmckp.formats.tables.wide import Options
from gmckp.model.problem import Problem
from gmckp.numbers.exact import text
from gmckp.report.layout import duration
from gmckp.report.result import Result
from gmckp.report.status import Status
from gmckp.report.summary import status_text

WORST_FIRST = [INTERRUPTED, BAD_INPUT, AT_A_LIMIT, INFEASIBLE, SOLVED]


class Entry(NamedTuple):
    """One problem of the batch, with what its JSON adds, or the fault that it was read with."""

    name: str
    added: Sequence[str] = ()
    options: Options | None = None
    error: InputError | None = None


class Batch:
    def __init__(self, files: Sequence[str | Source], statement: Statement) -> None:
        self.files, self.statement, self.total = files, statement, len(files)
        self.waiting: deque[Entry] = deque()

    def outcomes(self, options: dict[str, Any]) -> Iterator[tuple[Entry, Result | InputError]]:
        with closing(stream(self._problems(), None, options)) as results:
            for result in results:
                yield from self._errors()
                yield self.waiting.popleft(), result
        yield from self._errors()

    def _errors(self) -> Iterator[tuple[Entry, InputError]]:
        while self.waiting and (error := self.waiting[0].error) is not None:
            yield self.waiting.popleft(), error

    def _problems(self) -> Iterator[Problem]:
        for file in self.files:
            try:
                source = file if isinstance(file, Source) else load(file)
            except InputError as error:
                self.waiting.append(Entry(printable(str(file)), error=error))
                continue
            instances = instances_in(source, self.statement.dialect())
            self.total += len(instances) - 1
            for instance in instances:
                name = source.name + (f" #{instance}" if len(instances) > 1 else "")
                try:
                    loaded = replace(self.statement, instance=instance).load(source)
                except InputError as error:
                    self.waiting.append(Entry(name, error=error))
                    continue
                self.waiting.append(
                    Entry(name, report.added_fields(loaded.problem), loaded.options)
                )
                yield loaded.problem


def solve_batch(
    files: Sequence[str | Source], statement: Statement, options: dict[str, Any], json: bool
) -> int:
    batch, statuses, records = Batch(files, statement), [SOLVED], []
    try:
        with progress_bar() as advance:
            for (name, added, wide, _), outcome in batch.outcomes(options):
                if isinstance(outcome, InputError):
                    complain("error", outcome)
                    statuses.append(BAD_INPUT)
                    records.append({"file": name, "error": str(outcome)})
                else:
                    statuses.append(exit_status(outcome))
                    if json:
                        records.append({"file": name} | report.solved_fields(outcome, added, wide))
                    else:
                        print(_line(name, outcome), flush=True)
                advance(batch.total)
    except KeyboardInterrupt:
        complain("error", "interrupted")
        statuses.append(INTERRUPTED)
    if json:
        report.show_json(records)
    return min(statuses, key=WORST_FIRST.index)


def _line(name: str, result: Result) -> str:
    parts = [status_text(result)]
    if result.objective is not None:
        parts.append(f"objective {text(result.objective)}")
    if result.status is not Status.OPTIMAL and result.bound is not None:
        parts.append(f"bound {text(result.bound)}")
    return f"{name}: {', '.join([*parts, result.reason or duration(result.stats.seconds)])}"
