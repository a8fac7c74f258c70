"""Simulation of classes by truncated Gaussian fields (Matheron and others, 1987; Madani and Emery, 2015)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from ...base.feedback import Feedback
from ...data.parameters import parameter
from ...data.settings import require_choice
from ...data.tables.classes import as_classes, require_classes
from ...fields.gaussian import GaussianField, describe
from ...model.classes.model import Arrangement, ClassModel
from ...model.job import Job
from ...plan.design import choose_design
from ...raster.reading import RasterSource
from ..base import Method
from ..simulation import Simulation
from .order import warn_of_thin_classes
from .sampler import ClassSampler


@dataclass(frozen=True, eq=False)
class Categories(Method):
    """Simulation of classes, whose samples hold whole numbers or come from `Samples.of_classes`.

    `ordered` classes touch only their neighbours in sorted order, or in the `order` of their names. The
    proportions follow any `trend` rasters and a polynomial of `trend_order`; and in 3D, unless
    `depth_trend` is off, the height.
    """

    gives_classes: ClassVar[bool] = True

    trend: Sequence[RasterSource] = parameter("TREND", (), raster=True)
    ordered: bool = parameter("ORDERED", False)
    order: Sequence[object] | None = parameter("CLASS_ORDER")
    trend_order: int = parameter("TREND_ORDER", 0)
    depth_trend: bool = parameter("DEPTH_TREND", True)

    def __post_init__(self) -> None:
        require_choice("TREND_ORDER", str(self.trend_order), ("0", "1", "2"))

    def model(self, job: Job, feedback: Feedback) -> ClassModel:
        if job.samples is not None and job.targets is None:  # a validation checks all its samples, not each fold
            require_classes(as_classes(job.samples))
        arrangement = Arrangement(self.trend, self.ordered, self.order, self.trend_order, self.depth_trend)
        return ClassModel.of(arrangement, job, feedback)

    def prepare(self, model: ClassModel, job: Job, feedback: Feedback) -> Simulation:
        fields, own = [], job.with_settings(kriging="simple").settings
        for split in model.splits:
            sites = model.sites.take(split.rows)
            design = choose_design(split.variogram, job.box, len(sites), own)
            fields.append(GaussianField.prepare(design, job.box, sites, job.seed, feedback, rough=True))
        if fields:
            describe(fields[0].design, 0, job.settings, feedback)
        if model.order is not None and fields:
            warn_of_thin_classes(model, feedback)
        designs = tuple(field.design for field in fields)
        return Simulation("categories", ClassSampler(model, tuple(fields)), model.summary, designs, working_layers=2)
