"""The model of classes: one truncated field if they are ordered, and otherwise a tree of them.

Classes such as soil types cannot be kriged as numbers. So they are cut from unseen Gaussian fields, at thresholds that
give each its proportion (Matheron and others, 1987). A *split* is one such field. Its thresholds, the *edges*, part
some classes into *groups*. Ordered classes need one split, with a group for each class. Others get a tree of splits
into two groups, with independent fields (Madani and Emery, 2015).

A class has a *code*, which is its value in the samples and the results, and a *number*, which is its position in the
legend. `places` are numbers of the nodes of the job's box; or, if the job has targets (points to predict at), of those.

A `Surface` holds a quantity at the nodes, the samples and the targets, and a `Reader` reads rasters as surfaces.
`feedback.used` keeps a given parameter from drawing the warning that it had no effect.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.special import ndtr

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.parallel import slices
from ...data.samples import Samples
from ...data.sites import Sites, place_on_grid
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
from ..drift import CONSTANT_SPREAD
from ..job import Job
from ..surface import Reader, Surface
from ..variograms import labelled_text, warn_of_rough_fit, with_sill
from ..varying.local import polynomial, warn_of_constant_trend
from .fitting import LEAST_NUGGET, Intervals, fit_fields
from .latent import Latent
from .thresholds import fit_thresholds
from .tree import Groups, binary_splits, class_order, count_contacts, warn_of_order

# The samples' proportions are not the ground's. So each realization shifts the edges, and the slopes of any trend, as
# far as the samples allow. These are the prior standard deviations of those shifts. Both are judgements.
_LEVEL_SPREAD = 0.5
_SLOPE_SPREAD = 0.3

# These are judgements too.
_DEPTH_KNOTS = 6  # the heights between which the trend with depth is straight
_DRAWS = 256  # of the field at the samples, over which predicted probabilities are averaged
_PLACES_AT_ONCE = 16_384  # with all those draws, they take 32 MB
_FEW_OF_A_CLASS = 3  # a class with fewer samples is warned of

# Guards against rounding and zeros, too small to matter otherwise.
_LEAST_WEIGHT = 1e-9  # added to each sample's, since all those of a split may be zero
_LEAST_VARIANCE = 1e-12  # of kriging, which is zero at a sample
_SILL_TOLERANCE = 1e-6  # within which a sill counts as 1
_NUGGET_MARGIN = 1.01  # on the least nugget, so that scaling the sill back to 1 leaves it above that


@dataclass(frozen=True, eq=False)
class Arrangement:
    """What the user says of how the classes lie.

    Attributes
    ----------
    trend
        Rasters that the proportions follow.
    ordered
        Whether each class touches only its neighbours in sorted order.
    order
        The names of the classes in another such order. If it is given, the classes are ordered.
    trend_order
        The order of a polynomial in the coordinates that the proportions follow: 0 for none, 1 or 2.
    depth_trend
        Whether, in 3D, the proportions follow the height.
    """

    trend: Sequence[RasterSource] = ()
    ordered: bool = False
    order: Sequence[object] | None = None
    trend_order: int = 0
    depth_trend: bool = True


@dataclass(frozen=True, eq=False)
class Split:
    """One Gaussian field, and the groups of classes that it parts.

    A place is in group g if the field plus the trend lies between `edges[g]` and `edges[g + 1]`. The trend is the sum
    of the `columns` times their coefficients.

    Attributes
    ----------
    groups
        The numbers of the classes in each group, from low to high.
    rows
        The numbers of the samples that have any of those classes. Only they tell of this field.
    edges
        `(groups + 1,)`, rising from -∞ to ∞.
    columns
        The trend's regressors, of which the first is the constant 1.
    slopes
        `(columns,)`, the fitted coefficients. That of the constant is 0.
    spreads
        `(columns,)`, the prior standard deviations of a realization's coefficients about those.
    variogram
        That of the field, with a sill of 1.
    latent
        Draws the field at the samples `rows`, and the coefficients' departures in units of `spreads`.
    """

    groups: Groups
    rows: np.ndarray
    edges: np.ndarray
    columns: tuple[Surface, ...]
    slopes: np.ndarray
    spreads: np.ndarray
    variogram: Variogram
    latent: Latent

    def coefficients(self, departures: np.ndarray) -> np.ndarray:
        """Return the trend's coefficients `(columns, draws)`, given the `departures` that `latent` has drawn."""
        return self.slopes[:, None] + self.spreads[:, None] * departures

    def chances(self, means: np.ndarray, variance: np.ndarray) -> np.ndarray:
        """Return the probability of each group, `(groups, places)`, averaged over some draws.

        In each draw, the field plus the trend is normal, with `means` `(places, draws)` and `variance` `(places,)`.
        """
        std = np.sqrt(np.maximum(variance, _LEAST_VARIANCE))[:, None]
        chances_below = [ndtr((edge - means) / std).mean(axis=1) for edge in self.edges[1:-1]]
        return np.diff(chances_below, axis=0, prepend=0, append=1)


@dataclass(frozen=True, eq=False)
class _Regression:
    """A split before it has a variogram. Its `rows`, `edges` and `slopes` are as in `Split`.

    `intervals` say where the field itself lies at each of the samples `rows`, under the fitted trend.
    """

    rows: np.ndarray
    edges: np.ndarray
    slopes: np.ndarray
    intervals: Intervals


@dataclass(frozen=True, eq=False)
class ClassModel:
    """The model of a variable whose values are classes.

    Attributes
    ----------
    job
        What the model was built for.
    samples
        The cleaned samples, with their declustering weights.
    classes
        The number of each sample's class.
    legend
        The classes' codes and names.
    order
        The numbers of all classes in their order, or `None` if they have none.
    sites
        Where each sample conditions the fields, after any move to the centre of its cell.
    splits
        The fields, each before those that part its groups further. There are none if only one class occurs.
    """

    job: Job
    samples: Samples
    classes: np.ndarray
    legend: Legend
    order: list[int] | None
    sites: Sites
    splits: tuple[Split, ...]

    @classmethod
    def of(cls, arrangement: Arrangement, job: Job, feedback: Feedback) -> ClassModel:
        """Build the model from the job's samples: choose the splits, and fit their edges, trends and variograms.

        `InputError` is raised if there are no samples, or too few.
        """
        if job.samples is None:
            raise InputError(tr("{name} is missing. Give a point layer.").format(name="INPUT"))
        # Each distinct value is a class. Gaps and strays off the grid are dropped, and repeated places are merged.
        samples = on_site(as_classes(job.samples), job.grid, feedback)
        samples = _with_declustering_weights(samples, job, feedback)
        legend = Legend.of(samples.classes or {})
        classes = np.searchsorted(legend.codes, samples.values)
        present_classes = np.unique(classes).tolist()
        _describe_classes(legend, classes, np.asarray(samples.weights), feedback)

        # Samples are far denser within holes than between them. The roots of the spacings make up for half of that.
        points = (samples.coordinates - job.box.corner) / np.sqrt(sample_spacings(samples.coordinates))
        contacts = count_contacts(points, classes, len(legend))
        order = None
        tree: list[Groups]
        if arrangement.ordered or arrangement.order is not None:
            feedback.used("ORDERED", "CLASS_ORDER")
            order = class_order(legend.names, arrangement.order)
            legend = Legend.of(samples.classes or {}, order)  # only the colours change, and not the numbers
            tree = [tuple((number,) for number in order if number in present_classes)]
            warn_of_order(contacts, order, legend.names, feedback)
        else:
            tree = binary_splits(contacts, present_classes)

        sites = place_on_grid(samples.coordinates, job.box, job.settings.snap)
        model = cls(job=job, samples=samples, classes=classes, legend=legend, order=order, sites=sites, splits=())
        model._warn_of_shared_cells(feedback)
        columns = _trend_columns(arrangement, samples, job, feedback)
        if len(present_classes) < 2:
            return model
        return replace(model, splits=model._fit_splits(tree, columns, feedback))

    def _fit_splits(self, tree: list[Groups], columns: tuple[Surface, ...], feedback: Feedback) -> tuple[Split, ...]:
        """Return a split for each entry of the `tree`, with a trend on the `columns`, whose first is constant."""
        design = np.column_stack([column.at_samples(len(self.classes)) for column in columns])
        regressions = [self._regress(groups, design) for groups in tree]
        variograms = self._choose_variograms([regression.intervals for regression in regressions], feedback)
        spreads = np.full(len(columns), _SLOPE_SPREAD)
        spreads[0] = _LEVEL_SPREAD

        splits = []
        for number, (groups, regression, variogram) in enumerate(zip(tree, regressions, variograms), 1):
            text = tr("Field {number} parts {groups}. Its variogram is {model}.")
            feedback.note(text.format(number=number, groups=self.describe(groups), model=variogram))
            rows = regression.rows
            at_sites = replace(regression.intervals, coordinates=self.sites.coordinates[rows])
            split = Split(
                groups=groups,
                rows=rows,
                edges=regression.edges,
                columns=columns,
                slopes=regression.slopes,
                spreads=spreads,
                variogram=variogram,
                latent=Latent.of(at_sites, design[rows] * spreads, variogram, self.job.settings.threads, feedback),
            )
            splits.append(split)
            feedback.progress(number / len(tree))
        return tuple(splits)

    def _regress(self, groups: Groups, design: np.ndarray) -> _Regression:
        """Fit the edges and the trend that part the `groups`. `design` `(samples, columns)` starts with a constant."""
        group_of_class = np.full(len(self.legend), -1)
        for group, members in enumerate(groups):
            group_of_class[list(members)] = group
        rows = np.flatnonzero(group_of_class[self.classes] >= 0)
        sample_groups = group_of_class[self.classes[rows]]

        regressors = design[rows, 1:]  # the edges take the constant's place
        weights = np.asarray(self.samples.weights)[rows] + _LEAST_WEIGHT
        edges, slopes = fit_thresholds(sample_groups, regressors, weights)
        trend = np.einsum("ij,j->i", regressors, slopes)
        intervals = Intervals(
            coordinates=self.samples.coordinates[rows],
            low=edges[sample_groups] - trend,
            high=edges[sample_groups + 1] - trend,
        )
        return _Regression(rows, edges, np.concatenate([[0.0], slopes]), intervals)

    def _choose_variograms(self, fields: list[Intervals], feedback: Feedback) -> list[Variogram]:
        """Return a variogram with a sill of 1 for each of the `fields`.

        It is the part of VARIOGRAM that is labelled `field 1`, `field 2` and so on, or else the part without a label,
        or else a fitted one. `InputError` is raised if one must be fitted, and the samples are too few.
        """
        given_variograms = self.job.given_variograms
        models: list[Variogram | str | None] = []
        for number in range(1, len(fields) + 1):
            model: Variogram | str | None = given_variograms.part(f"field {number}", feedback)
            if not model and given_variograms.leading is not None:
                model = given_variograms.main(feedback)
            models.append(model)

        if not all(models):
            sample_count = len(self.classes)
            if sample_count < FEWEST_SAMPLES:
                text = tr(
                    "{count} samples are too few to fit a variogram; it takes {least}. Add samples, or give VARIOGRAM."
                )
                raise InputError(text.format(count=sample_count, least=FEWEST_SAMPLES))
            warn_of_rough_fit(sample_count, feedback)
            fitted_models = fit_fields(fields, may_have_nugget=self.order is None, feedback=feedback)
            models = [model or fitted_model for model, fitted_model in zip(models, fitted_models)]
        return [_as_field_variogram(as_variogram(model), feedback) for model in models if model]

    def _warn_of_shared_cells(self, feedback: Feedback) -> None:
        """Warn of the samples whose cell takes another class, from a sample that was snapped to its centre."""
        if not self.job.settings.snap or self.job.targets is not None:
            return
        box, nodes = self.job.box, self.sites.nodes  # the node that each site lies on, or -1
        class_of_cell = np.full(box.size + 1, -1, dtype=np.int8)  # the last is for the samples outside, in cell -1
        class_of_cell[nodes[nodes >= 0]] = self.classes[nodes >= 0]
        cell_classes = class_of_cell[box.locate(self.samples.coordinates)]
        overruled_count = np.count_nonzero((cell_classes >= 0) & (cell_classes != self.classes))
        if overruled_count:
            text = tr(
                "{count} samples share a cell with one of another class that lies nearer its centre. The cell takes "
                "that class, and they shape the contacts around it. Smaller cells would honour them too."
            )
            feedback.warn(text.format(count=overruled_count))

    def describe(self, groups: Groups) -> str:
        """Return the names of the classes in the `groups` as text, such as `sand, loam | clay`."""
        group_texts = []
        for members in groups:
            group_texts.append(", ".join(self.legend.names[number] for number in members))
        return " | ".join(group_texts)

    @property
    def summary(self) -> Summary:
        """What a run tells its caller. The first field, which all samples tell of, stands for the continuity."""
        variograms = {f"field {number}": split.variogram for number, split in enumerate(self.splits, 1)}
        return Summary(
            names=(self.samples.name,),
            variogram=labelled_text(None, variograms),
            samples_used=len(self.classes),
            chosen={"fields": [self.describe(split.groups) for split in self.splits]},
            continuity=tuple((split.variogram, None) for split in self.splits[:1]),
            legend=self.legend,
            classified=self.samples,
        )

    def predict(self, places: np.ndarray, feedback: Feedback) -> Chances:
        """Return the probability of each class at `places`: the product of those of its groups in all splits.

        A class that no sample has gets 0. If the job's targets are `left_out`, the samples must be few enough for each
        field's approximation to hold them all.
        """
        chances = np.zeros((len(self.legend), len(places)))
        chances[np.unique(self.classes)] = 1
        for number, split in enumerate(self.splits):
            group_chances = self._group_chances(split, places, seed=number, feedback=feedback)
            for members, chance in zip(split.groups, group_chances):
                chances[list(members)] *= chance
        return Chances(np.array(self.legend.codes), chances)

    def _group_chances(self, split: Split, places: np.ndarray, seed: int, feedback: Feedback) -> np.ndarray:
        """Return the probability `(groups, places)` of each group of a `split`.

        The field is drawn many times at the samples, and each draw is kriged at the places. A left-out sample of this
        split must not see its own class, so it takes its distribution given the others from the field's approximation.
        """
        job = self.job
        generator = np.random.default_rng(seed)
        field, departures = split.latent.draw(lambda _, rows: generator.normal(size=(rows, _DRAWS)), feedback)
        # This is simple kriging, about a mean of zero.
        kriging = PointKriging(split.variogram, self.sites.take(split.rows), False, job.settings.threads)
        chunk_chances = []
        for chunk in slices(len(places), _PLACES_AT_ONCE):
            kriged, variance = kriging.krige_at(job.coordinates(places[chunk]), field, feedback.muted())
            columns = np.column_stack([column.at_places(places[chunk], job) for column in split.columns])
            chunk_chances.append(split.chances(kriged + columns @ split.coefficients(departures), variance))
        chances = np.concatenate(chunk_chances, axis=1)

        if job.left_out:  # the places are then numbers of samples
            approximated_samples = split.rows[split.latent.approximated_rows]
            _, approximation_rows, place_rows = np.intersect1d(approximated_samples, places, return_indices=True)
            mean, variance = split.latent.approximation.left_out[:, approximation_rows]
            trend = split.slopes @ [column.at_places(places[place_rows], job) for column in split.columns]
            chances[:, place_rows] = split.chances((mean + trend)[:, None], variance)
        return chances


@dataclass(frozen=True, eq=False)
class Chances:
    """A prediction of classes: the `probabilities` `(classes, places)` of the classes with these `codes`.

    Codes have no order of size, so the methods that other predictions answer raise `InputError`.
    """

    codes: np.ndarray
    probabilities: np.ndarray

    def moments(self) -> np.ndarray:
        raise _not_amounts_error()

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        raise _not_amounts_error()

    def exceedance(self, threshold: float) -> np.ndarray:
        raise _not_amounts_error()


def _not_amounts_error() -> InputError:
    return InputError(
        tr("Classes have no mean, quantiles or exceedance. Simulate them, and ask for their probabilities.")
    )


def _as_field_variogram(model: Variogram, feedback: Feedback) -> Variogram:
    """Return the `model` with the sill of 1 that the edges assume, and with the least nugget that is stable."""
    if abs(model.sill - 1) > _SILL_TOLERANCE:
        feedback.note(tr("A field of classes has a sill of 1, so VARIOGRAM was scaled to that."))
        model = with_sill(regularize(model, feedback), 1)
    if model.nugget < LEAST_NUGGET:
        model = with_sill(replace(model, nugget=LEAST_NUGGET * _NUGGET_MARGIN), 1)
    return model


def _with_declustering_weights(samples: Samples, job: Job, feedback: Feedback) -> Samples:
    """Return the `samples` with weights: the user's, or else those of cell declustering.

    If that is off, or the samples are few, all weigh the same. `InputError` is raised for fewer than two samples.
    """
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
    """Log each class's count and weighted share, given the samples' class numbers, and warn of very rare classes."""
    counts = np.bincount(classes, minlength=len(legend))
    shares = np.bincount(classes, weights / weights.sum(), minlength=len(legend))
    for code, name, count, share in zip(legend.codes, legend.names, counts, shares):
        text = tr("Class {code} is '{name}': {count} samples, which stand for {share:.1%} of the ground.")
        feedback.note(text.format(code=code, name=name, count=count, share=share))
        if count < _FEW_OF_A_CLASS:
            text = tr("The class '{name}' has {count} samples, so its extent is a rough guess. Check its spelling.")
            feedback.warn(text.format(name=name, count=count))


def _trend_columns(arrangement: Arrangement, samples: Samples, job: Job, feedback: Feedback) -> tuple[Surface, ...]:
    """Return the constant 1, and then all that the proportions follow: rasters, a polynomial and in 3D the height.

    Each of those has a mean of 0 and a variance of 1 at the samples. One that is the same at all samples is left out.
    """
    read = Reader(job, samples.coordinates, feedback)
    surfaces = [read.filled(source, "TREND") for source in arrangement.trend]
    if any(np.ptp(surface.samples) == 0 for surface in surfaces):
        warn_of_constant_trend("TREND", feedback)
    if arrangement.trend_order:
        surfaces += polynomial(arrangement.trend_order, read)
    if job.box.dimensions == 3:
        feedback.used("DEPTH_TREND")
        if arrangement.depth_trend:
            feedback.note(tr("The proportions change with height, as the samples' do."))
            surfaces += _height_ramps(read)

    columns = [Surface.constant(1.0)]
    for surface in surfaces:
        at_samples = surface.at_samples(len(samples))
        centre = float(at_samples.mean())
        spread = float(at_samples.std())
        if spread > CONSTANT_SPREAD * abs(centre):
            columns.append(surface.standardized(centre, spread))
    return tuple(columns)


def _height_ramps(read: Reader) -> list[Surface]:
    """Return regressors whose weighted sum is a broken line in the height, with knots at the samples' quantiles.

    Each rises with the height between two knots, and is level elsewhere.
    """
    quiet_read = replace(read, feedback=Feedback().muted())  # or TREND_ORDER would count as used
    heights = polynomial(1, quiet_read)[2]  # the terms are x, y and the height
    knots = np.unique(np.quantile(heights.samples, np.linspace(0, 1, _DEPTH_KNOTS)))
    return [heights.map(partial(np.clip, a_min=bottom, a_max=top)) for bottom, top in zip(knots, knots[1:])]
