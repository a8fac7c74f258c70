"""condsim:crossvalidate"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSink,
)

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import classes, distribution, engine, model, shared
from ..parameters.kinds import advanced, choice, count, explained, field, flag, number, optional, points, report_output
from ..results.styles import present

if TYPE_CHECKING:
    from ...core.assess.classes.validation import ClassValidation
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
        errors = QgsProcessingParameterFeatureSink(
            "OUTPUT", tr("Errors at the samples"), QgsProcessing.SourceType.TypeVectorPoint, optional=True
        )
        schemes = [tr("Leave one out"), tr("K-fold"), tr("Spatial blocks"), tr("Test layer")]
        return [
            *shared.samples(required=True),
            shared.variogram(),
            *optional(
                flag(
                    "CATEGORICAL",
                    tr("The field holds classes"),
                    tr("For classes that are numbers. A field of names is taken as classes by itself."),
                )
            ),
            *advanced(*classes.order(), *classes.depth_trend()),
            *model.definitions(),
            choice(
                "SCHEME",
                tr("Scheme"),
                tr("How samples are held out. All but leave-one-out fit the model anew without them."),
                schemes,
            ),
            field(
                "GROUP_FIELD",
                tr("Hole or group field"),
                tr(
                    "Samples that share it, such as a hole's, are held out together, in folds. In 3D it is by default "
                    "any field named hole or location."
                ),
            ),
            points(
                "TEST_INPUT", tr("Test samples"), tr("Independent samples to predict, in place of holding some out.")
            ),
            field(
                "TEST_FIELD", tr("Test value field"), tr("By default the field named as the value field."), "TEST_INPUT"
            ),
            *advanced(
                field(
                    "TEST_ERROR_FIELD",
                    tr("Test error field"),
                    tr("The test samples' measurement errors. By default the field named as the samples' own."),
                    "TEST_INPUT",
                ),
                field(
                    "TEST_QUALIFIER_FIELD",
                    tr("Test qualifier field"),
                    tr("The test samples' flags, such as U or <. By default the field named as the samples' own."),
                    "TEST_INPUT",
                ),
                count("FOLDS", tr("Number of folds"), tr("For k-fold and spatial blocks."), 10, least=2),
                number(
                    "BLOCK_SIZE",
                    tr("Block size"),
                    tr("The side of the blocks that are held out whole. By default a sixth of the samples' extent."),
                ),
                shared.seed(),
            ),
            *distribution.definitions(),
            *engine.kriging(),
            *shared.reading(),
            *advanced(*shared.grid(), shared.use_z()),
            *shared.levels(),
            explained(
                errors, tr("Each sample's value, predicted mean, standard deviation, 90% interval, error and CRPS.")
            ),
            report_output(tr("The scores, and how often each interval holds the truth.")),
            QgsProcessingOutputNumber("RMSE", tr("Root mean square error (RMSE)")),
            QgsProcessingOutputNumber("CRPS", tr("Continuous ranked probability score (CRPS)")),
            QgsProcessingOutputNumber("BIAS", tr("Mean error")),
            QgsProcessingOutputNumber("COVERAGE_90", tr("Values within the 90% interval")),
            *shared.used(),
            QgsProcessingOutputNumber("GROUP_COVERAGE_90", tr("Means of groups within the 90% interval")),
            QgsProcessingOutputNumber("GROUP_CRPS", tr("CRPS of the means of groups")),
            QgsProcessingOutputNumber("BRIER", tr("Brier score")),
            QgsProcessingOutputNumber("BRIER_OF_PROPORTIONS", tr("Brier score of the proportions alone")),
            QgsProcessingOutputNumber("HIT_RATE", tr("Share with the most likely class")),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        from ...core.api.validation import cross_validate
        from ...core.assess.folds import SCHEMES
        from ...core.assess.validation import Validation
        from ..inputs.scene import Scene
        from ..results.sinks import check_sink, write_points

        values.default_output("OUTPUT")
        stated = values.flag("CATEGORICAL") or values.changed("ORDERED") or values.given("CLASS_ORDER")
        scene, report = Scene(values, stated or None), values.output("OUTPUT_REPORT")
        samples = scene.main
        job = {
            "method": classes.read(values) if scene.classes else model.read(scene),
            "scheme": values.choice("SCHEME", SCHEMES),
            "folds": values.count("FOLDS"),
            "block_size": values.number("BLOCK_SIZE"),
            "test": scene.other_samples("TEST_INPUT", "TEST_FIELD") if values.given("TEST_INPUT") else None,
            "groups": True,
            "together": _group_labels(values, scene.dimensions),
            "grid": scene.grid,
            "seed": values.count("SEED"),
            "distribution": distribution.read(values),
            **engine.read_kriging(values),
        }
        check_sink(values, "OUTPUT")
        found = cross_validate(samples, values.text("VARIOGRAM"), **job, report=report, feedback=values.feedback)
        if not isinstance(found, Validation):
            return _class_results(scene, found)
        if values.given("OUTPUT"):
            columns = {
                "observed": found.observed,
                "predicted": found.mean,
                "error": found.mean - found.observed,
                "std": found.std,
                "p05": found.lower,
                "p95": found.upper,
                "inside_90": found.inside[-2].astype(int),
                "crps": found.crps,
                "fold": found.folds,
            }
            places, depths = scene.for_output(found.coordinates)
            write_points(values, "OUTPUT", places, {**columns, **depths}, scene.frame.crs)
            present(
                values.context,
                values.destinations["OUTPUT"],
                tr("{name}: errors").format(name=samples.name),
                "error",
                "error",
            )
        return {
            "RMSE": found.rmse,
            "CRPS": found.mean_crps,
            "BIAS": found.bias,
            "COVERAGE_90": found.coverage,
            "VARIOGRAM_USED": found.variogram,
            "SEED_USED": found.seed,
            "SAMPLES_USED": len(found.observed),
            "GROUP_COVERAGE_90": None if found.groups is None else found.groups.coverage,
            "GROUP_CRPS": None if found.groups is None else found.groups.mean_crps,
        }


def _group_labels(values: Values, dimensions: int) -> list[object] | None:
    """The cells of GROUP_FIELD. Prepared samples and drill holes in 3D have theirs under a known name."""
    from ..inputs.points import read_points

    if name := values.text("GROUP_FIELD"):
        return list(read_points(values, "INPUT", [("GROUP_FIELD", name)]).points.columns[name].cells)
    if dimensions < 3 or values.given("TEST_INPUT"):
        return None
    usual = [("GROUP_FIELD", "hole"), ("GROUP_FIELD", "location")]
    for name, column in read_points(values, "INPUT", [], usual).points.columns.items():
        if len(set(column.cells) - {None, ""}) > 1:
            values.feedback.note(tr("GROUP_FIELD is taken to be '{name}'.").format(name=name))
            return list(column.cells)
    return None


def _class_results(scene: Scene, found: ClassValidation) -> dict[str, Any]:
    import numpy as np

    from ..results.sinks import write_points

    values, names = scene.values, np.array(found.names)
    if values.given("OUTPUT"):
        columns = {
            "observed": names[found.observed],
            "predicted": names[found.probabilities.argmax(axis=0)],
            "p_observed": np.sum(found.probabilities * found.indicators, axis=0),
            "brier": found.scores,
            "fold": found.folds,
            **{f"p_{number}": own for number, own in enumerate(found.probabilities, 1)},
        }
        places, depths = scene.for_output(found.coordinates)
        write_points(values, "OUTPUT", places, {**columns, **depths}, scene.frame.crs)
        title = tr("{name}: errors").format(name=scene.main.name)
        present(values.context, values.destinations["OUTPUT"], title, "spread", "brier")
    return {
        "BRIER": found.brier,
        "BRIER_OF_PROPORTIONS": found.brier_of_proportions,
        "HIT_RATE": found.hit_rate,
        "VARIOGRAM_USED": found.variogram,
        "SEED_USED": found.seed,
        "SAMPLES_USED": len(found.observed),
    }
