"""Finding a table's header among its first rows.

Titles and a laboratory's preamble may stand above the header, and units or types below. It may take several rows, with
the substances in one and the coordinates in another. Or there may be none.

The *head* is the first rows that are not empty. Its later rows are taken to be data, and show which columns hold
numbers. The *main row* is the row of the head that is most like a header. Rows next to it join the header if they name
or describe the columns, and each column takes the best name among them. The other rows' names stay as *aliases*, by
which a column can also be asked for.

A cell's *label* is its text with single spaces, in its own letter case. A *value* is a number, a limit or an angle, and
a *word* is any other text. A *role* is what a column with a usual name holds, such as "depth", "unit", or "value" for
results. An *excuse* says why a row holds no data. The rows that a workbook hides arrive with one, and `screen_rows`
gives one to totals, remarks and repeats of the header.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice, takewhile
from statistics import median
from typing import NamedTuple

from ....base.errors import InputError
from ....base.language import tr
from ..names import cell_text, coordinate_columns, matching_columns, names_geometries, unit_in
from ..results.roles import role_by_name
from ..results.vocabulary import is_common_substance
from ..table import HEAD, Table
from ..units import unit_of
from .batches import Batch, Batches, CoveredCell, Row, SheetDate, column_of, is_blank, is_filled, without_empty_end
from .excuses import is_value, is_word, screen_rows

_WIDEST_HEAD = 2000  # columns that are looked at; a judgement, which bounds the time of the search
_TYPICAL_ROWS = 30  # the last rows of the head, which show what each column holds; a judgement
_TALLEST_HEADER = 8  # rows above the main one; a judgement, from laboratories' summary tables
_TALLEST_STACK = 30  # rows, where guideline values stand between the substances and the main row; a judgement
_MOST_LISTED = 20  # hidden columns that a note names; a judgement

# A column's type, as the USGS's RDB files and EQuIS's templates give it.
_TYPE = re.compile(r"(?i)[0-9]{0,3}[sdn]|#? ?(text|numeric|date|time|datetime|boolean|double|integer) ?(\([0-9, ]+\))?")
# The labels at the start of a header's rows, which say that a row holds units, limits or methods, or substances.
_UNITS_LABEL = re.compile(r"(?i)#? ?(units?|uom|einheit|unidad(es)?|unités?)( symbol)?:?")
_LIMITS_LABEL = re.compile(
    r"(?i)(lo[dqr]|eql|[mr]dl|pql|(detection|reporting)( limits?)?|limits? of (detection|reporting)"
    r"|(analysis )?method( code)?|cas( no.?)?):?"
)
_SUBSTANCES_LABEL = re.compile(
    r"(?i)(analyte|parameter|determinand|compound|element|chem(ical)?)s?[ _]?(name|symbol)?:?"
)
_METHOD_CODE = re.compile(r"[A-Z][-A-Za-z]*[0-9]+[-A-Za-z0-9]*")  # such as ME-ICP41
_MEASUREMENT = re.compile(r"-?([0-9]+[.,][0-9]+|[0-9]{5,})")  # a number with decimals, or as long as a coordinate


class Likeness(NamedTuple):
    """How much a row looks like the header of a table of samples. Of two, the greater is the likelier header.

    `has_coordinates` says that the row names x and y, or a column of geometries. `wanted_count` is how many of the
    fields that the caller wants it names, and `role_count` how many different roles.
    """

    has_coordinates: bool
    wanted_count: int
    role_count: int


def _likeness(names: Sequence[str], wanted_fields: Sequence[str]) -> Likeness:
    """Return how much a row with these `names` looks like a header that has the `wanted_fields`."""
    worded_names = [name for name in names if name[:1].isalpha()]
    if not worded_names:
        return Likeness(has_coordinates=False, wanted_count=0, role_count=0)

    has_axes = False
    if axes := coordinate_columns(names):
        # In a preamble, "Latitude" and "Longitude" are each followed by their value.
        is_preamble = all(axis + 1 < len(names) and is_value(names[axis + 1]) for axis in axes)
        has_axes = not is_preamble
    named_fields = [field for field in wanted_fields if matching_columns(names, field)]
    roles = set(map(role_by_name, worded_names)) - {None}
    return Likeness(
        has_coordinates=has_axes or names_geometries(names),
        wanted_count=len(named_fields),
        role_count=len(roles),
    )


def header_likeness(table: Table, wanted_fields: Sequence[str]) -> Likeness:
    """Return the likeness of a table's header, in which a wanted field also counts if it is an alias."""
    name_rows = (table.names, *table.aliases)
    wanted_count = 0
    for field in wanted_fields:
        if any(matching_columns(names, field) for names in name_rows):
            wanted_count += 1
    return _likeness(table.names, [])._replace(wanted_count=wanted_count)


def look_like_measurements(names: Sequence[str]) -> bool:
    """Tell whether several of a layer's field `names` look like measurements, as if a sample became the header."""
    return sum(bool(_MEASUREMENT.fullmatch(name)) for name in names) > 1


def find_table(
    title: str,
    batches: Batches,
    wanted_fields: Sequence[str],
    is_spaced: bool = False,
    hidden_columns: Collection[int] = (),
) -> Table:
    """Find the header among the `batches` of rows of a file or a sheet, and return the table below it.

    `title` is what messages call the file. `wanted_fields` are names that the caller expects, which make a row a
    likelier header. `is_spaced` says that the rows come from text that was split at its spaces. `hidden_columns` are
    the indices of those that a workbook does not show. Raises `InputError` if all rows are empty.
    """
    head = _Head(batches, is_spaced)
    if not head.rows:
        raise empty_table_error(title)
    main_row = head.bottom_of_stack(head.likeliest_header(wanted_fields))
    if head.is_data(main_row):
        return _table_without_header(title, batches, head, head.first_data_row(main_row))

    last_name_row = main_row + 1 if head.continues_header(main_row + 1) else main_row
    upper_rows = head.header_rows_above(main_row)
    detail_rows = list(takewhile(head.describes_columns, range(last_name_row + 1, len(head.rows))))
    names, units, aliases = head.compose_header(main_row, last_name_row, upper_rows, detail_rows)

    notes = []
    has_titles = main_row > len(upper_rows)
    if has_titles:
        text = tr("{name}: the column names are in row {number}, and the titles above them are skipped.")
        notes.append(text.format(name=title, number=head.numbers[main_row]))
    if hidden_names := [name for index, name in enumerate(names) if name and index in hidden_columns]:
        text = tr("{name} has hidden columns, which are read like the others: {names}.")
        notes.append(text.format(name=title, names=", ".join(hidden_names[:_MOST_LISTED])))
        names = _mark_hidden_namesakes(names, hidden_columns)

    excuses = {head.numbers[row]: tr("units or other details of the columns") for row in detail_rows}
    table = Table(
        title=title,
        names=names,
        units=units,
        batches=_batches_below(batches, head.numbers[last_name_row], excuses),
        aliases=aliases,
        notes=notes,
        limits=head.limits_in([*upper_rows, *range(main_row + 1, last_name_row + 1), *detail_rows]),
    )
    return screen_rows(table, head.rows[main_row])


def empty_table_error(title: str) -> InputError:
    return InputError(tr("{name} is empty. Give a table with a row for each sample.").format(name=title))


def _table_without_header(title: str, batches: Batches, head: _Head, first_row: int) -> Table:
    """Return the table whose data start in the `first_row` of the `head`, and which has no names.

    The columns are named as QGIS names them: field_1, field_2 and so on. QGIS may instead have taken the first row for
    names, so its cells serve as aliases.
    """
    usual_width = int(median(map(len, head.rows[first_row:])))
    width = max(len(head.rows[first_row]), usual_width)
    text = tr("{name} has no row of column names, so its first row counts as data.")
    table = Table(
        title=title,
        names=[f"field_{index + 1}" for index in range(width)],
        units=[""] * width,
        batches=_batches_below(batches, head.numbers[first_row] - 1, {}),
        aliases=[head.labels[first_row][:width]],
        notes=[text.format(name=title)],
    )
    return screen_rows(table)


def _batches_below(batches: Batches, header_number: int, excuses: dict[int, str]) -> Batches:
    """Return a source of the rows after the one numbered `header_number`, with the `excuses` added by row number."""
    last_changed_number = max(excuses, default=header_number)

    def batches_below() -> Iterator[Batch]:
        for batch in batches():
            if batch.numbers and batch.numbers[0] <= last_changed_number:
                batch = replace(batch, excuses={**batch.excuses, **excuses})
                batch = batch.where(lambda number, _: number > header_number)
            yield batch

    return batches_below


def _header_label(cell: object) -> str:
    """Return the label of a header's cell. A date is written as its workbook shows it, if that is known."""
    return cell_text(cell.shown or cell) if isinstance(cell, SheetDate) else cell_text(cell)


def _is_unit(text: str) -> bool:
    """Tell whether a header's cell is a unit. One or two letters with a capital, such as T, count as a name."""
    return bool(unit_of(text)) and (text in ("m", "%") or len(text) > 2 or text.islower())


def _is_row_label(text: str) -> bool:
    """Tell whether a header's cell says what its row holds, as "Analyte", "Unit" and "MDL" do."""
    return any(pattern.fullmatch(text) for pattern in (_SUBSTANCES_LABEL, _UNITS_LABEL, _LIMITS_LABEL))


def _mark_hidden_namesakes(names: list[str], hidden_columns: Collection[int]) -> list[str]:
    """Return the `names`, with "(hidden)" after that of each hidden column whose name a shown column has too."""
    shown_names = {name.casefold() for index, name in enumerate(names) if index not in hidden_columns}
    return [
        f"{name} (hidden)" if name and index in hidden_columns and name.casefold() in shown_names else name
        for index, name in enumerate(names)
    ]


def _distinguish_by_units(names: list[str], units: list[str], groups: Sequence[str]) -> list[str]:
    """Return the `names`, with the unit added to a substance that comes several times, each in another unit.

    A high grade that is assayed anew so gives "Cu (ppm)" and "Cu (%)". `groups` has the label above each column. It
    must say nothing better than the units do: such columns are in one group, or their groups are the codes of methods.
    """
    new_names = list(names)
    for name, count in Counter(names).items():
        if not name or count == 1:
            continue
        columns = [index for index, other_name in enumerate(names) if other_name == name]
        distinct_units = {unit_of(units[index]) for index in columns} - {""}
        distinct_groups = {groups[index] for index in columns}
        groups_say_nothing = len(distinct_groups) == 1 or all(map(_METHOD_CODE.fullmatch, distinct_groups))
        if len(distinct_units) == count and groups_say_nothing and not role_by_name(name):
            for index in columns:
                new_names[index] = f"{name} ({units[index]})"
    return new_names


def _distinguish_by_groups(names: list[str], groups: Sequence[str]) -> list[str]:
    """Return the `names`, with the group put before each repeated one, so that "Result" becomes "Lead Result".

    `groups` has the label above each column, and an empty one continues the group to its left. The names stay as they
    are if that would tell no more of them apart.
    """
    counts = Counter(names)
    new_names = []
    group = ""
    for name, label_above in zip(names, groups):
        group = label_above or group
        takes_group = name and counts[name] > 1 and group not in ("", name) and not _is_unit(group)
        new_names.append(f"{group} {name}" if takes_group else name)
    return new_names if len(set(new_names)) > len(counts) else names


def _shown_filled_rows(batches: Batches) -> Iterator[tuple[int, Row]]:
    """Yield the number and the cells, up to `_WIDEST_HEAD`, of each row that is neither empty nor hidden."""
    for batch in batches():
        shown_batch = batch.unexcused()
        for number, row in zip(shown_batch.numbers, shown_batch.rows):
            cells = row[:_WIDEST_HEAD]
            if is_filled(cells):
                yield number, cells


class _Head:
    """The first rows that are not empty. The methods take and return a row as its index among these.

    Attributes
    ----------
    numbers, rows
        Each row's number in the file, and its cells.
    width
        The length of the longest row.
    labels
        Each row's labels, filled up to `width` with empty text.
    entry_counts, typical_entry_count
        How many labels of each row are not empty, and the median of that in the typical rows. Those are the last rows
        of the head's lower half, and are taken to be data.
    used_columns, numeric_columns
        The indices of the columns in which the typical rows have anything, and of those in which that is mostly values.
    """

    def __init__(self, batches: Batches, is_spaced: bool) -> None:
        numbered_rows = list(islice(_shown_filled_rows(batches), HEAD))
        self.numbers = [number for number, _ in numbered_rows]
        self.rows = [cells for _, cells in numbered_rows]
        self.width = max(map(len, self.rows), default=0)
        self.labels = [self._labels_of(cells, is_spaced) for cells in self.rows]
        self.entry_counts = [sum(map(bool, labels)) for labels in self.labels]

        typical_start = max(len(self.rows) // 2, len(self.rows) - _TYPICAL_ROWS)
        typical_rows = self.rows[typical_start:]
        self.typical_entry_count = median(self.entry_counts[typical_start:] or [0])
        self.used_columns: list[int] = []
        self.numeric_columns: list[int] = []
        for index in range(self.width):
            entries = [cell for cell in column_of(typical_rows, index) if not is_blank(cell)]
            if entries:
                self.used_columns.append(index)
            if 2 * sum(map(is_value, entries)) > len(entries):
                self.numeric_columns.append(index)

    def _labels_of(self, cells: Row, is_spaced: bool) -> list[str]:
        """Return a row's `width` labels, without the comment sign that NumPy, Matlab and EQuIS put before a header."""
        labels = list(map(_header_label, cells))
        if is_spaced and labels[0] in ("#", "%"):  # splitting at spaces has made the sign a cell
            del labels[0]
        elif len(labels[0]) > 1 and not labels[0].startswith("% "):  # "% clay" is a name
            labels[0] = labels[0].lstrip("#%/ ")
        return labels + [""] * (self.width - len(labels))

    def _labels_across_merges(self, row: int) -> list[str]:
        """Return a row's labels, with that of a merged cell in each of its columns."""
        labels = list(self.labels[row])
        for index, cell in enumerate(self.rows[row]):
            if isinstance(cell, CoveredCell):  # it lies under a merged cell that starts further left
                labels[index] = _header_label(cell.merged_content)
        return labels

    def _is_full(self, row: int) -> bool:
        """Tell whether a row has as many entries as the data, which a title has not.

        A row with three or more entries may be one short.
        """
        entry_count = self.entry_counts[row]
        allowed_gaps = 1 if entry_count > 2 else 0
        return entry_count >= self.typical_entry_count - allowed_gaps

    def _is_comment(self, row: int) -> bool:
        return str(self.rows[row][0]).startswith("#")

    def _value_count(self, row: int) -> int:
        """Return how many of the numeric columns have a value in this row, as they do in data."""
        cells = self.rows[row]
        return sum(index < len(cells) and is_value(cells[index]) for index in self.numeric_columns)

    def _word_count(self, row: int) -> int:
        """Return how many of the numeric columns have a word in this row, as they do in a header."""
        return sum(is_word(self.labels[row][index]) for index in self.numeric_columns)

    def _span(self, row: int) -> int:
        """Return how many columns a row spans, from the first column to its last entry."""
        return len(without_empty_end(self.labels[row]))

    def _numeric_columns_beyond(self, row: int) -> list[int]:
        """Return the numeric columns to the right of a row's last entry, which that row leaves unnamed."""
        span = self._span(row)
        return [index for index in self.numeric_columns if index >= span]

    def _recurs_below(self, row: int) -> bool:
        """Tell whether an entry of the row comes again further down a column of text, as a substance does in data.

        A later row that is the same throughout does not count, since it may be the header again.
        """
        labels = self.labels[row]
        later_rows = [later_labels for later_labels in self.labels[row + 1 :] if later_labels != labels]
        for index, text in enumerate(labels):
            if text and index not in self.numeric_columns and text in column_of(later_rows, index):
                return True
        return False

    def likeliest_header(self, wanted_fields: Sequence[str]) -> int:
        """Return the first of the rows that are most like a header.

        Coordinates count most, then the `wanted_fields`, then being as full as the data, and last having several roles.
        """
        rows = range(len(self.rows))
        first_full_row = next(filter(self._is_full, rows), 0)

        def rank(row: int) -> tuple[bool, int, bool, int]:
            # A row of data may well hold "Lead", "Total", or the letters N and E, so its names must not count.
            word_count = self._word_count(row)
            looks_like_data = word_count < 2 and self._value_count(row) > word_count
            if looks_like_data and row != first_full_row:
                return False, 0, False, 0
            likeness = _likeness(self.labels[row], wanted_fields)
            is_full = self._is_full(row)
            wanted_count = likeness.wanted_count if is_full or likeness.has_coordinates else 0
            role_count = likeness.role_count if likeness.role_count > 1 else 0
            return likeness.has_coordinates, wanted_count, is_full, role_count

        return max(rows, key=rank)

    def bottom_of_stack(self, top_row: int) -> int:
        """Return the last row of a stacked header that starts in `top_row`, or else `top_row` itself.

        In a stacked header, rows labelled "Analyte", "Unit" and so on describe the numeric columns at the right. A last
        row then names only the columns at the left, such as "Sample" and "Depth", in which those labels stand.
        """
        for row in range(top_row + 1, min(top_row + _TALLEST_STACK, len(self.rows) - 1)):
            span = self._span(row)
            if not self._numeric_columns_beyond(row) or self._value_count(row):
                continue
            if not any(map(role_by_name, self.labels[row][:span])):
                continue
            have_one_label_each = all(sum(map(bool, labels[:span])) < 2 for labels in self.labels[top_row:row])
            if have_one_label_each and all(_is_row_label(text) for text in self.labels[top_row][:span] if text):
                return row
        return top_row

    def is_data(self, row: int) -> bool:
        """Tell whether this row, though the likeliest header, is a row of data, so that the table has no header."""
        labels = self.labels[row]
        likeness = _likeness(labels, [])
        if likeness.has_coordinates or likeness.role_count > 1:
            return False
        if self._value_count(row) < 2 or self._word_count(row):
            return False
        if role_by_name(labels[0]) and not self._recurs_below(row):
            return False

        # Years or depths may name the columns. They are whole numbers that rise, and depths follow a first name.
        numerals = [labels[index] for index in self.numeric_columns]
        are_whole = all(numeral.isdecimal() for numeral in numerals)
        if not are_whole or sorted(set(numerals), key=int) != numerals:
            return True
        are_years = all(re.fullmatch("(19|20)..", numeral) for numeral in numerals)
        starts_with_name = labels[0].replace(" ", "").replace("_", "").isalpha()
        return not (are_years or starts_with_name)

    def first_data_row(self, row: int) -> int:
        """Return where the data start in a table without a header, by going up from a `row` of data.

        The rows above it may be less full, and count as data for as long as each has two values.
        """
        while row > 0 and self._value_count(row - 1) > 1:
            row -= 1
        return row

    def continues_header(self, row: int) -> bool:
        """Tell whether a row names columns that the row above it leaves unnamed, or names only as a group."""
        if row >= len(self.rows) - 1 or self._recurs_below(row):
            return False
        upper_labels, labels = self.labels[row - 1], self.labels[row]
        telling_columns = coordinate_columns(upper_labels) or self.numeric_columns
        if any(is_value(labels[index]) for index in telling_columns):
            return False

        newly_named = [
            index
            for index in self.numeric_columns
            if labels[index] not in ("", upper_labels[index]) and not _is_unit(labels[index])
        ]
        first_column = self.used_columns[0]
        if labels[first_column] in ("", upper_labels[first_column]):  # empty, or merged with the cell above it
            return bool(newly_named)
        if newly_named and not upper_labels[first_column] and role_by_name(labels[first_column]):
            return True  # methods stand above the substances
        return self._word_count(row) > 1 and any(not upper_labels[index] for index in newly_named)

    def header_rows_above(self, main_row: int) -> list[int]:
        """Return the rows above the `main_row` that may belong to the header, from the nearest up."""
        # If the main row leaves numeric columns unnamed, each row with an entry in them counts, up to their names.
        unnamed_columns = self._numeric_columns_beyond(main_row)
        top_row = self._row_that_names(unnamed_columns, main_row)
        header_rows = []
        for row in reversed(range(top_row, main_row)):
            if any(self.labels[row][index] for index in unnamed_columns):
                header_rows.append(row)

        # Further up, the header ends at a title, a key with its value, a gap in the rows' numbers, or a comment.
        for row in reversed(range(max(top_row - _TALLEST_HEADER, 0), top_row)):
            labels = self.labels[row][self.used_columns[0] :]
            title_cells = 2 if labels[0] else 1
            is_title = not any(labels[title_cells:])
            has_gap_below = self.numbers[row] + 1 < self.numbers[row + 1]
            if is_title or has_gap_below or self._is_comment(row):
                break
            header_rows.append(row)
        return header_rows

    def _row_that_names(self, columns: Sequence[int], main_row: int) -> int:
        """Return the nearest row above the `main_row` with different names for most `columns`, or else the main row.

        Empty rows, limits and guideline values may stand between the two.
        """
        for row in reversed(range(max(main_row - _TALLEST_STACK, 0), main_row)):
            texts = [self.labels[row][index] for index in columns]
            names = {text for text in texts if is_word(text) and not _is_unit(text)}
            if 2 * len(names) > len(columns) and not self._is_comment(row):
                return row
        return main_row

    def describes_columns(self, row: int) -> bool:
        """Tell whether a row just below the names gives the columns' units, types, limits or further names."""
        texts = [text for text in self.labels[row] if text]
        if not texts or all(map(_TYPE.fullmatch, texts)) or _UNITS_LABEL.fullmatch(texts[0]):
            return True
        if _LIMITS_LABEL.fullmatch(texts[0]):
            return sum(texts[0] in labels for labels in self.labels) == 1  # a label that comes again is data

        if self._value_count(row):
            return False
        has_units = any(_is_unit(self.labels[row][index]) for index in self.numeric_columns)
        names_all_columns = len(self.numeric_columns) > 1 and self._word_count(row) == len(self.numeric_columns)
        return has_units or (names_all_columns and not self._recurs_below(row))

    def compose_header(
        self, main_row: int, last_name_row: int, upper_rows: list[int], detail_rows: list[int]
    ) -> tuple[list[str], list[str], list[list[str]]]:
        """Return the name of each column, the unit of each, and the rows of aliases, from all rows of the header.

        `last_name_row` is the `main_row`, or the one below it if that continues the names. `upper_rows` are the
        header's rows above those, and `detail_rows` the rows of units, types or limits below.
        """
        # The rows in the order in which they are asked for a name. The second one holds the groups, such as "Metals".
        lowest_rows = list(range(last_name_row, main_row - 1, -1))
        name_rows = lowest_rows + sorted(upper_rows, key=self._rank_as_names, reverse=True)
        groups = self._labels_across_merges(name_rows[1]) if len(name_rows) > 1 else [""] * self.width

        # A column without data takes no name from an upper row, unless it lies where the main row leaves off.
        main_span = self._span(main_row) if self._numeric_columns_beyond(main_row) else self.width
        names, units = [], []
        for index in range(self.width):
            asks_upper_rows = index in self.used_columns or index >= main_span
            name, unit = self._name_and_unit(index, name_rows if asks_upper_rows else lowest_rows)
            if not unit and index in self.numeric_columns:
                unit = unit_in(groups[index])
            if self._holds_sample_names(index, name, main_row, [*name_rows, *detail_rows]):
                name = "Sample"
            names.append(name)
            units.append(unit)
        for row in detail_rows:
            units = [unit or unit_below for unit, unit_below in zip(units, self._units_in(row))]

        names = _distinguish_by_units(names, units, groups)
        names = without_empty_end(_distinguish_by_groups(names, groups))
        aliases = [alias_row[: len(names)] for alias_row in self._aliases(name_rows, main_row)]
        return names, units[: len(names)], aliases

    def _rank_as_names(self, row: int) -> tuple[bool, int]:
        """Return a key that is greater the likelier a row above the main one holds the names of the substances.

        Their methods, limits and CAS numbers may stand there too. A label such as "Analyte" decides, and after that the
        number of different words, since the substances differ most.
        """
        labels = self.labels[row]
        is_labelled_as_substances = any(map(_SUBSTANCES_LABEL.fullmatch, labels))
        if any(map(_LIMITS_LABEL.fullmatch, labels)):
            return is_labelled_as_substances, 0
        words = {labels[index] for index in self.numeric_columns if is_word(labels[index])}
        return is_labelled_as_substances, len(words)

    def _name_and_unit(self, index: int, rows: Sequence[int]) -> tuple[str, str]:
        """Return the name and the unit that these `rows` of the header give the column at `index`; either may be empty.

        The name is the first label that is no unit. One such as "ppm" or "m" is the name only where there is no other.
        """
        texts = [self.labels[row][index] for row in rows]
        name = next((text for text in texts if text and not _is_unit(text)), texts[0])
        stated_units = [text.strip("()[]") for text in texts if text != name and _is_unit(text)]
        return name, next(filter(None, [unit_in(name), *stated_units]), "")

    def _holds_sample_names(self, index: int, name: str, main_row: int, header_rows: Sequence[int]) -> bool:
        """Tell whether the column at `index` holds the names of samples, although its `name` is such as "Analyte".

        With "Unit" or "MDL" in the same column of the `header_rows`, "Analyte" labels its row and not its column. That
        is not so if the `main_row` names a column of results, or if this column does list substances.
        """
        if not _SUBSTANCES_LABEL.fullmatch(name):
            return False
        header_texts = [self.labels[row][index] for row in header_rows]
        if not any(text != name and _is_row_label(text) for text in header_texts):
            return False
        has_result_column = "value" in map(role_by_name, self.labels[main_row])
        lists_substances = any(is_common_substance(labels[index]) and labels[index].isalpha() for labels in self.labels)
        return not (has_result_column or lists_substances)

    def _units_in(self, row: int) -> list[str]:
        """Return the unit that a row gives each column, without brackets, or empty text where it gives none."""
        return [text.strip("()[]") if unit_of(text) else "" for text in self._labels_across_merges(row)]

    def _aliases(self, name_rows: Sequence[int], main_row: int) -> list[list[str]]:
        """Return the rows of other names for the columns: the labels of the `name_rows`, and their dates in ISO form.

        A row above the `main_row` is left out if it looks like a key and its value: it starts in the first used column,
        and is not full although the main row is.
        """
        aliases = []
        for row in name_rows:
            is_short_upper_row = row < main_row and self._is_full(main_row) and not self._is_full(row)
            is_key_and_value = is_short_upper_row and self.labels[row][self.used_columns[0]]
            if not is_key_and_value:
                aliases.append(self.labels[row])
        for row in name_rows:
            aliases.append([str(cell) if isinstance(cell, SheetDate) else "" for cell in self.rows[row]])
        return aliases

    def limits_in(self, rows: Sequence[int]) -> dict[int, object]:
        """Return the cell that holds each column's limit in these `rows` of the header, by the column's index.

        A row counts if its first label names a limit. A reporting limit overrules a detection limit.
        """
        limits: dict[int, object] = {}
        for role in ("detection limit", "limit"):
            for row in rows:
                first_label = next(filter(None, self.labels[row]), "")
                if role_by_name(first_label) == role:
                    limits.update((index, cell) for index, cell in enumerate(self.rows[row]) if is_value(cell))
        return limits
