"""The benchmark formats with several budgets: OR-Library's, Khan's, and that with sized groups."""

import io
import json

import pytest
from typer.testing import CliRunner

from gmckp import InputError, read, solve
from gmckp.cli.app import app
from tests.oracle import FAULTS

# Every line but the first and last has three words, as in Jooken's files.
OR_LIBRARY = " 2\n3 2 0\n5 4 3\n2 3 4\n4 3 1\n7 5 2\n1 0 6\n1.5 2 3\n4\n"
KHAN = "\n2 2 2\n5 6\n1\n7.00 1 3\n9.00 4 1\n2\n3.00 1 1\n8.00 2 4\n Upper bound\n 17.5\n"
SIZED = "2 2\n7 6\n1\n5 3 4\n3\n4 2 2\n7 4 3\n1 1 1\n"


def numbers(problem):
    budgets = [(one.weight.tolist(), one.at_most) for one in problem.budgets]
    return problem.maximize.tolist(), [(problem.weight.tolist(), problem.capacity), *budgets]


def rewrapped(text):
    first, *rest = text.strip().split("\n")
    return first + "\r\n" + " ".join(rest)


@pytest.mark.parametrize("wrap", [str, rewrapped])
def test_the_numbers_may_run_on_across_lines(wrap):
    first, second = (read(io.StringIO(wrap(OR_LIBRARY)), instance=one) for one in (1, "2"))
    assert numbers(first) == ([5, 4, 3], [([2, 3, 4], 7), ([4, 3, 1], 5)])
    assert numbers(second) == ([6, 1.5], [([2, 3], 4)])
    khan = read(io.StringIO(wrap(KHAN)))
    assert numbers(khan) == ([7, 9, 3, 8], [([1, 4, 1, 2], 5), ([3, 1, 1, 4], 6)])
    assert (khan.group.tolist(), khan.choose) == ([1, 1, 2, 2], 1)


def test_groups_may_state_their_own_sizes():
    assert solve(read(FAULTS / "ragged-groups.txt")).objective == 12
    sized = read(io.StringIO(SIZED))
    assert numbers(sized) == ([5, 4, 7, 1], [([3, 2, 4, 1], 7), ([4, 2, 3, 1], 6)])
    assert (sized.group.tolist(), sized.choose) == ([1, 2, 2, 2], 1)
    assert solve(read(io.StringIO("2 1\n7\n1\n5 3\n2\n4 2\n7 5\n"))).objective == 9


def test_files_that_begin_alike_keep_their_own_meaning():
    jooken = read(io.StringIO("2\n1 1 2\n2 3 4\n5\n"))
    assert numbers(jooken) == ([1, 3], [([2, 4], 5)])
    tabbed = io.StringIO("3\t2\t1\n5\t1\t7\n4\t2\t8\n")
    with pytest.warns(UserWarning, match="this row of numbers is read as the header"):
        table = read(tabbed, maximize="3", weight="2", capacity=2)
    assert numbers(table) == ([5, 4], [([1, 2], 2)])


@pytest.mark.parametrize(
    ("content", "instance", "message"),
    [
        (OR_LIBRARY, None, "2 instances; pick one with --instance, by its number from 1$"),
        (OR_LIBRARY, 3, "2 instances; pick one"),
        (OR_LIBRARY.replace("4 3 1", "4 x 1"), 1, 'line 5: "x" is not a number'),
        ("1\n4 1 0\n1 2 3 4\n1 2 3 4\n1 2", 1, "line 5: the file goes on after its last instance"),
        ("1\n4 2 0\n1 2 3 4\n1 2 3 4\n1 2", 1, "line 5: the file ends before instance 1 of 1"),
        (KHAN, 2, "there is no instance"),
        (KHAN[:40], None, "ends before group 2 of 2 does; is it cut off"),
        (KHAN.replace("9.00 4 1", "9.00 4"), None, 'line 8: expected group 2, found "3.00"'),
        (KHAN.replace("Upper bound", "3"), None, "line 10: the numbers go on after the last group"),
        (SIZED[:-6], None, "line 7: the file ends before group 2 of 2 does; is it cut off"),
        (SIZED[:16], None, "line 4: the file ends before group 2 of 2 does"),
        (SIZED + "2 2 2", None, "line 9: the file goes on after its last group"),
        (SIZED.replace("7 4 3", "7 4"), None, "line 7: expected 3 numbers, found 2"),
        (SIZED.replace("\n3\n", "\n"), None, 'line 5: expected the size of group 2 of 2, found "4'),
        ("3 9\n7 6\n1\n5 3\n", None, "line 3: expected 2 numbers, found 1"),
    ],
    ids=range(15),
)
def test_faults_are_named(content, instance, message):
    with pytest.raises(InputError, match=message):
        read(io.StringIO(content), instance=instance)


def test_the_command_solves_every_instance():
    done = CliRunner().invoke(app, ["solve", "-", "--json"], input=OR_LIBRARY)
    found = [(one["file"], one["objective"], one.get("used")) for one in json.loads(done.stdout)]
    assert found == [("standard input #1", 8, [5]), ("standard input #2", 6, None)]


def test_the_published_optima(data):
    cases = json.loads((data / "rules.json").read_text())
    cases = [case for case in cases if case["file"].startswith("budgets/")]
    assert len(cases) > 40
    for case in cases:
        result = solve(read(data / case["file"], instance=case.get("instance")), time_limit=60)
        assert (result.status, result.objective) == ("optimal", case["optimum"]), case
