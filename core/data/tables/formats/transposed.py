"""Reading a transposed report, which has a row for each substance and a column for each sample.

The rest of condsim expects a row for each result, so each filled cell of the report becomes a row of a long table. That
row also takes what the report says of the cell's sample and of its substance.

The *heading row* names the columns that describe the substances: their names, units and limits. Labelled rows, mostly
above it, give the *details* of the samples: their names, depths and dates. The *body* is all below the heading row, and
titles such as "Metals" may divide it into *sections*. A *role* is what a column or a labelled row holds, as its name
shows, such as "unit" or "depth". A row without results gets an *excuse*, which tells the user why it is left out.

The `Frame` gives the indices of the heading row, of the column of the substances' names, and of the first sample's
column. `NAMING_ROLES` name a sample, `SAMPLE_ROLES` are those and all others that describe one, and `SUBSTANCE_ROLES`
describe a substance or its results, as "unit" and "flag" do. The role "value" is that of a heading such as "Result".
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from ....base.errors import InputError
from ....base.language import tr
from ..names import cell_text, coordinate_columns, unit_in
from ..results.companions import name_without_unit
from ..results.vocabulary import CONTROL, kind_of, matrix_of, substance_key
from ..table import HEAD, NumberedRow, Table
from ..units import unit_of
from .batches import Batch, Batches, CoveredCell, Row, is_blank, is_filled, repeated_header
from .frames import NAMING_ROLES, SAMPLE_ROLES, SUBSTANCE_ROLES, Frame, are_units, find_frame, has_digit, role_of


def read_transposed(title: str, batches: Batches, hidden_columns: Collection[int] = ()) -> Table | None:
    """Return a transposed report as a table with a row for each result, or `None` if the rows are of another shape.

    Each result keeps the number of the report's row that it stands in. `title` is what messages call the file.
    `hidden_columns` are the indices of those that a workbook does not show; they are read, with a note. Raises
    `InputError` for a report that is recognised but cannot be understood.
    """
    try:
        first_rows = list(islice(_filled_rows(batches), HEAD))
    except InputError:
        # The separator may be the wrong one. If not, reading the file as a plain table will say what is wrong.
        return None
    frame = find_frame(_pad_rows(first_rows))
    if frame is None:
        return None

    report = _Report(title, _pad_rows(list(_filled_rows(batches))), frame)
    notes = [tr("{name} has a column for each sample, and is read as a row for each result.").format(name=title)]
    if any(index in hidden_columns for index in report.sample_columns):
        notes.append(tr("{name} has hidden columns of samples, which are read like the others.").format(name=title))
    table_without_rows = Table.named(title, report.names, list)  # `list()` gives no rows
    return replace(table_without_rows, batches=report.batches, notes=notes, is_turned=True)


def _filled_rows(batches: Batches) -> Iterator[NumberedRow]:
    """Yield each row that is not empty, with its number, and an excuse if a workbook hides it."""
    for batch in batches():
        for number, cells in zip(batch.numbers, batch.rows):
            if is_filled(cells):
                yield NumberedRow(number, cells, batch.excuses.get(number, ""))


def _pad_rows(rows: list[NumberedRow]) -> list[NumberedRow]:
    """Return the rows, each filled up with `None` to the length of the longest."""
    width = max((len(row.cells) for row in rows), default=0)
    return [row._replace(cells=list(row.cells) + [None] * (width - len(row.cells))) for row in rows]


def _labels(cells: Row) -> list[str]:
    """Return the cells as text with single spaces, which is empty for a blank cell."""
    return list(map(cell_text, cells))


def _first_label(row: NumberedRow) -> str:
    """Return the text of a row's first filled cell."""
    return next(filter(None, map(cell_text, row.cells)), "")


@dataclass(frozen=True)
class _Section:
    """What the titles above a substance say of it.

    `title` is the nearest one. `is_leachate` says that the section reports on water that was run through the samples,
    and not on the samples themselves. `follows_leachate` says that an earlier section did, and that no title since has
    named another matrix, such as soil.
    """

    title: str = ""
    is_leachate: bool = False
    follows_leachate: bool = False

    def next_section(self, title: str, is_subtitle: bool) -> _Section:
        """Return the section that `title` opens after this one. A subtitle stands right below another title."""
        matrix = matrix_of(title, abbreviated=False)  # by words, and not by codes such as SO; or empty text
        if matrix:
            return _Section(title, is_leachate=matrix == "leachate", follows_leachate=False)
        return _Section(
            title,
            is_leachate=is_subtitle and self.is_leachate,
            follows_leachate=self.is_leachate or self.follows_leachate,
        )

    def holds_leachate(self, unit: str) -> bool:
        """Tell whether a substance of this section that is reported in `unit` was measured in a leachate.

        The leachate's groups of substances may have titles of their own. Then only a unit per litre tells.
        """
        return self.is_leachate or (self.follows_leachate and "/l" in unit_of(unit))


class _Report:
    """A transposed report, understood from all its filled `rows`, which are of one length, and from its `frame`.

    Attributes
    ----------
    heading, body
        The labels of the heading row, and the rows below it.
    excuses
        Why a row of the body has no results, by the row's number.
    details
        The rows that describe the samples, by their labels. Each has a cell for every column of the report.
    sample_columns
        For the index of each sample's column, the indices of its columns of flags or limits, by the name that those
        get in the long table.
    substance_columns
        The heading of each column that describes the substances, other than that of their names, by its index.
    substances
        For the number of each row of results, the cells that describe its substance, by their name in the long table.
    names
        The names of the long table's columns.
    """

    def __init__(self, title: str, rows: Sequence[NumberedRow], frame: Frame) -> None:
        self.title = title
        self.frame = frame
        self.heading = _labels(rows[frame.heading_row].cells)
        self.body = rows[frame.heading_row + 1 :]
        self.excuses = {row.number: row.excuse for row in self.body if row.excuse}

        self.details: dict[str, list[object]] = {}
        self._read_details_above(rows[: frame.heading_row])
        self._read_names_in_heading()
        self._read_details_below()

        self.sample_columns: dict[int, dict[str, int]] = {}
        self.substance_columns = {
            index: self.heading[index] for index in range(frame.first_sample_column) if index != frame.substance_column
        }
        self._classify_columns()
        self.substances = self._read_substances()

        names = [*self.details, "Substance", "Result"]
        for companion_columns in self.sample_columns.values():
            names.extend(companion_columns)
        for description in self.substances.values():
            names.extend(description)
        self.names = list(dict.fromkeys(names))

    def _layout_error(self, number: int, fault: str) -> InputError:
        """Return the error for the row of this `number`. `fault` goes on from "row 7", as "has no result" would."""
        text = tr(
            "{name} seems to have a column for each sample, but cannot be understood: row {number} {fault}. Transpose "
            "it, so that it has a row for each sample and a column for each substance."
        )
        return InputError(text.format(name=self.title, number=number, fault=fault))

    def _unexcused_rows(self) -> list[NumberedRow]:
        """Return the rows of the body that have no excuse so far."""
        return [row for row in self.body if row.number not in self.excuses]

    def _detail_label(self, row: NumberedRow) -> str:
        """Return the label that a row has if it describes the samples, or empty text.

        Of the texts to the left of the samples, it is the last one that names a sample's role, or else the last of all.
        """
        left_cells = row.cells[: self.frame.first_sample_column]
        texts = [cell_text(cell).rstrip(": ") for cell in left_cells if not is_blank(cell)]
        for text in reversed(texts):
            if role_of(text) in SAMPLE_ROLES:
                return text
        return texts[-1] if texts else ""

    def _detail_cells(self, row: NumberedRow) -> list[object]:
        """Return a row's cells, with `None` to the left of the samples, and a merged cell in each of its columns."""
        start = self.frame.first_sample_column
        cells = [cell.merged_content if isinstance(cell, CoveredCell) else cell for cell in row.cells[start:]]
        return [None] * start + cells

    def _read_details_above(self, rows_above: Sequence[NumberedRow]) -> None:
        """Add the labelled rows above the heading to `details`. A label that comes again gets its row's number."""
        for row in rows_above:
            name = self._detail_label(row)
            may_describe_samples = name and role_of(name) in (None, *SAMPLE_ROLES)
            if may_describe_samples and is_filled(row.cells[self.frame.first_sample_column :]):
                if name in self.details:
                    name = f"{name} ({row.number})"
                self.details[name] = self._detail_cells(row)

    def _read_names_in_heading(self) -> None:
        """Add the heading row to `details` if it has a label such as "Sample ID", or no row above names the samples."""
        heading_label = self.heading[self.frame.substance_column]
        if role_of(heading_label) in SAMPLE_ROLES:
            name = heading_label
        elif not any(role_of(detail) in NAMING_ROLES for detail in self.details):
            name = "Sample"
        else:
            return
        start = self.frame.first_sample_column
        sample_names = ["" if role_of(text) in SUBSTANCE_ROLES else text for text in self.heading[start:]]
        self.details[name] = [*[None] * start, *sample_names]

    def _read_details_below(self) -> None:
        """Add the rows of the body that describe the samples to `details`, and excuse them and any repeated header.

        A new page may repeat the header. If it names other samples, `InputError` is raised, since their results would
        be taken for those of the first page's samples.
        """
        row_names = [cell_text(row.cells[self.frame.substance_column]).rstrip(": ") for row in self.body]
        coordinate_rows = coordinate_columns(row_names) or ()  # the positions in the body of x and y
        has_seen_results = False
        for position, (row, name) in enumerate(zip(self.body, row_names)):
            texts = _labels(row.cells)
            repeats_heading = texts == self.heading
            if row.excuse or not (repeats_heading or any(texts[self.frame.first_sample_column :])):
                continue
            detail_label = self._detail_label(row)
            if detail_label in self.details or not name:
                name = detail_label

            repeats_detail = _labels(self.details.get(name, ())) == _labels(self._detail_cells(row))
            if repeats_heading or repeats_detail:
                self.excuses[row.number] = repeated_header()
            elif name in self.details or (has_seen_results and role_of(name) in (*NAMING_ROLES, "substance")):
                raise self._layout_error(row.number, tr("starts a second block of samples"))
            elif role_of(name) in SAMPLE_ROLES or position in coordinate_rows:
                self.details[name] = self._detail_cells(row)
                self.excuses[row.number] = tr("details of the samples")
            else:
                has_seen_results = True

    def _classify_columns(self) -> None:
        """Enter each filled column from the first sample on in `sample_columns` or in `substance_columns`.

        A column is a sample, holds the flags or limits of the sample before it, or describes the substances. One that
        is none of these raises `InputError`.
        """
        rows = self._unexcused_rows()
        naming_rows = [cells for name, cells in self.details.items() if role_of(name) in NAMING_ROLES]
        # Under a heading such as "Result, Flag, Limit, Result, Flag, Limit", each sample has a group of columns.
        are_grouped = any(role_of(text) == "value" for text in self.heading)
        last_sample = self.frame.first_sample_column
        for index in range(self.frame.first_sample_column, len(self.heading)):
            filled_rows = [row for row in rows if not is_blank(row.cells[index])]
            if not filled_rows:
                continue
            heading = self.heading[index]
            role = role_of(heading)
            has_sample_name = any(not is_blank(cells[index]) for cells in naming_rows)
            has_own_details = any(
                cell_text(cells[index]) not in ("", cell_text(cells[last_sample])) for cells in self.details.values()
            )
            has_digits = any(has_digit(cell_text(row.cells[index])) for row in filled_rows)
            holds_flags = role == "flag" or not (heading or has_own_details or has_digits)

            if last_sample in self.sample_columns and (holds_flags or (are_grouped and role in SUBSTANCE_ROLES)):
                self.sample_columns[last_sample][(role or "flag").capitalize()] = index
            elif has_sample_name and role not in SUBSTANCE_ROLES and (role == "value" or not are_grouped):
                self.sample_columns[index] = {}
                last_sample = index
            elif heading and role != "value":
                self.substance_columns[index] = heading
            else:
                raise self._layout_error(filled_rows[0].number, tr("has a result in a column that names no sample"))

    def _unit_column(self, rows: Sequence[NumberedRow]) -> int | None:
        """Return the index of the column of units, known by its heading or else by its cells in `rows`, or `None`."""
        for index, heading in self.substance_columns.items():
            if role_of(heading) == "unit":
                return index
        for index in self.substance_columns:
            if are_units([row.cells[index] for row in rows]):
                return index
        return None

    def _read_substances(self) -> dict[int, dict[str, object]]:
        """Return the cells that describe the substance of each row of results, by the row's number.

        The other rows of the body get their excuses. One that has neither a result nor a unit is a section's title.
        Raises `InputError` for a row of results without a name.
        """
        rows = self._unexcused_rows()
        unit_column = self._unit_column(rows)
        matrix_name = next((name for name in self.details if role_of(name) == "matrix"), "Matrix")
        substances: dict[int, dict[str, object]] = {}
        titles_by_substance = defaultdict[object, dict[int, str]](dict)
        section = _Section()
        follows_title = False
        for row in rows:
            unit = "" if unit_column is None else cell_text(row.cells[unit_column])
            if all(is_blank(row.cells[index]) for index in self.sample_columns):
                if unit:
                    self.excuses[row.number] = tr("no result")
                else:
                    self.excuses[row.number] = tr("a heading or a remark")
                    section = section.next_section(_first_label(row), is_subtitle=follows_title)
                follows_title = not unit
                continue
            follows_title = False

            name = cell_text(row.cells[self.frame.substance_column])
            if not name:
                raise self._layout_error(row.number, tr("has results, but names no substance"))
            unit = unit or unit_in(name) or unit_in(section.title)
            if unit == unit_in(name):
                name = name_without_unit(name)
            description: dict[str, object] = {"Substance": name, "Unit": unit}
            for index, heading in self.substance_columns.items():
                if heading and index != unit_column:
                    description.setdefault(heading, row.cells[index])

            is_leachate = section.holds_leachate(unit)
            if is_leachate:
                description[matrix_name] = "Leachate"
            if kind_of(section.title, abbreviated=False) == CONTROL:  # such as "Surrogates" or "Blanks"
                description["Result type"] = section.title
            substances[row.number] = description
            titles_by_substance[substance_key(name), is_leachate][row.number] = section.title

        # Where a substance stands in several sections, only their titles tell total lead from dissolved lead.
        for titles_by_row in titles_by_substance.values():
            if len(set(titles_by_row.values())) > 1:
                for number, title in titles_by_row.items():
                    substances[number].setdefault("Fraction", title)
        return substances

    def batches(self) -> Iterator[Batch]:
        """Yield the long table, as a batch for each row of the body.

        A batch has a row for each sample with a result or a flag. An excused row gives one row, with its first text.
        """
        for row in self.body:
            if row.number in self.excuses:
                text = _first_label(row)
                cells = [text if name == "Substance" else None for name in self.names]
                yield Batch([row.number], [cells], {row.number: self.excuses[row.number]})
                continue
            results = []
            for index, companion_columns in self.sample_columns.items():
                result = {name: cells[index] for name, cells in self.details.items()}
                result.update(self.substances[row.number])
                result["Result"] = row.cells[index]
                for name, column in companion_columns.items():
                    result[name] = row.cells[column]
                if not (is_blank(result["Result"]) and is_blank(result.get("Flag"))):
                    results.append([result.get(name) for name in self.names])
            yield Batch([row.number] * len(results), results)
