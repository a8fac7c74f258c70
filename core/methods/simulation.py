"""What every method prepares: something that draws realizations, and what is known about it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Callable, Protocol

import numpy as np

from ..base.feedback import Feedback
from ..data.grid import Grid
from ..model.variable import Residuals, Variable
from ..plan.noise import Noise
from ..variogram.model import Variogram

if TYPE_CHECKING:
    from ..fields.moments import Moments
    from ..plan.design import Design


@dataclass(frozen=True, eq=False)
class Subject:
    """A Gaussian field that the run report checks against its `variogram`, and whose values should follow `variable`.

    The field lies on `grid`. Its values end up in `layer`, at `cells` of the simulated box or at all.
    """

    title: str
    variable: Variable
    residuals: Residuals
    variogram: Variogram
    grid: Grid
    layer: int = 0
    cells: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Relation:
    """Another variable whose relation to the main one the report checks: a simulated `layer`, or a raster's `nodes`.

    `samples` holds both variables' values `(2, n)` at the `coordinates` where both are known.
    """

    name: str
    coordinates: np.ndarray
    samples: np.ndarray
    layer: int | None = None
    nodes: np.ndarray | None = None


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
    """A prepared job on the bounding box of a grid's mask. `layers` names its stacks, the main one first.

    `moments` gives the exact covariance, if the method is linear.
    """

    method: str
    sampler: Sampler
    layers: tuple[str, ...]
    variogram: str
    samples_used: int
    design: Design
    moments: Callable[[Feedback], Moments] | None
    relations: tuple[Relation, ...] = ()
    correlation: float | None = None
    working_layers: int = 1  # arrays of a realization's size that drawing one takes
    described: dict[str, object] = field(default_factory=dict)  # further settings, for the metadata

    def exact_moments(self, feedback: Feedback) -> Moments:
        if self.moments is None:
            raise ValueError("only a linear method has exact moments")
        return self.moments(feedback)

    def bytes_per_realization(self, grid: Grid) -> float:
        """The memory that each realization of a batch takes while it is drawn."""
        return 4.0 * grid.size * (self.working_layers + len(self.layers) * (1 if grid.mask is None else 2))
