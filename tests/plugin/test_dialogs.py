"""What a first-time user meets: short dialogs, topics, the toolbox's groups, and messages that name labels."""

import re

import numpy as np
import pytest
from generators import reference, translations
from oracle import read
from qgis.core import (
    QgsApplication,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
)
from running import AREA, DIST, QUICK, ZINC

from condsim.algorithms.framework.wording import DialogWording, labels_of_model
from condsim.algorithms.parameters.kinds import condition_of
from condsim.algorithms.parameters.topics import Topic, is_advanced


def algorithms():
    provider = QgsApplication.processingRegistry().providerById("condsim")
    return {algorithm.name(): algorithm for algorithm in provider.algorithms()}


def first_run_inputs(algorithm):
    parameters = algorithm.parameterDefinitions()
    return [parameter.name() for parameter in parameters if not (is_advanced(parameter) or parameter.isDestination())]


def test_a_dialog_opens_with_few_inputs_and_none_that_is_required_is_hidden(plugin):
    assert " ".join(first_run_inputs(algorithms()["gsgs"])) == "INPUT FIELD THRESHOLD MASK CELL_SIZE REALIZATIONS"
    for name, algorithm in algorithms().items():
        assert 1 < len(first_run_inputs(algorithm)) <= 8, name
        for parameter in filter(is_advanced, algorithm.parameterDefinitions()):
            assert parameter.flags() & parameter.Flag.FlagOptional or parameter.defaultValue() is not None


def test_advanced_parameters_stand_together_under_their_topics(plugin):
    headings = [topic.heading for topic in Topic]
    for name, algorithm in algorithms().items():
        labels = [parameter.description() for parameter in algorithm.parameterDefinitions() if is_advanced(parameter)]
        assert len(set(labels)) == len(labels), name
        positions = [headings.index(label.partition(": ")[0]) for label in labels]
        assert positions == sorted(positions), name
        assert all(label.count(": ") == 1 for label in labels), name


def test_the_groups_sort_in_the_order_of_the_work(plugin):
    groups = sorted({(algorithm.group(), algorithm.groupId()) for algorithm in algorithms().values()})
    assert [group_id for _, group_id in groups] == ["preparation", "simulation", "analysis", "decisions", "models"]


def test_each_id_in_a_message_or_a_condition_is_real(plugin):
    definitions = [
        definition
        for algorithm in algorithms().values()
        for definition in (*algorithm.parameterDefinitions(), *algorithm.outputDefinitions())
    ]
    conditions = [condition_of(definition) for definition in definitions if hasattr(definition, "metadata")]
    mentioned = set(re.findall(r"\b[A-Z]+(?:_[A-Z]+)+\b", " ".join([*translations.source_strings(), *conditions])))
    mentioned |= set(re.findall(r"\b[A-Z]{4,}\b", " ".join(conditions)))
    assert len(mentioned) > 40
    assert mentioned - {definition.name() for definition in definitions} == set()


@pytest.mark.parametrize(
    ("message", "labels"),
    [
        ("Give a smaller CELL_SIZE, since CELL_SIZE is 5.", 'CELL_SIZE is "Cell size"'),
        ("Try TRANSFORM=2.", 'TRANSFORM is "Distribution: Transform", where 2 is "Logarithm"'),
        ("zinc: Give MINIMUM=0, or FIELD.", 'MINIMUM is "Distribution: Minimum"; FIELD is "Value field"'),
        ("Use SECONDARY_X or GROUP_SIZE.", 'GROUP_SIZE is "Engine: Group size, ν" of Fast Gaussian simulation (GSGS)'),
        ("FIELD is 'zink'. Choose one of: x, MEAN, dry mass.", 'FIELD is "Value field"'),
        ("The column 'MEAN' of C:\\INPUT\\MASK.csv has no CRS. RMSE is 3.", None),
    ],
)
def test_ids_get_their_labels_once_and_the_users_names_none(plugin, message, labels):
    wording = DialogWording(algorithms()["kriging"])
    labelled = f"{message} In the dialog, {labels}." if labels else message
    assert wording.with_labels(message) == labelled
    assert wording.with_labels(labelled) == labelled


def test_the_log_the_report_and_errors_name_label_and_id(run, tmp_path):
    run("gsgs", **ZINC, **QUICK, TEMPLATE=DIST, CELL_SIZE=50, OUTPUT_REPORT=tmp_path / "report.html")
    (warning,) = [warning for warning in run.log.warnings if "no effect" in warning]
    assert warning.startswith("CELL_SIZE has no effect")
    assert warning.endswith(
        'ignored if TEMPLATE is given. In the dialog, CELL_SIZE is "Cell size"; TEMPLATE is "Grid: Template raster".'
    )
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("CELL_SIZE is &quot;Cell size&quot;") == 1
    with pytest.raises(QgsProcessingException, match=r'CELL_SIZE is -5.* CELL_SIZE is "Cell size"'):
        run("gsgs", **ZINC, **QUICK, CELL_SIZE=-5)


@pytest.mark.parametrize("name", ["gsgs", "kriging"])
def test_a_threshold_loads_its_map_with_the_others_and_meuse_draws_no_warning(run, name):
    outputs = algorithms()[name].destinationParameterDefinitions()
    as_in_the_dialog = {
        output.name(): QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", QgsProject.instance())
        for output in outputs
        if output.createByDefault() and output.type() == "rasterDestination"
    }
    report = {"OUTPUT_REPORT": "TEMPORARY_OUTPUT"} if name == "gsgs" else {}
    results = run(name, **ZINC, MASK=AREA, CELL_SIZE=40, THRESHOLD=500, **as_in_the_dialog, **report)
    assert run.log.warnings == []
    assert (
        run.context.layerToLoadOnCompletionDetails(results["OUTPUT_EXCEEDANCE"]).name == "zinc: probability above 500"
    )
    chances = read(results["OUTPUT_EXCEEDANCE"])
    assert (chances > 0.9).any() and (chances < 0.1).any()


def test_a_models_steps_give_the_labels_of_its_dialog_or_say_whose_they_are(run):
    with pytest.raises(QgsProcessingException, match=r'MASK is "Zones"; CELL_SIZE is "Cell size"\.'):
        run("contaminationrisk", **ZINC, ZONES=AREA, THRESHOLD=500, CELL_SIZE=50_000)
    with labels_of_model(algorithms()["assessasite"]):
        labelled = DialogWording(algorithms()["samples"]).with_labels("Give UNIT or REPEATS.")
    assert 'UNIT is "Its unit, if not the file\'s"; ' in labelled
    assert labelled.endswith('" of Prepare samples.')
    assert DialogWording(algorithms()["samples"]).with_labels(labelled) == labelled


def test_the_checked_simulation_of_meuse_draws_no_warning_within_its_boundary(run, tmp_path):
    run("checkedsimulation", **ZINC, MASK=AREA, CELL_SIZE=40, **{"gsgs:OUTPUT_MEAN": tmp_path / "mean.tif"})
    assert run.log.warnings == []
    assert np.isnan(read(tmp_path / "mean.tif")).mean() > 0.5


def test_a_script_gets_only_the_outputs_that_it_names(run, tmp_path):
    results = run("gsgs", **ZINC, **QUICK, CELL_SIZE=100, THRESHOLD=500, OUTPUT_MEAN=tmp_path / "mean.tif")
    assert "OUTPUT_EXCEEDANCE" not in results


def test_the_reference_describes_a_shared_name_once_and_marks_what_is_advanced(plugin):
    shared = reference.reference().split("\n## ")[1]
    names = re.findall(r"^\| `(\w+)`", shared, re.MULTILINE)
    assert names[0] == "INPUT"
    assert len(names) == len(set(names))
    assert "| `Z_STEP` *advanced* |" in shared
