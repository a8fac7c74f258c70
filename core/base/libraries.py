"""Whether the libraries that condsim needs can be loaded, and how to get them on this system.

A plugin cannot install packages, and QGIS's Python may lack SciPy or have a copy that was built for another NumPy. So
the libraries are tried before they are needed, and the user gets a cure in place of a traceback.
"""

from __future__ import annotations

import sys
import threading
from importlib import import_module

from .errors import CondsimError
from .language import tr

# The modules that must load for each library to count as working.
_MODULES = {
    "NumPy": ("numpy",),
    "SciPy": (
        "scipy.linalg",
        "scipy.sparse.csgraph",
        "scipy.special",
        "scipy.spatial",
        "scipy.ndimage",
        "scipy.optimize",
    ),
    "Matplotlib": ("matplotlib.figure", "matplotlib.backends.backend_agg"),
}
_loading = threading.Lock()  # two threads that load one package can each find it half made


def trouble_with(name: str) -> str | None:
    """Load "NumPy", "SciPy" or "Matplotlib". Return `None` if that works, and else what is wrong and the cure."""
    try:
        with _loading:
            for module in _MODULES[name]:
                import_module(module)
    except Exception as error:  # a library that was built for another NumPy raises all kinds
        package = name.lower()
        is_missing = isinstance(error, ModuleNotFoundError) and error.name == package
        if is_missing:
            cause = tr("{name} is not installed.").format(name=name)
        else:
            cause = tr("{name} is installed, but does not load ({reason}).").format(name=name, reason=error)
        return f"{cause} {_cure(package, is_missing)}"
    return None


def _cure(package: str, is_missing: bool) -> str:
    """Return advice on how to get a working `package`: from pip outside QGIS, and else as this system's QGIS gets it.

    Unless the package `is_missing`, it is there but broken, which in QGIS is often the doing of a copy from pip.
    """
    if "qgis.core" not in sys.modules:
        return tr("Install it with 'pip install --upgrade {package}'.").format(package=package)
    if sys.platform == "win32":
        advice = tr("Run OSGeo4W Setup from QGIS's folder in the Start menu, and install python3-{package}.")
    elif sys.platform == "darwin":
        advice = tr("It comes with QGIS for macOS, so install QGIS again from its official installer.")
    else:
        advice = tr("Install python3-{package} with your system's package manager.")
    if not is_missing:
        advice = tr("If you added NumPy or {package} with pip, uninstall that copy first.") + " " + advice
    return advice.format(package=package)


def require_libraries() -> None:
    """Raise `CondsimError`, with the cure, unless both NumPy and SciPy load."""
    for name in ("NumPy", "SciPy"):
        if trouble := trouble_with(name):
            raise CondsimError(tr("condsim cannot run: {trouble}").format(trouble=trouble))
