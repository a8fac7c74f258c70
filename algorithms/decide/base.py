"""The toolbox's group of decisions."""

from __future__ import annotations

from ...core.base.language import tr
from ..framework.base import Algorithm


class Decision(Algorithm):
    """An algorithm that turns what is known of a site into something to do."""

    def group(self) -> str:
        return tr("Decisions")

    def groupId(self) -> str:
        return "decisions"
