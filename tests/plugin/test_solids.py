"""Sections and block models in QGIS: their lines and samples, the layered mesh, and the explorer's section."""

from dataclasses import replace

import numpy as np
import pytest
from oracle import read
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsGeometry,
    QgsMeshDatasetIndex,
    QgsMeshLayer,
    QgsPointXY,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from running import layer, same
from solids import CRS, IN_DEPTHS, IN_HEIGHTS, NORTH, WEST, ground_at, mean_at, write_stack

import condsim
from condsim.core.api.solids.section import open_maps

BENT = [(WEST + 1, NORTH - 5), (WEST + 45, NORTH - 5), (WEST + 45, NORTH - 38)]
LOCAL = "+proj=tmerc +lon_0=-69.1 +x_0=500000 +y_0=10000000 +datum=WGS84 +units=m"
GRIDS = pytest.mark.parametrize("grid", [IN_HEIGHTS, IN_DEPTHS], ids=["heights", "depths"])


def line_text(points):
    return f"LINESTRING ({', '.join(f'{x} {y}' for x, y in points)})"


def in_degrees(text):
    geometry, systems = QgsGeometry.fromWkt(text), map(QgsCoordinateReferenceSystem, (CRS, "EPSG:4326"))
    geometry.transform(QgsCoordinateTransform(*systems, QgsProject.instance()))
    return geometry.asWkt()


def loaded(run, output, made):
    """The layer `made` of a result, styled as QGIS would on loading it."""
    run.context.layersToLoadOnCompletion()[output].postProcessor().postProcessLayer(made, run.context, run.log)
    assert not run.log.warnings
    return made


def test_a_line_in_degrees_and_in_pieces_gives_the_same_section(run, tmp_path):
    stack = write_stack(tmp_path / "cu.tif", IN_DEPTHS)
    pieces = layer("LineString?crs=EPSG:4326", [[in_degrees(line_text(part))] for part in (BENT[1:], BENT[:2])])
    assert same(read(run("section", INPUT=stack, LINE=pieces)["OUTPUT"]), condsim.section(stack, BENT).values)
    assert not run.log.warnings
    apart = layer(f"LineString?crs={CRS}", [[line_text(BENT[:2])], [line_text([BENT[2], (WEST, NORTH - 38)])]])
    with pytest.raises(QgsProcessingException, match="2 separate lines"):
        run("section", INPUT=stack, LINE=apart)


@GRIDS
@pytest.mark.parametrize("kind", ["samples", "drillholes", "table"])
def test_samples_are_placed_with_no_column_named(run, grid, kind, tmp_path):
    """One sample lies 3 m under ground at 106."""
    from condsim.algorithms.inputs.sections import read_holes
    from condsim.algorithms.inputs.values import Values

    x, y = WEST + 25, NORTH - 5
    if kind == "samples":
        fields = "field=location&field=depth_from:double&field=depth_to:double&field=ground:double&field=Cu:double"
        samples = layer(f"Point?crs=EPSG:4326&{fields}", [[in_degrees(f"POINT ({x} {y})"), "H1", 2, 4, None, 7]])
    elif kind == "drillholes":
        fields = "field=hole&field=from:double&field=to:double&field=Cu:double"
        samples = layer(f"PointZ?crs={CRS}&{fields}", [[f"POINT Z ({x} {y} 103)", "H1", 10, 12, 7]])
    else:
        samples = str(tmp_path / "samples.csv")
        (tmp_path / "samples.csv").write_text(f"hole,x,y,depth (cm),Cu\nH1,{x},{y},300,7\n", encoding="utf-8")
    stack = write_stack(tmp_path / "cu.tif", grid)
    line = layer(f"LineString?crs={CRS}", [[line_text(BENT)]])
    run("section", INPUT=stack, LINE=line, SAMPLES=samples, THRESHOLD=2000, OUTPUT_REPORT=tmp_path / "report.html")
    assert run.said("1 samples lie within 10") and not run.log.warnings
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("<img") == (9 if grid.in_depths else 5)

    algorithm = QgsApplication.processingRegistry().algorithmById("condsim:section")
    values = Values(algorithm, {"SAMPLES": samples}, QgsProcessingContext(), condsim.Feedback())
    placed, holes = read_holes(values, open_maps(stack)[0], QgsCoordinateReferenceSystem(CRS))
    assert placed.coordinates[0] == pytest.approx([x, y, -3 if grid.in_depths else 103], abs=1e-4)
    assert (placed.values.tolist(), holes) == ([7], ["H1"])


def test_samples_without_heights_are_refused(run, tmp_path):
    samples = layer(f"Point?crs={CRS}&field=Cu:double", [[f"POINT ({WEST + 25} {NORTH - 5})", 7]])
    line = layer(f"LineString?crs={CRS}", [[line_text(BENT)]])
    with pytest.raises(QgsProcessingException, match="Give Z_FIELD"):
        run("section", INPUT=write_stack(tmp_path / "cu.tif", IN_HEIGHTS), LINE=line, SAMPLES=samples)


@GRIDS
def test_the_mesh_has_each_value_at_its_true_place(run, grid, tmp_path):
    def leave_gaps(values):
        values[:, -2, 1, 4] = np.nan
        values[:, :, 3, 0] = np.nan

    stack = write_stack(tmp_path / "cu.tif", grid, leave_gaps)
    results = run("blockmodel", INPUT=stack, THRESHOLD=2102, OUTPUT=tmp_path / "blocks.ply")
    mesh = loaded(run, results["OUTPUT"], QgsMeshLayer(results["OUTPUT"], "blocks", "mdal"))
    mesh.updateTriangularMesh()
    names = [mesh.datasetGroupMetadata(QgsMeshDatasetIndex(k, 0)).name() for k in range(mesh.datasetGroupCount())]
    assert names[1:] == ["mean", "std", "p10", "p50", "p90", "p_exceed"]
    assert (mesh.crs().authid(), mesh.dataProvider().faceCount()) == (CRS, 23)
    assert mesh.rendererSettings().activeScalarDatasetGroup() == 1
    blocks = 0
    for x, y in np.delete(grid.in_plan().coordinates(), 18, axis=0).tolist():
        means, highs = (mesh.dataset3dValue(QgsMeshDatasetIndex(k, 0), QgsPointXY(x + 1, y + 2)) for k in (1, 5))
        faces, values = np.array(means.verticalLevels()), np.array(means.values())
        has_data = np.isfinite(values)
        assert set(np.diff(faces)) == {-2} and abs(faces[0] - ground_at(x, y)) <= (0 if grid.in_depths else 1)
        assert np.array_equal(values[has_data], mean_at(x, y, faces[1:] + 1, grid.in_depths)[has_data])
        assert highs.values() == pytest.approx(values + 1.6, nan_ok=True)
        blocks += has_data.sum()
    assert blocks == results["BLOCKS"] == np.isfinite(read(stack)).sum() / 5


@pytest.mark.parametrize("crs", [CRS, LOCAL], ids=["EPSG", "custom"])
def test_exports_keep_their_crs_and_the_default_loads_styled(run, crs, tmp_path):
    stack = write_stack(tmp_path / "cu.tif", replace(IN_DEPTHS, crs=crs))
    output = run("blockmodel", INPUT=stack, OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"]
    points = loaded(run, output, QgsVectorLayer(output, "blocks", "ogr"))
    assert (points.featureCount(), points.renderer().classAttribute()) == (72, "mean")
    mesh = QgsMeshLayer(run("blockmodel", INPUT=stack, OUTPUT=tmp_path / "blocks.ply")["OUTPUT"], "blocks", "mdal")
    assert points.crs().toProj() == mesh.crs().toProj() == QgsRasterLayer(str(stack)).crs().toProj() != ""


def test_the_explorer_draws_depths_at_their_true_heights(plugin, tmp_path):
    from matplotlib.figure import Figure

    from condsim.algorithms.gui.explorer.charts import draw_section
    from condsim.algorithms.gui.explorer.view import StackView

    view = StackView(QgsRasterLayer(str(write_stack(tmp_path / "cu.tif", IN_DEPTHS))))
    axes = Figure().add_subplot()
    draw_section(axes, view, view.section((WEST, NORTH - 5), (WEST + 60, NORTH - 5), 2), 1)
    image = axes.images[0]
    assert tuple(image.get_extent()) == pytest.approx((0, 60, 94, 115))
    assert (image.get_array()[0, -1], image.get_array()[-1, 0]) == (5000, 2)
