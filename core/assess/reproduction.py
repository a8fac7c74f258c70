"""A close look at the first realizations of a run, which are drawn again for it."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import Cancelled
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..methods.simulation import Simulation, Subject
from ..raster.statistics import RunningStatistics
from ..run.runner import Drawer
from .accuracy.survey import Survey, survey

_REALIZATIONS = 20
_VALUES = 20_000_000
_ETA_ROWS = 32
_POOR_ETA = 0.1
_PAIRS_PER_LAG = 20_000


@dataclass(frozen=True, eq=False)
class AxisVariogram:
    """Semivariances `(realizations, lags)` along one axis of a grid, whose unit vector is `direction`."""

    name: str
    direction: np.ndarray
    lags: np.ndarray
    semivariances: np.ndarray


def axis_variograms(
    grid: Grid, values: np.ndarray, others: np.ndarray | None = None, longest: float = np.inf
) -> list[AxisVariogram]:
    """The (cross) variograms of `(realizations, nodes)` along each axis, from a fixed selection of kept cells."""
    active = grid.active().ravel()
    heads = np.flatnonzero(active)
    if len(heads) > _PAIRS_PER_LAG:
        heads = heads[np.sort(np.random.default_rng(0).integers(len(heads), size=_PAIRS_PER_LAG))]
    indices, found = np.unravel_index(heads, grid.shape), []
    names = (tr("east-west"), tr("north-south"), tr("vertical"))
    for axis, (name, spacing) in enumerate(zip(names, np.abs(grid.steps))):
        length, stride = grid.shape[-1 - axis], int(np.prod(grid.shape[grid.dimensions - axis :]))
        most = max(min(length // 2, longest / spacing), 1)
        lags, curves = [], []
        for lag in np.unique(np.ceil(most * np.linspace(0.001, 1, 14) ** 1.5).astype(int)):
            first = heads[indices[-1 - axis] + lag < length]
            first = first[active[first + lag * stride]]
            changes = [
                (layer[:, first + lag * stride] - layer[:, first]).astype(float)
                for layer in (values, values if others is None else others)
            ]
            products = (changes[0] * changes[1])[:, np.isfinite(changes[0][0] * changes[1][0])]
            if products.size:
                lags.append(lag * spacing)
                curves.append(products.mean(axis=1) / 2)
        if lags:
            found.append(AxisVariogram(name, np.eye(grid.dimensions)[axis], np.array(lags), np.transpose(curves)))
    return found


def subject_variograms(subject: Subject, scores: np.ndarray) -> list[AxisVariogram]:
    longest = 2 * max((max(part.ranges) for part in subject.variogram.structures), default=np.inf)
    return axis_variograms(subject.grid, scores, longest=longest)


@dataclass(frozen=True, eq=False)
class Reproduction:
    """The first realizations, `drawn` `(layers, realizations, nodes)` on `grid`, and the `statistics` of all.

    Each subject comes with the variograms of its Gaussian field. `eta` is known if it was cheap to estimate.
    """

    simulation: Simulation
    grid: Grid
    seed: int
    drawn: np.ndarray
    statistics: RunningStatistics
    subjects: list[tuple[Subject, list[AxisVariogram]]]
    eta: Survey | None


def reproduce(
    simulation: Simulation, drawer: Drawer, statistics: RunningStatistics, seconds: float, feedback: Feedback
) -> Reproduction:
    """Drawing all realizations took `seconds`."""
    subjects: list[tuple[Subject, list[AxisVariogram]]] = []
    count = max(min(statistics.count, _REALIZATIONS, _VALUES // drawer.grid.size), 1)
    drawn = drawer(
        range(count),
        feedback,
        inspect=lambda subject, scores: subjects.append((subject, subject_variograms(subject, scores))),
    )
    eta = _quick_eta(simulation, seconds / statistics.count, max(0.9, 0.09 * seconds), feedback)
    if eta and eta.eta - 2 * eta.error > _POOR_ETA:
        feedback.warn(
            tr(
                "The realizations miss the model's covariance by {eta:.0%}. Run the accuracy report for better "
                "settings."
            ).format(eta=eta.eta)
        )
    return Reproduction(simulation, drawer.grid, drawer.seed, drawn, statistics, subjects, eta)


def _quick_eta(simulation: Simulation, seconds_each: float, budget: float, feedback: Feedback) -> Survey | None:
    """η from a few rows, given up if it takes longer than `budget` seconds."""
    if simulation.moments is None or (seconds_each > 0.2 and _ETA_ROWS * seconds_each > budget):
        return None
    deadline = time.monotonic() + budget
    hurried = replace(feedback.muted(), is_cancelled=lambda: feedback.is_cancelled() or time.monotonic() > deadline)
    try:
        return survey(simulation.moments(hurried), _ETA_ROWS, hurried)
    except Cancelled:
        feedback.check()
        return None
