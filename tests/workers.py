"""Fixtures that keep pytest's workers from wasting processor time."""

import gc
import os

import pytest

# These tests keep all cores, since they are about threads that truly run at once, or start programs that have such.
ON_ALL_CORES = (
    "delivery/",
    "core/test_blas.py",
    "core/test_cluster.py",
    "core/test_releases.py",
    "core/test_safety.py",
    "core/test_systems.py",
)
OBJECTS_BETWEEN_COLLECTIONS = 20_000  # Python's default is 700


@pytest.fixture(scope="session", autouse=True)
def fewer_collections():
    """The garbage collector need not look again and again at the modules and the collected tests."""
    gc.freeze()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)


@pytest.fixture(autouse=True)
def own_cores(request):
    """Keep a worker's threads on its share of the cores, since handing Python's lock between cores is slow.

    condsim is still told of all cores, so it starts as many threads as it does for a user.
    """
    worker = getattr(request.config, "workerinput", None)
    if worker is None or not hasattr(os, "sched_setaffinity") or request.node.nodeid.startswith(ON_ALL_CORES):
        yield
        return
    cores = os.sched_getaffinity(0)
    number = int(worker["workerid"].removeprefix("gw"))
    share = sorted(cores)[number :: worker["workercount"]]
    os.sched_setaffinity(0, share or cores)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "sched_getaffinity", lambda _: cores)
        yield
    os.sched_setaffinity(0, cores)
