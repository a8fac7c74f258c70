"""Point samples, and what makes them fit for kriging."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from .parameters import parameter
from .repeats import ends, informative, mean_ends
from .search import build_tree, in_order

_SAME_PLACE = 1e-7  # of the samples' extent
_SHORTEST_WORD = 4  # letters, as in sand and clay; shorter names are taken for symbols
_LISTED = 10
MOST_RELATIVE_ERROR = 3.0  # a larger share is surely a percentage


@dataclass(frozen=True, eq=False)
class Samples:
    """Values `(n,)` at coordinates `(n, 2)` or `(n, 3)`, in the grid's CRS. NaN is a missing value.

    `weights` replace automatic declustering. `errors` are the standard deviations of the
    measurements, in the data's units. `domains` are the samples' own rock types, as numbers or names;
    `None`, NaN or empty text leaves a sample the type of its place. `censored` is -1 for a sample that
    is only known to lie below its value, such as a detection limit, +1 for one above it, and otherwise 0.
    `unit` is that of the values, which the results' metadata repeats. If the values are codes of classes,
    `classes` has their names; `of_classes` makes such samples. `relative_errors` are standard deviations as
    a share of the true value, one for all samples or one for each; they add to `errors` as variances do.
    `spans` say how far beyond its limit each censored value can lie; NaN leaves that open.
    """

    coordinates: np.ndarray
    values: np.ndarray
    weights: np.ndarray | None = None
    errors: np.ndarray | None = None
    name: str = "value"
    domains: np.ndarray | None = parameter("DOMAIN_SAMPLE_FIELD")
    censored: np.ndarray | None = None
    unit: str = ""
    classes: Mapping[int, str] | None = None
    relative_errors: Any = None
    spans: np.ndarray | None = None

    @classmethod
    def of_classes(
        cls, coordinates: np.ndarray, labels: Iterable[object], name: str = "class", *, feedback: Feedback | None = None
    ) -> Samples:
        """Whole numbers are their own codes, and names are numbered from 1 in sorted order.

        `None`, NaN and empty text are missing. Names that differ only in letter case or spaces are one class, and
        `feedback` is told of those that differ in case.

        >>> Samples.of_classes([[0, 0], [1, 0], [2, 0]], ["sand", "clay", "Sand"]).values.tolist()
        [2.0, 1.0, 2.0]
        """
        texts = [unicodedata.normalize("NFC", " ".join(class_label(cell).split())) for cell in labels]
        spellings = _commonest_spellings(texts, name, feedback or Feedback())
        if all(re.fullmatch("[-+]?[0-9]{1,7}", text) for text in spellings):
            codes = {text: int(text) for text in spellings}
            names = {code: str(code) for code in sorted(codes.values())}
        else:
            names = dict(enumerate(sorted(spellings.values()), 1))
            codes = {text.casefold(): code for code, text in names.items()}
        values = np.array([codes.get(text.casefold(), np.nan) for text in texts], dtype=float)
        return cls(coordinates, values, name=name, classes=names)

    def __post_init__(self) -> None:
        if self.domains is not None and getattr(self.domains, "dtype", np.dtype(object)).kind != "U":
            object.__setattr__(self, "domains", np.array([class_label(cell) for cell in self.domains], dtype=str))
        if self.relative_errors is not None and not np.ndim(self.relative_errors):
            object.__setattr__(self, "relative_errors", np.full(len(self.coordinates), self.relative_errors))
        for field in ("coordinates", "values", "weights", "errors", "censored", "relative_errors", "spans"):
            if getattr(self, field) is not None:
                object.__setattr__(self, field, np.asarray(getattr(self, field), dtype=float))
        if self.coordinates.ndim != 2 or self.coordinates.shape[1] not in (2, 3):
            raise InputError(tr("Sample coordinates must have one row for each sample, and two or three columns."))
        for name, column in vars(self).items():
            if name != "coordinates" and isinstance(column, np.ndarray) and column.shape != (len(self.coordinates),):
                raise InputError(tr("Values, weights and errors must have one number for each sample."))
        if self.censored is not None and not np.isin(self.censored, (-1, 0, 1)).all():
            raise InputError(tr("`censored` must be -1 for below the value, +1 for above it, and otherwise 0."))
        sizes = {"WEIGHT_FIELD": self.weights, "ERROR_FIELD": self.errors, "RELATIVE_ERROR": self.relative_errors}
        for name, column in {**sizes, "spans": self.spans}.items():
            if column is not None and np.any(column[np.isfinite(self.values)] < 0):
                raise InputError(tr("{name} holds negative numbers. Use zero or more.").format(name=name))
        if self.relative_errors is not None and np.any(self.relative_errors > MOST_RELATIVE_ERROR):
            text = tr("`relative_errors` are shares, such as 0.2 for 20%, but one is {value:g}. Divide by 100.")
            raise InputError(text.format(value=np.nanmax(self.relative_errors)))

    @property
    def described(self) -> dict[str, object]:
        """For the metadata, which names the rarer columns only where they are given."""
        rare = ("relative_errors", "spans")
        return {name: value for name, value in vars(self).items() if value is not None or name not in rare}

    def __len__(self) -> int:
        return len(self.values)


def _commonest_spellings(labels: Iterable[str], name: str, feedback: Feedback) -> dict[str, str]:
    """For each label in lower case, the way in which it is most often written.

    Sand and SAND are surely one class. But in a map's symbols, such as MoB and MOB, the case may tell two apart.
    """
    spellings: dict[str, list[str]] = {}
    for label, _ in Counter(filter(None, labels)).most_common():
        spellings.setdefault(label.casefold(), []).append(label)
    words, symbols = list[str](), list[str]()
    for variants in spellings.values():
        if len(variants) > 1:
            has_word = re.search(rf"[^\W\d_]{{{_SHORTEST_WORD}}}", variants[0])
            has_inner_capital = any(re.search("[a-z][A-Z]", variant) for variant in variants)
            (words if has_word and not has_inner_capital else symbols).append(" = ".join(variants))
    if words:
        text = tr("'{name}': names that differ only in letter case are one class: {labels}.")
        feedback.note(text.format(name=name, labels="; ".join(words[:_LISTED])))
    if symbols:
        text = tr(
            "'{name}': names that differ only in letter case are merged into one class: {labels}. If they are "
            "different classes, rename one of each."
        )
        feedback.warn(text.format(name=name, labels="; ".join(symbols[:_LISTED])))
    return {folded: variants[0] for folded, variants in spellings.items()}


def class_label(cell: object) -> str:
    """A class as text, the same for 3, 3.0 and "3"; empty if there is none."""
    missing = cell is None or (isinstance(cell, (float, np.floating)) and np.isnan(cell))
    return "" if missing else str(cell).strip().removesuffix(".0")


def stated_errors(samples: Samples) -> np.ndarray:
    """The standard deviation of each measurement at its reading, from both kinds of error; 0 if it has none."""
    absolute = np.zeros(len(samples)) if samples.errors is None else samples.errors
    return absolute if samples.relative_errors is None else np.hypot(absolute, samples.relative_errors * samples.values)


def select(samples: Samples, rows: np.ndarray) -> Samples:
    """The samples at `rows`, given as indices or as a boolean array."""
    columns = {name: column[rows] for name, column in vars(samples).items() if isinstance(column, np.ndarray)}
    return replace(samples, **columns)


def joined(first: Samples, second: Samples) -> Samples:
    """Both sets, under the name of the `first`. A column that one of them lacks says nothing there."""
    columns = {}
    for name in vars(first):
        pair = [(getattr(part, name), len(part)) for part in (first, second)]
        kind = next((column.dtype for column, _ in pair if isinstance(column, np.ndarray)), None)
        if kind is not None:
            blanks = [np.full(count, np.nan) if name == "spans" else np.zeros(count, kind) for _, count in pair]
            columns[name] = np.concatenate(
                [blank if column is None else column for (column, _), blank in zip(pair, blanks)]
            )
    return replace(first, **columns)


def clean(samples: Samples, dimensions: int, feedback: Feedback) -> Samples:
    """Drop samples without a value or a place, merge those at one place, and sort them by place.

    Sorting makes every result independent of the order of the rows.
    """
    if samples.coordinates.shape[1] < dimensions:
        raise InputError(tr("The grid is 3D but the samples have no heights. Give Z_FIELD, or leave Z_STEP out."))
    samples = replace(samples, coordinates=samples.coordinates[:, :dimensions])
    usable = np.isfinite(samples.values) & np.isfinite(samples.coordinates).all(axis=1)
    if not usable.any() and samples.classes is not None:
        raise InputError(tr("No sample has both a location and a class. Check FIELD, and any filter or selection."))
    if not usable.any():
        raise InputError(
            tr(
                "No sample has both a location and a number in '{name}'. Check FIELD, and any filter or selection."
            ).format(name=samples.name)
        )
    if not usable.all():
        feedback.note(tr("Left out {count} samples without a value or a location.").format(count=int((~usable).sum())))
    samples = _fill_gaps(select(samples, usable), feedback)
    by_place = in_order(np.column_stack([samples.values, samples.coordinates]))
    return _merge_repeats(select(samples, by_place), feedback)


def _fill_gaps(samples: Samples, feedback: Feedback) -> Samples:
    weights = samples.weights
    if weights is not None:
        known = np.isfinite(weights)
        if not np.any(weights[known] > 0):
            raise InputError(tr("WEIGHT_FIELD holds no number above zero. Choose another field, or none."))
        if not known.all():
            feedback.warn(tr("{count} samples have no weight, and get the mean weight.").format(count=(~known).sum()))
        weights = np.where(known, weights, weights[known].mean())
    errors = {name: column for name in ("errors", "relative_errors") if (column := getattr(samples, name)) is not None}
    if errors and (unstated := np.count_nonzero(~np.isfinite(list(errors.values())).any(axis=0))):
        feedback.note(tr("{count} samples have no stated error, and count as exact.").format(count=unstated))
    filled: dict[str, Any] = {name: np.where(np.isfinite(column), column, 0.0) for name, column in errors.items()}
    return replace(samples, weights=weights, **filled)


def label_places(coordinates: np.ndarray) -> np.ndarray:
    """Number the distinct places among points; those closer than a ten-millionth of the extent are one."""
    order, labels = in_order(coordinates[:, ::-1]), np.empty(len(coordinates), dtype=int)
    is_first = np.append(True, np.diff(coordinates[order], axis=0).any(axis=1))
    distinct, labels[order] = coordinates[order[is_first]], np.cumsum(is_first) - 1
    tolerance = _SAME_PLACE * float(np.ptp(distinct, axis=0).max())
    close_in_x = np.diff(distinct[:, 0]) <= 2 * tolerance  # they are sorted by x, and only these few need a search
    suspects = np.flatnonzero(np.append(close_in_x, True) | np.append(True, close_in_x))
    pairs = suspects[build_tree(distinct[suspects]).query_pairs(tolerance, output_type="ndarray")]
    links = coo_matrix((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(len(distinct),) * 2)
    return connected_components(links, directed=False)[1][labels]


def _merge_repeats(samples: Samples, feedback: Feedback) -> Samples:
    """Average the samples at each place: the exact ones if there are any, else by their precision."""
    labels = label_places(samples.coordinates)
    if labels.max() + 1 == len(samples):
        return samples
    if samples.classes is not None:
        return _by_majority(samples, labels, feedback)
    if samples.censored is not None:
        bounded = np.zeros(len(samples), dtype=bool) if samples.spans is None else np.isfinite(samples.spans)
        kept = informative(samples.values, np.where(bounded, 0, samples.censored), labels)
        if not kept.all():
            feedback.note(
                tr("{count} values beyond a limit give way to others at the same place.").format(count=(~kept).sum())
            )
            return _merge_repeats(select(samples, kept), feedback)
    first, counts = np.unique(labels, return_index=True, return_counts=True)[1:]
    shares = _shares_of_mean(samples, labels)
    departures = samples.values - samples.values[first][labels]
    differing = np.count_nonzero(np.bincount(labels, departures != 0))
    if 2 * differing > len(first):
        feedback.warn(
            tr(
                "Most places have several different values, which are averaged. If they are of different depths, "
                "dates or substances, filter the layer or work in 3D, with Z_STEP and DEPTH_FIELD or Z_FIELD."
            )
        )
    feedback.note(
        tr(
            "Merged {count} samples at {places} repeated locations into their means; at {differing} the values "
            "differed."
        ).format(
            count=counts[counts > 1].sum(),
            places=np.count_nonzero(counts > 1),
            differing=differing,
        )
    )

    def of_mean(errors: np.ndarray | None) -> np.ndarray | None:
        return None if errors is None else np.sqrt(np.bincount(labels, (shares * errors) ** 2))

    merged = replace(
        select(samples, first),
        values=samples.values[first] + np.bincount(labels, shares * departures),
        weights=None if samples.weights is None else np.bincount(labels, samples.weights),
        errors=of_mean(samples.errors),
        relative_errors=of_mean(samples.relative_errors),
        domains=None if samples.domains is None else _stated_type(samples.domains, labels),
    )
    return select(_with_mean_limits(merged, samples, labels, shares), np.argsort(first))


def _with_mean_limits(merged: Samples, samples: Samples, places: np.ndarray, shares: np.ndarray) -> Samples:
    """The `merged` samples, with an interval wherever a limit has a share in the mean."""
    if samples.censored is None or merged.censored is None:
        return merged
    shared = (np.bincount(places) > 1) & (np.bincount(places, shares * (samples.censored != 0)) > 0)
    low, high = mean_ends(*ends(samples.values, samples.censored, samples.spans), places, shares)
    sides = np.where(np.bincount(places) > 1, 0, merged.censored)
    if not shared.any():
        return replace(merged, censored=sides)
    spans = np.full(len(merged), np.nan) if merged.spans is None else merged.spans
    return replace(
        merged,
        values=np.where(shared, np.where(np.isfinite(high), high, low), merged.values),
        censored=np.where(shared, np.where(np.isfinite(high), -1, 1), sides),
        spans=np.where(shared, np.where(np.isfinite(high - low), high - low, np.nan), spans),
    )


def _shares_of_mean(samples: Samples, places: np.ndarray) -> np.ndarray:
    """Each sample's share in the mean of its place: equal among the exact ones if there are any, else by precision.

    Errors that are a share of the readings are compared as such, or the lowest reading would always count most.
    """

    def unlikeness(errors: np.ndarray) -> np.ndarray:
        means = np.bincount(places, np.log(errors)) / np.bincount(places)
        return np.bincount(places, (np.log(errors) - means[places]) ** 2)

    errors = stated_errors(samples)
    exact = errors == 0
    if samples.relative_errors is not None:  # a reading of zero with a relative error is no more exact than others
        exact &= samples.relative_errors == 0
    absolute = np.where(errors > 0, errors, 1.0)
    relative = absolute / np.where(samples.values != 0, np.abs(samples.values), 1.0)
    precisions = np.where((unlikeness(relative) < unlikeness(absolute))[places], relative, absolute) ** -2
    weights = np.where(np.bincount(places, errors == 0)[places] > 0, 1.0, precisions)
    weights = np.where(np.bincount(places, exact)[places] > 0, exact, weights)
    return weights / np.bincount(places, weights)[places]


def _by_majority(samples: Samples, places: np.ndarray, feedback: Feedback) -> Samples:
    """At each place one sample of its commonest class; in a tie, of the class that is rarer elsewhere."""
    _, classes, overall = np.unique(samples.values, return_inverse=True, return_counts=True)
    pairs, rows, votes = np.unique(places * len(overall) + classes, return_index=True, return_counts=True)
    order = np.lexsort((overall[classes[rows]], -votes, places[rows]))
    kept = np.sort(rows[order][np.unique(places[rows][order], return_index=True)[1]])
    feedback.note(tr("{count} samples repeat a location, and count once.").format(count=len(samples) - len(kept)))
    if len(pairs) > len(kept):
        text = tr(
            "{count} places have samples of different classes, and take the commonest. If they are of different "
            "depths or dates, filter the layer or work in 3D."
        )
        feedback.warn(text.format(count=np.count_nonzero(np.bincount(places[rows]) > 1)))
    return select(samples, kept)


def _stated_type(domains: np.ndarray, places: np.ndarray) -> np.ndarray:
    """At each place the last type in sorted order, which is empty only if no sample there states one."""
    order = np.lexsort((domains, places))
    return domains[order][np.cumsum(np.bincount(places)) - 1]
