"""What all algorithms share: their place in the toolbox, and how errors and messages reach QGIS."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputDefinition,
)
from qgis.PyQt.QtGui import QIcon

from ...core.base.errors import CondsimError
from ...core.base.feedback import Feedback
from ...core.base.language import tr
from ...core.base.libraries import require_libraries
from ..parameters.topics import in_dialog_order
from .checks import check_keys, check_values
from .help import help_url
from .resources import icon
from .toolbox import GROUP_IDS, folder_of, group_title
from .wording import DialogWording

if TYPE_CHECKING:
    from ..inputs.values import Values


class Algorithm(QgsProcessingAlgorithm):
    """The base of condsim's algorithms. A subclass gives `displayName`, `paragraphs`, `definitions` and `compute`.

    Its name in lower case is its id and the name of its file, and its folder is its group in the toolbox. It imports
    the core's numerical modules only inside `compute`, so that QGIS starts without loading SciPy.
    """

    def definitions(self) -> list[Any]:
        """Return the parameters and the outputs that are not files. The first-run inputs go most important first."""
        raise NotImplementedError

    def paragraphs(self) -> list[str]:
        """Return the help that stands beside the dialog."""
        raise NotImplementedError

    def compute(self, values: Values) -> dict[str, Any]:
        """Do the work, and return the outputs that are not files. It runs on a worker thread."""
        raise NotImplementedError

    def name(self) -> str:
        return type(self).__name__.lower()

    def group(self) -> str:
        return group_title(folder_of(self))

    def groupId(self) -> str:
        return GROUP_IDS[folder_of(self)]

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
        """Hand the `definitions` to QGIS: the parameters in the dialog's order, and the returned values."""
        parameters, returned = [], []
        for definition in self.definitions():
            if isinstance(definition, QgsProcessingOutputDefinition):
                returned.append(definition)
            else:
                parameters.append(definition)
        for parameter in in_dialog_order(parameters):
            self.addParameter(parameter)
        for output in returned:
            self.addOutput(output)

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        return check_values(self, super().checkParameterValues, parameters, context)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        """Run `compute`, and turn condsim's errors into Processing's, which show without a traceback."""
        wording = DialogWording(self)
        try:
            return self._compute_and_save(parameters, context, feedback or QgsProcessingFeedback(), wording)
        except CondsimError as error:
            message = str(error)
        except MemoryError:
            message = tr(
                "The computer ran out of memory. Use a larger CELL_SIZE or fewer THREADS, or close other programs."
            )
        raise QgsProcessingException(wording.with_labels(message))

    def _compute_and_save(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        host: QgsProcessingFeedback,
        wording: DialogWording,
    ) -> dict[str, Any]:
        """Return all outputs of a run, whose messages go to Processing's feedback, the `host`.

        The files are written under other names, and take their own only once the whole run has succeeded.
        """
        callbacks = Feedback(
            on_note=host.pushInfo,
            on_warning=host.pushWarning,
            on_progress=lambda share: host.setProgress(100 * share),
            is_cancelled=host.isCanceled,
            wording=wording,
        )
        feedback = Feedback.for_run(callbacks)
        require_libraries()
        check_keys(self, parameters, feedback)

        from ...core.base.parallel import single_threaded_blas
        from ...core.raster.staging import Staging
        from ..inputs.values import Values
        from ..results.loaded import LoadedLayers

        values = Values(self, parameters, context, feedback, host)
        loaded_layers = LoadedLayers(context, feedback)
        # `Staging` moves the files into place at its end, while `released` closes the layers that hold them.
        with single_threaded_blas(), Staging(loaded_layers.released):
            results = self.compute(values)
        feedback.warn_of_unused()  # of parameters that were given and had no effect
        return {**results, **values.destinations}  # the paths of the outputs, by id
