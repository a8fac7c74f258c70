"""A warning, before a run, of settings that would spoil the covariance of the realizations.

A short search, few neighbours or a poor path give maps that look plausible but do not follow the variogram. A setting
is a *suspect* if the user moved it from its default in a direction that can do harm, so default settings cost no time
here. With suspects, the *design* (the settings with nothing left automatic) is tried on a *miniature*, a small
unconditional field. If its errors there are large, and clearly larger than under the defaults, the suspects are tried
one at a time to find the *culprits*. Settings go by the names of the fields of `Settings`.

A design's `inner` is the variogram that is simulated node by node, and its `outer_nugget` is noise added afterwards.
`direct` makes the samples neighbours. `lattice` means the fast planner of the midpoint path, and not the *general* one.
"""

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

# These limits are judgements.
_POOR_ETA = 0.1  # the covariance's relative error on the miniature; the job's own is mostly a quarter to a half larger
_POOR_SHORT_LAG = 0.15  # the relative error of the semivariance of adjacent cells; several times what chance gives
_WORSE_THAN_DEFAULTS = 1.5  # times; short of this, going back to the defaults would be no cure


def warn_of_poor_settings(request: Request, simulation: Simulation, feedback: Feedback) -> None:
    """Warn once, naming the settings and their cure, if the realizations of some field will miss its variogram."""
    for design in _distinct_designs(simulation):
        culprits = _culprits(design, request, feedback)
        if culprits:
            problem = tr(
                "With these settings the realizations will not follow the variogram, so their patterns and the "
                "uncertainty over areas will be wrong."
            )
            cures = [_cure(name, design) for name in culprits]
            feedback.warn(" ".join([problem, *cures]))
            return


def _distinct_designs(simulation: Simulation) -> list[Design]:
    """Return the distinct designs of the simulation's Gaussian fields, without those of fields that are all nugget."""
    designs = list(simulation.designs)
    # `continuity` pairs each variogram of the main variable with the places where it holds, such as a rock type's.
    main_variograms = [variogram for variogram, _ in simulation.summary.continuity]
    if designs and len(main_variograms) == 1:
        variogram = main_variograms[0]
        if len(variogram.structures) > len(designs[0].inner.structures):
            # Each structure is a field of its own, and the first design stands for them all.
            designs[0] = replace(designs[0], inner=replace(variogram, nugget=0.0), outer_nugget=variogram.nugget)
    return [design for design in dict.fromkeys(designs) if design.inner.structures]


def _culprits(design: Design, request: Request, feedback: Feedback) -> list[str]:
    """Return the suspects that each spoil the covariance alone, or all of them if they only do so together.

    The list is empty if the design is good enough, or if the defaults would not be clearly better.
    """
    box = request.grid.cropped()
    suspects = _suspects(design, request, box)
    if not suspects:
        return []
    coordinates = np.empty((0, box.dimensions)) if request.samples is None else request.samples.coordinates

    def harm_of(trial: Design) -> float:
        """Return the larger of a design's two errors on the miniature, each over its limit. Above 1 is poor."""
        with single_threaded_blas():
            errors = estimate_errors(trial, box, coordinates[:, : box.dimensions], feedback)
        return max(errors.eta / _POOR_ETA, errors.short_lag / _POOR_SHORT_LAG)

    harm = harm_of(design)
    if harm <= 1:
        return []
    tolerated_harm = max(1, _WORSE_THAN_DEFAULTS * harm_of(_with_defaults(design, suspects, box)))
    if harm <= tolerated_harm:
        return []
    if len(suspects) == 1:
        return suspects

    culprits = []
    for name in suspects:
        other_suspects = [other for other in suspects if other != name]
        if harm_of(_with_defaults(design, other_suspects, box)) > tolerated_harm:
            culprits.append(name)
    return culprits or suspects


def _suspects(design: Design, request: Request, box: Grid) -> list[str]:
    """Return the settings that the user moved from their defaults in a direction that can do harm."""
    settings = design.settings
    if design.group_size >= box.size:  # a single group is simulated exactly
        return []

    default_neighbours = _with_defaults(design, ["neighbours"], box).neighbours
    # Varying anisotropy conditions directly and has a smaller default, which is not the user's doing.
    local_neighbours = default_neighbours
    if design.direct:
        local_neighbours = _with_defaults(design, ["neighbours"], box, local=True).neighbours
    default_group_size = _with_defaults(design, ["group_size", "neighbours"], box).group_size
    # Self-healing keeps the nugget inside the simulation, whatever the user chose.
    user_chose_nugget = not request.settings.separate_nugget and "SELF_HEALING" not in request.method.parameters()

    is_suspect = {
        "search_radius": (settings.search_radius or np.inf) < Covariance.of(design.inner, box.dimensions).reach,
        "neighbours": design.neighbours < default_neighbours and design.neighbours != local_neighbours,
        "group_size": design.group_size > default_group_size,
        "path": settings.path != "midpoint",
        "separate_nugget": user_chose_nugget and not settings.separate_nugget and design.inner.nugget > 0,
    }
    return [name for name in is_suspect if is_suspect[name]]


def _with_defaults(design: Design, names: list[str], box: Grid, local: bool = False) -> Design:
    """Return the design with the named settings back at their defaults, on the grid `box`.

    `local` asks for the defaults that hold under locally varying anisotropy.
    """
    defaults = {name: getattr(Settings(), name) for name in names}
    settings = replace(design.settings, conditioning=design.resolved.conditioning, **defaults)
    # The general planner stays if something other than the path called for it.
    needs_general_planner = not design.lattice and (design.direct or design.settings.path == "midpoint")
    # The 0 is the number of samples.
    return choose_design(whole_variogram(design), box, 0, settings, needs_general_planner, local)


def _cure(name: str, design: Design) -> str:
    """Return the sentence that tells the user what is wrong with the setting `name`, and how to change it."""
    settings = design.settings
    if name == "search_radius":
        longest_range = max(max(structure.ranges) for structure in design.inner.structures)
        text = tr("SEARCH_RADIUS={radius:g} is too short for the variogram's range of {range:g}: leave it out.")
        return text.format(radius=settings.search_radius, range=longest_range)
    if name == "neighbours" and (settings.group_size or 1) > 1:
        text = tr("NEIGHBOURS={count} is too few for GROUP_SIZE={size}: raise it, or leave it out.")
        return text.format(count=design.neighbours, size=settings.group_size)
    if name == "neighbours":
        return tr("NEIGHBOURS={count} is too few: raise it, or leave it out.").format(count=design.neighbours)
    if name == "group_size":
        return tr("GROUP_SIZE={size} is too large: lower it, or leave it out.").format(size=settings.group_size)
    if name == "path":
        labels = path_labels()
        return tr("PATH is '{path}': choose '{midpoint}'.").format(
            path=labels[settings.path], midpoint=labels["midpoint"]
        )
    return tr("SEPARATE_NUGGET is off: turn it on.")
