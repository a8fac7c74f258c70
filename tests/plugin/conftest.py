"""Real QGIS, in this process."""

import pytest
from environment import start_qgis
from running import Runner


@pytest.fixture(scope="session")
def plugin():
    with start_qgis() as started:
        yield started


@pytest.fixture
def run(plugin, tmp_path):
    return Runner(tmp_path)
