"""Choosing the kind of cokriging, and building its model.

The main variable can be helped by *secondary* rasters, which are known nearly everywhere, and by *extra* variables,
which are known at samples. Three models use them. `FullModel` cokriges all at once. `ChainModel` takes the variables
in turn, for multi-collocated cokriging and the stepwise transform. `StrictModel` uses a raster at each place alone.

`Related` is what the user gives of those. `Joint` lists the distinct `places` of all samples, and its `rows` give the
place of each sample of each variable, the main one first. `feedback.used` keeps a given parameter from drawing the
warning that it had no effect.
"""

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
# With so many times as many places as the main variable has samples, most cells of a map have an extra sample much
# nearer than a main one. It is a judgement.
_DENSE_EXTRAS = 5


def extra_samples(related: Related, job: Job) -> list[Samples | None]:
    """Return the samples of each extra variable.

    In an unconditional run, a given coregionalization may have more variables than were named. Each of those is `None`.
    """
    extra: list[Samples | None] = list(related.extra)
    if job.samples is None and isinstance(job.given_variograms.leading, Coregionalization):
        named_count = 1 + len(extra) + len(related.secondary)
        extra.extend(None for _ in range(named_count, job.given_variograms.leading.variables))
    return extra


def require_second_variable(related: Related, job: Job) -> None:
    """Raise `InputError` if there is neither an extra variable nor a secondary raster."""
    if not extra_samples(related, job) and not len(related.secondary):
        raise InputError(tr("Cosimulation needs a second variable. Give SECONDARY rasters or EXTRA_FIELDS."))


def joint_model(related: Related, job: Job, feedback: Feedback) -> JointModel:
    """Return the model for the kind of cokriging that `related` names, and state that kind in the log.

    "automatic" is full cokriging if the variogram has matrices of sills, or if there are extra variables with few
    enough samples. Otherwise it is multi-collocated. Raises `InputError` if the kind lacks what it needs. The kinds
    other than full accept the main variable alone, since the accuracy report can assume a random secondary.
    """
    kind = related.cokriging
    extra = extra_samples(related, job)
    if extra or len(related.secondary) or related.correlation is not None:
        feedback.used("COKRIGING")
    if kind == "strictly-collocated" and extra and not len(related.secondary):
        raise InputError(
            tr("Strictly collocated cokriging needs a SECONDARY raster. Give one, or choose another COKRIGING.")
        )
    if kind in ("strictly-collocated", "stepwise") or (kind == "multi-collocated" and extra):
        # These cannot give each realization its own transform. The log names the choice by its number in the dialog.
        job = job.with_known_distribution(f"COKRIGING={COKRIGINGS.index(kind)}", feedback)
    joint = Joint.of([] if kind == "strictly-collocated" else extra, related.secondary, job, feedback)

    if kind == "automatic":
        if job.given_variograms.has_matrices:
            kind = "full"
        elif not extra:
            kind = "multi-collocated"
        elif observation_count(joint) <= MOST_OBSERVATIONS:
            kind = "full"
        else:
            feedback.note(
                tr("There are too many samples for full cokriging, so the variables are drawn one after another.")
            )
            # Start again, since the variables must then be prepared with a known distribution.
            return joint_model(replace(related, cokriging="multi-collocated"), job, feedback)
    feedback.note(tr("Cokriging: {kind}.").format(kind=cokriging_labels()[kind].lower()))

    if kind == "strictly-collocated":
        return StrictModel.of(joint, related, job, feedback)
    if kind == "full":
        require_second_variable(related, job)
        if extra:
            feedback.used("EXTRA_FIELDS")
            _warn_of_flattering_validation(joint, job, feedback)
        return FullModel.of(joint, related.correlation, job, feedback)
    chain = ChainModel.of(joint, related, kind == "stepwise", job, feedback)
    if len(chain.links_up_to_main) > 1:  # only the variables before the main one inform it
        feedback.used("EXTRA_FIELDS")
        _warn_of_flattering_validation(joint, job, feedback)
    return chain


def _warn_of_flattering_validation(joint: Joint, job: Job, feedback: Feedback) -> None:
    """Warn if the extra variables help a validation more than they would help a map.

    That is so if they were measured at most of the held-out samples, the job's targets, and are not much denser than
    the main variable. A job that is no validation gets no warning.
    """
    is_validation = job.targets is not None and job.scoring
    if not is_validation or len(joint.places) >= _DENSE_EXTRAS * len(joint.rows[0]):
        return
    extra_points = joint.places[np.unique(np.concatenate(joint.rows[1:]))]
    place_numbers = label_places(np.concatenate([extra_points, job.target_coordinates]))  # equal for equal points
    extra_places, target_places = np.split(place_numbers, [len(extra_points)])
    if np.isin(target_places, extra_places).mean() > 0.5:
        feedback.warn(
            tr(
                "EXTRA_FIELDS stay known at the held-out places, but not at most cells of a map. So the errors here "
                "are smaller than a map's will be. To judge a map, leave EXTRA_FIELDS out."
            )
        )
