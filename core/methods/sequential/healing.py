"""Drawing node by node, with self-healing of an inflated variance (Zanon, 2004, ch. 4).

Under a varying mean or strictly collocated cokriging, a realization's *scores* (its transformed values) tend to vary
more than they should, which overstates the extremes. Self-healing keeps track of the variance of the nodes drawn so
far, and narrows the distribution of the next ones while that is too high.

Narrowing cannot undo an inflation that lies in the kriging estimates themselves, as under a very smooth secondary. So
beyond Zanon's rules, a variance that still rises shrinks the estimates too.

The scores are a *drift* (a local mean and scale) applied to a Gaussian *field*. The field's *plan* lists, in steps of
nodes that do not depend on each other, each node's neighbours, kriging weights and kriging standard deviation.
"""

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

# These three are Zanon's. A variance here is a multiple of the one that the scores should have.
_FREE_NODES = 20  # are drawn without healing, to give a first variance
_ACCEPTED_VARIANCE = 1.02
_NARROWING_RANGE = 0.01  # ACC of Eq. 4.6

# The whole draw shrinks by the variance's excess over the first of these, divided by the second, and at most by the
# third. They are judgements.
_SHRINK_FROM = 1.025
_SHRINK_RANGE = 0.04
_MOST_SHRINKAGE = 0.5

# Zanon updates the variance after each node, which is slow in Python. Here the nodes come in chunks, each of which
# adds about one part in so many to those drawn so far. It is a judgement.
_CHUNK_DIVISOR = 100


def node_by_node(model: FieldModel) -> FieldModel:
    """Return the model with the settings of classic SGS, under which a plan has each node's whole distribution.

    Each node then has its own kriging system, which holds the samples and the nugget.
    """
    job = model.job.with_settings(group_size=1, conditioning="direct", separate_nugget=False)
    return replace(model, job=replace(job, general=True))  # the general planner shares no system between nodes


def healing_caveats(self_healing: bool) -> list[str]:
    """Return the warning that an accuracy report leaves `self_healing` out, or an empty list if it is off."""
    if not self_healing:
        return []
    return [
        tr(
            "Self-healing is not linear, so its effect cannot be computed. The figures are for the same run with "
            "SELF_HEALING off, so take them as a rough guide."
        )
    ]


@dataclass(frozen=True, eq=False)
class Healing:
    """A way to draw a field that narrows a node's distribution whenever the realization's variance is too high.

    Attributes
    ----------
    drift
        The local mean and scale that turn the field into scores.
    centre
        The mean that the scores should have.
    variance
        The variance that the scores should have.
    by_mean
        Whether to follow the rule for a varying mean (Zanon's Eq. 4.7), and not that for collocated cokriging (Eq. 4.5
        and 4.6).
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
        """Fill `out` `(realizations, nodes)` with the healed field, to which the drift is not yet applied.

        The `field` must have been planned `node_by_node`. `data` `(samples, 1 or realizations)` are its values at the
        samples. Any `shift` `(nodes,)` moves each node's estimate by so many of its kriging standard deviations.

        A node's value is its kriging estimate plus a random departure. The rules look at *standard* scores, which
        should have a mean of 0 and a variance of 1.
        """
        # A row holds its node's noise until the node is drawn, and then its value. It is Float64, so that rounding
        # does not tip the test of the variance differently in batches of another size.
        state = noise.branch(0).columns(field.plan.rows, feedback).astype(float)
        state[field.site_rows] = data
        local_mean = np.broadcast_to(self.drift.mean.nodes, field.grid.size)
        local_scale = np.broadcast_to(self.drift.scale.nodes, field.grid.size)
        score_std = np.sqrt(self.variance)
        drawn_count = 0
        sums = np.zeros((2, len(noise)))  # of each realization's standard scores so far, and of their squares

        for step in field.plan.steps:
            for chunk in slices(len(step), 1 + drawn_count // _CHUNK_DIVISOR):
                feedback.check()
                # The neighbours' rows and weights come first, and the node's own row and standard deviation last.
                rows, matrix = step.take(chunk)
                nodes = rows[-1]
                kriging_std = matrix[:, 0, -1:].astype(float)
                estimate = (matrix[:, :, :-1] @ state[rows[:-1].T])[:, 0]
                if shift is not None:
                    estimate += kriging_std * shift[nodes, None]
                departure = kriging_std * state[nodes]
                to_standard = local_scale[nodes, None] / score_std
                standard_estimate = (local_mean[nodes, None] - self.centre) / score_std + to_standard * estimate
                drawn_count += len(nodes)

                if drawn_count > _FREE_NODES:
                    # The variance that each realization would have, if this chunk were left unhealed.
                    mean, mean_square = (sums + _power_sums(standard_estimate + to_standard * departure)) / drawn_count
                    running_variance = mean_square - mean**2
                    standard_std = to_standard * kriging_std
                    departure *= self._narrowing(running_variance, standard_estimate, departure, standard_std)

                    kept_share = 1 - np.clip((running_variance - _SHRINK_FROM) / _SHRINK_RANGE, 0, _MOST_SHRINKAGE)
                    standard_estimate -= (1 - kept_share) * to_standard * estimate
                    estimate = kept_share * estimate
                    departure = kept_share * departure

                sums += _power_sums(standard_estimate + to_standard * departure)
                state[nodes] = estimate + departure
        field.finish(noise, state, data, out, feedback)  # which copies the nodes to `out`, and honours data on nodes

    def _narrowing(
        self, running_variance: np.ndarray, estimate: np.ndarray, departure: np.ndarray, kriging_std: np.ndarray
    ) -> np.ndarray:
        """Return the factor on each `departure` `(nodes, realizations)`, which is 1 where the variance is accepted.

        `running_variance` v `(realizations,)`, the kriging `estimate` y and `kriging_std` are of standard scores.
        Under collocated cokriging, the kriging variance is multiplied by exp(-3 (v - 1) / ACC) (Eq. 4.6). Under a
        varying mean it is capped at exp(-|y|) (Eq. 4.7, with L = 1), but only for a departure away from the centre.
        The factor is on the standard deviation, so both exponents are halved.
        """
        is_inflated = running_variance > _ACCEPTED_VARIANCE
        if not self.by_mean:
            factor = np.exp(-1.5 * np.maximum(running_variance - 1, 0) / _NARROWING_RANGE)
            return np.where(is_inflated, factor, 1.0)
        is_outward = departure * estimate > 0
        largest_std = np.exp(-np.abs(estimate) / 2)
        return np.where(is_inflated & is_outward, np.minimum(largest_std / kriging_std, 1), 1.0)


def _power_sums(values: np.ndarray) -> np.ndarray:
    """Return the sum of each column of `values`, and the sum of its squares, as `(2, columns)`."""
    return np.stack([values.sum(axis=0), np.einsum("ij,ij->j", values, values)])
