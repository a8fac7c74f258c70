"""How honest the defaults' uncertainty is: RMSE, CRPS and the share of true values in the 90% interval.

Walker Lake and cluster.dat are read from ../shared/data, or from the folder in CONDSIM_DATA.
"""

from __future__ import annotations

import logging
from collections.abc import Iterator
from functools import partial
from typing import Any, Callable

import numpy as np
from environment import MEUSE, SHARED_DATA, load_condsim

condsim = load_condsim()
Scores = tuple[float, float, float]
Split = tuple[Any, Any]  # training and test samples
REPEATS = 8


def table(path: Any) -> np.ndarray:
    return np.genfromtxt(path, delimiter=",", names=True)


def samples_of(rows: np.ndarray, name: str) -> Any:
    return condsim.Samples(np.column_stack([rows["x"], rows["y"]]), rows[name], name=name)


def walker_truth(name: str) -> tuple[Any, np.ndarray]:
    from condsim.core.raster.reading import read_bands

    path = SHARED_DATA / "walker" / f"truth_{name.lower()}.tif"
    grid = condsim.read_template(path)
    return grid, read_bands(path, grid, "truth", [0])[0]


def ensemble_scores(realizations: np.ndarray, truth: np.ndarray) -> Scores:
    """On every third row and column. A value on an interval's end is inside it."""
    drawn, truth = np.sort(realizations[:, 1::3, 1::3].astype(float), axis=0), truth[1::3, 1::3]
    ranks = (2 * np.arange(len(drawn)) + 1 - len(drawn)) / len(drawn) ** 2
    crps = np.abs(drawn - truth).mean(axis=0) - np.tensordot(ranks, drawn, 1)
    low, high = np.percentile(drawn, [5, 95], axis=0)
    return (
        float(np.sqrt(np.mean((drawn.mean(axis=0) - truth) ** 2))),
        float(crps.mean()),
        float(np.mean((low <= truth) & (truth <= high))),
    )


def walker(name: str, method: Any = None, seed: int = 1) -> tuple[Scores, float]:
    """The scores of 200 realizations from the 470 samples, and their mean."""
    grid, truth = walker_truth(name)
    samples = samples_of(table(SHARED_DATA / "walker" / "samples.csv"), name)
    values = condsim.simulate(samples, grid, method=method, realizations=200, seed=seed).values
    return ensemble_scores(values, truth), float(values.mean())


def validated(samples: Any, **options: Any) -> Scores:
    found = condsim.cross_validate(samples, seed=1, **options)
    return found.rmse, found.mean_crps, found.coverage


def resampled(grid: Any, field: np.ndarray, count: int, seed: int) -> Split:
    nodes = np.random.default_rng(seed).choice(grid.size, count + 1500, replace=False)
    train, test = (condsim.Samples(grid.coordinates(part), field.ravel()[part]) for part in np.split(nodes, [count]))
    return train, test


def synthetic(
    model: str, count: int, shape: Callable[[np.ndarray], np.ndarray] = np.asarray, outlier: bool = False, *, seed: int
) -> Split:
    grid = condsim.Grid(0, 200, 1, 200, 200)
    train, test = resampled(
        grid, shape(condsim.simulate(None, grid, model, realizations=1, seed=seed).values[0]), count, seed
    )
    train.values[0] += 50 * outlier
    return train, test


def repeated_cases() -> Iterator[tuple[str, Callable[..., Split]]]:
    usual, rows = "0.15 nugget + 0.85 spherical(60)", np.arange(200)[:, None]
    fields: dict[str, tuple[Any, ...]] = {
        **{f"Gaussian, {count:,} samples": (usual, count) for count in (30, 100, 1000, 5000)},
        "lognormal, 30": (usual, 30, np.exp),
        "lognormal, 200": (usual, 200, lambda z: np.exp(1.5 * z)),
        "70% zeros, 200": (usual, 200, lambda z: np.expm1(np.maximum(z - np.quantile(z, 0.7), 0))),
        "an outlier, 100": (usual, 100, np.asarray, True),
        "a trend, 100": (usual, 100, lambda z: z + rows / 30),
        "pure nugget, 100": ("1 nugget", 100),
        "anisotropic, 200": ("0.1 nugget + 0.9 exponential(120, 30, azimuth=60)", 200),
        "smooth, 100": ("0.01 nugget + 0.99 gaussian(60)", 100),
        "nested, 500": ("0.05 nugget + 0.45 spherical(12) + 0.5 spherical(100)", 500),
    }
    for name, arguments in fields.items():
        yield name, partial(synthetic, *arguments)
    if SHARED_DATA.exists():
        for name, count in (("V", 50), ("V", 200), ("V", 1000), ("U", 200)):
            yield f"Walker {name}, {count:,} fresh samples", partial(resampled, *walker_truth(name), count)


def repeated(make: Callable[..., Split], count: int) -> np.ndarray:
    """The scores of `count` draws of a case."""
    return np.array([validated(train, test=test) for train, test in (make(seed=seed) for seed in range(count))])


def show(name: str, scores: Any, note: str = "") -> None:
    print(f"| {name} | {scores[0]:.4g} | {scores[1]:.4g} | {scores[2]:.1%}{note} |", flush=True)


def main() -> None:
    logging.disable(logging.WARNING)
    print("| data | RMSE | CRPS | in the 90% interval |\n|---|---|---|---|")
    meuse = table(MEUSE / "samples.csv")
    if SHARED_DATA.exists():
        scores, mean = walker("V")
        show(f"Walker V, its 470 samples (mean {mean:.1f})", scores)
        show(
            "cluster.dat, 10-fold",
            validated(samples_of(table(SHARED_DATA / "gslib" / "cluster.csv"), "primary"), scheme="k-fold"),
        )
    for metal in ("cadmium", "copper", "lead", "zinc"):
        show(f"Meuse {metal}, 10-fold", validated(samples_of(meuse, metal), scheme="k-fold"))
    for name, make in repeated_cases():
        found = repeated(make, REPEATS)
        show(name, found.mean(axis=0), f" ({found[:, 2].min():.0%} to {found[:, 2].max():.0%})")

    print("\n| cosimulation | RMSE | CRPS | in the 90% interval |\n|---|---|---|---|")
    show(
        "Meuse zinc with dist.tif, 10-fold",
        validated(samples_of(meuse, "zinc"), scheme="k-fold", secondary=[MEUSE / "dist.tif"]),
    )
    if SHARED_DATA.exists():
        v_field = samples_of(table(SHARED_DATA / "walker" / "samples.csv"), "V")
        show("Walker U alone", walker("U")[0])
        show(
            "Walker U with V as a raster",
            walker("U", condsim.Cosimulation([SHARED_DATA / "walker" / "truth_v.tif"]))[0],
        )
        show("Walker U with V as a field", walker("U", condsim.Cosimulation(extra=[v_field]))[0])


if __name__ == "__main__":
    main()
