"""The menu's commands that add the tutorials' data to the project.

The Meuse data ship with the plugin. The site, the terrain and the deposit are made up, and are written to temporary
files when they are asked for. If that fails, as it does without SciPy, the message bar says why. Each command takes
`iface`, QGIS's handle on its desktop.
"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsFillSymbol, QgsLineSymbol, QgsProcessingUtils, QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QUrl

from ...core.base.errors import CondsimError
from ...core.base.language import tr
from ...core.base.libraries import require_libraries
from ..framework.resources import RESOURCES
from ..results.styles import style_in_five_classes, style_raster

if TYPE_CHECKING:
    from ...core.api.examples.deposit import Deposit
    from ...core.api.examples.site import Site

_MEUSE = RESOURCES / "meuse"


def open_site(iface: Any) -> None:
    """Make the first tutorial's laboratory file and boundary, add them to the project, and zoom to them."""
    try:
        require_libraries()
        from ...core.api.examples.site import make_site

        site = make_site(_temporary_folder())
    except CondsimError as error:
        iface.messageBar().pushWarning("condsim", str(error))
        return
    boundary, results = site_layers(site)
    QgsProject.instance().addMapLayer(boundary)
    QgsProject.instance().addMapLayer(results)
    _zoom_to(iface, boundary)
    iface.setActiveLayer(results)  # a dialog offers the active layer first


def site_layers(site: Site) -> tuple[QgsVectorLayer, QgsVectorLayer]:
    """Return the layers of a made-up site's files: its boundary, and the laboratory's table with all cells as text."""
    boundary = _outline_layer(site.boundary, tr("Site boundary"))
    results = _csv_layer(site.results, tr("Laboratory's results"), "geomType=none&detectTypes=no")
    return boundary, results


def open_meuse(iface: Any) -> None:
    """Add the Meuse samples, their study area and two rasters, which start hidden, and zoom to the samples."""
    samples = _csv_layer(_MEUSE / "samples.csv", tr("Meuse samples"), "xField=x&yField=y&crs=EPSG:28992")
    style_in_five_classes(samples, "zinc", "exceedance")  # for that style's colours, from yellow to red
    area = _outline_layer(_MEUSE / "area.geojson", tr("Meuse study area"))
    project = QgsProject.instance()
    for file, name in (("soil.tif", tr("Meuse soil type")), ("dist.tif", tr("Meuse distance to the river"))):
        raster = _raster_layer(_MEUSE / file, name)
        project.addMapLayer(raster)
        project.layerTreeRoot().findLayer(raster).setItemVisibilityChecked(False)
        project.layerTreeRoot().findLayer(raster).setExpanded(False)
    project.addMapLayers([area])
    project.addMapLayers([samples])
    _zoom_to(iface, samples)


def open_terrain(iface: Any) -> None:
    """Make the third tutorial's elevation model and check points, add them to the project, and zoom to them."""
    try:
        require_libraries()
        from ...core.api.examples.terrain import CRS, make_terrain

        terrain_file, points_file, _ = make_terrain(_temporary_folder())
    except CondsimError as error:
        iface.messageBar().pushWarning("condsim", str(error))
        return
    terrain = _raster_layer(terrain_file, tr("Elevation model"))
    check_points = _csv_layer(points_file, tr("Check points"), f"xField=x&yField=y&crs={CRS}")
    QgsProject.instance().addMapLayer(terrain)
    QgsProject.instance().addMapLayer(check_points)
    _zoom_to(iface, terrain)


def open_deposit(iface: Any) -> None:
    """Make the fourth tutorial's drill holes, ground, lease and section line, add them, and zoom to them."""
    try:
        require_libraries()
        from ...core.api.examples.deposit import make_deposit

        deposit = make_deposit(_temporary_folder())
    except CondsimError as error:
        iface.messageBar().pushWarning("condsim", str(error))
        return
    layers = deposit_layers(deposit)
    for layer in layers.values():
        QgsProject.instance().addMapLayer(layer)
    _zoom_to(iface, layers["ground"])


def deposit_layers(deposit: Deposit) -> dict[str, Any]:
    """Return the styled layers of a made-up deposit's files, by short names, from the bottom of the panel up."""
    line = QgsVectorLayer(str(deposit.line), tr("Section line"), "ogr")
    line.renderer().setSymbol(QgsLineSymbol.createSimple({"color": "#e31a1c", "width": "0.6"}))
    return {
        "assays": _csv_layer(deposit.assays, tr("Assays"), "geomType=none"),
        "surveys": _csv_layer(deposit.surveys, tr("Surveys"), "geomType=none"),
        "ground": _raster_layer(deposit.ground, tr("Ground")),
        "lease": _outline_layer(deposit.lease, tr("Lease")),
        "line": line,
        "collars": _csv_layer(deposit.collars, tr("Collars"), f"xField=EAST&yField=NORTH&crs={deposit.grid.crs}"),
    }


def _temporary_folder() -> Path:
    """Return a new folder among Processing's temporary files. QGIS makes one for each file name that it hands out."""
    return Path(QgsProcessingUtils.generateTempFilename("sample.csv")).parent


def _csv_layer(path: Path, name: str, options: str) -> QgsVectorLayer:
    """Return the layer of a CSV file. `options` are those of QGIS's reader of delimited text, joined as in a URL."""
    url = QUrl.fromLocalFile(str(path)).toString()
    return QgsVectorLayer(f"{url}?{options}", name, "delimitedtext")


def _outline_layer(path: Path, name: str) -> QgsVectorLayer:
    """Return the layer of a file of polygons, which are drawn without a fill."""
    layer = QgsVectorLayer(str(path), name, "ogr")
    layer.renderer().setSymbol(QgsFillSymbol.createSimple({"style": "no", "outline_color": "#444444"}))
    return layer


def _raster_layer(path: Path, name: str) -> QgsRasterLayer:
    """Return the layer of a raster, on the colour ramp for amounts."""
    layer = QgsRasterLayer(str(path), name)
    style_raster(layer, "values")
    return layer


def _zoom_to(iface: Any, layer: Any) -> None:
    """Make a layer the active one, and zoom the map to it."""
    iface.setActiveLayer(layer)
    iface.zoomToActiveLayer()
