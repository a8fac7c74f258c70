"""Tables 1 to 6 of Emery and Peláez (2011) and the neighbourhoods of Dimitrakopoulos and Luo (2004), recomputed.

Each cell is ours, with the paper's in brackets, and a star if they differ by more than 25%. It takes some minutes.
Tables 1 to 5 force the general planner, so the last table sets the lattice planner, which users get, beside it.
"""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any

import numpy as np
from environment import load_condsim

condsim = load_condsim()
GRID, QUIET = condsim.Grid(0, 65, 1, 65, 65), condsim.Feedback().muted()
with Path(__file__).parent.joinpath("published", "emery_pelaez_2011.csv").open() as file:
    PUBLISHED = list(csv.DictReader(file))
MODELS = list(dict.fromkeys(row["model"] for row in PUBLISHED))
COUNTS = (10, 20, 50, 100)  # the neighbours in the paper's columns
LAG_STATISTICS = {  # minimum, maximum and mean at lags 1 and 2
    "rowwise": (0.1483, 0.1496, 0.1484, 0.2903, 0.2960, 0.2910),
    "spiral": (0.1483, 0.1500, 0.1489, 0.2903, 0.2972, 0.2931),
    "random": (0.1465, 0.1512, 0.1493, 0.2812, 0.3008, 0.2947),
    "midpoint": (0.1491, 0.1497, 0.1495, 0.2942, 0.2967, 0.2955),
}
# Table 6. For each nugget, layout of samples and cokriging: η of the direct and of the cross covariance, by COUNTS.
COSIMULATIONS = {
    (0.0, None, "strictly-collocated"): ((0.2867, 0.1914, 0.1679, 0.1647), (0.4448, 0.4031, 0.3910, 0.3894)),
    (0.0, None, "multi-collocated"): ((0.1069, 0.0305, 0.0146, 0.0089), (0, 0, 0, 0)),
    (0.3, None, "strictly-collocated"): ((0.3419, 0.3938, 0.3534, 0.3390), (0.5580, 0.5889, 0.5700, 0.5631)),
    (0.3, None, "multi-collocated"): ((0.1314, 0.1219, 0.0925, 0.0888), (0, 0, 0, 0)),
    (0.0, 2, "strictly-collocated"): ((0.2577, 0.1748, 0.1532, 0.1499), (0.4185, 0.3830, 0.3724, 0.3709)),
    (0.0, 2, "multi-collocated"): ((0.1000, 0.0320, 0.0152, 0.0093), (0, 0, 0, 0)),
    (0.3, 2, "strictly-collocated"): ((0.3282, 0.3777, 0.3437, 0.3313), (0.5391, 0.5702, 0.5543, 0.5484)),
    (0.3, 2, "multi-collocated"): ((0.1373, 0.1277, 0.1027, 0.0993), (0, 0, 0, 0)),
}
CORRELATION = 0.7
BOTH_PLANNERS = (
    "1 spherical(10)",
    "1 spherical(40)",
    "0.3 nugget + 0.7 spherical(10)",
    "0.3 nugget + 0.7 gaussian(10)",
)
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
    from condsim.core.assess.accuracy.survey import measure_eta

    return measure_eta(moments(model, samples, **settings), None, QUIET).eta


def laid_out(layout: int) -> Any:
    """Layout 1 is a regular grid of 36 samples, and layout 2 four drill holes of nine."""
    columns, rows = (np.arange(7, 60, 10),) * 2 if layout == 1 else (np.array([8, 24, 40, 56]), np.arange(24, 41, 2))
    return condsim.Samples(GRID.coordinates((rows[:, None] * 65 + columns).ravel()), np.zeros(36))


def with_nugget(nugget: float) -> str:
    """The model of Tables 5 and 6."""
    return f"{nugget} nugget + {1 - nugget} spherical(10)"


def assessed(model: str, samples: Any, method: Any, neighbours: int) -> Any:
    """The public accuracy report, with the paper's settings: node by node, and conditioned directly if at all."""
    settings = condsim.Settings(
        group_size=1,
        neighbours=neighbours,
        separate_nugget=False,
        mean=0,
        conditioning="automatic" if samples is None else "direct",
    )
    return condsim.assess_accuracy(
        samples,
        GRID,
        model,
        method=method,
        distribution=condsim.Distribution("none"),
        settings=settings,
        recommend=False,
        feedback=QUIET,
        seed=1,
    )


def conditional_eta(nugget: float, layout: int, kind: str, neighbours: int) -> float:
    settings = {
        "kriging": "simple" if kind == "simple" else "ordinary",
        "conditioning": "two-step" if kind == "two-step" else "direct",
    }
    return eta(with_nugget(nugget), laid_out(layout), neighbours=neighbours, **settings)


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
    return f"{ours:.4f} ({paper:.4f}){'*' * int(abs(ours - paper) > 0.25 * paper)}"


def print_table_6() -> None:
    print("\n| table 6: nugget | samples | cokriging | covariance | 10 | 20 | 50 | 100 |\n" + "|---" * 8 + "|")
    for (nugget, layout, kind), (direct, cross) in COSIMULATIONS.items():
        samples = None if layout is None else laid_out(layout)
        method = condsim.Cosimulation(cokriging=kind, correlation=CORRELATION)
        found = [assessed(with_nugget(nugget), samples, method, count) for count in COUNTS]
        case = ("", nugget, "none" if layout is None else f"layout {layout}", kind)
        print(*case, "direct", *map(cell, [one.eta for one in found], direct), "", sep=" | ")
        print(*case, "cross", *map(cell, [one.eta_cross for one in found], cross), "", sep=" | ", flush=True)


def print_both_planners() -> None:
    print("\n| midpoint path: lattice (general) planner | 10 | 20 | 50 | 100 |\n" + "|---" * 5 + "|")
    for model in BOTH_PLANNERS:
        lattice = [assessed(model, None, condsim.SGS(), count).eta for count in COUNTS]
        general = [eta(model, neighbours=count) for count in COUNTS]
        print("", model, *map(cell, lattice, general), "", sep=" | ", flush=True)


def papers() -> None:
    from condsim.core.assess.accuracy.screen_effect import quadrant_losses, upper_bound

    print("| table | model | separate nugget | path or case | 10 | 20 | 50 | 100 |\n" + "|---" * 8 + "|")
    for row in PUBLISHED:
        cells = []
        for count in COUNTS:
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
    print_table_6()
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
    print_both_planners()
