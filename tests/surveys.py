"""Surveys of fields that are drawn from the default model, with random combinations of what a laboratory reports."""

from dataclasses import dataclass, replace

import numpy as np
from oracle import dense_field, square

import condsim

SIDE, RANGE, COUNT = 30, 10, 100
GRID = square(SIDE)
FEATURES = ("non-detects", "over range", "errors", "trend", "rock types", "extra field", "angles")


@dataclass(frozen=True, eq=False)
class Survey:
    """The `truth` on the grid, the `samples` taken of it, and what else the model is told."""

    features: tuple
    truth: np.ndarray
    samples: condsim.Samples
    options: dict
    extra: condsim.Samples = None

    @property
    def method(self):
        if self.extra is not None:
            return condsim.Cosimulation(extra=[self.extra])
        return condsim.GSGS(**self.options)

    @property
    def unsampled(self):
        return np.delete(np.arange(GRID.size), GRID.locate(self.samples.coordinates))

    def in_unit(self, factor, offset):
        """The same survey with its values multiplied by `factor` and then raised by `offset`."""
        samples = self.samples
        errors = None if samples.errors is None else factor * samples.errors
        samples = replace(samples, values=factor * samples.values + offset, errors=errors)
        return replace(self, truth=factor * self.truth + offset, samples=samples)

    def kriged(self, variogram=None, cells=None):
        """The mean and the standard deviation at some `cells`, by default the unsampled ones; and the variogram."""
        maps = condsim.krige(self.samples, GRID, variogram, method=self.method, threads=1)
        cells = self.unsampled if cells is None else cells
        return maps.mean.ravel()[cells], maps.std.ravel()[cells], maps.variogram

    def held(self):
        """The share of the unsampled cells whose truth lies in the 90% interval, at the defaults.

        A value from the same distribution lies between the 5th and the 95th of 99 realizations 90% of the time.
        """
        settings = condsim.Settings(threads=1)
        result = condsim.simulate(self.samples, GRID, method=self.method, realizations=99, seed=1, settings=settings)
        ranks = np.sum(result.values < self.truth, axis=0).ravel()[self.unsampled]
        return np.mean((ranks >= 5) & (ranks < 95))


def draw_features(number):
    """Each feature comes with a chance of a half. Cosimulation takes no trend, rock types or angles."""
    chosen = {name for name, chance in zip(FEATURES, np.random.default_rng(number).random(7)) if chance < 0.5}
    if "extra field" in chosen:
        chosen -= {"trend", "rock types", "angles"} if number % 2 else {"extra field"}
    return tuple(name for name in FEATURES if name in chosen)


def draw_survey(number, skewed, features=None, error=0.3):
    """A lognormal amount if `skewed`, and otherwise a temperature near freezing. `error` is a share of the amount, or
    of the temperature's standard deviation."""
    features, random = draw_features(number) if features is None else features, np.random.default_rng([number, 1])
    scores, options, extra = dense_field(SIDE, RANGE, 3 * number), {}, None
    rows, columns = np.indices(GRID.shape)
    if "trend" in features and number % 4 < 2:
        options["trend"] = [dense_field(SIDE, 3 * RANGE, 3 * number + 1)]
        scores = 0.8 * scores + 0.6 * options["trend"][0]
    elif "trend" in features:
        options["trend_order"] = 1
        scores = 0.8 * scores + 2 * (columns / SIDE - 0.5)
    if "rock types" in features:
        options["domains"] = condsim.Domains(1.0 + (rows >= SIDE / 2), boundaries="1 1; 1 1" if number % 3 else None)
        scores = scores + (0 if number % 3 else 0.8) * (rows >= SIDE / 2)
    if "angles" in features:
        options["azimuth"] = 6.0 * columns
    truth = np.exp(scores) if skewed else 4 + 2.5 * scores
    nodes = random.choice(GRID.size, 2 * COUNT, replace=False)
    if "extra field" in features:
        other = np.exp(0.8 * scores + 0.6 * dense_field(SIDE, RANGE, 3 * number + 2))
        extra = condsim.Samples(GRID.coordinates(nodes), other.ravel()[nodes], name="other")
    readings, columns = truth.ravel()[nodes[:COUNT]], {}
    if "errors" in features and skewed:
        spread = np.sqrt(np.log1p(error**2))
        readings = readings * np.exp(spread * random.normal(size=COUNT) - spread**2 / 2)
        columns["relative_errors"] = error
    elif "errors" in features:
        columns["errors"] = np.full(COUNT, 2.5 * error)
        readings = readings + columns["errors"] * random.normal(size=COUNT)
    lowest = np.quantile(readings, 0.25) if "non-detects" in features else -np.inf
    highest = np.quantile(readings, 0.9) if "over range" in features else np.inf
    sides = 1.0 * (readings > highest) - (readings < lowest)
    samples = condsim.Samples(
        GRID.coordinates(nodes[:COUNT]), readings.clip(lowest, highest), censored=sides, **columns
    )
    return Survey(features, truth, samples, options, extra)
