"""The variogram editor: the samples' variogram, and a model that follows the text and the table."""

from __future__ import annotations

from concurrent.futures import Future, ThreadPoolExecutor
from threading import Event

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtGui import QImage, QPixmap
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from ....core.assess.variography import Curve, Variography, directions
from ....core.base.errors import CondsimError
from ....core.base.feedback import Feedback
from ....core.base.language import tr
from ....core.report.variography import show_curves
from ....core.variogram.model import Coregionalization, Variogram
from ....core.variogram.text import parse_variogram
from .samples import EditorSamples
from .table import StructureTable

_DPI = 96


class VariogramDialog(QDialog):
    def __init__(self, samples: EditorSamples, text: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Variogram of {name}").format(name=samples.variable.samples.name))
        self.resize(780, 640)
        self._samples, self._closed = samples, Event()
        self._scores = samples.variable.scores  # normal scores, until a fit has inferred the transform
        self._fitting: Future[Variography] | None = None
        self.model: Variogram | Coregionalization | None = None
        self.plot, self.text, self.message = QLabel(), QLineEdit(), QLabel()
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.plot.setMinimumHeight(240)
        self.text.setPlaceholderText(tr("fitted to the samples"))
        self.message.setTextFormat(Qt.TextFormat.PlainText)
        self.message.setWordWrap(True)
        self.fit_button, self.table = (
            QPushButton(tr("Fit")),
            StructureTable(samples.pairs.offsets.shape[1], samples.pairs.limit),
        )
        self.fit_button.setAutoDefault(False)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        line, layout = QHBoxLayout(), QVBoxLayout(self)
        line.addWidget(self.text)
        line.addWidget(self.fit_button)
        layout.addWidget(self.plot, 1)
        layout.addWidget(self.table)
        layout.addLayout(line)
        layout.addWidget(self.message)
        layout.addWidget(self.buttons)

        self._redraw, self._poll = QTimer(self), QTimer(self)
        self._redraw.setSingleShot(True)
        self._redraw.timeout.connect(self._draw)
        self._poll.timeout.connect(self._collect_fit)
        self.text.textChanged.connect(self._read_text)
        self.table.edited.connect(self.text.setText)
        self.fit_button.clicked.connect(self._start_fit)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(lambda _: self._closed.set())
        self.text.setText(text)
        self._read_text()

    def resizeEvent(self, event: object) -> None:
        super().resizeEvent(event)
        self._redraw.start(50)

    def _read_text(self) -> None:
        problem = ""
        try:
            self.model = parse_variogram(self.text.text()) if self.text.text().strip() else None
            self.table.show_model(self.model)
        except CondsimError as error:
            problem = str(error)
        hint = tr(
            "This plot is of the field itself. With these parameters the run models residuals or rock types, so it is "
            "best left to fit its own."
        )
        self.message.setText(problem or (hint if self._samples.residual else ""))
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(not problem)
        self._redraw.start(50)

    def _draw(self) -> None:
        """Matplotlib draws into an image, since its Qt canvas may pick another Qt binding than QGIS's."""
        pairs, ratio = self._samples.pairs, self.devicePixelRatioF()
        ways = directions(self.model, pairs.offsets.shape[1])
        curves = [Curve((0, 0), name, way, pairs.variogram(self._scores, direction=way)) for name, way in ways.items()]
        size = max(self.plot.width(), 300) / _DPI, max(self.plot.height(), 200) / _DPI
        figure = Figure(figsize=size, dpi=_DPI * ratio, constrained_layout=True)
        canvas = FigureCanvasAgg(figure)
        show_curves(figure.add_subplot(), curves, self.model, pairs.limit, "")
        pixels, (width, height) = canvas.print_to_buffer()
        picture = QPixmap.fromImage(QImage(pixels, width, height, QImage.Format.Format_RGBA8888).copy())
        picture.setDevicePixelRatio(ratio)
        self.plot.setPixmap(picture)

    def _start_fit(self) -> None:
        self.fit_button.setEnabled(False)
        self.message.setText(tr("Fitting…"))
        pool = ThreadPoolExecutor(1)
        self._fitting = pool.submit(self._samples.fit, Feedback(is_cancelled=self._closed.is_set).muted())
        pool.shutdown(wait=False)
        self._poll.start(50)

    def _collect_fit(self) -> None:
        if self._fitting is None or not self._fitting.done():
            return
        self._poll.stop()
        self.fit_button.setEnabled(True)
        try:
            found = self._fitting.result()
            self._scores = found.scores
            self.text.setText(str(found.model))
            self._read_text()
        except CondsimError as error:
            self.message.setText(str(error))
