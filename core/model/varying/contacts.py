"""Which contacts between rock types are soft, as the samples on either side of them show."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.samples import Samples
from ...data.search import build_tree

_NEIGHBOURS, _LAGS = 6, 5
_FEWEST_PAIRS = 10  # across a contact; with fewer it stays hard
_SOFT = 1.5  # the most that squared differences across a soft contact are, over those within types at the same lags


def soft_contacts(samples: Samples, types: np.ndarray, labels: list[str], feedback: Feedback) -> np.ndarray:
    """The matrix of BOUNDARIES. `types` numbers each sample's among the `labels`, or is -1."""
    informs, typed = np.eye(len(labels), dtype=bool), types >= 0
    if np.count_nonzero(typed) <= _FEWEST_PAIRS:
        return informs
    points, types = samples.coordinates[typed], types[typed]
    _, which, counts = np.unique(samples.values[typed], return_inverse=True, return_counts=True)
    scores = ndtri((np.cumsum(counts) - counts / 2) / len(types))[which]
    near = build_tree(points).query(points, _NEIGHBOURS + 1)[1]
    first, second = np.unique(np.sort([np.repeat(near[:, 0], _NEIGHBOURS), near[:, 1:].ravel()], axis=0), axis=1)
    lags, squares = np.linalg.norm(points[first] - points[second], axis=1), (scores[first] - scores[second]) ** 2
    within = np.flatnonzero(types[first] == types[second])
    if len(within) < _LAGS * _FEWEST_PAIRS:
        return informs
    bins = np.array_split(within[np.argsort(lags[within], kind="stable")], _LAGS)
    usual = np.interp(lags, [lags[own].mean() for own in bins], [squares[own].mean() for own in bins])
    contact = types[first] * len(labels) + types[second]
    halves = (np.bincount(contact, own, len(labels) ** 2).reshape(informs.shape) for own in (None, squares, usual))
    pairs, found, expected = (half + half.T for half in halves)
    informs |= (pairs >= _FEWEST_PAIRS) & (found < _SOFT * expected)
    soft = [f"{labels[one]} | {labels[other]}" for one, other in zip(*np.nonzero(np.triu(informs, 1)))]
    text = (
        tr("The samples show no jump across these contacts, so they are soft: {contacts}. BOUNDARIES overrules that.")
        if soft
        else tr("The samples show no contact to be soft, so all are hard. BOUNDARIES overrules that.")
    )
    feedback.note(text.format(contacts=", ".join(soft)))
    return informs
