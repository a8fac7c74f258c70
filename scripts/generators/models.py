"""Write the Processing models in resources/models. Run it after changing them here."""

from __future__ import annotations

from typing import Any

from environment import ROOT, start_qgis
from qgis.core import (
    QgsProcessing,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
)
from qgis.core import QgsProcessingModelChildParameterSource as Source
from qgis.core import QgsProcessingParameterCrs as Crs
from qgis.core import QgsProcessingParameterFeatureSource as Layer
from qgis.core import QgsProcessingParameterField as Field
from qgis.core import QgsProcessingParameterNumber as Number
from qgis.core import QgsProcessingParameterRasterLayer as Raster
from qgis.core import QgsProcessingParameterString as Text
from qgis.PyQt.QtCore import QPointF


def start_model(name: str, *own: Any) -> QgsProcessingModelAlgorithm:
    """With the samples, its `own` inputs and the cell size."""
    return model_of(
        name,
        Layer("INPUT", "Samples", [QgsProcessing.SourceType.TypeVectorPoint]),
        Field("FIELD", "Value field", parentLayerParameterName="INPUT"),
        *own,
        Number("CELL_SIZE", "Cell size", Number.Type.Double, optional=True),
    )


def model_of(name: str, *own: Any) -> QgsProcessingModelAlgorithm:
    model = QgsProcessingModelAlgorithm(name, "condsim", "condsim")
    inputs = [
        *own,
        Number("REALIZATIONS", "Number of realizations", Number.Type.Integer, 100, minValue=1),
        Number("SEED", "Random seed", Number.Type.Integer, optional=True, minValue=0),
    ]
    for index, definition in enumerate(inputs):
        component = QgsProcessingModelParameter(definition.name())
        component.setPosition(QPointF(130, 60 + 80 * index))
        model.addModelParameter(definition, component)
    model.setParameterOrder([definition.name() for definition in inputs])
    return model


def add_step(model: QgsProcessingModelAlgorithm, name: str, sources: dict[str, Any], outputs: dict[str, str]) -> None:
    """A source is the name of a model input, or a step and one of its outputs, or a list of one fixed value."""
    step, row = QgsProcessingModelChildAlgorithm(f"condsim:{name}"), len(model.childAlgorithms())
    step.setChildId(name)
    step.setDescription(step.algorithm().displayName())
    step.setPosition(QPointF(520, 80 + 190 * row))
    for parameter, source in sources.items():
        if isinstance(source, str):
            step.addParameterSources(parameter, [Source.fromModelParameter(source)])
        else:
            step.addParameterSources(
                parameter, [(Source.fromStaticValue if len(source) == 1 else Source.fromChildOutput)(*source)]
            )
    for definition in step.algorithm().parameterDefinitions():  # the modeler marks a step that leaves these unset
        if definition.name() not in sources and not definition.flags() & Number.Flag.FlagOptional:
            step.addParameterSources(definition.name(), [Source.fromStaticValue(definition.defaultValue())])
    results = {}
    for index, (output, label) in enumerate(outputs.items()):
        results[output] = QgsProcessingModelOutput(output, label)
        results[output].setChildId(name)
        results[output].setChildOutputName(output)
        results[output].setPosition(QPointF(880, 80 + 190 * row + 50 * index))
    step.setModelOutputs(results)
    model.addChildAlgorithm(step)


def same(*names: str) -> dict[str, str]:
    return {name: name for name in names}


def boundary() -> Any:
    return Layer("MASK", "Boundary of the area", [QgsProcessing.SourceType.TypeVectorPolygon], optional=True)


def contamination_risk() -> QgsProcessingModelAlgorithm:
    zones = Layer("ZONES", "Zones", [QgsProcessing.SourceType.TypeVectorPolygon])
    model = start_model("contaminationrisk", zones, Number("THRESHOLD", "Threshold", Number.Type.Double))
    add_step(model, "variogram", same("INPUT", "FIELD"), {})
    sources = {
        **same("INPUT", "FIELD", "CELL_SIZE", "REALIZATIONS", "SEED", "THRESHOLD"),
        "MASK": "ZONES",
        "VARIOGRAM": ("variogram", "VARIOGRAM_USED"),
    }
    add_step(model, "gsgs", sources, {"OUTPUT_EXCEEDANCE": "Probability of exceeding the threshold"})
    add_step(
        model,
        "zonalrisk",
        {**same("ZONES", "THRESHOLD"), "INPUT": ("gsgs", "OUTPUT")},
        {"OUTPUT": "Risk by zone", "OUTPUT_REPORT": "Report"},
    )
    return model


def checked_simulation() -> QgsProcessingModelAlgorithm:
    model = start_model(
        "checkedsimulation", boundary(), Number("TOLERANCE", "Tolerance for η", Number.Type.Double, 0.05)
    )
    job = same("INPUT", "FIELD", "MASK", "CELL_SIZE", "REALIZATIONS")
    add_step(model, "accuracy", {**job, **same("SEED", "TOLERANCE")}, {"OUTPUT_REPORT": "Report"})
    advice = {name: ("accuracy", f"RECOMMENDED_{name}") for name in ("NEIGHBOURS", "PATH", "SEPARATE_NUGGET")}
    used = {name: ("accuracy", f"{name}_USED") for name in ("VARIOGRAM", "SEED")}
    add_step(
        model,
        "gsgs",
        {**job, **advice, **used},
        {"OUTPUT": "Realizations", "OUTPUT_MEAN": "Mean", "OUTPUT_STD": "Standard deviation"},
    )
    return model


def grades_in_rock_types() -> QgsProcessingModelAlgorithm:
    rock_field = Field("ROCK_FIELD", "Rock type field", parentLayerParameterName="INPUT")
    model = start_model("gradesinrocktypes", rock_field, boundary())
    job = same("INPUT", "REALIZATIONS")
    add_step(
        model,
        "categories",
        {**job, **same("MASK", "CELL_SIZE", "SEED"), "FIELD": "ROCK_FIELD"},
        {"OUTPUT": "Rock types"},
    )
    types = dict.fromkeys(("DOMAIN_RASTER", "TEMPLATE"), ("categories", "OUTPUT"))
    add_step(
        model,
        "gsgs",
        {**job, **types, "FIELD": "FIELD", "DOMAIN_SAMPLE_FIELD": "ROCK_FIELD", "SEED": ("categories", "SEED_USED")},
        {
            "OUTPUT": "Realizations",
            "OUTPUT_MEAN": "Mean",
            "OUTPUT_STD": "Standard deviation",
            "OUTPUT_REPORT": "Report",
        },
    )
    return model


def steep_slopes() -> QgsProcessingModelAlgorithm:
    model = model_of(
        "steepslopes",
        Raster("TERRAIN", "Elevation model"),
        Layer("INPUT", "Check points", [QgsProcessing.SourceType.TypeVectorPoint]),
        Field("FIELD", "Height field", parentLayerParameterName="INPUT"),
        Number("THRESHOLD", "Slope limit, in degrees", Number.Type.Double, 30),
    )
    terrain = dict.fromkeys(("MEAN_RASTER", "TEMPLATE"), "TERRAIN")
    add_step(
        model,
        "gsgs",
        {**same("INPUT", "FIELD", "REALIZATIONS", "SEED"), **terrain, "TRANSFORM": [1], "KRIGING": [1]},
        {"OUTPUT": "Realizations"},
    )
    add_step(
        model,
        "propagate",
        {"INPUT": ("gsgs", "OUTPUT"), "ALGORITHM": ["native:slope"], **same("THRESHOLD")},
        {"OUTPUT_EXCEEDANCE": "Probability of exceeding the threshold", "OUTPUT_REPORT": "Report"},
    )
    return model


def assess_a_site() -> QgsProcessingModelAlgorithm:
    """The inputs have the names of the steps' parameters, since the steps' messages use those."""
    tables = [QgsProcessing.SourceType.TypeVector]
    model = model_of(
        "assessasite",
        Layer("INPUT", "Laboratory's results", tables),
        Layer("MASK", "Boundary of the site", [QgsProcessing.SourceType.TypeVectorPolygon]),
        Text("SUBSTANCE", "Substance, such as Lead"),
        Text("THRESHOLD", "Limit, such as 200"),  # the box of a required number cannot start empty
        Text("UNIT", "Its unit, if not the file's", optional=True),
        Layer("LOCATIONS", "Locations, if in another table", tables, optional=True),
        Crs("CRS", "CRS, if not the boundary's", optional=True),
        Number("COST_RATIO", "Cost of leaving, over that of digging", Number.Type.Double, 5),
        Number("COUNT", "Number of new places to sample", Number.Type.Integer, 10, minValue=1),
    )
    add_step(
        model,
        "samples",
        {**same("INPUT", "MASK", "THRESHOLD", "UNIT", "LOCATIONS", "CRS"), "SUBSTANCES": "SUBSTANCE"},
        {"OUTPUT": "Samples", "OUTPUT_REPORT": "Report 1: what the samples show"},
    )
    site = {
        **same("MASK", "THRESHOLD"),
        "INPUT": ("samples", "OUTPUT"),
        "FIELD": ("samples", "FIELD_USED"),
        "CELL_SIZE": ("samples", "RECOMMENDED_CELL_SIZE"),
        "Z_STEP": ("samples", "RECOMMENDED_Z_STEP"),
    }
    add_step(
        model,
        "gsgs",
        {**site, **same("REALIZATIONS", "SEED")},
        {
            "OUTPUT": "Realizations",
            "OUTPUT_MEAN": "Mean",
            "OUTPUT_EXCEEDANCE": "Chance of exceeding the limit",
            "OUTPUT_BEYOND": "Ground beyond the samples",
            "OUTPUT_REPORT": "Report 2: how much is above the limit",
        },
    )
    add_step(
        model,
        "diglimits",
        {**same("THRESHOLD", "COST_RATIO"), "INPUT": ("gsgs", "OUTPUT")},
        {"OUTPUT": "Dig outline", "OUTPUT_REPORT": "Report 3: where to dig"},
    )
    as_simulated = {"VARIOGRAM": ("gsgs", "VARIOGRAM_USED"), "SEED": ("gsgs", "SEED_USED"), "SNAP": [True]}
    add_step(
        model,
        "nextsamples",
        {**site, **as_simulated, "COUNT": "COUNT"},
        {"OUTPUT": "Next samples", "OUTPUT_REPORT": "Report 4: where to sample next"},
    )
    return model


def main() -> None:
    with start_qgis():
        for build in (assess_a_site, contamination_risk, checked_simulation, grades_in_rock_types, steep_slopes):
            model = build()
            model.updateDestinationParameters()
            model.toFile(str(ROOT / "resources" / "models" / f"{model.name()}.model3"))
