"""Which samples cross-validation holds out together."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.samples import Samples, class_label
from ..data.search import build_tree
from ..data.settings import require_positive
from ..variogram.fitting.automatic import sample_spacings

SCHEMES = ("leave-one-out", "k-fold", "blocks", "test")  # numbered as the Processing choice
_IN_HOLES = 3.0  # times as far to the next hole as to the next sample, from which neighbours flatter; a judgement


@dataclass(frozen=True, eq=False)
class Folding:
    """A `scheme` with its parameters. `together` has a label, such as a hole's name, for each of the `samples`."""

    scheme: str
    folds: int
    block_size: float | None
    samples: Samples
    together: np.ndarray | None = None

    def __post_init__(self) -> None:
        if self.together is not None and len(self.together) != len(self.samples):
            raise InputError(tr("`together` must have one label for each sample."))

    @property
    def refits(self) -> bool:
        """Whether the samples are held out in folds, and the model fitted anew without each."""
        return self.scheme in ("k-fold", "blocks") or (self.scheme == "leave-one-out" and self.together is not None)

    def in_folds(self) -> Folding:
        return replace(self, scheme="k-fold")

    def labels(self, coordinates: np.ndarray, seed: int, feedback: Feedback) -> np.ndarray:
        """The fold of each cleaned sample, from 0. Without folds each has its own, and test samples share one."""
        if self.scheme == "test":
            return np.zeros(len(coordinates), dtype=int)
        if self.together is None and self.scheme != "blocks":
            _warn_of_holes(coordinates, feedback)
        units = self._groups(coordinates, feedback)
        if not self.refits:
            return units
        feedback.used("FOLDS")
        if self.scheme == "blocks":
            units = self._blocks(coordinates, units, feedback)
        count = min(self.folds, units.max() + 1)
        text = tr("{count} folds, drawn with the seed {seed}. The model is fitted anew without each.")
        feedback.note(text.format(count=count, seed=seed))
        return np.random.default_rng(seed).permutation(units.max() + 1)[units] % count

    def _groups(self, coordinates: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Number the groups of the cleaned samples. A sample without a label is a group by itself."""
        if self.together is None:
            return np.arange(len(coordinates))
        feedback.used("GROUP_FIELD")
        places = self.samples.coordinates[:, : coordinates.shape[1]]
        usable = np.flatnonzero(np.isfinite(places).all(axis=1) & np.isfinite(self.samples.values))
        rows = usable[build_tree(places[usable]).query(coordinates)[1]]
        names = np.array(["".join(class_label(self.together[row]).casefold().split()) for row in rows.tolist()])
        groups = np.unique(names, return_inverse=True)[1]
        if unnamed := np.count_nonzero(names == ""):
            text = tr("{count} samples have nothing in GROUP_FIELD, and are held out alone, which flatters them.")
            feedback.warn(text.format(count=unnamed))
            groups = np.unique(np.where(names == "", -1 - np.arange(len(names)), groups), return_inverse=True)[1]
        if groups.max() == 0:
            raise InputError(tr("All samples have the same GROUP_FIELD, so none can be held out. Choose another."))
        feedback.note(tr("The samples form {count} groups, and each is held out whole.").format(count=groups.max() + 1))
        return groups

    def _blocks(self, coordinates: np.ndarray, groups: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Number the blocks. A group lies in that of its middle."""
        feedback.used("BLOCK_SIZE")
        require_positive("BLOCK_SIZE", self.block_size)
        plan = coordinates[:, :2] - coordinates[:, :2].min(axis=0)
        size = self.block_size or float(plan.max()) / 5.999
        middles = np.column_stack([np.bincount(groups, axis) / np.bincount(groups) for axis in plan.T])
        blocks = np.unique(np.floor(middles / size), axis=0, return_inverse=True)[1].ravel()
        if blocks.max() == 0:
            raise InputError(tr("All samples lie in one block. Give a smaller BLOCK_SIZE."))
        feedback.note(tr("The samples fall in {count} blocks of {size:.4g}.").format(count=blocks.max() + 1, size=size))
        return blocks[groups]


def _warn_of_holes(coordinates: np.ndarray, feedback: Feedback) -> None:
    if coordinates.shape[1] < 3:
        return
    across, _, along = sample_spacings(coordinates)
    if across >= _IN_HOLES * along:
        text = tr(
            "The samples line up in holes: {along:.3g} from the next in their own, but {across:.3g} from another hole. "
            "So each is predicted from its own hole, and the scores flatter the model between the holes. Give the "
            "holes' names as GROUP_FIELD."
        )
        feedback.warn(text.format(along=along, across=across))
