"""Drawing node by node, with self-healing of an inflated variance (Zanon, 2004, ch. 4)."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...base.parallel import slices
from ...fields.gaussian import GaussianField
from ...model.drift import Drift
from ...model.single import FieldModel
from ...plan.noise import Noise

_FREE_NODES = 20
_ACCEPTED_VARIANCE = 1.02
_RANGE = 0.01  # ACC of Eq. 4.6
_SHRINK_FROM, _SHRINK_RANGE = 1.025, 0.04
_UPDATES = 100  # a chunk adds at most a hundredth to the nodes drawn so far


def node_by_node(model: FieldModel) -> FieldModel:
    """The model with the settings that give each node its whole conditional distribution."""
    job = model.job.with_settings(group_size=1, conditioning="direct", separate_nugget=False)
    return replace(model, job=replace(job, general=True))


def without_healing() -> str:
    return tr(
        "Self-healing is not linear, so its effect cannot be computed. The figures are for the same run without it."
    )


@dataclass(frozen=True, eq=False)
class Healing:
    """Narrows a node's distribution whenever the realization's variance would exceed `variance` by 2%.

    `by_mean` is the rule for a varying mean (Eq. 4.7), and otherwise it is that for collocated
    cokriging (Eq. 4.5 and 4.6). `centre` and `variance` are those that the scores should have.

    Narrowing cannot undo an inflation that lies in the estimates themselves, as under a very smooth
    secondary. So beyond those rules, a variance that still rises shrinks the whole draw.
    """

    drift: Drift
    centre: float
    variance: float
    by_mean: bool

    def draw(
        self,
        field: GaussianField,
        noise: Noise,
        data: np.ndarray,
        shift: np.ndarray | None,
        out: np.ndarray,
        feedback: Feedback,
    ) -> None:
        """As `GaussianField.draw`, for a field of single nodes; `shift` is added to each node's noise."""
        # Float64, so that rounding does not tip the test of the variance differently in batches of another size.
        state = noise.branch(0).columns(field.plan.rows, feedback).astype(float)
        state[field.site_rows] = data
        mean, scale = (
            np.broadcast_to(part, field.grid.size) for part in (self.drift.mean.nodes, self.drift.scale.nodes)
        )
        unit, count, sums = np.sqrt(self.variance), 0, np.zeros((2, len(noise)))
        for step in field.plan.steps:
            for groups in slices(len(step), 1 + count // _UPDATES):
                feedback.check()
                rows, matrix = step.take(groups)
                nodes, spread = rows[-1], matrix[:, 0, -1:].astype(float)
                estimate = (matrix[:, :, :-1] @ state[rows[:-1].T])[:, 0]
                if shift is not None:
                    estimate += spread * shift[nodes, None]
                ratio = scale[nodes, None] / unit
                expected = (mean[nodes, None] - self.centre) / unit + ratio * estimate
                departure = spread * state[nodes]
                count += len(nodes)
                if count > _FREE_NODES:
                    total, squares = (sums + _moments(expected + ratio * departure)) / count
                    running = squares - total**2
                    departure *= self._factor(running, expected, departure, ratio * spread)
                    shrink = 1 - np.clip((running - _SHRINK_FROM) / _SHRINK_RANGE, 0, 0.5)
                    expected -= (1 - shrink) * ratio * estimate
                    estimate, departure = shrink * estimate, shrink * departure
                sums += _moments(expected + ratio * departure)
                state[nodes] = estimate + departure
        field.finish(noise, state, data, out, feedback)

    def _factor(
        self, running: np.ndarray, expected: np.ndarray, departure: np.ndarray, spread: np.ndarray
    ) -> np.ndarray:
        """What each node's standard deviation is multiplied by."""
        inflated = running > _ACCEPTED_VARIANCE
        if not self.by_mean:
            return np.where(inflated, np.exp(-1.5 * np.maximum(running - 1, 0) / _RANGE), 1.0)
        outward = departure * expected > 0
        return np.where(inflated & outward, np.minimum(np.exp(-np.abs(expected) / 2) / spread, 1), 1.0)


def _moments(values: np.ndarray) -> np.ndarray:
    return np.stack([values.sum(axis=0), np.einsum("ij,ij->j", values, values)])
