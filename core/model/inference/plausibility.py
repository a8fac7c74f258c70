"""Guards on an inferred distribution: against a variogram that does not suit the samples, and a heavy tail.

An inferred transform takes its scale mostly from the differences between neighbours. If the variogram is
too smooth, it squeezes the scores together, and realizations would vary far more than the samples do.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.linalg import orth
from scipy.special import chdtri

from ...base.blas import product
from ...base.feedback import Feedback
from ...base.language import tr
from ...transform.moments import back_transformed
from ...transform.warp import Warp
from ..variable import Variable
from .posterior import Posterior
from .scores import even_deviates

JUDGED_SAMPLES = 500
_CHANCE = 0.005  # on each side
_HARMLESS = 1.5  # times the variance, more or less
_HEAVY_TAIL = 0.2  # of the mean's height above the lowest value


def plausible_stretch(values: np.ndarray, design: np.ndarray, covariance: np.ndarray, feedback: Feedback) -> float:
    """The factor on the field's `values` that gives them a variance about their trend which the `covariance` allows.

    It is 1 while chance explains their variance (Satterthwaite, 1946). Beyond that, it brings them back the
    more the further out they are, and from twice as far it gives exactly the variance that is expected.
    """
    basis = orth(design)
    residual = np.eye(len(values)) - basis @ basis.T
    spread = product(product(residual, covariance), residual)
    expected, observed = float(np.trace(spread)), float(np.sum((residual @ values) ** 2))
    if min(expected, observed) <= 1e-12:
        return 1.0
    freedom, ratio = expected**2 / float(np.sum(spread**2)), observed / expected
    low, high = chdtri(freedom, [1 - _CHANCE, _CHANCE]) / freedom
    edge = math.log(min(low, 1 / _HARMLESS) if ratio < 1 else max(high, _HARMLESS))
    excess = math.log(ratio) / edge
    if excess <= 1:
        return 1.0
    text = (
        tr("Neighbouring samples differ more than the variogram allows, so the results are too sure near them.")
        if ratio < 1
        else tr("Neighbouring samples are more alike than the variogram expects, so the maps are too rough.")
    )
    cure = tr("Check VARIOGRAM, or leave it out. If it was fitted, model a trend or rock types.")
    feedback.warn(f"{text} {cure}")
    return math.exp((edge * max(2 - excess, 0) - math.log(ratio)) / 2)


def warn_of_heavy_tail(posterior: Posterior, variable: Variable, feedback: Feedback) -> None:
    """Warn if much of the mean lies in what values add beyond the largest sample, of which no sample tells."""
    transforms, scores = posterior.draw(even_deviates(posterior.deviates)[:, ::4])
    deviates = np.linspace(-5, 5, 41)
    weights, parts, top = np.exp(-(deviates**2) / 2), np.zeros(2), 0.0
    for warp, own in zip(transforms, scores.T):
        if isinstance(warp, Warp):
            values, top = back_transformed(warp, own.mean() + own.std() * deviates), warp.spline.top
            parts += [weights @ np.maximum(values - end, 0) for end in (top, warp.spline.bottom)]
    if parts[0] > _HEAVY_TAIL * parts[1]:
        feedback.warn(
            tr(
                "About {share:.0%} of the mean of '{name}' comes from beyond the largest sample, {top:.4g}, where the "
                "tail is extrapolated. Means and totals are less sure than quantiles and probabilities. Give a MAXIMUM "
                "if you know one."
            ).format(share=parts[0] / parts[1], name=variable.samples.name, top=top)
        )
