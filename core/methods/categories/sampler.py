"""Drawing maps of classes from truncated Gaussian fields.

All cells start in one group, which holds all classes. Each *split* then parts one group into smaller ones, by cutting
its own Gaussian field, plus a trend, at thresholds. After the last split, each group is one class. Classes are numbered
from 0, and until a group is parted its cells carry the lowest number in it.

A sample tells only between which thresholds a field lies. So each realization first draws the field's values at the
samples, and then conditions the grid on those.
"""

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

# Grades that are drawn within these classes often have the same seed, and must not have the same noise. They take the
# branch of their class's code, so this one is an arbitrary number that is unlikely to be a code.
_CLASS_STREAM = 1_000_003


@dataclass(frozen=True, eq=False)
class ClassSampler:
    """The sampler of classes. `fields` holds the Gaussian field of each of the `model`'s splits."""

    model: ClassModel
    fields: tuple[GaussianField, ...]

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        """Fill `out` `(1, realizations, nodes)` with the codes of the classes. No field is shown to `inspect`."""
        model = self.model
        field_values = out[0]  # the result's memory serves for each field in turn
        classes = np.full(field_values.shape, model.classes.min(), dtype=np.int8)
        for number, (split, field) in enumerate(zip(model.splits, self.fields)):
            split_noise = noise.branch(_CLASS_STREAM).branch(number)
            deviates = partial(_sweep_deviates, split_noise.branch(0), feedback)
            at_samples, trend_deviates = split.latent.draw(deviates, feedback)
            field.draw(split_noise.branch(1), at_samples, field_values, feedback)
            all_coefficients = split.coefficients(trend_deviates).T
            for class_map, field_map, coefficients in zip(classes, field_values, all_coefficients):
                feedback.check()
                _apply_split(class_map, field_map, split, coefficients)

        # A sample's value may lie on a threshold, and must not be rounded across it.
        is_on_node = model.sites.nodes >= 0  # for each sample, whose class has the number in `model.classes`
        sample_nodes = model.sites.nodes[is_on_node]
        classes[:, sample_nodes] = model.classes[is_on_node]

        codes = np.array(model.legend.codes, dtype=np.float32)
        # `model.order` lists the classes' numbers in their order, if they have one.
        if model.order is not None and len(model.order) > 2:
            # No class may be skipped between neighbouring cells. From here on, classes go by their ranks in the order.
            rank_of_class = np.argsort(model.order).astype(np.int8)
            codes = codes[model.order]
            for class_map, realization in zip(classes, noise.realizations):
                feedback.check()
                upward = realization % 2 == 1  # in turns, so that the rounding favours neither end
                class_map[:] = without_jumps(rank_of_class.take(class_map), model.job.box, sample_nodes, upward)
        for code_map, class_map in zip(out[0], classes):
            codes.take(class_map, out=code_map, mode="clip")  # unlike the default mode, it takes no buffer


def _sweep_deviates(noise: Noise, feedback: Feedback, sweep: int, rows: int) -> np.ndarray:
    """Return standard normal deviates `(rows, realizations)`, which are independent for each numbered Gibbs `sweep`."""
    return noise.branch(sweep).columns(rows, feedback)


def _apply_split(classes: np.ndarray, field: np.ndarray, split: Split, coefficients: np.ndarray) -> None:
    """Part the nodes of the split's group among its smaller groups, in one realization.

    `classes` is the Int8 `(nodes,)` of each node's group, by its lowest class, and is changed in place. So is the
    Float32 `field`, to which the trend is added. `coefficients` are those of the trend's terms, `split.columns`. The
    first term is a constant, which shifts the thresholds instead.
    """
    for term, coefficient in zip(split.columns[1:], coefficients[1:].astype(np.float32)):
        field += coefficient * term.nodes
    thresholds = split.edges[1:-1] - coefficients[0]  # the outer edges are infinite
    group_numbers = [members[0] for members in split.groups]  # from the lowest interval of the field to the highest
    parent_number = min(group_numbers)

    # Each threshold that a node lies above moves it on to the next group. Sums are faster than assignments by a mask.
    change = np.full(len(field), group_numbers[0] - parent_number, dtype=np.int8)
    for threshold, step in zip(thresholds, np.diff(group_numbers).astype(np.int8)):
        change += (field > np.float32(threshold)).view(np.int8) * step
    classes += change * (classes == parent_number).view(np.int8)
