"""The cross-validation report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..assess.validation import INTERVALS, Validation
from ..base.feedback import Feedback
from ..base.language import tr
from .page import Page
from .plots import DATA, MODEL, SIMULATED, label


def validation_report(found: Validation, name: str, feedback: Feedback) -> str:
    page, count = Page(tr("Cross-validation of {name}").format(name=name), feedback), len(found.observed)
    page.warnings()
    page.table(
        [
            (tr("Samples predicted"), count),
            (tr("Root mean square error (RMSE)"), found.rmse),
            (tr("Standard deviation of the samples, for comparison"), float(found.observed.std())),
            (tr("Mean error"), found.bias),
            (tr("Continuous ranked probability score (CRPS)"), found.mean_crps),
            (tr("Values within the 90% interval"), f"{found.coverage:.1%}"),
            (tr("Variogram"), found.variogram),
        ]
    )
    page.text(
        tr(
            "RMSE judges the mean alone. CRPS judges the whole distribution, in the data's units; lower is better for "
            "both."
        )
    )
    some, errors = slice(None, None, 1 + count // 5000), found.mean - found.observed

    def draw(panels: Sequence[Any]) -> None:
        chance = 2 * np.sqrt(INTERVALS * (1 - INTERVALS) / count)
        panels[0].fill_between(
            INTERVALS, INTERVALS - chance, INTERVALS + chance, color="#dddddd", label=tr("within chance")
        )
        panels[0].plot([0, 1], [0, 1], color=MODEL, linewidth=0.8)
        panels[0].plot(INTERVALS, found.inside.mean(axis=1), "o-", color=DATA, markersize=4)
        label(panels[0], "", tr("probability of the interval"), tr("share of values that it holds"), legend=True)
        span = [found.observed.min(), found.observed.max()]
        panels[1].plot(span, span, color=MODEL, linewidth=0.8)
        panels[1].scatter(found.mean[some], found.observed[some], s=10, color=SIMULATED, linewidths=0)
        label(panels[1], "", tr("predicted mean"), tr("observed"))
        width = float(np.percentile(np.abs(errors), 95)) or 1.0
        dots = panels[2].scatter(
            *found.coordinates[some, :2].T,
            c=errors[some],
            s=16,
            cmap="RdBu_r",
            vmin=-width,
            vmax=width,
            edgecolors="#888888",
            linewidths=0.3,
        )
        panels[2].figure.colorbar(dots, ax=panels[2], shrink=0.8)
        panels[2].set(aspect="equal", xticks=[], yticks=[])
        label(panels[2], tr("predicted less observed"))

    page.figure(
        draw,
        3,
        tr(
            "Honest intervals follow the diagonal. Below it they are too narrow, and above it too wide. Many equal "
            "values lift the curve, since an interval that ends on such a value holds it."
        ),
    )
    page.choices()
    return page.html()
