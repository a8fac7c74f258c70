"""Fixtures that keep the tests deterministic.

A test that draws without a seed passes or fails by luck. So such a draw fails the test at once, unless the test has
the marker `unseeded`, which says that the drawing of a seed is its subject.
"""

import secrets
import site
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pytest
from environment import ROOT
from hypothesis import settings

ADVICE = "This test draws without a seed. Give it a seed, or the marker `unseeded` if that is its subject."
ALLOWED = "CONDSIM_TEST_IS_UNSEEDED"  # the environment variable that passes the marker on to subprocesses
# Python runs a user's `usercustomize.py` when it starts, inside QGIS too. condsim takes fresh seeds from `randbelow`.
USERCUSTOMIZE = """
import os, secrets, site

site.addsitedir({user_packages!r})

def refuse(limit):
    raise AssertionError({advice!r})

if {allowed!r} not in os.environ:
    secrets.randbelow = refuse
"""

settings.register_profile("deterministic", derandomize=True, database=None, deadline=None)
settings.load_profile("deterministic")

unseeded_draws = []  # of the running test: an algorithm's thread or `pytest.raises` may swallow the error


def refuse(*_):
    unseeded_draws.append(ADVICE)
    raise AssertionError(ADVICE)


def seeded_only(make_generator):
    """`numpy.random.default_rng`, refusing to give this checkout's code a generator without a seed."""

    def default_rng(seed=None):
        caller = Path(sys._getframe(1).f_code.co_filename) if seed is None else None
        if caller is not None and ROOT in caller.resolve().parents and "site-packages" not in caller.parts:
            refuse()
        return make_generator(seed)

    return default_rng


RANDBELOW = secrets.randbelow
secrets.randbelow = refuse
np.random.default_rng = seeded_only(np.random.default_rng)


@pytest.fixture(scope="session", autouse=True)
def guarded_subprocesses(tmp_path_factory):
    """Carry the guard into every Python that the tests start, but for those of isolated virtual environments."""
    user_base = tmp_path_factory.mktemp("user_base")
    folder = Path(sysconfig.get_path("purelib", "posix_user", {"userbase": str(user_base)}))
    folder.mkdir(parents=True)
    script = USERCUSTOMIZE.format(user_packages=site.getusersitepackages(), advice=ADVICE, allowed=ALLOWED)
    (folder / "usercustomize.py").write_text(script, encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONUSERBASE", str(user_base))
        yield


@pytest.fixture(autouse=True)
def seeded_draws_only(request, monkeypatch):
    if request.node.get_closest_marker("unseeded"):
        monkeypatch.setattr(secrets, "randbelow", RANDBELOW)
        monkeypatch.setenv(ALLOWED, "1")
    yield
    drew_unseeded = bool(unseeded_draws)
    unseeded_draws.clear()
    if drew_unseeded:
        pytest.fail(ADVICE, pytrace=False)
