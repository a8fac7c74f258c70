"""Several variables and secondary rasters, side by side at the same places.

Each variable has its own samples, and they need not share places. To relate them, the distinct *places* of all samples
are listed once. That gives a table with a row for each place, a column for each variable and then for each raster, and
NaN where a value is missing. It holds *scores*, which are transformed values. The *main* variable is number 0, and the
*extra* ones follow it.
"""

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
from .secondaries import merge_rasters, standardize_raster


@dataclass(frozen=True, eq=False)
class Related:
    """What the user relates to the main variable, and how. The method `Cosimulation` explains each field in full.

    Attributes
    ----------
    secondary
        The rasters.
    extra
        The samples of the other variables.
    cokriging
        The kind: "automatic", "multi-collocated", "full", "strictly-collocated" or "stepwise".
    correlation
        That with the secondary, or `None` to estimate it.
    correlation_raster
        A correlation that varies over the area.
    """

    secondary: Sequence[RasterSource] = ()
    extra: Sequence[Samples] = ()
    cokriging: str = "automatic"
    correlation: float | None = None
    correlation_raster: RasterSource | None = None


def unsampled_name(index: int) -> str:
    """Return the name of the extra variable with this number, for one that has no samples to name it."""
    return f"value {index + 1}"


def _prepare_variables(all_samples: Sequence[Samples | None], job: Job, feedback: Feedback) -> list[Variable]:
    """Clean and transform the samples of each variable, the main one first. `None` is a variable without samples.

    The user's reference distribution, bounds, rounding and mean belong to the main variable alone. Raises `InputError`
    if two variables have one name.
    """
    extra_distribution = replace(job.distribution, reference=None, minimum=None, maximum=None, rounding="automatic")
    variables = []
    for index, samples in enumerate(all_samples):
        variable_feedback = feedback
        if samples is not None and len(all_samples) > 1:
            variable_feedback = feedback.about(samples.name)
        if index == 0:
            variable = Variable.of(samples, job.grid, job.distribution, job.settings.mean, variable_feedback)
        else:
            variable = Variable.of(samples, job.grid, extra_distribution, None, variable_feedback)
            if samples is None:
                variable = replace(variable, samples=replace(variable.samples, name=unsampled_name(index)))
        variables.append(variable)
    if len({variable.samples.name for variable in variables}) < len(variables):
        raise InputError(tr("FIELD and EXTRA_FIELDS name a variable twice. Give each once, under its own name."))
    return variables


@dataclass(frozen=True, eq=False)
class Joint:
    """The variables and the secondary rasters of a job, lined up by place.

    Attributes
    ----------
    variables
        The main variable, and then the extra ones.
    places
        `(places, dimensions)`, the distinct coordinates of all their samples.
    rows
        For each variable, the number of the place of each of its samples.
    secondaries
        The rasters, with a mean of 0 and a variance of 1. Their `samples` are the values at the places.
    relations
        The main variable's values beside those of each other variable and raster, for the run report.
    populations
        For each raster, a selection of its standardized values over the area that it is standardized on.
    """

    variables: tuple[Variable, ...]
    places: np.ndarray
    rows: tuple[np.ndarray, ...]
    secondaries: tuple[Surface, ...] = ()
    relations: tuple[Relation, ...] = ()
    populations: tuple[np.ndarray, ...] = ()

    @classmethod
    def of(
        cls, extra: Sequence[Samples | None], sources: Sequence[RasterSource], job: Job, feedback: Feedback
    ) -> Joint:
        """Line up the job's samples with the `extra` ones, and read the secondary rasters from their `sources`.

        Each extra variable and each raster also gets a `Relation` to the main variable, which tells the run report
        where its values on the grid are: in the simulated `layer` of that number, or in the raster's `nodes`.
        A raster is standardized over its *population*, the cells that are to stand for the whole area.
        """
        variables = _prepare_variables([job.samples, *extra], job, feedback)
        coordinates = np.concatenate([variable.samples.coordinates for variable in variables])
        if len(variables) > 1 and len(coordinates):
            place_numbers = label_places(coordinates)  # from 0, and equal for points that all but coincide
        else:
            place_numbers = np.arange(len(coordinates))  # one variable's repeated places are merged already
        _, first_at_place = np.unique(place_numbers, return_index=True)
        variable_ends = np.cumsum([len(variable.samples) for variable in variables])
        rows = np.split(place_numbers, variable_ends[:-1])
        joint = cls(tuple(variables), coordinates[first_at_place], tuple(rows))

        relations = []
        for layer, variable in enumerate(variables[1:], 1):
            relation = joint._relation_to_main(variable.samples.name, joint.by_place(layer, variable.samples.values))
            relations.append(replace(relation, layer=layer))

        secondaries = []
        populations = []
        read = Reader(job, joint.places, feedback)
        for number, source in enumerate(sources, 1):
            name = source_name(source, f"SECONDARY {number}")
            raster = read(source, "SECONDARY")
            empty_cells, empty_samples = read.gaps(raster)
            if empty_cells or empty_samples:
                text = tr("{name} has no value at {cells} cells and {samples} samples, which do without it.")
                feedback.note(text.format(name=name, cells=empty_cells, samples=empty_samples))
            relations.append(replace(joint._relation_to_main(name, raster.samples), nodes=raster.nodes))
            population = read.population(source, raster, "SECONDARY")
            raster, population = standardize_raster(raster, population, variables[0], rows[0], name)
            secondaries.append(raster)
            populations.append(population)
        return replace(
            joint, secondaries=tuple(secondaries), populations=tuple(populations), relations=tuple(relations)
        )

    def _relation_to_main(self, name: str, other_values: np.ndarray) -> Relation:
        """Pair the main variable's values with the `other_values` `(places,)`, wherever both are known."""
        main_values = self.by_place(0, self.variables[0].samples.values)
        has_both = np.isfinite(main_values + other_values)
        return Relation(name, self.places[has_both], np.array([main_values[has_both], other_values[has_both]]))

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the variables, without the rasters."""
        return tuple(variable.samples.name for variable in self.variables)

    def feedback_about(self, index: int, feedback: Feedback) -> Feedback:
        """Return feedback whose messages start with the name of variable `index`, unless it is the only one."""
        return feedback.about(self.names[index]) if len(self.variables) > 1 else feedback

    def by_place(self, index: int, values: np.ndarray) -> np.ndarray:
        """Return `values`, one for each sample of variable `index`, as `(places,)` with NaN where it has no sample."""
        column = np.full(len(self.places), np.nan)
        column[self.rows[index]] = values
        return column

    def scores(self, index: int) -> np.ndarray:
        """Return the scores of variable `index` as `(places,)`, with NaN where it has no sample."""
        return self.by_place(index, self.variables[index].scores)

    def table(self) -> np.ndarray:
        """Return the scores `(places, variables + rasters)` in a new array, with NaN for gaps."""
        variable_columns = [self.scores(index) for index in range(len(self.variables))]
        raster_columns = [raster.samples for raster in self.secondaries]
        return np.column_stack(variable_columns + raster_columns)

    def error_table(self) -> np.ndarray:
        """Return the variance of the error in each entry of `table`. It is 0 for gaps and for the rasters."""
        errors = np.zeros((len(self.places), len(self.variables) + len(self.secondaries)))
        for index, variable in enumerate(self.variables):
            errors[self.rows[index], index] = variable.error_variances
        return errors

    def secondary_for(self, index: int) -> Surface | None:
        """Return the rasters merged into the one that best predicts variable `index`, or `None` without rasters.

        The result's `samples` are its values at that variable's samples, and not at all places.
        """
        if not self.secondaries:
            return None
        rasters = [raster.take(self.rows[index]) for raster in self.secondaries]
        return merge_rasters(rasters, self.populations, self.variables[index])
