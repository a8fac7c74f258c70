"""What the metadata of a 3D raster records: where its levels lie, and the ground's surface.

`Z_MAX` is always the top of the first level on an axis that points up, so for depths it is minus the least depth, and
`Z_AXIS` is then `depth`. The ground is stored whole, so that it goes wherever the file is copied to.
"""

from __future__ import annotations

import base64
import json
import re
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...base.errors import InputError
from ...base.language import tr
from ...data.grid import Grid

_GROUND = "GROUND_HEIGHTS"
_LEVEL_IN_NAME = re.compile(r"^realization \d+, ((?:z|depth) = \S+)$")
_WORD = np.dtype("<u4")  # the bits of a Float32, as a whole number


def level_tags(grid: Grid) -> dict[str, str]:
    """Return the metadata that `with_recorded_levels` reads."""
    tags = {"LEVELS": str(grid.levels)}
    if grid.z_step is None:
        return tags
    tags.update(Z_MAX=repr(grid.top), Z_STEP=repr(grid.z_step))
    if grid.in_depths:
        tags["Z_AXIS"] = "depth"
    if grid.ground is not None:
        record = {
            "corner": grid.corner[:2].tolist(),
            "steps": grid.steps[:2].tolist(),
            "shape": grid.ground.shape,
            "heights": _packed(grid.ground),
        }
        tags[_GROUND] = json.dumps(record)
    return tags


def with_recorded_levels(plan: Grid, tags: Mapping[str, str]) -> Grid:
    """Return the grid `plan` of a raster with the levels that its `tags` record, if any, but without the ground."""
    if "CONDSIM_FORMAT" not in tags or "Z_STEP" not in tags:
        return plan
    return replace(
        plan,
        top=float(tags["Z_MAX"]),
        z_step=float(tags["Z_STEP"]),
        levels=int(tags["LEVELS"]),
        in_depths=tags.get("Z_AXIS") == "depth",
    )


def require_recorded_order(band_names: Sequence[str], levels: int) -> None:
    """Refuse a stack whose first bands, by their names, do not run through its `levels` for each realization.

    Other tools keep the metadata when they pick some bands, or keep the names when they drop the metadata.
    """
    matches = [_LEVEL_IN_NAME.match(name) for name in band_names]
    named = [match[1] for match in matches if match]
    if not named or len(named) < len(band_names):
        return
    if len(set(named[:levels])) != levels or named[levels:] != named[: len(named) - levels]:
        text = tr(
            "The bands of INPUT do not match its record of the levels: another tool has picked some of them, or "
            "dropped the metadata. Use the whole stack as condsim wrote it. For fewer levels, simulate with Z_MIN and "
            "Z_MAX."
        )
        raise InputError(text)


def with_recorded_ground(grid: Grid, tags: Mapping[str, str]) -> Grid:
    """Return `grid` with the ground that `tags` record, if any. The raster may since have been clipped or resampled."""
    if grid.z_step is None or _GROUND not in tags:
        return grid
    try:
        record = json.loads(tags[_GROUND])
        (west, north), (width, step_south), (rows, columns) = record["corner"], record["steps"], record["shape"]
        heights = _unpacked(record["heights"], rows, columns)
        recorded = Grid(west, north, width, columns, rows, cell_height=-step_south, ground=heights)
    except (KeyError, TypeError, ValueError, zlib.error) as error:
        text = tr("The raster's record of the ground is damaged. Use the file as condsim wrote it, or make it again.")
        raise InputError(text) from error
    return replace(grid, ground=recorded.ground_on(grid))


def _packed(heights: np.ndarray) -> str:
    """Compress without loss. Neighbours' heights differ little, so the high bytes of their differences repeat."""
    words = heights.astype("<f4").view(_WORD).ravel()
    differences = np.diff(words, prepend=_WORD.type(0)).astype(_WORD)
    by_significance = differences.view(np.uint8).reshape(-1, _WORD.itemsize).T
    return base64.b64encode(zlib.compress(by_significance.tobytes())).decode("ascii")


def _unpacked(text: str, rows: int, columns: int) -> np.ndarray:
    raw = zlib.decompressobj().decompress(base64.b64decode(text), _WORD.itemsize * rows * columns + 1)
    by_significance = np.frombuffer(raw, dtype=np.uint8).reshape(_WORD.itemsize, -1)
    differences = np.ascontiguousarray(by_significance.T).view(_WORD)
    return np.cumsum(differences, dtype=_WORD).view("<f4").reshape(rows, columns)
