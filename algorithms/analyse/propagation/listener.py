"""What the propagated algorithm says during one run, and whether that amounts to a failure.

Algorithms that start another program, as all of GDAL's do, only log its failure. They then return as if all were well,
and may leave a file that is half written.
"""

from __future__ import annotations

from qgis.core import QgsProcessingFeedback
from qgis.PyQt.QtCore import QCoreApplication

_TRACEBACK = "Traceback (most recent call last)"


class Listener(QgsProcessingFeedback):
    """Keeps the algorithm's `warnings` and `errors`, and drops the rest, which would repeat for each realization.

    Not every error is a failure: QGIS reports as one all that a program writes to its error stream, warnings too.
    """

    def __init__(self) -> None:
        super().__init__(False)
        self.warnings: list[str] = []
        self.errors: list[str] = []
        self.has_failed = False

    def pushWarning(self, text: str) -> None:
        self.warnings += _lines(text)

    def pushConsoleInfo(self, text: str) -> None:
        self.errors += [line for line in _lines(text) if "error" in line.lower()]

    def reportError(self, text: str, fatalError: bool = False) -> None:
        if fatalError or _TRACEBACK in text or _states_exit_code(text):
            self.has_failed = True
        for line in _lines(text):
            messages = self.warnings if "warning" in line.lower() else self.errors
            messages.append(line)


def _lines(text: str) -> list[str]:
    """The lines of a message, less the indented ones in which Python quotes its source."""
    return [line.strip() for line in text.splitlines() if line.strip() and not line.startswith(("  ", _TRACEBACK))]


def _states_exit_code(text: str) -> bool:
    """Whether this is QGIS's message, in its own language, that a program ended with an error."""
    before, _, after = QCoreApplication.translate("GdalUtils", "Process returned error code {}").partition("{}")
    return text.startswith(before) and text.endswith(after)
