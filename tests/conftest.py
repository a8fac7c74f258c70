import os

import numpy as np
import pytest
from environment import MEUSE, SHARED_DATA, load_condsim
from seed_guard import guarded_subprocesses, seeded_draws_only  # noqa: F401 (they apply to every test)
from workers import fewer_collections, own_cores  # noqa: F401 (so do these)

os.environ["PROJ_NETWORK"] = "OFF"  # conda-forge's PROJ would fetch datum grids, and fail without a network
condsim = load_condsim()

# The longest tests start first, so that all workers finish together. The plugin's are short and come last:
# QGIS cannot be unloaded from a process, and the core is to be tested without it.
FIRST = (
    "delivery/test_zip.py::test_every_tab_and_button_in_qgis_desktop",
    "delivery/test_zip.py::test_a_new_user_in_qgis_desktop",
    "delivery/",
    "core/test_cluster.py",
    "core/test_accuracy.py",
    "core/test_fit.py",
    "core/test_cosimulation.py",
)
LAST = "plugin/"
# The tests that use one of these fixtures go to one worker, so that it is set up once.
COSTLY_FIXTURES = ("installed", "running", "causes")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    def turn(item):
        if item.nodeid.startswith(LAST):
            return len(FIRST) + 1
        return next((index for index, start in enumerate(FIRST) if item.nodeid.startswith(start)), len(FIRST))

    items.sort(key=turn)
    for item in items:
        for name in COSTLY_FIXTURES:
            if name in item.fixturenames:
                item.add_marker(pytest.mark.xdist_group(name))


@pytest.fixture(scope="session")
def meuse_table():
    return np.genfromtxt(MEUSE / "samples.csv", delimiter=",", names=True)


@pytest.fixture(scope="session")
def meuse(meuse_table):
    """Makes the samples of a Meuse field."""
    coordinates = np.column_stack([meuse_table["x"], meuse_table["y"]])
    return lambda name="zinc": condsim.Samples(coordinates, meuse_table[name], name=name)


@pytest.fixture(scope="session")
def meuse_grid():
    return condsim.read_template(MEUSE / "dist.tif")


@pytest.fixture(scope="session")
def shared():
    if not SHARED_DATA.exists():
        pytest.skip("the Walker Lake, GSLIB and Babbitt data are not beside the checkout")
    return SHARED_DATA


@pytest.fixture(params=["rasterio", "gdal"])
def backend(request, monkeypatch):
    pytest.importorskip({"rasterio": "rasterio", "gdal": "osgeo.gdal"}[request.param])
    monkeypatch.setenv("CONDSIM_RASTER_BACKEND", request.param)
