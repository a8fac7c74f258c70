"""A block model as an unstructured grid of voxels, for ParaView and its like: legacy .vtk, or XML .vtu.

Both forms hold one whole array after another. So the arrays grow in scratch files, which are then joined.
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
from .model import BlockModel, Slab, places, true_heights

_VOXEL, _CORNERS = 11, 8  # VTK's number for the type of cell, and its points
_COPIED_AT_ONCE = 1 << 24  # bytes
_GATHERING_PROGRESS = 0.8  # about the share of the time before the arrays are joined
_XML_TYPES = {"f8": "Float64", "f4": "Float32", "i4": "Int32", "u1": "UInt8"}


@dataclass(eq=False)
class _Array:
    """Numbers of one NumPy `kind` in a scratch `file`. They are big-endian, as the legacy form demands."""

    file: IO[bytes]
    kind: str
    size: int = 0

    def append(self, values: np.ndarray) -> None:
        self.file.write(values.astype(f">{self.kind}").tobytes())
        self.size += values.size

    @property
    def byte_count(self) -> int:
        return self.size * np.dtype(self.kind).itemsize

    def copy_to(self, target: IO[bytes], feedback: Feedback) -> None:
        self.file.seek(0)
        while piece := self.file.read(_COPIED_AT_ONCE):
            feedback.check()
            target.write(piece)


@dataclass(frozen=True, eq=False)
class _Voxels:
    points: _Array
    cells: _Array
    offsets: _Array
    types: _Array
    figures: dict[str, _Array]


def _corners(slab: Slab) -> tuple[np.ndarray, np.ndarray]:
    """The distinct corners `(points, 3)`, and those of each block `(blocks, 8)`: x changes first, and z last."""
    rows, columns, levels = slab.indices
    faces = [true_heights(slab.grid, rows, columns, levels + 1), true_heights(slab.grid, rows, columns, levels)]
    heights, ranks = np.unique(np.concatenate(faces), return_inverse=True)
    bottom_and_top = ranks.reshape(2, -1)
    shape = slab.grid.rows + 1, slab.grid.columns + 1, len(heights)
    keys = [
        np.ravel_multi_index((rows + south, columns + east, rank), shape)
        for rank, south, east in product(bottom_and_top, (1, 0), (0, 1))
    ]
    distinct, numbers = np.unique(np.column_stack(keys).ravel(), return_inverse=True)
    row, column, rank = np.array(np.unravel_index(distinct, shape))
    return np.column_stack([*places(slab.grid, row, column), heights[rank]]), numbers.reshape(-1, _CORNERS)


@contextmanager
def _voxels(model: BlockModel, folder: Path, with_counts: bool, feedback: Feedback) -> Iterator[_Voxels]:
    """`with_counts` puts the number of its corners before each cell, in place of an array of offsets."""
    if model.count * (_CORNERS + 1) > np.iinfo(np.int32).max:
        raise InputError(tr("There are too many blocks for VTK. Average them to larger ones with summarize first."))
    with ExitStack() as files:

        def array(kind: str) -> _Array:
            return _Array(files.enter_context(tempfile.TemporaryFile(dir=folder)), kind)

        figures = {name: array("f4") for name in model.names}
        voxels = _Voxels(array("f8"), array("i4"), array("i4"), array("i4" if with_counts else "u1"), figures)
        for slab in model.slabs(feedback.part(0, _GATHERING_PROGRESS)):
            points, cells = _corners(slab)
            cells = cells + voxels.points.size // 3
            if with_counts:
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
    """The figures are arrays of a field, since VTK's reader by default skips all scalars but the first."""
    with _voxels(model, path.parent, True, feedback) as voxels, open(path, "wb") as file:
        count = model.count
        first, *others = voxels.figures
        parts = {
            f"POINTS {voxels.points.size // 3} double": voxels.points,
            f"CELLS {count} {voxels.cells.size}": voxels.cells,
            f"CELL_TYPES {count}": voxels.types,
            f"CELL_DATA {count}\nSCALARS {first} float 1\nLOOKUP_TABLE default": voxels.figures[first],
        }
        for name in others:
            opening = f"FIELD figures {len(others)}\n" if name == others[0] else ""
            parts[f"{opening}{name} 1 {count} float"] = voxels.figures[name]
        file.write(b"# vtk DataFile Version 3.0\ncondsim block model\nBINARY\nDATASET UNSTRUCTURED_GRID")
        for heading, array in parts.items():
            file.write(f"\n{heading}\n".encode())
            array.copy_to(file, feedback)
        file.write(b"\n")


def write_xml(model: BlockModel, path: Path, feedback: Feedback) -> None:
    """The arrays follow the markup as raw bytes, each after its length."""
    with _voxels(model, path.parent, False, feedback) as voxels, open(path, "wb") as file:
        groups = {
            "Points": {"points": voxels.points},
            "Cells": {"connectivity": voxels.cells, "offsets": voxels.offsets, "types": voxels.types},
            "CellData": voxels.figures,
        }
        lines = [
            '<?xml version="1.0"?>',
            '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="BigEndian" header_type="UInt64">',
            f'<UnstructuredGrid><Piece NumberOfPoints="{voxels.points.size // 3}" NumberOfCells="{model.count}">',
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
                offset += 8 + array.byte_count
            lines.append(f"</{group}>")
        lines += ["</Piece></UnstructuredGrid>", '<AppendedData encoding="raw">', "_"]
        file.write("\n".join(lines).encode())
        for arrays in groups.values():
            for array in arrays.values():
                file.write(array.byte_count.to_bytes(8, "big"))
                array.copy_to(file, feedback)
        file.write(b"\n</AppendedData>\n</VTKFile>\n")
