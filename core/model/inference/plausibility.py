"""Keeping a variogram that does not suit the samples from distorting their histogram.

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

JUDGED_SAMPLES = 500
_CHANCE = 0.005  # on each side
_HARMLESS = 1.5  # times the variance, more or less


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
