"""What the metadata of a 3D raster records: where its levels lie, and the ground's surface.

A GeoTIFF has bands but no third axis. So condsim writes a band for each level, and keeps the levels' number, top and
thickness in the tags `LEVELS`, `Z_MAX` and `Z_STEP`. `Z_MAX` is always the top of the first level on an axis that
points up, so for depths it is minus the least depth, and `Z_AXIS` is then `depth`. The heights of the ground are stored
whole in a tag too, so that they go wherever the file is copied to. The tag `CONDSIM_FORMAT` marks condsim's rasters.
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

_GROUND_TAG = "GROUND_HEIGHTS"
_LEVEL_IN_NAME = re.compile(r"^realization \d+, ((?:z|depth) = \S+)$")  # as in "realization 3, z = 12.5"
_WORD = np.dtype("<u4")  # the bits of a Float32, as a whole number


def level_tags(grid: Grid) -> dict[str, str]:
    """Return the metadata that records a grid's levels and ground, for `with_recorded_levels` and its like to read."""
    tags = {"LEVELS": str(grid.levels)}
    if grid.z_step is None:
        return tags
    tags.update(Z_MAX=repr(grid.top), Z_STEP=repr(grid.z_step))
    if grid.in_depths:
        tags["Z_AXIS"] = "depth"
    if grid.ground is not None:
        record = {
            "corner": grid.corner[:2].tolist(),
            "steps": grid.steps[:2].tolist(),  # in x and y from cell to cell, so the second is negative
            "shape": grid.ground.shape,
            "heights": _pack_heights(grid.ground),
        }
        tags[_GROUND_TAG] = json.dumps(record)
    return tags


def with_recorded_levels(plan: Grid, tags: Mapping[str, str]) -> Grid:
    """Return a raster's 2D grid, the `plan`, with the levels that its `tags` record, if any, but without the ground."""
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
    """Raise `InputError` unless the first bands of a raster of realizations run through so many `levels`, and repeat.

    Other tools keep the metadata when they pick some bands, or keep the names when they drop the metadata. The levels
    would then be misread, which only the `band_names` can show. Nothing is checked unless each of them names a level.
    """
    matches = [_LEVEL_IN_NAME.match(name) for name in band_names]
    level_names = [match[1] for match in matches if match]
    if not level_names or len(level_names) < len(band_names):
        return
    first_has_all_levels = len(set(level_names[:levels])) == levels
    later_ones_repeat = level_names[levels:] == level_names[: len(level_names) - levels]
    if not (first_has_all_levels and later_ones_repeat):
        text = tr(
            "The bands of INPUT do not match its record of the levels: another tool has picked some of them, or "
            "dropped the metadata. Use the whole stack as condsim wrote it. For fewer levels, simulate with Z_MIN and "
            "Z_MAX."
        )
        raise InputError(text)


def with_recorded_ground(grid: Grid, tags: Mapping[str, str]) -> Grid:
    """Return a raster's 3D `grid` with the ground that its `tags` record, if any.

    The raster may have been clipped or resampled since it was written. So the record has a grid of its own, and each
    cell takes the recorded height at its centre. Raise `InputError` if the record is damaged.
    """
    if grid.z_step is None or _GROUND_TAG not in tags:
        return grid
    try:
        record = json.loads(tags[_GROUND_TAG])
        west, north = record["corner"]
        x_step, y_step = record["steps"]
        rows, columns = record["shape"]
        heights = _unpack_heights(record["heights"], rows, columns)
        recorded = Grid(west, north, cell_size=x_step, columns=columns, rows=rows, cell_height=-y_step, ground=heights)
    except (KeyError, TypeError, ValueError, zlib.error) as error:
        text = tr("The raster's record of the ground is damaged. Use the file as condsim wrote it, or make it again.")
        raise InputError(text) from error
    return replace(grid, ground=recorded.ground_on(grid))


def _pack_heights(heights: np.ndarray) -> str:
    """Return `heights` `(rows, columns)` as base64 text, compressed without loss of their Float32 values.

    Each height's bits are taken as a whole number, and replaced by their difference from the one before. Neighbours
    differ little, so the high bytes of the differences repeat. The bytes are sorted by significance, the lowest bytes
    of all differences first, so that zlib finds those repeats.
    """
    words = heights.astype("<f4").view(_WORD).ravel()
    differences = np.diff(words, prepend=_WORD.type(0)).astype(_WORD)
    by_significance = differences.view(np.uint8).reshape(-1, _WORD.itemsize).T
    return base64.b64encode(zlib.compress(by_significance.tobytes())).decode("ascii")


def _unpack_heights(text: str, rows: int, columns: int) -> np.ndarray:
    """Return the Float32 heights `(rows, columns)` that `_pack_heights` turned into `text`, by undoing its steps."""
    # Unpacking stops at one byte too many, so that a damaged record fails to reshape and cannot fill the memory.
    byte_count = _WORD.itemsize * rows * columns
    raw = zlib.decompressobj().decompress(base64.b64decode(text), byte_count + 1)
    by_significance = np.frombuffer(raw, dtype=np.uint8).reshape(_WORD.itemsize, -1)
    differences = np.ascontiguousarray(by_significance.T).view(_WORD)
    return np.cumsum(differences, dtype=_WORD).view("<f4").reshape(rows, columns)
