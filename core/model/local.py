"""A mean and a variance that vary over the grid (Zanon, 2004, §3.1 and 3.2)."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..base.errors import InputError
from ..base.language import tr
from ..methods.options import GSGS, has_mean
from ..raster.reading import Surface, source_name
from ..transform.analytic import Analytic
from ..transform.normal_scores import NormalScores
from .drift import Drift
from .job import Reader
from .variable import Variable

_WINDOW_SAMPLES = 12
_SAMPLES_PER_BIN = 20


def local_drift(variable: Variable, own: int, local: GSGS, read: Reader) -> Drift:
    """The mean and scale of the scores. Only the first `own` samples count in estimating them."""
    drift = _local_mean(variable, own, local, read) if has_mean(local) else Drift.constant(variable.mean)
    factor = None
    if local.variance is not None:
        factor = read.filled(local.variance, "VARIANCE_RASTER")
        if local.proportional_effect:
            read.feedback.ignored("PROPORTIONAL_EFFECT", "VARIANCE_RASTER")
        if (
            min(factor.nodes[read.box.active().ravel()].min(), factor.samples.min(initial=0)) < 0
            or factor.nodes.max() == 0
        ):
            raise InputError(
                tr("VARIANCE_RASTER must not be negative, or zero everywhere. Give variances, in any unit.")
            )
    elif local.proportional_effect:
        factor = _proportional_effect(variable, own, read)
    if factor is None:
        return drift
    # With samples, only the pattern of the variance is taken from the raster: they set its level.
    level = max(float(np.average(factor.samples[:own], weights=variable.weights[:own])), 1e-30) if own else 1.0
    scale, sample_scale = (np.sqrt(np.maximum(part / level, 1e-6)) for part in (factor.nodes, factor.samples))
    return replace(drift, scale=scale, sample_scale=sample_scale)


def _local_mean(variable: Variable, own: int, local: GSGS, read: Reader) -> Drift:
    surfaces = [read.filled(source, "TREND") for source in local.trend]
    names = [source_name(source, f"TREND {number}") for number, source in enumerate(local.trend, 1)]
    if local.mean is not None:
        given = read.filled(local.mean, "MEAN_RASTER")
        if isinstance(variable.transform, Analytic) and variable.transform.logarithm and given.nodes.min() <= 0:
            raise InputError(
                tr("MEAN_RASTER has values of zero or less, which have no logarithm. Give it in the data's units.")
            )
        given = Surface(
            variable.transform.forward(given.nodes).astype(np.float32), variable.transform.forward(given.samples)
        )
        # The score of a mean is not the mean of the scores, so normal scores are calibrated on the samples.
        if not surfaces and not (own > 2 and isinstance(variable.transform, NormalScores)):
            return Drift(given.nodes, given.samples)
        surfaces.append(given)
        names.append("MEAN_RASTER")
    if own < len(surfaces) + 2:
        raise InputError(tr("There are too few samples to regress on TREND. Add samples, or give MEAN_RASTER."))
    columns = np.column_stack([surface.samples for surface in surfaces])
    weights, scores = variable.weights[:own], variable.scores[:own]
    centre, spread = np.average(columns[:own], axis=0, weights=weights), columns[:own].std(axis=0)
    spread[spread <= 1e-7 * np.abs(centre)] = np.inf
    level, root = float(np.average(scores, weights=weights)), np.sqrt(weights)
    slopes = (
        np.linalg.lstsq((columns[:own] - centre) / spread * root[:, None], (scores - level) * root, rcond=1e-6)[0]
        / spread
    )
    at_samples = level + (columns - centre) @ slopes
    explained = 1 - np.average((scores - at_samples[:own]) ** 2, weights=weights) / np.cov(
        scores, aweights=weights, ddof=0
    )
    read.feedback.note(
        tr("The local mean is regressed on {names}, and explains {share:.0%} of the variance.").format(
            names=", ".join(names), share=explained
        )
    )
    if explained < 0.02:
        read.feedback.warn(
            tr("The local mean barely follows the samples. Check its rasters, their units and their CRS.")
        )
    at_nodes = level + sum((surface.nodes - c) * slope for surface, c, slope in zip(surfaces, centre, slopes))
    return Drift(np.asarray(at_nodes, dtype=np.float32), at_samples)


def _proportional_effect(variable: Variable, own: int, read: Reader) -> Surface:
    """The variance of moving windows, binned by their mean (Zanon's Eq. 3.4) and mapped by the local mean."""
    if own < 3 * _SAMPLES_PER_BIN:
        raise InputError(
            tr("PROPORTIONAL_EFFECT needs at least {least} samples. Turn it off, or give VARIANCE_RASTER.").format(
                least=3 * _SAMPLES_PER_BIN
            )
        )
    tree, scores = cKDTree(read.coordinates[:own]), variable.scores[:own]

    def windows(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Weights fall to zero at the window's edge, so the map has no steps."""
        lengths, near = tree.query(points, _WINDOW_SAMPLES + 1)
        weights = 1 - (lengths / (lengths[:, -1:] * (1 + 1e-6))) ** 2
        weights /= weights.sum(axis=1, keepdims=True)
        means = np.sum(weights * scores[near], axis=1)
        return means, np.sum(weights * (scores[near] - means[:, None]) ** 2, axis=1)

    means, variances = windows(read.coordinates)
    bins = np.array_split(np.argsort(means[:own]), min(own // _SAMPLES_PER_BIN, 10))
    centres, factors = ([float(values[members].mean()) for members in bins] for values in (means, variances))
    read.feedback.note(
        tr(
            "Proportional effect: the local variance goes from {low:.2f} times the average where values are low to "
            "{high:.2f} times where they are high."
        ).format(low=factors[0] / np.mean(factors), high=factors[-1] / np.mean(factors))
    )
    chunks = np.array_split(np.arange(read.box.size), 1 + read.box.size // 100_000)
    at_nodes = np.concatenate([windows(read.box.coordinates(chunk))[0] for chunk in chunks])
    return Surface(np.interp(at_nodes, centres, factors).astype(np.float32), np.interp(means, centres, factors))
