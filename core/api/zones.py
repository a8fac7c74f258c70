"""The function that gives the risk by zone."""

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

    Each cell weighs as much as the area that the zone covers of it. A zone is the union of its polygons, and the
    grade-tonnage curves are over the union of all zones. In a stack of blocks, only the cells with data count.
    A stack of classes gives the area of each instead. With `by_level`, the result's `levels.table()` has a row for
    each zone and level.
    """
    feedback = Feedback.for_run(feedback)
    require_finite("THRESHOLD", threshold)
    require_positive("DENSITY", density)
    check_files({}, {"OUTPUT_REPORT": report}, [stack])
    source = Stack.open(stack)
    if "CONDSIM_FORMAT" not in source.tags:
        warn_of_pixels(stack, "INPUT", feedback)
    if by_level and source.grid.dimensions == 2:
        feedback.warn(tr("INPUT is 2D, so OUTPUT_LEVELS has a single level. Simulate with Z_STEP for more."))
    if legend := source.legend:
        feedback.expect(["THRESHOLD"] * (threshold is not None) + ["DENSITY"] * (density != 1))
        feedback.warn_of_unused()
        areas = measure_classes(source, legend, zones, feedback, by_level)
        if report:
            from ..report.zones import class_areas_report

            with Staging() as staging:
                staging.write_text(report, class_areas_report(areas, source.name, feedback))
        return areas
    found = measure_zones(source, zones, threshold, density, feedback, by_level)
    if report:
        from ..report.zones import zones_report  # Matplotlib is slow to load

        with Staging() as staging:
            staging.write_text(report, zones_report(found, source.name, source.grid.dimensions, density, feedback))
    return found
