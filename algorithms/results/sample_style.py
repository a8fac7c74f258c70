"""How prepared samples are shown: coloured by one substance, with non-detects set apart, and named by location."""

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

# Where the classes part. A map shows the highest of a hole's many composites, so theirs part in the upper tail.
_PERCENTILES = {"location": (20, 40, 60, 80), "hole": (50, 80, 95, 99)}
_MOST_LABELLED = 1000  # points; a judgement of when labels hide the map, and slow it


def show_samples(layer: QgsVectorLayer, field: str, ramp: Any, limit: float | None = None) -> None:
    """`field` has a substance's values, and the next two its flags and its unit. Two classes part at any `limit`."""
    from ..inputs.projection import defined  # which imports NumPy

    layer.setCrs(defined(layer.crs()))
    index = layer.fields().lookupField(field)
    value, flag, unit = (QgsExpression.quotedColumnRef(layer.fields()[index + step].name()) for step in range(3))
    is_detected = f"{value} IS NOT NULL AND {flag} IS NOT '<'"
    detected = [feature[index] for feature in layer.getFeatures(QgsFeatureRequest().setFilterExpression(is_detected))]
    units = [text for text in layer.uniqueValues(index + 2) if text]

    root = QgsRuleBasedRenderer.Rule(None)
    heading = f"{field} ({units[0]})" if units else field
    root.appendChild(QgsRuleBasedRenderer.Rule(None, filterExp="FALSE", label=heading))  # only for the legend
    place = "location" if "location" in layer.fields().names()[:2] else "hole"  # a database's key may come first
    classes = _classes(detected, _PERCENTILES[place], limit)
    for number, (condition, title) in enumerate(classes):
        colour = ramp.color(number / max(len(classes) - 1, 1)).name()
        symbol = _marker("circle", colour, 3)
        root.appendChild(_rule(symbol, f"{is_detected} AND {condition.format(value=value)}", title))
    root.appendChild(_rule(_marker("triangle", "white", 2.6), f"{flag} = '<'", tr("not detected")))
    root.appendChild(_rule(_marker("cross2", "grey", 1.4), f"{value} IS NULL", tr("not measured")))

    # The depths of a location lie at one place, and the highest result is to show.
    renderer, clause = QgsRuleBasedRenderer(root), QgsFeatureRequest.OrderByClause
    renderer.setOrderBy(QgsFeatureRequest.OrderBy([clause(is_detected, True, True), clause(value, True, True)]))
    renderer.setOrderByEnabled(True)
    layer.setRenderer(renderer)

    tip = f"""concat("{place}", ': ', {flag}, {value}, ' ', {unit})"""
    layer.setMapTipTemplate(f"[% replace({tip}, array('&', '<'), array('&amp;', '&lt;')) %]")
    layer.setDisplayExpression(f'"{place}"')
    if layer.featureCount() <= _MOST_LABELLED:
        _label_places(layer, place)
    layer.triggerRepaint()


def show_rock_types(layer: QgsVectorLayer, field: str) -> None:
    """For composites that have no grades."""
    names = sorted(name for name in layer.uniqueValues(layer.fields().lookupField(field)) if name)
    colours = [QColor.fromHsvF(index / len(names), 0.6, 0.9).name() for index in range(len(names))]
    classes = [QgsRendererCategory(name, _marker("circle", colour, 3), name) for name, colour in zip(names, colours)]
    layer.setRenderer(QgsCategorizedSymbolRenderer(field, classes))
    layer.triggerRepaint()


def show_ranks(layer: QgsVectorLayer, field: str) -> None:
    """Show places that are yet to be sampled as stars, each labelled with its rank."""
    layer.setRenderer(QgsSingleSymbolRenderer(_marker("star", "#00e5ff", 5.5)))
    _label_places(layer, field)
    layer.triggerRepaint()


def show_traces(layer: QgsVectorLayer) -> None:
    """Each has a dot at its collar, since a vertical hole has no length on a map."""
    symbol = QgsLineSymbol.createSimple({"color": "#444", "width": "0.3"})
    collar = QgsGeometryGeneratorSymbolLayer.create(
        {"geometryModifier": "start_point($geometry)", "SymbolType": "Marker"}
    )
    collar.setSubSymbol(_marker("circle", "#444", 1.2))
    symbol.appendSymbolLayer(collar)
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
    layer.triggerRepaint()


def _classes(values: list[float], percentiles: Sequence[int], limit: float | None) -> list[tuple[str, str]]:
    """Each class as a condition on `{value}` and a title. The outer ones are open, for later edits."""
    if not values:
        return []
    quantiles = [one.upperBound() for one in QgsClassificationQuantile().classes(values, 100)]
    rounded = {float(f"{quantiles[percent - 1]:.3g}") for percent in percentiles if percent < len(quantiles)}
    if limit is not None and min(values) <= limit < max(values):
        nearest = min(rounded, key=lambda edge: abs(edge - limit), default=limit)
        rounded = (rounded - {nearest}) | {limit}
    breaks = sorted(edge for edge in rounded if min(values) <= edge < max(values))
    edges, classes = [min(values), *breaks, max(values)], []
    for number, (low, high) in enumerate(zip(edges, edges[1:])):
        above = [f"{{value}} > {low!r}"] if number else []
        below = [f"{{value}} <= {high!r}"] if number < len(breaks) else []
        title = f"{low:.6g} \N{EN DASH} {high:.6g}"
        if limit is not None and low >= limit and high > limit:
            title = tr("{values}, above the limit").format(values=title)
        classes.append((" AND ".join(above + below) or "TRUE", title))
    return classes


def _marker(shape: str, colour: str, size: float) -> QgsMarkerSymbol:
    return QgsMarkerSymbol.createSimple({"name": shape, "color": colour, "outline_color": "#444", "size": str(size)})


def _rule(symbol: QgsMarkerSymbol, condition: str, title: str) -> QgsRuleBasedRenderer.Rule:
    return QgsRuleBasedRenderer.Rule(symbol, filterExp=condition, label=title)


def _label_places(layer: QgsVectorLayer, field: str) -> None:
    """Only a location's first point is labelled, or each of its depths would be."""
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.dist = field, 1.5
    lettering = QgsTextFormat()
    lettering.buffer().setEnabled(True)  # a white halo, for dark maps
    lettering.buffer().setSize(0.7)
    settings.setFormat(lettering)
    is_first = QgsProperty.fromExpression(f'$id = minimum($id, group_by:="{field}")')
    settings.dataDefinedProperties().setProperty(QgsPalLayerSettings.Property.Show, is_first)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)
