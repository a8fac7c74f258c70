"""How honest the defaults are, beside release 0.2.0. Run it with the names of any of the parts that `main` lists.

All data but Meuse are read from ../shared/data, or from the folder in CONDSIM_DATA.
"""

from __future__ import annotations

import logging
import sys
from collections.abc import Iterator
from functools import partial
from typing import Any, Callable

import numpy as np
from environment import MEUSE, SHARED_DATA, load_condsim
from numpy.lib.recfunctions import rename_fields
from releases import load_release
from scoring.classes import classes
from scoring.dense import many
from scoring.digging import digging
from scoring.fields import FIELDS, MEASURES, Case, crps, holds, pooled
from scoring.fits import convergence, roughness, short_holes
from scoring.hills import hills
from scoring.holes import holes
from scoring.papers import papers
from scoring.points import GSTAT_CRPS, OnNodes, point_set, summary, table, validated_in_folds
from scoring.sampling import sampling
from scoring.tables import header, row

condsim = load_condsim()
Scores = tuple[float, float, float]
Split = tuple[Any, Any]  # training and test samples
REPEATS = 8


def samples_of(rows: np.ndarray, name: str) -> Any:
    return condsim.Samples(np.column_stack([rows["x"], rows["y"]]), rows[name], name=name)


def walker_truth(name: str) -> tuple[Any, np.ndarray]:
    from condsim.core.raster.reading import read_bands

    path = SHARED_DATA / "walker" / f"truth_{name.lower()}.tif"
    grid = condsim.read_template(path)
    return grid, read_bands(path, grid, "truth", [0])[0]


def ensemble_scores(realizations: np.ndarray, truth: np.ndarray) -> Scores:
    """On every third row and column. A value on an interval's end is inside it."""
    drawn, truth = realizations[:, 1::3, 1::3].astype(float), truth[1::3, 1::3]
    return summary(drawn.mean(axis=0) - truth, crps(drawn, truth), holds(drawn, truth))


def walker(name: str, method: Any = None, seed: int = 1) -> tuple[Scores, float]:
    """The scores of 200 realizations from the 470 samples, and their mean."""
    values = walker_realizations(name, method, seed)
    return ensemble_scores(values, walker_truth(name)[1]), float(values.mean())


def walker_realizations(name: str, method: Any = None, seed: int = 1) -> np.ndarray:
    samples = samples_of(table(SHARED_DATA / "walker" / "samples.csv"), name)
    return condsim.simulate(samples, walker_truth(name)[0], method=method, realizations=200, seed=seed).values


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


def fields() -> None:
    """Exhaustive fields, from 50 and 200 samples."""
    old = load_release("0.2.0")
    header("% in the 90% interval (in 0.2.0), and CRPS over 0.2.0's", *MEASURES)
    for clustered in (False, True):
        cases = [
            Case(name, count, draw, clustered) for name in FIELDS for count in (50, 200) for draw in range(REPEATS)
        ]
        today, before = (
            {case: case.scores(case.simulate(one, seed=1).values) for case in cases} for one in (condsim, old)
        )
        groups = {"clustered samples" if clustered else "random samples": cases}
        if not clustered:
            groups.update({f"of them, {count} samples": [c for c in cases if c.count == count] for count in (50, 200)})
            groups.update({f"of them, {name}": [c for c in cases if c.field == name] for name in FIELDS})
        for name, members in groups.items():
            found = zip(*pooled({case: today[case] for case in members}, before))
            row(name, *(f"{100 * new:.0f} ({100 * then:.0f}), {ratio:.2f}" for new, then, ratio in found))


def sparse() -> None:
    """Exhaustive fields from 20 samples, and beyond a corridor that holds all of 80."""
    old = load_release("0.2.0")
    header("% of cells in the 90% interval (in 0.2.0), and CRPS over 0.2.0's", "all", *FIELDS)
    for name, count, in_corridor in (("20 samples", 20, False), ("beyond a corridor of 80", 80, True)):
        cases = [Case(field, count, draw, False, in_corridor) for field in FIELDS for draw in range(REPEATS)]
        today, before = ({case: case.scores(case.simulate(one).values) for case in cases} for one in (condsim, old))
        groups = [cases, *([case for case in cases if case.field == field] for field in FIELDS)]
        scores = (np.array(pooled({case: today[case] for case in group}, before))[:, 0] for group in groups)
        row(name, *(f"{100 * new:.1f} ({100 * then:.1f}), {ratio:.2f}" for new, then, ratio in scores))


def points() -> None:
    """Point data in five folds, without and with their covariates."""

    def text(scores: Scores) -> str:
        return f"{scores[0]:.3g} / {scores[1]:.3g} / {100 * scores[2]:.0f}"

    packages = condsim, load_release("0.2.0")
    header("RMSE / CRPS / % in the 90% interval", "today", "0.2.0", "gstat's best CRPS")
    for name, theirs in GSTAT_CRPS.items():
        rows = point_set(name)
        if name in ("kola_nickel", "cod"):
            row(name, *(text(validated_in_folds(one, rows)) for one in packages), theirs)
            continue
        placed = OnNodes.of(rows)
        rasters = placed.covariates(condsim)
        row(name, *(text(placed.scores(one)) for one in packages), "")
        row("with TREND", *(text(placed.scores(one, one.GSGS(trend=rasters))) for one in packages), theirs)
        row("with SECONDARY", *(text(placed.scores(one, one.Cosimulation(rasters))) for one in packages), "")


def limits() -> None:
    """The low samples hidden below a limit, in five folds; and whether the chains have converged."""
    header("over the full data's", "chance of exceeding the limit", "CRPS above it", "commonest value's share below it")
    for path, name in ((MEUSE / "samples.csv", "zinc"), (SHARED_DATA / "walker" / "samples.csv", "V")):
        rows = table(path)
        placed = OnNodes.of(rename_fields(rows, {name: "value"}))
        values, full = placed.rows["value"], placed.held_out(condsim)
        for share in (0.3, 0.6):
            limit = float(np.quantile(values, share))
            drawn = placed.held_out(condsim, limit=limit)
            today, before = (crps(np.maximum(one, limit), np.maximum(values, limit)).mean() for one in (drawn, full))
            counts = np.unique(drawn[drawn < limit], return_counts=True)[1]
            chance = np.mean(drawn > limit) / np.mean(full > limit)
            row(f"{name}, {share:.0%}", f"{chance:.3f}", f"{today / before:.3f}", f"{counts.max() / counts.sum():.2%}")
    header("against chains ten times as long", "shift of the medians", "ratio of the spreads", "truth in the interval")
    for count in (50, 2000):
        for share in (0.3, 0.6):
            row(f"{count:,} samples, {share:.0%} hidden", *(f"{one:.2f}" for one in convergence(count, share)))


def fits() -> None:
    """The smooth terrain from 50 samples, and 50 layouts of short holes."""
    header("release", "roughness: median, worst", "collapsed layouts", "shortest range", "median")
    for name, package in (("today", condsim), ("0.2.0", load_release("0.2.0"))):
        rough = [roughness(package, Case("smooth_terrain", 50, draw)) for draw in range(REPEATS)]
        ranges, spacings = np.transpose([short_holes(package, layout) for layout in range(50)])
        lengths = f"{ranges.min():.0f}", f"{np.median(ranges):.0f}"
        row(name, f"{np.median(rough):.1f}, {max(rough):.1f}", np.sum(ranges < spacings / 2), *lengths)


def cells() -> None:
    """Single places, on real samples and on synthetic fields of many kinds."""
    print("\n| data | RMSE | CRPS | in the 90% interval |\n|---|---|---|---|")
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


def main() -> None:
    logging.disable(logging.WARNING)
    parts = {
        part.__name__: part
        for part in (
            fields,
            sparse,
            points,
            limits,
            fits,
            cells,
            many,
            classes,
            holes,
            hills,
            papers,
            digging,
            sampling,
        )
    }
    for name in sys.argv[1:] or (parts if SHARED_DATA.exists() else ["cells"]):
        parts[name]()


if __name__ == "__main__":
    main()
