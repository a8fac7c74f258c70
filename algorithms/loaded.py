"""Writing onto files that the project has loaded. Windows cannot replace a file while a layer holds it open."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsDataProvider, QgsMapLayerStyle, QgsProcessingContext, QgsProviderRegistry, QgsVectorLayer
from qgis.PyQt.QtCore import QCoreApplication, QObject, QThread, pyqtSignal, pyqtSlot

from ..core.base.errors import OutputError
from ..core.base.language import tr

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


def _same(path: str | os.PathLike) -> str:
    return os.path.normcase(os.path.realpath(path))


def _file_of(layer: Any) -> str:
    return _same(QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path") or "")


class LoadedLayers:
    def __init__(self, context: QgsProcessingContext) -> None:
        self._context = context

    def _holding(self, paths: Sequence[Path]) -> list[Any]:
        project, files = self._context.project(), {_same(path) for path in paths if path.is_file()}
        layers = project.mapLayers().values() if project and files else ()
        return [layer for layer in layers if layer.providerType() in ("gdal", "ogr") and _file_of(layer) in files]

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
                shown = self._instead_of_loading({file for _, _, _, file in closed}) if done else {}
                on_main_thread(lambda: self._reopen(closed, shown))

    def _close(self, paths: Sequence[Path]) -> list[tuple[Any, str, QgsMapLayerStyle, str]]:
        layers, closed = self._holding(paths), []
        for layer in layers:
            if isinstance(layer, QgsVectorLayer) and layer.isEditable():
                text = tr("The layer '{name}' is being edited, so its file cannot be replaced. Stop editing it first.")
                raise OutputError(text.format(name=layer.name()))
        interface = getattr(sys.modules.get("qgis.utils"), "iface", None)
        for canvas in interface.mapCanvases() if interface else ():
            canvas.waitWhileRendering()  # it draws from copies of the layers
        for layer in layers:
            style = QgsMapLayerStyle()
            style.readFromLayer(layer)
            closed.append((layer, layer.source(), style, _file_of(layer)))
            layer.setDataSource("", layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())
        return closed

    def _instead_of_loading(self, files: set[str]) -> dict[str, Any]:
        """A result that is in the project is not loaded again. Returns each result's name and styler."""
        waiting = self._context.layersToLoadOnCompletion()
        shown = {_same(key): (one.forceName and one.name, one.postProcessor()) for key, one in waiting.items()}
        self._context.setLayersToLoadOnCompletion({key: one for key, one in waiting.items() if _same(key) not in files})
        return shown

    def _reopen(self, closed: list[tuple[Any, str, QgsMapLayerStyle, str]], shown: dict[str, Any]) -> None:
        for layer, source, style, file in closed:
            layer.setDataSource(source, layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())
            style.writeToLayer(layer)
            # It may now hold another field, which its old name and colours would misstate.
            name, styler = shown.get(file, (None, None))
            if styler is not None:
                layer.setName(name or layer.name())
                styler.postProcessLayer(layer, self._context, None)
            layer.triggerRepaint()
