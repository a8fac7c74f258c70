"""The cross-validation report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..assess.groups import GroupScores
from ..assess.validation import INTERVALS, Validation
from ..base.feedback import Feedback
from ..base.language import tr
from .page import Page
from .plots import DATA, MODEL, SIMULATED, label


def validation_report(found: Validation, name: str, feedback: Feedback) -> str:
    page, count = Page(tr("Cross-validation of {name}").format(name=name), feedback), len(found.observed)
    page.warnings()
    page.heading(tr("Single samples"))
    _sample_verdict(page, found)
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
    _groups(page, found.groups)
    page.choices()
    return page.html()


def _sample_verdict(page: Page, found: Validation) -> None:
    excess = found.coverage - 0.9
    if excess < -found.coverage_margin:
        text = tr(
            "Failed: the 90% interval holds only {share:.0%} of the {count} samples. At single places the model is "
            "surer than it should be."
        )
    elif excess > found.coverage_margin:
        text = tr(
            "Passed, on the cautious side: the 90% interval holds {share:.0%} of the {count} samples. At single places "
            "the model is less sure than it could be, unless many values are equal."
        )
    else:
        text = tr(
            "Passed: the 90% interval holds {share:.0%} of the {count} samples, which is as near to 90% as can be "
            "expected of so many."
        )
    page.verdict(text.format(share=found.coverage, count=len(found.observed)), excess >= -found.coverage_margin)


def _groups(page: Page, groups: GroupScores | None) -> None:
    page.heading(tr("Means of groups of samples"))
    if groups is None:
        page.text(tr("Not checked: there are too few groups. Nothing here shows whether intervals for areas hold."))
        return
    count, inside = len(groups.sizes), groups.inside
    text = (
        tr(
            "Failed: the 90% interval holds the mean of only {inside} of the {count} groups, too few for chance. "
            "Expect the intervals for means and totals over areas to be too narrow as well."
        )
        if groups.too_narrow
        else tr(
            "Passed: the 90% interval holds the mean of {inside} of the {count} groups, where about {expected:.0f} are "
            "expected. So few groups can only reveal intervals that are much too narrow."
        )
    )
    page.verdict(text.format(inside=inside.sum(), count=count, expected=0.9 * count), not groups.too_narrow)
    page.text(
        tr(
            "Neighbouring samples were hidden together, and their mean was predicted. Errors that neighbours share do "
            "not average out, so this can fail where single samples pass. It is the nearest check of areas."
        )
    )
    page.table(
        [
            (tr("Groups predicted"), count),
            (tr("Samples scored in a group, on average"), round(float(groups.sizes.mean()))),
            (tr("Means of groups within the 90% interval"), f"{groups.coverage:.1%}"),
            (tr("CRPS of the means of groups"), groups.mean_crps),
        ]
    )
    ranks = 1 + np.argsort(np.argsort(groups.mean))

    def draw(panels: Sequence[Any]) -> None:
        axes = panels[0]
        axes.vlines(
            ranks, groups.lower, groups.upper, color=SIMULATED, alpha=0.5, linewidth=5, label=tr("90% interval")
        )
        axes.plot(ranks, groups.mean, "_", color=SIMULATED, markersize=7, label=tr("predicted mean"))
        axes.plot(ranks[inside], groups.observed[inside], "o", color=MODEL, markersize=4, label=tr("observed, inside"))
        axes.plot(ranks[~inside], groups.observed[~inside], "X", color=DATA, label=tr("observed, outside"))
        axes.set_xticks([])
        label(axes, "", tr("groups, in order of their predicted mean"), tr("mean of the group"), legend=True)

    page.figure(draw, 1, tr("If the intervals are honest, about one observed mean in ten lies outside its bar."))
