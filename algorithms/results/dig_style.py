"""The styles of a dig, which is the ground that is chosen to be dug out.

A dig is drawn over the maps that led to it, and must not hide them. So it is an outline with a faint fill, or in 3D
has translucent shades for its depths.
"""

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

# Red, green, blue and opacity, from 0 to 255. They are blues, which the maps of exceedance do not have.
_SHALLOW_COLOUR = (158, 202, 225, 190)
_DEEP_COLOUR = (8, 48, 107, 220)
_MOST_SHADES = 8  # of one colour that the eye can tell apart; a judgement


def show_dig_outline(layer: QgsVectorLayer, depth_field: str | None) -> None:
    """Style the polygons of a dig: darker for a greater depth in `depth_field`, or all alike if that is `None`."""
    depths = []
    if depth_field:
        depths = sorted(layer.uniqueValues(layer.fields().lookupField(depth_field)))
    unit = QgsUnitTypes.toAbbreviatedString(layer.crs().mapUnits()) if layer.crs().isValid() else ""
    ramp = QgsGradientColorRamp(QColor(*_SHALLOW_COLOUR), QColor(*_DEEP_COLOUR))
    patch = QgsFillSymbol.createSimple({"outline_color": "#08306b", "outline_width": "0.2"})

    if not depths:
        outline = QgsFillSymbol.createSimple({"color": "8,48,107,40", "outline_color": "#000", "outline_width": "0.6"})
        renderer = QgsSingleSymbolRenderer(outline)
    elif len(depths) <= _MOST_SHADES:  # each depth has its own shade
        categories = [QgsRendererCategory(depth, patch.clone(), f"{depth:.4g} {unit}".strip()) for depth in depths]
        renderer = QgsCategorizedSymbolRenderer(depth_field, categories)
        for number in range(len(depths)):
            shaded_patch = patch.clone()
            shaded_patch.setColor(ramp.color(number / max(len(depths) - 1, 1)))
            renderer.updateCategorySymbol(number, shaded_patch)
    else:  # the depths are grouped into ranges of equal width
        renderer = QgsGraduatedSymbolRenderer(depth_field)
        renderer.setSourceSymbol(patch)
        renderer.setClassificationMethod(QgsClassificationEqualInterval())
        renderer.updateClasses(layer, _MOST_SHADES)
        renderer.updateColorRamp(ramp)
        for number, depth_range in enumerate(renderer.ranges()):
            renderer.updateRangeLabel(number, f"{depth_range.label()} {unit}".strip())
    layer.setRenderer(renderer)
    layer.triggerRepaint()


def show_dig_cells(layer: QgsRasterLayer, band: int) -> None:
    """Colour the cells to dig, which are 1 in the `band` (numbered from 1), and leave the others clear."""
    dug_class = QgsPalettedRasterRenderer.Class(1, QColor(*_DEEP_COLOUR), tr("dig"))
    layer.setRenderer(QgsPalettedRasterRenderer(layer.dataProvider(), band, [dug_class]))
    layer.triggerRepaint()
