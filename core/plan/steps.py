"""A plan: the steps that turn independent noise into a Gaussian field.

A plan acts on a state `(rows, realizations)`. Each step replaces the noise in its target rows by
`matrix @ [neighbours, noise]`, for many groups of targets that do not depend on each other.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Union

import numpy as np


@dataclass(frozen=True, eq=False)
class SharedStep:
    """Groups that see one pattern: group g reads rows `origins[g] + offsets`, and the last ν are its targets."""

    origins: np.ndarray  # (groups,)
    offsets: np.ndarray  # (neighbours + ν,)
    matrix: np.ndarray  # (ν, neighbours + ν)

    def __len__(self) -> int:
        return len(self.origins)

    def take(self, groups: slice | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rows `(neighbours + ν, groups)` that the groups read, and their matrix."""
        return self.offsets[:, None] + self.origins[groups], self.matrix

    def targets(self) -> np.ndarray:
        """The rows `(groups, ν)` that are written."""
        return self.origins[:, None] + self.offsets[-len(self.matrix) :]


@dataclass(frozen=True, eq=False)
class IndividualStep:
    """Groups with a system each. Unused places name the plan's spare row, and have no weight."""

    rows: np.ndarray  # (groups, neighbours + ν)
    matrix: np.ndarray  # (groups, ν, neighbours + ν)

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, groups: slice | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rows `(neighbours + ν, groups)` that the groups read, and their matrices."""
        return self.rows[groups].T, self.matrix[groups]

    def targets(self) -> np.ndarray:
        """The rows `(groups, ν)` that are written."""
        return self.rows[:, -self.matrix.shape[1] :]


Step = Union[SharedStep, IndividualStep]


@dataclass(frozen=True, eq=False)
class Plan:
    """Steps over `rows` rows: the grid's nodes, then one row for each site, then a spare."""

    steps: tuple[Step, ...]
    rows: int
    site_steps: int = 0  # how many of the last steps draw the sites


def pruned(steps: Sequence[Step], needed: np.ndarray) -> list[Step]:
    """The steps without the groups on which no `needed` row depends. Those rows keep their values."""
    needed, kept = needed.copy(), list[Step]()
    for step in reversed(steps):
        groups = np.flatnonzero(needed[step.targets()].any(axis=1))
        for some in np.array_split(groups, 1 + len(groups) // 4096):
            needed[step.take(some)[0]] = True
        if len(groups) and isinstance(step, SharedStep):
            kept.append(SharedStep(step.origins[groups], step.offsets, step.matrix))
        elif len(groups) and isinstance(step, IndividualStep):
            kept.append(IndividualStep(step.rows[groups], step.matrix[groups]))
    return kept[::-1]


def schedule(batches: Sequence[tuple[np.ndarray, IndividualStep]], depends_on: np.ndarray) -> list[Step]:
    """Cut groups into steps by the depth of their dependencies.

    Each batch is the numbers of some groups and their systems. `depends_on[g]` lists the earlier
    groups that group g reads, padded with -1.
    """
    depth = _depths(depends_on)
    found: list[tuple[int, Step]] = []
    for numbers, batch in batches:
        order = np.argsort(depth[numbers], kind="stable")
        rows, matrix = batch.rows[order], batch.matrix[order]
        values, starts = np.unique(depth[numbers][order], return_index=True)
        ends = [*starts[1:].tolist(), len(order)]
        found += [
            (d, IndividualStep(rows[a:b], matrix[a:b])) for d, a, b in zip(values.tolist(), starts.tolist(), ends)
        ]
    return [step for _, step in sorted(found, key=lambda pair: pair[0])]


def _depths(depends_on: np.ndarray) -> np.ndarray:
    """Each group's depth, found one run of mutually independent groups at a time."""
    count = len(depends_on)
    depth = np.zeros(count + 1, dtype=np.int32)  # the padding, -1, reads the last zero
    latest = np.maximum.accumulate(depends_on.max(axis=1, initial=-1))
    ends = np.searchsorted(latest, np.arange(count)).tolist()
    start = 0
    while start < count:
        run = slice(start, ends[start])
        depth[run] = depth.take(depends_on[run]).max(axis=1, initial=0) + 1
        start = run.stop
    return depth[:-1]
