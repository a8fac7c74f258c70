"""Standard normal noise, with one stream for each seed, realization and purpose.

The deviates are Box and Muller's, from the generator's raw bits. That is several times faster than
`Generator.standard_normal`, and NumPy promises to keep raw streams the same across versions.
"""

from __future__ import annotations

import secrets
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.feedback import Feedback
from ..base.parallel import slices
from ..data.settings import require_count

_CHUNK = 1 << 17  # part of the stream's definition: changing it changes every realization
_TRANSPOSED_ROWS = 4096


def choose_seed(seed: int | None) -> int:
    """`seed`, or a fresh one that fits a Processing integer parameter."""
    require_count("SEED", seed, least=0)
    return secrets.randbelow(2**31 - 1) if seed is None else int(seed)


@dataclass(frozen=True)
class Noise:
    """The random streams of some realizations, numbered from 0."""

    seed: int
    realizations: Sequence[int]
    purpose: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.realizations)

    def branch(self, key: int) -> Noise:
        """Streams that are independent of these and of every other branch."""
        return replace(self, purpose=(*self.purpose, key))

    def _generators(self) -> list[np.random.PCG64]:
        keys = ((index, len(self.purpose), *self.purpose) for index in self.realizations)
        return [np.random.PCG64(np.random.SeedSequence(self.seed, spawn_key=key)) for key in keys]

    def columns(self, rows: int, feedback: Feedback, out: np.ndarray | None = None) -> np.ndarray:
        """Float32 noise `(rows, realizations)`."""
        state = np.empty((rows, len(self)), dtype=np.float32) if out is None else out
        generators = self._generators()
        block = np.empty((len(self), min(rows, _CHUNK) + 16), dtype=np.float32)  # padded against cache aliasing
        for chunk in slices(rows, _CHUNK):
            feedback.check()
            count = chunk.stop - chunk.start
            for generator, row in zip(generators, block):
                _deviates(generator, row, count)
            transpose_into(state[chunk].T, block[:, :count])
        return state

    def add_to(self, values: np.ndarray, scale: float, feedback: Feedback) -> None:
        """Add `scale` times the noise to `values`, a Float32 `(realizations, nodes)`."""
        buffer = np.empty(_CHUNK, dtype=np.float32)
        for generator, row in zip(self._generators(), values):
            for chunk in slices(len(row), _CHUNK):
                feedback.check()
                row[chunk] += _deviates(generator, buffer, chunk.stop - chunk.start, scale)


def transpose_into(target: np.ndarray, source: np.ndarray) -> None:
    """Copy between two `(realizations, nodes)` views of opposite memory order, block by block."""
    for block in slices(source.shape[1], max(_TRANSPOSED_ROWS, 32_768 // len(source))):
        target[:, block] = source[:, block]


def _deviates(generator: np.random.PCG64, buffer: np.ndarray, count: int, scale: float = 1.0) -> np.ndarray:
    """Fill the start of `buffer` with `count` deviates. Their tails reach 6.6 standard deviations."""
    pairs = (count + 1) // 2
    uniform = generator.random_raw(pairs).view(np.int32).astype(np.float32)
    radius, angle = uniform[:pairs], uniform[pairs:]
    np.abs(radius, out=radius)
    radius += np.float32(0.5)
    radius *= np.float32(2.0**-31)
    np.log(radius, out=radius)
    radius *= np.float32(-2 * scale**2)
    np.sqrt(radius, out=radius)
    angle *= np.float32(np.pi * 2.0**-31)
    both = buffer[: 2 * pairs].reshape(2, pairs)
    np.cos(angle, out=both[0])
    np.sin(angle, out=both[1])
    both *= radius
    return buffer[:count]
