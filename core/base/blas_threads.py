"""Finding the BLAS libraries of this process, and setting their number of threads."""

from __future__ import annotations

import ctypes
import sys
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from importlib import import_module
from typing import Any

# The functions that get and set the number. The wheels of NumPy and SciPy each add a prefix or a suffix.
_FUNCTIONS = [
    *(
        (f"{prefix}openblas_get_num_threads{suffix}", f"{prefix}openblas_set_num_threads{suffix}")
        for prefix in ("", "scipy_")
        for suffix in ("", "64_", "_64")
    ),
    ("MKL_Get_Max_Threads", "MKL_Set_Num_Threads"),
    ("flexiblas_get_num_threads", "flexiblas_set_num_threads"),
    ("bli_thread_get_num_threads", "bli_thread_set_num_threads"),
]
_ACCELERATE = "appleblas_sgeadd"  # Apple's library, which is made to be called from many threads
_USERS = ("scipy.linalg.cython_blas", "scipy.linalg.cython_lapack", "numpy.linalg._umath_linalg")


@dataclass(frozen=True)
class Libraries:
    """Pairs of functions that get and set a number of threads; and whether several threads may then call SciPy's."""

    controls: tuple[tuple[Any, Any], ...]
    safe: bool


@lru_cache(maxsize=1)
def libraries() -> Libraries:
    paths = [str(import_module(name).__file__) for name in _USERS]
    controls, safe = {}, False
    for number, handle in enumerate(_windows_modules() if sys.platform == "win32" else _handles(paths)):
        pairs = [(getattr(handle, get), getattr(handle, put)) for get, put in _FUNCTIONS if hasattr(handle, put)]
        controls.update({ctypes.cast(pair[1], ctypes.c_void_p).value: pair for pair in pairs})
        safe |= (number == 0 or sys.platform == "win32") and (bool(pairs) or hasattr(handle, _ACCELERATE))
    return Libraries(tuple(controls.values()), safe)


def _handles(paths: list[str]) -> list[Any]:
    """A name that is looked up in an extension is also sought in the libraries that it loaded."""
    handles: list[Any] = [None] * len(paths)
    for index, path in enumerate(paths):
        with suppress(OSError):
            handles[index] = ctypes.CDLL(path)
    return handles


def _windows_modules() -> list[Any]:
    """Windows looks a name up in one library alone, so these are all that are loaded."""
    kernel = ctypes.WinDLL("kernel32")  # type: ignore[attr-defined]
    modules, size = (ctypes.c_void_p * 8192)(), ctypes.c_ulong()
    this_process = ctypes.c_void_p(-1)
    kernel.K32EnumProcessModules(this_process, modules, ctypes.sizeof(modules), ctypes.byref(size))
    loaded = modules[: size.value // ctypes.sizeof(ctypes.c_void_p)]
    return [ctypes.CDLL("loaded", handle=module) for module in loaded]
