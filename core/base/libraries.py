"""Whether the libraries that condsim needs can be loaded, and how to get them on this system."""

from __future__ import annotations

import sys
import threading
from importlib import import_module

from .errors import CondsimError
from .language import tr

_PARTS = {
    "NumPy": ("numpy",),
    "SciPy": tuple(
        f"scipy.{part}" for part in ("linalg", "sparse.csgraph", "special", "spatial", "ndimage", "optimize")
    ),
    "Matplotlib": ("matplotlib.figure", "matplotlib.backends.backend_agg"),
}
_loading = threading.Lock()  # two threads that load one package can each find it half made


def trouble_with(name: str) -> str | None:
    """What is wrong with a library, and the cure; `None` if all its parts load."""
    try:
        with _loading:
            for part in _PARTS[name]:
                import_module(part)
    except Exception as error:  # a library that was built for another NumPy raises all kinds
        missing = isinstance(error, ModuleNotFoundError) and error.name == name.lower()
        text = tr("{name} is not installed.") if missing else tr("{name} is installed, but does not load ({reason}).")
        return f"{text.format(name=name, reason=error)} {_cure(name.lower(), missing)}"
    return None


def _cure(package: str, missing: bool) -> str:
    if "qgis.core" not in sys.modules:
        return tr("Install it with 'pip install --upgrade {package}'.").format(package=package)
    if sys.platform == "win32":
        text = tr("Run OSGeo4W Setup from QGIS's folder in the Start menu, and install python3-{package}.")
    elif sys.platform == "darwin":
        text = tr("It comes with QGIS for macOS, so install QGIS again from its official installer.")
    else:
        text = tr("Install python3-{package} with your system's package manager.")
    first = tr("If you added NumPy or {package} with pip, uninstall that copy first.")
    return " ".join([first] * (not missing) + [text]).format(package=package)


def require_libraries() -> None:
    for name in ("NumPy", "SciPy"):
        if trouble := trouble_with(name):
            raise CondsimError(tr("condsim cannot run: {trouble}").format(trouble=trouble))
