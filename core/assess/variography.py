"""The samples' experimental variograms, beside a fitted or given model.

A model is judged by eye against half the mean squared difference of pairs of samples, by distance and direction.
Both are of the *scores*, the values after the transform that the simulation would apply. With several variables the
model is a coregionalization, and each two of them also have a cross variogram. A `Joint` lines the variables up by
place: its `scores(i)` has NaN where variable i has no sample, and its `rows[i]` has the place of each of its samples.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import single_threaded_blas
from ..data.samples import Samples
from ..model.job import Job
from ..model.joint.coregionalization import choose_coregionalization
from ..model.joint.table import Joint
from ..model.single import FieldModel
from ..variogram.experimental import Experimental, Pairs, horizontal_direction
from ..variogram.model import Coregionalization, Variogram


@dataclass(frozen=True, eq=False)
class Curve:
    """One experimental variogram among the `curves` of a `Variography`, which has an example.

    Attributes
    ----------
    pair : tuple of two int
        The variables' indices in `Variography.names`. They are equal for a variogram, and differ for a cross variogram.
    name : str
        The direction in words, such as "azimuth 45°".
    direction : ndarray of shape (2 or 3,), or None
        The unit vector (east, north, up) along which the pairs of samples lie, or `None` for all directions.
    found : Experimental
        For each class of distance that has pairs: their mean distance in map units (`lags`), their `semivariances`
        and their number (`counts`).
    """

    pair: tuple[int, int]
    name: str
    direction: np.ndarray | None
    found: Experimental


@dataclass(frozen=True, eq=False)
class Variography:
    """A variogram model and the samples' experimental variograms, as `fit_variogram` returns them.

    All semivariances are of the transformed values, which by default have a variance near 1.

    Attributes
    ----------
    model : Variogram or Coregionalization
        The fitted or given model, which `simulate` accepts. It is a coregionalization if there are several variables.
    names : tuple of str
        The variables' names, the main one first.
    curves : tuple of Curve
        For each variable and each two variables, the experimental variogram in all directions, along the main azimuth,
        across it, and in 3D vertically.
    map : ndarray, shape (21, 21)
        The main variable's semivariance by the offset in plan between two samples. North is up, an offset of zero is
        in the middle, and NaN marks an offset without pairs.
    limit : float
        The longest distance between paired samples, in map units. The map reaches that far on each side.
    samples_used : int
        The number of the main variable's samples.
    notes, warnings : tuple of str
        The messages of the fit.
    scores : ndarray, shape (samples_used,)
        The main variable's transformed values under that model, sorted by place.

    Examples
    --------
    >>> import condsim
    >>> places = np.random.default_rng(1).uniform(0, 100, (30, 2))
    >>> samples = condsim.Samples(places, np.sin(places[:, 0] / 20))
    >>> raw = condsim.Distribution(transform="none")
    >>> variography = condsim.fit_variogram(samples, variogram="0.5 spherical(60)", distribution=raw)
    >>> [curve.name for curve in variography.curves]
    ['all directions', 'azimuth 0°', 'azimuth 90°']
    >>> variography.map.shape, variography.samples_used
    ((21, 21), 30)
    """

    model: Variogram | Coregionalization
    names: tuple[str, ...]
    curves: tuple[Curve, ...]
    map: np.ndarray
    limit: float
    samples_used: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    scores: np.ndarray


def directions(
    model: Variogram | Coregionalization | None, dimensions: int, azimuth: float | None = None
) -> dict[str, np.ndarray]:
    """Return unit vectors by their names for the user: along `azimuth`, across it, and in 3D upward.

    `azimuth` is in degrees clockwise from north. By default it is that of the model's last structure, or else 0.
    """
    if azimuth is None:
        azimuth = model.structures[-1].azimuth if model and model.structures else 0.0
    vectors = {}
    for angle in (azimuth, azimuth + 90):
        vectors[tr("azimuth {angle:g}°").format(angle=angle % 180)] = horizontal_direction(angle, dimensions)
    if dimensions == 3:
        vectors[tr("vertical")] = np.array([0.0, 0.0, 1.0])
    return vectors


def compare_variograms(
    job: Job, extra: Sequence[Samples], azimuth: float | None, lags: int, maximum_lag: float | None, feedback: Feedback
) -> Variography:
    """Return the model of the job's samples and of any `extra` variables, with their experimental variograms.

    `azimuth` is that of the first directional variogram, or `None` for the model's. `lags` is the number of classes
    of distance. `maximum_lag` is the longest distance in map units, or `None` for one that suits the samples' extent.
    """
    with single_threaded_blas():
        model, joint = _model_and_scores(job, extra, feedback)
    feedback.warn_of_unused()

    pairs = Pairs.among(joint.places, maximum_lag)
    named_directions: dict[str, np.ndarray | None] = {tr("all directions"): None}
    named_directions.update(directions(model, job.box.dimensions, azimuth))
    curves = []
    for i, j in combinations_with_replacement(range(len(joint.variables)), 2):
        for name, direction in named_directions.items():
            experimental = pairs.variogram(joint.scores(i), joint.scores(j), direction, lags)
            curves.append(Curve((i, j), name, direction, experimental))
    return Variography(
        model=model,
        names=joint.names,
        curves=tuple(curves),
        map=pairs.map(joint.scores(0)),
        limit=pairs.limit,
        samples_used=len(joint.rows[0]),
        notes=tuple(feedback.notes),
        warnings=tuple(feedback.warnings),
        scores=joint.variables[0].scores,
    )


def _model_and_scores(
    job: Job, extra: Sequence[Samples], feedback: Feedback
) -> tuple[Variogram | Coregionalization, Joint]:
    """Return the given or fitted model, and a table of all variables' places with the scores that it describes."""
    joint = Joint.of(extra, (), job, feedback)  # with no secondary rasters
    if len(extra):
        return choose_coregionalization(joint, None, job, feedback), joint
    field = FieldModel.stationary(joint.variables[0], job.given_variograms.main(feedback), job, feedback)
    variable = field.variable
    if any(column.varies for column in field.drift.columns):  # the model describes what a trend with depth leaves
        variable = replace(variable, scores=field.drift.standardized(variable.scores))
    return field.variogram, replace(joint, variables=(variable,))
