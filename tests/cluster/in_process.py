"""A client that runs each task at once in this process, so that many problems can be tried."""

from concurrent.futures import Future
from contextlib import nullcontext

import dask


def finished(value):
    future = Future()
    future.set_result(value)
    return future


class InProcess:
    as_current = nullcontext

    def compute(self, delayed):
        return list(map(finished, dask.compute(*delayed, scheduler="sync")))

    def map(self, task, *columns, **_):
        calls = zip(*map(self.gather, columns), strict=True)
        return [finished(task(*arguments)) for arguments in calls]

    def gather(self, futures):
        return [one.result() if isinstance(one, Future) else one for one in futures]

    def cancel(self, futures):
        pass
