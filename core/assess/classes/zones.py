"""The area of each class, such as a soil type, in each zone and realization.

A class's *indicator* is 1 where the class is and 0 elsewhere, so its total over a zone is the class's area there. The
*stack*, a raster file of realizations, is therefore measured once for each class as if it held that indicator.
In 3D, read volume for area.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base.feedback import Feedback
from ...raster.legend import Legend
from ...raster.stack import Stack
from ..zones import Levels, ZonalRisk, Zone, measure_zones

PERCENTAGES = (5, 50, 95)  # the median, and the ends of the 90% interval
_LONGEST_STEM = 40  # characters; a judgement


@dataclass(frozen=True, eq=False)
class ClassAreas:
    """The area of each class in each zone and realization, as `zonal_risk` returns it for a stack of classes.

    In 3D, read volume for area.

    Attributes
    ----------
    names : tuple of str
        The zones' names, in the order given.
    classes : dict of int to str
        The classes' names by their codes, in the order of the first axis of `areas`.
    coverage : ndarray, shape (zones,)
        The share of each zone's area that has data.
    areas : ndarray, shape (classes, zones, realizations)
        The areas, in `unit`. They are NaN for a zone without data.
    unit : str
        The unit of the areas, such as m² or ft³. They are areas on the ground, even if the CRS distorts them.
    levels : Levels or None
        Each zone's figures by level, if `by_level` asked for them.
    profile : Levels or None
        In 3D, the figures of the union of the zones by level.

    Examples
    --------
    One zone, with two classes in three realizations:

    >>> areas = np.array([[[60.0, 70.0, 80.0]], [[40.0, 30.0, 20.0]]])
    >>> table = ClassAreas(("plot",), {1: "sandy loam", 2: "clay"}, np.array([1.0]), areas, "m²").table()
    >>> table["sandy_loam_mean"].tolist(), table["clay_share"].tolist(), table["main_class"].tolist()
    ([70.0], [0.3], ['sandy loam'])
    """

    names: tuple[str, ...]
    classes: dict[int, str]
    coverage: np.ndarray
    areas: np.ndarray
    unit: str = ""
    levels: Levels | None = None
    profile: Levels | None = None

    def table(self) -> dict[str, np.ndarray]:
        """Return a table with a row for each zone, which summarizes its realizations.

        Returns
        -------
        dict of str to ndarray of shape (zones,)
            The columns by name. First comes `coverage`. Each class has, after its entry in `stems`, the `_mean`,
            `_p05`, `_p50` and `_p95` of its area, and its `_share` of the zone's area with data. Last comes
            `main_class`, the name of the class with the largest mean area, which is empty for a zone without data.
        """
        mean_areas = self.areas.mean(axis=2)
        area_with_data = mean_areas.sum(axis=0)
        area_with_data = np.where(area_with_data > 0, area_with_data, np.nan)
        columns = {"coverage": self.coverage}
        for stem, areas, mean_area in zip(self.stems, self.areas, mean_areas):
            columns[f"{stem}_mean"] = mean_area
            for percentage in PERCENTAGES:
                columns[f"{stem}_p{percentage:02}"] = np.percentile(areas, percentage, axis=1)
            columns[f"{stem}_share"] = mean_area / area_with_data
        main_classes = np.array(list(self.classes.values()))[mean_areas.argmax(axis=0)]
        columns["main_class"] = np.where(np.isnan(area_with_data), "", main_classes)
        return columns

    @property
    def stems(self) -> list[str]:
        """The start of the names of each class's columns in `table`.

        It comes from the class's name. If that would confuse two classes, all come from the codes, as `c3` does.
        """
        stems = [_column_stem(name) for name in self.classes.values()]
        if len({stem.casefold() for stem in stems}) == len(stems):
            return stems
        return [f"c{code}".replace("-", "m") for code in self.classes]


def _column_stem(name: str) -> str:
    """Return a class's name in a form that can start the name of a column.

    >>> [_column_stem(name) for name in ("sandy loam", "3", "-3")]
    ['sandy_loam', 'c3', 'm3']
    """
    stem = re.sub(r"^-", "m", name)
    stem = re.sub(r"\W+", "_", stem)
    stem = re.sub(r"^(?=\d)", "c", stem)
    return stem[:_LONGEST_STEM]


def measure_classes(
    source: Stack, legend: Legend, zones: Sequence[Zone], feedback: Feedback, by_level: bool = False
) -> ClassAreas:
    """Measure the area of each class of the `legend` in each zone, in every realization of the stack `source`.

    With `by_level`, the zones' figures on each level are kept too.
    """
    risks = []
    for number, code in enumerate(legend.codes):
        stage = feedback.part(number / len(legend), (number + 1) / len(legend))
        indicator = replace(source, only_class=code)  # reads as 1 in that class, and 0 in any other
        risks.append(measure_zones(indicator, zones, threshold=None, density=1.0, feedback=stage, by_level=by_level))
    return _class_areas(risks, legend)


def _class_areas(by_class: Sequence[ZonalRisk], legend: Legend) -> ClassAreas:
    """Join the results of the classes' indicators, whose totals are the areas. They come in the legend's order."""
    return ClassAreas(
        names=by_class[0].names,
        classes=dict(zip(legend.codes, legend.names)),
        coverage=by_class[0].coverage,
        areas=np.array([risk.totals for risk in by_class]),
        unit=by_class[0].unit,
        levels=_class_areas_by_level([risk.levels for risk in by_class if risk.levels], legend),
        profile=_class_areas_by_level([risk.profile for risk in by_class if risk.profile], legend),
    )


def _class_areas_by_level(by_class: Sequence[Levels], legend: Legend) -> Levels | None:
    """Join the `Levels` of the classes' indicators into one with a `ClassAreas` for each level; `None` if none come."""
    if not by_class:
        return None
    by_level = zip(*(levels.risks for levels in by_class))
    return Levels(by_class[0].bounds, [_class_areas(risks, legend) for risks in by_level])
