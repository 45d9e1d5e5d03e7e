"""The flags that say which selections are wanted: a list of the best, or one by two objectives."""

from dataclasses import dataclass
from typing import Annotated, Any

import gmckp
from gmckp.cli.flags import Text, answers
from gmckp.errors import InputError
from gmckp.formats.assembly import Loaded
from gmckp.formats.files.numerals import is_numeral, read_column
from gmckp.formats.tables.cells import listed
from gmckp.model.labels import folded
from gmckp.numbers.exact import text


@dataclass
class Wishes:
    top: Annotated[int | None, answers("K", "The K best selections.", min=1)] = None
    differ: Annotated[
        int | None, answers("N", "Each leaves out N items of every earlier one.", min=0)
    ] = None
    exposure: Annotated[Text, answers("SHARE", "No item in more of them: 0.3, or a column.")] = None
    then_minimize: Annotated[Text, answers("COLUMN", "Of the optima, the least by this.")] = None
    then_maximize: Annotated[Text, answers("COLUMN", "Of the optima, the most by this.")] = None

    def has_second_objective(self) -> bool:
        return self.then_minimize is not None or self.then_maximize is not None

    def check(self) -> None:
        for flag, value in (("--differ", self.differ), ("--exposure", self.exposure)):
            if value is not None and self.top is None:
                raise InputError(f"{flag} keeps the selections of --top apart; give --top too")
        if self.then_minimize is not None and self.then_maximize is not None:
            raise InputError("give at most one of --then-minimize and --then-maximize")
        if self.has_second_objective() and self.top is not None:
            raise InputError(
                "--then-minimize and --then-maximize pick one selection, with no --top"
            )

    def results(self, loaded: Loaded, options: dict[str, Any]) -> list[gmckp.Result]:
        """At least one, which gives the reason if there is no selection."""
        problem = loaded.problem
        if self.top is None:
            given = {"then_minimize": self.then_minimize, "then_maximize": self.then_maximize}
            second = {
                key: _numbers(loaded, title, f"--{key.replace('_', '-')}")
                for key, title in given.items()
                if title is not None
            }
            return [gmckp.solve(problem, **options, **second)]
        exposure = self._exposure(loaded)
        ranking = gmckp.best(problem, self.top, differ=self.differ, exposure=exposure, **options)
        results = ranking or [gmckp.solve(problem, **options)]
        if not ranking and results[0].objective is not None:
            raise InputError(
                f"--exposure: every selection has an item whose share of --top {self.top} comes to "
                "less than one; raise either"
            )
        return results

    def _exposure(self, loaded: Loaded) -> Any:
        """A blank cell of a column sets no bound."""
        if (given := self.exposure) is None:
            return None
        if is_numeral(given):
            shares = listed(
                next(iter(read_column(given + "\0", lambda _: "--exposure").values.values()))()
            )
        else:
            shares = loaded.columns.numbers(given, "--exposure", blank=1).tolist()
        for item, share in enumerate(shares):
            if not 0 <= share <= 1:
                place = "" if is_numeral(given) else f", {loaded.columns.row_name(item)}"
                raise InputError(
                    f"--exposure{place}: {text(share)} is not a share; give 0.3 or 30%"
                )
        return shares[0] if is_numeral(given) else shares


def _numbers(loaded: Loaded, title: str, flag: str) -> Any:
    """A table's column. A whole problem has its weight, and its budgets by their names."""
    problem = loaded.problem
    if not loaded.columns.has(title):
        own = {folded(one.name): one.weight for one in problem.budgets if one.name}
        if (found := ({"weight": problem.weight} | own).get(folded(title))) is not None:
            return found
    return loaded.columns.numbers(title, flag)
