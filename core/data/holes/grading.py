"""A field's composites as the other algorithms take them, capped if that is asked for, and the account of its metal."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..preparing.prepared import Substance
from ..tables.laboratory import ABOVE, BELOW
from ..tables.names import matches
from .compositing import Composites
from .reading.assays import Grades


@dataclass(frozen=True, eq=False)
class Field:
    """One field's `composites`, with the `lengths` that were sampled for it in each, and its `assays`.

    Metal is grade times length, summed with each value at the least that it can be. `capped` counts the composites
    that the `cap` has cut.
    """

    composites: Substance
    lengths: np.ndarray
    assays: Grades
    metal_of_assays: float
    metal_of_composites: float
    metal_after_cap: float
    cap: float | None
    capped: int


def caps_of(caps: Mapping[str, float], names: Sequence[str], feedback: Feedback) -> list[float | None]:
    """The cap of each of the fields that have these `names`."""
    by_field = [caps.get("")] * len(names)
    if "" in caps and len(names) > 1:
        text = tr("CAP holds for all of {names}. To cap only one, write it as '{first}={cap:g}'.")
        feedback.warn(text.format(names=", ".join(names), first=names[0], cap=caps[""]))
    for name in filter(None, caps):
        indices = matches(names, name)
        if not indices:
            text = tr("CAP names '{name}', which is not among the fields: {names}.")
            raise InputError(text.format(name=name, names=", ".join(names)))
        by_field[indices[0]] = caps[name]
    return by_field


def composite_field(
    assays: Grades, assay_lengths: np.ndarray, composites: Composites, cap: float | None, feedback: Feedback
) -> Field:
    means, lengths = composites.mean(assays)
    capped, count = means, 0
    if cap is not None:
        capped = replace(means, low=np.minimum(means.low, cap), high=np.minimum(means.high, cap))
        count = int(np.count_nonzero(means.high > cap * (1 + 1e-12)))
    before = float(np.nansum(assays.low * assay_lengths))
    composited, after = (float(np.nansum(grades.low * lengths)) for grades in (means, capped))
    if cap is not None:
        text = tr("'{name}': {count:,} composites are capped at {cap:g}, which removes {share:.1%} of the metal.")
        share = 1 - after / composited if composited else 0.0
        feedback.note(text.format(name=assays.name, count=count, cap=cap, share=share))
    return Field(_substance(capped), lengths, assays, before, composited, after, cap, count)


def _substance(grades: Grades) -> Substance:
    """A composite of non-detects is one itself. One that has detections too is an interval, valued at its middle."""
    low, high = grades.low, grades.high
    is_above = np.isinf(high)
    is_interval = ~grades.undetected & ~is_above & (low < high)
    return Substance(
        grades.name,
        grades.unit,
        np.select([is_above, is_interval], [low, (low + high) / 2], high),
        np.select([is_above, grades.undetected], [ABOVE, BELOW], 0),
        np.where(is_interval, low, np.nan),
        np.where(is_interval, high, np.nan),
        duplicates=np.zeros((0, 2)),
    )
