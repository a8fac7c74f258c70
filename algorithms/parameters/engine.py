"""The parameters of kriging and of how realizations are drawn."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from ...core.data.settings import CONDITIONINGS, KRIGINGS, PATHS, Settings, path_labels
from .kinds import (
    advanced,
    choice,
    count,
    flag,
    number,
    text,
)

if TYPE_CHECKING:
    from ..inputs.values import Values


def kriging() -> list[Any]:
    return advanced(
        choice(
            "KRIGING",
            tr("Kriging type"),
            tr(
                "Simple kriging takes the mean as known. Ordinary kriging estimates it, and carries its uncertainty, "
                "as a trend or an inferred distribution always does."
            ),
            [tr("Simple"), tr("Ordinary")],
        ),
        number(
            "MEAN",
            tr("Mean for simple kriging"),
            tr("The mean of the transformed variable. By default the declustered mean."),
        ),
    )


def read_kriging(values: Values) -> dict[str, Any]:
    return {"kriging": values.choice("KRIGING", KRIGINGS), "mean": values.number("MEAN")}


def snap(default: bool) -> Any:
    return flag(
        "SNAP",
        tr("Snap samples to cell centres"),
        tr(
            "In each cell, the sample nearest its centre moves there, so the cell holds its value. Other samples stay "
            "put and still condition."
        ),
        default,
    )


def threads() -> Any:
    return count("THREADS", tr("Threads"), tr("By default all cores. The values do not depend on it."))


def definitions() -> list[Any]:
    paths = list(path_labels().values())
    return advanced(
        choice(
            "PATH",
            tr("Path"),
            tr("The order in which nodes are drawn. Midpoint is the fastest and the most accurate."),
            paths,
        ),
        count(
            "NEIGHBOURS",
            tr("Neighbours"),
            tr(
                "Earlier nodes in each kriging system. By default enough to reproduce the covariance within a few "
                "percent."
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
        count(
            "MINIMUM_OCTANTS",
            tr("Least number of informed octants"),
            tr(
                "Leave a cell empty unless samples within the variogram's range, or the search radius, lie in so many "
                "octants around it, or quadrants in 2D. With 3, one hole along an axis of the variogram is not enough."
            ),
        ),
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
            True,
        ),
        snap(True),
        threads(),
        text(
            "SCHEDULER",
            tr("Dask scheduler address"),
            tr(
                "Draw the realizations on this Dask cluster, such as tcp://127.0.0.1:8786. Use only a cluster that "
                "you trust."
            ),
        ),
    )


def group_size() -> list[Any]:
    return advanced(
        count(
            "GROUP_SIZE",
            tr("Group size, ν"),
            tr("The most nodes drawn together: 1 is SGS, and all nodes is LU simulation. By default chosen for speed."),
        )
    )


def self_healing() -> list[Any]:
    return advanced(
        flag(
            "SELF_HEALING",
            tr("Self-healing"),
            tr(
                "Narrow the draws whenever the variance inflates, under a varying mean or strictly collocated "
                "cokriging. It is slower, and smooths the result."
            ),
        )
    )


def read(values: Values, grouped: bool) -> Settings:
    return Settings(
        group_size=values.count("GROUP_SIZE") if grouped else None,
        path=values.choice("PATH", PATHS),
        neighbours=values.count("NEIGHBOURS"),
        search_radius=values.number("SEARCH_RADIUS"),
        sectors=values.flag("SECTORS"),
        conditioning=values.choice("CONDITIONING", CONDITIONINGS),
        separate_nugget=values.flag("SEPARATE_NUGGET"),
        snap=values.flag("SNAP"),
        threads=values.count("THREADS"),
        scheduler=values.text("SCHEDULER"),
        minimum_octants=values.count("MINIMUM_OCTANTS"),
        **read_kriging(values),
    )
