"""Every option of the model, for the algorithms that predict without simulating.

Kriging, cross-validation and the choice of new samples have no method of their own. They use the model of whichever
simulation takes the options that were given.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.errors import InputError
from ...core.base.language import tr
from . import distribution, engine, grid, nonstationary, runs, samples, secondaries
from .kinds import may_be_omitted
from .topics import Topic, advanced

if TYPE_CHECKING:
    from ...core.methods.base import Method
    from ..inputs.scene import Scene


def definitions() -> list[Any]:
    """Define the options of both GSGS and cosimulation, all under Advanced."""
    related_data = advanced(Topic.SECONDARY, *secondaries.sources())
    parameters = [*related_data, *secondaries.cokriging(), *nonstationary.definitions()]
    # They may be omitted, so that Processing models which were saved without them still run.
    return [may_be_omitted(parameter) for parameter in parameters]


def on_a_grid() -> list[Any]:
    """Define all advanced parameters of a prediction on a grid, with the options of the model among them."""
    return [
        *runs.variogram(),
        *grid.placing(),
        *samples.reading(),
        *grid.levels(),
        *distribution.definitions(),
        *definitions(),
        *engine.for_prediction(),
    ]


def read(scene: Scene) -> Method:
    """Return `Cosimulation` if there are related data, and otherwise `GSGS`. Refuse options of both together."""
    from ...core.methods.sequential.method import GSGS

    sequential = GSGS(**nonstationary.read(scene))
    if not (scene.values.given("SECONDARY") or scene.values.given("EXTRA_FIELDS")):
        return sequential
    if sequential.parameters():  # those that differ from their defaults, by id
        raise InputError(
            tr(
                "No simulation takes {names} together with SECONDARY or EXTRA_FIELDS. Give the secondary rasters as "
                "TREND, or leave one of the two out."
            ).format(names=", ".join(sequential.parameters()))
        )
    return secondaries.read(scene)
