"""Experimental variograms beside a fitted or given model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import single_threaded_blas
from ..data.samples import Samples
from ..model.job import Job
from ..model.joint.coregionalization import choose_coregionalization
from ..model.joint.table import Joint
from ..model.single import FieldModel
from ..variogram.experimental import Experimental, Pairs, horizontal
from ..variogram.model import Coregionalization, Variogram


@dataclass(frozen=True, eq=False)
class Curve:
    """The experimental variogram of the variables numbered `pair`, along a unit `direction` or in all."""

    pair: tuple[int, int]
    name: str
    direction: np.ndarray | None
    found: Experimental


@dataclass(frozen=True, eq=False)
class Variography:
    """A `model` of the transformed variables `names`, their experimental `curves`, and the first one's `map`.

    The map is north up, and spans `limit` on each side of a lag of zero. `scores` are the first
    variable's under that model, sorted by place.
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
    """Unit vectors by name: along `azimuth` or the model's, across it, and in 3D upward."""
    if azimuth is None:
        azimuth = model.structures[-1].azimuth if model and model.structures else 0.0
    found = {
        tr("azimuth {angle:g}°").format(angle=angle % 180): horizontal(angle, dimensions)
        for angle in (azimuth, azimuth + 90)
    }
    return found if dimensions == 2 else {**found, tr("vertical"): np.array([0.0, 0.0, 1.0])}


def compare_variograms(
    job: Job, extra: Sequence[Samples], azimuth: float | None, lags: int, maximum_lag: float | None, feedback: Feedback
) -> Variography:
    """The model of the job's samples and any `extra` ones, beside their experimental variograms."""
    model: Variogram | Coregionalization
    with single_threaded_blas():
        joint = Joint.of(extra, (), job, feedback)
        if len(extra):
            model = choose_coregionalization(joint, None, job, feedback)
        else:
            field = FieldModel.stationary(joint.variables[0], job.given.main(feedback), job, feedback)
            variable = field.variable
            if any(column.varies for column in field.drift.columns):  # the model is of what a trend with depth leaves
                variable = replace(variable, scores=field.drift.standardized(variable.scores))
            model, joint = field.variogram, replace(joint, variables=(variable,))
    feedback.warn_of_unused()
    pairs, count = Pairs.among(joint.places, maximum_lag), len(joint.variables)
    ways: dict[str, np.ndarray | None] = {tr("all directions"): None, **directions(model, job.box.dimensions, azimuth)}
    curves = tuple(
        Curve((i, j), name, way, pairs.variogram(joint.scores(i), joint.scores(j), way, lags))
        for i in range(count)
        for j in range(i, count)
        for name, way in ways.items()
    )
    messages = tuple(feedback.notes), tuple(feedback.warnings)
    return Variography(
        model,
        joint.names,
        curves,
        pairs.map(joint.scores(0)),
        pairs.limit,
        len(joint.rows[0]),
        *messages,
        joint.variables[0].scores,
    )
