"""How a simulation is carried out, apart from what is simulated."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from ..base.errors import InputError
from ..base.language import tr
from .parameters import parameter

# The order of each tuple is the numbering of the Processing choice: append only.
KRIGINGS = ("simple", "ordinary")
PATHS = ("midpoint", "multigrid", "random", "rowwise", "spiral", "outward")
CONDITIONINGS = ("automatic", "two-step", "direct")
COKRIGINGS = ("automatic", "multi-collocated", "full", "strictly-collocated", "stepwise")


def path_labels() -> dict[str, str]:
    labels = (
        tr("Midpoint"),
        tr("Multiple grids"),
        tr("Random"),
        tr("Row-wise"),
        tr("Spiral from the centre"),
        tr("Outward from the samples"),
    )
    return dict(zip(PATHS, labels))


def cokriging_labels() -> dict[str, str]:
    labels = tr("Automatic"), tr("Multi-collocated"), tr("Full"), tr("Strictly collocated"), tr("Stepwise transform")
    return dict(zip(COKRIGINGS, labels))


@dataclass(frozen=True)
class Settings:
    """The engine's settings; each is the Processing parameter of the same name. `None` means automatic.

    `group_size` is ν: 1 gives SGS, and the number of nodes gives LU simulation.
    """

    group_size: int | None = parameter("GROUP_SIZE")
    path: str = parameter("PATH", "midpoint")
    neighbours: int | None = parameter("NEIGHBOURS")
    search_radius: float | None = parameter("SEARCH_RADIUS")
    sectors: bool = parameter("SECTORS", False)
    kriging: str = parameter("KRIGING", "simple")
    mean: float | None = parameter("MEAN")
    conditioning: str = parameter("CONDITIONING", "automatic")
    separate_nugget: bool = parameter("SEPARATE_NUGGET", True)
    snap: bool = True
    threads: int | None = None
    scheduler: str | None = parameter("SCHEDULER")
    minimum_octants: int | None = parameter("MINIMUM_OCTANTS")

    def __post_init__(self) -> None:
        require_choice("PATH", self.path, PATHS)
        require_choice("KRIGING", self.kriging, KRIGINGS)
        require_choice("CONDITIONING", self.conditioning, CONDITIONINGS)
        for name in ("group_size", "neighbours", "threads", "minimum_octants"):
            require_count(name.upper(), getattr(self, name))
        require_finite("MEAN", self.mean)
        require_positive("SEARCH_RADIUS", self.search_radius)

    @property
    def ordinary(self) -> bool:
        return self.kriging == "ordinary"


def require_choice(name: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(
            tr("{name} cannot be '{value}'. Choose one of: {choices}.").format(
                name=name, value=value, choices=", ".join(choices)
            )
        )


def require_count(name: str, value: int | None, least: int = 1) -> None:
    if value is not None and not (isinstance(value, Integral) and value >= least):
        raise InputError(
            tr("{name} is {value}. Give a whole number of {least} or more.").format(name=name, value=value, least=least)
        )


def require_finite(name: str, value: float | None) -> None:
    if value is not None and not math.isfinite(value):
        raise InputError(tr("{name} is {value}. Give a finite number.").format(name=name, value=value))


def require_positive(name: str, value: float | None) -> None:
    if value is not None and not 0 < value < math.inf:
        raise InputError(tr("{name} is {value}. Give a number above zero.").format(name=name, value=value))


def unpaired(first: str, second: str) -> InputError:
    return InputError(tr("{first} and {second} go together. Give both, or neither.").format(first=first, second=second))
