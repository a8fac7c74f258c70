"""The choices behind a plan, and the building of the plan from them.

A *plan* is the solved kriging systems of a sequential simulation, which draws groups of ν nodes along a path. Most
users leave its settings automatic, so a *design* settles them:

- The planner. The *lattice* planner lets many groups share one system, but needs the midpoint path and no samples in
  its systems. The *general* planner solves a system for each group, and can do anything.
- The conditioning. *Direct* conditioning puts the samples into the systems. *Two-step* conditioning draws a field
  without them, at the nodes and at the *sites* (the samples' places), and adds the kriged residual later.
- The group size and the number of neighbours. They trade speed against η, the relative error of the realizations'
  covariance matrix (Emery and Peláez, 2011).
- The nugget. Within the systems it weakens the screen effect, so that more neighbours are needed. So it is by default
  left out of the plan, and added afterwards as independent noise.
"""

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
from ..variogram.fitting.family import round_significant
from ..variogram.model import Variogram
from ..variogram.regularization import smooth_sill
from .general import GeneralPlanner
from .lattice import plan_lattice
from .paths import trace_path
from .sample_search import sample_count
from .scattered import plan_sites
from .steps import Plan, Step, prune_steps

_NUGGET_KEPT_INSIDE = 0.01  # of the total sill, if all structures are smooth; Emery and Peláez keep as much

# The defaults are empirical. docs/methods.md lists them, and docs/benchmarks.md has their η and their speed.
# Each dictionary is by the grid's dimensions.
_LATTICE_GROUP_SIZE = {2: 48, 3: 56}
_LATTICE_SINGLE_NEIGHBOURS = {2: 36, 3: 96}
_LATTICE_NEIGHBOURS = {2: (98, 9), 3: (245, 22.5)}  # a and b of a + b √ν
_GENERAL_GROUP_SIZE = {2: 12, 3: 8}
_GENERAL_NEIGHBOURS = {2: (16, 16), 3: (24, 16)}  # likewise

# These are judgements.
_MOST_DEFAULT_NEIGHBOURS = 1000
_SHARE_UNDER_LOCAL_ANISOTROPY = 0.65  # of the usual neighbours
_SPARSE_MASK = 0.7  # of the cells; under a fuller mask, too few groups can be skipped to repay the search
_TOO_FEW_FOR_GROUPS = 32  # neighbours
_NEIGHBOURS_PER_MEMBER = 3  # the fewest that surround a group

# Rough allowances of memory, in bytes; judgements too.
_SEARCH_BYTES_PER_NODE = 150  # the general planner's path, coordinates and search tree
_ITERATIVE_BYTES_PER_SAMPLE = 1500  # two-step conditioning on more samples than one dense system takes
_FOURIER_BYTES_PER_NODE = 16  # likewise, for each node of the grid doubled along every axis


@dataclass(frozen=True)
class Design:
    """The choices for one Gaussian field's plan, which settle all that its `settings` leave automatic."""

    settings: Settings  # as `choose_design` was given them, so these may still be automatic
    direct: bool  # whether conditioning is direct, or else in two steps
    lattice: bool  # whether the lattice planner is used, or else the general one
    group_size: int  # ν, the most nodes that are drawn together
    neighbours: int  # the most earlier nodes in a group's system
    single_neighbours: int  # the same, for the nodes that the general planner draws alone
    inner: Variogram  # the model that the plan simulates
    outer_nugget: float  # the variance of the independent noise that is added afterwards

    @property
    def resolved(self) -> Settings:
        """The settings that give this design, with the group size, the neighbours and the conditioning written out."""
        conditioning = "direct" if self.direct else "two-step"
        return replace(self.settings, group_size=self.group_size, neighbours=self.neighbours, conditioning=conditioning)

    @property
    def search(self) -> Search:
        """The search for a group's neighbours."""
        return Search(self.neighbours, self.settings.search_radius or math.inf, self.settings.sectors)


def default_neighbours(group_size: int, dimensions: int, lattice: bool) -> int:
    """Return how many earlier nodes a group's system holds by default, under the `lattice` planner or the general one.

    They are enough for η below 0.05 with single nodes, and below 0.02 with groups, in 2D. The number is a + b √ν,
    since a group's outline grows with √ν in 2D. The general planner solves a system for every group, so it takes fewer.
    """
    if lattice and group_size == 1:
        return _LATTICE_SINGLE_NEIGHBOURS[dimensions]
    base, growth = (_LATTICE_NEIGHBOURS if lattice else _GENERAL_NEIGHBOURS)[dimensions]
    return min(round(base + growth * math.sqrt(group_size)), _MOST_DEFAULT_NEIGHBOURS)


def _default_group_size(neighbours: int | None, dimensions: int, lattice: bool) -> int:
    """Return the planner's fastest group size, or less if the user's `neighbours` are too few to surround that many.

    `neighbours` is `None` if the user left it automatic.
    """
    fastest = (_LATTICE_GROUP_SIZE if lattice else _GENERAL_GROUP_SIZE)[dimensions]
    if neighbours is None:
        return fastest
    if neighbours <= _TOO_FEW_FOR_GROUPS:
        return 1
    return min(fastest, neighbours // _NEIGHBOURS_PER_MEMBER)


def choose_design(
    variogram: Variogram, grid: Grid, samples: int, settings: Settings, general: bool = False, local: bool = False
) -> Design:
    """Settle what `settings` leave automatic, for a field on `grid` that is conditioned on so many `samples`.

    `general` asks for the general planner whatever the path. `local` says that the anisotropy varies from place to
    place. The default neighbourhoods are then smaller, since one direction must hold throughout each.
    """
    direct = settings.conditioning == "direct"
    has_samples_in_systems = direct and samples > 0
    lattice = settings.path == "midpoint" and not general and not has_samples_in_systems

    group_size = settings.group_size or _default_group_size(settings.neighbours, grid.dimensions, lattice)
    group_size = min(group_size, grid.size)

    share = _SHARE_UNDER_LOCAL_ANISOTROPY if local else 1
    neighbours = round(default_neighbours(group_size, grid.dimensions, lattice) * share)
    single_neighbours = round(default_neighbours(1, grid.dimensions, lattice) * share)
    # The default, written out, must give the default design, so that a run's recorded settings repeat it.
    if settings.neighbours is not None and settings.neighbours != neighbours:
        neighbours = single_neighbours = settings.neighbours

    inner_nugget = _inner_nugget(variogram) if settings.separate_nugget else variogram.nugget
    return Design(
        settings=settings,
        direct=direct,
        lattice=lattice,
        group_size=group_size,
        neighbours=neighbours,
        single_neighbours=single_neighbours,
        inner=replace(variogram, nugget=inner_nugget),
        outer_nugget=variogram.nugget - inner_nugget,
    )


def _inner_nugget(variogram: Variogram) -> float:
    """Return the part of the nugget that stays in the plan when the rest is added afterwards.

    The systems of very smooth structures, such as the Gaussian, are nearly singular without a nugget. So a little
    stays, in proportion to their share of the structures' sill. A pure nugget stays whole.
    """
    if variogram.sill <= variogram.nugget:
        return variogram.nugget
    smooth_share = smooth_sill(variogram) / (variogram.sill - variogram.nugget)
    return min(variogram.nugget, round_significant(_NUGGET_KEPT_INSIDE * variogram.sill * smooth_share, 12))


def plan_bytes(design: Design, grid: Grid, samples: int) -> float:
    """Estimate the peak memory, in bytes, of planning on `grid` and of conditioning on so many `samples`."""
    system_size = min(design.neighbours + design.group_size, grid.size)
    if design.direct:
        system_size += sample_count(design.neighbours, samples)
    solving_bytes = 32 * system_size**2  # four Float64 copies of one system

    if design.lattice:  # the groups share their weights, so each takes one integer
        bytes_per_node = 8 / design.group_size
    else:  # each node has its Float32 weights, and each group the Int32 numbers of the rows that it reads
        bytes_per_node = 4 * system_size * (1 + 1 / design.group_size) + _SEARCH_BYTES_PER_NODE

    if design.direct:
        conditioning_bytes = 0
    elif samples <= TWO_STEP_SAMPLES:
        conditioning_bytes = 24 * samples**2  # three Float64 copies of the samples' covariance matrix
    else:
        doubled_nodes = 2**grid.dimensions * grid.size
        conditioning_bytes = _ITERATIVE_BYTES_PER_SAMPLE * samples + _FOURIER_BYTES_PER_NODE * doubled_nodes
    return bytes_per_node * grid.size + solving_bytes + conditioning_bytes


def build_plan(
    design: Design, grid: Grid, sites: Sites, seed: int, feedback: Feedback, warps: Warps | None = None
) -> Plan:
    """Return the plan that simulates the model `design.inner` on `grid`.

    The plan's state has a row for each node, then one for each of the `sites`, then a spare. Under direct conditioning
    the plan reads the data from the sites' rows. Otherwise it is unconditional, and its last steps draw those rows.

    `seed` orders a random path. `warps` gives the local anisotropy at any nodes, if it varies; only the general planner
    reads it. Raises `InputError` if the plan would not fit in memory.
    """
    require_memory(
        plan_bytes(design, grid, len(sites)),
        tr("Use a larger CELL_SIZE, a smaller GROUP_SIZE or fewer NEIGHBOURS, or leave PATH and CONDITIONING alone."),
    )
    covariance = Covariance.of(design.inner, grid.dimensions)
    _warn_of_short_range(design.inner, grid, feedback)
    threads = design.settings.threads
    spare_row = grid.size + len(sites)

    if design.lattice:
        steps = plan_lattice(grid, covariance, design.search, design.group_size, threads, feedback)
    else:
        steps = _plan_group_by_group(design, grid, covariance, sites, spare_row, seed, warps, feedback)
    site_steps = [] if design.direct else plan_sites(grid, covariance, sites, spare_row, feedback, threads)
    steps += site_steps

    if design.lattice and grid.is_masked and grid.active().mean() < _SPARSE_MASK:
        # The nodes within the mask are needed, and so are the sites' rows and the spare.
        is_needed = np.pad(grid.active().ravel(), (0, len(sites) + 1), constant_values=True)
        steps = prune_steps(steps, is_needed)
    return Plan(steps=tuple(steps), rows=spare_row + 1, site_steps=len(site_steps))


def _warn_of_short_range(variogram: Variogram, grid: Grid, feedback: Feedback) -> None:
    """Warn if even the longest range is shorter than a cell's shortest side, which suggests a wrong unit."""
    longest_range = max((max(structure.ranges) for structure in variogram.structures), default=math.inf)
    if longest_range < np.abs(grid.steps).min():
        text = tr(
            "The variogram's range of {range:g}, the distance over which values are alike, is less than a cell, so the "
            "maps will be noise. Give ranges in the grid's units, or a smaller CELL_SIZE."
        )
        feedback.warn(text.format(range=longest_range))


def _plan_group_by_group(
    design: Design,
    grid: Grid,
    covariance: Covariance,
    sites: Sites,
    spare_row: int,
    seed: int,
    warps: Warps | None,
    feedback: Feedback,
) -> list[Step]:
    """Trace a path through the nodes, and return the general planner's steps along it. See `build_plan`.

    Under direct conditioning the path leaves out the masked nodes, and those that hold a sample without error. Under
    two-step conditioning it visits all nodes, since the sites are drawn from those around them, masked or not.
    """
    settings = design.settings
    if design.direct:
        conditioning_sites = sites
        is_visited = grid.active().flatten()
        is_visited[sites.nodes[sites.exact]] = False
        # Under varying anisotropy a group takes one direction, so only the finest level, of stride 1, has groups.
        largest_grouped_stride = 1 if warps else math.inf
    else:
        conditioning_sites = no_sites(grid)
        is_visited = np.ones(grid.size, dtype=bool)
        largest_grouped_stride = None

    path = trace_path(
        name=settings.path,
        grid=grid,
        is_visited=is_visited,
        metric=covariance.search_metric,
        group_size=design.group_size,
        seed=seed,
        samples=sites.coordinates,
        largest_grouped_stride=largest_grouped_stride,
    )
    planner = GeneralPlanner(
        grid=grid,
        covariance=covariance,
        search=design.search,
        single_search=replace(design.search, count=design.single_neighbours),
        sites=conditioning_sites,
        site_nuggets=design.outer_nugget + conditioning_sites.error_variances,
        ordinary=settings.ordinary and len(conditioning_sites) > 0,
        warps=warps,
    )
    return planner.plan(path, spare_row, settings.threads, feedback)
