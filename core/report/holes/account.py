"""The report's words: the faults by hole and row, the lengths, and the metal before and after."""

from __future__ import annotations

from itertools import islice

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.holes.grading import Field
from ...data.holes.prepare import Composited, Holes
from ...data.holes.reading.units import unit_name
from ..page import Page
from .pictures import show_grades, show_holes, show_lengths

# These three are judgements of what a reader can take in, and will wait for.
_MOST_UNFOLDED = 10  # rows of one fault
_MOST_LISTED = 2000  # rows of one fault
_MOST_PLOTTED = 24  # fields


def holes_report(composited: Composited, feedback: Feedback) -> str:
    page, holes = Page(tr("Drill holes"), feedback), composited.holes
    text = tr("{assays:,} assayed intervals give {composites:,} composites in {drilled:,} of the {holes:,} holes.")
    counts = {"composites": len(composited.coordinates), "drilled": len(np.unique(composited.composites.holes))}
    page.verdict(text.format(assays=len(holes.assays.rows), holes=len(holes.collars), **counts), good=True)
    page.warnings()
    show_holes(page, composited)
    _faults(page, holes)
    _lengths(page, composited)
    if composited.fields:
        _metal(page, list(composited.fields.values()))
    _columns(page, holes)
    page.choices()
    return page.html()


def _faults(page: Page, holes: Holes) -> None:
    page.heading(tr("Faults, by hole and row"))
    if not holes.faults:
        page.text(tr("None was found."))
    for rows in holes.faults:
        count = len(rows.numbers)
        with page.section(f"{rows.table}: {rows.problem} ({count:,})", is_open=count <= _MOST_UNFOLDED):
            numbers: dict[str, list[str]] = {}
            for fault in islice(rows, _MOST_LISTED):
                numbers.setdefault(fault.hole, []).append(str(fault.row))
            page.table(((hole, ", ".join(listed)) for hole, listed in numbers.items()), (tr("hole"), tr("rows")))
            if count > _MOST_LISTED:
                page.text(tr("Only the first {count:,} rows are listed.").format(count=_MOST_LISTED))


def _lengths(page: Page, composited: Composited) -> None:
    unit, composites = unit_name(composited.holes.units.depth), composited.composites
    page.heading(tr("Lengths") + (f" ({unit})" if unit else ""))
    is_assayed = np.bincount(composites.part_composites, minlength=len(composites.holes)) > 0
    lengths = {
        tr("assayed intervals"): composited.holes.assays.lengths,
        tr("their composites"): composites.lengths[is_assayed],
        tr("composites of rock without assays"): composites.lengths[~is_assayed],
    }
    lengths = {name: values for name, values in lengths.items() if len(values)}
    rows = [
        (name, f"{len(values):,}", float(values.sum()), *np.quantile(values, [0, 0.5, 1]).tolist())
        for name, values in lengths.items()
    ]
    page.table(rows, ("", tr("count"), tr("in all"), tr("shortest"), tr("median"), tr("longest")))
    if short := np.count_nonzero(composites.lengths < composited.length / 2):
        text = tr(
            "Composites under half the length, where a gap or a contact allows no more: {count:,}. They are kept, so "
            "that no metal is lost, but vary more than the others. To leave them out, filter the layer by length."
        )
        page.text(text.format(count=short))
    show_lengths(page, lengths)


def _metal(page: Page, fields: list[Field]) -> None:
    page.heading(tr("Metal before and after"))
    header = [tr("field"), tr("sampled length"), tr("mean"), tr("metal in assays"), tr("metal in composites")]
    has_caps = any(field.cap is not None for field in fields)
    if has_caps:
        header += [tr("cap"), tr("composites capped"), tr("metal after the cap"), tr("removed")]
    page.table((_metal_row(field)[: len(header)] for field in fields), header)
    page.text(
        tr(
            "Metal is grade times sampled length, summed. In it and in the mean, a non-detect counts as zero and a "
            "value over range as its limit. In the layer, a composite with a non-detect in it is an interval."
        )
    )
    if measured := [field for field in fields if field.lengths.any()]:
        show_grades(page, measured[:_MOST_PLOTTED])
    if len(fields) > _MOST_PLOTTED:
        page.text(tr("Only the first {count} fields have plots.").format(count=_MOST_PLOTTED))


def _metal_row(field: Field) -> tuple[object, ...]:
    name, unit = field.assays.name, field.assays.unit
    length, metal = float(field.lengths.sum()), field.metal_of_composites
    title = f"{name} ({unit})" if unit not in name else name
    removed = f"{1 - field.metal_after_cap / metal:.1%}" if metal else None
    capping = field.cap, f"{field.capped:,}", field.metal_after_cap, removed
    return title, length, metal / length if length else None, field.metal_of_assays, metal, *capping


def _columns(page: Page, holes: Holes) -> None:
    page.heading(tr("What each column was taken for"))
    rows = [
        (sheet.table.title, f"{len(sheet):,}", "; ".join(f"{sheet.column(role).name}={role}" for role in sheet.roles))
        for sheet in holes.sheets.values()
    ]
    page.table(rows, (tr("table"), tr("rows"), tr("columns")))
    if holes.unused:
        page.text(tr("Not composited: {names}.").format(names="; ".join(holes.unused)))
    page.text(tr("If one is wrong, give its role in COLUMNS, as in 'Bohrung=hole;Notes=none'."))
