"""The model of classes: one truncated field if they are ordered, and otherwise a tree of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.parallel import slices
from ...data.samples import Samples
from ...data.sites import Sites, place
from ...data.suitability.strays import on_site
from ...data.tables.classes import as_classes
from ...kriging.points import PointKriging
from ...raster.legend import Legend
from ...raster.reading import RasterSource
from ...transform.declustering import background_spacing, cell_weights
from ...variogram.fitting.automatic import FEWEST_SAMPLES, sample_spacings
from ...variogram.model import Variogram
from ...variogram.regularization import regularize
from ...variogram.text import as_variogram
from ..base import Summary
from ..job import Job
from ..surface import Reader, Surface
from ..variograms import labelled_text, with_sill
from ..varying.local import polynomial
from .fitting import LEAST_NUGGET, Intervals, fit_fields
from .latent import Latent
from .thresholds import fit_thresholds
from .tree import Groups, binary_splits, class_order, count_contacts, warn_of_order

# The samples' proportions are not the ground's. So each realization shifts the thresholds, and the slopes of any
# trend, with these prior standard deviations, as far as the samples allow.
_LEVEL_SPREAD, _SLOPE_SPREAD = 0.5, 0.3
_DEPTH_KNOTS = 6
_DRAWS, _PLACES_AT_ONCE = 256, 16_384
_FEW_OF_A_CLASS, _FEW_SAMPLES = 3, 30


@dataclass(frozen=True, eq=False)
class Arrangement:
    """How the classes lie; `Categories` explains each."""

    trend: Sequence[RasterSource] = ()
    ordered: bool = False
    order: Sequence[object] | None = None
    trend_order: int = 0
    depth_trend: bool = True


@dataclass(frozen=True, eq=False)
class Split:
    """A place is in group g if the field plus the `columns` times their coefficients lies above edge g.

    The coefficients are `slopes` plus `spreads` times those that `latent` draws, at the samples `rows`.
    """

    groups: Groups
    rows: np.ndarray
    edges: np.ndarray
    columns: tuple[Surface, ...]
    slopes: np.ndarray
    spreads: np.ndarray
    variogram: Variogram
    latent: Latent

    def coefficients(self, drawn: np.ndarray) -> np.ndarray:
        return self.slopes[:, None] + self.spreads[:, None] * drawn

    def chances(self, means: np.ndarray, variance: np.ndarray) -> np.ndarray:
        """Of each group, `(groups, places)`, averaged over the draws of `means` `(places, draws)`."""
        std = np.sqrt(np.maximum(variance, 1e-12))[:, None]
        below = [ndtr((edge - means) / std).mean(axis=1) for edge in self.edges[1:-1]]
        return np.diff(below, axis=0, prepend=0, append=1)


@dataclass(frozen=True, eq=False)
class ClassModel:
    """`classes` numbers each sample's class within the `legend`, and `order` all classes if they have one."""

    job: Job
    samples: Samples
    classes: np.ndarray
    legend: Legend
    order: list[int] | None
    sites: Sites
    splits: tuple[Split, ...]

    @classmethod
    def of(cls, arrangement: Arrangement, job: Job, feedback: Feedback) -> ClassModel:
        if job.samples is None:
            raise InputError(tr("{name} is missing. Give a point layer.").format(name="INPUT"))
        samples = _weighted(on_site(as_classes(job.samples), job.grid, feedback), job, feedback)
        legend, order = Legend.of(samples.classes or {}), None
        classes, weights = np.searchsorted(legend.codes, samples.values), np.asarray(samples.weights)
        _describe_classes(legend, classes, weights, feedback)
        points = (samples.coordinates - job.box.corner) / np.sqrt(sample_spacings(samples.coordinates))
        contacts, present = count_contacts(points, classes, len(legend)), np.unique(classes).tolist()
        tree: list[Groups]
        if arrangement.ordered or arrangement.order is not None:
            feedback.used("ORDERED", "CLASS_ORDER")
            order = class_order(legend.names, arrangement.order)
            legend, tree = Legend.of(samples.classes or {}, order), [tuple((one,) for one in order if one in present)]
            warn_of_order(contacts, order, legend.names, feedback)
        else:
            tree = binary_splits(contacts, present)
        sites = place(samples.coordinates, job.box, job.settings.snap)
        model = cls(job, samples, classes, legend, order, sites, ())
        model._describe_sites(feedback)
        columns = _columns(arrangement, samples, job, feedback)
        return replace(model, splits=model._splits(tree, columns, feedback) if len(present) > 1 else ())

    def _splits(self, tree: list[Groups], columns: tuple[Surface, ...], feedback: Feedback) -> tuple[Split, ...]:
        design = np.column_stack([column.at_samples(len(self.classes)) for column in columns])
        regressions, fields = [], []
        for groups in tree:
            group_of = np.full(len(self.legend), -1)
            for number, members in enumerate(groups):
                group_of[list(members)] = number
            rows = np.flatnonzero(group_of[self.classes] >= 0)
            own = group_of[self.classes[rows]]
            edges, slopes = fit_thresholds(own, design[rows, 1:], np.asarray(self.samples.weights)[rows] + 1e-9)
            trend = np.einsum("ij,j->i", design[rows, 1:], slopes)
            regressions.append((rows, edges, np.concatenate([[0.0], slopes])))
            fields.append(Intervals(self.samples.coordinates[rows], edges[own] - trend, edges[own + 1] - trend))
        spreads, splits = np.array([_LEVEL_SPREAD, *[_SLOPE_SPREAD] * (len(columns) - 1)]), []
        variograms = self._variograms(fields, feedback)
        for number, (groups, (rows, edges, slopes), field, model) in enumerate(
            zip(tree, regressions, fields, variograms)
        ):
            text = tr("Field {number} parts {groups}. Its variogram is {model}.")
            feedback.note(text.format(number=number + 1, groups=self.describe(groups), model=model))
            placed = replace(field, coordinates=self.sites.coordinates[rows])
            latent = Latent.of(placed, design[rows] * spreads, model, self.job.settings.threads, feedback)
            splits.append(Split(groups, rows, edges, columns, slopes, spreads, model, latent))
            feedback.progress((number + 1) / len(tree))
        return tuple(splits)

    def _variograms(self, fields: list[Intervals], feedback: Feedback) -> list[Variogram]:
        """Each field's part of VARIOGRAM, or else its leading model, or else a fitted one."""
        given, models = self.job.given, list[Variogram]()
        parts = [given.part(f"field {number}", feedback) for number in range(1, len(fields) + 1)]
        stated = [part or (given.leading and given.main(feedback)) for part in parts]
        fitted: Sequence[Variogram | None] = [None] * len(fields)
        if not all(stated):
            count = len(self.classes)
            if count < FEWEST_SAMPLES:
                text = tr(
                    "{count} samples are too few to fit a variogram; it takes {least}. Add samples, or give VARIOGRAM."
                )
                raise InputError(text.format(count=count, least=FEWEST_SAMPLES))
            if count < _FEW_SAMPLES:
                feedback.warn(
                    tr("With only {count} samples the fitted variogram is a rough guess.").format(count=count)
                )
            fitted = fit_fields(fields, self.order is None, feedback)
        for text_or_model, own in zip(stated, fitted):
            model = as_variogram(text_or_model or own or "")
            if abs(model.sill - 1) > 1e-6:
                feedback.note(tr("A field of classes has a sill of 1, so VARIOGRAM was scaled to that."))
                model = with_sill(regularize(model, feedback), 1)
            models.append(
                model if model.nugget >= LEAST_NUGGET else with_sill(replace(model, nugget=LEAST_NUGGET * 1.01), 1)
            )
        return models

    def _describe_sites(self, feedback: Feedback) -> None:
        box, nodes = self.job.box, self.sites.nodes
        if not self.job.settings.snap or self.job.targets is not None:
            return
        held = np.full(box.size + 1, -1, dtype=np.int8)  # the last is for the samples outside
        held[nodes[nodes >= 0]] = self.classes[nodes >= 0]
        in_cell = held[box.locate(self.samples.coordinates)]
        if outvoted := np.count_nonzero((in_cell >= 0) & (in_cell != self.classes)):
            text = tr(
                "{count} samples share a cell with one of another class that lies nearer its centre. The cell takes "
                "that class, and they shape the contacts around it. Smaller cells would honour them too."
            )
            feedback.warn(text.format(count=outvoted))

    def describe(self, groups: Groups) -> str:
        return " | ".join(", ".join(self.legend.names[one] for one in members) for members in groups)

    @property
    def summary(self) -> Summary:
        models = {f"field {number}": split.variogram for number, split in enumerate(self.splits, 1)}
        chosen: dict[str, object] = {"fields": [self.describe(split.groups) for split in self.splits]}
        continuity = tuple((split.variogram, None) for split in self.splits[:1])
        text, name = labelled_text(None, models), self.samples.name
        return Summary(
            (name,),
            text,
            len(self.classes),
            chosen=chosen,
            continuity=continuity,
            legend=self.legend,
            classified=self.samples,
        )

    def predict(self, places: np.ndarray, feedback: Feedback) -> Chances:
        """If the job's targets are `left_out`, they must be few enough for every field's approximation to hold all."""
        chances = np.isin(np.arange(len(self.legend)), self.classes)[:, None] * np.ones(len(places))
        for number, split in enumerate(self.splits):
            own = self._chances(number, split, places, feedback)
            for members, chance in zip(split.groups, own):
                chances[list(members)] *= chance
        return Chances(np.array(self.legend.codes), chances)

    def _chances(self, number: int, split: Split, places: np.ndarray, feedback: Feedback) -> np.ndarray:
        job, generator = self.job, np.random.default_rng(number)
        field, drawn = split.latent.draw(lambda _, rows: generator.normal(size=(rows, _DRAWS)), feedback)
        kriging, found = PointKriging(split.variogram, self.sites.take(split.rows), False, job.settings.threads), []
        for part in slices(len(places), _PLACES_AT_ONCE):
            means, variance = kriging.at(job.coordinates(places[part]), field, feedback.muted())
            columns = np.column_stack([column.at(places[part], job) for column in split.columns])
            found.append(split.chances(means + columns @ split.coefficients(drawn), variance))
        chances = np.concatenate(found, axis=1)
        if job.left_out:
            _, own, wanted = np.intersect1d(split.rows[split.latent.first], places, return_indices=True)
            mean, variance = split.latent.approximation.left_out[:, own]
            trend = split.slopes @ [column.at(places[wanted], job) for column in split.columns]
            chances[:, wanted] = split.chances((mean + trend)[:, None], variance)
        return chances


@dataclass(frozen=True, eq=False)
class Chances:
    """The `probabilities` `(classes, places)` of the classes with these `codes`, which have no order of size."""

    codes: np.ndarray
    probabilities: np.ndarray

    def moments(self) -> np.ndarray:
        raise _no_amounts()

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        raise _no_amounts()

    def exceedance(self, threshold: float) -> np.ndarray:
        raise _no_amounts()


def _no_amounts() -> InputError:
    return InputError(
        tr("Classes have no mean, quantiles or exceedance. Simulate them, and ask for their probabilities.")
    )


def _weighted(samples: Samples, job: Job, feedback: Feedback) -> Samples:
    if len(samples) < 2:
        raise InputError(tr("All samples lie at one place. Add others, or for a map give an EXTENT or a TEMPLATE."))
    if samples.weights is not None:
        feedback.used("WEIGHT_FIELD")
        return samples
    feedback.used("DECLUSTER")
    if not job.distribution.decluster or len(samples) < FEWEST_SAMPLES:
        return replace(samples, weights=np.ones(len(samples)))
    return replace(samples, weights=cell_weights(samples.coordinates, background_spacing(samples.coordinates)))


def _describe_classes(legend: Legend, classes: np.ndarray, weights: np.ndarray, feedback: Feedback) -> None:
    counts, shares = (np.bincount(classes, one, len(legend)) for one in (None, weights / weights.sum()))
    for code, name, count, share in zip(legend.codes, legend.names, counts, shares):
        text = tr("Class {code} is '{name}': {count} samples, which stand for {share:.1%} of the ground.")
        feedback.note(text.format(code=code, name=name, count=count, share=share))
        if count < _FEW_OF_A_CLASS:
            text = tr("The class '{name}' has {count} samples, so its extent is a rough guess. Check its spelling.")
            feedback.warn(text.format(name=name, count=count))


def _columns(arrangement: Arrangement, samples: Samples, job: Job, feedback: Feedback) -> tuple[Surface, ...]:
    """A constant, and then what the proportions follow, standardized at the samples."""
    read, count = Reader(job, samples.coordinates, feedback), len(samples)
    surfaces = [read.filled(source, "TREND") for source in arrangement.trend]
    if any(not np.ptp(surface.samples) for surface in surfaces):
        feedback.warn(
            tr("The trend raster '{name}' is the same at all samples, so it has no effect.").format(name="TREND")
        )
    surfaces += polynomial(arrangement.trend_order, read) if arrangement.trend_order else []
    if job.box.dimensions == 3:
        feedback.used("DEPTH_TREND")
    if job.box.dimensions == 3 and arrangement.depth_trend:
        feedback.note(tr("The proportions change with height, as the samples' do."))
        heights = polynomial(1, replace(read, feedback=Feedback().muted()))[2]
        knots = np.unique(np.quantile(heights.samples, np.linspace(0, 1, _DEPTH_KNOTS)))
        surfaces += [heights.map(lambda z, a=a, b=b: np.clip(z, a, b)) for a, b in zip(knots, knots[1:])]
    columns = [Surface.constant(1.0)]
    for surface in surfaces:
        centre, spread = float(surface.at_samples(count).mean()), float(surface.at_samples(count).std())
        if spread > 1e-7 * abs(centre):
            columns.append(surface.map(lambda part, centre=centre, spread=spread: (part - centre) / spread))
    return tuple(columns)
