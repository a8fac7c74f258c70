"""Judging what each column of a table is for.

A column's *role* is what it holds, such as "value", "unit", "flag", "date", "matrix" (soil, water and so on) or "kind"
(a normal sample, a duplicate or a control). No two laboratories name their columns alike. So the role is the one that
the user states, or else the one that the name suggests, or else the one that the cells of the first rows show. A
*doubtful* name, such as `Type`, is too common to be believed unless the cells bear it out.

The tests in this file take a column's filled cells in those first rows. With `abbreviated=False`, `kind_of` and
`matrix_of` accept only words, and not codes such as MS or SO. `day_of` gives a positive number for a date, and else
NaN. *Answers* are cells of yes and no.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Callable

from ....base.errors import InputError
from ....base.language import tr
from ..dates import day_of
from ..laboratory import BELOW, read_entry
from ..names import cell_text, letters_and_digits, matching_columns
from ..table import Table
from ..units import unit_of
from .flags import UNKNOWN_FLAG, are_answers, flag_meaning, is_operator
from .roles import ROLES, named_roles
from .vocabulary import (
    CONTROL,
    DUPLICATE,
    NORMAL,
    UNKNOWN,
    is_common_substance,
    kind_of,
    matrix_of,
    none_if_placeholder,
)

_CellsTest = Callable[[list[object]], bool]

# All of these are judgements.
_MOST = 0.8  # the share of a column's cells that must fit a role, for the cells alone to give it
_HALF = 0.5  # the share that is enough for a looser test
_MOST_WORDS_OF_KIND = 4  # a longer cell is a remark
_MOST_WORDS_OF_MATRIX = 3  # a longer cell is a description
_SHORTEST_SURE_UNIT = 3  # characters; a shorter unit, such as m or kg, may be the code of anything
_MOST_REPORTING_LIMITS = 3  # different numbers in a column RL; more are taken for heights

_LAST_RANK = len(ROLES) * 1000  # ranks after that of any name
# A column with one of these in its name holds some other date than that of sampling.
_OTHER_DATES = ("analy", "receiv", "report", "extract", "prep", "change", "updat", "creat", "drill", "eingang")


def _mostly(test: Callable[[object], object], cells: list[object], share: float = _MOST) -> bool:
    """Return whether there are cells, and at least the `share` of them pass the `test`."""
    return bool(cells) and sum(bool(test(cell)) for cell in cells) >= share * len(cells)


def _is_value(cell: object) -> bool:
    """Return whether the cell can be read as a measurement, as 12, "<0.5" and "ND" can."""
    return isinstance(cell, (int, float)) or (isinstance(cell, str) and read_entry(cell) is not None)


def _is_numeral(cell: object) -> bool:
    """Return whether the cell is a measurement with digits, and not just a word such as "ND" or "U"."""
    return _is_value(cell) and any(map(str.isdigit, cell_text(cell)))


def _are_numerals(cells: list[object]) -> bool:
    """Return whether at least half of the cells are measurements with digits."""
    return _mostly(_is_numeral, cells, _HALF)


def _are_units(cells: list[object]) -> bool:
    """Return whether most cells are units that can hardly be anything else."""

    def is_sure_unit(cell: object) -> bool:
        unit = unit_of(cell_text(cell))
        return len(unit) >= _SHORTEST_SURE_UNIT or unit == "%"

    return _mostly(is_sure_unit, cells)


def are_flags(cells: list[object]) -> bool:
    """Return whether some cells mark a non-detect, nearly all are flags that are known, and none is a number."""
    meanings = Counter(map(flag_meaning, cells))
    few_are_unknown = meanings[UNKNOWN_FLAG] <= (1 - _MOST) * len(cells)
    return BELOW in meanings and few_are_unknown and not any(map(_is_numeral, cells))


def _are_flags_with_signs(cells: list[object]) -> bool:
    """Return whether the cells are flags, and any is a sign such as `<`. Letters alone may be classes of soil."""
    return any(map(is_operator, cells)) and are_flags(cells)


def _are_dates_in_text(cells: list[object]) -> bool:
    """Return whether most cells are dates that cannot be measurements, as a year or Excel's number of a day can."""
    return _mostly(lambda cell: not _is_value(cell) and day_of(cell) > 0, cells)


def _name_controls(cells: list[object]) -> bool:
    """Return whether any cell names a control or a duplicate in words, and none is as long as a remark."""
    has_control = any(kind_of(cell, abbreviated=False) in (CONTROL, DUPLICATE) for cell in set(cells))
    return has_control and all(len(cell_text(cell).split()) <= _MOST_WORDS_OF_KIND for cell in cells)


def _are_only_kinds(cells: list[object]) -> bool:
    """Return whether every cell is a kind of sample that is known, and any names a control or a duplicate."""
    return _name_controls(cells) and all(kind_of(cell) != UNKNOWN for cell in set(cells))


def _may_be_kinds(cells: list[object]) -> bool:
    """Return whether any cell names a control or a duplicate, or at least half name a normal sample."""
    return _name_controls(cells) or _mostly(lambda cell: kind_of(cell, abbreviated=False) == NORMAL, cells, _HALF)


def _are_matrices(cells: list[object]) -> bool:
    """Return whether most cells name a matrix in a few words, and they name more than one."""
    short_cells = [cell for cell in cells if len(cell_text(cell).split()) <= _MOST_WORDS_OF_MATRIX]
    matrices = [matrix for cell in short_cells if (matrix := matrix_of(cell, abbreviated=False))]
    return len(set(matrices)) > 1 and len(matrices) >= _MOST * len(cells)


def _are_substances(cells: list[object]) -> bool:
    """Return whether at least half of the distinct cells name common substances, and none is a number.

    A single letter, such as B or K, does not count as a substance here.
    """
    names = set(map(cell_text, cells))
    substances = [name for name in names if is_common_substance(name) and len(name) > 1]
    return bool(names) and 2 * len(substances) >= len(names) and not any(map(_is_numeral, cells))


def _may_be_substances(cells: list[object]) -> bool:
    """Return whether the cells are mostly text, and each occurs at least twice on average."""
    return not _mostly(_is_value, cells, _HALF) and 2 * len(set(cells)) <= len(cells)


_TESTS_FOR_ANY_NAME: dict[str, _CellsTest] = {
    "unit": _are_units,
    "flag": _are_flags_with_signs,
    "matrix": _are_matrices,
    "substance": _are_substances,
    "date": _are_dates_in_text,
    "kind": _are_only_kinds,
}
"""The roles that a column of any name has if its cells pass the test, in the order in which they are tried."""

_TESTS_FOR_DOUBTFUL_NAME: dict[str, _CellsTest] = {
    **_TESTS_FOR_ANY_NAME,
    "kind": _may_be_kinds,
    "date": lambda cells: _mostly(lambda cell: day_of(cell) > 0, cells),
    "substance": _may_be_substances,
    "depth": lambda cells: _mostly(lambda cell: cell_text(cell)[:1].isdigit(), cells),
    **dict.fromkeys(("value", "bottom", "ground"), lambda cells: _mostly(_is_value, cells)),
}
"""The tests, some of them looser, for a column whose name hints at the role."""


@dataclass(frozen=True, eq=False)
class Layout:
    """The roles of a table's columns.

    Attributes
    ----------
    table
        The table.
    roles
        The role of each column that has one, by its index. The preferred column of a role comes first.
    places
        The indices of the coordinates, and of any other columns that are spoken for and get no role of their own.
    stated
        The indices of the columns whose role the user has stated.
    """

    table: Table
    roles: dict[int, str]
    places: Collection[int] = ()
    stated: Collection[int] = ()

    @classmethod
    def of(cls, table: Table, places: Collection[int] = (), stated_roles: Mapping[str, str] | None = None) -> Layout:
        """Judge all columns of the table but the `places`.

        `stated_roles` has the user's roles by the names of columns, as COLUMNS does. Names that the table lacks are
        passed over, and a role that is not known raises `InputError`.
        """
        roles = {}
        for name, stated_role in (stated_roles or {}).items():
            for index in matching_columns(table.names, name):
                roles[index] = _checked_role(stated_role)
        layout = cls(table, roles, places, stated=tuple(roles))
        undecided = [index for index in range(len(table.names)) if index not in roles and index not in places]

        ranked = []
        for index in undecided:
            if role_and_rank := layout._role_by_name(index):
                role, rank = role_and_rank
                ranked.append((rank, index, role))
        for _, index, role in sorted(ranked):
            layout.roles[index] = role

        for index in undecided:
            if index not in layout.roles and (shown_role := layout._role_by_cells(index)):
                layout.roles[index] = shown_role
        return layout

    def _role_by_name(self, index: int) -> tuple[str, int] | None:
        """Return the first role that the column's name suggests and its cells allow, with that name's rank; or `None`.

        Among the columns of one role, a lower rank is preferred.
        """
        cells = self.cells(index)
        for role, rank, doubtful in named_roles(self.table.names[index]):
            if role == "kind" and _mostly(lambda cell: matrix_of(cell, abbreviated=False), cells, _HALF):
                return "matrix", _LAST_RANK  # some laboratories' "sample type" is soil or water
            if self._is_ruled_out(role, index, cells):
                continue
            if not doubtful:
                return role, rank
            if role.endswith("limit"):
                if self._has_results:  # elsewhere LC may be land cover
                    return role, rank
            elif _TESTS_FOR_DOUBTFUL_NAME[role](cells):
                return role, rank
        return None

    def _is_ruled_out(self, role: str, index: int, cells: list[object]) -> bool:
        """Return whether the column `index`, with these `cells`, cannot have the `role` that its name suggests."""
        # The role "ground" is the height of the ground.
        if role == "ground" and letters_and_digits(self.table.names[index]) == "rl":
            # RL is a surveyor's reduced level in a table of places, but beside results it is the reporting limit.
            return self._has_results or len(set(cells)) <= _MOST_REPORTING_LIMITS
        if role == "flag":  # LQ is also a limit
            return _are_numerals(cells) and not are_answers(cells)
        if role == "location":  # a link to the location, and not its name
            return bool(cells) and cell_text(cells[0]).startswith("http")
        if role == "unit":  # numbered units of rock
            return _are_numerals(cells)
        return role == "error"  # that counts only after the name of a value; by itself SD may be anything

    @property
    def _has_results(self) -> bool:
        """Whether any column is named as results are, such as `Result` or `Concentration`."""
        return any(role == "value" for name in self.table.names for role, _, _ in named_roles(name))

    def _role_by_cells(self, index: int) -> str | None:
        """Return the role that the column's cells show whatever its name, or `None`.

        Only flags and units can stand in many columns. Any other role is not given if a column has it already.
        """
        cells = self.cells(index)
        if _are_numerals(cells):
            return None
        name = letters_and_digits(self.table.names[index])
        for role, test in _TESTS_FOR_ANY_NAME.items():
            if role not in ("flag", "unit") and role in self.roles.values():
                continue
            if role == "date" and any(word in name for word in _OTHER_DATES):
                continue
            if test(cells):
                return role
        return None

    def cells(self, index: int) -> list[object]:
        """Return the column's cells in the first rows, less those that are empty or a word for nothing, such as NA."""
        return [
            row[index] for row in self.table.head if index < len(row) and cell_text(none_if_placeholder(row[index]))
        ]

    def holds_numbers(self, index: int) -> bool:
        """Return whether at least half of the column's filled cells are measurements, non-detects included."""
        return _mostly(_is_value, self.cells(index), _HALF)

    def all(self, role: str) -> list[int]:
        """Return the columns of a role, the preferred one first. If the user has stated any, only those count."""
        indices = [index for index, column_role in self.roles.items() if column_role == role]
        return [index for index in indices if index in self.stated] or indices

    def first(self, role: str, like: int | None = None) -> int | None:
        """Return the preferred column of a role, or `None` if there is none.

        Empty columns count only if all are empty. Of the rest, those in the `family` of the column `like` come first.
        """
        indices = [index for index in self.all(role) if self.cells(index)] or self.all(role)
        if like is not None:
            indices.sort(key=lambda index: self.family(index) != self.family(like))
        return next(iter(indices), None)

    def family(self, index: int) -> str:
        """Return the first word of a column's name, in lower case, which columns that go together share.

        REPORT_RESULT_VALUE goes with REPORT_RESULT_UNIT, and not with RESULT_UNIT.
        """
        return re.split(r"[\W_]+", self.table.names[index].casefold())[0]


def _checked_role(role: str) -> str:
    """Return a role that the user typed as `ROLES` spells it, or raise `InputError` if it is not among them."""
    spelled = " ".join(role.lower().replace("_", " ").split())
    if spelled not in ROLES:
        text = tr("COLUMNS names the role '{role}', which is not known. Choose from: {roles}.")
        raise InputError(text.format(role=role, roles=", ".join(ROLES)))
    return spelled
