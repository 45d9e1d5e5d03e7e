"""Clients that are not the default, in a module of their own so that there is no default."""

import dask.dataframe as dd
import pandas as pd
import pytest
from distributed import Client

import gmckp
from gmckp import InputError

TABLE = pd.DataFrame({"value": [5, 3, 4], "weight": [2, 4, 3], "group": ["g", "h", "g"]})


@pytest.mark.parametrize("persisted", [False, True])
def test_a_client_need_not_be_the_default(local, persisted):
    with Client(local, set_as_default=False) as client:
        frame = dd.from_pandas(TABLE, npartitions=3)
        frame = client.persist(frame) if persisted else frame
        with pytest.raises(InputError, match="give client"):
            gmckp.cluster.solve(frame, capacity=7)
        result = gmckp.cluster.solve(frame, client=client, capacity=7)
        rows = client.compute(result.selected).result() if persisted else result.selected.compute()
    assert result.objective == rows["value"].sum() == 8


def test_a_client_that_cannot_serve_is_refused(local):
    frame = dd.from_pandas(TABLE, npartitions=1)
    with Client(local, set_as_default=False) as closed:
        pass
    with pytest.raises(InputError, match="it is closed"):
        gmckp.cluster.solve(frame, client=closed, capacity=7)
    with pytest.raises(InputError, match=r"must be a distributed\.Client"):
        gmckp.cluster.solve(frame, client=local.scheduler_address, capacity=7)
