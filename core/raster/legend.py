"""The codes, names and colours of classes, such as soil or rock types.

A raster of classes holds only their codes. So the legend is stored in its metadata, for condsim to read back, and in a
style file beside it, for QGIS.
"""

from __future__ import annotations

import colorsys
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

from ..base.errors import InputError
from ..base.language import tr

TAG = "CLASSES"
# Okabe and Ito's (2008) colours, which people with colour blindness can tell apart, with grey for their black.
_DISTINCT_COLOURS = ("#e69f00", "#56b4e9", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7", "#999999")
# Red, green and blue at five even steps along Matplotlib's viridis, from its light end to its dark one.
_RAMP = np.array([(253, 231, 37), (94, 201, 98), (33, 145, 140), (59, 82, 139), (68, 1, 84)])
_HUE_STEP = 0.618  # of the colour wheel: the golden section, which spreads any number of hues about evenly


@dataclass(frozen=True)
class Legend:
    """Classes by rising code: their `codes` in the raster, their `names`, and their `colours` as `#rrggbb`."""

    codes: tuple[int, ...]
    names: tuple[str, ...]
    colours: tuple[str, ...]

    @classmethod
    def of(cls, names: Mapping[int, str], order: Sequence[int] | None = None) -> Legend:
        """Return a legend for the classes whose `names` are given by code, with colours chosen for them.

        Classes without an order get colours that are easy to tell apart. `order` lists ordered classes from the first
        to the last, each by its index among the sorted codes. Their colours then run from light to dark.
        """
        codes = sorted(names)
        colours = _distinct_colours(len(codes)) if order is None else _ramp_colours(order, len(codes))
        return cls(codes=tuple(map(int, codes)), names=tuple(names[code] for code in codes), colours=tuple(colours))

    @classmethod
    def read(cls, tags: Mapping[str, str]) -> Legend | None:
        """Return the legend in a raster's metadata, or `None` if it has none.

        Raise `InputError` if condsim wrote the raster, and its legend cannot be read.
        """
        if TAG not in tags:
            return None
        try:
            entries = json.loads(tags[TAG])
            rows = [(int(entry["code"]), str(entry["name"]), str(entry["colour"])) for entry in entries]
            codes, names, colours = zip(*rows)
        except (ValueError, KeyError, TypeError):
            if "CONDSIM_FORMAT" not in tags:  # another program's tag of the same name
                return None
            raise InputError(tr("The raster's list of classes is damaged. Simulate it again.")) from None
        return cls(codes, names, colours)

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def tags(self) -> dict[str, str]:
        """The metadata from which `read` restores the legend."""
        rows = zip(self.codes, self.names, self.colours)
        return {TAG: json.dumps([{"code": code, "name": name, "colour": colour} for code, name, colour in rows])}

    @property
    def storage(self) -> str:
        """The smaller of the two integer types that holds the codes and leaves its least value free for NoData."""
        return "int16" if max(map(abs, self.codes)) < 2**15 else "int32"

    def style(self) -> str:
        """Return the text of a .qml file, with which QGIS colours and names the first band even without the plugin."""
        entries = "".join(
            f'<paletteEntry value="{code}" label="{escape(name)}" color="{escape(colour)}" alpha="255"/>'
            for code, name, colour in zip(self.codes, self.names, self.colours)
        )
        return (
            '<qgis version="3.22" styleCategories="Symbology"><pipe>'
            '<rasterrenderer type="paletted" band="1" opacity="1" alphaBand="-1">'
            f"<colorPalette>{entries}</colorPalette></rasterrenderer></pipe></qgis>"
        )


def _distinct_colours(count: int) -> list[str]:
    """Return `count` colours that are easy to tell apart: the fixed ones, and then hues from all around the wheel."""
    colours = list(_DISTINCT_COLOURS[:count])
    for index in range(count - len(colours)):
        hue = index * _HUE_STEP % 1
        # Dark, middling and light in turn. These and the saturation are judgements.
        lightness = 0.35 + 0.2 * (index % 3)
        colours.append(_hex_colour(255 * np.array(colorsys.hls_to_rgb(hue, lightness, s=0.6))))
    return colours


def _ramp_colours(order: Sequence[int], count: int) -> list[str]:
    """Return the colours of `count` classes, evenly from light to dark along `order`, which lists their indices."""
    ranks = np.argsort(order)
    positions_on_ramp = ranks / max(count - 1, 1) * (len(_RAMP) - 1)
    channels = [np.interp(positions_on_ramp, np.arange(len(_RAMP)), channel) for channel in _RAMP.T]
    return [_hex_colour(colour) for colour in np.transpose(channels)]


def _hex_colour(channels: np.ndarray) -> str:
    """Return `#rrggbb` for red, green and blue from 0 to 255."""
    return "#" + "".join(f"{round(channel):02x}" for channel in channels.tolist())
