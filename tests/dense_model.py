"""What the model of a case says, by dense algebra. It imports nothing of the product.

A score is a mean, plus a trend with unknown coefficients, plus a scale times a stationary field.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage, optimize
from scipy.spatial.distance import cdist
from scipy.special import ndtr, ndtri

_FEWEST_OF_A_TYPE = 10
_DEVIATES = np.linspace(-7, 7, 701)


class NoDenseModel(Exception):
    """The product's model is an approximation that dense algebra has no counterpart of."""


@dataclass(frozen=True, eq=False)
class Box:
    """A grid. `corner` and `steps` run east, north and up; `shape` runs the other way round."""

    corner: np.ndarray
    steps: np.ndarray
    shape: tuple
    kept: np.ndarray

    def nodes(self):
        return self.corner + (np.indices(self.shape).reshape(len(self.shape), -1).T[:, ::-1] + 0.5) * self.steps

    def cells(self, places):
        """The node of the cell that holds each place, or -1."""
        indices = np.floor((places - self.corner) / self.steps).astype(int)[:, ::-1]
        inside = np.all((indices >= 0) & (indices < self.shape), axis=1)
        return np.where(inside, np.ravel_multi_index(indices.T, self.shape, mode="clip"), -1)

    def read(self, raster, places, outside=np.nan):
        cells = self.cells(places)
        return np.where(cells >= 0, raster[cells].astype(float), outside)

    def columns_with(self, cells):
        """All levels of the columns that hold any of the marked cells."""
        plane = cells.reshape(-1, *self.shape[-2:]).any(axis=0)
        return np.broadcast_to(plane, self.shape).ravel()

    def bounding(self):
        """The cells of the smallest rectangle around the kept ones."""
        inside = np.zeros(self.shape, dtype=bool)
        inside[ndimage.find_objects(self.kept.reshape(self.shape).astype(int))[0]] = True
        return inside.ravel()

    def snapped(self, places, receiving, movable=True):
        """In each `receiving` cell, the movable place nearest the centre moves there, unless one is there already."""
        cells, nodes, moved = self.cells(places), self.nodes(), places.copy()
        distances = np.linalg.norm(places - nodes[cells], axis=1)
        for cell in np.flatnonzero(receiving):
            rivals = np.flatnonzero((cells == cell) & (movable | (distances == 0)))
            if len(rivals):
                moved[rivals[distances[rivals].argmin()]] = nodes[cell]
        return moved


@dataclass(frozen=True, eq=False)
class Points:
    places: np.ndarray
    values: np.ndarray
    weights: np.ndarray = None
    errors: np.ndarray = None
    domains: np.ndarray = None
    relative: np.ndarray = None  # the errors as shares, where the product is told them so

    def __len__(self):
        return len(self.places)

    def take(self, rows):
        return Points(*(None if column is None else column[rows] for column in vars(self).values()))

    def measured(self):
        return self.take(np.isfinite(self.values))

    @property
    def shares(self):
        weights = np.ones(len(self)) if self.weights is None else self.weights
        return weights / weights.sum()


@dataclass(frozen=True)
class Shape:
    """A nugget and one structure. Called with two sets of places, it gives their covariance."""

    nugget: float
    partial: float
    kind: str
    ranges: tuple
    azimuth: float

    @property
    def sill(self):
        return self.nugget + self.partial

    def with_sill(self, sill):
        return replace(self, nugget=self.nugget * sill / self.sill, partial=self.partial * sill / self.sill)

    def text(self, matrices=None):
        def written(matrix):
            return "[" + "; ".join(", ".join(map(str, row)) for row in matrix.tolist()) + "]"

        nugget, partial = (self.nugget, self.partial) if matrices is None else map(written, matrices)
        return f"{nugget} nugget + {partial} {self.kind}({', '.join(map(str, self.ranges))}, azimuth={self.azimuth})"

    def parts(self, first, second):
        """The correlations of the nugget and of the structure."""
        east, north = np.sin(np.radians(self.azimuth)), np.cos(np.radians(self.azimuth))
        axes = np.array([[east, north, 0], [north, -east, 0], [0, 0, 1]])[: len(self.ranges), : len(self.ranges)]
        lag = cdist(*((places - first[:1]) @ axes.T / self.ranges for places in (first, second)))
        near = np.minimum(lag, 1)
        return lag < 1e-9, np.exp(-3 * lag) if self.kind == "exponential" else 1 - 1.5 * near + 0.5 * near**3

    def __call__(self, first, second):
        nugget, structure = self.parts(first, second)
        return self.nugget * nugget + self.partial * structure


class Scale:
    """The transform that `samples` give, and the mean and the variance of their scores."""

    def __init__(self, kind, samples):
        self.kind, shares = kind, samples.shares
        order = np.argsort(samples.values)
        values, shares_in_order = samples.values[order], shares[order]
        reach = np.minimum(2 * np.array([values[5] - values[0], values[-1] - values[-6]]) / 5, np.ptp(values) / 4)
        self.table = np.concatenate([[max(values[0] - reach[0], 0)], values, [values[-1] + reach[1]]])
        self.levels = np.concatenate([[0], np.cumsum(shares_in_order) - shares_in_order / 2, [1]])
        scores, errors = self.data(samples), self.error_variances(samples)
        self.mean = 0.0 if kind == "normal" else shares @ scores
        squares = (scores - shares @ scores) ** 2
        self.variance = 1.0 if kind == "normal" else shares @ squares
        if errors.any():  # the likeliest variance, given the errors

            def slope(variance):
                return shares @ ((squares - variance - errors) / (variance + errors) ** 2)

            self.variance = optimize.brentq(slope, 0.05 * shares @ squares, squares.max())

    def scores(self, values):
        """Of data. One beyond the table's bounds is kept to a quarter of the outermost sample's tail."""
        if self.kind != "normal":
            return self.undo(values)
        tails = ndtri([self.levels[1] / 4, 1 - (1 - self.levels[-2]) / 4])
        return np.clip(self.undo(values), *tails)

    def data(self, samples):
        """The scores that samples measure. An unbiased reading's logarithm is low by half its error's variance."""
        return self.scores(samples.values) + self.bias(self.error_variances(samples))

    def bias(self, error_variances):
        return (self.kind == "log") * error_variances / 2

    def undo(self, values):
        """The scores that simulated values came from."""
        values = np.asarray(values, dtype=float)
        if self.kind != "normal":
            return np.log(values) if self.kind == "log" else values
        return np.clip(ndtri(np.interp(values, self.table, self.levels)), -6, 6)

    def values(self, scores):
        if self.kind != "normal":
            return np.exp(scores) if self.kind == "log" else scores
        return np.interp(ndtr(scores), self.levels, self.table)

    def error_variances(self, samples):
        values, errors = samples.values, np.zeros(len(samples)) if samples.errors is None else samples.errors
        if self.kind != "normal":
            return np.log(1 + (errors / values) ** 2) if self.kind == "log" else errors**2
        slope = (self.scores(values + errors) - self.scores(values - errors)) / 2
        return np.maximum(slope, 2 * errors / np.ptp(self.table)) ** 2

    def summary(self, mean, variance):
        """The mean, the standard deviation and the ends of the 90% interval of the values, by quadrature."""
        std, density = np.sqrt(np.maximum(variance, 0)), np.exp(-(_DEVIATES**2) / 2)
        values = self.values(mean + _DEVIATES[:, None] * std)
        centre = np.average(values, axis=0, weights=density)
        spread = np.sqrt(np.average((values - centre) ** 2, axis=0, weights=density))
        return np.array([centre, spread, *self.values(mean + ndtri([[0.05], [0.95]]) * std)])


@dataclass(frozen=True, eq=False)
class Piece:
    """The scores at the numbered `targets`: the main variable's, and then any extra one's. Each has its `scales`.

    Under a soft boundary the mean grows by `rim_weights` times the scores of the nodes `rim`.
    """

    targets: np.ndarray
    scales: tuple
    mean: np.ndarray
    covariance: np.ndarray
    sill: float
    rim: np.ndarray = ()
    rim_weights: np.ndarray = None


def krige(prior, mean, columns, data, errors, own=None):
    """The mean and covariance of the rest of a Gaussian vector whose first members are `data`; and their weights.

    The coefficients of `columns` come from the first `own` data, by generalized least squares.
    """
    known, own = len(data), len(data) if own is None else own
    left, residuals = prior[:known, :known] + np.diag(errors), data - mean[:known]
    weights = np.linalg.solve(left, prior[:known, known:]).T
    columns = np.reshape(columns, (-1, len(prior))).T
    precision = np.linalg.inv(left[:own, :own])
    doubt = np.linalg.inv(columns[:own].T @ precision @ columns[:own])
    coefficients = doubt @ columns[:own].T @ precision @ residuals[:own]
    unexplained = columns[known:] - weights @ columns[:known]
    covariance = prior[known:, known:] - weights @ prior[:known, known:] + unexplained @ doubt @ unexplained.T
    return mean[known:] + weights @ residuals + unexplained @ coefficients, covariance, weights


def regression(predictors, scores, shares, errors):
    """The intercept, the slopes and the share of the variance explained, with `errors` taken out of the variances."""
    table = np.column_stack([predictors, scores])
    complete = np.isfinite(table).all(axis=1)
    table, shares = table[complete], shares[complete] / shares[complete].sum()
    centred = table - shares @ table
    covariance = centred.T * shares @ centred - np.diag(shares @ errors[complete])
    slopes = np.linalg.solve(covariance[:-1, :-1], covariance[:-1, -1])
    return shares @ table @ np.append(-slopes, 1), slopes, slopes @ covariance[:-1, -1] / covariance[-1, -1]


class Dense:
    """The model of `case`, at its kept nodes; or at the `held` samples, whose values it does not condition on.

    With `drawing`, it is the model of the realizations, which follow the cells drawn across a soft boundary.
    """

    def __init__(self, case, held=None, drawing=False):
        self.case, self.box, self.held, self.drawing = case, case.box, held, drawing
        self.samples, self.ordinary = case.samples.measured(), case.kriging == "ordinary"
        self.targets = self.box.nodes() if held is None else held.places
        self.wanted = self.box.kept if held is None else np.ones(len(held), dtype=bool)

    def pieces(self):
        case = self.case
        if case.kind == "stepwise":
            raise NoDenseModel("the stepwise transform is not linear")
        if case.kind == "full":
            return [self._full()]
        if case.kind == "strictly-collocated":
            return [self._strict()]
        if case.kind:
            return self._chains()
        if case.domain_raster is not None:
            return self._rock_types()
        nobody, scale = self.samples.take(slice(0)), Scale(case.transform, self.samples)
        return [self._field(np.flatnonzero(self.wanted), self.samples, nobody, scale, case.variogram, self.box.kept)]

    def summary(self):
        """As `Scale.summary`, at all targets; a held-out sample's own error is part of it."""
        found = np.full((4, len(self.targets)), np.nan)
        for piece in self.pieces():
            count, scale = len(piece.targets), piece.scales[0]
            errors = 0 if self.held is None else scale.error_variances(self.held)[piece.targets]
            mean = piece.mean[:count] - scale.bias(errors)
            found[:, piece.targets] = scale.summary(mean, np.diag(piece.covariance)[:count] + errors)
        return found

    def _visible(self, samples):
        """Which of the main variable's samples are not held out."""
        return np.ones(len(samples), bool) if self.held is None else cdist(samples.places, self.held.places).all(axis=1)

    def _sites(self, places, receiving, movable=True):
        return self.box.snapped(places, receiving, movable) if self.case.snap and self.held is None else places

    def _known_mean(self, scale):
        return scale.mean if self.case.mean is None else self.case.mean

    def _field(self, targets, own, visitors, scale, shape, area, movable=True, rim=()):
        """One variable under the local options. `area` marks the cells whose mean stands in beyond the grid."""
        case, box, rim = self.case, self.box, np.array(rim, dtype=int)
        seen, sites = self._visible(own), self._sites(np.vstack([own.places, visitors.places]), area, movable)
        sites = np.delete(sites, np.flatnonzero(~seen), axis=0)
        points = np.vstack([sites, box.nodes()[rim], self.targets[targets]])
        groups = own.take(seen), visitors
        data = np.concatenate([*(scale.data(group) for group in groups), np.zeros(len(rim))])
        errors = np.concatenate([*(scale.error_variances(group) for group in groups), np.zeros(len(rim))])

        def read(raster, places=points):
            return box.read(raster, places, raster[area].mean())

        spread, ones = np.ones(len(points)), np.ones(len(points))
        if case.variance_raster is not None:
            spread = np.sqrt(read(case.variance_raster) / (own.shares @ read(case.variance_raster, own.places)))
        mean, columns = self._known_mean(scale) * ones, [ones] * self.ordinary
        local = [] if case.mean_raster is None else [scale.scores(read(case.mean_raster))]
        if case.trend or (local and case.transform == "normal"):
            columns = [ones, *map(read, case.trend), *local]
        elif local:
            mean = local[0] - (case.transform == "log") * shape.sill * spread**2 / 2
        prior = np.outer(spread, spread) * shape(points, points)
        mean, covariance, weights = krige(prior, mean, columns, data, errors, seen.sum())
        return Piece(targets, (scale,), mean, covariance, shape.sill, rim, weights[:, len(sites) :])

    def _types_of(self, samples):
        mapped = self.box.read(self.case.domain_raster, samples.places)
        return mapped if samples.domains is None else np.where(np.isnan(samples.domains), mapped, samples.domains)

    def _rock_types(self):
        case, box, samples = self.case, self.box, self.samples
        classes, codes = np.where(box.kept, case.domain_raster, np.nan), np.unique(case.domain_raster)
        informs = np.eye(2, dtype=bool) if case.boundaries is None else case.boundaries > 0
        types, at_targets = self._types_of(samples), classes if self.held is None else self._types_of(self.held)
        drawn, pieces = np.zeros(len(classes), dtype=bool), []
        for index in (1, 0) if informs[1, 0] and not informs[0, 1] else (0, 1):
            if not informs[index, index]:
                continue
            code, soft = codes[index], informs[1 - index, index]
            cells, mine, theirs = classes == code, types == code, (types == codes[1 - index]) & soft
            rim = ndimage.binary_dilation(cells.reshape(box.shape)).ravel() & drawn & soft
            rim &= ~np.isin(np.arange(len(rim)), box.cells(samples.places))
            own, drawn = samples.take(mine), drawn | cells
            scale = Scale(case.transform, own if len(own) >= _FEWEST_OF_A_TYPE else samples)
            # A sample moves only within a cell of its own type.
            at_home = box.read(classes, samples.places) == types
            pieces.append(
                self._field(
                    np.flatnonzero(at_targets == code),
                    own,
                    samples.take(theirs),
                    scale,
                    case.domain_variograms.get(code, case.variogram),
                    box.columns_with(cells | rim),
                    np.concatenate([at_home[mine], at_home[theirs]]),
                    np.flatnonzero(rim & self.drawing),
                )
            )
        return pieces

    def _secondary(self):
        """Standardized over the kept cells: linearly if the main variable has no transform, and else by rank."""
        raster = self.case.secondary
        if raster is None:
            return None
        if np.isnan(self.box.read(raster, self.case.samples.places)).any():
            raise NoDenseModel("samples in a gap of the secondary borrow its values")
        raster = raster.astype(float)
        population = np.sort(raster[self.box.kept & np.isfinite(raster)])
        if self.case.transform == "none":
            return (raster - population.mean()) / population.std()
        ranks = ndtri((np.arange(len(population)) + 0.5) / len(population))
        return np.interp(raster, population, ranks / ranks.std())

    def _variables(self):
        members = [self.samples] + ([] if self.case.extra is None else [self.case.extra.measured()])
        return members, [Scale(self.case.transform, member) for member in members]

    def _chains(self):
        secondary = self._secondary()
        if secondary is None:
            return [self._chain(np.flatnonzero(self.wanted), None)]
        gaps = np.isnan(self.box.read(secondary, self.targets))
        parts = (np.flatnonzero(self.wanted & ~gaps), secondary), (np.flatnonzero(self.wanted & gaps), None)
        return [self._chain(targets, raster) for targets, raster in parts if len(targets)]

    def _chain(self, targets, secondary):
        """The better sampled variable is drawn first, and the other is a regression on it plus a field."""
        members, scales = self._variables()
        if len(members) == 1:
            return Piece(targets, scales, *self._leading(0, targets, secondary), self.case.variogram.sill)
        first = int(len(members[1]) > self._visible(members[0]).sum())
        mean, covariance = self._leading(first, targets, secondary)
        slope, rest_mean, rest = self._following(1 - first, targets, secondary)
        means = [mean, slope * mean + rest_mean]
        blocks = [[covariance, slope * covariance], [slope * covariance, slope**2 * covariance + rest]]
        if first:
            means, blocks = means[::-1], [row[::-1] for row in blocks[::-1]]
        return self._honoured(Piece(targets, scales, np.concatenate(means), np.block(blocks), self.case.variogram.sill))

    def _honoured(self, piece):
        """A node that holds an exact sample has its value, even where the variable before it is uncertain."""
        for index, (member, scale) in enumerate(zip(*self._variables()) if self.held is None else ()):
            apart = cdist(self._sites(member.places, self.box.kept), self.targets[piece.targets])
            samples, nodes = np.nonzero((apart == 0) & (scale.error_variances(member) == 0)[:, None])
            nodes += index * len(piece.targets)
            piece.mean[nodes] = scale.scores(member.values[samples])
            piece.covariance[nodes] = piece.covariance[:, nodes] = 0
        return piece

    def _link(self, index, targets, mean, spread, columns, data, errors):
        """`mean`, `spread` and `columns` run through all of the variable's samples and then the targets."""
        members, scales = self._variables()
        shape, own = self.case.variogram, members[index]
        if index and self.case.transform != "normal":
            shape = shape.with_sill(scales[1].variance)
        points = np.vstack([self._sites(own.places, self.box.kept), self.targets[targets]])
        seen = self._visible(own) | bool(index)
        rows, ones = np.append(seen, np.ones(len(targets), dtype=bool)), np.ones(len(points))
        mean, spread, *columns = ((part * ones)[rows] for part in (mean, spread, *columns))
        prior = np.outer(spread, spread) * shape(points[rows], points[rows])
        return krige(prior, mean, columns, data[seen], errors[seen])[:2]

    def _estimated_correlation(self, own, scale, secondary):
        errors = np.column_stack([np.zeros(len(own)), scale.error_variances(own)])
        found = regression(self.box.read(secondary, own.places), scale.data(own), own.shares, errors)
        return np.sign(found[1][0]) * np.sqrt(found[2])

    def _given_correlation(self, places):
        case = self.case
        return case.correlation if case.correlation_raster is None else self.box.read(case.correlation_raster, places)

    def _leading(self, index, targets, secondary):
        case, (own, scale) = self.case, (part[index] for part in self._variables())
        places, stated = np.vstack([own.places, self.targets[targets]]), case.mean is not None and not index
        mean, spread, columns = case.mean if stated else scale.mean, 1.0, [1.0] * self.ordinary
        if secondary is not None:
            known, correlation = self.box.read(secondary, places), None if index else self._given_correlation(places)
            if correlation is None:
                correlation = self._estimated_correlation(own, scale, secondary)
                columns = [known] if stated and not self.ordinary else [1.0, known]
            else:
                variance = scale.variance if case.transform == "normal" else case.variogram.sill
                mean = mean + correlation * np.sqrt(variance) * known
            spread = np.sqrt(1 - correlation**2)
        return self._link(index, targets, mean, spread, columns, scale.data(own), scale.error_variances(own))

    def _following(self, index, targets, secondary):
        """The slope on the other variable, and the moments of the rest. Where that one is missing, it is noise."""
        members, scales = self._variables()
        own, other, scale, its = members[index], members[1 - index], scales[index], scales[1 - index]
        pairs = cdist(own.places, other.places) == 0
        paired, places = pairs.any(axis=1), np.vstack([own.places, self.targets[targets]])
        earlier = np.where(paired, pairs @ its.data(other), np.nan)
        doubts = np.where(paired, pairs @ its.error_variances(other), its.variance)
        rasters = np.zeros((len(places), 0)) if secondary is None else self.box.read(secondary, places)[:, None]
        scores, errors = scale.data(own), scale.error_variances(own)
        intercept, slopes, explained = regression(
            np.column_stack([earlier, rasters[: len(own)]]),
            scores,
            own.shares,
            np.column_stack([doubts, 0 * rasters[: len(own)], errors]),
        )
        data = scores - slopes[0] * np.where(paired, earlier, self._known_mean(its) if index else its.mean)
        mean, spread, columns = intercept + rasters @ slopes[1:], np.sqrt(1 - explained), [1.0] * self.ordinary
        return slopes[0], *self._link(index, targets, mean, spread, columns, data, errors + slopes[0] ** 2 * doubts)

    def _strict(self):
        """Each target alone, given the samples and a noisy measurement of itself: the secondary there."""
        case, secondary, scale = self.case, self._secondary(), Scale(self.case.transform, self.samples)
        targets = np.flatnonzero(self.wanted)
        piece = self._field(targets, self.samples, self.samples.take(slice(0)), scale, case.variogram, self.box.kept)
        correlation, known = self._given_correlation(self.targets[targets]), self.box.read(secondary, self.targets)
        if correlation is None:
            correlation = self._estimated_correlation(self.samples, scale, secondary)
        correlation = correlation * np.isfinite(known[targets])
        loading, variance = correlation / np.sqrt(case.variogram.sill), np.diag(piece.covariance)
        gain = variance * loading / (variance * loading**2 + 1 - correlation**2)
        surprise = np.nan_to_num(known[targets]) - loading * (piece.mean - self._known_mean(scale))
        return replace(piece, mean=piece.mean + gain * surprise, covariance=np.diag(variance * (1 - gain * loading)))

    def _coregionalization(self, members, scales, secondary):
        """The matrices of the nugget and of the structure: those given, or one variogram for two variables."""
        case, shape, main = self.case, self.case.variogram, members[0]
        if case.matrices is not None:
            return case.matrices
        correlation, variance = case.correlation, 1.0 if len(members) == 1 else scales[1].variance
        if correlation is None:
            if len(members) == 1:
                other = self.box.read(secondary, main.places)
            else:
                pairs = cdist(main.places, members[1].places) == 0
                other = np.where(pairs.any(axis=1), pairs @ scales[1].data(members[1]), np.nan)
            errors = np.column_stack([np.zeros(len(main)), scales[0].error_variances(main)])
            _, slopes, explained = regression(other, scales[0].data(main), np.ones(len(main)), errors)
            correlation = np.sign(slopes[0]) * np.sqrt(explained)
        spreads = np.sqrt([1, variance / shape.sill])
        matrix = np.array([[1, correlation], [correlation, 1]]) * np.outer(spreads, spreads)
        return shape.nugget * matrix, shape.partial * matrix

    def _raster_places(self, places, secondary):
        """Where the raster is observed: at its nodes, and at the samples beyond the rectangle around the mask.

        In cross-validation, each sample and target stands for its cell.
        """
        box, cells = self.box, self.box.cells(places)
        nodes, standing = box.bounding() & np.isfinite(secondary), places[~box.bounding()[cells]]
        if self.held is not None:
            standing = np.unique(np.vstack([places, self.targets]), axis=0)
            nodes[box.cells(standing)] = False
        return np.vstack([standing, box.nodes()[nodes]])

    def _full(self):
        (members, scales), secondary, targets = self._variables(), self._secondary(), np.flatnonzero(self.wanted)
        matrices = self._coregionalization(members, scales, secondary)
        places = np.unique(np.vstack([member.places for member in members]), axis=0)
        sites, members[0] = self._sites(places, self.box.kept), members[0].take(self._visible(members[0]))
        points = [sites[cdist(member.places, places).argmin(axis=1)] for member in members]
        data = [scale.data(member) for scale, member in zip(scales, members)]
        errors = [scale.error_variances(member) for scale, member in zip(scales, members)]
        if secondary is not None:
            points.append(self._raster_places(places, secondary))
            data.append(self.box.read(secondary, points[-1]))
            errors.append(0 * data[-1])
        variables = [*range(len(points)), *range(len(members))]
        points += [self.targets[targets]] * len(members)
        variables, points = np.repeat(variables, list(map(len, points))), np.vstack(points)
        parts = self.case.variogram.parts(points, points)
        prior = sum(matrix[np.ix_(variables, variables)] * part for matrix, part in zip(matrices, parts))
        means = np.array([self._known_mean(scales[0]), *(scale.mean for scale in scales[1:]), 0.0])
        columns = [variables == variable for variable in range(len(data) * self.ordinary)]
        found = krige(prior, means[variables], np.array(columns, float), np.concatenate(data), np.concatenate(errors))
        return Piece(targets, scales, *found[:2], sum(matrices)[0, 0])
