"""condsim:accuracy"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputBoolean, QgsProcessingOutputNumber, QgsProcessingParameterPoint

from ...core.base.language import tr
from ..framework.base import Algorithm
from ..framework.simulation import job_details
from ..parameters import shared
from ..parameters.kinds import advanced, choice, explained, flag, number, raster_output, report_output
from ..results.styles import present
from ..simulate.cosimulation import Cosimulation
from ..simulate.gsgs import Gsgs
from ..simulate.pfield import PField
from ..simulate.sgs import Sgs

if TYPE_CHECKING:
    from ..inputs.values import Values

_METHODS = (Gsgs, Sgs, PField, Cosimulation)  # in the order of METHOD's choices


class Accuracy(Algorithm):
    def displayName(self) -> str:
        return tr("Accuracy report")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Says how wrong a simulation will be before it runs, and which settings to use. Give it the "
                "parameters that you would give the simulation."
            ),
            tr(
                "The mean and covariance of the realizations follow exactly from the kriging weights (Emery and "
                "Peláez, 2011). η is their relative error; below 0.05 is good. It judges the algorithm, not the "
                "variogram: use cross-validation for that."
            ),
        ]

    def definitions(self) -> list[Any]:
        own = {parameter.name(): parameter for method in _METHODS for parameter in method.own()}
        probe = QgsProcessingParameterPoint("PROBE", tr("Point for the covariance maps"), optional=True)
        return [
            choice(
                "METHOD",
                tr("Method"),
                tr(
                    "The simulation to assess. For cosimulation, a correlation without a raster stands for a "
                    "secondary with the same variogram."
                ),
                ["GSGS", "SGS", tr("P-field"), tr("Cosimulation")],
            ),
            *shared.samples(required=False),
            shared.variogram(),
            *shared.grid(),
            number(
                "TOLERANCE",
                tr("Tolerance for η"),
                tr("The largest relative error of the covariance that you accept."),
                0.05,
            ),
            flag(
                "RECOMMEND",
                tr("Recommend settings"),
                tr("Try other neighbourhoods, paths and nugget handling, and give the cheapest within the tolerance."),
                True,
            ),
            explained(
                probe,
                tr("The covariance error is mapped around the cell at this point. By default the middle of the grid."),
            ),
            *advanced(*shared.draws(), *own.values()),
            *job_details(),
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
            shared.eta(),
            QgsProcessingOutputNumber("ETA_ERROR", tr("Standard error of η")),
            QgsProcessingOutputNumber("ETA_CROSS", tr("Error of the cross covariance")),
            QgsProcessingOutputNumber("MEAN_ERROR", tr("Error of the mean, in standard deviations")),
            QgsProcessingOutputNumber("RSEA", tr("Mean relative screen-effect loss")),
            QgsProcessingOutputBoolean("MEETS_TOLERANCE", tr("Within the tolerance")),
            QgsProcessingOutputNumber("RECOMMENDED_NEIGHBOURS", tr("Recommended neighbours")),
            QgsProcessingOutputNumber("RECOMMENDED_PATH", tr("Recommended path")),
            QgsProcessingOutputBoolean("RECOMMENDED_SEPARATE_NUGGET", tr("Recommended separate nugget")),
            *shared.used(),
        ]

    def compute(self, values: Values) -> dict[str, Any]:
        import numpy as np

        from ...core.api.accuracy import AccuracyOutputs, assess_accuracy
        from ...core.data.settings import PATHS
        from ..inputs.scene import Scene

        scene, probe = Scene(values), None
        job = values.choice("METHOD", _METHODS).read_job(scene)
        if values.given("PROBE"):
            point = values.read("Point", "PROBE")
            probe = tuple(
                scene.frame.projected(np.array([[point.x(), point.y()]]), values.read("PointCrs", "PROBE"), "PROBE")[0]
            )
        maps = {
            "OUTPUT_VARIANCE_RATIO": "ratio",
            "OUTPUT_COVARIANCE_ERROR": "error",
            "OUTPUT_MEAN_ERROR": "error",
            "OUTPUT_RSEA": "spread",
        }
        for name, kind in maps.items():
            present(values.context, values.output(name), self.parameterDefinition(name).description(), kind)
        outputs = AccuracyOutputs(*map(values.output, [*maps, "OUTPUT_REPORT"]))
        values.protect_inputs()
        found = assess_accuracy(
            **job,
            tolerance=values.number("TOLERANCE") or 0.0,
            probe=probe,
            recommend=values.flag("RECOMMEND"),
            outputs=outputs,
        )
        return {
            "ETA": found.eta,
            "ETA_ERROR": found.eta_error,
            "ETA_CROSS": found.eta_cross,
            "MEAN_ERROR": found.mean_error,
            "RSEA": found.rsea,
            "MEETS_TOLERANCE": found.meets_tolerance,
            "RECOMMENDED_NEIGHBOURS": found.recommended.neighbours,
            "RECOMMENDED_PATH": PATHS.index(found.recommended.path),
            "RECOMMENDED_SEPARATE_NUGGET": found.recommended.separate_nugget,
            "VARIOGRAM_USED": found.variogram,
            "SEED_USED": found.seed,
            "SAMPLES_USED": found.samples_used,
        }
