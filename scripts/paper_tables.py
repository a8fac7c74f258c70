"""Tables 1 to 5 of Emery and Peláez (2011) and the neighbourhoods of Dimitrakopoulos and Luo (2004), recomputed.

Each cell is ours, with the paper's in brackets, and a star if they differ by more than 25%. It takes some minutes.
"""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any

import numpy as np
from environment import load_condsim

condsim = load_condsim()
GRID, QUIET = condsim.Grid(0, 65, 1, 65, 65), condsim.Feedback().muted()
with Path(__file__).with_name("emery_pelaez_2011.csv").open() as file:
    PUBLISHED = list(csv.DictReader(file))
MODELS = list(dict.fromkeys(row["model"] for row in PUBLISHED))
LAG_STATISTICS = {  # minimum, maximum and mean at lags 1 and 2
    "rowwise": (0.1483, 0.1496, 0.1484, 0.2903, 0.2960, 0.2910),
    "spiral": (0.1483, 0.1500, 0.1489, 0.2903, 0.2972, 0.2931),
    "random": (0.1465, 0.1512, 0.1493, 0.2812, 0.3008, 0.2947),
    "midpoint": (0.1491, 0.1497, 0.1495, 0.2942, 0.2967, 0.2955),
}
# Kind, cell size over range, and the nodes in each quadrant for a loss of 5% and of 1%, within each row's ratios.
NEIGHBOURHOODS = [
    *[("exponential", ratio, 2, 5) for ratio in (0.001, 0.01)],
    *[("exponential", ratio, 2, 4) for ratio in (0.05, 0.1)],
    *[("exponential", ratio, 1, 3) for ratio in (0.12, 0.5)],
    *[("spherical", ratio, 2, 6) for ratio in (0.01, 0.05, 0.07)],
    *[("spherical", ratio, 5, None) for ratio in (0.1, 0.12, 0.15)],
    *[("spherical", ratio, 5, 9) for ratio in (0.2, 0.25)],
    *[("spherical", ratio, 2, 5) for ratio in (0.3, 0.5)],
]


def moments(model: str, samples: Any = None, **settings: Any) -> Any:
    """The moments of SGS on the general planner, which follows the paper to the letter."""
    from condsim.core.methods.request import Request

    chosen = condsim.Settings(**{"separate_nugget": False, "mean": 0, **settings})
    request = Request(samples, GRID, model, condsim.SGS(), condsim.Distribution("none"), chosen, 1, general=True)
    return request.prepare(QUIET).exact_moments(QUIET)


def eta(model: str, samples: Any = None, **settings: Any) -> float:
    from condsim.core.assess.accuracy.survey import survey

    return survey(moments(model, samples, **settings), None, QUIET).eta


def conditional_eta(nugget: float, layout: int, kind: str, neighbours: int) -> float:
    """Layout 1 is a regular grid of 36 samples, and layout 2 four drill holes of nine."""
    columns, rows = (np.arange(7, 60, 10),) * 2 if layout == 1 else (np.array([8, 24, 40, 56]), np.arange(24, 41, 2))
    samples = condsim.Samples(GRID.coordinates((rows[:, None] * 65 + columns).ravel()), np.zeros(36))
    settings = {
        "kriging": "simple" if kind == "simple" else "ordinary",
        "conditioning": "two-step" if kind == "two-step" else "direct",
    }
    return eta(f"{nugget} nugget + {1 - nugget} spherical(10)", samples, neighbours=neighbours, **settings)


def lag_statistics(path: str) -> list[tuple[float, float, float]]:
    """The paper's lags run across the lines of its row-wise path."""
    covariance = moments("1 spherical(10)", path=path, neighbours=20).simulated(np.arange(GRID.size), QUIET)[0]
    nodes, variances = np.arange(GRID.size).reshape(GRID.shape).T, np.diag(covariance)
    halves = [
        (variances[nodes[:, :-lag]] + variances[nodes[:, lag:]]) / 2 - covariance[nodes[:, :-lag], nodes[:, lag:]]
        for lag in (1, 2)
    ]
    return [(values.min(), values.max(), values.mean()) for values in halves]


def cell(ours: float, paper: float) -> str:
    return f"{ours:.4f} ({paper:.4f}){'*' * int(abs(ours / paper - 1) > 0.25)}"


def main() -> None:
    from condsim.core.assess.accuracy.screen_effect import quadrant_losses, upper_bound

    print("| table | model | separate nugget | path or case | 10 | 20 | 50 | 100 |\n" + "|---" * 8 + "|")
    for row in PUBLISHED:
        cells = []
        for count in (10, 20, 50, 100):
            if row["table"] == "5":
                layout, kind = row["case"].split()
                ours = conditional_eta(condsim.parse_variogram(row["model"]).nugget, int(layout), kind, count)
            else:
                ours = eta(row["model"], path=row["case"], neighbours=count, separate_nugget=row["separate"] == "True")
            cells.append(cell(ours, float(row[str(count)])))
        print("", row["table"], row["model"], row["separate"], row["case"], *cells, "", sep=" | ", flush=True)
    print(
        "\n| tables 3 and 4 | lag 1: minimum | maximum | mean | lag 2: minimum | maximum | mean |\n" + "|---" * 7 + "|"
    )
    for path, paper in LAG_STATISTICS.items():
        print("", path, *map(cell, np.ravel(lag_statistics(path)), paper), "", sep=" | ")
    print("\n| model | grid ratio | loss at the 5% size | loss at the 1% size | upper bound |\n" + "|---" * 5 + "|")
    for kind, ratio, *sizes in NEIGHBOURHOODS:
        model = condsim.parse_variogram(f"1 {kind}({1 / ratio})")
        losses = quadrant_losses(model, GRID)
        print(
            "",
            kind,
            ratio,
            *(f"{losses[size - 1]:.4f}" if size else "" for size in sizes),
            f"{upper_bound(model, GRID):.3f}",
            "",
            sep=" | ",
        )


if __name__ == "__main__":
    main()
