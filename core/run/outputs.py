"""The files that a run writes, checked before any work."""

from __future__ import annotations

import os
import re
import shutil
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Optional, Union

from ..base.errors import InputError
from ..base.language import tr
from ..base.memory import format_bytes
from ..data.settings import require_finite
from ..raster.staging import can_write_in, require_replaceable

File = Optional[Union[str, os.PathLike]]
_PARAMETERS = {
    "stack": "OUTPUT",
    "mean": "OUTPUT_MEAN",
    "std": "OUTPUT_STD",
    "quantiles": "OUTPUT_QUANTILES",
    "exceedance": "OUTPUT_EXCEEDANCE",
    "pfield": "OUTPUT_PFIELD",
    "probabilities": "OUTPUT_PROBABILITIES",
    "most_likely": "OUTPUT_MOST_LIKELY",
    "entropy": "OUTPUT_ENTROPY",
    "beyond": "OUTPUT_BEYOND",
}


@dataclass(frozen=True)
class Outputs:
    """Where results go; what is `None` is not made. Rasters are GeoTIFF and the report is HTML.

    `exceedance` is the probability of exceeding `threshold`, and `quantiles` has a band for each of
    `percentages`. `pfield` is a p-field run's probabilities. `extra` is a folder for the other
    variables of a cosimulation. `metadata` is added to that of the rasters, and `compress` makes them
    smaller, without loss. `beyond` is 1 where a simulation or kriging goes beyond the samples, and 0 elsewhere.

    Classes have `probabilities`, with a band for each, a `most_likely` class and an `entropy`. For them, `mean`
    takes the probabilities too, and `std` the entropy.
    """

    stack: File = None
    mean: File = None
    std: File = None
    quantiles: File = None
    exceedance: File = None
    report: File = None
    pfield: File = None
    extra: File = None
    threshold: float | None = None
    percentages: Sequence[float] = (10, 50, 90)
    metadata: Mapping[str, str] | None = None
    compress: bool = False
    probabilities: File = None
    most_likely: File = None
    entropy: File = None
    beyond: File = None

    def __post_init__(self) -> None:
        require_finite("THRESHOLD", self.threshold)
        if self.exceedance and self.threshold is None:
            raise InputError(tr("OUTPUT_EXCEEDANCE needs a THRESHOLD. Give one, in the data's units."))
        if self.quantiles and not (len(self.percentages) and all(0 <= p <= 100 for p in self.percentages)):
            raise InputError(tr("QUANTILES must be percentages from 0 to 100, such as '10,50,90'."))

    def require_kind(self, classes: bool) -> None:
        """Refuse the files that only `classes` have, or those that only amounts have."""
        if classes and (self.quantiles or self.exceedance):
            raise InputError(tr("Classes have no quantiles or exceedance. Ask for OUTPUT_PROBABILITIES instead."))
        if not classes and (self.probabilities or self.most_likely or self.entropy):
            text = tr("Only classes have probabilities, a most likely class and an entropy. Leave those outputs out.")
            raise InputError(text)

    def idle_parameters(self) -> list[str]:
        """Those that were given for a file that is not asked for."""
        idle = {
            "THRESHOLD": self.threshold is not None and not (self.exceedance or self.report),
            "COMPRESS": self.compress and not (raster_files(self) or self.extra),
            "QUANTILES": tuple(self.percentages) not in (Outputs.percentages, ()) and not self.quantiles,
        }
        return [name for name in idle if idle[name]]


def raster_files(outputs: Outputs) -> dict[str, File]:
    """The rasters asked for, by the name of their Processing parameter."""
    return {parameter: getattr(outputs, name) for name, parameter in _PARAMETERS.items() if getattr(outputs, name)}


def refuse_files(*paths: File) -> None:
    """For the functions that write statistics alone: refuse any of the other outputs."""
    if any(paths):
        raise InputError(
            tr(
                "Only the mean, standard deviation, quantiles and exceedance can be written here. Leave the other "
                "outputs out."
            )
        )


def check_files(rasters: Mapping[str, File], others: Mapping[str, File], inputs: Iterable[object] = ()) -> None:
    """Refuse outputs that are no GeoTIFF, cannot be written, or would replace each other or an input."""
    taken = {_identity(path): "" for path in inputs if isinstance(path, (str, os.PathLike))}
    for parameter, path in {**rasters, **others}.items():
        if not path:
            continue
        if parameter in rasters and Path(path).suffix.lower() not in (".tif", ".tiff"):
            raise InputError(
                tr("{name} is written as GeoTIFF. Give a file name that ends in .tif.").format(name=parameter)
            )
        other = taken.get(_identity(path))
        if other is not None:
            raise InputError(
                tr("{name} would overwrite '{path}', which is also {other}. Choose another file name.").format(
                    name=parameter, path=path, other=other or tr("an input")
                )
            )
        taken[_identity(path)] = parameter
        folder = _existing_folder(path)
        if os.path.isdir(path) or not folder.is_dir() or not can_write_in(folder):
            raise InputError(
                tr("{name} cannot be written to '{path}'. Give a file name in a folder that you may write to.").format(
                    name=parameter, path=path
                )
            )
    require_replaceable([path for path in {**rasters, **others}.values() if path])


def check_disk(sizes: Iterable[tuple[File, float]], cure: str) -> None:
    """Refuse files, given with their sizes in bytes, that their disks have no room for."""
    needed: dict[int, float] = {}
    for path, size in sizes:
        if path:
            folder = _existing_folder(path)
            disk = folder.stat().st_dev
            needed[disk] = needed.get(disk, 0) + size
            free = shutil.disk_usage(folder).free
            if needed[disk] > free:
                raise InputError(
                    tr("The outputs need at least {needed} in '{folder}', where {free} is free. {cure}").format(
                        needed=format_bytes(needed[disk]), folder=folder, free=format_bytes(free), cure=cure
                    )
                )


def file_names(names: Sequence[str]) -> list[str]:
    """Field names made safe as file names on every system, and distinct whatever the letter case."""
    found: list[str] = []
    for name in names:
        stem = re.sub(r"[^\w-]+", "_", name).strip("_")[:80] or "field"
        stem += "_" * bool(re.fullmatch(r"(?i)con|prn|aux|nul|com\d|lpt\d|.*_(mean|std|quantiles|exceedance)", stem))
        while stem.casefold() in map(str.casefold, found):
            stem += "_"
        found.append(stem)
    return found


def _identity(path: str | os.PathLike) -> object:
    if os.path.isfile(path) and os.stat(path).st_ino:
        return os.stat(path).st_dev, os.stat(path).st_ino
    return file_key(path)


def file_key(path: str | os.PathLike) -> str:
    """The same for each way to write a path. Windows and macOS ignore letter case."""
    real = os.path.realpath(path)
    return real.lower() if sys.platform in ("win32", "darwin") else real


def _existing_folder(path: str | os.PathLike) -> Path:
    return next((folder for folder in Path(os.path.realpath(path)).parents if folder.exists()), Path(path))
