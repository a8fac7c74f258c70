"""A variable's linear relation to a secondary that is known everywhere."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...methods.options import Cosimulation
from ...raster.reading import Surface
from ...variogram.model import Variogram
from ...variogram.text import as_variogram
from ..drift import Drift
from ..job import Job, Reader
from ..variable import Variable
from .table import Joint, regress

_STRONGEST = 0.995


@dataclass(frozen=True, eq=False)
class Collocation:
    """A variable's relation to one standardized secondary: score = `level` + ρ · `unit` · secondary + residual."""

    correlation: float
    local: Surface  # ρ at the nodes and the places
    level: float
    unit: float

    @classmethod
    def of(
        cls,
        joint: Joint,
        index: int,
        secondary: Surface,
        spread: float,
        method: Cosimulation,
        job: Job,
        feedback: Feedback,
    ) -> Collocation:
        """`spread` is the standard deviation of the scores."""
        variable = joint.variables[index]
        correlation, level, unit = method.correlation if index == 0 else None, variable.mean, spread
        raster = method.correlation_raster if index == 0 else None
        if correlation is None and len(variable.samples):
            found = regress(
                secondary.samples[joint.rows[index], None], variable.scores, variable.weights, variable.samples.name
            )
            correlation = found.correlation
            feedback.note(
                tr("The correlation with the secondary is {value:.3f}, estimated from the samples.").format(
                    value=correlation
                )
            )
            if not found.typical and correlation and raster is None and job.settings.mean is None:
                feedback.note(
                    tr(
                        "The samples favour some values of the secondary, so the relation is extended to the rest by "
                        "regression."
                    )
                )
                level, unit = found.intercept, float(found.slopes[0]) / correlation
        elif correlation is not None and len(variable.samples):
            _warn_if_contradicted(correlation, secondary.samples[joint.rows[index]], variable.scores, feedback)
        elif correlation is None and raster is None:
            raise InputError(tr("Without samples the correlation cannot be estimated. Give CORRELATION."))
        if raster is None:
            return cls(
                correlation or 0.0,
                Surface(np.array(correlation, np.float32), np.full(len(joint.places), correlation)),
                level,
                unit,
            )
        local = Reader(job.grid, job.box, joint.places, feedback).filled(raster, "CORRELATION_RASTER", correlation)
        if np.abs(local.nodes).max() > 1:
            raise InputError(
                tr("CORRELATION_RASTER must lie between -1 and 1. Rescale it, or declare its NoData value.")
            )
        local = Surface(*(np.clip(part, -_STRONGEST, _STRONGEST) for part in (local.nodes, local.samples)))
        return cls(float(local.nodes[job.box.active().ravel()].mean()), local, level, unit)

    def unknown(self, secondary: Surface) -> np.ndarray:
        """At each place, the variance of the secondary's share of the score: zero, unless the secondary is missing."""
        return np.isnan(secondary.samples) * (self.unit * self.local.samples) ** 2

    def drift(self, secondary: Surface, rows: np.ndarray) -> Drift:
        at_samples = self.local.samples[rows]
        return Drift(
            self.level + self.unit * self.local.nodes * np.nan_to_num(secondary.nodes),
            self.level + self.unit * at_samples * np.nan_to_num(secondary.samples[rows]),
            np.sqrt(1 - self.local.nodes**2),
            np.sqrt(1 - at_samples**2),
        )


def _warn_if_contradicted(correlation: float, secondary: np.ndarray, scores: np.ndarray, feedback: Feedback) -> None:
    both = np.isfinite(secondary)
    if both.sum() >= 20 and np.ptp(secondary[both]) > 0 < np.ptp(scores[both]):
        observed = float(np.corrcoef(secondary[both], scores[both])[0, 1])
        if abs(observed - correlation) > 0.2 + 2 / math.sqrt(both.sum()):
            feedback.warn(
                tr("CORRELATION is {given:g}, but the samples show {observed:.2f}.").format(
                    given=correlation, observed=observed
                )
            )


def score_spread(variable: Variable, given: Variogram | str | None) -> float:
    """The standard deviation that the variable's scores should have."""
    return math.sqrt(variable.variance if variable.standard or given is None else as_variogram(given).sill)
