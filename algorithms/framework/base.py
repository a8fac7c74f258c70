"""What all algorithms share: their place in the toolbox, and how errors and messages reach QGIS."""

from __future__ import annotations

import difflib
import os
from html import escape
from typing import TYPE_CHECKING, Any, Callable

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputDefinition,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QIcon

from ...core.base.errors import CondsimError, InputError
from ...core.base.feedback import Feedback
from ...core.base.language import tr
from ...core.base.libraries import require_libraries
from ..inputs.paths import raster_layer, table_file
from .help import help_url
from .resources import icon

if TYPE_CHECKING:
    from ..inputs.values import Values

_TABLES = (
    "INPUT",
    "TEST_INPUT",
    "REFERENCE",
    "TARGETS",
    "LOCATIONS",
    "SAMPLES",
    "CANDIDATES",
)  # the sources that may be tables


class Algorithm(QgsProcessingAlgorithm):
    """A subclass is named as its id. It imports the core only inside `compute`, so that QGIS starts fast."""

    def definitions(self) -> list[Any]:
        """The parameters and the outputs that are not files."""
        raise NotImplementedError

    def paragraphs(self) -> list[str]:
        """The help."""
        raise NotImplementedError

    def compute(self, values: Values) -> dict[str, Any]:
        """Do the work, and return the outputs that are not files."""
        raise NotImplementedError

    def name(self) -> str:
        return type(self).__name__.lower()

    def group(self) -> str:
        return tr("Analysis and validation")

    def groupId(self) -> str:
        return "analysis"

    def icon(self) -> QIcon:
        return icon()

    def tags(self) -> list[str]:
        return tr("geostatistics,simulation,kriging,uncertainty,interpolation").split(",")

    def shortHelpString(self) -> str:
        return "\n".join(escape(paragraph, quote=False) for paragraph in self.paragraphs())

    def helpUrl(self) -> str:
        return help_url(self)

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, configuration: Any = None) -> None:
        for definition in self.definitions():
            if isinstance(definition, QgsProcessingOutputDefinition):
                self.addOutput(definition)
            else:
                self.addParameter(definition)

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        return check_values(self, super().checkParameterValues, parameters, context)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        host = feedback or QgsProcessingFeedback()
        relay = Feedback.for_run(
            Feedback(host.pushInfo, host.pushWarning, lambda share: host.setProgress(100 * share), host.isCanceled)
        )
        try:
            require_libraries()
            self._check_keys(parameters, relay)
            from ...core.base.parallel import single_threaded_blas
            from ...core.raster.staging import Staging
            from ..inputs.values import Values
            from ..results.loaded import LoadedLayers

            values, loaded = Values(self, parameters, context, relay, host), LoadedLayers(context, relay)
            with single_threaded_blas(), Staging(loaded.released):
                results = self.compute(values)
            relay.warn_of_unused()
            return {**results, **values.destinations}
        except CondsimError as error:
            raise QgsProcessingException(str(error)) from None
        except MemoryError:
            raise QgsProcessingException(
                tr("The computer ran out of memory. Use a larger CELL_SIZE or fewer THREADS, or close other programs.")
            ) from None

    def _check_keys(self, parameters: dict[str, Any], feedback: Feedback) -> None:
        """QGIS ignores unknown keys, so a misspelt one would silently change the result."""
        own = [definition.name() for definition in self.parameterDefinitions()]
        siblings = self.provider().algorithms() if self.provider() else []
        for key in (key for key in parameters if key not in own):
            if any(key == definition.name() for sibling in siblings for definition in sibling.parameterDefinitions()):
                feedback.expect([key])
                continue
            closest = difflib.get_close_matches(key.upper(), own, n=1, cutoff=0)[0]
            raise InputError(
                tr("There is no parameter {name}. Did you mean {closest}?").format(name=key, closest=closest)
            )


def check_values(
    algorithm: QgsProcessingAlgorithm,
    check_in_qgis: Callable[..., tuple[bool, str]],
    parameters: dict[str, Any],
    context: QgsProcessingContext,
) -> tuple[bool, str]:
    """QGIS says "not found" of any file that it cannot open. Let through what condsim can; name the rest."""
    checked = dict(parameters)
    try:
        for name, value in parameters.items():
            definition = algorithm.parameterDefinition(name)
            kind = definition.type() if definition else ""
            if kind == "source" and name in _TABLES and table_file(value, context):
                checked[name] = QgsVectorLayer("None", name, "memory")
            elif kind in ("raster", "multilayer"):
                items = value if isinstance(value, (list, tuple)) else [value]
                layers = [(isinstance(one, str) and raster_layer(one, name, context)) or one for one in items]
                checked[name] = layers if items is value else layers[0]
    except InputError as error:
        return False, str(error)
    accepted, reason = check_in_qgis(checked, context)
    for name, value in () if accepted else checked.items():
        kind = algorithm.parameterDefinition(name).type() if algorithm.parameterDefinition(name) else ""
        if kind == "source" and isinstance(value, str) and value in reason and os.path.isfile(value):
            return False, tr("{name} is '{path}', which QGIS cannot open as a vector layer.").format(
                name=name, path=value
            )
    return accepted, reason
