"""How realizations reproduce the histogram, the variogram and the relations between variables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..assess.checks import Honouring
from ..assess.means import Area
from ..assess.reproduction import AxisVariogram, RelationChecks
from ..base.language import tr
from ..methods.simulation import Subject
from ..variogram.experimental import Pairs
from .page import Page
from .plots import DATA, MODEL, SIMULATED, finish_variogram, label, show_band, show_points

INTERVAL = (5, 95)
_BARS = 24
_POINTS = 2000  # in a scatter plot
_PROBABILITIES = np.linspace(0.005, 0.995, 199)
_DECILES = [19, 99, 179]  # where 10%, 50% and 90% stand among those


def variogram_section(page: Page, subject: Subject, found: list[AxisVariogram]) -> None:
    residuals = subject.residuals
    pairs = (
        Pairs.among(residuals.coordinates, max(axis.lags[-1] for axis in found))
        if len(residuals.values) > 5 and found
        else None
    )

    def draw(panels: Sequence[Any]) -> None:
        for axes, axis in zip(panels, found):
            show_band(axes, axis.lags, axis.semivariances, tr("realizations"))
            lags = np.linspace(1e-6, 1, 100) * axis.lags[-1]
            axes.plot(
                lags, subject.variogram.semivariance(lags[:, None] * axis.direction), color=MODEL, label=tr("model")
            )
            if pairs:
                show_points(
                    axes, pairs.variogram(residuals.values, direction=axis.direction, lags=10), DATA, tr("samples")
                )
                axes.set_xlim(right=1.03 * axis.lags[-1])
            finish_variogram(axes, axis.name)

    if found:
        page.figure(
            draw,
            len(found),
            tr(
                "The variogram of the Gaussian field, before any local mean is added and values are transformed back. "
                "Where samples are dense, realizations follow them rather than the model."
            ),
        )


def histogram_section(page: Page, area: Area) -> None:
    samples, drawn = area.subject.variable.samples, area.values
    curves = np.quantile(drawn, _PROBABILITIES, axis=1).T
    rows = [(tr("realizations, on average"), drawn.mean(), drawn.std(axis=1).mean(), *curves.mean(axis=0)[_DECILES])]
    references = []
    if len(samples) > 1:
        references = [
            (tr("samples, over the simulated area"), area.weights, {"color": DATA, "linewidth": 1.5}),
            (tr("samples, declustered"), area.declustered, {"color": MODEL, "linewidth": 0.8, "linestyle": "--"}),
        ]
        for name, weights, _ in references:
            mean, quantiles = weights @ samples.values, _quantiles(samples.values, weights)
            rows.append((name, mean, np.sqrt(weights @ (samples.values - mean) ** 2), *quantiles[_DECILES]))
        plain = samples.values
        rows.append((tr("samples, as they are"), plain.mean(), plain.std(), *np.percentile(plain, [10, 50, 90])))

    def draw(panels: Sequence[Any]) -> None:
        low, high = np.median(curves, axis=0)[[0, -2]]  # one realization's long tail must not squeeze the bars
        edges = np.linspace(low, max(high, low + 1e-6 * (abs(low) or 1)), _BARS + 1)
        shares = np.array([np.histogram(values, edges)[0] for values in drawn]) / drawn.shape[1]
        bars = {"x": edges[:-1], "width": np.diff(edges), "align": "edge", "color": SIMULATED, "linewidth": 0}
        panels[0].bar(height=shares.mean(axis=0), alpha=0.35, label=tr("realizations"), **bars)
        panels[1].plot(np.median(curves, axis=0), _PROBABILITIES, color=SIMULATED, label=tr("realizations"))
        if len(drawn) > 1:
            band = {"color": SIMULATED, "label": tr("realizations, 5% to 95%")}
            panels[0].vlines((edges[:-1] + edges[1:]) / 2, *np.percentile(shares, INTERVAL, axis=0), lw=3, **band)
            panels[1].fill_betweenx(_PROBABILITIES, *np.percentile(curves, INTERVAL, axis=0), alpha=0.3, lw=0, **band)
        for name, weights, style in references:
            panels[0].hist(samples.values, edges, weights=weights, histtype="step", label=name, **style)
            panels[1].plot(_quantiles(samples.values, weights), _PROBABILITIES, label=name, **style)
        panels[1].set_xlim(panels[0].get_xlim())
        label(panels[0], "", samples.name, tr("share"), legend=True)
        label(panels[1], "", samples.name, tr("cumulative probability"), legend=True)

    page.figure(draw, 2, tr("Each realization has its own histogram. The band holds nine in ten of them."))
    page.table(
        [(name, *map(float, rest)) for name, *rest in rows],
        ("", tr("mean"), tr("standard deviation"), "P10", "P50", "P90"),
    )


def _quantiles(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    order = np.argsort(values)
    order = order[weights[order] > 0]
    return np.interp(_PROBABILITIES, np.cumsum(weights[order]) - weights[order] / 2, values[order])


def samples_section(page: Page, found: Honouring | None) -> None:
    """Only where some cell differs from its sample."""
    if found is None or np.array_equal(*found.pairs.astype(np.float32)):
        return
    observed, simulated = found.pairs[:, :: 1 + found.pairs.shape[1] // _POINTS]

    def draw(panels: Sequence[Any]) -> None:
        span = [observed.min(), observed.max()]
        panels[0].plot(span, span, color=MODEL, linewidth=0.8)
        panels[0].scatter(observed, simulated, s=10, color=DATA, linewidths=0, zorder=3)
        label(panels[0], "", tr("sample"), tr("its cell in realization 1"))

    page.figure(draw, 1, tr("A sample that its cell holds exactly lies on the line."))


def relation_section(page: Page, name: str, found: RelationChecks) -> None:
    relation, variograms = found.relation, found.variograms
    pairs = (
        Pairs.among(relation.coordinates, max(axis.lags[-1] for axis in variograms))
        if len(relation.coordinates) > 5 and variograms
        else None
    )

    def draw(panels: Sequence[Any]) -> None:
        first = tr("realization {number}").format(number=1)
        sampled = relation.samples[::-1, :: 1 + relation.samples.shape[1] // _POINTS]
        panels[0].scatter(*found.scatter[::-1], s=3, color=SIMULATED, alpha=0.4, linewidths=0, label=first)
        panels[0].scatter(*sampled, s=6, color=DATA, linewidths=0, label=tr("samples"))
        label(panels[0], "", relation.name, name, legend=True)
        for axes, axis in zip(panels[1:], variograms):
            show_band(axes, axis.lags, axis.semivariances, tr("realizations"))
            if pairs:
                cross = pairs.variogram(found.sampled[0], found.sampled[1], axis.direction, 10)
                show_points(axes, cross, DATA, tr("samples"))
            finish_variogram(axes, axis.name, signed=True)

    page.heading(tr("{first} and {second}").format(first=name, second=relation.name))
    page.figure(
        draw,
        1 + len(variograms),
        tr("The two variables against each other, and the cross variogram of their normal scores."),
    )
    rows = [(tr("realizations"), found.correlation)]
    if found.check and len(relation.coordinates):
        rows.append((tr("samples, over the simulated area"), found.check.expected))
    page.table(rows, ("", tr("correlation of normal scores")))
