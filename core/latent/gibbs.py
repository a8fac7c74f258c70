"""Gibbs sampling of Gaussian values that are only known to lie in intervals."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix
from scipy.special import ndtr, ndtri

from ..base.normal import FARTHEST
from ..variogram.likelihood import Factor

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
        # With few samples the time goes into calls, not arithmetic, so as much as possible is done for all at once.
        order = np.concatenate([part.members for part in self.classes])
        ends, start = np.array([low[order], high[order]]), 0
        deviates = deviates[order] * math.sqrt(1 - reflection**2)
        for part in self.classes:
            own = slice(start, start + len(part.members))
            start = own.stop
            current, excess = field[part.rows], part.precision @ field
            mean = current - excess
            reach = ends[:, own] - mean
            # An interval is mirrored into the lower tail, where probabilities keep their digits.
            side = np.where(reach[0] > -reach[1], -1.0, 1.0)
            unit = side * part.deviations
            one, other = reach / unit
            first = ndtr(np.minimum(one, other))
            mass = ndtr(np.maximum(np.maximum(one, other), -FARTHEST)) - first
            deviate = side * deviates[own]
            if reflection:
                share = (ndtr(excess / unit) - first) / np.maximum(mass, 1e-300)
                deviate -= reflection * ndtri(_within(share, _EDGE, 1 - _EDGE))
            drawn = ndtri(_within(first + ndtr(deviate) * mass, 1e-300, 1 - _EDGE))
            field[part.rows] = _within(mean + unit * drawn, *ends[:, own])


def _within(values: np.ndarray, low: Any, high: Any) -> np.ndarray:
    """`np.clip`, which takes ten times as long on small arrays before NumPy 1.25."""
    return np.minimum(np.maximum(values, low), high)


def _colours(graph: Any) -> np.ndarray:
    """For each vertex in turn, the least number that none of its neighbours has."""
    colours = np.full(graph.shape[0], -1)
    for vertex, (start, end) in enumerate(zip(graph.indptr[:-1], graph.indptr[1:])):
        taken = np.zeros(end - start + 2, dtype=bool)
        taken[np.minimum(colours[graph.indices[start:end]], end - start)] = True  # the uncoloured mark the last
        colours[vertex] = np.argmin(taken)
    return colours
