"""Block models, read back by other programs."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from environment import ROOT
from oracle import read
from solids import GROUND, IN_DEPTHS, IN_HEIGHTS, PLAN, SHIFTS, ground_at, listening, mean_at, write_stack

import condsim
from condsim.core.raster import stack as raster_stack
from condsim.core.run.blockmodel import model

RELEASED = ROOT / "tests" / "releases" / "0.2.0"
FORMATS = [".csv", ".gpkg", ".vtk", ".vtu", ".ply"]


def read_csv(path):
    with open(path, encoding="utf-8", newline="") as file:
        names, *rows = csv.reader(file)
    return {name: np.array(cells, str if name == "class_name" else float) for name, cells in zip(names, zip(*rows))}


def read_geopackage(path):
    file = pytest.importorskip("osgeo.ogr").Open(str(path))
    features = list(file.GetLayer(0))
    table = {name: np.array([feature[name] for feature in features]) for name in features[0].items()}
    points = [feature.GetGeometryRef().GetPoint() for feature in features]
    assert np.array_equal(points, np.column_stack([table[axis] for axis in "xyz"]))
    return table


def read_vtk(path):
    """With each block's centre and sizes from its cell. The volumes show that the corners are in order."""
    reason = "VTK is a test tool that scripts/test.sh installs"
    legacy, xml, verdict, support = (
        pytest.importorskip(f"vtkmodules.{name}", reason=reason)
        for name in ("vtkIOLegacy", "vtkIOXML", "vtkFiltersVerdict", "util.numpy_support")
    )
    reader = legacy.vtkUnstructuredGridReader() if path.suffix == ".vtk" else xml.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    sizes = verdict.vtkCellSizeFilter()
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    blocks = sizes.GetOutput()
    arrays = blocks.GetCellData()
    table = {
        arrays.GetArrayName(k): support.vtk_to_numpy(arrays.GetArray(k)) for k in range(arrays.GetNumberOfArrays())
    }
    bounds = np.array([blocks.GetCell(k).GetBounds() for k in range(blocks.GetNumberOfCells())]).reshape(-1, 3, 2)
    table.update(zip("xyz", bounds.mean(axis=2).T))
    table.update(zip(("dx", "dy", "dz"), (bounds[..., 1] - bounds[..., 0]).T))
    assert table["Volume"] == pytest.approx(table["dx"] * table["dy"] * table["dz"])
    return table


READERS = {".csv": read_csv, ".gpkg": read_geopackage, ".vtk": read_vtk, ".vtu": read_vtk}


@pytest.mark.parametrize("suffix", READERS)
@pytest.mark.parametrize("grid", [IN_HEIGHTS, IN_DEPTHS], ids=["heights", "depths"])
def test_each_block_has_its_figures_at_its_true_place(grid, suffix, tmp_path, monkeypatch):
    monkeypatch.setattr(model, "_BLOCKS_AT_ONCE", 1)  # a slab for each row
    monkeypatch.setattr(model, "_VALUES_AT_ONCE", 600)  # five levels
    if suffix == ".csv":
        monkeypatch.setattr(raster_stack, "_VALUES_AT_ONCE", 1)  # a window for each row
    mask = np.ones(PLAN.shape, dtype=bool)
    mask[0], mask[2, 3] = False, False
    grid, output = replace(grid, mask=mask), tmp_path / f"blocks{suffix}"
    count = condsim.block_model(write_stack(tmp_path / "cu.tif", grid), output, threshold=2102, percentages=[25, 97.5])
    table = READERS[suffix](output)
    x, y, z = (table[axis] for axis in "xyz")
    mean = mean_at(x, y, z, grid.in_depths)
    assert count == len(x) == len(set(zip(x, y, z))) == grid.active().sum()
    assert np.all(z <= ground_at(x, y)) and set(x % 10) == set(y % 10) == {5}
    assert set((z - grid.in_depths * ground_at(x, y)) % 2) == {1}
    assert [set(table[size]) for size in ("dx", "dy", "dz")] == [{10}, {10}, {2}]
    assert np.array_equal(table["mean"], mean)
    assert table["std"] == pytest.approx(SHIFTS.std(ddof=1))
    assert table["p25"] == pytest.approx(mean - 1) and table["p97_5"] == pytest.approx(mean + 1.9)
    assert table["p_exceed"] == pytest.approx(np.mean(mean + SHIFTS[:, None] > 2102, axis=0))
    assert sorted(path.name for path in tmp_path.iterdir()) == [output.name, "cu.tif"]


@pytest.mark.parametrize("suffix", READERS)
def test_released_classes_give_the_likeliest_and_the_chances(suffix, tmp_path):
    condsim.block_model(RELEASED / "classes_3d.tif", tmp_path / f"blocks{suffix}")
    table, codes = (
        READERS[suffix](tmp_path / f"blocks{suffix}"),
        read(RELEASED / "classes_3d.tif").reshape(2, 2, 10, 14),
    )
    drawn = codes[:, ((4 - table["z"]) // 2).astype(int), (10 - table["y"]).astype(int), table["x"].astype(int)]
    chances = np.array([np.mean(drawn == code, axis=0) for code in (1, 2, 3)])
    assert np.array_equal([table["p_clay"], table["p_sand"], table["p_silt"]], chances)
    assert np.array_equal(table["class"], 1 + chances.argmax(axis=0))
    if suffix in (".csv", ".gpkg"):
        assert table["class_name"].tolist() == [("clay", "sand", "silt")[best] for best in chances.argmax(axis=0)]


def test_partial_blocks_keep_the_volume_and_the_metal_of_their_cells(tmp_path):
    totals = []
    for name in ("3d.tif", "blocks_3d.tif"):
        condsim.block_model(RELEASED / name, tmp_path / "blocks.csv")
        table = read_csv(tmp_path / "blocks.csv")
        volumes = table["dx"] * table["dy"] * table["dz"] * table.get("share", 1)
        totals.append([volumes.sum(), (volumes * table["mean"]).sum()])
    assert totals[0][0] == 14 * 10 * 4
    assert totals[1] == pytest.approx(totals[0], rel=1e-5)


def test_blocks_that_are_left_out_or_cannot_be_placed_are_warned_of(tmp_path):
    def lose_one(values):
        values[1, 0, 3, 5] = np.nan

    ground = np.where(np.arange(6) == 0, np.nan, GROUND)
    feedback, warnings = listening()
    stack = write_stack(tmp_path / "cu.tif", replace(IN_DEPTHS, ground=ground), lose_one)
    assert condsim.block_model(stack, tmp_path / "blocks.csv", feedback=feedback) == 72 - 12 - 1
    assert [text[:11] for text in warnings] == ["12 blocks l", "1 blocks ha"]

    condsim.block_model(write_stack(stack, replace(IN_DEPTHS, ground=None)), tmp_path / "blocks.csv", feedback=feedback)
    table = read_csv(tmp_path / "blocks.csv")
    assert set(table["z"]) == {-1, -3, -5} and np.array_equal(table["depth"], -table["z"])
    assert "minus the depth" in warnings[-1]


@pytest.mark.parametrize("suffix", FORMATS)
def test_cancelling_at_any_step_keeps_the_earlier_file(suffix, tmp_path):
    stack, output, steps = write_stack(tmp_path / "cu.tif", IN_DEPTHS), tmp_path / f"blocks{suffix}", []
    condsim.block_model(stack, output, feedback=condsim.Feedback(on_progress=steps.append))
    assert steps == sorted(steps) and steps[-1] == 1
    earlier = output.read_bytes()
    for last in range(1, len(steps) + 1):
        seen = []
        feedback = condsim.Feedback(
            on_progress=seen.append, is_cancelled=lambda seen=seen, last=last: len(seen) >= last
        )
        with pytest.raises(condsim.Cancelled):
            condsim.block_model(stack, output, threshold=1, feedback=feedback)
        assert output.read_bytes() == earlier and len(list(tmp_path.iterdir())) == 2


def test_what_cannot_be_a_block_model_is_refused(tmp_path):
    stack, flat = write_stack(tmp_path / "cu.tif", IN_DEPTHS), write_stack(tmp_path / "flat.tif", PLAN)
    condsim.summarize(stack, condsim.Outputs(mean=tmp_path / "mean.tif"))
    for source, name, options, words in [
        (stack, "blocks.shp", {}, "must end in"),
        (stack, "blocks.csv", {"percentages": [120]}, "0 to 100"),
        (flat, "blocks.ply", {}, "is 2D"),
        (tmp_path / "mean.tif", "blocks.csv", {}, "is a summary"),
    ]:
        with pytest.raises(condsim.InputError, match=words):
            condsim.block_model(source, tmp_path / name, **options)
    assert condsim.block_model(flat, tmp_path / "flat.csv") == 24
    assert list(read_csv(tmp_path / "flat.csv")) == ["x", "y", "dx", "dy", "mean", "std", "p10", "p50", "p90"]


def test_a_geopackage_with_other_layers_is_not_replaced(tmp_path):
    ogr = pytest.importorskip("osgeo.ogr")
    file = ogr.GetDriverByName("GPKG").CreateDataSource(str(tmp_path / "project.gpkg"))
    file.CreateLayer("collars", geom_type=ogr.wkbPoint)
    del file
    with pytest.raises(condsim.InputError, match="the layers collars"):
        condsim.block_model(write_stack(tmp_path / "cu.tif", IN_DEPTHS), tmp_path / "project.gpkg")
