"""The function that says where to dig."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence

import numpy as np
import scipy

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.version import VERSION
from ...data.grid import Grid
from ...data.polygons import Polygon, paint
from ...decide.digging.flow import has_fast_flow
from ...decide.digging.plan import plan_dig
from ...decide.digging.promise import Promise
from ...decide.digging.result import FEWEST_FOR_INTERVAL, DigLimits
from ...decide.digging.site import Site
from ...decide.digging.target import Target
from ...raster.backend import backend
from ...raster.reading import warn_of_pixels
from ...raster.stack import Stack
from ...report.decisions.digging import answer, dig_report, warn_of_limits
from ...run.files import RasterFiles
from ...run.outputs import File, check_files

_COST_RATIO = 5.0


def dig_limits(
    stack: str | os.PathLike,
    threshold: float | None = None,
    *,
    below: bool = False,
    dig_class: str | int | None = None,
    cost_ratio: float = _COST_RATIO,
    wall_cost: float | None = None,
    confidence: float | None = None,
    most_left: float | None = None,
    mask: Sequence[Polygon] | np.ndarray | None = None,
    raster: File = None,
    report: File = None,
    feedback: Feedback | None = None,
) -> DigLimits:
    """Find the outline of least expected cost, or the least that keeps a promise, from a `stack` of realizations.

    The target is the ground above `threshold`, or `below` it, or that of `dig_class`, a name or a code. Without either,
    the threshold is the one that the stack was simulated with. The plan makes

        dug + cost_ratio * expected target left + wall_cost * wall

    least, where `dug` is an area and `wall` a length, or in 3D a volume and an area. `wall_cost` is in map units, and
    by default half a cell. Walls are vertical, and count along the edges of the grid and the mask too. In 3D a cell
    comes out only with all the ground above it.

    With `confidence` and `most_left`, both in percent, the ratio is instead the lowest at which one is that sure to
    leave at most that share of the target. Half of the realizations plan, and the others judge. The promise, and the
    high end of what is left, include an allowance for error in the model; docs/methods.md describes it.

    `mask` says where one can dig: polygons in the stack's CRS, each a list of rings, or booleans `(rows, columns)`.
    Target outside it counts as left. `raster` takes a GeoTIFF that is 1 where to dig, and `report` a page.
    """
    feedback = Feedback.for_run(feedback)
    check_files({"OUTPUT_RASTER": raster}, {"OUTPUT_REPORT": report}, [stack])
    source = _open(stack, feedback)
    target = Target.of(source, threshold, below, dig_class, feedback)
    aim = _aim(cost_ratio, confidence, most_left, source.realizations, feedback)
    wall_cost = _wall_cost(wall_cost, source.grid, feedback)
    feedback.warn_of_unused()
    if not has_fast_flow():
        text = tr(
            "SciPy {version} has only a slow method for the cut. The outline is the same, but a large grid can take "
            "minutes. SciPy 1.8 or later, which comes with newer versions of QGIS, is faster."
        )
        feedback.warn(text.format(version=scipy.__version__))
    site = Site.read(source, target, _cells_in(mask, source.grid, feedback), feedback.part(0, 0.15))
    limits = plan_dig(site, aim, wall_cost, bool(report), feedback.part(0.15, 0.95))
    warn_of_limits(limits, feedback)
    with RasterFiles(source.grid, {"FIELD": source.name, "CONDSIM_VERSION": VERSION}) as files:
        files.write_map(raster, "dig", np.where(limits.dig | ~np.isnan(limits.chances), limits.dig, np.nan), feedback)
        if report:
            files.staging.write_text(report, dig_report(limits, source.name, feedback))
    feedback.note(answer(limits))
    feedback.progress(1)
    return limits


def _open(stack: str | os.PathLike, feedback: Feedback) -> Stack:
    source = Stack.open(stack)
    if source.realizations < 2:
        text = tr(
            "INPUT is a single map, which does not show what may be left. Give the stack of realizations that a "
            "simulation wrote to OUTPUT, not a mean or a map of probabilities."
        )
        raise InputError(text)
    if source.grid.crs and backend().is_geographic(source.grid.crs):
        raise InputError(
            tr("INPUT is in longitude and latitude, where cells have no single area. Warp it to a projected CRS first.")
        )
    feedback.note(tr("INPUT holds {count} realizations.").format(count=source.realizations))
    if "CONDSIM_FORMAT" not in source.tags:
        warn_of_pixels(stack, "INPUT", feedback)
        text = tr(
            "INPUT was not written by condsim, so each of its {count} bands is taken for an equally likely map. If "
            "they are colours, dates, depths or statistics, the outline means nothing: simulate first."
        )
        say = feedback.warn if source.realizations < FEWEST_FOR_INTERVAL else feedback.note  # those have few bands
        say(text.format(count=source.realizations))
    return source


def _aim(
    cost_ratio: float, confidence: float | None, most_left: float | None, realizations: int, feedback: Feedback
) -> float | Promise:
    if confidence is None and most_left is None:
        if not 1 < cost_ratio < math.inf:
            text = tr("COST_RATIO is {value:g}. Give a number above 1: at 1 or less, digging never pays.")
            raise InputError(text.format(value=cost_ratio))
        return float(cost_ratio)
    if confidence is None or most_left is None:
        text = tr(
            "CONFIDENCE and MOST_LEFT go together. For example, 90 and 5 mean 90% sure that at most 5% of the ground "
            "above the limit is left. Give both, or neither."
        )
        raise InputError(text)
    promise = Promise(confidence, most_left)
    promise.require_realizations(realizations)
    feedback.expect(["COST_RATIO"] * (cost_ratio != _COST_RATIO))
    if 0 < most_left < 0.5:
        text = tr("MOST_LEFT is in percent, so {value:g} leaves almost nothing. For a twentieth, give 5.")
        feedback.warn(text.format(value=most_left))
    return promise


def _wall_cost(given: float | None, grid: Grid, feedback: Feedback) -> float:
    if given is None:
        half_a_cell = math.sqrt(abs(grid.steps[0] * grid.steps[1])) / 2
        feedback.note(tr("WALL_COST is {width:.4g}, half a cell.").format(width=half_a_cell))
        return half_a_cell
    if not 0 <= given < math.inf:
        raise InputError(tr("WALL_COST is {value:g}. Give a width in map units, or 0.").format(value=given))
    return float(given)


def _cells_in(mask: Sequence[Polygon] | np.ndarray | None, grid: Grid, feedback: Feedback) -> np.ndarray | None:
    """The cells whose centre lies in the `mask`, `(rows, columns)`."""
    if mask is None:
        return None
    if isinstance(mask, np.ndarray):
        if mask.shape != (grid.rows, grid.columns):
            raise InputError(tr("The mask must have one value for each row and column of the grid."))
        return np.nan_to_num(mask) != 0
    cells = np.zeros((grid.rows, grid.columns), dtype=bool)
    for polygon in mask:
        feedback.check()
        paint(cells, [polygon], True, grid)
    return cells
