"""What the user can say of drill holes' tables, and of the composites to make of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...base.errors import InputError
from ...base.language import tr
from ..settings import require_choice, require_finite, require_positive
from ..tables.columns import Rules

# Both are numbered as the Processing choices.
DIP_SIGNS = ("automatic", "negative down", "positive down", "from vertical")
DEPTH_UNITS = ("automatic", "m", "ft")


@dataclass(frozen=True)
class HoleChoices:
    """Each is a Processing parameter. `caps` are by the name of a field; one under an empty name holds for all."""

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
