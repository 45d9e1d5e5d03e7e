"""The dense tree's pool of selections, which its threads share."""

import math
from types import SimpleNamespace

import numpy as np

from gmckp import Problem
from gmckp.engines.common.outcome import Wanted
from gmckp.engines.rows import matrix
from gmckp.engines.rows.driver import RowsDriver
from gmckp.model.inside import model_of
from gmckp.presolve.standardize import standardize
from gmckp.solving.options import make_watch


def test_a_selection_can_be_replaced_while_it_is_read(monkeypatch):
    """NumPy passes the GIL on while it copies a long array, so another thread can step in there."""
    problem = Problem(minimize=[5, 4, 3, 2], weight=[1, 1, 1, 1], demand=2)
    driver = RowsDriver(standardize(model_of(problem), rounding=True), make_watch())
    driver.relaxation.solve(lambda: None)
    driver.begin(Wanted(1, math.inf), -math.inf)
    poor, better = np.array([[1, 1, 0, 0], [0, 1, 0, 1]], bool)
    driver.pool.offer_whole(poor)

    class Interrupted(np.ndarray):
        def copy(self):
            driver.pool.offer_whole(better)
            return np.array(self)

    empty = SimpleNamespace(int64=np.int64, empty=lambda *given: np.empty(*given).view(Interrupted))
    monkeypatch.setattr(matrix, "np", empty)
    for expected in ((9, poor.tolist()), (6, better.tolist())):
        assert [(cost, x.tolist()) for cost, x in driver.pool.selections(bool)] == [expected]
