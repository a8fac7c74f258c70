"""What each column of a table is for, judged by its name and by its first rows."""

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
from ..names import label, matches
from ..table import Table
from ..units import unit_of
from .flags import UNKNOWN_FLAG, are_answers, is_operator, meaning
from .roles import ROLES, bare, named_roles
from .vocabulary import CONTROL, DUPLICATE, NORMAL, UNKNOWN, is_common_substance, kind_of, matrix_of, stated

_MOST = 0.8  # of a column's cells must fit a role, for the cells alone to give it; a judgement
_OTHER_DATES = ("analy", "receiv", "report", "extract", "prep", "change", "updat", "creat", "drill", "eingang")


def _is_number(cell: object) -> bool:
    return isinstance(cell, (int, float)) or (isinstance(cell, str) and read_entry(cell) is not None)


def _is_date(cell: object) -> bool:
    return not _is_number(cell) and day_of(cell) > 0


def _mostly(test: Callable[[object], object], share: float = _MOST) -> Callable[[list[object]], bool]:
    return lambda cells: bool(cells) and sum(bool(test(cell)) for cell in cells) >= share * len(cells)


def _is_numeral(cell: object) -> bool:
    return _is_number(cell) and any(map(str.isdigit, label(cell)))


_are_numerals = _mostly(_is_numeral, 0.5)


def are_flags(cells: list[object]) -> bool:
    """Whether some cells mark a non-detect, and nearly all are flags that are known."""
    meanings = Counter(map(meaning, cells))
    known = BELOW in meanings and meanings[UNKNOWN_FLAG] <= (1 - _MOST) * len(cells)
    return known and not any(map(_is_numeral, cells))


def _are_kinds(cells: list[object]) -> bool:
    return any(kind_of(cell, abbreviated=False) in (CONTROL, DUPLICATE) for cell in set(cells)) and all(
        len(label(cell).split()) < 5 for cell in cells
    )


def _are_matrices(cells: list[object]) -> bool:
    matrices = [matrix_of(cell, abbreviated=False) for cell in cells if len(label(cell).split()) < 4]
    return len(set(matrices) - {""}) > 1 and sum(map(bool, matrices)) >= _MOST * len(cells)


def _are_substances(cells: list[object]) -> bool:
    names = set(map(label, cells))
    known = [name for name in names if is_common_substance(name) and len(name) > 1]
    return 2 * len(known) >= len(names) > 0 and not any(map(_is_numeral, cells))


_BY_CONTENT: dict[str, Callable[[list[object]], bool]] = {
    "unit": _mostly(lambda cell: len(unit := unit_of(label(cell))) > 2 or unit == "%"),
    "flag": lambda cells: any(map(is_operator, cells)) and are_flags(cells),
    "matrix": _are_matrices,
    "substance": _are_substances,
    "date": _mostly(_is_date),
}
"""The roles that a column of any name has, if its cells pass the test."""

_BORNE_OUT: dict[str, Callable[[list[object]], bool]] = {
    **_BY_CONTENT,
    "kind": lambda cells: _are_kinds(cells) or _mostly(lambda cell: kind_of(cell, False) == NORMAL, 0.5)(cells),
    "date": _mostly(lambda cell: day_of(cell) > 0),
    "substance": lambda cells: not _mostly(_is_number, 0.5)(cells) and 2 * len(set(cells)) <= len(cells),
    "depth": _mostly(lambda cell: label(cell)[:1].isdigit()),
    **dict.fromkeys(("value", "bottom", "ground"), _mostly(_is_number)),
}
"""The tests for a column whose name only hints at the role."""


@dataclass(frozen=True, eq=False)
class Layout:
    """The `roles` of a `table`'s columns by their index, the preferred column of a role first.

    The `stated` ones are the user's. `places` are the columns of the coordinates.
    """

    table: Table
    roles: dict[int, str]
    places: Collection[int] = ()
    stated: Collection[int] = ()

    @classmethod
    def of(cls, table: Table, places: Collection[int] = (), given: Mapping[str, str] | None = None) -> Layout:
        """`given` has roles by the names of columns, as COLUMNS does. Those that the table lacks are passed over."""
        fixed = {index: _checked(role) for name, role in (given or {}).items() for index in matches(table.names, name)}
        layout = cls(table, dict(fixed), places, tuple(fixed))
        free = [index for index in range(len(table.names)) if index not in fixed and index not in places]
        ranked = sorted((named[1], index, named[0]) for index in free if (named := layout._named_role(index)))
        layout.roles.update((index, role) for _, index, role in ranked)
        for index in (index for index in free if index not in layout.roles):
            if role := layout._shown_role(index):
                layout.roles[index] = role
        return layout

    def _named_role(self, index: int) -> tuple[str, int] | None:
        cells = self.cells(index)
        for role, rank, doubtful in named_roles(self.table.names[index]):
            if role == "ground" and bare(self.table.names[index]) == "rl" and not self._is_reduced_level(cells):
                continue
            if role == "flag" and _are_numerals(cells) and not are_answers(cells):  # LQ is also a limit
                continue
            if role == "kind" and _mostly(lambda cell: matrix_of(cell, abbreviated=False), 0.5)(cells):
                return "matrix", len(ROLES) * 1000  # some laboratories' "sample type" is soil or water
            if role == "location" and any(label(cell).startswith("http") for cell in cells[:1]):
                continue
            if role == "error":  # only after the name of a value; by itself SD may be anything
                continue
            if role == "unit" and _are_numerals(cells):  # numbered units of rock
                continue
            if role.endswith("limit") and doubtful:  # LC is also land cover
                if self._names_results:
                    return role, rank
            elif not doubtful or _BORNE_OUT[role](cells):
                return role, rank
        return None

    def _is_reduced_level(self, cells: list[object]) -> bool:
        """RL is a surveyor's height in a table of places, but beside results it is the reporting limit."""
        return not self._names_results and len(set(cells)) > 3

    @property
    def _names_results(self) -> bool:
        return any(role == "value" for name in self.table.names for role, _, _ in named_roles(name))

    def _shown_role(self, index: int) -> str | None:
        """Only flags and units can stand in many columns. Any other role goes to the first that shows it."""
        cells, name = self.cells(index), bare(self.table.names[index])
        if _are_numerals(cells):
            return None
        for role, test in {**_BY_CONTENT, "kind": _are_short_kinds}.items():
            taken = role not in ("flag", "unit") and role in self.roles.values()
            if not taken and not (role == "date" and any(part in name for part in _OTHER_DATES)) and test(cells):
                return role
        return None

    def cells(self, index: int) -> list[object]:
        """The column's cells in the first rows, less the empty ones."""
        return [row[index] for row in self.table.head if index < len(row) and label(stated(row[index]))]

    def holds_numbers(self, index: int) -> bool:
        return _mostly(_is_number, 0.5)(self.cells(index))

    def all(self, role: str) -> list[int]:
        """The columns of a role. If the user has named any, they are the only ones."""
        indices = [index for index, own in self.roles.items() if own == role]
        return [index for index in indices if index in self.stated] or indices

    def first(self, role: str, like: int | None = None) -> int | None:
        """The preferred column of a role among those that hold anything: one named `like` another, if there is one."""
        indices = [index for index in self.all(role) if self.cells(index)] or self.all(role)
        if like is not None:
            indices.sort(key=lambda index: self.family(index) != self.family(like))
        return next(iter(indices), None)

    def family(self, index: int) -> str:
        """The first word of a column's name. REPORT_RESULT_VALUE goes with REPORT_RESULT_UNIT, not RESULT_UNIT."""
        return re.split(r"[\W_]+", self.table.names[index].casefold())[0]


def _are_short_kinds(cells: list[object]) -> bool:
    """A column of any name holds kinds if it has few different words, and each is one that is known."""
    return _are_kinds(cells) and all(kind_of(cell) != UNKNOWN for cell in set(cells))


def _checked(role: str) -> str:
    spelled = " ".join(role.lower().replace("_", " ").split())
    if spelled not in ROLES:
        text = tr("COLUMNS names the role '{role}', which is not known. Choose from: {roles}.")
        raise InputError(text.format(role=role, roles=", ".join(ROLES)))
    return spelled
