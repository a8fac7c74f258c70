"""How the errors at possible samples go together with each other, and with those of the map's cells.

Kriging all pairs from all samples would take too long where samples are many, and has no meaning under varying
anisotropy. So each point is regressed on its nearest samples and on its nearest earlier points, as in sequential
simulation (Vecchia, 1988), and the covariances follow from those weights. With few points that is exact.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix

from ...base.blas import product
from ...base.feedback import Feedback
from ...base.parallel import ordered_map, slices
from ...data.search import Search, build_tree, nearest, nearest_earlier
from ...kriging.systems import draw_matrices
from ...model.errors import ErrorField
from ...variogram.covariance import Covariance

# A judgement. With these, a gain is within a few percent of that by dense algebra.
_NEAREST_SAMPLES = 32
_NEAREST_POINTS = 24
_JITTER = 1e-6  # of the sill; it lets a cell lie at the very place of a point
_SYSTEMS_AT_ONCE = 100
_SAME_PLACE = 1e-9  # of the extent of all places


@dataclass(frozen=True, eq=False)
class Covariances:
    """The covariances of errors, on the scale of the scores.

    Attributes:
        among_points: Float32 `(points, points)`, with the nugget and the error of measurement on its diagonal.
        with_cells: Float32 `(points, cells)`.
        cell_variances: `(cells,)`.
        cell_nuggets: The part of those that is a nugget, which samples at other places cannot explain.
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
        whole_map: bool,
        threads: int | None,
        feedback: Feedback,
    ) -> Covariances:
        """Add up the independent `fields`, whose places are the `points` and then the `cells`, each `(n, dimensions)`.

        A sample at a cell's centre also tells that cell's nugget. That counts only if the cells are the `whole_map`,
        since otherwise each stands for many others.
        """
        total = cls(
            np.zeros((len(points), len(points)), dtype=np.float32),
            np.zeros((len(points), len(cells)), dtype=np.float32),
            np.zeros(len(cells)),
            np.zeros(len(cells)),
        )
        places = np.concatenate([points, cells])
        for number, field in enumerate(fields):
            stage = feedback.part(number / len(fields), (number + 1) / len(fields))
            total._add(field, places, whole_map, threads, stage)
        return total

    def _add(
        self, field: ErrorField, places: np.ndarray, whole_map: bool, threads: int | None, feedback: Feedback
    ) -> None:
        count = len(self.among_points)
        is_open = (field.scale != 0) & ~_holds_exact_sample(field, places)
        # In a random order the early points are far apart, and carry what the errors share over long distances.
        points = np.random.default_rng(0).permutation(np.flatnonzero(is_open[:count]))
        cells = np.flatnonzero(is_open[count:])
        rows = np.concatenate([points, count + cells])
        if not len(rows):
            return
        field, places = field.take(rows), places[rows]
        of_points, of_cells = slice(len(points)), slice(len(points), None)

        weights, residual_variances = _regressions(field, places, len(points), threads, feedback)
        among = _implied_covariances(weights[of_points], residual_variances[of_points], feedback)
        with_cells = weights[of_cells] @ among
        variances = np.ravel(weights[of_cells].multiply(with_cells).sum(axis=1)) + residual_variances[of_cells]

        nugget = field.variogram.nugget
        among[np.diag_indices_from(among)] += nugget
        if whole_map and len(points):
            gaps, nearest_point = build_tree(places[of_points]).query(places[of_cells])
            coincident = np.flatnonzero(gaps <= _SAME_PLACE * np.ptp(places))
            with_cells[coincident, nearest_point[coincident]] += nugget

        scale, trend = field.scale.astype(np.float32), field.trend.astype(np.float32)
        for block, side in ((among, of_points), (with_cells, of_cells)):
            block *= scale[side, None]
            block *= scale[of_points]
            if trend.size:
                block += product(trend[side], trend[of_points].T)
        among[np.diag_indices_from(among)] += field.reading_variance[of_points]
        self.among_points[np.ix_(points, points)] += among
        self.with_cells[np.ix_(points, cells)] += with_cells.T
        self.cell_nuggets[cells] += nugget * scale[of_cells] ** 2
        self.cell_variances[cells] += (variances + nugget) * scale[of_cells] ** 2 + np.sum(trend[of_cells] ** 2, axis=1)


def _holds_exact_sample(field: ErrorField, places: np.ndarray) -> np.ndarray:
    """Whether each place is that of a sample without an error, so that nothing is left to learn there."""
    exact = field.sites.coordinates[field.sites.error_variances == 0]
    if not len(exact):
        return np.zeros(len(places), dtype=bool)
    extent = np.ptp(np.concatenate([exact, places]), axis=0).max()
    return build_tree(exact).query(places)[0] <= _SAME_PLACE * extent


def _regressions(
    field: ErrorField, places: np.ndarray, points: int, threads: int | None, feedback: Feedback
) -> tuple[csr_matrix, np.ndarray]:
    """Regress the field without its nugget, at each place, on the samples and on earlier ones of the first `points`.

    Returns the weights of those points, `(places, points)`, and the variance of each residual. The samples' weights
    are not needed, since their values are known.
    """
    covariance = Covariance.of(field.variogram, places.shape[1])
    if covariance.sill == 0:
        return csr_matrix((len(places), points), dtype=np.float32), np.zeros(len(places))
    sites, jitter = field.sites, _JITTER * field.variogram.sill
    near_samples, near_points = _neighbours(field, places, points, covariance.search_metric, threads)
    neighbours = np.hstack([np.where(near_samples < 0, -1, near_samples + points), near_points])
    known_places = np.concatenate([places[:points], sites.coordinates, places[:1]])  # the last is that of -1
    noise = jitter + np.concatenate([np.zeros(points), field.variogram.nugget + sites.error_variances, [0]])

    def solve(part: slice) -> np.ndarray:
        near = neighbours[part]
        with_target = ((0, 0), (0, 1))
        offsets = np.pad(known_places[near] - places[part, None], (*with_target, (0, 0)))
        if field.frames is not None:
            offsets = offsets @ field.frames[part]
        matrices = covariance.among(offsets, np.pad(noise[near], with_target, constant_values=jitter))
        used = np.pad(near >= 0, with_target, constant_values=True)
        return draw_matrices(matrices, used, near.shape[1], field.ordinary)[:, 0]

    solved, parts = [], slices(len(places), _SYSTEMS_AT_ONCE)
    for rows in ordered_map(solve, parts, threads):
        solved.append(rows)
        feedback.progress(len(solved) / len(parts))
    table = np.concatenate(solved)
    place, slot = np.nonzero(near_points >= 0)
    entries = table[place, near_samples.shape[1] + slot], (place, near_points[place, slot])
    return csr_matrix(entries, shape=(len(places), points)), table[:, -1].astype(float) ** 2


def _neighbours(
    field: ErrorField, places: np.ndarray, points: int, metric: np.ndarray, threads: int | None
) -> tuple[np.ndarray, np.ndarray]:
    """For each place, its nearest samples, and its nearest earlier ones among the first `points`; padded with -1."""
    scaled = (places - places[0]) @ metric
    frames = None if field.frames is None else np.linalg.inv(metric) @ field.frames @ metric
    near_samples = np.zeros((len(places), 0), dtype=np.int64)
    if len(field.sites):
        tree = build_tree((field.sites.coordinates - places[0]) @ metric)
        near_samples = nearest(tree, scaled[:, None], np.full(len(places), tree.n), Search(_NEAREST_SAMPLES), frames)
    count = min(_NEAREST_POINTS, points)
    if not count:
        return near_samples, np.zeros((len(places), 0), dtype=np.int64)
    of_points = nearest_earlier(scaled[:points], np.arange(points), count, threads)
    of_cells = build_tree(scaled[:points]).query(scaled[points:], count)[1].reshape(-1, count)
    return near_samples, np.concatenate([of_points, of_cells])


def _implied_covariances(weights: csr_matrix, residual_variances: np.ndarray, feedback: Feedback) -> np.ndarray:
    """The covariances of errors e with e[i] = weights[i] · e + an independent residual, each on earlier ones alone."""
    covariances = np.zeros(weights.shape, dtype=np.float32)
    for point, residual_variance in enumerate(residual_variances):
        feedback.check()
        entries = slice(*weights.indptr[point : point + 2])
        earlier, slopes = weights.indices[entries], weights.data[entries]
        with_earlier = np.einsum("i,ij->j", slopes, covariances[earlier, :point])
        covariances[point, :point] = covariances[:point, point] = with_earlier
        covariances[point, point] = slopes @ with_earlier[earlier] + residual_variance
    return covariances
