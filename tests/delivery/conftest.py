import zipfile

import build_zip
import pytest
from environment import QgisProcess


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """A folder outside the checkout into which the zip was unpacked."""
    folder = tmp_path_factory.mktemp("installed")
    with zipfile.ZipFile(build_zip.build(folder)) as archive:
        archive.extractall(folder / "plugins")
    return folder


@pytest.fixture(scope="session")
def qgis_process(installed):
    return QgisProcess.set_up(installed, installed / "plugins")
