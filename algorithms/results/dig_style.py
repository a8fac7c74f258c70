"""The looks of a dig: an outline through which the maps still show, and in 3D shades for its depths."""

from __future__ import annotations

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsClassificationEqualInterval,
    QgsFillSymbol,
    QgsGradientColorRamp,
    QgsGraduatedSymbolRenderer,
    QgsPalettedRasterRenderer,
    QgsRasterLayer,
    QgsRendererCategory,
    QgsSingleSymbolRenderer,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from ...core.base.language import tr

# Blues, which the maps of exceedance do not have.
_SHALLOW, _DEEP = (158, 202, 225, 190), (8, 48, 107, 220)
_MOST_DEPTHS = 8  # that shades of one colour can tell apart; a judgement


def show_dig_outline(layer: QgsVectorLayer, depth_field: str | None) -> None:
    depths = sorted(layer.uniqueValues(layer.fields().lookupField(depth_field))) if depth_field else []
    unit = QgsUnitTypes.toAbbreviatedString(layer.crs().mapUnits()) if layer.crs().isValid() else ""
    ramp = QgsGradientColorRamp(QColor(*_SHALLOW), QColor(*_DEEP))
    patch = QgsFillSymbol.createSimple({"outline_color": "#08306b", "outline_width": "0.2"})
    if not depths:
        outline = QgsFillSymbol.createSimple({"color": "8,48,107,40", "outline_color": "#000", "outline_width": "0.6"})
        renderer = QgsSingleSymbolRenderer(outline)
    elif len(depths) <= _MOST_DEPTHS:
        categories = [QgsRendererCategory(depth, patch.clone(), f"{depth:.4g} {unit}".strip()) for depth in depths]
        renderer = QgsCategorizedSymbolRenderer(depth_field, categories)
        for number in range(len(depths)):
            shaded = patch.clone()
            shaded.setColor(ramp.color(number / max(len(depths) - 1, 1)))
            renderer.updateCategorySymbol(number, shaded)
    else:
        renderer = QgsGraduatedSymbolRenderer(depth_field)
        renderer.setSourceSymbol(patch)
        renderer.setClassificationMethod(QgsClassificationEqualInterval())
        renderer.updateClasses(layer, _MOST_DEPTHS)
        renderer.updateColorRamp(ramp)
        for number, depth_range in enumerate(renderer.ranges()):
            renderer.updateRangeLabel(number, f"{depth_range.label()} {unit}".strip())
    layer.setRenderer(renderer)
    layer.triggerRepaint()


def show_dig_cells(layer: QgsRasterLayer, band: int) -> None:
    """Colour the cells that are 1, and leave the others clear."""
    dug = QgsPalettedRasterRenderer.Class(1, QColor(*_DEEP), tr("dig"))
    layer.setRenderer(QgsPalettedRasterRenderer(layer.dataProvider(), band, [dug]))
    layer.triggerRepaint()
