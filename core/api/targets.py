"""The function that simulates at scattered points, with the model of a simulation on a grid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.memory import require_memory
from ..base.parallel import single_threaded_blas
from ..data.samples import Samples
from ..data.settings import Settings, require_choice, require_count
from ..methods.cosimulation.method import Cosimulation
from ..methods.points import DECOMPOSITIONS
from ..methods.request import Request
from ..methods.sequential.method import GSGS
from ..methods.targets import draw_at_targets
from ..model.joint.full import FullModel
from ..model.single import FieldModel
from ..model.variograms import Stated
from ..plan.noise import Noise, choose_seed
from ..run.grid_choice import grid_for_points
from ..transform.distribution import Distribution

_FAR = 2.0  # times the samples' extent


@dataclass(frozen=True, eq=False)
class TargetResult:
    """`values` is `(realizations, variables, targets)`, in the data's units; NaN at a target without a place."""

    names: tuple[str, ...]
    values: np.ndarray
    variogram: str
    seed: int
    samples_used: int
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def table(self, threshold: float | None = None) -> dict[str, np.ndarray]:
        """Each target's number and statistics, by column name. Those of an extra variable start with its name."""
        columns: dict[str, np.ndarray] = {"target": np.arange(1, self.values.shape[2] + 1)}
        for layer, values in enumerate(self.values.swapaxes(0, 1)):
            stem = f"{self.names[layer]}_" * bool(layer)
            columns[f"{stem}mean"] = values.mean(axis=0, dtype=float)
            columns[f"{stem}std"] = values.std(axis=0, dtype=float, ddof=int(len(values) > 1))
            columns.update({f"{stem}p{p}": np.percentile(values.astype(float), p, axis=0) for p in (10, 50, 90)})
            if threshold is not None and not layer:
                columns["p_exceed"] = np.where(
                    np.isnan(values[0]), np.nan, np.mean(values > np.float32(threshold), axis=0)
                )
        return columns


def simulate_at(
    samples: Samples,
    targets: np.ndarray,
    variogram: Stated = None,
    *,
    extra: Sequence[Samples] = (),
    realizations: int = 100,
    seed: int | None = None,
    decomposition: str = "cholesky",
    kriging: str = "simple",
    mean: float | None = None,
    distribution: Distribution | None = None,
    feedback: Feedback | None = None,
) -> TargetResult:
    """Draw the variable of `samples`, jointly with any `extra` ones, at up to a few thousand `targets` `(n, 2 or 3)`.

    The variogram and the distribution are found as in `simulate`. `decomposition` is as in `simulate_points`.

    >>> samples = Samples([[0, 0], [9, 0]], [2.0, 5.0])
    >>> simulate_at(samples, [[9, 0]], "1 spherical(10)", realizations=2, seed=1).values.tolist()
    [[[5.0]], [[5.0]]]
    """
    feedback, points = Feedback.for_run(feedback), np.asarray(targets, dtype=float)
    require_choice("DECOMPOSITION", decomposition, DECOMPOSITIONS)
    require_count("REALIZATIONS", realizations)
    located = np.isfinite(points).all(axis=1) if points.ndim == 2 and points.shape[1] in (2, 3) else np.zeros(0, bool)
    if not located.any():
        raise InputError(tr("No target has a location. Check TARGETS, and any filter or selection."))
    if not located.all():
        feedback.warn(
            tr("{count} targets have no location, and get no values.").format(count=np.count_nonzero(~located))
        )
    require_memory(40 * realizations * (1 + len(extra)) * len(points), tr("Use fewer targets, or fewer REALIZATIONS."))
    grid, places = grid_for_points(samples, points.shape[1]), points[located]
    west, east, south, north = grid.extent
    gaps = np.linalg.norm(places[:, :2] - np.clip(places[:, :2], (west, south), (east, north)), axis=1)
    if far := np.count_nonzero(gaps > _FAR * max(east - west, north - south)):
        text = tr("{count} targets lie far from all samples, which say nothing of them. Check the CRS of TARGETS.")
        feedback.warn(text.format(count=far))
    method = Cosimulation(extra=extra, cokriging="full") if len(extra) else GSGS()
    settings = Settings(kriging=kriging, mean=mean, snap=False)
    request = Request(samples, grid, variogram, method, distribution or Distribution(), settings, choose_seed(seed))
    if seed is None:
        feedback.note(tr("The seed drawn for this run is {seed}.").format(seed=request.seed))
    feedback.expect(request.parameters())
    model = request.model(feedback.part(0, 0.5), targets=Samples(places, np.zeros(len(places))), scoring=False)
    feedback.warn_of_unused()
    if not isinstance(model, (FieldModel, FullModel)):
        raise TypeError("only one field, or full cokriging, can be drawn at targets")
    with single_threaded_blas():
        drawn = draw_at_targets(model, places, Noise(request.seed, range(realizations)), decomposition, feedback)
    values, summary = np.full((realizations, len(drawn), len(points)), np.nan, dtype=np.float32), model.summary
    values[:, :, located] = drawn.swapaxes(0, 1)
    messages = tuple(feedback.notes), tuple(feedback.warnings)
    return TargetResult(summary.names, values, summary.variogram, request.seed, summary.samples_used, *messages)
