"""Small jobs with random combinations of options, as plain arrays and as the arguments of the public API."""

from dataclasses import dataclass, field, replace

import numpy as np
from dense_model import Box, Points, Shape

import condsim

CELL = 10.0


def distribution(transform, weighted):
    """The samples' histogram counts as known. Without weights of their own, the samples weigh the same."""
    return condsim.Distribution(transform, decluster=weighted, fixed=transform == "normal")


@dataclass(frozen=True, eq=False)
class Case:
    """Rasters are flat arrays over the nodes. Each field is named as its Processing parameter, where it has one."""

    number: int
    box: Box
    samples: Points
    transform: str
    variogram: Shape
    method: str
    kriging: str = "simple"
    mean: float = None
    snap: bool = True
    corrected: bool = True
    trend: tuple = ()
    mean_raster: np.ndarray = None
    variance_raster: np.ndarray = None
    domain_raster: np.ndarray = None
    domain_variograms: dict = field(default_factory=dict)
    boundaries: np.ndarray = None
    secondary: np.ndarray = None
    extra: Points = None
    cokriging: str = "automatic"
    correlation: float = None
    correlation_raster: np.ndarray = None
    matrices: tuple = None  # of the nugget and of the structure, if the variogram is a coregionalization
    engine: dict = field(default_factory=dict)

    @property
    def kind(self):
        """The kind of cokriging, with the automatic choice made."""
        if self.method != "cosimulation" or self.cokriging != "automatic":
            return self.cokriging if self.method == "cosimulation" else None
        return "multi-collocated" if self.extra is None and self.matrices is None else "full"

    def __str__(self):
        def brief(value):
            return "given" if isinstance(value, (np.ndarray, tuple, Points)) else value

        given = {name: value for name, value in vars(self).items() if value is not None and str(value) not in "(){}"}
        columns = [name for name in ("weights", "errors", "domains") if getattr(self.samples, name) is not None]
        gaps = self.secondary is not None and np.isnan(self.secondary).any()
        given.update(
            box=f"{self.box.shape}{' masked' * (not self.box.kept.all())}",
            samples=f"{len(self.samples.values)} {columns}",
            boundaries=self.boundaries is not None and self.boundaries.tolist(),
            gaps=gaps,
        )
        return ", ".join(f"{name}={brief(value)}" for name, value in given.items())

    def arguments(self):
        """Those that `simulate`, `krige`, `cross_validate` and `assess_accuracy` share."""
        return {
            "samples": as_samples(self.samples, "a"),
            "grid": self._grid(),
            "variogram": self.variogram.text(self.matrices),
            "method": self._method(),
            "distribution": distribution(self.transform, self.samples.weights is not None),
        }

    def settings(self):
        return condsim.Settings(kriging=self.kriging, mean=self.mean, snap=self.snap, threads=1, **self.engine)

    def _grid(self):
        box, (rows, columns) = self.box, self.box.shape[-2:]
        mask = None if box.kept.all() else box.kept.reshape(-1, rows, columns)[0]
        grid = condsim.Grid(*box.corner[:2], CELL, columns, rows, mask=mask)
        if len(box.shape) == 2:
            return grid
        return grid.with_levels(box.corner[2] + box.shape[0] * box.steps[2], box.corner[2], -box.steps[2])

    def _method(self):
        def shaped(raster):
            return None if raster is None else raster.reshape(self.box.shape)

        if self.method == "pfield":
            return condsim.PField(self.corrected)
        if self.method == "cosimulation":
            return condsim.Cosimulation(
                [] if self.secondary is None else [shaped(self.secondary)],
                [] if self.extra is None else [as_samples(self.extra, "b")],
                self.cokriging,
                self.correlation,
                shaped(self.correlation_raster),
            )
        domains = None
        if self.domain_raster is not None:
            variograms = {str(code): shape.text() for code, shape in self.domain_variograms.items()}
            domains = condsim.Domains(shaped(self.domain_raster), variograms or None, self.boundaries)
        return {"sgs": condsim.SGS, "gsgs": condsim.GSGS}[self.method](
            mean=shaped(self.mean_raster),
            trend=[shaped(raster) for raster in self.trend],
            variance=shaped(self.variance_raster),
            domains=domains,
        )


def as_samples(points, name):
    samples = condsim.Samples(points.places, points.values, points.weights, points.errors, name, points.domains)
    return samples if points.relative is None else replace(samples, errors=None, relative_errors=points.relative)


def draw_case(number):
    return _Drawer(number).case()


class _Drawer:
    def __init__(self, number):
        self.number, self.random = number, np.random.default_rng(number)
        self.transform = self.pick("none", "log", "normal")
        self.box = self._box()
        self.nodes = self.box.nodes()

    def pick(self, *options):
        return options[self.random.integers(len(options))]

    def chance(self, probability):
        return bool(self.random.random() < probability)

    def case(self):
        method = self.pick("sgs", "gsgs", "gsgs", "gsgs", "pfield", "cosimulation", "cosimulation", "cosimulation")
        variogram, signal = self._variogram(), self._smooth()
        if method == "cosimulation":
            options, samples = self._cosimulation(variogram, signal)
        elif method == "pfield":
            options, samples = {"corrected": self.chance(0.7)}, self._samples(self._places(20), signal)
        else:
            options, samples = self._local(signal)
        centre = {"none": 20.0, "log": 1.0, "normal": 0.0}[self.transform]
        return Case(
            self.number,
            self.box,
            samples,
            self.transform,
            variogram,
            method,
            kriging=self.pick("simple", "simple", "ordinary"),
            mean=centre + 0.3 if self.chance(0.3) else None,
            snap=self.chance(0.5),
            engine=self._engine(),
            **options,
        )

    def _box(self):
        shape = self.pick((9, 11), (10, 10), (12, 8), (3, 6, 6))
        rows, columns = np.indices(shape)[-2:]
        kept = np.ones(shape, dtype=bool)
        if self.chance(0.35):  # an edge, a corner and a hole
            kept = (columns > 0) & (rows + columns > 2) & ~((rows == 4) & (columns == 3))
        corner, steps = np.array([500_000.0, 5_700_000, 30]), np.array([CELL, -CELL, -4.0])
        return Box(corner[: len(shape)], steps[: len(shape)], shape, kept.ravel())

    def _variogram(self):
        sill = {"none": 4.0, "log": 0.25, "normal": 1.0}[self.transform]
        share, major = self.pick(0, 0.125, 0.25), self.pick(30, 50, 80)
        ranges, azimuth = ((major, major, 20), 0) if self.chance(0.5) else ((major, major / 2, 12), self.pick(30, 110))
        kind = self.pick("spherical", "exponential")
        return Shape(sill * share, sill * (1 - share), kind, ranges[: len(self.box.shape)], azimuth)

    def _engine(self):
        """Whole neighbourhoods, the default ones, or ones so small that the accuracy report has errors to find."""
        engine = {"neighbours": self.pick(200, 200, None, 3), "conditioning": self.pick("automatic", "direct")}
        if self.chance(0.3):
            engine["path"] = self.pick("multigrid", "random", "rowwise")
        if self.chance(0.2):
            engine["separate_nugget"] = False
        if self.chance(0.2):
            engine["group_size"] = 4
        return engine

    def _smooth(self, length=40):
        """Standardized values at the nodes that Float32 holds exactly, as rasters are read."""
        covariance = Shape(0.02, 0.98, "spherical", (length,) * len(self.box.shape), 0)(self.nodes, self.nodes)
        values = np.linalg.cholesky(covariance) @ self.random.normal(size=len(self.nodes))
        return ((values - values.mean()) / values.std()).astype(np.float32).astype(float)

    def _places(self, count, cells=None, outside=True):
        """On nodes, between them with several in a cell, or both; and some beyond the grid's eastern edge."""
        cells = np.arange(len(self.nodes)) if cells is None else cells
        chosen, loose = (
            self.random.choice(cells, count, replace=False),
            self.random.random(count) < self.pick(0, 0.5, 1),
        )
        chosen[loose] = self.random.choice(cells, loose.sum())
        shifts = self.random.uniform(-0.45, 0.45, (count, len(self.box.shape))) * self.box.steps
        places = self.nodes[chosen] + loose[:, None] * shifts
        if outside and self.chance(0.3):
            places[:3, 0] = self.nodes[:, 0].max() + self.random.uniform(0.6, 2.5, 3) * CELL
        return places

    def _nearest(self, places):
        return np.linalg.norm(places[:, None] - self.nodes, axis=2).argmin(axis=1)

    def _in_units(self, scores):
        return 20 + 2 * scores if self.transform == "none" else np.exp(1 + scores / 2)

    def _samples(self, places, signal):
        count = len(places)
        values = self._in_units(signal[self._nearest(places)] + 0.3 * self.random.normal(size=count))
        weights = self.random.uniform(0.5, 2, count) if self.chance(0.4) else None
        errors = None
        if self.chance(0.35):
            errors = (0.6 if self.transform == "none" else 0.12 * values) * self.random.choice([0, 0.5, 1], count)
        relative = errors / values if errors is not None and self.transform == "log" else None
        return Points(places, values, weights, errors, relative=relative)

    def _local(self, signal):
        options = {}
        if self.chance(0.4):
            options["trend"] = tuple(self._smooth(90) for _ in range(self.pick(1, 2)))
            signal = 0.8 * signal + 0.6 * options["trend"][0]
        if self.chance(0.35):
            level = self._smooth(90)
            options["mean_raster"], signal = self._in_units(0.6 * level).astype(np.float32), 0.8 * signal + 0.6 * level
        if self.chance(0.35):
            options["variance_raster"] = (7 * 2 ** np.tanh(self._smooth(90))).astype(np.float32)
        if self.chance(0.55):
            return options, self._samples(self._places(self.pick(12, 24)), signal)
        across = (self.nodes - self.nodes.mean(axis=0)) @ np.array([1, 0.3, 2])[: len(self.box.shape)]
        classes = np.where(across > 0, 5.0, 2.0)
        options["domain_raster"] = classes
        if self.chance(0.7):
            options["boundaries"] = np.array(self.pick([[1, 1], [1, 1]], [[1, 1], [0, 1]], [[1, 0], [1, 1]]))
        if self.chance(0.15):
            options["boundaries"] = np.array(self.pick([[1, 0], [0, 0]], [[0, 1], [0, 1]]))
        if self.chance(0.3):
            options["domain_variograms"] = {code: self._variogram() for code in self.pick([2], [2, 5])}
        samples = self._samples(self._places(36), signal + 0.3 * classes - 1)
        if self.chance(0.4):  # most agree with the map, some contradict it, and some state nothing
            stated = classes[self._nearest(samples.places)]
            stated[3:6], stated[6:9] = 7 - stated[3:6], np.nan
            samples = replace(samples, domains=stated)
        return options, samples

    def _cosimulation(self, variogram, signal):
        kinds = "automatic", "multi-collocated", "multi-collocated", "full", "strictly-collocated", "stepwise"
        kind = self.pick(*kinds)
        has_secondary, has_extra = self.pick((True, False), (True, False), (False, True), (True, True))
        has_secondary |= kind == "strictly-collocated"
        has_extra &= not (has_secondary and kind == "stepwise")  # two predictors take more samples than there are cells
        options, cells = {"cokriging": kind}, None
        if has_secondary:
            options["secondary"] = (100 + 30 * (self.pick(0.7, -0.7) * signal + 0.7 * self._smooth())).astype(
                np.float32
            )
            if self.chance(0.45):
                covered = self.nodes[:, 1] > np.quantile(self.nodes[:, 1], 0.3)
                options["secondary"][~covered] = np.nan
                cells = np.flatnonzero(covered) if self.chance(0.5) else None
        full = kind == "full" or (kind == "automatic" and has_extra)
        # With more samples, full cokriging may take its means from a regression.
        count = 20 if full else 60 if kind == "stepwise" else 28
        places = self._places(count, cells, outside=cells is None and (not has_secondary or self.chance(0.4)))
        samples = self._samples(places, signal)
        if has_extra:
            values = self._in_units(0.7 * signal + 0.7 * self._smooth())[self._nearest(places)]
            options["extra"] = Points(places, 3 * values * self.random.uniform(0.97, 1.03, count), samples.weights)
            sparse = self.pick(None, samples, options["extra"])
            if sparse is not None:
                sparse.values[-6:] = np.nan
        if self.chance(0.4):
            options["correlation"] = self.pick(0.6, -0.5)
        if has_secondary and self.chance(0.2):
            options["correlation_raster"] = (0.5 + 0.3 * np.tanh(self._smooth(90))).astype(np.float32)
        if full and ((has_secondary and has_extra) or self.chance(0.5)):
            options["matrices"] = self._matrices(variogram, has_extra, has_secondary)
        return options, samples

    def _matrices(self, variogram, has_extra, has_secondary):
        """Each variable has its own share of nugget, so that no simpler cokriging equals the full one."""
        spread = np.sqrt(variogram.sill)
        spreads = np.array(
            [spread] + [spread * (3 if self.transform == "none" else 1)] * has_extra + [1] * has_secondary
        )
        shares = np.array([0.125, 0.25, 0.0625])[: len(spreads)]
        return tuple(
            np.round(np.outer(part, part) * (correlation + (1 - correlation) * np.eye(len(part))), 5)
            for part, correlation in ((spreads * np.sqrt(shares), 0.3), (spreads * np.sqrt(1 - shares), 0.65))
        )
