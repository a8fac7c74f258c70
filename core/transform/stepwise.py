"""The stepwise conditional transform (Zanon, 2004, §5.2), which keeps non-linear and constrained relations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.errors import InputError
from ..base.language import tr
from .normal_scores import NormalScores, default_bounds, spread_ties

_PER_CLASS = 12
_CLASSES = (3, 20)


@dataclass(frozen=True, eq=False)
class _Class:
    """Within a class, a value is a linear trend in the earlier variables plus a residual with its own table.

    The trend, which the original method lacks, removes the steps between one class and the next.
    """

    slopes: np.ndarray
    limits: np.ndarray  # of the earlier variables among its samples; the trend stops there
    table: NormalScores


@dataclass(frozen=True, eq=False)
class Stepwise:
    """One variable's distribution in nested classes of earlier ones; `edges[d]` splits each class at depth d."""

    edges: tuple[np.ndarray, ...]
    classes: tuple[_Class, ...]

    @classmethod
    def fit(
        cls, earlier: np.ndarray, values: np.ndarray, weights: np.ndarray, name: str
    ) -> tuple[Stepwise, np.ndarray]:
        """The transform given `earlier` `(samples, variables)`, and the samples' independent normal scores."""
        depth = earlier.shape[1]
        count = min(int((len(values) / _PER_CLASS) ** (1 / depth) + 1e-9), _CLASSES[1])
        if count < _CLASSES[0]:
            raise InputError(
                tr(
                    "The stepwise transform of '{name}' needs at least {least} samples that have the earlier "
                    "variables too, and there are {count}. Use fewer variables, or another COKRIGING."
                ).format(name=name, least=_PER_CLASS * _CLASSES[0] ** depth, count=len(values))
            )
        edges, label = [], np.zeros(len(values), dtype=int)
        for level, column in enumerate(earlier.T):
            shares = np.arange(1, count) / count
            parents = [column[label == parent] if np.any(label == parent) else column for parent in range(count**level)]
            edges.append(np.array([np.quantile(members, shares) for members in parents]))
            label = _descend(label, column, edges[-1])
        classes, factors = [], np.empty(len(values))
        keys = np.random.default_rng(0).random(len(values))
        for index in range(count**depth):
            members = np.flatnonzero(label == index)
            if len(members) < 3:  # ties in an earlier variable can empty a class
                centre = earlier[members].mean(axis=0) if len(members) else earlier[np.argmin(np.abs(label - index))]
                members = np.union1d(members, np.argsort(np.sum((earlier - centre) ** 2, axis=1))[:_PER_CLASS])
            inside = earlier[members] - earlier[members].mean(axis=0)
            ridge = 0.1 * np.diag(np.mean(inside**2, axis=0) + 1e-12)
            slopes = np.linalg.solve(inside.T @ inside + ridge, inside.T @ values[members])
            residuals = values[members] - earlier[members] @ slopes
            shift = residuals.max() + np.ptp(residuals) + 1e-12  # below zero, so that the bounds are not held at it
            table = NormalScores.of(
                residuals, weights[members], tuple(np.add(default_bounds(residuals - shift), shift))
            )
            classes.append(
                _Class(slopes, np.array([earlier[members].min(axis=0), earlier[members].max(axis=0)]), table)
            )
            own = label[members] == index
            factors[members[own]] = spread_ties(table, residuals, weights[members], keys[members])[own]
        return cls(tuple(edges), tuple(classes)), factors

    def backward(self, factors: np.ndarray, earlier: Sequence[np.ndarray]) -> None:
        """Replace one realization's Float32 `factors` by values, given the earlier variables at the same nodes."""
        label = np.zeros(len(factors), dtype=np.int32)
        for column, edges in zip(earlier, self.edges):
            label = _descend(label, column, edges)
        order = np.argsort(label.astype(np.uint16) if len(self.classes) < 2**16 else label, kind="stable")
        for nodes, found in zip(np.split(order, np.cumsum(np.bincount(label))[:-1]), self.classes):
            values = factors[nodes]
            found.table.backward(values)
            for column, slope, (low, high) in zip(earlier, found.slopes, found.limits.T):
                values += slope * np.clip(column[nodes], low, high)
            factors[nodes] = values


def _descend(label: np.ndarray, column: np.ndarray, edges: np.ndarray) -> np.ndarray:
    if len(edges) == 1:
        return np.searchsorted(edges[0], column)
    return label * (edges.shape[1] + 1) + sum(column > edge[label] for edge in edges.T)
