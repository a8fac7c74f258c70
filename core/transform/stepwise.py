"""The stepwise conditional transform (Zanon, 2004, §5.2), which keeps non-linear and constrained relations.

A correlation cannot describe a curved relation between variables, or a constraint such as that a part never exceeds
the total. So the variables are transformed in turn. The samples are split into classes by the *earlier* variables, and
within each class the next variable gets normal scores of its own. These scores, the *factors*, are independent of the
earlier variables and can be simulated alone. Transforming them back class by class restores the relation.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.errors import InputError
from ..base.language import tr
from .normal_scores import NormalScores, default_bounds, spread_ties

# All of these numbers are judgements.
_SAMPLES_PER_CLASS = 12  # at least, on average
_FEWEST_SPLITS = 3  # classes along each earlier variable
_MOST_SPLITS = 20
_FEWEST_IN_CLASS = 3  # samples; a class with fewer borrows the nearest others
_RIDGE = 0.1  # the penalty on the slopes of a class's trend, in samples' worth of each variable's variance


@dataclass(frozen=True, eq=False)
class _Class:
    """Within a class, a value is a linear trend in the earlier variables plus a residual with its own table.

    The trend, which the original method lacks, removes the steps between one class and the next.

    Attributes
    ----------
    slopes
        The trend's coefficient for each earlier variable.
    limits
        The least and the greatest of each earlier variable among the class's samples, `(2, variables)`. The trend is
        level beyond them.
    table
        The normal-score transform of the residuals.
    """

    slopes: np.ndarray
    limits: np.ndarray
    table: NormalScores

    @classmethod
    def fit(cls, earlier: np.ndarray, values: np.ndarray, weights: np.ndarray) -> tuple[_Class, np.ndarray]:
        """Fit a class to its samples by ridge regression, and return it with the samples' residuals.

        `earlier` is `(samples, variables)`. The declustering `weights` count in the table, not in the trend.
        """
        centred = earlier - earlier.mean(axis=0)
        ridge = _RIDGE * np.diag(np.mean(centred**2, axis=0) + 1e-12)
        slopes = np.linalg.solve(centred.T @ centred + ridge, centred.T @ values)
        residuals = values - earlier @ slopes
        # Default bounds stop at zero if all values are positive. So they are found for residuals shifted below zero.
        shift = residuals.max() + np.ptp(residuals) + 1e-12
        low, high = np.add(default_bounds(residuals - shift), shift)
        table = NormalScores.of(residuals, weights, (low, high))
        limits = np.array([earlier.min(axis=0), earlier.max(axis=0)])
        return cls(slopes, limits, table), residuals


@dataclass(frozen=True, eq=False)
class Stepwise:
    """One variable's distribution within nested classes of the earlier variables.

    Attributes
    ----------
    edges
        For each earlier variable, `(parents, splits - 1)`: the values at which it splits each parent, which is a class
        of the variables before it.
    classes
        The classes after the last split, in the order of their labels.
    """

    edges: tuple[np.ndarray, ...]
    classes: tuple[_Class, ...]

    @classmethod
    def fit(
        cls, earlier: np.ndarray, values: np.ndarray, weights: np.ndarray, name: str
    ) -> tuple[Stepwise, np.ndarray]:
        """Fit the transform of `values` given `earlier` `(samples, variables)`. Return it and the samples' factors.

        `weights` are the declustering weights. Raise InputError, with the variable's `name`, if the samples are too few
        to fill the classes.
        """
        variable_count = earlier.shape[1]
        affordable_splits = int((len(values) / _SAMPLES_PER_CLASS) ** (1 / variable_count) + 1e-9)
        splits = min(affordable_splits, _MOST_SPLITS)
        if splits < _FEWEST_SPLITS:
            text = tr(
                "The stepwise transform of '{name}' needs at least {least} samples that have the earlier "
                "variables too, and there are {count}. Use fewer variables, or another COKRIGING."
            )
            fewest_samples = _SAMPLES_PER_CLASS * _FEWEST_SPLITS**variable_count
            raise InputError(text.format(name=name, least=fewest_samples, count=len(values)))

        edges, labels = _split_into_classes(earlier, splits)
        tie_breakers = np.random.default_rng(0).random(len(values))
        classes = []
        factors = np.empty(len(values))
        for label in range(splits**variable_count):
            rows = _rows_to_fit(label, labels, earlier)
            fitted_class, residuals = _Class.fit(earlier[rows], values[rows], weights[rows])
            classes.append(fitted_class)
            # Normal scores, in which equal residuals are set apart in the order of their tie breakers.
            scores = spread_ties(fitted_class.table, residuals, weights[rows], tie_breakers[rows])
            is_member = labels[rows] == label  # and not borrowed
            factors[rows[is_member]] = scores[is_member]
        return cls(tuple(edges), tuple(classes)), factors

    def backward(self, factors: np.ndarray, earlier: Sequence[np.ndarray]) -> None:
        """Replace one realization's Float32 `factors` `(nodes,)` by values, in place.

        `earlier` holds an array for each earlier variable, at the same nodes.
        """
        labels = np.zeros(len(factors), dtype=np.int32)
        for variable, edges in zip(earlier, self.edges):
            labels = _subclass_labels(labels, variable, edges)

        fits_16_bits = len(self.classes) < 2**16  # NumPy sorts such integers by radix, which is faster
        order = np.argsort(labels.astype(np.uint16) if fits_16_bits else labels, kind="stable")
        class_ends = np.cumsum(np.bincount(labels))
        for nodes, fitted_class in zip(np.split(order, class_ends[:-1]), self.classes):
            values = factors[nodes]
            fitted_class.table.backward(values)  # from scores to residuals, in place
            for variable, slope, (low, high) in zip(earlier, fitted_class.slopes, fitted_class.limits.T):
                values += slope * np.clip(variable[nodes], low, high)
            factors[nodes] = values


def _split_into_classes(earlier: np.ndarray, splits: int) -> tuple[list[np.ndarray], np.ndarray]:
    """Split the samples by each column of `earlier` in turn, each class into `splits` equally filled ones.

    Return the edges, as `Stepwise.edges` holds them, and the label of each sample's final class.
    """
    probabilities = np.arange(1, splits) / splits
    edges = []
    labels = np.zeros(len(earlier), dtype=int)
    for level, variable in enumerate(earlier.T):
        edges_of_parents = []
        for parent in range(splits**level):
            in_parent = labels == parent
            parent_values = variable[in_parent] if in_parent.any() else variable
            edges_of_parents.append(np.quantile(parent_values, probabilities))
        edges.append(np.array(edges_of_parents))
        labels = _subclass_labels(labels, variable, edges[-1])
    return edges, labels


def _rows_to_fit(label: int, labels: np.ndarray, earlier: np.ndarray) -> np.ndarray:
    """Return the indices of the samples to which the class `label` is fitted, given all samples' `labels`.

    These are its members. But ties in an earlier variable can leave a class nearly empty. It then borrows the samples
    that are nearest to its centre in the `earlier` variables; or if it is empty, to a sample of the nearest label.
    """
    members = np.flatnonzero(labels == label)
    if len(members) >= _FEWEST_IN_CLASS:
        return members
    centre = earlier[members].mean(axis=0) if len(members) else earlier[np.argmin(np.abs(labels - label))]
    squared_distances = np.sum((earlier - centre) ** 2, axis=1)
    return np.union1d(members, np.argsort(squared_distances)[:_SAMPLES_PER_CLASS])


def _subclass_labels(labels: np.ndarray, variable: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Return the labels after each class is split by one more `variable`, at its row of `edges`.

    The new label is the old one times the number of splits, plus the number of edges that the variable exceeds.
    """
    if len(edges) == 1:
        return np.searchsorted(edges[0], variable)
    splits = edges.shape[1] + 1
    return labels * splits + sum(variable > edge[labels] for edge in edges.T)
