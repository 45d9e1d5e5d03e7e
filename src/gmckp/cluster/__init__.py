"""One problem across a Dask cluster. Only sums and a small core reach the client."""

from gmckp.cluster.result import ClusterResult
from gmckp.cluster.solve import solve

__all__ = ["ClusterResult", "solve"]
