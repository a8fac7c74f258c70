"""The window of the variogram editor.

A variogram is given to an algorithm as text, such as "0.1 nugget + 0.9 spherical(800)", and nobody can tell from the
text whether it suits the samples. So the editor plots the model over the samples' experimental variogram. The text is
the one source of the model: the table of numbers and the Fit button write to it, and the plot and the table follow it.
"""

from __future__ import annotations

from concurrent.futures import Future, ThreadPoolExecutor
from threading import Event
from typing import Any

from qgis.PyQt.QtCore import QSize, Qt, QTimer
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
from ..pictures import picture
from .samples import EditorSamples
from .table import StructureTable

_REDRAW_DELAY = 50  # milliseconds without a change before the plot is drawn again; a judgement
_POLL_INTERVAL = 50  # milliseconds between looks at whether a fit has finished; a judgement


class VariogramDialog(QDialog):
    """The editor of a variogram for some `samples`, which starts from `text`. Once it is accepted, read its `text`.

    Attributes
    ----------
    model
        The last model that the text gave without an error. It is `None` for an empty text, which leaves the fitting to
        the run.
    plot
        The label that shows the plot.
    table
        The model's numbers as spin boxes.
    text
        The box with the model's text.
    fit_button
        The button that fits a model to the samples.
    message
        The label for an error or a hint.
    buttons
        OK and Cancel.
    """

    def __init__(self, samples: EditorSamples, text: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Variogram of {name}").format(name=samples.variable.samples.name))
        self.resize(780, 640)
        self._samples = samples
        self._closed = Event()  # tells a fit on another thread to stop
        # The transformed values that are plotted. A fit infers the transform too, and replaces them by its own.
        self._scores = samples.variable.scores
        self._pending_fit: Future[Variography] | None = None
        self.model: Variogram | Coregionalization | None = None  # the latter is for several variables
        self._lay_out()

        self._redraw_timer = QTimer(self)
        self._redraw_timer.setSingleShot(True)
        self._redraw_timer.timeout.connect(self._draw)
        self._poll_timer = QTimer(self)
        self._poll_timer.timeout.connect(self._collect_fit)
        self.text.textChanged.connect(self._read_text)
        self.table.edited.connect(self.text.setText)
        self.fit_button.clicked.connect(self._start_fit)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(lambda _: self._closed.set())

        self.text.setText(text)
        self._read_text()  # an empty text has changed nothing, and so has sent no signal

    def _lay_out(self) -> None:
        """Create the widgets, and arrange them from the top down."""
        self.plot = QLabel()
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)  # the picture follows the label
        self.plot.setMinimumHeight(240)
        self.text = QLineEdit()
        self.text.setPlaceholderText(tr("fitted to the samples"))
        self.message = QLabel()
        self.message.setTextFormat(Qt.TextFormat.PlainText)
        self.message.setWordWrap(True)
        self.fit_button = QPushButton(tr("Fit"))
        self.fit_button.setAutoDefault(False)
        pairs = self._samples.pairs  # of samples: `offsets` is `(pairs, dimensions)`, and none is longer than `limit`
        self.table = StructureTable(dimensions=pairs.offsets.shape[1], longest_lag=pairs.limit)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)

        text_row = QHBoxLayout()
        text_row.addWidget(self.text)
        text_row.addWidget(self.fit_button)
        layout = QVBoxLayout(self)
        layout.addWidget(self.plot, 1)
        layout.addWidget(self.table)
        layout.addLayout(text_row)
        layout.addWidget(self.message)
        layout.addWidget(self.buttons)

    def resizeEvent(self, event: object) -> None:
        super().resizeEvent(event)
        self._redraw_timer.start(_REDRAW_DELAY)

    def _read_text(self) -> None:
        """Take the model from the text, and show it in the table and the plot. If it is wrong, say why and block OK."""
        text = self.text.text()
        problem = ""
        try:
            self.model = parse_variogram(text) if text.strip() else None
            self.table.show_model(self.model)
        except CondsimError as error:
            problem = str(error)
        hint = ""
        if self._samples.run_models_residuals:
            hint = tr(
                "This plot is of the values themselves. With these parameters the run models what a trend or the rock "
                "types leave unexplained, so a variogram from here may not suit it. Leave the text empty, and the run "
                "fits its own."
            )
        self.message.setText(problem or hint)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(not problem)
        self._redraw_timer.start(_REDRAW_DELAY)

    def _draw(self) -> None:
        """Plot the model over the experimental variograms along its azimuth, across it, and in 3D vertically."""
        pairs = self._samples.pairs
        dimensions = pairs.offsets.shape[1]
        main_with_itself = (0, 0)  # the pair of variables
        curves = []
        for name, direction in directions(self.model, dimensions).items():
            experimental = pairs.variogram(self._scores, direction=direction)
            curves.append(Curve(main_with_itself, name, direction, experimental))

        def draw(axes: Any) -> None:
            show_curves(axes, curves, self.model, pairs.limit, "")

        size = QSize(max(self.plot.width(), 300), max(self.plot.height(), 200))
        self.plot.setPixmap(picture(draw, size, self.devicePixelRatioF()))

    def _start_fit(self) -> None:
        """Start fitting a model on another thread, so that the window stays alive. Closing the window cancels it."""
        self.fit_button.setEnabled(False)
        self.message.setText(tr("Fitting…"))
        feedback = Feedback(is_cancelled=self._closed.is_set).muted()
        pool = ThreadPoolExecutor(1)
        self._pending_fit = pool.submit(self._samples.fit, feedback)
        pool.shutdown(wait=False)
        self._poll_timer.start(_POLL_INTERVAL)

    def _collect_fit(self) -> None:
        """If the fit has finished, put its model into the text, or show its error."""
        if self._pending_fit is None or not self._pending_fit.done():
            return
        self._poll_timer.stop()
        self.fit_button.setEnabled(True)
        try:
            fit = self._pending_fit.result()
            self._scores = fit.scores
            self.text.setText(str(fit.model))
            self._read_text()  # the text may be as it was, and then has sent no signal
        except CondsimError as error:
            self.message.setText(str(error))
