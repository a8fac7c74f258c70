"""The simulations that a stack's realizations come from.

Two simulations with one seed draw the same noise, so their realizations rise and fall together although nothing links
the variables. To notice that in results that were derived from them too, each derived stack records its origins.
A *stack* is a raster of realizations, and its *tags* are its metadata.
"""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

from ..raster.stack import Stack

TAG = "ORIGINS"
_DIGEST_LENGTH = 16  # hexadecimal digits, which is ample to tell a user's runs apart


class Origin(NamedTuple):
    """One simulation. Two have the same noise if they have the same seed and stream."""

    seed: str
    stream: str  # which of the seed's noise it drew from: "amounts" or "classes"
    run: str  # a digest of its method, variogram, settings and variable


def origins_of(stack: Stack) -> set[Origin]:
    """Return the origins that the stack records, or else the simulation that its own metadata describes.

    The set is empty for a raster that has neither, such as one from another program.
    """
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
    """Return the tag that records all origins of a result that is computed from `stacks`; no tag if they have none."""
    origins: set[Origin] = set()
    for stack in stacks:
        origins |= origins_of(stack)
    return {TAG: json.dumps(sorted(origins))} if origins else {}


def sharing_noise(stacks: Sequence[Stack]) -> list[tuple[Stack, Stack]]:
    """Return the pairs of `stacks` that go back to separate simulations with the same noise."""
    return [pair for pair in combinations(stacks, 2) if _have_one_seed(*pair) or _are_one_run_twice(*pair)]


def _have_one_seed(first: Stack, second: Stack) -> bool:
    """Return whether the stacks go back to two different simulations that drew the same noise."""
    for first_origin, second_origin in product(origins_of(first), origins_of(second)):
        has_same_noise = (first_origin.seed, first_origin.stream) == (second_origin.seed, second_origin.stream)
        if has_same_noise and first_origin.run != second_origin.run:
            return True
    return False


def _are_one_run_twice(first: Stack, second: Stack) -> bool:
    """Return whether one simulation was repeated into two files, as if they were two variables.

    A stack that was computed from another, or averaged to blocks, rightly shares its origin, as does the same file.
    """
    is_derived = any(TAG in stack.tags or "BLOCK_SIZE" in stack.tags for stack in (first, second))
    if is_derived or os.path.realpath(first.path) == os.path.realpath(second.path):
        return False
    return first.tags.get("FIELD") == second.tags.get("FIELD") and bool(origins_of(first) & origins_of(second))
