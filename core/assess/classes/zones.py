"""Each class's area in each zone, over the realizations."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base.feedback import Feedback
from ...raster.legend import Legend
from ...raster.stack import Stack
from ..zones import Levels, ZonalRisk, Zone, measure_zones

PERCENTAGES = (5, 50, 95)


@dataclass(frozen=True, eq=False)
class ClassAreas:
    """`areas` (in 3D, volumes) is `(classes, zones, realizations)`, in `unit` on the ground; NaN for an empty zone.

    `levels` has each zone's figures by level, if they were asked for, and in 3D `profile` has those of the union.
    """

    names: tuple[str, ...]
    classes: dict[int, str]
    coverage: np.ndarray
    areas: np.ndarray
    unit: str = ""
    levels: Levels | None = None
    profile: Levels | None = None

    def table(self) -> dict[str, np.ndarray]:
        """For each class its mean area, P5, P50 and P95, and its share of the zone's area with data."""
        columns, means = {"coverage": self.coverage}, self.areas.mean(axis=2)
        with_data = np.where(means.sum(axis=0) > 0, means.sum(axis=0), np.nan)
        for stem, areas, mean in zip(self.stems, self.areas, means):
            columns[f"{stem}_mean"] = mean
            columns.update({f"{stem}_p{p:02}": np.percentile(areas, p, axis=1) for p in PERCENTAGES})
            columns[f"{stem}_share"] = mean / with_data
        largest = np.array(list(self.classes.values()))[means.argmax(axis=0)]
        return {**columns, "main_class": np.where(np.isnan(with_data), "", largest)}

    @property
    def stems(self) -> list[str]:
        """The classes' names as the start of a column's; or their codes, if that would confuse two."""
        stems = [
            re.sub(r"^(?=\d)", "c", re.sub(r"\W+", "_", name.replace("-", "m", name[0] == "-")))[:40]
            for name in self.classes.values()
        ]
        distinct = len({stem.casefold() for stem in stems}) == len(stems)
        return stems if distinct else [f"c{code}".replace("-", "m") for code in self.classes]


def measure_classes(
    source: Stack, legend: Legend, zones: Sequence[Zone], feedback: Feedback, by_level: bool = False
) -> ClassAreas:
    found = []
    for number, code in enumerate(legend.codes):
        stage = feedback.part(number / len(legend), (number + 1) / len(legend))
        found.append(measure_zones(replace(source, only=code), zones, None, 1.0, stage, by_level))
    return _gathered(found, legend)


def _gathered(by_class: Sequence[ZonalRisk], legend: Legend) -> ClassAreas:
    """From the figures of each class's indicator, whose totals are its areas."""
    first, areas = by_class[0], np.array([risk.totals for risk in by_class])
    levels = _gathered_levels([risk.levels for risk in by_class if risk.levels], legend)
    profile = _gathered_levels([risk.profile for risk in by_class if risk.profile], legend)
    return ClassAreas(
        first.names, dict(zip(legend.codes, legend.names)), first.coverage, areas, first.unit, levels, profile
    )


def _gathered_levels(by_class: Sequence[Levels], legend: Legend) -> Levels | None:
    if not by_class:
        return None
    by_level = zip(*(levels.risks for levels in by_class))
    return Levels(by_class[0].bounds, [_gathered(risks, legend) for risks in by_level])
