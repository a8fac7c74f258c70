"""The core's layers, the size of folders, and the protocol of a method."""

import ast
import dataclasses
import graphlib

import numpy as np
import pytest
from environment import ROOT
from oracle import RAW, kriged, read, scattered, square

import condsim
from condsim.core.data.parameters import parameter
from condsim.core.methods.base import Method
from condsim.core.methods.simulation import Simulation

LAYERS = [
    "base",
    "data",
    "observations",
    "raster",
    "variogram",
    "transform",
    "latent",
    "kriging",
    "model",
    "plan",
    "fields",
    "methods",
    "run",
    "assess",
    "decide",
    "report",
    "api",
]
MODULES = {path.relative_to(ROOT).with_suffix("").parts: path for path in (ROOT / "core").rglob("*.py")}


def imports(module):
    """All that a module imports, in functions and for type checking too, as tuples of names."""
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"), feature_version=(3, 9))):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = (module[: -node.level] if node.level else ()) + tuple(filter(None, (node.module or "").split(".")))
            yield from ((*base, alias.name) if (*base, alias.name) in MODULES else base for alias in node.names)


GRAPH = {module: set(imports(module)) for module in MODULES}


def test_each_folder_imports_only_from_those_above_it():
    assert {module[1] for module in MODULES} == {*LAYERS, "__init__"}
    pairs = [(module, other) for module in GRAPH for other in GRAPH[module] if other[:1] == ("core",)]
    assert len(pairs) > 500
    assert [(module, other) for module, other in pairs if LAYERS.index(other[1]) > LAYERS.index(module[1])] == []


def test_no_imports_run_in_a_circle():
    assert set(graphlib.TopologicalSorter(GRAPH).static_order()) >= set(MODULES)


def test_the_core_never_imports_qgis_qt_or_the_plugin():
    outside = {"qgis", "PyQt5", "PyQt6", "algorithms", "plugin", "condsim"}
    assert [module for module in GRAPH if any(not other or other[0] in outside for other in GRAPH[module])] == []


@pytest.mark.parametrize("top", ["core", "algorithms", "scripts"])
def test_no_folder_is_crowded(top):
    files = [path for path in (ROOT / top).rglob("*") if path.is_file() and path.suffix != ".pyc"]
    folders = [path.parent for path in files if path.stem != "__init__"]
    assert folders
    assert [folder.name for folder in set(folders) if folders.count(folder) > 12] == []


@dataclasses.dataclass(frozen=True)
class IndependentSampler:
    mean: np.ndarray
    std: np.ndarray

    def draw(self, noise, out, feedback, inspect):
        out[0] = self.mean + self.std * noise.columns(len(self.mean), feedback).T


@dataclasses.dataclass(frozen=True)
class Independent(Method):
    """Draws each cell from its own kriged distribution, without regard to its neighbours."""

    widening: float = parameter("WIDENING", 1.0)
    forgotten: bool = parameter("FORGOTTEN", False)

    def prepare(self, model, job, feedback):
        feedback.used("WIDENING")
        mean, std = model.predict(np.arange(job.box.size), feedback).moments()
        return Simulation("independent", IndependentSampler(mean, self.widening * std), model.summary)


def test_a_method_from_outside_the_package_runs_to_files(tmp_path):
    grid, samples = square(8), scattered(6, 8)
    job = {
        "samples": samples,
        "grid": grid,
        "variogram": "1 sph(5)",
        "method": Independent(2, True),
        "distribution": RAW,
    }
    outputs = condsim.Outputs(tmp_path / "a.tif", report=tmp_path / "a.html")
    settings = condsim.Settings(mean=0, snap=False)
    result = condsim.simulate(**job, realizations=1000, seed=1, settings=settings, outputs=outputs)
    mean, covariance = kriged(samples, grid, 5)
    values = (read(tmp_path / "a.tif").reshape(1000, -1) - mean) / np.sqrt(np.diag(covariance))
    assert (values.mean(), values.std()) == pytest.approx((0, 2), abs=0.04)
    assert [warning.split()[0] for warning in result.warnings] == ["FORGOTTEN"]
    assert "independent" in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert condsim.krige(**job, mean=0).mean.ravel() == pytest.approx(mean)
