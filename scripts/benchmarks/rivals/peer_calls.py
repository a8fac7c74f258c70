"""The reference job in other tools. Run in their own environment, in a scratch folder: prints seconds.

Usage: peer_calls.py NAME SAMPLES.csv
"""

from __future__ import annotations

import sys
import time

import numpy as np

SIDE, REALIZATIONS, NEIGHBOURS = 500, 100, 32


def krigekit(points: np.ndarray, values: np.ndarray, own_noise: bool) -> np.ndarray:
    from krigekit import sequential_gaussian_simulation

    nodes = np.indices((SIDE, SIDE)).reshape(2, -1).T + 0.5
    model = {"vtype": "sph", "nugget": 0.1, "sill": 0.9, "a_major": 50.0}
    given = {}
    if own_noise:  # spares it writing its noise to a text file
        generator = np.random.default_rng(1)
        given = {
            "randpath": generator.permutation(len(nodes)) + 1,
            "sample": generator.standard_normal((len(nodes), 1, REALIZATIONS)),
        }
    return sequential_gaussian_simulation(points, values, nodes, model, REALIZATIONS, NEIGHBOURS, seed=1, **given)


def geone(points: np.ndarray, values: np.ndarray) -> np.ndarray:
    from geone import covModel, grf

    model = covModel.CovModel2D(elem=[("nugget", {"w": 0.1}), ("spherical", {"w": 0.9, "r": [50.0, 50.0]})])
    return grf.grf2D(model, (SIDE, SIDE), x=points, v=values, mean=0.0, nreal=REALIZATIONS, verbose=0)


def main() -> None:
    name, table = sys.argv[1], np.loadtxt(sys.argv[2], delimiter=",", skiprows=1)
    __import__(name.split("-")[0])
    started = time.perf_counter()
    points, values = table[:, :2].copy(), table[:, 2].copy()
    drawn = geone(points, values) if name == "geone" else krigekit(points, values, own_noise=name != "krigekit")
    seconds = time.perf_counter() - started
    if drawn.size != SIDE * SIDE * REALIZATIONS or not 0.7 < drawn.var() < 1.3:
        raise SystemExit(f"{name} did not do the reference job")
    print(seconds)


if __name__ == "__main__":
    main()
