"""The function that cross-validates a model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..assess.classes.validation import ClassValidation, validate_classes
from ..assess.folds import SCHEMES, Folding
from ..assess.groups import score_groups
from ..assess.validation import Validation, validate
from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid
from ..data.samples import Samples
from ..data.settings import Settings, require_choice, require_count
from ..methods.base import Method
from ..methods.categories.method import Categories
from ..methods.cosimulation.method import Cosimulation
from ..methods.request import Request
from ..methods.sequential.method import GSGS
from ..model.variograms import Stated
from ..plan.noise import choose_seed
from ..raster.reading import RasterSource
from ..raster.staging import Staging
from ..run.grid_choice import grid_for_points
from ..run.outputs import File, check_files
from ..transform.distribution import Distribution


def cross_validate(
    samples: Samples,
    variogram: Stated = None,
    *,
    method: Method | None = None,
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
    groups: bool = False,
    together: Sequence[object] | None = None,
) -> Validation | ClassValidation:
    """Predict samples from the others, or `test` samples from all, and score the predictions.

    The model is that of `method`; `secondary` and `extra` are short for a `Cosimulation` of them.
    Leave-one-out fits the transform and variogram once. The other schemes fit them anew without the
    held-out samples. `extra` variables stay known at held-out places. Rasters are read on `grid`.

    `together` has a label for each sample, such as the name of its hole. Samples that share one are held
    out together, in `folds` folds under leave-one-out too.

    With `groups`, or a `report`, the means of compact groups of samples are scored too. Whatever the
    scheme, each group is held out whole, and the variogram stays that of all samples.

    Samples of classes, or the method `Categories`, are scored by their probabilities.
    """
    feedback = Feedback.for_run(feedback)
    require_choice("SCHEME", scheme, SCHEMES)
    require_count("FOLDS", folds, least=2)
    if len(secondary) or len(extra):
        if method is not None:
            raise InputError(tr("Give `secondary` and `extra` as part of the `method`, or leave the `method` out."))
        method = Cosimulation(secondary, extra)
    method = method or (GSGS() if samples.classes is None else Categories())
    check_files({}, {"OUTPUT_REPORT": report}, method.rasters())
    if scheme == "test" and test is None:
        raise InputError(tr("This SCHEME needs samples to test on. Give TEST_INPUT."))
    if test is not None and scheme not in ("test", "leave-one-out"):
        raise InputError(tr("TEST_INPUT does not go with this SCHEME. Leave one of them out."))
    grid, settings = grid_for_points(samples, dimensions, grid), Settings(kriging=kriging, mean=mean, snap=False)
    request = Request(samples, grid, variogram, method, distribution or Distribution(), settings, choose_seed(seed))
    given = {"FOLDS": folds != 10, "BLOCK_SIZE": block_size is not None, "GROUP_FIELD": together is not None}
    feedback.expect([*request.parameters(), *(name for name, is_given in given.items() if is_given)])
    labels = None if together is None else np.array(list(together), dtype=object)
    folding = Folding(scheme if test is None else "test", folds, block_size, samples, labels)
    if method.gives_classes:
        scored = validate_classes(request, folding, test, feedback)
        if report:
            from ..report.class_validation import class_validation_report

            with Staging() as staging:
                staging.write_text(report, class_validation_report(scored, samples.name, feedback))
        return scored
    groups = groups or bool(report)
    found = validate(request, folding, test, feedback.part(0, 0.5 if groups else 1))
    if groups:
        fitted = replace(request, variogram=found.variogram)
        found = replace(found, groups=score_groups(fitted, test, feedback.part(0.5, 1)))
    if report:
        from ..report.validation import validation_report  # Matplotlib is slow to load

        with Staging() as staging:
            staging.write_text(report, validation_report(found, samples.name, feedback))
    return replace(found, notes=tuple(feedback.notes), warnings=tuple(feedback.warnings))
