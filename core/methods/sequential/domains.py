"""Drawing a variable within rock types, one type after another (Zanon, 2004, §3.5).

Each rock type has its own distribution and variogram, and so its own sampler. A *patch* is one type's model, with the
nodes of the whole grid that it may fill. Across a *soft* boundary the values should not jump. So a type is also
conditioned on its *rim*: cells along the contact, which belong to types that were drawn before it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...fields.moments import Moments, PiecedMoments
from ...model.varying.domains import Patch
from ...model.varying.simulated_types import SimulatedTypes
from ...plan.noise import Noise
from ..simulation import Inspect
from .sampler import SequentialSampler, realize_model


@dataclass(frozen=True, eq=False)
class DomainSampler:
    """The sampler of a variable within rock types.

    `box` is the grid that is filled. `patches` holds each type with its sampler, in the order in which they are drawn.
    `simulated_types` has a map of the types for each realization, or is `None` if one map serves for all.
    """

    box: Grid
    patches: tuple[tuple[Patch, SequentialSampler], ...]
    simulated_types: SimulatedTypes | None = None

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        """Fill `out` `(1, realizations, nodes)` in the data's units, with NaN where no type is simulated."""
        out.fill(np.nan)
        for patch, sampler in self.patches:
            type_noise = noise.branch(patch.code % 2**32)  # a code may be negative, and a branch's key may not
            # Each realization has its own transform, trend and data, which are the field's values at the samples.
            realized = realize_model(sampler.model, type_noise, feedback)
            if len(patch.rim):
                # The values across the contact join the data, under this type's transform.
                realized = patch.model.with_rim(realized, out[0][:, patch.rim])

            # A type is drawn on its own part of the grid, whose nodes `patch.places_in_model` numbers.
            type_values = np.empty((len(noise), sampler.field.grid.size), dtype=np.float32)
            sampler.draw_scores(type_noise, realized, type_values, feedback, inspect)
            sampler.restoration.apply(type_values, feedback, realized.transforms)
            for target, source, realization in zip(out[0], type_values, noise.realizations):
                has_type = self._has_type(patch, realization)
                target[patch.places[has_type]] = source[patch.places_in_model[has_type]]

    def _has_type(self, patch: Patch, realization: int) -> np.ndarray | slice:
        """Return an index into `patch.places`, which selects those that have its rock type in that realization."""
        if self.simulated_types is None:
            return slice(None)
        type_number = np.searchsorted(self.simulated_types.codes, patch.code)  # the maps hold indices into the codes
        return self.simulated_types.nodes[realization].take(patch.places) == type_number

    def moments(self, feedback: Feedback) -> Moments:
        """Return the exact mean and covariance of the scores within each type, under the first map of the types."""
        if any(len(patch.rim) for patch, _ in self.patches):
            feedback.warn(
                tr(
                    "Across a soft boundary, η (the error in how alike the cells are) leaves out the errors of the "
                    "cells on the other side. Take it as a rough guide near the contacts between rock types."
                )
            )
        if self.simulated_types:
            feedback.note(tr("η is that of the grades within the first realization of the rock types."))
        pieces = []
        for patch, sampler in self.patches:
            has_type = self._has_type(patch, 0)
            nodes = patch.places[has_type]
            if len(nodes):
                pieces.append((sampler.moments(feedback), nodes, patch.places_in_model[has_type]))
        return PiecedMoments(self.box, pieces)
