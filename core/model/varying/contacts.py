"""Which contacts between rock types are soft, as the samples on either side of them show.

Values jump at a *hard* contact, and run on across a *soft* one, where the samples of each type should therefore inform
the other. To tell them apart, pairs of neighbouring samples that cross a contact are compared with pairs within one
type that are as far apart. If their normal scores differ little more, the contact is soft.
"""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.samples import Samples
from ...data.search import build_tree

# All four are judgements.
_NEIGHBOURS = 6  # with which each sample is paired
_LAG_BINS = 5  # into which the pairs within types are sorted by their distance
_FEWEST_PAIRS = 10  # across a contact, or it stays hard; and in each of those bins, or all stay hard
_SOFT_RATIO = 1.5  # the most that squared differences across a soft contact are, over those within types


def soft_contacts(samples: Samples, types: np.ndarray, labels: list[str], feedback: Feedback) -> np.ndarray:
    """Return the symmetric matrix of BOUNDARIES, which is true on its diagonal and for each soft contact.

    `types` has the position of each sample's rock type among the `labels`, or -1 if it has none. With too few samples
    to judge by, all contacts are hard. Otherwise the log states the choice.
    """
    type_count = len(labels)
    informs = np.eye(type_count, dtype=bool)
    has_type = types >= 0
    if np.count_nonzero(has_type) <= _FEWEST_PAIRS:
        return informs
    points = samples.coordinates[has_type]
    types = types[has_type]
    scores = _normal_scores(samples.values[has_type])

    tails, heads = _neighbouring_pairs(points)
    lags = np.linalg.norm(points[tails] - points[heads], axis=1)
    squared_differences = (scores[tails] - scores[heads]) ** 2
    pairs_within_types = np.flatnonzero(types[tails] == types[heads])
    if len(pairs_within_types) < _LAG_BINS * _FEWEST_PAIRS:
        return informs

    # What each pair's squared difference would be within one type, at its lag.
    by_lag = pairs_within_types[np.argsort(lags[pairs_within_types], kind="stable")]
    bins = np.array_split(by_lag, _LAG_BINS)
    bin_lags = [lags[members].mean() for members in bins]
    bin_squares = [squared_differences[members].mean() for members in bins]
    expected_squares = np.interp(lags, bin_lags, bin_squares)

    contact_of_pair = types[tails] * type_count + types[heads]

    def sum_by_contact(values: np.ndarray | None) -> np.ndarray:
        """Sum the pairs' `values`, or count the pairs, for each two types in either order: `(types, types)`."""
        sums = np.bincount(contact_of_pair, values, type_count**2).reshape(type_count, type_count)
        return sums + sums.T

    has_enough_pairs = sum_by_contact(None) >= _FEWEST_PAIRS
    has_no_jump = sum_by_contact(squared_differences) < _SOFT_RATIO * sum_by_contact(expected_squares)
    informs |= has_enough_pairs & has_no_jump
    _describe_contacts(informs, labels, feedback)
    return informs


def _normal_scores(values: np.ndarray) -> np.ndarray:
    """Return the normal score of each value's rank. Equal values share their middle rank."""
    _, distinct_rows, counts = np.unique(values, return_inverse=True, return_counts=True)
    return ndtri((np.cumsum(counts) - counts / 2) / len(values))[distinct_rows]


def _neighbouring_pairs(points: np.ndarray) -> np.ndarray:
    """Return the numbers `(2, pairs)` of each point and of each of its nearest others. No pair comes twice."""
    nearest = build_tree(points).query(points, _NEIGHBOURS + 1)[1]  # the first is the point itself
    pairs = [np.repeat(nearest[:, 0], _NEIGHBOURS), nearest[:, 1:].ravel()]
    return np.unique(np.sort(pairs, axis=0), axis=1)


def _describe_contacts(informs: np.ndarray, labels: list[str], feedback: Feedback) -> None:
    """Name in the log the contacts that the matrix `informs` has as soft."""
    rows, columns = np.nonzero(np.triu(informs, 1))
    soft_names = [f"{labels[row]} | {labels[column]}" for row, column in zip(rows, columns)]
    if soft_names:
        text = tr(
            "The samples show no jump across these contacts, so they are soft: {contacts}. BOUNDARIES overrules that."
        )
        feedback.note(text.format(contacts=", ".join(soft_names)))
    else:
        feedback.note(tr("The samples show no contact to be soft, so all are hard. BOUNDARIES overrules that."))
