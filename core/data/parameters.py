"""Fields of the public option classes that stand for Processing parameters.

A run warns of a parameter that was given and had no effect. For that it must know which fields of a dataclass, such as
`Settings` or a method, are parameters, and under which id the user knows each. `parameter` records that in the field.
"""

from __future__ import annotations

from dataclasses import field, fields, is_dataclass
from typing import Any

from ..base.errors import InputError
from ..base.language import tr


def parameter(name: str, default: Any = None, raster: bool = False) -> Any:
    """Return a dataclass field for the parameter with the id `name`. If it is given and never used, the run warns.

    With `raster`, the field takes a raster as a file or an array; or, with a `default` of `()`, a list of them.
    """
    return field(default=default, metadata={"parameter": name, "raster": raster})


def given_parameters(options: Any, rasters_only: bool = False) -> dict[str, Any]:
    """Return, by their ids, the values of those parameters of the dataclass `options` that the user has given.

    Anything but a dataclass has none. Raise `InputError` if a field that takes a list of rasters holds one path.
    """
    if not is_dataclass(options):
        return {}
    values_by_id = {}
    for member in fields(options):
        if "parameter" not in member.metadata:
            continue
        if rasters_only and not member.metadata["raster"]:
            continue
        value = getattr(options, member.name)
        if member.default == () and isinstance(value, str):
            text = tr("{name} takes a list of rasters. Put the one raster in a list.")
            raise InputError(text.format(name=member.name))
        if _is_given(value, member.default):
            values_by_id[member.metadata["parameter"]] = value
    return values_by_id


def _is_given(value: Any, default: Any) -> bool:
    """Return whether a parameter's `value` is neither `None`, nor its `default`, nor empty where that is `()`."""
    if value is None:
        return False
    if default == ():
        return len(value) > 0
    if default is None:  # the value may be an array, which `!=` would compare cell by cell
        return True
    return value != default


def given_rasters(options: Any) -> list[object]:
    """Return every raster, as a file or an array, among the parameters of the dataclass `options`, in one flat list."""
    rasters: list[object] = []
    for value in given_parameters(options, rasters_only=True).values():
        if isinstance(value, (list, tuple)):
            rasters.extend(value)
        else:
            rasters.append(value)
    return rasters
