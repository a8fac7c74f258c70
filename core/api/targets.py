"""`simulate_at`, which simulates at scattered points with the model of a simulation on a grid.

Some questions are about a few places, such as wells or houses, which are here called *targets*. They need no grid: the
covariance of all targets, given all samples, is formed whole, and a root of it turns independent noise into
realizations (Myers, 1989).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.memory import require_memory
from ..base.parallel import single_threaded_blas
from ..data.grid import Grid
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

_FAR_EXTENTS = 2.0  # a judgement: a target this many times the samples' extent beyond them hints at a wrong CRS
_BYTES_PER_VALUE = 40  # a judgement: the noise, the fields and their copies, at eight bytes each


@dataclass(frozen=True, eq=False)
class TargetResult:
    """What `simulate_at` returns.

    Attributes
    ----------
    names : tuple of str
        The names of the variables: that of the samples, and then those of any extra ones.
    values : numpy.ndarray
        The realizations, as Float32 `(realizations, variables, targets)`, in the data's units. The targets are in the
        order given, and one without a location has NaN.
    variogram : str
        The variogram or coregionalization that was used, as text.
    seed : int
        The seed that was given or drawn.
    samples_used : int
        How many samples of the main variable the model rests on.
    notes : tuple of str
        What the run chose and did.
    warnings : tuple of str
        What may make the result wrong, and what to do about it.

    Examples
    --------
    >>> samples = Samples([[0, 0], [9, 0]], [2.0, 5.0], name="zinc")
    >>> wells = simulate_at(samples, [[3, 0], [6, 0], [9, 4]], "1 spherical(10)", realizations=20, seed=1)
    >>> wells.names, wells.values.shape
    (('zinc',), (20, 1, 3))
    """

    names: tuple[str, ...]
    values: np.ndarray
    variogram: str
    seed: int
    samples_used: int
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def table(self, threshold: float | None = None) -> dict[str, np.ndarray]:
        """Return each target's statistics over the realizations.

        Parameters
        ----------
        threshold : float, optional
            A limit for the main variable, in its units. It adds the column `p_exceed`, the share of the realizations
            that lie strictly above it.

        Returns
        -------
        dict of str to numpy.ndarray
            Columns `(targets,)` by name: `target`, which counts from 1, and `mean`, `std`, `p10`, `p50` and `p90` in
            the data's units. Those of an extra variable start with its name, as in `lead_mean`. A target without a
            location has NaN.

        Examples
        --------
        >>> samples = Samples([[0, 0], [9, 0]], [2.0, 5.0])
        >>> table = simulate_at(samples, [[0, 0], [9, 0]], "1 spherical(10)", seed=1).table(threshold=3)
        >>> table["mean"].tolist(), table["p_exceed"].tolist()
        ([2.0, 5.0], [0.0, 1.0])
        """
        realizations, _, targets = self.values.shape
        ddof = 1 if realizations > 1 else 0  # a single realization has a deviation of zero, and not NaN
        columns: dict[str, np.ndarray] = {"target": np.arange(1, targets + 1)}
        for variable, values in enumerate(self.values.swapaxes(0, 1)):
            is_main = variable == 0
            prefix = "" if is_main else f"{self.names[variable]}_"
            columns[f"{prefix}mean"] = values.mean(axis=0, dtype=float)
            columns[f"{prefix}std"] = values.std(axis=0, dtype=float, ddof=ddof)
            for percentage in (10, 50, 90):
                columns[f"{prefix}p{percentage}"] = np.percentile(values.astype(float), percentage, axis=0)
            if is_main and threshold is not None:
                # In the values' own precision, so that a value at the threshold does not exceed it.
                chances = np.mean(values > np.float32(threshold), axis=0)
                columns["p_exceed"] = np.where(np.isnan(values[0]), np.nan, chances)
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
    """Draw equally likely values at up to a few thousand points, for one variable or jointly for several.

    This is vector simulation (Myers, 1989), which uses all samples at once. The variogram, the transform and any
    non-detects are treated as in `simulate`. Targets at one place get one value, and a target at an exact sample gets
    that sample's. For plain Gaussian vectors and their exact moments, see `simulate_points`.

    Parameters
    ----------
    samples : Samples
        The measured amounts. With any `extra` ones, there may be at most 10,000.
    targets : array_like
        The points `(n, 2)`, or `(n, 3)` to work in 3D, in the samples' CRS. A row with NaN gets no values.
    variogram : str, Variogram or Coregionalization, optional
        The model of the transformed variables, with ranges in the coordinates' units. By default it is fitted.
    extra : sequence of Samples, optional
        Other measured variables. They inform the main one by full cokriging, and are drawn with it.
    realizations : int, default 100
        How many values to draw at each target.
    seed : int, optional
        A whole number of 0 or more. The same inputs and seed give the same values. By default one is drawn.
    decomposition : {"cholesky", "root", "polynomial"}, default "cholesky"
        Which root of the covariance matrix to use: Cholesky's or the symmetric one, which are exact, or a polynomial in
        the matrix, whose error is bounded in a note.
    kriging : {"simple", "ordinary"}, default "simple"
        Simple kriging takes the mean as known. Ordinary kriging estimates it, and carries its uncertainty.
    mean : float, optional
        The mean of the transformed variable, for simple kriging. By default it comes from the samples.
    distribution : Distribution, optional
        The transform, declustering and bounds, as in `simulate`. By default normal scores are inferred.
    feedback : Feedback, optional
        Receives notes, warnings and progress, and can cancel. By default messages go to the `condsim` logger.

    Returns
    -------
    TargetResult
        The `values` `(realizations, variables, targets)`. Its `table()` has each target's statistics.

    Raises
    ------
    InputError
        If no target has a location, if the samples or an option cannot be used, or if the samples and the targets are
        too many for memory.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    >>> samples = Samples([[0, 0], [9, 0]], [2.0, 5.0])
    >>> simulate_at(samples, [[9, 0]], "1 spherical(10)", realizations=2, seed=1).values.tolist()
    [[[5.0]], [[5.0]]]
    """
    feedback = Feedback.for_run(feedback)
    points = np.asarray(targets, dtype=float)
    require_choice("DECOMPOSITION", decomposition, DECOMPOSITIONS)
    require_count("REALIZATIONS", realizations)
    is_located = _located_targets(points, feedback)
    needed_bytes = _BYTES_PER_VALUE * realizations * (1 + len(extra)) * len(points)
    require_memory(needed_bytes, tr("Use fewer targets, or fewer REALIZATIONS."))
    grid = grid_for_points(samples, points.shape[1])  # around the samples; a model needs one, though no cell is drawn
    places = points[is_located]
    _warn_of_far_targets(places, grid, feedback)

    method = Cosimulation(extra=extra, cokriging="full") if len(extra) else GSGS()
    settings = Settings(kriging=kriging, mean=mean, snap=False)
    request = Request(samples, grid, variogram, method, distribution or Distribution(), settings, choose_seed(seed))
    if seed is None:
        feedback.note(tr("The seed drawn for this run is {seed}.").format(seed=request.seed))
    feedback.expect(request.parameters())
    # A model takes its targets as samples. These have dummy values, since nothing is scored against them.
    model = request.model(feedback.part(0, 0.5), targets=Samples(places, np.zeros(len(places))), scoring=False)
    feedback.warn_of_unused()
    if not isinstance(model, (FieldModel, FullModel)):
        raise TypeError("only one field, or full cokriging, can be drawn at targets")

    with single_threaded_blas():
        noise = Noise(request.seed, range(realizations))
        drawn = draw_at_targets(model, places, noise, decomposition, feedback)  # (variables, realizations, places)
    values = np.full((realizations, len(drawn), len(points)), np.nan, dtype=np.float32)
    values[:, :, is_located] = drawn.swapaxes(0, 1)
    summary = model.summary
    return TargetResult(
        names=summary.names,
        values=values,
        variogram=summary.variogram,
        seed=request.seed,
        samples_used=summary.samples_used,
        notes=tuple(feedback.notes),
        warnings=tuple(feedback.warnings),
    )


def _located_targets(points: np.ndarray, feedback: Feedback) -> np.ndarray:
    """Return a boolean array `(n,)` that marks the `points` whose coordinates are all finite, and warn of the others.

    Raises `InputError` if none is marked, or if `points` is not `(n, 2)` or `(n, 3)`.
    """
    is_table_of_points = points.ndim == 2 and points.shape[1] in (2, 3)
    is_located = np.isfinite(points).all(axis=1) if is_table_of_points else np.zeros(0, bool)
    if not is_located.any():
        raise InputError(tr("No target has a location. Check TARGETS, and any filter or selection."))
    if not is_located.all():
        text = tr("{count} targets have no location, and get no values. Fill in their coordinates in TARGETS.")
        feedback.warn(text.format(count=np.count_nonzero(~is_located)))
    return is_located


def _warn_of_far_targets(places: np.ndarray, grid: Grid, feedback: Feedback) -> None:
    """Warn if any of the `places` `(n, 2 or 3)` lies, seen from above, far outside the `grid` around the samples."""
    west, east, south, north = grid.extent
    nearest_on_grid = np.clip(places[:, :2], (west, south), (east, north))
    gaps = np.linalg.norm(places[:, :2] - nearest_on_grid, axis=1)
    far_count = np.count_nonzero(gaps > _FAR_EXTENTS * max(east - west, north - south))
    if far_count:
        text = tr(
            "{count} targets lie far from all samples, so their values are only guesses from the samples as a whole. "
            "Check the CRS of TARGETS."
        )
        feedback.warn(text.format(count=far_count))
