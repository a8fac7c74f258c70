"""A block model with a row for each block: as CSV, or as the points of a GeoPackage.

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
from .model import BlockModel, Slab, places, true_heights

_LAYER = "blocks"
_TEXT_FORMATS = {"float64": "%.12g", "float32": "%.7g", "int64": "%d", "object": "%s"}
_SQL_TYPES = {"float64": "DOUBLE", "float32": "FLOAT", "int64": "MEDIUMINT", "object": "TEXT"}
_OWN_SYSTEM = 100_000  # the number of a CRS that has none from the EPSG
_POINT_Z = 1001
_WGS_84 = (
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],'
    'UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]'
)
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
    """The centre, the sizes and the figures of each block. A 2D model has no z."""
    grid = model.grid
    rows, columns, levels = slab.indices
    table = dict(zip("xy", places(grid, rows + 0.5, columns + 0.5)))
    if grid.dimensions == 3:
        table["z"] = true_heights(grid, rows, columns, levels + 0.5)
    for name, step in zip(("dx", "dy", "dz"), grid.steps):
        table[name] = np.full(len(rows), abs(step))
    if grid.in_depths:
        table["depth"] = grid.depths[levels]
    table.update(zip(model.names, slab.values.T))
    if model.legend:
        table["class"] = table["class"].astype(np.int64)
        names = np.array(model.legend.names, dtype=object)
        table["class_name"] = names[np.searchsorted(model.legend.codes, table["class"])]
    return table


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def write_csv(model: BlockModel, path: Path, feedback: Feedback) -> None:
    with open(path, "w", encoding="utf-8", newline="") as file:
        for number, slab in enumerate(model.slabs(feedback)):
            table = _columns(model, slab)
            if number == 0:
                file.write(",".join(table) + "\n")
            if model.legend:
                table["class_name"] = np.array([_quoted(name) for name in table["class_name"]], dtype=object)
            line = ",".join(_TEXT_FORMATS[column.dtype.name] for column in table.values()) + "\n"
            file.writelines(line % row for row in zip(*(column.tolist() for column in table.values())))


def require_no_other_layers(path: Path) -> None:
    """Refuse to replace a GeoPackage that holds more than an earlier block model."""
    if not path.is_file():
        return
    try:
        with closing(sqlite3.connect(path)) as database:
            layers = [name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]
    except sqlite3.Error:  # it is no GeoPackage, so it has no layers to lose
        return
    if others := [name for name in layers if name not in (_LAYER, "layer_styles")]:
        text = tr("OUTPUT would replace '{path}', and with it the layers {layers}. Choose another file name.")
        raise InputError(text.format(path=path, layers=", ".join(others)))


def write_geopackage(model: BlockModel, path: Path, feedback: Feedback) -> None:
    try:
        with closing(sqlite3.connect(path)) as database:
            database.executescript(_SCHEMA)
            system = _describe_layer(database, model)
            for number, slab in enumerate(model.slabs(feedback)):
                table = _columns(model, slab)
                names = ", ".join(map(_quoted, table))
                if number == 0:
                    fields = ", ".join(f"{_quoted(name)} {_SQL_TYPES[table[name].dtype.name]}" for name in table)
                    key = "fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL"
                    database.execute(f"CREATE TABLE {_LAYER} ({key}, geom POINT, {fields})")
                centres = np.column_stack([table[axis] for axis in "xyz" if axis in table])
                rows = zip(_geometries(centres, system), *(column.tolist() for column in table.values()))
                insertion = f"INSERT INTO {_LAYER} (geom, {names}) VALUES (?{', ?' * len(table)})"  # nosec B608
                database.executemany(insertion, rows)
            database.commit()
    except sqlite3.Error as error:
        raise OSError(str(error)) from error


def epsg_code(crs: str) -> int | None:
    """That of a whole CRS, given as a code or as WKT."""
    match = re.search(r'(?:^EPSG:|(?:AUTHORITY|ID)\["EPSG", *"?)(\d+)(?:"?\]\])?$', crs.strip())
    return int(match[1]) if match else None


def _describe_layer(database: sqlite3.Connection, model: BlockModel) -> int:
    """Fill the tables that every GeoPackage has. Returns the number of the layer's CRS."""
    systems = {
        -1: ("Undefined Cartesian SRS", "NONE", "undefined"),
        0: ("Undefined geographic SRS", "NONE", "undefined"),
        4326: ("WGS 84", "EPSG", _WGS_84),
    }
    system = -1
    if crs := model.grid.crs:
        code = epsg_code(crs)
        system = code or _OWN_SYSTEM
        definition = crs if "[" in crs else "undefined"
        systems[system] = (f"EPSG:{code}", "EPSG", definition) if code else ("Custom", "NONE", definition)
    for number, (name, organization, definition) in systems.items():
        row = name, number, organization, number, definition
        database.execute("INSERT INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)", row)
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, min_x, max_x, min_y, max_y, srs_id) "
        "VALUES (?, 'features', ?, ?, ?, ?, ?, ?)",
        (_LAYER, _LAYER, *model.grid.extent, system),
    )
    has_z = model.grid.dimensions == 3
    database.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 'POINT', ?, ?, 0)", (_LAYER, system, has_z))
    return system


def _geometries(centres: np.ndarray, system: int) -> list[bytes]:
    """For each point `(n, 2 or 3)`, the standard's header and then well-known binary, both little-endian."""
    dimensions = centres.shape[1]
    layout = [("magic", "S4"), ("system", "<i4"), ("order", "u1"), ("type", "<u4"), ("point", "<f8", dimensions)]
    points = np.empty(len(centres), dtype=layout)
    points["magic"] = b"GP\x00\x01"
    points["system"] = system
    points["order"] = 1
    points["type"] = _POINT_Z if dimensions == 3 else 1
    points["point"] = centres
    return points.view(f"V{points.itemsize}").tolist()
