"""`cross_validate`, which checks a model against samples that it has not seen.

A map's errors cannot be seen where nothing was measured. So samples are *held out*, predicted from the others, and
compared with their predictions. That shows how large the errors are, and whether the stated uncertainty is honest. A
*fold* is a set of samples that are held out at once.
"""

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
from ..methods.cosimulation.method import Cosimulation
from ..methods.request import Request
from ..model.variograms import Stated
from ..plan.noise import choose_seed
from ..raster.reading import RasterSource
from ..raster.staging import Staging
from ..run.grid_choice import grid_for_points
from ..run.outputs import File, check_files
from ..transform.distribution import Distribution
from .simulation import default_method

_DEFAULT_FOLDS = 10  # the customary number


def cross_validate(
    samples: Samples,
    variogram: Stated = None,
    *,
    method: Method | None = None,
    scheme: str = "leave-one-out",
    folds: int = _DEFAULT_FOLDS,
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

    Each prediction is a whole distribution, so a 90% interval should hold 90% of the values. Run it with and without a
    trend, rock types or related data, to see whether they help. Classes are scored by their probabilities.

    Parameters
    ----------
    samples : Samples
        The measured amounts or classes, at least three.
    variogram : str, Variogram or Coregionalization, optional
        The model of the transformed variable, with ranges in the coordinates' units. By default it is fitted.
    method : GSGS, SGS, PField, Cosimulation or Categories, optional
        A simulation's method. Exactly its model is judged, with its trend, rock types or related data. By default it is
        `GSGS()`, or `Categories()` for samples of classes.
    scheme : {"leave-one-out", "k-fold", "blocks", "test"}, default "leave-one-out"
        How samples are held out: one at a time, in random folds, in folds of square blocks, or not at all since there
        are `test` samples. Leave-one-out fits the transform and the variogram once, and folds fit them anew without the
        held-out samples. Use blocks where samples are clustered or lie along lines.
    folds : int, default 10
        How many folds to make, at least 2.
    block_size : float, optional
        The side of a block, in the coordinates' units. By default it is a sixth of the samples' extent.
    test : Samples, optional
        Independent samples to predict from all of `samples`. Giving them turns the default scheme into "test".
    secondary : sequence of paths or arrays, optional
        Rasters of related variables that are known everywhere. This and `extra` are short for a `Cosimulation` of them.
    extra : sequence of Samples, optional
        Other measured variables. They stay known at the places that are held out.
    grid : Grid, optional
        The grid on which rasters are read. Give the simulation's, to judge exactly its model. By default one is laid
        around the samples.
    dimensions : {2, 3}, optional
        2 ignores a third coordinate, unless `grid` is 3D. By default it is as many as the samples have.
    kriging : {"simple", "ordinary"}, default "simple"
        Simple kriging takes the mean as known. Ordinary kriging estimates it, and carries its uncertainty.
    mean : float, optional
        The mean of the transformed variable, for simple kriging without a trend. By default it comes from the samples.
    seed : int, optional
        Decides which samples share a fold. By default one is drawn.
    distribution : Distribution, optional
        The transform, declustering and bounds, as in `simulate`. By default normal scores are inferred.
    report : path, optional
        An HTML page to write, with the scores and how often each interval holds the truth.
    feedback : Feedback, optional
        Receives notes, warnings and progress, and can cancel. By default messages go to the `condsim` logger.
    groups : bool, default False
        For amounts, whether to score the means of compact groups of samples too, which is the nearest check of the
        uncertainty over areas. A `report` always does. Whatever the scheme, each group is held out whole, and the
        variogram stays that of all samples.
    together : sequence, optional
        A label for each sample, such as the name of its hole. Samples that share one are held out together, in `folds`
        folds even under leave-one-out.

    Returns
    -------
    Validation or ClassValidation
        For amounts, a `Validation`: each sample's prediction, the scores `rmse`, `mean_crps` and `coverage`, and any
        scores of `groups`. For classes, a `ClassValidation`: each sample's probabilities, `brier`,
        `brier_of_proportions`, `hit_rate` and `reliability()`.

    Raises
    ------
    InputError
        If the samples or an option cannot be used, if `scheme` and `test` do not agree, if `method` is given beside
        `secondary` or `extra`, or if the report may not be written.
    OutputError
        If writing the report fails.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    Samples that lie farther apart than the range say nothing of each other, so each is predicted by the mean.

    >>> samples = Samples([[0, 0], [50, 0], [0, 50], [50, 50]], [1.0, -1.0, -1.0, 1.0])
    >>> scores = cross_validate(samples, "1 spherical(10)", mean=0, seed=1, distribution=Distribution("none"))
    >>> round(scores.rmse, 3), scores.coverage
    (1.0, 1.0)
    """
    feedback = Feedback.for_run(feedback)
    require_choice("SCHEME", scheme, SCHEMES)
    require_count("FOLDS", folds, least=2)
    if len(secondary) or len(extra):
        if method is not None:
            raise InputError(tr("Give `secondary` and `extra` as part of the `method`, or leave the `method` out."))
        method = Cosimulation(secondary, extra)
    method = method or default_method(samples)
    check_files({}, {"OUTPUT_REPORT": report}, method.rasters())
    if scheme == "test" and test is None:
        raise InputError(tr("This SCHEME needs samples to test on. Give TEST_INPUT."))
    if test is not None and scheme not in ("test", "leave-one-out"):
        raise InputError(tr("TEST_INPUT does not go with this SCHEME. Leave one of them out."))

    grid = grid_for_points(samples, dimensions, grid)
    settings = Settings(kriging=kriging, mean=mean, snap=False)
    request = Request(samples, grid, variogram, method, distribution or Distribution(), settings, choose_seed(seed))
    is_given = {
        "FOLDS": folds != _DEFAULT_FOLDS,
        "BLOCK_SIZE": block_size is not None,
        "GROUP_FIELD": together is not None,
    }
    # Those of these parameters that the validation does not use draw a warning.
    feedback.expect([*request.parameters(), *(name for name in is_given if is_given[name])])
    labels = None if together is None else np.array(list(together), dtype=object)
    folding = Folding(scheme if test is None else "test", folds, block_size, samples, labels)

    if method.gives_classes:
        class_validation = validate_classes(request, folding, test, feedback)
        if report:
            from ..report.class_validation import class_validation_report  # Matplotlib is slow to load

            with Staging() as staging:
                staging.write_text(report, class_validation_report(class_validation, samples.name, feedback))
        return class_validation

    scores_groups = groups or bool(report)
    validation = validate(request, folding, test, feedback.part(0, 0.5 if scores_groups else 1))
    if scores_groups:
        with_fitted_variogram = replace(request, variogram=validation.variogram)
        validation = replace(validation, groups=score_groups(with_fitted_variogram, test, feedback.part(0.5, 1)))
    if report:
        from ..report.validation import validation_report  # Matplotlib is slow to load

        with Staging() as staging:
            staging.write_text(report, validation_report(validation, samples.name, feedback))
    return replace(validation, notes=tuple(feedback.notes), warnings=tuple(feedback.warnings))
