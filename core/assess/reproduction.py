"""A close look at the first realizations of a run, which are drawn again for it."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Callable

import numpy as np

from ..base.errors import Cancelled
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import ordered_map, single_threaded_blas
from ..data.grid import Grid
from ..data.search import build_tree
from ..kriging.iterative import NotConverged
from ..methods.request import Request
from ..methods.simulation import Simulation, Subject
from ..model.base import Relation
from ..raster.statistics import RunningStatistics
from ..run.runner import Drawer
from ..transform.normal_scores import NormalScores
from .accuracy.survey import Survey, survey
from .checks import (
    PAIRS_PER_LAG,
    Comparison,
    Honouring,
    ModelCheck,
    correlation_check,
    field_check,
    histogram_checks,
    honouring,
    model_check,
    worst,
)
from .means import Area, SampleMeans, sample_means, trend_shift

_REALIZATIONS = 20
_VALUES = 20_000_000
_ETA_ROWS = 32
POOR_ETA = 0.1  # twice the accuracy report's default tolerance
_RELATED_REALIZATIONS, _RELATED_CELLS = 8, 3000  # which give a correlation to within 0.02
_TRENDS = frozenset({"TREND", "TREND_ORDER", "MEAN_RASTER"})
# With these, no one variogram holds along an axis.
VARYING_ANISOTROPY = frozenset(
    {"AZIMUTH_RASTER", "RATIO_RASTER", "DIP_RASTER", "PLUNGE_RASTER", "VERTICAL_RATIO_RASTER"}
)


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
    if len(heads) > PAIRS_PER_LAG:
        heads = heads[np.sort(np.random.default_rng(0).integers(len(heads), size=PAIRS_PER_LAG))]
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
class SubjectChecks:
    """A subject's `area`, the `variograms` of its Gaussian field, and its checks; `None` where one cannot be made."""

    area: Area
    variograms: list[AxisVariogram]
    samples: Honouring | None
    histogram: tuple[Comparison, Comparison] | None
    field: Comparison | None
    model: ModelCheck | None


@dataclass(frozen=True, eq=False)
class RelationChecks:
    """Two variables in normal scores, which suit any skew: the `sampled` ones `(2, n)`, and their cross `variograms`.

    `scatter` `(2, cells)` has their values in the first realization.
    """

    relation: Relation
    scatter: np.ndarray
    sampled: np.ndarray
    variograms: list[AxisVariogram]
    correlation: float
    check: Comparison | None


@dataclass(frozen=True, eq=False)
class Reproduction:
    """The first realizations, `drawn` `(layers, realizations, nodes)` on `grid`, and the `statistics` of all.

    `given` names the parameters that were set. `eta` is known if it was cheap to estimate or the search is short,
    and `means` if the main variable has samples in each of its areas.
    """

    simulation: Simulation
    grid: Grid
    seed: int
    given: frozenset[str]
    drawn: np.ndarray
    statistics: RunningStatistics
    subjects: list[SubjectChecks]
    relations: list[RelationChecks]
    means: SampleMeans | None
    eta: Survey | None

    @property
    def eta_passed(self) -> bool | None:
        """`None` if η is unknown, or above the limit by less than two standard errors."""
        if self.eta is None or 0 < self.eta.eta - POOR_ETA <= 2 * self.eta.error:
            return None
        return self.eta.eta <= POOR_ETA


def reproduce(
    simulation: Simulation,
    request: Request,
    drawer: Drawer,
    statistics: RunningStatistics,
    seconds: float,
    feedback: Feedback,
) -> Reproduction:
    """Drawing all realizations took `seconds`."""
    grid, box, summary = drawer.grid, drawer.grid.cropped(), simulation.summary
    given, seen = frozenset(request.parameters()), list[tuple[Subject, list[AxisVariogram], np.ndarray]]()
    count = max(min(statistics.count, _REALIZATIONS, _VALUES // grid.size), 1)

    def inspect(subject: Subject, scores: np.ndarray) -> None:
        seen.append((subject, subject_variograms(subject, scores), scores.mean(axis=0)))

    budget = np.inf if _searches_short(simulation) else max(0.9, 0.09 * seconds)
    tasks: list[Callable[[], Any]] = [
        partial(drawer, range(count), feedback, inspect=inspect),
        partial(_quick_eta, simulation, seconds / statistics.count, budget, feedback),
    ]
    drawn, eta = ordered_map(lambda task: task(), tasks, request.settings.threads if count == _REALIZATIONS else 1)
    layers = [grid.cut(layer, box).reshape(count, -1) for layer in drawn]
    subjects, trend = [], 0.0
    for subject, variograms, mean_field in sorted(seen, key=lambda entry: entry[0].layer):
        feedback.check()
        area = Area.of(subject, box, layers[subject.layer])
        if not len(area.cells):
            continue
        rivals = [other.variable.samples.coordinates for other, _, _ in seen]
        samples = honouring(area, layers[subject.layer], rivals, request.settings.snap) if len(area.weights) else None
        field, model = (None, None) if given & VARYING_ANISOTROPY else _variogram_checks(area, variograms)
        if subject.partial:  # the cells that always have its type are no fair share of those that it fills
            subjects.append(SubjectChecks(area, variograms, samples, None, None, model))
            continue
        subjects.append(SubjectChecks(area, variograms, samples, histogram_checks(area), field, model))
        if given & _TRENDS and not subject.layer:
            trend += trend_shift(area, mean_field) * np.count_nonzero(area.kept) / statistics.totals.nodes
    main = [checks.area for checks in subjects if not (checks.area.subject.layer or checks.area.subject.partial)]
    means = sample_means(main, statistics.totals.means, summary.relations, trend)
    stated = summary.correlation if len(summary.relations) == 1 else None
    relations = [_relation_checks(relation, stated, box, layers) for relation in summary.relations]
    return Reproduction(
        simulation, grid, drawer.seed, given, drawn, statistics, subjects, list(filter(None, relations)), means, eta
    )


def _variogram_checks(area: Area, variograms: list[AxisVariogram]) -> tuple[Comparison | None, ModelCheck | None]:
    lags = [
        replace(comparison, name=axis.name)
        for axis in variograms
        for comparison in field_check(area, axis.direction, axis.lags, axis.semivariances)
    ]
    with single_threaded_blas():
        return worst(lags) if lags else None, model_check(area.subject)


def _relation_checks(
    relation: Relation, stated: float | None, box: Grid, layers: list[np.ndarray]
) -> RelationChecks | None:
    """Against the samples, weighted by area; or without any, against the `stated` correlation."""
    main = layers[0][:_RELATED_REALIZATIONS]
    other = layers[relation.layer or 0][:_RELATED_REALIZATIONS] if relation.nodes is None else relation.nodes[None]
    cells = np.flatnonzero(np.isfinite(main[0] + other[0]))
    if not len(cells):
        return None
    cells = np.random.default_rng(0).choice(cells, min(len(cells), _RELATED_CELLS), replace=False)
    scorers = [_scorer(main), _scorer(other)]
    simulated = [scorer(values) for scorer, values in zip(scorers, (main, other))]
    sampled = np.array([scorer(values) for scorer, values in zip(scorers, relation.samples)])
    pairs = zip(*np.broadcast_arrays(simulated[0][:, cells], simulated[1][:, cells]))
    drawn = np.array([_correlation(np.array(pair), np.ones(len(cells))) for pair in pairs])
    check = None if stated is None else correlation_check(drawn, stated, np.inf)
    if len(relation.coordinates):
        nearest = build_tree(relation.coordinates).query(box.coordinates(cells))[1]
        weights = np.bincount(nearest, minlength=len(relation.coordinates)) / len(cells)
        check = correlation_check(drawn, _correlation(sampled, weights), 1 / float(weights @ weights))
    scatter, variograms = np.array([main[0, cells], other[0, cells]]), axis_variograms(box, simulated[0], simulated[1])
    return RelationChecks(relation, scatter, sampled, variograms[:2], float(drawn.mean()), check)


def _scorer(values: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """What gives normal scores under the distribution of `values`."""
    finite = values[np.isfinite(values)].astype(float)
    finite = finite[:: 1 + len(finite) // 5000]
    table = NormalScores.of(finite, np.ones(len(finite)), (finite.min(), finite.max()))
    distinct = np.unique(table.values)
    return partial(np.interp, xp=distinct, fp=table.forward(distinct))


def _correlation(pairs: np.ndarray, weights: np.ndarray) -> float:
    """Of `pairs` `(2, n)`; NaN if either is constant."""
    if not np.ptp(pairs[:, weights > 0], axis=1).all():
        return np.nan
    covariance = np.cov(pairs, aweights=weights, ddof=0)
    return float(covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1]))


def _searches_short(simulation: Simulation) -> bool:
    """Groups nearly keep their variogram under a search that ends within its range, so only η shows the harm."""
    return any(
        design.search.radius < max(part.ranges) for design in simulation.designs for part in design.inner.structures
    )


def _quick_eta(simulation: Simulation, seconds_each: float, budget: float, feedback: Feedback) -> Survey | None:
    """η from a few rows, given up if it takes longer than `budget` seconds."""
    if simulation.moments is None or (seconds_each > 0.2 and _ETA_ROWS * seconds_each > budget):
        return None
    deadline = time.monotonic() + budget
    hurried = replace(feedback.muted(), is_cancelled=lambda: feedback.is_cancelled() or time.monotonic() > deadline)
    try:
        return survey(simulation.moments(hurried), _ETA_ROWS, hurried)
    except (Cancelled, NotConverged):
        feedback.check()
        return None
