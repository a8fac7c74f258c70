"""condsim:crossvalidate"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsFields,
    QgsGeometry,
    QgsPoint,
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSink,
    QgsWkbTypes,
)

from ..core.base.language import tr
from .base import Algorithm
from .parameters import distribution, engine, model, shared
from .parameters.kinds import advanced, choice, count, explained, field, number, points, report_output
from .styles import present

if TYPE_CHECKING:
    from .inputs.values import Values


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
            *model.definitions(),
            choice(
                "SCHEME",
                tr("Scheme"),
                tr("How samples are held out. All but leave-one-out fit the model anew without them."),
                schemes,
            ),
            points(
                "TEST_INPUT", tr("Test samples"), tr("Independent samples to predict, in place of holding some out.")
            ),
            field(
                "TEST_FIELD", tr("Test value field"), tr("By default the field named as the value field."), "TEST_INPUT"
            ),
            *advanced(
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
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        from ..core.api.validation import cross_validate
        from ..core.assess.validation import SCHEMES
        from .inputs.scene import Scene
        from .sinks import check_sink, write_features

        values.default_output("OUTPUT")
        scene, report = Scene(values), values.output("OUTPUT_REPORT")
        samples = scene.main
        job = {
            "method": model.read(scene),
            "scheme": values.choice("SCHEME", SCHEMES),
            "folds": values.count("FOLDS"),
            "block_size": values.number("BLOCK_SIZE"),
            "test": scene.other_samples("TEST_INPUT", "TEST_FIELD") if values.given("TEST_INPUT") else None,
            "groups": True,
            "grid": scene.grid,
            "seed": values.count("SEED"),
            "distribution": distribution.read(values),
            **engine.read_kriging(values),
        }
        check_sink(values, "OUTPUT")
        found = cross_validate(samples, values.text("VARIOGRAM"), **job, report=report, feedback=values.feedback)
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
            places = ((QgsGeometry(QgsPoint(*point)), list[Any]()) for point in found.coordinates.tolist())
            kind = QgsWkbTypes.Type.Point if scene.dimensions == 2 else QgsWkbTypes.Type.PointZ
            write_features(
                values,
                "OUTPUT",
                places,
                QgsFields(),
                {name: cells.tolist() for name, cells in columns.items()},
                kind,
                scene.frame.crs,
            )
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
