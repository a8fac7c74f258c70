"""condsim:points"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessing, QgsProcessingParameterFeatureSink

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import distribution, engine, outputs, secondaries, shared
from ..parameters.kinds import advanced, choice, explained, points, table_output
from ..results.styles import present

if TYPE_CHECKING:
    from ...core.api.targets import TargetResult
    from ..inputs.scene import Scene
    from ..inputs.values import Values


class Points(Algorithm):
    def displayName(self) -> str:
        return tr("Simulation at points")

    def group(self) -> str:
        return tr("Simulation")

    def groupId(self) -> str:
        return "simulation"

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Draws equally likely values at the points of a layer, such as wells, houses or planned holes, for one "
                "field or jointly for several. No grid is needed."
            ),
            tr(
                "This is vector simulation (Myers, 1989). It uses all samples at once, and suits up to a few thousand "
                "targets. The table has every realization, for questions about several points together."
            ),
        ]

    def definitions(self) -> list[Any]:
        located = QgsProcessingParameterFeatureSink(
            "OUTPUT", tr("Targets with their statistics"), QgsProcessing.SourceType.TypeVectorPoint, optional=True
        )
        return [
            *shared.samples(required=True),
            secondaries.extra_fields(),
            points("TARGETS", tr("Targets"), tr("The points to simulate at, or a table with their coordinates."), True),
            shared.variogram(),
            *shared.draws(),
            outputs.threshold(),
            *advanced(
                choice(
                    "DECOMPOSITION",
                    tr("Decomposition"),
                    tr("How the covariance is rooted. The first two are exact; the log bounds the polynomial's error."),
                    [tr("Cholesky"), tr("Symmetric square root"), tr("Polynomial")],
                )
            ),
            *distribution.definitions(),
            *engine.kriging(),
            *shared.reading(),
            *shared.heights(),
            explained(
                located,
                tr("Each field's mean, deviation, P10, P50 and P90, and the chance of exceeding the threshold."),
            ),
            table_output(tr("A row for each target and realization, with the value of each field."), on=False),
            *shared.used(),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        from ...core.api.targets import simulate_at
        from ...core.data.settings import require_finite
        from ...core.methods.points import DECOMPOSITIONS
        from ..inputs.scene import Scene
        from ..results.sinks import check_sink

        values.default_output("OUTPUT")
        scene, threshold = Scene(values), values.number("THRESHOLD") if values.given("OUTPUT") else None
        require_finite("THRESHOLD", threshold)
        places = scene.places("TARGETS")
        job = {
            "extra": scene.extra,
            "realizations": values.count("REALIZATIONS"),
            "seed": values.count("SEED"),
            "decomposition": values.choice("DECOMPOSITION", DECOMPOSITIONS),
            "distribution": distribution.read(values),
            **engine.read_kriging(values),
        }
        check_sink(values, "OUTPUT")
        check_sink(values, "OUTPUT_TABLE")
        found = simulate_at(scene.main, places, values.text("VARIOGRAM"), **job, feedback=values.feedback)
        if values.given("OUTPUT"):
            _write_targets(scene, places, found, threshold)
        if values.given("OUTPUT_TABLE"):
            _write_realizations(values, found)
        return {"VARIOGRAM_USED": found.variogram, "SEED_USED": found.seed, "SAMPLES_USED": found.samples_used}


def _write_targets(scene: Scene, places: Any, found: TargetResult, threshold: float | None) -> None:
    from ..inputs.points import point_features
    from ..results.sinks import write_features

    values = scene.values
    fields, features, kind, crs = point_features(values, "TARGETS", scene.for_output(places)[0], scene.frame.crs)
    columns = {name: cells.tolist() for name, cells in found.table(threshold).items()}
    names = write_features(values, "OUTPUT", features, fields, columns, kind, crs)
    style, shown = ("values", "mean") if threshold is None else ("exceedance", "p_exceed")
    title = tr("{name} at the targets").format(name=found.names[0])
    present(values.context, values.destinations["OUTPUT"], title, style, names[shown])


def _write_realizations(values: Values, found: TargetResult) -> None:
    from ..results.sinks import write_table

    count, _, targets = found.values.shape
    columns: dict[str, list[Any]] = {
        "target": [target for target in range(1, targets + 1) for _ in range(count)],
        "realization": list(range(1, count + 1)) * targets,
    }
    for layer, name in enumerate(found.names):
        columns[name + "_" * (name in columns)] = found.values[:, layer].T.ravel().tolist()
    write_table(values, "OUTPUT_TABLE", columns)
