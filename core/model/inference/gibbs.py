"""Gibbs sampling of Gaussian values that are only known to lie in intervals."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix
from scipy.special import ndtr, ndtri

from ...variogram.likelihood import Factor

_FARTHEST = 30.0  # standard deviations, within which the normal tail is still a number
_EDGE = 1e-12


@dataclass(frozen=True, eq=False)
class _Class:
    """Loose samples that are independent given the rest: their numbers among the loose, and among all."""

    members: np.ndarray
    rows: np.ndarray
    precision: Any  # their rows of the precision matrix, over its diagonal
    deviations: np.ndarray


@dataclass(frozen=True, eq=False)
class Gibbs:
    """Redraws each loose sample given all others, for many chains at once."""

    classes: tuple[_Class, ...]

    @classmethod
    def of(cls, factor: Factor, loose: np.ndarray) -> Gibbs:
        precision = factor.precision()[loose]
        diagonal = np.asarray(precision[np.arange(len(loose)), loose]).ravel()
        colours = _colours(csr_matrix(precision[:, loose]))
        classes = []
        for members in np.split(np.argsort(colours, kind="stable"), np.cumsum(np.bincount(colours))[:-1]):
            rows = csr_matrix(precision[members]).multiply(1 / diagonal[members, None]).tocsr()
            dense = rows.nnz > 0.2 * rows.shape[0] * rows.shape[1]
            classes.append(
                _Class(members, loose[members], rows.toarray() if dense else rows, diagonal[members, None] ** -0.5)
            )
        return cls(tuple(classes))

    def sweep(
        self, field: np.ndarray, low: np.ndarray, high: np.ndarray, deviates: np.ndarray, reflection: float = 0.0
    ) -> None:
        """Update `field` `(samples, chains)`, of mean zero, in place. The other arrays are `(loose, chains)`.

        With `reflection`, a value tends to cross to the other side of its distribution (Adler, 1981),
        which lets large patches move several times as fast.
        """
        for part in self.classes:
            current, members = field[part.rows], part.members
            mean = current - part.precision @ field
            start, end = (low[members] - mean) / part.deviations, (high[members] - mean) / part.deviations
            # An interval is mirrored into the lower tail, where probabilities keep their digits.
            side = np.where(start > -end, -1.0, 1.0)
            first, last = (
                ndtr(np.minimum(side * start, side * end)),
                ndtr(np.maximum(np.maximum(side * start, side * end), -_FARTHEST)),
            )
            deviate = side * deviates[members]
            if reflection:
                share = (ndtr(side * (current - mean) / part.deviations) - first) / np.maximum(last - first, 1e-300)
                deviate = np.sqrt(1 - reflection**2) * deviate - reflection * ndtri(np.clip(share, _EDGE, 1 - _EDGE))
            drawn = ndtri(np.clip(first + ndtr(deviate) * (last - first), 1e-300, 1 - _EDGE))
            field[part.rows] = np.clip(mean + side * part.deviations * drawn, low[members], high[members])


def _colours(graph: Any) -> np.ndarray:
    """For each vertex in turn, the least number that none of its neighbours has."""
    colours = np.full(graph.shape[0], -1)
    for vertex, (start, end) in enumerate(zip(graph.indptr[:-1], graph.indptr[1:])):
        taken = np.zeros(end - start + 2, dtype=bool)
        taken[np.minimum(colours[graph.indices[start:end]], end - start)] = True  # the uncoloured mark the last
        colours[vertex] = np.argmin(taken)
    return colours
