"""A variogram's numbers as spin boxes, one row for each structure."""

from __future__ import annotations

import math
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QDoubleSpinBox, QGridLayout, QLabel, QWidget

from ....core.base.language import tr
from ....core.variogram.fitting.family import significant
from ....core.variogram.model import Coregionalization, Structure, Variogram
from ....core.variogram.shapes import KINDS

_ROWS = 2


class StructureTable(QWidget):
    """Emits `edited` with the model's text. It is disabled for models that it cannot show."""

    edited = pyqtSignal(str)

    def __init__(self, dimensions: int, longest: float) -> None:
        super().__init__()
        self._dimensions, self._longest, self._showing = dimensions, longest, False
        self._shown: list[Structure | None] = [None] * _ROWS
        titles = [tr("sill"), tr("major range"), tr("minor range"), tr("vertical range")][: 1 + dimensions]
        titles += [tr("azimuth"), tr("dip"), tr("plunge")][: 2 * dimensions - 3]
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for column, title in enumerate(titles, 1):
            layout.addWidget(QLabel(title), 0, column)
        self.nugget = self._spin(0, 1e30)
        layout.addWidget(QLabel(tr("nugget")), 1, 0)
        layout.addWidget(self.nugget, 1, 1)
        self.kinds, self.numbers = [QComboBox() for _ in range(_ROWS)], list[list[Any]]()
        for row, kind in enumerate(self.kinds, 2):
            kind.addItems(["", *KINDS])
            kind.currentIndexChanged.connect(self._emit)
            self.numbers.append(
                [self._spin(0, 1e30) for _ in range(1 + dimensions)]
                + [self._spin(-360, 360) for _ in titles[1 + dimensions :]]
            )
            for column, widget in enumerate([kind, *self.numbers[-1]]):
                layout.addWidget(widget, row, column)

    def _spin(self, low: float, high: float) -> Any:
        spin = QDoubleSpinBox()
        spin.setRange(low, high)
        spin.setMinimumWidth(70)
        spin.setKeyboardTracking(False)
        spin.valueChanged.connect(self._emit)
        return spin

    def show_model(self, model: Variogram | Coregionalization | None) -> None:
        model = model or Variogram()
        self.setEnabled(isinstance(model, Variogram) and len(model.structures) <= _ROWS)
        if not isinstance(model, Variogram) or not self.isEnabled():
            return
        self._showing, sill = True, model.sill or 1.0
        _set(self.nugget, model.nugget, sill)
        self._shown = [*model.structures, *[None] * _ROWS][:_ROWS]
        for kind, spins, shown in zip(self.kinds, self.numbers, self._shown):
            part = shown or Structure("spherical", significant(sill / 2), (significant(self._longest / 2),))
            kind.setCurrentIndex(0 if shown is None else 1 + KINDS.index(part.kind))
            ranges = (part.ranges + part.ranges[-1:] * 2)[: self._dimensions]
            cells = [
                (part.sill, sill),
                *((length, length) for length in ranges),
                (part.azimuth, 100),
                (part.dip, 100),
                (part.plunge, 100),
            ]
            for spin, (value, scale) in zip(spins, cells):
                _set(spin, value, scale)
                spin.setEnabled(shown is not None)
        self._showing = False

    def _emit(self) -> None:
        if self._showing:
            return
        parts = []
        for kind, spins, shown in zip(self.kinds, self.numbers, self._shown):
            sill, *rest = (significant(spin.value(), 8) for spin in spins)
            ranges, angles = (
                [max(length, 1e-6 * self._longest) for length in rest[: self._dimensions]],
                rest[self._dimensions :],
            )
            if kind.currentText():
                named = dict(zip(("azimuth", "dip", "plunge"), angles), smoothness=shown.smoothness if shown else 1.5)
                parts.append(
                    Structure(kind.currentText(), sill, tuple(ranges[: 1 if len(set(ranges)) == 1 else None]), **named)
                )
        self.edited.emit(str(Variogram(significant(self.nugget.value(), 8), tuple(parts))))


def _set(spin: Any, value: float, scale: float) -> None:
    """Show `value` with the decimals and the step that suit its `scale`."""
    magnitude = math.floor(math.log10(scale))
    spin.setDecimals(max(4 - magnitude, 0) if scale != 100 else 1)
    spin.setSingleStep(5 * 10.0 ** (magnitude - 2))
    spin.setValue(value)
