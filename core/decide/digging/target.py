"""The *target*, which is the ground that should be dug: that with values beyond a limit, or that of one class.

The user's choice is checked against the stack of realizations, and becomes a test of its values and a name in words.
A stack of classes holds whole numbers, the *codes*, and its *legend* gives each code a name.
"""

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
    """Which values of a stack are to be dug.

    Attributes
    ----------
    words
        The target's name in a sentence, such as "ground with zinc above 500 mg/kg".
    title
        Its name in that of a layer, such as "zinc above 500 mg/kg".
    compare
        `np.greater`, `np.less` or `np.equal`, which is given the stack's values and `value`.
    value
        The limit, or the code of the class.
    """

    words: str
    title: str
    compare: Callable[..., np.ndarray]
    value: float

    @classmethod
    def of(
        cls, stack: Stack, threshold: float | None, below: bool, dig_class: str | int | None, feedback: Feedback
    ) -> Target:
        """Return the target that the user's parameters choose in a `stack`.

        It is the class `dig_class`, a name or a code, if the stack has a legend, or if a class is given and no
        threshold. Otherwise it is the ground above `threshold`, or `below` it; `None` stands for the threshold that the
        stack was simulated with. Parameters of the other kind are handed to `feedback.expect`, so that the run warns
        that they have no effect. Raises `InputError` if the class or the threshold is missing or wrong.
        """
        require_finite("THRESHOLD", threshold)
        if stack.legend or (dig_class is not None and threshold is None):
            unused_parameters = []
            if threshold is not None:
                unused_parameters.append("THRESHOLD")
            if below:
                unused_parameters.append("BELOW")
            feedback.expect(unused_parameters)
            return _class_target(stack, dig_class, feedback)

        if threshold is None:
            threshold = _recorded_threshold(stack, feedback)
        feedback.expect([] if dig_class is None else ["CLASS"])
        return _threshold_target(stack, threshold, below)

    def holds(self, values: np.ndarray) -> np.ndarray:
        """Return whether each of a stack's `values` is target.

        They are compared in the stack's own precision, Float32, so that a value at the limit is not beyond it.
        """
        return self.compare(values, np.float32(self.value))


def _threshold_target(stack: Stack, threshold: float, below: bool) -> Target:
    """Return the target of the values above `threshold`, or `below` it, named with the stack's variable and unit."""
    compare: Callable[..., np.ndarray]
    if below:
        words = tr("ground with {name} below {limit}")
        title = tr("{name} below {limit}")
        compare = np.less
    else:
        words = tr("ground with {name} above {limit}")
        title = tr("{name} above {limit}")
        compare = np.greater
    limit = f"{threshold:.10g} {stack.tags.get('UNIT', '')}".strip()
    return Target(
        words=words.format(name=stack.name, limit=limit),
        title=title.format(name=stack.name, limit=limit),
        compare=compare,
        value=threshold,
    )


def _recorded_threshold(stack: Stack, feedback: Feedback) -> float:
    """Return the threshold that condsim recorded in the stack's metadata, with a note, or raise `InputError`."""
    if "CONDSIM_FORMAT" not in stack.tags or "THRESHOLD" not in stack.tags:
        raise InputError(
            tr("Give THRESHOLD, the limit or cut-off above which ground is to be dug. INPUT records none.")
        )
    threshold = float(stack.tags["THRESHOLD"])
    feedback.note(tr("THRESHOLD is {value:.10g}, the one that INPUT was made with.").format(value=threshold))
    return threshold


def _class_target(stack: Stack, dig_class: str | int | None, feedback: Feedback) -> Target:
    """Return the target of the class `dig_class`, a name or a code, or raise `InputError` if the stack lacks it."""
    if legend := stack.legend:
        code, name = _class_in_legend(legend, dig_class)
    else:
        name = str(dig_class)
        code = _code_without_legend(stack, name, feedback)
    words = tr("ground of the class '{name}'").format(name=name)
    return Target(words=words, title=name, compare=np.equal, value=code)


def _class_in_legend(legend: Legend, dig_class: str | int | None) -> tuple[int, str]:
    """Return the code and the name of the class that `dig_class` means.

    A number is a code. A text is tried as a name, then as a name in any case, and then as a code, until just one class
    matches. Otherwise, or for `None`, an `InputError` lists the classes.
    """
    classes = list(zip(legend.codes, legend.names))
    choices = ", ".join(name if name == str(code) else f"{name} ({code})" for code, name in classes)
    if dig_class is None:
        text = tr("INPUT holds classes. Give the one to dig as CLASS, by its name or code: {classes}.")
        raise InputError(text.format(classes=choices))

    class_text = str(dig_class).strip()
    by_name = [(code, name) for code, name in classes if name == class_text]
    by_any_case = [(code, name) for code, name in classes if name.casefold() == class_text.casefold()]
    by_code = [(code, name) for code, name in classes if str(code) == class_text.removesuffix(".0")]
    attempts = [by_name, by_any_case, by_code] if isinstance(dig_class, str) else [by_code]
    for matches in attempts:
        if len(matches) == 1:
            return matches[0]
    text = tr("{name} cannot be '{value}'. Choose one of: {choices}.")
    raise InputError(text.format(name="CLASS", value=class_text, choices=choices))


def _code_without_legend(stack: Stack, class_text: str, feedback: Feedback) -> int:
    """Return the code that `class_text` states, for a stack from another program that holds codes but no legend.

    Raises `InputError` unless the text is a whole number, a quick sample of the stack shows only whole numbers, and
    some realization holds the code. A code that the stack does not hold would read as an all-clear.
    """
    is_whole_number = re.fullmatch(r"\s*-?\d+\s*", class_text)
    if is_whole_number and not np.any(stack.glance() % 1):
        code = int(class_text)
        for realization in range(stack.realizations):
            feedback.check()
            if np.any(stack.realization(realization) == code):
                return code
    text = tr(
        "CLASS is '{name}', but INPUT has no list of classes, and no class with that code. Give one of its codes, or "
        "for amounts give THRESHOLD."
    )
    raise InputError(text.format(name=class_text))
