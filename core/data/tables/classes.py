"""Columns that hold classes, and telling them from columns of measurements."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..samples import Samples, class_label
from .columns import Column, Rules
from .laboratory import read_entry

MOST_CLASSES = 64
_FEW_CLASSES, _SAMPLES_PER_CLASS = 12, 5  # more classes than the first must average the second, to be believed
FOR_MISSING = re.compile(r"(?i)n/?a|#n/a|nan|null|none|no ?data|unknown|missing|[-?.]+|-9{2,}")


def holds_names(column: Column) -> bool:
    """Whether nearly all that the column says is text that is no measurement, and it repeats as classes do."""
    counts = Counter(label for label in map(class_label, column.cells) if label and not FOR_MISSING.fullmatch(label))
    named = [count for label, count in counts.items() if read_entry(label) is None]
    return 1 < len(named) <= MOST_CLASSES and sum(named) > 0.9 * sum(counts.values())


def read_classes(column: Column, coordinates: np.ndarray, rules: Rules, feedback: Feedback) -> Samples:
    """The samples of a column of names or whole numbers, less the codes for missing."""
    missing = {class_label(code).casefold() for code in rules.missing}
    labels = [re.sub(r"^(-?[0-9]+)[.,]0+$", r"\1", class_label(cell)) for cell in column.cells]
    labels = ["" if label.casefold() in missing else label for label in labels]
    samples = Samples.of_classes(coordinates, labels, column.name, feedback=feedback)
    names = list((samples.classes or {}).values())
    for name in filter(FOR_MISSING.fullmatch, names):
        text = tr("'{name}' has a class '{label}'. If that means missing, list it in MISSING_CODES.")
        feedback.warn(text.format(name=column.name, label=name))
    return samples


def require_classes(samples: Samples) -> None:
    """Refuse a field that looks continuous, or that has a single class."""
    names, count = list((samples.classes or {}).values()), np.count_nonzero(np.isfinite(samples.values))
    entries = [entry for entry in map(read_entry, names[: 10 * MOST_CLASSES]) if entry]
    fractional = [entry for entry in entries if not entry.numeral.lstrip("-").isdecimal() and entry.numeral]
    # Codes such as 2.1 and 2.2 are classes too, if they repeat.
    many = len(names) > (3 if fractional else _FEW_CLASSES) and count < _SAMPLES_PER_CLASS * len(names)
    if len(names) > MOST_CLASSES or (many and 2 * len(entries) > len(names)) or len(fractional) > _FEW_CLASSES:
        text = tr(
            "'{name}' has {count} different values, such as {examples}, so it looks continuous. Simulate it with "
            "gsgs, or first group it into a few classes with the field calculator."
        )
        raise InputError(text.format(name=samples.name, count=len(names), examples=", ".join(names[:3])))
    if len(names) > 3 and 2 * len(names) > count + 3:
        text = tr(
            "'{name}' has {count} different values in {samples} samples, as labels do. Choose a field of classes."
        )
        raise InputError(text.format(name=samples.name, count=len(names), samples=count))
    if len(names) < 2:
        text = tr("'{name}' has fewer than two classes, so there is nothing to simulate. Choose another FIELD.")
        raise InputError(text.format(name=samples.name))


def as_classes(samples: Samples) -> Samples:
    """Samples whose plain values stand for classes."""
    if samples.classes is not None:
        return samples
    coded = Samples.of_classes(samples.coordinates, samples.values.tolist(), samples.name)
    return Samples(samples.coordinates, coded.values, samples.weights, name=samples.name, classes=coded.classes)
