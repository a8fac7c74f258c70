"""How well a finished run reproduces its samples and its model: the data of the run report.

A run keeps no realizations in memory, and its files hold only values that are transformed back. So the first
realizations are drawn again, their Gaussian fields are inspected on the way, and the checks are made on them.

A *subject* is one Gaussian field with its variable, samples and variogram, such as that of one rock type. A *layer* is
one simulated variable, the main one being layer 0. A *relation* ties the main variable to another layer or to a
secondary raster. The *box* is the grid cropped to its mask. η is the relative error of the covariance matrix.

A relation's `samples` `(2, n)` are both variables' values at its `coordinates`. It has either the other's `layer`, or a
raster's values at the box's `nodes`. A subject is `partial` if its cells differ between realizations, as under
simulated rock types.
"""

from __future__ import annotations

import time
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Callable, NamedTuple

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
from .accuracy.survey import Survey, measure_eta
from .checks import (
    PAIRS_PER_LAG,
    Comparison,
    Honouring,
    ModelCheck,
    correlation_check,
    count_honoured_samples,
    field_check,
    histogram_checks,
    model_check,
    worst,
)
from .means import Area, SampleMeans, sample_means, trend_shift

# All numbers here are judgements. The first two bound the time and the memory of drawing again.
_MOST_REALIZATIONS = 20
_MOST_VALUES = 20_000_000  # in each layer: 80 MB in Float32

# The realizations' variograms.
_LAG_SHARES = np.linspace(0.001, 1, 14) ** 1.5  # of the longest lag; closest at short lags, which matter most
_LONGEST_LAG_IN_RANGES = 2

# η.
POOR_ETA = 0.1  # twice the accuracy report's default tolerance
_ETA_ROWS = 32  # of the covariance matrix, from which it is estimated
_ETA_SECONDS, _ETA_SHARE_OF_RUN = 0.9, 0.09  # it may take the longer of these: under a second, or a tenth of the run
_SLOW_REALIZATION = 0.2  # seconds; from here, a realization's time is taken as that of a row

# Correlations.
_RELATED_REALIZATIONS, _RELATED_CELLS = 8, 3000  # which give a correlation to within 0.02
_MOST_SCORED_VALUES = 5000  # from which a table of normal scores is made

_TREND_PARAMETERS = frozenset({"TREND", "TREND_ORDER", "MEAN_RASTER"})
# With these parameters, no one variogram holds along an axis.
VARYING_ANISOTROPY = frozenset(
    {"AZIMUTH_RASTER", "RATIO_RASTER", "DIP_RASTER", "PLUNGE_RASTER", "VERTICAL_RATIO_RASTER"}
)


@dataclass(frozen=True, eq=False)
class AxisVariogram:
    """The `semivariances` `(realizations, lags)` along one axis of a grid, at `lags` in map units.

    `name` is the axis in words, and `direction` is its unit vector.
    """

    name: str
    direction: np.ndarray
    lags: np.ndarray
    semivariances: np.ndarray


@dataclass(frozen=True, eq=False)
class SubjectChecks:
    """A subject's `area`, the `variograms` of its Gaussian field, and its checks, each `None` if it cannot be made.

    `samples` counts those that are honoured. `histogram` compares the worst share below a value, and the mean. `field`
    compares the realizations' variogram with the model at the worst lag, and `model` compares that with the samples.
    """

    area: Area
    variograms: list[AxisVariogram]
    samples: Honouring | None
    histogram: tuple[Comparison, Comparison] | None
    field: Comparison | None
    model: ModelCheck | None


@dataclass(frozen=True, eq=False)
class RelationChecks:
    """How the realizations reproduce a `relation` between two variables.

    `scatter` `(2, cells)` has both variables in the first realization, in the data's units. The rest is in normal
    scores, which suit any skew: the `sampled` pairs `(2, n)`, the realizations' cross `variograms` along the first two
    axes, their mean `correlation`, and its `check`, which is `None` if it cannot be made.
    """

    relation: Relation
    scatter: np.ndarray
    sampled: np.ndarray
    variograms: list[AxisVariogram]
    correlation: float
    check: Comparison | None


@dataclass(frozen=True, eq=False)
class Reproduction:
    """All that the report shows of a `simulation` that ran on `grid` with `seed`.

    `given_parameters` names the parameters that the user set. `drawn` `(layers, realizations, nodes)` holds the first
    realizations, and `statistics` are those of all. `subjects` and `relations` hold the checks. `means` is `None`
    unless the main variable has samples in each of its areas. `eta` is `None` if it cannot be had, or would take long.
    """

    simulation: Simulation
    grid: Grid
    seed: int
    given_parameters: frozenset[str]
    drawn: np.ndarray
    statistics: RunningStatistics
    subjects: list[SubjectChecks]
    relations: list[RelationChecks]
    means: SampleMeans | None
    eta: Survey | None

    @property
    def eta_passed(self) -> bool | None:
        """Whether η is at most `POOR_ETA`; or `None` if it is unknown, or above by no more than two standard errors."""
        if self.eta is None or 0 < self.eta.eta - POOR_ETA <= 2 * self.eta.error:
            return None
        return self.eta.eta <= POOR_ETA


class _Inspection(NamedTuple):
    """What is kept of a `subject`'s Gaussian realizations: their `variograms`, and their mean at each node."""

    subject: Subject
    variograms: list[AxisVariogram]
    mean_field: np.ndarray


def realizations_to_inspect(run_count: int, grid: Grid) -> int:
    """Return how many of a run's `run_count` realizations are drawn again for its report: fewer on a large grid."""
    return max(min(run_count, _MOST_REALIZATIONS, _MOST_VALUES // grid.size), 1)


def check_reproduction(
    simulation: Simulation,
    request: Request,
    drawer: Drawer,
    statistics: RunningStatistics,
    seconds: float,
    feedback: Feedback,
) -> Reproduction:
    """Draw the first realizations of a finished run again, and make every check on them.

    `simulation` was prepared from `request`, and `drawer` draws any of its realizations by number. `statistics` are
    those of all realizations. Drawing them took so many `seconds`, which sets how long η may take.
    """
    grid = drawer.grid
    box = grid.cropped()
    summary = simulation.summary
    given_parameters = frozenset(request.parameters())
    count = realizations_to_inspect(statistics.count, grid)
    inspections: list[_Inspection] = []

    def inspect(subject: Subject, scores: np.ndarray) -> None:
        """Keep what the checks need of a subject's Gaussian `scores` `(realizations, nodes)`."""
        longest_range = max((max(structure.ranges) for structure in subject.variogram.structures), default=np.inf)
        variograms = _axis_variograms(subject.grid, scores, longest_lag=_LONGEST_LAG_IN_RANGES * longest_range)
        inspections.append(_Inspection(subject, variograms, scores.mean(axis=0)))

    eta_budget = np.inf if _searches_short(simulation) else max(_ETA_SECONDS, _ETA_SHARE_OF_RUN * seconds)
    tasks: list[Callable[[], Any]] = [
        partial(drawer, range(count), feedback, inspect=inspect),
        partial(_quick_eta, simulation, seconds / statistics.count, eta_budget, feedback),
    ]
    # Fewer realizations may mean a large grid, whose memory allows only one task at a time.
    threads = request.settings.threads if count == _MOST_REALIZATIONS else 1
    drawn, eta = ordered_map(lambda task: task(), tasks, threads)
    layers = [grid.cut(layer, box).reshape(count, -1) for layer in drawn]

    all_coordinates = [inspection.subject.variable.samples.coordinates for inspection in inspections]
    subjects, main_areas = [], []
    shift_by_trend = 0.0
    for subject, variograms, mean_field in sorted(inspections, key=lambda inspection: inspection.subject.layer):
        feedback.check()
        values = layers[subject.layer]
        area = Area.of(subject, box, values)
        if not len(area.cells):
            continue
        honoured = (
            count_honoured_samples(area, values, all_coordinates, request.settings.snap) if len(area.weights) else None
        )
        subjects.append(_subject_checks(area, variograms, honoured, bool(given_parameters & VARYING_ANISOTROPY)))
        if subject.layer == 0 and not subject.partial:
            main_areas.append(area)
            if given_parameters & _TREND_PARAMETERS:
                # Each area counts by its share of all simulated cells, whose number is `totals.nodes`.
                shift_by_trend += (
                    trend_shift(area, mean_field) * np.count_nonzero(area.is_kept) / statistics.totals.nodes
                )

    means = sample_means(main_areas, statistics.totals.means, summary.relations, shift_by_trend)
    model_correlation = summary.correlation if len(summary.relations) == 1 else None
    relations = [_relation_checks(relation, model_correlation, box, layers) for relation in summary.relations]
    return Reproduction(
        simulation=simulation,
        grid=grid,
        seed=drawer.seed,
        given_parameters=given_parameters,
        drawn=drawn,
        statistics=statistics,
        subjects=subjects,
        relations=[checks for checks in relations if checks is not None],
        means=means,
        eta=eta,
    )


def _axis_variograms(
    grid: Grid, values: np.ndarray, other_values: np.ndarray | None = None, longest_lag: float = np.inf
) -> list[AxisVariogram]:
    """Return the variograms of `values` `(realizations, nodes)`, or their cross variograms with `other_values`.

    There is one for each axis of the grid that has pairs of unmasked cells. The lags reach half across the grid, or to
    `longest_lag` in map units if that is less. On a large grid the pairs start from a fixed selection of the cells.
    """
    if other_values is None:
        other_values = values
    is_active = grid.active().ravel()
    start_nodes = np.flatnonzero(is_active)
    if len(start_nodes) > PAIRS_PER_LAG:
        start_nodes = start_nodes[np.sort(np.random.default_rng(0).integers(len(start_nodes), size=PAIRS_PER_LAG))]
    start_indices = np.unravel_index(start_nodes, grid.shape)

    variograms = []
    names = (tr("east-west"), tr("north-south"), tr("vertical"))
    for axis, (name, spacing) in enumerate(zip(names, np.abs(grid.steps))):
        array_axis = grid.dimensions - 1 - axis  # x is the last axis of an array
        cell_count = grid.shape[array_axis]
        stride = int(np.prod(grid.shape[array_axis + 1 :]))  # between the numbers of adjacent nodes
        longest_in_cells = max(min(cell_count // 2, longest_lag / spacing), 1)
        lags, semivariances = [], []
        for lag in np.unique(np.ceil(longest_in_cells * _LAG_SHARES).astype(int)):
            starts = start_nodes[start_indices[array_axis] + lag < cell_count]
            starts = starts[is_active[starts + lag * stride]]
            ends = starts + lag * stride
            increments = (values[:, ends] - values[:, starts]).astype(float)
            other_increments = (other_values[:, ends] - other_values[:, starts]).astype(float)
            products = increments * other_increments
            products = products[:, np.isfinite(products[0])]
            if products.size:
                lags.append(lag * spacing)
                semivariances.append(products.mean(axis=1) / 2)
        if lags:
            direction = np.eye(grid.dimensions)[axis]
            variograms.append(AxisVariogram(name, direction, np.array(lags), np.transpose(semivariances)))
    return variograms


def _subject_checks(
    area: Area, variograms: list[AxisVariogram], honoured: Honouring | None, anisotropy_varies: bool
) -> SubjectChecks:
    """Check a subject's histogram, its field's `variograms` and its model, and add the count of `honoured` samples.

    If the anisotropy varies, no one variogram holds, so neither the field nor the model is checked.
    """
    field = model = None
    if not anisotropy_varies:
        lag_checks = []
        for axis in variograms:
            comparisons = field_check(area, axis.direction, axis.lags, axis.semivariances)
            lag_checks += [replace(comparison, name=axis.name) for comparison in comparisons]
        field = worst(lag_checks) if lag_checks else None
        with single_threaded_blas():
            model = model_check(area.subject)
    if area.subject.partial:
        # Its rock type's cells differ between realizations, and those that always have it are no fair share of them.
        return SubjectChecks(area, variograms, samples=honoured, histogram=None, field=None, model=model)
    return SubjectChecks(area, variograms, samples=honoured, histogram=histogram_checks(area), field=field, model=model)


def _relation_checks(
    relation: Relation, model_correlation: float | None, box: Grid, layers: list[np.ndarray]
) -> RelationChecks | None:
    """Check the realizations' correlation between the main variable and another; `None` if they share no cell.

    It is compared with that of the samples, each weighted by the cells nearest to it; or without samples, with any
    `model_correlation`. Each of `layers` is `(realizations, nodes of the box)`.
    """
    main = layers[0][:_RELATED_REALIZATIONS]
    other = layers[relation.layer or 0][:_RELATED_REALIZATIONS] if relation.nodes is None else relation.nodes[None]
    cells = np.flatnonzero(np.isfinite(main[0] + other[0]))
    if not len(cells):
        return None
    cells = np.random.default_rng(0).choice(cells, min(len(cells), _RELATED_CELLS), replace=False)

    score_main = _normal_score_function(main)
    score_other = _normal_score_function(other)
    main_scores = score_main(main)
    other_scores = score_other(other)
    sampled_scores = np.array([score_main(relation.samples[0]), score_other(relation.samples[1])])
    # A raster has one row, which goes with every realization.
    realization_pairs = zip(*np.broadcast_arrays(main_scores[:, cells], other_scores[:, cells]))
    equal_weights = np.ones(len(cells))
    correlations = np.array([_correlation(np.array(pair), equal_weights) for pair in realization_pairs])

    check = None
    if len(relation.coordinates):
        _, nearest_samples = build_tree(relation.coordinates).query(box.coordinates(cells))
        weights = np.bincount(nearest_samples, minlength=len(relation.coordinates)) / len(cells)
        effective_count = 1 / float(weights @ weights)
        check = correlation_check(correlations, _correlation(sampled_scores, weights), effective_count)
    elif model_correlation is not None:
        check = correlation_check(correlations, model_correlation, np.inf)
    return RelationChecks(
        relation=relation,
        scatter=np.array([main[0, cells], other[0, cells]]),
        sampled=sampled_scores,
        variograms=_axis_variograms(box, main_scores, other_scores)[:2],
        correlation=float(correlations.mean()),
        check=check,
    )


def _normal_score_function(values: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """Return a function that turns any values into normal scores, under the distribution of the finite `values`."""
    finite_values = values[np.isfinite(values)].astype(float)
    finite_values = finite_values[:: 1 + len(finite_values) // _MOST_SCORED_VALUES]
    table = NormalScores.of(finite_values, np.ones(len(finite_values)), (finite_values.min(), finite_values.max()))
    distinct_values = np.unique(table.values)
    return partial(np.interp, xp=distinct_values, fp=table.forward(distinct_values))


def _correlation(pairs: np.ndarray, weights: np.ndarray) -> float:
    """Return the weighted correlation of the two rows of `pairs` `(2, n)`, or NaN if either is constant."""
    if not np.ptp(pairs[:, weights > 0], axis=1).all():
        return np.nan
    covariance = np.cov(pairs, aweights=weights, ddof=0)
    return float(covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1]))


def _searches_short(simulation: Simulation) -> bool:
    """Return whether any field's search for neighbours ends within a range of its variogram.

    Nodes that are drawn in groups nearly keep their variogram under such a search, so only η shows the harm.
    """
    for design in simulation.designs:
        if any(design.search.radius < max(structure.ranges) for structure in design.inner.structures):
            return True
    return False


def _quick_eta(simulation: Simulation, seconds_each: float, budget: float, feedback: Feedback) -> Survey | None:
    """Estimate η from a few rows of the covariance, or return `None` if that fails or takes over `budget` seconds.

    `seconds_each` is the time that one realization took, from which a hopeless attempt is foreseen.
    """
    if simulation.moments is None:  # the method has no exact covariance
        return None
    if seconds_each > _SLOW_REALIZATION and _ETA_ROWS * seconds_each > budget:
        return None
    deadline = time.monotonic() + budget
    hurried = replace(feedback.muted(), is_cancelled=lambda: feedback.is_cancelled() or time.monotonic() > deadline)
    try:
        return measure_eta(simulation.moments(hurried), _ETA_ROWS, hurried)
    except (Cancelled, NotConverged):
        feedback.check()  # raises again if it was the user who cancelled, and not the deadline
        return None
