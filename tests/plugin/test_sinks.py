"""Names from the user's data reach a spreadsheet as text."""

import csv
import zipfile

import pytest
from running import layer


@pytest.fixture
def drawn_at_points(run):
    """Runs `points` on a field of the given name, with a target that has that name as an attribute's value."""

    def draw(name, **outputs):
        rows = [(f"POINT({10 * k} {k * k % 17})", float(k % 7)) for k in range(12)]
        samples = layer("Point?crs=EPSG:32632&field=value:double", rows)
        samples.dataProvider().renameAttributes({0: name})
        samples.updateFields()
        targets = layer("Point?crs=EPSG:32632&field=label:string", [("POINT(15 5)", name)])
        job = {"VARIOGRAM": "1 spherical(40)", "REALIZATIONS": 3, "SEED": 1}
        run("points", INPUT=samples, FIELD=name, TARGETS=targets, **job, **outputs)

    return draw


@pytest.mark.parametrize("name", ["=2+2", "@SUM(1)", "-lead", "+A1"])
def test_a_field_s_name_is_no_formula_in_a_header(drawn_at_points, name, tmp_path):
    drawn_at_points(name, OUTPUT_TABLE=tmp_path / "a.csv")
    with open(tmp_path / "a.csv", newline="", encoding="utf-8-sig") as file:
        assert next(csv.reader(file)) == ["target", "realization", f"'{name}"]


def test_an_open_document_holds_no_formula(drawn_at_points, tmp_path):
    drawn_at_points("of:=2+2", OUTPUT=tmp_path / "a.ods")
    with zipfile.ZipFile(tmp_path / "a.ods") as book:
        content = book.read("content.xml")
    assert b"of:=2+2" in content
    assert b"table:formula" not in content
