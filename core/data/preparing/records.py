"""The results of all sheets as one list, with a record for each result that holds all that is known of it.

A long table has one result in each row, and names its substance there. A wide table has a sample in each row, and a
column for each substance. Both are brought into the long form here, so that the later steps need not tell them apart.
Text is kept as `CodedCells`: the distinct texts, and for each record a code that picks one of them.
`combination_numbers` numbers the rows from 0, alike where they agree in all the columns that it is given, and
`first_rows` has the first row of each number. `first_stated` takes for each row the first of several columns that is
not empty there, or else a default.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeVar

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..tables.coded import CodedCells, combination_numbers
from ..tables.columns import quote_commonest
from ..tables.names import cell_text
from ..tables.results.companions import name_without_unit
from ..tables.results.flags import flag_texts
from ..tables.results.kinds import Kinds
from ..tables.results.readings import Readings, constant_cells, first_stated, read_rows
from ..tables.results.vocabulary import CONTROL, fraction_key, kind_of, matrix_of
from .choices import Choices
from .depths import read_depths, read_ground_heights
from .joining import Joined
from .sheets import Sheet, first_rows

_Arrays = TypeVar("_Arrays")
_CONTROL_SHEETS = ("QC", "QAQC", "QA QC")  # the names of sheets that hold only quality control


@dataclass(frozen=True, eq=False)
class Records:
    """The laboratory's results. Every field has an entry for each result, and text is empty where nothing is stated.

    Attributes
    ----------
    rows
        The result's row among the rows of data in its sheet, from 0.
    substances, substance_codes
        What was measured, by name and by a code such as the CAS number. The code stands in for a missing name.
    fractions
        The fraction or basis, such as "Dissolved"; empty for the whole dry sample.
    matrices
        The sampled material, such as soil or water.
    locations, samples, parents
        The names of the location, of the sample, and of the sample that this one is a duplicate of.
    dates
        The cell of the date, as the file has it.
    controls
        The word that shows a result to be of quality control, such as "blank".
    unknown_kinds
        The kind of sample, where it is a word that condsim does not know.
    duplicates, unreportable
        Whether the file marks the result as a duplicate, and as not to be reported.
    top, bottom, ground
        The sample's depths and the height of the ground, in metres; NaN where there are none.
    bad_depths
        Whether the depth cannot be read, or ends above its start.
    place_numbers
        The result's row in the list of distinct places.
    readings
        The value with its unit, its flags and its detection limit.
    """

    rows: np.ndarray
    substances: CodedCells
    substance_codes: CodedCells
    fractions: CodedCells
    matrices: CodedCells
    locations: CodedCells
    samples: CodedCells
    parents: CodedCells
    dates: CodedCells
    controls: CodedCells
    unknown_kinds: CodedCells
    duplicates: np.ndarray
    unreportable: np.ndarray
    top: np.ndarray
    bottom: np.ndarray
    bad_depths: np.ndarray
    ground: np.ndarray
    place_numbers: np.ndarray
    readings: Readings

    def __len__(self) -> int:
        return len(self.rows)


def read_records(joined: Joined, place_numbers: np.ndarray, choices: Choices, feedback: Feedback) -> Records:
    """Return the records of one sheet of results, which is `joined` to its tables of samples and locations.

    `place_numbers` has each row's number in the list of distinct places. A long table gives a record for each row. A
    wide table gives one for each cell of results that holds anything, a substance at a time.
    """
    sheet = joined.sheet
    row_count = len(sheet)
    _refuse_doubtful_flags(sheet)
    row_fields = _fields_of_rows(joined, place_numbers, feedback)
    if sheet.is_long:
        readings = read_rows(sheet.with_companions(sheet.result_columns[0]), choices.rules, feedback)
        return Records(**row_fields, readings=readings)

    by_substance = []
    for index, name in zip(sheet.result_columns, _substance_names(sheet)):
        readings = read_rows(sheet.with_companions(index), choices.rules, feedback)
        filled_rows = np.flatnonzero(readings.reported | readings.unreadable | readings.rejected)
        row_fields["substances"] = constant_cells(name, row_count)
        by_substance.append(take_rows(Records(**row_fields, readings=readings), filled_rows))
    return concatenated(by_substance)


def _fields_of_rows(joined: Joined, place_numbers: np.ndarray, feedback: Feedback) -> dict[str, Any]:
    """Return every field of `Records` but the readings, by its name, with an entry for each row of the sheet."""
    sheet = joined.sheet
    row_count = len(sheet)

    def texts_of(role: str, default: str = "") -> CodedCells:
        column = joined.first(role)
        return first_stated([column.coded()], default) if column else constant_cells(default, row_count)

    kinds = Kinds(joined.columns, row_count)
    depths = read_depths(joined.columns, row_count, feedback)
    date_column = joined.first("date")
    # A sheet's name, such as "Blanks" or "Soil", speaks for its rows.
    is_control_sheet = kind_of(sheet.name, abbreviated=False) == CONTROL or sheet.name.upper() in _CONTROL_SHEETS
    matrix_of_sheet = sheet.name if matrix_of(sheet.name, abbreviated=False) else ""
    return {
        "rows": np.arange(row_count),
        "substances": first_stated([texts_of("substance"), texts_of("code")]),
        "substance_codes": texts_of("code"),
        "fractions": _read_fractions(joined, row_count),
        "matrices": texts_of("matrix", matrix_of_sheet),
        "locations": texts_of("location"),
        "samples": texts_of("sample"),
        "parents": texts_of("parent"),
        "dates": date_column.coded() if date_column else constant_cells(None, row_count),
        "controls": constant_cells(sheet.name, row_count) if is_control_sheet else kinds.controls,
        "unknown_kinds": kinds.unknown,
        "duplicates": kinds.duplicates,
        "unreportable": kinds.unreportable,
        "top": depths.top,
        "bottom": depths.bottom,
        "bad_depths": depths.unreadable,
        "ground": read_ground_heights(joined.columns, row_count, feedback),
        "place_numbers": place_numbers,
    }


def _substance_names(sheet: Sheet) -> list[str]:
    """Return the substance of each column of results in a wide table.

    That is the column's name without its unit, unless only the unit tells two columns apart. A name that still
    repeats gets a number: `Zn`, `Zn 2`.
    """
    headers = [sheet.table.names[index] or f"field_{index + 1}" for index in sheet.result_columns]
    stem_counts = Counter(name_without_unit(header).casefold() for header in headers)
    names: list[str] = []
    for header in headers:
        name = name_without_unit(header) if stem_counts[name_without_unit(header).casefold()] == 1 else header
        distinct_name, number = name, 1
        while distinct_name in names:
            number += 1
            distinct_name = f"{name} {number}"
        names.append(distinct_name)
    return names


def _read_fractions(joined: Joined, row_count: int) -> CodedCells:
    """Return each row's fraction, basis and the like in words, joined by commas if several columns give them."""
    columns = [column.coded() for column in joined.columns.get("fraction", ())]
    if not columns:
        return constant_cells("", row_count)
    combinations = combination_numbers(columns)
    texts = []
    for row in first_rows(combinations).tolist():
        words = [_fraction_in_words(column[row]) for column in columns]
        texts.append(", ".join(filter(None, words)))
    return CodedCells(texts, combinations).mapped(str)  # mapping gives equal texts one code


def _fraction_in_words(cell: object) -> str:
    """Return "Dissolved" for any spelling of that, empty text for the whole dry sample, and else the cell's text."""
    key = fraction_key(cell)
    if key == "dissolved":
        return "Dissolved"
    return cell_text(cell) if key else ""


def _refuse_doubtful_flags(sheet: Sheet) -> None:
    """Raise `InputError` if a column may flag non-detects, but its meaning or its substance is in doubt."""
    names = sheet.table.names
    doubtful_by_owner = sheet.companions.doubtful  # by column of results, the flags that may be its own
    for result_column in sheet.result_columns:
        if not doubtful_by_owner.get(result_column):
            continue
        flag_column = doubtful_by_owner[result_column][0]
        owners = [names[owner] for owner in sheet.result_columns if flag_column in doubtful_by_owner.get(owner, ())]
        flags = flag_texts(sheet.layout.cells(flag_column))
        text = tr(
            "'{name}' holds {texts}, which may mark non-detects of {values}. Say what it is in COLUMNS: "
            "{name}=flag, {name}=detected if yes means detected, {name}=undetected, or {name}=none. Beside several "
            "substances, rename it after its own, as {first}_flag."
        )
        raise InputError(
            text.format(
                name=names[flag_column],
                texts=quote_commonest(flags),
                values=quote_commonest(Counter(owners)),
                first=name_without_unit(owners[0]),
            )
        )


def take_rows(arrays: _Arrays, rows: np.ndarray) -> _Arrays:
    """Return a copy of a dataclass, such as `Records`, in which each field has only its entries at `rows`.

    The fields may be arrays, coded cells or further such dataclasses.
    """

    def take(field_value: Any) -> Any:
        if isinstance(field_value, CodedCells):
            return CodedCells(field_value.distinct, field_value.codes[rows])
        if isinstance(field_value, np.ndarray):
            return field_value[rows]
        return take_rows(field_value, rows)

    names = [field.name for field in fields(arrays)]  # type: ignore[arg-type]
    return type(arrays)(*(take(getattr(arrays, name)) for name in names))


def concatenated(parts: Sequence[Any]) -> Any:
    """Join `parts` of one type end to end: arrays, coded cells, or dataclasses of those, field by field."""
    first_part = parts[0]
    if len(parts) == 1:
        return first_part
    if isinstance(first_part, np.ndarray):
        return np.concatenate(parts)
    if isinstance(first_part, CodedCells):
        return _concatenated_cells(parts)
    joined_fields = []
    for field in fields(first_part):
        joined_fields.append(concatenated([getattr(part, field.name) for part in parts]))
    return type(first_part)(*joined_fields)


def _concatenated_cells(parts: Sequence[CodedCells]) -> CodedCells:
    """Join coded cells end to end, with new codes that give equal cells of different parts the same one."""
    code_of_cell: dict[object, int] = {}
    # The parts from one wide table share their list of distinct cells, so each list is recoded only once.
    new_codes_by_list: dict[int, np.ndarray] = {}
    for part in parts:
        if id(part.distinct) not in new_codes_by_list:
            new_codes = [code_of_cell.setdefault(cell, len(code_of_cell)) for cell in part.distinct]
            new_codes_by_list[id(part.distinct)] = np.array(new_codes, dtype=np.int32)
    codes = np.concatenate([new_codes_by_list[id(part.distinct)][part.codes] for part in parts])
    return CodedCells(list(code_of_cell), codes)
