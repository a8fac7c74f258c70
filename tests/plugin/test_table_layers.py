"""Tables that come as layers, which QGIS has read in its own way."""

import numpy as np
import pytest
import workbooks
from qgis.core import QgsProcessingException, QgsVectorLayer
from qgis.PyQt.QtCore import QDate
from running import layer, same

import condsim

GRID = {"EXTENT": "0,600,0,600", "CELL_SIZE": 50, "CRS": "EPSG:32631", "VARIOGRAM": "0.1 nug + 0.9 sph(200)"}
ROWS = np.round(np.random.default_rng(0).uniform(10, 590, (30, 3)), 2).tolist()


@pytest.fixture
def file(tmp_path):
    def write(name, rows):
        (tmp_path / name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        return tmp_path / name

    return write


@pytest.fixture
def clean(run, file):
    return run.stack(INPUT=file("clean.csv", [["x", "y", "v"], *ROWS]), FIELD="v", **GRID)


def test_a_layer_without_a_header_gives_each_row_once(run, file, clean):
    address = file("a.csv", ROWS).as_uri()
    for header in ("yes", "no"):
        loaded = QgsVectorLayer(f"{address}?geomType=none&useHeader={header}", "a", "delimitedtext")
        x, y, value = loaded.fields().names()
        assert same(run.stack(INPUT=loaded, X_FIELD=x, Y_FIELD=y, FIELD=value, **GRID), clean)


def test_points_whose_first_row_became_the_header_are_warned_of(run, file):
    x, y, value = map(str, ROWS[0])
    loaded = QgsVectorLayer(
        f"{file('a.csv', ROWS).as_uri()}?xField={x}&yField={y}&crs=EPSG:32631", "a", "delimitedtext"
    )
    run.stack(INPUT=loaded, FIELD=value, **GRID)
    assert any("first sample for the header" in warning for warning in run.log.warnings)


def test_a_row_of_means_in_a_layer_is_no_sample(run, file, clean):
    rows = [["id", "x", "y", "v"], *([f"S{at}", *row] for at, row in enumerate(ROWS)), ["Mean", 300, 300, 300]]
    assert same(run.stack(INPUT=QgsVectorLayer(str(file("a.csv", rows))), FIELD="v", **GRID), clean)


def test_the_formats_of_an_old_workbook_count_in_its_layer(run, file, tmp_path):
    def rows(limit):
        return [["x", "y", "v"], *([x, y, limit if v < 100 else v] for x, y, v in ROWS)]

    wanted = run.stack(INPUT=file("a.csv", rows("<100")), FIELD="v", **GRID)
    path = workbooks.xls(tmp_path / "a.xls", soil=rows((100, '"<"0.0')))
    for given in (path, QgsVectorLayer(str(path))):
        assert same(run.stack(INPUT=given, FIELD="v", **GRID), wanted)


def test_a_field_of_dates_is_no_field_of_values(run):
    dated = layer("Point?crs=EPSG:32631&field=v:date", [(f"POINT({x} {y})", QDate(2024, 1, 5)) for x, y, _ in ROWS])
    with pytest.raises(QgsProcessingException, match="2024-01-05"):
        run.stack(INPUT=dated, FIELD="v", **GRID)


def test_a_workbook_with_dates_opens_as_a_layer(run, tmp_path):
    from condsim.algorithms.gui.table_layer import table_layer

    path = workbooks.xlsx(tmp_path / "a.xlsx", soil=[["x", "y", "date"], [1, 2, (45296, "d-mmm")]])
    (feature,) = table_layer(str(path), condsim.Feedback()).getFeatures()
    assert feature.attributes() == [1, 2, "2024-01-05"]
