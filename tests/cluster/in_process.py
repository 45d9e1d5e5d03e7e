"""A client that runs each task at once in this process, so that many problems can be tried."""

from concurrent.futures import Future
from contextlib import nullcontext

import dask


class Finished(Future):
    def __init__(self, value):
        super().__init__()
        self.set_result(value)

    def release(self):
        """Any later use fails."""
        self.result = None


class InProcess:
    as_current = nullcontext

    def compute(self, delayed):
        return list(map(Finished, dask.compute(*delayed, scheduler="sync")))

    def map(self, task, *columns, **_):
        calls = zip(*map(self.gather, columns), strict=True)
        return [Finished(task(*arguments)) for arguments in calls]

    def gather(self, futures):
        return [one.result() if isinstance(one, Future) else one for one in futures]
