"""The menu's command that opens a table's file as a layer.

QGIS cannot open some of the tables that condsim reads, such as AGS4 files, and a dialog lists the fields only of a
layer. So condsim reads the file itself, and copies it into a layer in memory.
"""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsGeometry, QgsPointXY, QgsProject, QgsVectorLayer
from qgis.PyQt.QtWidgets import QFileDialog, QMessageBox

from ...core.base.errors import CondsimError
from ...core.base.feedback import Feedback
from ...core.base.language import tr
from ..inputs.paths import TABLE_SUFFIXES


def table_layer(path: str, feedback: Feedback) -> QgsVectorLayer:
    """Return a layer in memory with all rows and columns of the table at `path`.

    If columns of coordinates are recognized, it is a layer of points, in which a row without a position has no
    geometry. Otherwise it is a plain table.
    """
    from ...core.data.tables.columns import Rules
    from ...core.data.tables.coordinates.systems import in_one_system
    from ...core.data.tables.formats.files import read_table
    from ...core.data.tables.places import place_columns
    from ...core.data.tables.points import table_points
    from ...core.raster.backend import backend

    table = read_table(path, f"'{Path(path).name}'", [], feedback)
    places = None
    if place_columns(table, [], feedback):
        places = table_points(table, [], [], Rules(), feedback).places
    xy, crs = None, None
    if places:
        # The rows may state different UTM zones or EPSG codes.
        xy, crs = in_one_system(places, None, backend().reproject, feedback)
    layer = QgsVectorLayer("Point" if places else "None", Path(path).stem, "memory")
    layer.setCrs(QgsCoordinateReferenceSystem(crs or ""))

    cells_by_field = []
    for number, column in enumerate(table.columns(range(len(table.names)), feedback), 1):
        cells_by_field.append(_add_field(layer, column, number))
    layer.updateFields()

    features = []
    for row, cells in enumerate(zip(*cells_by_field)):
        feature = QgsFeature(layer.fields())
        feature.setAttributes(list(cells))
        if xy is not None and math.isfinite(xy[row].sum()):
            feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(*xy[row])))
        features.append(feature)
    layer.dataProvider().addFeatures(features)
    layer.updateExtents()
    return layer


def _add_field(layer: QgsVectorLayer, column: Any, number: int) -> list[Any]:
    """Add a field for a table's `column` to the `layer`, and return the column's cells as that field holds them.

    The field holds numbers only if every cell is plainly a number or empty. Otherwise it holds text, so that a cell
    such as "<0.5" is kept for the run to read. Its name includes the column's unit. The column's `number`, from 1,
    makes up a name where there is none, and sets apart one that is taken.
    """
    from ...core.data.tables.columns import plain_numbers
    from ...core.data.tables.names import cell_text
    from ..results.sinks import field_like

    name = column.name or f"field_{number}"
    if column.unit not in name:
        name += f" ({column.unit})"
    if layer.dataProvider().fields().indexOf(name) >= 0:
        name += f" {number}"

    numbers = plain_numbers(column)
    if numbers is None:
        layer.dataProvider().addAttributes([field_like(name, "")])  # the example "" asks for a field of text
        return list(map(cell_text, column.cells))
    layer.dataProvider().addAttributes([field_like(name, 0.0)])
    return [None if math.isnan(value) else value for value in numbers.tolist()]


def open_table_file(iface: Any) -> None:
    """Ask for a table's file, and add it to the project as the active layer, or else say why it cannot be read."""
    title = tr("Open a table of samples")
    patterns = " ".join(f"*{suffix}" for suffix in TABLE_SUFFIXES)
    path, _ = QFileDialog.getOpenFileName(iface.mainWindow(), title, "", f"{tr('Tables')} ({patterns});;*")
    if not path:
        return
    feedback = Feedback(on_warning=lambda text: iface.messageBar().pushWarning("condsim", text))
    try:
        layer = table_layer(path, feedback)
    except CondsimError as error:
        QMessageBox.warning(iface.mainWindow(), title, str(error))
        return
    iface.setActiveLayer(QgsProject.instance().addMapLayer(layer))
