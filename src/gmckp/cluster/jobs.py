"""Tasks on the cluster, waited for under the watch, and all released at the end."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, Self
from uuid import uuid4

from gmckp.errors import InputError

PATIENCE = 0.05  # seconds between looks at the clock


class Jobs:
    def __init__(self, client: Any, check: Callable[[], None]) -> None:
        self.client, self.check = client, check
        self.futures: list[Any] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release(self.futures)

    def compute(self, delayed: Sequence[Any]) -> list[Any]:
        self.check()
        futures: list[Any] = self.client.compute(list(delayed))
        self.futures += futures
        return futures

    def start(self, task: Callable[..., Any], *columns: Sequence[Any], **shared: Any) -> list[Any]:
        """One task a partition. Its result stays on the workers, and is made again if lost."""
        futures: list[Any] = self.client.map(
            partial(task, **shared), *columns, pure=False, key=task.__name__ + "-" + uuid4().hex
        )
        self.futures += futures
        return futures

    def release(self, futures: Sequence[Any]) -> None:
        """Let the workers forget these results, and drop the tasks that have not begun.

        Not `client.cancel`: it fails in the scheduler, and cuts the client off, if it meets a
        dependent task that has been released.
        """
        for future in futures:
            future.release()
        done = set(map(id, futures))
        self.futures = [future for future in self.futures if id(future) not in done]

    def ask(self, task: Callable[..., Any], *columns: Sequence[Any], **shared: Any) -> list[Any]:
        """The same, with the results brought here."""
        self.check()
        return self.collect(self.start(task, *columns, **shared))

    def collect(self, futures: list[Any]) -> list[Any]:
        """Wait for the results, and bring them here. A task reports bad input by returning it."""
        self.check()
        for future in futures:  # distributed.wait would ask for a default client
            while not future.done():
                with suppress(TimeoutError):
                    future.exception(timeout=PATIENCE)
                self.check()
        results: list[Any] = self.client.gather(futures)
        self.release(futures)
        for result in results:
            if isinstance(result, InputError):
                raise result
        return results
