"""Standard normal noise, with one stream for each seed, realization and purpose.

Realization k must be the same whichever batch, thread or computer draws it. So each realization has a generator of its
own, keyed by the seed, its number, and what the noise is for.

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

_CHUNK = 1 << 17  # deviates made at once; a judgement, but changing it changes every realization
# A judgement: rows that lie a power of two apart in memory compete for the same lines of the processor's cache.
_ROW_PADDING = 16
# A transposed block has at least so many nodes and so many values. Both are judgements of what stays in the cache.
_TRANSPOSED_NODES = 4096
_TRANSPOSED_VALUES = 32_768


def choose_seed(seed: int | None) -> int:
    """Return `seed`, or for `None` a fresh one that fits Processing's 32-bit integer parameter.

    Raises `InputError` unless a given seed is a whole number of 0 or more.
    """
    require_count("SEED", seed, least=0)
    return secrets.randbelow(2**31 - 1) if seed is None else int(seed)


@dataclass(frozen=True)
class Noise:
    """The random streams of some realizations.

    `seed` is the run's, `realizations` are their numbers in the run, from 0, and `purpose` lists the keys of the
    branches that led here. It keeps no state: every call reads the streams from their start. So take another `branch`
    for each independent use.
    """

    seed: int
    realizations: Sequence[int]
    purpose: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.realizations)

    def branch(self, key: int) -> Noise:
        """Return streams for the same realizations that are independent of these, and of those of any other `key`."""
        return replace(self, purpose=(*self.purpose, key))

    def _generators(self) -> list[np.random.PCG64]:
        """Return a fresh generator for each realization, at the start of its stream."""
        keys = ((realization, len(self.purpose), *self.purpose) for realization in self.realizations)
        return [np.random.PCG64(np.random.SeedSequence(self.seed, spawn_key=key)) for key in keys]

    def columns(self, rows: int, feedback: Feedback, out: np.ndarray | None = None) -> np.ndarray:
        """Return Float32 noise `(rows, realizations)`, a stream to a column. It is written into `out` if that is given.

        A column is scattered in memory. So a chunk of each stream is made in a row of a buffer, and then transposed.
        """
        noise = np.empty((rows, len(self)), dtype=np.float32) if out is None else out
        generators = self._generators()
        buffer = np.empty((len(self), min(rows, _CHUNK) + _ROW_PADDING), dtype=np.float32)
        for chunk in slices(rows, _CHUNK):
            feedback.check()
            count = chunk.stop - chunk.start
            for generator, buffer_row in zip(generators, buffer):
                _fill_with_deviates(generator, buffer_row, count)
            transpose_into(noise[chunk].T, buffer[:, :count])
        return noise

    def add_to(self, values: np.ndarray, scale: float, feedback: Feedback) -> None:
        """Add noise with the standard deviation `scale` to `values`, a Float32 `(realizations, nodes)`, in place."""
        buffer = np.empty(_CHUNK, dtype=np.float32)
        for generator, realization in zip(self._generators(), values):
            for chunk in slices(len(realization), _CHUNK):
                feedback.check()
                realization[chunk] += _fill_with_deviates(generator, buffer, chunk.stop - chunk.start, scale)


def transpose_into(target: np.ndarray, source: np.ndarray) -> None:
    """Copy `source` into `target`. Both are `(realizations, nodes)`, but they lie in memory in opposite orders.

    One assignment would sweep through all of one array for each realization. Blocks of nodes stay in the cache.
    """
    realizations, nodes = source.shape
    for block in slices(nodes, max(_TRANSPOSED_NODES, _TRANSPOSED_VALUES // realizations)):
        target[:, block] = source[:, block]


def _fill_with_deviates(generator: np.random.PCG64, buffer: np.ndarray, count: int, scale: float = 1.0) -> np.ndarray:
    """Fill the start of `buffer` with `count` normal deviates of standard deviation `scale`, and return that part.

    Box and Muller's transform turns u, uniform on (0, 1], and an angle θ, uniform on the circle, into the pair
    r cos θ and r sin θ, where r = scale √(-2 ln u). So the Float32 `buffer` must have room for `count` rounded up to an
    even number. The least u is 2⁻³², so the tails reach 6.6 standard deviations.
    """
    pairs = (count + 1) // 2
    # Each raw 64 bits give two numbers within ±2³¹. All that follows is done in place, to spare temporary arrays.
    uniform = generator.random_raw(pairs).view(np.int32).astype(np.float32)
    radius, angle = uniform[:pairs], uniform[pairs:]

    np.abs(radius, out=radius)
    radius += np.float32(0.5)  # which keeps u above 0
    radius *= np.float32(2.0**-31)
    np.log(radius, out=radius)
    radius *= np.float32(-2 * scale**2)
    np.sqrt(radius, out=radius)
    angle *= np.float32(np.pi * 2.0**-31)

    deviates = buffer[: 2 * pairs].reshape(2, pairs)
    np.cos(angle, out=deviates[0])
    np.sin(angle, out=deviates[1])
    deviates *= radius
    return buffer[:count]
