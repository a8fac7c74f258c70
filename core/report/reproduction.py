"""The plots behind the run report's checks: how realizations reproduce the histogram, the variogram and relations.

A *subject* is one Gaussian field of a run with its variable, samples and variogram. Its *residuals* are its samples on
the Gaussian scale, less any trend. Its `Area` holds the first realizations in the cells where it was simulated, and two
sets of weights for its samples: *declustering* weights, which are low where samples crowd, and weights *by area*, the
share of those cells to which each sample is the nearest. A *relation* ties the main variable to another, and its
`samples` `(2, n)` are the values of both at its `coordinates`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..assess.checks import Honouring
from ..assess.means import Area
from ..assess.reproduction import AxisVariogram, RelationChecks
from ..base.language import tr
from ..data.samples import Samples
from ..methods.simulation import Subject
from ..variogram.experimental import Pairs
from .page import INTERVAL, Page
from .plots import (
    DATA,
    MODEL,
    SIMULATED,
    curve_lags,
    finish_variogram,
    label_plot,
    show_band,
    show_diagonal,
    show_points,
    stride,
)

# These are judgements of what a small plot can show.
_BARS = 24  # of a histogram
_MOST_DOTS = 2000  # in a scatter plot
_SAMPLE_LAGS = 10  # classes of distance in the samples' variogram
_FEWEST_FOR_VARIOGRAM = 6  # samples

_PROBABILITIES = np.linspace(0.005, 0.995, 199)  # every half percent, at which distributions are drawn
_TABLED_INDICES = [19, 99, 179]  # where 10%, 50% and 90% stand among those


class _Weighting(NamedTuple):
    """One way to weight the samples: its `name`, its `weights` with a sum of 1, and the `style` of its lines."""

    name: str
    weights: np.ndarray
    style: dict[str, Any]


def _sample_pairs(coordinates: np.ndarray, variograms: Sequence[AxisVariogram]) -> Pairs | None:
    """Return the pairs of samples within the longest lag of the `variograms`, or `None` if there is too little."""
    if len(coordinates) < _FEWEST_FOR_VARIOGRAM or not variograms:
        return None
    return Pairs.among(coordinates, max(variogram.lags[-1] for variogram in variograms))


def add_variograms(page: Page, subject: Subject, variograms: list[AxisVariogram]) -> None:
    """Plot the realizations' `variograms`, one for each axis of the grid, with the model's and the samples'."""
    if not variograms:
        return
    residuals = subject.residuals
    pairs = _sample_pairs(residuals.coordinates, variograms)

    def draw(panels: Sequence[Any]) -> None:
        """Draw in each panel the realizations as a band, the model as a line and the samples as dots."""
        for axes, simulated in zip(panels, variograms):
            show_band(axes, simulated.lags, simulated.semivariances, tr("realizations"))
            lags = curve_lags(simulated.lags[-1], 100)
            modelled = subject.variogram.semivariance(lags[:, None] * simulated.direction)
            axes.plot(lags, modelled, color=MODEL, label=tr("model"))
            if pairs:
                sampled = pairs.variogram(residuals.values, direction=simulated.direction, lags=_SAMPLE_LAGS)
                show_points(axes, sampled, DATA, tr("samples"))
                axes.set_xlim(right=1.03 * simulated.lags[-1])  # the samples' lags reach as far as the longest axis
            finish_variogram(axes, simulated.name)

    caption = tr(
        "How much two places differ, by their distance. The realizations should lie near the model, or where samples "
        "are dense, near the samples. The values are on the Gaussian scale of the simulation, without any local mean, "
        "and not in the data's units."
    )
    page.figure(draw, len(variograms), caption)


def add_histogram(page: Page, area: Area) -> None:
    """Compare the realizations' distribution with the samples': as histograms, as cumulative curves and in a table."""
    samples = area.subject.variable.samples
    quantiles = np.quantile(area.values, _PROBABILITIES, axis=1).T  # (realizations, probabilities)
    weightings = []
    if len(samples) > 1:
        solid = {"color": DATA, "linewidth": 1.5}
        dashed = {"color": MODEL, "linewidth": 0.8, "linestyle": "--"}
        weightings.append(_Weighting(tr("samples, over the simulated area"), area.weights, solid))
        weightings.append(_Weighting(tr("samples, declustered"), area.declustered, dashed))

    def draw(panels: Sequence[Any]) -> None:
        histogram_axes, cumulative_axes = panels
        # The bars span 0.5% to 99% of a typical realization, so that one long tail cannot squeeze them.
        low, high = np.median(quantiles, axis=0)[[0, -2]]
        high = max(high, low + 1e-6 * (abs(low) or 1))
        _show_histograms(histogram_axes, area.values, samples, weightings, np.linspace(low, high, _BARS + 1))
        _show_cumulative_curves(cumulative_axes, quantiles, samples, weightings)
        cumulative_axes.set_xlim(histogram_axes.get_xlim())

    page.figure(draw, 2, tr("Each realization has its own histogram. The band holds nine in ten of them."))
    header = ("", tr("mean"), tr("standard deviation"), "P10", "P50", "P90")
    page.table(_distribution_rows(area.values, quantiles, samples.values, weightings), header)


def _show_histograms(
    axes: Any, realizations: np.ndarray, samples: Samples, weightings: Sequence[_Weighting], edges: np.ndarray
) -> None:
    """Draw the mean histogram of the `realizations` `(count, cells)` as bars, and the samples' as outlines.

    The bars lie between the `edges`. With several realizations, each bar gets a line for its 90% interval.
    """
    counts = np.array([np.histogram(values, edges)[0] for values in realizations])
    shares = counts / realizations.shape[1]
    axes.bar(
        edges[:-1],
        shares.mean(axis=0),
        width=np.diff(edges),
        align="edge",
        color=SIMULATED,
        alpha=0.35,
        linewidth=0,
        label=tr("realizations"),
    )
    if len(realizations) > 1:
        middles = (edges[:-1] + edges[1:]) / 2
        low, high = np.percentile(shares, INTERVAL, axis=0)
        axes.vlines(middles, low, high, lw=3, color=SIMULATED, label=tr("realizations, 5% to 95%"))
    for name, weights, style in weightings:
        axes.hist(samples.values, edges, weights=weights, histtype="step", label=name, **style)
    label_plot(axes, x=samples.name, y=tr("share"), legend=True)


def _show_cumulative_curves(
    axes: Any, quantiles: np.ndarray, samples: Samples, weightings: Sequence[_Weighting]
) -> None:
    """Draw the median and the 90% interval of the realizations' cumulative distributions, and the samples' curves.

    `quantiles` has a row for each realization, with its values at `_PROBABILITIES`.
    """
    axes.plot(np.median(quantiles, axis=0), _PROBABILITIES, color=SIMULATED, label=tr("realizations"))
    if len(quantiles) > 1:
        low, high = np.percentile(quantiles, INTERVAL, axis=0)
        name = tr("realizations, 5% to 95%")
        axes.fill_betweenx(_PROBABILITIES, low, high, alpha=0.3, lw=0, color=SIMULATED, label=name)
    for name, weights, style in weightings:
        axes.plot(_weighted_quantiles(samples.values, weights), _PROBABILITIES, label=name, **style)
    label_plot(axes, x=samples.name, y=tr("cumulative probability"), legend=True)


def _distribution_rows(
    realizations: np.ndarray, quantiles: np.ndarray, sample_values: np.ndarray, weightings: Sequence[_Weighting]
) -> list[list[object]]:
    """Return the rows of a table, each with a name, a mean, a standard deviation, and P10, P50 and P90.

    The first row averages those figures over the `realizations` `(count, cells)`, whose `quantiles` at `_PROBABILITIES`
    are given. If there are `weightings`, a row follows for the samples under each, and one for them without weights.
    """

    def row(name: str, mean: float, deviation: float, percentiles: np.ndarray) -> list[object]:
        return [name, float(mean), float(deviation), *percentiles.tolist()]

    percentiles = quantiles.mean(axis=0)[_TABLED_INDICES]
    rows = [row(tr("realizations, on average"), realizations.mean(), realizations.std(axis=1).mean(), percentiles)]
    for name, weights, _ in weightings:
        mean = float(weights @ sample_values)
        deviation = np.sqrt(weights @ (sample_values - mean) ** 2)
        rows.append(row(name, mean, deviation, _weighted_quantiles(sample_values, weights)[_TABLED_INDICES]))
    if weightings:
        percentiles = np.percentile(sample_values, [10, 50, 90])
        rows.append(row(tr("samples, as they are"), sample_values.mean(), sample_values.std(), percentiles))
    return rows


def _weighted_quantiles(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return the quantiles at `_PROBABILITIES` of `values` whose `weights` sum to 1.

    Each value stands at the middle of its own weight on the cumulative scale, and quantiles are interpolated between.
    """
    order = np.argsort(values)
    order = order[weights[order] > 0]
    probabilities = np.cumsum(weights[order]) - weights[order] / 2
    return np.interp(_PROBABILITIES, probabilities, values[order])


def add_samples_against_cells(page: Page, honouring: Honouring | None) -> None:
    """Plot the value of each sample's cell in the first realization against the sample's own.

    Nothing is added without samples, or if all cells equal their samples at the precision of a raster.
    """
    if honouring is None or np.array_equal(*honouring.pairs.astype(np.float32)):
        return
    observed, simulated = honouring.pairs[:, :: stride(honouring.pairs.shape[1], _MOST_DOTS)]

    def draw(panels: Sequence[Any]) -> None:
        axes = panels[0]
        show_diagonal(axes, observed.min(), observed.max())
        axes.scatter(observed, simulated, s=10, color=DATA, linewidths=0, zorder=3)
        label_plot(axes, x=tr("sample"), y=tr("its cell in realization 1"))

    page.figure(draw, 1, tr("A sample that its cell holds exactly lies on the line."))


def add_relation(page: Page, name: str, checks: RelationChecks) -> None:
    """Show how the main variable, called `name`, goes with another one, in the realizations and in the samples.

    The section has a scatter plot in the data's units, and the cross variograms and correlation of the normal scores.
    """
    relation = checks.relation
    pairs = _sample_pairs(relation.coordinates, checks.variograms)

    def draw_scatter(axes: Any) -> None:
        """Plot the main variable against the other, at cells of the first realization and at the samples."""
        main_values, other_values = checks.scatter
        title = tr("realization {number}").format(number=1)
        axes.scatter(other_values, main_values, s=3, color=SIMULATED, alpha=0.4, linewidths=0, label=title)
        main_values, other_values = relation.samples[:, :: stride(relation.samples.shape[1], _MOST_DOTS)]
        axes.scatter(other_values, main_values, s=6, color=DATA, linewidths=0, label=tr("samples"))
        label_plot(axes, x=relation.name, y=name, legend=True)

    def draw(panels: Sequence[Any]) -> None:
        """Draw the scatter plot, and then the cross variogram along each axis."""
        draw_scatter(panels[0])
        for axes, simulated in zip(panels[1:], checks.variograms):
            show_band(axes, simulated.lags, simulated.semivariances, tr("realizations"))
            if pairs:
                main_scores, other_scores = checks.sampled
                sampled = pairs.variogram(main_scores, other_scores, direction=simulated.direction, lags=_SAMPLE_LAGS)
                show_points(axes, sampled, DATA, tr("samples"))
            finish_variogram(axes, simulated.name, signed=True)

    page.heading(tr("{first} and {second}").format(first=name, second=relation.name))
    caption = tr(
        "The two variables against each other, and their cross variogram, which shows how they change together with "
        "distance. The realizations should resemble the samples. Normal scores are the values' ranks on a bell curve."
    )
    page.figure(draw, 1 + len(checks.variograms), caption)
    rows = [(tr("realizations"), checks.correlation)]
    if checks.check and len(relation.coordinates):
        rows.append((tr("samples, over the simulated area"), checks.check.expected))
    page.table(rows, ("", tr("correlation of normal scores")))
