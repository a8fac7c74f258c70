"""A block model with a row for each block: as CSV, or as the points of a GeoPackage.

A block is a cell with data, and its *figures* are statistics over the realizations. The model hands them over in
*slabs*, some rows of the grid at a time, so the table is never in memory whole.

The GeoPackage is written through SQLite, as the OGC's standard 1.2 lays it out. That needs no GDAL, and is several
times as fast as handing it one feature after another.
"""

from __future__ import annotations

import re
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from .model import BlockModel, Slab, map_coordinates, true_heights

_LAYER = "blocks"
# Both are by a column's NumPy type. Float32 has seven digits, and twelve give a coordinate to well under a millimetre.
_TEXT_FORMATS = {"float64": "%.12g", "float32": "%.7g", "int64": "%d", "object": "%s"}
_SQL_TYPES = {"float64": "DOUBLE", "float32": "FLOAT", "int64": "MEDIUMINT", "object": "TEXT"}
_CUSTOM_CRS_ID = 100_000  # for a CRS that has no number from the EPSG; a judgement, as the standard leaves it free
_WKB_POINT, _WKB_POINT_Z = 1, 1001  # the types of geometry in ISO's well-known binary
_WGS_84 = (
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],'
    'UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]'
)
# The standard's marks, "GPKG" and version 1.2, and the tables that it demands. A failed file is thrown away, so it
# needs no journal.
_SCHEMA = """
PRAGMA application_id = 0x47504B47;
PRAGMA user_version = 10200;
PRAGMA journal_mode = OFF;
CREATE TABLE gpkg_spatial_ref_sys (
    srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (
    table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
    last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (
    table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name), column_name TEXT NOT NULL,
    geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
    z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
"""


def _columns(model: BlockModel, slab: Slab) -> dict[str, np.ndarray]:
    """Return the table of a slab's blocks, as an array for each column's name.

    The columns are the centre `x`, `y`, `z`, the sizes `dx`, `dy`, `dz`, the `depth` if the levels are depths, the
    figures, and for classes the `class_name`. A 2D model has no `z` and no `dz`.
    """
    grid = model.grid
    rows, columns, levels = slab.indices
    x, y = map_coordinates(grid, rows + 0.5, columns + 0.5)
    table = {"x": x, "y": y}
    if grid.dimensions == 3:
        table["z"] = true_heights(grid, rows, columns, levels + 0.5)
    for name, step in zip(("dx", "dy", "dz"), grid.steps):
        table[name] = np.full(len(rows), abs(step))
    if grid.in_depths:
        table["depth"] = grid.depths[levels]
    table.update(zip(model.names, slab.values.T))
    if model.legend:
        table["class"] = table["class"].astype(np.int64)  # the first figure: the code of the likeliest class
        names = np.array(model.legend.names, dtype=object)
        table["class_name"] = names[np.searchsorted(model.legend.codes, table["class"])]
    return table


def _quote(text: str) -> str:
    """Return `text` in double quotes with its own doubled, as both a CSV value and an SQL name want it."""
    return '"' + text.replace('"', '""') + '"'


def write_csv(model: BlockModel, path: Path, feedback: Feedback) -> None:
    """Write a line of the columns' names and then a line for each block, as comma-separated UTF-8."""
    with open(path, "w", encoding="utf-8", newline="") as file:
        for number, slab in enumerate(model.slabs(feedback)):
            table = _columns(model, slab)
            if number == 0:
                file.write(",".join(table) + "\n")
            if model.legend:
                table["class_name"] = np.array([_quote(name) for name in table["class_name"]], dtype=object)
            # One format for a whole line, applied to Python's own numbers, spares a call for each value.
            line_format = ",".join(_TEXT_FORMATS[column.dtype.name] for column in table.values()) + "\n"
            column_lists = (column.tolist() for column in table.values())
            file.writelines(line_format % row for row in zip(*column_lists))


def require_no_other_layers(path: Path) -> None:
    """Raise `InputError` if `path` is a GeoPackage that holds more than an earlier block model and its styles."""
    if not path.is_file():
        return
    try:
        with closing(sqlite3.connect(path)) as database:
            layers = [name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]
    except sqlite3.Error:  # it is no GeoPackage, so it has no layers to lose
        return
    if other_layers := [name for name in layers if name not in (_LAYER, "layer_styles")]:
        text = tr("OUTPUT would replace '{path}', and with it the layers {layers}. Choose another file name.")
        raise InputError(text.format(path=path, layers=", ".join(other_layers)))


def write_geopackage(model: BlockModel, path: Path, feedback: Feedback) -> None:
    """Write a new GeoPackage with a point at the centre of each block. Raises `OSError` if SQLite fails."""
    try:
        with closing(sqlite3.connect(path)) as database:
            database.executescript(_SCHEMA)
            crs_id = _describe_layer(database, model)
            for number, slab in enumerate(model.slabs(feedback)):
                table = _columns(model, slab)
                if number == 0:
                    _create_layer(database, table)
                _insert_blocks(database, table, crs_id)
            database.commit()
    except sqlite3.Error as error:
        raise OSError(str(error)) from error


def _create_layer(database: sqlite3.Connection, table: dict[str, np.ndarray]) -> None:
    """Create the empty layer of points, with a field for each column of `table`."""
    key = "fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL"
    fields = ", ".join(f"{_quote(name)} {_SQL_TYPES[column.dtype.name]}" for name, column in table.items())
    database.execute(f"CREATE TABLE {_LAYER} ({key}, geom POINT, {fields})")


def _insert_blocks(database: sqlite3.Connection, table: dict[str, np.ndarray], crs_id: int) -> None:
    """Add a feature for each row of `table`, at its x, y and any z, in the CRS with the number `crs_id`."""
    centres = np.column_stack([table[axis] for axis in "xyz" if axis in table])
    column_lists = (column.tolist() for column in table.values())
    rows = zip(_geometries(centres, crs_id), *column_lists)
    names = ", ".join(map(_quote, table))
    placeholders = ", ".join("?" for _ in table)
    database.executemany(f"INSERT INTO {_LAYER} (geom, {names}) VALUES (?, {placeholders})", rows)  # nosec B608


def epsg_code(crs: str) -> int | None:
    """Return the EPSG's number for a CRS that is given as "EPSG:28992" or as WKT, or `None` if it states none.

    In WKT only the closing authority counts. The earlier ones are those of its parts, such as the datum.
    """
    match = re.search(r'(?:^EPSG:|(?:AUTHORITY|ID)\["EPSG", *"?)(\d+)(?:"?\]\])?$', crs.strip())
    return int(match[1]) if match else None


def _describe_layer(database: sqlite3.Connection, model: BlockModel) -> int:
    """Enter the layer and its CRS in the tables that every GeoPackage has, and return the number of that CRS."""
    # The name, organization and definition of each CRS, by its number. The standard demands these three.
    systems = {
        -1: ("Undefined Cartesian SRS", "NONE", "undefined"),
        0: ("Undefined geographic SRS", "NONE", "undefined"),
        4326: ("WGS 84", "EPSG", _WGS_84),
    }
    crs_id = -1
    if crs := model.grid.crs:
        code = epsg_code(crs)
        crs_id = code or _CUSTOM_CRS_ID
        definition = crs if "[" in crs else "undefined"  # only WKT is a definition
        name, organization = (f"EPSG:{code}", "EPSG") if code else ("Custom", "NONE")
        systems.setdefault(crs_id, (name, organization, definition))
    for number, (name, organization, definition) in systems.items():
        row = name, number, organization, number, definition
        database.execute("INSERT INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)", row)

    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, min_x, max_x, min_y, max_y, srs_id) "
        "VALUES (?, 'features', ?, ?, ?, ?, ?, ?)",
        (_LAYER, _LAYER, *model.grid.extent, crs_id),
    )
    has_z = model.grid.dimensions == 3
    database.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 'POINT', ?, ?, 0)", (_LAYER, crs_id, has_z))
    return crs_id


def _geometries(centres: np.ndarray, crs_id: int) -> list[bytes]:
    """Return the GeoPackage geometry of each point `(n, 2 or 3)`, in the CRS with the number `crs_id`.

    A geometry is the standard's header and then well-known binary. All have one length, so they are laid out together
    as the records of one array.
    """
    dimensions = centres.shape[1]
    layout = [("magic", "S4"), ("crs_id", "<i4"), ("order", "u1"), ("type", "<u4"), ("point", "<f8", dimensions)]
    points = np.empty(len(centres), dtype=layout)
    points["magic"] = b"GP\x00\x01"  # then the version, and flags that say little-endian and no envelope
    points["crs_id"] = crs_id
    points["order"] = 1  # little-endian
    points["type"] = _WKB_POINT_Z if dimensions == 3 else _WKB_POINT
    points["point"] = centres
    return points.view(f"V{points.itemsize}").tolist()
