"""A few places that stand for many."""

from __future__ import annotations

import math

import numpy as np

from ...data.search import build_tree


def spread_sample(
    places: np.ndarray, sizes: np.ndarray, count: int, generator: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Draw at most `count` of the `places` `(n, dimensions)`, evenly spread, with chances in proportion to `sizes`.

    This is systematic sampling (Madow, 1949) in an order that keeps neighbours together. Returns the numbers of
    those drawn, and how many places each stands for. If `count` allows, all with a size above zero are returned.
    """
    chances = _inclusion_chances(sizes, count)
    order = build_tree(places).indices if len(places) > count else np.arange(len(places))
    marks = np.floor(np.cumsum(chances[order]) + generator.uniform(0.001, 0.999))
    drawn = np.sort(order[np.diff(marks, prepend=0) > 0])
    return drawn, 1 / chances[drawn]


def _inclusion_chances(sizes: np.ndarray, count: int) -> np.ndarray:
    """Chances that add up to `count`, and are in proportion to the `sizes` as far as none passes 1."""
    if np.count_nonzero(sizes) <= count:
        return (sizes > 0).astype(float)
    falling = np.sort(sizes)[::-1]
    rest = np.cumsum(falling[::-1])[::-1][:count]
    factors = (count - np.arange(count)) / rest  # if the largest so many are drawn for certain
    first_uncertain = np.argmax(factors * falling[:count] <= 1)
    return np.minimum(sizes * factors[first_uncertain], 1)


def stratified_nodes(active: np.ndarray, most: int, generator: np.random.Generator) -> np.ndarray:
    """The numbers of about `most` of the `active` nodes, or of all: a random one from each block of nodes.

    Every node has the same chance. A plain lattice could fall in step with samples that lie on a grid.
    """
    thinning = np.count_nonzero(active) / most
    if thinning <= 1:
        return np.flatnonzero(active)
    block = np.ones(active.ndim, dtype=np.int64)
    while math.prod(block.tolist()) < thinning:
        block[np.argmax(active.shape / block**2)] += 1
    corners = np.meshgrid(*(np.arange(0, size, step) for size, step in zip(active.shape, block)), indexing="ij")
    indices = np.stack(corners, axis=-1).reshape(-1, active.ndim)
    indices += generator.integers(0, block, indices.shape)
    within = indices[np.all(indices < active.shape, axis=1)]
    nodes = np.ravel_multi_index(tuple(within.T), active.shape)
    return np.sort(nodes[active[tuple(within.T)]])
