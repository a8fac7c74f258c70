"""Work on threads. Never processes: inside QGIS a child process can be another QGIS."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Callable, TypeVar

from .blas_threads import libraries

Item = TypeVar("Item")
Value = TypeVar("Value")

_lock = threading.Lock()
_limits: list[list[int]] = []  # for each holder of the limit; the first has the numbers of threads to go back to


def thread_count(requested: int | None) -> int:
    """`requested`, or else the number of cores that this process may use.

    It is one if BLAS cannot be kept to one thread: several that call a threaded BLAS can get wrong products.
    """
    if not libraries().safe:
        return 1
    if requested:
        return requested
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _limit_blas() -> None:
    for get, put in libraries().controls:
        if get() != 1:
            put(1)


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """Keep BLAS to one thread. The limit is process-wide, so overlapping runs share it and the last lifts it."""
    with _lock:
        _limits.append([] if _limits else [get() for get, _ in libraries().controls])
        if len(_limits) == 1:
            _limit_blas()
    try:
        yield
    finally:
        with _lock:
            for (_, put), count in zip(libraries().controls, _limits.pop()):
                put(count)


def ordered_map(
    function: Callable[[Item], Value], items: Iterable[Item], threads: int | None
) -> Generator[Value, None, None]:
    """Yield `function(item)` in order, with at most one more call started than there are threads."""
    count = thread_count(threads)
    with single_threaded_blas():
        if count == 1:
            yield from map(function, items)
            return
        pending: deque[Future[Value]] = deque()
        # A BLAS that is built on OpenMP has a limit for each thread.
        with ThreadPoolExecutor(count, thread_name_prefix="condsim", initializer=_limit_blas) as pool:
            try:
                for item in items:
                    pending.append(pool.submit(function, item))
                    if len(pending) > count:
                        yield pending.popleft().result()
                while pending:
                    yield pending.popleft().result()
            finally:
                for future in pending:
                    future.cancel()


def slices(count: int, size: int) -> list[slice]:
    """`range(count)` cut into slices of at most `size`."""
    size = max(1, size)
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
