"""A Gaussian field on a grid, conditioned on values at sites. Every method is made of these."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.memory import blank
from ..base.parallel import single_threaded_blas
from ..data.grid import Grid
from ..data.settings import Settings, path_labels
from ..data.sites import Sites
from ..kriging.iterative import NotConverged
from ..kriging.points import TWO_STEP_SAMPLES, Warps
from ..kriging.two_step import TwoStep
from ..plan.design import Design, build_plan, choose_design
from ..plan.executor import backward, forward
from ..plan.noise import Noise, transpose_into
from ..plan.sample_search import sample_count
from ..plan.steps import Plan
from ..variogram.likelihood import Factor
from ..variogram.model import Variogram
from .many_sites import ManySites

_COARSE_RANGE, _MINOR_SHARE = 15, 0.2  # cells, and of the sill


@dataclass(frozen=True, eq=False)
class GaussianField:
    """A zero-mean field, linear in its noise and in the data, so its moments follow exactly.

    The plan and the conditioning give the field of the inner model. The separate nugget is added
    last, and a node that holds a sample takes its share of that sample's nugget.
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
        """The design turns direct if very many sites cannot be solved for. `factor` is theirs, if one is at hand.

        `rough` is as in `TwoStep.of`.
        """
        with single_threaded_blas():
            plan, inner, settings = (
                build_plan(design, grid, sites, seed, feedback, warps),
                design.inner,
                design.settings,
            )
            if design.direct or not len(sites):
                return cls(grid, sites, design, plan, None)
            extra = design.outer_nugget + sites.error_variances
            if len(sites) <= TWO_STEP_SAMPLES:
                two_step = TwoStep.single(grid, inner, sites, extra, settings, feedback, rough)
                return cls(grid, sites, design, plan, two_step)
            with suppress(NotConverged):
                many = ManySites.of(
                    grid, inner, sites, plan.steps[-plan.site_steps :], extra, settings, feedback, factor
                )
                if isinstance(many, ManySites) and np.any(sites.nodes < 0):
                    _describe_approximation(inner, grid, feedback)
                return cls(grid, sites, design, plan, many)
        feedback.warn(
            tr(
                "Two-step conditioning did not converge, so each cell is conditioned on its nearest samples instead, "
                "which is slower and less accurate. A larger nugget would help it."
            )
        )
        whole = replace(inner, nugget=inner.nugget + design.outer_nugget)
        direct = choose_design(whole, grid, len(sites), replace(settings, conditioning="direct"))
        return cls.prepare(direct, grid, sites, seed, feedback)

    @property
    def site_rows(self) -> slice:
        return slice(self.grid.size, self.grid.size + len(self.sites))

    @property
    def site_variances(self) -> np.ndarray:
        """What each site's value has beyond the inner model."""
        return self.design.outer_nugget + self.sites.error_variances

    def pinned(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The sites that lie on nodes, those nodes, and the weight each node gives its site's value."""
        sites = np.flatnonzero(self.sites.nodes >= 0)
        errors = self.sites.error_variances[sites]
        nugget = self.design.outer_nugget
        return (
            sites,
            self.sites.nodes[sites],
            np.divide(nugget, nugget + errors, out=np.ones(len(sites)), where=errors > 0),
        )

    def draw(
        self, noise: Noise, data: np.ndarray, out: np.ndarray, feedback: Feedback, shift: np.ndarray | None = None
    ) -> None:
        """Fill `out`, a Float32 `(realizations, nodes)`, given `data` `(sites, 1 or realizations)`.

        `shift` is added to each node's noise.
        """
        state = noise.branch(0).columns(self.plan.rows, feedback)
        if shift is not None:
            state[: self.grid.size] += shift[:, None]
        site_noise = noise.branch(1).columns(len(self.sites), feedback) if self.two_step else np.zeros((1, 1))
        self._condition(state, site_noise * np.sqrt(self.site_variances)[:, None], data, feedback)
        self.finish(noise, state, data, out, feedback)

    def finish(self, noise: Noise, state: np.ndarray, data: np.ndarray, out: np.ndarray, feedback: Feedback) -> None:
        """Copy the conditioned `state` to `out`, with the separate nugget and the samples on nodes."""
        transpose_into(out, state[: self.grid.size].T)
        sites, nodes, weights = self.pinned()
        inner = out[:, nodes]
        if self.design.outer_nugget:
            noise.branch(2).add_to(out, math.sqrt(self.design.outer_nugget), feedback)
        out[:, nodes] = (1 - weights) * inner + weights * data[sites].T + np.sqrt(1 - weights) * (out[:, nodes] - inner)

    def mean(self, data: np.ndarray, feedback: Feedback) -> np.ndarray:
        """The exact mean `(nodes, columns)` of the realizations, given `data` `(sites, columns)`."""
        state = np.zeros((self.plan.rows, data.shape[1]))
        if self.two_step:  # without noise, the unconditional field is zero
            self.two_step.add_kriged(data, state[None], feedback)
        else:
            self._condition(state, np.zeros((1, 1)), data, feedback)
        sites, nodes, weights = self.pinned()
        state[nodes] += weights[:, None] * (data[sites] - state[nodes])
        return state[: self.grid.size]

    def covariance_times(self, vectors: np.ndarray, feedback: Feedback) -> np.ndarray:
        """The exact covariance of the realizations times `vectors` `(nodes, columns)`: a pass back and one forward."""
        _, nodes, weights = self.pinned()
        kept = (1 - weights)[:, None]
        state = blank((self.plan.rows, vectors.shape[1]), vectors.dtype)
        state[: self.grid.size] = vectors
        state[nodes] *= kept
        site_noise = np.zeros((1, 1))
        if self.two_step:
            state[self.site_rows] = -self.two_step.weights(state[None], feedback)[0]
            site_noise = state[self.site_rows] * self.site_variances[:, None]
        backward(self.plan, state, feedback)
        self._condition(state, site_noise, np.zeros((1, 1)), feedback, closely=True)
        result = state[: self.grid.size]
        result[nodes] *= kept
        result += self.design.outer_nugget * vectors
        result[nodes] -= self.design.outer_nugget * weights[:, None] * vectors[nodes]
        return result

    def _condition(
        self, state: np.ndarray, site_noise: np.ndarray, data: np.ndarray, feedback: Feedback, closely: bool = False
    ) -> None:
        if self.two_step is None:
            state[self.site_rows] = data
        forward(self.plan, state, feedback)
        if self.two_step:
            self.two_step.add_kriged(data - state[self.site_rows] - site_noise, state[None], feedback, closely)


def _describe_approximation(model: Variogram, grid: Grid, feedback: Feedback) -> None:
    feedback.note(
        tr(
            "Samples between the nodes are tied to the nodes around them, which typically moves the expected value by "
            "under 1% of a standard deviation. The accuracy report does not see that."
        )
    )
    for part in model.structures:
        cells = 1 / np.linalg.norm(np.diag(grid.steps) @ part.metric(grid.dimensions), axis=1).max()
        if part.kind != "exponential" and cells < _COARSE_RANGE and model.sill * _MINOR_SHARE < part.sill:
            text = tr(
                "A range of the variogram spans only {cells:.1f} cells. With so many samples, the expected value may "
                "then miss kriging by up to 8% of a standard deviation. Smaller cells would lessen that."
            )
            feedback.warn(text.format(cells=cells))


def describe(design: Design, samples: int, asked: Settings, feedback: Feedback) -> None:
    """State how a field is drawn. Those of the `asked` settings that the design keeps to count as used."""
    feedback.used("NEIGHBOURS", "SEARCH_RADIUS", "SECTORS")
    kept = {
        "GROUP_SIZE": design.settings.group_size == asked.group_size,
        "PATH": design.settings.path == asked.path,
        "CONDITIONING": design.resolved.conditioning == asked.conditioning and samples > 0,
        "SEPARATE_NUGGET": design.settings.separate_nugget == asked.separate_nugget
        and design.inner.nugget + design.outer_nugget > 0,
    }
    feedback.used(*(name for name, same in kept.items() if same))
    text = (
        tr("Groups of up to {size} nodes are drawn from {count} earlier nodes. Path: {path}.")
        if design.group_size > 1
        else tr("Each node is drawn from {count} earlier nodes. Path: {path}.")
    )
    feedback.note(
        text.format(size=design.group_size, count=design.neighbours, path=path_labels()[design.settings.path].lower())
    )
    if design.outer_nugget:
        feedback.note(tr("The nugget is added afterwards as noise, which reproduces the variogram better."))
    if samples and design.direct:
        feedback.note(
            tr(
                "Direct conditioning: each system also holds about the nearest {count} of the {samples} samples."
            ).format(count=sample_count(design.neighbours, samples), samples=samples)
        )
    elif samples:
        feedback.note(
            tr("Two-step conditioning on all {samples} samples at once, so the expected value is kriging.").format(
                samples=samples
            )
        )
