"""What an algorithm says while it runs on one realization, and whether that amounts to a failure.

Algorithms that start another program, as all of GDAL's do, only log its failure. They then return as if all were well,
and may leave a file that is half written. So the algorithm's messages are read for signs of a failure.
"""

from __future__ import annotations

from qgis.core import QgsProcessingFeedback
from qgis.PyQt.QtCore import QCoreApplication

_TRACEBACK = "Traceback (most recent call last)"


class Listener(QgsProcessingFeedback):
    """A feedback that keeps the lines of the algorithm's `warnings` and `errors`, and drops its other messages.

    Those would repeat for each realization. `has_failed` says whether an error showed that the run failed. Not every
    one does, since QGIS reports as an error all that a program writes to its error stream, warnings too.
    """

    def __init__(self) -> None:
        super().__init__(False)  # nothing goes to the log of QGIS
        self.warnings: list[str] = []
        self.errors: list[str] = []
        self.has_failed = False

    def pushWarning(self, text: str) -> None:
        self.warnings += _lines(text)

    def pushConsoleInfo(self, text: str) -> None:
        """Keep those lines of a program's ordinary output that speak of an error."""
        self.errors += [line for line in _lines(text) if "error" in line.lower()]

    def reportError(self, text: str, fatalError: bool = False) -> None:
        """Keep each line as an error, or as a warning if it says so.

        The run has failed if the error is fatal, holds Python's traceback, or states a program's exit code.
        """
        if fatalError or _TRACEBACK in text or _states_exit_code(text):
            self.has_failed = True
        for line in _lines(text):
            if "warning" in line.lower():
                self.warnings.append(line)
            else:
                self.errors.append(line)


def _lines(text: str) -> list[str]:
    """Return the lines of a message, less a traceback's heading and the indented lines that quote the source."""
    return [line.strip() for line in text.splitlines() if line.strip() and not line.startswith(("  ", _TRACEBACK))]


def _states_exit_code(text: str) -> bool:
    """Return whether `text` is QGIS's message, in the user's language, that a program ended with an error."""
    template = QCoreApplication.translate("GdalUtils", "Process returned error code {}")
    before, _, after = template.partition("{}")
    return text.startswith(before) and text.endswith(after)
