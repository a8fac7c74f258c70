"""The places for new samples, as a caller gets them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...model.base import Summary
from ...raster.backend import backend
from .design import Design, Survey
from .outlook import independent_samples, misjudged_range, verdict, warn_of_hollow_gains

_GPS = "EPSG:4326"


@dataclass(frozen=True, eq=False)
class NextSamples:
    """Places for new samples, best first. Each curve starts with today's figure, and has one more after each place.

    Attributes:
        grid: The part of the map that the mask keeps.
        places: The x and y `(places, 2)`, in the grid's CRS.
        candidates: The row of each among the candidates that were given.
        ends: In 3D, the top and bottom `(places, 2)` of each hole: depths if the grid is in depths, or else heights.
        threshold: The limit, if one was given.
        misjudged: With a limit, the expected share of the ground, from 0 to 1, that is on the wrong side of it.
        misjudged_range: The low and high end `(2, places + 1)` of a 90% range about that.
        variance: Without a limit, the expected mean variance of the cells, in the data's units squared.
        answer: Whether more samples help, in a sentence.
        variogram: The model's, as text.
        seed: The one that was used.
        samples_used: How many of the present samples the model rests on.
        notes, warnings: The run's messages.
    """

    grid: Grid
    places: np.ndarray
    candidates: np.ndarray
    ends: np.ndarray | None
    threshold: float | None
    misjudged: np.ndarray | None
    misjudged_range: np.ndarray | None
    variance: np.ndarray | None
    answer: str
    variogram: str
    seed: int
    samples_used: int
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        design: Design,
        survey: Survey,
        sampled: np.ndarray,
        threshold: float | None,
        summary: Summary,
        seed: int,
        feedback: Feedback,
    ) -> NextSamples:
        """From a `design` for the `survey`, given the places `(n, dimensions)` that are `sampled` already."""
        grid, has_limit = survey.grid, threshold is not None
        ends = 0.0 - design.ends if design.ends is not None and grid.in_depths else design.ends
        known = independent_samples(sampled, summary.samples_used, survey)
        warn_of_hollow_gains(design, sampled, grid.cell_size, feedback)
        result = cls(
            grid=grid,
            places=design.chosen.plan,
            candidates=design.chosen.numbers,
            ends=ends,
            threshold=threshold,
            misjudged=design.curve if has_limit else None,
            misjudged_range=misjudged_range(design.curve, known) if has_limit else None,
            variance=None if has_limit else design.curve,
            answer=verdict(design, has_limit),
            variogram=summary.variogram,
            seed=seed,
            samples_used=summary.samples_used,
        )
        text = tr("Places compared: {count:,}. The seed is {seed}.")
        feedback.note(text.format(count=design.considered, seed=seed))
        feedback.note(result.answer)
        return replace(result, notes=tuple(feedback.notes), warnings=tuple(feedback.warnings))

    def table(self) -> dict[str, np.ndarray]:
        """A row for each place, by column name. Longitude and latitude are those of WGS 84, if the grid has a CRS."""
        count = len(self.places)
        columns = {"rank": np.arange(1, count + 1)}
        if self.misjudged is not None and self.misjudged_range is not None:
            columns["misjudged"] = self.misjudged[1:]
            columns["mis_low"], columns["mis_high"] = self.misjudged_range[:, 1:]
        if self.variance is not None:
            columns["misjudged"] = np.full(count, np.nan)
            columns["variance"] = self.variance[1:]
        columns["x"], columns["y"] = self.places.T
        columns.update(self._degrees())
        if self.ends is not None:
            names = ("depth_from", "depth_to") if self.grid.in_depths else ("z_top", "z_bottom")
            columns.update(zip(names, self.ends.T))
        if self.ends is not None and self.grid.ground is not None:
            columns["ground"] = self.grid.ground_at(self.places)
        return columns

    def _degrees(self) -> dict[str, np.ndarray]:
        if not self.grid.crs:
            return {}
        try:
            longitude, latitude = backend().reproject(self.places, self.grid.crs, _GPS).T
        except OSError:  # a mine's or a site's own grid is tied to no place on the globe
            return {}
        if not np.isfinite(longitude + latitude).all():
            return {}
        return {"longitude": longitude.round(7), "latitude": latitude.round(7)}  # to a centimetre
