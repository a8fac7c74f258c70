"""The topics under which a dialog's advanced parameters stand.

Processing has one flat list of advanced parameters and no headings. So each label starts with its topic, and the
list is sorted by topic.
"""

from __future__ import annotations

from enum import IntEnum, auto
from typing import Any

from qgis.core import QgsProcessingParameterDefinition

from ...core.base.language import tr

_KEY = "condsim_topic"  # in a parameter's metadata


class Topic(IntEnum):
    """The topics, in the order in which a dialog shows them."""

    VALIDATION = auto()
    DIGGING = auto()
    ALGORITHM = auto()
    SELECTION = auto()
    SITE = auto()
    CLASSES = auto()
    VARIOGRAM = auto()
    GRID = auto()
    READING = auto()
    THREE_D = auto()
    DISTRIBUTION = auto()
    TREND = auto()
    ROCK_TYPES = auto()
    DIRECTION = auto()
    SECONDARY = auto()
    P_FIELD = auto()
    ENGINE = auto()
    RESULTS = auto()

    @property
    def heading(self) -> str:
        """The topic's name in the user's language."""
        return {
            Topic.VALIDATION: tr("Validation"),
            Topic.DIGGING: tr("Digging"),
            Topic.ALGORITHM: tr("Algorithm"),
            Topic.SELECTION: tr("Rows to use"),
            Topic.SITE: tr("Site"),
            Topic.CLASSES: tr("Classes"),
            Topic.VARIOGRAM: tr("Variogram"),
            Topic.GRID: tr("Grid"),
            Topic.READING: tr("Reading the table"),
            Topic.THREE_D: tr("3D"),
            Topic.DISTRIBUTION: tr("Distribution"),
            Topic.TREND: tr("Trend"),
            Topic.ROCK_TYPES: tr("Rock types"),
            Topic.DIRECTION: tr("Changing direction"),
            Topic.SECONDARY: tr("Related data"),
            Topic.P_FIELD: tr("P-field"),
            Topic.ENGINE: tr("Engine"),
            Topic.RESULTS: tr("Results"),
        }[self]


def advanced(topic: Topic, *parameters: Any) -> list[Any]:
    """Put the `parameters` under Advanced, start their labels with the `topic`, and return them."""
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        parameter.setDescription(f"{topic.heading}: {parameter.description()}")
        parameter.setMetadata({**parameter.metadata(), _KEY: int(topic)})
    return list(parameters)


def is_advanced(parameter: Any) -> bool:
    """Whether a dialog shows the parameter under Advanced."""
    return bool(parameter.flags() & QgsProcessingParameterDefinition.Flag.FlagAdvanced)


def in_dialog_order(parameters: list[Any]) -> list[Any]:
    """Return the first-run inputs, then the advanced ones by topic, then the outputs. Each lot keeps its order."""
    return sorted(parameters, key=lambda parameter: (parameter.isDestination(), parameter.metadata().get(_KEY, 0)))
