"""The plugin as users get it: from its zip, under qgis_process and in QGIS Desktop."""

import configparser
import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
import screenshots
from environment import MEUSE, ROOT, QgisProcess
from oracle import read

import condsim

ZINC = {"INPUT": MEUSE / "samples.csv", "FIELD": "zinc", "CELL_SIZE": 80, "REALIZATIONS": 20, "SEED": 1}


def test_the_zip_keeps_the_rules_of_the_plugin_repository(installed):
    (path,) = installed.glob("*.zip")
    names = zipfile.ZipFile(path).namelist()
    assert {name.split("/")[0] for name in names} == {"condsim"}
    assert {"condsim/LICENSE", "condsim/__init__.py", "condsim/i18n/condsim_es.qm"} <= set(names)
    assert not [name for name in names if re.search(r"\.pyc$|\.git|/tests/|/scripts/", name)]
    assert path.stat().st_size < 25e6
    metadata = configparser.ConfigParser()
    metadata.read(installed / "plugins" / "condsim" / "metadata.txt")
    assert metadata["general"]["version"] == condsim.__version__
    assert (installed / "plugins" / "condsim" / metadata["general"]["icon"]).exists()
    bandit = subprocess.run(
        [sys.executable, "-m", "bandit", "-q", "-r", installed / "plugins"], capture_output=True, text=True
    )
    assert bandit.returncode == 0, bandit.stdout


def test_the_readme_command_simulates_meuse(tmp_path):
    printed = subprocess.run(
        ["bash", ROOT / "scripts" / "meuse.sh", tmp_path], capture_output=True, text=True, check=True
    ).stdout
    files = [Path(line.strip()) for line in printed.split("are at:")[1].strip().splitlines()]
    assert len(read(files[0])) == 100
    assert np.nanmean(read(files[1])) == pytest.approx(405, abs=30)
    page = files[-1].read_text(encoding="utf-8")
    assert page.count('src="data:image/png') == 4
    assert "http" not in re.sub(r'src="data:[^"]*"', "", page)


def test_the_contamination_model(qgis_process, tmp_path):
    import rasterio
    from rasterio.features import rasterize

    files = {"gsgs:OUTPUT_EXCEEDANCE": tmp_path / "above.tif", "zonalrisk:OUTPUT": tmp_path / "risk.csv"}
    qgis_process.run("contaminationrisk", {**ZINC, "ZONES": MEUSE / "area.geojson", "THRESHOLD": 500, **files})
    risk = np.genfromtxt(tmp_path / "risk.csv", delimiter=",", names=True)
    # The study area follows the edges of 40 m cells, so it is painted exactly on 20 m ones.
    with rasterio.open(tmp_path / "above.tif") as above:
        area = json.loads((MEUSE / "area.geojson").read_text(encoding="utf-8"))["features"][0]["geometry"]
        chances = np.kron(above.read(1), np.ones((4, 4)))
        covered = rasterize([area], chances.shape, transform=above.transform * rasterio.Affine.scale(1 / 4))
    assert risk["area_mean"] == pytest.approx(np.nansum(chances * covered) * 20**2, rel=1e-4)
    assert risk["p_exceed"] == 0


def test_the_accuracy_model_feeds_its_advice_to_the_simulation(qgis_process, tmp_path):
    import rasterio

    qgis_process.run(
        "checkedsimulation",
        {
            **ZINC,
            "TOLERANCE": 0.1,
            "gsgs:OUTPUT": tmp_path / "stack.tif",
            "accuracy:OUTPUT_REPORT": tmp_path / "r.html",
        },
    )
    with rasterio.open(tmp_path / "stack.tif") as stack:
        neighbours = json.loads(stack.tags()["SETTINGS"])["neighbours"]
    assert neighbours < 160
    assert f"NEIGHBOURS={neighbours} " in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_it_speaks_spanish(installed, tmp_path):
    spanish = QgisProcess.set_up(tmp_path, installed / "plugins")
    for settings in (tmp_path / "profile").rglob("QGIS3.ini"):
        settings.write_text(settings.read_text() + "\n[locale]\noverrideFlag=true\nuserLocale=es\n")
    found = spanish.run("gsgs", {**ZINC, "OUTPUT_REPORT": tmp_path / "r.html"})
    assert any("muestras" in line for line in found["log"]["info"])
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "Simulación de zinc" in page
    assert "Error de la covarianza, η" in page


def test_a_new_user_in_qgis_desktop(tmp_path):
    seen = screenshots.tour(tmp_path)
    assert "error" not in seen, seen["error"]
    assert seen["the editor is under Advanced"]
    assert seen["in the dialog"] == seen["fitted"]
    assert seen["edited"] == "0.25 nugget" + seen["fitted"].split("nugget")[1]
    assert seen["curve moved"]
    assert "character 7" in seen["editor error"]
    assert sorted(seen["rasters"].values()) == ["paletted"] + ["singlebandpseudocolor"] * 4
    assert (seen["editors in the batch"], seen["editors in the step"], seen["chained"]) == (0, 0, "VARIOGRAM_USED")
    assert (seen["left after unloading"], seen["editors after reloading"]) == ([], 1)
    assert all(figure in seen["cell"] for figure in seen["true cell"]), seen
    assert (seen["band"], seen["one scale"], seen["section"], seen["band in 3D"]) == ([7], True, True, [70])
    assert (seen["levels after a new run"], seen["explorer after removal"]) == (10, [])
    assert seen["explorer after closing"] == seen["explorer after unloading"] == [1]  # the band, and nothing else
    assert seen["picked"] == ["gdal:slope", '{"AS_PERCENT": true}']
    assert seen["model against GDAL"] > 0.9999
    assert seen["help"] == "<!DOCTYPE"


def test_every_tab_and_button_in_qgis_desktop(tmp_path):
    seen = screenshots.tour(tmp_path, "every_button")
    assert "error" not in seen, seen["error"]
    windows = seen["windows"]
    assert {"VariogramDialog", "AlgorithmList", "AlgorithmDialog", "Explorer", *seen["algorithms"]} <= set(windows)
    assert [(name, label) for name in windows for label in windows[name]["left unpressed"]] == []
    for name in seen["algorithms"]:
        assert windows[name]["tabs"] == ["Log", "Parameters"], name
        assert {"Run", "Close", "Help", "Run as Batch Process…"} <= set(windows[name]["pressed"]), name
    kinds = {kind.split(":")[0] for kind in seen["kinds of button"]}
    assert {"TableOrFile", "QgsProcessingParameterBoolean", "QgsProcessingParameterRasterDestination"} <= kinds
    assert windows["AlgorithmDialog"]["tabs"] == ["Log", "Parameters"]
    assert windows["Explorer"]["pressed"].count("Play") == 2

    assert not seen["the form can run"]
    assert json.loads(seen["after the tabs"]) == {"Z_FACTOR": 2}
    assert (seen["without a mask"], seen["the form stays open"]) == ("NODATA=-5", True)
    assert "Mask layer" in seen["complaint"]
    assert json.loads(seen["with a default cleared"]) == {"NODATA": None}
    assert seen["with a typo"] == "ZFACTOR=2"
    assert "no parameter ZFACTOR" in seen["warning of a typo"]
    assert json.loads(seen["from a form that does not block"]) == {"Z_FACTOR": 3}
