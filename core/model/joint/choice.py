"""Choosing the kind of cokriging."""

from __future__ import annotations

from dataclasses import replace
from typing import Union

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.samples import Samples, label_places
from ...data.settings import COKRIGINGS, cokriging_labels
from ...variogram.model import Coregionalization
from ..job import Job
from .chain import ChainModel
from .collocation import StrictModel
from .full import MOST_OBSERVATIONS, FullModel, observation_count
from .table import Joint, Related

JointModel = Union[ChainModel, FullModel, StrictModel]
_DENSE_EXTRAS = 5  # times the main variable's samples, from which most cells have an extra sample much nearer


def extra_samples(related: Related, job: Job) -> list[Samples | None]:
    """The extra variables. Without samples, a coregionalization says how many there are."""
    extra: list[Samples | None] = list(related.extra)
    if job.samples is None and isinstance(job.given.leading, Coregionalization):
        extra += [None] * (job.given.leading.variables - 1 - len(extra) - len(related.secondary))
    return extra


def nothing_to_cosimulate() -> InputError:
    return InputError(tr("Cosimulation needs a second variable. Give SECONDARY rasters or EXTRA_FIELDS."))


def joint_model(related: Related, job: Job, feedback: Feedback) -> JointModel:
    kind, extra = related.cokriging, extra_samples(related, job)
    if extra or len(related.secondary) or related.correlation is not None:
        feedback.used("COKRIGING")
    if kind == "strictly-collocated" and extra and not len(related.secondary):
        raise InputError(
            tr("Strictly collocated cokriging needs a SECONDARY raster. Give one, or choose another COKRIGING.")
        )
    if kind in ("strictly-collocated", "stepwise") or (kind == "multi-collocated" and extra):
        job = job.with_known_distribution(f"COKRIGING={COKRIGINGS.index(kind)}", feedback)
    joint = Joint.of([] if kind == "strictly-collocated" else extra, related.secondary, job, feedback)
    if kind == "automatic":
        kind = "full" if job.given.has_matrices or extra else "multi-collocated"
        if kind == "full" and not job.given.has_matrices and observation_count(joint) > MOST_OBSERVATIONS:
            kind = "multi-collocated"
            feedback.note(
                tr("There are too many samples for full cokriging, so the variables are drawn one after another.")
            )
            return joint_model(replace(related, cokriging=kind), job, feedback)
    feedback.note(tr("Cokriging: {kind}.").format(kind=cokriging_labels()[kind].lower()))
    if kind == "strictly-collocated":
        return StrictModel.of(joint, related, job, feedback)
    if kind != "full":
        chain = ChainModel.of(joint, related, kind == "stepwise", job, feedback)
        if len(chain.upstream) > 1:
            _use_extras(joint, job, feedback)
        return chain
    if not extra and not len(related.secondary):
        raise nothing_to_cosimulate()
    if extra:
        _use_extras(joint, job, feedback)
    return FullModel.of(joint, related.correlation, job, feedback)


def _use_extras(joint: Joint, job: Job, feedback: Feedback) -> None:
    """The extra variables inform the main one. In a validation they may do so more than on any map."""
    feedback.used("EXTRA_FIELDS")
    if job.targets is None or not job.scoring or len(joint.places) >= _DENSE_EXTRAS * len(joint.rows[0]):
        return
    known = joint.places[np.unique(np.concatenate(joint.rows[1:]))]
    labels = label_places(np.concatenate([known, job.target_coordinates]))
    if np.isin(labels[len(known) :], labels[: len(known)]).mean() > 0.5:
        feedback.warn(
            tr(
                "EXTRA_FIELDS stay known at the held-out places, but not at most cells of a map. These scores are "
                "better than a map's will be; for those, leave EXTRA_FIELDS out."
            )
        )
