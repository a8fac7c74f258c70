"""Messages that name a parameter by its label as well as its id.

The core writes ids, such as CELL_SIZE, which is what scripts and `qgis_process` take. A dialog shows only labels, and
they differ among algorithms and languages. So the labels are added here, from the running algorithm's definitions.
"""

from __future__ import annotations

import re
from typing import Any

from qgis.core import QgsProcessingAlgorithm

from ...core.base.feedback import Wording
from ..parameters.kinds import condition_of

# An id, with any value after it. CRS and CAP are shorter, and are the words of their own labels.
_MENTION = re.compile(
    r"""
    (?<![\w'"./\\])(?<!"\ \()          # not in a quoted name or a path, and not labelled already
    (?P<name>[A-Z][A-Z_]{3,})
    (?:=(?P<value>'[^']*'|[-\w.]*\w))?
    (?![\w"/\\]|'(?!s\b)|\.\w)
    """,
    re.VERBOSE,
)


class DialogWording(Wording):
    """Speaks of parameters as the dialog of one algorithm shows them."""

    def __init__(self, algorithm: QgsProcessingAlgorithm) -> None:
        self._algorithm = algorithm

    def with_labels(self, text: str) -> str:
        """Turn `CELL_SIZE` into `"Cell size" (CELL_SIZE)`. A numbered choice gets its option's label too."""
        return _MENTION.sub(self._labelled, text)

    def when_it_counts(self, name: str) -> str:
        """Return the condition that the parameter's definition states, or else the general advice."""
        parameter = self._algorithm.parameterDefinition(name)
        condition = condition_of(parameter) if parameter else ""
        return condition or super().when_it_counts(name)

    def _labelled(self, mention: re.Match[str]) -> str:
        """Return a mention of an id with its label. Any other word in capitals stays as it is."""
        name, value = mention["name"], mention["value"]
        parameter = self._algorithm.parameterDefinition(name)
        if parameter is None and "_" in name:
            parameter = sibling_definition(self._algorithm, name)
        if parameter is None or parameter.name() != name:  # QGIS finds a parameter whatever its case
            return mention[0]
        label = f'"{parameter.description()}"'
        options = parameter.options() if parameter.type() == "enum" else []
        if value and value.isdecimal() and int(value) < len(options):
            label += f' = "{options[int(value)]}"'
        return f"{label} ({mention[0]})"


def sibling_definition(algorithm: QgsProcessingAlgorithm, name: str) -> Any:
    """Return the parameter `name` of the first of condsim's algorithms that has it, or `None`."""
    provider = algorithm.provider()
    for sibling in provider.algorithms() if provider else []:
        for parameter in sibling.parameterDefinitions():
            if parameter.name() == name:
                return parameter
    return None
