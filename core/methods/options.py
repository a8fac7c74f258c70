"""The simulation methods and what each one takes. A raster is a file, or an array on the grid."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Union

import numpy as np

from ..base.errors import InputError
from ..base.language import tr
from ..data.samples import Samples
from ..data.settings import COKRIGINGS, require_choice
from ..raster.reading import RasterSource
from ..variogram.model import Variogram


@dataclass(frozen=True, eq=False)
class Domains:
    """Rock types or other classes, each with its own distribution and variogram.

    `classes` holds whole numbers; `names` may label them. `variograms` maps a label to its model.
    In `boundaries`, row i and column j is 1 if type i may inform type j, with the types in rising
    order; by default all are hard. A type whose own entry is 0 is not simulated.
    """

    classes: RasterSource
    variograms: Mapping[str, Variogram | str] | str | None = None
    boundaries: Sequence[Sequence[float]] | np.ndarray | str | None = None
    names: Mapping[int, str] | None = None


@dataclass(frozen=True, eq=False)
class GSGS:
    """Generalized sequential Gaussian simulation, which draws groups of nodes at a time.

    Its fields say what varies over the grid. `mean` is in the data's units, and `trend` rasters are
    regressors for it. `variance` is a relative local variance. `azimuth` is in degrees, and `ratio`
    is the minor range over the major.
    """

    mean: RasterSource | None = None
    trend: Sequence[RasterSource] = ()
    self_healing: bool = False
    variance: RasterSource | None = None
    proportional_effect: bool = False
    azimuth: RasterSource | None = None
    ratio: RasterSource | None = None
    domains: Domains | None = None


@dataclass(frozen=True, eq=False)
class SGS(GSGS):
    """Sequential Gaussian simulation: GSGS with groups of one node."""


@dataclass(frozen=True, eq=False)
class PField:
    """Probability-field simulation. Each cell's distribution comes from kriging, unless rasters give it.

    Those are in the data's units: `mean` and `std`, or a stack of `quantiles` whose bands belong to
    `probabilities` (fractions or percentages). `keep_probabilities` adds the field itself to a result in memory.
    """

    corrected: bool = True
    mean: RasterSource | None = None
    std: RasterSource | None = None
    quantiles: RasterSource | None = None
    probabilities: Sequence[float] | None = None
    keep_probabilities: bool = False


@dataclass(frozen=True, eq=False)
class Cosimulation:
    """Simulation with `secondary` rasters, which are known everywhere, and `extra` variables, which are simulated too.

    The correlation with the secondary is estimated, unless `correlation` or `correlation_raster` gives it.
    """

    secondary: Sequence[RasterSource] = ()
    extra: Sequence[Samples] = ()
    cokriging: str = "automatic"
    correlation: float | None = None
    correlation_raster: RasterSource | None = None
    self_healing: bool = False

    def __post_init__(self) -> None:
        require_choice("COKRIGING", self.cokriging, COKRIGINGS)
        if self.correlation is not None and not -1 < self.correlation < 1:
            raise InputError(
                tr("CORRELATION is {value}. Give a number above -1 and below 1.").format(value=self.correlation)
            )


Method = Union[GSGS, PField, Cosimulation]


def has_mean(method: GSGS) -> bool:
    return method.mean is not None or len(method.trend) > 0


def has_anisotropy(method: GSGS) -> bool:
    return method.azimuth is not None or method.ratio is not None


def rasters(method: Method | Domains) -> list[object]:
    """Everything in `method` that may be the path of a raster."""
    found: list[object] = []
    for name in (field.name for field in fields(method)):
        value = getattr(method, name)
        if isinstance(value, Domains):
            found.append(value.classes)
        elif name in ("trend", "secondary"):
            if isinstance(value, str):
                raise InputError(tr("{name} takes a list of rasters. Put the one raster in a list.").format(name=name))
            found += list(value)
        elif name != "cokriging":
            found.append(value)
    return found


def linearized(method: Method) -> tuple[Method, list[str]]:
    """The nearest method whose moments can be computed exactly, and what had to be left out."""
    caveats = []
    if not isinstance(method, PField) and method.self_healing:
        method = replace(method, self_healing=False)
        caveats.append(
            tr(
                "Self-healing is not linear, so its effect cannot be computed. The figures are for the same run "
                "without it."
            )
        )
    if isinstance(method, GSGS) and has_anisotropy(method):
        method = replace(method, azimuth=None, ratio=None)
        caveats.append(
            tr(
                "Varying anisotropy has no single model to compare with. The figures are for the same run with the "
                "variogram's own anisotropy."
            )
        )
    return method, caveats
