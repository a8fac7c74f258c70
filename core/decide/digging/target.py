"""The ground that is to be dug: values beyond a limit, or a class."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.settings import require_finite
from ...raster.legend import Legend
from ...raster.stack import Stack


@dataclass(frozen=True)
class Target:
    """`words` name it in a sentence, as in "ground with zinc above 500 mg/kg", and `title` in a layer's name."""

    words: str
    title: str
    compare: Callable[..., np.ndarray]
    value: float

    @classmethod
    def of(
        cls, source: Stack, threshold: float | None, below: bool, dig_class: str | int | None, feedback: Feedback
    ) -> Target:
        require_finite("THRESHOLD", threshold)
        legend = source.legend
        if legend or (dig_class is not None and threshold is None):
            feedback.expect(["THRESHOLD"] * (threshold is not None) + ["BELOW"] * below)
            code, name = (
                _listed_class(legend, dig_class) if legend else _unlisted_class(source, str(dig_class), feedback)
            )
            return cls(tr("ground of the class '{name}'").format(name=name), name, np.equal, code)
        if threshold is None:
            threshold = _recorded_threshold(source, feedback)
        feedback.expect(["CLASS"] * (dig_class is not None))
        limit = f"{threshold:.10g} {source.tags.get('UNIT', '')}".strip()
        words = tr("ground with {name} below {limit}") if below else tr("ground with {name} above {limit}")
        title = tr("{name} below {limit}") if below else tr("{name} above {limit}")
        words, title = (text.format(name=source.name, limit=limit) for text in (words, title))
        return cls(words, title, np.less if below else np.greater, threshold)

    def holds(self, values: np.ndarray) -> np.ndarray:
        """In the stack's own precision, so that a value at the limit is not beyond it."""
        return self.compare(values, np.float32(self.value))


def _recorded_threshold(source: Stack, feedback: Feedback) -> float:
    if "CONDSIM_FORMAT" not in source.tags or "THRESHOLD" not in source.tags:
        raise InputError(
            tr("Give THRESHOLD, the limit or cut-off above which ground is to be dug. INPUT records none.")
        )
    threshold = float(source.tags["THRESHOLD"])
    feedback.note(tr("THRESHOLD is {value:.10g}, the one that INPUT was made with.").format(value=threshold))
    return threshold


def _listed_class(legend: Legend, given: str | int | None) -> tuple[int, str]:
    """The code and the name of a class. A text is first taken for a name, and a number for a code."""
    classes = list(zip(legend.codes, legend.names))
    listed = ", ".join(name if name == str(code) else f"{name} ({code})" for code, name in classes)
    if given is None:
        text = tr("INPUT holds classes. Give the one to dig as CLASS, by its name or code: {classes}.")
        raise InputError(text.format(classes=listed))
    wanted = str(given).strip()
    by_name = [one for one in classes if one[1] == wanted]
    by_any_case = [one for one in classes if one[1].casefold() == wanted.casefold()]
    by_code = [one for one in classes if str(one[0]) == wanted.removesuffix(".0")]
    for matches in (by_name, by_any_case, by_code) if isinstance(given, str) else (by_code,):
        if len(matches) == 1:
            return matches[0]
    text = tr("{name} cannot be '{value}'. Choose one of: {choices}.")
    raise InputError(text.format(name="CLASS", value=wanted, choices=listed))


def _unlisted_class(source: Stack, given: str, feedback: Feedback) -> tuple[int, str]:
    """A stack from another program may hold codes without a list of their names.

    A code that it does not hold would read as an all-clear, so that is refused.
    """
    if re.fullmatch(r"\s*-?\d+\s*", given) and not np.any(source.glance() % 1):
        for index in range(source.realizations):
            feedback.check()
            if np.any(source.realization(index) == int(given)):
                return int(given), given
    text = tr(
        "CLASS is '{name}', but INPUT has no list of classes, and no class with that code. Give one of its codes, or "
        "for amounts give THRESHOLD."
    )
    raise InputError(text.format(name=given))
