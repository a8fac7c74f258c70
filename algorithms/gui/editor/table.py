"""A variogram's numbers as a table of spin boxes, for users who would rather not edit its text.

A variogram is a nugget plus some structures. Each structure has a row: its kind (such as spherical), its sill, a range
for each dimension, and its angles, which are the azimuth in 2D and also the dip and the plunge in 3D.
"""

from __future__ import annotations

import math
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QDoubleSpinBox, QGridLayout, QLabel, QWidget

from ....core.base.language import tr
from ....core.variogram.fitting.family import round_significant
from ....core.variogram.model import Coregionalization, Structure, Variogram
from ....core.variogram.shapes import KINDS

_STRUCTURE_ROWS = 2  # a judgement; a model with more structures can be edited only as text
_LARGEST_NUMBER = 1e30  # a spin box needs a maximum, and no sill or range comes near this one
_LEAST_RANGE = 1e-6  # as a share of the longest lag, since a range must be above zero; a judgement
_WRITTEN_DIGITS = 8  # significant digits, which drop the rounding noise of a spin box's steps; a judgement
_DEFAULT_SMOOTHNESS = 1.5  # as in `Structure`
_ANGLE_STEP = 5.0  # degrees; a judgement


class StructureTable(QWidget):
    """The table for a variogram in 2 or 3 `dimensions`. After each change by the user, `edited` emits the model's text.

    `longest_lag` is the greatest distance in the plot, from which a new structure takes its range.

    Attributes
    ----------
    nugget
        The spin box of the nugget.
    kind_boxes
        For each row, the list of kinds. Its first entry is blank, and means that the row is unused.
    spin_rows
        For each row, the spin boxes of the sill, the ranges and the angles, in that order.
    """

    edited = pyqtSignal(str)

    def __init__(self, dimensions: int, longest_lag: float) -> None:
        super().__init__()
        self._dimensions = dimensions
        self._longest_lag = longest_lag
        self._is_being_filled = False  # while it is true, the changes are not the user's
        self._structures: list[Structure | None] = [None] * _STRUCTURE_ROWS  # that the rows were last filled from

        range_titles = [tr("major range"), tr("minor range"), tr("vertical range")][:dimensions]
        angle_titles = [tr("azimuth"), tr("dip"), tr("plunge")] if dimensions == 3 else [tr("azimuth")]
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for column, title in enumerate([tr("sill"), *range_titles, *angle_titles], 1):
            layout.addWidget(QLabel(title), 0, column)

        self.nugget = self._new_spin_box(0, _LARGEST_NUMBER)
        layout.addWidget(QLabel(tr("nugget")), 1, 0)
        layout.addWidget(self.nugget, 1, 1)

        self.kind_boxes = [QComboBox() for _ in range(_STRUCTURE_ROWS)]
        self.spin_rows: list[list[Any]] = []
        for row, kind_box in enumerate(self.kind_boxes, 2):  # below the titles and the nugget
            kind_box.addItems(["", *KINDS])
            kind_box.currentIndexChanged.connect(self._emit_model)
            spins = [self._new_spin_box(0, _LARGEST_NUMBER) for _ in range(1 + dimensions)]  # the sill and the ranges
            spins += [self._new_spin_box(-360, 360) for _ in angle_titles]
            self.spin_rows.append(spins)
            for column, widget in enumerate([kind_box, *spins]):
                layout.addWidget(widget, row, column)

    def _new_spin_box(self, low: float, high: float) -> Any:
        """Return a spin box for numbers from `low` to `high`, whose changes emit the model."""
        spin = QDoubleSpinBox()
        spin.setRange(low, high)
        spin.setMinimumWidth(70)
        spin.setKeyboardTracking(False)  # a typed number counts only once it is complete
        spin.valueChanged.connect(self._emit_model)
        return spin

    def show_model(self, model: Variogram | Coregionalization | None) -> None:
        """Fill the table from a `model`, or empty it for `None`, without emitting `edited`.

        It is disabled instead for a model that it cannot show: one of several variables, or with too many structures.
        """
        model = model or Variogram()
        self.setEnabled(isinstance(model, Variogram) and len(model.structures) <= _STRUCTURE_ROWS)
        if not isinstance(model, Variogram) or not self.isEnabled():
            return
        self._is_being_filled = True
        total_sill = model.sill or 1.0
        _show_number(self.nugget, model.nugget, total_sill)
        unused_rows = [None] * (_STRUCTURE_ROWS - len(model.structures))
        self._structures = [*model.structures, *unused_rows]
        for row in range(_STRUCTURE_ROWS):
            self._fill_row(row, total_sill)
        self._is_being_filled = False

    def _fill_row(self, row: int, total_sill: float) -> None:
        """Show the structure of a `row`, from 0. `total_sill` is the model's, and sets the precision of the sill.

        An unused row is greyed out, but holds plausible numbers, which count as soon as the user gives it a kind.
        """
        structure = self._structures[row]
        is_used = structure is not None
        if structure is None:
            structure = Structure(
                "spherical", round_significant(total_sill / 2), (round_significant(self._longest_lag / 2),)
            )
        self.kind_boxes[row].setCurrentIndex(1 + KINDS.index(structure.kind) if is_used else 0)

        last_range = structure.ranges[-1]  # which stands for any that are left out
        ranges = (*structure.ranges, last_range, last_range)[: self._dimensions]
        sill_spin, *other_spins = self.spin_rows[row]
        _show_number(sill_spin, structure.sill, total_sill)
        for spin, length in zip(other_spins, ranges):
            _show_number(spin, length, length)
        angle_spins = other_spins[len(ranges) :]  # in 2D, there is only the azimuth's
        for spin, angle in zip(angle_spins, (structure.azimuth, structure.dip, structure.plunge)):
            spin.setDecimals(1)
            spin.setSingleStep(_ANGLE_STEP)
            spin.setValue(angle)
        for spin in self.spin_rows[row]:
            spin.setEnabled(is_used)

    def _emit_model(self) -> None:
        """Emit `edited` with the text of the model that the table now holds, unless `show_model` is filling it."""
        if self._is_being_filled:
            return
        used_rows = [row for row, kind_box in enumerate(self.kind_boxes) if kind_box.currentText()]
        structures = tuple(self._read_row(row) for row in used_rows)
        nugget = round_significant(self.nugget.value(), _WRITTEN_DIGITS)
        self.edited.emit(str(Variogram(nugget, structures)))

    def _read_row(self, row: int) -> Structure:
        """Return the structure in a `row` that has a kind. Its smoothness has no box, and stays what it was."""
        numbers = [round_significant(spin.value(), _WRITTEN_DIGITS) for spin in self.spin_rows[row]]
        sill = numbers[0]
        first_angle = 1 + self._dimensions
        ranges = tuple(max(length, _LEAST_RANGE * self._longest_lag) for length in numbers[1:first_angle])
        if len(set(ranges)) == 1:  # the same in all directions
            ranges = ranges[:1]
        angles = dict(zip(("azimuth", "dip", "plunge"), numbers[first_angle:]))
        earlier_structure = self._structures[row]
        smoothness = earlier_structure.smoothness if earlier_structure else _DEFAULT_SMOOTHNESS
        return Structure(self.kind_boxes[row].currentText(), sill, ranges, smoothness=smoothness, **angles)


def _show_number(spin: Any, value: float, scale: float) -> None:
    """Put `value` into a spin box, with the precision that suits numbers of the size `scale`, which is positive.

    Such a number shows five significant digits, and a step changes the third of them by 5.
    """
    magnitude = math.floor(math.log10(scale))
    spin.setDecimals(max(4 - magnitude, 0))
    spin.setSingleStep(5 * 10.0 ** (magnitude - 2))
    spin.setValue(value)
