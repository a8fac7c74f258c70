"""`section`, which cuts a vertical section through a 3D raster.

A GIS shows a 3D raster one level at a time, but layers and holes are best seen from the side. So the raster is read at
*stations*, the middles of equal steps along a line. That *cut* has `values` `(maps, levels, stations)`. It is then set
*upright* on its `plane`, a 2D grid whose x is the distance along the line and whose y is the true height.

A *map* is one 3D array of the raster, such as a realization or a quantile, and has a band for each level. *Tags* are
a raster's metadata.
"""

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
from ...raster.reading import open_raster
from ...raster.stack import Stack, read_grid
from ...raster.staging import Staging
from ...run.files import RasterFiles
from ...run.origins import origin_tags
from ...run.outputs import File, check_files

_STATIONS_PER_CELL = 2  # a judgement: a slanting line then misses only the cells whose corner it clips
_MOST_STATIONS = 50_000  # a judgement: no grid is that wide, so such a line lies mostly outside
_ROUNDING = 1e-6  # of a step; a judgement, so that the rounding of a line's length adds no station
_CUT_BYTES = 12  # for each value of the cut: a judgement that three Float32 copies are held at once
_UPRIGHT_BYTES = 8  # for each value that is returned: Float32, in a list and then in one array
_INHERITED_TAGS = ("FIELD", "UNIT", "CONTENT", "CLASSES", "METHOD", "SEED")  # those of the raster that a section keeps
_MAP_TAGS = ("REALIZATION", "PERCENTAGE", "THRESHOLD", "CLASS")  # those of a band that say which map it belongs to


@dataclass(frozen=True, eq=False)
class Section:
    """What `section` returns: a raster's maps on a vertical plane. All lengths are in the unit of the raster's CRS.

    Attributes
    ----------
    distances : numpy.ndarray
        The distance `(distances,)` of each column's middle from the start of the line.
    heights : numpy.ndarray
        The true height `(heights,)` of each row's middle, from the top down. If the raster is in depths and does not
        know the ground, these are minus the depths.
    coordinates : numpy.ndarray
        The x and y `(distances, 2)` of each column, in the raster's CRS.
    ground : numpy.ndarray
        The height `(distances,)` of the surface at each column, or NaN where the raster does not know it.
    names : tuple of str
        The name of each map, such as "realization 1" or "P10".
    values : numpy.ndarray or None
        The maps, as Float32 `(maps, heights, distances)`, with NaN where there is no data. It is `None` if they went to
        a file.

    Examples
    --------
    >>> import tempfile
    >>> import condsim
    >>> grid = condsim.Grid.from_extent((0, 40, 0, 30), cell_size=10).with_levels(0, 10, 5)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     mean = f"{folder}/mean.tif"
    ...     _ = condsim.simulate(None, grid, "1 spherical(30)", seed=1, outputs=condsim.Outputs(mean=mean))
    ...     cut = section(mean, [(0, 15), (20, 15)])
    >>> cut.names, cut.distances.tolist(), cut.heights.tolist()
    (('mean',), [2.5, 7.5, 12.5, 17.5], [7.5, 2.5])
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
    """Cut a vertical section through a 3D raster, along a line that may bend.

    The line is read about every half cell. Each place takes the value of the cell that holds it, so nothing is
    interpolated. Depths are put at their true heights if the raster knows the ground, and otherwise under flat ground
    at 0, with a warning.

    Parameters
    ----------
    raster : path
        Any 3D raster that condsim wrote: realizations, a summary, classes or a kriged map.
    line : array_like
        The x and y `(n, 2)` of two or more points, in the raster's CRS. The first is on the left of the section.
    output : path, optional
        A GeoTIFF to write, of distance by true height, with a band for each map, such as a realization or a quantile.
        It has no CRS. Without it, the values are returned in `Section.values`.
    samples : Samples, optional
        Samples to draw in the report. Their third coordinate is the grid's, so in depths it is minus the depth.
    holes : sequence, optional
        The name of each sample's hole, with which the report draws the holes.
    width : float, optional
        How far from the line, on either side and in map units, a sample may lie and be drawn. By default it is a
        twentieth of the line's length, and at least a cell.
    threshold : float, optional
        A limit or a cut-off, in the data's units. The report outlines the cells above it.
    report : path, optional
        An HTML page to write, which draws the section with the ground. A stack of amounts is shown by its mean, its
        standard deviation, any chance of exceeding the threshold, and one realization.
    feedback : Feedback, optional
        Receives notes, warnings and progress, and can cancel. By default messages go to the `condsim` logger.

    Returns
    -------
    Section
        The `names` of the maps, the `distances` and `heights`, and without an `output` the `values`
        `(maps, heights, distances)`.

    Raises
    ------
    InputError
        If `raster` is not a whole 3D raster, if the line has no length, crosses no data or is far longer than the grid
        is wide, if the samples to draw are 2D, if the section would not fit in memory, or if a file may not be written.
    OutputError
        If writing a file fails. No earlier file is then changed.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    >>> import tempfile
    >>> import condsim
    >>> grid = condsim.Grid.from_extent((0, 40, 0, 30), cell_size=10).with_levels(0, 10, 5)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     stack = f"{folder}/stack.tif"
    ...     _ = condsim.simulate(None, grid, "1 spherical(30)", realizations=3, seed=1, outputs=condsim.Outputs(stack))
    ...     cut = section(stack, [(0, 15), (25, 15), (25, 0)])
    >>> cut.values.shape  # maps, heights, distances
    (3, 2, 8)
    """
    feedback = Feedback.for_run(feedback)
    require_finite("THRESHOLD", threshold)
    require_positive("WIDTH", width)
    check_files({"OUTPUT": output}, {"OUTPUT_REPORT": report}, [raster])
    source, bands = open_maps(raster)
    names = tuple(band.name for band in bands)
    if threshold is not None and scale_of(source) != "values":  # as for a map of spreads, chances or classes
        feedback.warn(tr("INPUT is not in the data's units, so THRESHOLD has no effect. Give the stack or its mean."))
        threshold = None
    if not report and (samples is not None or threshold is not None):
        feedback.warn(tr("SAMPLES and THRESHOLD are only drawn in the report. Ask for OUTPUT_REPORT."))
    if samples is None and width is not None:
        feedback.warn(tr("WIDTH has no effect without SAMPLES. Give the samples to draw, or leave it out."))

    cut = _read_cut(source, Line.through(line), feedback.part(0, 0.5))
    with Staging() as staging:
        if output:
            _write_section(source, cut, bands, output, feedback.part(0.5, 0.6))
        if report:
            from ...report.sections.page import section_report  # Matplotlib is slow to load

            nearby_holes = None if samples is None else holes_beside(cut, samples, holes, width, feedback)
            panels = panels_of(source, cut, names, threshold, feedback)
            staging.write_text(report, section_report(source, cut, panels, nearby_holes, threshold, feedback))
        feedback.progress(1)

    values = None
    if not output:
        needed_bytes = _UPRIGHT_BYTES * len(names) * cut.plane.size
        require_memory(needed_bytes, tr("Write the section to a file, or cut the mean."))
        values = np.array([cut.upright(map_values) for map_values in cut.values])
    return Section(
        distances=cut.distances,
        heights=cut.heights,
        coordinates=cut.line.points_at(cut.distances),
        ground=cut.ground,
        names=names,
        values=values,
    )


def open_maps(path: str | os.PathLike) -> tuple[Stack, list[Band]]:
    """Open any 3D raster that condsim wrote, and return it with the name and tags of each of its maps, as a `Band`.

    It is returned as a `Stack`, whose "realizations" are its maps, whatever they show. Raises `InputError` if it is 2D,
    or if its bands are no whole number of maps.
    """
    grid = read_grid(path)
    if grid.dimensions == 2:
        raise InputError(tr("INPUT has no levels. Give a 3D raster, from a run with Z_STEP, as condsim wrote it."))
    with open_raster(path, "INPUT") as dataset:
        layout = dataset.layout
        tags = dataset.tags()
        top_bands = [dataset.band(index) for index in range(0, layout.bands, grid.levels)]
    if layout.bands % grid.levels:
        text = tr("INPUT has {bands} bands, which is no whole number of maps of {levels} levels. Use the whole raster.")
        raise InputError(text.format(bands=layout.bands, levels=grid.levels))

    map_bands = []
    for number, band in enumerate(top_bands, 1):
        map_name = band.name.rpartition(", ")[0] or str(number)  # a band's name is its map's, a comma, and its level
        map_tags = {key: text for key, text in band.tags.items() if key in _MAP_TAGS}
        map_bands.append(Band(map_name, map_tags))
    row_step = -1 if layout.transform[5] > 0 else 1  # -1 if the rows are stored from south to north
    return Stack(path, grid, len(map_bands), tags, row_step), map_bands


def _read_cut(source: Stack, line: Line, feedback: Feedback) -> Cut:
    """Return the values of all maps of `source` along `line`, and warn where their true heights are unknown.

    Raises `InputError` if the line is far too long, or crosses no cell with data.
    """
    grid = source.grid
    shorter_cell_side = np.abs(grid.steps[:2]).min()
    stations = max(math.ceil(_STATIONS_PER_CELL * line.length / shorter_cell_side - _ROUNDING), 1)
    if stations > _MOST_STATIONS:
        text = tr("LINE is {length:.4g} long, far more than the grid is wide. Shorten it, and check its CRS.")
        raise InputError(text.format(length=line.length))
    require_memory(_CUT_BYTES * source.realizations * grid.levels * stations, tr("Shorten LINE, or cut the mean."))

    cut = cut_along(source, line, stations, range(source.realizations), feedback)
    has_data = np.isfinite(cut.values).any(axis=(0, 1))  # for each station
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
        lacks_ground = has_data & np.isnan(cut.ground)
        if lacks_ground.any():
            text = tr(
                "The height of the ground is unknown along {share:.0%} of the line, and the section is empty there. "
                "Simulate with a GROUND that covers the grid."
            )
            feedback.warn(text.format(share=lacks_ground.mean()))
    return cut


def _write_section(source: Stack, cut: Cut, bands: list[Band], output: File, feedback: Feedback) -> None:
    """Write the `cut` through `source` upright to the GeoTIFF `output`, with one of the `bands` for each map.

    The raster has no CRS, since its axes are distance and height. Its tag SECTION_LINE holds the line, as WKT.
    """
    tags = {name: source.tags[name] for name in _INHERITED_TAGS if name in source.tags}
    vertices = ", ".join(f"{x!r} {y!r}" for x, y in cut.line.vertices.tolist())
    tags.update(origin_tags([source]), SECTION_LINE=f"LINESTRING ({vertices})", CONDSIM_VERSION=VERSION)
    # A section that follows the ground repeats each level over several rows, and has much empty air, so it packs well.
    with RasterFiles(cut.plane, tags, compress=cut.follows_ground) as files:
        writer = files.open(output, bands, {})
        for number, map_values in enumerate(cut.values):
            writer.write(number, cut.upright(map_values)[None], feedback)
            feedback.progress((number + 1) / len(bands))
        writer.finish()
