"""How a run talks to whoever started it: notes, warnings, progress and cancelling.

The core knows nothing of QGIS, so every long function takes a `Feedback`. The plugin points its callbacks at
Processing's log, and a script can point them anywhere.
"""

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


class Wording:
    """How messages speak of parameters. This one leaves them as ids; the plugin's adds its dialog's labels."""

    def with_labels(self, text: str) -> str:
        """Return a message that also gives the label of each parameter which it names by its id."""
        return text

    def when_it_counts(self, name: str) -> str:
        """Return the advice for a parameter that was given and had no effect."""
        return tr("Leave it out, or see its help for when it counts.")


@dataclass(frozen=True)
class Feedback:
    """Receives a run's notes, warnings and progress, and can cancel it.

    Each distinct message is passed on once. A run works on its own copy, so read the messages afterwards from its
    result, or gather them in the callbacks.

    Parameters
    ----------
    on_note : callable
        Takes the text of something that was chosen or done. By default it goes to the `condsim` logger, as info.
    on_warning : callable
        Takes the text of something that may make the result wrong. By default it goes to that logger, as a warning.
    on_progress : callable
        Takes the share of the work that is done, from 0 to 1.
    is_cancelled : callable
        Returns true to stop the run, which then raises `Cancelled`. It may be called from any thread.
    notes, warnings : list of str
        The messages so far, which the reports show.
    usages, wording
        Private. The first is `None` until a run begins, and then holds the parameters that are being watched.

    Examples
    --------
    >>> heard = []
    >>> feedback = Feedback(on_warning=heard.append)
    >>> feedback.about("zinc").warn("Two samples share a place.")
    >>> heard
    ['zinc: Two samples share a place.']
    """

    on_note: Callable[[str], None] = _logger.info
    on_warning: Callable[[str], None] = _logger.warning
    on_progress: Callable[[float], None] = _ignore
    is_cancelled: Callable[[], bool] = _never
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    usages: list[Usage] | None = field(default=None, repr=False)
    wording: Wording = field(default=Wording(), repr=False)

    def note(self, text: str) -> None:
        """State something that was chosen or done."""
        if text not in self.notes:
            self.notes.append(text)
            self.on_note(text)

    def warn(self, text: str) -> None:
        """State what happened, what it does to the result and what to do. The `text` names parameters by their ids."""
        text = self.wording.with_labels(text)
        if text not in self.warnings:
            self.warnings.append(text)
            self.on_warning(text)

    def expect(self, given: Iterable[str]) -> Usage:
        """Start to watch the parameters whose ids are `given`, and return the watch.

        From now on, `used` speaks of these alone.
        """
        usage = Usage(given)
        if self.usages is not None:
            self.usages.append(usage)
        return usage

    def used(self, *names: str) -> None:
        """State that the parameters with these `names` take effect, so that they draw no warning of having none."""
        if self.usages:
            self.usages[-1].used(*names)

    def warn_of_unused(self, usage: Usage | None = None) -> None:
        """Warn of each watched parameter that took no effect: those of one `usage`, or by default of all.

        Call this once every parameter that counts has been used.
        """
        usages = [usage] if usage else self.usages or []
        for watched in usages:
            for name in watched.pop_unused():
                text = tr("{name} has no effect here, so the result is the same as without it. {advice}")
                self.warn(text.format(name=name, advice=self.wording.when_it_counts(name)))

    def check(self) -> None:
        """Raise `Cancelled` if the user has asked to stop."""
        if self.is_cancelled():
            raise Cancelled(tr("Cancelled. No output was changed."))

    def progress(self, fraction: float) -> None:
        """Report that a `fraction` from 0 to 1 is done, and raise `Cancelled` if the user has asked to stop."""
        self.on_progress(fraction)
        self.check()

    def part(self, start: float, end: float) -> Feedback:
        """Return the feedback for a stage, whose progress from 0 to 1 is this one's from `start` to `end`."""

        def on_progress(fraction: float) -> None:
            self.on_progress(start + fraction * (end - start))

        return replace(self, on_progress=on_progress)

    def about(self, subject: str) -> Feedback:
        """Return feedback whose messages start with `subject`, such as the name of a field or a rock type."""
        return replace(
            self,
            on_note=lambda text: self.note(f"{subject}: {text}"),
            on_warning=lambda text: self.warn(f"{subject}: {text}"),
            notes=[],
            warnings=[],
        )

    @classmethod
    def for_run(cls, given: Feedback | None) -> Feedback:
        """Return the feedback that a public function works with.

        That is a copy of the `given` one without messages. If one public function calls another, the run has
        already begun, and both share the same feedback.
        """
        if given is not None and given.usages is not None:
            return given
        return replace(given or cls(), notes=[], warnings=[], usages=[])

    def muted(self) -> Feedback:
        """Return feedback for trial work, which says nothing but can still be cancelled."""
        return Feedback(_ignore, _ignore, _ignore, self.is_cancelled, usages=self.usages)
