"""The report of a cross-validation of amounts.

Each sample was hidden, and the model gave a distribution for it from the other samples. The page says whether the 90%
intervals of those distributions hold about 90% of the true values, and gives the errors. It then does the same for the
means of *groups* of neighbouring samples that were hidden together, which is the nearest that samples get to checking
an area. CRPS is the continuous ranked probability score, which is low for a distribution that is narrow and right.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..assess.groups import GroupScores
from ..assess.validation import INTERVALS, Validation
from ..base.feedback import Feedback
from ..base.language import tr
from .page import Page
from .plots import DATA, MODEL, SIMULATED, label_plot, show_diagonal, stride

_COVERAGE = 0.9  # the share of the true values that a 90% interval should hold
# These two are judgements.
_MOST_DOTS = 5000  # in a plot of the samples
_COLOURED_PERCENTILE = 95  # of the errors' sizes, at which the colours of their map end


def validation_report(validation: Validation, name: str, feedback: Feedback) -> str:
    """Return the HTML of the report, for the variable called `name`."""
    page = Page(tr("Cross-validation of {name}").format(name=name), feedback)
    page.warnings()
    page.heading(tr("Single samples"))
    _add_sample_verdict(page, validation)
    _add_sample_scores(page, validation)

    def draw(panels: Sequence[Any]) -> None:
        _show_coverage(panels[0], validation)
        _show_predictions(panels[1], validation)
        _show_error_map(panels[2], validation)

    caption = tr(
        "Honest intervals follow the diagonal. Below it they are too narrow, and above it too wide. Many equal "
        "values lift the curve, since an interval that ends on such a value holds it."
    )
    page.figure(draw, 3, caption)
    _add_groups(page, validation.groups)
    page.choices()
    return page.html()


def _add_sample_verdict(page: Page, validation: Validation) -> None:
    """Say whether the 90% intervals hold about 90% of the samples. Holding too few fails, and too many still passes."""
    excess = validation.coverage - _COVERAGE
    margin = validation.coverage_margin
    if excess < -margin:
        text = tr(
            "Failed: the 90% interval holds only {share:.0%} of the {count} samples. At single places the model is "
            "surer than it should be. Look for outliers or a trend, and check any VARIOGRAM that you gave."
        )
    elif excess > margin:
        text = tr(
            "Passed, on the cautious side: the 90% interval holds {share:.0%} of the {count} samples. At single places "
            "the model is less sure than it could be, unless many values are equal."
        )
    else:
        text = tr(
            "Passed: the 90% interval holds {share:.0%} of the {count} samples, which is as near to 90% as can be "
            "expected of so many."
        )
    page.verdict(text.format(share=validation.coverage, count=len(validation.observed)), good=excess >= -margin)
    page.text(
        tr(
            "Each sample was predicted by a model that had not seen it. The 90% interval is the range in which the "
            "model expected the value, so about nine in ten measured values should lie in theirs."
        )
    )


def _add_sample_scores(page: Page, validation: Validation) -> None:
    """Add the table of the errors in predicting single samples, and say how to read them."""
    page.table(
        [
            (tr("Samples predicted"), len(validation.observed)),
            (tr("Root mean square error (RMSE)"), validation.rmse),
            (tr("Standard deviation of the samples, for comparison"), float(validation.observed.std())),
            (tr("Mean error"), validation.bias),
            (tr("Continuous ranked probability score (CRPS)"), validation.mean_crps),
            (tr("Values within the 90% interval"), f"{validation.coverage:.1%}"),
            (tr("Variogram"), validation.variogram),
        ]
    )
    page.text(
        tr(
            "RMSE is the typical error of a prediction: the further it lies below the samples' standard deviation, the "
            "more the map tells. CRPS also judges the stated uncertainty. Both are in the data's units, and lower is "
            "better. A mean error above zero means that the predictions are too high."
        )
    )


def _show_coverage(axes: Any, validation: Validation) -> None:
    """Plot the share of the samples that each central interval holds, against the interval's probability p.

    The grey band is what chance allows for n samples: two binomial standard errors, 2 √(p (1 - p) / n), to each side.
    """
    allowed = 2 * np.sqrt(INTERVALS * (1 - INTERVALS) / len(validation.observed))
    axes.fill_between(INTERVALS, INTERVALS - allowed, INTERVALS + allowed, color="#dddddd", label=tr("within chance"))
    show_diagonal(axes, 0, 1)
    axes.plot(INTERVALS, validation.inside.mean(axis=1), "o-", color=DATA, markersize=4)
    label_plot(axes, x=tr("probability of the interval"), y=tr("share of values that it holds"), legend=True)


def _show_predictions(axes: Any, validation: Validation) -> None:
    """Plot the observed values against the means of their predictions."""
    observed = validation.observed
    step = stride(len(observed), _MOST_DOTS)
    show_diagonal(axes, observed.min(), observed.max())
    axes.scatter(validation.mean[::step], observed[::step], s=10, color=SIMULATED, linewidths=0)
    label_plot(axes, x=tr("predicted mean"), y=tr("observed"))


def _show_error_map(axes: Any, validation: Validation) -> None:
    """Draw the samples in plan, in red where the prediction was too high and in blue where it was too low."""
    errors = validation.mean - validation.observed
    step = stride(len(errors), _MOST_DOTS)
    limit = float(np.percentile(np.abs(errors), _COLOURED_PERCENTILE)) or 1.0
    x, y = validation.coordinates[::step, :2].T
    dots = axes.scatter(
        x, y, c=errors[::step], s=16, cmap="RdBu_r", vmin=-limit, vmax=limit, edgecolors="#888888", linewidths=0.3
    )
    axes.figure.colorbar(dots, ax=axes, shrink=0.8)
    axes.set(aspect="equal", xticks=[], yticks=[])
    label_plot(axes, tr("predicted less observed"))


def _add_groups(page: Page, groups: GroupScores | None) -> None:
    """Add the verdict, the scores and the plot of the means of `groups`. `None` means that there were too few."""
    page.heading(tr("Means of groups of samples"))
    if groups is None:
        page.text(tr("Not checked: there are too few groups. Nothing here shows whether intervals for areas hold."))
        return

    count = len(groups.sizes)
    if groups.too_narrow:
        text = tr(
            "Failed: the 90% interval holds the mean of only {inside} of the {count} groups, too few for chance. "
            "Expect the intervals for means and totals over areas to be too narrow as well."
        )
    else:
        text = tr(
            "Passed: the 90% interval holds the mean of {inside} of the {count} groups, where about {expected:.0f} are "
            "expected. So few groups can only reveal intervals that are much too narrow."
        )
    text = text.format(inside=groups.inside.sum(), count=count, expected=_COVERAGE * count)
    page.verdict(text, good=not groups.too_narrow)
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
    caption = tr("If the intervals are honest, about one observed mean in ten lies outside its bar.")
    page.figure(lambda panels: _show_groups(panels[0], groups), 1, caption)


def _show_groups(axes: Any, groups: GroupScores) -> None:
    """Draw each group's 90% interval as a bar with its observed mean, from the lowest prediction to the highest."""
    ranks = 1 + np.argsort(np.argsort(groups.mean))
    inside = groups.inside
    axes.vlines(ranks, groups.lower, groups.upper, color=SIMULATED, alpha=0.5, linewidth=5, label=tr("90% interval"))
    axes.plot(ranks, groups.mean, "_", color=SIMULATED, markersize=7, label=tr("predicted mean"))
    axes.plot(ranks[inside], groups.observed[inside], "o", color=MODEL, markersize=4, label=tr("observed, inside"))
    axes.plot(ranks[~inside], groups.observed[~inside], "X", color=DATA, label=tr("observed, outside"))
    axes.set_xticks([])
    label_plot(axes, x=tr("groups, in order of their predicted mean"), y=tr("mean of the group"), legend=True)
