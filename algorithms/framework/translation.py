"""Qt's translator behind the core's `tr`."""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QCoreApplication, QTranslator

from ...core.base.language import CONTEXT, use_translator
from .resources import ROOT


def install_translator() -> QTranslator | None:
    """Speak QGIS's language, if the plugin has it."""
    translator = QTranslator()
    if not translator.load(str(ROOT / "i18n" / f"condsim_{QgsApplication.locale()[:2]}.qm")):
        return None
    QCoreApplication.installTranslator(translator)
    use_translator(lambda text: QCoreApplication.translate(CONTEXT, text))
    return translator


def remove_translator(translator: QTranslator | None) -> None:
    if translator is not None:
        use_translator()
        QCoreApplication.removeTranslator(translator)
