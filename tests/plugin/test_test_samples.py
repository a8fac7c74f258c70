"""The flags and errors of TEST_INPUT count as those of INPUT do, whatever their fields are called."""

import csv

import numpy as np
import pytest
from oracle import conditional, spherical
from qgis.core import QgsProcessingException

PLACES = np.random.default_rng(0).uniform(0, 1000, (50, 2))
VALUES = np.sin(PLACES[:, 0] / 200) + np.cos(PLACES[:, 1] / 300)
KNOWN, HELD = slice(0, 30), slice(30, 50)
JOB = {"FIELD": "v", "VARIOGRAM": "1 sph(600)", "TRANSFORM": 1, "KRIGING": 1}


def table(path, rows, **columns):
    cells = {"x": PLACES[rows, 0], "y": PLACES[rows, 1], "v": VALUES[rows], **columns}
    lines = [",".join(map(str, row)) for row in zip(*np.broadcast_arrays(*cells.values()))]
    path.write_text("\n".join([",".join(cells), *lines]), encoding="utf-8")
    return path


def scores(run, known, held, **options):
    files = {
        "INPUT": table(run.folder / "a.csv", KNOWN, **known),
        "TEST_INPUT": table(run.folder / "b.csv", HELD, **held),
    }
    run("crossvalidate", **JOB, **files, **options, OUTPUT=run.folder / "scores.csv")
    return np.sort(np.genfromtxt(run.folder / "scores.csv", delimiter=",", names=True), order="predicted")


@pytest.mark.parametrize(
    ("known", "held", "options"),
    [
        ({"sd": 0.1}, {"sd": 0.5}, {"ERROR_FIELD": "sd"}),
        ({"sd": 0.1}, {"error": 0.5, "sd": 9}, {"ERROR_FIELD": "sd", "TEST_ERROR_FIELD": "error"}),
        ({}, {"error": 0.5}, {"TEST_ERROR_FIELD": "error"}),
    ],
)
def test_a_test_sample_is_predicted_with_its_own_error(run, known, held, options):
    mean, covariance = conditional(
        spherical(PLACES, PLACES, 600), 30, VALUES[KNOWN], np.ones((50, 1)), known.get("sd", 0)
    )
    wanted = np.sqrt(np.diag(covariance) + 0.5**2)[np.argsort(mean)]
    assert scores(run, known, held, **options)["std"] == pytest.approx(wanted, rel=1e-3)


@pytest.mark.parametrize(("field", "options"), [("flag", {}), ("remark", {"TEST_QUALIFIER_FIELD": "remark"})])
def test_a_flag_means_what_a_sign_before_the_value_does(run, field, options):
    below, reported = VALUES[HELD] < 0.5, np.maximum(VALUES[HELD], 0.5)
    signed = scores(run, {}, {"v": [f"{'<' * int(low)}{value}" for low, value in zip(below, reported)]})
    held = {"v": reported, field: np.where(below, "U", "")}
    flagged = scores(run, {"flag": ""}, held, QUALIFIER_FIELD="flag", **options)
    assert flagged["crps"] == pytest.approx(signed["crps"])
    assert flagged["crps"].mean() < scores(run, {}, {"v": reported})["crps"].mean() / 2
    assert scores(run, {}, held)["crps"] == pytest.approx(signed["crps"])


def test_a_field_that_the_test_samples_lack_is_named(run):
    scores(run, {"sd": 0.1}, {"error": 0.5}, ERROR_FIELD="sd")
    assert any("no field 'sd'" in text and "TEST_ERROR_FIELD" in text for text in run.log.warnings)
    with pytest.raises(QgsProcessingException, match="TEST_ERROR_FIELD"):
        scores(run, {}, {}, TEST_ERROR_FIELD="missing")


@pytest.mark.parametrize(("name", "options"), [("BHID", {"GROUP_FIELD": "BHID"}), ("hole", {})])
def test_holes_are_held_out_whole(run, name, options):
    rows = np.repeat(np.arange(10), 4)
    columns = {"z": np.tile(-np.arange(4), 10), name: [f"H{row}" for row in rows]}
    job = {**JOB, "INPUT": table(run.folder / "a.csv", rows, **columns), "Z_FIELD": "z"}
    run("crossvalidate", **job, **options, OUTPUT=run.folder / "scores.csv")
    with open(run.folder / "scores.csv", encoding="utf-8-sig") as file:
        scored = list(csv.DictReader(file))
    assert len({row["fold"] for row in scored}) == len({(row["observed"], row["fold"]) for row in scored}) == 10
    assert min(float(row["std"]) for row in scored) > 0.1  # a neighbour in the hole would leave 0.05
