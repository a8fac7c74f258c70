"""Finding a table's header among its first rows.

Titles and a laboratory's preamble may stand above it, and units or types below. It may take several rows, with the
substances in one and the coordinates in another. Or there may be none.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice, takewhile
from statistics import median

from ....base.errors import InputError
from ....base.language import tr
from ..names import coordinate_columns, label, matches, names_geometries, unit_in
from ..results.roles import role_by_name
from ..results.vocabulary import is_common_substance
from ..table import HEAD, Table
from ..units import unit_of
from .batches import Batch, Batches, Covered, Row, SheetDate, column_of, is_blank, is_filled
from .excuses import is_value, is_word, screened

_WIDEST_HEAD = 2000  # columns
_TYPICAL_ROWS = 30  # the last rows of the head, which show what each column holds
_TALLEST_HEADER = 8  # rows above the main one; a judgement, from laboratories' summary tables
_TALLEST_STACK = 30  # rows, where guideline values stand between the substances and the main row; a judgement
# A column's type, as the USGS's RDB files and EQuIS's templates give it.
_TYPE = re.compile(r"(?i)[0-9]{0,3}[sdn]|#? ?(text|numeric|date|time|datetime|boolean|double|integer) ?(\([0-9, ]+\))?")
_UNITS_LABEL = re.compile(r"(?i)#? ?(units?|uom|einheit|unidad(es)?|unités?)( symbol)?:?")
_LIMITS_LABEL = re.compile(
    r"(?i)(lo[dqr]|eql|[mr]dl|pql|(detection|reporting)( limits?)?|limits? of (detection|reporting)"
    r"|(analysis )?method( code)?|cas( no.?)?):?"
)
_SUBSTANCES_LABEL = re.compile(
    r"(?i)(analyte|parameter|determinand|compound|element|chem(ical)?)s?[ _]?(name|symbol)?:?"
)
_METHOD_CODE = re.compile(r"[A-Z][-A-Za-z]*[0-9]+[-A-Za-z0-9]*")  # such as ME-ICP41


def likeness(names: Sequence[str], wanted: Sequence[str]) -> tuple[bool, int, int]:
    """How much a row looks like a header.

    That is whether it names coordinates, how many of the `wanted` names it has, and how many names of the columns that
    laboratories write.
    """
    if not any(name[:1].isalpha() for name in names):
        return False, 0, 0
    axes = coordinate_columns(names)
    # In a preamble, "Latitude" and "Longitude" are each followed by their value.
    placed = axes is not None and not all(any(map(is_value, names[axis + 1 : axis + 2])) for axis in set(axes))
    roles = {role_by_name(name) for name in names if name[:1].isalpha()} - {None}
    return placed or names_geometries(names), sum(bool(matches(names, name)) for name in wanted), len(roles)


def fit(table: Table, wanted: Sequence[str]) -> tuple[bool, int, int]:
    """The `likeness` of a table's header, with its aliases."""
    placed, _, roles = likeness(table.names, [])
    named = sum(any(matches(names, name) for names in (table.names, *table.aliases)) for name in wanted)
    return placed, named, roles


def are_values(names: Sequence[str]) -> bool:
    """Whether a layer's field names look like a sample's cells: numbers with decimals, or as long as coordinates."""
    return sum(bool(re.fullmatch(r"-?([0-9]+[.,][0-9]+|[0-9]{5,})", name)) for name in names) > 1


def find_table(
    title: str, batches: Batches, wanted: Sequence[str], spaced: bool = False, hidden: Collection[int] = ()
) -> Table:
    """The table among the rows of a file or a sheet, which should have the `wanted` fields.

    In a `spaced` table, spaces part the cells. `hidden` are the columns that a workbook does not show.
    """
    head = _Head(batches, spaced)
    if not head.rows:
        raise empty(title)
    main = head.last_of_stack(head.main_row(wanted))
    if head.is_headless(main):
        return _without_header(title, batches, head, head.first_of_data(main))
    last = main + 1 if head.continues_header(main + 1) else main
    upper = head.rows_above(main)
    lower = list(takewhile(head.describes_columns, range(last + 1, len(head.rows))))
    names, units, aliases = head.composed(main, last, upper, lower)
    excuses = {head.numbers[at]: tr("units or other details of the columns") for at in lower}
    notes = []
    if main > len(upper):
        text = tr("{name}: the column names are in row {number}, and the titles above them are skipped.")
        notes.append(text.format(name=title, number=head.numbers[main]))
    if unseen := [name for index, name in enumerate(names) if name and index in hidden]:
        text = tr("{name} has hidden columns, which are read like the others: {names}.")
        notes.append(text.format(name=title, names=", ".join(unseen[:20])))
        shown = {name.casefold() for index, name in enumerate(names) if index not in hidden}
        names = [
            f"{name} (hidden)" if name and index in hidden and name.casefold() in shown else name
            for index, name in enumerate(names)
        ]
    table = Table(title, names, units, _below(batches, head.numbers[last], excuses), aliases, notes)
    table = replace(table, limits=head.limits_in([*upper, *range(main + 1, last + 1), *lower]))
    return screened(table, head.rows[main])


def empty(title: str) -> InputError:
    return InputError(tr("{name} is empty. Give a table with a row for each sample.").format(name=title))


def _without_header(title: str, batches: Batches, head: _Head, first: int) -> Table:
    """The columns are named as QGIS names them. Where QGIS took the first row for names, those work too."""
    width = max(len(head.rows[first]), int(median(map(len, head.rows[first:]))))
    names = [f"field_{index + 1}" for index in range(width)]
    text = tr("{name} has no row of column names, so its first row counts as data.")
    rows = _below(batches, head.numbers[first] - 1, {})
    return screened(Table(title, names, [""] * width, rows, [head.labels[first][:width]], [text.format(name=title)]))


def _below(batches: Batches, header_number: int, excuses: dict[int, str]) -> Batches:
    last_excused = max(excuses, default=header_number)

    def rows() -> Iterator[Batch]:
        for batch in batches():
            if batch.numbers and batch.numbers[0] <= last_excused:
                batch = replace(batch, excuses={**batch.excuses, **excuses})
                batch = batch.where(lambda number, _: number > header_number)
            yield batch

    return rows


def _name(cell: object) -> str:
    return label(cell.shown or cell) if isinstance(cell, SheetDate) else label(cell)


def _is_unit(text: str) -> bool:
    """Of a header's cell. Single letters are more often names, as T and G are."""
    return bool(unit_of(text)) and (text in ("m", "%") or len(text) > 2 or text.islower())


def _labels_row(text: str) -> bool:
    """Whether a header's cell says what its row holds, as "Analyte", "Unit" and "MDL" do."""
    return any(pattern.fullmatch(text) for pattern in (_SUBSTANCES_LABEL, _UNITS_LABEL, _LIMITS_LABEL))


def _with_units(names: list[str], units: list[str], groups: Sequence[str]) -> list[str]:
    """A substance that comes again in another unit, as a high grade does when it is assayed anew, takes its units.

    The `groups` above such columns must say nothing better: they are alike, or are the codes of methods.
    """
    distinct = list(names)
    for name in (name for name, count in Counter(names).items() if name and count > 1):
        columns = [index for index, other in enumerate(names) if other == name]
        above = {groups[index] for index in columns}
        differ = len({unit_of(units[index]) for index in columns} - {""}) == len(columns)
        if differ and not role_by_name(name) and (len(above) == 1 or all(map(_METHOD_CODE.fullmatch, above))):
            for index in columns:
                distinct[index] = f"{name} ({units[index]})"
    return distinct


class _Head:
    """The first rows that are not empty, which are referred to by their place among these."""

    def __init__(self, batches: Batches, spaced: bool) -> None:
        shown = (batch.unexcused() for batch in batches())
        numbered = ((number, row[:_WIDEST_HEAD]) for batch in shown for number, row in zip(batch.numbers, batch.rows))
        first = list(islice((pair for pair in numbered if is_filled(pair[1])), HEAD))
        self.numbers = [number for number, _ in first]
        self.rows: list[Row] = [row for _, row in first]
        self.width = max(map(len, self.rows), default=0)
        self.labels = [self._labels(row, spaced) for row in self.rows]
        self.counts = [sum(map(bool, labels)) for labels in self.labels]
        typical = self.rows[len(self.rows) // 2 :][-_TYPICAL_ROWS:]
        self.typical_count = median(self.counts[-len(typical) :] or [0])
        columns = [[cell for cell in column_of(typical, index) if not is_blank(cell)] for index in range(self.width)]
        self.used = [index for index, cells in enumerate(columns) if cells]
        self.numeric = [index for index in self.used if 2 * sum(map(is_value, columns[index])) > len(columns[index])]

    def _labels(self, row: Row, spaced: bool) -> list[str]:
        labels = list(map(_name, row))
        # NumPy, Matlab and EQuIS write the header as a comment.
        if spaced and labels[0] in ("#", "%"):
            del labels[0]
        elif len(labels[0]) > 1 and not labels[0].startswith("% "):
            labels[0] = labels[0].lstrip("#%/ ")
        return labels + [""] * (self.width - len(labels))

    def _is_full(self, at: int) -> bool:
        """Whether a row has as many entries as the data, or nearly, which a title has not."""
        return self.counts[at] >= self.typical_count - (self.counts[at] > 2)

    def _values_in(self, at: int) -> int:
        """How many of the columns of numbers have a number in this row."""
        row = self.rows[at]
        return sum(index < len(row) and is_value(row[index]) for index in self.numeric)

    def _words_in(self, at: int) -> int:
        """How many of the columns of numbers have a name in this row."""
        return sum(is_word(self.labels[at][index]) for index in self.numeric)

    def main_row(self, wanted: Sequence[str]) -> int:
        """The first row that is most like a header."""
        first_full = next(filter(self._is_full, range(len(self.rows))), 0)

        def rank(at: int) -> tuple[object, ...]:
            # A row of data may well hold "Lead", "Total", or the letters N and E.
            if at != first_full and self._values_in(at) > self._words_in(at) < 2:
                return False, 0, False, 0
            placed, named, roles = likeness(self.labels[at], wanted)
            is_full = self._is_full(at)
            return placed, named if is_full or placed else 0, is_full, roles if roles > 1 else 0

        return max(range(len(self.rows)), key=rank)

    def _reach(self, at: int) -> int:
        """How many columns a row spans, up to its last entry."""
        return max((index + 1 for index, text in enumerate(self.labels[at]) if text), default=0)

    def _beyond(self, at: int) -> list[int]:
        """The columns of numbers to the right of a row's last entry."""
        reach = self._reach(at)
        return [index for index in self.numeric if index >= reach]

    def last_of_stack(self, main: int) -> int:
        """Below rows labelled "Analyte", "Unit" and so on, a last one may name the columns that hold those labels."""
        for at in range(main + 1, min(main + _TALLEST_STACK, len(self.rows) - 1)):
            reach = self._reach(at)
            if not self._beyond(at) or self._values_in(at) or not any(map(role_by_name, self.labels[at][:reach])):
                continue
            has_only_labels = all(sum(map(bool, labels[:reach])) < 2 for labels in self.labels[main:at])
            if has_only_labels and all(_labels_row(text) for text in self.labels[main][:reach] if text):
                return at
        return main

    def is_headless(self, at: int) -> bool:
        """Whether the row that is most like a header is a row of data."""
        labels = self.labels[at]
        placed, _, roles = likeness(labels, [])
        if placed or roles > 1 or self._values_in(at) < 2 or self._words_in(at):
            return False
        if role_by_name(labels[0]) and not self._recurs(at):
            return False
        # Years or depths may name the columns. They are whole numbers that rise.
        numerals = [labels[index] for index in self.numeric]
        if not all(numeral.isdecimal() for numeral in numerals) or sorted(set(numerals), key=int) != numerals:
            return True
        are_years = all(re.fullmatch("(19|20)..", numeral) for numeral in numerals)
        return not (are_years or labels[0].replace(" ", "").replace("_", "").isalpha())

    def first_of_data(self, at: int) -> int:
        """Without a header, the first rows of data may be less full than the row `at`."""
        while at and self._values_in(at - 1) > 1:
            at -= 1
        return at

    def _recurs(self, at: int) -> bool:
        """Whether a word of the row comes again further down its column, as a substance does in the data."""
        words = [(index, text) for index, text in enumerate(self.labels[at]) if text and index not in self.numeric]
        later = [labels for labels in self.labels[at + 1 :] if labels != self.labels[at]]
        return any(labels[index] == text for index, text in words for labels in later)

    def continues_header(self, at: int) -> bool:
        """Whether a row names columns that the row above it leaves unnamed, or names only as a group."""
        if at >= len(self.rows) - 1 or self._recurs(at):
            return False
        upper, lower = self.labels[at - 1], self.labels[at]
        axes = coordinate_columns(upper)
        if any(is_value(lower[index]) for index in axes or self.numeric):
            return False
        named = [index for index in self.numeric if lower[index] not in ("", upper[index])]
        named = [index for index in named if not _is_unit(lower[index])]
        first = self.used[0]
        if lower[first] in ("", upper[first]):  # empty, or merged with the cell above it
            return bool(named)
        if named and not upper[first] and role_by_name(lower[first]):  # methods stand above the substances
            return True
        return self._words_in(at) > 1 and any(not upper[index] for index in named)

    def rows_above(self, main: int) -> list[int]:
        """The rows that may belong to the header, from the nearest up. A title or a key with its value ends them."""
        top, beyond = self._naming_beyond(main), self._beyond(main)
        rows = [at for at in range(main - 1, top - 1, -1) if any(self.labels[at][index] for index in beyond)]
        for at in range(top - 1, max(top - 1 - _TALLEST_HEADER, -1), -1):
            labels = self.labels[at][self.used[0] :]
            is_title = not any(labels[2 if labels[0] else 1 :])
            if is_title or self.numbers[at] + 1 < self.numbers[at + 1] or str(self.rows[at][0]).startswith("#"):
                break
            rows.append(at)
        return rows

    def _naming_beyond(self, main: int) -> int:
        """The nearest row above that names the columns of numbers beyond the `main` row, or else that row itself.

        Empty rows, limits and guideline values may stand between the two.
        """
        beyond = self._beyond(main)
        for at in range(main - 1, max(main - 1 - _TALLEST_STACK, -1), -1) if beyond else ():
            words = {text for index in beyond if is_word(text := self.labels[at][index]) and not _is_unit(text)}
            if 2 * len(words) > len(beyond) and not str(self.rows[at][0]).startswith("#"):
                return at
        return main

    def composed(
        self, main: int, last: int, upper: list[int], lower: list[int]
    ) -> tuple[list[str], list[str], list[list[str]]]:
        """The names, units and aliases of the columns, from all the rows of the header."""
        upper = sorted(upper, key=self._rank_as_names, reverse=True)
        rows = [*range(last, main - 1, -1), *upper]
        names, units = [], []
        reach = self._reach(main) if self._beyond(main) else self.width
        for index in range(self.width):
            is_used = index in self.used or index >= reach
            texts = [self.labels[at][index] for at in (rows if is_used else rows[: last - main + 1])]
            # A name such as "ppm" or "m" stands where there is no other.
            name = next((text for text in texts if text and not _is_unit(text)), "") or texts[0]
            stated = [text.strip("()[]") for text in texts if text != name and _is_unit(text)]
            of_groups = [unit_in(self._spread(at)[index]) for at in rows[1:2] if index in self.numeric]
            # Above "Unit" or "MDL", "Analyte" labels its row. The samples' names stand below them.
            labels_rows = _SUBSTANCES_LABEL.fullmatch(name) and any(
                self.labels[at][index] != name and _labels_row(self.labels[at][index]) for at in (*rows, *lower)
            )
            names.append("Sample" if labels_rows and not self._lists_substances(index, main) else name)
            units.append(next(filter(None, [unit_in(name), *stated, *of_groups]), ""))
        for at in lower:
            units = [unit or below for unit, below in zip(units, self.units_in(at))]
        names = _with_units(names, units, self._spread(rows[1]) if len(rows) > 1 else [""] * self.width)
        if len(rows) > 1:
            names = self._told_apart(names, rows[1])
        while names and not names[-1]:
            names.pop()
        aliases = [self.labels[at] for at in rows if at >= main or self._names_columns(at, main)]
        aliases += [[str(cell) if isinstance(cell, SheetDate) else "" for cell in self.rows[at]] for at in rows]
        return names, units[: len(names)], [row[: len(names)] for row in aliases]

    def _lists_substances(self, index: int, main: int) -> bool:
        """Whether a column holds substances, as it does beside a column of results."""
        if "value" in map(role_by_name, self.labels[main]):
            return True
        return any(is_common_substance(labels[index]) and labels[index].isalpha() for labels in self.labels)

    def _names_columns(self, at: int, main: int) -> bool:
        """Whether a row above the main one is more than a key and its value."""
        return self._is_full(at) or not self.labels[at][self.used[0]] or not self._is_full(main)

    def _rank_as_names(self, at: int) -> tuple[bool, int]:
        """Above the values may stand their methods, limits and CAS numbers too. The substances differ most."""
        words = {self.labels[at][index] for index in self.numeric if is_word(self.labels[at][index])}
        is_described = any(map(_LIMITS_LABEL.fullmatch, self.labels[at]))
        return any(map(_SUBSTANCES_LABEL.fullmatch, self.labels[at])), 0 if is_described else len(words)

    def _spread(self, at: int) -> list[str]:
        """A row's labels, with that of a merged cell in each of its columns."""
        labels = list(self.labels[at])
        for index, cell in enumerate(self.rows[at]):
            if isinstance(cell, Covered):
                labels[index] = _name(cell.merged)
        return labels

    def _told_apart(self, names: list[str], above: int) -> list[str]:
        """A name that comes again under each group, as "Result" does under each substance, follows its group's."""
        counts, group, distinct = Counter(names), "", []
        for name, text in zip(names, self._spread(above)):
            group = text or group
            is_repeated = name and counts[name] > 1 and group not in ("", name) and not _is_unit(group)
            distinct.append(f"{group} {name}" if is_repeated else name)
        return distinct if len(set(distinct)) > len(counts) else names

    def describes_columns(self, at: int) -> bool:
        """Whether a row just below the names gives their units, types or limits."""
        texts = [text for text in self.labels[at] if text]
        if not texts or all(map(_TYPE.fullmatch, texts)) or _UNITS_LABEL.fullmatch(texts[0]):
            return True
        if _LIMITS_LABEL.fullmatch(texts[0]):
            return sum(texts[0] in labels for labels in self.labels) == 1
        has_units = any(_is_unit(self.labels[at][index]) for index in self.numeric)
        has_names = self._words_in(at) == len(self.numeric) > 1 and not self._recurs(at)
        return not self._values_in(at) and (has_units or has_names)

    def limits_in(self, rows: Sequence[int]) -> dict[int, object]:
        """Each column's limit in these rows of the header. That of reporting comes before that of detection."""
        limits: dict[int, object] = {}
        for role in ("detection limit", "limit"):
            for at in rows:
                if role_by_name(next(filter(None, self.labels[at]), "")) == role:
                    limits.update((index, cell) for index, cell in enumerate(self.rows[at]) if is_value(cell))
        return limits

    def units_in(self, at: int) -> list[str]:
        return [text.strip("()[]") if unit_of(text) else "" for text in self._spread(at)]
