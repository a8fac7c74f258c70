"""Reading points in well-known text, such as `POINT Z (500511.6 5700657.1 2.8)`.

The core cannot count on a library for geometry, and single points need only one pattern. It also takes a multipoint of
one point, and the prefix `SRID=28992;` that PostGIS writes.
"""

from __future__ import annotations

import math
import re
from typing import NamedTuple

_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_POINT = re.compile(
    rf"(?:srid=(?P<code>[0-9]{{1,6}}); ?)?(?:multi)?point ?(?P<kind>z|m|zm)? ?\( ?\(? ?"
    rf"(?P<x>{_NUMBER}) (?P<y>{_NUMBER})(?: (?P<z>{_NUMBER}))?(?: {_NUMBER})? ?\)? ?\)"
)
_LONGEST = 200  # characters; longer text is taken for no single point; a judgement


class Point(NamedTuple):
    """A point's coordinates, and the EPSG `code` of their system. What the text does not state is NaN, or code 0."""

    x: float = math.nan
    y: float = math.nan
    z: float = math.nan
    code: int = 0


def read_point(cell: object) -> Point | None:
    """Return the point in a cell of well-known text, or `None` if the cell is no single point.

    >>> read_point("SRID=28992;Point Z (1 2 3)"), read_point("LINESTRING (1 2, 3 4)")
    (Point(x=1.0, y=2.0, z=3.0, code=28992), None)
    """
    if not isinstance(cell, str) or "(" not in cell or len(cell) > _LONGEST:
        return None
    match = _POINT.fullmatch(" ".join(cell.lower().split()))
    if not match:
        return None
    has_height = match["z"] and match["kind"] != "m"  # the third number of a POINT M is a measure
    height = float(match["z"]) if has_height else math.nan
    return Point(float(match["x"]), float(match["y"]), height, int(match["code"] or 0))
