"""condsim:crossvalidate: how well the model predicts samples that it has not seen.

A `Scene` has the samples of FIELD as `main`, the `grid` and the CRS, `frame.crs`, into which both are brought. Its
`classes` says whether FIELD is read as classes, such as rock types, rather than as amounts.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputNumber,
)

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import classes, distribution, engine, grid, model, runs, samples
from ..parameters.kinds import (
    POINTS,
    choice,
    count,
    field,
    flag,
    may_be_omitted,
    number,
    points_or_table,
    report_output,
    vector_output,
)
from ..parameters.topics import Topic, advanced
from ..results.styles import name_and_style_on_load

if TYPE_CHECKING:
    from ...core.assess.classes.validation import ClassValidation
    from ...core.assess.validation import Validation
    from ..inputs.scene import Scene
    from ..inputs.values import Values


class CrossValidate(Algorithm):
    def displayName(self) -> str:
        return tr("Cross-validation")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Predicts samples as if they were unknown, to show how large the errors are and whether the stated "
                "uncertainty is honest: a 90% interval should hold 90% of the values."
            ),
            tr(
                "Run it with and without a trend, rock types or secondary data to see whether they help. Use spatial "
                "blocks where samples are clustered or lie along lines, since close neighbours make the other schemes "
                "look too good."
            ),
            tr(
                "It also holds out whole groups of neighbouring samples and predicts their means, which is the "
                "nearest that samples get to checking the uncertainty over areas."
            ),
            tr("Classes are scored by the Brier score, and by whether their probabilities come true."),
            tr("The grid only says how rasters are read. Give the simulation's grid to judge exactly its model."),
        ]

    def definitions(self) -> list[Any]:
        categorical = flag(
            "CATEGORICAL",
            tr("The field's numbers are classes"),
            tr("For classes that are numbers. A field of names is taken as classes by itself."),
        )
        return [
            *samples.layer_and_field(required=True),
            *_how_to_hold_out(),
            *advanced(Topic.VALIDATION, *_sizes_of_folds(), *_test_layer()),
            *advanced(Topic.CLASSES, may_be_omitted(categorical)),
            *classes.definitions(),
            *runs.variogram(),
            *advanced(Topic.GRID, *grid.mask_and_cell_size()),
            *grid.placing(),
            *samples.reading(),
            *advanced(Topic.THREE_D, grid.use_z()),
            *grid.levels(),
            *distribution.definitions(),
            *model.definitions(),
            *runs.seed(),
            *engine.kriging(),
            vector_output(
                "OUTPUT",
                tr("Errors at the samples"),
                tr("Each sample's value, predicted mean, standard deviation, 90% interval, error and CRPS."),
                POINTS,
            ),
            report_output(tr("The scores, and how often each interval holds the truth.")),
            *_returned(),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        """Predict the held-out samples, as amounts or as classes, and return the scores."""
        from ...core.api.validation import cross_validate
        from ...core.assess.folds import SCHEMES
        from ...core.assess.validation import Validation
        from ..inputs.scene import Scene
        from ..results.sinks import check_sink

        values.default_output("OUTPUT")  # it is made if the run names no output
        stated_as_classes = values.flag("CATEGORICAL") or values.changed("ORDERED") or values.given("CLASS_ORDER")
        # With `None`, a field of names is read as classes.
        scene = Scene(values, classes=True if stated_as_classes else None)
        report = values.output("OUTPUT_REPORT")
        measured = scene.main
        options = {
            "method": classes.read(values) if scene.classes else model.read(scene),
            "scheme": values.choice("SCHEME", SCHEMES),
            "folds": values.count("FOLDS"),
            "block_size": values.number("BLOCK_SIZE"),
            "test": scene.other_samples("TEST_INPUT", "TEST_FIELD") if values.given("TEST_INPUT") else None,
            "groups": True,  # score the means of groups of neighbouring samples too
            "together": _group_labels(values, scene.dimensions),
            "grid": scene.grid,
            "seed": values.count("SEED"),
            "distribution": distribution.read(values),
            **engine.read_kriging(values),
        }
        check_sink(values, "OUTPUT")  # it refuses a harmful destination before the work
        variogram = values.text("VARIOGRAM")
        validation = cross_validate(measured, variogram, **options, report=report, feedback=values.feedback)
        if isinstance(validation, Validation):
            scores = _deliver_amounts(scene, validation)
        else:
            scores = _deliver_classes(scene, validation)
        return {**scores, **runs.what_was_used(validation.variogram, len(validation.observed), validation.seed)}


def _group_labels(values: Values, dimensions: int) -> list[object] | None:
    """Return the group of each row of INPUT, or `None` if samples are held out singly.

    Without GROUP_FIELD or TEST_INPUT, a run in 3D takes a column `hole` or `location` that has several groups.
    """
    from ..inputs.points import read_points

    if name := values.text("GROUP_FIELD"):
        table = read_points(values, "INPUT", [("GROUP_FIELD", name)]).points
        return list(table.columns[name].cells)
    if dimensions < 3 or values.given("TEST_INPUT"):
        return None
    usual_fields = [("GROUP_FIELD", "hole"), ("GROUP_FIELD", "location")]
    table = read_points(values, "INPUT", [], usual_fields).points  # only those of them that exist
    for name, column in table.columns.items():
        groups = set(column.cells) - {None, ""}
        if len(groups) > 1:
            values.feedback.note(tr("GROUP_FIELD is taken to be '{name}'.").format(name=name))
            return list(column.cells)
    return None


def _deliver_amounts(scene: Scene, validation: Validation) -> dict[str, Any]:
    """Write any OUTPUT for a field of amounts, and return the scores by their ids."""
    if scene.values.given("OUTPUT"):
        columns = {
            "observed": validation.observed,
            "predicted": validation.mean,
            "error": validation.mean - validation.observed,
            "std": validation.std,
            "p05": validation.lower,
            "p95": validation.upper,
            "inside_90": validation.inside[-2].astype(int),  # the rows are the intervals of 5%, 10%, ... 95%
            "crps": validation.crps,
            "fold": validation.folds,
        }
        _write_errors(scene, validation.coordinates, columns, style="error", styled_column="error")
    groups = validation.groups
    return {
        "RMSE": validation.rmse,
        "CRPS": validation.mean_crps,
        "BIAS": validation.bias,
        "COVERAGE_90": validation.coverage,
        "GROUP_COVERAGE_90": None if groups is None else groups.coverage,
        "GROUP_CRPS": None if groups is None else groups.mean_crps,
    }


def _deliver_classes(scene: Scene, validation: ClassValidation) -> dict[str, Any]:
    """Write any OUTPUT for a field of classes, and return the scores by their ids.

    `observed` has indices into `names`. `probabilities` and `indicators`, which marks the observed class, are
    `(classes, samples)`.
    """
    import numpy as np

    if scene.values.given("OUTPUT"):
        class_names = np.array(validation.names)
        columns = {
            "observed": class_names[validation.observed],
            "predicted": class_names[validation.probabilities.argmax(axis=0)],
            "p_observed": np.sum(validation.probabilities * validation.indicators, axis=0),
            "brier": validation.scores,
            "fold": validation.folds,
        }
        for class_number, chances in enumerate(validation.probabilities, start=1):
            columns[f"p_{class_number}"] = chances
        _write_errors(scene, validation.coordinates, columns, style="spread", styled_column="brier")
    return {
        "BRIER": validation.brier,
        "BRIER_OF_PROPORTIONS": validation.brier_of_proportions,
        "HIT_RATE": validation.hit_rate,
    }


def _write_errors(scene: Scene, coordinates: Any, columns: dict[str, Any], style: str, styled_column: str) -> None:
    """Write OUTPUT, with a point and a row of `columns` for each predicted sample, and have it load styled."""
    from ..results.sinks import write_points

    values = scene.values
    places, depth_column = scene.for_output(coordinates)  # a column only in a run in depths
    write_points(values, "OUTPUT", places, {**columns, **depth_column}, scene.frame.crs)
    title = tr("{name}: errors").format(name=scene.main.name)
    name_and_style_on_load(values.context, values.destinations["OUTPUT"], title, style, styled_column)


def _how_to_hold_out() -> list[Any]:
    """Define the first-run inputs that say which samples are predicted."""
    return [
        choice(
            "SCHEME",
            tr("How to hold samples out"),
            tr("All but leave-one-out fit the model anew without them."),
            [tr("Leave one out"), tr("K-fold"), tr("Spatial blocks"), tr("Test layer")],
        ),
        field(
            "GROUP_FIELD",
            tr("Hole or group field"),
            tr(
                "Samples that share it, such as a hole's, are held out together, in folds. In 3D it is by default "
                "any field named hole or location."
            ),
        ),
    ]


def _sizes_of_folds() -> list[Any]:
    """Define how many lots of samples are held out in turn, and how large a spatial block is."""
    return [
        count("FOLDS", tr("Number of folds"), tr("For k-fold and spatial blocks."), default=10, least=2),
        number(
            "BLOCK_SIZE",
            tr("Block size"),
            tr("The side of the blocks that are held out whole. By default a sixth of the samples' extent."),
        ),
    ]


def _test_layer() -> list[Any]:
    """Define a layer of independent samples, and those of its fields that may be named otherwise than in INPUT."""
    return [
        points_or_table(
            "TEST_INPUT", tr("Test samples"), tr("Independent samples to predict, in place of holding some out.")
        ),
        field("TEST_FIELD", tr("Test value field"), tr("By default the field named as the value field."), "TEST_INPUT"),
        field(
            "TEST_ERROR_FIELD",
            tr("Test error field"),
            tr("The test samples' measurement errors. By default the field named as the samples' own."),
            "TEST_INPUT",
        ),
        field(
            "TEST_QUALIFIER_FIELD",
            tr("Test flags field"),
            tr("The test samples' flags, such as U or <. By default the field named as the samples' own."),
            "TEST_INPUT",
        ),
    ]


def _returned() -> list[Any]:
    """Define the outputs that are plain values, which a model can pass on."""
    return [
        QgsProcessingOutputNumber("RMSE", tr("Root mean square error (RMSE)")),
        QgsProcessingOutputNumber("CRPS", tr("Continuous ranked probability score (CRPS)")),
        QgsProcessingOutputNumber("BIAS", tr("Mean error")),
        QgsProcessingOutputNumber("COVERAGE_90", tr("Values within the 90% interval")),
        *runs.outputs_of_what_was_used(),
        QgsProcessingOutputNumber("GROUP_COVERAGE_90", tr("Means of groups within the 90% interval")),
        QgsProcessingOutputNumber("GROUP_CRPS", tr("CRPS of the means of groups")),
        QgsProcessingOutputNumber("BRIER", tr("Brier score")),
        QgsProcessingOutputNumber("BRIER_OF_PROPORTIONS", tr("Brier score of the proportions alone")),
        QgsProcessingOutputNumber("HIT_RATE", tr("Share with the most likely class")),
    ]
