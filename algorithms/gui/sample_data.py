"""Opening the tutorials' data in the project."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsFillSymbol, QgsLineSymbol, QgsProcessingUtils, QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QUrl

from ...core.base.errors import CondsimError
from ...core.base.language import tr
from ...core.base.libraries import require_libraries
from ..framework.resources import RESOURCES
from ..results.styles import graduate, style_raster

if TYPE_CHECKING:
    from ...core.api.examples.deposit import Deposit
    from ...core.api.examples.site import Site

MEUSE = RESOURCES / "meuse"


def open_site(iface: Any) -> None:
    """Make the first tutorial's laboratory file and boundary as temporary files, and add them."""
    try:
        require_libraries()
        from ...core.api.examples.site import make_site

        site = make_site(Path(QgsProcessingUtils.generateTempFilename("laboratory.csv")).parent)
    except CondsimError as error:
        iface.messageBar().pushWarning("condsim", str(error))
        return
    boundary, results = site_layers(site)
    QgsProject.instance().addMapLayer(boundary)
    QgsProject.instance().addMapLayer(results)
    iface.setActiveLayer(boundary)
    iface.zoomToActiveLayer()
    iface.setActiveLayer(results)  # a dialog offers the active layer first


def site_layers(site: Site) -> tuple[QgsVectorLayer, QgsVectorLayer]:
    """The styled boundary, and the laboratory's table."""
    boundary = QgsVectorLayer(str(site.boundary), tr("Site boundary"), "ogr")
    boundary.renderer().setSymbol(QgsFillSymbol.createSimple({"style": "no", "outline_color": "#444444"}))
    table = _address(site.results, "geomType=none&detectTypes=no")
    return boundary, QgsVectorLayer(table, tr("Laboratory's results"), "delimitedtext")


def open_meuse(iface: Any) -> None:
    """Add the samples, the study area and two rasters, and zoom to them."""
    uri = QUrl.fromLocalFile(str(MEUSE / "samples.csv")).toString() + "?xField=x&yField=y&crs=EPSG:28992"
    samples = QgsVectorLayer(uri, tr("Meuse samples"), "delimitedtext")
    graduate(samples, "zinc", "exceedance")
    area = QgsVectorLayer(str(MEUSE / "area.geojson"), tr("Meuse study area"), "ogr")
    area.renderer().setSymbol(QgsFillSymbol.createSimple({"style": "no", "outline_color": "#444444"}))
    project = QgsProject.instance()
    for file, name in (("soil.tif", tr("Meuse soil type")), ("dist.tif", tr("Meuse distance to the river"))):
        raster = QgsRasterLayer(str(MEUSE / file), name)
        style_raster(raster, "values")
        project.addMapLayer(raster)
        project.layerTreeRoot().findLayer(raster).setItemVisibilityChecked(False)
        project.layerTreeRoot().findLayer(raster).setExpanded(False)
    project.addMapLayers([area])
    project.addMapLayers([samples])
    iface.setActiveLayer(samples)
    iface.zoomToActiveLayer()


def open_terrain(iface: Any) -> None:
    """Make the third tutorial's elevation model and check points as temporary files, and add them."""
    try:
        require_libraries()
        from ...core.api.examples.terrain import CRS, make_terrain

        raster, table, _ = make_terrain(Path(QgsProcessingUtils.generateTempFilename("terrain.tif")).parent)
    except CondsimError as error:
        iface.messageBar().pushWarning("condsim", str(error))
        return
    terrain = QgsRasterLayer(str(raster), tr("Elevation model"))
    style_raster(terrain, "values")
    uri = QUrl.fromLocalFile(str(table)).toString() + f"?xField=x&yField=y&crs={CRS}"
    QgsProject.instance().addMapLayer(terrain)
    QgsProject.instance().addMapLayer(QgsVectorLayer(uri, tr("Check points"), "delimitedtext"))
    iface.setActiveLayer(terrain)
    iface.zoomToActiveLayer()


def open_deposit(iface: Any) -> None:
    """Make the fourth tutorial's tables, ground, lease and section line as temporary files, and add them."""
    try:
        require_libraries()
        from ...core.api.examples.deposit import make_deposit

        deposit = make_deposit(Path(QgsProcessingUtils.generateTempFilename("ground.tif")).parent)
    except CondsimError as error:
        iface.messageBar().pushWarning("condsim", str(error))
        return
    layers = deposit_layers(deposit)
    for layer in layers.values():
        QgsProject.instance().addMapLayer(layer)
    iface.setActiveLayer(layers["ground"])
    iface.zoomToActiveLayer()


def deposit_layers(deposit: Deposit) -> dict[str, Any]:
    """The styled layers of the deposit's files, from the lowest up."""
    ground = QgsRasterLayer(str(deposit.ground), tr("Ground"))
    style_raster(ground, "values")
    lease = QgsVectorLayer(str(deposit.lease), tr("Lease"), "ogr")
    lease.renderer().setSymbol(QgsFillSymbol.createSimple({"style": "no", "outline_color": "#444444"}))
    line = QgsVectorLayer(str(deposit.line), tr("Section line"), "ogr")
    line.renderer().setSymbol(QgsLineSymbol.createSimple({"color": "#e31a1c", "width": "0.6"}))
    places = _address(deposit.collars, f"xField=EAST&yField=NORTH&crs={deposit.grid.crs}")
    return {
        "assays": QgsVectorLayer(_address(deposit.assays, "geomType=none"), tr("Assays"), "delimitedtext"),
        "surveys": QgsVectorLayer(_address(deposit.surveys, "geomType=none"), tr("Surveys"), "delimitedtext"),
        "ground": ground,
        "lease": lease,
        "line": line,
        "collars": QgsVectorLayer(places, tr("Collars"), "delimitedtext"),
    }


def _address(table: Path, options: str) -> str:
    return f"{QUrl.fromLocalFile(str(table)).toString()}?{options}"
