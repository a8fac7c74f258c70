"""Opening every tab and pressing every button of a window, and of those of our windows that it opens in turn.

The buttons are found by walking the widgets, so that a new one is pressed without being listed here.
QGIS puts the same buttons beside all parameters of a kind, so those are pressed beside the first only.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Callable

from qgis.core import QgsApplication
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, QTimer
from qgis.PyQt.QtWidgets import QAbstractButton, QApplication, QDialog, QDialogButtonBox, QGroupBox, QTabWidget, QWidget

from tour.driver import FOLDER, wait

_POLL = 20  # milliseconds between looks for a window that waits for an answer


@dataclass
class Visit:
    """What was done in one kind of window, over all the times that it was opened.

    Buttons go by their place among the window's widgets, which is the same each time. Those that are `due` must be
    pressed: ours, and those of QGIS that a user could press when the window first opened.
    QGIS's buttons beside a parameter have `kinds`, and one press anywhere does for all of a kind.
    """

    labels: list[str]
    kinds: dict[int, str]
    due: set[int]
    pressed: set[int] = field(default_factory=set)
    tabs: set[str] = field(default_factory=set)
    is_complete: bool = False

    def press(self, number: int) -> None:
        self.pressed.add(number)
        if number in self.kinds:
            pressed_kinds.add(self.kinds[number])

    def is_done(self, number: int) -> bool:
        return number in self.pressed or self.kinds.get(number) in pressed_kinds

    def summary(self) -> dict[str, list[str]]:
        return {
            "tabs": sorted(self.tabs),
            "pressed": [self.labels[number] for number in sorted(self.pressed)],
            "left unpressed": [self.labels[number] for number in sorted(self.due) if not self.is_done(number)],
        }


visits: dict[str, Visit] = {}
pressed_kinds: set[str] = set()


def is_ours(widget: Any) -> bool:
    """Whether the plugin made this widget. Those that it puts into QGIS's dialogs are named after it."""
    return type(widget).__module__.startswith("condsim") or widget.objectName().startswith("condsim")


def press_everything(name: str, open_window: Callable[[], Any]) -> None:
    """Walk the window that `open_window` gives, and open it again whenever a button has closed it."""
    while name not in visits or not visits[name].is_complete:
        _walk(name, open_window())
        # The tour never returns to QGIS's event loop, which would destroy the windows that have closed.
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@contextmanager
def answering_dialogs() -> Iterator[list[str]]:
    """Walk each of our dialogs that opens meanwhile, and dismiss all others. Yields the names of those walked."""
    walked: list[str] = []

    def answer() -> None:
        if popup := QApplication.activePopupWidget():
            popup.close()
            return
        for dialog in _open_dialogs() - earlier:
            if not _is_open(dialog):
                continue
            if is_ours(dialog) or any(map(is_ours, dialog.findChildren(QAbstractButton))):
                walked.append(type(dialog).__name__)
                _walk(walked[-1], dialog)
            else:
                dialog.reject()

    earlier, timer = _open_dialogs(), QTimer()
    timer.timeout.connect(answer)
    timer.start(_POLL)
    try:
        yield walked
        QApplication.processEvents()
        # QGIS crashes if a run is cancelled before its thread has started, which no user is quick enough to do.
        wait(lambda: not QgsApplication.taskManager().countActiveTasks(), settle=0)
        answer()  # a menu or a dialog may have opened without blocking
    finally:
        timer.stop()


def _walk(name: str, window: Any) -> None:
    """Press the buttons that are still to be pressed, until none is left or the window closes."""
    buttons = window.findChildren(QAbstractButton)
    if name not in visits:
        wait(settle=0.1)
        window.grab().save(str(FOLDER / f"window_{name}.png"))
        labels = [_label(button) for button in buttons]
        visit = visits[name] = Visit(labels, _kinds(window, buttons), _our_buttons(window, buttons))
        for _ in _pages(window, visit):
            visit.due |= {number for number, button in enumerate(buttons) if _is_usable(button)}
    visit = visits[name]
    while _is_open(window):
        number = _next_button(window, buttons, visit)
        if number is None:
            visit.is_complete = True
            window.close()
            return
        visit.press(number)
        (FOLDER / "last_press.txt").write_text(f"{name}: {visit.labels[number]}", encoding="utf-8")
        _press(buttons[number])
        if _is_open(window):
            _return_to_main_panel(window)


def _our_buttons(window: Any, buttons: list[Any]) -> set[int]:
    """In a window of ours, the buttons without a text are Qt's, such as the one that clears a line."""
    return {number for number, button in enumerate(buttons) if is_ours(button) or (is_ours(window) and button.text())}


def _kinds(window: Any, buttons: list[Any]) -> dict[int, str]:
    """Return the kind of each of QGIS's buttons beside a parameter: the parameter's class, and which button it is."""
    if not hasattr(window, "algorithm"):
        return {}
    kinds = {}
    for name, wrapper in window.mainWidget().wrappers.items():
        parameter, widget = window.algorithm().parameterDefinition(name), wrapper.wrappedWidget()
        beside = [widget] if isinstance(widget, QAbstractButton) else widget.findChildren(QAbstractButton)
        for place, button in enumerate(beside):
            kinds[button] = f"{type(parameter).__name__}: button {place} of {widget.metaObject().className()}"
    return {number: kinds[button] for number, button in enumerate(buttons) if button in kinds and not is_ours(button)}


def _next_button(window: Any, buttons: list[Any], visit: Visit) -> int | None:
    """Return the number of a button that is still to be pressed, having opened the tab and the group that hold it."""
    waiting = [number for number, button in enumerate(buttons) if not sip.isdeleted(button)]
    waiting = [number for number in waiting if not visit.is_done(number)]
    waiting.sort(key=lambda number: _turn(buttons[number]))
    for _ in _pages(window, visit):
        for number in waiting:
            if _is_usable(buttons[number]):
                return number
    return None


def _turn(button: Any) -> int:
    """Our buttons and the dialog's main ones go first, since the others may clear the values that they need."""
    if is_ours(button):
        return 0
    return 1 if isinstance(button.parent(), QDialogButtonBox) else 2


def _pages(window: Any, visit: Visit) -> Iterator[None]:
    """Yield for the window as it is, and then with each of its tabs open. Its groups are unfolded."""
    for group in window.findChildren(QGroupBox):  # Python does not see that they are QGIS's collapsible ones
        if group.property("collapsed"):
            group.setProperty("collapsed", False)
    yield
    for tabs in window.findChildren(QTabWidget):
        for index in range(tabs.count()):
            tabs.setCurrentIndex(index)
            visit.tabs.add(tabs.tabText(index))
            yield


def _press(button: Any) -> None:
    """A switch is pressed twice, and a button that opens a dialog of ours until that dialog is complete."""
    presses = 2 if button.isCheckable() else 1
    while presses and not sip.isdeleted(button):
        with answering_dialogs() as walked:
            button.click()
        if all(visits[name].is_complete for name in walked):
            presses -= 1


def _return_to_main_panel(window: Any) -> None:
    """Some of QGIS's buttons lay a panel over the parameters, or hide the dialog to let one draw on the map."""
    back = window.findChild(QAbstractButton, "mBackButton")
    if back is not None and back.isVisible():
        back.click()
    if window.isMinimized():
        window.showNormal()


def _open_dialogs() -> set[Any]:
    """They are found by their windows, since the top-level widgets include every menu and drop-down list."""
    shown = (QWidget.find(window.winId()) for window in QApplication.topLevelWindows() if window.isVisible())
    return {widget for widget in shown if isinstance(widget, QDialog)}


def _is_open(window: Any) -> bool:
    return not sip.isdeleted(window) and window.isVisible()


def _is_usable(button: Any) -> bool:
    return button.isVisible() and button.isEnabled()


def _label(button: Any) -> str:
    return button.text().replace("&", "") or button.toolTip() or button.objectName() or type(button).__name__
