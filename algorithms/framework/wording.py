"""Messages that name a parameter by its label as well as its id.

The core writes ids, such as CELL_SIZE, which is what scripts and `qgis_process` take. A dialog shows only labels, and
they differ among algorithms and languages. So the labels are added here, from the running algorithm's definitions.
"""

from __future__ import annotations

import re

from qgis.core import QgsProcessingAlgorithm

from ...core.base.feedback import Wording
from ...core.base.language import tr
from ..parameters.kinds import condition_of

# An id that is no part of a quoted name or of a path, with any number after it. CRS and CAP are shorter than this
# takes, and are the first words of their own labels.
_MENTION = re.compile(r"""(?<![\w'"./\\])(?P<name>[A-Z][A-Z_]{3,})(?![\w"/\\]|'(?!s\b)|\.\w)(?:=(?P<number>\d+))?""")
# A list that closes a message, as in "Choose one of: x, y, MEAN.", holds the names of columns or of another
# algorithm's parameters.
_CLOSING_LIST = re.compile(r": [^\s,]+(?:, [^,]+)*\.$")


class DialogWording(Wording):
    """Speaks of parameters as the dialog of one algorithm shows them."""

    def __init__(self, algorithm: QgsProcessingAlgorithm) -> None:
        self._algorithm = algorithm

    def with_labels(self, text: str) -> str:
        """Return a message with a last sentence that gives the label of each id in it, unless it has that already."""
        mentions = _MENTION.finditer(_CLOSING_LIST.sub("", text))
        labels: dict[str, str] = {}
        for mention in mentions:
            if mention["number"] or mention["name"] not in labels:
                labels[mention["name"]] = self._label(mention["name"], mention["number"])
        missing = [label for label in labels.values() if label not in text]
        if not missing:
            return text
        return text + " " + tr("In the dialog, {labels}.").format(labels="; ".join(missing))

    def when_it_counts(self, name: str) -> str:
        """Return the advice for a parameter that had no effect: the condition that it states, or else a general one."""
        parameter = self._algorithm.parameterDefinition(name)
        condition = condition_of(parameter) if parameter else ""
        return condition or super().when_it_counts(name)

    def _label(self, name: str, number: str | None) -> str:
        """Return the clause that gives the label of the id `name`, and of its choice `number` if there is one.

        For a word in capitals that is no id, it is empty. A message may send the user on to another algorithm, whose
        ids count too if they have an underscore, and so can be no ordinary word.
        """
        owner = self._algorithm
        if owner.parameterDefinition(name) is None and "_" in name:
            owner = sibling_with(owner, name) or owner
        parameter = owner.parameterDefinition(name)
        if parameter is None:
            return ""
        clause = tr('{name} is "{label}"').format(name=name, label=parameter.description())
        if owner is not self._algorithm:
            clause += tr(" of {algorithm}").format(algorithm=owner.displayName())
        options = parameter.options() if parameter.type() == "enum" else []
        if number is not None and int(number) < len(options):
            clause += tr(', where {number} is "{option}"').format(number=number, option=options[int(number)])
        return clause


def sibling_with(algorithm: QgsProcessingAlgorithm, name: str) -> QgsProcessingAlgorithm | None:
    """Return one of condsim's algorithms that has the parameter `name`, or `None`. GSGS, the usual one, comes first."""
    provider = algorithm.provider()
    siblings = provider.algorithms() if provider else []
    for sibling in sorted(siblings, key=lambda sibling: sibling.name() != "gsgs"):
        if any(parameter.name() == name for parameter in sibling.parameterDefinitions()):
            return sibling
    return None
