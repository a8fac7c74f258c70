"""How realizations reproduce the histogram, the variogram and the relations between variables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..assess.reproduction import AxisVariogram, axis_variograms
from ..base.language import tr
from ..data.grid import Grid
from ..methods.simulation import Subject
from ..model.base import Relation
from ..transform.normal_scores import NormalScores
from ..variogram.experimental import Pairs
from .page import Page
from .plots import DATA, MODEL, SIMULATED, finish_variogram, label, show_band, show_points

_CELLS_PER_HISTOGRAM = 50_000
_PROBABILITIES = np.linspace(0.005, 0.995, 199)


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


def histogram_section(page: Page, subject: Subject, values: np.ndarray) -> None:
    """`values` is `(realizations, the subject's cells)`."""
    some = values[:, :: 1 + values.shape[1] // _CELLS_PER_HISTOGRAM].astype(float)
    some = some[:, np.isfinite(some[0])]
    if not some.size:
        return
    curves = np.quantile(some, _PROBABILITIES, axis=1).T
    rows = [(tr("realizations, on average"), some.mean(), some.std(axis=1).mean(), *curves.mean(axis=0)[[19, 99, 179]])]
    variable, target = subject.variable, None
    if len(variable.samples) > 1:
        data, weights = variable.samples.values, variable.weights
        order = np.argsort(data)
        target = np.interp(
            _PROBABILITIES, (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum(), data[order]
        )
        mean = np.average(data, weights=weights)
        rows.append(
            (
                tr("samples, declustered"),
                mean,
                np.sqrt(np.average((data - mean) ** 2, weights=weights)),
                *target[[19, 99, 179]],
            )
        )
        rows.append((tr("samples, as they are"), data.mean(), data.std(), *np.percentile(data, [10, 50, 90])))

    def draw(panels: Sequence[Any]) -> None:
        low, high = curves.mean(axis=0)[[0, -2]]
        edges = np.linspace(low, max(high, low + 1e-6 * (abs(low) or 1)), 31)
        panels[0].hist(
            edges[:-1],
            edges,
            weights=np.histogram(some, edges)[0] / some.size,
            color=SIMULATED,
            alpha=0.5,
            label=tr("realizations"),
        )
        panels[1].plot(curves.T, _PROBABILITIES, color=SIMULATED, alpha=0.4, linewidth=1)
        if target is not None:
            panels[0].hist(
                data,
                edges,
                weights=weights / weights.sum(),
                histtype="step",
                color=DATA,
                linewidth=1.5,
                label=tr("samples, declustered"),
            )
            panels[1].plot(target, _PROBABILITIES, color=DATA, linewidth=1.5)
        label(panels[0], "", variable.samples.name, tr("share"), legend=True)
        label(panels[1], "", variable.samples.name, tr("cumulative probability"))

    page.figure(draw, 2, tr("The histogram of the realizations against that of the data."))
    page.table(
        [(name, *map(float, rest)) for name, *rest in rows],
        ("", tr("mean"), tr("standard deviation"), "P10", "P50", "P90"),
    )


def _scorer(values: np.ndarray) -> NormalScores:
    finite = values[np.isfinite(values)].astype(float)
    finite = finite[:: 1 + len(finite) // 5000]
    return NormalScores.of(finite, np.ones(len(finite)), (finite.min(), finite.max()))


def relation_section(page: Page, name: str, relation: Relation, box: Grid, main: np.ndarray, other: np.ndarray) -> None:
    """`main` and `other` are `(realizations or 1, nodes)`. Correlations are of normal scores, to suit any skew."""
    cells = np.flatnonzero(np.isfinite(main[0] + other[0]))
    cells = np.random.default_rng(0).choice(cells, min(len(cells), 3000), replace=False)
    scorers = [_scorer(main), _scorer(other)]

    def scores(values: np.ndarray, scorer: NormalScores) -> np.ndarray:
        distinct = np.unique(scorer.values)
        return np.interp(values, distinct, scorer.forward(distinct))

    simulated, sampled = (list(map(scores, pair, scorers)) for pair in ((main[:8], other[:8]), relation.samples))
    found = axis_variograms(box, simulated[0], simulated[1])[:2]
    pairs = (
        Pairs.among(relation.coordinates, max(axis.lags[-1] for axis in found))
        if len(relation.coordinates) > 5 and found
        else None
    )

    def draw(panels: Sequence[Any]) -> None:
        panels[0].scatter(
            other[0, cells],
            main[0, cells],
            s=3,
            color=SIMULATED,
            alpha=0.4,
            linewidths=0,
            label=tr("realization {number}").format(number=1),
        )
        panels[0].scatter(
            *relation.samples[::-1, :: 1 + relation.samples.shape[1] // 2000],
            s=6,
            color=DATA,
            linewidths=0,
            label=tr("samples"),
        )
        label(panels[0], "", relation.name, name, legend=True)
        for axes, axis in zip(panels[1:], found):
            show_band(axes, axis.lags, axis.semivariances, tr("realizations"))
            if pairs:
                show_points(axes, pairs.variogram(sampled[0], sampled[1], axis.direction, 10), DATA, tr("samples"))
            finish_variogram(axes, axis.name, signed=True)

    page.heading(tr("{first} and {second}").format(first=name, second=relation.name))
    page.figure(
        draw,
        1 + len(found),
        tr("The two variables against each other, and the cross variogram of their normal scores."),
    )
    pooled = [np.broadcast_to(layer[:, cells], (len(simulated[0]), len(cells))).ravel() for layer in simulated]
    rows = [(tr("realizations"), float(np.corrcoef(pooled)[0, 1]))]
    page.table(
        rows + ([(tr("samples"), float(np.corrcoef(sampled)[0, 1]))] if pairs else []),
        ("", tr("correlation of normal scores")),
    )
