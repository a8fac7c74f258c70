"""Which rock type each cell and each sample has, and which types inform which.

Rock types come as polygons, as a raster, or as a *stack* of simulated rasters with one for each realization. Samples
may state their own types too. All of those are read here into one form, `RockTypes`. A type has a *code*, which is the
whole number that the map holds, and a *label*, which is its name or else its code as text.

Types are needed at three kinds of place: at the *nodes* (the cells' centres) of the job's box, at the samples, and at
the *targets*, which are points to predict at in place of the nodes.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...data.parameters import parameter
from ...data.polygons import Polygon, contains, paint
from ...data.samples import Samples
from ...data.tables.classes import MOST_CLASSES
from ...raster.legend import Legend
from ...raster.reading import RasterSource, classes_at, open_raster
from ...variogram.model import Variogram
from ...variogram.text import warn_of_commas
from ..job import Job
from ..surface import Reader, Surface
from .simulated_types import SimulatedTypes

# If simulated types are certain at more than this share of the held-out places, they were probably conditioned on
# samples there. A judgement.
_SUSPICIOUSLY_CERTAIN = 0.9


@dataclass(frozen=True, eq=False)
class ClassPolygons:
    """A map of rock types as `features`, each a code and its polygons. Where they overlap, the later one counts."""

    features: Sequence[tuple[float, Sequence[Polygon]]]

    @property
    def described(self) -> dict[str, np.ndarray]:
        """The codes and all vertices, which stand for the polygons in the metadata of a run."""
        rings: list[np.ndarray] = []
        for _, polygons in self.features:
            for polygon in polygons:
                rings.extend(polygon)
        return {"codes": np.array([code for code, _ in self.features]), "vertices": np.concatenate(rings)}

    def on_grid(self, grid: Grid, feedback: Feedback) -> np.ndarray:
        """Return the code at each cell's centre, or NaN outside all polygons: `(rows, columns)`."""
        classes = np.full((grid.rows, grid.columns), np.nan, dtype=np.float32)
        for code, polygons in self.features:
            feedback.check()
            paint(classes, polygons, code, grid)
        return classes

    def codes_at(self, coordinates: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the code at each of the `coordinates` `(n, 2 or 3)`, or NaN outside all polygons."""
        classes = np.full(len(coordinates), np.nan)
        for code, polygons in self.features:
            feedback.check()
            classes[contains(polygons, coordinates[:, :2])] = code
        return classes


@dataclass(frozen=True, eq=False)
class Domains:
    """Rock types, soil units or other classes, each with its own distribution and variogram.

    Give it to `GSGS` as `domains`. Each type is then modelled from its own samples. A sample has the type of its place,
    unless `Samples.domains` states another. A type with fewer than 10 samples takes the distribution of all samples,
    with a warning.

    Parameters
    ----------
    classes : path or array
        DOMAIN_RASTER: the code of each cell's type, as a raster file or as an array of the grid's shape. Codes are
        whole numbers, at most 64 different ones. Cells without a code (NaN) are left empty. It may also be a stack of
        realizations from `Categories`, as a file or as an array `(realizations, *grid.shape)`. Realization k then takes
        the types of realization k of the stack, so a run cannot have more. The plugin passes its polygons here too.
    variograms : mapping or str, optional
        DOMAIN_VARIOGRAMS: a variogram for each type, by its label, as in `{"sand": "1 spherical(50)"}` or
        `"sand: 1 spherical(50); clay: 1 exponential(80)"`. A type without one takes the run's variogram, or has one
        fitted if the run has none.
    boundaries : array or str, optional
        BOUNDARIES: zeros and ones `(types, types)`, or text such as `"1, 1; 0, 1"`, with the types in the rising order
        of their codes. Row i and column j is 1 if type i may inform type j, which makes that boundary soft. A type
        whose entry on the diagonal is 0 is left empty. By default all boundaries are hard; but those of a stack are
        soft where the samples show no jump across them.
    names : mapping of int to str, optional
        The label of each code. By default the labels are the names that the raster file stores. A code without a name
        is its own label.

    Raises
    ------
    InputError
        In the run that uses it, if the codes are not whole numbers or are too many, if `boundaries` does not fit the
        types or leaves out all of them, or if `variograms` names a type that does not exist.

    Examples
    --------
    Sand in the west holds values near 10, and clay in the east values near 100.

    >>> import condsim
    >>> grid = condsim.Grid.from_extent((0, 40, 0, 1), 1)
    >>> codes = np.where(np.arange(40) < 20, 1, 2).reshape(1, 40)
    >>> x = np.arange(0.5, 40, 2)
    >>> values = np.where(x < 20, 10, 100) + np.sin(x / 3)
    >>> samples = condsim.Samples(np.column_stack([x, np.full(20, 0.5)]), values)
    >>> method = condsim.GSGS(domains=Domains(codes, names={1: "sand", 2: "clay"}))
    >>> histogram = condsim.Distribution(fixed=True)
    >>> result = condsim.simulate(
    ...     samples, grid, "1 spherical(8)", method=method, distribution=histogram, realizations=5, seed=1
    ... )

    The boundary is hard, so the values jump between the two cells beside it.

    >>> result.values[:, 0, 19:21].mean(axis=0).round(-1).tolist()
    [10.0, 100.0]
    """

    classes: RasterSource | ClassPolygons
    variograms: Mapping[str, Variogram | str] | str | None = parameter("DOMAIN_VARIOGRAMS")
    boundaries: Sequence[Sequence[float]] | np.ndarray | str | None = parameter("BOUNDARIES")
    names: Mapping[int, str] | None = None


@dataclass(frozen=True, eq=False)
class RockTypes:
    """The rock type of each place.

    Attributes
    ----------
    classes
        The code at each node, sample and target. It is NaN where there is none, and at nodes outside the mask. If the
        types are simulated, it is the commonest code.
    codes
        All codes, in rising order.
    labels
        The label of each of those.
    simulated
        The types in each realization, at the nodes and at the samples followed by the targets. It is `None` for a
        single map.
    """

    classes: Surface
    codes: np.ndarray
    labels: list[str]
    simulated: SimulatedTypes | None = None

    def cells(self, code: float) -> np.ndarray:
        """Return a flat mask of the nodes that have the type `code`, in any realization."""
        if self.simulated is None:
            return self.classes.nodes == code
        return self.simulated.shares(self.simulated.nodes, code) > 0

    def target_chances(self, code: float, job: Job) -> np.ndarray:
        """Return each target's probability of having the type `code`. A left-out sample keeps its own type."""
        if self.simulated is None or job.left_out:
            return (self.classes.targets == code).astype(float)
        sample_count = len(self.classes.samples)
        return self.simulated.shares(self.simulated.points[:, sample_count:], code)

    @classmethod
    def read(cls, domains: Domains, samples: Samples, job: Job, feedback: Feedback) -> RockTypes:
        """Read the types of `domains` at the job's nodes, at the `samples` and at the job's targets.

        A sample or a target has the type that it states, or else that of its very place, whatever the centre of its
        cell has. `InputError` is raised if the codes are not whole numbers, or are too many.
        """
        source = domains.classes
        points = np.concatenate([samples.coordinates, job.target_coordinates])
        warn_of_commas(domains.variograms, feedback)
        # `read` gives `None` too, for a raster that is no stack.
        simulated = None if isinstance(source, ClassPolygons) else SimulatedTypes.read(source, points, job, feedback)
        if simulated:
            at_nodes = simulated.likeliest(simulated.nodes)[0]
            at_points, certainty = simulated.likeliest(simulated.points)
            codes = simulated.codes
            _warn_of_certainty(samples, certainty, job, feedback)
        else:
            at_nodes, at_points = _read_single_map(source, samples, points, job, feedback)
            codes = np.union1d(at_nodes[np.isfinite(at_nodes)], at_points[np.isfinite(at_points)])
        _check_codes(codes)

        names = domains.names or _stored_names(source)
        labels = [names.get(int(code), str(int(code))) for code in codes]
        code_of_label = dict(zip(labels, codes))
        at_samples = _with_stated_types(samples, at_points[: len(samples)], code_of_label, feedback)
        at_targets = _with_stated_types(job.targets, at_points[len(samples) :], code_of_label, feedback)

        feedback.note(tr("Rock types, in the order of BOUNDARIES: {labels}.").format(labels=", ".join(labels)))
        if np.isnan(at_samples).any():
            text = tr(
                "{count} samples lie in no rock type, and are left out. To use them, extend the map of rock types "
                "over them."
            )
            feedback.warn(text.format(count=np.isnan(at_samples).sum()))
        return cls(Surface(at_nodes, at_samples, at_targets), codes, labels, simulated)


def _check_codes(codes: np.ndarray) -> None:
    """Raise `InputError` unless the distinct `codes` are whole numbers, and few enough to be classes."""
    fractional_codes = codes[codes != np.round(codes)]
    if len(fractional_codes):
        text = tr("The rock types must be whole numbers, but one is {value:g}. Give a map or a stack of classes.")
        raise InputError(text.format(value=fractional_codes[0]))
    if len(codes) > MOST_CLASSES:
        text = tr(
            "The rock types must be whole numbers, at most {most} different ones; there are {count}. "
            "Reclassify DOMAIN_RASTER, or choose another DOMAIN_FIELD."
        )
        raise InputError(text.format(most=MOST_CLASSES, count=len(codes)))


def _read_single_map(
    source: RasterSource | ClassPolygons, samples: Samples, points: np.ndarray, job: Job, feedback: Feedback
) -> tuple[np.ndarray, np.ndarray]:
    """Return the codes at the nodes, with NaN outside the mask, and at the `points`: the samples, then the targets.

    A point takes the code of its own polygon or pixel, which may be finer than the grid's cells.
    """
    raster = source.on_grid(job.grid, feedback) if isinstance(source, ClassPolygons) else source
    read = Reader(job, samples.coordinates, feedback)
    classes = read(raster, "DOMAIN_RASTER", "classes")
    if isinstance(source, ClassPolygons):
        at_points = source.codes_at(points, feedback)
    elif isinstance(source, np.ndarray):
        at_points = np.concatenate([classes.samples, classes.targets])
    else:
        at_points = classes_at(source, job.box, points, "DOMAIN_RASTER")
    return np.where(job.box.active().ravel(), classes.nodes, np.nan), at_points


def _stored_names(source: RasterSource | ClassPolygons) -> dict[int, str]:
    """Return the name of each code, if `source` is a file with a legend in its metadata; and otherwise no names."""
    if isinstance(source, (ClassPolygons, np.ndarray)):
        return {}
    with open_raster(source, "DOMAIN_RASTER") as dataset:
        legend = Legend.read(dataset.tags())
    return dict(zip(legend.codes, legend.names)) if legend else {}


def _warn_of_certainty(samples: Samples, certainty: np.ndarray, job: Job, feedback: Feedback) -> None:
    """Warn if simulated types are uncertain at samples that state none, or are too certain at held-out places.

    `certainty` is the share of the realizations that have the commonest type, at the samples and then the targets.
    """
    at_samples, at_targets = np.split(certainty, [len(samples)])
    is_doubtful = (at_samples > 0) & (at_samples < 1)
    if samples.domains is not None:
        is_doubtful &= samples.domains == ""
    if is_doubtful.any():
        text = tr(
            "At {count} samples the rock type differs between realizations. Each counts as its commonest type, and its "
            "cell has the measured value only in realizations with that type. Give DOMAIN_SAMPLE_FIELD if the types "
            "are known."
        )
        feedback.warn(text.format(count=np.count_nonzero(is_doubtful)))

    if job.targets is not None and (job.left_out or np.mean(at_targets == 1) > _SUSPICIOUSLY_CERTAIN):
        text = tr(
            "The simulated rock types are certain at the held-out places, probably since they were sampled there. The "
            "errors here are then smaller than a map's will be. To judge a map, give a TEST_INPUT that was not used to "
            "simulate the types."
        )
        feedback.warn(text)


def _with_stated_types(
    samples: Samples | None, map_codes: np.ndarray, code_of_label: dict[str, float], feedback: Feedback
) -> np.ndarray:
    """Return the code of each sample: that of the type which it states, or else its entry of `map_codes`.

    `samples.domains` holds text: a label in any case, a code, or nothing. A type that the map lacks gives NaN and a
    warning, or `InputError` if all samples state such types. Samples that contradict the map are warned of too.
    """
    if samples is None or samples.domains is None:
        return map_codes
    feedback.used("DOMAIN_SAMPLE_FIELD")  # so that it draws no warning of having no effect

    # Later entries win: an exact label over one in another case, and both over a code.
    code_of_text = {str(int(code)): code for code in code_of_label.values()}
    code_of_text.update({label.casefold(): code for label, code in code_of_label.items()})
    code_of_text.update(code_of_label)
    entries, entry_of_sample = np.unique(samples.domains, return_inverse=True)
    entry_codes = [code_of_text.get(entry, code_of_text.get(entry.casefold(), np.nan)) for entry in entries.tolist()]
    stated_codes = np.array(entry_codes)[entry_of_sample]

    states_type = samples.domains != ""
    is_unknown = states_type & np.isnan(stated_codes)
    if is_unknown.any():
        text = tr(
            "DOMAIN_SAMPLE_FIELD gives {count} samples a type such as '{label}', but the types on the grid are "
            "{labels}. Use the same names or numbers in both."
        ).format(count=is_unknown.sum(), label=samples.domains[is_unknown][0], labels=", ".join(code_of_label))
        if is_unknown.all():
            raise InputError(text)
        feedback.warn(text)

    contradicts_map = np.isfinite(stated_codes) & np.isfinite(map_codes) & (stated_codes != map_codes)
    if contradicts_map.any():
        text = tr(
            "{count} samples state another rock type than their place has. They inform their own type, and their "
            "cells do not hold their values. If they are many, check the map of rock types."
        )
        feedback.warn(text.format(count=np.count_nonzero(contradicts_map)))
    return np.where(states_type, stated_codes, map_codes)


def parse_boundaries(boundaries: object, labels: list[str]) -> np.ndarray:
    """Return BOUNDARIES as a Boolean matrix, which is true in row i and column j if type i may inform type j.

    `boundaries` holds rows of numbers, or text such as `1, 0; 1, 1`. `None` makes all boundaries hard. `InputError` is
    raised unless there is a 0 or a 1 for each pair of the `labels`, with a 1 somewhere on the diagonal.
    """
    type_count = len(labels)
    if boundaries is None:
        return np.eye(type_count, dtype=bool)
    if isinstance(boundaries, str):
        words = re.split(r"[\s,;\[\]()]+", boundaries)
    else:
        words = [str(entry) for entry in np.ravel(np.array(boundaries, dtype=object))]
    # Both 1.0 and True stand for 1.
    entries = [re.sub(r"\.0*$", "", word).replace("True", "1").replace("False", "0") for word in words if word]

    if len(entries) != type_count**2 or not set(entries) <= {"0", "1"}:
        text = tr(
            "BOUNDARIES must be {count} rows of {count} zeros and ones, for the types {labels} in that order, "
            "such as '{example}'."
        )
        example_rows = [",".join(map(str, row)) for row in np.eye(type_count, dtype=int)]
        raise InputError(text.format(count=type_count, labels=", ".join(labels), example="; ".join(example_rows)))
    informs = np.reshape(entries, (type_count, type_count)) == "1"
    if not informs.diagonal().any():
        raise InputError(tr("BOUNDARIES leaves out every type. Put a 1 on its diagonal for each type to simulate."))
    return informs


def parse_variograms(
    variograms: Mapping[str, Variogram | str] | str | None, labels: list[str]
) -> dict[str, Variogram | str]:
    """Return DOMAIN_VARIOGRAMS by label, from a mapping or from text such as `1: 1 spherical(50); 2: 1 gaussian(80)`.

    In text, an entry without a label belongs to the type at the same position among the `labels`. The models themselves
    are not parsed yet. `InputError` is raised for a type that does not exist.
    """
    models: dict[str, Variogram | str] = {}
    if isinstance(variograms, str):
        entries = [entry.strip() for entry in re.split(r"[;\n]", variograms) if entry.strip()]
        for position, entry in enumerate(entries):
            label, colon, model_text = entry.rpartition(":")
            if colon:
                label = label.strip()
            elif position < len(labels):
                label = labels[position]
            models[label] = model_text.strip()
    elif variograms:
        models = {str(label): model for label, model in variograms.items()}

    unknown_labels = [label for label in models if label not in labels]
    if unknown_labels:
        text = tr(
            "DOMAIN_VARIOGRAMS names the type '{label}', but the types are {labels}. Write 'type: model; type: model'."
        )
        raise InputError(text.format(label=unknown_labels[0], labels=", ".join(labels)))
    return models
