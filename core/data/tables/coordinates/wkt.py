"""Points as well-known text, such as `POINT Z (500511.6 5700657.1 2.8)`."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_POINT = re.compile(
    rf"(?:srid=(?P<code>[0-9]{{1,6}}); ?)?(?:multi)?point ?(?P<kind>z|m|zm)? ?\( ?\(? ?"
    rf"(?P<x>{_NUMBER}) (?P<y>{_NUMBER})(?: (?P<z>{_NUMBER}))?(?: {_NUMBER})? ?\)? ?\)"
)
_LONGEST = 200  # characters


class Point(NamedTuple):
    """`z` is NaN and the EPSG `code` is 0 unless the text has them."""

    x: float = math.nan
    y: float = math.nan
    z: float = math.nan
    code: int = 0


def read_point(cell: object) -> Point | None:
    """`None` for a cell that is no single point.

    >>> read_point("SRID=28992;Point Z (1 2 3)"), read_point("LINESTRING (1 2, 3 4)")
    (Point(x=1.0, y=2.0, z=3.0, code=28992), None)
    """
    if not isinstance(cell, str) or "(" not in cell or len(cell) > _LONGEST:
        return None
    match = _POINT.fullmatch(" ".join(cell.lower().split()))
    if not match:
        return None
    height = float(match["z"]) if match["z"] and match["kind"] != "m" else math.nan
    return Point(float(match["x"]), float(match["y"]), height, int(match["code"] or 0))
