"""The benchmark formats of knapsacks with conflicts."""

import io

import pytest

from gmckp import InputError, read, solve
from tests.oracle import FAULTS

AMPL = (FAULTS / "conflicts.txt").read_text()
HIFI = " 3 1 9\n\n5 6 4\n4 5\n3\n\n 1 2\n"


@pytest.mark.parametrize(
    "text",
    [
        AMPL,
        "# a note\n" + AMPL.replace(":= 9", ":=9; # the capacity") + "end;\n",
        " ".join(AMPL.split()),
        AMPL.replace(" 0 ", " 7 "),
        AMPL.replace(" 0 1\n", " 0 1\n 1 0\n"),
        HIFI,
    ],
    ids=range(6),
)
def test_the_items_and_their_conflicts_are_read(text):
    problem = read(io.StringIO(text))
    assert (problem.maximize.tolist(), problem.weight.tolist()) == ([5, 6, 4], [4, 5, 3])
    assert (problem.capacity, solve(problem).objective) == (9, 10)


def test_there_may_be_no_conflicts():
    assert solve(read(io.StringIO(AMPL.replace(" 0 1\n", "")))).objective == 11


def test_a_table_with_as_many_numbers_stays_a_table():
    table = read(io.StringIO("2\t1\t9\n5\t4\t1\n6\t5\t1\n"), maximize="1", header=False, choose=1)
    assert table.maximize.tolist() == [2, 5, 6]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (AMPL.replace(":= 3", ":= 4"), "line 7: 4 items are announced, .* has 9 numbers"),
        (AMPL.replace("p w", "w p"), 'line 3: expected "param : V : p w :=", found "w"'),
        (AMPL.replace("2 4 3", "1 4 3"), 'line 6: there is already an item "1"'),
        (AMPL.replace("2 4 3", "2 4 x"), 'line 6: "x" is not a number'),
        (AMPL.replace(" 0 1\n", " 0 3\n"), 'line 10: there is no item "3"'),
        (AMPL.replace(" 0 1\n", " 0 1 2\n"), "line 10: the conflicts do not come out in pairs"),
        (AMPL.replace(" 0 1\n", " 1 1\n"), "conflicts"),
        (AMPL.rstrip(";\n"), "line 10: the file ends before the list of conflicts does"),
        (AMPL.partition("set")[0], 'line 7: the file ends before "set E :=" does'),
        (AMPL + "param d := 2;", 'line 12: "param" comes after the list of conflicts'),
        (HIFI.replace("1 2", "0 1"), 'line 7: there is no item "0"'),
    ],
    ids=range(11),
)
def test_faults_are_named(text, message):
    with pytest.raises(InputError, match=message):
        read(io.StringIO(text))
