"""The toolbox's groups, which follow the user's way, and the algorithms in each.

A group is a folder of `algorithms/`. Each file in it holds one algorithm, so a new one needs no listing.
"""

from __future__ import annotations

import inspect
import pkgutil
from importlib import import_module

from qgis.core import QgsProcessingAlgorithm

from ...core.base.language import tr

# The id of each folder's group. Scripts may filter on these, so they never change.
GROUP_IDS = {"prepare": "preparation", "simulate": "simulation", "analyse": "analysis", "decide": "decisions"}
_ALGORITHMS_PACKAGE = __name__.rsplit(".", 2)[0]


def group_title(folder: str) -> str:
    """Return the name of a folder's group. QGIS sorts groups by name, so they are numbered."""
    return {
        "prepare": tr("1. Prepare"),
        "simulate": tr("2. Simulate"),
        "analyse": tr("3. Analyse"),
        "decide": tr("4. Decide"),
    }[folder]


def folder_of(algorithm: QgsProcessingAlgorithm) -> str:
    """Return the name of the folder that holds an algorithm's file."""
    return type(algorithm).__module__.split(".")[-2]


def algorithm_classes() -> list[type[QgsProcessingAlgorithm]]:
    """Return the algorithm of each file in the groups' folders. Their subfolders hold the algorithms' parts."""
    classes = []
    for folder in GROUP_IDS:
        package = import_module(f"{_ALGORITHMS_PACKAGE}.{folder}")
        for entry in pkgutil.iter_modules(package.__path__):
            if not entry.ispkg:
                classes.append(_algorithm_in(f"{package.__name__}.{entry.name}"))
    return classes


def _algorithm_in(module_name: str) -> type[QgsProcessingAlgorithm]:
    """Return the class that is named as its module is, but for capitals."""
    algorithm_id = module_name.rpartition(".")[2]
    for class_name, member in inspect.getmembers(import_module(module_name), inspect.isclass):
        if class_name.lower() == algorithm_id and issubclass(member, QgsProcessingAlgorithm):
            return member
    raise ImportError(f"{module_name} must hold an Algorithm that is named as the file. Put its parts in a subfolder.")
