"""Simulation of classes by truncated Gaussian fields (Matheron and others, 1987; Madani and Emery, 2015).

Classes such as soil types have no mean, so they cannot be kriged. Instead, Gaussian fields are drawn and cut at
thresholds. Ordered classes share one field, with a threshold between each two. Other classes are parted by a tree of
*splits*, each of which has its own field and cuts a group of classes in two.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from ...base.feedback import Feedback
from ...data.parameters import parameter
from ...data.settings import require_choice
from ...data.tables.classes import as_classes, require_classes
from ...fields.gaussian import GaussianField, note_how_drawn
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
    """Simulation of classes, such as soil or rock types, by truncated Gaussian fields.

    Pass it as the `method` of `simulate` or `cross_validate`. The samples must hold whole numbers, or come from
    `Samples.of_classes`, for which it is the default. The realizations hold the classes' codes, and `Result.classes`
    has their names.

    Parameters
    ----------
    trend : sequence of rasters, optional
        Amounts, such as elevation, that the classes' proportions follow (TREND). Each is a file, or an array with the
        grid's shape.
    ordered : bool, default False
        Whether each class touches only its neighbours in sorted order, as strata or grades of drainage do (ORDERED).
    order : sequence, optional
        The name of each class, in their order, if that is not the sorted one (CLASS_ORDER). It makes them ordered.
    trend_order : {0, 1, 2}, default 0
        The degree of a polynomial in the coordinates that the proportions follow too: none, a slope or a bowl
        (TREND_ORDER).
    depth_trend : bool, default True
        In 3D, whether each class is commoner at the heights where the samples have more of it (DEPTH_TREND).

    Raises
    ------
    InputError
        If `trend_order` is not 0, 1 or 2. The other arguments are checked by a run.

    Examples
    --------
    Each realization has sand in row 7 and column 2, where it was sampled.

    >>> from condsim import Grid, Samples, simulate
    >>> places = [[2.5, 2.5], [1.5, 6.5], [7.5, 6.5], [8.5, 1.5]]
    >>> samples = Samples.of_classes(places, ["sand", "sand", "clay", "clay"])
    >>> grid = Grid.from_extent((0, 10, 0, 10), cell_size=1)
    >>> result = simulate(samples, grid, "1 exponential(8)", method=Categories(), realizations=3, seed=1)
    >>> [result.classes[int(code)] for code in result.values[:, 7, 2]]
    ['sand', 'sand', 'sand']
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
        """Fit the splits, with their thresholds and variograms.

        Raises `InputError` if the samples do not look like classes. That is not checked if the job has `targets`, the
        held-out samples of a validation.
        """
        if job.samples is not None and job.targets is None:  # a validation checks all its samples, not each fold
            require_classes(as_classes(job.samples))
        arrangement = Arrangement(
            trend=self.trend,
            ordered=self.ordered,
            order=self.order,
            trend_order=self.trend_order,
            depth_trend=self.depth_trend,
        )
        return ClassModel.of(arrangement, job, feedback)

    def prepare(self, model: ClassModel, job: Job, feedback: Feedback) -> Simulation:
        """Solve the kriging systems of each split's field, and return the simulation. One class alone has no field."""
        # The thresholds carry the proportions, so each field has a known mean of 0.
        field_settings = job.with_settings(kriging="simple").settings
        fields = []
        for split in model.splits:
            sites = model.sites.take(split.rows)  # the samples of the classes that it parts
            design = choose_design(split.variogram, job.box, len(sites), field_settings)
            fields.append(GaussianField.prepare(design, job.box, sites, job.seed, feedback, rough=True))
        if fields:
            # With 0 samples the log says nothing of the conditioning, and CONDITIONING is not marked as used.
            note_how_drawn(fields[0].design, 0, job.settings, feedback)
            if model.order is not None:
                warn_of_thin_classes(model, feedback)
        return Simulation(
            method="categories",
            sampler=ClassSampler(model, tuple(fields)),
            summary=model.summary,
            designs=tuple(field.design for field in fields),
            working_layers=2,  # arrays of the box's size that a realization takes besides its result
        )
