"""Rock types, with hard and soft boundaries between them (Zanon, 2004, §3.5)."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import binary_dilation

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...data.samples import Samples, clean, select
from ...fields.moments import Moments
from ...model.job import Job, Reader
from ...model.variable import Residuals, Variable, choose_variogram
from ...plan.noise import Noise
from ...transform.distribution import Distribution, score, with_weights
from ...variogram.fit import FEWEST_SAMPLES
from ...variogram.model import Variogram
from ..options import GSGS, Domains
from ..simulation import Inspect, Simulation, Subject
from .sampler import SequentialSampler, local_sampler, method_name

_MOST_TYPES = 64
_RIM_NODES = 1000


@dataclass(frozen=True, eq=False)
class _Patch:
    """One type: its sampler, and its `cells` as numbered in the box and in the sampler's own grid.

    The sampler's last sites are the `rim`: cells of types drawn earlier that may inform this one.
    """

    sampler: SequentialSampler
    cells: np.ndarray
    own_cells: np.ndarray
    rim: np.ndarray


@dataclass(frozen=True, eq=False)
class DomainSampler:
    """Draws the types in turn. Values that cross a boundary are transformed again for the other side."""

    patches: tuple[tuple[int, _Patch], ...]

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        out.fill(np.nan)
        for key, patch in self.patches:
            sampler = patch.sampler
            data = sampler.data
            if len(patch.rim):
                count, drift = len(data), sampler.drift
                mean, scale = (
                    np.broadcast_to(part, count)[-len(patch.rim) :, None]
                    for part in (drift.sample_mean, drift.sample_scale)
                )
                data = np.repeat(data, len(noise), axis=1)
                data[-len(patch.rim) :] = (sampler.restoration.transform.forward(out[0][:, patch.rim].T) - mean) / scale
            values = np.empty((len(noise), sampler.field.grid.size), dtype=np.float32)
            sampler.scores(noise.branch(key), values, feedback, inspect, data)
            sampler.restoration.apply(values, feedback)
            for target, source in zip(out[0], values):
                target[patch.cells] = source[patch.own_cells]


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


def prepare_domains(
    samples: Samples | None,
    given: Variogram | str | None,
    distribution: Distribution,
    local: GSGS,
    domains: Domains,
    job: Job,
    feedback: Feedback,
) -> Simulation:
    dimensions = job.box.dimensions
    everything = Variable.of(None, dimensions, distribution, job.settings.mean, feedback.muted())
    pool = everything.samples if samples is None else clean(samples, dimensions, feedback)
    classes = Reader(job.grid, job.box, pool.coordinates, feedback)(domains.classes, "DOMAIN_RASTER", "classes")
    nodes = np.where(job.box.active().ravel(), classes.nodes, np.nan)
    codes = np.unique(np.concatenate([nodes[np.isfinite(nodes)], classes.samples[np.isfinite(classes.samples)]]))
    if len(codes) > _MOST_TYPES or np.any(codes != np.round(codes)):
        raise InputError(
            tr(
                "The rock types must be whole numbers, at most {most} different ones; there are {count}. Reclassify "
                "DOMAIN_RASTER, or choose another DOMAIN_FIELD."
            ).format(most=_MOST_TYPES, count=len(codes))
        )
    labels = [(domains.names or {}).get(int(code), str(int(code))) for code in codes]
    informs, models = parse_boundaries(domains.boundaries, labels), parse_variograms(domains.variograms, labels)
    feedback.note(tr("Rock types, in the order of BOUNDARIES: {labels}.").format(labels=", ".join(labels)))
    if np.isnan(classes.samples).any():
        feedback.warn(
            tr("{count} samples lie in no rock type, and are left out.").format(count=np.isnan(classes.samples).sum())
        )
    maker = _Maker(pool, given, distribution, local, job, feedback)
    patches, drawn, used, texts = [], np.zeros(len(codes), dtype=bool), np.zeros(len(pool), dtype=bool), {}
    for index in _drawing_order(informs):
        cells, label = nodes == codes[index], labels[index]
        if not informs[index, index] or not cells.any():
            feedback.note(tr("Rock type {label} is not simulated.").format(label=label))
            continue
        own = classes.samples == codes[index]
        guests = np.isin(classes.samples, codes[informs[:, index]]) & ~own
        rim = _rim(cells, np.isin(nodes, codes[informs[:, index] & drawn]), job.box, pool)
        try:
            patch = maker.patch(label, models.get(label), cells, own, guests, rim)
        except InputError as error:
            raise InputError(tr("Rock type {label}").format(label=label) + f": {error}") from None
        patches.append((int(codes[index]) % 2**32, patch))
        drawn[index], used, texts[index] = True, used | own | guests, f"{label}: {patch.sampler.subject.variogram}"
    if not patches:
        raise InputError(tr("BOUNDARIES leaves out every type. Put a 1 on its diagonal for each type to simulate."))
    largest = max((patch for _, patch in patches), key=lambda patch: len(patch.cells)).sampler

    def moments(feedback: Feedback) -> Moments:
        feedback.note(tr("η is that of {name}, which has the most cells.").format(name=largest.subject.title))
        return largest.moments(feedback)

    text = "; ".join(texts[index] for index in sorted(texts))
    return Simulation(
        method_name(job.settings),
        DomainSampler(tuple(patches)),
        (pool.name,),
        text,
        int(used.sum()),
        largest.field.design,
        moments,
        working_layers=3,
    )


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
    given: Variogram | str | None
    distribution: Distribution
    local: GSGS
    job: Job
    feedback: Feedback

    def patch(
        self,
        label: str,
        model: Variogram | str | None,
        cells: np.ndarray,
        own: np.ndarray,
        guests: np.ndarray,
        rim: np.ndarray,
    ) -> _Patch:
        feedback, box = self.feedback.about(tr("Rock type {label}").format(label=label)), self.job.box
        variable, model = self._variable(select(self.pool, own), self.given if model is None else model, feedback)
        count = len(variable.samples)
        visitors = replace(select(self.pool, guests), weights=None)
        errors = (
            np.zeros(len(visitors)) if visitors.errors is None else score(visitors, variable.transform, feedback)[1]
        )
        variable = variable.joined(visitors.coordinates, variable.transform.forward(visitors.values), errors)
        variable = variable.joined(box.coordinates(rim), np.zeros(len(rim)), np.zeros(len(rim)))
        area = cells.copy()
        area[rim] = True
        own_box = replace(box, mask=area.reshape(-1, box.rows, box.columns).any(axis=0)).cropped()
        sampler = local_sampler(variable, count, model, self.local, replace(self.job, box=own_box), feedback)
        title = tr("{name} in rock type {label}").format(name=self.pool.name, label=label)
        subject: Subject = replace(sampler.subject, title=title, cells=np.flatnonzero(cells))
        return _Patch(
            replace(sampler, subject=subject), np.flatnonzero(cells), np.flatnonzero(box.cut(cells, own_box)), rim
        )

    def _variable(
        self, own: Samples, model: Variogram | str | None, feedback: Feedback
    ) -> tuple[Variable, Variogram | str | None]:
        dimensions, mean = self.job.box.dimensions, self.job.settings.mean
        if not len(self.pool):
            return Variable.of(None, dimensions, self.distribution, mean, feedback), model
        if len(own) >= FEWEST_SAMPLES and np.ptp(own.values) > 0:
            return Variable.of(own, dimensions, self.distribution, mean, feedback), model
        feedback.warn(
            tr(
                "{count} samples are too few, or too alike, to model. The distribution and any fitted variogram are "
                "those of all samples together."
            ).format(count=len(own))
        )
        pooled = Variable.of(self.pool, dimensions, self.distribution, mean, feedback.muted())
        if model is None:
            model = choose_variogram(
                None, pooled, Residuals.of(pooled, pooled.mean), self.job.settings, feedback.muted()
            )
        if not len(own):
            return pooled.first(0), model
        own = with_weights(own, self.distribution, feedback.muted())
        scores, errors = score(own, pooled.transform, feedback)
        return replace(pooled, samples=own, scores=scores, error_variances=errors), model
