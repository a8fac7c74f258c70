"""Messages that name a parameter by its label as well as its id.

The core writes ids, such as CELL_SIZE, which is what scripts and `qgis_process` take. A dialog shows only labels, and
they differ among algorithms and languages. So the labels are added here, from the running algorithm's definitions.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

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

# The shipped model whose steps this thread is running, if any.
_running_model: ContextVar[Any] = ContextVar("running_model", default=None)


@contextmanager
def labels_of_model(model: Any) -> Iterator[None]:
    """Within this block, the steps of a shipped `model` give the labels of its dialog, which is the one in view."""
    token = _running_model.set(model)
    try:
        yield
    finally:
        _running_model.reset(token)


class DialogWording(Wording):
    """Speaks of parameters as the dialog of one algorithm shows them."""

    def __init__(self, algorithm: QgsProcessingAlgorithm) -> None:
        self._algorithm = algorithm
        self._model = _running_model.get()

    def with_labels(self, text: str) -> str:
        """Return a message with a last sentence that gives the label of each id in it, unless it has that already."""
        mentions = _MENTION.finditer(_CLOSING_LIST.sub("", text))
        labels: dict[str, str] = {}
        for mention in mentions:
            if mention["number"] or mention["name"] not in labels:
                labels[mention["name"]] = self._label(mention["name"], mention["number"])
        missing = [label for name, label in labels.items() if label and not _has_label(text, name)]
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
        if self._model is not None and (label := self._label_in_model(name)):
            return _clause(name, label)
        owner = self._algorithm
        if owner.parameterDefinition(name) is None and "_" in name:
            owner = sibling_with(owner, name) or owner
        parameter = owner.parameterDefinition(name)
        if parameter is None:
            return ""
        clause = _clause(name, parameter.description())
        if owner is not self._algorithm or self._model is not None:
            clause += tr(" of {algorithm}").format(algorithm=owner.displayName())
        options = parameter.options() if parameter.type() == "enum" else []
        if number is not None and int(number) < len(options):
            clause += tr(', where {number} is "{option}"').format(number=number, option=options[int(number)])
        return clause

    def _label_in_model(self, name: str) -> str:
        """Return the label of the model's input that feeds this step's parameter `name`, or nothing if none does.

        In a shipped model, each step has its algorithm's name as its id.
        """
        step = self._model.childAlgorithms().get(self._algorithm.name())
        sources = step.parameterSources().get(name, []) if step else []
        for source in sources:
            if model_input := self._model.parameterDefinition(source.parameterName()):
                return model_input.description()
        return ""


def _clause(name: str, label: str) -> str:
    return tr('{name} is "{label}"').format(name=name, label=label)


def _has_label(text: str, name: str) -> bool:
    """Return whether a message gives some label for the id `name`, as one that another algorithm passed on does."""
    before_label, _, _ = _clause(name, "\0").partition("\0")
    return re.search(rf"\b{re.escape(before_label)}", text) is not None


def sibling_with(algorithm: QgsProcessingAlgorithm, name: str) -> QgsProcessingAlgorithm | None:
    """Return one of condsim's algorithms that has the parameter `name`, or `None`. GSGS, the usual one, comes first."""
    provider = algorithm.provider()
    siblings = provider.algorithms() if provider else []
    for sibling in sorted(siblings, key=lambda sibling: sibling.name() != "gsgs"):
        if any(parameter.name() == name for parameter in sibling.parameterDefinitions()):
            return sibling
    return None
