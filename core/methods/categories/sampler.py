"""Drawing the classes: each field in turn parts the cells that the fields before it left together."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...base.feedback import Feedback
from ...fields.gaussian import GaussianField
from ...model.classes.model import ClassModel, Split
from ...plan.noise import Noise
from ..simulation import Inspect
from .order import without_jumps

# Grades that are drawn within these classes often have the same seed, and must not have the same noise.
_STREAM = 1_000_003


@dataclass(frozen=True, eq=False)
class ClassSampler:
    model: ClassModel
    fields: tuple[GaussianField, ...]

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        model, scores = self.model, out[0]
        # Until it is parted, a group of classes goes by the number of its first.
        classes = np.full(scores.shape, model.classes.min(), dtype=np.int8)
        on_node = model.sites.nodes >= 0
        nodes, held = model.sites.nodes[on_node], model.classes[on_node]
        for number, (split, field) in enumerate(zip(model.splits, self.fields)):
            own = noise.branch(_STREAM).branch(number)
            data, drawn = split.latent.draw(partial(_deviates, own.branch(0), feedback), feedback)
            field.draw(own.branch(1), data, scores, feedback)
            for target, values, coefficients in zip(classes, scores, split.coefficients(drawn).T):
                feedback.check()
                _part(target, values, split, coefficients)
        classes[:, nodes] = held  # a value on a threshold must not be rounded across it
        codes, box = np.array(model.legend.codes, dtype=np.float32), model.job.box
        if model.order is not None and len(model.order) > 2:
            ranks, codes = np.argsort(model.order).astype(np.int8), codes[model.order]
            for target, index in zip(classes, noise.realizations):
                feedback.check()
                target[:] = without_jumps(ranks.take(target), box, nodes, upward=index % 2 == 1)
        for target, source in zip(scores, classes):
            codes.take(source, out=target, mode="clip")


def _deviates(noise: Noise, feedback: Feedback, turn: int, rows: int) -> np.ndarray:
    return noise.branch(turn).columns(rows, feedback)


def _part(classes: np.ndarray, field: np.ndarray, split: Split, coefficients: np.ndarray) -> None:
    """Give the nodes of one realization that have the split's classes their group's first, in place."""
    for column, weight in zip(split.columns[1:], coefficients[1:].astype(np.float32)):
        field += weight * column.nodes
    firsts = [members[0] for members in split.groups]
    change = np.full(len(field), firsts[0] - min(firsts), dtype=np.int8)
    for edge, step in zip(split.edges[1:-1] - coefficients[0], np.diff(firsts).astype(np.int8)):
        change += (field > np.float32(edge)).view(np.int8) * step
    classes += change * (classes == min(firsts)).view(np.int8)
