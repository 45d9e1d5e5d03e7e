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
