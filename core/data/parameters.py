"""Fields of the public option classes that stand for Processing parameters."""

from __future__ import annotations

from dataclasses import field, fields, is_dataclass
from typing import Any

from ..base.errors import InputError
from ..base.language import tr


def parameter(name: str, default: Any = None, raster: bool = False) -> Any:
    """A dataclass field for the parameter `name`. If it is given and never used, the run warns.

    A `raster` is a file or an array; with a default of `()`, a list of them.
    """
    return field(default=default, metadata={"parameter": name, "raster": raster})


def given_parameters(options: Any, rasters_only: bool = False) -> dict[str, Any]:
    """The parameters of `options` that differ from their defaults, by name."""
    found = {}
    for member in fields(options) if is_dataclass(options) else ():
        if "parameter" not in member.metadata or (rasters_only and not member.metadata["raster"]):
            continue
        value, default = getattr(options, member.name), member.default
        if default == () and isinstance(value, str):
            raise InputError(
                tr("{name} takes a list of rasters. Put the one raster in a list.").format(name=member.name)
            )
        if value is not None and (len(value) if default == () else default is None or value != default):
            found[member.metadata["parameter"]] = value
    return found


def given_rasters(options: Any) -> list[object]:
    """Every raster among the parameters of `options`."""
    found = given_parameters(options, rasters_only=True).values()
    return [raster for value in found for raster in (value if isinstance(value, (list, tuple)) else [value])]
