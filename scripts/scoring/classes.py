"""How well classes are predicted, on the Jura and on Meuse's soil map."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from environment import MEUSE, SHARED_DATA, load_condsim

from scoring.tables import header, row

condsim = load_condsim()
GSTAT_BRIER = {"rock": 0.450, "landuse": 0.542}  # of its indicator kriging
_DRAWS = 20


def _jura(field: str, **options: Any) -> list[Any]:
    return [condsim.read_samples(SHARED_DATA / "jura" / name, field, **options) for name in ("train.csv", "test.csv")]


def jura(field: str) -> Any:
    train, test = _jura(field, classes=True)
    return condsim.cross_validate(train, test=test, seed=1)


def cobalt() -> tuple[float, float]:
    """The CRPS at the test places: alone, and within rock types that are simulated from the other samples."""
    (rocks, _), (train, _), (_, test) = _jura("rock", classes=True), _jura("Co", domains="rock"), _jura("Co")
    grid = condsim.Grid.around(np.vstack([train.coordinates, test.coordinates]))
    with tempfile.TemporaryDirectory() as folder:
        types = Path(folder) / "types.tif"
        condsim.simulate(rocks, grid, realizations=200, seed=1, outputs=condsim.Outputs(types))
        methods = condsim.GSGS(), condsim.GSGS(domains=condsim.Domains(types))
        alone, within = (
            condsim.cross_validate(train, test=test, method=one, grid=grid, seed=1).mean_crps for one in methods
        )
    return alone, within


def contact_length(classes: np.ndarray) -> np.ndarray:
    """In sides of cells."""
    return np.sum([np.sum(np.abs(np.diff(classes, axis=axis)) > 0, axis=(-2, -1)) for axis in (-2, -1)], axis=0)


def soil_draw(seed: int) -> tuple[float, list[bool]]:
    """From 200 random cells: the contacts' length over the true one, and whether each 90% interval holds the area."""
    from condsim.core.raster.reading import read_bands

    grid = condsim.read_template(MEUSE / "soil.tif")
    truth = read_bands(MEUSE / "soil.tif", grid, "soil", [0], "classes")[0]
    nodes = np.random.default_rng(seed).choice(np.flatnonzero(grid.mask), 200, replace=False)
    samples = condsim.Samples(grid.coordinates(nodes), truth.ravel()[nodes])
    drawn = condsim.simulate(samples, grid, method=condsim.Categories(), seed=seed).values
    ends = [np.percentile(np.sum(drawn == code, axis=(1, 2)), [5, 95]) for code in (1, 2, 3)]
    held = [bool(low <= np.sum(truth == code) <= high) for code, (low, high) in enumerate(ends, 1)]
    return float(contact_length(drawn).mean() / contact_length(truth)), held


def classes() -> None:
    header("measure", "condsim", "compared with")
    for field, theirs in GSTAT_BRIER.items():
        row(f"Jura {field}, Brier score", jura(field).brier, f"{theirs:.3f} by gstat's indicator kriging")
    alone, within = cobalt()
    row("Jura cobalt within simulated rock types, CRPS", within, f"{alone:.3g} alone")
    ratios, held = zip(*map(soil_draw, range(_DRAWS)))
    row("Meuse soils, length of the contacts", f"{np.mean(ratios):.2f}, at most {max(ratios):.2f}", "1 in the true map")
    row(
        "Meuse soils, 90% intervals that hold each class's area",
        ", ".join(f"{one:.0%}" for one in np.mean(held, axis=0)),
        "90%",
    )
