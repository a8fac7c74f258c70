"""Several variables and secondary rasters, side by side at the same places."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.samples import Samples, label_places
from ...methods.simulation import Relation
from ...raster.reading import RasterSource, Surface, source_name
from ...transform.analytic import Analytic
from ...transform.distribution import Distribution
from ...transform.normal_scores import NormalScores
from ..job import Job, Reader
from ..variable import Variable

FEWEST_PAIRS = 5
_TABLE_VALUES = 20_000


def prepare_variables(
    everyone: Sequence[Samples | None], distribution: Distribution, job: Job, feedback: Feedback
) -> list[Variable]:
    """The main variable and the extra ones. A reference, bounds and a mean belong to the main one alone."""
    variables = []
    for index, member in enumerate(everyone):
        about = feedback.about(member.name) if member is not None and len(everyone) > 1 else feedback
        own, mean = (
            (Distribution(distribution.transform, distribution.decluster), None)
            if index
            else (distribution, job.settings.mean)
        )
        variable = Variable.of(member, job.box.dimensions, own, mean, about)
        if member is None and index:
            variable = replace(variable, samples=replace(variable.samples, name=f"value {index + 1}"))
        variables.append(variable)
    if len({variable.samples.name for variable in variables}) < len(variables):
        raise InputError(tr("FIELD and EXTRA_FIELDS name a variable twice. Give each once, under its own name."))
    return variables


@dataclass(frozen=True, eq=False)
class Joint:
    """`rows[k]` gives the place of each sample of variable k. `secondaries` are standardized."""

    variables: tuple[Variable, ...]
    places: np.ndarray
    rows: tuple[np.ndarray, ...]
    secondaries: tuple[Surface, ...]
    relations: tuple[Relation, ...]
    populations: tuple[np.ndarray, ...] = ()  # each secondary's values over the area that it is standardized on
    targets: np.ndarray | None = None  # the places of further points, where the main variable is to be predicted

    @classmethod
    def of(
        cls,
        variables: Sequence[Variable],
        sources: Sequence[RasterSource],
        job: Job,
        feedback: Feedback,
        targets: np.ndarray | None = None,
    ) -> Joint:
        coordinates = np.concatenate(
            [variable.samples.coordinates for variable in variables] + ([] if targets is None else [targets])
        )
        labels = label_places(coordinates) if len(variables) > 1 and len(coordinates) else np.arange(len(coordinates))
        places = coordinates[np.unique(labels, return_index=True)[1]]
        *rows, further = np.split(labels, np.cumsum([len(variable.samples) for variable in variables]))
        joint = cls(tuple(variables), places, tuple(rows), (), (), targets=None if targets is None else further)
        main = joint.spread(0, variables[0].samples.values)

        def relation(name: str, other: np.ndarray) -> Relation:
            both = np.isfinite(main + other)
            return Relation(name, places[both], np.array([main[both], other[both]]))

        relations = [
            replace(relation(variable.samples.name, joint.spread(layer, variable.samples.values)), layer=layer)
            for layer, variable in list(enumerate(variables))[1:]
        ]
        secondaries, populations, active = [], [], job.box.active().ravel()
        read = Reader(job.grid, job.box, places, feedback)
        linear = isinstance(variables[0].transform, Analytic) and not variables[0].transform.logarithm
        for number, source in enumerate(sources, 1):
            name = source_name(source, f"SECONDARY {number}")
            surface = read(source, "SECONDARY")
            cells, samples = np.isnan(surface.nodes[active]).sum(), np.isnan(surface.samples).sum()
            if cells or samples:
                feedback.note(
                    tr("{name} has no value at {cells} cells and {samples} samples, which do without it.").format(
                        name=name, cells=cells, samples=samples
                    )
                )
            relations.append(replace(relation(name, surface.samples), nodes=surface.nodes))
            population = read.population(source, surface, "SECONDARY")
            standardize = _standardizer(population, linear, name)
            secondaries.append(Surface(standardize(surface.nodes).astype(np.float32), standardize(surface.samples)))
            populations.append(standardize(population[:: 1 + len(population) // _TABLE_VALUES]))
        return replace(
            joint, secondaries=tuple(secondaries), populations=tuple(populations), relations=tuple(relations)
        )

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(variable.samples.name for variable in self.variables)

    def spread(self, variable: int, values: np.ndarray) -> np.ndarray:
        """A value for each sample of `variable`, laid out by place with NaN elsewhere."""
        result = np.full(len(self.places), np.nan)
        result[self.rows[variable]] = values
        return result

    def scores(self, variable: int) -> np.ndarray:
        return self.spread(variable, self.variables[variable].scores)

    def table(self) -> np.ndarray:
        """The scores `(places, variables + rasters)`, with NaN for gaps."""
        return np.column_stack([*map(self.scores, range(len(self.variables))), *(s.samples for s in self.secondaries)])

    def merged_secondary(self, variable: int) -> Surface | None:
        """The standardized combination of the rasters that best predicts `variable`; NaN where all lack data."""
        if len(self.secondaries) < 2:
            return self.secondaries[0] if self.secondaries else None
        nodes, places = (np.column_stack([getattr(s, part) for s in self.secondaries]) for part in ("nodes", "samples"))
        area = np.column_stack(self.populations) if len(set(map(len, self.populations))) == 1 else nodes
        covariance = np.nan_to_num(area).T @ np.nan_to_num(area) / np.isfinite(area).any(axis=1).sum()
        nodes, places = _complete(nodes, covariance), _complete(places, covariance)
        slopes, subject = np.ones(nodes.shape[1]), self.variables[variable]
        if len(subject.samples):
            slopes = regress(places[self.rows[variable]], subject.scores, subject.weights, subject.samples.name).slopes
        # It points the way of the first raster, so that a correlation has the sign that it would have with that one.
        spread = max(float(np.nanstd(_complete(area.copy(), covariance) @ slopes)), 1e-30)
        slopes = slopes / (spread if covariance[0] @ slopes >= 0 else -spread)
        return Surface(nodes @ slopes.astype(np.float32), places @ slopes)


def _standardizer(population: np.ndarray, linear: bool, name: str) -> Callable[[np.ndarray], np.ndarray]:
    """To normal scores within `population`, or if `linear` only to a mean of 0 and a variance of 1."""
    ordered = np.sort(population[np.isfinite(population)]).astype(float)
    if not len(ordered) or ordered[0] == ordered[-1]:
        raise InputError(
            tr("The secondary raster '{name}' is constant over the grid. Choose another.").format(name=name)
        )
    if linear:
        return lambda values: (values - ordered.mean()) / ordered.std()
    some = ordered[np.linspace(0, len(ordered) - 1, min(len(ordered), _TABLE_VALUES)).round().astype(int)]
    scores = NormalScores.of(some, np.ones(len(some)), (some[0], some[-1])).forward(some)
    return lambda values: np.interp(values, some, (scores - scores.mean()) / scores.std())


def _complete(values: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    """Fill the gaps of rows that have some values, by regression on those."""
    missing = np.isnan(values)
    partial = np.flatnonzero(missing.any(axis=1) & ~missing.all(axis=1))
    if len(partial):
        patterns, which = np.unique(missing[partial], axis=0, return_inverse=True)
        for index, gaps in enumerate(patterns):
            rows = partial[which.ravel() == index]
            slopes = np.linalg.lstsq(covariance[np.ix_(~gaps, ~gaps)], covariance[np.ix_(~gaps, gaps)], rcond=1e-6)[0]
            values[np.ix_(rows, gaps)] = values[np.ix_(rows, ~gaps)] @ slopes
    return values


@dataclass(frozen=True, eq=False)
class Regression:
    """A weighted regression on predictors with a mean of 0 and a variance of 1 over the whole area.

    `correlation` is the multiple one, signed if there is one predictor. The samples are `typical` if
    they show each predictor's mean and variance within chance.
    """

    intercept: float
    slopes: np.ndarray
    correlation: float
    typical: bool


def regress(predictors: np.ndarray, values: np.ndarray, weights: np.ndarray, name: str) -> Regression:
    """Regress `values` on `predictors` `(samples, predictors)`, over the samples that have them all."""
    both = np.isfinite(predictors).all(axis=1)
    if both.sum() < FEWEST_PAIRS + predictors.shape[1] - 1:
        raise InputError(
            tr(
                "Only {count} samples of '{name}' have the other variables too, which is too few to relate them. "
                "Check the overlap, or give CORRELATION or a VARIOGRAM with matrices."
            ).format(count=both.sum(), name=name)
        )
    table, weights = np.column_stack([predictors, values])[both], weights[both]
    means, covariance = np.average(table, axis=0, weights=weights), np.cov(table.T, aweights=weights, ddof=0)
    slopes = np.linalg.lstsq(covariance[:-1, :-1], covariance[:-1, -1], rcond=1e-8)[0]
    explained = slopes @ covariance[:-1, -1] / covariance[-1, -1] if covariance[-1, -1] > 0 else 0.0
    correlation = min(np.sqrt(max(explained, 0)), 0.999) * (np.sign(slopes[0]) if len(slopes) == 1 else 1)
    chance = 3 * np.sqrt(np.sum(weights**2)) / weights.sum()
    typical = np.all(np.abs(means[:-1]) < chance) and np.all(np.abs(np.diag(covariance)[:-1] - 1) < np.sqrt(2) * chance)
    return Regression(float(means[-1] - means[:-1] @ slopes), slopes, float(correlation), bool(typical))
