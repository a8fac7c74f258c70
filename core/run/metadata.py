"""What a result's metadata says of the run that made it.

A raster outlives the session that made it. So its *tags*, the pairs of a name and a text in its metadata, record all
that decided its values. Large inputs are recorded by a digest. A raster's address loses any password.
"""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, is_dataclass
from typing import Any

import numpy as np

from ..base.version import VERSION
from ..methods.request import Request
from ..model.base import Summary
from ..plan.design import Design
from ..variogram.model import Variogram
from .outputs import Outputs

# The settings that are recorded as the plan had them, and not as "automatic".
_PLAN_SETTINGS = ("group_size", "neighbours", "conditioning", "separate_nugget", "path")
_SECRETS = re.compile(
    r"""(?ix)
    \b[\w-]*(password|pwd|token|key|secret|signature|sig|credential)=('(\\.|[^'])*'|[^\s&;]*)  # a setting
    | (?<=://)[^/\s@]+:[^/\s@]+@  # a user and password before the host
    """
)
_LONGEST_LISTED_ARRAY = 64  # numbers, a judgement; a longer array is named by its digest


def run_tags(
    request: Request, method: str, summary: Summary, outputs: Outputs, designs: Sequence[Design] = ()
) -> dict[str, str]:
    """Return the tags for the rasters of a run of the `method` with that name.

    `request` is what the user asked for, `summary` what the model made of it, and `designs` has the settled choices
    for the plan of each Gaussian field. The tags begin with the user's own `outputs.metadata`. SETTINGS is JSON. Given
    back with VARIOGRAM, it repeats the run.
    """
    record = _engine_settings(request, designs)
    record.update(vars(request.distribution))
    # As an array, a long list of reference values is recorded by its digest.
    reference = request.distribution.reference
    record["reference"] = None if reference is None else np.asarray(reference)
    record["samples"] = request.samples
    record["mask"] = request.grid.mask
    if summary.correlation is not None:
        record["correlation"] = summary.correlation
    for parameter, value in request.method.parameters().items():
        record[parameter.lower()] = without_secrets(value)
    # `chosen` is what the model decided by itself.
    record.update(summary.chosen)
    return {
        **(outputs.metadata or {}),
        "CONDSIM_VERSION": VERSION,
        "METHOD": method,
        "VARIOGRAM": summary.variogram,
        "SAMPLES": str(summary.samples_used),
        "SETTINGS": json.dumps(record, default=_for_json, skipkeys=True),
    }


def _engine_settings(request: Request, designs: Sequence[Design]) -> dict[str, Any]:
    """Return the request's settings by name, with the automatic ones written out if all `designs` agree on them."""
    settings = asdict(request.settings)
    del settings["threads"], settings["scheduler"]  # they do not change the values
    distinct_choices = set()
    for design in designs:
        distinct_choices.add(tuple(getattr(design.resolved, name) for name in _PLAN_SETTINGS))
    if len(distinct_choices) == 1:  # otherwise each field made its own choice, and must do so again
        settings.update(zip(_PLAN_SETTINGS, distinct_choices.pop()))
    return settings


def without_secrets(value: object) -> object:
    """Return a layer's address, or a list of them, without any password or key, since results get passed around.

    Anything that is not text stays as it is.
    """
    if isinstance(value, (list, tuple)):
        return [without_secrets(item) for item in value]
    return _SECRETS.sub("", value) if isinstance(value, str) else value


def _for_json(value: Any) -> object:
    """Return a substitute for a `value` that JSON cannot write.

    A file is its path. An array is its numbers, or its shape and digest if it is long or not finite. A dataclass is its
    own `described` summary, or else its fields. A variogram, like anything else, is its text.
    """
    if isinstance(value, os.PathLike):
        return without_secrets(os.fspath(value))
    if isinstance(value, (np.ndarray, np.generic)):
        if value.size <= _LONGEST_LISTED_ARRAY and (value.dtype.kind != "f" or np.isfinite(value).all()):
            return value.tolist()
        digest = hashlib.sha256(np.ascontiguousarray(value).tobytes()).hexdigest()
        return {"shape": value.shape, "sha256": digest}
    if isinstance(value, Mapping):
        return dict(value)
    if is_dataclass(value) and not isinstance(value, Variogram):
        fields = getattr(value, "described", None) or vars(value)
        return {name: without_secrets(field) for name, field in fields.items()}
    return str(value)
