"""The names that saved models and scripts depend on. Add to these lists; never rename, renumber or remove."""

from pathlib import Path

import pytest
from generators import reference
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QUrl
from running import QUICK, ZINC

SAMPLES = (
    "INPUT FIELD VARIOGRAM CRS TRANSFORM DECLUSTER WEIGHT_FIELD REFERENCE REFERENCE_FIELD MINIMUM MAXIMUM ERROR_FIELD "
    "NODATA_VALUE BELOW_LIMIT Z_FIELD FIXED_DISTRIBUTION DETECTION_LIMIT QUALIFIER_FIELD MISSING_CODES "
    "NEGATIVE_LIMITS Z_AS_VALUE X_FIELD Y_FIELD Z_UNIT RELATIVE_ERROR ROUNDING DEPTH_FIELD DEPTH_TO_FIELD GROUND"
)
GRID = "EXTENT CELL_SIZE TEMPLATE MASK Z_MIN Z_MAX Z_STEP KRIGING MEAN SNAP THREADS"
JOB = f"""{SAMPLES} {GRID} REALIZATIONS SEED PATH NEIGHBOURS SEARCH_RADIUS SECTORS CONDITIONING SEPARATE_NUGGET
    SCHEDULER MINIMUM_OCTANTS"""
CLASS_MAPS = "OUTPUT_PROBABILITIES OUTPUT_MOST_LIKELY OUTPUT_ENTROPY"
STATISTICS = "THRESHOLD QUANTILES COMPRESS OUTPUT_MEAN OUTPUT_STD OUTPUT_QUANTILES OUTPUT_EXCEEDANCE"
SIMULATION = f"{JOB} {STATISTICS} OUTPUT OUTPUT_BEYOND OUTPUT_REPORT VARIOGRAM_USED SEED_USED SAMPLES_USED ETA"
SEQUENTIAL = (
    "MEAN_RASTER TREND TREND_ORDER VARIANCE_RASTER PROPORTIONAL_EFFECT AZIMUTH_RASTER RATIO_RASTER DOMAIN_RASTER "
    "DOMAIN_LAYER DOMAIN_FIELD DOMAIN_SAMPLE_FIELD DOMAIN_VARIOGRAMS BOUNDARIES DIP_RASTER PLUNGE_RASTER "
    "VERTICAL_RATIO_RASTER"
)
PFIELD = "CORRECTED LOCAL_MEAN LOCAL_STD LOCAL_QUANTILES LOCAL_PROBABILITIES"
COSIMULATION = "SECONDARY EXTRA_FIELDS COKRIGING CORRELATION CORRELATION_RASTER"
NAMES = {
    "samples": """INPUT LOCATIONS SUBSTANCES MATRIX DATE_FROM DATE_TO REPEATS UNIT CRS X_FIELD Y_FIELD COLUMNS
        DATE_ORDER MISSING_CODES DETECTION_LIMIT NEGATIVE_LIMITS MASK THRESHOLD OUTPUT OUTPUT_LEDGER OUTPUT_REPORT
        FIELD_USED RECOMMENDED_CELL_SIZE RECOMMENDED_Z_STEP""",
    "drillholes": """COLLARS SURVEYS INTERVALS FIELDS COMPOSITE_LENGTH ROCK_TYPES ROCK_FIELD CAP CRS DIP_SIGN DEPTH_UNIT
        COLUMNS MISSING_CODES DETECTION_LIMIT NEGATIVE_LIMITS OUTPUT OUTPUT_TRACES OUTPUT_REPORT""",
    "sgs": f"{SIMULATION} {SEQUENTIAL} SELF_HEALING",
    "gsgs": f"{SIMULATION} {SEQUENTIAL} SELF_HEALING GROUP_SIZE",
    "pfield": f"{SIMULATION} {PFIELD} OUTPUT_PFIELD",
    "cosimulation": f"{SIMULATION} {COSIMULATION} SELF_HEALING OUTPUT_EXTRA CORRELATION_USED",
    "accuracy": f"""{JOB} {SEQUENTIAL} {PFIELD} {COSIMULATION} SELF_HEALING GROUP_SIZE METHOD TOLERANCE
        PROBE RECOMMEND ETA ETA_ERROR ETA_CROSS MEAN_ERROR RSEA MEETS_TOLERANCE RECOMMENDED_NEIGHBOURS
        RECOMMENDED_PATH RECOMMENDED_SEPARATE_NUGGET OUTPUT_VARIANCE_RATIO
        OUTPUT_COVARIANCE_ERROR OUTPUT_MEAN_ERROR OUTPUT_RSEA OUTPUT_REPORT VARIOGRAM_USED SEED_USED SAMPLES_USED""",
    "variogram": (
        f"{SAMPLES} EXTRA_FIELDS AZIMUTH LAGS MAXIMUM_LAG USE_Z OUTPUT_MAP OUTPUT_TABLE OUTPUT_REPORT VARIOGRAM_USED "
        "SAMPLES_USED"
    ),
    "kriging": f"{SAMPLES} {GRID} {SEQUENTIAL} {COSIMULATION} {STATISTICS} OUTPUT_BEYOND VARIOGRAM_USED SAMPLES_USED",
    "crossvalidate": f"""{SAMPLES} {SEQUENTIAL} {COSIMULATION} SCHEME TEST_INPUT TEST_FIELD FOLDS BLOCK_SIZE SEED
        TEST_ERROR_FIELD TEST_QUALIFIER_FIELD GROUP_FIELD EXTENT CELL_SIZE TEMPLATE MASK Z_MIN Z_MAX Z_STEP
        KRIGING MEAN USE_Z OUTPUT OUTPUT_REPORT RMSE CRPS BIAS COVERAGE_90 VARIOGRAM_USED SEED_USED SAMPLES_USED
        GROUP_COVERAGE_90 GROUP_CRPS CATEGORICAL ORDERED CLASS_ORDER DEPTH_TREND BRIER BRIER_OF_PROPORTIONS HIT_RATE""",
    "summarize": f"INPUT {STATISTICS} {CLASS_MAPS} BLOCK_SIZE BLOCK_HEIGHT OUTPUT REALIZATIONS_USED",
    "categories": f"""INPUT FIELD ORDERED CLASS_ORDER TREND TREND_ORDER DEPTH_TREND VARIOGRAM EXTENT CELL_SIZE TEMPLATE
        MASK REALIZATIONS SEED DECLUSTER WEIGHT_FIELD MINIMUM_OCTANTS SNAP THREADS SCHEDULER CRS NODATA_VALUE
        MISSING_CODES X_FIELD Y_FIELD Z_STEP Z_FIELD Z_UNIT Z_MIN Z_MAX COMPRESS OUTPUT {CLASS_MAPS} OUTPUT_REPORT
        DEPTH_FIELD DEPTH_TO_FIELD GROUND OUTPUT_BEYOND VARIOGRAM_USED SEED_USED SAMPLES_USED""",
    "points": f"""{SAMPLES} EXTRA_FIELDS TARGETS REALIZATIONS SEED THRESHOLD DECOMPOSITION KRIGING MEAN USE_Z OUTPUT
        OUTPUT_TABLE VARIOGRAM_USED SEED_USED SAMPLES_USED""",
    "propagate": f"""INPUT ALGORITHM ALGORITHM_INPUT ALGORITHM_OUTPUT ALGORITHM_PARAMETERS EXTRA_STACKS REALIZATIONS
        {STATISTICS} OUTPUT OUTPUT_TABLE OUTPUT_REPORT MEAN STD EXCEEDANCE SETTLED REALIZATIONS_USED""",
    "section": """INPUT LINE THRESHOLD SAMPLES FIELD WIDTH Z_FIELD DEPTH_FIELD DEPTH_TO_FIELD HOLE_FIELD X_FIELD Y_FIELD
        Z_UNIT OUTPUT OUTPUT_REPORT""",
    "nextsamples": f"""{SAMPLES} {GRID} {SEQUENTIAL} {COSIMULATION} THRESHOLD COUNT CANDIDATES SEED OUTPUT OUTPUT_REPORT
        MISJUDGED_NOW ANSWER VARIOGRAM_USED SEED_USED SAMPLES_USED""",
    "blockmodel": "INPUT THRESHOLD QUANTILES OUTPUT BLOCKS",
    "diglimits": """INPUT THRESHOLD CLASS BELOW COST_RATIO WALL_COST CONFIDENCE MOST_LEFT MASK OUTPUT OUTPUT_RASTER
        OUTPUT_TABLE OUTPUT_REPORT DUG DUG_CLEAN DUG_CLEAN_LOW DUG_CLEAN_HIGH LEFT LEFT_LOW LEFT_HIGH LEFT_PERCENT
        COST_RATIO_USED""",
    "zonalrisk": "INPUT ZONES THRESHOLD NAME_FIELD DENSITY OUTPUT OUTPUT_LEVELS OUTPUT_REPORT",
}
CHOICES = {
    "TRANSFORM": ["Normal scores", "None", "Logarithm"],
    "ROUNDING": ["Automatic", "Counts", "Rounded measurements", "Exact measurements"],
    "KRIGING": ["Simple", "Ordinary"],
    "PATH": ["Midpoint", "Multiple grids", "Random", "Row-wise", "Spiral from the centre", "Outward from the samples"],
    "CONDITIONING": ["Automatic", "Two-step", "Direct"],
    "BELOW_LIMIT": ["Half the limit", "The limit", "Zero", "Left out", "Unknown, below the limit"],
    "Z_UNIT": ["Automatic", "Metres", "Feet", "US survey feet"],
    "TREND_ORDER": ["None", "Linear", "Quadratic"],
    "COKRIGING": ["Automatic", "Multi-collocated", "Full", "Strictly collocated", "Stepwise transform"],
    "METHOD": ["GSGS", "SGS", "P-field", "Cosimulation"],
}


def algorithm(name):
    return QgsApplication.processingRegistry().algorithmById(f"condsim:{name}")


@pytest.mark.parametrize("name", NAMES)
def test_names_and_help(plugin, name):
    found = algorithm(name)
    assert {item.name() for item in found.parameterDefinitions() + found.outputDefinitions()} == set(
        NAMES[name].split()
    )
    assert found.shortHelpString()
    assert not found.icon().isNull()
    page = Path(QUrl(found.helpUrl()).toLocalFile()).read_text(encoding="utf-8")
    assert all(f"<td>{parameter.name()}</td>" in page for parameter in found.parameterDefinitions())
    assert all(parameter.help() for parameter in found.parameterDefinitions())


def test_the_names_of_the_model_for_a_site(plugin):
    names = """INPUT MASK SUBSTANCE THRESHOLD UNIT LOCATIONS CRS COST_RATIO COUNT REALIZATIONS SEED
        samples:OUTPUT samples:OUTPUT_REPORT gsgs:OUTPUT gsgs:OUTPUT_MEAN gsgs:OUTPUT_EXCEEDANCE gsgs:OUTPUT_BEYOND
        gsgs:OUTPUT_REPORT diglimits:OUTPUT diglimits:OUTPUT_REPORT nextsamples:OUTPUT nextsamples:OUTPUT_REPORT"""
    parameters = [parameter.name() for parameter in algorithm("assessasite").parameterDefinitions()]
    assert set(parameters) == set(names.split())
    assert parameters[:4] == ["INPUT", "MASK", "SUBSTANCE", "THRESHOLD"]


def test_choices_and_defaults(plugin):
    for name, options in CHOICES.items():
        parameter = algorithm("accuracy").parameterDefinition(name)
        assert (parameter.options(), parameter.defaultValue()) == (options, 4 if name == "BELOW_LIMIT" else 0)
    assert algorithm("samples").parameterDefinition("REPEATS").options() == ["Mean", "Highest", "Latest"]
    assert algorithm("samples").parameterDefinition("DATE_ORDER").options() == ["Automatic", "Day first", "Month first"]
    gsgs = algorithm("gsgs")
    assert [output.name() for output in gsgs.destinationParameterDefinitions() if output.createByDefault()] == [
        "OUTPUT",
        "OUTPUT_MEAN",
        "OUTPUT_STD",
        "OUTPUT_BEYOND",
        "OUTPUT_REPORT",
    ]


def test_unloading_and_reloading_is_clean(plugin, run):
    loaded = len(QgsApplication.processingRegistry().providerById("condsim").algorithms())
    plugin.unload()
    assert QgsApplication.processingRegistry().providerById("condsim") is None
    plugin.initProcessing()
    assert len(QgsApplication.processingRegistry().providerById("condsim").algorithms()) == loaded >= len(NAMES) + 5
    assert run("gsgs", **ZINC, **QUICK)["SAMPLES_USED"] == 155


def test_the_parameter_reference_is_current(plugin):
    assert reference.PAGE.read_text(encoding="utf-8") == reference.reference()
