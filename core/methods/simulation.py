"""What every method prepares: something that draws realizations, and what is known about it."""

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

_BYTES_PER_SAMPLE = 48  # its data, noise, residual and coefficient, and their copies


@dataclass(frozen=True, eq=False)
class Subject:
    """A Gaussian field that the run report checks against its `variogram`, and whose values should follow `variable`.

    The field lies on `grid`. Its values end up in `layer`, at `cells` of the simulated box or at all. They are
    `partial` if it fills other cells too, in some realizations.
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
        variable, own = model.variable.first(model.own), model.sites.take(slice(model.own))
        residuals = Residuals(variable.samples.coordinates, model.data[: model.own, 0], own.error_variances)
        return cls(variable.samples.name, variable, residuals, model.variogram, model.job.box, layer)


Inspect = Callable[[Subject, np.ndarray], None]
"""Is shown each subject's Gaussian realizations `(realizations, nodes)` before they are transformed back."""


def uninspected(subject: Subject, scores: np.ndarray) -> None:
    pass


class Sampler(Protocol):
    """Draws realizations. It is immutable and can be pickled, so threads and Dask workers can share it."""

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        """Fill `out`, a Float32 `(layers, realizations, nodes)`, in the data's units."""


@dataclass(frozen=True, eq=False)
class Simulation:
    """A prepared job on the bounding box of a grid's mask, with the `summary` of its model.

    `designs` are those of its Gaussian fields, the main one's first, and `moments` gives the exact
    covariance, if the method is linear.
    """

    method: str
    sampler: Sampler
    summary: Summary
    designs: tuple[Design, ...] = ()
    moments: Callable[[Feedback], Moments] | None = None
    working_layers: int = 1  # arrays of a realization's size that drawing one takes
    most_realizations: int | None = None  # where each needs one of the rock types'

    def require_enough(self, realizations: int) -> None:
        if self.most_realizations is not None and realizations > self.most_realizations:
            text = tr(
                "DOMAIN_RASTER has {count} realizations, and each of the {wanted} REALIZATIONS needs its own. Ask for "
                "fewer, or simulate more rock types."
            )
            raise InputError(text.format(count=self.most_realizations, wanted=realizations))

    @property
    def layers(self) -> tuple[str, ...]:
        """The names of its stacks, the main one first."""
        return self.summary.names

    def exact_moments(self, feedback: Feedback) -> Moments:
        if self.moments is None:
            raise InputError(tr("This method has no exact moments, so its accuracy cannot be computed."))
        return self.moments(feedback)

    def bytes_per_realization(self, grid: Grid) -> float:
        """The memory that each realization of a batch takes while it is drawn."""
        grids = self.working_layers + len(self.layers) * (1 if grid.mask is None else 2)
        return 4.0 * grid.size * grids + _BYTES_PER_SAMPLE * self.summary.samples_used
