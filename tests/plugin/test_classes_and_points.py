"""Classes, grades within them, and simulation at points, through Processing."""

import csv

import numpy as np
import pytest
from environment import MEUSE
from oracle import read
from qgis.core import (
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from running import AREA, DIST, QUICK, SAMPLES, ZINC, layer


@pytest.fixture
def logged(tmp_path, meuse_table):
    """Meuse's samples as a table, with the flooding class in words."""
    names, path = ["", "yearly", "Often", "rare"], tmp_path / "logged.csv"
    rows = [f"{row['x']},{row['y']},{names[int(row['ffreq'])]},{row['zinc']}" for row in meuse_table]
    path.write_text("\n".join(["x,y,flooding,zinc", *rows]))
    return path


def rows_of(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_a_layer_and_a_field_are_enough(run, logged, tmp_path):
    stack = tmp_path / "types.tif"
    loaded = QgsProcessingOutputLayerDefinition(str(stack), QgsProject.instance())
    job = {"INPUT": logged, "FIELD": "flooding", "TEMPLATE": DIST, "REALIZATIONS": 10}
    found = run("categories", **job, OUTPUT=loaded, OUTPUT_PROBABILITIES=tmp_path / "p.tif")
    assert not run.log.warnings[1:]
    shown = QgsRasterLayer(found["OUTPUT"])
    assert [(one.value, one.label) for one in shown.renderer().classes()] == [(1, "Often"), (2, "rare"), (3, "yearly")]
    run.context.layerToLoadOnCompletionDetails(found["OUTPUT"]).postProcessor().postProcessLayer(
        shown, run.context, run.log
    )
    assert [one.label for one in shown.renderer().classes()] == ["Often", "rare", "yearly"]
    run("summarize", INPUT=stack, OUTPUT_MEAN=tmp_path / "m.tif", OUTPUT_MOST_LIKELY=tmp_path / "l.tif")
    assert read(tmp_path / "m.tif") == pytest.approx(read(tmp_path / "p.tif"), nan_ok=True)
    assert run.said("the mean is their probabilities")
    run("zonalrisk", INPUT=stack, ZONES=AREA, OUTPUT=tmp_path / "z.csv")
    (zone,) = rows_of(tmp_path / "z.csv")
    assert float(zone["rare_mean"]) == pytest.approx(1600 * np.nansum(read(tmp_path / "p.tif")[1]), rel=0.01)
    assert float(zone["rare_p05"]) < float(zone["rare_p95"])


def test_classes_are_cross_validated_by_their_probabilities(run, logged, tmp_path):
    named = run(
        "crossvalidate", INPUT=logged, FIELD="flooding", OUTPUT=tmp_path / "e.csv", OUTPUT_REPORT=tmp_path / "r.html"
    )
    rows = rows_of(tmp_path / "e.csv")
    errors = [
        [float(row[f"p_{k}"]) - (row["observed"] == name) for k, name in enumerate(["Often", "rare", "yearly"], 1)]
        for row in rows
    ]
    assert named["BRIER"] == pytest.approx(np.square(errors).sum(axis=1).mean())
    assert named["BRIER"] < 0.8 * named["BRIER_OF_PROPORTIONS"]
    folded = run("crossvalidate", INPUT=SAMPLES, FIELD="ffreq", CATEGORICAL=True, SCHEME=1, FOLDS=5, SEED=1)
    assert folded["BRIER"] == pytest.approx(named["BRIER"], abs=0.08)


def test_each_kind_of_field_is_sent_to_its_own_algorithm(run, logged):
    with pytest.raises(QgsProcessingException, match="use the algorithm categories"):
        run("gsgs", INPUT=logged, FIELD="flooding")
    with pytest.raises(QgsProcessingException, match="looks continuous"):
        run("categories", **ZINC)


def test_the_model_of_grades_within_rock_types(run, tmp_path, meuse_table):
    files = {"categories:OUTPUT": tmp_path / "types.tif", "gsgs:OUTPUT": tmp_path / "zinc.tif"}
    others = {f"gsgs:OUTPUT_{name}": "TEMPORARY_OUTPUT" for name in ("MEAN", "STD", "REPORT")}
    run("gradesinrocktypes", **ZINC, ROCK_FIELD="soil", CELL_SIZE=60, REALIZATIONS=12, SEED=1, **files, **others)
    types, zinc = read(tmp_path / "types.tif"), read(tmp_path / "zinc.tif")
    unsure = np.ptp(types, axis=0) > 0
    assert zinc[(types == 1) & unsure].mean() > 1.5 * zinc[(types == 3) & unsure].mean()


def test_points_keep_their_attributes_and_agree_with_their_table(run, tmp_path, meuse_table):
    sample = f"POINT({meuse_table['x'][0]} {meuse_table['y'][0]})"
    wells = [[sample, "at a sample"], ["POINT(179900 331000)", "new"], [None, "lost"]]
    files = {"OUTPUT": tmp_path / "w.gpkg", "OUTPUT_TABLE": tmp_path / "w.csv"}
    targets = layer("Point?crs=EPSG:28992&field=name:string", wells)
    run(
        "points", **ZINC, EXTRA_FIELDS="lead", TARGETS=targets, THRESHOLD=200, REALIZATIONS=50, DECOMPOSITION=2, **files
    )
    held, new, lost = QgsVectorLayer(str(files["OUTPUT"])).getFeatures()
    assert (held["name"], held["mean"], held["std"], held["lead_p10"]) == ("at a sample", 1022, 0, 299)
    drawn = np.array(
        [[float(row["zinc"]), float(row["lead"])] for row in rows_of(files["OUTPUT_TABLE"]) if row["target"] == "2"]
    )
    assert (new["mean"], new["p_exceed"]) == pytest.approx((drawn[:, 0].mean(), np.mean(drawn[:, 0] > 200)))
    assert np.corrcoef(drawn.T)[0, 1] > 0.5
    assert not lost["mean"]
    assert run.said("1 targets have no location")


def test_targets_may_be_a_table(run, tmp_path, meuse_table):
    run("points", **ZINC, **QUICK, TARGETS=MEUSE / "samples.csv", OUTPUT=tmp_path / "a.csv")
    rows = rows_of(tmp_path / "a.csv")
    assert [float(row["p50"]) for row in rows] == [float(row["zinc"]) for row in rows] == meuse_table["zinc"].tolist()


def test_targets_have_the_samples_unit_of_height(run, tmp_path):
    (tmp_path / "s.csv").write_text("x,y,h (ft),v\n0,0,100,1\n5,0,50,3\n0,5,0,2\n")
    (tmp_path / "t.csv").write_text("x,y,h\n5,0,50\n")
    job = {"INPUT": tmp_path / "s.csv", "FIELD": "v", "Z_FIELD": "h", "CRS": "EPSG:28992", "VARIOGRAM": "1 sph(9)"}
    run("points", **job, TARGETS=tmp_path / "t.csv", OUTPUT=tmp_path / "a.csv")
    assert [(float(row["mean"]), float(row["std"])) for row in rows_of(tmp_path / "a.csv")] == [(3, 0)]
