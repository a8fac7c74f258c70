"""Cross-validation: how well the model's distributions hold values that it did not see."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import single_threaded_blas, slices
from ..data.grid import Grid
from ..data.samples import Samples, clean, select
from ..data.settings import Settings, require_choice, require_count, require_positive
from ..methods.prepare import Given
from ..model.joint.table import Joint, prepare_variables
from ..plan.noise import choose_seed
from ..raster.reading import RasterSource
from ..raster.staging import Staging
from ..run.outputs import File, check_files
from ..transform.distribution import Distribution
from ..transform.moments import mean_and_std, quantiles
from ..variogram.text import as_model
from .prediction import Prediction, predict
from .variography import point_job

SCHEMES = ("leave-one-out", "k-fold", "blocks", "test")  # numbered as the Processing choice
INTERVALS = np.arange(5, 100, 5) / 100
_LEVELS = (np.arange(200) + 0.5) / 200


@dataclass(frozen=True, eq=False)
class Validation:
    """Each held-out sample's `observed` value, and the `mean`, `std` and `crps` of its prediction.

    `inside` `(intervals, samples)` says whether the central intervals of 5%, 10%, ... 95% hold it,
    ends included, and `lower` and `upper` are the ends of the 90% interval.
    """

    coordinates: np.ndarray
    folds: np.ndarray
    observed: np.ndarray
    mean: np.ndarray
    std: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    crps: np.ndarray
    inside: np.ndarray
    variogram: str
    seed: int
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean((self.mean - self.observed) ** 2)))

    @property
    def bias(self) -> float:
        return float(np.mean(self.mean - self.observed))

    @property
    def mean_crps(self) -> float:
        return float(self.crps.mean())

    @property
    def coverage(self) -> float:
        """The share of the values that the 90% interval holds."""
        return float(self.inside[-2].mean())


def cross_validate(
    samples: Samples,
    variogram: Given = None,
    *,
    scheme: str = "leave-one-out",
    folds: int = 10,
    block_size: float | None = None,
    test: Samples | None = None,
    secondary: Sequence[RasterSource] = (),
    extra: Sequence[Samples] = (),
    grid: Grid | None = None,
    dimensions: int | None = None,
    kriging: str = "simple",
    mean: float | None = None,
    seed: int | None = None,
    distribution: Distribution | None = None,
    report: File = None,
    feedback: Feedback | None = None,
) -> Validation:
    """Predict samples from the others, or `test` samples from all, and score the predictions.

    Leave-one-out fits the transform and variogram once. The other schemes fit them anew without the
    held-out samples. `extra` variables stay known at held-out places. Rasters are read on `grid`.
    """
    feedback = Feedback.for_run(feedback)
    require_choice("SCHEME", scheme, SCHEMES)
    require_count("FOLDS", folds, least=2)
    check_files({}, {"OUTPUT_REPORT": report}, secondary)
    if scheme == "test" and test is None:
        raise InputError(tr("This SCHEME needs samples to test on. Give TEST_INPUT."))
    if test is not None and scheme not in ("test", "leave-one-out"):
        raise InputError(tr("TEST_INPUT does not go with this SCHEME. Leave one of them out."))
    dimensions, seed = dimensions or samples.coordinates.shape[1], choose_seed(seed)
    given = as_model(variogram)
    job, cleaned = (
        point_job(samples, dimensions, Settings(kriging=kriging, mean=mean), grid),
        clean(samples, dimensions, feedback),
    )
    if len(cleaned) < 3:
        raise InputError(tr("Cross-validation needs at least 3 samples. Check INPUT and FIELD."))

    def predicted(known: Samples, targets: np.ndarray | None, feedback: Feedback) -> Prediction:
        variables = prepare_variables([known, *extra], distribution or Distribution(), job, feedback)
        return predict(Joint.of(variables, secondary, job, feedback, targets), given, job, feedback)

    with single_threaded_blas():
        held = cleaned if test is None else clean(test, dimensions, feedback.about("TEST_INPUT"))
        whole = predicted(cleaned, None if test is None else held.coordinates, feedback.part(0, 0.1))
        labels, parts = np.zeros(len(held), dtype=int), [(np.arange(len(held)), whole)]
        if scheme in ("k-fold", "blocks"):
            labels, parts = _folds(held.coordinates, scheme, folds, block_size, seed, feedback), []
            for fold in range(labels.max() + 1):
                rows = np.flatnonzero(labels == fold)
                parts.append(
                    (rows, predicted(select(cleaned, labels != fold), held.coordinates[rows], feedback.muted()))
                )
                feedback.progress((fold + 1) / (labels.max() + 1))
        elif test is None:
            labels = np.arange(len(held))
    table = np.empty((5 + len(INTERVALS), len(held)))
    for rows, prediction in parts:
        table[:, rows] = score_predictions(prediction, held.values[rows])
    found = Validation(
        held.coordinates,
        labels + 1,
        held.values,
        table[0],
        table[1],
        table[2],
        table[3],
        table[4],
        table[5:] > 0,
        whole.variogram,
        seed,
    )
    if found.coverage < 0.9 - 0.02 - 2 * np.sqrt(0.09 / len(held)):
        feedback.warn(
            tr(
                "The 90% interval holds only {share:.0%} of the values, so the uncertainty is understated. Check the "
                "variogram, or model a trend or rock types."
            ).format(share=found.coverage)
        )
    if report:
        from ..report.validation import validation_report  # Matplotlib is slow to load

        with Staging() as staging:
            staging.write_text(report, validation_report(found, samples.name, feedback))
    return replace(found, notes=tuple(feedback.notes), warnings=tuple(feedback.warnings))


def score_predictions(prediction: Prediction, observed: np.ndarray) -> np.ndarray:
    """Rows: mean, standard deviation, the 90% interval's ends, CRPS, and whether each interval holds the value."""
    transform, stored, columns = prediction.transform, observed.astype(np.float32), []
    for part in slices(len(observed), 8192):
        local = transform, prediction.mean[part], prediction.std[part]
        misses = quantiles(*local, _LEVELS) - observed[part]
        crps = 2 * np.mean(misses * ((misses > 0) - _LEVELS[:, None]), axis=0)
        lower, upper = quantiles(*local, 0.5 - INTERVALS / 2), quantiles(*local, 0.5 + INTERVALS / 2)
        columns.append(np.vstack([lower[-2], upper[-2], crps, (lower <= stored[part]) & (stored[part] <= upper)]))
    return np.vstack([*mean_and_std(transform, prediction.mean, prediction.std), np.hstack(columns)])


def _folds(
    coordinates: np.ndarray, scheme: str, folds: int, block_size: float | None, seed: int, feedback: Feedback
) -> np.ndarray:
    units, plan = np.arange(len(coordinates)), coordinates[:, :2] - coordinates[:, :2].min(axis=0)
    if scheme == "blocks":
        require_positive("BLOCK_SIZE", block_size)
        size = block_size or float(plan.max()) / 5.999
        units = np.unique(np.floor(plan / size), axis=0, return_inverse=True)[1].ravel()
        if units.max() == 0:
            raise InputError(tr("All samples lie in one block. Give a smaller BLOCK_SIZE."))
        feedback.note(tr("The samples fall in {count} blocks of {size:.4g}.").format(count=units.max() + 1, size=size))
    count = min(folds, units.max() + 1)
    feedback.note(
        tr("{count} folds, drawn with the seed {seed}. The model is fitted anew without each.").format(
            count=count, seed=seed
        )
    )
    return np.random.default_rng(seed).permutation(units.max() + 1)[units] % count
