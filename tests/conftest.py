import numpy as np
import pytest
from environment import MEUSE, SHARED_DATA, load_condsim

condsim = load_condsim()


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
