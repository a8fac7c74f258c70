"""Drawing batches on a Dask cluster."""

from __future__ import annotations

import threading
import time
import uuid
import warnings
from collections import deque
from collections.abc import Generator
from concurrent.futures import CancelledError, Future, wait
from typing import Any, Callable

import numpy as np

from ..base.errors import CondsimError, InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.memory import usable_memory
from ..base.version import VERSION

_CONNECT_SECONDS = 10
_IDLE_SECONDS = 60  # without any worker, before giving up


def connect(address: str) -> Any:
    """A client of the scheduler at `address`, whose workers have this release of condsim."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            tr("SCHEDULER needs the Python package 'distributed'. Install it, or leave SCHEDULER empty.")
        ) from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            tr("No Dask scheduler answers at '{address}' ({reason}). Start one, or leave SCHEDULER empty.").format(
                address=address, reason=error
            )
        ) from error
    module = __name__.split(".core.")[0]

    def worker_version() -> str:  # nested, so that it is sent whole and runs where condsim is missing
        from importlib import import_module

        try:
            return str(import_module(module).__version__)
        except ImportError:
            return "none"

    versions = set(client.run(worker_version).values()) - {VERSION}
    if versions:
        client.close()
        raise InputError(
            tr("The Dask workers need condsim {version}, and have: {found}. Install the same release on each.").format(
                version=VERSION, found=", ".join(sorted(versions))
            )
        )
    return client


def _held(value: Any) -> Any:
    return value


def _call(draw: Callable[[range, Feedback], np.ndarray], batch: range) -> np.ndarray:
    return draw(batch, Feedback())


def draw_on_cluster(
    client: Any,
    draw: Callable[[range, Feedback], np.ndarray],
    batches: list[range],
    batch_bytes: float,
    feedback: Feedback,
) -> Generator[np.ndarray, None, None]:
    """Yield each batch in order, holding one at a time here and a few on the workers.

    The plan travels as a task, not as scattered data, so the scheduler can rebuild whatever a lost worker held.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        shared = client.submit(_held, draw, key=f"condsim-plan-{uuid.uuid4().hex}")
    waiting, running = deque(batches), deque[Any]()
    while waiting or running:
        ahead = min(
            sum(client.nthreads().values()) + 2, max(int(len(client.nthreads()) * usable_memory() / 4 / batch_bytes), 2)
        )
        while waiting and len(running) < ahead:
            running.append(client.submit(_call, shared, waiting.popleft(), pure=False))
        yield _result(client, running.popleft(), feedback)


def _result(client: Any, future: Any, feedback: Feedback) -> np.ndarray:
    """The download has a thread of its own: a time limit on it would start it anew, and on a slow link for ever."""
    from distributed import KilledWorker

    fetched: Future[np.ndarray] = Future()

    def fetch() -> None:
        try:
            fetched.set_result(future.result())
        except BaseException as error:
            fetched.set_exception(error)

    threading.Thread(target=fetch, name="condsim download", daemon=True).start()
    last_seen = time.monotonic()
    try:
        while not wait([fetched], 0.25).done:
            feedback.check()
            last_seen = time.monotonic() if future.done() or client.nthreads() else last_seen
            if time.monotonic() - last_seen > _IDLE_SECONDS:
                raise CondsimError(tr("The Dask scheduler has no workers. Start some, or leave SCHEDULER empty."))
        return fetched.result()
    except (KilledWorker, OSError, CancelledError) as error:
        raise CondsimError(
            tr("The Dask cluster failed ({reason}). Check its log and its workers' memory.").format(reason=error)
        ) from error
