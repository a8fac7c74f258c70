"""What a result's metadata says of the run that made it."""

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

_ENGINE = ("group_size", "neighbours", "conditioning", "separate_nugget", "path")
_SECRETS = re.compile(
    r"""(?ix)
    \b[\w-]*(password|pwd|token|key|secret|signature|sig|credential)=('(\\.|[^'])*'|[^\s&;]*)  # a setting
    | (?<=://)[^/\s@]+:[^/\s@]+@  # a user and password before the host
    """
)
_WRITTEN_OUT = 64  # numbers; a longer array is named by its digest


def run_tags(
    request: Request, method: str, summary: Summary, outputs: Outputs, designs: Sequence[Design] = ()
) -> dict[str, str]:
    """Given back, SETTINGS and VARIOGRAM repeat the run."""
    settings = asdict(request.settings)
    del settings["threads"], settings["scheduler"]  # they do not change the values
    resolved = {tuple(getattr(design.resolved, name) for name in _ENGINE) for design in designs}
    if len(resolved) == 1:  # otherwise each field made its own choice, and must do so again
        settings.update(zip(_ENGINE, resolved.pop()))
    options = {name.lower(): value for name, value in request.method.parameters().items()}
    correlation = {} if summary.correlation is None else {"correlation": summary.correlation}
    reference = None if request.distribution.reference is None else np.asarray(request.distribution.reference)
    inputs = {"reference": reference, "samples": request.samples, "mask": request.grid.mask}
    everything = {**settings, **vars(request.distribution), **inputs, **correlation, **options, **summary.chosen}
    return {
        **(outputs.metadata or {}),
        "CONDSIM_VERSION": VERSION,
        "METHOD": method,
        "VARIOGRAM": summary.variogram,
        "SAMPLES": str(summary.samples_used),
        "SETTINGS": json.dumps(everything, default=_plain, skipkeys=True),
    }


def without_secrets(source: str) -> str:
    """The address of a layer, less any password or key in it. Results get passed around."""
    return _SECRETS.sub("", source)


def _plain(value: Any) -> object:
    """For JSON: a file is its path, and a large array its shape and digest."""
    if isinstance(value, os.PathLike):
        return without_secrets(os.fspath(value))
    if isinstance(value, (np.ndarray, np.generic)):
        if value.size <= _WRITTEN_OUT and (value.dtype.kind != "f" or np.isfinite(value).all()):
            return value.tolist()
        return {"shape": value.shape, "sha256": hashlib.sha256(np.ascontiguousarray(value).tobytes()).hexdigest()}
    if isinstance(value, Mapping):
        return dict(value)
    if is_dataclass(value) and not isinstance(value, Variogram):
        return getattr(value, "described", None) or vars(value)
    return str(value)
