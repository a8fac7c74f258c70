"""The report on drill holes, in which the user can check how the tables were read and composited.

An *assay* is the grade of one interval of a hole, and a *composite* is a stretch of a hole with the mean grade of the
assays in it. A *field* is one composited column of grades, such as copper. *Metal* is grade times sampled length,
summed. Compositing must keep it, and only a *cap*, to which higher composites are cut, may remove some. A *fault* is
something wrong in a row of a table that did not stop the run. The plots are in `pictures`.
"""

from __future__ import annotations

from itertools import islice

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.holes.grading import Field
from ...data.holes.prepare import Composited, Holes
from ...data.holes.reading.units import unit_name
from ..page import Page
from .pictures import add_grade_curves, add_length_histograms, add_traces

# These three are judgements of what a reader can take in, and will wait for.
_MOST_UNFOLDED = 10  # rows with one problem; a longer list starts folded away
_MOST_LISTED = 2000  # rows with one problem
_MOST_PLOTTED = 24  # fields


def holes_report(composited: Composited, feedback: Feedback) -> str:
    """Return the HTML of the report: the counts, the holes' traces, the faults, the lengths, the metal and columns."""
    holes = composited.holes
    page = Page(tr("Drill holes"), feedback)
    text = tr("{assays:,} assayed intervals give {composites:,} composites in {drilled:,} of the {holes:,} holes.")
    text = text.format(
        assays=len(holes.assays.rows),
        composites=len(composited.coordinates),
        drilled=len(np.unique(composited.composites.holes)),
        holes=len(holes.collars),
    )
    page.verdict(text, good=True)
    page.warnings()
    add_traces(page, composited)
    _add_faults(page, holes)
    _add_lengths(page, composited)
    if composited.fields:
        _add_metal(page, list(composited.fields.values()))
    _add_columns(page, holes)
    page.choices()
    return page.html()


def _add_faults(page: Page, holes: Holes) -> None:
    """Add a section for each problem in each table, which lists by hole the numbers of the rows that have it."""
    page.heading(tr("Faults, by hole and row"))
    if not holes.faults:
        page.text(tr("None was found."))
    for faulty_rows in holes.faults:
        count = len(faulty_rows.numbers)
        row_numbers_by_hole: dict[str, list[str]] = {}
        for fault in islice(faulty_rows, _MOST_LISTED):
            row_numbers_by_hole.setdefault(fault.hole, []).append(str(fault.row))
        rows = [(hole, ", ".join(row_numbers)) for hole, row_numbers in row_numbers_by_hole.items()]

        with page.section(f"{faulty_rows.table}: {faulty_rows.problem} ({count:,})", is_open=count <= _MOST_UNFOLDED):
            page.table(rows, (tr("hole"), tr("rows")))
            if count > _MOST_LISTED:
                page.text(tr("Only the first {count:,} rows are listed.").format(count=_MOST_LISTED))


def _add_lengths(page: Page, composited: Composited) -> None:
    """Add a table and histograms of the lengths of the assays and of the composites, and count the short composites."""
    unit = unit_name(composited.holes.units.depth)
    page.heading(tr("Lengths") + (f" ({unit})" if unit else ""))

    composites = composited.composites
    # Assays are cut into parts at the ends of composites, and `part_composites` has the composite of each part.
    assay_counts = np.bincount(composites.part_composites, minlength=len(composites.holes))  # in each composite
    lengths_by_kind = {
        tr("assayed intervals"): composited.holes.assays.lengths,
        tr("their composites"): composites.lengths[assay_counts > 0],
        tr("composites of rock without assays"): composites.lengths[assay_counts == 0],
    }
    lengths_by_kind = {kind: lengths for kind, lengths in lengths_by_kind.items() if len(lengths)}
    rows = []
    for kind, lengths in lengths_by_kind.items():
        shortest, median, longest = np.quantile(lengths, [0, 0.5, 1]).tolist()
        rows.append((kind, f"{len(lengths):,}", float(lengths.sum()), shortest, median, longest))
    page.table(rows, ("", tr("count"), tr("in all"), tr("shortest"), tr("median"), tr("longest")))

    if short_count := np.count_nonzero(composites.lengths < composited.length / 2):
        text = tr(
            "Composites under half the length, where a gap or a contact allows no more: {count:,}. They are kept, so "
            "that no metal is lost, but vary more than the others. To leave them out, filter the layer by length."
        )
        page.text(text.format(count=short_count))
    add_length_histograms(page, lengths_by_kind)


def _add_metal(page: Page, fields: list[Field]) -> None:
    """Add a table of each field's metal in the assays, in the composites and after any cap, and plot its grades."""
    page.heading(tr("Metal before and after"))
    header = [tr("field"), tr("sampled length"), tr("mean"), tr("metal in assays"), tr("metal in composites")]
    has_caps = any(field.cap is not None for field in fields)
    if has_caps:
        header += [tr("cap"), tr("composites capped"), tr("metal after the cap"), tr("removed")]
    page.table([_metal_row(field, has_caps) for field in fields], header)
    page.text(
        tr(
            "Metal is grade times sampled length, summed. In it and in the mean, a non-detect counts as zero and a "
            "value over range as its limit. In the layer, a composite with a non-detect in it is an interval."
        )
    )
    if measured_fields := [field for field in fields if field.lengths.any()]:
        add_grade_curves(page, measured_fields[:_MOST_PLOTTED])
    if len(fields) > _MOST_PLOTTED:
        page.text(tr("Only the first {count} fields have plots.").format(count=_MOST_PLOTTED))


def _metal_row(field: Field, with_cap: bool) -> list[object]:
    """Return a field's row in the table of metal, with the four columns on capping if `with_cap`.

    The mean is the composites' metal over the sampled length, before any cap. `None` stands where there is no figure.
    """
    name, unit = field.assays.name, field.assays.unit
    title = name if unit in name else f"{name} ({unit})"  # an empty unit is in every name
    length = float(field.lengths.sum())  # the length in which this field was measured
    metal = field.metal_of_composites
    mean = metal / length if length else None
    row: list[object] = [title, length, mean, field.metal_of_assays, metal]
    if with_cap:
        removed_share = f"{1 - field.metal_after_cap / metal:.1%}" if metal else None
        row += [field.cap, f"{field.capped_count:,}", field.metal_after_cap, removed_share]
    return row


def _add_columns(page: Page, holes: Holes) -> None:
    """List the role that each column of each table was given, such as the hole's name, and the columns left unread."""
    page.heading(tr("What each column was taken for"))
    rows = []
    for sheet in holes.sheets.values():
        roles = "; ".join(f"{sheet.column(role).name}={role}" for role in sheet.roles)
        rows.append((sheet.table.title, f"{len(sheet):,}", roles))
    page.table(rows, (tr("table"), tr("rows"), tr("columns")))
    if holes.unused_columns:
        page.text(tr("Not composited: {names}.").format(names="; ".join(holes.unused_columns)))
    page.text(tr("If one is wrong, give its role in COLUMNS, as in 'Bohrung=hole;Notes=none'."))
