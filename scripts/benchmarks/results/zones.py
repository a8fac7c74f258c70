"""The time that the risk of many parcels takes."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Callable

import numpy as np
from scoring.tables import header, row

from benchmarks.jobs import condsim, reference
from benchmarks.measuring import medians


def parcels(side: int, across: int) -> dict[str, np.ndarray]:
    """Two layouts of `across` x `across` rings over a square, each `(parcels, vertices, 2)`."""
    generator = np.random.default_rng(5)
    spacing = side / across
    lattice = np.moveaxis(np.indices((across + 1, across + 1)), 0, -1)
    corners = spacing * (lattice + generator.uniform(-0.3, 0.3, lattice.shape))
    tiles = np.stack([corners[:-1, :-1], corners[1:, :-1], corners[1:, 1:], corners[:-1, 1:]], axis=2)
    angles = np.arange(40) * 2 * np.pi / 40
    circle = 0.7 * spacing * np.column_stack([np.cos(angles), np.sin(angles)])
    return {
        "a tiling of irregular quadrilaterals": tiles.reshape(-1, 4, 2),
        "overlapping round buffers of 40 vertices": generator.uniform(0, side, (across**2, 1, 2)) + circle,
    }


def main(folder: Path) -> None:
    stack = folder / "zones.tif"
    reference(1000, outputs=condsim.Outputs(stack))()
    jobs: dict[str, Callable[[], object]] = {}
    for name, rings in parcels(1000, 100).items():
        zones = [condsim.Zone("", [[ring]]) for ring in rings]
        jobs[name] = partial(condsim.zonal_risk, stack, zones, 0.5)
    header("10,000 parcels on 1000 x 1000 cells, 100 realizations", "seconds")
    for name, seconds in medians(jobs).items():
        row(name, seconds)
