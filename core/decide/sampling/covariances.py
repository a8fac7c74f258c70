"""How the kriging errors at possible new samples go together with each other, and with those of the map's cells.

*Points* are the places where new samples could be taken, *cells* are those that they should tell of, and *samples* are
the present ones. The model gives its error as a sum of independent parts. Each part, an `ErrorField`, is the error of
kriging a Gaussian field from the samples (its `sites`), times a `scale` at each place, plus the error of a `trend`.

Kriging all pairs from all samples would take too long where samples are many, and has no meaning under varying
anisotropy. So each point is regressed on its nearest samples and on its nearest earlier points, as in sequential
simulation (Vecchia, 1988), and each cell on its nearest samples and points. The covariances follow from those weights.
With few samples and points that is exact.

A field's `trend` `(places, terms)` holds the loadings on independent errors of variance 1. Its `frames` are a matrix
for each place under varying anisotropy, or else `None`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix

from ...base.blas import product
from ...base.feedback import Feedback
from ...base.parallel import ordered_map, slices
from ...data.search import Search, build_tree, nearest_earlier, nearest_earlier_points
from ...kriging.systems import weights_and_error_factors
from ...model.errors import ErrorField
from ...variogram.covariance import Covariance

# The neighbours in a regression. A judgement: with these, a gain is within a few percent of that by dense algebra.
_NEAREST_SAMPLES = 32
_NEAREST_POINTS = 24
# These three are judgements too.
_JITTER = 1e-6  # the share of the sill that is added to each variance, so that a cell may lie right at a point
_SYSTEMS_AT_ONCE = 100  # the kriging systems that one thread solves together
_SAME_PLACE = 1e-9  # places are one if they are nearer than this share of the coordinates' range


@dataclass(frozen=True, eq=False)
class Covariances:
    """The covariances of the model's errors, on the scale of the normal scores.

    Attributes
    ----------
    among_points
        Float32 `(points, points)`, with the nugget and the error of measurement on its diagonal.
    with_cells
        Float32 `(points, cells)`, the covariance of each point with each cell.
    cell_variances
        `(cells,)`, the variance of each cell's error.
    cell_nuggets
        `(cells,)`, the part of that which is a nugget, and which samples at other places cannot explain.
    """

    among_points: np.ndarray
    with_cells: np.ndarray
    cell_variances: np.ndarray
    cell_nuggets: np.ndarray

    @classmethod
    def of(
        cls,
        fields: Sequence[ErrorField],
        points: np.ndarray,
        cells: np.ndarray,
        shares_nugget: bool,
        threads: int | None,
        feedback: Feedback,
    ) -> Covariances:
        """Return the covariances of the sum of the independent `fields`.

        `points` and `cells` are coordinates `(n, dimensions)`. Each field has a row for each point, and then for each
        cell. With `shares_nugget`, a point at a cell's centre also tells that cell's nugget. That is right only if the
        cells are the whole map, since otherwise each stands for many others.
        """
        total = cls(
            among_points=np.zeros((len(points), len(points)), dtype=np.float32),
            with_cells=np.zeros((len(points), len(cells)), dtype=np.float32),
            cell_variances=np.zeros(len(cells)),
            cell_nuggets=np.zeros(len(cells)),
        )
        places = np.concatenate([points, cells])
        for number, field in enumerate(fields):
            stage = feedback.part(number / len(fields), (number + 1) / len(fields))
            total._add_field(field, places, shares_nugget, threads, stage)
        return total

    def _add_field(
        self, field: ErrorField, places: np.ndarray, shares_nugget: bool, threads: int | None, feedback: Feedback
    ) -> None:
        """Add the covariances of one `field` to these, in place. `places` are all the points, and then all the cells.

        Places are passed over where the field has no part, or where an exact sample leaves it no error.
        """
        point_count = len(self.among_points)
        has_error = (field.scale != 0) & ~_holds_exact_sample(field, places)
        # In a random order the early points are far apart, and carry what the errors share over long distances.
        points = np.random.default_rng(0).permutation(np.flatnonzero(has_error[:point_count]))
        cells = np.flatnonzero(has_error[point_count:])
        rows = np.concatenate([points, point_count + cells])
        if not len(rows):
            return

        of_field = _field_covariances(field.take(rows), places[rows], len(points), shares_nugget, threads, feedback)
        self.among_points[np.ix_(points, points)] += of_field.among_points
        self.with_cells[np.ix_(points, cells)] += of_field.with_cells
        self.cell_nuggets[cells] += of_field.cell_nuggets
        self.cell_variances[cells] += of_field.cell_variances


def _field_covariances(
    field: ErrorField,
    places: np.ndarray,
    point_count: int,
    shares_nugget: bool,
    threads: int | None,
    feedback: Feedback,
) -> Covariances:
    """Return the covariances of one `field` at its `places`, of which the first `point_count` are points, in order.

    The others are cells. Between places i and j it is scale[i] scale[j] K[i, j] + trend[i] · trend[j], where K is the
    covariance of the kriging errors. With `shares_nugget`, K includes the nugget between a point and a cell at its
    place. The variance of a point also includes that of a new sample's measurement.
    """
    of_points, of_cells = slice(point_count), slice(point_count, None)
    weights, residual_variances = _regressions(field, places, point_count, threads, feedback)
    among_points = _implied_covariances(weights[of_points], residual_variances[of_points], feedback)
    cells_by_points = weights[of_cells] @ among_points
    variances_from_points = np.ravel(weights[of_cells].multiply(cells_by_points).sum(axis=1))
    kriging_variances = variances_from_points + residual_variances[of_cells]

    nugget = field.variogram.nugget
    diagonal = np.diag_indices_from(among_points)
    among_points[diagonal] += nugget
    if shares_nugget and point_count:
        distances, nearest_points = build_tree(places[of_points]).query(places[of_cells])
        cells_at_points = np.flatnonzero(distances <= _SAME_PLACE * np.ptp(places))
        cells_by_points[cells_at_points, nearest_points[cells_at_points]] += nugget

    scale = field.scale.astype(np.float32)
    trend = field.trend.astype(np.float32)
    for matrix, of_rows in ((among_points, of_points), (cells_by_points, of_cells)):
        matrix *= scale[of_rows, None]
        matrix *= scale[of_points]
        if trend.size:
            matrix += product(trend[of_rows], trend[of_points].T)
    among_points[diagonal] += field.reading_variance[of_points]

    squared_scales = scale[of_cells] ** 2
    trend_variances = np.sum(trend[of_cells] ** 2, axis=1)
    return Covariances(
        among_points=among_points,
        with_cells=cells_by_points.T,
        cell_variances=(kriging_variances + nugget) * squared_scales + trend_variances,
        cell_nuggets=nugget * squared_scales,
    )


def _holds_exact_sample(field: ErrorField, places: np.ndarray) -> np.ndarray:
    """Return whether each of the `places` has a sample without any error, so that nothing is left to learn there."""
    exact_places = field.sites.coordinates[field.sites.error_variances == 0]
    if not len(exact_places):
        return np.zeros(len(places), dtype=bool)
    extent = np.ptp(np.concatenate([exact_places, places]), axis=0).max()
    distances, _ = build_tree(exact_places).query(places)
    return distances <= _SAME_PLACE * extent


def _regressions(
    field: ErrorField, places: np.ndarray, point_count: int, threads: int | None, feedback: Feedback
) -> tuple[csr_matrix, np.ndarray]:
    """Krige the field without its nugget, at each of the `places`, from the nearest samples and earlier points.

    The first `point_count` places are the points, and all of them are earlier than the other places, the cells. Return
    the weights of the points, `(places, points)`, and the kriging variances, `(places,)`. The samples' weights are not
    needed, since their values are known and add no error.
    """
    covariance = Covariance.of(field.variogram, places.shape[1])
    if covariance.sill == 0:
        return csr_matrix((len(places), point_count), dtype=np.float32), np.zeros(len(places))
    near_samples, near_points = _neighbours(field, places, point_count, covariance.search_metric, threads)

    # One list serves all neighbours: the points, then the samples, and last a dummy, which the padding -1 picks.
    neighbours = np.hstack([np.where(near_samples < 0, -1, near_samples + point_count), near_points])
    neighbour_places = np.concatenate([places[:point_count], field.sites.coordinates, places[:1]])
    jitter = _JITTER * field.variogram.sill
    sample_noise = field.variogram.nugget + field.sites.error_variances
    noise_variances = jitter + np.concatenate([np.zeros(point_count), sample_noise, [0]])

    def solve(batch: slice) -> np.ndarray:
        """Return a row for each place of a `batch`: its neighbours' weights, and then its standard deviation."""
        near = neighbours[batch]
        # The kriged place itself follows its neighbours, at an offset of zero.
        one_more_column = ((0, 0), (0, 1))
        offsets = np.pad(neighbour_places[near] - places[batch, None], (*one_more_column, (0, 0)))
        if field.frames is not None:  # each place's own anisotropy
            offsets = offsets @ field.frames[batch]
        diagonal_noise = np.pad(noise_variances[near], one_more_column, constant_values=jitter)
        is_used = np.pad(near >= 0, one_more_column, constant_values=True)
        matrices = covariance.among(offsets, diagonal_noise)
        # The result has a row for each kriged place of a system, and each system has one.
        return weights_and_error_factors(matrices, is_used, near.shape[1], field.ordinary)[:, 0]

    batches = slices(len(places), _SYSTEMS_AT_ONCE)
    solved_batches = []
    for solved in ordered_map(solve, batches, threads):
        solved_batches.append(solved)
        feedback.progress(len(solved_batches) / len(batches))
    solutions = np.concatenate(solved_batches)

    rows, slots = np.nonzero(near_points >= 0)
    point_weights = solutions[rows, near_samples.shape[1] + slots]
    weights = csr_matrix((point_weights, (rows, near_points[rows, slots])), shape=(len(places), point_count))
    return weights, solutions[:, -1].astype(float) ** 2


def _neighbours(
    field: ErrorField, places: np.ndarray, point_count: int, metric: np.ndarray, threads: int | None
) -> tuple[np.ndarray, np.ndarray]:
    """Return the numbers of each place's nearest samples, and of its nearest earlier points.

    Both arrays are `(places, neighbours)`, padded with -1. The first `point_count` places are the points, and all of
    them are earlier than the other places, the cells. Distances are measured after multiplying by the matrix `metric`,
    which takes out the variogram's anisotropy. The search for samples also follows any anisotropy that varies from
    place to place, the field's `frames`.
    """
    origin = places[0]
    scaled_places = (places - origin) @ metric
    no_neighbours = np.zeros((len(places), 0), dtype=np.int64)

    near_samples = no_neighbours
    if len(field.sites):
        scaled_frames = None if field.frames is None else np.linalg.inv(metric) @ field.frames @ metric
        tree = build_tree((field.sites.coordinates - origin) @ metric)
        eligible_samples = np.full(len(places), tree.n)  # every place may take any sample
        near_samples = nearest_earlier_points(
            tree, scaled_places[:, None], eligible_samples, Search(_NEAREST_SAMPLES), scaled_frames
        )

    count = min(_NEAREST_POINTS, point_count)
    if not count:
        return near_samples, no_neighbours
    scaled_points, scaled_cells = scaled_places[:point_count], scaled_places[point_count:]
    for_points = nearest_earlier(scaled_points, np.arange(point_count), count, threads)
    for_cells = build_tree(scaled_points).query(scaled_cells, count)[1].reshape(-1, count)
    return near_samples, np.concatenate([for_points, for_cells])


def _implied_covariances(weights: csr_matrix, residual_variances: np.ndarray, feedback: Feedback) -> np.ndarray:
    """Return the covariances, Float32 `(points, points)`, of errors e with e[i] = weights[i] · e + a residual.

    The residuals are independent, with the `residual_variances`. Each row of `weights` has entries only for earlier
    points, so the matrix is filled a point at a time from what it already holds.
    """
    covariances = np.zeros(weights.shape, dtype=np.float32)
    for point, residual_variance in enumerate(residual_variances):
        feedback.check()
        entries = slice(weights.indptr[point], weights.indptr[point + 1])
        neighbours = weights.indices[entries]
        neighbour_weights = weights.data[entries]
        with_earlier = np.einsum("i,ij->j", neighbour_weights, covariances[neighbours, :point])
        covariances[point, :point] = covariances[:point, point] = with_earlier
        covariances[point, point] = neighbour_weights @ with_earlier[neighbours] + residual_variance
    return covariances
