"""Running again onto earlier results, under the rules of Windows."""

import os
import stat
import subprocess

import pytest
from oracle import read, windows_files
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from running import AREA, QUICK, ZINC, Log

JOB = {**ZINC, **QUICK, "CELL_SIZE": 200}


@pytest.fixture
def project(plugin):
    yield QgsProject.instance()
    QgsProject.instance().removeAllMapLayers()


def shown(layer):
    return layer.dataProvider().block(1, layer.extent(), layer.width(), layer.height()).value(2, 3)


def test_a_loaded_raster_is_replaced_and_refreshed(run, project, tmp_path):
    path = run("gsgs", **JOB, OUTPUT=tmp_path / "a.tif")["OUTPUT"]
    layer = project.addMapLayer(QgsRasterLayer(path, "mine"))
    layer.renderer().setOpacity(0.4)
    before = shown(layer)
    with windows_files():
        run("gsgs", **{**JOB, "SEED": 2, "CELL_SIZE": 100}, OUTPUT=path)
        assert before != shown(layer) == read(path)[0, 2, 3]
        assert (layer.name(), layer.renderer().opacity(), layer.width()) == ("mine", 0.4, read(path).shape[2])
        run("gsgs", **JOB, OUTPUT=QgsProcessingOutputLayerDefinition(path, project))
        assert layer.name() == "mine"
        run("gsgs", **{**JOB, "FIELD": "copper"}, OUTPUT=path)
        assert run.said("'mine' now holds another quantity")
        run("gsgs", **{**JOB, "FIELD": "lead"}, OUTPUT=QgsProcessingOutputLayerDefinition(path, project))
    assert (layer.name(), layer.renderer().type()) == ("lead: realizations", "singlebandpseudocolor")
    assert not run.context.layersToLoadOnCompletion()


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "csv"])
def test_a_loaded_vector_is_replaced_and_refreshed(run, project, tmp_path, suffix):
    job = {"INPUT": run("gsgs", **JOB)["OUTPUT"], "ZONES": AREA, "OUTPUT": tmp_path / f"a.{suffix}"}
    layer = project.addMapLayer(QgsVectorLayer(run("zonalrisk", **job)["OUTPUT"], "mine"))
    assert len(list(layer.getFeatures())) == 1
    with windows_files():
        run("zonalrisk", **job, THRESHOLD=1)
    assert float(next(layer.getFeatures())["p_exceed"]) == 1
    layer.startEditing()
    with pytest.raises(QgsProcessingException, match="'mine' is being edited"):
        run("zonalrisk", **job)
    layer.rollBack()


def test_a_shapefile_and_its_report_are_replaced_together_or_not_at_all(run, tmp_path, monkeypatch):
    job = {"INPUT": run("gsgs", **JOB)["OUTPUT"], "ZONES": AREA}
    job.update(OUTPUT=tmp_path / "a.shp", OUTPUT_REPORT=tmp_path / "a.html")
    run("zonalrisk", **job)
    (tmp_path / "a.qix").write_text("an index")
    before, replace = {path: path.read_bytes() for path in tmp_path.iterdir()}, os.replace
    assert len({stat.S_IMODE(path.stat().st_mode) for path in before}) == 1

    def failing(source, target):
        if source != target and str(target).endswith("a.dbf"):
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    with windows_files(), open(tmp_path / "a.dbf"), pytest.raises(QgsProcessingException, match=r"a\.dbf"):
        run("zonalrisk", **job, THRESHOLD=1)
    with monkeypatch.context() as patched:
        patched.setattr(os, "replace", failing)
        with pytest.raises(QgsProcessingException, match=r"a\.dbf"):
            run("zonalrisk", **job, THRESHOLD=1)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    run("zonalrisk", **job, THRESHOLD=1)
    assert set(tmp_path.iterdir()) == set(before) - {tmp_path / "a.qix"}


@pytest.mark.parametrize("suffix", ["gpkg", "SHP"])
def test_vectors_on_the_main_thread_with_a_filter_that_no_longer_fits(run, project, tmp_path, suffix):
    job = {"INPUT": run("gsgs", **JOB)["OUTPUT"], "ZONES": AREA, "OUTPUT": str(tmp_path / f"a.{suffix}")}
    algorithm, context = QgsApplication.processingRegistry().algorithmById("condsim:zonalrisk"), QgsProcessingContext()
    context.setProject(project)
    with windows_files():
        assert algorithm.run({**job, "THRESHOLD": 1}, context, Log())[1]
        layer = project.addMapLayer(QgsVectorLayer(job["OUTPUT"], "mine"))
        layer.setSubsetString("p_exceed > 0.5")
        assert len(list(layer.getFeatures())) == 1
        assert algorithm.run(job, context, Log())[1]
    assert (len(list(layer.getFeatures())), layer.fields().lookupField("p_exceed")) == (1, -1)


def test_a_geopackage_s_other_layers_are_not_wiped_out(run, tmp_path):
    for name in ("parcels", "roads"):
        subprocess.run(["ogr2ogr", "-append", "-nln", name, tmp_path / "site.gpkg", AREA], check=True)
    with pytest.raises(QgsProcessingException, match="parcels, roads"):
        run("zonalrisk", INPUT=run("gsgs", **JOB)["OUTPUT"], ZONES=AREA, OUTPUT=tmp_path / "site.gpkg")
