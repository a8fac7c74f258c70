"""A Gaussian field on a grid, conditioned on values at sites (the samples' places). Every method is made of these.

A plan is sequential simulation with all its kriging systems solved: a linear map from independent noise to a field. It
works in place on a state `(rows, columns)`, whose rows are the grid's nodes, then the sites, then a spare, with a
column for each realization. A design holds the choices behind a plan, and one of two ways to condition:

- direct: the sites' rows hold the data, and the plan draws each node from its nearest sites and earlier nodes;
- two-step: the plan draws an unconditional field at the nodes and the sites, and the kriging of what that misses at
  the sites is added (Emery and Peláez, 2011).

The plan draws the design's inner model. The rest of the variogram is the outer nugget, which is added last as noise.

The two-step kriging takes and returns arrays for several variables, so it is given `state[None]`. Its `weights` are a
pair: the kriging weights `(sites, columns)` of sums over the nodes, and the Lagrange multipliers.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.memory import large_zeros
from ..base.parallel import single_threaded_blas
from ..data.grid import Grid
from ..data.settings import Settings, path_labels
from ..data.sites import Sites
from ..kriging.iterative import NotConverged
from ..kriging.points import TWO_STEP_SAMPLES, Warps
from ..kriging.two_step import TwoStep
from ..plan.design import Design, build_plan, choose_design
from ..plan.executor import apply_plan, apply_plan_transposed
from ..plan.noise import Noise, transpose_into
from ..plan.sample_search import sample_count
from ..plan.steps import Plan
from ..variogram.likelihood import Factor
from ..variogram.model import Variogram
from .many_sites import ManySites

# Under a range of fewer cells, very many sites between the nodes are kriged only roughly; see docs/methods.md.
_COARSE_RANGE = 15
_MINOR_SHARE = 0.2  # of the sill; a structure with no more is not warned of. A judgement


@dataclass(frozen=True, eq=False)
class GaussianField:
    """A zero-mean field, which is linear in its noise and in the data, so that its moments follow exactly.

    Attributes
    ----------
    grid
        The grid.
    sites
        The samples' places, the node that each lies on or -1, and the variances of their errors.
    design
        The choices behind the plan.
    plan
        The map from noise to the field of the inner model.
    two_step
        The kriging from the sites to the nodes. None under direct conditioning, or without sites.
    """

    grid: Grid
    sites: Sites
    design: Design
    plan: Plan
    two_step: TwoStep | ManySites | None

    @classmethod
    def prepare(
        cls,
        design: Design,
        grid: Grid,
        sites: Sites,
        seed: int,
        feedback: Feedback,
        warps: Warps | None = None,
        factor: Factor | None = None,
        rough: bool = False,
    ) -> GaussianField:
        """Build the plan and the conditioning of a `design`.

        If the system of very many sites cannot be solved, this warns and returns a field with a direct design.

        Parameters
        ----------
        design
            How to draw the field.
        grid
            The grid.
        sites
            The samples' places.
        seed
            That of a random path.
        feedback
            Takes notes and warnings, and can cancel.
        warps
            Gives each node its own anisotropy, or is None.
        factor
            An approximate factor of the sites' covariance, if one is at hand. Only very many sites need one.
        rough
            Whether two-step kriging may give up a little accuracy for speed.
        """
        inner, settings = design.inner, design.settings
        with single_threaded_blas():
            plan = build_plan(design, grid, sites, seed, feedback, warps)
            if design.direct or not len(sites):
                return cls(grid, sites, design, plan, two_step=None)
            extra = design.outer_nugget + sites.error_variances
            if len(sites) <= TWO_STEP_SAMPLES:
                two_step = TwoStep.single(grid, inner, sites, extra, settings, feedback, rough)
                return cls(grid, sites, design, plan, two_step)
            with suppress(NotConverged):
                site_steps = plan.steps[-plan.site_steps :]
                iterative = ManySites.of(grid, inner, sites, site_steps, extra, settings, feedback, factor)
                # `of` returns an exact `TwoStep` instead where it can afford one.
                if isinstance(iterative, ManySites) and np.any(sites.nodes < 0):
                    _describe_approximation(inner, grid, feedback)
                return cls(grid, sites, design, plan, iterative)

        feedback.warn(
            tr(
                "Two-step conditioning, which uses all samples at once, did not converge. So each cell uses only its "
                "nearest samples, which is slower and less accurate. Give VARIOGRAM a larger nugget, the variation "
                "between close neighbours."
            )
        )
        whole_model = replace(inner, nugget=inner.nugget + design.outer_nugget)
        direct_design = choose_design(whole_model, grid, len(sites), replace(settings, conditioning="direct"))
        return cls.prepare(direct_design, grid, sites, seed, feedback)

    @property
    def site_rows(self) -> slice:
        """The sites' rows in a state."""
        return slice(self.grid.size, self.grid.size + len(self.sites))

    @property
    def site_variances(self) -> np.ndarray:
        """The variance `(sites,)` that each site's value has beyond the inner model."""
        return self.design.outer_nugget + self.sites.error_variances

    def _sites_on_nodes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the numbers of the sites that lie on nodes, those nodes, and the weight that each gives its datum.

        What a datum has beyond the inner field is the node's outer nugget plus an error. The weight is the nugget's
        share of that variance, and 1 for an exact datum.
        """
        sites = np.flatnonzero(self.sites.nodes >= 0)
        error_variances = self.sites.error_variances[sites]
        nugget = self.design.outer_nugget
        weights = np.divide(nugget, nugget + error_variances, out=np.ones(len(sites)), where=error_variances > 0)
        return sites, self.sites.nodes[sites], weights

    def draw(
        self, noise: Noise, data: np.ndarray, out: np.ndarray, feedback: Feedback, shift: np.ndarray | None = None
    ) -> None:
        """Fill `out`, a Float32 `(realizations, nodes)`, with realizations given `data` `(sites, 1 or realizations)`.

        Branch 0 of the `noise` feeds the plan, branch 1 the sites' nuggets and errors, and branch 2 the outer nugget.
        `shift` `(nodes,)` is added to the nodes' noise before the plan is run.
        """
        state = noise.branch(0).columns(self.plan.rows, feedback)
        if shift is not None:
            state[: self.grid.size] += shift[:, None]
        site_noise = noise.branch(1).columns(len(self.sites), feedback) if self.two_step else np.zeros((1, 1))
        self._run_and_condition(state, site_noise * np.sqrt(self.site_variances)[:, None], data, feedback)
        self.finish(noise, state, data, out, feedback)

    def finish(self, noise: Noise, state: np.ndarray, data: np.ndarray, out: np.ndarray, feedback: Feedback) -> None:
        """Copy the nodes of the conditioned `state` to `out`, and add the outer nugget. The rest is as in `draw`.

        A node that holds a site moves toward its datum by a weight w, which is 1 unless the datum has an error. Only
        the share 1 - w of its nugget's variance is then left to chance.
        """
        transpose_into(out, state[: self.grid.size].T)
        sites, nodes, weights = self._sites_on_nodes()
        inner = out[:, nodes]
        if self.design.outer_nugget:
            noise.branch(2).add_to(out, math.sqrt(self.design.outer_nugget), feedback)
        nugget_noise = out[:, nodes] - inner
        out[:, nodes] = (1 - weights) * inner + weights * data[sites].T + np.sqrt(1 - weights) * nugget_noise

    def mean(self, data: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the exact mean `(nodes, columns)` of the realizations, given `data` `(sites, columns)`.

        The field is linear in its noise, so this is a draw with noise of zero.
        """
        state = np.zeros((self.plan.rows, data.shape[1]))
        if self.two_step:  # the unconditional field is zero, so the plan need not run
            self.two_step.add_kriged(data, state[None], feedback)
        else:
            self._run_and_condition(state, np.zeros((1, 1)), data, feedback)
        sites, nodes, weights = self._sites_on_nodes()
        state[nodes] += weights[:, None] * (data[sites] - state[nodes])
        return state[: self.grid.size]

    def covariance_times(self, vectors: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the exact covariance of the realizations times `vectors` `(nodes, columns)`, in that shape.

        With data of zero, a realization is a linear map L of its noise, and the covariance is L Lᵀ. So the steps of a
        draw are transposed and run in reverse, and what comes out is drawn from as if it were the noise.
        """
        _, nodes, weights = self._sites_on_nodes()
        inner_shares = (1 - weights)[:, None]

        # Lᵀ: back through the move toward the data on nodes, the kriging and the plan.
        state = large_zeros((self.plan.rows, vectors.shape[1]), vectors.dtype)
        state[: self.grid.size] = vectors
        state[nodes] *= inner_shares
        site_noise = np.zeros((1, 1))
        if self.two_step:
            state[self.site_rows] = -self.two_step.weights(state[None], feedback)[0]
            site_noise = state[self.site_rows] * self.site_variances[:, None]
        apply_plan_transposed(self.plan, state, feedback)

        # L: forward through the same three.
        self._run_and_condition(state, site_noise, np.zeros((1, 1)), feedback, closely=True)
        image = state[: self.grid.size]
        image[nodes] *= inner_shares

        # The outer nugget is independent of all that, and smaller at a node that holds a site.
        image += self.design.outer_nugget * vectors
        image[nodes] -= self.design.outer_nugget * weights[:, None] * vectors[nodes]
        return image

    def _run_and_condition(
        self, state: np.ndarray, site_noise: np.ndarray, data: np.ndarray, feedback: Feedback, closely: bool = False
    ) -> None:
        """Turn the noise in `state` into the inner model's field given `data` `(sites, columns)`, in place.

        Under two-step conditioning, `site_noise` is what the simulated values at the sites have beyond that field,
        and `closely` asks an iterative solver for its finer tolerance. Both arrays may be broadcast.
        """
        if self.two_step is None:
            state[self.site_rows] = data
        apply_plan(self.plan, state, feedback)
        if self.two_step:
            residuals = data - state[self.site_rows] - site_noise
            self.two_step.add_kriged(residuals, state[None], feedback, closely)


def _describe_approximation(model: Variogram, grid: Grid, feedback: Feedback) -> None:
    """Note that very many sites between the nodes are kriged approximately, and warn of each range too short."""
    feedback.note(
        tr(
            "Samples between the nodes are tied to the nodes around them, which typically moves the expected value by "
            "under 1% of a standard deviation. The accuracy report does not see that."
        )
    )
    for structure in model.structures:
        ranges_per_cell = np.linalg.norm(np.diag(grid.steps) @ structure.metric(grid.dimensions), axis=1)
        cells = 1 / ranges_per_cell.max()  # that the range spans, along the axis where they are fewest
        is_major = structure.sill > model.sill * _MINOR_SHARE
        if structure.kind != "exponential" and cells < _COARSE_RANGE and is_major:
            text = tr(
                "A range of the variogram, the distance over which values are alike, spans only {cells:.1f} cells. "
                "With so many samples, the mean map may then be off by up to 8% of a standard deviation. Give a "
                "smaller CELL_SIZE."
            )
            feedback.warn(text.format(cells=cells))


def note_how_drawn(design: Design, samples: int, asked: Settings, feedback: Feedback) -> None:
    """Note in the log how a field with so many `samples` is drawn.

    Those of the settings that the user `asked` for which the `design` follows are marked as used, so that the run can
    warn of the others.
    """
    feedback.used("NEIGHBOURS", "SEARCH_RADIUS", "SECTORS")
    has_nugget = design.inner.nugget + design.outer_nugget > 0
    is_followed = {
        "GROUP_SIZE": design.settings.group_size == asked.group_size,
        "PATH": design.settings.path == asked.path,
        "CONDITIONING": design.resolved.conditioning == asked.conditioning and samples > 0,
        "SEPARATE_NUGGET": design.settings.separate_nugget == asked.separate_nugget and has_nugget,
    }
    feedback.used(*(name for name in is_followed if is_followed[name]))

    if design.group_size > 1:
        text = tr("Groups of up to {size} nodes are drawn from {count} earlier nodes. Path: {path}.")
    else:
        text = tr("Each node is drawn from {count} earlier nodes. Path: {path}.")
    path = path_labels()[design.settings.path].lower()
    feedback.note(text.format(size=design.group_size, count=design.neighbours, path=path))
    if design.outer_nugget:
        feedback.note(tr("The nugget is added afterwards as noise, which reproduces the variogram better."))
    if samples and design.direct:
        text = tr("Direct conditioning: each system also holds about the nearest {count} of the {samples} samples.")
        feedback.note(text.format(count=sample_count(design.neighbours, samples), samples=samples))
    elif samples:
        text = tr("Two-step conditioning on all {samples} samples at once, so the expected value is kriging.")
        feedback.note(text.format(samples=samples))
