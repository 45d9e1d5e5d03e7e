"""The command on CSV files, beside pandas.read_csv; reading MPS and LP; and start-up."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from .cases import SEEDS
from .measure import duration, options_of, publish, ratio, require, table

FILES = [(10**6, "numbers", 5), (10**7, "numbers", 1), (10**6, "text", 3)]  # rows, kind, repeats
# In a child, because a child's peak memory starts from its parent's.
MAKE = """
import sys, numpy, pandas
rows, seed = int(sys.argv[2]), int(sys.argv[3])
value, weight = numpy.random.default_rng(seed).integers(1, 10_001, (2, rows))
columns = {"group": numpy.arange(rows) // 10, "value": value / 100, "weight": weight}
if sys.argv[4] == "text":
    columns["name"] = [f"item {row}" for row in range(rows)]
    columns |= {"group": [f"g{row // 10}" for row in range(rows)], "value": value / 97}
pandas.DataFrame(columns).to_csv(sys.argv[1], index=False)
"""
LARGE_ROWS, LARGE_REPEATS = 10**7, 3
LARGE = [  # values, groups, and whether there are names
    ("integers", "integers", False),
    ("prices", "integers", False),
    ("computed", "integers", False),
    ("integers", "text", False),
    ("prices", "text", False),
    ("computed", "text", False),
    ("integers", "integers", True),
    ("prices", "integers", True),
    ("computed", "integers", True),
    ("integers", "text", True),
    ("prices", "text", True),
    ("computed", "text", True),
]
# polars writes the same text as pandas would, in a tenth of the time.
MAKE_LARGE = """
import sys, numpy, polars
path, rows, seed, values, groups, named = sys.argv[1:]
random, row = numpy.random.default_rng(int(seed)), polars.int_range(int(rows))
value, weight = random.integers(1, 10_001, (2, int(rows)))
value = {"integers": value, "prices": value / 100, "computed": value * random.random(len(value))}
columns = {"name": polars.format("item {}", row)} if named == "True" else {}
columns["group"] = polars.format("g{}", row // 10) if groups == "text" else row // 10
polars.select(**columns, value=value[values], weight=weight).write_csv(path)
"""
READ = "import sys, gmckp; sys.exit(len(gmckp.read(sys.argv[1], capacity=1)) != int(sys.argv[2]))"
READ_PANDAS = "import sys, pandas; pandas.read_csv(sys.argv[1])"
MODEL_ENTRIES = [125_000, 250_000, 500_000, 1_000_000]
ENTRIES_AN_ITEM = 3  # its value, its weight and its group
MAKE_MODEL = """
import sys, numpy, gmckp
items, seed = int(sys.argv[2]), int(sys.argv[3])
value, weight = numpy.random.default_rng(seed).integers(1, 10_001, (2, items))
keywords = {"maximize": value / 100, "weight": weight, "group": numpy.arange(items) // 10}
gmckp.write(gmckp.Problem(**keywords, capacity=300 * items), sys.argv[1])
"""
READ_MODEL = "import sys, gmckp; sys.exit(len(gmckp.read(sys.argv[1])) != int(sys.argv[2]))"


def run(words, repeats):
    """The median seconds and peak bytes of a Python process."""
    runs = []
    for _ in range(repeats):
        begin = time.perf_counter()
        child = subprocess.Popen([sys.executable, *map(str, words)], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        require(status == 0, words)
        runs.append((time.perf_counter() - begin, 1024 * usage.ru_maxrss))
    return tuple(map(statistics.median, zip(*runs, strict=True)))


def large_part(quick):
    size, repeats, kinds = (1000, 1, LARGE[-1:]) if quick else (LARGE_ROWS, LARGE_REPEATS, LARGE)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "items.csv")
        for values, groups, named in kinds:
            run(["-c", MAKE_LARGE, path, size, SEEDS[0], values, groups, named], 1)
            ours, memory = run(["-c", READ, path, size], repeats)
            theirs, _ = run(["-c", READ_PANDAS, path], repeats)
            figures = duration(ours), f"{memory / 1e6:,.0f} MB", duration(theirs)
            rows.append([values, groups, "yes" if named else "no", *figures, ratio(ours / theirs)])
    header = ["values", "groups", "names", "gmckp.read", "its peak memory", "pandas.read_csv"]
    return [
        f"From a path to a Problem, for {size:,} rows in groups of ten, with pyarrow installed. "
        "Prices have two decimals, and computed values up to 17 digits.",
        table([*header, "ratio"], rows),
    ]


def model_rows(path, sizes, repeats):
    """Reading at each size, less what a process needs to read a file of ten items."""

    def measure(items):
        run(["-c", MAKE_MODEL, path, items, SEEDS[0]], 1)
        return run(["-c", READ_MODEL, path, items], repeats)

    start_up, base_memory = measure(10)
    for entries in sizes:
        seconds, memory = measure(entries // ENTRIES_AN_ITEM)
        seconds, memory = max(0, seconds - start_up), max(0, memory - base_memory)
        totals = duration(seconds), f"{memory / 1e6:,.0f} MB"
        each = duration(seconds / entries), f"{memory / entries:,.0f} B"
        yield [path.suffix, f"{entries:,}", *totals, *each]


def models_part(quick):
    sizes, repeats = ([3000], 1) if quick else (MODEL_ENTRIES, 3)
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "model.mps"), Path(folder, "model.lp")
        rows = [row for path in paths for row in model_rows(path, sizes, repeats)]
    header = ["file", "entries", "gmckp.read", "peak memory", "time an entry", "memory an entry"]
    return [
        "A model file is read into a Problem, with start-up taken off. An entry is a coefficient "
        "of the objective or of a row. Growth is linear if the last two columns stay level.",
        table(header, rows),
    ]


def main():
    options, rows = options_of(__doc__), []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "items.csv")
        for size, kind, repeats in [(1000, "text", 1)] if options.quick else FILES:
            run(["-c", MAKE, path, size, SEEDS[0], kind], 1)
            ours, memory = run(["-m", "gmckp", "solve", path, "--capacity", 300 * size], repeats)
            theirs, _ = run(["-c", READ_PANDAS, path], repeats)
            rows.append(
                [
                    f"{size:,}",
                    kind,
                    duration(ours),
                    f"{memory / 1e6:,.0f} MB",
                    duration(theirs),
                    ratio(ours / theirs),
                ]
            )
    starts = ["-m", "gmckp", "solve", "docs/examples/paper.json"], ["-c", "import numpy"]
    turns = [[run(words, 1)[0] for words in starts] for _ in range(1 if options.quick else 15)]
    paper, numpy = map(statistics.median, zip(*turns, strict=True))
    parts = [
        "Each time is a whole process, imports included. Numbers: a group, a value with two "
        "decimals and a weight. Text: a name, a text label, a 17-digit value and a weight. "
        "gmckp reads and solves it; pandas only reads it.",
        table(
            ["rows", "columns", "gmckp solve", "its peak memory", "pandas.read_csv", "ratio"], rows
        ),
        *large_part(options.quick),
        *models_part(options.quick),
        f"The command solves the paper's example in {duration(paper)}, {ratio(paper / numpy)} the "
        f'{duration(numpy)} of `python -c "import numpy"`.',
    ]
    publish(options.out, "files", "Files and start-up", parts, ["pandas", "pyarrow"])


if __name__ == "__main__":
    main()
