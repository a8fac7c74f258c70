"""The report of a simulation of classes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..assess.classes.reproduction import ClassReproduction, IndicatorVariograms
from ..assess.means import chance
from ..base.feedback import Feedback
from ..base.language import tr
from ..raster.ground import size_unit
from ..raster.statistics import SampledTotals, entropy, most_likely
from .page import Page, number
from .plots import DATA, finish_variogram, hatch_beyond, plain, show_band, show_map
from .run import sampled_ground_section, show_verdicts, with_interval
from .verdicts import Verdict, percent

_PLOTTED = 9  # classes
_LEGEND_ROWS = 22  # as many lines of the legend as fit beside a map
_SHARE_MARGIN, _CONTACT_MARGIN = 0.02, 1.25  # what passes however many samples there are


def classes_report(found: ClassReproduction, sampled: SampledTotals | None, feedback: Feedback) -> str:
    summary = found.simulation.summary
    page, verdicts = Page(tr("Simulation of {name}").format(name=summary.names[0]), feedback), _verdicts(found)
    show_verdicts(page, verdicts, bool(feedback.warnings))
    page.heading(tr("The run"))
    page.table(
        [
            (tr("Realizations"), found.counts.count),
            (tr("Samples used"), summary.samples_used),
            (tr("Variogram"), summary.variogram),
            (tr("Seed"), found.seed),
        ]
    )
    _maps(page, found, sampled)
    sampled_ground_section(page, sampled, found.legend.names)
    _proportions(page, found)
    page.heading(tr("Indicator variograms"))
    for variograms in found.variograms:
        _indicators(page, found, variograms)
    _contacts(page, found)
    page.choices()
    for verdict in verdicts:
        if verdict.passed is False:
            feedback.warn(verdict.text)
    return page.html()


def _shares(found: ClassReproduction) -> np.ndarray:
    """`(classes, realizations)`."""
    areas = np.transpose(found.counts.areas)
    return areas / np.maximum(areas.sum(axis=0), 1e-300)


def _differing(contacts: np.ndarray) -> np.ndarray:
    """The share of the pairs that have two classes."""
    return 1 - np.trace(contacts, axis1=-2, axis2=-1) / np.maximum(contacts.sum(axis=(-2, -1)), 1)


def _verdicts(found: ClassReproduction) -> list[Verdict]:
    samples = tr("Honoured by their cells: {count}.").format(count=found.held)
    if others := found.simulation.summary.samples_used - found.held - found.missed:
        samples += " " + tr("Outside the area, or off their cell's centre: {count}.").format(count=others)
    if found.missed:
        text = tr("Missed for no known reason: {count}. Do not use the results, and please report this.")
        samples += " " + text.format(count=found.missed)
    proportions = Verdict(tr("Proportions"), True, tr("They agree with the samples', as closely as chance allows."))
    for name, drawn, sampled in zip(found.legend.names, _shares(found), found.by_area):
        middle = (drawn.mean() + sampled) / 2
        if abs(drawn.mean() - sampled) > _SHARE_MARGIN + chance(drawn, middle * (1 - middle) / found.effective):
            text = tr(
                "'{name}' has {found:.0%} of the realizations, but its samples are the nearest for {expected:.0%}. "
                "Check any trend, and whether the grid reaches far beyond the samples."
            )
            proportions = Verdict(
                tr("Proportions"), False, text.format(name=name, found=drawn.mean(), expected=sampled)
            )
    sampled, drawn = float(_differing(found.contacts)), _differing(found.drawn_contacts)
    text = tr(
        "{expected:.0%} of neighbouring samples differ in class, and {found:.0%} of such pairs in the realizations."
    )
    text, middle = text.format(expected=sampled, found=drawn.mean()), (sampled + drawn.mean()) / 2
    allowed = (_CONTACT_MARGIN - 1) * middle + chance(
        drawn, middle * (1 - middle) / found.simulation.summary.samples_used
    )
    passed = bool(abs(drawn.mean() - sampled) <= allowed)
    advice = "" if passed else " " + tr("Check any VARIOGRAM that you gave, and whether the cells are small enough.")
    contacts = Verdict(tr("Contacts"), passed, text + advice)
    if found.drawn_contacts.sum(axis=(1, 2)).min() < found.contacts.sum():
        contacts = Verdict(tr("Contacts"), None, tr("Too few samples lie within the simulated area."))
    return [Verdict(tr("Samples"), not found.missed, samples), proportions, contacts]


def _maps(page: Page, found: ClassReproduction, sampled: SampledTotals | None) -> None:
    grid, legend, probabilities = found.grid, found.legend, found.counts.probabilities
    maps = [(tr("realization {number}").format(number=k + 1), values) for k, values in enumerate(found.drawn[:2])]
    maps.append((tr("most likely class"), most_likely(probabilities, legend.codes)))

    def draw(panels: Sequence[Any]) -> None:
        from matplotlib.colors import ListedColormap
        from matplotlib.patches import Patch

        for axes, (title, codes) in zip(panels, maps):
            numbers = np.where(np.isnan(codes), np.nan, np.searchsorted(legend.codes, codes))
            show_map(
                axes,
                grid,
                numbers,
                title,
                found.level,
                ListedColormap(legend.colours),
                (-0.5, len(legend) - 0.5),
                False,
            )
        show_map(panels[-1], grid, entropy(probabilities), tr("entropy"), found.level, "magma_r", (0, 1))
        if sampled:
            hatch_beyond(panels, sampled.ground, found.level)
        patches = [Patch(color=colour, label=plain(name[:30])) for name, colour in zip(legend.names, legend.colours)]
        columns = -(-len(patches) // _LEGEND_ROWS)
        panels[1].legend(
            handles=patches, ncol=columns, loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8, frameon=False
        )

    caption = tr("Each realization is one possible map. The entropy is 0 where the class is certain, and at most 1.")
    page.figure(draw, len(maps) + 1, caption, 2, 4.0)


def _proportions(page: Page, found: ClassReproduction) -> None:
    page.heading(tr("Proportions"))
    areas = np.transpose(found.counts.areas) * abs(np.prod(found.grid.steps))
    header = [tr("class"), tr("samples"), tr("samples, declustered"), tr("samples, over the simulated area")]
    columns = zip(
        found.legend.names, found.sample_counts.tolist(), found.declustered, found.by_area, _shares(found), areas
    )
    page.table(
        [
            (
                name,
                count,
                percent(declustered),
                percent(by_area),
                with_interval(shares.mean(), shares, percent),
                with_interval(area.mean(), area, number),
            )
            for name, count, declustered, by_area, shares, area in columns
        ],
        [*header, tr("realizations"), tr("in {unit}").format(unit=size_unit(found.grid))],
    )


def _indicators(page: Page, found: ClassReproduction, variograms: IndicatorVariograms) -> None:
    shown = np.sort(np.argsort(-found.sample_counts, kind="stable")[:_PLOTTED])

    def draw(panels: Sequence[Any]) -> None:
        for axes, one in zip(panels, shown):
            show_band(axes, variograms.lags, variograms.drawn[:, one], tr("realizations"))
            axes.plot(variograms.lags, variograms.sampled[one], "o", color=DATA, markersize=4, label=tr("samples"))
            finish_variogram(axes, f"{found.legend.names[one]}, {variograms.name}", one == shown[0])

    caption = tr("Half the share of pairs in which one place has the class and the other has not.")
    page.figure(draw, len(shown), caption, height=2.6)


def _contacts(page: Page, found: ClassReproduction) -> None:
    page.heading(tr("Contacts"))
    page.text(
        tr(
            "The share of all contacts that each two classes have. Neighbouring samples may have other classes "
            "between them, so the realizations are also read at the samples' spacing."
        )
    )
    tables = [np.triu(one, 1) for one in (found.contacts, found.drawn_contacts.sum(axis=0), found.sides)]
    shares, names = np.array([one / max(one.sum(), 1e-300) for one in tables]), found.legend.names
    pairs = sorted(zip(*np.triu_indices(len(names), 1)), key=lambda pair: -shares[:, pair[0], pair[1]].max())
    page.table(
        [(f"{names[a]} | {names[b]}", *map(percent, shares[:, a, b])) for a, b in pairs[: 4 * _PLOTTED]],
        [tr("classes"), tr("samples"), tr("realizations, at that spacing"), tr("realizations, cell by cell")],
    )
