"""Threads for the passes over a large problem."""

from collections.abc import Callable, Sequence
from typing import Any, Self, TypeVar

T = TypeVar("T")


class Threads:
    """An ordered map. Each thread takes the next task that waits, and the caller is one of them."""

    def __init__(self, threads: int) -> None:
        from concurrent.futures import ThreadPoolExecutor

        self.threads = threads
        self.executor = ThreadPoolExecutor(max(1, threads - 1))  # it starts threads on first use

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.executor.shutdown()

    def map(self, function: Callable[..., T], *columns: Sequence[Any]) -> list[T]:
        tasks = list(zip(*columns, strict=True))
        results: dict[int, T] = {}
        waiting = enumerate(tasks)

        def work() -> None:
            for index, arguments in waiting:
                results[index] = function(*arguments)

        helpers = [self.executor.submit(work) for _ in range(min(self.threads, len(tasks)) - 1)]
        work()
        for helper in helpers:
            helper.result()
        return [results[index] for index in range(len(tasks))]
