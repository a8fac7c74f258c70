"""A table of drill holes, with its columns found by their usual names.

Each mining program has its own names for the same few columns: a hole is BHID in one and HOLE_ID in another. What a
column holds is called its *role*. A role is found by a list of patterns, unless the user gives it in COLUMNS:

    hole          the hole's name
    x, y, z, end  the place of its collar, and its total depth
    at            the depth of a survey, which has an azimuth and a dip
    from, to      the ends of an interval, which may have a rock type as `rock`
    none          a column to ignore

The *kind* of a table is "collars", "surveys", "intervals" or "rock_types". It decides which roles are looked for.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ...tables.coded import CodedCells
from ...tables.columns import Column, parse_cells
from ...tables.names import bare_name, cell_text, coordinate_columns, matching_columns
from ...tables.results.readings import constant_cells
from ...tables.table import Table
from ...tables.units import conversion_factor
from ..choices import HoleChoices
from .faults import Checker

# Each role's patterns, the preferred ones first. They match a bare name, which is its letters and digits in lower
# case. Those of x and y are missing, since coordinates have the names that they have in any table.
_NAME_PATTERNS = {
    "hole": (
        "(drill|bore)?hole(id|name|no|nr|number|code)?|(bh|dh|ddh)(id|name|no)?|well(id|name|no)?|sondaje|sondeo",
        "(loca|location|site|boring|collar)(id|name|code)?|uwi",
        "id|name",
    ),
    "x": (),
    "y": (),
    "z": (
        "(collar)?z(collar|coord)?",
        "(collar|ground|surface|orig)?(elev|elevation|rl|height|level|altitude|cota)(collar)?|(loca)?gl|ground",
    ),
    "end": ("(max|total|final|end|hole)(depth|length)|depth|length|eoh|td|locafdep",),
    "at": ("at|md|measureddepth|(survey|surv|at)depth", "depth|distance|dist|profundidad", "(depth)?from"),
    "azimuth": ("(az|azi|azm|azim|azimuth?|brg|bearing)(grid|utm)?|(grid|utm)(az|azi|azimuth)", ".*azimuth.*"),
    "dip": ("(collar|hole)?dip|plunge|buzamiento", "inc|incl|inclination|inclinacion"),
    "from": ("(depth|samp|sample|geol|m)?from(depth)?|desde", "(depth|geol)?(top|start)(depth|md)?"),
    "to": ("(depth|samp|sample|geol|m)?to(depth)?|hasta", "(depth|geol)?(bottom|bot|base|end)(depth|md)?"),
    "rock": ("(rock|lith|litho|lithology|litologia)(type|code|name|1)?", "geology|geol(code|leg)?|domain|formation"),
    "none": (),
}
_UNIT_ENDING = re.compile(r"(?i)[_ ](m|ft|feet|cm|deg|degrees)$")
# What the name of a workbook's sheet contains, for each kind of table.
_SHEET_NAME_PATTERNS = {
    "collars": "coll|head|loca",
    "surveys": "surv",
    "intervals": "assay|samp|interv",
    "rock_types": "lith|geol|rock",
}
_REQUIRED_ROLES = {
    "collars": ("hole",),
    "surveys": ("at", "azimuth", "dip"),
    "intervals": ("from", "to"),
    "rock_types": ("from", "to"),
}
_OPTIONAL_ROLES = {
    "collars": ("x", "y", "z", "end", "azimuth", "dip"),
    "surveys": ("hole",),
    "intervals": ("hole", "rock"),
    "rock_types": ("hole", "rock"),
}


@dataclass(frozen=True, eq=False)
class Sheet:
    """A `table` of drill holes that has been read into memory. Its length is its number of rows.

    Attributes
    ----------
    columns
        All the table's columns, with their cells.
    roles
        The index of the column that has each role. Those of x, y and rock may be entered or changed later.
    ignored_columns
        The indices of the columns that the user has ruled out.
    missing_codes
        The numbers or words that mean no value.
    checker
        Reports the faults of rows, by their hole and their number in the file.
    """

    table: Table
    columns: list[Column]
    roles: dict[str, int]
    ignored_columns: Collection[int]
    missing_codes: Sequence[float | str]
    checker: Checker

    def __len__(self) -> int:
        return len(self.checker.row_numbers)

    @property
    def feedback(self) -> Feedback:
        """The receiver of messages that are about the whole table, and not about some rows."""
        return self.checker.feedback

    def column(self, role: str) -> Column:
        return self.columns[self.roles[role]]

    def numbers(self, role: str) -> np.ndarray:
        """Return the number in each row of the column with this `role`, in the column's own unit.

        A cell that is no plain number gives NaN, and so do all rows if no column has the role. If the header states a
        length or no unit, a cell with a different unit of its own raises `InputError`.
        """
        if role not in self.roles:
            return np.full(len(self), np.nan)
        column = self.column(role)
        parsed = parse_cells(column, self.missing_codes, self.feedback)
        if not column.unit or conversion_factor(column.unit, "m"):  # which is `None` unless the unit is a length
            has_other_unit = parsed.units.per_row(
                lambda unit: bool(unit) and conversion_factor(unit, column.unit) != 1, bool
            )
            text = tr("A cell of '{name}' has a unit of its own. State one for all in the header, as in 'From (ft)'.")
            self.checker.refuse(has_other_unit, text.format(name=column.name))
        return np.where(parsed.sides == 0, parsed.values, np.nan)  # a limit such as <5 has a side

    def length_unit(self, *roles: str) -> float | None:
        """Return the length in metres of the unit that the headers of these `roles` state, or `None` if none does.

        Roles that the table lacks are passed over. Raises `InputError` if the headers state different units.
        """
        columns = [self.column(role) for role in roles if role in self.roles]
        unit_lengths = {conversion_factor(column.unit, "m") for column in columns if column.unit} - {None}
        if len(unit_lengths) > 1:
            text = tr("{name} has {names} in different units. Convert one of them.")
            raise InputError(text.format(name=self.table.title, names=", ".join(column.name for column in columns)))
        return next(iter(unit_lengths), None)


def read_sheet(tables: Mapping[str, Table], kind: str, choices: HoleChoices, feedback: Feedback) -> Sheet:
    """Read the table of this `kind` from among a file's `tables`, which are keyed by the name of their sheet.

    Raises `InputError` if it is not clear which table is meant, or if that lacks a required column or has no rows.
    """
    table = _table_of_kind(tables, kind, choices, feedback)
    roles, ignored_columns = _find_roles(table, kind, choices)
    for role in _REQUIRED_ROLES[kind]:
        if role not in roles:
            raise missing_role_error(table, role)
    contents = table.contents(range(len(table.names)), feedback)
    if not len(contents.numbers):  # these are the rows' numbers in the file
        raise InputError(tr("{name} has no rows of data.").format(name=table.title))

    if "hole" in roles:
        hole_names = CodedCells.of(contents.columns[roles["hole"]].cells).mapped(cell_text)
    else:
        hole_names = constant_cells("", len(contents.numbers))
    return Sheet(
        table=table,
        columns=contents.columns,
        roles=roles,
        ignored_columns=ignored_columns,
        missing_codes=choices.rules.missing,
        checker=Checker(table.title, hole_names, contents.numbers, feedback),
    )


def missing_role_error(table: Table, role: str) -> InputError:
    """Return the error for a `table` in which no column has a `role` that is needed."""
    text = tr("{name} has no column that is named as '{role}' is. Give it in COLUMNS, as Name={role}, from: {names}.")
    return InputError(text.format(name=table.title, role=role, names=table.listed))


def require_named_columns(choices: HoleChoices, sheets: Sequence[Sheet]) -> None:
    """Refuse an entry of COLUMNS that names no column of any of the `sheets`, since the run would use another one."""
    for name in choices.columns:
        if not any(matching_columns(sheet.table.names, name) for sheet in sheets):
            text = tr("COLUMNS names '{name}', which no table has. Choose from: {names}.")
            raise InputError(text.format(name=name, names="; ".join(sheet.table.listed for sheet in sheets)))


def _table_of_kind(tables: Mapping[str, Table], kind: str, choices: HoleChoices, feedback: Feedback) -> Table:
    """Return the one of a file's `tables` that is of this `kind`, or raise `InputError` if that is not clear.

    A workbook may hold all the tables. Its sheets are told apart by their columns, and then by their names.
    """
    first_table = next(iter(tables.values()))
    if len(tables) == 1:
        return first_table

    candidates = []
    for name, table in tables.items():
        roles, _ = _find_roles(table, kind, choices)
        if all(role in roles for role in _REQUIRED_ROLES[kind]):
            candidates.append(name)
    if kind == "collars":  # every table names its holes, but only this one has coordinates
        candidates = [name for name in candidates if coordinate_columns(tables[name].names)] or candidates
    if len(candidates) > 1:
        candidates = [name for name in candidates if re.search(_SHEET_NAME_PATTERNS[kind], name.casefold())]
    if len(candidates) != 1:
        text = tr("{name} has several sheets. Name one, as in 'file.xlsx|layername=sheet', from: {names}.")
        raise InputError(text.format(name=first_table.title, names=", ".join(tables)))
    feedback.note(tr("{name} is read from its sheet '{sheet}'.").format(name=first_table.title, sheet=candidates[0]))
    return tables[candidates[0]]


def _find_roles(table: Table, kind: str, choices: HoleChoices) -> tuple[dict[str, int], list[int]]:
    """Return the index of the column of each role that is found, from left to right, and the columns to ignore.

    The roles that the user gives in COLUMNS come first. Each other role of this `kind` of table goes to the free column
    with the most preferred name. Raises `InputError` if COLUMNS has a role that is not known.
    """
    possible_roles = (*_REQUIRED_ROLES[kind], *_OPTIONAL_ROLES[kind])
    roles = {}
    ignored_columns = []
    for name, role in choices.columns.items():
        if role not in _NAME_PATTERNS:
            text = tr("COLUMNS names the role '{role}', which is not known. Choose from: {roles}.")
            raise InputError(text.format(role=role, roles=", ".join(_NAME_PATTERNS)))
        indices = matching_columns(table.names, name)
        if indices and role == "none":
            ignored_columns.append(indices[0])
        elif indices and role in possible_roles:
            roles[role] = indices[0]

    bare_names = [bare_name(_UNIT_ENDING.sub("", name)) for name in table.names]
    for role in possible_roles:
        if role in roles:
            continue
        taken_columns = {*ignored_columns, *roles.values()}
        free_columns = [index for index in range(len(bare_names)) if index not in taken_columns]
        candidates = []
        for pattern in _NAME_PATTERNS[role]:
            candidates += [index for index in free_columns if re.fullmatch(pattern, bare_names[index])]
        if role == "z":  # points are often saved with a Z of zero, beside a field that has their heights
            candidates = [index for index in candidates if _has_nonzero_cell(table, index)] or candidates
        if candidates:
            roles[role] = candidates[0]
    return dict(sorted(roles.items(), key=lambda entry: entry[1])), ignored_columns


def _has_nonzero_cell(table: Table, index: int) -> bool:
    """Tell whether the column at `index` has a cell that is neither empty nor 0 in the table's first rows."""
    return any(cell_text(row[index]) not in ("", "0") for row in table.head if index < len(row))
