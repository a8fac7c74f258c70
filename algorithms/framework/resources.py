"""Where the files that ship with the plugin lie, such as its icon, its models and the Meuse data."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtGui import QIcon

ROOT = Path(__file__).resolve().parents[2]  # the plugin's folder, which holds algorithms/framework/
RESOURCES = ROOT / "resources"


def icon() -> QIcon:
    return QIcon(str(RESOURCES / "icon.svg"))
