"""Making the plugin speak QGIS's language.

All texts pass through the core's `tr`, which may not import Qt, and by itself leaves them in English. So the plugin
loads a compiled translation from i18n/ into Qt, and gives `tr` a function that looks texts up there.
"""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QCoreApplication, QTranslator

from ...core.base.language import CONTEXT, use_translator
from .resources import ROOT


def install_translator() -> QTranslator | None:
    """Make `tr` speak QGIS's language, and return the translator, or `None` if the plugin lacks that language.

    The caller must hold the translator until `remove_translator`, since Qt does not.
    """
    language = QgsApplication.locale()[:2]  # "es" of "es_MX"
    translator = QTranslator()
    if not translator.load(str(ROOT / "i18n" / f"condsim_{language}.qm")):
        return None
    QCoreApplication.installTranslator(translator)
    use_translator(lambda text: QCoreApplication.translate(CONTEXT, text))
    return translator


def remove_translator(translator: QTranslator | None) -> None:
    """Go back to English. `translator` is what `install_translator` returned."""
    if translator is not None:
        use_translator()
        QCoreApplication.removeTranslator(translator)
