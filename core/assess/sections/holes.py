"""The samples near a vertical section, as they appear on it.

Drill holes seldom lie exactly on a section's line. Those within some width of it are moved at right angles onto it, so
that the reader can compare them with the simulated values. A `Cut` holds those values at *stations*, evenly spaced
places along the line, and its *plane* is the section's grid of distance by height.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.samples import Samples, class_label
from .cut import Cut

_DEFAULT_WIDTH = 0.05  # of the line's length; a judgement, which shows the nearest row of holes on most sites


@dataclass(frozen=True, eq=False)
class Holes:
    """The samples to draw on a section.

    `samples` are all that were given, and `near` has the indices of those within `width` map units of the line. For
    each of those, `along` is its distance from the line's start, and `names` has its hole's name, or empty text.
    """

    samples: Samples
    width: float
    near: np.ndarray
    along: np.ndarray
    names: np.ndarray

    @property
    def values(self) -> np.ndarray:
        """The values of the near samples."""
        return self.samples.values[self.near]

    def heights(self, cut: Cut) -> np.ndarray:
        """Return the height at which each near sample is drawn on the cut's plane.

        If the levels are depths, a sample hangs from the ground on the line, and not from the ground at its hole, so
        that it meets the level that it informs.
        """
        stations = np.minimum(self.along / cut.plane.cell_size, cut.plane.columns - 1).astype(int)
        return self.samples.coordinates[self.near, 2] + cut.lift[stations]


def holes_beside(
    cut: Cut, samples: Samples, names: Sequence[object] | None, width: float | None, feedback: Feedback
) -> Holes:
    """Project the samples that lie within `width` of the line, on either side, at right angles onto it.

    `names` has the name of each sample's hole, or is `None`. `width` is in map units, and by default is a twentieth of
    the line or one cell, whichever is more. It warns if no sample will show. Raises `InputError` if the samples are
    not 3D, or if `names` does not match them.
    """
    if samples.coordinates.shape[1] != 3:
        raise InputError(tr("The samples have no third coordinate, so they cannot be drawn on a section."))
    if names is not None and len(names) != len(samples):
        raise InputError(tr("`holes` must have one name for each sample."))
    if width is None:
        width = max(_DEFAULT_WIDTH * cut.line.length, cut.grid.cell_size)
        width = float(f"{width:.2g}")  # two digits read well in the messages

    is_placed = np.isfinite(samples.coordinates).all(axis=1)
    if not is_placed.all():
        text = tr("{count} of the SAMPLES have no place, height or depth, and are not drawn. Fill those in.")
        feedback.warn(text.format(count=np.count_nonzero(~is_placed)))
    along, offsets = cut.line.project(samples.coordinates[:, :2])
    offsets[~is_placed] = np.inf
    near = np.flatnonzero(offsets <= width)
    if len(near):
        text = tr("{count:,} samples lie within {width:g} of the line, on either side, and are drawn on the section.")
        feedback.note(text.format(count=len(near), width=width))
    elif np.isfinite(offsets).any():
        text = tr("No sample lies within {width:g} of the line. The nearest is {nearest:.4g} away. Raise WIDTH.")
        feedback.warn(text.format(width=width, nearest=offsets.min()))
    else:
        feedback.warn(tr("No sample lies beside the line, so none is drawn. Check the CRS of SAMPLES."))

    labels = np.array(["" if names is None else class_label(names[index]) for index in near], dtype=str)
    holes = Holes(samples, width, near, along[near], labels)
    _warn_if_out_of_reach(cut, holes, feedback)
    return holes


def _warn_if_out_of_reach(cut: Cut, holes: Holes, feedback: Feedback) -> None:
    """Warn if all near samples lie above or below the section, as when depths are taken for heights."""
    _, _, bottom, top = cut.plane.extent
    heights = holes.heights(cut)
    if len(heights) and not np.any((heights >= bottom) & (heights <= top)):
        text = tr(
            "All the samples near the line lie above or below the section. Check that their heights or depths are "
            "those that INPUT was made from."
        )
        feedback.warn(text)
