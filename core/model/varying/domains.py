"""Rock types, with hard and soft boundaries between them (Zanon, 2004, §3.5).

Different rocks or soils have different histograms and variograms, so each type gets a model of its own, its *patch*.
The types are drawn one after another. The matrix `informs` has a row and a column for each type, and is true in row i
and column j if type i may condition type j. That makes their boundary *soft*; otherwise it is *hard*.

Across a soft boundary a type is conditioned on two more things: the other type's samples, its *visitors*; and its
*rim*, which is made of the cells along the contact that the other type has already drawn.

`places` are numbers of the nodes of the job's *box*, which is the part of the grid that is modelled; or, if the job has
*targets* (points to predict at), of those.

`RockTypes.classes` has the code of the type at each of the `nodes`, `samples` and `targets`, or NaN. The types are
`simulated` if each realization has its own map of them, and `classes` then has the commonest. `feedback.used` keeps a
given parameter from drawing the warning that it had no effect.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import binary_dilation

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...data.samples import Samples, select_samples
from ...data.suitability.strays import on_site
from ...observations.floor import Floor
from ...observations.limits import without_far_limits
from ...observations.observations import Observations
from ...transform.distribution import sample_scores, with_weights
from ...variogram.fitting.automatic import FEWEST_SAMPLES
from ...variogram.model import Variogram
from ...variogram.text import as_variogram
from ..base import Summary
from ..drift import Drift
from ..errors import ErrorField
from ..job import Job
from ..prediction import Blend, Pieced, Prediction
from ..single import FieldModel, residual_variogram
from ..variable import Variable
from ..variograms import labelled_text
from .contacts import soft_contacts
from .local import Local, local_model
from .rock_types import Domains, RockTypes, parse_boundaries, parse_variograms
from .simulated_types import SimulatedTypes

_MOST_RIM_NODES = 1000  # each adds a row to the type's kriging system; a judgement


@dataclass(frozen=True, eq=False)
class Patch:
    """One rock type, with its model.

    Attributes
    ----------
    code
        The type's number in the map of rock types.
    label
        Its name, or else its code as text.
    model
        Its model, which is built for the rectangle around its cells and its rim, or for its own targets.
    places
        The nodes or targets that can have this type, as the whole job numbers them.
    places_in_model
        The same places, as `model` numbers them.
    rim
        The nodes of the rim, as the whole job numbers them. They are the model's last sites.
    chances
        The probability that each of the places has this type. It is `None` on a single map's nodes.
    """

    code: int
    label: str
    model: FieldModel
    places: np.ndarray
    places_in_model: np.ndarray
    rim: np.ndarray
    chances: np.ndarray | None = None

    def rows_in_common(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the positions, in the distinct `places` and in this patch's own, of the places that both have."""
        _, asked_rows, patch_rows = np.intersect1d(places, self.places, assume_unique=True, return_indices=True)
        return asked_rows, patch_rows


@dataclass(frozen=True, eq=False)
class DomainModel:
    """The model of a variable that has rock types.

    Attributes
    ----------
    patches
        The types that are simulated, in the order in which they are drawn.
    summary
        What the run tells its caller about the model.
    simulated
        Each realization's own rock types, or `None` if there is a single map of them.
    """

    patches: tuple[Patch, ...]
    summary: Summary
    simulated: SimulatedTypes | None = None

    def predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        """Return the distribution at `places`: that of each one's type, or a mixture of the types that it can have."""
        if any(len(patch.rim) for patch in self.patches):
            text = tr(
                "Near a soft boundary, realizations also follow the cells simulated across it. These figures "
                "rest on the samples alone, so they differ there. To include those cells, summarize realizations."
            )
            feedback.warn(text)

        pieces = []
        chances = []
        for number, patch in enumerate(self.patches):
            asked_rows, patch_rows = patch.rows_in_common(places)
            if not len(asked_rows):
                continue
            stage = feedback.part(number / len(self.patches), (number + 1) / len(self.patches))
            pieces.append((asked_rows, patch.model.predict(patch.places_in_model[patch_rows], stage)))
            if patch.chances is not None:
                chances.append(patch.chances[patch_rows])
        return Blend(len(places), pieces, chances) if self.simulated else Pieced(len(places), pieces)

    def error_fields(self, places: np.ndarray, feedback: Feedback) -> list[ErrorField]:
        """Return the independent parts of the error at `places`: one for each type, which is zero outside that type.

        Where the types are simulated, each part's variance is multiplied by the chance of its type.
        """
        fields = []
        for patch in self.patches:
            asked_rows, patch_rows = patch.rows_in_common(places)
            if not len(asked_rows):
                continue
            factors = 1.0 if patch.chances is None else np.sqrt(patch.chances[patch_rows])
            for field in patch.model.error_fields(patch.places_in_model[patch_rows], feedback):
                fields.append(field.times(factors).among(len(places), asked_rows))
        return fields


def domain_model(domains: Domains, local: Local, job: Job, feedback: Feedback) -> DomainModel:
    """Build a model for each rock type of `domains`. `local` holds any trends and anisotropy, which apply in each.

    A type is left out if BOUNDARIES says so, or if no cell or target has it. `InputError` is raised if none is left.
    """
    if job.samples is None:
        samples = Samples(np.empty((0, job.box.dimensions)), np.empty(0))
    else:
        # This drops gaps, strays off the grid and limits that say nothing, and merges repeated places.
        samples = without_far_limits(on_site(job.samples, job.grid, feedback), feedback)
    types = RockTypes.read(domains, samples, job, feedback)
    informs = _choose_boundaries(domains, types, samples, feedback)
    builder = _PatchBuilder(
        samples=samples,
        floor=_shared_floor(samples, job, feedback),
        types=types,
        given_models=parse_variograms(domains.variograms, types.labels),
        local=local,
        job=job,
        feedback=feedback,
    )

    patches = []
    type_is_drawn = np.zeros(len(types.codes), dtype=bool)
    sample_is_used = np.zeros(len(samples), dtype=bool)
    for index in _drawing_order(informs):
        code, label = types.codes[index], types.labels[index]
        cells = types.cells(code)
        if not informs[index, index] or not (cells.any() or types.target_chances(code, job).any()):
            feedback.note(tr("Rock type {label} is not simulated.").format(label=label))
            continue

        informing_samples = np.isin(types.classes.samples, types.codes[informs[:, index]])
        informing_cells = np.isin(types.classes.nodes, types.codes[informs[:, index] & type_is_drawn])
        if types.simulated and informing_cells.any():
            feedback.note(
                tr("Simulated contacts move, so only samples inform across a soft boundary, and cells do not.")
            )
            informing_cells[:] = False
        rim = _rim(cells, informing_cells, job.box, samples)
        try:
            patches.append(builder.patch(int(code), label, informing_samples, rim))
        except InputError as error:
            raise InputError(tr("Rock type {label}").format(label=label) + f": {error}") from None
        type_is_drawn[index] = True
        sample_is_used |= informing_samples

    if not patches:
        raise InputError(tr("BOUNDARIES leaves out every type. Put a 1 on its diagonal for each type to simulate."))
    summary = Summary(
        names=(samples.name,),
        variogram=_variogram_text(patches),
        samples_used=int(sample_is_used.sum()),
        chosen={"rock_types": types.labels, "boundaries": informs.astype(int).tolist()},
        continuity=tuple((patch.model.variogram, patch.places) for patch in patches),
    )
    return DomainModel(tuple(patches), summary, types.simulated)


def _choose_boundaries(domains: Domains, types: RockTypes, samples: Samples, feedback: Feedback) -> np.ndarray:
    """Return the matrix `informs`, from BOUNDARIES.

    Without that, the boundaries of a single map are hard, and those of simulated types are judged from the samples.
    """
    if types.simulated and domains.boundaries is None:
        sample_codes = types.classes.samples
        type_numbers = np.where(np.isnan(sample_codes), -1, np.searchsorted(types.codes, sample_codes))
        informs = soft_contacts(samples, type_numbers, types.labels, feedback)
    else:
        informs = parse_boundaries(domains.boundaries, types.labels)
    feedback.used("BOUNDARIES")
    return informs


def _variogram_text(patches: Sequence[Patch]) -> str:
    """Return each type's variogram after its label, in the order of the codes, as VARIOGRAM can take them back."""
    by_code = sorted(patches, key=lambda patch: patch.code)
    return labelled_text(None, {patch.label: patch.model.variogram for patch in by_code})


def _shared_floor(samples: Samples, job: Job, feedback: Feedback) -> Floor | None:
    """Decide from the `samples` of all types whether values can be negative, since that is the same in each type.

    The result is `None` where there is nothing to decide: without samples of a quantity, or without normal scores.
    """
    if not len(samples) or job.distribution.transform != "normal" or samples.classes is not None:
        return None
    return Floor.of(samples, job.distribution.minimum, feedback)


def _drawing_order(informs: np.ndarray) -> list[int]:
    """Return the types' rows of `informs`, ordered so that a type which informs another one way comes before it.

    Each step takes the first of the types that the fewest waiting ones inform one way, which also breaks any circle.
    """
    informs_one_way = informs & ~informs.T
    waiting = list(range(len(informs)))
    order = []
    while waiting:
        next_type = min(waiting, key=lambda index: informs_one_way[waiting, index].sum())
        order.append(next_type)
        waiting.remove(next_type)
    return order


def _rim(cells: np.ndarray, informing_cells: np.ndarray, box: Grid, samples: Samples) -> np.ndarray:
    """Return the rising numbers of the `informing_cells` that share a side with a type's `cells` and hold no sample.

    Both are flat masks of the `box`. A very long rim is thinned at random, with a fixed seed.
    """
    if not informing_cells.any():
        return np.empty(0, dtype=int)
    touching = np.flatnonzero(binary_dilation(cells.reshape(box.shape)).ravel() & informing_cells)
    touching = np.setdiff1d(touching, box.locate(samples.coordinates))
    return np.sort(np.random.default_rng(0).permutation(touching)[:_MOST_RIM_NODES])


def _box_around(cells: np.ndarray, rim: np.ndarray, box: Grid) -> Grid:
    """Return the rectangle of `box`, on all its levels, around the flat mask `cells` and the numbered nodes `rim`."""
    area = cells.copy()
    area[rim] = True
    if not area.any():
        return box
    area_in_plan = area.reshape(-1, box.rows, box.columns).any(axis=0)
    return replace(box, mask=area_in_plan).cropped()


@dataclass(frozen=True, eq=False)
class _PatchBuilder:
    """What the patches of all types are built from.

    Attributes
    ----------
    samples
        The cleaned samples of all types.
    floor
        The least value that the variable can have, as all those samples show it.
    types
        The rock type at each node, sample and target.
    given_models
        DOMAIN_VARIOGRAMS, by label.
    local
        Any trends and anisotropy.
    job
        The job of the whole run.
    """

    samples: Samples
    floor: Floor | None
    types: RockTypes
    given_models: dict[str, Variogram | str]
    local: Local
    job: Job
    feedback: Feedback

    def patch(self, code: int, label: str, informing_samples: np.ndarray, rim: np.ndarray) -> Patch:
        """Build the patch of the type with this `code` and `label`.

        The mask `informing_samples` marks its own samples and its visitors, and `rim` numbers the nodes of its rim.
        """
        feedback = self.feedback.about(tr("Rock type {label}").format(label=label))
        job, box, classes = self.job, self.job.box, self.types.classes
        is_host = classes.samples == code
        is_visitor = informing_samples & ~is_host
        hosts = select_samples(self.samples, is_host)
        variable, given_model = self._variable_and_model(hosts, self._given_model(label), feedback)
        host_count = len(variable.samples)

        # The rim's values are placeholders, which each realization replaces.
        placeholder = float(np.median(variable.observations.readings)) if host_count else 1.0
        rim_samples = Samples(box.coordinates(rim), np.full(len(rim), placeholder))
        variable = variable.joined(select_samples(self.samples, is_visitor)).joined(rim_samples)

        # A sample must not give its value to a cell of another type, so it may not move to that cell's centre.
        sample_codes = np.concatenate([np.full(host_count, code), classes.samples[is_visitor], classes.nodes[rim]])
        movable = classes.nodes[box.locate(variable.samples.coordinates)] == sample_codes

        cells = self.types.cells(code)
        patch_box = _box_around(cells, rim, box)
        if job.targets is None:
            targets = None
            places = np.flatnonzero(cells)
            places_in_model = np.flatnonzero(box.cut(cells, patch_box))  # the same mask, within the patch's box
            simulated = self.types.simulated
            chances = simulated.shares(simulated.nodes, code)[places] if simulated else None
        else:
            target_chances = self.types.target_chances(code, job)
            places = np.flatnonzero(target_chances)
            targets = select_samples(job.targets, places)
            places_in_model = np.arange(len(places))
            chances = target_chances[places]

        model = local_model(
            variable,
            given_model,
            self.local,
            replace(job, part=patch_box, targets=targets),
            feedback,
            host_count=host_count,
            rim_count=len(rim),
            movable=movable,
        )
        return Patch(
            code=code,
            label=label,
            model=model,
            places=places,
            places_in_model=places_in_model,
            rim=rim,
            chances=chances,
        )

    def _given_model(self, label: str) -> Variogram | str | None:
        """Return the variogram that the user gave for a type, or `None` if one must be fitted.

        It comes from DOMAIN_VARIOGRAMS, or else from the part of VARIOGRAM with this `label`, or else from the part of
        VARIOGRAM without a label.
        """
        given_variograms = self.job.given_variograms
        if label in self.given_models:
            self.feedback.used("DOMAIN_VARIOGRAMS")
        model = self.given_models.get(label) or given_variograms.part(label, self.feedback)
        if model is not None or given_variograms.leading is None:
            return model
        self.feedback.used("VARIOGRAM")
        return as_variogram(given_variograms.leading)

    def _variable_and_model(
        self, hosts: Samples, given_model: Variogram | str | None, feedback: Feedback
    ) -> tuple[Variable, Variogram | str | None]:
        """Transform a type's own samples, the `hosts`, and return them with its variogram, or `None` to have it fitted.

        If the hosts are too few or too alike, the type takes the histogram of all samples, with a warning. Without a
        `given_model`, it then takes their variogram too.
        """
        job = self.job
        grid, mean, distribution = job.grid, job.settings.mean, job.distribution
        if not len(self.samples):
            return Variable.of(None, grid, distribution, mean, feedback), given_model
        has_measured_values = not Observations.of(hosts).limits.all()  # a limit is such as a non-detect
        if len(hosts) >= FEWEST_SAMPLES and has_measured_values and np.ptp(hosts.values) > 0:
            return Variable.of(hosts, grid, distribution, mean, feedback, self.floor), given_model

        text = tr(
            "{count} samples are too few, or too alike, to model. The distribution and any fitted variogram are "
            "those of all samples together. Add samples in this type, or merge it with a similar one."
        )
        feedback.warn(text.format(count=len(hosts)))
        quiet = feedback.muted()
        pooled = Variable.of(self.samples, grid, replace(distribution, fixed=True), mean, quiet)
        model = given_model
        if model is None:
            model = residual_variogram(None, pooled, Drift.constant(pooled.mean), job, quiet)
        if not len(hosts):
            return pooled.first(0), model
        hosts = with_weights(hosts, distribution, quiet)
        scores = sample_scores(hosts, pooled.transform, feedback)
        variable = Variable.under(pooled.transform, hosts, pooled.support, scores)
        return replace(variable, mean=pooled.mean), model
