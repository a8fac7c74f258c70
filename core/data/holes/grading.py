"""The grades of one field's composites: their means, their cap, and the account of their metal.

A *composite* is a stretch of a hole with the mean grade of the assays in it. A few extreme grades can dominate a model,
so the user may give a *cap*, to which higher composites are cut. *Metal* is grade times sampled length, summed.
Compositing must keep it, and capping removes some, so it is counted at each stage for the report.

A grade is carried as the least and the most that it can be, `low` and `high`, since a non-detect is only known to lie
below its limit. Both are NaN where nothing was measured. Metal is counted with the least.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..preparing.prepared import Substance
from ..tables.laboratory import ABOVE, BELOW
from ..tables.names import matching_columns
from .compositing import Composites
from .reading.assays import Grades

_CAP_TOLERANCE = 1e-12  # relative; a judgement, so that a mean above the cap by rounding alone does not count as capped


@dataclass(frozen=True, eq=False)
class Field:
    """One composited column of grades, such as copper.

    Attributes
    ----------
    composites
        The grade of each composite after any cap, in the form that the other algorithms take.
    lengths
        The length in each composite in which this field was measured.
    assays
        The grades of the assays.
    metal_of_assays, metal_of_composites, metal_after_cap
        The metal before compositing, after it, and after capping.
    cap
        The highest grade that a composite may have, or `None`.
    capped_count
        How many composites the cap has cut.
    """

    composites: Substance
    lengths: np.ndarray
    assays: Grades
    metal_of_assays: float
    metal_of_composites: float
    metal_after_cap: float
    cap: float | None
    capped_count: int


def caps_of(caps: Mapping[str, float], field_names: Sequence[str], feedback: Feedback) -> list[float | None]:
    """Return the cap of each field in `field_names`, or `None` where it has none.

    `caps` are the user's, by the name of a field. One under an empty name holds for the fields without their own, with
    a warning if there are several fields. A name that is no field's raises `InputError`.
    """
    field_caps = [caps.get("")] * len(field_names)
    if "" in caps and len(field_names) > 1:
        text = tr(
            "CAP holds for all of {names}, so each is cut to the same number, whatever its unit. To cap only one, "
            "write it as '{first}={cap:g}'."
        )
        feedback.warn(text.format(names=", ".join(field_names), first=field_names[0], cap=caps[""]))
    for name, cap in caps.items():
        if not name:
            continue
        indices = matching_columns(field_names, name)
        if not indices:
            text = tr("CAP names '{name}', which is not among the fields: {names}.")
            raise InputError(text.format(name=name, names=", ".join(field_names)))
        field_caps[indices[0]] = cap
    return field_caps


def composite_field(
    assays: Grades, assay_lengths: np.ndarray, composites: Composites, cap: float | None, feedback: Feedback
) -> Field:
    """Average one field's `assays` over the `composites`, cut the means to any `cap`, and count the metal.

    `assay_lengths` has the length of each assay. A note tells what the cap removes.
    """
    means, sampled_lengths = composites.mean_grades(assays)
    metal_of_composites = _metal(means, sampled_lengths)
    metal_after_cap = metal_of_composites
    capped_count = 0
    if cap is not None:
        capped_count = int(np.count_nonzero(means.high > cap * (1 + _CAP_TOLERANCE)))
        means = replace(means, low=np.minimum(means.low, cap), high=np.minimum(means.high, cap))
        metal_after_cap = _metal(means, sampled_lengths)
        removed_share = 1 - metal_after_cap / metal_of_composites if metal_of_composites else 0.0
        text = tr("'{name}': {count:,} composites are capped at {cap:g}, which removes {share:.1%} of the metal.")
        feedback.note(text.format(name=assays.name, count=capped_count, cap=cap, share=removed_share))
    return Field(
        composites=_as_substance(means),
        lengths=sampled_lengths,
        assays=assays,
        metal_of_assays=_metal(assays, assay_lengths),
        metal_of_composites=metal_of_composites,
        metal_after_cap=metal_after_cap,
        cap=cap,
        capped_count=capped_count,
    )


def _metal(grades: Grades, lengths: np.ndarray) -> float:
    """Return the sum of grade times length, with each grade at its least, and without those that were not measured."""
    return float(np.nansum(grades.low * lengths))


def _as_substance(grades: Grades) -> Substance:
    """Turn the least and the most that each composite can be into a value, with its side or its bounds.

    A composite without an upper bound is over range, and valued at its least. One of non-detects alone is a non-detect,
    valued at its most. Any other whose bounds differ is an interval, valued at its middle.
    """
    low, high = grades.low, grades.high
    is_over_range = np.isinf(high)
    is_interval = ~grades.undetected & ~is_over_range & (low < high)
    return Substance(
        name=grades.name,
        unit=grades.unit,
        values=np.select([is_over_range, is_interval], [low, (low + high) / 2], default=high),
        sides=np.select([is_over_range, grades.undetected], [ABOVE, BELOW], default=0),
        at_least=np.where(is_interval, low, np.nan),
        at_most=np.where(is_interval, high, np.nan),
        duplicates=np.zeros((0, 2)),  # the pairs of repeated measurements, of which composites have none
    )
