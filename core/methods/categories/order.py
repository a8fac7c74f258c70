"""Keeping ordered classes from touching any but their neighbours in the order.

A smooth field crosses each threshold in turn, but a class may be thinner than a cell, and so be skipped.
"""

from __future__ import annotations

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...model.classes.model import ClassModel

_NONE = 100  # above any rank
_PROBES, _MANY_JUMPS = 20_000, 0.02


def without_jumps(ranks: np.ndarray, grid: Grid, fixed: np.ndarray, upward: bool) -> np.ndarray:
    """`ranks` for each node, changed so that cells with a common side differ by at most 1. `fixed` nodes keep theirs.

    A jump is spread to both of its sides. The odd cell goes `upward` or downward.
    """
    active, original = grid.active(), ranks.reshape(grid.shape)
    highest = _envelope(original, active, active)
    if np.array_equal(highest[active], original[active]):
        return ranks
    middle = (highest - _envelope(-original, active, active) + upward) // 2
    is_fixed = np.zeros(grid.size, dtype=bool)
    is_fixed[fixed] = True
    ceiling, floor = (sign * _envelope(sign * original, is_fixed.reshape(grid.shape), active) for sign in (1, -1))
    return np.where(is_fixed | ~active.ravel(), ranks, np.minimum(np.maximum(middle, floor), ceiling).ravel())


def _envelope(values: np.ndarray, sources: np.ndarray, active: np.ndarray) -> np.ndarray:
    """The least, over the `sources`, of a value plus the steps through `active` cells that lead from it."""
    result, outside = np.where(sources & active, values, np.int8(_NONE)), ~active
    for _ in range(int(values.max()) - int(values.min())):  # from further away, no source can bind
        before = result + np.int8(1)
        for axis in range(result.ndim):
            target, source = np.moveaxis(result, axis, 0), np.moveaxis(before, axis, 0)
            np.minimum(target[1:], source[:-1], out=target[1:])
            np.minimum(target[:-1], source[1:], out=target[:-1])
        result[outside] = _NONE
    return result


def warn_of_thin_classes(model: ClassModel, feedback: Feedback) -> None:
    """If the cells are too large for the samples, or for the model, to keep the order."""
    box, (split,), generator = model.job.box, model.splits, np.random.default_rng(0)
    on_node, ranks = model.sites.nodes >= 0, np.zeros(box.size, dtype=np.int8)
    nodes, is_fixed = model.sites.nodes[on_node], np.zeros(box.size, dtype=bool)
    ranks[nodes], is_fixed[nodes] = np.argsort(model.order or [])[model.classes[on_node]], True
    ceiling = _envelope(ranks.reshape(box.shape), is_fixed.reshape(box.shape), box.active()).ravel()
    if clashes := np.count_nonzero(ceiling[nodes] < ranks[nodes]):
        text = tr(
            "{count} samples lie too close to others for the classes between them to fit, so classes touch out of "
            "order there. Use smaller cells, or turn ORDERED off."
        )
        feedback.warn(text.format(count=clashes))
    heads, jumps = generator.choice(np.flatnonzero(box.active()), _PROBES), 0.0
    for axis, length in enumerate(box.shape):
        indices = list(np.unravel_index(heads, box.shape))
        indices[axis] = np.minimum(indices[axis] + 1, length - 1)
        pair, (first, second) = (heads, np.ravel_multi_index(indices, box.shape)), generator.normal(size=(2, _PROBES))
        correlation = 1 - split.variogram.semivariance(box.coordinates(pair[1]) - box.coordinates(heads))
        fields = first, correlation * first + np.sqrt(np.maximum(1 - correlation**2, 0)) * second
        trends = (split.slopes @ [column.at(own, model.job) for column in split.columns] for own in pair)
        here, there = (np.searchsorted(split.edges, field + trend) for field, trend in zip(fields, trends))
        jumps += float(np.mean(np.abs(here - there) > 1))
    if jumps > _MANY_JUMPS:
        text = tr(
            "Some classes are thinner than a cell. To keep the order, about {share:.0%} of the cells go to the classes "
            "in the middle, which overstates those. Use smaller cells, or turn ORDERED off."
        )
        feedback.warn(text.format(share=min(jumps, 1)))
