"""Which samples cross-validation holds out together.

A sample that is predicted from a close twin, such as the next one down its hole, makes the model look better than it
is. So samples can be tied into *groups* by a label, and groups into square *blocks* in plan. Whole groups or blocks
are then dealt at random into *folds*, each of which is hidden in its turn and predicted from the others.

`feedback.used(name)` keeps a parameter that the user gave from drawing the warning that it had no effect.
"""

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
# Samples line up in holes if the next hole is so many times as far away as the next sample; a judgement.
_HOLE_SPACING_RATIO = 3.0
# By default, six blocks span the samples' longer side; a judgement. Exactly 6 would put the last sample in a seventh.
_BLOCKS_ACROSS = 5.999


@dataclass(frozen=True, eq=False)
class Folding:
    """How to hold samples out.

    `scheme` is one of `SCHEMES`, and `folds` is the most folds to make. `block_size` is a block's side in map units,
    or `None` for a sixth of the samples' extent. `samples` are as the user gave them, before cleaning drops or merges
    any. `together` has a label for each of them, such as its hole's name, or is `None` if there are no groups.
    """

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
        """Whether the samples are held out in folds, and the model is fitted anew without each fold."""
        if self.scheme == "leave-one-out":
            return self.together is not None
        return self.scheme in ("k-fold", "blocks")

    def in_folds(self) -> Folding:
        """Return the same choices under the k-fold scheme."""
        return replace(self, scheme="k-fold")

    def labels(self, coordinates: np.ndarray, seed: int, feedback: Feedback) -> np.ndarray:
        """Return the fold, numbered from 0, of each cleaned sample at `coordinates` `(samples, dimensions)`.

        `seed` decides the deal. Under plain leave-one-out each sample is its own fold, and test samples all have 0.
        """
        if self.scheme == "test":
            return np.zeros(len(coordinates), dtype=int)
        if self.together is None and self.scheme != "blocks":
            _warn_of_holes(coordinates, feedback)
        units = self._group_numbers(coordinates, feedback)  # a unit is what is held out whole
        if not self.refits:
            return units

        feedback.used("FOLDS")
        if self.scheme == "blocks":
            units = self._block_numbers(coordinates, units, feedback)
        unit_count = units.max() + 1
        fold_count = min(self.folds, unit_count)
        text = tr("{count} folds, drawn with the seed {seed}. The model is fitted anew without each.")
        feedback.note(text.format(count=fold_count, seed=seed))
        return np.random.default_rng(seed).permutation(unit_count)[units] % fold_count

    def _group_numbers(self, coordinates: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the group, numbered from 0, of each cleaned sample at `coordinates`.

        Labels that differ only in case or spaces are the same, and a sample without a label is a group by itself.
        Raises `InputError` if all samples have one label.
        """
        if self.together is None:
            return np.arange(len(coordinates))
        feedback.used("GROUP_FIELD")

        # Cleaning drops and merges samples, so each cleaned sample takes the label of the nearest original one.
        places = self.samples.coordinates[:, : coordinates.shape[1]]
        usable_rows = np.flatnonzero(np.isfinite(places).all(axis=1) & np.isfinite(self.samples.values))
        original_rows = usable_rows[build_tree(places[usable_rows]).query(coordinates)[1]]
        names = np.array([_plain_label(self.together[row]) for row in original_rows.tolist()])
        groups = np.unique(names, return_inverse=True)[1]

        is_unnamed = names == ""
        if is_unnamed.any():
            text = tr(
                "{count} samples have nothing in GROUP_FIELD, and are held out alone, so the model may look more "
                "accurate than it is. Fill in their groups."
            )
            feedback.warn(text.format(count=np.count_nonzero(is_unnamed)))
            unused_numbers = -1 - np.arange(len(names))
            groups = np.unique(np.where(is_unnamed, unused_numbers, groups), return_inverse=True)[1]
        if groups.max() == 0:
            raise InputError(tr("All samples have the same GROUP_FIELD, so none can be held out. Choose another."))
        feedback.note(tr("The samples form {count} groups, and each is held out whole.").format(count=groups.max() + 1))
        return groups

    def _block_numbers(self, coordinates: np.ndarray, groups: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the block, numbered from 0, of each cleaned sample at `coordinates`.

        `groups` numbers each sample's group, all of which goes to the block that holds its mean place in plan.
        Raises `InputError` if all samples fall in one block.
        """
        feedback.used("BLOCK_SIZE")
        require_positive("BLOCK_SIZE", self.block_size)
        from_corner = coordinates[:, :2] - coordinates[:, :2].min(axis=0)
        size = self.block_size or float(from_corner.max()) / _BLOCKS_ACROSS
        group_centres = np.column_stack([np.bincount(groups, axis) / np.bincount(groups) for axis in from_corner.T])
        blocks = np.unique(np.floor(group_centres / size), axis=0, return_inverse=True)[1].ravel()
        if blocks.max() == 0:
            raise InputError(tr("All samples lie in one block. Give a smaller BLOCK_SIZE."))
        feedback.note(tr("The samples fall in {count} blocks of {size:.4g}.").format(count=blocks.max() + 1, size=size))
        return blocks[groups]


def _plain_label(label: object) -> str:
    """Return a group's label as text in lower case and without spaces. It is empty if the label is missing."""
    return "".join(class_label(label).casefold().split())


def _warn_of_holes(coordinates: np.ndarray, feedback: Feedback) -> None:
    """Warn if 3D samples are much closer down their holes than the holes are to each other."""
    if coordinates.shape[1] < 3:
        return
    between_holes, _, along_hole = sample_spacings(coordinates)  # the usual spacing along x, y and z
    if between_holes >= _HOLE_SPACING_RATIO * along_hole:
        text = tr(
            "The samples line up in holes: {along:.3g} from the next in their own, but {across:.3g} from another hole. "
            "So each is predicted from its own hole, and the model looks more accurate than it is between the holes. "
            "Give the holes' names as GROUP_FIELD."
        )
        feedback.warn(text.format(along=along_hole, across=between_holes))
