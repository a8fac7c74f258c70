"""Writing onto files that the project has loaded. Windows cannot replace a file while a layer holds it open."""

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
from ...core.raster.reading import opened
from ...core.run.outputs import file_key
from .styles import style_raster

_FROM_FILES = ("gdal", "ogr", "delimitedtext")
_PATIENCE = 30  # seconds that QGIS may be busy; a script that waits for the run keeps it so for good


class _Courier(QObject):
    sent = pyqtSignal(object)

    @pyqtSlot(object)
    def deliver(self, work: Callable[[], None]) -> None:
        work()


def on_main_thread(function: Callable[[], Any], patience: float | None = None) -> Any:
    """The function's result; or `None`, without calling it, if the main thread is busy for `patience` seconds."""
    main = QCoreApplication.instance().thread()
    if QThread.currentThread() == main:
        return function()
    future: Future[Any] = Future()

    def work() -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(function())
            except Exception as error:
                future.set_exception(error)

    courier = _Courier()
    courier.moveToThread(main)
    courier.sent.connect(courier.deliver)
    courier.sent.emit(work)
    wait([future], patience)
    try:
        return None if future.cancel() else future.result()
    finally:
        courier.deleteLater()


def _file_of(layer: Any) -> str:
    return file_key(QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path") or "")


def _subject(file: str) -> tuple[str, ...] | None:
    """What a raster shows, by its metadata; `None` for any other file."""
    try:
        with opened(file, "") as raster:
            return tuple(raster.tags().get(name, "") for name in ("FIELD", "CONTENT")) + tuple(
                raster.band(0).name.split(",")[:1]
            )
    except CondsimError:
        return None


@dataclass(frozen=True, eq=False)
class _Closed:
    layer: Any
    source: str
    style: QgsMapLayerStyle
    file: str
    subject: tuple[str, ...] | None
    band: int  # the last that a raster's style shows


class LoadedLayers:
    def __init__(self, context: QgsProcessingContext, feedback: Feedback) -> None:
        self._context, self._feedback = context, feedback

    def _holding(self, paths: Sequence[Path]) -> list[Any]:
        project, files = self._context.project(), {file_key(path) for path in paths if path.is_file()}
        layers = project.mapLayers().values() if project and files else ()
        return [layer for layer in layers if layer.providerType() in _FROM_FILES and _file_of(layer) in files]

    @contextmanager
    def released(self, paths: Sequence[Path], replaced: bool) -> Iterator[None]:
        """Close the project's layers of these files meanwhile. They keep their place, their style and their links."""
        closed = on_main_thread(lambda: self._close(paths), _PATIENCE) if self._holding(paths) else None
        done = False
        try:
            yield
            done = replaced
        finally:
            if closed:
                shown = self._instead_of_loading({one.file for one in closed}) if done else None
                on_main_thread(lambda: self._reopen_all(closed, shown))

    def _close(self, paths: Sequence[Path]) -> list[_Closed]:
        layers, closed = self._holding(paths), []
        for layer in layers:
            if isinstance(layer, QgsVectorLayer) and layer.isEditable():
                text = tr("The layer '{name}' is being edited, so its file cannot be replaced. Stop editing it first.")
                raise OutputError(text.format(name=layer.name()))
        interface = getattr(sys.modules.get("qgis.utils"), "iface", None)
        for canvas in interface.mapCanvases() if interface else ():
            canvas.waitWhileRendering()  # it draws from copies of the layers
        for layer in layers:
            style, file = QgsMapLayerStyle(), _file_of(layer)
            style.readFromLayer(layer)
            bands = layer.renderer().usesBands() if isinstance(layer, QgsRasterLayer) and layer.renderer() else []
            closed.append(_Closed(layer, layer.source(), style, file, _subject(file), max(bands, default=0)))
            layer.setDataSource("", layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # of QGIS's pool of open vector files
        return closed

    def _instead_of_loading(self, files: set[str]) -> dict[str, Any]:
        """A result that is in the project is not loaded again. Returns each result's name and styler."""
        waiting = self._context.layersToLoadOnCompletion()
        shown = {file_key(key): (one.forceName and one.name, one.postProcessor()) for key, one in waiting.items()}
        self._context.setLayersToLoadOnCompletion(
            {key: one for key, one in waiting.items() if file_key(key) not in files}
        )
        return shown

    def _reopen_all(self, closed: list[_Closed], shown: dict[str, Any] | None) -> None:
        for one in closed:
            self._reopen(one, shown)

    def _reopen(self, closed: _Closed, shown: dict[str, Any] | None) -> None:
        """`shown` is `None` if the file is as it was."""
        layer, options = closed.layer, QgsDataProvider.ProviderOptions()
        layer.setDataSource(closed.source, layer.name(), layer.providerType(), options)
        if shown is not None and "|subset=" in closed.source and not (layer.isValid() and layer.featureCount() > 0):
            layer.setDataSource(closed.source.partition("|subset=")[0], layer.name(), layer.providerType(), options)
            self._feedback.warn(
                tr("The filter of '{name}' left nothing of the new result, and is off.").format(name=layer.name())
            )
        if closed.band and layer.isValid() and closed.band > layer.bandCount():
            style_raster(layer, "classes")  # which leaves amounts to a colour ramp
        else:
            closed.style.writeToLayer(layer)
        name, styler = (shown or {}).get(closed.file, (None, None))
        changed = shown is not None and _subject(closed.file) != closed.subject
        if styler is not None and (changed or closed.subject is None):
            layer.setName(name if name and changed else layer.name())
            styler.postProcessLayer(layer, self._context, None)
        elif changed:
            text = tr("The layer '{name}' now holds another quantity, which its name and colours may misstate.")
            self._feedback.warn(text.format(name=layer.name()))
        layer.triggerRepaint()
