"""Putting a model's results in order in the layer panel, so that no raster hides an outline or a point."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from qgis.core import QgsLayerTree, QgsProcessingContext, QgsProject

from .styles import Styler


def stack_in_order(context: QgsProcessingContext, destinations: Sequence[str]) -> None:
    """Those of the `destinations` that load, and are styled by us, will lie in this order from the top down.

    QGIS loads results in the order of their paths, which for temporary files is random.
    """
    ranks: dict[str, int] = {}
    for rank, destination in enumerate(destinations):
        if context.willLoadLayerOnCompletion(destination):
            styler = context.layerToLoadOnCompletionDetails(destination).postProcessor()
            if isinstance(styler, Styler):
                styler.place = partial(_place, ranks, rank)


def _place(ranks: dict[str, int], rank: int, layer: Any, project: QgsProject) -> None:
    """Move the `layer` among those that have loaded before it, which have their `ranks` by their ids."""
    node = project.layerTreeRoot().findLayer(layer.id())
    if node is None:
        return
    group = node.parent()
    placed = {
        position: ranks[sibling.layerId()]
        for position, sibling in enumerate(group.children())
        if QgsLayerTree.isLayer(sibling) and sibling.layerId() in ranks
    }
    ranks[layer.id()] = rank
    if placed:
        lower = [position for position, other in placed.items() if other > rank]
        group.insertChildNode(min(lower, default=max(placed) + 1), node.clone())
        group.removeChildNode(node)
