"""Keeping ordered classes from touching any but their neighbours in the order.

Ordered classes are cut from one Gaussian field. A smooth field crosses each threshold in turn, but a class may be
thinner than a cell, and so be skipped. A class's *rank* is its place in the order, from 0, and a *jump* is a difference
of more than one rank between cells with a common side.

Jumps are removed with envelopes. The *lower envelope* of a map is the highest map without jumps that lies nowhere
above it, and the *upper envelope* is the lowest that lies nowhere below it. Their mean has no jumps either, and equals
the map wherever no jump is near.

A model numbers its classes from 0. `model.order` lists those numbers by rank, and `model.classes` has each sample's.
The one *split* of ordered classes holds their field's variogram, its thresholds as `edges`, and its trend as `columns`
times `slopes`.
"""

from __future__ import annotations

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...model.classes.model import ClassModel

_UNBOUNDED = 100  # above any rank, and low enough that adding to it stays within Int8
_PAIRS_PER_AXIS = 20_000  # a judgement; so many estimate a share of 2% with a standard error of 0.1%
_MANY_JUMPS = 0.02  # for each cell; more are warned of, which is a judgement


def without_jumps(ranks: np.ndarray, grid: Grid, fixed_nodes: np.ndarray, upward: bool) -> np.ndarray:
    """Return the Int8 `ranks` `(nodes,)`, changed so that cells with a common side differ by at most 1.

    A jump is spread to both of its sides, by taking the mean of the two envelopes. That is rounded up if `upward`, and
    otherwise down. The `fixed_nodes` keep their ranks even if they jump among themselves, and so do the nodes outside
    the mask. `ranks` is not changed in place.
    """
    active = grid.active()
    rank_map = ranks.reshape(grid.shape)
    lower = _lower_envelope(rank_map, active, active)
    if np.array_equal(lower[active], rank_map[active]):
        return ranks
    upper = -_lower_envelope(-rank_map, active, active)
    middle = (lower + upper + upward) // 2

    # A cell that lies k steps from a fixed one must stay within k ranks of it.
    is_fixed = _flag_nodes(grid, fixed_nodes)
    ceiling = _lower_envelope(rank_map, is_fixed, active)
    floor = -_lower_envelope(-rank_map, is_fixed, active)
    mended = np.minimum(np.maximum(middle, floor), ceiling)
    return np.where(is_fixed | ~active, rank_map, mended).ravel()


def _flag_nodes(grid: Grid, nodes: np.ndarray) -> np.ndarray:
    """Return an array of the grid's shape that is true at the numbered `nodes`."""
    flags = np.zeros(grid.size, dtype=bool)
    flags[nodes] = True
    return flags.reshape(grid.shape)


def _lower_envelope(values: np.ndarray, is_source: np.ndarray, active: np.ndarray) -> np.ndarray:
    """Return for each cell the least, over the source cells, of a source's value plus the steps from it to that cell.

    All arrays have the grid's shape, and the `values` are Int8. A step goes to an `active` cell with a common side.
    Only as many steps are taken as the values' range, since a source further away allows any of the values. A cell
    that no source reaches in those, or that is not active, gets `_UNBOUNDED`.
    """
    envelope = np.where(is_source & active, values, np.int8(_UNBOUNDED))
    outside = ~active
    for _ in range(int(values.max()) - int(values.min())):
        one_step_on = envelope + np.int8(1)
        for axis in range(envelope.ndim):
            target = np.moveaxis(envelope, axis, 0)  # a view, so the envelope itself is lowered
            source = np.moveaxis(one_step_on, axis, 0)
            np.minimum(target[1:], source[:-1], out=target[1:])
            np.minimum(target[:-1], source[1:], out=target[:-1])
        envelope[outside] = _UNBOUNDED
    return envelope


def warn_of_thin_classes(model: ClassModel, feedback: Feedback) -> None:
    """Warn if the cells are too large for the samples, or for the model, to keep the order of the classes."""
    if clashes := _count_clashing_samples(model):
        text = tr(
            "{count} samples lie too close to others for the classes between them to fit, so classes touch out of "
            "order there. Use smaller cells, or turn ORDERED off."
        )
        feedback.warn(text.format(count=clashes))
    jumps = _jumps_per_cell(model)
    if jumps > _MANY_JUMPS:
        text = tr(
            "Some classes are thinner than a cell. To keep the order, about {share:.0%} of the cells go to the classes "
            "in the middle, which overstates those. Use smaller cells, or turn ORDERED off."
        )
        feedback.warn(text.format(share=min(jumps, 1)))


def _count_clashing_samples(model: ClassModel) -> int:
    """Count the samples on nodes whose rank exceeds another's by more than the number of steps between their cells."""
    box = model.job.box
    is_on_node = model.sites.nodes >= 0
    nodes = model.sites.nodes[is_on_node]
    rank_of_class = np.argsort(model.order or [])
    ranks = np.zeros(box.size, dtype=np.int8)
    ranks[nodes] = rank_of_class[model.classes[is_on_node]]
    ceiling = _lower_envelope(ranks.reshape(box.shape), _flag_nodes(box, nodes), box.active()).ravel()
    return int(np.count_nonzero(ceiling[nodes] < ranks[nodes]))


def _jumps_per_cell(model: ClassModel) -> float:
    """Estimate how many jumps a realization has for each cell, before they are removed.

    Random cells are paired with their next neighbour along each axis. The field at each pair is drawn with the
    variogram's correlation, without the samples and with a fixed seed, and is cut at the thresholds.
    """
    box = model.job.box
    (split,) = model.splits  # ordered classes have one field, whose sill is 1
    generator = np.random.default_rng(0)

    def ranks_at(nodes: np.ndarray, field: np.ndarray) -> np.ndarray:
        trend = split.slopes @ [term.at_places(nodes, model.job) for term in split.columns]
        return np.searchsorted(split.edges, field + trend)

    cells = generator.choice(np.flatnonzero(box.active()), _PAIRS_PER_AXIS)
    jumps = 0.0
    for axis, length in enumerate(box.shape):
        indices = list(np.unravel_index(cells, box.shape))
        indices[axis] = np.minimum(indices[axis] + 1, length - 1)  # a cell at the far edge is paired with itself
        neighbours = np.ravel_multi_index(indices, box.shape)
        correlation = 1 - split.variogram.semivariance(box.coordinates(neighbours) - box.coordinates(cells))
        at_cells, independent = generator.normal(size=(2, _PAIRS_PER_AXIS))
        at_neighbours = correlation * at_cells + np.sqrt(np.maximum(1 - correlation**2, 0)) * independent
        differences = ranks_at(cells, at_cells) - ranks_at(neighbours, at_neighbours)
        jumps += float(np.mean(np.abs(differences) > 1))
    return jumps
