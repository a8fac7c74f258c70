"""A warning, before a run, of settings that spoil the covariance. Default settings are not examined."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...base.parallel import single_threaded_blas
from ...data.grid import Grid
from ...data.settings import Settings, path_labels
from ...methods.request import Request
from ...methods.simulation import Simulation
from ...plan.design import Design, choose_design
from ...variogram.covariance import Covariance
from .miniature import estimate_errors, whole_variogram

_POOR_ETA = 0.1  # on the miniature; the job's own is mostly a quarter to a half larger
_POOR_SHORT_LAG = 0.15  # several times what chance gives the miniature's realizations
_WORSE_THAN_DEFAULTS = 1.5  # times; short of this, going back to the defaults would be no cure


def warn_of_poor_settings(request: Request, simulation: Simulation, feedback: Feedback) -> None:
    """Name the settings, and their cure, if the realizations of some field will stray from its variogram."""
    for design in _designs(simulation):
        culprits = _culprits(design, request, feedback)
        if culprits:
            problem = tr(
                "With these settings the realizations will not follow the variogram, so their patterns and the "
                "uncertainty over areas will be wrong."
            )
            feedback.warn(" ".join([problem, *(_cure(name, design) for name in culprits)]))
            return


def _designs(simulation: Simulation) -> list[Design]:
    """The distinct designs of fields that are more than noise."""
    designs, continuity = list(simulation.designs), simulation.summary.continuity
    if designs and len(continuity) == 1 and len(continuity[0][0].structures) > len(designs[0].inner.structures):
        # Each structure is a field of its own, and the one design stands for them all.
        whole = continuity[0][0]
        designs[0] = replace(designs[0], inner=replace(whole, nugget=0.0), outer_nugget=whole.nugget)
    return [design for design in dict.fromkeys(designs) if design.inner.structures]


def _culprits(design: Design, request: Request, feedback: Feedback) -> list[str]:
    """The fields of `Settings` that each spoil the covariance, or else those that do so together."""
    box = request.grid.cropped()
    suspects = _suspects(design, request, box)
    if not suspects:
        return []
    samples = np.empty((0, box.dimensions)) if request.samples is None else request.samples.coordinates

    def harm(trial: Design) -> float:
        """Above 1 is poor."""
        with single_threaded_blas():
            errors = estimate_errors(trial, box, samples[:, : box.dimensions], feedback)
        return max(errors.eta / _POOR_ETA, errors.short_lag / _POOR_SHORT_LAG)

    found = harm(design)
    if found <= 1:
        return []
    limit = max(1, _WORSE_THAN_DEFAULTS * harm(_reset(design, suspects, box)))
    if found <= limit:
        return []
    if len(suspects) == 1:
        return suspects
    alone = {name: _reset(design, [other for other in suspects if other != name], box) for name in suspects}
    return [name for name in suspects if harm(alone[name]) > limit] or suspects


def _suspects(design: Design, request: Request, box: Grid) -> list[str]:
    """The fields of `Settings` that the user moved from their defaults in a direction that can do harm."""
    settings = design.settings
    if design.group_size >= box.size:  # one group is exact
        return []
    usual = _reset(design, ["neighbours"], box).neighbours
    usual_if_local = _reset(design, ["neighbours"], box, local=True).neighbours if design.direct else usual
    nugget_is_users = not request.settings.separate_nugget and "SELF_HEALING" not in request.method.parameters()
    suspected = {
        "search_radius": (settings.search_radius or np.inf) < Covariance.of(design.inner, box.dimensions).reach,
        "neighbours": design.neighbours < usual and design.neighbours != usual_if_local,
        "group_size": design.group_size > _reset(design, ["group_size", "neighbours"], box).group_size,
        "path": settings.path != "midpoint",
        "separate_nugget": nugget_is_users and not settings.separate_nugget and design.inner.nugget > 0,
    }
    return [name for name, suspect in suspected.items() if suspect]


def _reset(design: Design, names: list[str], box: Grid, local: bool = False) -> Design:
    """The design with the named settings back at their defaults."""
    defaults = {name: getattr(Settings(), name) for name in names}
    settings = replace(design.settings, conditioning=design.resolved.conditioning, **defaults)
    general = not design.lattice and (design.direct or design.settings.path == "midpoint")
    return choose_design(whole_variogram(design), box, 0, settings, general, local)


def _cure(name: str, design: Design) -> str:
    settings = design.settings
    in_groups = (settings.group_size or 1) > 1
    cures = {
        "search_radius": tr(
            "SEARCH_RADIUS={radius:g} is too short for the variogram's range of {range:g}: leave it out."
        ),
        "neighbours": tr("NEIGHBOURS={count} is too few for GROUP_SIZE={size}: raise it, or leave it out.")
        if in_groups
        else tr("NEIGHBOURS={count} is too few: raise it, or leave it out."),
        "group_size": tr("GROUP_SIZE={size} is too large: lower it, or leave it out."),
        "path": tr("PATH is '{path}': choose '{midpoint}'."),
        "separate_nugget": tr("SEPARATE_NUGGET is off: turn it on."),
    }
    return cures[name].format(
        radius=settings.search_radius,
        range=max(max(part.ranges) for part in design.inner.structures),
        count=design.neighbours,
        size=settings.group_size,
        path=path_labels()[settings.path],
        midpoint=path_labels()["midpoint"],
    )
