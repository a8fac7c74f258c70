"""Rock types that differ between realizations, read from a stack of classes."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.memory import require_memory
from ...base.parallel import slices
from ...data.grid import Grid
from ...data.tables.classes import MOST_CLASSES
from ...raster.backend import backend
from ...raster.legend import Legend
from ...raster.reading import RasterSource, opened
from ...raster.stack import Stack
from ..job import Job

_VALUES_AT_ONCE = 1 << 23


@dataclass(frozen=True, eq=False)
class SimulatedTypes:
    """Numbers among the `codes`, or -1: at the `nodes` of the job's box and at some `points`, by realization."""

    codes: np.ndarray
    nodes: np.ndarray
    points: np.ndarray

    @classmethod
    def read(cls, source: RasterSource, points: np.ndarray, job: Job, feedback: Feedback) -> SimulatedTypes | None:
        """`None` for a single map."""
        box, grid = job.box, job.grid
        if isinstance(source, np.ndarray):
            if source.shape[1:] != grid.shape or len(source) < 2:
                return None
            codes = np.unique(source[np.isfinite(source)])
            if len(codes) > MOST_CLASSES:
                return None
            numbers = _numbers(source.reshape(len(source), -1), codes)
            cells, nodes = grid.locate(points), grid.cut(numbers, box).reshape(len(source), -1)
            at_points = np.where(cells >= 0, numbers[:, cells], np.int8(-1))
        else:
            with opened(source, "DOMAIN_RASTER") as dataset:
                if dataset.tags().get("CONTENT") != "realizations" or not (legend := Legend.read(dataset.tags())):
                    return None
            stack, codes = Stack.open(source), np.array(legend.codes, dtype=float)
            if stack.grid.dimensions > box.dimensions:
                raise InputError(tr("DOMAIN_RASTER is 3D, but the grid is not. Give Z_STEP."))
            require_memory(
                3 * stack.realizations * box.size,
                tr("Use a larger CELL_SIZE, or fewer realizations of the rock types."),
            )
            nodes, at_points = (_read(stack, codes, places, box, feedback) for places in (box.coordinates(), points))
        nodes[:, ~box.active().ravel()] = -1
        if nodes.max() < 0:
            text = tr("{name} has no value anywhere on the grid. Check its extent and its CRS.")
            raise InputError(text.format(name="DOMAIN_RASTER"))
        feedback.used("DOMAIN_RASTER")
        text = tr("DOMAIN_RASTER holds {count} realizations of the rock types, and each realization takes its own.")
        feedback.note(text.format(count=len(nodes)))
        return cls(codes, nodes, at_points)

    def shares(self, numbers: np.ndarray, code: float) -> np.ndarray:
        """How often each column of `numbers`, which are the `nodes` or the `points`, has the type `code`."""
        number = np.int8(np.searchsorted(self.codes, code))
        return sum((row == number for row in numbers), np.zeros(numbers.shape[1], dtype=np.int32)) / len(numbers)

    def likeliest(self, numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each column's commonest code, or NaN, and its share."""
        codes, best = np.full(numbers.shape[1], np.nan), np.zeros(numbers.shape[1])
        for code in self.codes:
            shares = self.shares(numbers, code)
            codes[shares > best], best = code, np.maximum(shares, best)
        return codes, best


def _numbers(values: np.ndarray, codes: np.ndarray) -> np.ndarray:
    numbers = np.full(values.shape, -1, dtype=np.int8)
    for number, code in enumerate(codes):
        numbers += (values == code).view(np.int8) * np.int8(number + 1)
    return numbers


def _read(stack: Stack, codes: np.ndarray, places: np.ndarray, box: Grid, feedback: Feedback) -> np.ndarray:
    """`(realizations, places)`, from the stack's cells that hold the places."""
    own, result = stack.grid, np.full((stack.realizations, len(places)), -1, dtype=np.int8)
    places = places[:, : own.dimensions].copy()
    if len(places) and box.crs and own.crs and not backend().same_crs(box.crs, own.crs):
        places[:, :2] = backend().reproject(places[:, :2], box.crs, own.crs)
    cells = replace(own, mask=None).locate(places)
    levels = cells // (own.rows * own.columns)
    for level in np.unique(levels[cells >= 0]).tolist():
        members = np.flatnonzero(levels == level)
        rows, columns = np.divmod(cells[members] % (own.rows * own.columns), own.columns)
        window = slice(int(rows.min()), int(rows.max()) + 1), slice(int(columns.min()), int(columns.max()) + 1)
        rows, columns = rows - rows.min(), columns - columns.min()
        for some in slices(stack.realizations, _VALUES_AT_ONCE // int((rows.max() + 1) * (columns.max() + 1))):
            feedback.check()
            result[some, members] = _numbers(stack.read(level, window, some), codes)[:, rows, columns]
    return result
