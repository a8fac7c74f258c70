"""Writing vector results."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsPoint,
    QgsPointXY,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsWkbTypes,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QMetaType, QVariant

from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.tables.formats.workbooks.books import open_workbook
from ...core.data.tables.names import inert
from ...core.raster.gdal_backend import filled_features, vector_layers
from ...core.raster.staging import Staging, writing
from ..inputs.values import Values

_WITHOUT_COLUMNS = (".gpx", ".dxf", ".dgn")
_BATCH = 2000  # features that are held at once; a judgement
_DATABASE_COLUMNS = {"fid": ".gpkg", "geom": ".gpkg", "ogc_fid": ".sqlite", "geometry": ".sqlite"}


def field_like(name: str, example: object) -> QgsField:
    """A field for text, whole numbers or other numbers."""
    modern = Qgis.QGIS_VERSION_INT >= 33800
    kinds = QMetaType.Type if modern else QVariant
    if isinstance(example, str):
        return QgsField(name, kinds.QString if modern else kinds.String)
    return QgsField(name, kinds.Int if isinstance(example, int) else kinds.Double)


def _as_text(text: str, target: str) -> str:
    """A name or a cell in a form that a spreadsheet will not run as a formula when it opens `target`."""
    if target.lower().endswith(".csv"):
        return inert(text)
    if target.lower().endswith(".ods") and text.startswith("of:="):  # which GDAL would store as a formula
        return "'" + text
    return text


def _free_name(name: str, fields: QgsFields) -> str:
    options = (name, *(f"{name}_{n}" for n in range(2, len(fields) + 3)))
    return next(option for option in options if fields.lookupField(option) < 0)


def _renamed(own: QgsFields, rows: list[list[Any]], target: str, values: Values) -> QgsFields:
    """With new names for the fields that a database would take for its own, unless they can be its key."""
    fields = QgsFields()
    for index, field in enumerate(own):
        name, keys = field.name(), [row[index] for row in rows]
        is_key = (
            "fid" in name.lower()
            and all(isinstance(key, int) and key >= 0 for key in keys)
            and len(set(keys)) == len(keys)
        )
        if _DATABASE_COLUMNS.get(name.lower(), "\0") in target.lower() and not is_key:
            field.setName(_free_name(name, own))
            text = tr("The field '{name}' is saved as '{new}', since the format keeps that name for itself.")
            values.feedback.note(text.format(name=name, new=field.name()))
        field.setName(_as_text(field.name(), target))
        fields.append(field)
    return fields


def _target(values: Values, name: str) -> object:
    target = values.parameters.get(name)
    return target.sink.staticValue() if isinstance(target, QgsProcessingOutputLayerDefinition) else target


def _file_of(values: Values, name: str) -> str | None:
    """The file that a vector output names; `None` for a temporary layer or a database table."""
    target = _target(values, name)
    plain = isinstance(target, str) and os.path.splitext(target)[1] and not re.search(r"^\w\w+:|\|", target)
    return str(target) if plain else None


def check_sink(values: Values, name: str) -> None:
    """Refuse, before the work, a vector output that would replace an input or other layers."""
    if _file_of(values, name):
        values.destinations[name] = values.read("OutputLayer", name)
    values.protect_inputs()
    path = values.destinations.get(name, "")
    if path.lower().endswith(_WITHOUT_COLUMNS):
        text = tr(
            "{name} is '{path}', but that format cannot hold the result's columns. Choose GeoPackage, CSV or KML, "
            "which QGIS can then export."
        )
        raise InputError(text.format(name=name, path=path))
    with suppress(OSError):
        tables = set(vector_layers(path)) - {"layer_styles"} if path.lower().endswith((".gpkg", ".sqlite")) else set()
        if len(tables) > 1:
            text = tr(
                "'{path}' holds the layers {names}, which {name} would wipe out. Choose another file, or add a table "
                "with 'Save to GeoPackage'."
            )
            raise InputError(text.format(path=path, names=", ".join(sorted(tables)), name=name))


def write_features(
    values: Values,
    name: str,
    features: Iterable[tuple[QgsGeometry, list[Any]]],
    own_fields: QgsFields,
    columns: Mapping[str, Sequence[Any]],
    kind: Any,
    crs: Any,
) -> dict[str, str]:
    """Write each geometry with its own attributes and its row of `columns`; returns the names that those got."""
    features, target = list(features), str(_target(values, name))
    fields, names, made = _renamed(own_fields, [row for _, row in features], target, values), {}, []
    for column, cells in columns.items():
        names[column] = _free_name(_as_text(column, target), fields)
        fields.append(field_like(names[column], cells[0]))
    for (geometry, attributes), row in zip(features, zip(*columns.values())):
        cells = attributes + [None if isinstance(cell, float) and math.isnan(cell) else cell for cell in row]
        cells = [_as_text(cell, target) if isinstance(cell, str) else cell for cell in cells]
        made.append(QgsFeature(fields))
        made[-1].setGeometry(geometry)
        made[-1].setAttributes(cells)
    _write(values, name, made, fields, kind, crs)
    return names


def stream_rows(
    values: Values, name: str, kinds: Mapping[str, type], rows: Iterable[list[Any]], places: Any = None, crs: Any = None
) -> list[str]:
    """Write the `rows` as they come: as points at `places` `(rows, 2 or 3)` in `crs`, or else without a geometry.

    `kinds` has the type of each column by its name, which the format must be able to hold. Returns the fields' names.
    """
    target, fields = str(_target(values, name)), QgsFields()
    for column, kind in kinds.items():
        fields.append(field_like(_free_name(_as_text(column, target), fields), kind()))

    def features() -> Iterator[QgsFeature]:
        for number, row in enumerate(rows):
            feature = QgsFeature(fields)
            feature.setAttributes([_as_text(cell, target) if isinstance(cell, str) else cell for cell in row])
            if places is not None:
                feature.setGeometry(QgsGeometry(QgsPoint(*places[number].tolist())))
            yield feature

    shape = QgsWkbTypes.Type.NoGeometry
    if places is not None:
        shape = QgsWkbTypes.Type.Point if places.shape[1] == 2 else QgsWkbTypes.Type.PointZ
    _write(values, name, features(), fields, shape, crs or QgsCoordinateReferenceSystem())
    return fields.names()


def suffix_of(values: Values, name: str) -> str:
    """The suffix of the file that a vector output goes to; empty for a layer in memory or in a database server."""
    target = str(_target(values, name))
    within = re.match(r"ogr:dbname='(.+?)'", target)
    return os.path.splitext(within[1] if within else _file_of(values, name) or "")[1]


def _write(values: Values, name: str, features: Iterable[QgsFeature], fields: QgsFields, kind: Any, crs: Any) -> None:
    if _file_of(values, name):
        _write_file(Path(values.destinations[name]), features, fields, kind, crs, values)
    else:
        sink, values.destinations[name] = values.read("Sink", name, fields, kind, crs)
        with writing(values.destinations[name]):
            _fill(sink, features, values)
        in_memory = values.context.temporaryLayerStore().mapLayer(values.destinations[name])
        if in_memory is not None and not crs.isValid():
            in_memory.setCrs(crs)  # QGIS 3.22 gives it WGS 84


def write_table(values: Values, name: str, columns: Mapping[str, Sequence[Any]]) -> None:
    """Write rows without a geometry."""
    rows = ((QgsGeometry(), list[Any]()) for _ in next(iter(columns.values())))
    write_features(
        values, name, rows, QgsFields(), columns, QgsWkbTypes.Type.NoGeometry, QgsCoordinateReferenceSystem()
    )


def write_points(values: Values, name: str, coordinates: Any, columns: Mapping[str, Any], crs: Any) -> None:
    """Write a point for each row of an array of `coordinates`, with `columns` that are arrays too."""
    places = ((QgsGeometry(QgsPoint(*point)), list[Any]()) for point in coordinates.tolist())
    kind = QgsWkbTypes.Type.Point if coordinates.shape[1] == 2 else QgsWkbTypes.Type.PointZ
    write_features(
        values, name, places, QgsFields(), {key: cells.tolist() for key, cells in columns.items()}, kind, crs
    )


def write_polygons(
    values: Values, name: str, polygons: Iterable[Any], kinds: Mapping[str, type], rows: Iterable[Any], crs: Any
) -> None:
    """Write each polygon, a list of closed rings `(vertices, 2)`, with its row of numbers. There may be none.

    `kinds` has the type of each column by its name.
    """
    fields = QgsFields()
    for column, kind in kinds.items():
        fields.append(field_like(column, kind()))

    def features() -> Iterator[QgsFeature]:
        for rings, row in zip(polygons, rows):
            feature = QgsFeature(fields)
            feature.setAttributes(list(row))
            feature.setGeometry(
                QgsGeometry.fromPolygonXY([[QgsPointXY(*xy) for xy in ring.tolist()] for ring in rings])
            )
            yield feature

    _write(values, name, features(), fields, QgsWkbTypes.Type.Polygon, crs)


def _fill(sink: Any, features: Iterable[QgsFeature], values: Values) -> int:
    """Returns the number of features."""
    waiting, count = iter(features), 0
    while batch := list(islice(waiting, _BATCH)):
        values.feedback.check()
        if not sink.addFeatures(batch, QgsFeatureSink.Flag.FastInsert):
            raise OSError(sink.lastError())
        count += len(batch)
    return count


def _reads_back(path: Path, count: int) -> bool:
    """A file that was cut short may still open, and give features whose attributes are all NULL."""
    if path.suffix.lower() in (".xlsx", ".ods"):  # QGIS may take a workbook's header for a row
        try:
            rows = sum(1 for sheet in open_workbook(path, "").values() for _ in sheet.rows())
            return rows > count or not count  # without features, GDAL writes no header
        except InputError:
            return False
    try:  # not through QGIS, which keeps a file open for a while, so that Windows could not move it
        return filled_features(str(path)) == count
    except OSError:
        return False


def _write_file(
    final: Path, features: Iterable[QgsFeature], fields: QgsFields, kind: Any, crs: Any, values: Values
) -> None:
    """The files move into place with the run's other outputs, if they read back whole."""
    with Staging() as staging, writing(final):
        path = staging.folder_for(final) / final.name
        try:
            sink = QgsProcessingUtils.createFeatureSink(str(path), values.context, fields, kind, crs)[0]
        except QgsProcessingException as error:
            raise OSError(str(error).partition(f"{path}: ")[2] or str(error)) from None
        try:
            count = _fill(sink, features, values)
        finally:
            sip.delete(sink)  # closes the file
        if not path.exists():  # QGIS writes the suffix that it prefers for the format
            written = sorted(file for file in path.parent.iterdir() if file.name.lower().startswith(path.name.lower()))
            next(iter(written), path).rename(path)
        if not _reads_back(path, count):
            raise OSError(tr("it did not read back whole"))
