"""The function that cuts a vertical section through a 3D raster."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...assess.sections.cut import Cut, cut_along
from ...assess.sections.holes import holes_beside
from ...assess.sections.line import Line
from ...assess.sections.panels import panels_of, scale_of
from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.memory import require_memory
from ...base.version import VERSION
from ...data.samples import Samples
from ...data.settings import require_finite, require_positive
from ...raster.backend import Band
from ...raster.reading import opened
from ...raster.stack import Stack, read_grid
from ...raster.staging import Staging
from ...run.files import RasterFiles
from ...run.origins import origin_tags
from ...run.outputs import File, check_files

_STATIONS_PER_CELL = 2  # so that a slanting line misses only the cells whose corner it clips
_MOST_STATIONS = 50_000  # a judgement: no grid is that wide, so such a line lies mostly outside
_PASSED_ON = ("FIELD", "UNIT", "CONTENT", "CLASSES", "METHOD", "SEED")
_MAP_TAGS = ("REALIZATION", "PERCENTAGE", "THRESHOLD", "CLASS")


@dataclass(frozen=True, eq=False)
class Section:
    """A raster's maps on a vertical plane, with `distances` for its columns and `heights` for its rows.

    `values` is `(maps, heights, distances)`, with NaN where there is no data; or `None` if they went to a file. `names`
    are those of the maps. `coordinates` are the x and y at each distance, and `ground` is the surface's height there,
    or NaN. If the raster is in depths and does not know the ground, the heights are minus the depths.
    """

    distances: np.ndarray
    heights: np.ndarray
    coordinates: np.ndarray
    ground: np.ndarray
    names: tuple[str, ...]
    values: np.ndarray | None


def section(
    raster: str | os.PathLike,
    line: Any,
    output: File = None,
    *,
    samples: Samples | None = None,
    holes: Sequence[object] | None = None,
    width: float | None = None,
    threshold: float | None = None,
    report: File = None,
    feedback: Feedback | None = None,
) -> Section:
    """Cut any 3D `raster` that condsim wrote along a `line`: points `(n, 2)` in the raster's CRS, from left to right.

    `output` is a GeoTIFF of distance by true height, with a band for each map, such as a realization or a quantile.
    Each place takes the value of the cell that holds it. Depths are hung from the ground, if the raster knows it.

    The `report` draws the ground and the `threshold`, and for a stack the mean, the spread and the chance of exceeding.
    It also draws the `samples` within `width` of the line, by default a twentieth of its length. Their third coordinate
    is the grid's, so in depths it is minus the depth. `holes` has the name of each sample's hole.
    """
    feedback = Feedback.for_run(feedback)
    require_finite("THRESHOLD", threshold)
    require_positive("WIDTH", width)
    check_files({"OUTPUT": output}, {"OUTPUT_REPORT": report}, [raster])
    source, bands = open_maps(raster)
    names = tuple(band.name for band in bands)
    if threshold is not None and scale_of(source) != "values":
        feedback.warn(tr("INPUT is not in the data's units, so THRESHOLD has no effect. Give the stack or its mean."))
        threshold = None
    if not report and (samples is not None or threshold is not None):
        feedback.warn(tr("SAMPLES and THRESHOLD are only drawn in the report. Ask for OUTPUT_REPORT."))
    if samples is None and width is not None:
        feedback.warn(tr("WIDTH has no effect without SAMPLES."))
    cut = _cut(source, Line.through(line), feedback.part(0, 0.5))
    with Staging() as staging:
        if output:
            _write(source, cut, bands, output, feedback.part(0.5, 0.6))
        if report:
            from ...report.sections.page import section_report  # Matplotlib is slow to load

            beside = None if samples is None else holes_beside(cut, samples, holes, width, feedback)
            panels = panels_of(source, cut, names, threshold, feedback)
            staging.write_text(report, section_report(source, cut, panels, beside, threshold, feedback))
        feedback.progress(1)
    values = None
    if not output:
        require_memory(8 * len(names) * cut.plane.size, tr("Write the section to a file, or cut the mean."))
        values = np.array([cut.upright(one) for one in cut.values])
    return Section(cut.distances, cut.heights, cut.line.at(cut.distances), cut.ground, names, values)


def open_maps(path: str | os.PathLike) -> tuple[Stack, list[Band]]:
    """Any 3D raster of ours, with its maps in the place of realizations; and a band that describes each map."""
    grid = read_grid(path)
    if grid.dimensions == 2:
        raise InputError(tr("INPUT has no levels. Give a 3D raster, from a run with Z_STEP, as condsim wrote it."))
    with opened(path, "INPUT") as dataset:
        layout, tags = dataset.layout, dataset.tags()
        first_levels = [dataset.band(index) for index in range(0, layout.bands, grid.levels)]
    if layout.bands % grid.levels:
        text = tr("INPUT has {bands} bands, which is no whole number of maps of {levels} levels. Use the whole raster.")
        raise InputError(text.format(bands=layout.bands, levels=grid.levels))
    bands = []
    for number, band in enumerate(first_levels, 1):
        name = band.name.rpartition(", ")[0] or str(number)
        bands.append(Band(name, {key: text for key, text in band.tags.items() if key in _MAP_TAGS}))
    return Stack(path, grid, len(bands), tags, -1 if layout.transform[5] > 0 else 1), bands


def _cut(source: Stack, line: Line, feedback: Feedback) -> Cut:
    grid = source.grid
    stations = max(math.ceil(_STATIONS_PER_CELL * line.length / np.abs(grid.steps[:2]).min() - 1e-6), 1)
    if stations > _MOST_STATIONS:
        text = tr("LINE is {length:.4g} long, far more than the grid is wide. Shorten it, and check its CRS.")
        raise InputError(text.format(length=line.length))
    require_memory(12 * source.realizations * grid.levels * stations, tr("Shorten LINE, or cut the mean."))
    cut = cut_along(source, line, stations, range(source.realizations), feedback)
    has_data = np.isfinite(cut.values).any(axis=(0, 1))
    if not has_data.any():
        raise InputError(tr("LINE crosses no cell of INPUT that has data. Move it, and check its CRS."))
    text = tr("The line is {length:.6g} long, and {share:.0%} of it crosses cells with data.")
    feedback.note(text.format(length=line.length, share=has_data.mean()))
    if cut.shows_depths:
        text = tr(
            "INPUT is in depths, and does not know the ground along the line. So the section is drawn under flat "
            "ground at 0. For true heights, simulate with GROUND."
        )
        feedback.warn(text)
    elif cut.follows_ground:
        feedback.note(tr("The levels are depths. The section shows them at their true heights, under the ground."))
        if np.any(has_data & np.isnan(cut.ground)):
            text = tr(
                "The height of the ground is unknown along {share:.0%} of the line, and the section is empty there. "
                "Simulate with a GROUND that covers the grid."
            )
            feedback.warn(text.format(share=np.mean(has_data & np.isnan(cut.ground))))
    return cut


def _write(source: Stack, cut: Cut, bands: list[Band], output: File, feedback: Feedback) -> None:
    """The raster has no CRS, since its axes are distance and height. Its metadata holds the line."""
    tags = {name: source.tags[name] for name in _PASSED_ON if name in source.tags}
    vertices = ", ".join(f"{x!r} {y!r}" for x, y in cut.line.vertices.tolist())
    tags.update(origin_tags([source]), SECTION_LINE=f"LINESTRING ({vertices})", CONDSIM_VERSION=VERSION)
    with RasterFiles(cut.plane, tags, compress=cut.follows_ground) as files:
        writer = files.open(output, bands, {})
        for number, values in enumerate(cut.values):
            writer.write(number, cut.upright(values)[None], feedback)
            feedback.progress((number + 1) / len(bands))
        writer.finish()
