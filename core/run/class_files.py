"""Streaming realizations of classes into their stack and their statistics."""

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
from ..raster.staging import companions
from ..raster.statistics import ClassCounts, entropy, most_likely
from ..raster.writing import RasterWriter, level_bands
from .files import RasterFiles
from .outputs import File, Outputs


def _open_classes(
    files: RasterFiles, path: File, bands: list[Band], tags: dict[str, str], legend: Legend
) -> RasterWriter:
    """A raster of codes, with a style beside it unless a vector layer's has that name."""
    style = Path(str(path)).with_suffix(".qml")
    if not style.exists() or style in companions(Path(str(path))):
        files.staging.write_text(style, legend.style())
    return files.open(path, bands, {**tags, **legend.tags}, storage=legend.storage)


class ClassMaps:
    """Writes the probabilities, the most likely class and the entropy that `outputs` asks for."""

    def __init__(
        self, files: RasterFiles, outputs: Outputs, legend: Legend, tags: dict[str, str], feedback: Feedback
    ) -> None:
        grid, self._levels, self._codes = files.grid, files.grid.levels, legend.codes
        if outputs.mean or outputs.std:
            text = tr("The values are classes, so the mean is their probabilities, and the deviation their entropy.")
            feedback.warn(text)
        named = zip(legend.codes, legend.names)
        bands = [band for code, name in named for band in level_bands(grid, name, {"CLASS": str(code)})]
        wanted = [("probabilities", path, bands) for path in (outputs.probabilities, outputs.mean)]
        wanted += [("entropy", path, level_bands(grid, "entropy")) for path in (outputs.entropy, outputs.std)]
        self._writers = [(name, files.open(path, own, {**tags, "CONTENT": name})) for name, path, own in wanted if path]
        if outputs.most_likely:
            own, bands = {**tags, "CONTENT": "most likely"}, level_bands(grid, "most likely class")
            self._writers.append(("most likely", _open_classes(files, outputs.most_likely, bands, own, legend)))

    def write(self, probabilities: np.ndarray, level: int, first_row: int, feedback: Feedback) -> None:
        """`probabilities` is `(classes, rows, columns)`: some rows of one level."""
        for name, writer in self._writers:
            planes = probabilities
            if name != "probabilities":
                planes = (entropy(planes) if name == "entropy" else most_likely(planes, self._codes))[None]
            for index, plane in enumerate(planes):
                writer.write(index * self._levels + level, plane[None], feedback, first_row)

    def finish(self) -> None:
        for _, writer in self._writers:
            writer.finish()


class ClassFiles:
    """Takes the batches of a simulation of classes, as `LayerFiles` takes those of amounts."""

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
        require_memory(12 * len(legend) * grid.size, tr("Use a larger CELL_SIZE, or fewer classes."))
        self._stack = None
        if outputs.stack:
            own = {**tags, "CONTENT": "realizations"}
            self._stack = _open_classes(files, outputs.stack, stack_bands(grid, realizations), own, legend)
        self._maps = ClassMaps(files, outputs, legend, tags, feedback)
        self.statistics = ClassCounts(grid.size, legend.codes, Stretch.of(grid))

    def add(self, first: int, batch: np.ndarray, feedback: Feedback) -> None:
        grid = self._grid
        if self._stack:
            self._stack.write(first * grid.levels, batch.reshape(-1, grid.rows, grid.columns), feedback)
        self.statistics.add(batch, feedback)

    def finish(self, feedback: Feedback) -> None:
        grid = self._grid
        if self._stack:
            self._stack.finish()
        probabilities = self.statistics.probabilities.reshape(-1, grid.levels, grid.rows, grid.columns)
        for level in range(grid.levels):
            self._maps.write(probabilities[:, level], level, 0, feedback)
        self._maps.finish()
