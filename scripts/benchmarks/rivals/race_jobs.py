"""The race's five jobs. This needs only NumPy, so that each tool's environment makes the same samples."""

from __future__ import annotations

import os
from dataclasses import dataclass

import numpy as np

NUGGET, SILL, RANGE = 0.1, 0.9, 50.0  # of a spherical model, in normal scores and cells
VERTICAL_RATIO = 0.2
FOLD_RATIO = 0.25  # of the range across the folds to that along them
SHRINK = int(os.environ.get("CONDSIM_BENCHMARK_SHRINK", 1))
_WAVES = 200


@dataclass(frozen=True)
class Job:
    """A square of `side` unit cells. With several levels, the samples lie in vertical holes, one on each level."""

    side: int
    samples: int
    realizations: int
    levels: int = 1
    folded: bool = False

    @property
    def dimensions(self) -> int:
        return 3 if self.levels > 1 else 2

    def survey(self) -> tuple[np.ndarray, np.ndarray]:
        """The coordinates and the values of the samples. Their logarithms are a sum of waves, with noise."""
        generator = np.random.default_rng(1)
        places = generator.random((self.samples, 3)) * [self.side, self.side, 0]
        if self.levels > 1:
            hole, level = np.divmod(np.arange(self.samples), self.levels)
            places = places[hole]
            places[:, 2] = level + 0.5
        frequencies = generator.standard_normal((_WAVES, 3)) * [0.06, 0.06, 0.3]
        phases = generator.uniform(0, 6.3, _WAVES)
        waves = sum(np.cos(places @ frequency + phase) for frequency, phase in zip(frequencies, phases))
        noise = generator.standard_normal(self.samples)
        logarithms = 0.095 * waves + 0.32 * noise  # whose variances are about SILL and NUGGET
        return places[:, : self.dimensions], np.exp(logarithms)

    def survey_on_centres(self) -> tuple[np.ndarray, np.ndarray]:
        """The first sample of each cell, moved to the centre, where every tool must give back its value."""
        places, values = self.survey()
        cells, first = np.unique(np.floor(places), axis=0, return_index=True)
        return cells + 0.5, values[first]

    def azimuths(self) -> np.ndarray:
        """The direction of the folds in each cell, which swings by 45 degrees about the east."""
        swing = np.sin(np.arange(self.side) / 40)
        return np.tile(90 + 45 * swing, (self.side, 1))


def _shrunk(side: int, samples: int) -> tuple[int, int]:
    return side // SHRINK, samples // SHRINK**2


JOBS = {
    "plane": Job(*_shrunk(500, 500), realizations=100),
    "single": Job(*_shrunk(500, 500), realizations=1),
    "holes": Job(*_shrunk(100, 2500), realizations=50, levels=50),
    "folds": Job(*_shrunk(300, 500), realizations=50, folded=True),
    "survey": Job(*_shrunk(1000, 100_000), realizations=20),
}
