"""The kriging systems of the patterns that the blocks of one colour see on a lattice.

In 3D there are hundreds of large ones, and to lay out each matrix would take as long as to factor it. On a lattice
a covariance depends on the difference of two offsets alone, so the large ones are read from a table of those.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.blas import regress_in_place
from ..base.feedback import Feedback
from ..base.linear import LEAST_JITTER
from ..base.parallel import slices
from ..data.lattices import all_indices
from ..kriging.systems import MATRIX_ENTRIES_PER_BATCH, draw_matrices
from ..variogram.covariance import Covariance

_LARGE_SYSTEM = 150  # places; by measurement, larger systems are solved faster one at a time
_MOST_LAGS = 2_000_000
_LARGEST_UNCHECKED = 2000  # places; a larger system takes long enough that it must be open to cancelling
_ROWS_AT_ONCE = 240  # of a matrix, of which only the half up to the diagonal is laid out


def solve_patterns(
    offsets: np.ndarray, axes: np.ndarray, places: np.ndarray, size: int, covariance: Covariance, feedback: Feedback
) -> np.ndarray:
    """For each pattern, the matrix that draws its last `size` places from the others, as `draw_matrices` gives it.

    Args:
        offsets: `(n, dimensions)`, distinct steps on the lattice.
        axes: Row i is the displacement of one step along the lattice's axis i.
        places: `(patterns, length)`, the numbers of the offsets in each pattern, with -1 for an unused place.
        size: How many of a pattern's places are drawn.
        covariance: The model.
        feedback: Can cancel.
    """
    length = places.shape[1]
    matrices = np.zeros((len(places), size, length), dtype=np.float32)
    lags = _Lags.of(offsets, axes, covariance) if _LARGE_SYSTEM <= length <= _LARGEST_UNCHECKED else None
    solved = 0
    while lags and solved < len(places) and lags.solve(places[solved], matrices[solved]):
        feedback.check()
        solved += 1
    if solved < len(places):
        _solve_in_batches(offsets @ axes, places[solved:], covariance, matrices[solved:], feedback)
    return matrices


@dataclass(frozen=True, eq=False)
class _Lags:
    """The `covariances` at all differences between some offsets.

    That of the offsets i and j has the number `codes[i] - codes[j]`, counted from the middle one.
    """

    covariances: np.ndarray
    codes: np.ndarray

    @classmethod
    def of(cls, offsets: np.ndarray, axes: np.ndarray, covariance: Covariance) -> _Lags | None:
        """`None` if the offsets spread so far that there are too many differences."""
        span = np.ptp(offsets, axis=0).astype(np.int64)
        shape = 2 * span + 1
        if shape.prod() > _MOST_LAGS:
            return None
        up_to_middle = (all_indices(shape)[: shape.prod() // 2] - span) @ axes
        half = covariance.between(np.zeros((1, len(axes))), up_to_middle)[0]
        variance = covariance.variogram.sill * (1 + LEAST_JITTER)
        codes = np.ravel_multi_index(tuple((offsets - offsets.min(axis=0)).T), shape)
        return cls(np.concatenate([half, [variance], half[::-1]]), codes)

    def solve(self, places: np.ndarray, result: np.ndarray) -> bool:
        """Put one pattern's matrix into the zeros of `result`. Returns false if its system is too near singular."""
        used = places >= 0
        is_drawn = used[-len(result) :]
        if not is_drawn.any():
            return True
        codes = self.codes[places[used]]
        from_middle = codes + len(self.covariances) // 2
        matrix = np.empty((len(codes), len(codes)))
        for rows in slices(len(codes), _ROWS_AT_ONCE):
            matrix[rows, : rows.stop] = self.covariances.take(from_middle[rows, None] - codes[: rows.stop], mode="clip")
        known = len(codes) - np.count_nonzero(is_drawn)
        if not regress_in_place(matrix, known):
            return False
        matrix[known:, known:] = np.tril(matrix[known:, known:])
        result[np.ix_(is_drawn, used)] = matrix[known:]
        return True


def _solve_in_batches(
    points: np.ndarray, places: np.ndarray, covariance: Covariance, matrices: np.ndarray, feedback: Feedback
) -> None:
    """Fill `matrices`, many at a time. The patterns share most of their points, so one table serves them all."""
    size, length = matrices.shape[1:]
    used, numbers = np.unique(places, return_inverse=True)
    numbers = numbers.reshape(places.shape)
    table = covariance.among(points[used], covariance.variogram.nugget)
    for part in slices(len(places), MATRIX_ENTRIES_PER_BATCH // length**2):
        feedback.check()
        covariances = table.ravel().take(numbers[part, :, None] * len(used) + numbers[part, None])
        matrices[part] = draw_matrices(covariances, places[part] >= 0, length - size, feedback=feedback)
