"""`zonal_risk`, which says how uncertain the mean, the total and the area above a limit are in each polygon.

The errors of neighbouring cells go together, so the uncertainty of an area cannot be added up from that of its cells.
Instead, each *zone* is measured in every realization of a *stack*, the raster of all realizations. The spread of those
measures is the uncertainty.
"""

from __future__ import annotations

import os
from collections.abc import Sequence

from ..assess.classes.zones import ClassAreas, measure_classes
from ..assess.zones import ZonalRisk, Zone, measure_zones
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.settings import require_finite, require_positive
from ..raster.reading import warn_of_pixels
from ..raster.stack import Stack
from ..raster.staging import Staging
from ..run.outputs import File, check_files


def zonal_risk(
    stack: str | os.PathLike,
    zones: Sequence[Zone],
    threshold: float | None = None,
    *,
    density: float = 1.0,
    report: File = None,
    by_level: bool = False,
    feedback: Feedback | None = None,
) -> ZonalRisk | ClassAreas:
    """Measure each zone in every realization of `stack`, on all its levels, in bounded memory.

    Each cell weighs as much as the area, or in 3D the volume, that the zone covers of it. So a zone's total is

        sum of value * covered area * density

    over its cells with data. In a stack of blocks from `summarize`, only the blocks' cells with data count. Areas are
    in the square of the CRS's unit, and are those on the ground if the CRS distorts them.

    Parameters
    ----------
    stack : path
        The realizations that a simulation wrote, or any raster with a realization in each band. A stack of classes
        gives the area of each class instead.
    zones : sequence of Zone
        The areas, in the stack's CRS. A zone is the union of its polygons. Zones may overlap: each has its own figures,
        and the grade-tonnage curves are over the union of all.
    threshold : float, optional
        A limit or a cut-off, in the data's units. It adds the area strictly above it, and the chance that a zone's mean
        exceeds it. Not for classes.
    density : float, default 1
        The mass per unit of area, or in 3D of volume. It multiplies totals and tonnages. Not for classes.
    report : path, optional
        An HTML page to write, with a table of the zones, the grade-tonnage plot, and in 3D the figures by level.
    by_level : bool, default False
        Whether to measure each level too. The result's `levels.table()` then has a row for each zone and level.
    feedback : Feedback, optional
        Receives notes, warnings and progress, and can cancel. By default messages go to the `condsim` logger.

    Returns
    -------
    ZonalRisk or ClassAreas
        Each zone's measures in each realization; a `ClassAreas` for a stack of classes. Their `table()` has each zone's
        statistics by column name, such as `total_p50` and `p_exceed`.

    Raises
    ------
    InputError
        If `stack` cannot be read as realizations, if no zone holds a cell with data, if `threshold` is not finite or
        `density` is not positive, or if the report may not be written.
    OutputError
        If writing the report fails.
    Cancelled
        If `feedback` asks to stop.

    Examples
    --------
    The plot covers two cells of 100 m², and a sample fixes the value of each.

    >>> import tempfile
    >>> import numpy as np
    >>> import condsim
    >>> samples = condsim.Samples([[5, 5], [15, 5]], [2.0, 4.0])
    >>> grid = condsim.Grid.from_extent((0, 40, 0, 10), cell_size=10)
    >>> plot = Zone("plot", [[np.array([(0, 0), (20, 0), (20, 10), (0, 10)])]])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     stack = f"{folder}/stack.tif"
    ...     _ = condsim.simulate(samples, grid, "1 spherical(30)", seed=1, outputs=condsim.Outputs(stack))
    ...     table = zonal_risk(stack, [plot], threshold=3.5).table()
    >>> [round(float(table[column][0])) for column in ("mean_p50", "total_p50", "area_p50", "p_exceed")]
    [3, 600, 100, 0]
    """
    feedback = Feedback.for_run(feedback)
    require_finite("THRESHOLD", threshold)
    require_positive("DENSITY", density)
    check_files({}, {"OUTPUT_REPORT": report}, [stack])
    source = Stack.open(stack)
    if "CONDSIM_FORMAT" not in source.tags:  # another program's raster may hold undeclared codes for missing values
        warn_of_pixels(stack, "INPUT", feedback)
    if by_level and source.grid.dimensions == 2:
        feedback.warn(tr("INPUT is 2D, so OUTPUT_LEVELS has a single level. Simulate with Z_STEP for more."))

    if legend := source.legend:  # the stack holds classes, for which these two parameters mean nothing
        is_given = {"THRESHOLD": threshold is not None, "DENSITY": density != 1}
        feedback.expect(name for name in is_given if is_given[name])  # so that the next line warns of these
        feedback.warn_of_unused()
        areas = measure_classes(source, legend, zones, feedback, by_level)
        if report:
            from ..report.zones import class_areas_report  # Matplotlib is slow to load

            with Staging() as staging:
                staging.write_text(report, class_areas_report(areas, source.name, feedback))
        return areas

    risk = measure_zones(source, zones, threshold, density, feedback, by_level)
    if report:
        from ..report.zones import zones_report  # Matplotlib is slow to load

        with Staging() as staging:
            staging.write_text(report, zones_report(risk, source.name, source.grid.dimensions, density, feedback))
    return risk
