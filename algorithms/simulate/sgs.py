"""condsim:sgs: classic sequential Gaussian simulation."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.base.language import tr
from ..framework.simulation import SimulationAlgorithm
from ..parameters import engine, nonstationary

if TYPE_CHECKING:
    from ...core.methods.base import Method
    from ..inputs.scene import Scene


class Sgs(SimulationAlgorithm):
    def displayName(self) -> str:
        return tr("Sequential Gaussian simulation (SGS)")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Draws many equally likely maps by the classic method: each cell in turn, from the kriging of the "
                "samples and of the cells drawn before it."
            ),
            tr(
                "Use it where a report or a standard asks for SGS. Otherwise GSGS gives the same kind of maps, faster "
                "and more accurately."
            ),
        ]

    @staticmethod
    def method_details() -> list[Any]:
        return [*nonstationary.definitions(), *engine.self_healing()]

    @staticmethod
    def read_method(scene: Scene) -> Method:
        from ...core.methods.sequential.method import SGS

        return SGS(**nonstationary.read(scene))
