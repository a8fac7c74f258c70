"""Memory: how much there is, and refusing work that cannot fit before it starts.

A run that exhausts the memory takes QGIS and the unsaved project with it. So each large step estimates its need, and
compares that with what is installed.

psutil is not used, since not every QGIS installation has it (Debian's packages do not depend on it), and since inside
a container it reports the host's memory and not the container's limit.
"""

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

_ASSUMED_MEMORY = 8 << 30  # bytes, if the system does not tell; a judgement of a modest laptop
_USABLE_SHARE = 0.8  # a judgement: the remainder is for the system and for QGIS
_CONTAINER_LIMIT = "/sys/fs/cgroup/memory.max"  # of Linux's control groups, version 2; it holds bytes, or "max"


def installed_memory() -> int:
    """Return the bytes of physical memory, or the container's limit if that is lower."""
    if sys.platform == "win32":
        kilobytes = ctypes.c_ulonglong(0)
        ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return kilobytes.value * 1024 or _ASSUMED_MEMORY
    memory = _ASSUMED_MEMORY
    with suppress(OSError, ValueError):  # what was learnt before a step fails still stands
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
        memory = min(memory, int(Path(_CONTAINER_LIMIT).read_text()))
    return memory


def usable_memory() -> float:
    """Return the bytes that one run may take."""
    return _USABLE_SHARE * installed_memory()


def large_zeros(shape: tuple[int, ...], dtype: Any = np.float32) -> np.ndarray:
    """Return an array of zeros. Unlike `np.zeros`, it gets large memory pages, several times faster to first touch."""
    return np.full(shape, 0, dtype=dtype)


def format_bytes(count: float) -> str:
    """Return a `count` of bytes as text, with three digits and a decimal unit, such as `1.5 GB`."""
    for unit in ("B", "kB", "MB", "GB", "TB"):
        if count < 999.5:  # more would round to 1000
            return f"{count:.3g} {unit}"
        count /= 1000
    return f"{count:.3g} PB"


def require_memory(count: float, cure: str) -> None:
    """Raise `InputError` unless `count` bytes fit. Its message ends with `cure`, a sentence on how to need less."""
    if count > usable_memory():
        text = tr("This run needs about {needed} of memory, and this computer has {present}. {cure}")
        raise InputError(text.format(needed=format_bytes(count), present=format_bytes(installed_memory()), cure=cure))
