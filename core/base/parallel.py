"""Work on threads. Never processes: inside QGIS a child process can be another QGIS."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import Any, Callable, TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")

_lock = threading.Lock()
_limits: list[ExitStack] = []


def thread_count(requested: int | None) -> int:
    """`requested`, or else the number of cores that this process may use."""
    if requested:
        return requested
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@lru_cache(maxsize=1)
def _blas_controller() -> Any:
    try:
        import scipy.linalg  # noqa: F401  (loads SciPy's own BLAS, so that the controller finds it)
        from threadpoolctl import ThreadpoolController
    except ImportError:
        return None
    return ThreadpoolController()


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """Keep BLAS to one thread, where threadpoolctl is installed.

    The limit is process-wide, so overlapping runs share it and the last to leave lifts it.
    """
    with _lock:
        limit, controller = ExitStack(), None if _limits else _blas_controller()
        if controller is not None:
            limit.enter_context(controller.limit(limits=1, user_api="blas"))
        _limits.append(limit)
    try:
        yield
    finally:
        with _lock:
            _limits.pop().close()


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
        with ThreadPoolExecutor(count, thread_name_prefix="condsim") as pool:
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
