"""One problem across a Dask cluster. Only sums and a small core reach the client."""

from .result import ClusterResult
from .solve import solve

__all__ = ["ClusterResult", "solve"]
