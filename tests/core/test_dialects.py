"""One clean table in random dialects: each reads back equal, or is refused with the cause.

`CONDSIM_DIALECTS=0:2000` runs those seeds in place of the first 200.
"""

import os
import re

import dialects
import numpy as np
import pytest
from dialects import PER_MG_KG, PLACES, RESULTS, SUBSTANCES

import condsim

SEEDS = range(*map(int, os.environ.get("CONDSIM_DIALECTS", "0:200").split(":")))


def differences(prepared, written):
    """Yield each way in which the `prepared` samples are not the clean table."""
    points = list(zip(prepared.locations, prepared.depth_from.tolist(), prepared.depth_to.tolist()))
    clean = {(row.location, float(row.top), float(row.bottom), row.substance): row for row in RESULTS}
    if sorted(points) != sorted({key[:3] for key in clean}):
        yield f"{len(points)} points such as {points[:2]}"
        return
    places = np.array([PLACES[location] for location in prepared.locations], dtype=float)
    if not np.allclose(prepared.coordinates, places[:, :2], rtol=0, atol=1e-6):
        yield "the coordinates"
    if written.has_ground and not np.allclose(prepared.ground, places[:, 2]):
        yield "the ground"
    if set(prepared.units) != set(written.names):
        yield f"the substances {list(prepared.units)}"
        return
    for substance, name in zip(SUBSTANCES, written.names):
        samples, rows = prepared.samples(name), [clean[(*point, substance)] for point in points]
        unit = samples.unit.replace("\N{GREEK SMALL LETTER MU}", "µ").replace("ug/g", "µg/g")
        factor = float(PER_MG_KG.get(unit, np.nan))
        if not np.allclose(samples.values, [float(row.value) * factor for row in rows], rtol=1e-9, atol=0):
            yield f"the values of {name} in '{samples.unit}'"
        censored = np.zeros(len(rows)) if samples.censored is None else samples.censored
        if censored.tolist() != [-row.below for row in rows] or samples.spans is not None:
            yield f"the non-detects of {name}"
    if sum(prepared.counts.values()) - written.rows not in (0, written.has_unit_row):
        yield f"the ledger has {sum(prepared.counts.values())} of {written.rows} rows"


def outcome(seed, folder):
    """Whether the dialect was `read`, `refused` or `misread`, and the cause."""
    written = dialects.write(seed, folder)
    try:
        prepared = condsim.prepare_samples(written.path, locations=written.locations)
    except condsim.InputError as error:
        return "refused", f"{written.style}: {error}"
    wrong = list(differences(prepared, written))
    return ("misread", f"{written.style}: {', '.join(wrong)}") if wrong else ("read", "")


@pytest.fixture(scope="module")
def causes(tmp_path_factory):
    """For each outcome, the cause by the seed."""
    causes = {"read": {}, "refused": {}, "misread": {}}
    for seed in SEEDS:
        verdict, cause = outcome(seed, tmp_path_factory.mktemp("dialect"))
        causes[verdict][seed] = cause
    return causes


def test_no_dialect_is_misread(causes):
    assert causes["misread"] == {}


def test_nearly_all_dialects_are_read(causes):
    assert len(causes["read"]) >= 0.95 * len(SEEDS), causes["refused"]


def test_a_refusal_names_the_parameter_that_decides(causes):
    parameter = re.compile(r"\b(COLUMNS|LOCATIONS|X_FIELD|MATRIX|UNIT|DATE_ORDER|DETECTION_LIMIT|SUBSTANCES)\b")
    assert {seed: cause for seed, cause in causes["refused"].items() if not parameter.search(cause)} == {}
