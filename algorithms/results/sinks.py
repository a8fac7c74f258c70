"""Writing vector results: points, lines, polygons and plain tables.

QGIS writes features to a sink, which stands for a file, a temporary layer or a database table. It does not notice every
failure, and a run that fails must not destroy an earlier result. So a file is staged: it is written in a temporary
folder, read back, and moved into place with the run's other outputs. Other destinations are written directly.

Throughout, `values` holds the run's parameters, and `name` is the id of the output among them, such as OUTPUT. The
target is what the user gave for that output. Once it is written, `values.destinations[name]` says where it went.
"""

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
from ...core.data.tables.names import escape_formula
from ...core.raster.gdal_backend import filled_features, vector_layers
from ...core.raster.staging import Staging, output_errors_named
from ..inputs.layers import polygon_geometry
from ..inputs.values import Values

_FORMATS_WITHOUT_COLUMNS = (".gpx", ".dxf", ".dgn")  # GPS tracks and drawings, whose attributes are fixed
_BATCH_SIZE = 2000  # features that are handed to a sink at once; a judgement
# The columns in which GDAL stores a table's key and its geometry, each with the suffix of the format that does so.
_RESERVED_COLUMNS = {"fid": ".gpkg", "geom": ".gpkg", "ogc_fid": ".sqlite", "geometry": ".sqlite"}


def field_like(name: str, example: object) -> QgsField:
    """Return a field called `name` for values like the `example`: text, whole numbers, or else decimal numbers."""
    takes_meta_types = Qgis.QGIS_VERSION_INT >= 33800  # from QGIS 3.38 on
    types = QMetaType.Type if takes_meta_types else QVariant
    if isinstance(example, str):
        return QgsField(name, types.QString if takes_meta_types else types.String)
    if isinstance(example, int):
        return QgsField(name, types.Int)
    return QgsField(name, types.Double)


def check_sink(values: Values, name: str) -> None:
    """Raise `InputError` for a vector output that would do harm or lose the result. Call it before the work.

    That is one which would replace an input, one in a format without columns, or a database file with several layers.
    The path of a file is recorded in `values.destinations`, where the writers expect it.
    """
    if _file_of(values, name):
        values.destinations[name] = values.read("OutputLayer", name)
    values.protect_inputs()
    path = values.destinations.get(name, "")
    if path.lower().endswith(_FORMATS_WITHOUT_COLUMNS):
        text = tr(
            "{name} is '{path}', but that format cannot hold the result's columns. Choose GeoPackage, CSV or KML, "
            "which QGIS can then export."
        )
        raise InputError(text.format(name=name, path=path))
    if not path.lower().endswith((".gpkg", ".sqlite")):
        return
    with suppress(OSError):  # a file that is missing or unreadable has no layers to lose
        layer_names = set(vector_layers(path)) - {"layer_styles"}  # the table in which QGIS saves styles
        if len(layer_names) > 1:
            text = tr(
                "'{path}' holds the layers {names}, which {name} would wipe out. Choose another file, or add a table "
                "with 'Save to GeoPackage'."
            )
            raise InputError(text.format(path=path, names=", ".join(sorted(layer_names)), name=name))


def suffix_of(values: Values, name: str) -> str:
    """Return the suffix, with its dot, of an output's file. It is empty for a layer in memory or on a server."""
    table_in_file = re.match(r"ogr:dbname='(.+?)'", str(_target(values, name)))  # as 'Save to GeoPackage' gives it
    path = table_in_file[1] if table_in_file else _file_of(values, name)
    return os.path.splitext(path or "")[1]


def write_features(
    values: Values,
    name: str,
    features: Iterable[tuple[QgsGeometry, list[Any]]],
    input_fields: QgsFields,
    columns: Mapping[str, Sequence[Any]],
    geometry_type: Any,
    crs: Any,
) -> dict[str, str]:
    """Write features with columns of results after their attributes, and return the field name that each column got.

    Each of the `features` is a geometry, of the WKB type `geometry_type`, and its attributes for the `input_fields`.
    Each of the `columns` has a cell for each feature, and its first cell decides its type. NaN is written as NULL. A
    column whose name is taken gets a number after it.
    """
    features = list(features)
    target = str(_target(values, name))
    input_rows = [attributes for _, attributes in features]
    fields = _writable_fields(input_fields, input_rows, target, values)
    written_names = {}
    for column, cells in columns.items():
        written_names[column] = _free_name(_without_formula(column, target), fields)
        fields.append(field_like(written_names[column], cells[0]))

    output_features = []
    for (geometry, attributes), result_row in zip(features, zip(*columns.values())):
        results = [None if isinstance(cell, float) and math.isnan(cell) else cell for cell in result_row]
        row = attributes + results
        feature = QgsFeature(fields)
        feature.setGeometry(geometry)
        feature.setAttributes([_without_formula(cell, target) if isinstance(cell, str) else cell for cell in row])
        output_features.append(feature)
    _write(values, name, output_features, fields, geometry_type, crs)
    return written_names


def write_table(values: Values, name: str, columns: Mapping[str, Sequence[Any]]) -> None:
    """Write a table without geometries. The `columns` are equally long, and not empty."""
    first_column = next(iter(columns.values()))
    blank_features = ((QgsGeometry(), list[Any]()) for _ in first_column)
    no_crs = QgsCoordinateReferenceSystem()
    write_features(values, name, blank_features, QgsFields(), columns, QgsWkbTypes.Type.NoGeometry, no_crs)


def write_points(values: Values, name: str, coordinates: Any, columns: Mapping[str, Any], crs: Any) -> None:
    """Write points at the `coordinates` `(points, 2 or 3)`, with `columns` that are arrays `(points,)`."""
    points = ((QgsGeometry(QgsPoint(*point)), list[Any]()) for point in coordinates.tolist())
    column_lists = {column: cells.tolist() for column, cells in columns.items()}  # QGIS refuses NumPy's scalars
    write_features(values, name, points, QgsFields(), column_lists, _point_type(coordinates), crs)


def stream_rows(
    values: Values,
    name: str,
    column_types: Mapping[str, type],
    rows: Iterable[list[Any]],
    coordinates: Any = None,
    crs: Any = None,
) -> list[str]:
    """Write the `rows` as they come, without holding them all, and return the field names that the columns got.

    They are points at the `coordinates` `(rows, 2 or 3)` in `crs`, or have no geometry if `coordinates` is `None`.
    `column_types` has `str`, `int` or `float` for each column's name. The caller sees to it that the format can hold
    those names.
    """
    target = str(_target(values, name))
    fields = QgsFields()
    for column, column_type in column_types.items():
        field_name = _free_name(_without_formula(column, target), fields)
        fields.append(field_like(field_name, column_type()))

    def features() -> Iterator[QgsFeature]:
        """Yield the feature of each row."""
        for number, row in enumerate(rows):
            feature = QgsFeature(fields)
            feature.setAttributes([_without_formula(cell, target) if isinstance(cell, str) else cell for cell in row])
            if coordinates is not None:
                feature.setGeometry(QgsGeometry(QgsPoint(*coordinates[number].tolist())))
            yield feature

    geometry_type = QgsWkbTypes.Type.NoGeometry if coordinates is None else _point_type(coordinates)
    _write(values, name, features(), fields, geometry_type, crs or QgsCoordinateReferenceSystem())
    return fields.names()


def write_polygons(
    values: Values, name: str, polygons: Iterable[Any], column_types: Mapping[str, type], rows: Iterable[Any], crs: Any
) -> None:
    """Write each of the `polygons` with its row of numbers from `rows`. There may be no polygons.

    A polygon is a list of closed rings `(vertices, 2)`, the outer one first. `column_types` has `int` or `float` for
    each column's name.
    """
    fields = QgsFields()
    for column, column_type in column_types.items():
        fields.append(field_like(column, column_type()))

    def features() -> Iterator[QgsFeature]:
        """Yield the feature of each polygon."""
        for rings, row in zip(polygons, rows):
            feature = QgsFeature(fields)
            feature.setAttributes(list(row))
            feature.setGeometry(polygon_geometry(rings))
            yield feature

    _write(values, name, features(), fields, QgsWkbTypes.Type.Polygon, crs)


def _point_type(coordinates: Any) -> Any:
    """Return the WKB type of points at the `coordinates` `(points, 2 or 3)`."""
    return QgsWkbTypes.Type.Point if coordinates.shape[1] == 2 else QgsWkbTypes.Type.PointZ


def _target(values: Values, name: str) -> object:
    """Return what the user gave for an output: a path, the address of a table, the word for a temporary, or `None`."""
    target = values.parameters.get(name)
    if isinstance(target, QgsProcessingOutputLayerDefinition):  # as a dialog gives it
        return target.sink.staticValue()
    return target


def _file_of(values: Values, name: str) -> str | None:
    """Return the file that a vector output names, or `None` for a temporary layer or a table in a database."""
    target = _target(values, name)
    if not isinstance(target, str) or not os.path.splitext(target)[1]:
        return None
    # An address starts with a provider, such as "ogr:", or has options after a bar. A drive has only one letter.
    is_address = re.search(r"^\w\w+:|\|", target)
    return None if is_address else target


def _without_formula(text: str, target: str) -> str:
    """Return a name or a cell in a form that a spreadsheet will not run as a formula when it opens `target`."""
    if target.lower().endswith(".csv"):
        return escape_formula(text)
    if target.lower().endswith(".ods") and text.startswith("of:="):  # which GDAL would store as a formula
        return "'" + text
    return text


def _free_name(name: str, fields: QgsFields) -> str:
    """Return the first of `name`, `name_2`, `name_3` and so on that none of the `fields` has, in any letter case."""
    free_name = name
    number = 1
    while fields.lookupField(free_name) >= 0:
        number += 1
        free_name = f"{name}_{number}"
    return free_name


def _writable_fields(input_fields: QgsFields, rows: list[list[Any]], target: str, values: Values) -> QgsFields:
    """Return the `input_fields` under names that are safe in the format of `target`. `rows` has their attributes.

    A field whose name the format reserves is renamed, with a note in the log. It keeps its name only if that is the
    name of the format's key, and its cells can serve as keys.
    """
    fields = QgsFields()
    for index, field in enumerate(input_fields):
        name = field.name()
        reserving_suffix = _RESERVED_COLUMNS.get(name.lower())
        if reserving_suffix and reserving_suffix in target.lower():
            serves_as_key = "fid" in name.lower() and _can_be_keys([row[index] for row in rows])
            if not serves_as_key:
                field.setName(_free_name(name, input_fields))
                text = tr("The field '{name}' is saved as '{new}', since the format keeps that name for itself.")
                values.feedback.note(text.format(name=name, new=field.name()))
        field.setName(_without_formula(field.name(), target))
        fields.append(field)
    return fields


def _can_be_keys(cells: list[Any]) -> bool:
    """Return whether the `cells` are distinct whole numbers, none of them negative."""
    return all(isinstance(cell, int) and cell >= 0 for cell in cells) and len(set(cells)) == len(cells)


def _write(
    values: Values, name: str, features: Iterable[QgsFeature], fields: QgsFields, geometry_type: Any, crs: Any
) -> None:
    """Write finished `features` to an output: staged if it is a file, and else directly. Failure is `OutputError`."""
    if _file_of(values, name):
        _write_file(Path(values.destinations[name]), features, fields, geometry_type, crs, values)
        return
    sink, destination = values.read("Sink", name, fields, geometry_type, crs)
    values.destinations[name] = destination
    with output_errors_named(destination):
        _fill(sink, features, values)
    memory_layer = values.context.temporaryLayerStore().mapLayer(destination)
    if memory_layer is not None and not crs.isValid():
        memory_layer.setCrs(crs)  # QGIS 3.22 gives WGS 84 to a layer that has no CRS


def _write_file(
    final: Path, features: Iterable[QgsFeature], fields: QgsFields, geometry_type: Any, crs: Any, values: Values
) -> None:
    """Stage the `features` as the file `final`, with any side files, or raise `OutputError` if that fails."""
    # Within a run, the files move only when the run's own `Staging` ends.
    with Staging() as staging, output_errors_named(final):
        path = staging.folder_for(final) / final.name
        try:
            sink = QgsProcessingUtils.createFeatureSink(str(path), values.context, fields, geometry_type, crs)[0]
        except QgsProcessingException as error:
            reason = str(error).partition(f"{path}: ")[2]  # without the temporary path, which would puzzle the user
            raise OSError(reason or str(error)) from None
        try:
            count = _fill(sink, features, values)
        finally:
            sip.delete(sink)  # closes the file

        if not path.exists():  # QGIS has added the suffix that it prefers for the format
            namesakes = [file for file in path.parent.iterdir() if file.name.lower().startswith(path.name.lower())]
            min(namesakes, default=path).rename(path)  # which raises `OSError` if there is none
        if not _reads_back(path, count):
            raise OSError(tr("it did not read back whole"))


def _fill(sink: Any, features: Iterable[QgsFeature], values: Values) -> int:
    """Add the `features` to a `sink` in batches, and return their number. Raise `OSError` if it refuses any."""
    remaining_features = iter(features)
    count = 0
    while batch := list(islice(remaining_features, _BATCH_SIZE)):
        values.feedback.check()
        if not sink.addFeatures(batch, QgsFeatureSink.Flag.FastInsert):
            raise OSError(sink.lastError())
        count += len(batch)
    return count


def _reads_back(path: Path, count: int) -> bool:
    """Return whether the file at `path` can be read, and has the `count` features that were written to it.

    A file that was cut short may still open, and give features whose attributes are all NULL, so those do not count.
    It is not read through QGIS, which keeps a file open for a while, so that Windows could not move it.
    """
    if path.suffix.lower() in (".xlsx", ".ods"):  # by condsim's own reader, since GDAL may take the header for a row
        row_count = 0
        try:
            for sheet in open_workbook(path, "").values():
                row_count += sum(1 for _ in sheet.rows())
        except InputError:
            return False
        return row_count > count or count == 0  # one row is the header, which GDAL writes only if there are features
    try:
        return filled_features(str(path)) == count
    except OSError:
        return False
