"""Multi-collocated cosimulation, and the stepwise transform: one field for each variable, drawn in turn.

Under the intrinsic and reverse Markov models, Y = ρZ + R with R independent of Z (Emery and Peláez,
2011, Eq. 32). So R alone is simulated, conditioned on the samples' residuals.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...fields.moments import IntrinsicMoments, Moments
from ...model.drift import Drift
from ...model.job import Job
from ...model.joint.collocation import Collocation, score_spread
from ...model.joint.table import Joint, regress
from ...model.variable import Residuals, choose_variogram
from ...plan.noise import Noise
from ...transform.stepwise import Stepwise
from ...variogram.model import Variogram
from ..options import Cosimulation
from ..sequential.sampler import SequentialSampler, build_sampler
from ..simulation import Inspect, Simulation, Subject


@dataclass(frozen=True, eq=False)
class _Link:
    """One variable: its own field, and how the `earlier` layers (and for `stepwise`, the raster) enter its scores."""

    sampler: SequentialSampler
    earlier: tuple[int, ...]
    slopes: np.ndarray
    correlation: float
    stepwise: Stepwise | None = None
    secondary: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class ChainSampler:
    links: tuple[_Link, ...]

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        for link in self.links:
            layer = link.sampler.subject.layer
            link.sampler.scores(noise.branch(layer) if layer else noise, out[layer], feedback, inspect)
            for index, scores in enumerate(out[layer]):
                feedback.check()
                earlier = [out[other, index] for other in link.earlier]
                if link.stepwise:
                    link.stepwise.backward(scores, earlier if link.secondary is None else [link.secondary, *earlier])
                for slope, values in zip(link.slopes, earlier):
                    scores += np.float32(slope) * values
        for link in self.links:
            link.sampler.restoration.apply(out[link.sampler.subject.layer], feedback)


def prepare_chain(
    joint: Joint, given: Variogram | str | None, method: Cosimulation, stepwise: bool, job: Job, feedback: Feedback
) -> Simulation:
    """Variables with more samples go first, and each is related to the rasters and to all before it."""
    order = sorted(range(len(joint.variables)), key=lambda index: -len(joint.rows[index]))
    links = {}
    for position, index in enumerate(order):
        about = feedback.about(joint.names[index]) if len(order) > 1 else feedback
        make = _stepwise_link if stepwise else _linear_link
        links[index] = make(joint, index, tuple(order[:position]), given, method, job, about)
    main = links[0].sampler
    correlation = links[0].correlation or links[min(1, len(links) - 1)].correlation

    def moments(feedback: Feedback) -> Moments:
        if len(links) > 1 or stepwise:
            feedback.note(tr("η is that of the main variable's own field, given the variables drawn before it."))
        return IntrinsicMoments(
            main.moments(feedback), 0.0 if joint.secondaries or len(links) > 1 else method.correlation or 0.0
        )

    return Simulation(
        "cosimulation",
        ChainSampler(tuple(links.values())),
        joint.names,
        str(main.subject.variogram),
        len(joint.rows[0]),
        main.field.design,
        moments,
        joint.relations,
        correlation,
    )


def _field(
    joint: Joint,
    index: int,
    residuals: Residuals,
    drift: Drift,
    given: Variogram | str | None,
    job: Job,
    feedback: Feedback,
    variance: float | None = None,
) -> SequentialSampler:
    variable = joint.variables[index]
    variogram = choose_variogram(given, variable, residuals, job.settings, feedback, variance)
    subject = Subject(variable.samples.name, variable, residuals, variogram, job.box, index)
    return build_sampler(subject, variable, residuals, drift, job, feedback)


def _linear_link(
    joint: Joint,
    index: int,
    earlier: tuple[int, ...],
    given: Variogram | str | None,
    method: Cosimulation,
    job: Job,
    feedback: Feedback,
) -> _Link:
    variable, rows, secondary = joint.variables[index], joint.rows[index], joint.merged_secondary(index)
    drift, slopes, correlation, unknown = Drift.constant(variable.mean), np.zeros(0), 0.0, np.zeros(len(rows))
    if earlier:
        means = np.array([joint.variables[other].mean for other in earlier])
        spreads = np.sqrt([joint.variables[other].variance for other in earlier])
        columns = [(joint.scores(other) - mean) / spread for other, mean, spread in zip(earlier, means, spreads)]
        predictors = np.column_stack(columns + ([secondary.samples] if secondary else []))[rows]
        found = regress(predictors, variable.scores, variable.weights, variable.samples.name)
        slopes, correlation = found.slopes[: len(earlier)] / spreads, found.correlation
        from_raster = np.float32(found.slopes[-1]) * np.nan_to_num(secondary.nodes) if secondary else 0.0
        scale = math.sqrt(1 - correlation**2)
        drift = Drift(
            found.intercept - float(slopes @ means) + from_raster,
            found.intercept + np.nan_to_num(predictors) @ found.slopes,
            scale,
            scale,
        )
        unknown = np.isnan(predictors) @ found.slopes**2
    elif secondary:
        relation = Collocation.of(joint, index, secondary, score_spread(variable, given), method, job, feedback)
        drift, correlation = relation.drift(secondary, rows), relation.correlation
        unknown = relation.unknown(secondary)[rows]
    if correlation:
        feedback.note(
            tr("The variogram is that of the standardized residual, fitted as the reverse Markov model needs.")
            if given is None
            else tr("The residual takes the given variogram, as in the intrinsic model.")
        )
    # Where a sample lacks a predictor, that predictor's share of the variance counts as an error in its residual.
    residuals = Residuals.of(
        replace(variable, error_variances=variable.error_variances + unknown), drift.sample_mean, drift.sample_scale
    )
    return _Link(_field(joint, index, residuals, drift, given, job, feedback), earlier, slopes, correlation)


def _stepwise_link(
    joint: Joint,
    index: int,
    earlier: tuple[int, ...],
    given: Variogram | str | None,
    method: Cosimulation,
    job: Job,
    feedback: Feedback,
) -> _Link:
    variable, secondary = joint.variables[index], joint.merged_secondary(index)
    columns = ([secondary.samples] if secondary else []) + [joint.scores(other) for other in earlier]
    if not columns:
        return _linear_link(joint, index, earlier, given, method, job, feedback)
    predictors, name = np.column_stack(columns)[joint.rows[index]], variable.samples.name
    both = np.isfinite(predictors).all(axis=1)
    transform, known = Stepwise.fit(predictors[both], variable.scores[both], variable.weights[both], name)
    feedback.note(
        tr("Stepwise transform in {count} classes of the variables before it.").format(count=len(transform.classes))
    )
    correlation = regress(predictors, variable.scores, variable.weights, name).correlation
    factors = np.zeros(len(both))
    factors[both] = known
    # A sample that lacks an earlier variable tells about its factor only as far as a linear relation would.
    rest = 1 - correlation**2
    factors[~both] = (variable.scores[~both] - variable.mean) / math.sqrt(variable.variance * rest)
    errors = (variable.error_variances / variable.variance + ~both * correlation**2) / rest
    sampler = _field(
        joint, index, Residuals(variable.samples.coordinates, factors, errors), Drift(), given, job, feedback, 1.0
    )
    return _Link(
        sampler, earlier, np.zeros(0), correlation, transform, np.nan_to_num(secondary.nodes) if secondary else None
    )
