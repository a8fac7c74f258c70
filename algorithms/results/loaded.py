"""Writing onto files that the project has loaded as layers.

Windows cannot replace a file while a layer holds it open, and elsewhere the layer would go on showing the old contents.
So such a layer is closed while its file is replaced, by giving it an empty source, and is then opened again. It stays
the same object, and so keeps its place in the panel and its links to layouts and other layers.

A run works on a thread of its own, but layers may be changed only on QGIS's main thread. `on_main_thread` sends the
work there.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsDataProvider,
    QgsMapLayerStyle,
    QgsProcessingContext,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QObject, QThread, pyqtSignal, pyqtSlot

from ...core.base.errors import CondsimError, OutputError
from ...core.base.feedback import Feedback
from ...core.base.language import tr
from ...core.raster.reading import open_raster
from ...core.run.outputs import file_key
from .styles import style_raster

_FILE_PROVIDERS = ("gdal", "ogr", "delimitedtext")  # QGIS's readers of the files that a run can write
# The seconds to wait for the main thread; a judgement. A script that waits for the run keeps that thread busy for good.
_PATIENCE = 30


class _Courier(QObject):
    """Carries work between threads: a function emitted by `sent` is called on the thread that the courier lives on."""

    sent = pyqtSignal(object)

    @pyqtSlot(object)
    def deliver(self, work: Callable[[], None]) -> None:
        work()


def on_main_thread(function: Callable[[], Any], patience: float | None = None) -> Any:
    """Call `function` on QGIS's main thread, wait for it, and return its result or raise its error.

    If the main thread has not started on it within `patience` seconds, it is never called, and `None` is returned.
    Without a `patience` the wait has no limit.
    """
    main_thread = QCoreApplication.instance().thread()
    if QThread.currentThread() == main_thread:
        return function()
    future: Future[Any] = Future()

    def work() -> None:
        """Put the function's outcome into the future, unless the caller has given up."""
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(function())
            except Exception as error:
                future.set_exception(error)

    courier = _Courier()
    courier.moveToThread(main_thread)
    courier.sent.connect(courier.deliver)
    courier.sent.emit(work)
    wait([future], patience)
    try:
        if future.cancel():  # which succeeds only if the work has not started
            return None
        return future.result()
    finally:
        courier.deleteLater()


def _file_of(layer: Any) -> str:
    """Return the path of a layer's file, in the spelling of `file_key`, by which paths can be compared."""
    source_parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    return file_key(source_parts.get("path") or "")


def _quantity_in(file: str) -> tuple[str, ...] | None:
    """Return texts that identify what a raster holds, or `None` for a file that cannot be opened as a raster.

    They are its tags FIELD and CONTENT, which name the variable and the statistic, and its first band's name up to any
    comma, after which a 3D raster names the level.
    """
    try:
        with open_raster(file, "") as raster:
            tags = raster.tags()
            band_name = raster.band(0).name.partition(",")[0]
            return tags.get("FIELD", ""), tags.get("CONTENT", ""), band_name
    except CondsimError:
        return None


@dataclass(frozen=True, eq=False)
class _ClosedLayer:
    """A layer that has let go of its file, with what it was before that.

    Attributes
    ----------
    layer
        The layer, which is still in the project.
    source
        Its data source, which is the path with any options and filter.
    style
        Its style.
    file
        Its file, as `_file_of` gives it.
    quantity
        What the file held, as `_quantity_in` gives it.
    highest_band
        The highest band that the style shows, numbered from 1. It is 0 for a vector layer.
    """

    layer: Any
    source: str
    style: QgsMapLayerStyle
    file: str
    quantity: tuple[str, ...] | None
    highest_band: int


class LoadedLayers:
    """The layers of a run's project, which it can make let go of their files."""

    def __init__(self, context: QgsProcessingContext, feedback: Feedback) -> None:
        self._context = context
        self._feedback = feedback

    @contextmanager
    def released(self, paths: Sequence[Path], replaced: bool) -> Iterator[None]:
        """Close the layers of the files at `paths` for the length of a `with` block, and then open them again.

        `replaced` says whether the block puts new results into the files. If it does so without an error, the layers
        take the place of those that Processing would have loaded. If the main thread stays busy, nothing is closed.
        `OutputError` is raised if one of the layers is being edited.
        """
        closed_layers = None
        if self._layers_of(paths):
            closed_layers = on_main_thread(lambda: self._close(paths), _PATIENCE)
        has_new_results = False
        try:
            yield
            has_new_results = replaced
        finally:
            if closed_layers:
                looks = None
                if has_new_results:
                    looks = self._cancel_loading({closed.file for closed in closed_layers})
                on_main_thread(lambda: self._reopen_all(closed_layers, looks))

    def _layers_of(self, paths: Sequence[Path]) -> list[Any]:
        """Return the project's layers that read any of the existing files at `paths`."""
        project = self._context.project()
        files = {file_key(path) for path in paths if path.is_file()}
        if not project or not files:
            return []
        layers = project.mapLayers().values()
        return [layer for layer in layers if layer.providerType() in _FILE_PROVIDERS and _file_of(layer) in files]

    def _close(self, paths: Sequence[Path]) -> list[_ClosedLayer]:
        """Close the layers of the files at `paths`, and return them. If any is being edited, raise and close none."""
        layers = self._layers_of(paths)
        for layer in layers:
            if isinstance(layer, QgsVectorLayer) and layer.isEditable():
                text = tr("The layer '{name}' is being edited, so its file cannot be replaced. Stop editing it first.")
                raise OutputError(text.format(name=layer.name()))

        # A map is drawn from copies of the layers, which hold the files too. Without a desktop there is no `iface`.
        iface = getattr(sys.modules.get("qgis.utils"), "iface", None)
        if iface:
            for canvas in iface.mapCanvases():
                canvas.waitWhileRendering()

        closed_layers = [_close_layer(layer) for layer in layers]
        # QGIS has a pool of open vector files, which closes them only when Qt gets round to its deletions.
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        return closed_layers

    def _cancel_loading(self, files: set[str]) -> dict[str, Any]:
        """Keep Processing from loading the `files`, which the project has already, and return the results' looks.

        The looks are a pair for each file that was to be loaded: the name that the run gave its layer, and the
        post-processor that was to style it. Either is false if the run gave none.
        """
        details_by_path = self._context.layersToLoadOnCompletion()
        looks = {}
        still_to_load = {}
        for path, details in details_by_path.items():
            name = details.name if details.forceName else None
            looks[file_key(path)] = name, details.postProcessor()
            if file_key(path) not in files:
                still_to_load[path] = details
        self._context.setLayersToLoadOnCompletion(still_to_load)
        return looks

    def _reopen_all(self, closed_layers: list[_ClosedLayer], looks: dict[str, Any] | None) -> None:
        for closed in closed_layers:
            self._reopen(closed, looks)

    def _reopen(self, closed: _ClosedLayer, looks: dict[str, Any] | None) -> None:
        """Give a closed layer its file again, and the name and style that suit what the file now holds.

        `looks` is what `_cancel_loading` returned, or `None` if the file was not replaced. A raster keeps its name and
        style while it holds the same quantity. If not, it takes the result's, or a warning is given if the result has
        no style. A vector layer takes the result's style, if there is one.
        """
        layer = closed.layer
        was_replaced = looks is not None
        self._restore_source(closed, was_replaced)
        if closed.highest_band and layer.isValid() and closed.highest_band > layer.bandCount():
            # The old style shows a band that is gone. "classes" falls back on a colour ramp if there are no classes.
            style_raster(layer, "classes")
        else:
            closed.style.writeToLayer(layer)

        name, styler = (looks or {}).get(closed.file, (None, None))
        holds_other_quantity = was_replaced and _quantity_in(closed.file) != closed.quantity
        was_raster = closed.quantity is not None
        if styler is not None and (holds_other_quantity or not was_raster):
            layer.setName(name if name and holds_other_quantity else layer.name())
            styler.postProcessLayer(layer, self._context, None)
        elif holds_other_quantity:
            text = tr(
                "The layer '{name}' now holds another quantity, which its name and colours may misstate. Rename and "
                "restyle it."
            )
            self._feedback.warn(text.format(name=layer.name()))
        layer.triggerRepaint()

    def _restore_source(self, closed: _ClosedLayer, was_replaced: bool) -> None:
        """Give a layer its source back. Drop its filter, with a warning, if that lets nothing of a new file through."""
        layer = closed.layer
        _set_source(layer, closed.source)
        unfiltered_source, has_filter, _ = closed.source.partition("|subset=")
        if was_replaced and has_filter and not (layer.isValid() and layer.featureCount() > 0):
            _set_source(layer, unfiltered_source)
            text = tr(
                "The filter of '{name}' left nothing of the new result, so it was turned off and the layer shows "
                "everything. Set a new filter if you need one."
            )
            self._feedback.warn(text.format(name=layer.name()))


def _close_layer(layer: Any) -> _ClosedLayer:
    """Make a layer let go of its file, and return what is needed to open it again."""
    style = QgsMapLayerStyle()
    style.readFromLayer(layer)
    file = _file_of(layer)
    shown_bands = []
    if isinstance(layer, QgsRasterLayer) and layer.renderer():
        shown_bands = layer.renderer().usesBands()
    closed = _ClosedLayer(
        layer=layer,
        source=layer.source(),
        style=style,
        file=file,
        quantity=_quantity_in(file),
        highest_band=max(shown_bands, default=0),
    )
    _set_source(layer, "")
    return closed


def _set_source(layer: Any, source: str) -> None:
    layer.setDataSource(source, layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())
