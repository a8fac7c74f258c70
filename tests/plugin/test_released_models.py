"""Models saved with a release keep working."""

import json

import numpy as np
import pytest
import released
from oracle import read
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingModelAlgorithm
from running import AREA, ZINC, Log

FOLDER = released.HERE / "0.1.0"


def test_parameters_choices_and_outputs_are_only_added_to(plugin):
    today = released.processing_names()
    for name, parts in json.loads((FOLDER / "processing.json").read_text(encoding="utf-8")).items():
        for part, kinds in parts.items():
            assert [key for key, kind in kinds.items() if not today[name][part].get(key, "").startswith(kind)] == []


def test_a_saved_model_runs(plugin, tmp_path):
    model, log = QgsProcessingModelAlgorithm(), Log()
    assert model.fromFile(str(FOLDER / "saved.model3"))
    assert [model.validateChildAlgorithm(child)[1] for child in model.childAlgorithms()] == [[], [], []]
    files = {"gsgs:OUTPUT_EXCEEDANCE": str(tmp_path / "above.tif"), "zonalrisk:OUTPUT": str(tmp_path / "risk.csv")}
    job = {**ZINC, "ZONES": AREA, "THRESHOLD": 500, "CELL_SIZE": 40, "REALIZATIONS": 5, "SEED": 1, **files}
    assert model.run(job, QgsProcessingContext(), log)[1], log.errors
    risk = np.genfromtxt(tmp_path / "risk.csv", delimiter=",", names=True)
    assert risk["area_mean"] == pytest.approx(np.nansum(read(tmp_path / "above.tif")) * 40**2, rel=1e-4)


def test_a_parameter_that_a_saved_model_cannot_know_is_optional(plugin):
    """Otherwise the modeler calls the model invalid, whatever the parameter's default."""
    registry, mandatory = QgsApplication.processingRegistry(), []
    for name, parts in json.loads((FOLDER / "processing.json").read_text(encoding="utf-8")).items():
        for item in registry.algorithmById(f"condsim:{name}").parameterDefinitions():
            if item.name() not in parts["parameters"] and not item.flags() & item.Flag.FlagOptional:
                mandatory.append(f"{name} {item.name()}")
    assert mandatory == []
