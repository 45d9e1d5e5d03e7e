"""Reading CSV files, beside pandas.read_csv; reading MPS and LP; and start-up."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from typing import NamedTuple

from .cases import SEEDS
from .measure import duration, options_of, publish, ratio, require, table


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
# In a child, because a child's peak memory starts from its parent's.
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


def run(words, repeats=1):
    """The seconds and peak bytes of a Python process, in the quickest of its runs."""
    runs = []
    for _ in range(repeats):
        begin = time.perf_counter()
        child = subprocess.Popen([sys.executable, *map(str, words)], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        require(status == 0, words)
        runs.append((time.perf_counter() - begin, 1024 * usage.ru_maxrss))
    return min(runs)


def megabytes(memory):
    return f"{memory / 1e6:,.0f} MB"


def beside_pandas(path, *commands):
    """For each command, its time and peak memory, the time of pandas, and their ratio."""
    ours = [run(words, REPEATS) for words in commands]
    theirs, _ = run(["-c", READ_PANDAS, path], REPEATS)
    return [
        [duration(seconds), megabytes(memory), duration(theirs), ratio(seconds / theirs)]
        for seconds, memory in ours
    ]


def reading_part(path, size, kinds):
    rows = []
    for kind in kinds:
        run(["-c", MAKE, path, size, SEEDS[0], *kind])
        rows.append([*kind, *beside_pandas(path, ["-c", READ, path, size])[0]])
    return [
        f"From a path to a Problem, for {size:,} rows in groups of ten, with pyarrow installed. "
        "Prices have two decimals, computed values up to 17 digits, and weights none. "
        "The target is 3 times pandas.",
        table([*Kind._fields, "gmckp.read", "its peak memory", "pandas.read_csv", "ratio"], rows),
    ]


def ways_part(path, size):
    ways = {
        "gmckp.read": ["-c", READ, path, size],
        "gmckp.read, no pyarrow": ["-c", NO_PYARROW + READ, path, size],
        "gmckp solve": ["-m", "gmckp", "solve", path, "--capacity", 300 * size],
    }
    rows = []
    for kind in (PRICES, HARDEST):
        run(["-c", MAKE, path, size, SEEDS[0], *kind])
        figures = beside_pandas(path, *ways.values())
        rows += [[*kind, way, *row] for way, row in zip(ways, figures, strict=True)]
    header = ["way", "time", "peak memory", "pandas.read_csv", "ratio"]
    return [
        f"For {size:,} rows, also without pyarrow, and with the command, which solves the file "
        "too. pandas only reads it.",
        table([*Kind._fields, *header], rows),
    ]


def model_rows(path, sizes):
    """Reading at each size, less what a process needs to read a file of ten items."""

    def measure(items):
        run(["-c", MAKE_MODEL, path, items, SEEDS[0]])
        return run(["-c", READ_MODEL, path, items])

    measure(10)  # which compiles the reader's modules
    base_time, base_memory = measure(10)
    for entries in sizes:
        seconds, memory = measure(entries // ENTRIES_AN_ITEM)
        seconds, memory = max(0, seconds - base_time), max(0, memory - base_memory)
        totals = duration(seconds), megabytes(memory)
        each = duration(seconds / entries), f"{memory / entries:,.0f} B"
        yield [path.suffix, f"{entries:,}", *totals, *each]


def models_part(folder, sizes):
    paths = folder / "model.mps", folder / "model.lp"
    rows = [row for path in paths for row in model_rows(path, sizes)]
    header = ["file", "entries", "gmckp.read", "peak memory", "time an entry", "memory an entry"]
    return [
        "A model file is read into a Problem, with start-up taken off. An entry is a coefficient "
        "of the objective or of a row. Growth is linear if the last two columns stay level.",
        table(header, rows),
    ]


def start_up(turns):
    starts = ["-m", "gmckp", "solve", "docs/examples/paper.json"], ["-c", "import numpy"]
    times = [[run(words)[0] for words in starts] for _ in range(turns)]
    paper, numpy = map(statistics.median, zip(*times, strict=True))
    return (
        f"The command solves the paper's example in {duration(paper)}, {ratio(paper / numpy)} the "
        f'{duration(numpy)} of `python -c "import numpy"`.'
    )


def main():
    options = options_of(__doc__)
    quick = options.quick
    with tempfile.TemporaryDirectory() as name:
        folder, path = Path(name), Path(name, "items.csv")
        # Without bytecode, every run would compile pandas, which takes longer than its reading.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
        parts = [
            f"Each time for a CSV file is a whole process, imports included, and the best of "
            f"{REPEATS} runs.",
            *reading_part(path, *((1000, [HARDEST]) if quick else (LARGE, KINDS))),
            *ways_part(path, 1000 if quick else SMALL),
            *models_part(folder, [3000] if quick else MODEL_ENTRIES),
            start_up(1 if quick else 9),
        ]
    publish(options.out, "files", "Files and start-up", parts, ["pandas", "pyarrow"])


if __name__ == "__main__":
    main()
