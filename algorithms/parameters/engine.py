"""The parameters of kriging, and of how realizations are drawn. The defaults suit nearly every run.

`warns_unless_with` and `warns_if_overruled_by` check nothing. They only word the warning for a parameter that was given
and had no effect. KRIGING=1 is ordinary kriging, and COKRIGING=3 is strictly collocated.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from ...core.data.settings import CONDITIONINGS, KRIGINGS, PATHS, Settings, path_labels
from .kinds import choice, count, flag, number, text, warns_if_overruled_by, warns_unless_with
from .topics import Topic, advanced

if TYPE_CHECKING:
    from ..inputs.values import Values


def kriging() -> list[Any]:
    """Define whether the mean is known, and what it is."""
    kind = choice(
        "KRIGING",
        tr("Kriging type"),
        tr(
            "Simple kriging takes the mean as known. Ordinary kriging estimates it, and carries its uncertainty, "
            "as a trend or an inferred distribution always does."
        ),
        [tr("Simple"), tr("Ordinary")],
    )
    mean = number(
        "MEAN",
        tr("Mean for simple kriging"),
        tr("The mean of the transformed variable. By default the declustered mean."),
    )
    return advanced(Topic.ENGINE, kind, warns_if_overruled_by("KRIGING=1, TREND, TREND_ORDER, MEAN_RASTER", mean))


def read_kriging(values: Values) -> dict[str, Any]:
    """Return the parameters of `kriging`, as keyword arguments of the core's functions and of `Settings`."""
    return {"kriging": values.choice("KRIGING", KRIGINGS), "mean": values.number("MEAN")}


def definitions() -> list[Any]:
    """Define the settings of a simulation of amounts."""
    return [*kriging(), *advanced(Topic.ENGINE, *_neighbourhood(), *_conditioning()), *for_any_simulation()]


def for_any_simulation() -> list[Any]:
    """Define the settings that a simulation of classes has too."""
    octants = count(
        "MINIMUM_OCTANTS",
        tr("Least number of informed octants"),
        tr(
            "Leave a cell empty unless samples within the variogram's range, or the search radius, lie in so many "
            "octants around it, or quadrants in 2D. With 3, one hole along an axis of the variogram is not enough."
        ),
    )
    scheduler = text(
        "SCHEDULER",
        tr("Dask scheduler address"),
        tr(
            "Draw the realizations on this Dask cluster, such as tcp://127.0.0.1:8786. Use only a cluster that "
            "you trust."
        ),
    )
    return advanced(Topic.ENGINE, octants, _snap(default=True), _threads(), scheduler)


def for_prediction() -> list[Any]:
    """Define the settings of an algorithm that predicts on a grid without simulating."""
    return [*kriging(), *advanced(Topic.ENGINE, _snap(default=False), _threads())]


def read_for_prediction(values: Values) -> dict[str, Any]:
    """Return the parameters of `for_prediction`, as keyword arguments of the core's functions."""
    return {**read_kriging(values), "snap": values.flag("SNAP"), "threads": values.count("THREADS")}


def _neighbourhood() -> list[Any]:
    """Define the order in which cells are drawn, and which earlier cells each one is drawn from."""
    return [
        choice(
            "PATH",
            tr("Path"),
            tr("The order in which cells are drawn. Midpoint is the fastest and the most accurate."),
            list(path_labels().values()),
        ),
        count(
            "NEIGHBOURS",
            tr("Neighbours"),
            tr(
                "How many earlier cells each cell is drawn from. By default enough to reproduce the covariance "
                "within a few percent."
            ),
        ),
        number(
            "SEARCH_RADIUS",
            tr("Search radius"),
            tr("The major radius of a search ellipsoid shaped as the variogram. By default unlimited."),
        ),
        flag(
            "SECTORS",
            tr("Search by sectors"),
            tr("Share the neighbours among quadrants, or octants in 3D. It helps with drill holes."),
        ),
    ]


def _conditioning() -> list[Any]:
    """Define how the samples and the nugget enter a realization."""
    return [
        choice(
            "CONDITIONING",
            tr("Conditioning"),
            tr("Two-step, the usual choice, uses all samples at once. Direct uses the nearest, and is less accurate."),
            [tr("Automatic"), tr("Two-step"), tr("Direct")],
        ),
        flag(
            "SEPARATE_NUGGET",
            tr("Add the nugget separately"),
            tr("Add the nugget as noise afterwards, which reproduces the variogram better."),
            default=True,
        ),
    ]


def _snap(default: bool) -> Any:
    """Define SNAP, which is on by default for simulation and off for kriging."""
    help_text = tr(
        "In each cell, the sample nearest its centre moves there, so the cell holds its value. Other samples stay "
        "put, and still inform the map."
    )
    return flag("SNAP", tr("Snap samples to cell centres"), help_text, default)


def _threads() -> Any:
    return count("THREADS", tr("Threads"), tr("By default all cores. The values do not depend on it."))


def group_size() -> list[Any]:
    help_text = tr("The most cells drawn together: 1 is SGS, and all is LU simulation. By default chosen for speed.")
    return advanced(Topic.ENGINE, count("GROUP_SIZE", tr("Group size, ν"), help_text))


def self_healing() -> list[Any]:
    """Define Zanon's (2004) correction of a variance that inflates."""
    help_text = tr(
        "Narrow the draws whenever the variance inflates, under a varying mean or strictly collocated "
        "cokriging. It is slower, and smooths the result."
    )
    parameter = flag("SELF_HEALING", tr("Self-healing"), help_text)
    return advanced(Topic.ENGINE, warns_unless_with("MEAN_RASTER, TREND, TREND_ORDER, COKRIGING=3", parameter))


def read(values: Values, grouped: bool) -> Settings:
    """Return the `Settings` of a simulation of amounts. GROUP_SIZE is read only if its method is `grouped`."""
    return Settings(
        group_size=values.count("GROUP_SIZE") if grouped else None,
        path=values.choice("PATH", PATHS),
        neighbours=values.count("NEIGHBOURS"),
        search_radius=values.number("SEARCH_RADIUS"),
        sectors=values.flag("SECTORS"),
        conditioning=values.choice("CONDITIONING", CONDITIONINGS),
        separate_nugget=values.flag("SEPARATE_NUGGET"),
        **read_for_any_simulation(values),
        **read_kriging(values),
    )


def read_for_any_simulation(values: Values) -> dict[str, Any]:
    """Return the parameters of `for_any_simulation`, as keyword arguments of `Settings`."""
    return {
        "snap": values.flag("SNAP"),
        "threads": values.count("THREADS"),
        "scheduler": values.text("SCHEDULER"),
        "minimum_octants": values.count("MINIMUM_OCTANTS"),
    }
