"""The styles of samples, of the traces of drill holes, and of the places proposed for new samples.

A non-detect, a result below the detection limit, holds that limit as its value. Coloured like the others, it would pass
for a measurement. So only detected values are coloured, and non-detects get a symbol of their own.

A place is a sampled location or a drill hole. It may have many points, one for each depth or for each composite (a
length of core with its mean grade), which can lie on top of each other on the map.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsClassificationQuantile,
    QgsExpression,
    QgsFeatureRequest,
    QgsGeometryGeneratorSymbolLayer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRendererCategory,
    QgsRuleBasedRenderer,
    QgsSingleSymbolRenderer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ...core.base.language import tr

# The percentiles at which the colour classes part, by the field that names the place; a judgement. A map shows the
# highest of a hole's many composites, so their classes part in the upper tail.
_PERCENTILES = {"location": (20, 40, 60, 80), "hole": (50, 80, 95, 99)}
_MOST_LABELLED = 1000  # points; a judgement of when labels hide the map, and slow it


def show_samples(layer: QgsVectorLayer, field: str, ramp: Any, limit: float | None = None) -> None:
    """Colour prepared samples by one substance, set its non-detects apart, and label the places if they are few.

    `field` has the substance's values. The field after it must have the flags, with "<" for a non-detect, and the next
    one the unit. If a `limit` is given and lies among the detected values, two colour classes part there.
    """
    from ..inputs.projection import crs_if_defined  # here, since it imports NumPy

    layer.setCrs(crs_if_defined(layer.crs()))  # a GeoPackage without a CRS may claim to be in degrees
    fields = layer.fields()
    index = fields.lookupField(field)
    # These three are the fields' names as QGIS's expressions write them.
    value = QgsExpression.quotedColumnRef(fields[index].name())
    flag = QgsExpression.quotedColumnRef(fields[index + 1].name())
    unit = QgsExpression.quotedColumnRef(fields[index + 2].name())
    place_field = "location" if "location" in fields.names()[:2] else "hole"  # a database's key may come first

    is_detected = f"{value} IS NOT NULL AND {flag} IS NOT '<'"
    request = QgsFeatureRequest().setFilterExpression(is_detected)
    detected_values = [feature[index] for feature in layer.getFeatures(request)]
    classes = _colour_classes(detected_values, _PERCENTILES[place_field], limit)
    unit_names = [text for text in layer.uniqueValues(index + 2) if text]
    heading = f"{field} ({unit_names[0]})" if unit_names else field

    root = QgsRuleBasedRenderer.Rule(None)
    root.appendChild(QgsRuleBasedRenderer.Rule(None, filterExp="FALSE", label=heading))  # only for the legend
    for number, (condition, title) in enumerate(classes):
        colour = ramp.color(number / max(len(classes) - 1, 1)).name()
        symbol = _marker("circle", colour, 3)
        root.appendChild(_rule(symbol, f"{is_detected} AND {condition.format(value=value)}", title))
    root.appendChild(_rule(_marker("triangle", "white", 2.6), f"{flag} = '<'", tr("not detected")))
    root.appendChild(_rule(_marker("cross2", "grey", 1.4), f"{value} IS NULL", tr("not measured")))

    # Of the points of one place, the highest detected value is drawn last, and so lies on top.
    renderer = QgsRuleBasedRenderer(root)
    renderer.setOrderBy(QgsFeatureRequest.OrderBy([_ascending(is_detected), _ascending(value)]))
    renderer.setOrderByEnabled(True)
    layer.setRenderer(renderer)

    tip = f"""concat("{place_field}", ': ', {flag}, {value}, ' ', {unit})"""
    layer.setMapTipTemplate(f"[% replace({tip}, array('&', '<'), array('&amp;', '&lt;')) %]")  # a map tip is HTML
    layer.setDisplayExpression(f'"{place_field}"')
    if layer.featureCount() <= _MOST_LABELLED:
        _label_places(layer, place_field)
    layer.triggerRepaint()


def show_rock_types(layer: QgsVectorLayer, field: str) -> None:
    """Give each rock type that `field` names its own hue. This is the style of composites that have no grades."""
    index = layer.fields().lookupField(field)
    names = sorted(name for name in layer.uniqueValues(index) if name)
    categories = []
    for number, name in enumerate(names):
        colour = QColor.fromHsvF(number / len(names), 0.6, 0.9).name()
        categories.append(QgsRendererCategory(name, _marker("circle", colour, 3), name))
    layer.setRenderer(QgsCategorizedSymbolRenderer(field, categories))
    layer.triggerRepaint()


def show_ranks(layer: QgsVectorLayer, field: str) -> None:
    """Show places that are yet to be sampled as stars, each labelled with its rank, which is in `field`."""
    layer.setRenderer(QgsSingleSymbolRenderer(_marker("star", "#00e5ff", 5.5)))
    _label_places(layer, field)
    layer.triggerRepaint()


def show_traces(layer: QgsVectorLayer) -> None:
    """Show drill holes as thin lines with a dot at the collar (the top), as a vertical hole has no length on a map."""
    symbol = QgsLineSymbol.createSimple({"color": "#444", "width": "0.3"})
    collar = QgsGeometryGeneratorSymbolLayer.create(
        {"geometryModifier": "start_point($geometry)", "SymbolType": "Marker"}
    )
    collar.setSubSymbol(_marker("circle", "#444", 1.2))
    symbol.appendSymbolLayer(collar)
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
    layer.triggerRepaint()


def _colour_classes(values: list[float], percentiles: Sequence[int], limit: float | None) -> list[tuple[str, str]]:
    """Divide the `values` into classes at `_class_breaks`, and return each one's condition and title, lowest first.

    A condition is a QGIS expression in which `{value}` stands for the field. A class includes its upper edge. The
    lowest and the highest class are open-ended, so that a value which the user edits later still falls in a class.
    """
    if not values:
        return []
    breaks = _class_breaks(values, percentiles, limit)
    edges = [min(values), *breaks, max(values)]
    classes = []
    for number, (low, high) in enumerate(zip(edges, edges[1:])):
        conditions = []
        if number > 0:
            conditions.append(f"{{value}} > {low!r}")
        if number < len(breaks):
            conditions.append(f"{{value}} <= {high!r}")
        title = f"{low:.6g} \N{EN DASH} {high:.6g}"
        if limit is not None and low >= limit and high > limit:
            title = tr("{values}, above the limit").format(values=title)
        classes.append((" AND ".join(conditions) or "TRUE", title))
    return classes


def _class_breaks(values: list[float], percentiles: Sequence[int], limit: float | None) -> list[float]:
    """Return the distinct values, in rising order, at which classes part: the `percentiles`, to three digits.

    A `limit` that has values on both sides replaces the break nearest to it. A break that would leave no value on one
    side of it is dropped.
    """
    lowest, highest = min(values), max(values)
    quantiles = [hundredth.upperBound() for hundredth in QgsClassificationQuantile().classes(values, 100)]
    breaks = {float(f"{quantiles[percent - 1]:.3g}") for percent in percentiles if percent < len(quantiles)}
    if limit is not None and lowest <= limit < highest:
        nearest_break = min(breaks, key=lambda edge: abs(edge - limit), default=limit)
        breaks = (breaks - {nearest_break}) | {limit}
    return sorted(edge for edge in breaks if lowest <= edge < highest)


def _marker(shape: str, colour: str, size: float) -> QgsMarkerSymbol:
    """Return a point symbol with a dark outline. `shape` is QGIS's name for it, and `size` is in millimetres."""
    return QgsMarkerSymbol.createSimple({"name": shape, "color": colour, "outline_color": "#444", "size": str(size)})


def _rule(symbol: QgsMarkerSymbol, condition: str, title: str) -> QgsRuleBasedRenderer.Rule:
    return QgsRuleBasedRenderer.Rule(symbol, filterExp=condition, label=title)


def _ascending(expression: str) -> QgsFeatureRequest.OrderByClause:
    """Return the clause that orders features by rising values of an `expression`, with NULL first."""
    return QgsFeatureRequest.OrderByClause(expression, True, True)


def _label_places(layer: QgsVectorLayer, field: str) -> None:
    """Label points with `field`. Of those that share a label, as the depths of a place do, only the first shows it."""
    settings = QgsPalLayerSettings()
    settings.fieldName = field
    settings.dist = 1.5  # millimetres from the point
    lettering = QgsTextFormat()
    lettering.buffer().setEnabled(True)  # a white halo, for dark maps
    lettering.buffer().setSize(0.7)
    settings.setFormat(lettering)
    is_first = QgsProperty.fromExpression(f'$id = minimum($id, group_by:="{field}")')
    settings.dataDefinedProperties().setProperty(QgsPalLayerSettings.Property.Show, is_first)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)
