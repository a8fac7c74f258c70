"""A real Dask scheduler and two workers, on loopback."""

import contextlib
import json
import os
import socket
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from environment import link_package
from oracle import read, scattered, square

import condsim
from condsim.core.run import cluster, resources

distributed = pytest.importorskip("distributed")
JOB = {
    "samples": scattered(40, 150),
    "grid": square(150),
    "variogram": "0.1 nug + 0.9 sph(30)",
    "realizations": 120,
    "seed": 3,
}


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dask")
    environment, found = {**os.environ, "PYTHONPATH": str(link_package(folder / "packages"))}, folder / "scheduler.json"

    def start(kind, *options):
        common = [
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
            "--scheduler-file",
            str(found),
        ]
        return subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.dask_{kind}", *common, *options],
            env=environment,
            cwd=folder,
            stderr=subprocess.DEVNULL,
        )

    processes = [
        start("scheduler", "--port", "0"),
        *(start("worker", "--no-nanny", "--nthreads", "1") for _ in range(2)),
    ]
    try:
        deadline = time.monotonic() + 60
        while not (found.exists() and found.read_text().endswith("}")) and time.monotonic() < deadline:
            time.sleep(0.1)
        address = json.loads(found.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_local_values(running):
    for method in (condsim.GSGS(), condsim.PField(corrected=False), condsim.GSGS(azimuth=np.eye(150) * 40)):
        job = {**JOB, "method": method, "realizations": 6}
        assert condsim.simulate(**job, settings=condsim.Settings(scheduler=running[0])).values == pytest.approx(
            condsim.simulate(**job).values, abs=1e-4
        )


def test_workers_with_another_release_are_refused(running, monkeypatch):
    monkeypatch.setattr(cluster, "VERSION", "99")
    with pytest.raises(condsim.InputError, match="need condsim 99"):
        condsim.simulate(**JOB, settings=condsim.Settings(scheduler=running[0]))


@contextlib.contextmanager
def slow_link(address, bytes_per_second):
    """The address of a proxy on loopback, and a list of the sizes of all that came back through it."""
    received = []

    def relay(source, target, slow):
        with contextlib.suppress(OSError), source:
            while chunk := source.recv(1 << 15):
                received.append(len(chunk) * slow)
                time.sleep(slow * len(chunk) / bytes_per_second)
                target.sendall(chunk)
            target.shutdown(socket.SHUT_WR)

    def serve():
        with contextlib.suppress(OSError):
            while True:
                near, far = server.accept()[0], socket.create_connection(("127.0.0.1", int(address.split(":")[-1])))
                for ends in ((near.dup(), far, False), (far.dup(), near, True)):
                    threading.Thread(target=relay, args=ends, daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        yield f"tcp://127.0.0.1:{server.getsockname()[1]}", received


def test_over_a_slow_link_each_batch_is_fetched_once(running):
    job = {**JOB, "realizations": 24}
    with slow_link(running[0], 800_000) as (address, received):
        feedback = condsim.Feedback(is_cancelled=lambda: sum(received) > 6e6)
        values = condsim.simulate(**job, settings=condsim.Settings(scheduler=address), feedback=feedback).values
    assert values == pytest.approx(condsim.simulate(**job).values, abs=1e-4)
    assert sum(received) < 1.2 * values.nbytes


def test_a_slow_download_can_be_cancelled(running):
    with slow_link(running[0], 100_000) as (address, received), pytest.raises(condsim.Cancelled):
        feedback = condsim.Feedback(is_cancelled=lambda: sum(received) > 150_000)
        condsim.simulate(**JOB, settings=condsim.Settings(scheduler=address), feedback=feedback)
    assert sum(received) < 1_000_000  # of a batch of 2,700,000


def test_a_killed_worker_loses_nothing_and_the_client_holds_little(running, tmp_path, monkeypatch):
    import tracemalloc

    (address, workers), job = running, {**JOB, "realizations": 400}
    monkeypatch.setattr(resources, "_BATCH_BYTES_PER_THREAD", 2_000_000)

    def on_progress(done):
        if done > 0.4:
            workers[0].kill()
        elif not tracemalloc.is_tracing() and done > 0.2:
            tracemalloc.start()

    condsim.simulate(
        **job,
        settings=condsim.Settings(scheduler=address),
        outputs=condsim.Outputs(tmp_path / "a.tif"),
        feedback=condsim.Feedback(on_progress=on_progress),
    )
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert workers[0].wait() == -9
    assert peak < (tmp_path / "a.tif").stat().st_size / 4
    assert np.abs(read(tmp_path / "a.tif") - condsim.simulate(**job).values).max() < 1e-4


def test_an_address_without_a_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 1)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(condsim.InputError, match="No Dask scheduler answers"):
            condsim.simulate(**JOB, settings=condsim.Settings(scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}"))
