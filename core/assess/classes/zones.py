"""Each class's area in each zone, over the realizations."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base.feedback import Feedback
from ...raster.legend import Legend
from ...raster.stack import Stack
from ..zones import Zone, measure_zones

PERCENTAGES = (5, 50, 95)


@dataclass(frozen=True, eq=False)
class ClassAreas:
    """`areas` (in 3D, volumes) is `(classes, zones, realizations)`, in `unit` on the ground; NaN for an empty zone."""

    names: tuple[str, ...]
    classes: dict[int, str]
    coverage: np.ndarray
    areas: np.ndarray
    unit: str = ""

    def table(self) -> dict[str, np.ndarray]:
        """For each class its mean area, P5, P50 and P95, and its share of the zone's area with data."""
        columns, means = {"coverage": self.coverage}, self.areas.mean(axis=2)
        for stem, areas, mean in zip(self.stems, self.areas, means):
            columns[f"{stem}_mean"] = mean
            columns.update({f"{stem}_p{p:02}": np.percentile(areas, p, axis=1) for p in PERCENTAGES})
            columns[f"{stem}_share"] = mean / means.sum(axis=0)
        largest = np.array(list(self.classes.values()))[means.argmax(axis=0)]
        return {**columns, "main_class": np.where(np.isnan(means[0]), "", largest)}

    @property
    def stems(self) -> list[str]:
        """The classes' names as the start of a column's; or their codes, if that would confuse two."""
        stems = [
            re.sub(r"^(?=\d)", "c", re.sub(r"\W+", "_", name.replace("-", "m", name[0] == "-")))[:40]
            for name in self.classes.values()
        ]
        distinct = len({stem.casefold() for stem in stems}) == len(stems)
        return stems if distinct else [f"c{code}".replace("-", "m") for code in self.classes]


def measure_classes(source: Stack, legend: Legend, zones: Sequence[Zone], feedback: Feedback) -> ClassAreas:
    found = []
    for number, code in enumerate(legend.codes):
        stage = feedback.part(number / len(legend), (number + 1) / len(legend))
        found.append(measure_zones(replace(source, only=code), zones, None, 1.0, stage))
    areas, classes = np.array([one.totals for one in found]), dict(zip(legend.codes, legend.names))
    return ClassAreas(found[0].names, classes, found[0].coverage, areas, found[0].unit)
