"""The variogram, the number of realizations and the seed of a run, and the values that say what it used."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber, QgsProcessingOutputString

from ...core.base.language import tr
from .kinds import EditedText, count, with_help
from .topics import Topic, advanced

_REALIZATIONS = 100  # a judgement: a probability then has a standard error of at most 0.05, and a run takes seconds


def variogram() -> list[Any]:
    """Define the variogram's text, which has an editor on the desktop."""
    parameter = EditedText("VARIOGRAM", tr("Model, fitted if empty"), optional=True)
    help_text = tr(
        "How alike values are at each distance, as text such as '0.1 nugget + 0.9 spherical(500, 250, azimuth=30)'. "
        "Sills are those of the transformed variable, and ranges are practical ranges in the grid's units."
    )
    return advanced(Topic.VARIOGRAM, with_help(parameter, help_text))


def realizations() -> Any:
    return count(
        "REALIZATIONS", tr("Number of realizations"), tr("How many equally likely maps to draw."), _REALIZATIONS
    )


def seed() -> list[Any]:
    help_text = tr("The same inputs and seed give the same values. By default one is drawn, and returned.")
    return advanced(Topic.ENGINE, count("SEED", tr("Random seed"), help_text, least=0))


def outputs_of_what_was_used(with_seed: bool = True) -> list[Any]:
    """Define the values that say what a run used."""
    outputs = [QgsProcessingOutputString("VARIOGRAM_USED", tr("Variogram used"))]
    if with_seed:
        outputs.append(QgsProcessingOutputNumber("SEED_USED", tr("Seed used")))
    outputs.append(QgsProcessingOutputNumber("SAMPLES_USED", tr("Samples used")))
    return outputs


def what_was_used(variogram_text: str, samples_used: int, seed_used: int | None = None) -> dict[str, Any]:
    """Return the values of `outputs_of_what_was_used`, by their ids. A run without random numbers has no seed."""
    results: dict[str, Any] = {"VARIOGRAM_USED": variogram_text, "SAMPLES_USED": samples_used}
    if seed_used is not None:
        results["SEED_USED"] = seed_used
    return results


def covariance_error_output() -> Any:
    """Define ETA, the Greek letter η: the relative error of the covariance that the realizations have."""
    return QgsProcessingOutputNumber("ETA", tr("Error of the covariance, η"))
