"""Several variables and secondary rasters, side by side at the same places."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.samples import Samples, label_places
from ...raster.reading import RasterSource, source_name
from ..base import Relation
from ..job import Job
from ..surface import Reader, Surface
from ..variable import Variable
from .secondaries import merged, standardized


@dataclass(frozen=True, eq=False)
class Related:
    """What helps the main variable, and how; `Cosimulation` explains each."""

    secondary: Sequence[RasterSource] = ()
    extra: Sequence[Samples] = ()
    cokriging: str = "automatic"
    correlation: float | None = None
    correlation_raster: RasterSource | None = None


def _variables(everyone: Sequence[Samples | None], job: Job, feedback: Feedback) -> list[Variable]:
    """The main variable and the extra ones. A reference, bounds and a mean belong to the main one alone."""
    variables, distribution = [], job.distribution
    plain = replace(distribution, reference=None, minimum=None, maximum=None, rounding="automatic")
    for index, member in enumerate(everyone):
        about = feedback.about(member.name) if member is not None and len(everyone) > 1 else feedback
        own, mean = (plain, None) if index else (distribution, job.settings.mean)
        variable = Variable.of(member, job.grid, own, mean, about)
        if member is None and index:
            variable = replace(variable, samples=replace(variable.samples, name=f"value {index + 1}"))
        variables.append(variable)
    if len({variable.samples.name for variable in variables}) < len(variables):
        raise InputError(tr("FIELD and EXTRA_FIELDS name a variable twice. Give each once, under its own name."))
    return variables


@dataclass(frozen=True, eq=False)
class Joint:
    """`rows[k]` gives the place of each sample of variable k. `secondaries` are standardized, at the places."""

    variables: tuple[Variable, ...]
    places: np.ndarray
    rows: tuple[np.ndarray, ...]
    secondaries: tuple[Surface, ...] = ()
    relations: tuple[Relation, ...] = ()
    populations: tuple[np.ndarray, ...] = ()  # each secondary's values over the area that it is standardized on

    @classmethod
    def of(
        cls, extra: Sequence[Samples | None], sources: Sequence[RasterSource], job: Job, feedback: Feedback
    ) -> Joint:
        variables = _variables([job.samples, *extra], job, feedback)
        coordinates = np.concatenate([variable.samples.coordinates for variable in variables])
        labels = label_places(coordinates) if len(variables) > 1 and len(coordinates) else np.arange(len(coordinates))
        places = coordinates[np.unique(labels, return_index=True)[1]]
        rows = np.split(labels, np.cumsum([len(variable.samples) for variable in variables])[:-1])
        joint = cls(tuple(variables), places, tuple(rows))
        main = joint.spread(0, variables[0].samples.values)

        def relation(name: str, other: np.ndarray) -> Relation:
            both = np.isfinite(main + other)
            return Relation(name, places[both], np.array([main[both], other[both]]))

        relations = [
            replace(relation(variable.samples.name, joint.spread(layer, variable.samples.values)), layer=layer)
            for layer, variable in list(enumerate(variables))[1:]
        ]
        secondaries, populations, read = [], [], Reader(job, places, feedback)
        for number, source in enumerate(sources, 1):
            name, surface = source_name(source, f"SECONDARY {number}"), read(source, "SECONDARY")
            cells, samples = read.gaps(surface)
            if cells or samples:
                feedback.note(
                    tr("{name} has no value at {cells} cells and {samples} samples, which do without it.").format(
                        name=name, cells=cells, samples=samples
                    )
                )
            relations.append(replace(relation(name, surface.samples), nodes=surface.nodes))
            population = read.population(source, surface, "SECONDARY")
            surface, population = standardized(surface, population, variables[0], rows[0], name)
            secondaries.append(surface)
            populations.append(population)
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

    def error_table(self) -> np.ndarray:
        """The variances of the errors in `table`."""
        errors = np.zeros((len(self.places), len(self.variables) + len(self.secondaries)))
        for index, variable in enumerate(self.variables):
            errors[self.rows[index], index] = variable.error_variances
        return errors

    def secondary_for(self, variable: int) -> Surface | None:
        """The rasters as one, at the samples of `variable`."""
        own = [surface.take(self.rows[variable]) for surface in self.secondaries]
        return merged(own, self.populations, self.variables[variable]) if own else None
