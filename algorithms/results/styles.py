"""Naming and styling results as they load.

Left alone, QGIS names a layer after its output, and shows the first three bands of a raster as red, green and blue.
But a run may not touch layers, which exist only after it has ended. So it calls `name_and_style_on_load`, which leaves
a name and a `Styler` with Processing, and QGIS applies them when it loads the result.

A style is named by its `kind`. These kinds are colour ramps, for rasters and for a field of a vector layer:

- "values" is for amounts, and "spread" for standard deviations and their like;
- "exceedance", "probabilities" and "entropy" are for numbers from 0 to 1;
- "error" and "ratio" diverge from the value that means no error, which is 0 or 1.

Rasters may also be "classes", "dig cells" or a "veil". The veil is a translucent grey over the ground that is too far
from any sample, and must lie above the maps that it dims. `Styler` lists the kinds for other layers.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, Callable

from qgis.core import (
    QgsClassificationQuantile,
    QgsColorRampShader,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsGraduatedSymbolRenderer,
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

# Five colours each, from Matplotlib's viridis and magma (reversed), and from ColorBrewer's YlOrRd and RdBu (reversed).
_PURPLE_TO_YELLOW = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")
_CREAM_TO_BLACK = ("#fcfdbf", "#fc8961", "#b73779", "#51127c", "#000004")
_YELLOW_TO_RED = ("#ffffcc", "#fed976", "#fd8d3c", "#e31a1c", "#800026")
_BLUE_TO_RED = ("#2166ac", "#92c5de", "#f7f7f7", "#f4a582", "#b2182b")
_RAMPS = {
    "values": _PURPLE_TO_YELLOW,
    "spread": _CREAM_TO_BLACK,
    "exceedance": _YELLOW_TO_RED,
    "probabilities": _YELLOW_TO_RED,
    "entropy": _CREAM_TO_BLACK,
    "error": _BLUE_TO_RED,
    "ratio": _BLUE_TO_RED,
}
_CENTRES = {"error": 0.0, "ratio": 1.0}  # of the diverging ramps: the value that means no error
_VEIL_COLOUR = (225, 225, 225, 190)  # red, green, blue and opacity: a grey that no ramp has, through which a map shows
_LEGEND_ENTRIES = 5  # one for each colour of a ramp
_LEAST_WIDTH = 1e-3  # that a colour scale is given where the values hardly differ; a judgement
_CLIPPED_SHARE = 0.02  # of the cells, at each end of a colour scale; the default of QGIS's own cumulative cut
_SAMPLED_CELLS = 250_000  # from which the ends of a colour scale are estimated; a judgement
_GLANCED_CELLS = 32  # along each side of a level, to judge how much of it is ground; a judgement

_waiting_stylers: set[Styler] = set()  # QGIS calls a post-processor only while Python still holds it


def _ramp(kind: str) -> QgsGradientColorRamp:
    """Return a new colour ramp of this `kind`, with its colours evenly spaced."""
    colours = [QColor(name) for name in _RAMPS[kind]]
    stops = [QgsGradientStop(index / (len(colours) - 1), colour) for index, colour in enumerate(colours)]
    is_discrete = False
    return QgsGradientColorRamp(colours[0], colours[-1], is_discrete, stops[1:-1])


def _span(kind: str, low: float, high: float) -> tuple[float, float]:
    """Return the ends of a colour scale of this `kind` for values from `low` to `high`. The ends always differ.

    They are 0 and 1 for probabilities and entropy, and if `low` or `high` is not finite. A diverging scale reaches
    equally far to both sides of its centre.
    """
    if kind in ("exceedance", "probabilities", "entropy") or not math.isfinite(low + high):
        return 0.0, 1.0
    if kind in _CENTRES:
        centre = _CENTRES[kind]
        half_width = max(abs(low - centre), abs(high - centre), _LEAST_WIDTH)
        return centre - half_width, centre + half_width
    if high > low:
        return low, high
    return low, low + max(abs(low), 1) * _LEAST_WIDTH


def round_span(kind: str, low: float, high: float) -> tuple[float, float]:
    """Return the ends of a colour scale as `_span` does, rounded at the third significant digit of their distance."""
    low, high = _span(kind, low, high)
    decimals = 2 - math.floor(math.log10(high - low))
    return round(low, decimals), round(high, decimals)


def show_classes(layer: QgsRasterLayer, legend: Legend, band: int = 1) -> None:
    """Show a `band` of class codes, numbered from 1, with the colours and names of the `legend`."""
    entries = zip(legend.codes, legend.colours, legend.names)
    classes = [QgsPalettedRasterRenderer.Class(code, QColor(colour), name) for code, colour, name in entries]
    _set_renderer(layer, QgsPalettedRasterRenderer(layer.dataProvider(), band, classes))


def show_veil(layer: QgsRasterLayer, band: int = 1) -> None:
    """Dim what lies under the cells that are 1 in the `band`, and leave the others clear."""
    veiled_class = QgsPalettedRasterRenderer.Class(1, QColor(*_VEIL_COLOUR), tr("beyond the samples"))
    _set_renderer(layer, QgsPalettedRasterRenderer(layer.dataProvider(), band, [veiled_class]))


def show_ramp(layer: QgsRasterLayer, kind: str, span: tuple[float, float], band: int = 1) -> None:
    """Show a `band`, numbered from 1, on the colour ramp of this `kind`, whose ends are at the values in `span`."""
    low, high = span
    ramp = _ramp(kind)
    steps = _LEGEND_ENTRIES - 1
    entries = []
    for step in range(steps + 1):
        value = low + (high - low) * step / steps
        entries.append(QgsColorRampShader.ColorRampItem(value, ramp.color(step / steps), f"{value:.4g}"))
    ramp_shader = QgsColorRampShader(low, high, _ramp(kind))  # it takes a ramp for its own
    ramp_shader.setColorRampItemList(entries)

    shader = QgsRasterShader(low, high)
    shader.setRasterShaderFunction(ramp_shader)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), band, shader)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    _set_renderer(layer, renderer)


def _set_renderer(layer: QgsRasterLayer, renderer: Any) -> None:
    """Redraw a raster with a new `renderer`, at the opacity that it had."""
    if layer.renderer() is not None:
        renderer.setOpacity(layer.renderer().opacity())
    layer.setRenderer(renderer)
    layer.triggerRepaint()


def style_raster(layer: QgsRasterLayer, kind: str) -> None:
    """Show one band of a raster in the style of this `kind`: the first, or in 3D the highest level that is not air.

    A raster that has no legend of classes is shown as "values", even if "classes" is asked for.
    """
    from ...core.raster.legend import Legend
    from ...core.raster.reading import open_raster

    with open_raster(layer.source(), layer.name()) as raster:
        legend = Legend.read(raster.tags())
        band = _highest_solid_level(raster)
    if kind == "veil":
        show_veil(layer, band)
    elif kind == "dig cells":
        show_dig_cells(layer, band)
    elif kind == "classes" and legend:
        show_classes(layer, legend, band)
    else:
        ramp_kind = "values" if kind == "classes" else kind
        # A few extreme cells would wash out the others. But on a map of errors, the extremes are what matters.
        clipped = 0.0 if ramp_kind in _CENTRES else _CLIPPED_SHARE
        low, high = layer.dataProvider().cumulativeCut(band, clipped, 1 - clipped, layer.extent(), _SAMPLED_CELLS)
        show_ramp(layer, ramp_kind, round_span(ramp_kind, low, high), band)


def _highest_solid_level(raster: Any) -> int:
    """Return the band, from 1, of the highest level with at least half as many values as the fullest level has.

    The first bands of an open 3D `raster` are its levels from the top down. Under hilly ground the top ones are mostly
    air, and would look empty. Each level is judged from a coarse reading. A 2D raster gives 1.
    """
    import numpy as np

    layout = raster.layout
    levels = int(raster.tags().get("LEVELS", 1))  # a tag of condsim's 3D rasters
    if not 1 < levels <= layout.bands:
        return 1
    whole_window = slice(0, layout.rows), slice(0, layout.columns)
    coarse_shape = min(layout.rows, _GLANCED_CELLS), min(layout.columns, _GLANCED_CELLS)
    values = raster.read(list(range(levels)), whole_window, coarse_shape)
    value_counts = np.isfinite(values).sum(axis=(1, 2))
    is_solid = 2 * value_counts >= value_counts.max()
    return 1 + int(np.argmax(is_solid))


def style_in_five_classes(layer: QgsVectorLayer, field: str, kind: str) -> None:
    """Colour features by a `field`, in five classes on the ramp of this `kind`.

    The classes have equal widths for errors, ratios and chances of exceedance. Otherwise each holds equally many
    features, as it does if the kind is "exceedance" but the values do not lie between 0 and 1.
    """
    renderer = QgsGraduatedSymbolRenderer(field)
    renderer.setSourceSymbol(QgsSymbol.defaultSymbol(layer.geometryType()))
    index = layer.fields().lookupField(field)
    low, high = float(layer.minimumValue(index)), float(layer.maximumValue(index))
    holds_chances = kind == "exceedance" and 0 <= low <= high <= 1
    if kind in _CENTRES or holds_chances:
        low, high = _span(kind, low, high)
        edges = [low + (high - low) * step / _LEGEND_ENTRIES for step in range(_LEGEND_ENTRIES + 1)]
        for start, end in zip(edges, edges[1:]):
            title = f"{start:.3g} \N{EN DASH} {end:.3g}"
            renderer.addClassRange(QgsRendererRange(start, end, renderer.sourceSymbol().clone(), title))
    else:
        renderer.setClassificationMethod(QgsClassificationQuantile())
        renderer.updateClasses(layer, _LEGEND_ENTRIES)
    renderer.updateColorRamp(_ramp(kind))
    layer.setRenderer(renderer)
    layer.triggerRepaint()


class Styler(QgsProcessingLayerPostProcessorInterface):
    """Styles one result when QGIS has loaded it, and moves it to its place in the layer panel.

    `name_and_style_on_load` describes the arguments. Besides the kinds that the module lists, "samples", "rock types",
    "ranks" and "mesh" need a `field`, "dig outline" may have one for its depths, and "traces" has none.

    Attributes
    ----------
    place
        A function of the layer and the project that moves the layer in the panel. `stack_in_order` sets it.
    """

    def __init__(self, kind: str, field: str | None, limit: float | None = None) -> None:
        super().__init__()
        self._kind = kind
        self._field = field
        self._limit = limit
        self.place: Callable[[Any, QgsProject], None] | None = None

    def postProcessLayer(self, layer: Any, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> None:
        """Style and place the `layer`. A failure is only a warning, since the result is sound whatever its looks."""
        try:
            self._apply_style(layer)
            if self.place and context.project():
                self.place(layer, context.project())
        except Exception as error:
            if feedback is not None:
                text = tr(
                    "The layer could not be styled ({reason}). Its values are not affected. Choose its colours under "
                    "Symbology in the layer's properties."
                )
                feedback.pushWarning(text.format(reason=error))
        finally:
            _waiting_stylers.discard(self)

    def _apply_style(self, layer: Any) -> None:
        """Give the layer the style of its kind. With a ramp's kind, it is a vector layer if there is a field."""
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
            style_in_five_classes(layer, self._field, self._kind)
        else:
            style_raster(layer, self._kind)


def name_and_style_on_load(
    context: QgsProcessingContext,
    destination: str | None,
    name: str | None,
    kind: str | None,
    field: str | None = None,
    limit: float | None = None,
) -> None:
    """Arrange that the result at `destination` gets a layer `name` and a `kind` of style, if QGIS is to load it.

    With `None` for either, QGIS's own choice stays. `field` is the one by which a vector layer or a mesh is styled. For
    the kind "samples", `limit` is a value at which two colour classes are to part.
    """
    if not destination or not context.willLoadLayerOnCompletion(destination):
        return
    details = context.layerToLoadOnCompletionDetails(destination)
    if name:
        details.name = name
        details.forceName = True  # or a setting of QGIS could prefer the file's name
    if kind:
        styler = Styler(kind, field, limit)
        _waiting_stylers.add(styler)
        details.setPostProcessor(styler)
