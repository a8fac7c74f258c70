"""Sets of edges, and resolving them into outlines that wind once around what they enclose.

Between two consecutive heights at which an edge ends or crosses another lies a slab. Its edges have one order from
left to right, so a running sum of their weights is the winding number, and shows where the inside begins and ends.
Edges that nearly coincide need no special case: a wrong order between them costs only the area between them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Callable

import numpy as np

from ..base.feedback import Feedback
from .polygons import batches, ranges

Rule = Callable[[np.ndarray], np.ndarray]
"""Says which winding numbers are inside; never 0."""

_PIECES_AT_ONCE = 1 << 16
_CROWDED = 6  # pieces to an edge above which halving a group pays; timed on 10,000 overlapping buffers
_FEW_PIECES = 1 << 13  # up to this many, a group is resolved with the others, which spares it calls of its own
_WORTHWHILE = 0.9  # halves are kept if they have at most this share of the whole's pieces
_TOUCHING = 1e-13  # edges this close, relative to x, do not cross: a few hundred times the rounding


@dataclass(frozen=True, eq=False)
class Edges:
    """Edges from (`x_top`, `top`) to (`x_bottom`, `bottom`), with `top < bottom`; all arrays are `(edges,)`.

    Passing one from left to right adds its whole `weight` to the winding number of its `group`. Each group is
    closed: at any height its weights add up to 0. Level edges change no winding number, and are left out.
    """

    group: np.ndarray
    weight: np.ndarray
    top: np.ndarray
    bottom: np.ndarray
    x_top: np.ndarray
    x_bottom: np.ndarray

    def __len__(self) -> int:
        return len(self.group)

    def __getitem__(self, chosen: np.ndarray | slice) -> Edges:
        return Edges(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @classmethod
    def join(cls, parts: Sequence[Edges]) -> Edges:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def between(self, top: np.ndarray, bottom: np.ndarray) -> Edges:
        """Each edge's part between two heights that it spans."""
        return Edges(self.group, self.weight, top, bottom, self._x_at(top), self._x_at(bottom))

    def _x_at(self, height: np.ndarray) -> np.ndarray:
        along = (height - self.top) / (self.bottom - self.top)
        return np.where(along == 1, self.x_bottom, self.x_top + along * (self.x_bottom - self.x_top))


def resolve(edges: Edges, inside: Rule, feedback: Feedback) -> Edges:
    """For each group, edges whose winding number is 1 where the group's is `inside`, and 0 elsewhere."""
    found = [edges[:0]]
    for strip, slabs in _strips(edges, feedback):
        count = len(slabs.heights)
        across = np.cumsum(np.bincount(slabs.first, minlength=count) - np.bincount(slabs.stop, minlength=count))
        numbered = replace(strip, group=np.arange(len(strip)))  # so that a piece knows its edge
        for some in batches(across, _PIECES_AT_ONCE):
            own = np.flatnonzero((slabs.first < some.stop) & (slabs.stop > some.start))
            edge, slab = ranges(np.maximum(slabs.first[own], some.start), np.minimum(slabs.stop[own], some.stop))
            pieces = numbered[own[edge]].between(slabs.heights[slab], slabs.heights[slab + 1])
            outline = _rejoined(Edges.join([pieces[:0], *_outline(pieces, slab, inside, feedback)]))
            found.append(replace(outline, group=strip.group[outline.group]))
    return Edges.join(found)


@dataclass(frozen=True, eq=False)
class _Slabs:
    """The `heights` at which edges end, group after group. An edge spans the slabs `range(first, stop)`."""

    heights: np.ndarray
    first: np.ndarray
    stop: np.ndarray

    @classmethod
    def of(cls, edges: Edges) -> _Slabs:
        heights, rank = np.unique(np.concatenate([edges.top, edges.bottom]), return_inverse=True)
        if len(edges) and edges.group.min() < edges.group.max():
            keys, rank = np.unique(np.tile(edges.group, 2).astype(np.int64) * len(heights) + rank, return_inverse=True)
            heights = heights[keys % len(heights)]
        return cls(heights, rank[: len(edges)], rank[len(edges) :])

    @property
    def pieces(self) -> int:
        return int((self.stop - self.first).sum())


def _strips(edges: Edges, feedback: Feedback) -> Iterator[tuple[Edges, _Slabs]]:
    """The plain groups together, and then the crowded ones in vertical strips, which have fewer pieces in all."""
    slabs = _Slabs.of(edges)
    crowded = _is_crowded(np.bincount(edges.group, slabs.stop - slabs.first), np.bincount(edges.group))
    plain = ~crowded[edges.group]
    yield edges[plain], _Slabs(slabs.heights, slabs.first[plain], slabs.stop[plain])
    for group in np.flatnonzero(crowded):
        whole = edges[np.flatnonzero(edges.group == group)]
        pending = [(whole, _Slabs.of(whole))]
        while pending:
            feedback.check()
            strip, slabs = pending.pop()
            if _is_crowded(slabs.pieces, len(strip)):
                halves = [(half, _Slabs.of(half)) for half in _halves(strip)]
                if sum(own.pieces for _, own in halves) <= _WORTHWHILE * slabs.pieces:
                    pending += halves
                    continue
            yield strip, slabs


def _is_crowded(pieces: np.ndarray | int, edges: np.ndarray | int) -> np.ndarray:
    return pieces > np.maximum(_CROWDED * edges, _FEW_PIECES)


def _halves(edges: Edges) -> tuple[Edges, Edges]:
    """One group cut along a vertical line. Edges on that line close each half, which so keeps its winding numbers."""
    middle = float(np.median(np.unique(edges.x_top + edges.x_bottom))) / 2
    starts_left, ends_left = edges.x_top <= middle, edges.x_bottom <= middle
    cut, down_to_right = edges[starts_left != ends_left], starts_left[starts_left != ends_left]
    along, on_line = (middle - cut.x_top) / (cut.x_bottom - cut.x_top), np.full(len(cut), middle)
    height = np.clip(cut.top + along * (cut.bottom - cut.top), cut.top, cut.bottom)
    upper, lower = replace(cut, bottom=height, x_bottom=on_line), replace(cut, top=height, x_top=on_line)
    left = Edges.join([edges[starts_left & ends_left], upper[down_to_right], lower[~down_to_right]])
    right = Edges.join([edges[~starts_left & ~ends_left], upper[~down_to_right], lower[down_to_right]])
    # Down the line, the winding number changes where the left half's edges begin or end without a successor.
    heights, rank = np.unique(np.concatenate([left.top, left.bottom]), return_inverse=True)
    changes = np.bincount(rank, np.concatenate([left.weight, -left.weight])).astype(int)
    heights, winding = heights[changes != 0], np.cumsum(changes[changes != 0])[:-1]
    on_line = np.full(len(winding), middle)
    border = Edges(np.full(len(winding), edges.group[0]), winding, heights[:-1], heights[1:], on_line, on_line)
    left, right = Edges.join([left, replace(border, weight=-winding)]), Edges.join([right, border])
    return left[(left.top < left.bottom) & (left.weight != 0)], right[(right.top < right.bottom) & (right.weight != 0)]


def _outline(pieces: Edges, slab: np.ndarray, inside: Rule, feedback: Feedback) -> Iterator[Edges]:
    """The pieces at which the inside begins (weight 1) or ends (-1). Each spans its `slab` from top to bottom."""
    pending = [(pieces, slab)]
    while pending:
        feedback.check()
        pieces, slab = pending.pop()
        # Of pieces that coincide, those that enter come first, so that a boundary between neighbours vanishes.
        order = np.lexsort((-pieces.weight, pieces.x_top + pieces.x_bottom, slab))
        pieces, slab = pieces[order], np.cumsum(np.diff(slab[order], prepend=-1) != 0) - 1
        cut = _crossings(pieces, slab)[slab]
        change = np.diff(inside(np.cumsum(pieces.weight)).astype(int), prepend=0)  # every slab's sum ends at 0
        yield replace(pieces, weight=change)[np.flatnonzero(np.isnan(cut) & (change != 0))]
        crossed = np.flatnonzero(~np.isnan(cut))
        if len(crossed):
            pieces, slab, cut = pieces[crossed], slab[crossed], cut[crossed]
            height = np.clip(pieces.top + cut * (pieces.bottom - pieces.top), pieces.top, pieces.bottom)
            x = pieces.x_top + cut * (pieces.x_bottom - pieces.x_top)
            upper, lower = replace(pieces, bottom=height, x_bottom=x), replace(pieces, top=height, x_top=x)
            pieces, slab = Edges.join([upper, lower]), np.concatenate([2 * slab, 2 * slab + 1])
            pieces, slab = pieces[pieces.top < pieces.bottom], slab[pieces.top < pieces.bottom]
            later = (slab > (slab.min() + slab.max()) / 2) & (len(slab) > _PIECES_AT_ONCE)
            pending += [(pieces[part], slab[part]) for part in (later, ~later) if part.any()]


def _crossings(pieces: Edges, slab: np.ndarray) -> np.ndarray:
    """For each slab, how far down it (0 to 1) the crossing nearest its middle lies; NaN if it has none.

    The pieces are in their order at mid-height. If any two cross, two neighbours swap places at the top or bottom.
    """
    gap_top, gap_bottom = np.diff(pieces.x_top), np.diff(pieces.x_bottom)
    rounding = _TOUCHING * (1 + np.abs(pieces.x_top) + np.abs(pieces.x_bottom))
    rounding = np.maximum(rounding[1:], rounding[:-1])
    swapped = np.flatnonzero((np.diff(slab) == 0) & (np.minimum(gap_top, gap_bottom) < -rounding))
    along = gap_top[swapped] / (gap_top[swapped] - gap_bottom[swapped])
    by_nearness = np.argsort(np.abs(along - 0.5))
    crossed, nearest = np.unique(slab[swapped[by_nearness]], return_index=True)
    found = np.full(slab.max(initial=-1) + 1, np.nan)
    found[crossed] = along[by_nearness[nearest]]
    return found


def _rejoined(pieces: Edges) -> Edges:
    """Each run of pieces that follow one another down an edge, which their `group` numbers, as one."""
    pieces = pieces[np.lexsort((pieces.top, pieces.group))]
    starts = np.ones(len(pieces), dtype=bool)
    starts[1:] = (np.diff(pieces.group) != 0) | (np.diff(pieces.weight) != 0) | (pieces.top[1:] != pieces.bottom[:-1])
    ends = np.roll(starts, -1)
    return replace(pieces[starts], bottom=pieces.bottom[ends], x_bottom=pieces.x_bottom[ends])
