"""The codes, names and colours of classes, as a raster's metadata and its QGIS style hold them."""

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
# Okabe and Ito's (2008) colours, which people with colour blindness can tell apart, and then evenly spread hues.
_DISTINCT = ("#e69f00", "#56b4e9", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7", "#999999")
_IN_ORDER = np.array([(253, 231, 37), (94, 201, 98), (33, 145, 140), (59, 82, 139), (68, 1, 84)])
_GOLDEN_TURN = 0.618


@dataclass(frozen=True)
class Legend:
    """Classes by rising code."""

    codes: tuple[int, ...]
    names: tuple[str, ...]
    colours: tuple[str, ...]

    @classmethod
    def of(cls, names: Mapping[int, str], order: Sequence[int] | None = None) -> Legend:
        """With colours that run from light to dark along an `order` of the classes' numbers, if there is one."""
        codes = sorted(names)
        if order is None:
            hues = (colorsys.hls_to_rgb(k * _GOLDEN_TURN % 1, 0.35 + 0.2 * (k % 3), 0.6) for k in range(len(codes)))
            colours = [*_DISTINCT, *(_hex(255 * np.array(one)) for one in hues)][: len(codes)]
        else:
            places = np.argsort(order) / max(len(codes) - 1, 1) * (len(_IN_ORDER) - 1)
            channels = [np.interp(places, np.arange(len(_IN_ORDER)), channel) for channel in _IN_ORDER.T]
            colours = [_hex(one) for one in np.transpose(channels)]
        return cls(tuple(map(int, codes)), tuple(names[code] for code in codes), tuple(colours))

    @classmethod
    def read(cls, tags: Mapping[str, str]) -> Legend | None:
        if TAG not in tags:
            return None
        try:
            rows = [(int(one["code"]), str(one["name"]), str(one["colour"])) for one in json.loads(tags[TAG])]
            return cls(*zip(*rows))
        except (ValueError, KeyError, TypeError):
            if "CONDSIM_FORMAT" not in tags:  # another program's tag of the same name
                return None
            raise InputError(tr("The raster's list of classes is damaged. Simulate it again.")) from None

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def tags(self) -> dict[str, str]:
        rows = zip(self.codes, self.names, self.colours)
        return {TAG: json.dumps([{"code": code, "name": name, "colour": colour} for code, name, colour in rows])}

    @property
    def storage(self) -> str:
        """The smallest type that holds the codes and, as its least value, NoData."""
        return "int16" if max(map(abs, self.codes)) < 2**15 else "int32"

    def style(self) -> str:
        """The .qml file with which QGIS shows the first band, whether or not it has the plugin."""
        entries = "".join(
            f'<paletteEntry value="{code}" label="{escape(name)}" color="{escape(colour)}" alpha="255"/>'
            for code, name, colour in zip(self.codes, self.names, self.colours)
        )
        return (
            '<qgis version="3.22" styleCategories="Symbology"><pipe>'
            '<rasterrenderer type="paletted" band="1" opacity="1" alphaBand="-1">'
            f"<colorPalette>{entries}</colorPalette></rasterrenderer></pipe></qgis>"
        )


def _hex(channels: np.ndarray) -> str:
    return "#" + "".join(f"{round(channel):02x}" for channel in channels.tolist())
