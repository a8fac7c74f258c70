"""What the user can say of drill holes' tables, and of the composites to make of them.

A composite is a stretch of a hole with the mean grade of the assays in it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...base.errors import InputError
from ...base.language import tr
from ..settings import require_choice, require_finite, require_positive
from ..tables.columns import Rules

# Both are in the order of the choices of their Processing parameters.
DIP_SIGNS = ("automatic", "negative down", "positive down", "from vertical")
DEPTH_UNITS = ("automatic", "m", "ft")


@dataclass(frozen=True)
class HoleChoices:
    """The options of "Prepare drill holes". An impossible one raises `InputError`.

    Attributes
    ----------
    fields
        FIELDS: the names of the columns to composite. If it is empty, all columns of measurements are.
    composite_length
        COMPOSITE_LENGTH, in the unit of the intervals' depths. `None` means the commonest length of an interval, and 0
        keeps the intervals.
    rock_field
        ROCK_FIELD: the name of the column of rock types. With `None` it is looked for by its usual names.
    caps
        CAP: the highest grade that a composite may have, by the name of its field. A cap under an empty name holds for
        all fields that have none of their own.
    dip_sign
        DIP_SIGN: one of `DIP_SIGNS`, which says how the tables count a hole's dip.
    depth_unit
        DEPTH_UNIT: one of `DEPTH_UNITS`, for depths whose header states no unit.
    columns
        COLUMNS: roles such as "hole" or "from" by the names of columns. The role "none" rules a column out.
    rules
        How to read cells: the codes for no value, and the limits of non-detects.
    """

    fields: Sequence[str] = ()
    composite_length: float | None = None
    rock_field: str | None = None
    caps: Mapping[str, float] = field(default_factory=dict)
    dip_sign: str = "automatic"
    depth_unit: str = "automatic"
    columns: Mapping[str, str] = field(default_factory=dict)
    rules: Rules = field(default_factory=Rules)

    def __post_init__(self) -> None:
        require_choice("DIP_SIGN", self.dip_sign, DIP_SIGNS)
        require_choice("DEPTH_UNIT", self.depth_unit, DEPTH_UNITS)
        require_finite("COMPOSITE_LENGTH", self.composite_length)
        if self.composite_length is not None and self.composite_length < 0:
            raise InputError(tr("COMPOSITE_LENGTH is negative. Give a length, or 0 to keep the intervals."))
        for cap in self.caps.values():
            require_positive("CAP", cap)
