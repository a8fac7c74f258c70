"""Finding the BLAS libraries of this process, and the functions that set their number of threads.

BLAS, the library behind matrix products, starts threads of its own. If several of condsim's threads call it at once,
the two kinds compete for the cores, and some builds give wrong products. So `parallel.py` keeps BLAS to one thread,
through the functions that are looked up here by their names.

threadpoolctl does this job, but not every QGIS installation has it: Debian's packages of QGIS and SciPy do not depend
on it. A plugin cannot install it, and right results must not hang on a package that may be missing.
"""

from __future__ import annotations

import ctypes
import sys
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from importlib import import_module
from typing import Any

# The names under which each library exports the functions that get and set its number of threads. The wheels of NumPy
# and SciPy each add a prefix or a suffix to OpenBLAS's.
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
_ACCELERATE_SYMBOL = "appleblas_sgeadd"  # marks Apple's library, which is made to be called from many threads
# The extension modules that are linked to a BLAS. The first is the one through which condsim multiplies.
_EXTENSIONS = ("scipy.linalg.cython_blas", "scipy.linalg.cython_lapack", "numpy.linalg._umath_linalg")
_MOST_WINDOWS_MODULES = 8192  # a judgement: far more libraries than QGIS loads


@dataclass(frozen=True)
class Libraries:
    """The BLAS libraries that are loaded.

    Attributes
    ----------
    controls
        For each library, the function that returns its number of threads and the function that sets it.
    safe
        Whether several threads may call SciPy's BLAS at once, since it is among the `controls` or is Apple's.
    """

    controls: tuple[tuple[Any, Any], ...]
    safe: bool


@lru_cache(maxsize=1)
def blas_libraries() -> Libraries:
    """Load NumPy's and SciPy's linear algebra, and return the BLAS libraries that the process then has."""
    paths = [str(import_module(name).__file__) for name in _EXTENSIONS]
    on_windows = sys.platform == "win32"
    handles = _windows_modules() if on_windows else _handles(paths)

    controls_by_address = {}  # several handles can lead to the same library
    safe = False
    for index, handle in enumerate(handles):
        controls = _thread_controls(handle)
        for get_threads, set_threads in controls:
            address = ctypes.cast(set_threads, ctypes.c_void_p).value
            controls_by_address[address] = (get_threads, set_threads)
        # The handles on Windows do not show which library SciPy uses, so any counts there.
        serves_scipy = index == 0 or on_windows
        if serves_scipy and (controls or hasattr(handle, _ACCELERATE_SYMBOL)):
            safe = True
    return Libraries(controls=tuple(controls_by_address.values()), safe=safe)


def _thread_controls(handle: Any) -> list[tuple[Any, Any]]:
    """Return the pairs of functions that get and set a number of threads, of those that a library's `handle` has."""
    controls = []
    for getter_name, setter_name in _FUNCTIONS:
        if hasattr(handle, setter_name):
            controls.append((getattr(handle, getter_name), getattr(handle, setter_name)))
    return controls


def _handles(paths: list[str]) -> list[Any]:
    """Return a ctypes handle for the shared library at each of the `paths`, or `None` for one that does not load.

    On Linux and macOS, a name that is looked up in such a handle is also sought in the libraries that it loaded. So
    the handle of an extension module leads to its BLAS.
    """
    handles: list[Any] = [None] * len(paths)
    for index, path in enumerate(paths):
        with suppress(OSError):
            handles[index] = ctypes.CDLL(path)
    return handles


def _windows_modules() -> list[Any]:
    """Return a ctypes handle for every library that this process has loaded, since Windows seeks a name in only one."""
    kernel = ctypes.WinDLL("kernel32")  # type: ignore[attr-defined]
    modules = (ctypes.c_void_p * _MOST_WINDOWS_MODULES)()
    bytes_filled = ctypes.c_ulong()
    this_process = ctypes.c_void_p(-1)
    kernel.K32EnumProcessModules(this_process, modules, ctypes.sizeof(modules), ctypes.byref(bytes_filled))
    count = bytes_filled.value // ctypes.sizeof(ctypes.c_void_p)
    return [ctypes.CDLL("loaded", handle=module) for module in modules[:count]]  # with a handle, any name will do
