"""Models saved with a release keep working."""

import json

import numpy as np
import pytest
import released
from oracle import read
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingModelAlgorithm
from running import AREA, ZINC, Log

SAVED_MODELS = sorted(released.HERE.glob("*/*.model3"))
every_release = pytest.mark.parametrize("version", released.VERSIONS)


def released_algorithms(version):
    return json.loads((released.HERE / version / "processing.json").read_text(encoding="utf-8"))


def load_model(path):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(released.HERE / path))
    return model


def run_model(path, **parameters):
    log, job = Log(), {**ZINC, "REALIZATIONS": 5, "SEED": 1, **parameters}
    assert load_model(path).run(job, QgsProcessingContext(), log)[1], log.errors


@every_release
def test_parameters_choices_and_outputs_are_only_added_to(plugin, version):
    today = released.processing_names()
    for name, parts in released_algorithms(version).items():
        for part, kinds in parts.items():
            assert [key for key, kind in kinds.items() if not today[name][part].get(key, "").startswith(kind)] == []


@pytest.mark.parametrize("path", SAVED_MODELS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_each_step_of_a_saved_model_is_valid(plugin, path):
    model = load_model(path)
    assert len(model.childAlgorithms()) > 1
    assert [issue for child in model.childAlgorithms() for issue in model.validateChildAlgorithm(child)[1]] == []


@pytest.mark.parametrize("path", ["0.1.0/saved.model3", "0.2.0/contaminationrisk.model3"])
def test_a_saved_model_of_risk_runs(plugin, path, tmp_path):
    files = {"gsgs:OUTPUT_EXCEEDANCE": str(tmp_path / "above.tif"), "zonalrisk:OUTPUT": str(tmp_path / "risk.csv")}
    run_model(path, ZONES=AREA, THRESHOLD=500, CELL_SIZE=40, **files)
    risk = np.genfromtxt(tmp_path / "risk.csv", delimiter=",", names=True)
    assert risk["area_mean"] == pytest.approx(np.nansum(read(tmp_path / "above.tif")) * 40**2, rel=1e-4)


def test_a_saved_model_of_grades_in_rock_types_runs(plugin, tmp_path):
    files = {"categories:OUTPUT": str(tmp_path / "types.tif"), "gsgs:OUTPUT": str(tmp_path / "zinc.tif")}
    run_model("0.2.0/gradesinrocktypes.model3", ROCK_FIELD="soil", CELL_SIZE=80, **files)
    types, zinc = read(tmp_path / "types.tif"), read(tmp_path / "zinc.tif")
    assert zinc[types == 1].mean() > zinc[types == 3].mean()  # as in the samples, whose means are 604 and 171


@every_release
def test_a_parameter_that_a_saved_model_cannot_know_is_optional(plugin, version):
    """Otherwise the modeler calls the model invalid, whatever the parameter's default."""
    registry, mandatory = QgsApplication.processingRegistry(), []
    for name, parts in released_algorithms(version).items():
        for item in registry.algorithmById(f"condsim:{name}").parameterDefinitions():
            if item.name() not in parts["parameters"] and not item.flags() & item.Flag.FlagOptional:
                mandatory.append(f"{name} {item.name()}")
    assert mandatory == []
