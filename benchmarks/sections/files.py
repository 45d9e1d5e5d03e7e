"""Reading CSV files, beside pandas.read_csv; reading MPS and LP; and start-up."""

import os
import statistics
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path
from typing import NamedTuple

from ..cases import SEEDS
from ..measure import (
    duration,
    geometric_mean,
    grouped,
    megabytes,
    ratio,
    require,
    table,
    table_or_none,
)


class Kind(NamedTuple):
    names: str
    groups: str
    values: str


KINDS = [
    Kind(*words)
    for words in product(["no", "yes"], ["integers", "text"], ["integers", "prices", "computed"])
]
PRICES, HARDEST = KINDS[1], KINDS[-1]
LARGE, SMALL = 10**7, 10**6
REPEATS = 2
SLOW = 3  # times pandas; a file over this is listed as a loss
MAKE = """
import sys, numpy, pyarrow, pyarrow.compute, pyarrow.csv
path, rows, seed, names, groups, values = sys.argv[1:]
random, row = numpy.random.default_rng(int(seed)), numpy.arange(int(rows))
value, weight = random.integers(1, 10_001, (2, len(row)))
value = {"integers": value, "prices": value / 100, "computed": value * random.random(len(row))}
def text(prefix, numbers):
    digits = pyarrow.array(numbers).cast("string")
    return pyarrow.compute.binary_join_element_wise(prefix, digits, "")
columns = {"name": text("item ", row)} if names == "yes" else {}
columns["group"] = text("g", row // 10) if groups == "text" else row // 10
columns |= {"value": value[values], "weight": weight}
with open(path, "wb") as file:
    file.write(",".join(columns).encode() + b"\\n")
    bare = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    pyarrow.csv.write_csv(pyarrow.table(columns), file, bare)
"""
READ = "import sys, gmckp; sys.exit(len(gmckp.read(sys.argv[1], capacity=1)) != int(sys.argv[2]))"
NO_PYARROW = "import sys; sys.modules['pyarrow'] = None; "
READ_PANDAS = "import sys, pandas; pandas.read_csv(sys.argv[1])"
MODEL_ENTRIES = [125_000, 250_000, 500_000]
ENTRIES_AN_ITEM = 3  # its value, its weight and its group
MAKE_MODEL = """
import sys, numpy, gmckp
items, seed = int(sys.argv[2]), int(sys.argv[3])
value, weight = numpy.random.default_rng(seed).integers(1, 10_001, (2, items))
keywords = {"maximize": value / 100, "weight": weight, "group": numpy.arange(items) // 10}
gmckp.write(gmckp.Problem(**keywords, capacity=300 * items), sys.argv[1])
"""
READ_MODEL = "import sys, gmckp; sys.exit(len(gmckp.read(sys.argv[1])) != int(sys.argv[2]))"
# A child's peak memory starts from its parent's, so a small process starts each measured one.
MEASURE = """
import os, subprocess, sys, time
begin = time.perf_counter()
child = subprocess.Popen([sys.executable, *sys.argv[1:]], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - begin, 1024 * usage.ru_maxrss, status)
"""


def run(words, repeats=1):
    """The seconds and peak bytes of a Python process, in the quickest of its runs."""
    runs = []
    for _ in range(repeats):
        printed = subprocess.check_output([sys.executable, "-c", MEASURE, *map(str, words)])
        seconds, peak, status = map(float, printed.split())
        require(status == 0, words)
        runs.append((seconds, peak))
    return min(runs)


def csv_rows(path, size, kinds, every_way):
    """For each kind of file, `gmckp.read` or every way to read it, beside pandas."""
    commands = {
        "gmckp.read": ["-c", READ, path, size],
        "gmckp.read, no pyarrow": ["-c", NO_PYARROW + READ, path, size],
        "gmckp solve": ["-m", "gmckp", "solve", path, "--capacity", 300 * size],
    }
    ways = list(commands) if every_way else ["gmckp.read"]
    for kind in kinds:
        run(["-c", MAKE, path, size, SEEDS[0], *kind])
        ours = {way: run(commands[way], REPEATS) for way in ways}
        theirs, _ = run(["-c", READ_PANDAS, path], REPEATS)
        for way, (seconds, peak) in ours.items():
            row = {"file": path.suffix, "size": size, **kind._asdict(), "way": way}
            yield row | {"seconds": seconds, "peak": peak, "pandas": theirs}


def model_rows(path, sizes):
    """Reading at each size, less what a process needs to read a file of ten items."""

    def measure(items):
        run(["-c", MAKE_MODEL, path, items, SEEDS[0]])
        return run(["-c", READ_MODEL, path, items])

    measure(10)  # which compiles the reader's modules
    base_seconds, base_peak = measure(10)
    for entries in sizes:
        seconds, peak = measure(entries // ENTRIES_AN_ITEM)
        row = {"file": path.suffix, "size": entries, "way": "gmckp.read"}
        yield row | {"seconds": max(0, seconds - base_seconds), "peak": max(0, peak - base_peak)}


def start_up(turns):
    starts = ["-m", "gmckp", "solve", "docs/examples/paper.json"], ["-c", "import numpy"]
    times = [[run(words)[0] for words in starts] for _ in range(turns)]
    paper, numpy = map(statistics.median, zip(*times, strict=True))
    return (
        f"The command solves the paper's example in {duration(paper)}, {ratio(paper / numpy)} the "
        f'{duration(numpy)} of `python -c "import numpy"`.'
    )


def over_pandas(row):
    return row["seconds"] / row["pandas"]


def summary(rows, by):
    lines = []
    for label, some in grouped(rows, lambda row: row[by]).items():
        ours, theirs = (geometric_mean(row[key] for row in some) for key in ("seconds", "pandas"))
        ratios = ratio(ours / theirs), ratio(max(map(over_pandas, some)))
        peak = megabytes(max(row["peak"] for row in some))
        lines.append([label, len(some), duration(ours), duration(theirs), *ratios, peak])
    header = [by, "files", "gmckp", "pandas.read_csv", "gmckp / pandas", "worst", "peak memory"]
    return table(header, lines)


def losses(rows):
    lines = [
        [f"{row['size']:,}", *map(row.get, Kind._fields), row["way"], ratio(over_pandas(row))]
        for row in rows
        if over_pandas(row) > SLOW
    ]
    return table_or_none(["rows", *Kind._fields, "way", "gmckp / pandas"], lines)


def for_an_entry(row):
    return f"{duration(row['seconds'] / row['size'])}, {row['peak'] / row['size']:,.0f} B"


def growth(rows):
    files = grouped(rows, lambda row: row["file"])
    header = ["file", *dict.fromkeys(f"{row['size']:,} entries" for row in rows)]
    return table(header, [[file, *map(for_an_entry, some)] for file, some in files.items()])


def parts_of(large, small, models, start):
    return [
        "## CSV files",
        f"A time is a whole process, imports included, and the best of {REPEATS} runs. The tables "
        "have geometric means, and the greatest peak.",
        f"From a path to a Problem, for {large[0]['size']:,} rows in groups of ten, with pyarrow "
        "installed. Half of the files have names and text for groups, and the others only numbers. "
        "Prices have two decimals, computed values up to 17 digits, and weights none.",
        summary(large, "values"),
        f"For {small[0]['size']:,} rows, also without pyarrow, and with the command, which solves "
        "the file too. pandas only reads it.",
        summary(small, "way"),
        f"### Over {SLOW} times pandas",
        losses(large + small),
        "## MPS and LP files",
        "The time and the peak memory of `gmckp.read` for an entry, with start-up taken off. An "
        "entry is a coefficient of the objective or of a row. Growth is linear if they stay level.",
        growth(models),
        "## Start-up",
        start,
    ]


def report(options):
    if options.quick:
        large_size, small_size, kinds, entries, turns = 1000, 1000, [HARDEST], [3000], 1
    else:
        large_size, small_size, kinds, entries, turns = (
            LARGE,
            SMALL,
            KINDS[:3] + KINDS[-3:],
            MODEL_ENTRIES,
            9,
        )
    with tempfile.TemporaryDirectory() as name:
        folder, path = Path(name), Path(name, "items.csv")
        # Without bytecode, every run would compile pandas, which takes longer than its reading.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
        large = list(csv_rows(path, large_size, kinds, every_way=False))
        small = list(csv_rows(path, small_size, [PRICES, HARDEST], every_way=True))
        models = [
            row for file in ("model.mps", "model.lp") for row in model_rows(folder / file, entries)
        ]
        start = start_up(turns)
    return parts_of(large, small, models, start)
