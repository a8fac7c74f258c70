"""One substance of a laboratory's file: its name as users type it, its limit, and the levels that suit it."""

import re

import numpy as np
import pytest

import condsim
from condsim.core.data.suitability.resolution import suitable_cell_size, suitable_levels


def prepare(folder, results, **options):
    """`results` has the cells of each substance, one for each place. Returns the samples and the warnings."""
    rows = [
        f'TP{place},{1000 + 10 * place},{2000 + place**2},"{name}",{cell},{options.get("stated", "mg/kg")}'
        for name, cells in results.items()
        for place, cell in enumerate(cells)
    ]
    options.pop("stated", None)
    (folder / "results.csv").write_text("\n".join(["Location,Easting,Northing,Analyte,Result,Unit", *rows]))
    warnings = []
    feedback = condsim.Feedback(lambda note: None, warnings.append)
    return condsim.prepare_samples(folder / "results.csv", feedback=feedback, **options), " ".join(warnings)


@pytest.mark.parametrize("typed", ["lead", "Pb", "PB", "Lead (Pb)", "total lead", "Plomo"])
@pytest.mark.parametrize("written", ["Lead", "Pb", "Lead (Pb)", "Lead, Total as Pb", "7439-92-1"])
def test_a_metal_is_found_by_any_of_its_names(tmp_path, typed, written):
    results = {"Tetraethyl lead": [1, 2, 3], written: [10, 20, 30], "Pb-210": [4, 5, 6], "Zinc": [7, 8, 9]}
    prepared, warnings = prepare(tmp_path, results, substances=typed)
    assert list(prepared.units) == [written] and not warnings
    assert prepared.samples(written).values.tolist() == [10, 20, 30]


@pytest.mark.parametrize(("typed", "written"), [("Cr", "Chromium (VI)"), ("cobalt", "CO"), ("Chromium VI", "Cr")])
def test_a_part_of_an_element_is_not_the_element(tmp_path, typed, written):
    with pytest.raises(condsim.InputError, match=re.escape(f"Choose from: {written}")):
        prepare(tmp_path, {written: [1, 2, 3]}, substances=typed)


def test_two_names_of_one_metal_are_not_lost_in_silence(tmp_path):
    results = {"Lead": [1, 2, 3], "Pb": [4, 5]}
    assert "2 results seem to be of a substance that is asked for" in prepare(tmp_path, results, substances="Lead")[1]
    with pytest.raises(condsim.InputError, match="Name one of: Lead; Pb"):
        prepare(tmp_path, results, substances="Lead (Pb)", threshold=2)


def test_the_report_opens_with_the_samples_above_the_limit(tmp_path):
    results, report = {"Lead": [200, 350, "<10", "<500", ">200", "<200", 12]}, tmp_path / "report.html"
    _, warnings = prepare(tmp_path, results, threshold=200, report=report)
    opening = re.findall(r"<p[^>]*>(.*?)</p>", report.read_text(encoding="utf-8"))[0]
    assert opening.startswith("Lead is above 200 mg/kg in 2 of 7 samples, at 2 of 7 places.")
    assert warnings.startswith("1 results are only bounds")


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ({"threshold": 0.2}, "0.2 mg/kg, is below the lowest result"),
        ({"threshold": 200_000}, "200000 mg/kg, is far above the highest result"),
        ({"threshold": 200, "stated": ""}, "states no unit"),
        ({"threshold": 200_000, "unit": "ug/kg"}, ""),
        ({"threshold": 500}, ""),
    ],
)
def test_a_limit_that_may_be_in_another_unit(tmp_path, options, warning):
    _, warnings = prepare(tmp_path, {"Lead": [20, 90, 300]}, **options)
    assert warning in warnings and bool(warnings) == bool(warning)


@pytest.mark.parametrize(
    ("tops", "bottoms", "expected"),
    [
        ([np.nan] * 2, [np.nan] * 2, (None, 1)),
        ([0, 0], [0.3, 0.3], (None, 1)),
        ([0, 0.1, 0.2, 1.5], [0.1, 0.2, 0.3, 2], (0.1, 20)),
        ([0.2, 3], [np.nan] * 2, (0.5, 6)),
        ([0, 0.1, 29], [0.1, 0.2, 30], (2, 15)),
    ],
)
def test_levels_part_the_samples_of_a_hole_unless_they_would_be_too_many(tops, bottoms, expected):
    assert suitable_levels(np.zeros((len(tops), 2)), np.array(tops, float), np.array(bottoms, float)) == expected


def test_cells_stay_few_for_many_samples_and_for_scattered_plots():
    assert 1e6 * 20 / suitable_cell_size(1e6, 1e6, 50_000, 20) ** 2 < 500_000
    assert 1e8 * 4 / suitable_cell_size(1e4, 1e8, 50, 4) ** 2 < 4_000_000


def test_the_report_of_a_simulation_opens_with_its_answer(tmp_path):
    generator, report = np.random.default_rng(1), tmp_path / "report.html"
    samples = condsim.Samples(generator.uniform(0, 40, (30, 2)), generator.lognormal(size=30), name="Cd", unit="mg/kg")
    grid, outputs = condsim.Grid(0, 40, 2, 20, 20, "EPSG:27700"), condsim.Outputs(report=report, threshold=2)
    job = samples, grid, "1 spherical(15)"
    condsim.simulate(*job, realizations=11, seed=1, outputs=outputs)
    areas = 4 * np.sum(np.asarray(condsim.simulate(*job, realizations=11, seed=1).values) > 2, axis=(1, 2))
    answer, assumptions = re.findall(r"<p[^>]*>(.*?)</p>", report.read_text(encoding="utf-8"))[:2]
    assert f"Cd is above 2 mg/kg in about {np.median(areas):g} m² (90% interval" in answer
    assert assumptions.startswith("This assumes")
