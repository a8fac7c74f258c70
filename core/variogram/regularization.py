"""Keeping the kriging systems of very smooth models stable.

Under a Gaussian structure, or a Matérn one of high smoothness, close samples say almost the same, and their covariance
matrix is singular to within rounding. A small nugget cures that.
"""

from __future__ import annotations

from dataclasses import replace

from ..base.feedback import Feedback
from ..base.language import tr
from .fitting.family import round_significant
from .model import Variogram
from .shapes import is_smooth

_LEAST_NUGGET = 0.001  # as a share of the very smooth structures' sill; a judgement


def smooth_sill(variogram: Variogram) -> float:
    """Return the summed sill of the structures that are so smooth that they need a nugget."""
    return sum(structure.sill for structure in variogram.structures if is_smooth(structure.kind, structure.smoothness))


def regularize(variogram: Variogram, feedback: Feedback) -> Variogram:
    """Return the model with its nugget raised to what its very smooth structures need, and note any change."""
    least_nugget = round_significant(_LEAST_NUGGET * smooth_sill(variogram))  # to three digits
    if variogram.nugget >= least_nugget:
        return variogram
    text = tr("Regularized the variogram with a nugget of {nugget:g}: so smooth a structure is unstable without one.")
    feedback.note(text.format(nugget=least_nugget))
    return replace(variogram, nugget=least_nugget)
