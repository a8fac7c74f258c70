"""Sets of edges, and resolving them into outlines that wind once around what they enclose.

Real polygons overlap and cross themselves, and an area that is summed over their edges would count some ground twice.
So the edges are first *resolved*: only those parts are kept that have the inside on one hand and the outside on the
other. `outlines.py` does that for zones, and says why no library does.

A *height* is the second coordinate, which grows downward as a grid's rows do. The *winding number* of a point is the
sum of the weights of the edges to its left. A *group* is a set of edges that outlines one shape, and groups are
resolved independently, though in the same arrays. Between two consecutive heights at which an edge of a group ends or
crosses another lies a *slab*, and the part of an edge within a slab is a *piece*.

A slab's pieces have one order from left to right, so a running sum of their weights is the winding number, and shows
where the inside begins and ends. Edges that nearly coincide need no special case: a wrong order between them costs
only the area between them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Callable

import numpy as np

from ..base.feedback import Feedback
from .polygons import concatenated_ranges, slices_by_cost

Rule = Callable[[np.ndarray], np.ndarray]
"""A function that says which of an array of winding numbers are inside. The number 0 never is."""

_CROWDED = 6  # pieces to an edge above which halving a group pays; timed on 10,000 overlapping buffers
# The others are judgements.
_PIECES_AT_ONCE = 1 << 16  # bounds the memory
_FEW_PIECES = 1 << 13  # up to this many, a group is resolved with the others, which spares it calls of its own
_WORTHWHILE = 0.9  # halves are kept if they have at most this share of the whole's pieces
_TOUCHING = 1e-13  # edges this close, relative to x, do not cross: a few hundred times the rounding


@dataclass(frozen=True, eq=False)
class Edges:
    """Straight edges, each from (`x_top`, `top`) down to (`x_bottom`, `bottom`). All arrays are `(edges,)`.

    Attributes
    ----------
    group
        The number of the shape that each edge belongs to. A group is closed: at any height its weights add up to 0.
    weight
        The whole number that is added to its group's winding number on passing the edge from left to right.
    top, bottom
        The heights of its ends, with `top < bottom`. Level edges change no winding number, and are left out.
    x_top, x_bottom
        The x of those ends.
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
        """Return the edges of one or more `parts` end to end. Their groups keep their numbers."""
        columns = {}
        for field in fields(cls):
            columns[field.name] = np.concatenate([getattr(edges, field.name) for edges in parts])
        return cls(**columns)

    def between(self, top: np.ndarray, bottom: np.ndarray) -> Edges:
        """Return each edge cut back to the heights `top` and `bottom` `(edges,)`, both of which it must span."""
        return Edges(self.group, self.weight, top, bottom, x_top=self._x_at(top), x_bottom=self._x_at(bottom))

    def _x_at(self, height: np.ndarray) -> np.ndarray:
        """Return the x of each edge at its `height`, by linear interpolation that is exact at both ends."""
        along = (height - self.top) / (self.bottom - self.top)
        return np.where(along == 1, self.x_bottom, self.x_top + along * (self.x_bottom - self.x_top))

    def split(self, along: np.ndarray, x: np.ndarray) -> tuple[Edges, Edges]:
        """Return the upper and the lower part of each edge, which meet at `x`, a share `along` of the way down it.

        A part may have no height, and the caller must then drop it.
        """
        height = np.clip(self.top + along * (self.bottom - self.top), self.top, self.bottom)
        return replace(self, bottom=height, x_bottom=x), replace(self, top=height, x_top=x)


def resolve_overlaps(edges: Edges, inside: Rule, feedback: Feedback) -> Edges:
    """Return, for each group, edges whose winding number is 1 where the group's own is `inside`, and 0 elsewhere.

    They keep the numbers of their groups. Their weight is 1 where the inside begins, and -1 where it ends.
    """
    outlines = [edges[:0]]  # so that there is always something to join
    for strip, slabs in _strips(edges, feedback):
        numbered = replace(strip, group=np.arange(len(strip)))  # so that a piece knows its edge
        for batch in slices_by_cost(slabs.pieces_by_slab(), _PIECES_AT_ONCE):
            in_batch = np.flatnonzero((slabs.first < batch.stop) & (slabs.stop > batch.start))
            first_slabs = np.maximum(slabs.first[in_batch], batch.start)
            stop_slabs = np.minimum(slabs.stop[in_batch], batch.stop)
            # There is an entry for each piece: its edge, as an index into `in_batch`, and its slab.
            edge, slab = concatenated_ranges(first_slabs, stop_slabs)
            pieces = numbered[in_batch[edge]].between(slabs.heights[slab], slabs.heights[slab + 1])

            outline = Edges.join([pieces[:0], *_bounding_pieces(pieces, slab, inside, feedback)])
            outline = _rejoin_pieces(outline)
            outlines.append(replace(outline, group=strip.group[outline.group]))
    return Edges.join(outlines)


@dataclass(frozen=True, eq=False)
class _Slabs:
    """The slabs between the ends of some edges, before any crossing is known.

    Attributes
    ----------
    heights
        The distinct heights at which edges end, rising within each group, group after group. Slab i lies between
        `heights[i]` and `heights[i + 1]`.
    first, stop
        Both are `(edges,)`. An edge spans the slabs `range(first, stop)`.
    """

    heights: np.ndarray
    first: np.ndarray
    stop: np.ndarray

    @classmethod
    def of(cls, edges: Edges) -> _Slabs:
        """Return the slabs of `edges`. Each group has its own, so that no edge is cut at another group's vertices."""
        heights, rank = np.unique(np.concatenate([edges.top, edges.bottom]), return_inverse=True)
        has_several_groups = len(edges) and edges.group.min() < edges.group.max()
        if has_several_groups:
            keys = np.tile(edges.group, 2).astype(np.int64) * len(heights) + rank  # they sort by group, then height
            keys, rank = np.unique(keys, return_inverse=True)
            heights = heights[keys % len(heights)]
        return cls(heights, first=rank[: len(edges)], stop=rank[len(edges) :])

    @property
    def piece_count(self) -> int:
        """The number of pieces into which the slabs cut all edges."""
        return int((self.stop - self.first).sum())

    def pieces_by_slab(self) -> np.ndarray:
        """Return how many edges span the slab below each of the `heights`."""
        starting = np.bincount(self.first, minlength=len(self.heights))
        ending = np.bincount(self.stop, minlength=len(self.heights))
        return np.cumsum(starting - ending)


def _strips(edges: Edges, feedback: Feedback) -> Iterator[tuple[Edges, _Slabs]]:
    """Yield sets of edges that can be resolved apart, each with its slabs.

    The first set holds all groups that are not crowded with pieces. In a crowded group each vertex cuts very many
    edges, so it is halved again and again into vertical strips, which have fewer pieces in all.
    """
    slabs = _Slabs.of(edges)
    pieces_by_group = np.bincount(edges.group, slabs.stop - slabs.first)
    is_crowded = _is_crowded(pieces_by_group, np.bincount(edges.group))
    is_plain = ~is_crowded[edges.group]
    yield edges[is_plain], _Slabs(slabs.heights, first=slabs.first[is_plain], stop=slabs.stop[is_plain])

    for group in np.flatnonzero(is_crowded):
        whole_group = edges[np.flatnonzero(edges.group == group)]
        pending = [(whole_group, _Slabs.of(whole_group))]
        while pending:
            feedback.check()
            strip, slabs = pending.pop()
            if _is_crowded(slabs.piece_count, len(strip)):
                halves = [(half, _Slabs.of(half)) for half in _halves(strip)]
                pieces_in_halves = sum(half_slabs.piece_count for _, half_slabs in halves)
                if pieces_in_halves <= _WORTHWHILE * slabs.piece_count:
                    pending += halves
                    continue
            yield strip, slabs


def _is_crowded(piece_count: np.ndarray | int, edge_count: np.ndarray | int) -> np.ndarray:
    """Return whether a group has so many pieces, in all and for each edge, that halving it may save time."""
    return piece_count > np.maximum(_CROWDED * edge_count, _FEW_PIECES)


def _halves(edges: Edges) -> tuple[Edges, Edges]:
    """Cut one group along a vertical line through the median of its edges, and return the left and the right half.

    New edges on that line close each half, which so keeps its winding numbers on its own side, and has 0 on the other.
    """
    middle = float(np.median(np.unique(edges.x_top + edges.x_bottom))) / 2
    starts_left = edges.x_top <= middle
    ends_left = edges.x_bottom <= middle

    crosses_line = starts_left != ends_left
    crossing = edges[crosses_line]
    down_to_right = starts_left[crosses_line]
    along = (middle - crossing.x_top) / (crossing.x_bottom - crossing.x_top)
    upper, lower = crossing.split(along, np.full(len(crossing), middle))
    left = Edges.join([edges[starts_left & ends_left], upper[down_to_right], lower[~down_to_right]])
    right = Edges.join([edges[~starts_left & ~ends_left], upper[~down_to_right], lower[down_to_right]])

    border = _border(left, middle, edges.group[0])
    left = Edges.join([left, replace(border, weight=-border.weight)])
    right = Edges.join([right, border])
    return _without_idle_edges(left), _without_idle_edges(right)


def _border(left: Edges, x: float, group: int) -> Edges:
    """Return edges of `group` down the vertical line at `x`, whose weights are the winding numbers along that line.

    `left` holds all of the group that lies left of the line. Down the line, the winding number changes where one of
    those edges begins or ends without another to continue it.
    """
    heights, rank = np.unique(np.concatenate([left.top, left.bottom]), return_inverse=True)
    changes = np.bincount(rank, np.concatenate([left.weight, -left.weight])).astype(int)
    heights = heights[changes != 0]
    winding = np.cumsum(changes[changes != 0])[:-1]
    on_line = np.full(len(winding), x)
    groups = np.full(len(winding), group)
    return Edges(group=groups, weight=winding, top=heights[:-1], bottom=heights[1:], x_top=on_line, x_bottom=on_line)


def _without_idle_edges(edges: Edges) -> Edges:
    """Return the edges that change a winding number: those with a height and a weight."""
    return edges[(edges.top < edges.bottom) & (edges.weight != 0)]


def _bounding_pieces(pieces: Edges, slab: np.ndarray, inside: Rule, feedback: Feedback) -> Iterator[Edges]:
    """Yield, in batches, the pieces at which the inside begins (with the weight 1) or ends (with -1).

    `slab` `(pieces,)` numbers the slab that each piece spans from top to bottom. A slab in which pieces cross has no
    one order. It is cut in two at a crossing, and tried again.
    """
    pending = [(pieces, slab)]
    while pending:
        feedback.check()
        pieces, slab = pending.pop()
        # Of pieces that coincide, those that enter come first, so that a boundary between neighbours vanishes.
        order = np.lexsort((-pieces.weight, pieces.x_top + pieces.x_bottom, slab))
        pieces = pieces[order]
        slab = np.cumsum(np.diff(slab[order], prepend=-1) != 0) - 1  # numbered anew, from 0 and without gaps
        crossing = _crossings(pieces, slab)[slab]
        is_settled = np.isnan(crossing)

        # Every slab's weights add up to 0, so one running sum serves them all.
        is_inside_after = inside(np.cumsum(pieces.weight))
        change = np.diff(is_inside_after.astype(int), prepend=0)
        yield replace(pieces, weight=change)[np.flatnonzero(is_settled & (change != 0))]

        unsettled = np.flatnonzero(~is_settled)
        if len(unsettled):
            pending += _cut_slabs(pieces[unsettled], slab[unsettled], crossing[unsettled])


def _cut_slabs(pieces: Edges, slab: np.ndarray, along: np.ndarray) -> list[tuple[Edges, np.ndarray]]:
    """Cut each piece a share `along` of the way down its `slab`, which so becomes two slabs.

    Return the new pieces with the numbers of their slabs: in one batch, or if they are many in two, of whole slabs.
    """
    upper, lower = pieces.split(along, pieces.x_top + along * (pieces.x_bottom - pieces.x_top))
    pieces = Edges.join([upper, lower])
    slab = np.concatenate([2 * slab, 2 * slab + 1])
    has_height = pieces.top < pieces.bottom
    pieces, slab = pieces[has_height], slab[has_height]
    if len(slab) <= _PIECES_AT_ONCE:
        return [(pieces, slab)]
    is_later = slab > (slab.min() + slab.max()) / 2
    return [(pieces[in_batch], slab[in_batch]) for in_batch in (is_later, ~is_later) if in_batch.any()]


def _crossings(pieces: Edges, slab: np.ndarray) -> np.ndarray:
    """Return for each slab how far down it (0 to 1) the crossing nearest its middle lies, or NaN if it has none.

    The `pieces` are sorted by their `slab`, and within it by x at mid-height. If any two cross, then two neighbours in
    that order have swapped places at the top or the bottom, so only neighbours are compared.
    """
    gap_at_top = np.diff(pieces.x_top)
    gap_at_bottom = np.diff(pieces.x_bottom)
    rounding = _TOUCHING * (1 + np.abs(pieces.x_top) + np.abs(pieces.x_bottom))
    rounding = np.maximum(rounding[1:], rounding[:-1])
    in_same_slab = np.diff(slab) == 0
    swapped = np.flatnonzero(in_same_slab & (np.minimum(gap_at_top, gap_at_bottom) < -rounding))
    along = gap_at_top[swapped] / (gap_at_top[swapped] - gap_at_bottom[swapped])  # where the gap is zero

    by_nearness = np.argsort(np.abs(along - 0.5))
    crossed_slabs, nearest = np.unique(slab[swapped[by_nearness]], return_index=True)
    along_by_slab = np.full(slab.max(initial=-1) + 1, np.nan)
    along_by_slab[crossed_slabs] = along[by_nearness[nearest]]
    return along_by_slab


def _rejoin_pieces(pieces: Edges) -> Edges:
    """Merge each run of pieces that follow one another down an edge, with the same weight, into one.

    Here a piece's `group` is the number of the edge that it was cut from.
    """
    pieces = pieces[np.lexsort((pieces.top, pieces.group))]
    is_new_edge = np.diff(pieces.group) != 0
    has_new_weight = np.diff(pieces.weight) != 0
    follows_gap = pieces.top[1:] != pieces.bottom[:-1]
    starts_run = np.ones(len(pieces), dtype=bool)
    starts_run[1:] = is_new_edge | has_new_weight | follows_gap
    ends_run = np.roll(starts_run, -1)
    return replace(pieces[starts_run], bottom=pieces.bottom[ends_run], x_bottom=pieces.x_bottom[ends_run])
