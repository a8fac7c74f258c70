"""RELATIVE_ERROR and ROUNDING reach the model."""

import numpy as np
import pytest
from oracle import conditional, read, spherical, square
from qgis.core import QgsProcessingException

GRID = square(8)
NODES = np.random.default_rng(0).choice(GRID.size, 24, replace=False)
VALUES = np.round(np.exp(np.random.default_rng(1).normal(1.5, 0.6, 24)))


@pytest.fixture
def job(run):
    rows = [f"{x},{y},{value}" for (x, y), value in zip(GRID.coordinates(NODES), VALUES)]
    (run.folder / "a.csv").write_text("\n".join(["x,y,v", *rows]), encoding="utf-8")
    place = {"CRS": "EPSG:32631", "EXTENT": "0,8,0,8", "CELL_SIZE": 1}
    return {"INPUT": run.folder / "a.csv", "FIELD": "v", "VARIOGRAM": "1 sph(4)", **place}


def test_a_relative_error_is_an_unbiased_error_of_the_logarithm(run, job):
    run("kriging", **job, TRANSFORM=2, KRIGING=1, RELATIVE_ERROR=30, OUTPUT_MEAN=run.folder / "mean.tif")
    variance, places = np.log1p(0.3**2), np.vstack([GRID.coordinates(NODES), GRID.coordinates()])
    ones = np.ones((len(places), 1))
    mean, covariance = conditional(spherical(places, places, 4), 24, np.log(VALUES) + variance / 2, ones, variance**0.5)
    assert read(run.folder / "mean.tif").ravel() == pytest.approx(np.exp(mean + np.diag(covariance) / 2), rel=1e-4)


def test_a_relative_error_outside_its_range_is_refused(run, job):
    with pytest.raises(QgsProcessingException, match="Give a percentage"):
        run("kriging", **job, RELATIVE_ERROR=-5, OUTPUT_MEAN=run.folder / "mean.tif")


@pytest.mark.parametrize(("rounding", "whole"), [(1, True), (2, False), (3, False)])
def test_rounding_decides_whether_results_are_whole(run, job, rounding, whole):
    values = run.stack(**job, ROUNDING=rounding, REALIZATIONS=2)
    assert np.array_equal(values, np.round(values)) == whole
