"""The ground beyond the samples, as a user of Processing meets it."""

import itertools

import numpy as np
import pytest
from oracle import read
from qgis.core import (
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
)
from qgis.PyQt.QtCore import QSize
from running import AREA, DIST, QUICK, SAMPLES, ZINC

COARSE = {**ZINC, **QUICK, "CELL_SIZE": 80}
JOBS = {
    **dict.fromkeys(("gsgs", "sgs", "pfield"), COARSE),
    "cosimulation": {**COARSE, "EXTRA_FIELDS": "lead"},
    "kriging": {**ZINC, "VARIOGRAM": QUICK["VARIOGRAM"], "CELL_SIZE": 80},
    "categories": {**COARSE, "INPUT": SAMPLES, "FIELD": "soil"},
}


def beyond_warnings(run):
    return [text for text in run.log.warnings if "beyond the samples" in text]


@pytest.mark.parametrize("name", JOBS)
def test_each_algorithm_gives_the_share_and_names_the_cure(run, name, tmp_path):
    beyond = read(run(name, **JOBS[name], OUTPUT_BEYOND=tmp_path / "beyond.tif")["OUTPUT_BEYOND"])
    (warning,) = beyond_warnings(run)
    assert warning.startswith(f"{beyond.mean():.0%} of the grid") and "MASK" in warning
    for cure in ({"MASK": AREA}, {"TEMPLATE": DIST}):
        run(name, **JOBS[name], **cure)
        assert not beyond_warnings(run)


def drawn(layers):
    """The blue of each cell, with the first of the `layers` on top."""
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setOutputSize(QSize(layers[0].width(), layers[0].height()))
    settings.setExtent(layers[0].extent())
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    return np.array([[image.pixelColor(x, y).blue() for x in range(image.width())] for y in range(image.height())])


@pytest.mark.parametrize("order", list(itertools.permutations(range(3)))[::2])
def test_the_veil_lies_on_top_in_whatever_order_the_results_load(run, order):
    project = QgsProject.instance()
    names = ("OUTPUT_MEAN", "OUTPUT_STD", "OUTPUT_BEYOND")
    results = run(
        "gsgs", **COARSE, **{name: QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", project) for name in names}
    )
    try:
        for path in (results[names[index]] for index in order):
            details = run.context.layerToLoadOnCompletionDetails(path)
            layer = QgsProcessingUtils.mapLayerFromString(path, run.context)
            project.addMapLayer(run.context.temporaryLayerStore().takeMapLayer(layer), False)
            project.layerTreeRoot().insertLayer(0, layer)
            details.postProcessor().postProcessLayer(layer, run.context, run.log)
        layers = project.layerTreeRoot().layerOrder()
        top_down = [results[name] for name in ("OUTPUT_BEYOND", "OUTPUT_MEAN", "OUTPUT_STD")]
        assert [layer.source() for layer in layers] == top_down
        changed = drawn(layers) != drawn(layers[1:])
        assert np.array_equal(changed, read(results["OUTPUT_BEYOND"])[0] == 1)
    finally:
        project.removeAllMapLayers()


def test_a_3d_map_shows_a_level_that_is_not_air(run, tmp_path):
    from qgis.core import QgsRasterLayer

    import condsim
    from condsim.algorithms.results.styles import style_raster

    ground = np.tile([7.0, 7, 7, 9], (4, 1))
    grid = condsim.Grid(0, 4, 1, 4, 4, top=10, z_step=1, levels=6, ground=ground)
    condsim.simulate(None, grid, "1 spherical(3)", realizations=2, seed=1, outputs=condsim.Outputs(tmp_path / "a.tif"))
    layer = QgsRasterLayer(str(tmp_path / "a.tif"))
    style_raster(layer, "values")
    assert layer.renderer().usesBands() == [4]  # from 7 down to 6
