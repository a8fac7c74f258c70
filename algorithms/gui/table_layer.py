"""Opening a table's file as a layer of points, for the files that QGIS cannot open itself."""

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
    """A temporary layer with all columns: as numbers if they are plainly that, and else as their text."""
    from ...core.data.tables.columns import Rules, plain_numbers
    from ...core.data.tables.coordinates.systems import in_one_system
    from ...core.data.tables.formats.files import read_table
    from ...core.data.tables.names import label
    from ...core.data.tables.places import place_columns
    from ...core.data.tables.points import table_points
    from ...core.raster.backend import backend
    from ..results.sinks import field_like

    table = read_table(path, f"'{Path(path).name}'", [], feedback)
    places = table_points(table, [], [], Rules(), feedback).places if place_columns(table, [], feedback) else None
    plan, crs = in_one_system(places, None, backend().reproject, feedback) if places else (None, None)
    layer = QgsVectorLayer("Point" if places else "None", Path(path).stem, "memory")
    layer.setCrs(QgsCoordinateReferenceSystem(crs or ""))
    columns = []
    for index, column in enumerate(table.columns(range(len(table.names)), feedback)):
        numbers = plain_numbers(column)
        cells: list[Any] = list(map(label, column.cells)) if numbers is None else numbers.tolist()
        name = column.name or f"field_{index + 1}"
        name += f" ({column.unit})" if column.unit not in name else ""
        name += f" {index + 1}" if layer.dataProvider().fields().indexOf(name) >= 0 else ""
        layer.dataProvider().addAttributes([field_like(name, "" if numbers is None else 0.0)])
        columns.append([None if isinstance(cell, float) and math.isnan(cell) else cell for cell in cells])
    layer.updateFields()
    features = [QgsFeature(layer.fields()) for _ in columns[0]]
    for row, (feature, *cells) in enumerate(zip(features, *columns)):
        feature.setAttributes(cells)
        if plan is not None and math.isfinite(plan[row].sum()):
            feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(*plan[row])))
    layer.dataProvider().addFeatures(features)
    layer.updateExtents()
    return layer


def open_table_file(iface: Any) -> None:
    title, patterns = tr("Open a table of samples"), " ".join(f"*{suffix}" for suffix in TABLE_SUFFIXES)
    path = QFileDialog.getOpenFileName(iface.mainWindow(), title, "", f"{tr('Tables')} ({patterns});;*")[0]
    if not path:
        return
    feedback = Feedback(on_warning=lambda text: iface.messageBar().pushWarning("condsim", text))
    try:
        iface.setActiveLayer(QgsProject.instance().addMapLayer(table_layer(path, feedback)))
    except CondsimError as error:
        QMessageBox.warning(iface.mainWindow(), title, str(error))
