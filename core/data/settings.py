"""How a simulation is carried out, apart from what is simulated; and the checks that all options share.

Each `require_` function takes the `name` under which the user knows a parameter, such as CELL_SIZE, for its message.
`parameter(id, default)` makes a field, by default `None`, of which a run warns if it is given and has no effect.
"""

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
    """Return the translated label of each of `PATHS`, for dialogs and reports."""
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
    """Return the translated label of each of `COKRIGINGS`, for dialogs and reports."""
    labels = tr("Automatic"), tr("Multi-collocated"), tr("Full"), tr("Strictly collocated"), tr("Stepwise transform")
    return dict(zip(COKRIGINGS, labels))


@dataclass(frozen=True)
class Settings:
    """The settings of the engine, which draws the cells one group after another, each given some earlier cells.

    The defaults suit most runs. Each field is the Processing parameter of the same name in capitals.

    Parameters
    ----------
    group_size : int, optional
        The most cells that are drawn together, ν. One gives sequential Gaussian simulation (SGS), and the number of
        cells gives LU simulation. By default it is chosen for speed.
    path : str
        The order in which cells are drawn: "midpoint", "multigrid", "random", "rowwise", "spiral" from the centre, or
        "outward" from the samples. The default, "midpoint", is the fastest and the most accurate.
    neighbours : int, optional
        How many earlier cells each group is drawn from. By default enough to reproduce the covariance within a few
        percent.
    search_radius : float, optional
        How far neighbours are sought, in the grid's unit: the major radius of an ellipsoid shaped as the variogram.
        By default there is no limit.
    sectors : bool
        Whether the neighbours are shared among quadrants, or octants in 3D. By default they are simply the nearest.
    kriging : str
        "simple", the default, takes the mean as known. "ordinary" estimates it and carries its uncertainty, as a trend
        or an inferred distribution always does.
    mean : float, optional
        The mean for simple kriging, of the transformed variable: under normal scores it is a score. By default it comes
        from the samples. Ordinary kriging, a trend and a raster of means overrule it.
    conditioning : str
        How the samples enter. "two-step" draws a field without them, and corrects it by kriging from all of them.
        "direct" puts the nearest among each group's neighbours, and is less accurate. The default, "automatic", is
        two-step wherever the method allows it.
    separate_nugget : bool
        Whether the nugget is added afterwards as noise. By default it is, which reproduces the variogram better.
    snap : bool
        Whether the sample nearest each cell's centre moves there, so that the cell holds its value. By default it
        does. Other samples stay put, and still inform the map.
    threads : int, optional
        How many threads work at once. By default there is one for each core. The values do not depend on it.
    scheduler : str, optional
        The address of a Dask scheduler on whose cluster the realizations are drawn. Use only a cluster that you trust.
        By default they are drawn on this computer.
    minimum_octants : int, optional
        A cell without a sample is left empty unless so many octants around it, or quadrants in 2D, hold a sample
        within the variogram's range or `search_radius`. By default no cell is left empty for that.

    Raises
    ------
    InputError
        If a choice is none of those listed, a count is not a whole number of 1 or more, `mean` is not finite, or
        `search_radius` is not a finite number above zero.

    Examples
    --------
    >>> settings = Settings(kriging="ordinary", neighbours=40)
    >>> settings.kriging, settings.path
    ('ordinary', 'midpoint')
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
        """Whether the kriging is ordinary, and so estimates the mean."""
        return self.kriging == "ordinary"


def require_choice(name: str, value: str, choices: Sequence[str]) -> None:
    """Raise `InputError` unless `value` is one of the `choices`."""
    if value not in choices:
        text = tr("{name} cannot be '{value}'. Choose one of: {choices}.")
        raise InputError(text.format(name=name, value=value, choices=", ".join(choices)))


def require_count(name: str, value: int | None, least: int = 1) -> None:
    """Raise `InputError` unless `value` is `None`, or an integer of `least` or more. A float such as 3.0 is refused."""
    if value is not None and not (isinstance(value, Integral) and value >= least):
        text = tr("{name} is {value}. Give a whole number of {least} or more.")
        raise InputError(text.format(name=name, value=value, least=least))


def require_finite(name: str, value: float | None) -> None:
    """Raise `InputError` unless `value` is `None` or a finite number."""
    if value is not None and not math.isfinite(value):
        raise InputError(tr("{name} is {value}. Give a finite number.").format(name=name, value=value))


def require_positive(name: str, value: float | None) -> None:
    """Raise `InputError` unless `value` is `None` or a finite number above zero."""
    if value is not None and not 0 < value < math.inf:
        raise InputError(tr("{name} is {value}. Give a number above zero.").format(name=name, value=value))


def unpaired_error(first: str, second: str) -> InputError:
    """Return the error to raise if only one is given of the two parameters with the names `first` and `second`."""
    return InputError(tr("{first} and {second} go together. Give both, or neither.").format(first=first, second=second))
