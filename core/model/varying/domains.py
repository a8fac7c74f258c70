"""Rock types, with hard and soft boundaries between them (Zanon, 2004, §3.5)."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import binary_dilation

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...data.samples import Samples, select
from ...data.suitability.strays import on_site
from ...observations.floor import Floor
from ...observations.limits import informative
from ...observations.observations import Observations
from ...transform.distribution import score, with_weights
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

_RIM_NODES = 1000


@dataclass(frozen=True, eq=False)
class Patch:
    """One type: its model, and its `places` (nodes or targets) as the job numbers them and as that model does.

    The model's last sites are the `rim`: cells of types drawn earlier that may inform this one. If the types are
    simulated, `chances` says how often each of its places has this one.
    """

    code: int
    label: str
    model: FieldModel
    places: np.ndarray
    own_places: np.ndarray
    rim: np.ndarray
    chances: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class DomainModel:
    """A model for each type, in the order in which they are drawn."""

    patches: tuple[Patch, ...]
    summary: Summary
    simulated: SimulatedTypes | None = None

    def predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        if any(len(patch.rim) for patch in self.patches):
            feedback.warn(
                tr(
                    "Near a soft boundary, realizations also follow the cells simulated across it. These figures "
                    "rest on the samples alone, so they differ there."
                )
            )
        pieces, chances = [], []
        for number, patch in enumerate(self.patches):
            _, wanted, own = np.intersect1d(places, patch.places, assume_unique=True, return_indices=True)
            part = feedback.part(number / len(self.patches), (number + 1) / len(self.patches))
            if len(wanted):
                pieces.append((wanted, patch.model.predict(patch.own_places[own], part)))
                chances += [] if patch.chances is None else [patch.chances[own]]
        return Blend(len(places), pieces, chances) if self.simulated else Pieced(len(places), pieces)

    def error_fields(self, places: np.ndarray, feedback: Feedback) -> list[ErrorField]:
        """A field for each type. Where the types are simulated, its variance counts by the chance of its type."""
        fields = []
        for patch in self.patches:
            _, wanted, in_patch = np.intersect1d(places, patch.places, assume_unique=True, return_indices=True)
            if not len(wanted):
                continue
            factors = 1.0 if patch.chances is None else np.sqrt(patch.chances[in_patch])
            for field in patch.model.error_fields(patch.own_places[in_patch], feedback):
                fields.append(field.times(factors).among(len(places), wanted))
        return fields


def domain_model(domains: Domains, local: Local, job: Job, feedback: Feedback) -> DomainModel:
    dimensions = job.box.dimensions
    nothing = Samples(np.empty((0, dimensions)), np.empty(0))
    pool = nothing if job.samples is None else informative(on_site(job.samples, job.grid, feedback), feedback)
    types = RockTypes.read(domains, pool, job, feedback)
    codes, labels, classes = types.codes, types.labels, types.classes
    informs = parse_boundaries(domains.boundaries, labels)
    if types.simulated and domains.boundaries is None:
        numbers = np.where(np.isnan(classes.samples), -1, np.searchsorted(codes, classes.samples))
        informs = soft_contacts(pool, numbers, labels, feedback)
    feedback.used("BOUNDARIES")
    floor = _shared_floor(pool, job, feedback)
    maker = _Maker(pool, floor, types, parse_variograms(domains.variograms, labels), local, job, feedback)
    patches, drawn, used = [], np.zeros(len(codes), dtype=bool), np.zeros(len(pool), dtype=bool)
    for index in _drawing_order(informs):
        cells, label = types.cells(codes[index]), labels[index]
        if not informs[index, index] or not (cells.any() or types.targets(codes[index], job).any()):
            feedback.note(tr("Rock type {label} is not simulated.").format(label=label))
            continue
        informing = np.isin(classes.samples, codes[informs[:, index]])
        across = np.isin(classes.nodes, codes[informs[:, index] & drawn])
        if types.simulated and across.any():
            feedback.note(
                tr("Simulated contacts move, so only samples inform across a soft boundary, and cells do not.")
            )
        rim = _rim(cells, across & (types.simulated is None), job.box, pool)
        try:
            patches.append(maker.patch(int(codes[index]), label, informing, rim))
        except InputError as error:
            raise InputError(tr("Rock type {label}").format(label=label) + f": {error}") from None
        drawn[index], used = True, used | informing
    if not patches:
        raise InputError(tr("BOUNDARIES leaves out every type. Put a 1 on its diagonal for each type to simulate."))
    models = {patch.label: patch.model.variogram for patch in sorted(patches, key=lambda patch: patch.code)}
    chosen: dict[str, object] = {"rock_types": labels, "boundaries": informs.astype(int).tolist()}
    continuity = tuple((patch.model.variogram, patch.places) for patch in patches)
    summary = Summary((pool.name,), labelled_text(None, models), int(used.sum()), chosen=chosen, continuity=continuity)
    return DomainModel(tuple(patches), summary, types.simulated)


def _shared_floor(pool: Samples, job: Job, feedback: Feedback) -> Floor | None:
    """Whether values can be negative is the same in all types, so all samples decide it."""
    if not len(pool) or job.distribution.transform != "normal" or pool.classes is not None:
        return None
    return Floor.of(pool, job.distribution.minimum, feedback)


def _drawing_order(informs: np.ndarray) -> list[int]:
    """Types that inform others one way come before them."""
    one_way, waiting, order = informs & ~informs.T, list(range(len(informs))), []
    while waiting:
        order.append(min(waiting, key=lambda index: one_way[waiting, index].sum()))
        waiting.remove(order[-1])
    return order


def _rim(cells: np.ndarray, informing: np.ndarray, box: Grid, samples: Samples) -> np.ndarray:
    """Informing cells that touch `cells` and hold no sample, thinned if they are very many."""
    if not informing.any():
        return np.empty(0, dtype=int)
    touching = np.flatnonzero(binary_dilation(cells.reshape(box.shape)).ravel() & informing)
    touching = np.setdiff1d(touching, box.locate(samples.coordinates))
    return np.sort(np.random.default_rng(0).permutation(touching)[:_RIM_NODES])


@dataclass(frozen=True, eq=False)
class _Maker:
    """Prepares one type after another from the cleaned `pool` of all samples."""

    pool: Samples
    floor: Floor | None
    types: RockTypes
    models: dict[str, Variogram | str]
    local: Local
    job: Job
    feedback: Feedback

    def patch(self, code: int, label: str, informing: np.ndarray, rim: np.ndarray) -> Patch:
        feedback = self.feedback.about(tr("Rock type {label}").format(label=label))
        job, box, classes = self.job, self.job.box, self.types.classes
        cells, own = self.types.cells(code), classes.samples == code
        variable, model = self._variable(select(self.pool, own), self._given(label), feedback)
        count, visitors = len(variable.samples), select(self.pool, informing & ~own)
        # The rim's values are placeholders, which each realization replaces.
        typical = float(np.median(variable.observations.readings)) if count else 1.0
        variable = variable.joined(visitors).joined(Samples(box.coordinates(rim), np.full(len(rim), typical)))
        # A sample must not give its value to a cell of another type.
        codes = np.concatenate([np.full(count, code), classes.samples[informing & ~own], classes.nodes[rim]])
        movable = classes.nodes[box.locate(variable.samples.coordinates)] == codes
        area = cells.copy()
        area[rim] = True
        part = replace(box, mask=area.reshape(-1, box.rows, box.columns).any(axis=0)).cropped() if area.any() else box
        places, own_places, targets = np.flatnonzero(cells), np.flatnonzero(box.cut(cells, part)), None
        simulated = self.types.simulated
        chances = simulated.shares(simulated.nodes, code)[places] if simulated else None
        if job.targets is not None:
            chances = self.types.targets(code, job)
            places, chances = np.flatnonzero(chances), chances[chances > 0]
            own_places, targets = np.arange(len(places)), select(job.targets, places)
        found = local_model(
            variable, model, self.local, replace(job, part=part, targets=targets), feedback, count, len(rim), movable
        )
        return Patch(code, label, found, places, own_places, rim, chances)

    def _given(self, label: str) -> Variogram | str | None:
        """From DOMAIN_VARIOGRAMS, or else the type's own part of VARIOGRAM, or else its leading model."""
        given = self.job.given
        self.feedback.used(*["DOMAIN_VARIOGRAMS"] * (label in self.models))
        model = self.models.get(label) or given.part(label, self.feedback)
        if model is not None or given.leading is None:
            return model
        self.feedback.used("VARIOGRAM")
        return as_variogram(given.leading)

    def _variable(
        self, own: Samples, model: Variogram | str | None, feedback: Feedback
    ) -> tuple[Variable, Variogram | str | None]:
        job = self.job
        grid, mean, distribution = job.grid, job.settings.mean, job.distribution
        if not len(self.pool):
            return Variable.of(None, grid, distribution, mean, feedback), model
        measured = own.values[~Observations.of(own).limits]
        if len(own) >= FEWEST_SAMPLES and len(measured) and np.ptp(own.values) > 0:
            return Variable.of(own, grid, distribution, mean, feedback, self.floor), model
        feedback.warn(
            tr(
                "{count} samples are too few, or too alike, to model. The distribution and any fitted variogram are "
                "those of all samples together."
            ).format(count=len(own))
        )
        quiet = feedback.muted()
        pooled = Variable.of(self.pool, grid, replace(distribution, fixed=True), mean, quiet)
        if model is None:
            model = residual_variogram(None, pooled, Drift.constant(pooled.mean), job, quiet)
        if not len(own):
            return pooled.first(0), model
        own = with_weights(own, distribution, quiet)
        few = Variable.under(pooled.transform, own, pooled.support, score(own, pooled.transform, feedback))
        return replace(few, mean=pooled.mean), model
