"""Every option of the model, for the algorithms that predict without simulating."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.errors import InputError
from ...core.base.language import tr
from . import nonstationary, secondaries
from .kinds import optional

if TYPE_CHECKING:
    from ...core.methods.base import Method
    from ..inputs.scene import Scene


def definitions() -> list[Any]:
    return optional(*secondaries.definitions(), *nonstationary.definitions())


def read(scene: Scene) -> Method:
    """The method of the simulation that takes the given options."""
    from ...core.methods.sequential.method import GSGS

    sequential = GSGS(**nonstationary.read(scene))
    if not (scene.values.given("SECONDARY") or scene.values.given("EXTRA_FIELDS")):
        return sequential
    if sequential.parameters():
        raise InputError(
            tr(
                "No simulation takes {names} together with SECONDARY or EXTRA_FIELDS. Give the secondary rasters as "
                "TREND, or leave one of the two out."
            ).format(names=", ".join(sequential.parameters()))
        )
    return secondaries.read(scene)
