"""A block model as an unstructured grid of voxels, for ParaView and its like: legacy .vtk, or XML .vtu.

A block is a cell with data, and its *figures* are statistics over the realizations. The model hands them over in
*slabs*, some rows of the grid at a time. But both forms hold one whole array after another: the corners, the cells,
and then each figure. So the arrays grow in scratch files, which are then joined. Both forms are simple, and the VTK
library is large and does not come with QGIS, so they are written here.
"""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import IO

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from .model import BlockModel, Slab, map_coordinates, true_heights

_VOXEL, _CORNERS = 11, 8  # from VTK's file formats: the number of this type of cell, and how many points it has
_COPIED_AT_ONCE = 1 << 24  # bytes; a judgement, which bounds the memory and the wait for a cancel
_GATHERING_PROGRESS = 0.8  # a judgement of the share of the time before the arrays are joined
_LENGTH_BYTES = 8  # of the UInt64 before each array in the XML form
_XML_TYPES = {"f8": "Float64", "f4": "Float32", "i4": "Int32", "u1": "UInt8"}


@dataclass(eq=False)
class _Array:
    """An array that grows in a scratch `file`, and has `size` numbers so far.

    They are of one NumPy `kind`, such as "f4", and big-endian, as the legacy form demands.
    """

    file: IO[bytes]
    kind: str
    size: int = 0

    def append(self, values: np.ndarray) -> None:
        """Add `values` to the end, flat and in C order."""
        self.file.write(values.astype(f">{self.kind}").tobytes())
        self.size += values.size

    @property
    def byte_count(self) -> int:
        return self.size * np.dtype(self.kind).itemsize

    def copy_to(self, target: IO[bytes], feedback: Feedback) -> None:
        """Write all the bytes to the open file `target`, a piece at a time."""
        self.file.seek(0)
        while piece := self.file.read(_COPIED_AT_ONCE):
            feedback.check()
            target.write(piece)


@dataclass(frozen=True, eq=False)
class _Voxels:
    """The arrays of a VTK unstructured grid, with a cell for each block."""

    points: _Array  # the x, y and z of each corner
    cells: _Array  # the numbers of each cell's corners; in the legacy form, after their count
    offsets: _Array  # where each cell ends in `cells`; empty in the legacy form
    types: _Array  # VTK's type of each cell
    figures: dict[str, _Array]  # by name, a value for each cell

    @property
    def point_count(self) -> int:
        return self.points.size // 3


def _corners(slab: Slab) -> tuple[np.ndarray, np.ndarray]:
    """Return the x, y and z of a slab's distinct corners `(points, 3)`, and the numbers of each block's `(blocks, 8)`.

    A block's corners are in a voxel's order: x changes first, then y, and z last, each from low to high. Blocks that
    hang from the ground share a corner only where their heights agree. So a corner is known by its row, its column and
    the rank of its height, which make one integer key.
    """
    grid = slab.grid
    rows, columns, levels = slab.indices
    bottoms = true_heights(grid, rows, columns, levels + 1)
    tops = true_heights(grid, rows, columns, levels)
    heights, ranks = np.unique(np.concatenate([bottoms, tops]), return_inverse=True)
    bottom_and_top_ranks = ranks.reshape(2, -1)

    key_shape = grid.rows + 1, grid.columns + 1, len(heights)
    keys = [
        np.ravel_multi_index((rows + south, columns + east, face_ranks), key_shape)
        for face_ranks, south, east in product(bottom_and_top_ranks, (1, 0), (0, 1))
    ]
    distinct_keys, corner_numbers = np.unique(np.column_stack(keys).ravel(), return_inverse=True)
    corner_rows, corner_columns, corner_ranks = np.array(np.unravel_index(distinct_keys, key_shape))
    x, y = map_coordinates(grid, corner_rows, corner_columns)
    return np.column_stack([x, y, heights[corner_ranks]]), corner_numbers.reshape(-1, _CORNERS)


@contextmanager
def _gather_voxels(model: BlockModel, folder: Path, feedback: Feedback, *, legacy: bool) -> Iterator[_Voxels]:
    """Gather the model's arrays in scratch files in `folder`, which last as long as the context.

    The `legacy` form puts the number of its corners before each cell, where the XML form has an array of offsets.
    Raises `InputError` if the blocks are too many to index in 32 bits.
    """
    if model.count * (_CORNERS + 1) > np.iinfo(np.int32).max:
        raise InputError(tr("There are too many blocks for VTK. Average them to larger ones with summarize first."))
    with ExitStack() as files:

        def new_array(kind: str) -> _Array:
            return _Array(files.enter_context(tempfile.TemporaryFile(dir=folder)), kind)

        figures = {name: new_array("f4") for name in model.names}
        voxels = _Voxels(
            points=new_array("f8"),
            cells=new_array("i4"),
            offsets=new_array("i4"),
            types=new_array("i4" if legacy else "u1"),
            figures=figures,
        )
        for slab in model.slabs(feedback.part(0, _GATHERING_PROGRESS)):
            points, cells = _corners(slab)
            cells = cells + voxels.point_count  # the slab's corners follow those of the earlier slabs
            if legacy:
                cells = np.insert(cells, 0, _CORNERS, axis=1)
            else:
                voxels.offsets.append(voxels.cells.size + _CORNERS * np.arange(1, len(cells) + 1))
            voxels.points.append(points)
            voxels.cells.append(cells)
            voxels.types.append(np.full(len(cells), _VOXEL))
            for figure, values in zip(figures.values(), slab.values.T):
                figure.append(values)
        yield voxels


def write_legacy(model: BlockModel, path: Path, feedback: Feedback) -> None:
    """Write the model as a binary legacy .vtk file, in which each array follows a heading.

    The first figure is the cells' scalars. The others are arrays of a field, since VTK's reader by default skips all
    scalars but the first.
    """
    with _gather_voxels(model, path.parent, feedback, legacy=True) as voxels, open(path, "wb") as file:
        count = model.count
        first_name, *other_names = voxels.figures
        arrays_by_heading = {
            f"POINTS {voxels.point_count} double": voxels.points,
            f"CELLS {count} {voxels.cells.size}": voxels.cells,
            f"CELL_TYPES {count}": voxels.types,
            f"CELL_DATA {count}\nSCALARS {first_name} float 1\nLOOKUP_TABLE default": voxels.figures[first_name],
        }
        for name in other_names:
            field_heading = f"FIELD figures {len(other_names)}\n" if name == other_names[0] else ""
            arrays_by_heading[f"{field_heading}{name} 1 {count} float"] = voxels.figures[name]

        file.write(b"# vtk DataFile Version 3.0\ncondsim block model\nBINARY\nDATASET UNSTRUCTURED_GRID")
        for heading, array in arrays_by_heading.items():
            file.write(f"\n{heading}\n".encode())
            array.copy_to(file, feedback)
        file.write(b"\n")


def write_xml(model: BlockModel, path: Path, feedback: Feedback) -> None:
    """Write the model as an XML .vtu file.

    The markup describes each array, with its offset in bytes. The arrays follow as raw bytes, each after its length.
    """
    with _gather_voxels(model, path.parent, feedback, legacy=False) as voxels, open(path, "wb") as file:
        groups = {
            "Points": {"points": voxels.points},
            "Cells": {"connectivity": voxels.cells, "offsets": voxels.offsets, "types": voxels.types},
            "CellData": voxels.figures,
        }
        lines = [
            '<?xml version="1.0"?>',
            '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="BigEndian" header_type="UInt64">',
            f'<UnstructuredGrid><Piece NumberOfPoints="{voxels.point_count}" NumberOfCells="{model.count}">',
        ]
        offset = 0
        for group, arrays in groups.items():
            lines.append(f'<CellData Scalars="{model.names[0]}">' if group == "CellData" else f"<{group}>")
            for name, array in arrays.items():
                components = 3 if array is voxels.points else 1
                lines.append(
                    f'<DataArray type="{_XML_TYPES[array.kind]}" Name="{name}" NumberOfComponents="{components}" '
                    f'format="appended" offset="{offset}"/>'
                )
                offset += _LENGTH_BYTES + array.byte_count
            lines.append(f"</{group}>")
        lines += ["</Piece></UnstructuredGrid>", '<AppendedData encoding="raw">', "_"]
        file.write("\n".join(lines).encode())

        for arrays in groups.values():
            for array in arrays.values():
                file.write(array.byte_count.to_bytes(_LENGTH_BYTES, "big"))
                array.copy_to(file, feedback)
        file.write(b"\n</AppendedData>\n</VTKFile>\n")
