"""Other algorithms over the realizations, against NumPy."""

import csv
import json
import os
from dataclasses import replace

import numpy as np
import pytest
from environment import QgisProcess
from oracle import QUIET, horn_slope, read
from qgis.analysis import QgsNativeAlgorithms
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsFields,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingProvider,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QThread
from running import Log
from tour.trial_model import save_steep_ground

import condsim
from condsim.algorithms.analyse.propagate import _rename_in_formulas
from condsim.algorithms.analyse.propagation.child import parse_parameters
from condsim.algorithms.analyse.propagation.running import Slot, layer_name_of_slot
from condsim.algorithms.inputs.values import Values
from condsim.core.api.examples.terrain import make_terrain
from condsim.core.raster.stack import Stack

GRID = condsim.Grid(500_000, 5_000_200, 10, 24, 20, "EPSG:32632")
calls = []


class Trial(QgsProcessingAlgorithm):
    """Gives a disc whose radius follows the first cell. It must stay on the main thread, and can be made to fail."""

    def name(self):
        return "disc"

    displayName = name

    def flags(self):
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading

    def createInstance(self):
        return Trial()

    def initAlgorithm(self, configuration=None):
        self.addParameter(QgsProcessingParameterRasterLayer("MAP"))
        self.addParameter(QgsProcessingParameterNumber("FAIL_AT", defaultValue=0))
        self.addParameter(QgsProcessingParameterFeatureSink("DISC"))
        self.addOutput(QgsProcessingOutputNumber("RADIUS"))

    def processAlgorithm(self, parameters, context, feedback):
        calls.append(QThread.currentThread() == QgsApplication.instance().thread())
        if len(calls) == self.parameterAsInt(parameters, "FAIL_AT", context):
            raise QgsProcessingException("It broke.")
        layer, feature = self.parameterAsRasterLayer(parameters, "MAP", context), QgsFeature()
        radius = 30 + 2 * abs(layer.dataProvider().sample(QgsPointXY(500_005, 5_000_195), 1)[0])
        sink, name = self.parameterAsSink(
            parameters, "DISC", context, QgsFields(), QgsWkbTypes.Type.Polygon, layer.crs()
        )
        feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(500_120, 5_000_100)).buffer(radius, 200))
        sink.addFeature(feature)
        return {"DISC": name, "RADIUS": radius}


class Trials(QgsProcessingProvider):
    def id(self):
        return "trial"

    name = id

    def loadAlgorithms(self):
        self.addAlgorithm(Trial())


@pytest.fixture(scope="module")
def providers(plugin):
    registry = QgsApplication.processingRegistry()
    held = [one for one in (QgsNativeAlgorithms(), Trials()) if registry.providerById(one.id()) is None]
    for one in held:
        registry.addProvider(one)
    return held


@pytest.fixture
def stack(providers, tmp_path):
    calls.clear()
    condsim.simulate(None, GRID, "100 matern(90)", realizations=6, seed=1, outputs=condsim.Outputs(tmp_path / "z.tif"))
    return tmp_path / "z.tif"


def column(path, name):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return np.array([float(row[name]) for row in csv.DictReader(file)])


def test_the_slope_of_each_band_is_horns(run, stack, tmp_path):
    names = ("", "_MEAN", "_STD", "_QUANTILES", "_EXCEEDANCE")
    files = {f"OUTPUT{name}": tmp_path / f"a{name}.tif" for name in names}
    before = set(os.listdir(QgsProcessingUtils.tempFolder()))
    found = run(
        "propagate", INPUT=stack, ALGORITHM="native:slope", THRESHOLD=20, **files, OUTPUT_REPORT=tmp_path / "a.html"
    )
    slopes = horn_slope(read(stack).astype(float), 10)
    wanted = (
        slopes,
        slopes.mean(0),
        slopes.std(0, ddof=1),
        np.percentile(slopes, [10, 50, 90], 0),
        np.mean(slopes > 20, 0),
    )
    for path, own in zip(files.values(), wanted):
        assert np.squeeze(read(path)[:, 1:-1, 1:-1]) == pytest.approx(own, abs=1e-3)
    assert not found["SETTLED"]
    assert "has not settled" in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert set(os.listdir(QgsProcessingUtils.tempFolder())) == before


@pytest.mark.parametrize("text", ["LEVEL=2; METHOD=0", '{"LEVEL": 2}', "{'LEVEL': 2.0}", "METHOD=0 LEVEL=2"])
def test_volumes_are_numpys(run, stack, tmp_path, text):
    volumes = 100 * np.maximum(read(stack).astype(float) - 2, 0).sum(axis=(1, 2))
    job = {
        "ALGORITHM": "native:rastersurfacevolume",
        "ALGORITHM_PARAMETERS": text,
        "THRESHOLD": float(np.median(volumes)),
    }
    found = run("propagate", INPUT=stack, **job, OUTPUT="TEMPORARY_OUTPUT", OUTPUT_TABLE=tmp_path / "a.csv")
    assert column(tmp_path / "a.csv", "VOLUME") == pytest.approx(volumes)
    assert (found["MEAN"], found["EXCEEDANCE"]) == pytest.approx((volumes.mean(), 0.5))
    assert "OUTPUT" not in found


def test_a_model_of_two_steps_leaves_no_files_behind(run, stack, tmp_path):
    model, before = save_steep_ground(tmp_path / "steep.model3"), set(os.listdir(QgsProcessingUtils.tempFolder()))
    run("propagate", INPUT=stack, ALGORITHM=model, ALGORITHM_PARAMETERS="limit=20", OUTPUT_MEAN=tmp_path / "a.tif")
    assert read(tmp_path / "a.tif")[0, 1:-1, 1:-1] == pytest.approx(np.mean(horn_slope(read(stack), 10) > 20, axis=0))
    assert set(os.listdir(QgsProcessingUtils.tempFolder())) == before


def test_polygons_give_the_chance_of_cover_and_stay_on_the_main_thread(run, stack, tmp_path):
    run(
        "propagate",
        INPUT=stack,
        ALGORITHM="trial:disc",
        OUTPUT_MEAN=tmp_path / "a.tif",
        OUTPUT_TABLE=tmp_path / "a.csv",
    )
    radii, distances = 30 + 2 * np.abs(read(stack)[:, 0, 0]), np.hypot(*(GRID.coordinates() - (500_120, 5_000_100)).T)
    assert read(tmp_path / "a.tif").ravel() == pytest.approx(np.mean(distances < radii[:, None], axis=0))
    assert column(tmp_path / "a.csv", "RADIUS") == pytest.approx(radii)
    assert column(tmp_path / "a.csv", "area_above") == pytest.approx(100 * np.sum(distances < radii[:, None], axis=1))
    assert calls == [True] * 6


def test_a_failure_names_its_realization_and_a_cancel_stops_and_both_change_nothing(run, stack, tmp_path):
    class Impatient(Log):
        def __init__(self):
            super().__init__()
            self.progressChanged.connect(lambda percent: percent > 10 and self.cancel())

    (tmp_path / "a.tif").write_text("earlier")
    job = {"INPUT": stack, "ALGORITHM": "trial:disc", "OUTPUT": tmp_path / "a.tif"}
    with pytest.raises(QgsProcessingException, match=r"(?s)failed on realization 4.*It broke"):
        run("propagate", **job, ALGORITHM_PARAMETERS="FAIL_AT=4")
    calls.clear()
    with pytest.raises(QgsProcessingException):
        run("propagate", Impatient(), **job)
    assert len(calls) < 6
    assert (tmp_path / "a.tif").read_text() == "earlier"
    assert not list(tmp_path.glob("*.partial"))


@pytest.mark.parametrize("among_the_parameters", [False, True])
def test_stacks_go_in_together(run, stack, tmp_path, among_the_parameters):
    other = tmp_path / "other.tif"
    condsim.simulate(None, GRID, "1 spherical(50)", realizations=6, seed=1, outputs=condsim.Outputs(other))
    text = f"STATISTIC=0; REFERENCE_LAYER={stack}" + f"; INPUT={other}" * among_the_parameters
    job = {"ALGORITHM_PARAMETERS": text, "EXTRA_STACKS": [] if among_the_parameters else [str(other)]}
    run("propagate", INPUT=stack, ALGORITHM="native:cellstatistics", **job, OUTPUT=tmp_path / "a.tif")
    assert read(tmp_path / "a.tif") == pytest.approx(read(stack) + read(other), abs=1e-4)
    assert run.said("share their noise")


@pytest.mark.parametrize(
    ("job", "message"),
    [
        ({"ALGORITHM": "native:slop"}, "nearest are: native:slope"),
        ({"ALGORITHM": "native:buffer"}, "takes no raster"),
        ({"ALGORITHM_PARAMETERS": "ZFACTOR=2"}, "has no parameter ZFACTOR"),
        ({"ALGORITHM_PARAMETERS": "Z_FACTOR=0,3"}, "decimal point"),
        ({"ALGORITHM_OUTPUT": "SLOPE"}, "Choose one of: OUTPUT"),
        ({"ALGORITHM_INPUT": "DEM"}, "from among: INPUT"),
        ({"REALIZATIONS": 7}, "6 or fewer"),
    ],
)
def test_mistakes_are_named(run, stack, job, message):
    with pytest.raises(QgsProcessingException, match=message):
        run("propagate", **{"INPUT": stack, "ALGORITHM": "native:slope", **job})


def test_text_keeps_its_separators_within_a_value(providers):
    algorithm = QgsApplication.processingRegistry().algorithmById("native:reclassifybytable")
    text = "TABLE=0,1,2; NODATA_FOR_MISSING=no\nINPUT_RASTER=C:/my maps/a.gpkg|layername=b"
    assert parse_parameters(text, algorithm) == {
        "TABLE": "0,1,2",
        "NODATA_FOR_MISSING": False,
        "INPUT_RASTER": "C:/my maps/a.gpkg|layername=b",
    }


def test_a_function_over_the_realizations_and_whether_it_has_settled(stack, tmp_path):
    condsim.simulate(None, GRID, "1 spherical(50)", realizations=300, seed=1, outputs=condsim.Outputs(stack))
    found = condsim.propagate(stack, np.max)
    assert found.numbers["value"] == pytest.approx(read(stack).max(axis=(1, 2)))
    assert found.settled
    assert not condsim.propagate(stack, np.max, realizations=25).settled
    wet = condsim.propagate(
        stack, lambda z: np.where(z < 0, -z, np.nan), condsim.Outputs(mean=tmp_path / "a.tif"), realizations=3
    )
    assert "none in others" in wet.warnings[0]
    assert "the same result" in condsim.propagate(stack, lambda z: 1.0).warnings[0]


def test_the_terrain_model_is_honest_about_steep_slopes(run, providers, tmp_path):
    terrain, points, truth = make_terrain(tmp_path)
    layer = f"delimitedtext://{points.as_uri()}?xField=x&yField=y&crs=EPSG:32632"
    files = {"gsgs:OUTPUT": tmp_path / "z.tif", "propagate:OUTPUT_EXCEEDANCE": tmp_path / "p.tif"}
    run("steepslopes", TERRAIN=terrain, INPUT=layer, FIELD="height", REALIZATIONS=40, SEED=1, **files)
    chance, steep = read(tmp_path / "p.tif")[0, 1:-1, 1:-1], horn_slope(truth, 10) > 30
    assert np.mean((chance - steep) ** 2) < np.mean((horn_slope(read(terrain)[0], 10) > 30) != steep)
    areas = np.mean(horn_slope(read(tmp_path / "z.tif"), 10) > 30, axis=(1, 2))
    assert abs(areas.mean() - steep.mean()) < 3 * areas.std()
    assert steep[chance < 0.1].mean() < 0.1
    assert steep[chance > 0.9].mean() > 0.8


def test_a_formula_takes_the_realizations_and_not_the_project_s_layer(providers, stack):
    layer = QgsProject.instance().addMapLayer(QgsRasterLayer(str(stack), "z: realizations"))
    context, parameters = QgsProcessingContext(), {"EXPRESSION": '"z: realizations@1" + "z@1" + z@1 + "a z@1"'}
    context.setProject(QgsProject.instance())
    values = Values(QgsApplication.processingRegistry().algorithmById("condsim:propagate"), {}, context, QUIET)
    _rename_in_formulas(parameters, [Slot(Stack.open(str(stack)), "LAYERS")], values)
    QgsProject.instance().removeMapLayer(layer)
    assert parameters["EXPRESSION"].replace(layer_name_of_slot(0), "R") == '"R@1" + "R@1" + R@1 + "a z@1"'


def test_a_model_and_a_gdal_algorithm_under_qgis_process(program, stack, tmp_path):
    slopes = horn_slope(read(stack), 10)
    for algorithm, wanted in ((save_steep_ground(tmp_path / "steep.model3"), slopes > 30), ("gdal:slope", slopes)):
        program.run("propagate", {"INPUT": stack, "ALGORITHM": algorithm, "OUTPUT": tmp_path / "a.tif"})
        assert read(tmp_path / "a.tif")[:, 1:-1, 1:-1] == pytest.approx(wanted.astype(float), abs=1e-3)
    masked = replace(GRID, mask=np.tri(20, 24, dtype=bool))
    condsim.simulate(None, masked, "1 spherical(50)", realizations=3, seed=1, outputs=condsim.Outputs(stack))
    above = np.where(masked.mask, read(stack) > 0, np.nan)
    for algorithm, formula in (("gdal", "FORMULA=A>0"), ("qgis", 'EXPRESSION="z@1" > 0')):
        job = {"ALGORITHM": f"{algorithm}:rastercalculator", "ALGORITHM_PARAMETERS": formula}
        program.run("propagate", {"INPUT": stack, **job, "OUTPUT": tmp_path / "a.tif"})
        assert read(tmp_path / "a.tif") == pytest.approx(above, nan_ok=True)
    assert "where the stack has none" in condsim.propagate(stack, lambda z: z > 0).warnings[0]


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    """GDAL's algorithms are a part of the Processing plugin, which `qgis_process` loads."""
    return QgisProcess.set_up(tmp_path_factory.mktemp("profile"))


def test_a_failure_that_gdal_only_logs_stops_the_run(program, stack, tmp_path):
    highest = read(stack).max(axis=(1, 2))
    limit = np.sort(highest)[-2:].mean()
    (tmp_path / "a.tif").write_text("earlier")
    job = {"INPUT": stack, "ALGORITHM": "gdal:rastercalculator", "OUTPUT": tmp_path / "a.tif"}
    failed = program.call("propagate", {**job, "ALGORITHM_PARAMETERS": f"FORMULA=A if A.max() < {limit} else missing"})
    assert failed.returncode
    assert f"failed on realization {highest.argmax() + 1}" in failed.stderr
    assert "name 'missing' is not defined" in failed.stderr
    assert (tmp_path / "a.tif").read_text() == "earlier"


def test_a_warning_of_gdal_is_passed_on_and_is_no_failure(program, stack, tmp_path):
    job = {"ALGORITHM": "gdal:rastercalculator", "ALGORITHM_PARAMETERS": "FORMULA=sqrt(A)", "REALIZATIONS": 2}
    log = program.run("propagate", {"INPUT": stack, **job, "OUTPUT": tmp_path / "a.tif"})["log"]
    heights = read(stack)[:2]
    assert read(tmp_path / "a.tif") == pytest.approx(np.sqrt(np.where(heights < 0, np.nan, heights)), nan_ok=True)
    assert any("invalid value" in warning for warning in log["warning"])


def test_a_result_keeps_the_depths_and_the_ground(program, tmp_path):
    grid = condsim.read_ground(np.arange(480.0).reshape(20, 24), GRID).with_depths(0, 1, 0.5)
    condsim.simulate(None, grid, "1 sph(90)", realizations=2, seed=1, outputs=condsim.Outputs(tmp_path / "soil.tif"))
    program.run(
        "propagate", {"INPUT": tmp_path / "soil.tif", "ALGORITHM": "gdal:translate", "OUTPUT": tmp_path / "a.tif"}
    )
    result = Stack.open(tmp_path / "a.tif").grid
    assert result.in_depths
    assert np.array_equal(result.ground, grid.ground)


def test_an_exit_code_without_a_traceback_is_a_failure_too(program, stack, tmp_path):
    job = {"ALGORITHM": "gdal:rastercalculator", "ALGORITHM_PARAMETERS": "FORMULA=exit(3)"}
    failed = program.call("propagate", {"INPUT": stack, **job, "OUTPUT": tmp_path / "a.tif"})
    assert "failed on realization 1" in failed.stderr
    assert "error code 3" in failed.stderr
    assert not (tmp_path / "a.tif").exists()


@pytest.fixture
def parcels(tmp_path):
    corners = [(500_000, 5_000_000), (500_100, 5_000_000), (500_100, 5_000_100), (500_000, 5_000_000)]
    geometry = {"type": "Polygon", "coordinates": [corners]}
    collection = {
        "type": "FeatureCollection",
        "crs": {"type": "name", "properties": {"name": GRID.crs}},
        "features": [{"type": "Feature", "properties": {}, "geometry": geometry}],
    }
    (tmp_path / "parcels.geojson").write_text(json.dumps(collection))
    return tmp_path / "parcels.geojson"


@pytest.mark.parametrize(
    ("algorithm", "parameters"),
    [
        ("native:zonalstatisticsfb", "INPUT={}"),
        ("native:zonalstatistics", "INPUT_VECTOR={}"),
        ("native:pixelstopolygons", ""),
    ],
)
def test_a_result_that_lies_in_attributes_is_refused(run, stack, parcels, tmp_path, algorithm, parameters):
    before = parcels.read_text()
    job = {"ALGORITHM": algorithm, "ALGORITHM_PARAMETERS": parameters.format(parcels), "REALIZATIONS": 2}
    with pytest.raises(QgsProcessingException, match="condsim:zonalrisk"):
        run("propagate", INPUT=stack, **job, OUTPUT_MEAN=tmp_path / "a.tif")
    assert not (tmp_path / "a.tif").exists()
    assert parcels.read_text() == before


def test_polygonize_is_refused_unless_its_polygons_leave_ground_uncovered(program, stack, tmp_path):
    job = {"INPUT": tmp_path / "wet.tif", "ALGORITHM": "gdal:polygonize", "OUTPUT_MEAN": tmp_path / "a.tif"}
    condsim.propagate(stack, lambda z: z < 0, condsim.Outputs(job["INPUT"]), realizations=2)
    assert "condsim:zonalrisk" in program.call("propagate", job).stderr
    assert not (tmp_path / "a.tif").exists()
    condsim.propagate(stack, lambda z: np.where(z < 0, 1, np.nan), condsim.Outputs(job["INPUT"]), realizations=2)
    log = program.run("propagate", job)["log"]
    assert read(tmp_path / "a.tif")[0] == pytest.approx(np.mean(read(stack)[:2] < 0, axis=0))
    assert not any("attributes" in warning for warning in log["warning"])


def test_stacks_at_other_heights_are_refused_and_on_other_cells_warned_of(run, stack, tmp_path):
    grids = {"low": GRID.with_levels(0, 2, 1), "high": GRID.with_levels(5, 7, 1), "east": replace(GRID, west=500_050)}
    for seed, (name, grid) in enumerate(grids.items(), 2):
        outputs = condsim.Outputs(tmp_path / f"{name}.tif")
        condsim.simulate(None, grid, "1 spherical(50)", realizations=6, seed=seed, outputs=outputs)
    job = {"ALGORITHM": "native:cellstatistics", "ALGORITHM_PARAMETERS": f"REFERENCE_LAYER={stack}"}
    with pytest.raises(QgsProcessingException, match="different heights"):
        run("propagate", INPUT=tmp_path / "low.tif", EXTRA_STACKS=[str(tmp_path / "high.tif")], **job)
    run("propagate", INPUT=stack, EXTRA_STACKS=[str(tmp_path / "east.tif")], **job)
    assert run.said("have different cells")


def test_a_clip_of_partial_blocks_has_the_total_of_its_cells(program, tmp_path):
    masked, cells = replace(GRID, mask=np.tri(20, 24, dtype=bool)), tmp_path / "cells.tif"
    condsim.simulate(None, masked, "1 spherical(50)", realizations=2, seed=1, outputs=condsim.Outputs(cells))
    condsim.summarize(cells, condsim.Outputs(tmp_path / "blocks.tif"), block_size=40)
    window = "PROJWIN=500040,500200,5000000,5000120 [EPSG:32632]"
    job = {"INPUT": tmp_path / "blocks.tif", "ALGORITHM": "gdal:cliprasterbyextent", "ALGORITHM_PARAMETERS": window}
    program.run("propagate", {**job, "OUTPUT": tmp_path / "a.tif"})
    everywhere = condsim.Zone("", [[np.array([[4e5, 4e6], [6e5, 4e6], [6e5, 6e6], [4e5, 6e6]])]])
    totals = condsim.zonal_risk(tmp_path / "a.tif", [everywhere]).totals[0]
    assert totals == pytest.approx(100 * np.nansum(read(cells)[:, 8:, 4:20], axis=(1, 2)), rel=1e-4)
