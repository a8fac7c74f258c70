"""Writing the tables and shapes of the tutorials' made-up data, in formats that QGIS opens as they are."""

from __future__ import annotations

import csv
import json
from collections.abc import Iterable, Sequence
from pathlib import Path


def write_table(path: Path, names: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a CSV file with a header of `names`, and then the `rows`."""
    with open(path, "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([names, *rows])


def write_shape(path: Path, kind: str, coordinates: list, epsg: int) -> None:
    """Write one geometry as a GeoJSON file, in the CRS with the code `epsg`.

    `kind` is "LineString", whose `coordinates` are a list of points, or "Polygon", for a list of closed rings of them.
    """
    feature = {"type": "Feature", "properties": {}, "geometry": {"type": kind, "coordinates": coordinates}}
    crs = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{epsg}"}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": [feature]}), encoding="utf-8")
