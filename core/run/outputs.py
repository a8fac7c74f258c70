"""The files that a run writes, and the checks on them.

A run can take an hour. So whatever would keep its results from being saved, or would destroy another file, is refused
before any work is done.
"""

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
"""The path of an output, or `None` if it is not asked for."""

# The Processing parameter of each field of `Outputs` that is a raster.
_RASTER_PARAMETERS = {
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
_LONGEST_STEM = 80  # characters; a judgement, which leaves room for a folder and an ending within Windows' 260
# The names of Windows' devices, and those that could be the name of another field's statistic.
_RESERVED_STEM = re.compile(r"(?i)con|prn|aux|nul|com\d|lpt\d|.*_(mean|std|quantiles|exceedance)")


@dataclass(frozen=True)
class Outputs:
    """The files to which a run writes its results. A file that is left at `None` is not made.

    Each file is given as a string or a path. Rasters are GeoTIFF, and their names must end in .tif or .tiff. In 3D, a
    map has a band for each level, from the top down. Existing files are replaced, all together, once the run succeeds.
    Not every function makes every file, and each says which it does.

    Parameters
    ----------
    stack : path, optional
        All realizations, one map after another (OUTPUT).
    mean : path, optional
        Each cell's mean over the realizations, in the data's units (OUTPUT_MEAN). For classes it gets the
        `probabilities` instead, with a warning.
    std : path, optional
        Each cell's standard deviation, in the data's units (OUTPUT_STD). For classes it gets the `entropy` instead,
        with a warning.
    quantiles : path, optional
        A map for each of the `percentages`, in the data's units (OUTPUT_QUANTILES). Not for classes.
    exceedance : path, optional
        Each cell's probability, from 0 to 1, of lying strictly above `threshold` (OUTPUT_EXCEEDANCE). Not for classes.
    report : path, optional
        An HTML page that shows and checks the run (OUTPUT_REPORT).
    pfield : path, optional
        The stack of probabilities with which a p-field simulation drew its values (OUTPUT_PFIELD).
    extra : path, optional
        A folder for the other variables of a cosimulation (OUTPUT_EXTRA). Each gets a stack, a mean and a standard
        deviation, named after it, and also the quantiles and the exceedance if the main variable gets those.
    threshold : float, optional
        The limit for `exceedance` and for the report's areas, in the data's units (THRESHOLD).
    percentages : sequence of float, default (10, 50, 90)
        Which `quantiles` to map, each from 0 to 100 (QUANTILES). The value at 90 is exceeded with a chance of 10%.
    metadata : mapping of str to str, optional
        Tags to add to every raster. Where condsim writes a tag of the same name, its own is kept.
    compress : bool, default False
        Whether to pack the rasters without loss (COMPRESS). That takes longer, and saves most under a mask.
    probabilities : path, optional
        For classes only: a map of each class's probability, from 0 to 1 (OUTPUT_PROBABILITIES).
    most_likely : path, optional
        For classes only: the code of each cell's most probable class (OUTPUT_MOST_LIKELY).
    entropy : path, optional
        For classes only: 0 where one class is certain, and 1 where all are equally likely (OUTPUT_ENTROPY).
    beyond : path, optional
        1 where a simulation or kriging goes beyond the ground that the samples cover, and 0 elsewhere (OUTPUT_BEYOND).

    Raises
    ------
    InputError
        If `threshold` is not finite, if `exceedance` lacks a `threshold`, or if `quantiles` is given and `percentages`
        is empty or goes outside 0 to 100. The paths are checked later, by the function that is to write them.

    Examples
    --------
    >>> import os, tempfile
    >>> import condsim
    >>> samples = condsim.Samples([[2.5, 2.5], [7.5, 6.5]], [1.0, -1.0])
    >>> grid = condsim.Grid.from_extent((0, 10, 0, 10), cell_size=1)
    >>> as_given = condsim.Distribution("none")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     outputs = Outputs(mean=f"{folder}/mean.tif", exceedance=f"{folder}/above.tif", threshold=0.5)
    ...     result = condsim.simulate(samples, grid, "1 spherical(8)", seed=1, distribution=as_given, outputs=outputs)
    ...     sorted(os.listdir(folder))
    ['above.tif', 'mean.tif']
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
        if self.quantiles:
            are_in_range = all(0 <= percentage <= 100 for percentage in self.percentages)
            if len(self.percentages) == 0 or not are_in_range:
                raise InputError(tr("QUANTILES must be percentages from 0 to 100, such as '10,50,90'."))

    def require_kind(self, classes: bool) -> None:
        """Refuse the files that the run's kind of values cannot give.

        Parameters
        ----------
        classes : bool
            True if the values are classes, such as rock types, and false if they are amounts, such as grades.

        Raises
        ------
        InputError
            If classes are asked for `quantiles` or `exceedance`, or amounts for `probabilities`, `most_likely` or
            `entropy`.

        Examples
        --------
        >>> Outputs(entropy="entropy.tif").require_kind(classes=True)  # passes
        """
        if classes and (self.quantiles or self.exceedance):
            raise InputError(tr("Classes have no quantiles or exceedance. Ask for OUTPUT_PROBABILITIES instead."))
        if not classes and (self.probabilities or self.most_likely or self.entropy):
            text = tr("Only classes have probabilities, a most likely class and an entropy. Leave those outputs out.")
            raise InputError(text)

    def idle_parameters(self) -> list[str]:
        """List the settings that were given although no file that uses them is asked for.

        Returns
        -------
        list of str
            Their Processing ids: any of "THRESHOLD", "COMPRESS" and "QUANTILES".

        Examples
        --------
        >>> Outputs(mean="mean.tif", threshold=300).idle_parameters()
        ['THRESHOLD']
        """
        idle = []
        if self.threshold is not None and not (self.exceedance or self.report):
            idle.append("THRESHOLD")
        if self.compress and not (raster_files(self) or self.extra):
            idle.append("COMPRESS")
        has_chosen_percentages = tuple(self.percentages) not in (Outputs.percentages, ())
        if has_chosen_percentages and not self.quantiles:
            idle.append("QUANTILES")
        return idle


def raster_files(outputs: Outputs) -> dict[str, File]:
    """Return the paths of the rasters that are asked for, by the id of their Processing parameter."""
    paths = {parameter: getattr(outputs, field) for field, parameter in _RASTER_PARAMETERS.items()}
    return {parameter: path for parameter, path in paths.items() if path}


def refuse_files(*paths: File) -> None:
    """Raise `InputError` if any of `paths` is given. A function that writes statistics passes those it cannot write."""
    if any(paths):
        text = tr(
            "Only the mean, standard deviation, quantiles and exceedance can be written here. Leave the other "
            "outputs out."
        )
        raise InputError(text)


def check_files(rasters: Mapping[str, File], others: Mapping[str, File], inputs: Iterable[object] = ()) -> None:
    """Raise `InputError` for an output that cannot be written, or that would replace another output or an input.

    `rasters` and `others` map the ids of parameters to their paths, of which the empty ones are skipped. The rasters
    must also be named as GeoTIFF. Those of `inputs` that are no paths, such as arrays, are ignored.
    """
    outputs = {parameter: path for parameter, path in {**rasters, **others}.items() if path}
    # Which parameter has claimed each file. An input has the empty name.
    claims = {_file_identity(path): "" for path in inputs if isinstance(path, (str, os.PathLike))}
    for parameter, path in outputs.items():
        if parameter in rasters and Path(path).suffix.lower() not in (".tif", ".tiff"):
            text = tr("{name} is written as GeoTIFF. Give a file name that ends in .tif.")
            raise InputError(text.format(name=parameter))

        identity = _file_identity(path)
        if identity in claims:
            text = tr("{name} would overwrite '{path}', which is also {other}. Choose another file name.")
            raise InputError(text.format(name=parameter, path=path, other=claims[identity] or tr("an input")))
        claims[identity] = parameter

        folder = _existing_folder(path)
        if os.path.isdir(path) or not folder.is_dir() or not can_write_in(folder):
            text = tr("{name} cannot be written to '{path}'. Give a file name in a folder that you may write to.")
            raise InputError(text.format(name=parameter, path=path))
    require_replaceable(list(outputs.values()))


def check_disk(sizes: Iterable[tuple[File, float]], cure: str) -> None:
    """Raise an `InputError` that ends with the advice `cure` if any disk lacks room for the files that go to it.

    `sizes` pairs each path with its size in bytes. An empty path is skipped, and a repeated one counts each time.
    """
    bytes_by_disk: dict[int, float] = {}
    for path, size in sizes:
        if not path:
            continue
        folder = _existing_folder(path)
        disk = folder.stat().st_dev
        bytes_by_disk[disk] = bytes_by_disk.get(disk, 0) + size
        free_bytes = shutil.disk_usage(folder).free
        if bytes_by_disk[disk] > free_bytes:
            text = tr("The outputs need at least {needed} in '{folder}', where {free} is free. {cure}")
            needed = format_bytes(bytes_by_disk[disk])
            raise InputError(text.format(needed=needed, folder=folder, free=format_bytes(free_bytes), cure=cure))


def file_names(names: Sequence[str]) -> list[str]:
    """Return for each field's name the stem of a file name that is safe on every system.

    The stems are distinct whatever the letter case. One that is reserved or taken gets underscores at its end.
    """
    stems: list[str] = []
    for name in names:
        stem = re.sub(r"[^\w-]+", "_", name).strip("_")[:_LONGEST_STEM] or "field"
        if _RESERVED_STEM.fullmatch(stem):
            stem += "_"
        while stem.casefold() in map(str.casefold, stems):
            stem += "_"
        stems.append(stem)
    return stems


def _file_identity(path: str | os.PathLike) -> object:
    """Return a key that is equal for all names of one file, hard links included.

    It is the device and the inode. If the file does not exist, or its file system has no inodes, it is the `file_key`.
    """
    if os.path.isfile(path):
        status = os.stat(path)
        if status.st_ino:
            return status.st_dev, status.st_ino
    return file_key(path)


def file_key(path: str | os.PathLike) -> str:
    """Return a text that is the same for each way to write a path. Windows and macOS ignore letter case."""
    real_path = os.path.realpath(path)
    return real_path.lower() if sys.platform in ("win32", "darwin") else real_path


def _existing_folder(path: str | os.PathLike) -> Path:
    """Return the nearest ancestor of `path` that exists, below which any missing folders would be made."""
    for ancestor in Path(os.path.realpath(path)).parents:
        if ancestor.exists():
            return ancestor
    return Path(path)
