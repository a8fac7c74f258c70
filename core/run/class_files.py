"""Streaming realizations of classes, such as rock types, into their stack and their maps of statistics.

A class is stored as a whole-number code, and the *legend* lists the codes with their names and colours. Codes have no
mean. So their statistics are each class's probability, the most likely class, and the entropy, which runs from 0 where
one class is certain to 1 where all are equally likely. The *stack* is the raster of all realizations. In every file, a
map has a band for each level of the grid.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.memory import require_memory
from ..raster.backend import Band
from ..raster.ground import Stretch
from ..raster.legend import Legend
from ..raster.stack import stack_bands
from ..raster.staging import side_files
from ..raster.statistics import ClassCounts, entropy, most_likely
from ..raster.writing import RasterWriter, level_bands
from .files import RasterFiles
from .outputs import File, Outputs

_BYTES_PER_CLASS_AND_NODE = 12  # three Float32: the count, the probability, and a working copy


def _open_codes(
    files: RasterFiles, path: File, bands: list[Band], tags: dict[str, str], legend: Legend
) -> RasterWriter:
    """Start a raster of class codes among `files`, and return its writer.

    A .qml style beside it gives QGIS the names and colours, unless a vector layer's style already has that file name.
    """
    raster_path = Path(str(path))
    style_path = raster_path.with_suffix(".qml")
    # `side_files` lists an existing style only if it is a raster's.
    if not style_path.exists() or style_path in side_files(raster_path):
        files.staging.write_text(style_path, legend.style())
    return files.open(path, bands, {**tags, **legend.tags}, storage=legend.storage)


class ClassMaps:
    """The rasters of probabilities, of the most likely class and of the entropy that `outputs` asks for.

    A file that is asked for as the mean gets the probabilities, and one for the standard deviation gets the entropy.
    """

    def __init__(
        self, files: RasterFiles, outputs: Outputs, legend: Legend, tags: dict[str, str], feedback: Feedback
    ) -> None:
        grid = files.grid
        self._levels = grid.levels
        self._codes = legend.codes
        if outputs.mean or outputs.std:
            text = tr(
                "The values are classes, so the mean is their probabilities, and the deviation shows how uncertain the "
                "class is (its entropy). Do not read those maps as amounts."
            )
            feedback.warn(text)

        probability_bands = []
        for code, name in zip(legend.codes, legend.names):
            probability_bands += level_bands(grid, name, {"CLASS": str(code)})
        entropy_bands = level_bands(grid, "entropy")

        self._writers: list[tuple[str, RasterWriter]] = []  # each with what it holds
        for content, path, bands in (
            ("probabilities", outputs.probabilities, probability_bands),
            ("probabilities", outputs.mean, probability_bands),
            ("entropy", outputs.entropy, entropy_bands),
            ("entropy", outputs.std, entropy_bands),
        ):
            if path:
                self._writers.append((content, files.open(path, bands, {**tags, "CONTENT": content})))
        if outputs.most_likely:
            bands = level_bands(grid, "most likely class")
            writer = _open_codes(files, outputs.most_likely, bands, {**tags, "CONTENT": "most likely"}, legend)
            self._writers.append(("most likely", writer))

    def write(self, probabilities: np.ndarray, level: int, first_row: int, feedback: Feedback) -> None:
        """Write a window of every map, from the `probabilities` `(classes, rows, columns)` in it.

        The window is whole rows of one `level`, from `first_row` on.
        """
        for content, writer in self._writers:
            if content == "probabilities":
                maps = probabilities
            elif content == "entropy":
                maps = entropy(probabilities)[None]
            else:
                maps = most_likely(probabilities, self._codes)[None]
            for number, window in enumerate(maps):
                writer.write(number * self._levels + level, window[None], feedback, first_row)

    def finish(self) -> None:
        """Complete the rasters, after the last window."""
        for _, writer in self._writers:
            writer.finish()


class ClassFiles:
    """The rasters of a simulation of classes, which take its realizations batch by batch.

    `statistics` counts how often each class has occurred at each node. Raises `InputError` if those counts would not
    fit in memory.
    """

    def __init__(
        self,
        files: RasterFiles,
        outputs: Outputs,
        legend: Legend,
        tags: dict[str, str],
        realizations: int,
        feedback: Feedback,
    ) -> None:
        grid = self._grid = files.grid
        needed_bytes = _BYTES_PER_CLASS_AND_NODE * len(legend) * grid.size
        require_memory(needed_bytes, tr("Use a larger CELL_SIZE, or fewer classes."))
        self._stack = None
        if outputs.stack:
            stack_tags = {**tags, "CONTENT": "realizations"}
            self._stack = _open_codes(files, outputs.stack, stack_bands(grid, realizations), stack_tags, legend)
        self._maps = ClassMaps(files, outputs, legend, tags, feedback)
        # The stretch corrects the classes' areas for the projection, and is `None` if they need no correction.
        self.statistics = ClassCounts(grid.size, legend.codes, Stretch.of(grid))

    def add(self, first_realization: int, batch: np.ndarray, feedback: Feedback) -> None:
        """Take a `batch` of codes `(realizations, nodes)`, whose first has the number `first_realization`, from 0."""
        grid = self._grid
        if self._stack:
            self._stack.write(first_realization * grid.levels, batch.reshape(-1, grid.rows, grid.columns), feedback)
        self.statistics.add(batch, feedback)

    def finish(self, feedback: Feedback) -> None:
        """Complete the stack, and write the maps of statistics. Call it after the last batch."""
        grid = self._grid
        if self._stack:
            self._stack.finish()
        probabilities = self.statistics.probabilities.reshape(-1, grid.levels, grid.rows, grid.columns)
        for level in range(grid.levels):
            self._maps.write(probabilities[:, level], level, first_row=0, feedback=feedback)
        self._maps.finish()
