"""The choices behind a plan: planner, group size, neighbourhood, conditioning and nugget."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.memory import require_memory
from ..data.grid import Grid
from ..data.search import Search
from ..data.settings import Settings
from ..data.sites import Sites, no_sites
from ..kriging.points import TWO_STEP_SAMPLES, Warps
from ..variogram.covariance import Covariance
from ..variogram.fitting.family import significant
from ..variogram.model import Variogram
from ..variogram.regularization import smooth_sill
from .general import GeneralPlanner
from .lattice import plan_lattice
from .paths import trace_path
from .sample_search import sample_count
from .scattered import plan_sites
from .steps import Plan, pruned

_SHARE_UNDER_LOCAL_ANISOTROPY = 0.65  # of the usual neighbours
_NUGGET_KEPT_INSIDE = 0.01  # of the total sill, if all structures are smooth; Emery and Peláez keep as much

# The defaults are empirical. docs/methods.md lists them, and docs/benchmarks.md has their η and their speed.
# Each dictionary is by the grid's dimensions.
_LATTICE_GROUP_SIZE = {2: 48, 3: 56}
_LATTICE_SINGLE_NEIGHBOURS = {2: 36, 3: 96}
_LATTICE_NEIGHBOURS = {2: (98, 9), 3: (245, 22.5)}  # a and b of a + b √ν
_GENERAL_GROUP_SIZE = {2: 12, 3: 8}
_GENERAL_NEIGHBOURS = {2: (16, 16), 3: (24, 16)}  # likewise
_MOST_DEFAULT_NEIGHBOURS = 1000
_SPARSE_MASK = 0.7  # of the cells; under a fuller mask, too few groups can be skipped to repay the search
_TOO_FEW_FOR_GROUPS = 32  # neighbours
_NEIGHBOURS_PER_MEMBER = 3  # the fewest that surround a group


@dataclass(frozen=True)
class Design:
    """Settings with nothing left automatic. `inner` is the plan's model; `outer_nugget` is added afterwards."""

    settings: Settings
    direct: bool
    lattice: bool
    group_size: int
    neighbours: int
    single_neighbours: int  # of the nodes that the general planner draws alone
    inner: Variogram
    outer_nugget: float

    @property
    def resolved(self) -> Settings:
        """The settings that give this design, with nothing automatic."""
        conditioning = "direct" if self.direct else "two-step"
        return replace(self.settings, group_size=self.group_size, neighbours=self.neighbours, conditioning=conditioning)

    @property
    def search(self) -> Search:
        return Search(self.neighbours, self.settings.search_radius or math.inf, self.settings.sectors)


def default_neighbours(group_size: int, dimensions: int, lattice: bool) -> int:
    """Enough earlier nodes for η below 0.05 with single nodes, and below 0.02 with groups, in 2D.

    The number grows with √ν, as a group's outline does in 2D. The general planner solves a system
    for every group, so it takes fewer.
    """
    if lattice and group_size == 1:
        return _LATTICE_SINGLE_NEIGHBOURS[dimensions]
    base, growth = (_LATTICE_NEIGHBOURS if lattice else _GENERAL_NEIGHBOURS)[dimensions]
    return min(round(base + growth * math.sqrt(group_size)), _MOST_DEFAULT_NEIGHBOURS)


def _default_group_size(neighbours: int | None, dimensions: int, lattice: bool) -> int:
    """The fastest size, unless the neighbourhood is too small to surround such a group."""
    fastest = (_LATTICE_GROUP_SIZE if lattice else _GENERAL_GROUP_SIZE)[dimensions]
    if neighbours is None:
        return fastest
    if neighbours <= _TOO_FEW_FOR_GROUPS:
        return 1
    return min(fastest, neighbours // _NEIGHBOURS_PER_MEMBER)


def choose_design(
    variogram: Variogram, grid: Grid, samples: int, settings: Settings, general: bool = False, local: bool = False
) -> Design:
    """Settle what `settings` leave open. `general` asks for the general planner whatever the path.

    Under `local` anisotropy the neighbourhoods are smaller, since one direction must hold throughout each.
    """
    direct = settings.conditioning == "direct"
    lattice = settings.path == "midpoint" and not general and not (direct and samples)
    group_size = min(
        settings.group_size or _default_group_size(settings.neighbours, grid.dimensions, lattice), grid.size
    )
    inside = variogram.nugget
    if settings.separate_nugget and variogram.sill > variogram.nugget:
        smooth_share = smooth_sill(variogram) / (variogram.sill - variogram.nugget)
        inside = min(inside, significant(_NUGGET_KEPT_INSIDE * variogram.sill * smooth_share, 12))
    neighbours, single = (
        round(default_neighbours(size, grid.dimensions, lattice) * (_SHARE_UNDER_LOCAL_ANISOTROPY if local else 1))
        for size in (group_size, 1)
    )
    if settings.neighbours not in (None, neighbours):  # the default, written out, is the default
        neighbours = single = settings.neighbours or neighbours
    inner = replace(variogram, nugget=inside)
    return Design(settings, direct, lattice, group_size, neighbours, single, inner, variogram.nugget - inside)


def plan_bytes(design: Design, grid: Grid, samples: int) -> float:
    """About how much memory the plan takes at its peak."""
    length = min(design.neighbours + design.group_size, grid.size)
    length += sample_count(design.neighbours, samples) if design.direct else 0
    per_node = 8 / design.group_size if design.lattice else 4 * length * (1 + 1 / design.group_size) + 150
    two_step = 24 * samples**2 if samples <= TWO_STEP_SAMPLES else 1500 * samples + 16 * 2**grid.dimensions * grid.size
    return per_node * grid.size + 32 * length**2 + (0 if design.direct else two_step)


def build_plan(
    design: Design, grid: Grid, sites: Sites, seed: int, feedback: Feedback, warps: Warps | None = None
) -> Plan:
    """The plan of the inner model.

    Under direct conditioning it reads the sites' rows. Otherwise it is unconditional and draws them.
    """
    require_memory(
        plan_bytes(design, grid, len(sites)),
        tr("Use a larger CELL_SIZE, a smaller GROUP_SIZE or fewer NEIGHBOURS, or leave PATH and CONDITIONING alone."),
    )
    covariance, settings = Covariance.of(design.inner, grid.dimensions), design.settings
    longest = max((max(part.ranges) for part in design.inner.structures), default=math.inf)
    if longest < np.abs(grid.steps).min():
        feedback.warn(
            tr(
                "The variogram's range of {range:g} is less than a cell, so the maps will be noise. Give ranges in "
                "the grid's units, or a smaller CELL_SIZE."
            ).format(range=longest)
        )
    spare_row = grid.size + len(sites)
    if design.lattice:
        steps = plan_lattice(grid, covariance, design.search, design.group_size, settings.threads, feedback)
    else:
        wanted = grid.active().flatten() if design.direct else np.ones(grid.size, dtype=bool)
        given = sites if design.direct else no_sites(grid)
        wanted[given.nodes[given.exact]] = False
        # Under varying anisotropy a group takes one direction, so only the finest level has groups.
        single_beyond = None if not design.direct else 1 if warps else math.inf
        path = trace_path(
            settings.path,
            grid,
            wanted,
            covariance.search_metric,
            design.group_size,
            seed,
            sites.coordinates,
            single_beyond,
        )
        single = replace(design.search, count=design.single_neighbours)
        ordinary = settings.ordinary and len(given) > 0
        nuggets = design.outer_nugget + given.error_variances
        planner = GeneralPlanner(grid, covariance, design.search, single, given, nuggets, ordinary, warps)
        steps = planner.plan(path, spare_row, settings.threads, feedback)
    last = [] if design.direct else plan_sites(grid, covariance, sites, spare_row, feedback, settings.threads)
    steps += last
    if design.lattice and grid.is_masked and grid.active().mean() < _SPARSE_MASK:
        steps = pruned(steps, np.pad(grid.active().ravel(), (0, len(sites) + 1), constant_values=True))
    return Plan(tuple(steps), spare_row + 1, len(last))
