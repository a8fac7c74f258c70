"""Point samples, and what makes them fit for kriging.

Kriging needs every sample to have a value and a place, and fails if two share a place. So `clean_samples` drops the
incomplete ones and merges the repeats. A *censored* sample is a limit such as <5 or >10, and `repeats.py` has the rules
for averaging those. Where a function takes `places`, they number each sample's place from 0, as `label_places` does.
"""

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
from .repeats import counts_in_mean, mean_ends, result_bounds
from .search import build_tree, distinct_rows, in_order

_CLASS_CODE = re.compile("[-+]?[0-9]{1,7}")  # Float32, in which maps are drawn, holds any seven digits exactly
# The others are judgements.
_SAME_PLACE = 1e-7  # of the samples' extent: points so close together are one place
_SHORTEST_WORD = 4  # letters, as in sand and clay; shorter names are taken for symbols
_MOST_LISTED = 10  # classes in a message
MOST_RELATIVE_ERROR = 3.0  # a larger share is surely a percentage


@dataclass(frozen=True, eq=False)
class Samples:
    """The values of one variable at `n` points.

    `read_samples` makes them from a table, and `Samples.of_classes` from names of classes. Lists will do for arrays.
    A run leaves out the samples that lack a value or a place, and merges those that share a place.

    Parameters
    ----------
    coordinates : array of float
        The x and y `(n, 2)`, or x, y and z `(n, 3)`, in the grid's CRS. z points up, so on a grid of depths it is minus
        the depth.
    values : array of float
        The measurements `(n,)`, with NaN for a missing one. For a censored sample, its limit.
    weights : array of float, optional
        How much each sample counts in the histogram `(n,)`, on any scale. They replace automatic declustering, and the
        distribution then counts as known. NaN gets the mean weight.
    errors : array of float, optional
        The standard deviation of each measurement `(n,)`, in the values' unit. By default, and for NaN, there is none.
    name : str
        The variable's name, for messages and metadata. It also hints at whether values can be negative or are counts.
    domains : array, optional
        Each sample's own rock type `(n,)`, as a number or a name, for a method that has rock types. By default, and for
        `None`, NaN or empty text, a sample has the type of its place. They are stored as text.
    censored : array of int, optional
        `(n,)`, with -1 for a sample that is only known to lie below its value, such as a detection limit; +1 for one
        that lies above it; and 0 for a measured one. By default all are measured.
    unit : str
        The unit of the values, which the results' metadata repeats. Nothing is converted. By default it is unknown.
    classes : mapping of int to str, optional
        If the values are codes of classes, the name of each code. By default they are measurements.
    relative_errors : float or array of float, optional
        Standard deviations as a share of the true value, such as 0.2 for 20%: one for all samples, or `(n,)`. They add
        to `errors` as variances do. By default there are none.
    spans : array of float, optional
        How far beyond its limit each censored value can lie `(n,)`, in the values' unit. By default, and for NaN, that
        is left open.

    Raises
    ------
    InputError
        If an array has another shape, `censored` holds another number, a weight, an error or a span is negative, or a
        relative error is above 3, and so probably a percentage.

    Examples
    --------
    Two measurements, and one below a detection limit of 0.5:

    >>> cadmium = Samples([[0, 0], [10, 0], [0, 10]], [2.1, 3.4, 0.5], censored=[0, 0, -1], name="Cd", unit="mg/kg")
    >>> len(cadmium), cadmium.values[cadmium.censored == 0].tolist()
    (3, [2.1, 3.4])
    """

    coordinates: np.ndarray
    values: np.ndarray
    weights: np.ndarray | None = None
    errors: np.ndarray | None = None
    name: str = "value"
    domains: np.ndarray | None = parameter("DOMAIN_SAMPLE_FIELD")  # `None` by default; a run warns if it goes unused
    censored: np.ndarray | None = None
    unit: str = ""
    classes: Mapping[int, str] | None = None
    relative_errors: Any = None
    spans: np.ndarray | None = None

    @classmethod
    def of_classes(
        cls, coordinates: np.ndarray, labels: Iterable[object], name: str = "class", *, feedback: Feedback | None = None
    ) -> Samples:
        """Return samples of classes, such as soil or rock types, from each one's label.

        Parameters
        ----------
        coordinates : array of float
            The x and y `(n, 2)`, or x, y and z `(n, 3)`, in the grid's CRS.
        labels : iterable
            Each sample's class, as a name or a whole number. `None`, NaN and empty text are missing. Names that differ
            only in letter case, or in spare spaces, are one class under their commonest spelling.
        name : str
            The variable's name, for messages and metadata.
        feedback : Feedback, optional
            Is told of names that differ only in letter case. By default that goes to the `condsim` logger.

        Returns
        -------
        Samples
            Their `values` are codes, and their `classes` has each code's name. If all labels are whole numbers of up to
            seven digits, they are their own codes. Otherwise they are numbered from 1 in sorted order.

        Raises
        ------
        InputError
            If `coordinates` has another shape, or there is not one label for each of its rows.

        Examples
        --------
        >>> soils = Samples.of_classes([[0, 0], [1, 0], [2, 0]], ["sand", "clay", "Sand"])
        >>> soils.values.tolist(), soils.classes
        ([2.0, 1.0, 2.0], {1: 'clay', 2: 'sand'})
        """
        texts = [_normalized_label(cell) for cell in labels]
        spellings = _commonest_spellings(texts, name, feedback or Feedback())
        if all(_CLASS_CODE.fullmatch(text) for text in spellings):
            codes = {text: int(text) for text in spellings}
            names = {code: str(code) for code in sorted(codes.values())}
        else:
            names = dict(enumerate(sorted(spellings.values()), 1))
            codes = {text.casefold(): code for code, text in names.items()}
        values = np.array([codes.get(text.casefold(), np.nan) for text in texts], dtype=float)
        return cls(coordinates, values, name=name, classes=names)

    def __post_init__(self) -> None:
        self._store_as_arrays()
        self._check_shapes()
        self._check_numbers()

    def _store_as_arrays(self) -> None:
        """Turn the rock types into an array of text, and each numerical field that is given into an array of floats."""
        if self.domains is not None:
            is_text_array = hasattr(self.domains, "dtype") and self.domains.dtype.kind == "U"
            if not is_text_array:
                object.__setattr__(self, "domains", np.array([class_label(cell) for cell in self.domains], dtype=str))
        if self.relative_errors is not None and np.ndim(self.relative_errors) == 0:
            object.__setattr__(self, "relative_errors", np.full(len(self.coordinates), self.relative_errors))
        for field in ("coordinates", "values", "weights", "errors", "censored", "relative_errors", "spans"):
            if getattr(self, field) is not None:
                object.__setattr__(self, field, np.asarray(getattr(self, field), dtype=float))

    def _check_shapes(self) -> None:
        """Raise `InputError` unless the coordinates are `(n, 2 or 3)` and every other array is `(n,)`."""
        if self.coordinates.ndim != 2 or self.coordinates.shape[1] not in (2, 3):
            raise InputError(tr("Sample coordinates must have one row for each sample, and two or three columns."))
        for name, column in _columns(self).items():
            if name != "coordinates" and column.shape != (len(self.coordinates),):
                raise InputError(tr("Values, weights and errors must have one number for each sample."))

    def _check_numbers(self) -> None:
        """Raise `InputError` if `censored`, a weight, an error or a span holds a number that it cannot mean."""
        if self.censored is not None and not np.isin(self.censored, (-1, 0, 1)).all():
            raise InputError(tr("`censored` must be -1 for below the value, +1 for above it, and otherwise 0."))
        never_negative = {
            "WEIGHT_FIELD": self.weights,
            "ERROR_FIELD": self.errors,
            "RELATIVE_ERROR": self.relative_errors,
            "spans": self.spans,
        }
        for name, column in never_negative.items():
            if column is not None and np.any(column[np.isfinite(self.values)] < 0):
                raise InputError(tr("{name} holds negative numbers. Use zero or more.").format(name=name))
        if self.relative_errors is not None and np.any(self.relative_errors > MOST_RELATIVE_ERROR):
            text = tr("`relative_errors` are shares, such as 0.2 for 20%, but one is {value:g}. Divide by 100.")
            raise InputError(text.format(value=np.nanmax(self.relative_errors)))

    @property
    def described(self) -> dict[str, object]:
        """The fields by their names, for a result's metadata. The two rarest are listed only if they are given."""
        rare = ("relative_errors", "spans")
        return {name: value for name, value in vars(self).items() if value is not None or name not in rare}

    def __len__(self) -> int:
        return len(self.values)


def _columns(samples: Samples) -> dict[str, np.ndarray]:
    """Return, by their names, the fields that are given and have a row for each sample."""
    return {name: column for name, column in vars(samples).items() if isinstance(column, np.ndarray)}


def class_label(cell: object) -> str:
    """Return a class as text, which is the same for 3, 3.0 and "3", and is empty for `None` or NaN."""
    is_missing = cell is None or (isinstance(cell, (float, np.floating)) and np.isnan(cell))
    return "" if is_missing else str(cell).strip().removesuffix(".0")


def _normalized_label(cell: object) -> str:
    """Return `class_label(cell)` with single spaces between its words, and each accented letter coded in one way."""
    return unicodedata.normalize("NFC", " ".join(class_label(cell).split()))


def _commonest_spellings(labels: Iterable[str], name: str, feedback: Feedback) -> dict[str, str]:
    """Return, for each label in lower case, the way in which it is most often written. Empty labels are left out.

    Sand and SAND are surely one class, which gets a note. But in a map's symbols, such as MoB and MOB, the case may
    tell two classes apart, so those get a warning. `name` is the variable's, for these messages.
    """
    spellings: dict[str, list[str]] = {}  # the commonest first
    for label, _ in Counter(filter(None, labels)).most_common():
        spellings.setdefault(label.casefold(), []).append(label)

    merged_words = []
    merged_symbols = []
    for variants in spellings.values():
        if len(variants) == 1:
            continue
        has_word = re.search(rf"[^\W\d_]{{{_SHORTEST_WORD}}}", variants[0])  # so many letters in a row
        has_inner_capital = any(re.search("[a-z][A-Z]", variant) for variant in variants)
        if has_word and not has_inner_capital:
            merged_words.append(" = ".join(variants))
        else:
            merged_symbols.append(" = ".join(variants))

    if merged_words:
        text = tr("'{name}': names that differ only in letter case are one class: {labels}.")
        feedback.note(text.format(name=name, labels="; ".join(merged_words[:_MOST_LISTED])))
    if merged_symbols:
        text = tr(
            "'{name}': names that differ only in letter case are merged into one class: {labels}. If they are "
            "different classes, rename one of each."
        )
        feedback.warn(text.format(name=name, labels="; ".join(merged_symbols[:_MOST_LISTED])))
    return {folded: variants[0] for folded, variants in spellings.items()}


def stated_errors(samples: Samples) -> np.ndarray:
    """Return each measurement's standard deviation `(n,)`: √(error² + (relative error · value)²), or 0 without any."""
    absolute = np.zeros(len(samples)) if samples.errors is None else samples.errors
    if samples.relative_errors is None:
        return absolute
    return np.hypot(absolute, samples.relative_errors * samples.values)


def select_samples(samples: Samples, rows: np.ndarray) -> Samples:
    """Return the samples at `rows`, given as indices or as a boolean array."""
    columns: dict[str, Any] = {name: column[rows] for name, column in _columns(samples).items()}
    return replace(samples, **columns)


def concatenate_samples(first: Samples, second: Samples) -> Samples:
    """Return the `first` samples followed by the `second`, with the name, unit and classes of the `first`.

    A column that only one set has is filled for the other: with NaN for spans, and else with zeros or empty text.
    """
    columns: dict[str, Any] = {}
    for name, example in {**_columns(second), **_columns(first)}.items():
        halves = []
        for samples in (first, second):
            column = getattr(samples, name)
            if column is None:
                column = np.full(len(samples), np.nan) if name == "spans" else np.zeros(len(samples), example.dtype)
            halves.append(column)
        columns[name] = np.concatenate(halves)
    return replace(first, **columns)


def clean_samples(samples: Samples, dimensions: int, feedback: Feedback) -> Samples:
    """Drop samples without a value or a place, merge those at one place, and sort them by place.

    Only the first `dimensions` coordinates are kept, so in 2D the samples of a vertical hole are merged. Sorting makes
    every result independent of the order of the rows. Raise `InputError` if coordinates are lacking or nothing is left.
    """
    if samples.coordinates.shape[1] < dimensions:
        raise InputError(tr("The grid is 3D but the samples have no heights. Give Z_FIELD, or leave Z_STEP out."))
    samples = replace(samples, coordinates=samples.coordinates[:, :dimensions])
    usable = np.isfinite(samples.values) & np.isfinite(samples.coordinates).all(axis=1)
    if not usable.any():
        if samples.classes is not None:
            raise InputError(tr("No sample has both a location and a class. Check FIELD, and any filter or selection."))
        text = tr("No sample has both a location and a number in '{name}'. Check FIELD, and any filter or selection.")
        raise InputError(text.format(name=samples.name))
    if not usable.all():
        feedback.note(tr("Left out {count} samples without a value or a location.").format(count=int((~usable).sum())))

    samples = select_samples(samples, usable)
    samples = _fill_missing_weights(samples, feedback)
    samples = _fill_missing_errors(samples, feedback)
    # This sorts by the last column first, so the values only break ties.
    by_place = in_order(np.column_stack([samples.values, samples.coordinates]))
    return _merge_repeats(select_samples(samples, by_place), feedback)


def _fill_missing_weights(samples: Samples, feedback: Feedback) -> Samples:
    """Return the samples with the mean weight for any that is missing. Raise `InputError` if none is above zero."""
    weights = samples.weights
    if weights is None:
        return samples
    has_weight = np.isfinite(weights)
    if not np.any(weights[has_weight] > 0):
        raise InputError(tr("WEIGHT_FIELD holds no number above zero. Choose another field, or none."))
    if not has_weight.all():
        text = tr(
            "{count} samples have no weight, and get the mean weight, which may bias the histogram. Fill in "
            "WEIGHT_FIELD for them."
        )
        feedback.warn(text.format(count=(~has_weight).sum()))
    return replace(samples, weights=np.where(has_weight, weights, weights[has_weight].mean()))


def _fill_missing_errors(samples: Samples, feedback: Feedback) -> Samples:
    """Return the samples with zero for any missing error, absolute or relative, and note how many have neither."""
    filled_columns: dict[str, Any] = {}
    has_error = np.zeros(len(samples), dtype=bool)
    for name in ("errors", "relative_errors"):
        column = getattr(samples, name)
        if column is not None:
            is_stated = np.isfinite(column)
            filled_columns[name] = np.where(is_stated, column, 0.0)
            has_error |= is_stated
    if not filled_columns:
        return samples
    if not has_error.all():
        text = tr("{count} samples have no stated error, and count as exact.")
        feedback.note(text.format(count=np.count_nonzero(~has_error)))
    return replace(samples, **filled_columns)


def label_places(coordinates: np.ndarray) -> np.ndarray:
    """Return the number `(n,)` of each point's place, from 0, for finite `coordinates` `(n, dimensions)`.

    Points closer together than a ten-millionth of the extent of all are one place, and so are chains of such points.
    """
    first_rows, index_in_distinct = distinct_rows(coordinates[:, ::-1])  # reversed, to be sorted by x first
    distinct = coordinates[first_rows]

    # A point that nearly equals another is also close in x to a neighbour in that order. Only those few need a search.
    tolerance = _SAME_PLACE * float(np.ptp(distinct, axis=0).max())
    is_close_in_x = np.diff(distinct[:, 0]) <= 2 * tolerance
    suspects = np.flatnonzero(np.append(is_close_in_x, True) | np.append(True, is_close_in_x))
    close_pairs = suspects[build_tree(distinct[suspects]).query_pairs(tolerance, output_type="ndarray")]
    return label_chains(close_pairs, len(distinct))[index_in_distinct]


def label_chains(pairs: np.ndarray, count: int) -> np.ndarray:
    """Return a label from 0 for each of `count` items, which is the same for all that `pairs` `(m, 2)` link.

    The link may be direct or through other items: these are the connected components of the graph.
    """
    links = coo_matrix((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    _, labels = connected_components(links, directed=False)
    return labels


def _merge_repeats(samples: Samples, feedback: Feedback) -> Samples:
    """Return one sample for each place, in the order in which the places first occur.

    Classes go by the majority. Numbers are averaged with the shares of `_shares_of_mean`, once the limits that add
    nothing are dropped. The mean has the sum of the samples' weights, and the error √Σ(share · error)².
    """
    places = label_places(samples.coordinates)
    if places.max() + 1 == len(samples):
        return samples
    if samples.classes is not None:
        return _merge_by_majority(samples, places, feedback)
    if samples.censored is not None:
        # An interval with two ends says as much as a measured value, and never gives way.
        has_span = np.zeros(len(samples), dtype=bool) if samples.spans is None else np.isfinite(samples.spans)
        is_informative = counts_in_mean(samples.values, np.where(has_span, 0, samples.censored), places)
        if not is_informative.all():
            text = tr("{count} values beyond a limit give way to others at the same place.")
            feedback.note(text.format(count=(~is_informative).sum()))
            return _merge_repeats(select_samples(samples, is_informative), feedback)

    _, first_rows = np.unique(places, return_index=True)
    shares = _shares_of_mean(samples, places)
    # Averaging the departures from each place's first value keeps a mean of equal values exact.
    departures = samples.values - samples.values[first_rows][places]
    _report_repeats(places, departures, feedback)

    def error_of_mean(errors: np.ndarray | None) -> np.ndarray | None:
        return None if errors is None else np.sqrt(np.bincount(places, (shares * errors) ** 2))

    merged = replace(
        select_samples(samples, first_rows),
        values=samples.values[first_rows] + np.bincount(places, shares * departures),
        weights=None if samples.weights is None else np.bincount(places, samples.weights),
        errors=error_of_mean(samples.errors),
        relative_errors=error_of_mean(samples.relative_errors),
        domains=None if samples.domains is None else _rock_type_by_place(samples.domains, places),
    )
    merged = _with_mean_limits(merged, samples, places, shares)
    return select_samples(merged, np.argsort(first_rows))


def _report_repeats(places: np.ndarray, departures: np.ndarray, feedback: Feedback) -> None:
    """Note how many samples are merged, and warn if the values differ at most places.

    `departures` `(n,)` are the samples' differences from the first value at their place.
    """
    sample_counts = np.bincount(places)
    differing_count = np.count_nonzero(np.bincount(places, departures != 0))
    if 2 * differing_count > len(sample_counts):
        text = tr(
            "Most places have several different values, which are averaged. If they are of different depths, "
            "dates or substances, filter the layer or work in 3D, with Z_STEP and DEPTH_FIELD or Z_FIELD."
        )
        feedback.warn(text)
    repeat_counts = sample_counts[sample_counts > 1]
    text = tr(
        "Merged {count} samples at {places} repeated locations into their means; at {differing} the values differed."
    )
    feedback.note(text.format(count=repeat_counts.sum(), places=len(repeat_counts), differing=differing_count))


def _with_mean_limits(merged: Samples, samples: Samples, places: np.ndarray, shares: np.ndarray) -> Samples:
    """Return the `merged` samples, one for each place, with an interval wherever a limit has a share in a mean.

    `samples` are those before merging, with their `places` and their `shares` in the means. An interval is stated as
    lying below its upper end, with its width as the span; or, if it has no upper end, as lying above its lower one.
    A mean of measured values alone is not censored.
    """
    if samples.censored is None or merged.censored is None:
        return merged
    is_repeated = np.bincount(places) > 1
    share_of_limits = np.bincount(places, shares * (samples.censored != 0))
    is_interval = is_repeated & (share_of_limits > 0)
    sides = np.where(is_repeated, 0, merged.censored)
    if not is_interval.any():
        return replace(merged, censored=sides)

    sample_low, sample_high = result_bounds(samples.values, samples.censored, samples.spans)
    low, high = mean_ends(sample_low, sample_high, places, shares)
    has_upper_end = np.isfinite(high)
    widths = np.where(np.isfinite(high - low), high - low, np.nan)
    spans = np.full(len(merged), np.nan) if merged.spans is None else merged.spans
    return replace(
        merged,
        values=np.where(is_interval, np.where(has_upper_end, high, low), merged.values),
        censored=np.where(is_interval, np.where(has_upper_end, -1, 1), sides),
        spans=np.where(is_interval, widths, spans),
    )


def _shares_of_mean(samples: Samples, places: np.ndarray) -> np.ndarray:
    """Return each sample's share `(n,)` in the mean of its place. The shares at a place add up to 1.

    If a place has exact samples, they share equally and the others get nothing. Otherwise the shares go as 1 / error².
    But where the errors are more alike as shares of the readings than in their own unit, those relative errors are
    used, or the lowest reading would always count most.
    """

    def spread_by_place(errors: np.ndarray) -> np.ndarray:
        """Return, for each place, the sum of squares of the logarithms of its `errors` about their mean."""
        means = np.bincount(places, np.log(errors)) / np.bincount(places)
        return np.bincount(places, (np.log(errors) - means[places]) ** 2)

    def any_at_place(is_marked: np.ndarray) -> np.ndarray:
        """Return, for each sample, whether any sample at its place is marked."""
        return np.bincount(places, is_marked)[places] > 0

    errors = stated_errors(samples)
    absolute = np.where(errors > 0, errors, 1.0)  # 1 is a placeholder, at places whose precisions are not used
    relative = absolute / np.where(samples.values != 0, np.abs(samples.values), 1.0)
    look_relative = spread_by_place(relative) < spread_by_place(absolute)
    precisions = np.where(look_relative[places], relative, absolute) ** -2

    # A reading of zero with a relative error has an error of zero, but is no more exact than others. All count alike.
    weights = np.where(any_at_place(errors == 0), 1.0, precisions)
    is_exact = errors == 0
    if samples.relative_errors is not None:
        is_exact &= samples.relative_errors == 0
    weights = np.where(any_at_place(is_exact), is_exact, weights)
    return weights / np.bincount(places, weights)[places]


def _merge_by_majority(samples: Samples, places: np.ndarray, feedback: Feedback) -> Samples:
    """Return one sample for each place, of its commonest class; in a tie, of the class that is rarer overall."""
    _, classes, overall_counts = np.unique(samples.values, return_inverse=True, return_counts=True)
    # A candidate is the first sample of one class at one place, and its votes are all such samples.
    place_and_class = places * len(overall_counts) + classes
    _, candidates, votes = np.unique(place_and_class, return_index=True, return_counts=True)
    best_first = candidates[np.lexsort((overall_counts[classes[candidates]], -votes, places[candidates]))]
    _, first_of_place = np.unique(places[best_first], return_index=True)
    winners = np.sort(best_first[first_of_place])

    feedback.note(tr("{count} samples repeat a location, and count once.").format(count=len(samples) - len(winners)))
    if mixed_count := np.count_nonzero(np.bincount(places[candidates]) > 1):
        text = tr(
            "{count} places have samples of different classes, and take the commonest. If they are of different "
            "depths or dates, filter the layer or work in 3D."
        )
        feedback.warn(text.format(count=mixed_count))
    return select_samples(samples, winners)


def _rock_type_by_place(domains: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Return for each place the last of its samples' rock types in sorted order, which is empty only if all are."""
    order = np.lexsort((domains, places))
    last_of_place = np.cumsum(np.bincount(places)) - 1
    return domains[order][last_of_place]
