"""Memory: how much there is, and refusing work that cannot fit before it starts."""

from __future__ import annotations

import ctypes
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from .errors import InputError
from .language import tr

_ASSUMED_MEMORY = 8 << 30


def installed_memory() -> int:
    """Bytes of physical memory, or the container's limit if that is lower."""
    if sys.platform == "win32":
        kilobytes = ctypes.c_ulonglong(0)
        ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return kilobytes.value * 1024 or _ASSUMED_MEMORY
    memory = _ASSUMED_MEMORY
    with suppress(OSError, ValueError):
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
        memory = min(memory, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return memory


def usable_memory() -> float:
    """Bytes that one run may take."""
    return 0.8 * installed_memory()


def blank(shape: tuple[int, ...], dtype: Any = np.float32) -> np.ndarray:
    """Zeros. Unlike `np.zeros`, this gets large memory pages, which are several times faster to first touch."""
    return np.full(shape, 0, dtype=dtype)


def format_bytes(count: float) -> str:
    """A size in decimal units, such as `1.5 GB`."""
    for unit in ("B", "kB", "MB", "GB", "TB"):
        if count < 999.5:
            return f"{count:.3g} {unit}"
        count /= 1000
    return f"{count:.3g} PB"


def require_memory(count: float, cure: str) -> None:
    """Raise an `InputError` that ends with `cure` unless `count` bytes fit."""
    if count > usable_memory():
        raise InputError(
            tr("This run needs about {needed} of memory, and this computer has {present}. {cure}").format(
                needed=format_bytes(count), present=format_bytes(installed_memory()), cure=cure
            )
        )
