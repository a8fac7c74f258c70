"""The report of a cross-validation of classes, such as soil types.

Each sample was hidden, and the model gave each class a probability at its place from the other samples. The page says
whether that beats knowing only the classes' proportions, whether the probabilities come true as often as they should,
and which classes are taken for which. The measure is the *Brier score*: the squared error of the probabilities,
against 1 for the true class and 0 for the others.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..assess.classes.validation import ClassValidation
from ..base.feedback import Feedback
from ..base.language import tr
from .page import Page
from .plots import SIMULATED, label_plot, show_diagonal


def class_validation_report(validation: ClassValidation, name: str, feedback: Feedback) -> str:
    """Return the HTML of the report, for the variable called `name`."""
    page = Page(tr("Cross-validation of {name}").format(name=name), feedback)
    beats_proportions = validation.brier < validation.brier_of_proportions
    if beats_proportions:
        text = tr("The map predicts the class of a hidden sample better than a guess from how common each class is.")
    else:
        text = tr(
            "The map predicts the class of a hidden sample no better than a guess from how common each class is, so "
            "it says little about where the classes lie. Add samples, or a TREND."
        )
    page.verdict(text, good=beats_proportions)
    page.warnings()
    _add_scores(page, validation)
    _add_reliability(page, validation)
    _add_confusion_matrix(page, validation)
    page.choices()
    return page.html()


def _add_scores(page: Page, validation: ClassValidation) -> None:
    """Add the table of the Brier scores and of how often the most likely class was the true one."""
    page.table(
        [
            (tr("Samples used"), len(validation.observed)),
            (tr("Brier score"), validation.brier),
            (tr("Brier score of the proportions alone"), validation.brier_of_proportions),
            (tr("Samples whose most likely class was the true one"), f"{validation.hit_rate:.0%}"),
            (tr("Share that the model expects"), f"{validation.stated_hit_rate:.0%}"),
        ]
    )
    page.text(
        tr("The Brier score is the squared error of the probabilities, summed over the classes. Lower is better.")
    )


def _add_reliability(page: Page, validation: ClassValidation) -> None:
    """Plot how often a class was the true one against the probability p that it was given, in bins of p.

    The bar of a bin with n probabilities reaches two binomial standard errors, 2 √(p (1 - p) / n), to each side.
    """
    probabilities, true_shares, counts = validation.reliability()

    def draw(panels: Sequence[Any]) -> None:
        axes = panels[0]
        show_diagonal(axes, 0, 1)
        standard_errors = np.sqrt(probabilities * (1 - probabilities) / counts)
        axes.errorbar(probabilities, true_shares, 2 * standard_errors, fmt="o", color=SIMULATED)
        label_plot(axes, x=tr("stated probability"), y=tr("share that came true"))

    page.heading(tr("Reliability"))
    caption = tr(
        "A class that is given a probability of 0.7 should be the true one 7 times in 10. If so, the dots lie on the "
        "line, to within their bars of two standard errors."
    )
    page.figure(draw, 1, caption)


def _add_confusion_matrix(page: Page, validation: ClassValidation) -> None:
    """Add a table that counts the samples by their true class, in rows, and their most likely class, in columns."""
    page.heading(tr("True classes, and those that were most likely"))
    page.text(tr("Each row has the samples of one true class, counted by the class that was predicted for them."))
    likeliest_classes = validation.probabilities.argmax(axis=0)
    rows = []
    for index, name in enumerate(validation.names):
        counts = np.bincount(likeliest_classes[validation.observed == index], minlength=len(validation.names))
        rows.append([name, *counts.tolist()])
    page.table(rows, [tr("class"), *validation.names])
