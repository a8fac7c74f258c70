"""`dig_limits`, which draws the outline to dig from a stack of realizations.

Digging where the mean map exceeds a limit leaves much of what truly exceeds it, and gives an outline too ragged to dig.
So the cost of digging, the expected cost of what is left and the cost of the walls are weighed together.

A *stack* is the raster of all realizations. The *target* is the ground that ought to be dug, such as that above a
limit. The *aim* is either a cost ratio, or a *promise* such as "90% sure that at most 5% of the target is left".
"""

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

_DEFAULT_COST_RATIO = 5.0  # a judgement: ground is then dug from a chance of about one in five
_LIKELY_FRACTION = 0.5  # a judgement: a MOST_LEFT below this was probably meant as a fraction, not as a percentage


def dig_limits(
    stack: str | os.PathLike,
    threshold: float | None = None,
    *,
    below: bool = False,
    dig_class: str | int | None = None,
    cost_ratio: float = _DEFAULT_COST_RATIO,
    wall_cost: float | None = None,
    confidence: float | None = None,
    most_left: float | None = None,
    mask: Sequence[Polygon] | np.ndarray | None = None,
    raster: File = None,
    report: File = None,
    feedback: Feedback | None = None,
) -> DigLimits:
    """Find the outline to dig that has the least expected cost, or the least outline that keeps a promise.

    The target is the ground above `threshold`, or `below` it, or that of `dig_class`. The plan makes

        dug + cost_ratio * expected target left + wall_cost * wall

    least, where `dug` is an area and `wall` a length, or in 3D a volume and an area. That is a minimum cut (Picard,
    1976). Walls are vertical, and count along the edges of the grid and the mask too. In 3D a cell comes out only with
    all the ground above it. Nothing beside or below the grid is counted.

    Parameters
    ----------
    stack : path
        At least two realizations in a projected CRS: those that a simulation wrote, or one in each band of any raster.
    threshold : float, optional
        The limit or cut-off, in the data's units. Without this or `dig_class`, it is the one that the stack was
        simulated with.
    below : bool, default False
        Whether to dig the ground below the threshold, as for pH, and not that above it.
    dig_class : str or int, optional
        For a stack of classes, the name or the code of the one to dig.
    cost_ratio : float, default 5
        What it costs to leave target ground, over what it costs to dig as much. It must be above 1. At 5, ground is dug
        from a chance of about one in five. A promise replaces it.
    wall_cost : float, optional
        A width in map units: a wall costs as much as digging a strip this wide along it. More gives fewer and plainer
        patches. By default it is half a cell.
    confidence, most_left : float, optional
        A promise, with both in percent: 90 and 5 mean 90% sure that at most 5% of the target is left. The cost ratio is
        then the lowest that keeps it. Half of the realizations plan and the others judge, so 90% takes at least 18. The
        promise, and the high end of what is left, allow for error in the model, as docs/methods.md describes.
    mask : sequence of polygons, or numpy.ndarray, optional
        Where one can dig, by default anywhere. Give polygons in the stack's CRS, each a list of rings `(vertices, 2)`
        with the outer one first, or booleans `(rows, columns)`. A cell can be dug if its centre is inside. Target
        outside the mask counts as left.
    raster : path, optional
        A GeoTIFF to write, which is 1 where to dig and 0 in the other cells with data, with a band for each level.
    report : path, optional
        An HTML page to write, with the answer, a map, and the curve of what is left against what is dug.
    feedback : Feedback, optional
        Receives notes, warnings and progress, and can cancel. By default messages go to the `condsim` logger.

    Returns
    -------
    DigLimits
        The plan as cells in `dig` and as polygons in `patches`, and how much is `dug`, in `unit`. Each estimate, such
        as `left`, has a `mean`, and the `low` and `high` ends of its 90% interval. `table` replays the plan on each
        realization.

    Raises
    ------
    InputError
        If `stack` is no stack of realizations or is in degrees, if nothing says what the target is, if a number is out
        of range, if a promise lacks a half, has too few realizations or cannot be kept within `mask`, or if a file may
        not be written.
    OutputError
        If writing a file fails. No earlier file is then changed.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    Each of four cells of 100 m² holds a sample, and the western two lie above the limit.

    >>> import tempfile
    >>> import condsim
    >>> lead = condsim.Samples([[5, 5], [15, 5], [25, 5], [35, 5]], [900.0, 700.0, 80.0, 40.0])
    >>> grid = Grid.from_extent((0, 40, 0, 10), cell_size=10)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     stack = f"{folder}/lead.tif"
    ...     _ = condsim.simulate(lead, grid, "1 spherical(30)", realizations=20, seed=1, outputs=condsim.Outputs(stack))
    ...     plan = dig_limits(stack, threshold=500)
    >>> plan.dig.tolist(), float(plan.dug), plan.left.high
    ([[True, True, False, False]], 200.0, 0.0)
    """
    feedback = Feedback.for_run(feedback)
    check_files({"OUTPUT_RASTER": raster}, {"OUTPUT_REPORT": report}, [stack])
    source = _open_stack(stack, feedback)
    target = Target.of(source, threshold, below, dig_class, feedback)
    aim = _choose_aim(cost_ratio, confidence, most_left, source.realizations, feedback)
    wall_cost = _choose_wall_cost(wall_cost, source.grid, feedback)
    feedback.warn_of_unused()
    if not has_fast_flow():
        text = tr(
            "SciPy {version} has only a slow method for the cut. The outline is the same, but a large grid can take "
            "minutes. SciPy 1.8 or later, which comes with newer versions of QGIS, is faster."
        )
        feedback.warn(text.format(version=scipy.__version__))

    diggable_cells = _cells_in_mask(mask, source.grid, feedback)
    site = Site.read(source, target, diggable_cells, feedback.part(0, 0.15))
    needs_curve = bool(report)  # of what other cost ratios would dig and leave
    limits = plan_dig(site, aim, wall_cost, needs_curve, feedback.part(0.15, 0.95))
    warn_of_limits(limits, feedback)

    with RasterFiles(source.grid, {"FIELD": source.name, "CONDSIM_VERSION": VERSION}) as files:
        # `chances` has each cell's chance of being target, and is NaN where the stack has no data.
        is_shown = limits.dig | ~np.isnan(limits.chances)  # a cell without data is dug if it covers one that is
        files.write_map(raster, "dig", np.where(is_shown, limits.dig, np.nan), feedback)
        if report:
            files.staging.write_text(report, dig_report(limits, source.name, feedback))
    feedback.note(answer(limits))
    feedback.progress(1)
    return limits


def _open_stack(path: str | os.PathLike, feedback: Feedback) -> Stack:
    """Open the stack at `path`, and say what its bands are taken for if another program wrote it.

    Raises `InputError` if it is a single map, or is in longitude and latitude.
    """
    source = Stack.open(path)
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
        warn_of_pixels(path, "INPUT", feedback)  # if it seems to hold classes, or a code for missing values
        text = tr(
            "INPUT was not written by condsim, so each of its {count} bands is taken for an equally likely map. If "
            "they are colours, dates, depths or statistics, the outline means nothing: simulate first."
        )
        # Rasters of those kinds have few bands, so one with many draws only a note.
        say = feedback.warn if source.realizations < FEWEST_FOR_INTERVAL else feedback.note
        say(text.format(count=source.realizations))
    return source


def _choose_aim(
    cost_ratio: float, confidence: float | None, most_left: float | None, realizations: int, feedback: Feedback
) -> float | Promise:
    """Return the promise that `confidence` and `most_left` make, both in percent, or without them the `cost_ratio`.

    Raises `InputError` if the aim is out of range, if half of a promise is missing, or if the stack's number of
    `realizations` is too small to judge it.
    """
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
    # A promise does not use the cost ratio. So one that was changed is listed for the caller's `warn_of_unused`.
    feedback.expect(["COST_RATIO"] if cost_ratio != _DEFAULT_COST_RATIO else [])
    if 0 < most_left < _LIKELY_FRACTION:
        text = tr("MOST_LEFT is in percent, so {value:g} leaves almost nothing. For a twentieth, give 5.")
        feedback.warn(text.format(value=most_left))
    return promise


def _choose_wall_cost(wall_cost: float | None, grid: Grid, feedback: Feedback) -> float:
    """Return `wall_cost`, a width in map units, or for `None` half the side of a square as large as a cell of `grid`.

    Raises `InputError` if it is negative or not finite.
    """
    if wall_cost is None:
        half_a_cell = math.sqrt(abs(grid.steps[0] * grid.steps[1])) / 2
        feedback.note(tr("WALL_COST is {width:.4g}, half a cell.").format(width=half_a_cell))
        return half_a_cell
    if not 0 <= wall_cost < math.inf:
        raise InputError(tr("WALL_COST is {value:g}. Give a width in map units, or 0.").format(value=wall_cost))
    return float(wall_cost)


def _cells_in_mask(mask: Sequence[Polygon] | np.ndarray | None, grid: Grid, feedback: Feedback) -> np.ndarray | None:
    """Return booleans `(rows, columns)` that mark the cells whose centre lies in `mask`, or `None` without a mask.

    In a mask that is an array already, zero and NaN are outside. Raises `InputError` if it has another shape.
    """
    if mask is None:
        return None
    if isinstance(mask, np.ndarray):
        if mask.shape != (grid.rows, grid.columns):
            raise InputError(tr("The mask must have one value for each row and column of the grid."))
        return np.nan_to_num(mask) != 0
    is_inside = np.zeros((grid.rows, grid.columns), dtype=bool)
    for polygon in mask:
        feedback.check()  # raises `Cancelled` if the user has asked to stop
        paint(is_inside, [polygon], True, grid)
    return is_inside
