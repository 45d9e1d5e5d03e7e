import subprocess
import sys

import pytest
import scipy.optimize

import gmckp
from tests.oracle import PAPER


def test_both_solvers_figures_are_shown(paper):
    found = gmckp.compare(paper)
    assert found.agree
    assert found.gmckp.objective == found.milp.objective == 34
    assert found.milp.relaxation == pytest.approx(488 / 15)
    assert "nodes a second" in str(found)


@pytest.mark.parametrize("change", [{"demand": 500}, {"total": 5, "exclude": [1], "constant": 7}])
def test_they_agree_on_infeasibility_rules_and_constants(change):
    found = gmckp.compare(gmckp.Problem(**PAPER | change))
    assert found.agree
    assert (found.gmckp.status, found.gmckp.objective) == (found.milp.status, found.milp.objective)


def test_a_selection_that_fits_only_within_tolerances_is_called_out():
    found = gmckp.compare(gmckp.Problem(maximize=[1, 1], weight=[0.5, 0.5 + 1e-10], capacity=1))
    assert (found.gmckp.objective, found.agree) == (1, False)
    assert "DISAGREE: scipy.milp's selection weighs 1.0000000001" in str(found)


def test_a_worse_optimum_is_called_out(paper, monkeypatch):
    real = scipy.optimize.milp
    monkeypatch.setattr(scipy.optimize, "milp", lambda c, **rest: real(-c, **rest))
    assert "gmckp has 34, beyond scipy.milp's optimum of 62" in str(gmckp.compare(paper))


@pytest.mark.parametrize(
    ("stated", "objective"),
    [
        ({"maximize": [3, 4], "weight": [10**15, 2 * 10**15], "capacity": 2 * 10**15}, 4),
        ({"minimize": [3, 4], "weight": [2, 1], "demand": 1e25}, None),
        ({"minimize": [10**25, 4], "weight": [2, 1], "demand": 2}, 10**25),
    ],
)
def test_a_model_that_milp_fails_on_is_neither_infeasible_nor_agreed(stated, objective):
    found = gmckp.compare(gmckp.Problem(**stated))
    assert (found.gmckp.objective, found.milp.status) == (objective, "unknown")
    assert found.disagreements == ()
    assert "Nothing to compare: scipy.milp failed" in str(found)


def test_a_constant_beyond_a_float_is_compared_exactly():
    found = gmckp.compare(gmckp.Problem(**PAPER, constant=10**400))
    assert (found.agree, found.milp.objective) == (True, 10**400 + 34)


def output_of(program):
    """In a process of its own, since pytest holds this one's descriptors."""
    start = "import os, sys, threading, gmckp, scipy.optimize\n"
    start += f"problem, real = gmckp.Problem(**{PAPER!r}), scipy.optimize.milp\n"
    done = subprocess.run([sys.executable, "-c", start + program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_milps_stray_output_is_dropped_and_a_closed_output_is_no_matter():
    program = """
scipy.optimize.milp = lambda **model: os.write(1, b"stray ") and real(**model)
print("before")
print(gmckp.compare(problem).agree, flush=True)
scipy.optimize.milp, sys.stdout = real, None
os.close(1)
assert gmckp.compare(problem).agree
"""
    assert output_of(program) == ["before", "True"]


def test_on_several_threads_no_output_is_lost():
    program = """
second = threading.Thread(target=lambda: print(gmckp.compare(problem).agree, flush=True))
both_in, first_out = threading.Event(), threading.Event()

def overlapping(**model):
    if threading.current_thread() is second:
        both_in.set()
        first_out.wait(60)
    else:
        both_in.wait(60)
    return real(**model)

scipy.optimize.milp = overlapping
second.start()
print(gmckp.compare(problem).agree, flush=True)
first_out.set()
second.join()
print("after")
"""
    assert output_of(program) == ["True", "True", "after"]
