"""The simulations that a stack's realizations come from.

Two simulations with one seed draw the same noise, so their realizations rise and fall together although nothing links
the variables. To notice that in results that were derived from them too, each derived stack records its origins.
"""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from ..raster.stack import Stack

TAG = "ORIGINS"
_DIGEST_LENGTH = 16  # hexadecimal digits, which is ample to tell a user's runs apart


class Origin(NamedTuple):
    """One simulation: its `seed`, the `stream` of that seed's noise that it drew from, and a digest of the `run`."""

    seed: str
    stream: str
    run: str


def origins_of(stack: Stack) -> set[Origin]:
    """Return the origins that the stack records, or else the simulation that its own metadata describes."""
    tags = stack.tags
    if TAG in tags:
        try:
            return {Origin(*map(str, row)) for row in json.loads(tags[TAG])}
        except (TypeError, ValueError):  # another program's tag of the same name
            return set()
    if "SEED" not in tags:
        return set()
    method = tags.get("METHOD")
    description = [method, tags.get("VARIOGRAM"), tags.get("SETTINGS")]
    if method != "cosimulation":  # which draws all of its fields in one run
        description.append(tags.get("FIELD"))
    digest = hashlib.sha256(json.dumps(description).encode()).hexdigest()[:_DIGEST_LENGTH]
    # Classes have noise of their own, so that grades can be drawn within them from the same seed.
    stream = "classes" if method == "categories" else "amounts"
    return {Origin(tags["SEED"], stream, digest)}


def origin_tags(stacks: Sequence[Stack]) -> dict[str, str]:
    """Return the metadata for a result that is computed from `stacks`."""
    origins = sorted({origin for stack in stacks for origin in origins_of(stack)})
    return {TAG: json.dumps(origins)} if origins else {}


def sharing_noise(stacks: Sequence[Stack]) -> list[tuple[Stack, Stack]]:
    """Return the pairs of `stacks` that go back to separate simulations with the same noise."""
    return [pair for pair in combinations(stacks, 2) if _have_one_seed(*pair) or _are_one_run_twice(*pair)]


def _have_one_seed(first: Stack, second: Stack) -> bool:
    return any(
        (one.seed, one.stream) == (other.seed, other.stream) and one.run != other.run
        for one in origins_of(first)
        for other in origins_of(second)
    )


def _are_one_run_twice(first: Stack, second: Stack) -> bool:
    """Whether one simulation was repeated into two files, as if they were two variables."""
    is_derived = any(name in stack.tags for stack in (first, second) for name in (TAG, "BLOCK_SIZE"))
    if is_derived or os.path.realpath(first.path) == os.path.realpath(second.path):
        return False
    return first.tags.get("FIELD") == second.tags.get("FIELD") and bool(origins_of(first) & origins_of(second))
