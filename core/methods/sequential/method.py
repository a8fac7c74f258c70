"""Sequential Gaussian simulation of one variable: SGS, and GSGS-ν (Dimitrakopoulos and Luo, 2004).

A grid has too many nodes to draw from their whole covariance matrix at once. So the nodes are visited along a path,
and each is drawn from its kriging distribution given the nearest nodes before it. SGS does that for one node at a
time, and GSGS for a group of ν nodes that share their neighbours.

What is drawn is a stationary Gaussian field. The variable's *scores* (its transformed values) are a local mean plus a
local scale times that field (Zanon, 2004). With rock types, each type has a field of its own.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.parameters import given_parameters, parameter
from ...data.settings import Settings, require_choice
from ...model.job import Job
from ...model.single import FieldModel
from ...model.variable import Variable
from ...model.varying.domains import DomainModel, Patch, domain_model
from ...model.varying.local import Local, local_model
from ...model.varying.rock_types import Domains
from ...raster.reading import RasterSource
from ..base import Method
from ..simulation import Simulation
from .domains import DomainSampler
from .healing import Healing, healing_caveats, node_by_node
from .sampler import SequentialSampler


@dataclass(frozen=True, eq=False)
class GSGS(Method):
    """Generalized sequential Gaussian simulation, which draws groups of nodes at a time. It is the default method.

    Pass it as the `method` of `simulate`, `krige` or `cross_validate`. Its arguments say what varies over the area, and
    by default nothing does. A raster is a file, or an array with the grid's shape. The size of the groups and the
    search are in `Settings`.

    Parameters
    ----------
    mean : raster, optional
        A local mean, in the data's units (MEAN_RASTER). Under normal scores the samples calibrate it. The variogram is
        then that of the residuals.
    trend : sequence of rasters, optional
        Quantities in any unit, such as elevation, on which the local mean is regressed (TREND). It needs samples, and
        each realization draws its own coefficients.
    self_healing : bool, default False
        Whether to narrow the draws whenever a varying mean inflates a realization's variance (SELF_HEALING). It is
        slower, smooths the result, and takes the distribution as known.
    variance : raster, optional
        A local variance (VARIANCE_RASTER). With samples only its pattern counts; without, it multiplies the sill.
    proportional_effect : bool, default False
        Whether the local variance follows the local mean, as it does among the samples (PROPORTIONAL_EFFECT). It is
        ignored if `variance` is given.
    azimuth : raster, optional
        The local direction of greatest continuity, in degrees clockwise from the grid's north (AZIMUTH_RASTER).
    ratio : raster, optional
        The local minor range over the major, from above 0 to 1 (RATIO_RASTER).
    domains : Domains, optional
        Rock types or other classes, each with its own distribution and variogram (DOMAIN_RASTER).
    trend_order : {0, 1, 2}, default 0
        The degree of a polynomial in the coordinates that joins the `trend`: none, a slope or a bowl (TREND_ORDER).
    dip : raster, optional
        In 3D, the local angle of the major axis to the level, in degrees. It is negative if the axis goes down the
        azimuth (DIP_RASTER).
    plunge : raster, optional
        In 3D, the local turn about the major axis, in degrees, as in GSLIB (PLUNGE_RASTER).
    vertical_ratio : raster, optional
        In 3D, the local third range over the major, from above 0 to 1 (VERTICAL_RATIO_RASTER).

    Raises
    ------
    InputError
        If `trend_order` is not 0, 1 or 2. The rasters are checked when a run reads them.

    Examples
    --------
    An unconditional field whose mean is 0 in the west and 100 in the east:

    >>> from condsim import Distribution, Grid, simulate
    >>> grid = Grid.from_extent((0, 10, 0, 10), cell_size=1)
    >>> local_mean = np.zeros(grid.shape)
    >>> local_mean[:, 5:] = 100
    >>> method = GSGS(mean=local_mean)
    >>> result = simulate(None, grid, "1 spherical(3)", method=method, seed=1, distribution=Distribution("none"))
    >>> round(float(result.values[:, :, :5].mean())), round(float(result.values[:, :, 5:].mean()))
    (0, 100)
    """

    mean: RasterSource | None = parameter("MEAN_RASTER", raster=True)
    trend: Sequence[RasterSource] = parameter("TREND", (), raster=True)
    self_healing: bool = parameter("SELF_HEALING", False)
    variance: RasterSource | None = parameter("VARIANCE_RASTER", raster=True)
    proportional_effect: bool = parameter("PROPORTIONAL_EFFECT", False)
    azimuth: RasterSource | None = parameter("AZIMUTH_RASTER", raster=True)
    ratio: RasterSource | None = parameter("RATIO_RASTER", raster=True)
    domains: Domains | None = parameter("DOMAIN_RASTER")
    trend_order: int = parameter("TREND_ORDER", 0)
    dip: RasterSource | None = parameter("DIP_RASTER", raster=True)
    plunge: RasterSource | None = parameter("PLUNGE_RASTER", raster=True)
    vertical_ratio: RasterSource | None = parameter("VERTICAL_RATIO_RASTER", raster=True)

    def __post_init__(self) -> None:
        require_choice("TREND_ORDER", str(self.trend_order), ("0", "1", "2"))

    def model(self, job: Job, feedback: Feedback) -> FieldModel | DomainModel:
        """Return the model of one field with what varies over the area, or of one such field for each rock type."""
        local = Local(
            mean=self.mean,
            trend=self.trend,
            variance=self.variance,
            proportional_effect=self.proportional_effect,
            azimuth=self.azimuth,
            ratio=self.ratio,
            trend_order=self.trend_order,
            dip=self.dip,
            plunge=self.plunge,
            vertical_ratio=self.vertical_ratio,
        )
        if self.self_healing and (self.mean is not None or len(self.trend) or self.trend_order):
            # All realizations then share one transform. The text names the cause in the log.
            job = job.with_known_distribution("SELF_HEALING", feedback)
        if self.domains:
            return domain_model(self.domains, local, job, feedback)
        variable = Variable.of(job.samples, job.grid, job.distribution, job.settings.mean, feedback)
        return local_model(variable, job.given_variograms.main(feedback), local, job, feedback)

    def prepare(self, model: FieldModel | DomainModel, job: Job, feedback: Feedback) -> Simulation:
        """Solve the kriging systems of the model's field, or of each rock type's, and return the simulation."""
        method_name = "sgs" if self._group_size(job.settings) == 1 else "gsgs"
        if isinstance(model, FieldModel):
            sampler = self._field_sampler(model, job.settings, feedback)
            return Simulation(
                method=method_name,
                sampler=sampler,
                summary=model.summary,
                designs=(sampler.field.design,),
                moments=sampler.moments,
            )

        patches = [(patch, self._rock_type_sampler(patch, model, job.settings, feedback)) for patch in model.patches]
        # `model.simulated` holds a map of the types for each realization, or is `None` if one map serves for all.
        domain_sampler = DomainSampler(job.box, tuple(patches), model.simulated)
        largest_first = sorted(patches, key=lambda pair: -len(pair[0].places))
        return Simulation(
            method=method_name,
            sampler=domain_sampler,
            summary=model.summary,
            designs=tuple(sampler.field.design for _, sampler in largest_first),
            moments=domain_sampler.moments,
            working_layers=3,  # arrays of the box's size that a realization takes besides its result
            most_realizations=len(model.simulated.nodes) if model.simulated else None,
        )

    def _group_size(self, settings: Settings) -> int | None:
        """Return the most nodes to draw together, or `None` to leave that to the planner."""
        return settings.group_size

    def _rock_type_sampler(
        self, patch: Patch, model: DomainModel, user_settings: Settings, feedback: Feedback
    ) -> SequentialSampler:
        """Return the sampler of the rock type `patch`. The report will check it at the cells that surely have it."""
        type_feedback = feedback.about(tr("Rock type {label}").format(label=patch.label))
        sampler = self._field_sampler(patch.model, user_settings, type_feedback)
        title = tr("{name} in rock type {label}").format(name=model.summary.names[0], label=patch.label)
        # `places` are the nodes that can have this type. Under simulated types, `chances` are their probabilities.
        certain_cells = patch.places if patch.chances is None else patch.places[patch.chances == 1]
        subject = replace(sampler.subject, title=title, cells=certain_cells, partial=model.simulated is not None)
        return replace(sampler, subject=subject)

    def _field_sampler(self, model: FieldModel, user_settings: Settings, feedback: Feedback) -> SequentialSampler:
        """Return the sampler of one field. It heals its variance only if that is asked for and its mean varies."""
        model = replace(model, job=model.job.with_settings(group_size=self._group_size(user_settings)))
        if not (self.self_healing and model.drift.mean.varies):
            return SequentialSampler.of(model, user_settings, feedback)

        # The scores should have the mean and the variance of the samples, leaving out those of other rock types.
        # Where those are too few, the model stands in for them.
        feedback.used("SELF_HEALING")  # so that it draws no warning of having had no effect
        sample_count = model.host_count  # its own samples, which come first
        variable = model.variable.first(sample_count)
        centre = variable.mean if sample_count else float(np.mean(model.drift.mean.nodes))
        # `standard` says that the transform makes the scores standard normal.
        variance = variable.variance if sample_count > 1 or variable.standard else model.variogram.sill
        healing = Healing(model.drift, centre, variance, by_mean=True)
        sampler = SequentialSampler.of(node_by_node(model), user_settings, feedback)
        return replace(sampler, healing=healing)

    def linearized(self) -> tuple[Method, list[str]]:
        """Return this method without self-healing and varying anisotropy, and a warning for each that it had."""
        caveats = healing_caveats(self.self_healing)
        anisotropy_rasters = (self.azimuth, self.ratio, self.dip, self.plunge, self.vertical_ratio)
        if any(raster is not None for raster in anisotropy_rasters):
            caveats.append(
                tr(
                    "Varying anisotropy (patches whose direction or shape changes) has no single model to compare "
                    "with. The figures are for the same run without rasters such as AZIMUTH_RASTER, so take them as a "
                    "rough guide."
                )
            )
        method = replace(self, self_healing=False, azimuth=None, ratio=None, dip=None, plunge=None, vertical_ratio=None)
        return method, caveats

    def parameters(self) -> dict[str, Any]:
        """Return the values that differ from their defaults, those of `domains` too, by their parameters' ids."""
        return {**super().parameters(), **given_parameters(self.domains)}

    def rasters(self) -> list[object]:
        """Return the input rasters, that of the rock types too, which no output may replace."""
        rasters = super().rasters()
        if self.domains:
            rasters.append(self.domains.classes)
        return rasters


@dataclass(frozen=True, eq=False)
class SGS(GSGS):
    """Sequential Gaussian simulation, which draws one node at a time.

    It is `GSGS` with groups of one node, whatever `Settings.group_size` says. The model is the same, so choose it
    only where the classic algorithm is called for.

    Parameters
    ----------
    mean, trend, trend_order : optional
        A local mean in the data's units; and the rasters, and the degree of a polynomial, that it is regressed on.
    self_healing : bool, default False
        Whether to narrow the draws whenever a varying mean inflates a realization's variance.
    variance, proportional_effect : optional
        A raster of the local variance; or whether that variance follows the local mean.
    azimuth, dip, plunge, ratio, vertical_ratio : raster, optional
        The local angles of the anisotropy, in degrees, and its minor and third ranges over the major.
    domains : Domains, optional
        Rock types or other classes, each with its own distribution and variogram.

    Raises
    ------
    InputError
        If `trend_order` is not 0, 1 or 2.

    See Also
    --------
    GSGS : It explains these arguments in full, and gives their order.

    Examples
    --------
    Each realization honours the sample in row 7 and column 2.

    >>> from condsim import Distribution, Grid, Samples, simulate
    >>> samples = Samples([[2.5, 2.5], [7.5, 6.5]], [1.0, -1.0])
    >>> grid = Grid.from_extent((0, 10, 0, 10), cell_size=1)
    >>> result = simulate(samples, grid, "1 spherical(8)", method=SGS(), seed=1, distribution=Distribution("none"))
    >>> result.values[:3, 7, 2].tolist()
    [1.0, 1.0, 1.0]
    """

    def _group_size(self, settings: Settings) -> int | None:
        return 1
