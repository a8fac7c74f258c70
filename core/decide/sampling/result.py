"""What `next_samples` returns: ranked places for new samples, and what they are expected to gain.

Suppose that each cell is called above or below a limit, whichever is likelier. It is *misjudged* if that is wrong. The
gain is a fall in the share of such ground, or without a limit in the variance of the map.
"""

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

_GPS_CRS = "EPSG:4326"  # longitude and latitude in WGS 84
_DEGREE_DECIMALS = 7  # a degree is at most about 111 km, so this is to a centimetre


@dataclass(frozen=True, eq=False)
class NextSamples:
    """Places for new samples, or in 3D for vertical holes, best first.

    `misjudged`, `misjudged_range` and `variance` start with today's figure, and have one more after each place.

    Attributes
    ----------
    grid : Grid
        The map, cut to the bounding box of its mask.
    places : numpy.ndarray
        The x and y `(places, 2)`, in the grid's CRS.
    candidates : numpy.ndarray
        The row of each place among the candidates that were given, counted from 0, `(places,)`. If none were given, the
        candidates are the centres of the map's kept cells, row by row.
    ends : numpy.ndarray or None
        The top and the bottom of each hole, `(places, 2)`: depths if the grid's levels are depths, and otherwise
        heights. `None` in 2D.
    threshold : float or None
        The limit, in the data's units (THRESHOLD). `None` if none was given.
    misjudged : numpy.ndarray or None
        The expected share of the ground, from 0 to 1, that lies on the other side of the limit than the likelier one,
        `(places + 1,)`. `None` without a limit.
    misjudged_range : numpy.ndarray or None
        The low and the high end of a 90% range about that, `(2, places + 1)`. `None` without a limit.
    variance : numpy.ndarray or None
        The expected mean variance of the cells, in the data's units squared, `(places + 1,)`. `None` with a limit.
    answer : str
        Whether more samples help, in a sentence or two.
    variogram : str
        The model's variogram, as text.
    seed : int
        The seed that was used. Give it again to get the same places.
    samples_used : int
        How many of the present samples the model rests on.
    notes : tuple of str
        The run's notes.
    warnings : tuple of str
        The run's warnings.

    Examples
    --------
    >>> import condsim
    >>> samples = condsim.Samples([[0.5, 0.5], [8.5, 0.5]], [0.0, 2.0])
    >>> grid = condsim.Grid.from_extent((0, 9, 0, 1), cell_size=1)
    >>> plain = condsim.Distribution("none")
    >>> result = condsim.next_samples(samples, grid, "1 spherical(9)", threshold=1, count=1, seed=1, distribution=plain)
    >>> result.places.tolist()
    [[4.5, 0.5]]
    >>> result.misjudged.round(2).tolist()
    [0.21, 0.11]
    >>> list(result.table())
    ['rank', 'misjudged', 'mis_low', 'mis_high', 'x', 'y']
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
        """Assemble the result for `next_samples`, and give the run's last notes and warnings.

        Parameters
        ----------
        design : Design
            The chosen places, with the expected misjudged share or variance after each.
        survey : Survey
            The grid, and the nodes that stood for it.
        sampled : numpy.ndarray
            The places of the present samples, `(n, dimensions)`.
        threshold : float or None
            The limit that the design was made for, or `None` if it was made for the variance.
        summary : Summary
            The model's summary, which gives its variogram and the number of samples used.
        seed : int
            The seed that was used.
        feedback : Feedback
            The run's feedback. All its notes and warnings so far are copied into the result.

        Returns
        -------
        NextSamples
            The result, as the class's example shows it.
        """
        grid = survey.grid
        has_limit = threshold is not None
        ends = design.ends
        if ends is not None and grid.in_depths:
            ends = 0.0 - ends  # a depth is minus the third coordinate, and this gives no -0.0
        independent_count = independent_samples(sampled, summary.samples_used, survey)
        warn_of_hollow_gains(design, sampled, grid.cell_size, feedback)

        result = cls(
            grid=grid,
            places=design.chosen.plan,
            candidates=design.chosen.numbers,
            ends=ends,
            threshold=threshold,
            misjudged=design.curve if has_limit else None,
            misjudged_range=misjudged_range(design.curve, independent_count) if has_limit else None,
            variance=None if has_limit else design.curve,
            answer=verdict(design, has_limit),
            variogram=summary.variogram,
            seed=seed,
            samples_used=summary.samples_used,
        )
        text = tr("Places compared: {count:,}. The seed is {seed}.")
        feedback.note(text.format(count=design.compared_count, seed=seed))
        feedback.note(result.answer)
        return replace(result, notes=tuple(feedback.notes), warnings=tuple(feedback.warnings))

    def table(self) -> dict[str, np.ndarray]:
        """Return a table with a row for each place. The class's example shows one.

        Returns
        -------
        dict of str to numpy.ndarray
            The columns by name, each `(places,)`:

            - `rank`, counted from 1.
            - `misjudged`, the expected share once this place and those before it are sampled, with its range from
              `mis_low` to `mis_high`. Without a limit, `misjudged` is NaN, and `variance` takes the range's place.
            - `x` and `y`, in the grid's CRS; and `longitude` and `latitude` in WGS 84, if that CRS can give them.
            - In 3D, `depth_from` and `depth_to`, or where the levels are heights `z_top` and `z_bottom`; and the height
              of the `ground`, if the grid has one.
        """
        count = len(self.places)
        columns = {"rank": np.arange(1, count + 1)}
        if self.misjudged is not None and self.misjudged_range is not None:
            columns["misjudged"] = self.misjudged[1:]
            columns["mis_low"], columns["mis_high"] = self.misjudged_range[:, 1:]
        if self.variance is not None:
            columns["misjudged"] = np.full(count, np.nan)
            columns["variance"] = self.variance[1:]

        columns["x"], columns["y"] = self.places.T
        columns.update(self._degree_columns())
        if self.ends is not None:
            top_name, bottom_name = ("depth_from", "depth_to") if self.grid.in_depths else ("z_top", "z_bottom")
            columns[top_name], columns[bottom_name] = self.ends.T
            if self.grid.ground is not None:
                columns["ground"] = self.grid.ground_at(self.places)
        return columns

    def _degree_columns(self) -> dict[str, np.ndarray]:
        """Return the columns `longitude` and `latitude`, or none unless the grid's CRS gives them for every place."""
        if not self.grid.crs:
            return {}
        try:
            longitude, latitude = backend().reproject(self.places, self.grid.crs, _GPS_CRS).T
        except OSError:  # a mine's or a site's own grid is tied to no place on the globe
            return {}
        if not np.isfinite(longitude + latitude).all():
            return {}
        return {"longitude": longitude.round(_DEGREE_DECIMALS), "latitude": latitude.round(_DEGREE_DECIMALS)}
