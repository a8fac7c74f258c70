"""How a run talks to whoever started it."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Callable

from .errors import Cancelled
from .language import tr
from .usage import Usage

_logger = logging.getLogger("condsim")


def _ignore(_: object) -> None:
    pass


def _never() -> bool:
    return False


@dataclass(frozen=True)
class Feedback:
    """Receives a run's notes, warnings and progress (0 to 1), and can cancel it.

    Messages go to the `condsim` logger unless callbacks are given, and are kept for the report.
    `is_cancelled` may be called from any thread.
    """

    on_note: Callable[[str], None] = _logger.info
    on_warning: Callable[[str], None] = _logger.warning
    on_progress: Callable[[float], None] = _ignore
    is_cancelled: Callable[[], bool] = _never
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    usages: list[Usage] | None = field(default=None, repr=False)  # private; `None` until a run begins

    def note(self, text: str) -> None:
        """State something that was chosen or done."""
        if text not in self.notes:
            self.notes.append(text)
            self.on_note(text)

    def warn(self, text: str) -> None:
        """State something that the user should look into."""
        if text not in self.warnings:
            self.warnings.append(text)
            self.on_warning(text)

    def expect(self, given: Iterable[str]) -> Usage:
        """Start to watch the parameters that were `given`. From now on, `used` speaks of these."""
        usage = Usage(given)
        if self.usages is not None:
            self.usages.append(usage)
        return usage

    def used(self, *names: str) -> None:
        """State that these parameters take effect, if they were given."""
        if self.usages:
            self.usages[-1].used(*names)

    def warn_of_unused(self) -> None:
        """Call this once every parameter that counts has been used."""
        for usage in self.usages or ():
            for text in usage.warnings():
                self.warn(text)

    def check(self) -> None:
        """Raise `Cancelled` if the user has asked to stop."""
        if self.is_cancelled():
            raise Cancelled(tr("Cancelled. No output was changed."))

    def progress(self, fraction: float) -> None:
        """Report progress, and stop if the user has asked to."""
        self.on_progress(fraction)
        self.check()

    def part(self, start: float, end: float) -> Feedback:
        """Feedback for a stage whose 0 to 1 is this one's `start` to `end`."""
        return replace(self, on_progress=lambda fraction: self.on_progress(start + fraction * (end - start)))

    def about(self, subject: str) -> Feedback:
        """Feedback whose messages start with `subject`, such as a field or a rock type."""
        return Feedback(
            lambda text: self.note(f"{subject}: {text}"),
            lambda text: self.warn(f"{subject}: {text}"),
            self.on_progress,
            self.is_cancelled,
            usages=self.usages,
        )

    @classmethod
    def for_run(cls, given: Feedback | None) -> Feedback:
        """The caller's callbacks, if any, with no messages yet; or `given` itself, if its run has begun."""
        if given is not None and given.usages is not None:
            return given
        return replace(given or cls(), notes=[], warnings=[], usages=[])

    def muted(self) -> Feedback:
        """Feedback for trial work, which says nothing but can still be cancelled."""
        return Feedback(_ignore, _ignore, _ignore, self.is_cancelled, usages=self.usages)
