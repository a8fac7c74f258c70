"""The guard that keeps the tests deterministic does catch a draw without a seed."""

import os
import site
import subprocess
import sys

import numpy as np
import pytest
import seed_guard
from environment import link_package
from hypothesis import settings
from oracle import square

import condsim


@pytest.mark.parametrize(
    "draw", [lambda: condsim.simulate(None, square(4), "1 sph(3)"), lambda: np.random.default_rng(None)]
)
def test_a_draw_without_a_seed_is_refused(draw):
    with pytest.raises(AssertionError, match="without a seed"):
        draw()
    assert seed_guard.unseeded_draws.pop()


def test_a_subprocess_is_guarded_too(tmp_path):
    if not site.ENABLE_USER_SITE:
        pytest.skip("an isolated virtual environment does not run usercustomize.py")
    script = "import condsim; condsim.simulate(None, condsim.Grid(0, 4, 1, 4, 4), '1 sph(3)')"
    environment = {**os.environ, "PYTHONPATH": str(link_package(tmp_path))}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert seed_guard.ADVICE in done.stderr


def test_hypothesis_tries_the_same_examples_in_every_run():
    assert settings().derandomize
    assert settings().database is None


@pytest.mark.unseeded
def test_runs_without_a_seed_differ_and_state_the_seed_that_repeats_them():
    first, second = (condsim.simulate(None, square(4), "1 sph(3)") for _ in range(2))
    assert not np.array_equal(first.values, second.values)
    assert np.array_equal(condsim.simulate(None, square(4), "1 sph(3)", seed=first.seed).values, first.values)
