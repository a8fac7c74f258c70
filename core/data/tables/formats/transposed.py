"""Reports with a row for each substance and a column for each sample, which become tables with a row for each result.

The heading row names the columns that describe the substances: their names, units and limits. Labelled rows, mostly
above it, describe the samples: their names, depths and dates.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from ....base.errors import InputError
from ....base.language import tr
from ..names import coordinate_columns, label, unit_in
from ..results.companions import stem
from ..results.vocabulary import CONTROL, kind_of, matrix_of, substance_key
from ..table import HEAD, NumberedRow, Table
from ..units import unit_of
from .batches import Batch, Batches, Covered, is_blank, is_filled
from .frames import OF_SAMPLES, OF_SUBSTANCES, Frame, are_units, find_frame, has_digit, role_of


@dataclass(frozen=True)
class _Section:
    """What the headings above a substance say of it."""

    name: str = ""
    is_leachate: bool = False
    follows_leachate: bool = False

    def then(self, name: str, is_subheading: bool) -> _Section:
        """The section that the heading `name` opens."""
        matrix = matrix_of(name, abbreviated=False)
        is_leachate = matrix == "leachate" or (is_subheading and self.is_leachate and not matrix)
        return _Section(name, is_leachate, (self.is_leachate or self.follows_leachate) and not matrix)

    def holds_leachate(self, unit: str) -> bool:
        """A leachate's section may have groups of substances with headings of their own. Only their units tell."""
        return self.is_leachate or (self.follows_leachate and "/l" in unit_of(unit))


def turned(title: str, batches: Batches, hidden: Collection[int] = ()) -> Table | None:
    """The results of a report with a column for each sample; `None` if the rows are of another shape.

    Each result has the number of its row. `hidden` are the columns that a workbook does not show.
    """
    try:
        head = list(islice(_filled_rows(batches), HEAD))
    except (
        InputError
    ):  # The separator may be the wrong one. If not, reading it as a plain table will say what is wrong.
        return None
    frame = find_frame(_padded(head))
    if frame is None:
        return None
    report = _Report(title, _padded(list(_filled_rows(batches))), frame)
    notes = [tr("{name} has a column for each sample, and is read as a row for each result.").format(name=title)]
    if any(index in hidden for index in report.samples):
        notes.append(tr("{name} has hidden columns of samples, which are read like the others.").format(name=title))
    return replace(Table.named(title, report.names, list), batches=report.batches, notes=notes, is_turned=True)


def _filled_rows(batches: Batches) -> Iterator[NumberedRow]:
    for batch in batches():
        for number, cells in zip(batch.numbers, batch.rows):
            if is_filled(cells):
                yield NumberedRow(number, cells, batch.excuses.get(number, ""))


def _padded(rows: list[NumberedRow]) -> list[NumberedRow]:
    width = max((len(row.cells) for row in rows), default=0)
    return [row._replace(cells=[*row.cells, *[None] * (width - len(row.cells))]) for row in rows]


class _Report:
    """The `names` of the long table's columns and its `batches`, from all the `rows` of a report."""

    def __init__(self, title: str, rows: Sequence[NumberedRow], frame: Frame) -> None:
        self.title, self.frame = title, frame
        self.heading = list(map(label, rows[frame.heading].cells))
        self.body = rows[frame.heading + 1 :]
        self.details: dict[str, list[object]] = {}  # the rows that describe the samples, by their labels
        self.excuses = {row.number: row.excuse for row in self.body if row.excuse}
        self._read_details(rows[: frame.heading])
        self.samples: dict[int, dict[str, int]] = {}  # each sample's column, with those of its flags and limits
        self.described = {index: self.heading[index] for index in range(frame.first) if index != frame.substances}
        self._sort_columns()
        self.substances = self._read_substances()
        described = dict.fromkeys(name for substance in self.substances.values() for name in substance)
        belonging = dict.fromkeys(role for columns in self.samples.values() for role in columns)
        self.names = list(dict.fromkeys([*self.details, "Substance", "Result", *belonging, *described]))

    def _refusal(self, number: int, fault: str) -> InputError:
        text = tr(
            "{name} seems to have a column for each sample, but cannot be understood: row {number} {fault}. Transpose "
            "it, so that it has a row for each sample and a column for each substance."
        )
        return InputError(text.format(name=self.title, number=number, fault=fault))

    def _label(self, row: NumberedRow) -> str:
        """Of a row that describes the samples. It stands at the left edge, or just before the first sample."""
        texts = [label(cell).rstrip(": ") for cell in row.cells[: self.frame.first] if not is_blank(cell)]
        return next((text for text in reversed(texts) if role_of(text) in OF_SAMPLES), "".join(texts[-1:]))

    def _entries(self, row: NumberedRow) -> list[object]:
        """The cells of the samples, with that of a merged cell in each of its columns."""
        first = self.frame.first
        return [None] * first + [cell.merged if isinstance(cell, Covered) else cell for cell in row.cells[first:]]

    def _read_details(self, above: Sequence[NumberedRow]) -> None:
        for row in above:
            name = self._label(row)
            if name and role_of(name) in (None, *OF_SAMPLES) and is_filled(row.cells[self.frame.first :]):
                self.details[f"{name} ({row.number})" if name in self.details else name] = self._entries(row)
        names = self.heading[self.frame.first :]
        own_label = self.heading[self.frame.substances]
        is_named = any(role_of(name) in ("sample", "location") for name in self.details)
        if not is_named or role_of(own_label) in OF_SAMPLES:
            entries = [name if role_of(name) not in OF_SUBSTANCES else "" for name in names]
            row_label = own_label if role_of(own_label) in OF_SAMPLES else "Sample"
            self.details[row_label] = [*[None] * self.frame.first, *entries]
        self._read_details_below()

    def _read_details_below(self) -> None:
        """A new page may repeat the header, but not name other samples."""
        labels = [label(row.cells[self.frame.substances]).rstrip(": ") for row in self.body]
        axes = coordinate_columns(labels) or ()
        has_results = False
        for at, (row, name) in enumerate(zip(self.body, labels)):
            texts = list(map(label, row.cells))
            if self._label(row) in self.details or not name:
                name = self._label(row)
            if row.excuse or (not any(texts[self.frame.first :]) and texts != self.heading):
                continue
            if texts == self.heading or list(map(label, self.details.get(name, ()))) == list(
                map(label, self._entries(row))
            ):
                self.excuses[row.number] = tr("the header again")
            elif name in self.details or (has_results and role_of(name) in ("sample", "location", "substance")):
                raise self._refusal(row.number, tr("starts a second block of samples"))
            elif role_of(name) in OF_SAMPLES or at in axes:
                self.details[name] = self._entries(row)
                self.excuses[row.number] = tr("details of the samples")
            else:
                has_results = True

    def _sort_columns(self) -> None:
        """Each column from the first sample on is a sample, belongs to the one before it, or describes substances."""
        rows = [row for row in self.body if row.number not in self.excuses]
        naming = [cells for name, cells in self.details.items() if role_of(name) in ("sample", "location")]
        owner, are_grouped = self.frame.first, any(role_of(text) == "value" for text in self.heading)
        for index in range(self.frame.first, len(self.heading)):
            heading, role = self.heading[index], role_of(self.heading[index])
            filled = [row for row in rows if not is_blank(row.cells[index])]
            is_named = any(not is_blank(cells[index]) for cells in naming)
            is_new = any(label(cells[index]) not in ("", label(cells[owner])) for cells in self.details.values())
            is_flag = not (heading or is_new or any(has_digit(label(row.cells[index])) for row in filled))
            if not filled:
                continue
            if owner in self.samples and (is_flag or role == "flag" or (are_grouped and role in OF_SUBSTANCES)):
                self.samples[owner][(role or "flag").capitalize()] = index
            elif is_named and role not in OF_SUBSTANCES and (role == "value" or not are_grouped):
                owner, self.samples[index] = index, {}
            elif heading and role != "value":
                self.described[index] = heading
            else:
                raise self._refusal(filled[0].number, tr("has a result in a column that names no sample"))

    def _read_substances(self) -> dict[int, dict[str, object]]:
        """What is known of each row of results, by its number. The other rows get their excuses."""
        rows = [row for row in self.body if row.number not in self.excuses]
        units = [index for index, name in self.described.items() if role_of(name) == "unit"]
        units += [index for index in self.described if are_units([row.cells[index] for row in rows])]
        matrix = next((name for name in self.details if role_of(name) == "matrix"), "Matrix")
        substances: dict[int, dict[str, object]] = {}
        repeats = defaultdict[object, dict[int, str]](dict)
        section, follows_heading = _Section(), False
        for row in rows:
            name = label(row.cells[self.frame.substances])
            unit = "".join(label(row.cells[index]) for index in units[:1])
            if not any(not is_blank(row.cells[index]) for index in self.samples):
                self.excuses[row.number] = tr("no result") if unit else tr("a heading or a remark")
                if not unit:
                    section = section.then(next(filter(None, map(label, row.cells)), ""), follows_heading)
                follows_heading = not unit
                continue
            if not name:
                raise self._refusal(row.number, tr("has results, but names no substance"))
            follows_heading = False
            unit = unit or unit_in(name) or unit_in(section.name)
            known: dict[str, object] = {"Substance": stem(name) if unit == unit_in(name) else name, "Unit": unit}
            for index, heading in self.described.items():
                if heading and index not in units[:1]:
                    known.setdefault(heading, row.cells[index])
            if is_leachate := section.holds_leachate(unit):
                known[matrix] = "Leachate"
            if kind_of(section.name, abbreviated=False) == CONTROL:
                known["Result type"] = section.name
            repeats[substance_key(known["Substance"]), is_leachate][row.number] = section.name
            substances[row.number] = known
        # Only their headings tell total lead from dissolved lead.
        for sections in repeats.values():
            for number, name in sections.items() if len(set(sections.values())) > 1 else ():
                substances[number].setdefault("Fraction", name)
        return substances

    def batches(self) -> Iterator[Batch]:
        """A batch for each row of the report."""
        for row in self.body:
            if row.number in self.excuses:
                text = next(filter(None, map(label, row.cells)), "")
                cells = [text if name == "Substance" else None for name in self.names]
                yield Batch([row.number], [cells], {row.number: self.excuses[row.number]})
                continue
            results = []
            for index, belonging in self.samples.items():
                known = {name: cells[index] for name, cells in self.details.items()}
                known.update(self.substances[row.number], Result=row.cells[index])
                known.update({role: row.cells[column] for role, column in belonging.items()})
                if not (is_blank(known["Result"]) and is_blank(known.get("Flag"))):
                    results.append([known.get(name) for name in self.names])
            yield Batch([row.number] * len(results), results)
