"""A cluster reads a folder as one machine reads a single table that has the same cells."""

import json
import random
import re
import sys
import warnings
from decimal import Decimal

import dask
import numpy as np
import pyarrow as pa
import pytest
from pyarrow import parquet
from typer.testing import CliRunner

import gmckp
import gmckp.cluster
from gmckp import InputError
from gmckp.cli.app import app
from tests.cluster.in_process import InProcess

ID = 1234567890123456789  # no float tells it from the next
# Ways to store a number, each as a type and a function of a whole number from 1 to 9.
STORED = [
    (pa.int8(), lambda n: n),
    (pa.int64(), lambda n: 100 * n),
    (pa.int64(), lambda n: 2**53 + n),
    (pa.uint64(), lambda n: 2**63 + n),
    (pa.float32(), lambda n: n / 10),
    (pa.float64(), lambda n: n / 10),
    (pa.decimal128(5, 2), lambda n: Decimal(n) / 10),
    (pa.decimal128(30, 22), lambda n: Decimal(n) / 10 + Decimal("1e-22")),
    (pa.bool_(), lambda n: n > 4),
]
WRITTEN = """{n} {n},250 {n}.250 0.{n}00 {n},5 {n}.5 {n},234.5 {n}.234,5 ${n},250 {n}€ ({n}) {n}/3
1{n},23,456 {n}e1 {n}% {n},5% {n}.125%""".split()  # noqa: SIM905
LABELS = [
    (pa.int64(), lambda n: ID + n),
    (pa.uint64(), lambda n: 2**63 * (n > 1) + n),
    (pa.int16(), lambda n: n),
    (pa.float64(), float),
    (pa.string(), str),
    (pa.string(), lambda n: f" {ID + n}"),
    (pa.dictionary(pa.int32(), pa.string()), lambda n: "abcd"[n]),
]


@pytest.fixture
def in_process(monkeypatch):
    monkeypatch.setattr(sys.modules["gmckp.cluster.solve"], "_client", lambda _: InProcess())
    with dask.config.set(scheduler="sync"):
        yield


def generated(seed):
    """Up to three Arrow tables, and keywords. A column's type and style may differ by table."""
    r = random.Random(seed)

    def ways_of_numbers():
        styles = r.sample(WRITTEN, 2)
        text = [(pa.string(), lambda n, style=style: style.format(n=n)) for style in styles]
        return r.choice([r.sample(STORED, 2), r.sample(STORED, 2), text, [*text, r.choice(STORED)]])

    ways = {title: ways_of_numbers() for title in ("v", "w", "hours")}
    ways |= {title: r.sample(LABELS, r.randint(1, 2)) for title in ("g", "account", "note")}
    nulls = {"account": 0.25, "note": 0.25, r.choice(list(ways)): r.choice([0, 0, 0.1])}
    tables = []
    for _ in range(r.randint(1, 3)):
        size, columns = r.choice([0, 2, 3, 3, 4]), {}
        for title, own in ways.items():
            (kind, make), most = r.choice(own), 9 if title in ("v", "w", "hours") else 3
            cells = [make(r.randint(1, most)) for _ in range(size)]
            cells = [None if r.random() < nulls.get(title, 0) else cell for cell in cells]
            columns[title] = pa.array(cells, kind)
        tables.append(pa.table(columns))
    keywords = {"maximize": "v", "weight": "w", "capacity": r.choice([0.3, 1.1, 9, 5000, 2**65])}
    extras = {"limits": {"account": 1}, "budgets": {("hours", "account"): r.choice([0.7, 3000])}}
    keywords |= {key: value for key, value in extras.items() if r.random() < 0.4}
    keywords |= r.choice([{}, {"group": "g", "choose": (0, 1)}])
    return tables, keywords | {"decimal": r.choice([None, None, None, "point", "comma"])}


def cells_of(tables):
    """One table of Python values, in which a float32 is the number that it prints as."""
    columns = {title: [] for title in tables[0].column_names}
    for table in tables:
        for title, cells in columns.items():
            short = table[title].type == pa.float32()
            for cell in table[title].to_pylist():
                cells.append(float(str(np.float32(cell))) if short and cell else cell)
    return columns


def saved(path, tables):
    path.mkdir(exist_ok=True)
    for number, table in enumerate(tables):
        table = table if isinstance(table, pa.Table) else pa.table(table)
        parquet.write_table(table, path / f"p{number}.parquet")
    return path


def outcome(call):
    """What the call returns, or the first line of its refusal."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return call()
    except InputError as error:
        return str(error).partition("\n")[0]


def as_in_one_table(message, tables):
    """A cluster's refusal, with rows counted through the files."""

    def renumbered(found):
        return f"the table, row {sum(map(len, tables[: int(found[1])])) + int(found[2])}"

    message = re.sub(r"^.*p(\d)\.parquet, row (\d+)", renumbered, message)
    return re.sub(r"^/[^:]*", "the table", message)


def assert_same_refusal(refusal, expected, cells):
    """Of several faults, the two may name different ones. Each library has its word for a null."""
    if null := re.match(r'the table, row (\d+), column "(\w+)": (nan|None|<NA>) is', refusal):
        assert cells[null[2]][int(null[1])] is None
        return
    one, other = (re.search(r'column "(\w+)"', message)[1] for message in (refusal, expected))
    assert expected.startswith(refusal) or one != other or None in cells[one]


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize("seed", range(60))
def test_the_same_answer_or_the_same_refusal(seed, tmp_path):
    tables, keywords = generated(seed)
    cells = cells_of(tables)
    problem = outcome(lambda: gmckp.read(cells, **keywords))
    result = outcome(lambda: gmckp.cluster.solve(saved(tmp_path, tables), **keywords))
    if isinstance(problem, str):
        assert isinstance(result, str), problem
        assert_same_refusal(as_in_one_table(result, tables), problem, cells)
        return
    assert not isinstance(result, str), result
    expected = gmckp.solve(problem)
    assert (result.status, result.objective) == (expected.status, expected.objective)
    rows = result.selected.compute()
    for title in ("account", "note"):
        ids = {str(cell) for cell in rows[title].dropna() if len(str(cell)) > len("1.0")}
        assert ids <= set(map(str, cells[title]))


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize(
    ("columns", "keywords", "objective"),
    [
        ([pa.array([0.1, 0.1], pa.float32()), pa.array([0.1])], {"capacity": 0.3}, 3),
        ([[2**53 + 1], [0.5]], {"capacity": 2**53 + 1}, 1),
        ([[Decimal("0.1000000000000000000001")], [0.1]], {"capacity": 0.2}, 1),
        ([["1,250"], ["0,5"]], {"capacity": 2}, 2),
        ([["1.250"], ["1.000,5"]], {"capacity": 2000}, 1),
        ([["1,250"], ["2,500"]], {"capacity": 9, "decimal": "comma"}, 2),
        ([["1,250"], [1.125]], {"capacity": 1252, "decimal": "point"}, 2),
        ([["20%"], ["15 %", "0"]], {"capacity": 0.35}, 3),
    ],
)
def test_a_number_means_the_same_beside_other_files(tmp_path, columns, keywords, objective):
    folder = saved(tmp_path, [{"value": [1] * len(cells), "weight": cells} for cells in columns])
    assert gmckp.cluster.solve(folder, **keywords).objective == objective


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ([["7"], ["8", "1,250"]], 'p1.parquet, row 1, column "weight": "1,250" can be read two'),
        ([["1.5"], ["1,5"]], "p1.parquet, row 0, .* has a decimal comma, unlike the cells above"),
        ([["$5"], ["5 €"]], "p1.parquet, row 0, .* mixes the currencies"),
        ([[5], ["5%"]], "p0.parquet, row 0, .* ambiguous beside cells in percent"),
    ],
)
def test_text_that_clashes_across_files_is_refused(tmp_path, columns, message):
    folder = saved(tmp_path, [{"value": [1] * len(cells), "weight": cells} for cells in columns])
    with pytest.raises(InputError, match=message):
        gmckp.cluster.solve(folder, capacity=9)


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize(
    "ids",
    [
        [[ID, None], [ID + 1, ID]],
        [[ID, ID + 1], [1.5, 1.5]],
        [[ID, ID + 1], [str(ID), "x"]],
        [pa.array([2**63 + 1, 1], pa.uint64()), pa.array([2**63 + 2, 1], pa.uint64())],
    ],
)
def test_long_ids_stay_apart(tmp_path, ids):
    folder = saved(tmp_path, [{"value": [1, 1], "id": cells} for cells in ids])
    assert gmckp.cluster.solve(folder, limits={"id": 1}).objective == 3


@pytest.mark.parametrize(
    "flags",
    [
        "--capacity 9 --limit account=1",
        "--capacity 9 --budget price=2 --decimal comma",
        "--capacity 9 --budget price=2",
        "--capacity 9 --budget owned=35%",
        "--capacity 9 --budget owned=35",
        "--capacity 200%",
        "--capacity 9 --limit themes=1",
    ],
)
def test_the_command_says_and_saves_the_same(local, tmp_path, flags):
    columns = {"value": [5, 4, 3, 2], "weight": [1, 1, 2, 1], "account": [ID, None, ID + 1, ID]}
    columns |= {"price": ["1,250", "0", "1,500", "1"], "owned": ["20%", "15%", "30%", "5%"]}
    columns |= {"themes": ["art,sport", "art", "sport", None], "seen": [[ID, None], [], None, [1]]}
    table = pa.table(columns)
    parquet.write_table(table, tmp_path / "one.parquet")
    folder = saved(tmp_path / "many", [table.slice(0, 2), table.slice(2)])

    def run(source, *more):
        out = tmp_path / f"{source.stem}.csv"
        words = ["solve", str(source), *flags.split(), "--json", "-o", str(out), *more]
        done = CliRunner().invoke(app, words)
        said = re.findall(r'column "\w+": .*', done.stderr)
        if done.exit_code:
            return done.exit_code, said
        return json.loads(done.stdout)["objective"], said, out.read_text()

    one = run(tmp_path / "one.parquet")
    assert run(folder, "--scheduler", local.scheduler_address) == one
    assert "account=1" not in flags or (one[0], str(ID + 1) in one[2]) == (12, True)
