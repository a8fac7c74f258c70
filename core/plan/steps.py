"""A plan: the steps that turn independent noise into a Gaussian field.

A plan acts on a *state*, an array `(rows, realizations)` with a row for each point, which at first holds standard
normal noise. A *group* is ν points, its *targets*, that are drawn together from neighbours that were drawn earlier:

    targets = kriging weights @ neighbours + Cholesky factor of the kriging errors' covariance @ the targets' noise

The weights and the factor stand side by side in one *matrix*, so this is `matrix @ [neighbours, noise]`, and the
result replaces the noise. A *step* holds many groups of which none reads another's targets. They can be drawn at
once, which saves a Python call for each group.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Union

import numpy as np

_GROUPS_AT_ONCE = 4096  # a judgement, which bounds the memory that the list of their rows takes


@dataclass(frozen=True, eq=False)
class SharedStep:
    """Groups whose neighbours lie in the same pattern, so that one matrix serves them all.

    Group g reads the rows `origins[g] + offsets`, of which the last ν are its targets. So a group costs one integer.
    """

    origins: np.ndarray  # (groups,)
    offsets: np.ndarray  # (neighbours + ν,)
    matrix: np.ndarray  # (ν, neighbours + ν)

    def __len__(self) -> int:
        return len(self.origins)

    def take(self, groups: slice | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the rows `(neighbours + ν, groups)` that the selected groups read, and their one matrix."""
        return self.offsets[:, None] + self.origins[groups], self.matrix

    def targets(self) -> np.ndarray:
        """Return the rows `(groups, ν)` that the step writes."""
        return self.origins[:, None] + self.offsets[-len(self.matrix) :]


@dataclass(frozen=True, eq=False)
class IndividualStep:
    """Groups with a matrix each. Group g reads `rows[g]`, of which the last ν are its targets.

    A group with fewer neighbours or targets than the others is padded. Padding has no weight, and a padded target
    names the plan's spare row.
    """

    rows: np.ndarray  # (groups, neighbours + ν)
    matrix: np.ndarray  # (groups, ν, neighbours + ν)

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, groups: slice | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the rows `(neighbours + ν, groups)` that the selected groups read, and their stack of matrices."""
        return self.rows[groups].T, self.matrix[groups]

    def targets(self) -> np.ndarray:
        """Return the rows `(groups, ν)` that the step writes."""
        return self.rows[:, -self.matrix.shape[1] :]


Step = Union[SharedStep, IndividualStep]


@dataclass(frozen=True, eq=False)
class Plan:
    """The `steps` in the order in which they run, on a state with so many `rows`.

    The rows are the grid's nodes, then one for each site (the place of a conditioning value), and last a spare row
    that padding may read and write.
    """

    steps: tuple[Step, ...]
    rows: int
    site_steps: int = 0  # how many of the last steps draw the sites


def prune_steps(steps: Sequence[Step], needed: np.ndarray) -> list[Step]:
    """Return the steps without the groups on which no needed row depends.

    `needed` has a flag for each row of the state, and those rows get the same values as from all the steps. Going
    from the last step to the first, a group is kept if it writes a needed row, and then all that it reads is needed.
    """
    needed = needed.copy()
    kept_steps: list[Step] = []
    for step in reversed(steps):
        groups = np.flatnonzero(needed[step.targets()].any(axis=1))
        if not len(groups):
            continue
        for chunk in np.array_split(groups, 1 + len(groups) // _GROUPS_AT_ONCE):
            rows_read, _ = step.take(chunk)
            needed[rows_read] = True
        if isinstance(step, SharedStep):
            kept_steps.append(SharedStep(step.origins[groups], step.offsets, step.matrix))
        else:
            kept_steps.append(IndividualStep(step.rows[groups], step.matrix[groups]))
    return kept_steps[::-1]


def schedule(batches: Sequence[tuple[np.ndarray, IndividualStep]], depends_on: np.ndarray) -> list[Step]:
    """Sort groups that may read each other's targets into steps, and return those in an order in which they can run.

    Each batch is a pair: the numbers of some groups, and their rows and matrices, which have one shape.
    `depends_on[g]` lists the earlier groups that group g reads, padded with -1. A group's *depth* is the length of the
    longest chain of dependence that ends in it. Groups of one depth cannot read each other, so each batch gives one
    step for each depth.
    """
    depths = _depths(depends_on)
    steps_with_depth: list[tuple[int, Step]] = []
    for groups, batch in batches:
        order = np.argsort(depths[groups], kind="stable")
        # Sorted once, so that each step is a view and not a copy.
        rows = batch.rows[order]
        matrices = batch.matrix[order]
        distinct_depths, starts = np.unique(depths[groups][order], return_index=True)
        stops = [*starts[1:].tolist(), len(order)]
        for depth, start, stop in zip(distinct_depths.tolist(), starts.tolist(), stops):
            steps_with_depth.append((depth, IndividualStep(rows[start:stop], matrices[start:stop])))
    steps_with_depth.sort(key=lambda pair: pair[0])
    return [step for _, step in steps_with_depth]


def _depths(depends_on: np.ndarray) -> np.ndarray:
    """Return each group's depth: 1 more than the greatest among the groups that it reads, or 1 if it reads none.

    `depends_on[g]` lists the earlier groups that group g reads, padded with -1. A loop over single groups would be
    slow, so each turn takes the longest run of groups that read only groups before that run.
    """
    count = len(depends_on)
    depths = np.zeros(count + 1, dtype=np.int32)  # the padding, -1, reads the last zero
    latest_read = np.maximum.accumulate(depends_on.max(axis=1, initial=-1))  # by any group up to each
    # A run that starts at group g ends before the first group that reads g or a later one.
    run_stops = np.searchsorted(latest_read, np.arange(count)).tolist()
    start = 0
    while start < count:
        run = slice(start, run_stops[start])
        depths[run] = depths.take(depends_on[run]).max(axis=1, initial=0) + 1
        start = run.stop
    return depths[:-1]
