"""Gibbs sampling of Gaussian values that are only known to lie in intervals.

A truncated multivariate normal distribution cannot be drawn from directly, but one value given all others can. For a
field x of mean zero whose inverse covariance, or *precision*, is Q, the value x[i] is normal with

    the mean x[i] - (Q x)[i] / Q[i, i]    and the variance 1 / Q[i, i],

cut to its interval. A *sweep* redraws each such value once, and after many sweeps the field has the joint distribution.

Two samples with Q[i, j] = 0 are independent given the others. So the samples are coloured such that no two of a colour
are linked in Q, and a whole colour is redrawn at once. The samples that are redrawn are called *loose*.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix
from scipy.special import ndtr, ndtri

from ..base.normal import FARTHEST
from ..variogram.likelihood import Factor

_LEAST_TAIL = 1e-12  # a probability is kept so far from 0 or 1, which is 7 standard deviations; a judgement
_DENSE_SHARE = 0.2  # of a matrix's entries; if more are not zero, it is multiplied as a dense one; a judgement


@dataclass(frozen=True, eq=False)
class _Colour:
    """Loose samples that are independent given all others.

    Attributes
    ----------
    members
        Their indices among the loose samples.
    rows
        Their indices among all samples.
    scaled_precision
        Their rows of the precision matrix, each divided by its diagonal entry; dense or sparse.
    stds
        Their standard deviations given all other samples, `(members, 1)`.
    """

    members: np.ndarray
    rows: np.ndarray
    scaled_precision: Any
    stds: np.ndarray


@dataclass(frozen=True, eq=False)
class Gibbs:
    """A sampler that redraws the loose samples, one of its `colours` after another, for many chains at once."""

    colours: tuple[_Colour, ...]

    @classmethod
    def of(cls, factor: Factor, loose: np.ndarray) -> Gibbs:
        """Return the sampler of the samples with the indices `loose`. `factor` is that of all samples' covariance."""
        precision = factor.precision()[loose]  # rows of Q, `(loose, samples)`, dense or sparse
        diagonal = np.asarray(precision[np.arange(len(loose)), loose]).ravel()
        labels = _greedy_colouring(csr_matrix(precision[:, loose]))
        by_colour = np.argsort(labels, kind="stable")
        colour_ends = np.cumsum(np.bincount(labels))

        colours = []
        for members in np.split(by_colour, colour_ends[:-1]):
            scaled_precision = csr_matrix(precision[members]).multiply(1 / diagonal[members, None]).tocsr()
            row_count, column_count = scaled_precision.shape
            if scaled_precision.nnz > _DENSE_SHARE * row_count * column_count:
                scaled_precision = scaled_precision.toarray()
            stds = diagonal[members, None] ** -0.5
            colours.append(_Colour(members, loose[members], scaled_precision, stds))
        return cls(tuple(colours))

    def sweep(
        self, field: np.ndarray, low: np.ndarray, high: np.ndarray, deviates: np.ndarray, reflection: float = 0.0
    ) -> None:
        """Redraw each loose sample of `field` `(samples, chains)`, whose mean is zero, once and in place.

        `low` and `high` are the ends of the intervals, which may be infinite, and `deviates` are standard normal. All
        three are `(loose, chains)`. Each new value is the quantile Φ(u) of its truncated normal distribution, where Φ
        is the standard normal distribution and

            u = √(1 - ρ²) · deviate - ρ · Φ⁻¹(the quantile at which the present value lies).

        With a `reflection` ρ of 0 that is the plain Gibbs sampler. With ρ up to 1 it is over-relaxed (Adler, 1981): a
        value tends to cross to the other side of its distribution, which lets large patches move several times as fast.
        """
        # With few samples the time goes into calls, not arithmetic, so as much as possible is done for all at once.
        order = np.concatenate([colour.members for colour in self.colours])
        ends = np.array([low[order], high[order]])
        deviates = deviates[order] * math.sqrt(1 - reflection**2)

        start = 0
        for colour in self.colours:
            block = slice(start, start + len(colour.members))
            start = block.stop
            above_mean = colour.scaled_precision @ field
            mean = field[colour.rows] - above_mean
            centred_ends = ends[:, block] - mean

            # An interval that lies mostly above the mean is mirrored below it, where probabilities keep their digits.
            sign = np.where(centred_ends[0] > -centred_ends[1], -1.0, 1.0)
            signed_stds = sign * colour.stds
            end_a, end_b = centred_ends / signed_stds  # mirroring swaps their order
            mass_below = ndtr(np.minimum(end_a, end_b))
            upper_end = np.maximum(np.maximum(end_a, end_b), -FARTHEST)  # lest its mass underflow
            mass_within = ndtr(upper_end) - mass_below

            deviate = sign * deviates[block]
            if reflection:
                present_quantile = (ndtr(above_mean / signed_stds) - mass_below) / np.maximum(mass_within, 1e-300)
                deviate -= reflection * ndtri(_clip(present_quantile, _LEAST_TAIL, 1 - _LEAST_TAIL))
            probability = _clip(mass_below + ndtr(deviate) * mass_within, 1e-300, 1 - _LEAST_TAIL)
            field[colour.rows] = _clip(mean + signed_stds * ndtri(probability), *ends[:, block])


def _clip(values: np.ndarray, low: Any, high: Any) -> np.ndarray:
    """Return what `np.clip` does, which takes ten times as long on small arrays before NumPy 1.25."""
    return np.minimum(np.maximum(values, low), high)


def _greedy_colouring(graph: Any) -> np.ndarray:
    """Return a colour, from 0 up, for each vertex of a graph, such that no two neighbours share one.

    `graph` is a square CSR matrix with an entry for each edge. Each vertex in turn gets the least colour that none of
    its neighbours has.
    """
    colours = np.full(graph.shape[0], -1)
    for vertex, (start, end) in enumerate(zip(graph.indptr[:-1], graph.indptr[1:])):
        degree = end - start
        neighbour_colours = colours[graph.indices[start:end]]
        # One of the colours 0 to `degree` is free. The slot after them takes the marks of uncoloured neighbours (-1).
        in_use = np.zeros(degree + 2, dtype=bool)
        in_use[np.minimum(neighbour_colours, degree)] = True
        colours[vertex] = np.argmin(in_use)
    return colours
