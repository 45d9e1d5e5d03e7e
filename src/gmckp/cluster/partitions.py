"""A Dask DataFrame as shards on the workers: whole groups, in one agreed scale."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from gmckp.cluster import tasks
from gmckp.cluster.jobs import Jobs
from gmckp.cluster.numerals import agreed
from gmckp.cluster.rows import Layout, Origin, confirmed
from gmckp.cluster.tasks import Masking, Pick, Survey, Units, agree
from gmckp.engines.common.tuning import KernelTuning
from gmckp.engines.one_row.shards.combine import Recipe
from gmckp.engines.one_row.shards.part import Ends, Piece, Price, Summary, Sums
from gmckp.errors import InputError, listing, quoted, suggestion
from gmckp.formats.files.source import why
from gmckp.formats.tables.frames import Frame
from gmckp.formats.tables.percents import doubt_scales
from gmckp.model.labels import label_text
from gmckp.numbers.exact import Exact, Number

HASH, PLACE = "__gmckp_hash__", "__gmckp_place__"
HASH_SHIFT = 12  # leaves 52 bits, which a float holds exactly
ROW_BITS = 40  # of a place; the partition's number is above them
MOST_CORE = 1_000_000  # rows that the client gathers at once
ROW_BYTES = 400  # what a gathered row takes while it is solved
LEAST_PRICE = 2.0**-36  # a float32 above this is a ratio of integers that the kernels can hold
TUNING = KernelTuning()


def most_gathered(memory_limit: int) -> int:
    return max(1, min(MOST_CORE, memory_limit // ROW_BYTES))


class Input(NamedTuple):
    """A Dask DataFrame, with what the client needs to tell of its faults."""

    frame: Any
    name: str = "the frame"
    origins: list[Origin] | None = None  # None where the partitions go by their numbers
    bounds: Collection[tuple[int, Number]] = ()  # each after the column whose sum it bounds
    percentages: Collection[Number] = ()  # those of them that were typed with a % sign


class Partitions:
    def __init__(self, source: Input, layout: Layout, jobs: Jobs) -> None:
        frame = source.frame
        self.layout, self.jobs, self.meta = layout, jobs, frame._meta
        self._divide(source)
        self._agree_on_text(source.name)
        loaded = self._load()
        self._check_labels()
        if _straddle(self.surveys):
            jobs.release(loaded)
            self._divide(Input(_by_group(frame, layout.keywords["group"])))
            loaded = self._load()
        # Whatever is made again for a lost worker passes through this check again.
        self.loaded = jobs.start(confirmed, loaded, [survey.digest for survey in self.surveys])
        self._doubt_scales(source)
        self.size = sum(survey.rows for survey in self.surveys)
        self.most = sum(survey.most for survey in self.surveys)  # items that can be chosen
        self.clash = next(filter(None, (survey.clash for survey in self.surveys)), None)
        self.settled: list[Any] = []
        self.window: tuple[Fraction, Fraction] | None = None  # the prices that `sifted` serves

    def standardize(self, sense: int, direction: int) -> None:
        self.units = Units(
            agree([survey.objective for survey in self.surveys], sense, self.most),
            agree([survey.weight for survey in self.surveys], direction, self.most),
        )
        self.problems = self.jobs.start(tasks.problem_of, self.loaded)
        self.forms = self.jobs.start(tasks.standard, self.problems, units=self.units)

    def sift(self, demands: list[int]) -> list[Price]:
        """The root's price lies between the least and the greatest of the partitions' own."""
        guesses = self.jobs.ask(tasks.window, self.forms, demands, deviations=TUNING.deviations)
        if not (windows := list(filter(None, guesses))):
            return []
        low = max(LEAST_PRICE, min(low for low, _ in windows))
        high = max(low, *(high for _, high in windows))
        self.sifted = self.jobs.start(
            tasks.sift, self.forms, prices=(low, high), most_left=TUNING.most_left
        )
        self.window = Fraction(low), Fraction(high)
        return [price.as_integer_ratio() for price in self.window]

    def evaluate(self, price: Price, ends: Ends) -> list[Sums]:
        if self.window and price[1] and self.window[0] <= Fraction(*price) <= self.window[1]:
            return self.jobs.ask(tasks.evaluate_sifted, self.sifted, price=price)
        return self.jobs.ask(tasks.evaluate, self.forms, price=price)

    def settle(self, ends: Ends, gains: list[int], price: Price) -> list[Summary]:
        self.settled = self.jobs.start(tasks.settle, self.forms, gains, ends=ends, price=price)
        return self.jobs.ask(tasks.summarise, self.settled)

    def gather(self, grade: int, most: list[int]) -> list[Piece]:
        return self.jobs.ask(tasks.gather, self.settled, most, grade=grade)

    def chosen_rows(self, masks: Iterable[Masking]) -> Any:
        """A lazy frame that makes the selection again from the input, so it holds nothing."""
        import dask
        import dask.dataframe

        parts = []
        for part, origin, survey, mask in zip(
            self.parts, self.origins, self.surveys, masks, strict=True
        ):
            known: dict[str, Any] = {
                "origin": origin,
                "layout": self.layout,
                "digest": survey.digest,
            }
            rows = partial(tasks.chosen_rows, mask=mask, **known)
            parts.append(dask.delayed(rows, pure=False)(part))
        with dask.config.set({"dataframe.convert-string": False}):  # or a Decimal becomes text
            return dask.dataframe.from_delayed(parts, meta=self.meta, verify_meta=False)

    def exact_sums(self, recipe: Recipe) -> tuple[Exact, Exact]:
        sums = self.jobs.ask(tasks.exact_sums, self.loaded, self.picks(recipe))
        return sum(objective for objective, _ in sums), sum(weight for _, weight in sums)

    def picks(self, recipe: Recipe) -> list[Pick]:
        flips = recipe.flips or [np.zeros(0, np.int64)] * len(self.parts)
        shares = zip(recipe.gains, flips, strict=True)
        return [Pick(self.units, recipe.ends, gain, changed) for gain, changed in shares]

    def _divide(self, source: Input) -> None:
        self.jobs.check()
        with _reading():
            self.parts = source.frame.to_delayed()
        numbered = [Origin(f"partition {number}") for number in range(len(self.parts))]
        self.origins = source.origins or numbered

    def _on_each_part(self, task: Callable[..., Any]) -> list[Any]:
        import dask

        calls = []
        for part, origin in zip(self.parts, self.origins, strict=True):
            self.jobs.check()
            # Bound as keywords, the tuples are kept from Dask, which would search them for tasks.
            call = partial(task, origin=origin, layout=self.layout)
            calls.append(dask.delayed(call, pure=False)(part))
        return self.jobs.compute(calls)

    def _agree_on_text(self, name: str) -> None:
        """If a column of numbers may hold text, take a pass to learn how all of it is written."""
        table, layout = Frame(self.meta), self.layout
        places = [table.index(title, "a number") for title in layout.numeric()]
        if any(kind.kind not in "iubf" for kind in table.frame.dtypes.iloc[places]):
            with _reading():
                found = self.jobs.collect(self._on_each_part(tasks.examples))
            self.layout = layout._replace(examples=agreed(name, found, layout.decimal))

    def _load(self) -> list[Any]:
        """Survey the partitions, and return them as the workers hold them."""
        choose = self.layout.keywords.get("choose")
        most_labels = len(choose) + 1 if isinstance(choose, dict) else 0
        with _reading():
            loaded = self._on_each_part(tasks.load)
            self.surveys: list[Survey] = self.jobs.ask(
                tasks.survey, loaded, most_labels=most_labels
            )
        return loaded

    def _doubt_scales(self, source: Input) -> None:
        """Warn, as one machine does, where only one of a column and its bound is in percent."""
        table, layout = Frame(self.meta, source.name), self.layout
        if not layout.examples and not source.percentages:
            return
        found = zip(*self.jobs.ask(tasks.extreme_sizes, self.loaded), strict=True)
        texts: dict[int, Any] = {}
        sizes: dict[int, Any] = {}
        for title, parts in zip(
            [layout.keywords.get("weight"), *layout.summed], found, strict=True
        ):
            if title is not None:
                index = table.index(title, "a number")
                texts[index], sizes[index] = layout.examples.get(title, []), list(chain(*parts))
        doubt_scales(table, source.bounds, texts, sizes, source.percentages)

    def _check_labels(self) -> None:
        if not isinstance(choose := self.layout.keywords.get("choose"), dict):
            return
        labels = dict.fromkeys(label for survey in self.surveys for label in survey.labels)
        if missing := [label for label in labels if label not in choose]:
            if any(part.strip() in choose for label in missing for part in label.split("/")):
                raise InputError("a cluster does not support items that serve several groups")
            raise InputError(
                f"choose: no count for {listing(missing)}; give 0 to leave a group out"
            )
        for label in choose.keys() - labels.keys():
            raise InputError(
                f"choose: no item has the label {quoted(label)}; {suggestion(label, labels)}"
            )


@contextmanager
def _reading() -> Iterator[None]:
    from pyarrow import ArrowException

    try:
        yield
    except (InputError, MemoryError):
        raise
    except (OSError, ValueError, ArrowException) as error:
        raise InputError(f"the workers cannot read the input: {why(error)}") from error


def _straddle(surveys: list[Survey]) -> bool:
    """Whether a group may lie in two partitions. It cannot if their ranges of labels are apart."""
    spans = [survey.span for survey in surveys if survey.span is not None]
    if len({isinstance(least, str) for least, _ in spans}) > 1:
        return True
    return any(one[1] >= other[0] for one, other in pairwise(sorted(spans)))


def _by_group(frame: Any, group: str) -> Any:
    """The frame shuffled by group, with its rows in an order that is the same every time."""
    tagged = frame.map_partitions(_tag, group, meta=_tag(frame._meta, group))
    return tagged.shuffle(on=HASH, shuffle_method="tasks").map_partitions(_untag, meta=frame._meta)


def _tag(part: Any, group: str, partition_info: dict[str, Any] | None = None) -> Any:
    """Labels match by their text, so it is the text that decides where a row goes."""
    import pandas

    table = Frame(part)  # which sees an index as a column
    codes, labels = pandas.factorize(table.frame.iloc[:, table.index(group, "group")])
    texts = np.array([label_text(label).strip() for label in labels.tolist()], dtype=object)
    number = partition_info["number"] if partition_info else 0
    tags = {
        HASH: pandas.util.hash_array(texts)[codes] >> HASH_SHIFT,
        PLACE: (number << ROW_BITS) + np.arange(len(part)),
    }
    return part.assign(**tags)


def _untag(part: Any) -> Any:
    return part.sort_values(PLACE).drop(columns=[HASH, PLACE])
