"""condsim:points: equally likely values at the points of a layer, without a grid."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import distribution, engine, grid, outputs, runs, samples, secondaries
from ..parameters.kinds import (
    POINTS,
    choice,
    points_or_table,
    table_output,
    vector_output,
)
from ..parameters.topics import Topic, advanced
from ..results.styles import name_and_style_on_load

if TYPE_CHECKING:
    from ...core.api.targets import TargetResult
    from ..inputs.scene import Scene
    from ..inputs.values import Values


class Points(Algorithm):
    def displayName(self) -> str:
        return tr("Simulation at points")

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
        targets = points_or_table(
            "TARGETS",
            tr("Points to simulate at"),
            tr("The targets: a point layer, or a table with their coordinates."),
            required=True,
        )
        decomposition = choice(
            "DECOMPOSITION",
            tr("Decomposition"),
            tr("How the covariance is rooted. The first two are exact; the log bounds the polynomial's error."),
            [tr("Cholesky"), tr("Symmetric square root"), tr("Polynomial")],
        )
        return [
            *samples.layer_and_field(required=True),
            targets,
            outputs.threshold(shown_by="OUTPUT"),
            runs.realizations(),
            *runs.variogram(),
            *samples.reading(),
            *grid.working_crs(Topic.READING),
            *grid.heights(),
            *distribution.definitions(),
            *advanced(Topic.SECONDARY, secondaries.extra_fields()),
            *runs.seed(),
            *engine.kriging(),
            *advanced(Topic.ENGINE, decomposition),
            vector_output(
                "OUTPUT",
                tr("Targets with their statistics"),
                tr("Each field's mean, deviation, P10, P50 and P90, and the chance of exceeding the threshold."),
                POINTS,
            ),
            table_output(
                tr("A row for each target and realization, with the value of each field."), made_by_default=False
            ),
            *runs.outputs_of_what_was_used(),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        """Simulate at TARGETS, write their statistics and realizations, and return what the run used."""
        from ...core.api.targets import simulate_at
        from ...core.data.settings import require_finite
        from ...core.methods.points import DECOMPOSITIONS
        from ..inputs.scene import Scene
        from ..results.sinks import check_sink

        values.default_output("OUTPUT")  # it is made if the run names no output
        scene = Scene(values)  # it brings the samples, `main`, and any other layer into one CRS
        # Left unread, THRESHOLD draws the warning that it had no effect.
        threshold = values.number("THRESHOLD") if values.given("OUTPUT") else None
        require_finite("THRESHOLD", threshold)
        places = scene.places("TARGETS")
        options = {
            "extra": scene.extra,
            "realizations": values.count("REALIZATIONS"),
            "seed": values.count("SEED"),
            "decomposition": values.choice("DECOMPOSITION", DECOMPOSITIONS),
            "distribution": distribution.read(values),
            **engine.read_kriging(values),
        }
        check_sink(values, "OUTPUT")  # it refuses a harmful destination before the work
        check_sink(values, "OUTPUT_TABLE")
        result = simulate_at(scene.main, places, values.text("VARIOGRAM"), **options, feedback=values.feedback)
        if values.given("OUTPUT"):
            _write_targets(scene, places, result, threshold)
        if values.given("OUTPUT_TABLE"):
            _write_realizations(values, result)
        return runs.what_was_used(result.variogram, result.samples_used, result.seed)


def _write_targets(scene: Scene, places: Any, result: TargetResult, threshold: float | None) -> None:
    """Write OUTPUT: the features of TARGETS, which lie at `places` in the run's CRS, with their statistics added."""
    from ..inputs.points import point_features
    from ..results.sinks import write_features

    values = scene.values
    drawn_at, _ = scene.for_output(places)  # depths become true heights, if the ground is known
    fields, features, geometry_type, layer_crs = point_features(values, "TARGETS", drawn_at, scene.frame.crs)
    columns = {name: cells.tolist() for name, cells in result.table(threshold).items()}
    written_names = write_features(values, "OUTPUT", features, fields, columns, geometry_type, layer_crs)
    style, styled_column = ("values", "mean") if threshold is None else ("exceedance", "p_exceed")
    title = tr("{name} at the targets").format(name=result.names[0])
    name_and_style_on_load(values.context, values.destinations["OUTPUT"], title, style, written_names[styled_column])


def _write_realizations(values: Values, result: TargetResult) -> None:
    """Write OUTPUT_TABLE: a row for each realization of the first target, then of the second, and so on."""
    from ..results.sinks import write_table

    realizations, _, targets = result.values.shape  # the middle axis is the variables
    columns: dict[str, list[Any]] = {
        "target": [target for target in range(1, targets + 1) for _ in range(realizations)],
        "realization": list(range(1, realizations + 1)) * targets,
    }
    for variable, name in enumerate(result.names):
        header = f"{name}_" if name in columns else name
        columns[header] = result.values[:, variable].T.ravel().tolist()
    write_table(values, "OUTPUT_TABLE", columns)
