"""The report of a computation that was run on each realization."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..assess.settling import Settling
from ..base.feedback import Feedback
from ..base.language import tr
from ..run.collecting import Collector
from ..run.outputs import Outputs
from .page import Page, number
from .plots import DATA, MODEL, SIMULATED, label, show_map


def propagation_report(
    title: str,
    numbers: Mapping[str, np.ndarray],
    main: str,
    settling: Settling,
    collector: Collector,
    outputs: Outputs,
    feedback: Feedback,
) -> str:
    page, values = Page(tr("{name}, over the realizations").format(name=title), feedback), numbers[main]
    values, threshold = values[np.isfinite(values)], None if collector.grid else outputs.threshold
    if settling.settled:
        page.verdict(tr("The result has settled with {count} realizations.").format(count=settling.count), True)
    page.warnings()
    _maps(page, collector)
    page.heading(tr("The figures of each realization"))
    percentages = list(outputs.percentages) or [10, 50, 90]
    known = {name: own[np.isfinite(own)] for name, own in numbers.items() if np.isfinite(own).any()}
    page.table(
        [
            [name, float(own.mean()), float(own.std(ddof=int(len(own) > 1))), *np.percentile(own, percentages).tolist()]
            for name, own in known.items()
        ],
        ["", tr("mean"), tr("standard deviation"), *(f"P{p:g}" for p in percentages)],
    )
    if threshold is not None:
        text = tr("{name} is above {threshold:g} in {share:.0%} of the realizations.")
        page.text(text.format(name=main, threshold=threshold, share=np.mean(values > threshold)))
    page.heading(tr("Has it settled?"))
    text = tr(
        "Another set of as many realizations could move the mean of {name} by {mean}, and its P10 and P90 by {ends}."
    )
    page.text(text.format(name=main, mean=number(settling.mean), ends=number(settling.ends)))
    if settling.chance is not None:
        page.text(tr("It could move a probability by up to {error:.2f}.").format(error=settling.chance))

    def draw(panels: Sequence[Any]) -> None:
        panels[0].hist(values, round(len(values) ** 0.5) + 4, color=SIMULATED)
        if threshold is not None:
            panels[0].axvline(threshold, color=DATA)
        label(panels[0], "", main, tr("realizations"))
        counts = np.unique(np.linspace(1, len(values), 200).astype(int))
        low, high = np.transpose([np.percentile(values[:count], [10, 90]) for count in counts])
        panels[1].fill_between(counts, low, high, color=SIMULATED, alpha=0.3, linewidth=0, label="P10 \N{EN DASH} P90")
        panels[1].plot(counts, np.cumsum(values)[counts - 1] / counts, color=MODEL, label=tr("mean"))
        label(panels[1], "", tr("realizations"), main, legend=True)

    page.figure(draw, 2, tr("The distribution, and its statistics as realizations are added. They should level off."))
    page.choices()
    return page.html()


def _maps(page: Page, collector: Collector) -> None:
    grid, statistics = collector.grid, collector.statistics
    if grid is None or statistics is None:
        return

    def draw(panels: Sequence[Any]) -> None:
        show_map(panels[0], grid, statistics.mean, tr("mean"), grid.levels // 2)
        show_map(panels[1], grid, statistics.std, tr("standard deviation"), grid.levels // 2, "magma")
        if statistics.threshold is not None:
            title = tr("probability above {threshold:g}").format(threshold=statistics.threshold)
            show_map(panels[2], grid, statistics.exceedance, title, grid.levels // 2, "YlOrRd", (0, 1))

    page.figure(draw, 2 + (statistics.threshold is not None), tr("Each cell's statistics."), labelled=False)
