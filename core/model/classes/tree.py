"""Which classes each Gaussian field parts, from the contacts between the samples."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.search import build_tree

Groups = tuple[tuple[int, ...], ...]
"""The numbers of the classes in each interval of a field, from low to high."""

_NEIGHBOURS = 4
_SKIPPING = 0.25  # the share of the samples' contacts that may skip a class, before the order is in doubt


def count_contacts(points: np.ndarray, classes: np.ndarray, count: int) -> np.ndarray:
    """How often a sample of one class is among the nearest to one of another: symmetric `(count, count)`."""
    near = build_tree(points).query(points, list(range(2, min(_NEIGHBOURS + 1, len(points)) + 1)))[1]
    pairs = np.bincount((classes[:, None] * count + classes[near]).ravel(), minlength=count**2).reshape(count, count)
    return pairs + pairs.T


def binary_splits(contacts: np.ndarray, present: Sequence[int]) -> list[Groups]:
    """Each split before those within its groups.

    The two groups that touch most, for their size, are joined first. So the first split is the cleanest divide, and
    a rare class is parted only from its neighbours.
    """
    groups: list[tuple[int, ...]] = [(one,) for one in present]
    splits: list[Groups] = []
    members = np.eye(len(contacts))[list(present)]
    while len(groups) > 1:
        between, sizes = members @ contacts @ members.T, members @ contacts.sum(axis=1)
        affinity = np.triu((between + 1e-6) / np.outer(sizes, sizes), 1)
        first, second = divmod(int(affinity.argmax()), len(groups))
        splits.append((groups[first], groups[second]))
        groups[first] = tuple(sorted(groups[first] + groups.pop(second)))
        members[first] += members[second]
        members = np.delete(members, second, axis=0)
    return splits[::-1]


def class_order(names: Sequence[str], stated: Sequence[object] | None) -> list[int]:
    """The numbers of the classes in the `stated` order of their names, or else as they are sorted."""
    if stated is None:
        return list(range(len(names)))
    known, wanted = ([" ".join(str(name).split()).casefold() for name in listed] for listed in (names, stated))
    order = [known.index(name) for name in wanted if name in known]
    if sorted(order) != list(range(len(names))):
        raise InputError(tr("CLASS_ORDER must name each class once: {names}.").format(names=", ".join(names)))
    return order


def warn_of_order(contacts: np.ndarray, order: Sequence[int], names: Sequence[str], feedback: Feedback) -> None:
    """If neighbouring samples often skip a class of the `order`."""
    arranged = contacts[np.ix_(order, order)]
    share = np.triu(arranged, 2).sum() / max(np.triu(arranged, 1).sum(), 1)
    # Sparse samples skip classes in any order, so the true one must at least do better than chance.
    totals = arranged.sum(axis=1) - np.diag(arranged)
    by_chance = np.triu(np.outer(totals, totals), 2).sum() / max(np.triu(np.outer(totals, totals), 1).sum(), 1)
    if share > max(_SKIPPING, 0.9 * by_chance):
        text = tr(
            "Where neighbouring samples differ, {share:.0%} skip a class of the order {order}. Give the true order as "
            "CLASS_ORDER, or turn ORDERED off."
        )
        feedback.warn(text.format(share=share, order=", ".join(names[one] for one in order)))
