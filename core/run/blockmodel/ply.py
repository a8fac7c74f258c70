"""A block model as a layered mesh in a PLY file, which QGIS reads through MDAL.

Each column of blocks is a square face. For a figure such as `mean`, the face has a list of values from the top down,
and a list `mean__vols` of the heights between them. A gap within a column is a layer without a value.
"""

from __future__ import annotations

import struct
from pathlib import Path

import numpy as np

from ...base.feedback import Feedback
from .model import BlockModel, Slab, places, true_heights
from .tables import epsg_code

_SURVEY_PROGRESS = 0.1  # about the share of the time that finding the faces takes
_CORNERS = ((1, 0), (1, 1), (0, 1), (0, 0))  # rows and columns from a cell's own corner, anticlockwise


def _faces(slab: Slab) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """For each column of blocks: its row and column in the grid, its first level with data, and that after its last."""
    rows, columns = np.nonzero(slab.has_data.any(axis=2))
    has_data = slab.has_data[rows, columns]
    first = has_data.argmax(axis=1)
    stop = slab.grid.levels - has_data[:, ::-1].argmax(axis=1)
    return rows + slab.first_row, columns, first, stop


def _header(model: BlockModel, vertices: int, faces: int) -> bytes:
    lines = ["ply", "format binary_little_endian 1.0"]
    if crs := model.grid.crs:
        code = epsg_code(crs)
        lines.append(f"comment crs: {f'EPSG:{code}' if code else ' '.join(crs.split())}")
    lines += [f"element vertex {vertices}", *(f"property double {axis}" for axis in "xyz")]
    lines += [f"element face {faces}", "property list uchar int vertex_indices"]
    # MDAL reads no figure that comes after the first list of heights.
    lines += [f"property list int float {name}" for name in model.names]
    lines += [f"property list int double {name}__vols" for name in model.names]
    return "\n".join([*lines, "end_header\n"]).encode()


def write_mesh(model: BlockModel, path: Path, feedback: Feedback) -> None:
    """A vertex has the height of the highest block that it touches."""
    grid = model.grid
    tops = np.full((grid.rows + 1, grid.columns + 1), np.nan)
    face_count = 0
    for slab in model.slabs(feedback.part(0, _SURVEY_PROGRESS)):
        rows, columns, first, _ = _faces(slab)
        face_count += len(rows)
        for south, east in _CORNERS:
            corner = rows + south, columns + east
            tops[corner] = np.fmax(tops[corner], true_heights(grid, rows, columns, first))
    is_vertex = ~np.isnan(tops)
    numbers = np.cumsum(is_vertex).reshape(tops.shape) - 1
    vertices = np.column_stack([*places(grid, *np.nonzero(is_vertex)), tops[is_vertex]])
    with open(path, "wb") as file:
        file.write(_header(model, len(vertices), face_count))
        file.write(vertices.astype("<f8").tobytes())
        for slab in model.slabs(feedback.part(_SURVEY_PROGRESS, 1)):
            for row, column, first, stop in zip(*_faces(slab)):
                corners = [numbers[row + south, column + east] for south, east in _CORNERS]
                file.write(struct.pack("<B4i", len(corners), *corners))
                for values in slab.figures[row - slab.first_row, column, first:stop].T:
                    file.write(_listed(values, "<f4"))
                heights = true_heights(grid, row, column, np.arange(first, stop + 1))
                file.write(_listed(heights, "<f8") * len(model.names))


def _listed(values: np.ndarray, kind: str) -> bytes:
    return struct.pack("<i", len(values)) + values.astype(kind).tobytes()
