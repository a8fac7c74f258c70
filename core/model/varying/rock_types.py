"""Which rock type each cell and each sample has, and which types inform which."""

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
from ...raster.reading import RasterSource, classes_at, opened
from ...variogram.model import Variogram
from ...variogram.text import warn_of_commas
from ..job import Job
from ..surface import Reader, Surface
from .simulated_types import SimulatedTypes

_SEEN = 0.9  # of held-out places


@dataclass(frozen=True, eq=False)
class ClassPolygons:
    """Features, each a code and its polygons. Where they overlap, the later one counts."""

    features: Sequence[tuple[float, Sequence[Polygon]]]

    @property
    def described(self) -> dict[str, np.ndarray]:
        """For the metadata."""
        rings = [ring for _, polygons in self.features for polygon in polygons for ring in polygon]
        return {"codes": np.array([code for code, _ in self.features]), "vertices": np.concatenate(rings)}

    def on_grid(self, grid: Grid, feedback: Feedback) -> np.ndarray:
        classes = np.full((grid.rows, grid.columns), np.nan, dtype=np.float32)
        for code, polygons in self.features:
            feedback.check()
            paint(classes, polygons, code, grid)
        return classes

    def at(self, coordinates: np.ndarray, feedback: Feedback) -> np.ndarray:
        classes = np.full(len(coordinates), np.nan)
        for code, polygons in self.features:
            feedback.check()
            classes[contains(polygons, coordinates[:, :2])] = code
        return classes


@dataclass(frozen=True, eq=False)
class Domains:
    """Rock types or other classes, each with its own distribution and variogram.

    `classes` holds whole numbers; `names` may label them. `variograms` maps a label to its model.
    In `boundaries`, row i and column j is 1 if type i may inform type j, with the types in rising
    order; by default all are hard. A type whose own entry is 0 is not simulated.

    A stack from `Categories`, as a file or an array, gives each realization the types of its own number. Its
    boundaries are by default soft where the samples show no jump across them.
    """

    classes: RasterSource | ClassPolygons
    variograms: Mapping[str, Variogram | str] | str | None = parameter("DOMAIN_VARIOGRAMS")
    boundaries: Sequence[Sequence[float]] | np.ndarray | str | None = parameter("BOUNDARIES")
    names: Mapping[int, str] | None = None


@dataclass(frozen=True, eq=False)
class RockTypes:
    """The code at each kept node, sample and target, or NaN; and all `codes` in rising order, with their `labels`.

    Of `simulated` types, those are the commonest codes.
    """

    classes: Surface
    codes: np.ndarray
    labels: list[str]
    simulated: SimulatedTypes | None = None

    def cells(self, code: float) -> np.ndarray:
        """Whether each node has the type, in any realization."""
        return (
            self.classes.nodes == code
            if self.simulated is None
            else self.simulated.shares(self.simulated.nodes, code) > 0
        )

    def targets(self, code: float, job: Job) -> np.ndarray:
        """Each target's chance of having the type. A sample that is left out keeps its own."""
        if self.simulated is None or job.left_out:
            return (self.classes.targets == code).astype(float)
        return self.simulated.shares(self.simulated.points[:, len(self.classes.samples) :], code)

    @classmethod
    def read(cls, domains: Domains, samples: Samples, job: Job, feedback: Feedback) -> RockTypes:
        """A sample has the type that it states, or else that of its very place, whatever its cell's centre has."""
        source, points = domains.classes, np.concatenate([samples.coordinates, job.target_coordinates])
        warn_of_commas(domains.variograms, feedback)
        simulated = None if isinstance(source, ClassPolygons) else SimulatedTypes.read(source, points, job, feedback)
        if simulated:
            nodes, (at_points, certainty) = (
                simulated.likeliest(simulated.nodes)[0],
                simulated.likeliest(simulated.points),
            )
            codes = simulated.codes
            _warn_of_unsure(samples, certainty, job, feedback)
        else:
            nodes, at_points = _single_map(source, samples, points, job, feedback)
            codes = np.union1d(nodes[np.isfinite(nodes)], at_points[np.isfinite(at_points)])
        if np.any(codes != np.round(codes)):
            text = tr("The rock types must be whole numbers, but one is {value:g}. Give a map or a stack of classes.")
            raise InputError(text.format(value=codes[codes != np.round(codes)][0]))
        if len(codes) > MOST_CLASSES:
            raise InputError(
                tr(
                    "The rock types must be whole numbers, at most {most} different ones; there are {count}. "
                    "Reclassify DOMAIN_RASTER, or choose another DOMAIN_FIELD."
                ).format(most=MOST_CLASSES, count=len(codes))
            )
        names = domains.names or _stored_names(source)
        labels = [names.get(int(code), str(int(code))) for code in codes]
        at_samples, at_targets = (
            _as_stated(members, found, dict(zip(labels, codes)), feedback)
            for members, found in zip((samples, job.targets), np.split(at_points, [len(samples)]))
        )
        feedback.note(tr("Rock types, in the order of BOUNDARIES: {labels}.").format(labels=", ".join(labels)))
        if np.isnan(at_samples).any():
            feedback.warn(
                tr("{count} samples lie in no rock type, and are left out.").format(count=np.isnan(at_samples).sum())
            )
        return cls(Surface(nodes, at_samples, at_targets), codes, labels, simulated)


def _single_map(
    source: RasterSource | ClassPolygons, samples: Samples, points: np.ndarray, job: Job, feedback: Feedback
) -> tuple[np.ndarray, np.ndarray]:
    """The codes at the kept nodes, and at the `points`."""
    raster = source.on_grid(job.grid, feedback) if isinstance(source, ClassPolygons) else source
    classes = Reader(job, samples.coordinates, feedback)(raster, "DOMAIN_RASTER", "classes")
    if isinstance(source, ClassPolygons):
        at_points = source.at(points, feedback)
    elif isinstance(source, np.ndarray):
        at_points = np.concatenate([classes.samples, classes.targets])
    else:
        at_points = classes_at(source, job.box, points, "DOMAIN_RASTER")
    return np.where(job.box.active().ravel(), classes.nodes, np.nan), at_points


def _stored_names(source: RasterSource | ClassPolygons) -> dict[int, str]:
    if isinstance(source, (ClassPolygons, np.ndarray)):
        return {}
    with opened(source, "DOMAIN_RASTER") as dataset:
        legend = Legend.read(dataset.tags())
    return dict(zip(legend.codes, legend.names)) if legend else {}


def _warn_of_unsure(samples: Samples, certainty: np.ndarray, job: Job, feedback: Feedback) -> None:
    """`certainty` is the share of the realizations that have the commonest type, at the samples and the targets."""
    unsure = (certainty > 0) & (certainty < 1)
    unstated = np.ones(len(samples), dtype=bool) if samples.domains is None else samples.domains == ""
    if count := np.count_nonzero(unsure[: len(samples)] & unstated):
        text = tr(
            "At {count} samples the rock type differs between realizations. They count as the commonest there, and "
            "their cells hold their values only under that. Give DOMAIN_SAMPLE_FIELD if the types are known."
        )
        feedback.warn(text.format(count=count))
    if job.targets is not None and (job.left_out or np.mean(certainty[len(samples) :] == 1) > _SEEN):
        text = tr(
            "The simulated rock types are certain at the held-out places, probably since they were sampled there. "
            "These scores are then better than a map's will be. For those, give a TEST_INPUT that the types never saw."
        )
        feedback.warn(text)


def _as_stated(
    samples: Samples | None, of_places: np.ndarray, codes: dict[str, float], feedback: Feedback
) -> np.ndarray:
    """The codes of the types that the samples state, and `of_places` for those that state none."""
    if samples is None or samples.domains is None:
        return of_places
    feedback.used("DOMAIN_SAMPLE_FIELD")
    known = {
        **{str(int(code)): code for code in codes.values()},
        **{label.casefold(): code for label, code in codes.items()},
        **codes,
    }
    labels, which = np.unique(samples.domains, return_inverse=True)
    stated = np.array([known.get(label, known.get(label.casefold(), np.nan)) for label in labels.tolist()])[which]
    given = samples.domains != ""
    unknown = given & np.isnan(stated)
    if unknown.any():
        text = tr(
            "DOMAIN_SAMPLE_FIELD gives {count} samples a type such as '{label}', but the types on the grid are "
            "{labels}. Use the same names or numbers in both."
        ).format(count=unknown.sum(), label=samples.domains[unknown][0], labels=", ".join(codes))
        if unknown.all():
            raise InputError(text)
        feedback.warn(text)
    differing = np.count_nonzero(np.isfinite(stated + of_places) & (stated != of_places))
    if differing:
        text = tr(
            "{count} samples state another rock type than their place has. They inform their own type, and their "
            "cells do not hold their values."
        )
        feedback.warn(text.format(count=differing))
    return np.where(given, stated, of_places)


def parse_boundaries(given: object, labels: list[str]) -> np.ndarray:
    """The logic matrix, from rows of numbers or from text such as `1, 0; 1, 1`."""
    if given is None:
        return np.eye(len(labels), dtype=bool)
    words = (
        re.split(r"[\s,;\[\]()]+", given)
        if isinstance(given, str)
        else [str(x) for x in np.ravel(np.array(given, dtype=object))]
    )
    entries = [re.sub(r"\.0*$", "", word).replace("True", "1").replace("False", "0") for word in words if word]
    if len(entries) != len(labels) ** 2 or not set(entries) <= {"0", "1"}:
        raise InputError(
            tr(
                "BOUNDARIES must be {count} rows of {count} zeros and ones, for the types {labels} in that order, "
                "such as '{example}'."
            ).format(
                count=len(labels),
                labels=", ".join(labels),
                example="; ".join(",".join(map(str, row)) for row in np.eye(len(labels), dtype=int)),
            )
        )
    matrix = np.reshape(entries, (len(labels),) * 2) == "1"
    if not matrix.diagonal().any():
        raise InputError(tr("BOUNDARIES leaves out every type. Put a 1 on its diagonal for each type to simulate."))
    return matrix


def parse_variograms(
    given: Mapping[str, Variogram | str] | str | None, labels: list[str]
) -> dict[str, Variogram | str]:
    """Each type's model, from a mapping or from text such as `1: 1 spherical(50); 2: 1 exponential(80)`."""
    models: dict[str, Variogram | str] = {}
    if isinstance(given, str):
        entries = [entry.strip() for entry in re.split(r"[;\n]", given) if entry.strip()]
        for entry, position in zip(entries, labels + [""] * len(entries)):
            label, colon, text = entry.rpartition(":")
            models[label.strip() if colon else position] = text.strip()
    elif given:
        models = {str(label): model for label, model in given.items()}
    unknown = [label for label in models if label not in labels]
    if unknown:
        raise InputError(
            tr(
                "DOMAIN_VARIOGRAMS names the type '{label}', but the types are {labels}. Write 'type: model; type: "
                "model'."
            ).format(label=unknown[0], labels=", ".join(labels))
        )
    return models
