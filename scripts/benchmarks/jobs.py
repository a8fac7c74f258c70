"""The reference job, and the grids, fields and samples that the parts vary it with."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np
from environment import load_condsim

condsim = load_condsim()
MODEL = "0.1 nugget + 0.9 spherical(50)"


def square(side: int) -> Any:
    return condsim.Grid(0, side, 1, side, side)


def field(side: int, model: str, seed: int) -> np.ndarray:
    return condsim.simulate(None, square(side), model, realizations=1, seed=seed).values[0]


def values_at(places: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """The values of a square field at the `places`."""
    return cells.ravel()[square(len(cells)).locate(places)]


def on_nodes(side: int, count: int, seed: int = 1, name: str = "z") -> Any:
    nodes = np.random.default_rng(1).choice(side * side, count, replace=False)
    return condsim.Samples(square(side).coordinates(nodes), np.random.default_rng(seed).normal(size=count), name=name)


def save(samples: Any, path: Path) -> Path:
    np.savetxt(path, np.column_stack([samples.coordinates, samples.values]), "%.6f", ",", header="x,y,z", comments="")
    return path


def reference(side: int = 500, **changes: Any) -> Callable[[], object]:
    """The reference job, with some arguments changed."""
    job = {
        "samples": on_nodes(side, 500),
        "grid": square(side),
        "variogram": MODEL,
        "distribution": condsim.Distribution("none"),
    }
    return partial(condsim.simulate, **{**job, "seed": 1, **changes})
