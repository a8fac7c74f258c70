"""Spreading work over threads. Never over processes: inside QGIS a child process can be another QGIS.

NumPy and SciPy release the interpreter lock in their long calls, so threads do run side by side. BLAS, the library
behind matrix products, is meanwhile kept to one thread of its own, since several callers of a threaded BLAS can get
wrong products.
"""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, Callable, TypeVar

from .blas_threads import blas_libraries

Item = TypeVar("Item")
Value = TypeVar("Value")

_lock = threading.Lock()  # guards the next two
_limit_holders = 0  # how many `single_threaded_blas` blocks are open, on all threads
_threads_before_limit: list[int] = []  # of each BLAS library, when the first of those blocks was opened


def thread_count(requested: int | None) -> int:
    """Return how many threads to work with: those `requested`, or by default the cores that this process may use.

    The answer is always one if BLAS cannot be kept to one thread.
    """
    if not blas_libraries().safe:
        return 1
    if requested:
        return requested
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _limit_blas() -> None:
    """Set every BLAS library of this process to one thread."""
    for get_threads, set_threads in blas_libraries().controls:
        if get_threads() != 1:
            set_threads(1)


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """Keep BLAS to one thread within a `with` block.

    The limit is process-wide. So blocks that nest or overlap share it, and the last to end restores the numbers of
    threads that the first found.
    """
    global _limit_holders, _threads_before_limit
    with _lock:
        if _limit_holders == 0:
            _threads_before_limit = [get_threads() for get_threads, _ in blas_libraries().controls]
            _limit_blas()
        _limit_holders += 1
    try:
        yield
    finally:
        with _lock:
            _limit_holders -= 1
            if _limit_holders == 0:
                for (_, set_threads), count in zip(blas_libraries().controls, _threads_before_limit):
                    set_threads(count)


def ordered_map(
    function: Callable[[Item], Value], items: Iterable[Item], threads: int | None
) -> Generator[Value, None, None]:
    """Yield `function(item)` in the order of the `items`, working on so many `threads`, or with `None` on all cores.

    The pool is given at most one call more than it has threads, so results cannot pile up in memory. Nothing happens
    until the generator is read. If a call raises or the generator is closed, calls that have not begun are dropped.
    """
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


def divide_up(count: Any, size: Any) -> Any:
    """Return how many groups of `size` hold `count` things: the quotient, rounded up. Either may be an array."""
    return -(-count // size)


def slices(count: int, size: int) -> list[slice]:
    """Return consecutive slices that cover `range(count)`, each of at most `size` items and of at least one."""
    size = max(1, size)
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
