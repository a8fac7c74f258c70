"""What to expect of new samples: a range for the misjudged ground, and whether they help."""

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
_FROM_FEW_SAMPLES, _FROM_MISFIT = 0.55, 0.025
_WORTHWHILE = 0.1  # a judgement: samples that take away less than this share of the loss help little
_LITTLE_TO_GAIN = 0.3  # a judgement: the nugget is named as the cause if it leaves no more than this to be gained
_LEAST_STATED = 0.01
_MOSTLY = 0.5
_SAME_PLACE = 1e-3  # of a cell


def misjudged_range(expected: np.ndarray, independent_samples: float) -> np.ndarray:
    """The low and high end `(2, n)` of a 90% range about each `expected` share `(n,)`, the first of which is today's.

    >>> misjudged_range(np.array([0.16, 0.09]), 100).round(3).tolist()
    [[0.115, 0.057], [0.212, 0.13]]
    """
    margin = np.hypot(_FROM_FEW_SAMPLES / np.sqrt(max(independent_samples, 1)), _FROM_MISFIT)
    return np.clip(np.sqrt(expected) + np.array([[-margin], [margin]]), 0, 1) ** 2


def independent_samples(sampled: np.ndarray, used: int, survey: Survey) -> float:
    """How many random samples would tell as much of the map as the `used` ones of those `sampled` `(n, dimensions)`.

    Among n random places on an area A, the nearest lies a mean distance d = √(A / n) / 2 away (Clark and Evans, 1954).
    So the map's own d gives n, and a cluster counts for little more than one. The samples down a hole repeat each
    other in part, so they count by their root.
    """
    grid = survey.grid
    area = np.count_nonzero(grid.plan_mask) * abs(grid.steps[0] * grid.steps[1])
    distance = build_tree(sampled[:, :2]).query(grid.coordinates(survey.nodes)[:, :2])[0].mean()
    in_plan = np.clip(area / (2 * distance) ** 2, 1, used) if distance else used
    if grid.dimensions == 2:
        return float(in_plan)
    holes = len(np.unique(np.floor(grid.positions(sampled)[:, 1:] + 0.5), axis=0))
    return float(min(in_plan, holes) * np.sqrt(max(used / holes, 1)))


def verdict(design: Design, has_limit: bool) -> str:
    """Whether the new samples help, and if they do not, why."""
    now, then = design.curve[0], design.curve[-1]
    if has_limit and now < CERTAIN:
        return tr(
            "More samples will not change the answer under this model: no ground is in doubt. They could only find "
            "something that no sample has hinted at."
        )
    gain = 1 - then / now if now > 0 else 0.0
    most = 1 - design.floor / now if now > 0 else 0.0
    if has_limit:
        change = tr("the misjudged ground is expected to fall by {gain} of what it is now")
    else:
        change = tr("the variance of the map is expected to fall by {gain}")
    if round(gain, 2) >= _WORTHWHILE:
        text = tr("More samples help: with {count}, {change}.")
    elif most <= _LITTLE_TO_GAIN:
        text = tr(
            "More samples help little: with {count}, {change}. However many are taken, it falls by {most} or "
            "so, since the rest is variation over short distances, which a sample nearby does not show."
        )
    else:
        text = tr(
            "These samples help little: with {count}, {change}. More of them, or a wider choice of places, "
            "may gain more."
        )
    count = len(design.chosen)
    if design.spacing is None:
        places = tr("one new sample") if count == 1 else tr("{count} new samples")
    else:
        places = tr("one new hole") if count == 1 else tr("{count} new holes")
    return text.format(count=places.format(count=count), change=change.format(gain=_percent(gain)), most=_percent(most))


def warn_of_hollow_gains(design: Design, sampled: np.ndarray, grid_step: float, feedback: Feedback) -> None:
    """Warn if the gain is mostly that of large cells' own samples, or if chosen places are `sampled` already."""
    gain = design.curve[0] - design.curve[-1]
    if design.in_sampled_cells > _MOSTLY * gain and gain > _LEAST_STATED * design.curve[0]:
        text = tr(
            "The cells are so large that most of the gain lies in the sampled cells themselves, which one sample is "
            "taken to settle. On the ground the gain is less. Give a smaller CELL_SIZE."
        )
        feedback.warn(text)
    gaps = build_tree(sampled[:, :2]).query(design.chosen.plan)[0]
    if repeated := np.count_nonzero(gaps < _SAME_PLACE * grid_step):
        text = tr(
            "{count} of the chosen places have been sampled already, and a repeat tells little or nothing new. Give "
            "other CANDIDATES, or a smaller COUNT."
        )
        feedback.warn(text.format(count=repeated))


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= _LEAST_STATED else tr("less than 1%")
