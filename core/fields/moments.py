"""The exact moments of what a method draws, beside those of its model (Emery and Peláez, 2011, §2).

A method's scores, which are its Gaussian values before any back-transform, are linear in the noise and the data. So
their mean and covariance can be computed without drawing a realization, and compared with what the variogram and
kriging prescribe. `FieldMoments` does that for one field, and the other classes combine fields as the methods do.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Callable

import numpy as np

from ..base.blas import product
from ..base.feedback import Feedback
from ..data.grid import Grid
from ..data.sites import Sites
from ..model.single import FieldModel
from ..plan.design import Design
from ..plan.steps import Plan
from ..variogram.model import Variogram
from .gaussian import GaussianField
from .model_moments import SingleModel, unit_vectors


@dataclass(frozen=True, eq=False)
class Engine:
    """What draws a method's main field, so that an assessment can describe it and try others.

    Attributes
    ----------
    grid
        The grid of that field.
    sites
        The places of its samples.
    variogram
        Its whole model, nugget included.
    design
        The choices of path, neighbours and conditioning.
    plan
        The solved kriging systems that turn noise into the field.
    """

    grid: Grid
    sites: Sites
    variogram: Variogram
    design: Design
    plan: Plan


class Moments(ABC):
    """The mean and the covariance of a method's scores, as it simulates them and as its model wants them.

    A covariance comes as some of its columns, `(variables, all nodes, len(nodes))`: that of each variable at every
    node with the main variable at the numbered `nodes`. The main variable is the first.
    """

    @property
    @abstractmethod
    def engine(self) -> Engine:
        """What draws the main field."""

    @property
    def grid(self) -> Grid:
        """The grid whose nodes the moments are of."""
        return self.engine.grid

    @property
    def counted_nodes(self) -> np.ndarray:
        """Whether each node counts in a comparison, as those within the mask do."""
        return self.grid.active().ravel()

    @abstractmethod
    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the columns at `nodes` of the covariance that the realizations have."""

    @abstractmethod
    def prescribed(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the columns at `nodes` of the covariance that the model prescribes."""

    @abstractmethod
    def mean_error(self, feedback: Feedback) -> np.ndarray:
        """Return the expected value of the main variable's scores less the model's, at every node."""


@dataclass(frozen=True, eq=False)
class FieldMoments(Moments):
    """The moments of one conditioned field times a local scale, plus any trend with uncertain coefficients.

    Attributes
    ----------
    field
        The field as it is simulated.
    model
        The field as it should be.
    data
        `(sites, 1)`, the values that both are conditioned on.
    scale
        The factor on the field: one number, or one for each node.
    trends
        How the scores respond to each of the independent standard normal deviates that draw the trend's coefficients,
        `(nodes, deviates)`: first as simulated, and then by the model. None without such a trend.
    """

    field: GaussianField
    model: SingleModel
    data: np.ndarray
    scale: np.ndarray | float = 1.0
    trends: tuple[np.ndarray, np.ndarray] | None = None

    @classmethod
    def of(cls, field: GaussianField, model: FieldModel, feedback: Feedback) -> FieldMoments:
        """Return the moments of a `field` that was prepared for `model`, with that model's data, scale and trend."""
        exact = SingleModel.of(field.grid, model.variogram, model.sites, field.design.settings, feedback)
        # The scores are a mean, a trend and a scale times the field. The trend is `drift.columns` times coefficients,
        # whose errors are `drift.root` times deviates. A deviate of 1 lowers the data by its column of
        # `model.loadings`.
        drift = model.drift
        scale = drift.scale.nodes  # `(nodes,)`, or without axes if it is constant
        if not drift.columns:
            return cls(field, exact, model.data, scale)
        trend_columns = np.column_stack([np.broadcast_to(column.nodes, field.grid.size) for column in drift.columns])

        def response(mean_given: Callable[[np.ndarray, Feedback], np.ndarray]) -> np.ndarray:
            """Return what a deviate adds to the trend, less what the field takes back to honour the samples."""
            change = trend_columns @ drift.root - scale[..., None] * mean_given(model.loadings, feedback)
            return change.astype(np.float32)

        return cls(field, exact, model.data, scale, trends=(response(field.mean), response(exact.mean)))

    @property
    def engine(self) -> Engine:
        return Engine(
            grid=self.field.grid,
            sites=self.model.sites,
            variogram=self.model.variogram,
            design=self.field.design,
            plan=self.field.plan,
        )

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        columns = self.field.covariance_times(unit_vectors(self.grid.size, nodes), feedback)
        return self._with_scale_and_trend(columns, nodes, self.trends[0] if self.trends else None)

    def prescribed(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        columns = self.model.columns(nodes, feedback)
        return self._with_scale_and_trend(columns, nodes, self.trends[1] if self.trends else None)

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        return self.scale * (self.field.mean(self.data, feedback) - self.model.mean(self.data, feedback))[:, 0]

    def _with_scale_and_trend(self, columns: np.ndarray, nodes: np.ndarray, response: np.ndarray | None) -> np.ndarray:
        """Turn the field's covariance `columns` at `nodes` into the scores', in place, and add the axis of variables.

        A trend's `response` R, which is one of `trends`, adds the covariance R Rᵀ.
        """
        columns = scale_columns(columns, nodes, self.scale)
        if response is not None:
            columns += product(response, response[nodes].T)
        return columns[None]


@dataclass(frozen=True, eq=False)
class FaultlessMoments(Moments):
    """The moments of a field that is simulated exactly as the model of `like` prescribes."""

    like: Moments

    @property
    def engine(self) -> Engine:
        return self.like.engine

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self.like.prescribed(nodes, feedback)

    def prescribed(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self.like.prescribed(nodes, feedback)

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        return np.zeros(self.grid.size)


@dataclass(frozen=True, eq=False)
class MixedMoments(Moments):
    """The moments of variables that are weighted sums of independent fields.

    Attributes
    ----------
    fields
        The moments of each field. The first is the main variable's own.
    mixing
        `(variables, fields)`, the weights. A secondary variable that is known everywhere has a row of zeros: it does
        not vary, so nothing covaries with it.
    """

    fields: Sequence[Moments]
    mixing: np.ndarray

    @property
    def engine(self) -> Engine:
        return self.fields[0].engine

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self._mix(lambda field: field.simulated(nodes, feedback))

    def prescribed(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self._mix(lambda field: field.prescribed(nodes, feedback))

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        return self.mixing[0] @ np.array([field.mean_error(feedback) for field in self.fields])

    def _mix(self, columns_of: Callable[[Moments], np.ndarray]) -> np.ndarray:
        """Return the variables' covariance columns, where `columns_of` gives those of one field.

        The covariance of variable i with the main one is the sum over the fields k of `mixing[i, k] * mixing[0, k]`
        times field k's own. The terms are large, so they are made one at a time.
        """
        terms = (
            (weights * weights[0]).astype(np.float32)[:, None, None] * columns_of(field)
            for field, weights in zip(self.fields, self.mixing.T)
            if weights[0]
        )
        return reduce(np.add, terms)


@dataclass(frozen=True, eq=False)
class PiecedMoments(Moments):
    """The moments of a grid whose pieces come from different fields, such as one for each rock type.

    Only the covariance within a piece is modelled, and that between pieces is given as zero.

    Attributes
    ----------
    box
        The whole grid.
    pieces
        For each piece: the moments of its field, the numbers of its nodes in `box`, and the numbers of the same nodes
        in that field's own grid.
    """

    box: Grid
    pieces: Sequence[tuple[Moments, np.ndarray, np.ndarray]]

    @property
    def engine(self) -> Engine:
        """That of the piece with the most nodes."""
        moments, _, _ = max(self.pieces, key=lambda piece: len(piece[1]))
        return moments.engine

    @property
    def grid(self) -> Grid:
        return self.box

    @property
    def counted_nodes(self) -> np.ndarray:
        """Whether each node lies in a piece."""
        in_piece = np.zeros(self.box.size, dtype=bool)
        for _, box_nodes, _ in self.pieces:
            in_piece[box_nodes] = True
        return in_piece

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self._assemble(nodes, lambda moments, field_nodes: moments.simulated(field_nodes, feedback))

    def prescribed(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self._assemble(nodes, lambda moments, field_nodes: moments.prescribed(field_nodes, feedback))

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        """Return each node's error of the mean in its own piece, and 0 outside all pieces."""
        errors = np.zeros(self.box.size)
        for moments, box_nodes, field_nodes in self.pieces:
            errors[box_nodes] = moments.mean_error(feedback)[field_nodes]
        return errors

    def _assemble(self, nodes: np.ndarray, columns_of: Callable[[Moments, np.ndarray], np.ndarray]) -> np.ndarray:
        """Return the covariance columns at `nodes` of the box, where `columns_of` gives a field's at its own nodes."""
        blocks = []
        for moments, box_nodes, field_nodes in self.pieces:
            _, columns, in_piece = np.intersect1d(nodes, box_nodes, assume_unique=True, return_indices=True)
            # A piece without any of the nodes is still asked for one column, which tells its number of variables.
            asked_nodes = field_nodes[in_piece] if len(in_piece) else field_nodes[[0]]
            block = columns_of(moments, asked_nodes)[:, field_nodes, : len(columns)]
            blocks.append((box_nodes, columns, block))

        variable_count = max(len(block) for _, _, block in blocks)
        covariances = np.zeros((variable_count, self.box.size, len(nodes)), dtype=np.float32)
        for box_nodes, columns, block in blocks:
            covariances[: len(block), box_nodes[:, None], columns] = block
        return covariances


def scale_columns(columns: np.ndarray, nodes: np.ndarray, scale: np.ndarray | float) -> np.ndarray:
    """Turn a field's covariance `columns` `(all nodes, len(nodes))` into those of `scale` times the field.

    `scale` is one number, or one for each node. The columns are changed in place, and returned.
    """
    if np.ndim(scale) or scale != 1:
        factors = np.broadcast_to(scale, len(columns)).astype(np.float32)
        columns *= factors[:, None]
        columns *= factors[nodes]
    return columns
