"""Keeping the kriging systems of very smooth models stable."""

from __future__ import annotations

from dataclasses import replace

from ..base.feedback import Feedback
from ..base.language import tr
from .fitting.family import significant
from .model import Variogram
from .shapes import is_smooth

_LEAST_NUGGET = 0.001  # of the smooth sill


def smooth_sill(variogram: Variogram) -> float:
    """The sill of the structures that are very smooth."""
    return sum(part.sill for part in variogram.structures if is_smooth(part.kind, part.smoothness))


def regularize(variogram: Variogram, feedback: Feedback) -> Variogram:
    """The model with the least nugget that keeps the systems of a very smooth structure stable."""
    least = significant(_LEAST_NUGGET * smooth_sill(variogram))
    if variogram.nugget >= least:
        return variogram
    feedback.note(
        tr(
            "Regularized the variogram with a nugget of {nugget:g}: so smooth a structure is unstable without one."
        ).format(nugget=least)
    )
    return replace(variogram, nugget=least)
