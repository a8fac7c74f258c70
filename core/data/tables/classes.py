"""Reading a column of classes, such as soil types, and telling it from a column of measurements.

Classes may be written as names or as numbers, so the type of a cell does not show what a column holds. Repetition does:
a few classes recur in many samples, while measurements and the samples' own labels seldom repeat.

`class_label` gives a cell as text, which is the same for 3 and 3.0, and empty for `None` or NaN. `read_entry` gives
`None` for text that is no measurement, and else its `numeral`: the number as text, which is empty for a word such as
ND. `Samples.classes` has the name of each class by its code.
"""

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
"""The most classes or rock types that a run takes; a judgement."""

FOR_MISSING = re.compile(r"(?i)n/?a|#n/a|nan|null|none|no ?data|unknown|missing|[-?.]+|-9{2,}")
"""Matches the usual ways to write that a cell has no value."""

# All of these are judgements.
_FEW_CLASSES = 12  # so many whole numbers pass as classes, however seldom they repeat
_VERY_FEW_CLASSES = 3  # and so many numbers with decimals, or names
_SAMPLES_PER_CLASS = 5  # more numbers than those must each have so many samples on average
_SHARE_OF_NAMES = 0.9  # a column holds names if more than this share of its filled cells do
_INSPECTED_LABELS = 10 * MOST_CLASSES  # no more are read as numbers, to save time


def holds_names(column: Column) -> bool:
    """Return whether the column holds names of classes.

    It does if nearly all its filled cells are text that is no measurement, with 2 to `MOST_CLASSES` different texts.
    """
    counts = Counter(label for label in map(class_label, column.cells) if label and not FOR_MISSING.fullmatch(label))
    name_counts = [count for label, count in counts.items() if read_entry(label) is None]
    return 1 < len(name_counts) <= MOST_CLASSES and sum(name_counts) > _SHARE_OF_NAMES * sum(counts.values())


def read_classes(column: Column, coordinates: np.ndarray, rules: Rules, feedback: Feedback) -> Samples:
    """Return a sample for each row of a column of classes, at the `coordinates` `(n, 2 or 3)`.

    The value is the code of the row's class, or NaN if the cell is empty or one of `rules.missing`. A class that only
    looks like a code for missing, such as "unknown", is kept with a warning.
    """
    missing_labels = {class_label(code).casefold() for code in rules.missing}
    # 3, 3.00 and 3,0 are one class.
    labels = [re.sub(r"^(-?[0-9]+)[.,]0+$", r"\1", class_label(cell)) for cell in column.cells]
    labels = ["" if label.casefold() in missing_labels else label for label in labels]
    samples = Samples.of_classes(coordinates, labels, column.name, feedback=feedback)

    class_names = (samples.classes or {}).values()
    for class_name in filter(FOR_MISSING.fullmatch, class_names):
        text = tr(
            "'{name}' has a class '{label}', which is mapped like any other. If that means missing, list it in "
            "MISSING_CODES."
        )
        feedback.warn(text.format(name=column.name, label=class_name))
    return samples


def require_classes(samples: Samples) -> None:
    """Raise `InputError` if the samples' classes look like measurements or like labels, or are fewer than two."""
    class_names = list((samples.classes or {}).values())
    class_count = len(class_names)
    sample_count = np.count_nonzero(np.isfinite(samples.values))

    if _look_continuous(class_names, sample_count):
        text = tr(
            "'{name}' has {count} different values, such as {examples}, so it looks continuous. Simulate it with "
            "gsgs, or first group it into a few classes with the field calculator."
        )
        raise InputError(text.format(name=samples.name, count=class_count, examples=", ".join(class_names[:3])))
    # The samples' own names give clearly more than one class for every two samples.
    if class_count > _VERY_FEW_CLASSES and 2 * class_count > sample_count + _VERY_FEW_CLASSES:
        text = tr(
            "'{name}' has {count} different values in {samples} samples, as labels do. Choose a field of classes."
        )
        raise InputError(text.format(name=samples.name, count=class_count, samples=sample_count))
    if class_count < 2:
        text = tr("'{name}' has fewer than two classes, so there is nothing to simulate. Choose another FIELD.")
        raise InputError(text.format(name=samples.name))


def _look_continuous(class_names: list[str], sample_count: int) -> bool:
    """Return whether the classes are too many, or are mostly numbers that seldom repeat among the samples."""
    entries = [entry for entry in map(read_entry, class_names[:_INSPECTED_LABELS]) if entry]
    with_decimals = [entry for entry in entries if entry.numeral and not entry.numeral.lstrip("-").isdecimal()]
    if len(class_names) > MOST_CLASSES or len(with_decimals) > _FEW_CLASSES:
        return True

    # Codes such as 2.1 and 2.2 are classes too, if they repeat.
    always_allowed = _VERY_FEW_CLASSES if with_decimals else _FEW_CLASSES
    seldom_repeat = sample_count < _SAMPLES_PER_CLASS * len(class_names)
    mostly_numbers = 2 * len(entries) > len(class_names)
    return len(class_names) > always_allowed and seldom_repeat and mostly_numbers


def as_classes(samples: Samples) -> Samples:
    """Return the samples with each distinct value as a class, or unchanged if they already have classes.

    Converted samples keep only their coordinates, weights and name.
    """
    if samples.classes is not None:
        return samples
    coded = Samples.of_classes(samples.coordinates, samples.values.tolist(), samples.name)
    return Samples(samples.coordinates, coded.values, weights=samples.weights, name=samples.name, classes=coded.classes)
