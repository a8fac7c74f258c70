"""Cosimulation: a variable with secondary rasters, or with other variables."""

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
from ...model.joint.choice import JointModel, extra_samples, joint_model, nothing_to_cosimulate
from ...model.joint.full import FullModel
from ...model.joint.table import Related
from ...raster.reading import RasterSource
from ..base import Method
from ..sequential.healing import without_healing
from ..simulation import Simulation
from .chain import prepare_chain
from .full import prepare_full
from .strict import prepare_strict


@dataclass(frozen=True, eq=False)
class Cosimulation(Method):
    """Simulation with `secondary` rasters, which are known everywhere, and `extra` variables, which are simulated too.

    The correlation with the secondary is estimated, unless `correlation` or `correlation_raster` gives it.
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
        return Related(self.secondary, self.extra, self.cokriging, self.correlation, self.correlation_raster)

    def model(self, job: Job, feedback: Feedback) -> JointModel:
        return joint_model(self._related, job, feedback)

    def prepare(self, model: JointModel, job: Job, feedback: Feedback) -> Simulation:
        if isinstance(model, ChainModel):
            return prepare_chain(model, self.correlation, job, feedback)
        if isinstance(model, FullModel):
            return prepare_full(model, feedback)
        return prepare_strict(model, self.self_healing, feedback)

    def further_layers(self, job: Job) -> list[str]:
        extra = extra_samples(self._related, job)
        if not extra and not len(self.secondary):
            raise nothing_to_cosimulate()
        names = [f"value {number}" if member is None else member.name for number, member in enumerate(extra, 2)]
        return [] if self.cokriging == "strictly-collocated" else names

    def linearized(self) -> tuple[Method, list[str]]:
        return replace(self, self_healing=False), [without_healing()] * self.self_healing
