"""With pyarrow or without, a file gives the same problem, the same warnings and the same error."""

import csv
import io
import math
import random
import subprocess
import sys
import warnings
from decimal import Decimal
from itertools import product

import numpy as np
import pytest

import gmckp
from gmckp import InputError
from gmckp.formats.files.numerals import all_floats, read_column
from gmckp.formats.tables import bulk, cells, computed

NUMBERS = {
    "integers": lambda r: str(r.randint(-50, 10 ** r.randint(1, 17))),
    "prices": lambda r: f"{r.randint(-500, 99999) / 100:.2f}",
    "trimmed prices": lambda r: f"{r.randint(0, 9999) / 100:g}",
    "decimal commas": lambda r: f"{r.randint(-500, 99999) / 100:.2f}".replace(".", ","),
    "three places": lambda r: f"{r.randint(1000, 99999) / 1000:.3f}",
    "computed": lambda r: repr(r.uniform(-1, 9) * 10 ** r.randint(-6, 6)),
    "long": lambda r: f"{r.random():.20f}",
    "thousands": lambda r: f"{r.randint(0, 10**7):,}",
}
LABELS = {
    "integers": lambda r: str(r.randint(0, 12)),
    "padded": lambda r: f"{r.randint(0, 12):02}",
    "text": lambda r: r.choice(["GK", "Def", "Zoë", "北", "a,b", 'the "B"', "x;y", "NA", "null"]),
    "spellings": lambda r: r.choice(["GK", "gk", "GK ", "1", "1.0", "01", "é", "e\u0301"]),
}
ODD_CELLS = [
    *["", " ", "\t", "\xa0", "\x1c", " 5", "5 ", "+5", "-0", "-0.0", "007", "-007", "00.5", "--5"],
    *["-", ".", "-.", ".5", "-.5", "5.", "5-", "1-2", "1.2.3", "1..2", "1,2,3", "1.5,2", "1/3"],
    *[
        "0x1F",
        "0X10",
        "1e3",
        "1E-2",
        "1e400",
        "1e",
        "1d3",
        "1_000",
        "\uff15",
        "٣",
        "−5",
        "$5",
        "(5)",
    ],
    *["nan", "NaN", "inf", "-inf", "Infinity", "n/a", "NA", "null", "true", "any", "5%", "#REF!"],
    *["0.1000000000000000055", "0.30000000000000004", "0.3000000000000000", "9007199254740993.0"],
    *["999999999999999", "9007199254740993", "1234567890123.45", "123456789012.345", "0" * 30],
    *[str(n) for n in (10**18 - 1, 10**18, 2**63 - 1, 2**63, -(2**63), -(2**63) - 1, 2**64 + 1)],
    *["1,234", "1.234", "1,234.5", "1.234,5", "1 234", "1'234", "2,5", "Total", "\ufeff1"],
    *["a\nb", "a\r\nb", "a\x0bb", "a\u2028b", "\\", '\\"', '"', "#", "2024-01-02"],
]
RAW_CELLS = ['"', '""', '"""', '"a"b', 'a"b', 'a""', ' "a"', '"a" ', '" a"', '"a', '"5"', '"5""']
RULES = [
    {},
    {},
    {"missing": "skip"},
    {"missing": "zero"},
    {"decimal": "comma"},
    {"decimal": "point"},
    {"limits": {"team": 2}},
    {"budgets": {("stock", "team"): 50}},
    {"copies": "stock"},
    {"choose": "each"},
    {"maximize": ["value", "stock"], "weight": [1, 2], "group": "name"},
]


def plain(value):
    """What compares equal only if the types and every digit are."""
    if isinstance(value, np.ndarray):
        return value.dtype, repr(value.tolist())
    if isinstance(value, gmckp.Limit | gmckp.Budget):
        return plain(vars(value))
    if isinstance(value, dict):
        return [(plain(key), plain(one)) for key, one in value.items()]
    return list(map(plain, value)) if isinstance(value, list) else repr(value)


def outcome(data, keywords):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            found = plain(gmckp.read(io.BytesIO(data), capacity=9, **keywords).__getstate__())
        except InputError as error:
            found = str(error)
    return found, [str(warning.message) for warning in caught]


@pytest.fixture
def agree(monkeypatch):
    """Reads a file both ways, and says whether pyarrow split it."""
    split, real = [], bulk.packed_columns
    monkeypatch.setattr(bulk, "packed_columns", lambda *a: split.append(real(*a)) or split[-1])
    monkeypatch.setattr(bulk, "BLOCK", 300)
    monkeypatch.setattr(bulk, "BATCH", 3)

    def check(text, encoding="utf-8", **keywords):
        split.clear()
        monkeypatch.setattr(bulk, "LEAST_LETTERS", math.inf)
        expected = outcome(text.encode(encoding), keywords)
        assert not split
        monkeypatch.setattr(bulk, "LEAST_LETTERS", 0)
        assert outcome(text.encode(encoding), keywords) == expected, (text, keywords)
        return any(split)

    return check


def random_rows(r):
    makers = {
        "name": lambda r: r.choice(["item ", "Müller, ", '"Al" ', ""]) + str(r.getrandbits(30)),
        "group": r.choice(list(LABELS.values())),
        "team": r.choice(list(LABELS.values())),
        "value": r.choice(list(NUMBERS.values())),
        "weight": r.choice(list(NUMBERS.values())[:3]),
        "stock": lambda r: str(r.randint(0, 5)),
        "each": lambda r: "1",
    }
    titles = r.sample(list(makers), len(makers))
    return [titles, *([makers[title](r) for title in titles] for _ in range(r.randint(1, 30)))]


def written(r, rows, raw=""):
    buffer, quoting = io.StringIO(), r.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(buffer, delimiter=r.choice(",,;\t|"), quoting=quoting).writerows(rows)
    text = buffer.getvalue().replace('"RAW"', "RAW").replace("RAW", raw)
    end = r.choice(["\n", "\r\n", "\r"])
    text = r.choice(["", "\ufeff", "Stock list\r\n\r\n"]) + text[:-2] + "\r\n" * r.randrange(3)
    return text.replace("\r\n", end)


@pytest.mark.parametrize("seed", range(4))
def test_pyarrow_splits_clean_files_to_the_same_effect(agree, seed):
    r = random.Random(seed)
    for _ in range(40):
        rows = random_rows(r)
        rows.insert(r.randint(1, len(rows)), [])
        assert agree(written(r, rows), r.choice(["utf-8", "utf-16"]), **r.choice(RULES))


@pytest.mark.parametrize("seed", range(4))
def test_damaged_files_read_the_same(agree, seed):
    r, split = random.Random(seed), []
    for _ in range(120):
        rows = random_rows(r)
        for _ in range(r.randint(1, 2)):
            row, kind = rows[r.choice([1, -1, r.randrange(1, len(rows))])], r.randrange(10)
            if kind < 5:
                row[r.randrange(len(row))] = r.choice(ODD_CELLS)
            elif kind < 7:
                row[r.randrange(len(row))] = "RAW"
            elif kind == 7:
                row[:] = r.choice([row[:-1] or row, [*row, ""], [*row, "x"]])
            else:
                row[:] = [r.choice(["", " ", "\xa0"])] * r.choice([1, len(row)])
        text = written(r, rows, r.choice(RAW_CELLS))
        split.append(agree(text[: r.choice([None, None, None, -3])], **r.choice(RULES)))
    assert 20 < sum(split) < 100


@pytest.mark.parametrize("others", ["12", "1.25", "1,25", "0.30000000000000004"])
def test_an_odd_cell_reads_the_same_as_a_number_and_as_a_label(agree, others):
    for cell, keywords in product(ODD_CELLS, [{"maximize": "a"}, {"maximize": "b", "group": "a"}]):
        buffer = io.StringIO()
        rows = [["a", "b", "weight"], [cell, 1, 2], [others, 3, 5]]
        csv.writer(buffer, delimiter="|").writerows(rows)
        split = agree(buffer.getvalue(), **keywords)
        assert split or "\n" in cell


def test_rows_of_random_marks_are_split_the_same(agree):
    r, split = random.Random(0), 0
    pieces = ["", "", "a", "1", " ", '"', '""', '"a"', '"a,"', '"1"', ",", "\n"]
    for _ in range(300):
        rows = [f"{r.choice(pieces)}{r.choice(pieces)},1,2,{r.choice(pieces)}" for _ in range(2)]
        split += agree("name,value,weight,note\n" + "\n".join(rows))
    assert 30 < split < 270


@pytest.mark.parametrize(
    "text, keywords",
    [
        ("name,value,weight\na,1,2\nb,3,4\nTotal,4,6\n", {}),
        ("group,value,weight\na,1,2\nb,3,4\n,4,6\n", {}),
        ("name, value, weight\na, 1.5, 2\n  b, 3, 4\n", {}),
        ("sep=;\nvalue;weight\n1.234;2\n", {}),
        ("value\tweight\n1.234\t2\n", {}),
        ("a,1,2\nb,3,4\n", {"header": False, "maximize": "2", "weight": "3"}),
        ("name,value,weight\n\ufeffa,1,2\n", {}),
        ("name,value,weight\n,1,2\n,3,4\n", {}),
        ("value,weight,,\n1,2,,\n3,4,x,\n", {}),
        ("PROJECTS\nname;value;weight\na;1;2\nVOTES\nvoter;vote\n1;a\n", {}),
    ],
)
def test_layouts_and_warnings_carry_over(agree, text, keywords):
    assert agree(text, **keywords)


@pytest.mark.parametrize("body", ["", "\n\n", ",,\n", "1,2," + "x" * 131_073], ids=len)
def test_no_rows_or_too_long_a_cell_is_left_to_the_csv_module(agree, monkeypatch, body):
    monkeypatch.setattr(bulk, "BLOCK", 2**20)
    assert not agree("value,weight,note\n" + body)


def test_half_a_surrogate_pair_is_left_to_the_csv_module(monkeypatch):
    monkeypatch.setattr(bulk, "LEAST_LETTERS", 0)
    data = io.BytesIO(b"name,value,weight\n\\ud800,1,2\n")
    assert gmckp.read(data, capacity=1, encoding="unicode_escape").names.tolist() == ["\ud800"]


@pytest.mark.parametrize(
    "kind", ["integers", "prices", "trimmed prices", "decimal commas", "computed"]
)
def test_plain_numbers_are_converted_in_bulk_and_to_the_last_bit(kind):
    r = random.Random(kind)
    given = [NUMBERS[kind](r) for _ in range(2000)]
    if "prices" in kind:
        given += [f"{r.randrange(10**14) / 10**n:.{n}f}" for n in range(1, 14) for _ in range(500)]
    (column,) = bulk.packed_columns("\n".join(given), 0, ";", 1, [0])
    expected = read_column(column.text(), str).values
    assert cells.listed(column) == given
    assert list(column.reading.values) == list(expected)
    for mark, values in column.reading.values.items():
        assert plain(values()) == plain(expected[mark]())


def near_floats(r):
    """A float's shortest form, and the decimals beside it that often read as the same float."""
    scale = r.choice([10.0 ** r.randint(-7, 16), 2.0 ** r.randint(-20, 53)])
    value = r.choice([r.uniform(-9, 9), r.uniform(-9, 9), 1, r.randrange(2**20) / 2**10]) * scale
    value += r.randint(-2, 2) * math.ulp(value)
    shortest = Decimal(repr(value))
    step = Decimal(1).scaleb(shortest.as_tuple().exponent)
    yield from (f"{shortest + n * step:f}" for n in (0, 1, -1, 2, 10, -10))
    yield from (f"{Decimal(f'{value:.{digits}g}'):f}" for digits in (15, 16, 17, 18))


def test_a_cell_is_vouched_for_only_if_it_is_the_shortest_form_of_its_float(monkeypatch):
    r = random.Random(0)
    given = [cell for _ in range(4000) for cell in near_floats(r)]
    monkeypatch.setattr(computed, "all_floats", lambda text: np.full(text.count("\0"), np.nan))
    (column,) = bulk.packed_columns("\n".join(given), 0, ";", 1, [0])
    floats = np.concatenate([computed.computed_floats(chunk) for chunk in column.chunks]).tolist()
    sure = [(cell, value) for cell, value in zip(given, floats, strict=True) if value == value]
    assert all(Decimal(repr(value)) == Decimal(cell) for cell, value in sure)
    assert sum(len(cell) > 17 for cell, _ in sure) > 2000


def test_an_odd_cell_among_computed_floats_is_read_as_it_is_without_arrow():
    for cell in [*ODD_CELLS, "1.5e-07", "1.5E+20", "1.e5", "+.5", "1.0000000000000000", "nan(1.5)"]:
        if cell.isprintable() and '"' not in cell:
            text = f"0.30000000000000004;1\n{cell};1\n2;1"
            column, _ = bulk.packed_columns(text, 0, ";", 2, [0, 1])
            found = computed.computed_floats(column.chunks[0])
            assert plain(found) == plain(all_floats(column.text())), cell


@pytest.mark.parametrize("name", ["a ", "\ta", "a\xa0", "\u2003a", "a\x1f", "é", "", "a b"])
@pytest.mark.parametrize("keywords", [{}, {"group": "name"}, {"maximize": [[1, 2]] * 200}])
def test_names_are_stripped_and_stay_in_order_across_batches(agree, name, keywords):
    names = [name if row == 250 else f"n{row}" for row in range(400)]
    text = "name,value,weight\n" + "".join(f"{one},1,2\n" for one in names)
    assert agree(text, **keywords)
    found = gmckp.read(io.StringIO(text), capacity=1).names
    assert type(found) is np.ndarray
    assert not found.flags.writeable
    assert found.tolist() == [one.strip() for one in names]


@pytest.mark.parametrize("length", [3, 200])
def test_labels_that_lie_in_runs_read_the_same(agree, length):
    alike = ["a|A", "a b|a  b", "a b|a\x1fb", "a|a ", "a|a\xa0", "1|1.0", "1|1,00", "ss|ß", "a|a"]
    for pair in [*alike, "a|", "a|b", "ab|ba", "[|{", "a.0|a", "1|1.5", "a b|a c"]:
        first, second = pair.split("|")
        for labels in ([first, second, "z"], [first, "z", second]):
            rows = "".join(f"{label};1;2\n" * length for label in labels)
            assert agree("group;value;weight\n" + rows)


def test_tidy_runs_are_joined_across_batches(monkeypatch):
    monkeypatch.setattr(bulk, "BLOCK", 10)
    given = [f"Team {row // 7}" for row in range(700)]
    (column,) = bulk.packed_columns("\n".join(given), 0, ";", 1, [0])
    labels, codes = column.runs.tidy()
    assert len(column.runs.lengths) > len(labels) == 100
    assert labels[codes].tolist() == given


def test_a_large_file_can_be_read_while_python_exits():
    program = """
import atexit, io, gmckp
text = "value,weight,note\\n" + f"1,2,{'x' * 1000}\\n" * 5000
atexit.register(lambda: print(len(gmckp.read(io.StringIO(text), capacity=1))))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("5000\n", "")


@pytest.mark.parametrize(
    "pair", ["a|A", "a b|a  b", "a b|a\x1fb", "1|1.0", "1|1,0", "1|1.00", "1|1,00", "ss|ß"]
)
def test_labels_that_fold_alike_are_merged(pair):
    with pytest.warns(UserWarning, match="is taken to be"):
        problem = gmckp.read({"group": pair.split("|"), "value": [1, 2]})
    assert len(set(problem.group)) == 1


def test_without_pyarrow_the_csv_module_serves(agree, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow.csv", None)
    assert not agree("value,weight\n1,2\n")


def test_only_a_large_file_imports_pyarrow_and_none_imports_pandas():
    program = """
import io, sys, gmckp
for rows in (1000, 5000):
    text = "name,group,value,weight,note\\n" + f"a, g,1.5,2,{'x' * 1000}\\n" * rows
    problem = gmckp.read(io.StringIO(text), capacity=1)
    print(len(problem), "pyarrow" in sys.modules, "pandas" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("1000 False False\n5000 True False\n", "")
