"""What each method costs, as variations of the reference job."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

import numpy as np
from scoring.tables import header, row

from benchmarks.jobs import MODEL, condsim, field, on_nodes, reference, values_at
from benchmarks.measuring import medians

Jobs = dict[str, Callable[[], object]]


def joint(count: int) -> Callable[[], object]:
    """Full cokriging of `count` variables."""
    sills = np.full((count, count), 0.5) + 0.4 * np.eye(count)
    structures = condsim.parse_variogram(MODEL).structures
    model = condsim.Coregionalization(0.1 * np.eye(count), (sills,), structures)
    extra = [on_nodes(500, 500, number, f"z{number}") for number in range(2, count + 1)]
    return reference(variogram=model, method=condsim.Cosimulation(extra=extra))


def amounts_and_classes(smooth: np.ndarray) -> tuple[Any, Any]:
    """Samples of a field, and of five classes that are cut from it and from the `smooth` one."""
    places = on_nodes(500, 500).coordinates
    amounts = values_at(places, field(500, "1 matern(100)", 4))
    codes = np.digitize(amounts, [-0.4, 0.6])
    codes[(codes < 2) & (values_at(places, smooth) > 0)] += 3
    return condsim.Samples(places, amounts), condsim.Samples.of_classes(places, codes)


def with_given_variograms(smooth: np.ndarray, classes: Any) -> Jobs:
    rows, columns = np.mgrid[:500, :500] - 249.5
    circling = condsim.GSGS(azimuth=np.degrees(np.arctan2(rows, columns)), ratio=np.full((500, 500), 0.3))
    rock_types = condsim.Domains(np.digitize(smooth, [-0.4, 0.4]))
    return {
        "gsgs": reference(),
        "multi-collocated cosimulation": reference(method=condsim.Cosimulation([smooth], correlation=0.7)),
        "2 variables by full cokriging": joint(2),
        "3 variables by full cokriging": joint(3),
        "varying anisotropy": reference(method=circling),
        "3 rock types": reference(method=condsim.GSGS(domains=rock_types)),
        "5 classes": reference(samples=classes, variogram="1 matern(100)", distribution=None),
    }


def p_fields() -> Jobs:
    from_rasters = condsim.PField(mean=field(1000, "1 gaussian(80)", 2), std=np.ones((1000, 1000)))
    return {
        "gsgs, 1000 x 1000": reference(1000),
        "corrected p-field, 1000 x 1000, from kriging": reference(1000, method=condsim.PField()),
        "corrected p-field, 1000 x 1000, from rasters": reference(1000, method=from_rasters),
    }


def main(folder: Path) -> None:
    smooth = field(500, "1 gaussian(80)", 2)
    amounts, classes = amounts_and_classes(smooth)
    fitted = {
        "gsgs, fitted": reference(samples=amounts, variogram=None, distribution=None),
        "5 classes, fitted": reference(samples=classes, variogram=None, distribution=None),
    }
    mean_alone = condsim.Outputs(mean=folder / "mean.tif")
    growth = {f"gsgs, {side} x {side}, mean alone": reference(side, outputs=mean_alone) for side in (500, 1582)}

    header("job", "seconds", "times the first of its group")
    for jobs in (with_given_variograms(smooth, classes), fitted, p_fields(), growth):
        times = medians(jobs)
        first = next(iter(times.values()))
        for name, seconds in times.items():
            row(name, seconds, seconds / first)
