"""`define` and `where`: exact, never run, and never a traceback."""

import random
from fractions import Fraction

import pytest

import gmckp

TABLE = {
    "name": ["a", "b", "c"],
    "x": [1, 0.1, -3],
    "y": ["2", "$0", "1,250.5"],
    "my team": ["Ars", "liv ", ""],
    "ok": [True, False, True],
}
SEEDS = [
    "x * (1.5 if `my team` == 'ARS' else 1) - y / 3",
    "not ok and 0 < x <= 2 or name in ('a', 'c')",
    "(x ** 2 + y // 2) % 7 + ('r' not in `my team`)",
]
PIECES = [
    *"()[]{}`'\",.:=<>!*/%+-\\#@\n\0é²",
    "**",
    "9**9**9",
    "1e999",
    "1j",
    " if ",
    " else ",
    "lambda:",
    "yield",
    "0x1f",
    "None",
    "f'{x}'",
    "x.y",
    "__import__('os')",
]


def values(expression, **keywords):
    problem = gmckp.read(TABLE, define={"v": expression}, maximize="v", choose=1, **keywords)
    return [Fraction(str(one)) for one in problem.maximize.tolist()]


@pytest.mark.parametrize(
    ("expression", "wanted"),
    [
        ("x * 3", [3, "0.3", -9]),
        ("x / 3 + y", ["7/3", "1/30", "1249.5"]),
        ("0.1000000000000000000001 + 0 * x", ["0.1000000000000000000001"] * 3),
        ("2 ** -2 * -x", ["-0.25", "-0.025", "0.75"]),
        ("`my team` in ['ars', 'LIV']", [1, 1, 0]),
        ("x / y if y else 7", ["0.5", 7, Fraction(-6, 2501)]),
        ("ok and 0 < x < 2", [1, 0, 0]),
        ("`my team` in ('LIVE')", [0, 0, 0]),
        ("`my team` in 'LIVE'", [0, 1, 0]),
        ("name >= 'b'", [0, 1, 1]),
        ("'`' == '`'", [1, 1, 1]),
    ],
)
def test_values_are_exact(expression, wanted):
    assert values(expression) == list(map(Fraction, wanted))


def test_a_row_that_is_left_out_needs_no_value():
    problem = gmckp.read(TABLE, define={"v": "x / y"}, where="y != 0", maximize="v", choose=1)
    assert (len(problem), problem.exclude) == (3, [1])


def test_blank_cells_follow_missing():
    table = {"a": [1, None, 3], "b": [1, 1, 1]}
    keywords = {"define": {"v": "a + b"}, "maximize": "v", "choose": 1}
    with pytest.raises(gmckp.InputError, match='empty cell in column "a" is not a number'):
        gmckp.read(table, **keywords)
    assert gmckp.read(table, **keywords, missing="zero").maximize.tolist() == [2, 1, 4]
    with pytest.warns(UserWarning, match="1 item is left out"):
        assert gmckp.read(table, **keywords, missing="skip").exclude == [1]


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("__import__('os').getcwd()", "an expression has only"),
        ("9 ** 9 ** 9", "more than 300 digits"),
        ("x != 2023-12-31", "put a date in quotes"),
        ("1e400", "more than 300 digits"),
        ("x ** 0.5", "is not whole"),
        ("-" * 150 + "x", "nested more than 100 deep"),
        ("(" * 900 + "x" + ")" * 900, "is not an expression"),
        ("x+" * 1000 + "x", "at most 2,000 characters"),
    ],
    ids=lambda text: text[:20],
)
def test_limits(expression, words):
    with pytest.raises(gmckp.InputError, match=words):
        values(expression)


def test_a_chain_of_definitions_cannot_blow_up():
    define = {"v0": "x + 2"} | {f"v{at}": f"v{at - 1} * v{at - 1}" for at in range(1, 99)}
    with pytest.raises(gmckp.InputError, match="more than 300 digits"):
        gmckp.read(TABLE, define=define, maximize="v98", choose=1)
    deep = {"v0": "x"} | {f"v{at}": "-" * 90 + f"v{at - 1}" for at in range(1, 99)}
    assert (
        len(gmckp.read(TABLE, define=deep, where="v98 < 0", maximize="v98", choose=1).exclude) == 2
    )


def test_mutated_expressions_give_an_answer_or_an_error():
    r, outcomes = random.Random(1), []
    for _ in range(3000):
        text = r.choice(SEEDS)
        for _ in range(r.randint(1, 3)):
            at = r.randrange(len(text) + 1)
            text = (
                text[:at]
                + r.choice([*PIECES, "", "", " ", "9", "x"])
                + text[at + r.randint(0, 3) :]
            )
        keywords = r.choice(
            [{"define": {"v": text}, "maximize": "v"}, {"where": text, "maximize": "x"}]
        )
        try:
            outcomes.append(len(gmckp.read(TABLE, choose=1, **keywords)))
        except gmckp.InputError:
            outcomes.append(None)
    assert outcomes.count(3) > 50 and outcomes.count(None) > 50
