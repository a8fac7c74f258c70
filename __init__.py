"""Geostatistical conditional simulation: a QGIS Processing plugin, and a library that needs no QGIS.

The names in `__all__` are the public API; docs/python.md describes them. They load on first use, so
that QGIS starts without importing SciPy.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

from .core.base.version import VERSION

__version__ = VERSION

# The public names, by the module of `core` that defines them.
_NAMES_BY_MODULE = {
    "base.errors": ("CondsimError", "InputError", "OutputError", "Cancelled"),
    "base.feedback": ("Feedback",),
    "data.grid": ("Grid",),
    "data.samples": ("Samples",),
    "data.settings": ("Settings",),
    "transform.distribution": ("Distribution",),
    "variogram.model": ("Variogram", "Structure", "Coregionalization"),
    "variogram.text": ("parse_variogram",),
    "raster.levels.masks": ("read_template", "read_ground"),
    "model.varying.rock_types": ("Domains",),
    "methods.sequential.method": ("SGS", "GSGS"),
    "methods.pfield.method": ("PField",),
    "methods.cosimulation.method": ("Cosimulation",),
    "methods.categories.method": ("Categories",),
    "methods.points": ("simulate_points",),
    "run.outputs": ("Outputs",),
    "api.samples": ("read_samples",),
    "api.preparing.function": ("prepare_samples",),
    "api.holes.function": ("prepare_drillholes",),
    "api.simulation": ("simulate",),
    "api.targets": ("simulate_at",),
    "api.accuracy": ("assess_accuracy", "AccuracyOutputs"),
    "api.variography": ("fit_variogram",),
    "api.kriging": ("krige",),
    "api.validation": ("cross_validate",),
    "api.summary": ("summarize",),
    "api.solids.blockmodel": ("block_model",),
    "api.solids.section": ("section",),
    "api.propagation": ("propagate",),
    "api.decisions.digging": ("dig_limits",),
    "api.zones": ("zonal_risk",),
    "api.decisions.sampling": ("next_samples",),
    "assess.zones": ("Zone",),
}
_HOMES = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}  # the module of each name
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    """Import and return a public function or class. Python calls this for any name that the package does not hold."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = import_module(f".core.{_HOMES[name]}", __name__)
    return getattr(module, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def classFactory(iface: Any) -> Any:
    """Return the plugin, for QGIS to load. `iface` is QGIS's handle on its desktop, or `None` under `qgis_process`."""
    from .plugin import CondsimPlugin

    return CondsimPlugin(iface)
