"""The files that ship with the plugin."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtGui import QIcon

ROOT = Path(__file__).resolve().parents[2]
RESOURCES = ROOT / "resources"


def icon() -> QIcon:
    return QIcon(str(RESOURCES / "icon.svg"))
