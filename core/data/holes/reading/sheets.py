"""A table of collars, surveys or intervals, with its columns found by their usual names."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ...tables.coded import CodedCells
from ...tables.columns import Column, parse
from ...tables.names import bare, coordinate_columns, label, matches
from ...tables.results.readings import constant
from ...tables.table import Table
from ...tables.units import conversion
from ..choices import HoleChoices
from .faults import Checker

# Patterns for `bare` names, the preferred ones first. Coordinates have the names that they have in any table.
_NAMES = {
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
_SHEET_NAMES = {
    "collars": "coll|head|loca",
    "surveys": "surv",
    "intervals": "assay|samp|interv",
    "rock_types": "lith|geol|rock",
}
# The roles that each kind of table must have, and those that it may have.
_ROLES = {
    "collars": (("hole",), ("x", "y", "z", "end", "azimuth", "dip")),
    "surveys": (("at", "azimuth", "dip"), ("hole",)),
    "intervals": (("from", "to"), ("hole", "rock")),
    "rock_types": (("from", "to"), ("hole", "rock")),
}


@dataclass(frozen=True, eq=False)
class Sheet:
    """All `columns` of a `table`, and the index of the one that has each of the `roles`.

    `ignored` are the columns that the user has ruled out. `missing` are the codes for no value.
    """

    table: Table
    columns: list[Column]
    roles: dict[str, int]
    ignored: Collection[int]
    missing: Sequence[float | str]
    check: Checker

    def __len__(self) -> int:
        return len(self.check.numbers)

    def column(self, role: str) -> Column:
        return self.columns[self.roles[role]]

    def numbers(self, role: str) -> np.ndarray:
        """The numbers of a role as they stand, with NaN for any other cell, and for all if no column has the role."""
        if role not in self.roles:
            return np.full(len(self), np.nan)
        column = self.column(role)
        parsed = parse(column, self.missing, self.check.feedback)
        if not column.unit or conversion(column.unit, "m"):
            foreign = parsed.units.each(lambda unit: bool(unit) and conversion(unit, column.unit) != 1, bool)
            text = tr("A cell of '{name}' has a unit of its own. State one for all in the header, as in 'From (ft)'.")
            self.check.refuse(foreign, text.format(name=column.name))
        return np.where(parsed.sides == 0, parsed.values, np.nan)

    def unit(self, *roles: str) -> float | None:
        """The length in metres of the unit that the headers of these roles state, if they state one."""
        columns = [self.column(role) for role in roles if role in self.roles]
        sizes = {conversion(column.unit, "m") for column in columns if column.unit} - {None}
        if len(sizes) > 1:
            text = tr("{name} has {names} in different units. Convert one of them.")
            raise InputError(text.format(name=self.table.title, names=", ".join(column.name for column in columns)))
        return next(iter(sizes), None)


def read_sheet(tables: Mapping[str, Table], kind: str, choices: HoleChoices, feedback: Feedback) -> Sheet:
    """Read the one of a file's `tables` that is of this `kind`: collars, surveys, intervals or rock_types."""
    table = _table_of_kind(tables, kind, choices, feedback)
    roles, ignored = _find_roles(table, kind, choices)
    for role in _ROLES[kind][0]:
        if role not in roles:
            raise without_role(table, role)
    contents = table.contents(range(len(table.names)), feedback)
    if not len(contents.numbers):
        raise InputError(tr("{name} has no rows of data.").format(name=table.title))
    holes = constant("", len(contents.numbers))
    if "hole" in roles:
        holes = CodedCells.of(contents.columns[roles["hole"]].cells).mapped(label)
    check = Checker(table.title, holes, contents.numbers, feedback)
    return Sheet(table, contents.columns, roles, ignored, choices.rules.missing, check)


def without_role(table: Table, role: str) -> InputError:
    text = tr("{name} has no column that is named as '{role}' is. Give it in COLUMNS, as Name={role}, from: {names}.")
    return InputError(text.format(name=table.title, role=role, names=table.listed))


def check_columns(choices: HoleChoices, sheets: Sequence[Sheet]) -> None:
    """Refuse an entry of COLUMNS that names no column, since the run would go on with another one."""
    for name in choices.columns:
        if not any(matches(sheet.table.names, name) for sheet in sheets):
            text = tr("COLUMNS names '{name}', which no table has. Choose from: {names}.")
            raise InputError(text.format(name=name, names="; ".join(sheet.table.listed for sheet in sheets)))


def _table_of_kind(tables: Mapping[str, Table], kind: str, choices: HoleChoices, feedback: Feedback) -> Table:
    """A workbook may hold all the tables. Its sheets are told apart by their columns, and then by their names."""
    if len(tables) == 1:
        return next(iter(tables.values()))
    required = set(_ROLES[kind][0])
    fitting = [name for name, table in tables.items() if required <= set(_find_roles(table, kind, choices)[0])]
    if kind == "collars":
        fitting = [name for name in fitting if coordinate_columns(tables[name].names)] or fitting
    if len(fitting) > 1:
        fitting = [name for name in fitting if re.search(_SHEET_NAMES[kind], name.casefold())]
    title = next(iter(tables.values())).title
    if len(fitting) != 1:
        text = tr("{name} has several sheets. Name one, as in 'file.xlsx|layername=sheet', from: {names}.")
        raise InputError(text.format(name=title, names=", ".join(tables)))
    feedback.note(tr("{name} is read from its sheet '{sheet}'.").format(name=title, sheet=fitting[0]))
    return tables[fitting[0]]


def _find_roles(table: Table, kind: str, choices: HoleChoices) -> tuple[dict[str, int], list[int]]:
    """The column of each role, and the columns that are to be ignored."""
    wanted = [role for group in _ROLES[kind] for role in group]
    roles, ignored = {}, []
    for name, role in choices.columns.items():
        if role not in _NAMES:
            text = tr("COLUMNS names the role '{role}', which is not known. Choose from: {roles}.")
            raise InputError(text.format(role=role, roles=", ".join(_NAMES)))
        for index in matches(table.names, name)[:1]:
            if role == "none":
                ignored.append(index)
            elif role in wanted:
                roles[role] = index
    words = [bare(_UNIT_ENDING.sub("", name)) for name in table.names]
    for role in wanted:
        free = [index for index in range(len(words)) if index not in (*ignored, *roles.values())]
        named = [index for pattern in _NAMES[role] for index in free if re.fullmatch(pattern, words[index])]
        if named and role not in roles:
            roles[role] = next((index for index in named if role != "z" or _says_something(table, index)), named[0])
    return dict(sorted(roles.items(), key=lambda entry: entry[1])), ignored


def _says_something(table: Table, index: int) -> bool:
    """Points are often saved with a Z of zero, beside a field that has their heights."""
    return any(label(row[index]) not in ("", "0") for row in table.head if index < len(row))
