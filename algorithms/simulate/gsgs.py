"""condsim:gsgs: generalized sequential Gaussian simulation, the usual choice."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from ..framework.simulation import SimulationAlgorithm
from ..parameters import engine, nonstationary

if TYPE_CHECKING:
    from ...core.methods.base import Method
    from ..inputs.scene import Scene


class Gsgs(SimulationAlgorithm):
    grouped = True  # it has GROUP_SIZE

    def displayName(self) -> str:
        return tr("Fast Gaussian simulation (GSGS)")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Draws many equally likely maps that pass through the samples, and vary from place to place as the "
                "samples do. Start here: choose the samples and a field, and run."
            ),
            tr(
                "Each map is called a realization. Their mean is the best estimate, and their spread is its "
                "uncertainty. Give a threshold to map the chance of exceeding it."
            ),
            tr(
                "This is generalized sequential Gaussian simulation (Dimitrakopoulos and Luo, 2004), which draws "
                "groups of cells at a time. It is faster and more accurate than SGS."
            ),
        ]

    @staticmethod
    def method_details() -> list[Any]:
        return [*engine.group_size(), *nonstationary.definitions(), *engine.self_healing()]

    @staticmethod
    def read_method(scene: Scene) -> Method:
        from ...core.methods.sequential.method import GSGS

        return GSGS(**nonstationary.read(scene))
