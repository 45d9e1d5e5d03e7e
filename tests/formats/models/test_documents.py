"""JSON, the CSV that `write` makes, and the benchmark formats."""

import io
import sys

import pytest

import gmckp
from gmckp import InputError, Problem, read, solve, write
from tests.oracle import EXAMPLES, PAPER, exact, random_keywords


def contents(problem):
    def listed(values, convert=lambda value: value):
        return None if values is None else list(map(convert, values.tolist()))

    numbers = [listed(c, exact) for c in (problem.minimize, problem.maximize, problem.weight)]
    sides = [
        None if x is None else exact(x)
        for x in (problem.demand, problem.capacity, problem.constant)
    ]
    limits = [(listed(limit.by), limit.at_most) for limit in problem.limits]
    rules = problem.total, limits, problem.include, problem.exclude
    return numbers, sides, listed(problem.group), problem.choose, listed(problem.names), rules


def test_json_gives_back_the_same_problem(tmp_path):
    for seed in range(400):
        keywords = random_keywords(seed, rules=True)
        names = [f'"=é\n{item}' for item in range(len(keywords["weight"]))]
        problem, path = (
            Problem(**keywords, names=names),
            tmp_path / ["a.json", "a.json.gz"][seed % 2],
        )
        write(problem, path)
        assert contents(read(path)) == contents(problem), seed


def test_csv_gives_back_the_same_optimum(tmp_path):
    for seed in range(400):
        keywords = random_keywords(seed) | {"constant": 0}
        if "group" in keywords:
            odd = {"a": "A", "b": "a ", "c": "=1+1", "d": ""}
            keywords["group"] = [odd[label] for label in keywords["group"]]
            keywords["choose"] = {odd[label]: n for label, n in keywords["choose"].items()}
        if len(problem := Problem(**keywords)):
            write(problem, tmp_path / "a.csv")
            again = solve(read(tmp_path / "a.csv"), engine="python")
            assert again.objective == solve(problem, engine="python").objective, seed


def test_what_a_format_cannot_hold_is_refused(tmp_path):
    with pytest.raises(InputError, match="does not support total"):
        write(Problem(**PAPER, total=5), tmp_path / "a.csv")
    with pytest.raises(InputError, match="must end in"):
        write(Problem(**PAPER), tmp_path / "a.txt")
    assert not list(tmp_path.iterdir())


def test_format_version_1_opens_in_any_encoding_and_takes_overrides():
    text = (EXAMPLES / "paper.json").read_text()
    assert '"format_version": 1' in text
    for encoding in ("utf-8-sig", "utf-16", "utf-32"):
        assert solve(read(io.BytesIO(text.encode(encoding)))).objective == 34
    for spelling in ("1.0", '"1"'):
        assert len(read(io.StringIO(text.replace(": 1,", f": {spelling},")))) == 12
    assert solve(read(EXAMPLES / "paper.json", demand=127)).objective == 62


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"format_version": 4}', "format_version 4 is later"),
        (
            '{"budgets": [{"at_most": 1}]}',
            'budgets must be a list of objects with the key "weight"',
        ),
        ('{"limits": [{"by": [], "at_mots": 1}]}', r'limits\[0\]: unknown key "at_mots"'),
        ('{"budgets": [{"weight": ["x"]}]}', r'budgets\[0\].weight, item 0: "x" is not a number'),
        ('{"wieght": []}', 'did you mean "weight"'),
        ('{"weight": [1], "weight": [2]}', "appears twice"),
        ('{"minimize": [1, 2', "line 1.*cut off"),
        ('{"minimize": [NaN], "weight": [1], "demand": 1}', "minimize, item 0: nan"),
        ('{"demand": 1e999999999}', "exponent beyond"),
        ('{"minimize": ' + "[" * 100_000, "nested more than"),
        ("3 10\n1 2\n3 4\n", "3 items are announced, but 2 follow"),
        ("2 10\n1 2\n3 x\n", 'line 3: "x" is not a number'),
        ("2\n0 1 2\n1 3 4\n", "the capacity is missing"),
    ],
    ids=lambda value: value[:30],
)
def test_faults_are_named(content, message):
    with pytest.raises(InputError, match=message):
        read(io.StringIO(content))


def test_the_benchmark_formats_are_told_apart_by_content():
    block = "{}\nn 2\nc {}\nz 3\ntime 0.00\n1,1,2,0\n2,3,4,1\n-----\n\n"
    many = block.format("first", 9) + block.format("second", 5)
    for content, instance in [
        ("2 5\n1 2\n3 4\n0 1\n", None),
        ("2\n0 1 2\n1 3 4\n5", None),
        (many, 2),
        (many, "second"),
    ]:
        problem = read(io.StringIO(content), instance=instance)
        assert (problem.maximize.tolist(), problem.weight.tolist(), problem.capacity) == (
            [1, 3],
            [2, 4],
            5,
        )
    with pytest.raises(InputError, match="2 instances; pick one with --instance"):
        read(io.StringIO(many))


def test_a_missing_library_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(InputError, match=r"gmckp\[excel\]"):
        gmckp.read(io.BytesIO(b"PK\x03\x04"))


def test_a_blocks_heading_may_have_a_long_name_and_an_indented_size():
    content = "k" * 300 + "\n n 1\nc 5\nz 1\ntime 0\n1,1,2,1\n-----\n"
    assert read(io.StringIO(content)).capacity == 5


def test_a_count_may_be_a_string_like_any_number():
    content = """{"maximize": [1, 2, 3], "group": ["a", "a", "b"], "total": ["1", "4"],
        "choose": {"a": "2", "b": ["0", "3"]}, "copies": ["2", 1, "inf"]}"""
    problem = read(io.StringIO(content))
    assert (problem.choose, problem.total) == ({"a": 2, "b": (0, 3)}, (1, 4))
    assert solve(problem).copies.tolist() == [1, 1, 2]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ('"z": 1, "y": 1, "x": 1, "w": 1', 'unknown keyword "z"'),
        ('"weight": ["z"], "capacity": "y", "constant": "x"', 'weight, item 0: "z"'),
        ('"limits": [{"by": [1], "z": 1, "y": 1, "x": 1}]', r'limits\[0\]: unknown key "z"'),
        ('"limits": [{"by": [1], "at_least": "z", "at_most": "y"}]', r'\[0\].at_least: "z"'),
    ],
)
def test_of_several_faults_in_json_the_first_is_named(fields, message):
    with pytest.raises(InputError, match=message):
        read(io.StringIO(f'{{"maximize": [1], {fields}}}'))


def test_an_lp_file_is_told_by_its_end_though_comments_follow():
    content = "max: 3 x\nst\n c: x <= 1\nbin\n x\nend \\ of the model\n\\ written today\n"
    assert solve(read(io.StringIO(content))).objective == 3
