"""Cosimulation: a variable with secondary rasters, or with other variables.

A variable that is costly to measure is often related to others that are better known. `model.joint` chooses the kind
of cokriging that uses them, and builds its model. Each kind of model has a sampler in this folder: `chain` for
multi-collocated cokriging and the stepwise transform, `full` for full cokriging, and `strict` for strictly collocated.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.parameters import parameter
from ...data.samples import Samples
from ...data.settings import COKRIGINGS, require_choice
from ...model.job import Job
from ...model.joint.chain import ChainModel
from ...model.joint.choice import JointModel, extra_samples, joint_model, require_second_variable
from ...model.joint.full import FullModel
from ...model.joint.table import Related, unsampled_name
from ...raster.reading import RasterSource
from ..base import Method
from ..sequential.healing import healing_caveats
from ..simulation import Simulation
from .chain import prepare_chain
from .full import prepare_full
from .strict import prepare_strict


@dataclass(frozen=True, eq=False)
class Cosimulation(Method):
    """Simulation of a variable with the help of related rasters, or together with other measured variables.

    Pass it as the `method` of `simulate`, `krige` or `cross_validate`. A raster is a file, or an array with the grid's
    shape. A simulation needs `secondary` or `extra`, unless it has no samples and its variogram is a coregionalization.

    Parameters
    ----------
    secondary : sequence of rasters, optional
        Related variables that are known nearly everywhere, in any unit, such as a sensor's map (SECONDARY).
    extra : sequence of Samples, optional
        Other measured variables, each under its own name (EXTRA_FIELDS). They need not share the main variable's
        places. They are simulated too, and returned in `Result.others`.
    cokriging : str, default "automatic"
        How the variables inform each other (COKRIGING).

        - "automatic" is "full" with `extra` variables, unless they have too many samples, and with a
          coregionalization. Otherwise it is "multi-collocated".
        - "multi-collocated" regresses each variable on the rasters and on the better-sampled variables, and
          simulates the residual.
        - "full" cokriges all variables under a linear model of coregionalization.
        - "strictly-collocated" uses the secondary at each node alone, and leaves out `extra`. It inflates the
          variance and the correlation.
        - "stepwise" transforms each variable within classes of those before it, which keeps curved relations.
    correlation : float, optional
        The correlation between the transformed variable and the secondary, above -1 and below 1 (CORRELATION). By
        default it is estimated from the samples.
    correlation_raster : raster, optional
        A correlation that varies over the area, from -1 to 1, for the two collocated kinds (CORRELATION_RASTER).
    self_healing : bool, default False
        Whether to narrow the draws whenever strictly collocated cokriging inflates a realization's variance
        (SELF_HEALING). It smooths the result.

    Raises
    ------
    InputError
        If `cokriging` is none of those names, or `correlation` is not above -1 and below 1.

    Examples
    --------
    An unconditional field that follows a raster, which rises toward the east:

    >>> import numpy as np
    >>> from condsim import Distribution, Grid, simulate
    >>> grid = Grid.from_extent((0, 10, 0, 10), cell_size=1)
    >>> eastward = np.tile(np.arange(10.0), (10, 1))
    >>> method = Cosimulation(secondary=[eastward], correlation=0.8)
    >>> result = simulate(None, grid, "1 spherical(3)", method=method, seed=1, distribution=Distribution("none"))
    >>> round(float(result.values[:, :, 0].mean())), round(float(result.values[:, :, -1].mean()))
    (-1, 1)
    """

    secondary: Sequence[RasterSource] = parameter("SECONDARY", (), raster=True)
    extra: Sequence[Samples] = parameter("EXTRA_FIELDS", ())
    cokriging: str = parameter("COKRIGING", "automatic")
    correlation: float | None = parameter("CORRELATION")
    correlation_raster: RasterSource | None = parameter("CORRELATION_RASTER", raster=True)
    self_healing: bool = parameter("SELF_HEALING", False)

    def __post_init__(self) -> None:
        require_choice("COKRIGING", self.cokriging, COKRIGINGS)
        if self.correlation is not None and not -1 < self.correlation < 1:
            raise InputError(
                tr("CORRELATION is {value}. Give a number above -1 and below 1.").format(value=self.correlation)
            )

    @property
    def _related(self) -> Related:
        """The fields that the model depends on."""
        return Related(
            secondary=self.secondary,
            extra=self.extra,
            cokriging=self.cokriging,
            correlation=self.correlation,
            correlation_raster=self.correlation_raster,
        )

    def model(self, job: Job, feedback: Feedback) -> JointModel:
        """Choose the kind of cokriging if it is "automatic", and return the model of that kind."""
        return joint_model(self._related, job, feedback)

    def prepare(self, model: JointModel, job: Job, feedback: Feedback) -> Simulation:
        """Solve the kriging systems that the model's kind of cokriging needs, and return the simulation."""
        if isinstance(model, ChainModel):
            return prepare_chain(model, self.correlation, job, feedback)
        if isinstance(model, FullModel):
            return prepare_full(model, feedback)
        return prepare_strict(model, self.self_healing, feedback)

    def further_layers(self, job: Job) -> list[str]:
        """Return the names of the extra variables that will be simulated.

        Raises `InputError` if there is neither an extra variable nor a secondary raster.
        """
        require_second_variable(self._related, job)
        if self.cokriging == "strictly-collocated":
            return []
        # `None` is a variable that only the coregionalization of an unconditional run has.
        extra = extra_samples(self._related, job)
        return [unsampled_name(layer) if samples is None else samples.name for layer, samples in enumerate(extra, 1)]

    def linearized(self) -> tuple[Method, list[str]]:
        """Return this method without self-healing, and a warning if it had that."""
        return replace(self, self_healing=False), healing_caveats(self.self_healing)
