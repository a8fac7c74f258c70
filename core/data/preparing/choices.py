"""What the user decides about a laboratory's table: which results to keep, and how to read and merge them."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..settings import require_choice
from ..tables.columns import Rules

# Both are in the order of the Processing parameter's choices.
REPEATS = ("mean", "highest", "latest")
DATE_ORDERS = ("automatic", "day first", "month first")


@dataclass(frozen=True)
class Choices:
    """The options of *Prepare samples*. But for the last two, each is the Processing parameter of its name in capitals.

    Attributes
    ----------
    substances
        The substances to keep, by name or code. Empty keeps all.
    matrix
        The sampled material to keep, such as soil or water. `None` keeps the commonest that is no leachate.
    date_from, date_to
        The first and the last day to keep. `None` leaves that end of the period open.
    repeats
        Which of several results at one place and depth counts: their "mean", the "highest" or the "latest".
    unit
        The unit to convert the results to. With `None`, each substance takes its commonest.
    date_order
        How to read a date such as 03/04/2025: one of `DATE_ORDERS`. With "automatic", the other dates decide.
    columns
        The roles that the user gives to columns, by their names: `{"Befund": "value", "Notes": "none"}`.
    axes
        The columns of the coordinates, as `(("X_FIELD", name), ("Y_FIELD", name))`. Empty finds them by their names.
    rules
        How to read a cell of results: the codes for missing values, the default detection limit and the like.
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
