"""condsim:nextsamples: the places where new samples would tell the most.

A `Scene` has the samples of FIELD as `main`, the `grid` and the CRS, `frame.crs`, into which both are brought. Ground
is misjudged if it lies on the other side of the threshold than the likelier one.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
)

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..parameters import distribution, engine, grid, model, runs, samples
from ..parameters.kinds import (
    POINTS,
    count,
    number,
    points_or_table,
    report_output,
    vector_output,
)
from ..results.styles import name_and_style_on_load

if TYPE_CHECKING:
    from ..inputs.values import Values


class NextSamples(Algorithm):
    def displayName(self) -> str:
        return tr("Where to sample next")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Ranks the places where new samples would tell the most, and says whether they are worth taking. In "
                "3D each place is a vertical hole."
            ),
            tr(
                "With a threshold, such as a legal limit or a cut-off grade, the places leave the least ground on the "
                "wrong side of it. Without one, they lower the variance of the whole map."
            ),
            tr("It uses the same model as Kriging, and takes all its options."),
        ]

    def definitions(self) -> list[Any]:
        return [
            *samples.layer_and_field(required=True),
            number(
                "THRESHOLD",
                tr("Threshold, such as a legal limit"),
                tr("In the data's units. Without it, the places lower the variance of the map."),
            ),
            count("COUNT", tr("Number of places"), tr("How many new samples, or in 3D holes, to place."), default=10),
            points_or_table(
                "CANDIDATES",
                tr("Where one can sample"),
                tr("Polygons of the ground that can be reached, or points to choose from. By default the whole map."),
            ),
            *grid.mask_and_cell_size(),
            *runs.seed(),
            *model.on_a_grid(),
            vector_output(
                "OUTPUT",
                tr("Places to sample"),
                tr(
                    "Points by rank, with their coordinates, and the share of the ground that is expected to be "
                    "misjudged after each."
                ),
                POINTS,
            ),
            report_output(tr("Whether more samples help, the gain against their number, and a list for the field.")),
            QgsProcessingOutputNumber("MISJUDGED_NOW", tr("Share of the ground misjudged now")),
            QgsProcessingOutputString("ANSWER", tr("Whether more samples help")),
            *runs.outputs_of_what_was_used(),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        """Rank the places to sample, write them, and return whether they are worth taking."""
        from ...core.api.decisions.sampling import next_samples
        from ..inputs.scene import Scene
        from ..results.sinks import check_sink
        from .sampling.candidates import read_candidates, write_places

        values.default_output("OUTPUT")  # it is made if the run names no output
        scene = Scene(values)
        candidates = read_candidates(scene)
        options = {
            "threshold": values.number("THRESHOLD"),
            "count": values.count("COUNT"),
            "seed": values.count("SEED"),
            "method": model.read(scene),
            "distribution": distribution.read(values),
            "report": values.output("OUTPUT_REPORT"),
            **engine.read_for_prediction(values),
        }
        check_sink(values, "OUTPUT")  # it refuses a harmful destination before the work
        values.protect_inputs()  # it refuses an output that would replace an input
        places = None if candidates is None else candidates.places
        variogram = values.text("VARIOGRAM")
        result = next_samples(scene.main, scene.grid, variogram, candidates=places, **options, feedback=values.feedback)
        if values.given("OUTPUT"):
            written_names = write_places(scene, result, candidates)
            title = tr("{name}: where to sample next").format(name=scene.main.name)
            name_and_style_on_load(values.context, values.destinations["OUTPUT"], title, "ranks", written_names["rank"])
        return {
            # Entry 0 is the share before any new sample. There is none without a THRESHOLD.
            "MISJUDGED_NOW": None if result.misjudged is None else float(result.misjudged[0]),
            "ANSWER": result.answer,
            **runs.what_was_used(result.variogram, result.samples_used, result.seed),
        }
