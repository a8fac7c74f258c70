"""The report of a simulation of classes, such as soil or rock types.

The realizations are compared with the samples in three ways: by the classes' proportions; by their *indicator
variograms*, those of a variable that is 1 in the class and 0 elsewhere; and by their *contacts*, which count how often
each two classes are neighbours. For the last two, the realizations were read at the samples' own spacing.

A `ClassReproduction` holds those figures. This module judges them and puts them on a page. A class's share *by area* is
the share of the cells whose nearest sample has that class. Arrays list the classes in the order of the legend.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..assess.classes.reproduction import ClassReproduction, IndicatorVariograms
from ..assess.means import chance_tolerance
from ..base.feedback import Feedback
from ..base.language import tr
from ..raster.ground import size_unit
from ..raster.legend import Legend
from ..raster.statistics import SampledTotals, entropy, most_likely
from .page import Page, format_cell, percent, with_interval
from .plots import DATA, escape_for_plot, finish_variogram, hatch_beyond, show_band, show_map
from .run import add_sampled_ground, add_terms, cell_extent
from .sections.drawing import Colours
from .verdicts import Verdict, add_verdicts, join_sentences, matched_sentence, missed_sentence

# All of these are judgements. First, the differences that pass beyond what chance allows.
_SHARE_MARGIN = 0.02  # of the area
_CONTACT_MARGIN = 0.25  # of the share of neighbours that differ in class
# Then what fits on the page.
_MOST_PLOTTED = 9  # classes with a plot of their indicator variogram
_MOST_CONTACTS = 36  # rows in the table of contacts, which is all the pairs of nine classes
_LEGEND_ROWS = 22  # lines of the legend beside a map
_LONGEST_NAME = 30  # letters of a class's name in that legend

_TINY = 1e-300  # takes the place of a total of zero, so that its shares are zero


def classes_report(reproduction: ClassReproduction, sampled: SampledTotals | None, feedback: Feedback) -> str:
    """Return the HTML of the report, and warn of each check that has failed.

    `sampled` has the classes' areas within the samples' reach in each realization, or is `None` if none were kept.
    """
    summary = reproduction.simulation.summary
    page = Page(tr("Simulation of {name}").format(name=summary.names[0]), feedback)
    verdicts = [_samples_verdict(reproduction), _proportions_verdict(reproduction), _contacts_verdict(reproduction)]
    add_verdicts(page, verdicts, has_warnings=bool(feedback.warnings))
    add_terms(page)
    page.heading(tr("The run"))
    page.table(
        [
            (tr("Realizations"), reproduction.counts.count),
            (tr("Samples used"), summary.samples_used),
            (tr("Variogram"), summary.variogram),
            (tr("Seed"), reproduction.seed),
        ]
    )
    _add_maps(page, reproduction, sampled)
    add_sampled_ground(page, sampled, reproduction.legend.names)
    _add_proportions(page, reproduction)
    page.heading(tr("Indicator variograms"))
    for variograms in reproduction.variograms:
        _add_indicator_variograms(page, reproduction, variograms)
    _add_contacts(page, reproduction)
    page.choices()

    for verdict in verdicts:  # after the page has listed the warnings, or it would show each failure twice
        if verdict.passed is False:
            feedback.warn(verdict.text)
    return page.html()


def _simulated_shares(reproduction: ClassReproduction) -> np.ndarray:
    """Return each class's share of the simulated area in each realization, as `(classes, realizations)`."""
    areas = np.transpose(reproduction.counts.areas)  # in cells
    return areas / np.maximum(areas.sum(axis=0), _TINY)


def _differing_share(contacts: np.ndarray) -> np.ndarray:
    """Return the share of the pairs of neighbours that differ in class, for each table of `contacts`.

    `contacts` `(..., classes, classes)` counts the pairs by their two classes, so its diagonal has those that agree.
    """
    agreeing_pairs = np.trace(contacts, axis1=-2, axis2=-1)
    all_pairs = contacts.sum(axis=(-2, -1))
    return 1 - agreeing_pairs / np.maximum(all_pairs, 1)


def _samples_verdict(reproduction: ClassReproduction) -> Verdict:
    """Say how many samples have their own class in their cell. It fails if one on a cell's centre has not."""
    texts = [matched_sentence(reproduction.honoured)]
    excused_count = reproduction.simulation.summary.samples_used - reproduction.honoured - reproduction.missed
    if excused_count:
        texts.append(tr("Outside the area, or off their cell's centre: {count}.").format(count=excused_count))
    if reproduction.missed:
        texts.append(missed_sentence(reproduction.missed))
    return Verdict(tr("Samples"), not reproduction.missed, join_sentences(*texts))


def _proportions_verdict(reproduction: ClassReproduction) -> Verdict:
    """Say whether each class's mean share of the realizations agrees with the samples' share by area.

    The two may differ by `_SHARE_MARGIN` and two standard errors. The samples' share has the binomial variance
    p (1 - p) / n, where p is midway between the two and n is the effective number of samples. If several classes fail,
    the last is named.
    """
    title = tr("Proportions")
    verdict = Verdict(title, True, tr("Each class covers as much ground as the samples suggest, within chance."))
    for name, shares, expected in zip(reproduction.legend.names, _simulated_shares(reproduction), reproduction.by_area):
        pooled_share = (shares.mean() + expected) / 2
        sampling_variance = pooled_share * (1 - pooled_share) / reproduction.effective_samples
        if abs(shares.mean() - expected) > _SHARE_MARGIN + chance_tolerance(shares, sampling_variance):
            text = tr(
                "'{name}' covers {found:.0%} of the simulated maps, but the samples suggest {expected:.0%}, so its "
                "extent may be wrong. Check any trend, and whether the grid reaches far beyond the samples."
            )
            verdict = Verdict(title, False, text.format(name=name, found=shares.mean(), expected=expected))
    return verdict


def _contacts_verdict(reproduction: ClassReproduction) -> Verdict:
    """Say whether neighbouring samples differ in class as often as such pairs of places do in the realizations.

    The two shares may differ by `_CONTACT_MARGIN` times their mean p, and by two standard errors. The samples' share
    has the binomial variance p (1 - p) / n for n samples. The check is not made if any realization gave fewer pairs,
    over all the shifted copies of the samples' pattern at which it was read, than the samples have.
    """
    title = tr("Contacts")
    if reproduction.drawn_contacts.sum(axis=(1, 2)).min() < reproduction.contacts.sum():
        return Verdict(title, None, tr("Too few samples lie within the simulated area."))

    expected = float(_differing_share(reproduction.contacts))
    shares = _differing_share(reproduction.drawn_contacts)
    text = tr(
        "{expected:.0%} of neighbouring samples differ in class, and {found:.0%} of such pairs in the realizations."
    ).format(expected=expected, found=shares.mean())
    pooled_share = (expected + shares.mean()) / 2
    sampling_variance = pooled_share * (1 - pooled_share) / reproduction.simulation.summary.samples_used
    if abs(shares.mean() - expected) <= _CONTACT_MARGIN * pooled_share + chance_tolerance(shares, sampling_variance):
        return Verdict(title, True, text)
    advice = tr(
        "So the patches on the maps have the wrong size. Check any VARIOGRAM that you gave, and whether the cells are "
        "small enough."
    )
    return Verdict(title, False, join_sentences(text, advice))


def _add_maps(page: Page, reproduction: ClassReproduction, sampled: SampledTotals | None) -> None:
    """Add maps of one level: up to two realizations, the most likely class, and how uncertain the class is."""
    grid = reproduction.grid
    level = reproduction.level
    legend = reproduction.legend
    probabilities = reproduction.counts.probabilities
    class_maps = [
        (tr("realization {number}").format(number=index + 1), codes)
        for index, codes in enumerate(reproduction.drawn[:2])
    ]
    class_maps.append((tr("most likely class"), most_likely(probabilities, legend.codes)))

    def draw(panels: Sequence[Any]) -> None:
        """Draw the maps of classes and then the entropy, with the legend to the right of the first row."""
        colours = Colours.of_classes(legend)
        limits = (colours.low, colours.high)
        for axes, (title, codes) in zip(panels, class_maps):
            show_map(axes, grid, colours.scaled(codes), title, level, colours.ramp, limits, with_bar=False)
        show_map(panels[-1], grid, entropy(probabilities), tr("entropy"), level, colours="magma_r", limits=(0, 1))
        if sampled:
            hatch_beyond(panels, sampled.ground, level)
        _show_legend(panels[1], legend)

    caption = tr(
        "Each realization is one possible map. The entropy shows how uncertain the class is: 0 where it is certain, "
        "and 1 where all classes are equally likely."
    )
    page.figure(draw, len(class_maps) + 1, caption, columns=2, height=4.0)


def _show_legend(axes: Any, legend: Legend) -> None:
    """List the classes with their colours to the right of a map, in as many columns as they need."""
    from matplotlib.patches import Patch

    patches = [
        Patch(color=colour, label=escape_for_plot(name[:_LONGEST_NAME]))
        for name, colour in zip(legend.names, legend.colours)
    ]
    columns = math.ceil(len(patches) / _LEGEND_ROWS)
    axes.legend(handles=patches, ncol=columns, loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8, frameon=False)


def _add_proportions(page: Page, reproduction: ClassReproduction) -> None:
    """Add a table with each class's share of the samples, and its share and extent in the realizations."""
    shares = _simulated_shares(reproduction)
    extents = np.transpose(reproduction.counts.areas) * cell_extent(reproduction.grid)
    rows = [
        (
            name,
            reproduction.sample_counts[index].item(),
            percent(reproduction.declustered[index]),
            percent(reproduction.by_area[index]),
            with_interval(shares[index].mean(), shares[index], percent),
            with_interval(extents[index].mean(), extents[index], format_cell),
        )
        for index, name in enumerate(reproduction.legend.names)
    ]
    header = [
        tr("class"),
        tr("samples"),
        tr("samples, declustered"),
        tr("samples, over the simulated area"),
        tr("realizations"),
        tr("in {unit}").format(unit=size_unit(reproduction.grid)),
    ]
    page.heading(tr("Proportions"))
    page.table(rows, header)
    page.text(
        tr(
            "Declustered shares give less weight to samples that are crowded together. Over the simulated area, each "
            "sample counts for the cells nearest to it."
        )
    )


def _add_indicator_variograms(page: Page, reproduction: ClassReproduction, variograms: IndicatorVariograms) -> None:
    """Plot the realizations' and the samples' `variograms` in one direction, for the classes with the most samples."""
    commonest_first = np.argsort(-reproduction.sample_counts, kind="stable")
    shown_classes = np.sort(commonest_first[:_MOST_PLOTTED])

    def draw(panels: Sequence[Any]) -> None:
        """Draw a panel for each class, of which only the first has a legend."""
        for axes, index in zip(panels, shown_classes):
            show_band(axes, variograms.lags, variograms.drawn[:, index], tr("realizations"))
            axes.plot(variograms.lags, variograms.sampled[index], "o", color=DATA, markersize=4, label=tr("samples"))
            title = f"{reproduction.legend.names[index]}, {variograms.name}"
            finish_variogram(axes, title, legend=axes is panels[0])

    caption = tr(
        "Half the share of pairs in which one place has the class and the other has not, by their distance. The "
        "realizations should lie near the samples."
    )
    page.figure(draw, len(shown_classes), caption, height=2.6)


def _add_contacts(page: Page, reproduction: ClassReproduction) -> None:
    """Add a table with the share of all contacts that each two different classes have, the commonest first.

    Its columns count neighbouring samples, pairs at the same spacing in the realizations, and the sides of their cells.
    """
    page.heading(tr("Contacts"))
    page.text(
        tr(
            "A contact is where two different classes are neighbours. The table gives each pair of classes its share "
            "of all contacts. Neighbouring samples may have other classes between them, so the realizations are also "
            "read at the samples' spacing."
        )
    )
    share_tables = []
    for counts in (reproduction.contacts, reproduction.drawn_contacts.sum(axis=0), reproduction.sides):
        differing_counts = np.triu(counts, 1)
        share_tables.append(differing_counts / max(differing_counts.sum(), _TINY))
    shares = np.stack(share_tables, axis=-1)  # (classes, classes, columns)

    names = reproduction.legend.names
    pairs = sorted(zip(*np.triu_indices(len(names), 1)), key=lambda pair: -shares[pair].max())
    rows = [
        (f"{names[first]} | {names[second]}", *map(percent, shares[first, second]))
        for first, second in pairs[:_MOST_CONTACTS]
    ]
    header = [tr("classes"), tr("samples"), tr("realizations, at that spacing"), tr("realizations, cell by cell")]
    page.table(rows, header)
