"""Numbers in flags that may mean something else."""

import json

import pytest

from tests.cli.test_rules import run

OWNED = "percent.csv --maximize points --choose 2"


@pytest.mark.parametrize(
    ("flags", "objective", "warning"),
    [
        ("two-bags.csv --capacity 7,5", 9, '--capacity: "7,5" is read as the one number 7.5'),
        ("two-bags.csv --budget weight=7,5", 9, "is read as the one number 7.5"),
        ("two-bags.csv --capacity 7,5 --decimal comma", 9, None),
        ("two-bags.csv --capacity 1.000,5", 18, None),
        (f"{OWNED} --budget owned=35%", 10, None),
        (f"{OWNED} --budget owned=0.35", 10, None),
        (f"{OWNED} --budget owned=0..350%", 11, None),
        (f"{OWNED} --weight owned --capacity 35%", 10, None),
        (f"{OWNED} --budget owned=35", 11, "the bound 35 is ambiguous"),
        (f"{OWNED} --weight owned --capacity 35", 11, "the bound 35 is ambiguous"),
        ("two-bags.csv --capacity 50%", 0, "the cells have no % sign"),
    ],
)
def test_a_doubtful_number_gets_one_warning(flags, objective, warning):
    done = run(f"solve {flags} --json")
    assert json.loads(done.stdout)["objective"] == objective
    assert done.stderr.count("\n") == (warning is not None)
    assert (warning or "") in done.stderr


def test_a_percentage_needs_a_table():
    assert "% sign" in run("solve spaced.kp --capacity 50%", status=2).stderr
