"""Which classes each Gaussian field parts, from the contacts between the samples.

One field that is cut at thresholds puts its classes in an order, in which each touches only the next. Classes without
such an order need several fields. The first parts them into two groups, and further fields part each group again, until
every class stands alone (Madani and Emery, 2015). That tree of *splits* is chosen from the *contacts*: how often
samples of two classes are neighbours.

A class's *number* is its position, from 0, among all classes sorted by their codes.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.search import build_tree

Groups = tuple[tuple[int, ...], ...]
"""One split: the numbers of the classes in each interval of a field, from low to high."""

_NEIGHBOURS = 4  # of each sample, that count as its contacts; a judgement
_TOKEN_CONTACT = 1e-6  # far below one contact; it lets groups that never touch be joined, the smallest first
# An order is in doubt if the share of the contacts that skip a class is above both of these. Both are judgements.
_MOST_SKIPPING = 0.25
_MOST_OF_CHANCE = 0.9  # times the share that would skip one by chance


def count_contacts(points: np.ndarray, classes: np.ndarray, class_count: int) -> np.ndarray:
    """Count how often a sample of one class is among the nearest to a sample of another, or of the same class.

    `classes` has the number of the class at each of the `points`. The result is symmetric: `(classes, classes)`.
    """
    last_rank = min(_NEIGHBOURS + 1, len(points))
    neighbours = build_tree(points).query(points, list(range(2, last_rank + 1)))[1]  # rank 1 is the point itself
    pair_numbers = classes[:, None] * class_count + classes[neighbours]
    counts = np.bincount(pair_numbers.ravel(), minlength=class_count**2).reshape(class_count, class_count)
    return counts + counts.T


def binary_splits(contacts: np.ndarray, present: Sequence[int]) -> list[Groups]:
    """Return the splits that part the classes numbered in `present`, each before the splits within its two groups.

    The tree is built from its leaves. Each step joins the two groups that have the most `contacts` with each other,
    over the product of all their contacts. So the first split is the cleanest divide, and a rare class is parted only
    from its neighbours.
    """
    groups: list[tuple[int, ...]] = [(number,) for number in present]
    membership = np.eye(len(contacts))[list(present)]  # a row for each group, with a 1 for each of its classes
    joins: list[Groups] = []
    while len(groups) > 1:
        contacts_between = membership @ contacts @ membership.T
        total_contacts = membership @ contacts.sum(axis=1)
        affinities = np.triu((contacts_between + _TOKEN_CONTACT) / np.outer(total_contacts, total_contacts), 1)
        earlier, later = divmod(int(affinities.argmax()), len(groups))
        joins.append((groups[earlier], groups[later]))

        groups[earlier] = tuple(sorted(groups[earlier] + groups[later]))
        del groups[later]
        membership[earlier] += membership[later]
        membership = np.delete(membership, later, axis=0)
    return joins[::-1]


def class_order(names: Sequence[str], stated_order: Sequence[object] | None) -> list[int]:
    """Return the numbers of the classes with these `names` in the order of CLASS_ORDER, or as they stand without one.

    Case and spacing do not matter, and a name in `stated_order` that no class has is ignored. `InputError` is raised
    unless each class is named once.
    """
    if stated_order is None:
        return list(range(len(names)))
    class_keys = [_name_key(name) for name in names]
    stated_keys = [_name_key(name) for name in stated_order]
    order = [class_keys.index(key) for key in stated_keys if key in class_keys]
    if sorted(order) != list(range(len(names))):
        raise InputError(tr("CLASS_ORDER must name each class once: {names}.").format(names=", ".join(names)))
    return order


def _name_key(name: object) -> str:
    """Return a class's name in the form in which names are compared: in lower case, with single spaces."""
    return " ".join(str(name).split()).casefold()


def warn_of_order(contacts: np.ndarray, order: Sequence[int], names: Sequence[str], feedback: Feedback) -> None:
    """Warn if the `contacts` often skip a class of the `order`, which holds the numbers of all classes.

    Sparse samples skip classes even in the true order. So there is no warning if the order does clearly better than
    chance, under which two classes would touch in proportion to their contacts with all others.
    """
    ordered_contacts = contacts[np.ix_(order, order)]
    skipping_share = _skipping_share(ordered_contacts)
    contacts_with_others = ordered_contacts.sum(axis=1) - np.diag(ordered_contacts)
    share_by_chance = _skipping_share(np.outer(contacts_with_others, contacts_with_others))
    if skipping_share > max(_MOST_SKIPPING, _MOST_OF_CHANCE * share_by_chance):
        text = tr(
            "Where neighbouring samples differ, {share:.0%} skip a class of the order {order}. The maps will put "
            "bands of the skipped classes between them. Give the true order as CLASS_ORDER, or turn ORDERED off."
        )
        feedback.warn(text.format(share=skipping_share, order=", ".join(names[number] for number in order)))


def _skipping_share(ordered_contacts: np.ndarray) -> float:
    """Return the share of the contacts between different classes that are not next to each other in the matrix."""
    return np.triu(ordered_contacts, 2).sum() / max(np.triu(ordered_contacts, 1).sum(), 1)
