"""Drawing batches of realizations on a Dask cluster.

The simulation is prepared here, and sent to the workers once. They draw the batches, which come back in order, since
only this computer writes the files. Dask is optional, so it is imported only when a scheduler is named.
"""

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

# These numbers are judgements.
_CONNECT_SECONDS = 10  # for the scheduler to answer
_IDLE_SECONDS = 60  # without any worker, before giving up
_POLL_SECONDS = 0.25  # between two checks for a cancel
_SPARE_BATCHES = 2  # submitted beyond one for each thread, so that no thread waits for a download
_MEMORY_SHARE = 1 / 4  # of a worker's memory, for the batches that it holds


def connect(address: str) -> Any:
    """Return a Dask client of the scheduler at `address`. The caller must close it.

    Raises `InputError` if Dask is missing, if no scheduler answers, or if a worker lacks this release of condsim.
    """
    try:
        from distributed import Client
    except ImportError as error:
        text = tr("SCHEDULER needs the Python package 'distributed'. Install it, or leave SCHEDULER empty.")
        raise InputError(text) from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        text = tr("No Dask scheduler answers at '{address}' ({reason}). Start one, or leave SCHEDULER empty.")
        raise InputError(text.format(address=address, reason=error)) from error
    package = __name__.split(".core.")[0]  # a plugin is imported under the name of its folder

    def worker_version() -> str:
        """Return a worker's release of condsim. It is nested, so that it is sent whole and runs where there is none."""
        from importlib import import_module

        try:
            return str(import_module(package).__version__)
        except ImportError:
            return "none"

    other_versions = set(client.run(worker_version).values()) - {VERSION}
    if other_versions:
        client.close()
        text = tr("The Dask workers need condsim {version}, and have: {found}. Install the same release on each.")
        raise InputError(text.format(version=VERSION, found=", ".join(sorted(other_versions))))
    return client


def _identity(value: Any) -> Any:
    """Return `value`. As a task, this puts it on the cluster for other tasks to share."""
    return value


def _draw_on_worker(draw: Callable[[range, Feedback], np.ndarray], batch: range) -> np.ndarray:
    """Draw a batch with a blank feedback, since the user's does not reach a worker."""
    return draw(batch, Feedback())


def draw_on_cluster(
    client: Any,
    draw: Callable[[range, Feedback], np.ndarray],
    batches: list[range],
    batch_bytes: float,
    feedback: Feedback,
) -> Generator[np.ndarray, None, None]:
    """Yield what `draw` gives for each of the `batches`, in order, holding one at a time here and a few on the workers.

    A batch is the numbers of some realizations, and takes about `batch_bytes`. `draw` holds the whole plan. It travels
    as a task, not as scattered data, so that the scheduler can rebuild whatever a lost worker held. Raises
    `CondsimError` if the cluster fails.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        shared_draw = client.submit(_identity, draw, key=f"condsim-plan-{uuid.uuid4().hex}")
    waiting = deque(batches)
    submitted: deque[Any] = deque()
    while waiting or submitted:
        most_submitted = _batches_at_once(client, batch_bytes)  # anew each time, since workers come and go
        while waiting and len(submitted) < most_submitted:
            submitted.append(client.submit(_draw_on_worker, shared_draw, waiting.popleft(), pure=False))
        yield _download(client, submitted.popleft(), feedback)


def _batches_at_once(client: Any, batch_bytes: float) -> int:
    """Return how many batches to keep on the cluster: enough to keep its threads busy, if its memory allows.

    Each worker is taken to have as much memory as this computer.
    """
    threads_by_worker = client.nthreads()
    busy_count = sum(threads_by_worker.values()) + _SPARE_BATCHES
    fitting_count = int(len(threads_by_worker) * usable_memory() * _MEMORY_SHARE / batch_bytes)
    return min(busy_count, max(fitting_count, _SPARE_BATCHES))


def _download(client: Any, task: Any, feedback: Feedback) -> np.ndarray:
    """Wait for the Dask future `task`, and return its result. Meanwhile the user can cancel.

    The download has a thread of its own: a time limit on it would start it anew, and on a slow link for ever. Raises
    `CondsimError` if the cluster fails, or stays without workers for too long.
    """
    from distributed import KilledWorker

    download: Future[np.ndarray] = Future()

    def fetch() -> None:
        """Hand the task's result, or its error, to the waiting thread."""
        try:
            download.set_result(task.result())
        except BaseException as error:
            download.set_exception(error)

    threading.Thread(target=fetch, name="condsim download", daemon=True).start()
    last_sign_of_life = time.monotonic()
    try:
        while not wait([download], _POLL_SECONDS).done:
            feedback.check()
            if task.done() or client.nthreads():
                last_sign_of_life = time.monotonic()
            if time.monotonic() - last_sign_of_life > _IDLE_SECONDS:
                raise CondsimError(tr("The Dask scheduler has no workers. Start some, or leave SCHEDULER empty."))
        return download.result()
    except (KilledWorker, OSError, CancelledError) as error:
        text = tr("The Dask cluster failed ({reason}). Check its log and its workers' memory.")
        raise CondsimError(text.format(reason=error)) from error
