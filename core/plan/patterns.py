"""Solving the kriging systems of many patterns of nodes on one lattice.

A *pattern* is a choice among some lattice offsets: the neighbours of a group of nodes, and then the ν nodes of the
group, its *targets*. Solving it gives the *matrix* `[kriging weights, Cholesky factor of the errors' covariance]`,
which draws the targets from the neighbours and noise. All patterns are padded to one length, and each position in that
length is a *place*.

In 3D there are hundreds of large systems, and to compute each one's covariances would take as long as to factor it. On
a lattice a covariance depends on the *lag* alone, the difference of two offsets, so large systems read theirs from a
table of all lags. Small systems are solved many at a time.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.blas import regress_in_place
from ..base.feedback import Feedback
from ..base.linear import LEAST_JITTER
from ..base.parallel import slices
from ..data.lattices import all_indices
from ..kriging.systems import MATRIX_ENTRIES_PER_BATCH, weights_and_error_factors
from ..variogram.covariance import Covariance

_LARGE_SYSTEM = 150  # places; by measurement, larger systems are solved faster one at a time
# These are judgements.
_MOST_LAGS = 2_000_000  # in a table, which then takes 16 MB
_LARGEST_UNCHECKED = 2000  # places; a larger system takes long enough that it must be open to cancelling
_ROWS_AT_ONCE = 240  # of a covariance matrix, of which only the half up to the diagonal is filled


def solve_patterns(
    offsets: np.ndarray, axes: np.ndarray, places: np.ndarray, size: int, covariance: Covariance, feedback: Feedback
) -> np.ndarray:
    """Return each pattern's matrix, as Float32 `(patterns, size, length)`. Unused places have zeros.

    Parameters
    ----------
    offsets
        `(n, dimensions)`, distinct whole steps on the lattice.
    axes
        Row i is the displacement, in the grid's units, of one step along the lattice's axis i.
    places
        `(patterns, length)`, the number of the offset in each place, or -1 for an unused place.
    size
        How many of the last places are targets.
    covariance
        The model, whose nugget is included.
    feedback
        Can cancel.
    """
    length = places.shape[1]
    matrices = np.zeros((len(places), size, length), dtype=np.float32)
    table = None
    if _LARGE_SYSTEM <= length <= _LARGEST_UNCHECKED:
        table = _LagTable.of(offsets, axes, covariance)

    solved_count = 0
    if table is not None:
        for pattern, matrix in zip(places, matrices):
            if not table.solve(pattern, matrix):
                break  # the patterns are alike, so this one and all after it go to the more forgiving solver
            feedback.check()
            solved_count += 1
    if solved_count < len(places):
        _solve_in_batches(offsets @ axes, places[solved_count:], covariance, matrices[solved_count:], feedback)
    return matrices


@dataclass(frozen=True, eq=False)
class _LagTable:
    """The `covariances` at every lag in a box around zero, flat and in C order, and a code for each offset.

    The `codes` are flat indices in a box of that shape, so they subtract as the offsets do. The covariance of the
    offsets i and j stands `codes[i] - codes[j]` after the middle of the table, which is lag zero.
    """

    covariances: np.ndarray
    codes: np.ndarray

    @classmethod
    def of(cls, offsets: np.ndarray, axes: np.ndarray, covariance: Covariance) -> _LagTable | None:
        """Return the table for `offsets` `(n, dimensions)`, or `None` if they spread so far that it would be too large.

        Row i of `axes` is the displacement of one step along the lattice's axis i.
        """
        span = np.ptp(offsets, axis=0).astype(np.int64)
        shape = 2 * span + 1
        if shape.prod() > _MOST_LAGS:
            return None
        # C(-h) = C(h), so the second half of the table is the first in reverse.
        lags_before_zero = (all_indices(shape)[: shape.prod() // 2] - span) @ axes
        first_half = covariance.between(np.zeros((1, len(axes))), lags_before_zero)[0]
        variance = covariance.variogram.sill * (1 + LEAST_JITTER)  # with the nugget, and a little against rounding
        codes = np.ravel_multi_index(tuple((offsets - offsets.min(axis=0)).T), shape)
        return cls(np.concatenate([first_half, [variance], first_half[::-1]]), codes)

    def solve(self, places: np.ndarray, out: np.ndarray) -> bool:
        """Put one pattern's matrix into `out` `(targets, length)`, which must hold zeros. Return whether that worked.

        `places` `(length,)` has the number of the offset in each place, or -1. It fails, and leaves `out` alone, if the
        system is too near singular, has no neighbours, or the BLAS routine that it needs is missing.
        """
        is_used = places >= 0
        is_drawn = is_used[-len(out) :]
        if not is_drawn.any():
            return True
        codes = self.codes[places[is_used]]
        codes_from_middle = codes + len(self.covariances) // 2

        # Factoring reads only the lower half. So each band of rows is filled just as far as its end of the diagonal.
        # All indices lie in the table, and "clip" only spares NumPy its check.
        system = np.empty((len(codes), len(codes)))
        for rows in slices(len(codes), _ROWS_AT_ONCE):
            lag_numbers = codes_from_middle[rows, None] - codes[: rows.stop]
            system[rows, : rows.stop] = self.covariances.take(lag_numbers, mode="clip")

        neighbours = len(codes) - np.count_nonzero(is_drawn)
        if not regress_in_place(system, neighbours):
            return False
        # The targets' rows hold the weights and the factor, and above the diagonal whatever was there before.
        system[neighbours:, neighbours:] = np.tril(system[neighbours:, neighbours:])
        out[np.ix_(is_drawn, is_used)] = system[neighbours:]
        return True


def _solve_in_batches(
    points: np.ndarray, places: np.ndarray, covariance: Covariance, matrices: np.ndarray, feedback: Feedback
) -> None:
    """Fill `matrices` `(patterns, targets, length)`, by solving many patterns at a time.

    `places` `(patterns, length)` has numbers of `points` `(n, dimensions)`, or -1 for an unused place. The patterns
    share most of their points, so the covariances among those are computed once, and each system picks out its own.
    """
    targets, length = matrices.shape[1:]
    # An unused place takes the last point's covariances, which `weights_and_error_factors` then blanks.
    used_points, table_rows = np.unique(places, return_inverse=True)
    table_rows = table_rows.reshape(places.shape)
    table = covariance.among(points[used_points], covariance.variogram.nugget)
    for batch in slices(len(places), MATRIX_ENTRIES_PER_BATCH // length**2):
        feedback.check()
        # This is table[i, j] for each pair of places, by one flat index, which is faster than two.
        systems = table.ravel().take(table_rows[batch, :, None] * len(used_points) + table_rows[batch, None])
        matrices[batch] = weights_and_error_factors(systems, places[batch] >= 0, length - targets, feedback=feedback)
