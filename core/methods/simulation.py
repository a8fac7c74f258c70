"""What every method prepares: something that draws realizations, and what is known about it.

The code that runs batches and writes files should not know the methods. It gets a `Simulation`, whose *sampler* fills
arrays with realizations. A *layer* is one quantity in them, such as the main variable. The *box* is the smallest part
of the grid that holds its mask, and its nodes are numbered in a flat row.

The run report must check the Gaussian fields behind the values, which are gone once they are transformed back to the
data's units. So a sampler shows each field to an `Inspect` function on the way, with a `Subject` that describes it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Protocol

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..fields.moments import Moments
from ..model.base import Summary
from ..model.single import FieldModel
from ..model.variable import Variable
from ..plan.design import Design
from ..plan.noise import Noise
from ..variogram.model import Variogram
from ..variogram.residuals import Residuals

_BYTES_PER_NODE = 4.0  # Float32
# An estimate, of six Float64 in each realization: a sample's value, noise, residual and coefficient, and their copies.
_BYTES_PER_SAMPLE = 48


@dataclass(frozen=True, eq=False)
class Subject:
    """A Gaussian field that the run report checks, with all that it is checked against.

    Attributes
    ----------
    title
        Its name in the report.
    variable
        The samples, which the values in the data's units should follow.
    residuals
        The field at the samples: their transformed values, with any mean and local scale taken out.
    variogram
        The model that the field should reproduce.
    grid
        The nodes on which the field is drawn.
    layer
        The layer that its values end up in.
    cells
        The nodes of the box that hold its values in every realization, or `None` for all.
    partial
        Whether it may fill other cells too, in some realizations, as under simulated rock types.
    """

    title: str
    variable: Variable
    residuals: Residuals
    variogram: Variogram
    grid: Grid
    layer: int = 0
    cells: np.ndarray | None = None
    partial: bool = False

    @classmethod
    def of(cls, model: FieldModel, layer: int = 0) -> Subject:
        """Describe the field of `model` by its own samples, without those that it takes from other rock types."""
        variable = model.variable.first(model.host_count)  # the hosts are its own samples, and come first
        own_sites = model.sites.take(slice(model.host_count))
        residuals = Residuals(
            variable.samples.coordinates, model.data[: model.host_count, 0], own_sites.error_variances
        )
        return cls(
            title=variable.samples.name,
            variable=variable,
            residuals=residuals,
            variogram=model.variogram,
            grid=model.job.box,
            layer=layer,
        )


Inspect = Callable[[Subject, np.ndarray], None]
"""A function that is shown each subject's Gaussian realizations `(realizations, nodes)`, which are then overwritten."""


def no_inspection(subject: Subject, scores: np.ndarray) -> None:
    """Do nothing. This is the `Inspect` of realizations that no report checks."""


class Sampler(Protocol):
    """What draws realizations. It is immutable and can be pickled, so threads and Dask workers can share it."""

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        """Fill `out`, a Float32 `(layers, realizations, nodes)`, with values in the data's units.

        All random numbers must come from `noise`, which has a stream for each realization. That keeps a realization
        the same in any batch.
        """


@dataclass(frozen=True, eq=False)
class Simulation:
    """A job that is ready to draw realizations on its box.

    Attributes
    ----------
    method
        The method's name in the metadata, such as "gsgs".
    sampler
        What draws the realizations.
    summary
        What the run returns of its model.
    designs
        The path, group size and neighbours of each of its Gaussian fields, the main field's first.
    moments
        A function that gives the realizations' exact mean and covariance, or `None` if there is none.
    working_layers
        How many arrays of the box's size it takes to draw one realization, besides the result.
    most_realizations
        The number of simulated maps of rock types, if each realization needs one of them.
    """

    method: str
    sampler: Sampler
    summary: Summary
    designs: tuple[Design, ...] = ()
    moments: Callable[[Feedback], Moments] | None = None
    working_layers: int = 1
    most_realizations: int | None = None

    def require_enough(self, realizations: int) -> None:
        """Raise `InputError` if there are too few simulated maps of rock types for so many `realizations`."""
        if self.most_realizations is not None and realizations > self.most_realizations:
            text = tr(
                "DOMAIN_RASTER has {count} realizations, and each of the {wanted} REALIZATIONS needs its own. Ask for "
                "fewer, or simulate more rock types."
            )
            raise InputError(text.format(count=self.most_realizations, wanted=realizations))

    @property
    def layers(self) -> tuple[str, ...]:
        """The names of the layers, the main variable's first."""
        return self.summary.names

    def exact_moments(self, feedback: Feedback) -> Moments:
        """Return the realizations' exact mean and covariance, beside the model's, or else raise `InputError`."""
        if self.moments is None:
            raise InputError(
                tr(
                    "The accuracy of this method cannot be computed, since its realizations have no known covariance. "
                    "Judge it by cross-validation instead."
                )
            )
        return self.moments(feedback)

    def bytes_per_realization(self, grid: Grid) -> float:
        """Estimate the memory that each realization of a batch takes while it is drawn for `grid`."""
        # Under a mask, each layer is drawn on the box and then copied onto the whole grid.
        copies = 1 if grid.mask is None else 2
        arrays = self.working_layers + len(self.layers) * copies
        return _BYTES_PER_NODE * grid.size * arrays + _BYTES_PER_SAMPLE * self.summary.samples_used
