"""Putting a run's results in order in the layer panel, so that the answer is not hidden under another map.

QGIS loads results in the order of their paths, which for temporary files is random. So each result gets a rank, with 0
for the top. Its `Styler`, which QGIS calls when the layer has loaded, then moves it to its place among the results that
have loaded so far.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from qgis.core import QgsLayerTree, QgsProcessingContext, QgsProject

from .styles import Styler


def stack_in_order(context: QgsProcessingContext, destinations: Sequence[str]) -> None:
    """Arrange that the results at `destinations` will lie in that order, from the top down, once they have loaded.

    A result that is not to be loaded, or has no `Styler`, is passed over.
    """
    loaded_ranks: dict[str, int] = {}  # all stylers share it, and each adds its layer
    for rank, destination in enumerate(destinations):
        if context.willLoadLayerOnCompletion(destination):
            styler = context.layerToLoadOnCompletionDetails(destination).postProcessor()
            if isinstance(styler, Styler):
                styler.place = partial(_move_to_rank, loaded_ranks, rank)


def _move_to_rank(loaded_ranks: dict[str, int], rank: int, layer: Any, project: QgsProject) -> None:
    """Move a `layer` that has just loaded to the place that its `rank` gives it within its group in the panel.

    `loaded_ranks` has the rank of each result that loaded earlier, by the layer's id. This layer is added to it.
    """
    node = project.layerTreeRoot().findLayer(layer.id())
    if node is None:
        return
    group = node.parent()
    ranks_by_position = {}
    for position, sibling in enumerate(group.children()):
        if QgsLayerTree.isLayer(sibling) and sibling.layerId() in loaded_ranks:
            ranks_by_position[position] = loaded_ranks[sibling.layerId()]
    loaded_ranks[layer.id()] = rank
    if not ranks_by_position:
        return

    # It goes just above the first result that belongs below it, or else just below the last result.
    positions_below = [position for position, other_rank in ranks_by_position.items() if other_rank > rank]
    new_position = min(positions_below, default=max(ranks_by_position) + 1)
    group.insertChildNode(new_position, node.clone())  # QGIS cannot move a node
    group.removeChildNode(node)
