"""The steps of the fourth tutorial, against the deposit's true grades."""

import numpy as np
import pytest
from oracle import read
from qgis.core import QgsMeshLayer, QgsVectorLayer

from condsim.algorithms.gui.sample_data import deposit_layers
from condsim.core.api.examples.deposit import make_deposit

CUT_OFF, DENSITY = 0.5, 2.7


def true_tonnes(deposit):
    """Of the blocks of 20 x 20 x 10 m whose rock is on average above the cut-off."""
    cells = deposit.grades.reshape(16, 2, 15, 4, 20, 4)
    metal, rock = np.nansum(cells, axis=(1, 3, 5)), np.isfinite(cells).sum(axis=(1, 3, 5))
    return rock[metal > CUT_OFF * rock].sum() * 5**3 * DENSITY


def test_three_tables_become_a_section_and_tonnes(run, tmp_path):
    deposit = make_deposit(tmp_path)
    layers = deposit_layers(deposit)
    assert all(layer.isValid() for layer in layers.values())

    tables = {"COLLARS": layers["collars"], "SURVEYS": layers["surveys"], "INTERVALS": layers["assays"]}
    composites = run("drillholes", **tables, COMPOSITE_LENGTH=5, OUTPUT=tmp_path / "composites.gpkg")["OUTPUT"]
    assert not run.log.warnings

    grid = {"MASK": layers["lease"], "CELL_SIZE": 10, "Z_STEP": 5, "Z_MIN": 880, "Z_MAX": 1040}
    job = {"INPUT": composites, "FIELD": "Cu", "GROUND": layers["ground"], "OUTPUT": tmp_path / "cu.tif"}
    stack = run("gsgs", **grid, **job, REALIZATIONS=30)["OUTPUT"]

    files = {"OUTPUT": tmp_path / "section.tif", "OUTPUT_REPORT": tmp_path / "section.html"}
    run("section", INPUT=stack, LINE=layers["line"], SAMPLES=composites, THRESHOLD=CUT_OFF, **files)
    assert run.said("samples lie within 20 of the line") and not run.log.warnings
    mean, truth = read(files["OUTPUT"]).mean(axis=0), deposit.grades[:, 29]
    in_rock = np.isfinite(mean + truth)
    assert np.corrcoef(mean[in_rock], truth[in_rock])[0, 1] > 0.7

    blocks = run("summarize", INPUT=stack, BLOCK_SIZE=20, BLOCK_HEIGHT=10, OUTPUT=tmp_path / "blocks.tif")["OUTPUT"]
    zone = {"ZONES": layers["lease"], "THRESHOLD": CUT_OFF, "DENSITY": DENSITY, "OUTPUT": tmp_path / "risk.gpkg"}
    risk = next(QgsVectorLayer(run("zonalrisk", INPUT=blocks, **zone)["OUTPUT"]).getFeatures())
    assert true_tonnes(deposit) == pytest.approx(9.8e6, abs=5e4)  # as the tutorial says
    assert risk["area_p50"] * DENSITY == pytest.approx(true_tonnes(deposit), rel=0.1)

    mesh = run("blockmodel", INPUT=blocks, THRESHOLD=CUT_OFF, OUTPUT=tmp_path / "blocks.ply")["OUTPUT"]
    assert QgsMeshLayer(mesh, "blocks", "mdal").dataProvider().faceCount() == 20 * 15
