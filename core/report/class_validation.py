"""The report of a cross-validation of classes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..assess.classes.validation import ClassValidation
from ..base.feedback import Feedback
from ..base.language import tr
from .page import Page
from .plots import MODEL, SIMULATED, label


def class_validation_report(found: ClassValidation, name: str, feedback: Feedback) -> str:
    page = Page(tr("Cross-validation of {name}").format(name=name), feedback)
    better = found.brier < found.brier_of_proportions
    text = (
        tr("The map predicts the classes better than their proportions alone do.")
        if better
        else tr("The map predicts the classes no better than their proportions alone do. Add samples, or a TREND.")
    )
    page.verdict(text, better)
    page.warnings()
    page.table(
        [
            (tr("Samples used"), len(found.observed)),
            (tr("Brier score"), found.brier),
            (tr("Brier score of the proportions alone"), found.brier_of_proportions),
            (tr("Share with the most likely class"), f"{found.hit_rate:.0%}"),
            (tr("Share that the model expects"), f"{found.stated_hit_rate:.0%}"),
        ]
    )
    page.text(
        tr("The Brier score is the squared error of the probabilities, summed over the classes. Lower is better.")
    )
    stated, true, counts = found.reliability()

    def draw(panels: Sequence[Any]) -> None:
        panels[0].plot([0, 1], [0, 1], color=MODEL, linewidth=0.8)
        panels[0].errorbar(stated, true, 2 * np.sqrt(stated * (1 - stated) / counts), fmt="o", color=SIMULATED)
        label(panels[0], "", tr("stated probability"), tr("share that came true"))

    page.heading(tr("Reliability"))
    page.figure(draw, 1, tr("Honest probabilities lie on the line, to within the bars of two standard errors."))
    page.heading(tr("True classes, and those that were most likely"))
    likeliest, numbers = found.probabilities.argmax(axis=0), range(len(found.names))
    rows = [np.bincount(likeliest[found.observed == one], minlength=len(numbers)).tolist() for one in numbers]
    page.table([[own, *row] for own, row in zip(found.names, rows)], [tr("class"), *found.names])
    page.choices()
    return page.html()
