"""A block model as a layered mesh in a PLY file, which QGIS reads through MDAL.

A block is a cell with data, and its *figures* are statistics over the realizations. The model hands them over in
*slabs*, some rows of the grid at a time, with all their levels.

Each column of blocks is a square face. For a figure such as `mean`, the face has a list of values from the top down,
and a list `mean__vols` of the heights between them. A gap within a column is a layer without a value.
"""

from __future__ import annotations

import struct
from pathlib import Path

import numpy as np

from ...base.feedback import Feedback
from .model import BlockModel, Slab, map_coordinates, true_heights
from .tables import epsg_code

_VERTEX_PROGRESS = 0.1  # a judgement of the share of the time that finding the vertices takes
_CORNERS = ((1, 0), (1, 1), (0, 1), (0, 0))  # rows and columns from a cell's north-west corner, anticlockwise


def _faces(slab: Slab) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Return four arrays with an entry for each column of the slab that holds a block.

    They are its row and its column in the grid, its first level with data, and the level after its last.
    """
    rows, columns = np.nonzero(slab.has_data.any(axis=2))
    has_data = slab.has_data[rows, columns]
    first_levels = has_data.argmax(axis=1)
    stop_levels = slab.grid.levels - has_data[:, ::-1].argmax(axis=1)
    return rows + slab.first_row, columns, first_levels, stop_levels


def _header(model: BlockModel, vertex_count: int, face_count: int) -> bytes:
    """Return the text that opens the file. It gives the CRS, and declares what each vertex and each face holds."""
    lines = ["ply", "format binary_little_endian 1.0"]
    if crs := model.grid.crs:
        code = epsg_code(crs)
        crs_on_one_line = f"EPSG:{code}" if code else " ".join(crs.split())
        lines.append(f"comment crs: {crs_on_one_line}")
    lines += [f"element vertex {vertex_count}", *(f"property double {axis}" for axis in "xyz")]
    lines += [f"element face {face_count}", "property list uchar int vertex_indices"]
    # MDAL reads no figure that comes after the first list of heights.
    lines += [f"property list int float {name}" for name in model.names]
    lines += [f"property list int double {name}__vols" for name in model.names]
    return "\n".join([*lines, "end_header\n"]).encode()


def write_mesh(model: BlockModel, path: Path, feedback: Feedback) -> None:
    """Write the model as a binary PLY file. A vertex has the height of the top of the highest block that it touches.

    The vertices and the number of faces come first in the file, so the model is read twice.
    """
    grid = model.grid
    corner_heights = np.full((grid.rows + 1, grid.columns + 1), np.nan)
    face_count = 0
    for slab in model.slabs(feedback.part(0, _VERTEX_PROGRESS)):
        rows, columns, first_levels, _ = _faces(slab)
        face_count += len(rows)
        tops = true_heights(grid, rows, columns, first_levels)
        for south, east in _CORNERS:
            corners = rows + south, columns + east
            corner_heights[corners] = np.fmax(corner_heights[corners], tops)

    is_vertex = ~np.isnan(corner_heights)
    vertex_numbers = np.cumsum(is_vertex).reshape(is_vertex.shape) - 1
    vertices = np.column_stack([*map_coordinates(grid, *np.nonzero(is_vertex)), corner_heights[is_vertex]])

    with open(path, "wb") as file:
        file.write(_header(model, len(vertices), face_count))
        file.write(vertices.astype("<f8").tobytes())
        for slab in model.slabs(feedback.part(_VERTEX_PROGRESS, 1)):
            # The faces' lists differ in length, so they are written face by face.
            for row, column, first_level, stop_level in zip(*_faces(slab)):
                face_vertices = [vertex_numbers[row + south, column + east] for south, east in _CORNERS]
                file.write(struct.pack("<B4i", len(face_vertices), *face_vertices))
                for values in slab.figures[row - slab.first_row, column, first_level:stop_level].T:
                    file.write(_ply_list(values, "<f4"))
                heights = true_heights(grid, row, column, np.arange(first_level, stop_level + 1))
                file.write(_ply_list(heights, "<f8") * len(model.names))  # every figure has its own copy


def _ply_list(values: np.ndarray, kind: str) -> bytes:
    """Return a PLY list: the count as a little-endian Int32, and then the `values` in the NumPy type `kind`."""
    return struct.pack("<i", len(values)) + values.astype(kind).tobytes()
