"""Every algorithm gives what the Python API gives, and its results load named and styled."""

import numpy as np
import pytest
import rasterio
from oracle import read
from qgis.core import (
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from running import DIST, QUICK, SOIL, ZINC, Log, layer, same

import condsim
from condsim import Distribution, Settings


@pytest.mark.unseeded
def test_a_layer_and_a_field_are_enough(run, meuse):
    results = run("gsgs", **ZINC, SEED=None)
    assert set(results) == {"OUTPUT", "VARIOGRAM_USED", "SEED_USED", "SAMPLES_USED"}
    assert same(read(results["OUTPUT"]), condsim.simulate(meuse(), seed=results["SEED_USED"]).values)
    assert run.said(results["VARIOGRAM_USED"])
    assert run.said(str(results["SEED_USED"]))


@pytest.mark.parametrize(
    ("name", "parameters", "arguments"),
    [
        (
            "sgs",
            {"PATH": 2, "NEIGHBOURS": 9, "SECTORS": True, "SEARCH_RADIUS": 500},
            {"settings": Settings(1, "random", 9, 500, True)},
        ),
        (
            "gsgs",
            {"GROUP_SIZE": 5, "KRIGING": 1, "CONDITIONING": 2},
            {"settings": Settings(5, kriging="ordinary", conditioning="direct")},
        ),
        (
            "gsgs",
            {"SNAP": "no", "SEPARATE_NUGGET": False, "MEAN": 0.4, "THREADS": 1},
            {"settings": Settings(snap=False, separate_nugget=False, mean=0.4)},
        ),
        (
            "gsgs",
            {"TRANSFORM": 2, "DECLUSTER": "false", "MINIMUM": 0, "MAXIMUM": 1900},
            {"distribution": Distribution("log", False, None, 0, 1900)},
        ),
        (
            "gsgs",
            {"TREND": [DIST], "PROPORTIONAL_EFFECT": True, "SELF_HEALING": True},
            {"method": condsim.GSGS(trend=[DIST], proportional_effect=True, self_healing=True)},
        ),
        ("sgs", {"MEAN_RASTER": SOIL, "VARIANCE_RASTER": SOIL}, {"method": condsim.SGS(mean=SOIL, variance=SOIL)}),
        ("gsgs", {"AZIMUTH_RASTER": DIST, "RATIO_RASTER": SOIL}, {"method": condsim.GSGS(azimuth=DIST, ratio=SOIL)}),
        (
            "gsgs",
            {
                "DOMAIN_RASTER": SOIL,
                "BOUNDARIES": [1, 1, 0, 0, 1, 0, 0, 0, 0],
                "DOMAIN_VARIOGRAMS": "2: 1 exp(400, 200)",
            },
            {
                "method": condsim.GSGS(
                    domains=condsim.Domains(SOIL, {2: "1 exp(400, 200)"}, [[1, 1, 0], [0, 1, 0], [0, 0, 0]])
                )
            },
        ),
        (
            "pfield",
            {"CORRECTED": False, "LOCAL_MEAN": SOIL, "LOCAL_STD": DIST},
            {"method": condsim.PField(False, SOIL, DIST)},
        ),
        ("cosimulation", {"SECONDARY": [DIST, SOIL]}, {"method": condsim.Cosimulation([DIST, SOIL])}),
        (
            "cosimulation",
            {"SECONDARY": DIST, "COKRIGING": 3, "CORRELATION": -0.6, "SELF_HEALING": True},
            {"method": condsim.Cosimulation([DIST], (), "strictly-collocated", -0.6, self_healing=True)},
        ),
        (
            "cosimulation",
            {"SECONDARY": DIST, "CORRELATION_RASTER": DIST},
            {"method": condsim.Cosimulation([DIST], correlation_raster=DIST)},
        ),
    ],
)
def test_parameters_reach_the_engine(run, meuse, meuse_grid, name, parameters, arguments):
    wanted = condsim.simulate(meuse(), meuse_grid, QUICK["VARIOGRAM"], realizations=3, seed=1, **arguments).values
    assert same(run.stack(name, **ZINC, TEMPLATE=DIST, **parameters), wanted, 0.05)


def test_weights_errors_and_a_reference(run, meuse, meuse_grid, meuse_table):
    samples = condsim.Samples(meuse().coordinates, meuse().values, meuse_table["elev"], meuse_table["lead"])
    job = {"grid": meuse_grid, "variogram": QUICK["VARIOGRAM"], "realizations": 3, "seed": 1}
    assert same(
        run.stack(**ZINC, TEMPLATE=DIST, WEIGHT_FIELD="elev", ERROR_FIELD="lead"),
        condsim.simulate(samples, **job).values,
    )
    wanted = condsim.simulate(None, **job, distribution=Distribution(reference=meuse_table["lead"])).values
    assert same(run.stack(TEMPLATE=DIST, REFERENCE=ZINC["INPUT"], REFERENCE_FIELD="lead"), wanted)


def test_all_outputs_of_a_cosimulation(run, tmp_path, backend):
    files = {f"OUTPUT_{name.upper()}": tmp_path / f"{name}.tif" for name in ("mean", "std", "quantiles", "exceedance")}
    results = run(
        "cosimulation",
        **ZINC,
        **QUICK,
        **files,
        TEMPLATE=DIST,
        EXTRA_FIELDS=["lead", "om"],
        THRESHOLD=500,
        QUANTILES="25; 75",
        OUTPUT_EXTRA=tmp_path / "more",
        OUTPUT_REPORT=tmp_path / "r.html",
    )
    assert "OUTPUT" not in results
    assert [len(read(path)) for path in files.values()] == [1, 1, 2, 1]
    assert results["CORRELATION_USED"] > 0.9
    assert len(list((tmp_path / "more").iterdir())) == 10
    assert np.nanmax(read(tmp_path / "more" / "om.tif")) < 25
    assert "zinc and om" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_pfield_from_the_quantiles_of_kriging(run, tmp_path):
    run("kriging", **ZINC, TEMPLATE=DIST, QUANTILES="5,50,95", OUTPUT_QUANTILES=tmp_path / "q.tif")
    values = run.stack(
        "pfield",
        **ZINC,
        TEMPLATE=DIST,
        LOCAL_QUANTILES=tmp_path / "q.tif",
        LOCAL_PROBABILITIES="0.05, 0.5, 0.95",
        OUTPUT_PFIELD=tmp_path / "p.tif",
    )
    probabilities = read(tmp_path / "p.tif")
    free = np.abs(probabilities - 0.5) > 0.01
    assert np.array_equal((values > read(tmp_path / "q.tif")[1])[free], probabilities[free] > 0.5)


def test_rock_types_from_named_polygons(run):
    halves = [("POLYGON((0 0, 20 0, 20 20, 0 20, 0 0))", "sand"), ("POLYGON((20 0, 40 0, 40 20, 20 20, 20 0))", "clay")]
    values = run.stack(
        EXTENT="0,40,0,24",
        CELL_SIZE=1,
        DOMAIN_LAYER=layer("Polygon?field=rock:string", halves),
        DOMAIN_FIELD="rock",
        DOMAIN_VARIOGRAMS="sand: 100 nugget; clay: 1 nugget",
    )
    assert np.isnan(values[:, :4]).all()
    assert (values[:, 4:, :20].std(), values[:, 4:, 20:].std()) == pytest.approx((10, 1), rel=0.1)


@pytest.mark.parametrize("heights", [{}, {"Z_FIELD": "z"}])
def test_3d_from_the_geometry_or_a_field(run, tmp_path, heights):
    rows = np.random.default_rng(0).uniform(0, 10, (30, 4))
    holes = layer(
        "PointZ?field=z:double&field=cu:double",
        [(f"POINT Z({x} {y} {0 if heights else z})", z, cu) for x, y, z, cu in rows.tolist()],
    )
    values = run.stack(
        INPUT=holes,
        FIELD="cu",
        VARIOGRAM="1 sph(8, 6, 3)",
        EXTENT="0,10,0,10",
        CELL_SIZE=1,
        Z_MIN=0,
        Z_MAX=10,
        Z_STEP=2.5,
        OUTPUT_QUANTILES=tmp_path / "q.tif",
        **heights,
    )
    wanted = condsim.simulate(
        condsim.Samples(rows[:, :3], rows[:, 3], name="cu"),
        condsim.Grid(0, 10, 1, 10, 10).with_levels(0, 10, 2.5),
        "1 sph(8, 6, 3)",
        realizations=3,
        seed=1,
    )
    assert same(values, wanted.values.reshape(12, 10, 10))
    with rasterio.open(tmp_path / "q.tif") as quantiles:
        assert quantiles.descriptions[3:5] == ("P10, z = 1.25", "P50, z = 8.75")
    assert (
        len(
            condsim.parse_variogram(run("variogram", INPUT=holes, FIELD="cu", USE_Z=True, **heights)["VARIOGRAM_USED"])
            .structures[0]
            .ranges
        )
        == 3
    )


def test_the_accuracy_report_and_the_run_report_agree(run, tmp_path):
    job = {**ZINC, **QUICK, "TEMPLATE": DIST, "NEIGHBOURS": 8}
    files = {
        name: tmp_path / f"{name}.tif"
        for name in ("OUTPUT_VARIANCE_RATIO", "OUTPUT_COVARIANCE_ERROR", "OUTPUT_MEAN_ERROR", "OUTPUT_RSEA")
    }
    found = run(
        "accuracy", METHOD=1, **job, **files, RECOMMEND=False, PROBE="179500,330500 [EPSG:28992]", CORRELATION=0.5
    )
    assert run.said("CORRELATION has no effect")
    assert (found["ETA_ERROR"], found["MEETS_TOLERANCE"], found["RECOMMENDED_NEIGHBOURS"]) == (0, False, 8)
    assert all(np.isfinite(read(path)).sum() == 3103 for path in files.values())
    assert run("sgs", **{**job, "REALIZATIONS": 50}, OUTPUT_REPORT=tmp_path / "r.html")["ETA"] == pytest.approx(
        found["ETA"], rel=0.35
    )


def test_cross_validation_writes_its_errors_as_points(run, meuse, tmp_path):
    results = run(
        "crossvalidate", **ZINC, SECONDARY=[DIST], OUTPUT=tmp_path / "errors.gpkg", OUTPUT_REPORT=tmp_path / "r.html"
    )
    errors = QgsVectorLayer(results["OUTPUT"])
    assert (errors.featureCount(), errors.crs().authid()) == (155, "EPSG:28992")
    assert np.sqrt(np.mean([feature["error"] ** 2 for feature in errors.getFeatures()])) == pytest.approx(
        results["RMSE"]
    )
    assert results["RMSE"] == pytest.approx(condsim.cross_validate(meuse(), secondary=[DIST], seed=1).rmse)
    assert run("crossvalidate", **ZINC, SCHEME=3, TEST_INPUT=ZINC["INPUT"])["RMSE"] < 1


def test_a_stack_chains_into_summaries_and_zones(run, tmp_path):
    stack = run("gsgs", **ZINC, **{**QUICK, "REALIZATIONS": 20}, TEMPLATE=DIST, OUTPUT=tmp_path / "stack.tif")["OUTPUT"]
    assert same(read(run("summarize", INPUT=stack)["OUTPUT_MEAN"])[0], read(stack).mean(axis=0), 0.01)
    everywhere = layer(
        "Polygon?crs=EPSG:4326&field=coverage:string",
        [("POLYGON((5.7 50.9, 5.8 50.9, 5.8 51, 5.7 51, 5.7 50.9))", "mine"), (None, "none")],
    )
    zones = QgsVectorLayer(
        run(
            "zonalrisk",
            INPUT=stack,
            ZONES=everywhere,
            NAME_FIELD="coverage",
            THRESHOLD=400,
            OUTPUT=tmp_path / "zones.shp",
        )["OUTPUT"]
    )
    first, second = zones.getFeatures()
    means = np.nanmean(read(stack), axis=(1, 2))
    assert (first["coverage"], first["mean_p50"], first["p_exceed"]) == (
        "mine",
        pytest.approx(np.median(means)),
        pytest.approx(np.mean(means > 400)),
    )
    assert first["coverage_2"] == pytest.approx(3103 * 1600 / 78.2e6, rel=0.02)
    assert not second["mean_p50"]


def load(run):
    """Load the results as Processing does after a run."""
    loaded = {}
    for source, details in run.context.layersToLoadOnCompletion().items():
        loaded[details.name] = QgsProcessingUtils.mapLayerFromString(source, run.context)
        details.postProcessor().postProcessLayer(loaded[details.name], run.context, run.log)
    return loaded


def shown():
    return QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", QgsProject.instance())


def test_results_load_named_and_styled(run):
    run(
        "gsgs",
        **ZINC,
        **QUICK,
        THRESHOLD=500,
        OUTPUT=shown(),
        OUTPUT_STD=shown(),
        OUTPUT_EXCEEDANCE=shown(),
        OUTPUT_MEAN="TEMPORARY_OUTPUT",
    )
    loaded = load(run)
    assert sorted(loaded) == ["zinc: probability above 500", "zinc: realizations", "zinc: standard deviation"]
    assert {found.renderer().type() for found in loaded.values()} == {"singlebandpseudocolor"}
    assert 100 < loaded["zinc: realizations"].renderer().classificationMin() < 150
    run("crossvalidate", **ZINC, OUTPUT=shown())
    assert len(load(run)["zinc: errors"].renderer().ranges()) == 5
    assert not run.log.warnings


def test_a_styling_failure_is_only_a_warning(run):
    run("gsgs", **ZINC, **QUICK, OUTPUT=shown())
    (details,) = run.context.layersToLoadOnCompletion().values()
    details.postProcessor().postProcessLayer(QgsRasterLayer(), run.context, run.log)
    assert run.said("could not be styled")


@pytest.mark.parametrize("slow", [{"REALIZATIONS": 20_000}, {"PATH": 2, "CELL_SIZE": 3}], ids=["drawing", "planning"])
def test_cancelling_stops_the_run_and_writes_nothing(run, tmp_path, slow):
    log, seen = Log(), []
    log.progressChanged.connect(lambda done: (seen.append(done), log.cancel()))
    with pytest.raises(QgsProcessingException):
        run("gsgs", log, **{**ZINC, **QUICK, **slow}, OUTPUT_MEAN=tmp_path / "mean.tif")
    assert max(seen) < 50
    assert not list(tmp_path.iterdir())
