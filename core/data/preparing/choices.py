"""What the user decides about a laboratory's table."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..settings import require_choice
from ..tables.columns import Rules

REPEATS = ("mean", "highest", "latest")  # numbered as the Processing choice
DATE_ORDERS = ("automatic", "day first", "month first")  # likewise


@dataclass(frozen=True)
class Choices:
    """Each is the Processing parameter of its name in capitals.

    `columns` gives a column its role, by name: `{"Befund": "value", "Notes": "none"}`. `axes` are X_FIELD and Y_FIELD
    with the names that they give, or empty to find the coordinates by their names.
    """

    substances: Sequence[str] = ()
    matrix: str | None = None
    date_from: datetime.date | None = None
    date_to: datetime.date | None = None
    repeats: str = "mean"
    unit: str | None = None
    date_order: str = "automatic"
    columns: Mapping[str, str] = field(default_factory=dict)
    axes: Sequence[tuple[str, str]] = ()
    rules: Rules = field(default_factory=Rules)

    def __post_init__(self) -> None:
        require_choice("REPEATS", self.repeats, REPEATS)
        require_choice("DATE_ORDER", self.date_order, DATE_ORDERS)
