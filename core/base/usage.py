"""Which of a run's parameters took effect.

A parameter that is silently ignored gives a plausible wrong map. Rather than list the combinations in which that
happens, the code states where each parameter is used, and whatever is left at the end is warned of.
"""

from __future__ import annotations

from collections.abc import Iterable


class Usage:
    """The ids of the parameters that were given, less those that were used so far."""

    def __init__(self, given: Iterable[str]) -> None:
        self._unused = dict.fromkeys(given)  # a set that keeps its order

    def used(self, *names: str) -> None:
        """Cross off these parameters. One that was not given is ignored."""
        for name in names:
            self._unused.pop(name, None)

    def pop_unused(self) -> list[str]:
        """Return the parameters that are still unused and forget them, so that each is warned of once."""
        names = list(self._unused)
        self._unused = {}
        return names
