"""Dense linear algebra, written apart from the core, and small helpers for the tests."""

import contextlib
import functools
import glob
import os
import resource
import signal
import unittest.mock

import numpy as np
import rasterio
from scipy.spatial.distance import cdist

import condsim
from condsim.core.base.parallel import slices
from condsim.core.methods.request import Request

RAW = condsim.Distribution("none", decluster=False)
QUIET = condsim.Feedback().muted()


def square(side):
    """Unit cells with their south-west corner at the origin."""
    return condsim.Grid(0, side, 1, side, side)


def spherical(first, second, length, nugget=0.0):
    """The covariance of a model with a total sill of 1."""
    h = np.minimum(cdist(first, second) / length, 1)
    return (1 - nugget) * (1 - 1.5 * h + 0.5 * h**3) + nugget * (h < 1e-12)


def conditional(covariance, count, values, drift=None, errors=0.0):
    """The mean and covariance of the rest of a Gaussian vector, given its first `count` members.

    `drift` has a column for each unknown mean.
    """
    drift = np.zeros((len(covariance), 0)) if drift is None else drift
    unknown = drift.shape[1]
    left = np.block(
        [
            [covariance[:count, :count] + np.diag(np.broadcast_to(errors, count) ** 2), drift[:count]],
            [drift[:count].T, np.zeros((unknown, unknown))],
        ]
    )
    right = np.vstack([covariance[:count, count:], drift[count:].T])
    weights = np.linalg.solve(left, right)
    return values @ weights[:count], covariance[count:, count:] - right.T @ weights


def kriged(samples, grid, length, nugget=0.0, ordinary=False):
    """The conditional mean and covariance of the nodes under a spherical model with a mean of zero."""
    points = np.vstack([samples.coordinates, grid.coordinates()])
    errors = 0.0 if samples.errors is None else samples.errors
    drift = np.ones((len(points), int(ordinary)))
    return conditional(spherical(points, points, length, nugget), len(samples), samples.values, drift, errors)


def sequential_covariance(covariance, points, order, neighbours):
    """Emery and Peláez's Eq. 5, node by node, with distance ties going to the earlier node."""
    size = len(order)
    lower = np.zeros((size, size))
    for turn, node in enumerate(order):
        earlier = order[:turn]
        near = earlier[
            np.argsort(np.round(np.sum((points[earlier] - points[node]) ** 2, axis=1), 9), kind="stable")[:neighbours]
        ]
        weights = np.linalg.solve(covariance[np.ix_(near, near)], covariance[near, node]) if turn else np.empty(0)
        spread = np.sqrt(covariance[node, node] - weights @ covariance[near, node])
        lower[node, node], lower[node, near] = 1 / spread, -weights / spread
    inverse = np.linalg.inv(lower)
    return inverse @ inverse.T


def eta(simulated, wanted):
    return np.linalg.norm(simulated - wanted) / np.linalg.norm(wanted)


def prepared(grid, model, samples=None, method=None, general=False, **settings):
    settings = condsim.Settings(**{"mean": 0.0, **settings})
    return Request(samples, grid, model, method or condsim.GSGS(), RAW, settings, 1, general).prepare(QUIET)


def exact_covariance(simulation, kind=0):
    """The covariance matrix that the plan gives."""
    moments = simulation.moments(QUIET)
    nodes = np.arange(moments.engine.grid.size)
    # A thousand columns at a time are faster than all at once.
    return np.hstack([moments.simulated(nodes[part], QUIET)[kind] for part in slices(len(nodes), 1000)]).astype(float)


def scattered(count, side, seed=0, margin=0.0, dimensions=2):
    generator = np.random.default_rng(seed)
    return condsim.Samples(generator.uniform(-margin, side + margin, (count, dimensions)), generator.normal(size=count))


def field(grid, model, seed):
    return condsim.simulate(None, grid, model, realizations=1, seed=seed).values[0]


@functools.cache
def _dense_factor(side, length):
    return np.linalg.cholesky(spherical(*[square(side).coordinates()] * 2, length) + 1e-9 * np.eye(side**2))


def dense_field(side, length, seed):
    """A spherical field with a sill of 1, drawn without the product."""
    return (_dense_factor(side, length) @ np.random.default_rng(seed).normal(size=side**2)).reshape(side, side)


def sampled(grid, values, count, seed=0, name="value"):
    nodes = np.random.default_rng(seed).choice(grid.size, count, replace=False)
    return condsim.Samples(grid.coordinates(nodes), values.ravel()[nodes], name=name)


def assert_moments(draws, mean, covariance, slack=0.0):
    """`draws` `(realizations, variables)` have these moments, within 5.5 standard errors and `slack`."""
    draws, variances = draws.reshape(len(draws), -1).astype(float), np.maximum(np.diag(covariance), 0)
    assert np.all(np.abs(draws.mean(axis=0) - mean) <= 5.5 * np.sqrt(variances / len(draws)) + 1e-4)
    error = np.sqrt((np.outer(variances, variances) + covariance**2) / len(draws))
    assert np.all(np.abs(np.cov(draws.T) - covariance) <= 5.5 * error + slack + 1e-4)


@contextlib.contextmanager
def room_for(size):
    """As on a full disk, no file can grow past `size` bytes."""
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


def read(path):
    with rasterio.open(path) as source:
        return source.read()


def write(path, values, transform, crs=None, nodata=None, scale=1.0, offset=0.0):
    """`transform` is GDAL's six numbers."""
    values = values.reshape(-1, *values.shape[-2:])
    profile = dict(zip(("count", "height", "width"), values.shape), dtype=values.dtype, crs=crs, nodata=nodata)
    with rasterio.open(path, "w", driver="GTiff", transform=rasterio.Affine.from_gdal(*transform), **profile) as target:
        target.write(values)
        target.scales, target.offsets = [scale] * len(values), [offset] * len(values)
    return str(path)


@contextlib.contextmanager
def windows_files():
    """As on Windows, a file that this process has open cannot be replaced, renamed or removed."""

    def refusing(function):
        def call(*paths, **options):
            held = {os.path.realpath(link) for link in glob.glob("/proc/self/fd/*")}
            if "dir_fd" not in options and held & {os.path.realpath(path) for path in paths}:
                raise PermissionError(13, "The file is being used by another process")
            return function(*paths, **options)

        return call

    with unittest.mock.patch.multiple(
        os, **{name: refusing(getattr(os, name)) for name in ("replace", "rename", "remove")}
    ):
        yield


def horn_slope(heights, cell):
    """In degrees, at all but the outermost cells of `(..., rows, columns)`, by Horn (1981)."""
    weighted = [heights[..., :-2, :] + 2 * heights[..., 1:-1, :] + heights[..., 2:, :]]
    weighted.append(heights[..., :-2] + 2 * heights[..., 1:-1] + heights[..., 2:])
    east, south = weighted[0][..., 2:] - weighted[0][..., :-2], weighted[1][..., 2:, :] - weighted[1][..., :-2, :]
    return np.degrees(np.arctan(np.hypot(east, south) / (8 * cell)))
