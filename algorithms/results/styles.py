"""Naming and styling results as they load."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Callable

from qgis.core import (
    QgsClassificationQuantile,
    QgsColorRampShader,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsGraduatedSymbolRenderer,
    QgsLayerTree,
    QgsPalettedRasterRenderer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
    QgsRasterLayer,
    QgsRasterShader,
    QgsRendererRange,
    QgsSingleBandPseudoColorRenderer,
    QgsSymbol,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from ...core.base.language import tr
from .dig_style import show_dig_cells, show_dig_outline
from .mesh_style import show_mesh
from .sample_style import show_ranks, show_rock_types, show_samples, show_traces

if TYPE_CHECKING:
    from ...core.raster.legend import Legend

_DIVERGING = ("#2166ac", "#92c5de", "#f7f7f7", "#f4a582", "#b2182b")
_RAMPS = {
    "values": ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725"),
    "spread": ("#fcfdbf", "#fc8961", "#b73779", "#51127c", "#000004"),
    "exceedance": ("#ffffcc", "#fed976", "#fd8d3c", "#e31a1c", "#800026"),
    "probabilities": ("#ffffcc", "#fed976", "#fd8d3c", "#e31a1c", "#800026"),
    "entropy": ("#fcfdbf", "#fc8961", "#b73779", "#51127c", "#000004"),
    "error": _DIVERGING,
    "ratio": _DIVERGING,
}
_VEIL = (225, 225, 225, 190)  # a grey that no ramp has, through which the map still shows
_CENTRES = {"error": 0.0, "ratio": 1.0}
_waiting: set[Styler] = set()  # QGIS calls a post-processor only while Python still holds it


def _ramp(kind: str) -> QgsGradientColorRamp:
    colours = [QColor(name) for name in _RAMPS[kind]]
    stops = [QgsGradientStop(index / (len(colours) - 1), colour) for index, colour in enumerate(colours)]
    return QgsGradientColorRamp(colours[0], colours[-1], False, stops[1:-1])


def _span(kind: str, low: float, high: float) -> tuple[float, float]:
    if kind in ("exceedance", "probabilities", "entropy") or not math.isfinite(low + high):
        return 0.0, 1.0
    if kind in _CENTRES:
        width = max(abs(low - _CENTRES[kind]), abs(high - _CENTRES[kind]), 1e-3)
        return _CENTRES[kind] - width, _CENTRES[kind] + width
    return low, high if high > low else low + max(abs(low), 1) * 1e-3


def show_classes(layer: QgsRasterLayer, legend: Legend, band: int = 1) -> None:
    rows = zip(legend.codes, legend.colours, legend.names)
    classes = [QgsPalettedRasterRenderer.Class(code, QColor(colour), name) for code, colour, name in rows]
    _show(layer, QgsPalettedRasterRenderer(layer.dataProvider(), band, classes))


def show_veil(layer: QgsRasterLayer, band: int = 1) -> None:
    """Dim what lies under the cells that are 1, and leave the others clear."""
    veiled = QgsPalettedRasterRenderer.Class(1, QColor(*_VEIL), tr("beyond the samples"))
    _show(layer, QgsPalettedRasterRenderer(layer.dataProvider(), band, [veiled]))


def raise_veil(layer: QgsRasterLayer, project: QgsProject, veil: str, maps: Sequence[str]) -> None:
    """If the file `veil` is loaded, put it above the loaded ones of the files `maps`. `layer` has just loaded.

    QGIS loads results in the order of their paths, which for temporary files is random.
    """
    node = project.layerTreeRoot().findLayer(layer.id())
    if node is None:
        return
    group = node.parent()
    siblings = group.children()
    sources = [one.layer().source() if QgsLayerTree.isLayer(one) and one.layer() else None for one in siblings]
    results = [place for place, source in enumerate(sources) if source in maps]
    if veil in sources and results and sources.index(veil) > results[0]:
        buried = siblings[sources.index(veil)]
        group.insertChildNode(results[0], buried.clone())
        group.removeChildNode(buried)


def show_ramp(layer: QgsRasterLayer, kind: str, span: tuple[float, float], band: int = 1) -> None:
    (low, high), ramp = span, _ramp(kind)
    colours = QgsColorRampShader(low, high, _ramp(kind))
    values = [(low + (high - low) * step / 4, ramp.color(step / 4)) for step in range(5)]
    colours.setColorRampItemList(
        [QgsColorRampShader.ColorRampItem(value, colour, f"{value:.4g}") for value, colour in values]
    )
    shader = QgsRasterShader(low, high)
    shader.setRasterShaderFunction(colours)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), band, shader)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    _show(layer, renderer)


def _show(layer: QgsRasterLayer, renderer: Any) -> None:
    if layer.renderer() is not None:
        renderer.setOpacity(layer.renderer().opacity())
    layer.setRenderer(renderer)
    layer.triggerRepaint()


def round_span(kind: str, low: float, high: float) -> tuple[float, float]:
    """The ends of a colour scale for values from `low` to `high`."""
    low, high = _span(kind, low, high)
    digits = 2 - math.floor(math.log10(high - low))
    return round(low, digits), round(high, digits)


def style_raster(layer: QgsRasterLayer, kind: str) -> None:
    """Show one band, as classes or on a colour ramp. QGIS would show a stack's first three bands as RGB."""
    from ...core.raster.legend import Legend
    from ...core.raster.reading import opened

    with opened(layer.source(), layer.name()) as raster:
        legend, band = Legend.read(raster.tags()), _highest_solid_level(raster)
    if kind == "veil":
        show_veil(layer, band)
    elif kind == "dig cells":
        show_dig_cells(layer, band)
    elif kind == "classes" and legend:
        show_classes(layer, legend, band)
    else:
        kind, cut = "values" if kind == "classes" else kind, 0.0 if kind in _CENTRES else 0.02
        span = layer.dataProvider().cumulativeCut(band, cut, 1 - cut, layer.extent(), 250_000)
        show_ramp(layer, kind, round_span(kind, *span), band)


def _highest_solid_level(raster: Any) -> int:
    """The band of the highest level that is at least half ground. Those above it would look empty."""
    import numpy as np

    layout, levels = raster.layout, int(raster.tags().get("LEVELS", 1))
    if not 1 < levels <= layout.bands:
        return 1
    whole, glance = (slice(0, layout.rows), slice(0, layout.columns)), (min(layout.rows, 32), min(layout.columns, 32))
    filled = np.isfinite(raster.read(list(range(levels)), whole, glance)).sum(axis=(1, 2))
    return 1 + int(np.argmax(2 * filled >= filled.max()))


def graduate(layer: QgsVectorLayer, field: str, kind: str) -> None:
    """Colour features by a field: in five classes of equal size, or of equal width for errors and probabilities."""
    renderer = QgsGraduatedSymbolRenderer(field)
    renderer.setSourceSymbol(QgsSymbol.defaultSymbol(layer.geometryType()))
    index = layer.fields().lookupField(field)
    low, high = float(layer.minimumValue(index)), float(layer.maximumValue(index))
    if kind in _CENTRES or (kind == "exceedance" and 0 <= low <= high <= 1):
        low, high = _span(kind, low, high)
        edges = [low + (high - low) * step / 5 for step in range(6)]
        for start, end in zip(edges, edges[1:]):
            renderer.addClassRange(
                QgsRendererRange(start, end, renderer.sourceSymbol().clone(), f"{start:.3g} \N{EN DASH} {end:.3g}")
            )
    else:
        renderer.setClassificationMethod(QgsClassificationQuantile())
        renderer.updateClasses(layer, 5)
    renderer.updateColorRamp(_ramp(kind))
    layer.setRenderer(renderer)
    layer.triggerRepaint()


class Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, kind: str, field: str | None, veiled: Sequence[str], limit: float | None = None) -> None:
        super().__init__()
        self._kind, self._field, self._veiled = kind, field, veiled
        self._limit = limit
        self.place: Callable[[Any, QgsProject], None] | None = None  # moves the layer to its place in the panel

    def postProcessLayer(self, layer: Any, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> None:
        try:
            if self._field and self._kind == "samples":
                show_samples(layer, self._field, _ramp("values"), self._limit)
            elif self._field and self._kind == "rock types":
                show_rock_types(layer, self._field)
            elif self._field and self._kind == "ranks":
                show_ranks(layer, self._field)
            elif self._kind == "dig outline":
                show_dig_outline(layer, self._field)
            elif self._kind == "traces":
                show_traces(layer)
            elif self._field and self._kind == "mesh":
                show_mesh(layer, self._field, _ramp("values"))
            elif self._field:
                graduate(layer, self._field, self._kind)
            else:
                style_raster(layer, self._kind)
            if self.place and context.project():
                self.place(layer, context.project())
            elif self._veiled and context.project():
                raise_veil(layer, context.project(), self._veiled[0], self._veiled[1:])
        except Exception as error:  # the result is sound, whatever its looks
            if feedback is not None:
                feedback.pushWarning(tr("The layer could not be styled: {reason}").format(reason=error))
        finally:
            _waiting.discard(self)


def present(
    context: QgsProcessingContext,
    destination: str | None,
    name: str | None,
    kind: str | None,
    field: str | None = None,
    veiled: Sequence[str] = (),
    limit: float | None = None,
) -> None:
    """If the result at `destination` is going to be loaded, give it any `name` and any `kind` of style.

    `veiled` lists the files of its run if the first is a veil, which is to lie above the others. The colours of
    samples part at any `limit`.
    """
    if not destination or not context.willLoadLayerOnCompletion(destination):
        return
    details = context.layerToLoadOnCompletionDetails(destination)
    if name:
        details.name, details.forceName = name, True
    if kind:
        styler = Styler(kind, field, veiled, limit)
        _waiting.add(styler)
        details.setPostProcessor(styler)
