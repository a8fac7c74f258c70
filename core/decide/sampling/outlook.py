"""What to expect of new samples: a range for the misjudged ground, and whether they help.

Ground is *misjudged* if it lies on the other side of a limit than the likelier one. The *loss* is the share of such
ground, or without a limit the mean variance of the map. A `Design` holds the chosen places, and its `curve` is the loss
today and after each of them. Its `floor` is the loss that no number of samples would remove, and its `spacing` is
`None` in 2D. Below a loss of `CERTAIN`, no ground is in doubt. This module says how far to trust those figures, and
puts them into words.
"""

from __future__ import annotations

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.search import build_tree
from .design import CERTAIN, Design, Survey

# The model comes from the samples, so it knows the misjudged share about as well as a count among them would. The
# square root of such a count errs by the same amount whatever the share, and that falls with the root of their number.
# No number of samples makes real ground follow the model, so a part remains. Both parts were set so that the range
# holds nine times in ten on the test fields, with 20 to 600 samples and limits from the median to P95.
_FROM_FEW_SAMPLES = 0.55
_FROM_MISFIT = 0.025

# The numbers below are judgements.
_WORTHWHILE = 0.1  # samples that take away less than this share of the loss help little
_LITTLE_TO_GAIN = 0.3  # the nugget is named as the cause if it leaves no more than this share of the loss to be gained
_LEAST_STATED = 0.01  # a smaller gain, as a share of the loss, is told as "less than 1%", and not warned of
_MOSTLY = 0.5  # if more than this share of the gain lies in the sampled cells themselves, the cells are too large
_SAME_PLACE = 1e-3  # a chosen place repeats a sample if it is nearer than this share of a cell's width


def misjudged_range(expected: np.ndarray, sample_count: float) -> np.ndarray:
    """Return the low and the high end `(2, n)` of a 90% range about each `expected` misjudged share `(n,)`.

    `sample_count` is the number of independent samples that the model rests on. The range about a share m is (√m ± w)²,
    kept between 0 and 1, where w² = 0.55² / `sample_count` + 0.025².

    >>> misjudged_range(np.array([0.16, 0.09]), 100).round(3).tolist()
    [[0.115, 0.057], [0.212, 0.13]]
    """
    margin = np.hypot(_FROM_FEW_SAMPLES / np.sqrt(max(sample_count, 1)), _FROM_MISFIT)
    return np.clip(np.sqrt(expected) + np.array([[-margin], [margin]]), 0, 1) ** 2


def independent_samples(sampled: np.ndarray, used_count: int, survey: Survey) -> float:
    """Return how many samples at random places would tell as much of the map as the present ones do.

    `sampled` `(n, dimensions)` are the present samples' places. The model rests on `used_count` of them, and the result
    is at most that. The nodes of the `survey` stand for the map.

    Among n random places on an area A, the nearest lies a mean distance d = √(A / n) / 2 away (Clark and Evans, 1954).
    So the map's own d gives n, and a cluster counts for little more than one. The samples down a hole repeat each
    other in part, so they count by their square root.
    """
    grid = survey.grid
    area = np.count_nonzero(grid.plan_mask) * abs(grid.steps[0] * grid.steps[1])
    distances, _ = build_tree(sampled[:, :2]).query(grid.coordinates(survey.nodes)[:, :2])
    mean_distance = distances.mean()
    count_in_plan = np.clip(area / (2 * mean_distance) ** 2, 1, used_count) if mean_distance else used_count
    if grid.dimensions == 2:
        return float(count_in_plan)

    rows_and_columns = np.floor(grid.positions(sampled)[:, 1:] + 0.5)
    hole_count = len(np.unique(rows_and_columns, axis=0))  # the samples under one cell of the map are taken for a hole
    samples_per_hole = max(used_count / hole_count, 1)
    return float(min(count_in_plan, hole_count) * np.sqrt(samples_per_hole))


def verdict(design: Design, has_limit: bool) -> str:
    """Return a sentence or two on whether the new samples of a `design` help, and if they do not, why.

    `has_limit` says that the design's loss is the misjudged ground, and not the variance.
    """
    loss_now, loss_after = design.curve[0], design.curve[-1]
    if has_limit and loss_now < CERTAIN:
        return tr(
            "More samples will not change the answer under this model: no ground is in doubt. They could only find "
            "something that no sample has hinted at."
        )

    gain = 1 - loss_after / loss_now if loss_now > 0 else 0.0
    greatest_gain = 1 - design.floor / loss_now if loss_now > 0 else 0.0  # from any number of samples
    if has_limit:
        change = tr("the misjudged ground is expected to fall by {gain} of what it is now")
    else:
        change = tr("the variance of the map is expected to fall by {gain}")

    if round(gain, 2) >= _WORTHWHILE:  # rounded as the sentence shows it
        text = tr("More samples help: with {count}, {change}.")
    elif greatest_gain <= _LITTLE_TO_GAIN:
        text = tr(
            "More samples help little: with {count}, {change}. However many are taken, it falls by {most} or "
            "so, since the rest is variation over short distances, which a sample nearby does not show."
        )
    else:
        text = tr(
            "These samples help little: with {count}, {change}. More of them, or a wider choice of places, "
            "may gain more."
        )
    return text.format(
        count=_count_in_words(design), change=change.format(gain=_percent(gain)), most=_percent(greatest_gain)
    )


def warn_of_hollow_gains(design: Design, sampled: np.ndarray, cell_size: float, feedback: Feedback) -> None:
    """Warn if the gain of a `design` lies mostly in the sampled cells themselves, and if it repeats present samples.

    `sampled` `(n, dimensions)` are the present samples' places, and `cell_size` is a cell's width in map units.
    """
    loss_now = design.curve[0]
    gain = loss_now - design.curve[-1]
    if design.gain_in_sampled_cells > _MOSTLY * gain and gain > _LEAST_STATED * loss_now:
        text = tr(
            "The cells are so large that most of the gain lies in the sampled cells themselves, which one sample is "
            "taken to settle. On the ground the gain is less. Give a smaller CELL_SIZE."
        )
        feedback.warn(text)

    distances, _ = build_tree(sampled[:, :2]).query(design.chosen.plan)
    if repeat_count := np.count_nonzero(distances < _SAME_PLACE * cell_size):
        text = tr(
            "{count} of the chosen places have been sampled already, and a repeat tells little or nothing new. Give "
            "other CANDIDATES, or a smaller COUNT."
        )
        feedback.warn(text.format(count=repeat_count))


def _count_in_words(design: Design) -> str:
    """Return the number of chosen places in words, such as "one new sample", or in 3D "5 new holes"."""
    count = len(design.chosen)
    if design.spacing is None:
        text = tr("one new sample") if count == 1 else tr("{count} new samples")
    else:
        text = tr("one new hole") if count == 1 else tr("{count} new holes")
    return text.format(count=count)


def _percent(share: float) -> str:
    """Return a `share` from 0 to 1 as a whole percentage, or as "less than 1%"."""
    return f"{share:.0%}" if share >= _LEAST_STATED else tr("less than 1%")
