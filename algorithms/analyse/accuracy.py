"""condsim:accuracy: how far a simulation's covariance will be from its model's.

η, or eta, is the relative error of that covariance. A job is the keyword arguments that a simulation would run with.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputBoolean, QgsProcessingOutputNumber, QgsProcessingParameterPoint

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..framework.simulation import job_details
from ..parameters import grid, runs, samples
from ..parameters.kinds import (
    choice,
    flag,
    number,
    raster_output,
    report_output,
    with_help,
)
from ..parameters.topics import Topic, advanced
from ..results.styles import name_and_style_on_load
from ..simulate.cosimulation import Cosimulation
from ..simulate.gsgs import Gsgs
from ..simulate.pfield import PField
from ..simulate.sgs import Sgs

if TYPE_CHECKING:
    from ..inputs.scene import Scene
    from ..inputs.values import Values

_METHODS = (Gsgs, Sgs, PField, Cosimulation)  # in the order of METHOD's choices
_TOLERANCE = 0.05  # of η; a judgement, since a fitted variogram is itself less certain than that
# The maps with their styles, in the order of the fields of `AccuracyOutputs`.
_MAP_STYLES = {
    "OUTPUT_VARIANCE_RATIO": "ratio",
    "OUTPUT_COVARIANCE_ERROR": "error",
    "OUTPUT_MEAN_ERROR": "error",
    "OUTPUT_RSEA": "spread",
}


class Accuracy(Algorithm):
    def displayName(self) -> str:
        return tr("Accuracy report")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "A simulation takes shortcuts to be fast. This says how much they distort its maps, before it runs, "
                "and which settings to use. Give it the parameters that you would give the simulation."
            ),
            tr(
                "η is the relative error in how cells vary together, which is their covariance. Below 0.05 is good. "
                "It is computed exactly, from the kriging weights (Emery and Peláez, 2011)."
            ),
            tr("It does not say whether the model suits your ground. Use Cross-validation for that."),
        ]

    def definitions(self) -> list[Any]:
        method = choice(
            "METHOD",
            tr("Method"),
            tr(
                "The simulation to assess. For cosimulation, a correlation without a raster stands for a "
                "secondary with the same variogram."
            ),
            ["GSGS", "SGS", tr("P-field"), tr("Cosimulation")],
        )
        tolerance = number(
            "TOLERANCE",
            tr("Tolerance for the error, η"),
            tr("The largest relative error of the covariance that you accept."),
            default=_TOLERANCE,
        )
        return [
            *samples.layer_and_field(required=False),
            method,
            *grid.mask_and_cell_size(),
            tolerance,
            *job_details(),
            *advanced(Topic.ENGINE, runs.realizations()),
            *_parameters_of_all_methods(),
            *advanced(Topic.RESULTS, *_what_to_report()),
            *_files(),
            *_returned(),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        """Read the job as the chosen METHOD would, assess it, and return the errors and the advised settings."""
        from ...core.api.accuracy import AccuracyOutputs, assess_accuracy
        from ...core.data.settings import PATHS
        from ..inputs.scene import Scene

        scene = Scene(values)
        job = values.choice("METHOD", _METHODS).read_job(scene)
        probe = _read_probe(scene)
        for name, style in _MAP_STYLES.items():
            name_and_style_on_load(
                values.context, values.output(name), self.parameterDefinition(name).description(), style
            )
        paths = [values.output(name) for name in (*_MAP_STYLES, "OUTPUT_REPORT")]
        files = AccuracyOutputs(*paths)
        values.protect_inputs()  # it refuses an output that would replace an input
        accuracy = assess_accuracy(
            **job,
            tolerance=values.number("TOLERANCE") or 0.0,
            probe=probe,
            recommend=values.flag("RECOMMEND"),
            outputs=files,
        )
        return {
            "ETA": accuracy.eta,
            "ETA_ERROR": accuracy.eta_error,
            "ETA_CROSS": accuracy.eta_cross,
            "MEAN_ERROR": accuracy.mean_error,
            "RSEA": accuracy.rsea,
            "MEETS_TOLERANCE": accuracy.meets_tolerance,
            "RECOMMENDED_NEIGHBOURS": accuracy.recommended.neighbours,
            "RECOMMENDED_PATH": PATHS.index(accuracy.recommended.path),  # the number of that choice of PATH
            "RECOMMENDED_SEPARATE_NUGGET": accuracy.recommended.separate_nugget,
            **runs.what_was_used(accuracy.variogram, accuracy.samples_used, accuracy.seed),
        }


def _read_probe(scene: Scene) -> Any:
    """Return PROBE as `(x, y)` in the run's CRS, or `None` if it is not given."""
    import numpy as np

    values = scene.values
    if not values.given("PROBE"):
        return None
    point = values.read("Point", "PROBE")
    point_crs = values.read("PointCrs", "PROBE")
    projected = scene.frame.projected(np.array([[point.x(), point.y()]]), point_crs, "PROBE")
    return tuple(projected[0])


def _parameters_of_all_methods() -> list[Any]:
    """Define each parameter that any of the methods has, once and under Advanced."""
    parameters = advanced(Topic.SECONDARY, *Cosimulation.method_inputs())
    for method in _METHODS:
        parameters += method.method_details()
    by_name = {parameter.name(): parameter for parameter in parameters}
    return list(by_name.values())


def _what_to_report() -> list[Any]:
    """Define whether other settings are tried, and around which point the covariance is mapped."""
    recommend = flag(
        "RECOMMEND",
        tr("Recommend settings"),
        tr("Try other neighbourhoods, paths and nugget handling, and give the cheapest within the tolerance."),
        default=True,
    )
    probe = with_help(
        QgsProcessingParameterPoint("PROBE", tr("Point for the covariance maps"), optional=True),
        tr("The covariance error is mapped around the cell at this point. By default the middle of the grid."),
    )
    return [recommend, probe]


def _files() -> list[Any]:
    """Define the outputs that are files or layers."""
    return [
        raster_output(
            "OUTPUT_VARIANCE_RATIO", tr("Simulated over model variance"), tr("1 where the variance is right.")
        ),
        raster_output(
            "OUTPUT_COVARIANCE_ERROR",
            tr("Covariance error"),
            tr("The simulated less the model covariance with the chosen cell."),
        ),
        raster_output(
            "OUTPUT_MEAN_ERROR",
            tr("Error of the mean"),
            tr("The expected value of the transformed variable, less kriging."),
        ),
        raster_output(
            "OUTPUT_RSEA",
            tr("Relative screen-effect loss"),
            tr("What each cell loses by being drawn from its neighbours alone, from 0 to 1."),
        ),
        report_output(tr("The verdict and the recommendation, with the evidence for a reviewer.")),
    ]


def _returned() -> list[Any]:
    """Define the outputs that are plain values, which a model can pass on."""
    return [
        runs.covariance_error_output(),
        QgsProcessingOutputNumber("ETA_ERROR", tr("Standard error of η")),
        QgsProcessingOutputNumber("ETA_CROSS", tr("Error of the cross covariance")),
        QgsProcessingOutputNumber("MEAN_ERROR", tr("Error of the mean, in standard deviations")),
        QgsProcessingOutputNumber("RSEA", tr("Mean relative screen-effect loss")),
        QgsProcessingOutputBoolean("MEETS_TOLERANCE", tr("Within the tolerance")),
        QgsProcessingOutputNumber("RECOMMENDED_NEIGHBOURS", tr("Recommended neighbours")),
        QgsProcessingOutputNumber("RECOMMENDED_PATH", tr("Recommended path")),
        QgsProcessingOutputBoolean("RECOMMENDED_SEPARATE_NUGGET", tr("Recommended separate nugget")),
        *runs.outputs_of_what_was_used(),
    ]
