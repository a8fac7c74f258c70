"""The report of a computation, such as a flood model, that was run on each realization.

Each run gives some numbers or a map, and their spread over the realizations is the uncertainty of the result. The page
summarizes them, and shows whether they have *settled*: whether there were enough realizations for another set of them
to give nearly the same statistics. That is judged on one of the numbers, the *main* one.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..assess.settling import Settling
from ..base.feedback import Feedback
from ..base.language import tr
from ..run.collecting import Collector
from ..run.outputs import Outputs
from .page import Page, add_percentile_terms, format_cell
from .plots import DATA, MODEL, SIMULATED, band_style, bar_count, label_plot, show_map

_USUAL_PERCENTAGES = (10, 50, 90)  # the percentiles by which resources are customarily stated
_MOST_STEPS = 200  # numbers of realizations at which the statistics are plotted; enough for a smooth curve


def propagation_report(
    title: str,
    numbers: Mapping[str, np.ndarray],
    main: str,
    settling: Settling,
    collector: Collector,
    outputs: Outputs,
    feedback: Feedback,
) -> str:
    """Return the HTML of the report on the computation called `title`.

    `numbers` has each result by its name, with a value or NaN for each realization. `main` names the one to which
    `settling` belongs. The `collector` holds the statistics of any maps. `outputs` gives the percentiles to list and
    the threshold, which is for the cells if there are maps, and otherwise for the main number.
    """
    page = Page(tr("{name}, over the realizations").format(name=title), feedback)
    if settling.settled:  # if it has not, a warning says so
        text = tr("The result has settled with {count} realizations: more of them would change it little.")
        page.verdict(text.format(count=settling.count), good=True)
    page.warnings()
    _add_maps(page, collector)
    _add_statistics(page, numbers, list(outputs.percentages) or _USUAL_PERCENTAGES)

    main_values = numbers[main][np.isfinite(numbers[main])]
    threshold = None if collector.grid else outputs.threshold
    if threshold is not None:
        text = tr("{name} is above {threshold:g} in {share:.0%} of the realizations.")
        page.text(text.format(name=main, threshold=threshold, share=np.mean(main_values > threshold)))
    _add_settling(page, main, main_values, settling, threshold)
    page.choices()
    return page.html()


def _add_maps(page: Page, collector: Collector) -> None:
    """If the results are maps, add their mean, standard deviation and any exceedance, on the middle level."""
    grid, statistics = collector.grid, collector.statistics
    if grid is None or statistics is None:
        return
    level = grid.levels // 2

    def draw(panels: Sequence[Any]) -> None:
        show_map(panels[0], grid, statistics.mean, tr("mean"), level)
        show_map(panels[1], grid, statistics.std, tr("standard deviation"), level, colours="magma")
        if statistics.threshold is not None:
            title = tr("probability above {threshold:g}").format(threshold=statistics.threshold)
            show_map(panels[2], grid, statistics.exceedance, title, level, colours="YlOrRd", limits=(0, 1))

    panel_count = 2 if statistics.threshold is None else 3
    page.figure(draw, panel_count, tr("Each cell's statistics."), labelled=False)


def _add_statistics(page: Page, numbers: Mapping[str, np.ndarray], percentages: Sequence[float]) -> None:
    """Add a table with the mean, standard deviation and percentiles of each of the `numbers` that has finite values."""
    rows = []
    for name, values in numbers.items():
        finite_values = values[np.isfinite(values)]
        if not len(finite_values):
            continue
        deviation = finite_values.std(ddof=1) if len(finite_values) > 1 else 0.0
        percentiles = np.percentile(finite_values, percentages).tolist()
        rows.append([name, float(finite_values.mean()), float(deviation), *percentiles])
    page.heading(tr("The figures of each realization"))
    page.table(rows, ["", tr("mean"), tr("standard deviation"), *(f"P{percentage:g}" for percentage in percentages)])
    add_percentile_terms(page)


def _add_settling(page: Page, name: str, values: np.ndarray, settling: Settling, threshold: float | None) -> None:
    """Say how far chance could move the statistics of the number `name`, and plot them as realizations are added.

    `values` are its finite values, in the order of the realizations. Any `threshold` is marked on their histogram.
    """
    page.heading(tr("Has it settled?"))
    text = tr(
        "With only this many realizations, the mean of {name} may be off by {mean}, and its P10 and P90 by {ends}."
    )
    page.text(text.format(name=name, mean=format_cell(settling.mean), ends=format_cell(settling.ends)))
    if settling.chance is not None:
        page.text(tr("A probability may be off by up to {error:.2f}.").format(error=settling.chance))

    def draw(panels: Sequence[Any]) -> None:
        """Draw the histogram, and the mean, P10 and P90 of the first so many values."""
        histogram_axes, running_axes = panels
        histogram_axes.hist(values, bar_count(len(values)), color=SIMULATED)
        if threshold is not None:
            histogram_axes.axvline(threshold, color=DATA)
        label_plot(histogram_axes, x=name, y=tr("realizations"))

        counts = np.unique(np.linspace(1, len(values), _MOST_STEPS).astype(int))
        low, high = np.transpose([np.percentile(values[:count], [10, 90]) for count in counts])
        running_means = np.cumsum(values)[counts - 1] / counts
        running_axes.fill_between(counts, low, high, **band_style(SIMULATED))
        running_axes.plot(counts, running_means, color=MODEL, label=tr("mean"))
        label_plot(running_axes, x=tr("realizations"), y=name, legend=True)

    page.figure(draw, 2, tr("The distribution, and its statistics as realizations are added. They should level off."))
