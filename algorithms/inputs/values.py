"""The values of one run's parameters, with `None` for those left out."""

from __future__ import annotations

import ast
import json
import os
import re
from collections.abc import Sequence
from typing import Any, TypeVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ...core.base.errors import InputError
from ...core.base.feedback import Feedback
from ...core.base.language import tr
from ...core.raster.reading import RasterFile
from ...core.run.metadata import without_secrets
from ...core.run.outputs import check_files
from .paths import file_behind, raster_layer, table_file
from .projection import wkt

Option = TypeVar("Option")
_YES, _NO = ("true", "yes", "on", "y", "t", "1"), ("false", "no", "off", "n", "f", "0")


def is_null(value: object) -> bool:
    """NULL is a `QVariant` on Qt 5, and `None` on Qt 6."""
    return value is None or (type(value).__name__ == "QVariant" and value.isNull())  # type: ignore[attr-defined]


def _public(value: object) -> object:
    return without_secrets(value) if isinstance(value, str) else value


class Values:
    """Reads parameters. One that the algorithm does not define counts as left out, and one never read is warned of."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: Feedback,
        host: QgsProcessingFeedback | None = None,
    ) -> None:
        self.host = host or QgsProcessingFeedback()  # for the algorithms that a run starts
        self.algorithm, self.parameters, self.context, self.feedback = algorithm, dict(parameters), context, feedback
        self.destinations: dict[str, str] = {}
        self.unlabelled_crs: str | None = None  # of rasters that have none, where it is not the grid's
        self.value_unit = ""  # of FIELD, once it is read
        self._inputs: list[str] = []
        self._names = [one.name() for one in algorithm.parameterDefinitions() if not one.isDestination()]
        self._usage = feedback.expect(filter(self.changed, self._names))

    def raw(self, name: str) -> Any:
        self._usage.used(name)
        return self.peek(name)

    def peek(self, name: str) -> Any:
        value = self.parameters.get(name) if self.algorithm.parameterDefinition(name) else None
        if isinstance(value, QgsProcessingOutputLayerDefinition) and value.sink.staticValue() == "":
            return None
        if isinstance(value, (list, tuple)):
            return [item for item in value if not is_null(item) and item != ""] or None
        return None if is_null(value) or (isinstance(value, str) and not value.strip()) else value

    def given(self, name: str) -> bool:
        return self.peek(name) is not None

    def changed(self, name: str) -> bool:
        """Whether the parameter is given, and differs from its default."""
        default, text = self._default(name), str(self.peek(name)).strip().lower().removesuffix(".0")
        same = (_YES if default else _NO) if isinstance(default, bool) else [str(default).removesuffix(".0")]
        return self.given(name) and text not in same

    def as_json(self) -> str:
        """The parameters that differ from their defaults, as Processing takes them again, less any password."""
        found = {}
        for name in filter(self.changed, self._names):
            if table_file(self.peek(name), self.context):  # QGIS would read the whole file, only to name it
                found[name] = _public(self.peek(name))
                continue
            text = self.algorithm.parameterDefinition(name).valueAsPythonString(self.peek(name), self.context)
            try:
                value = ast.literal_eval(text)
            except (ValueError, SyntaxError):
                value = text
            found[name] = [_public(item) for item in value] if isinstance(value, list) else _public(value)
        return json.dumps(found, default=str)

    def read(self, kind: str, name: str, *more: Any) -> Any:
        """The result of the algorithm's `parameterAs<kind>`."""
        self._usage.used(name)
        return getattr(self.algorithm, f"parameterAs{kind}")(self.parameters, name, self.context, *more)

    def number(self, name: str) -> float | None:
        value = self.raw(name)
        if not isinstance(value, str):
            return self._default(name) if value is None else float(self.read("Double", name))
        try:
            return float(value)  # QGIS would read what it cannot parse as 0
        except ValueError:
            raise InputError(
                tr("{name} is '{text}'. Give a number, with a decimal point.").format(name=name, text=value)
            ) from None

    def count(self, name: str) -> int | None:
        value = self.number(name)
        if value is not None and not float(value).is_integer():
            raise InputError(
                tr("{name} is {value}. Give a whole number of {least} or more.").format(name=name, value=value, least=1)
            )
        return None if value is None else int(value)

    def _default(self, name: str) -> Any:
        definition = self.algorithm.parameterDefinition(name)
        return None if definition is None or is_null(definition.defaultValue()) else definition.defaultValue()

    def flag(self, name: str) -> bool:
        value = self.raw(name)
        if not isinstance(value, str):
            return bool(self._default(name) if value is None else self.read("Bool", name))
        if value.strip().lower() not in _YES + _NO:
            raise InputError(
                tr("{name} cannot be '{value}'. Choose one of: {choices}.").format(
                    name=name, value=value, choices="true, false"
                )
            )
        return value.strip().lower() in _YES

    def choice(self, name: str, options: Sequence[Option]) -> Option:
        return options[self.read("Enum", name) if self.given(name) else self._default(name) or 0]

    def text(self, name: str, separator: str = ",") -> str | None:
        """A list, as a script may give, is joined with `separator`."""
        value = self.raw(name)
        if isinstance(value, list):
            return separator.join(map(str, value))
        return self._default(name) if value is None else self.read("String", name).strip() or None

    def numbers(self, name: str) -> list[float] | None:
        """Separated by commas; or by semicolons, and then a comma is a decimal mark."""
        text = self.text(name)
        try:
            separators = r"[\s;%]+" if ";" in (text or "") else r"[\s,%]+"
            return (
                None if text is None else [float(word.replace(",", ".")) for word in re.split(separators, text) if word]
            )
        except ValueError:
            raise InputError(
                tr("{name} is '{text}'. Give numbers separated by commas, such as '10,50,90'.").format(
                    name=name, text=text
                )
            ) from None

    def words(self, name: str) -> list[str]:
        """Separated by commas; or by semicolons, and then a comma is a decimal mark."""
        text = self.text(name, ";") or ""
        parts = [part.strip() for part in text.split(";" if ";" in text else ",")]
        return [word for part in parts for word in (part.split() if re.fullmatch(r"[-+0-9.,eE ]*", part) else [part])]

    def names(self, name: str) -> list[str]:
        return [part for part in (self.text(name, ";") or "").split(";") if part.strip()]

    def source(self, name: str) -> QgsProcessingFeatureSource | None:
        if not self.given(name):
            return None
        source = self.read("Source", name)
        if source is None:
            raise InputError(tr("{name} cannot be opened as a vector layer. Check its path.").format(name=name))
        path = self.address(name).get("path")
        self._inputs += [path] if path else []
        return source

    def note_input(self, path: str) -> None:
        """No output may replace this file."""
        self._inputs.append(path)

    def layer(self, name: str) -> QgsVectorLayer | None:
        """The layer behind a vector parameter."""
        value = self.peek(name)
        value = getattr(value, "source", value) if not hasattr(value, "providerType") else value
        value = value.staticValue() if isinstance(value, QgsProperty) else value
        layer = QgsProcessingUtils.mapLayerFromString(value, self.context) if isinstance(value, str) else value
        return layer if isinstance(layer, QgsVectorLayer) else None

    def address(self, name: str) -> dict[str, Any]:
        """The `path`, the `layerName` and other parts of the source of a vector parameter."""
        layer = self.layer(name)
        return {} if layer is None else QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())

    def is_whole(self, name: str) -> bool:
        """Whether a vector parameter has all the rows of its layer's file, unfiltered and unedited."""
        layer, given = self.layer(name), self.peek(name)
        limited = getattr(given, "featureLimit", -1) >= 0 or getattr(given, "filterExpression", "")
        selected = getattr(given, "selectedFeaturesOnly", False)
        return not (layer is None or layer.subsetString() or layer.isModified() or limited or selected)

    def raster(self, name: str) -> RasterFile | None:
        return self.raster_file(self.raster_layer(name), name) if self.given(name) else None

    def raster_layer(self, name: str) -> Any:
        value = self.raw(name)
        return raster_layer(value, name, self.context) if isinstance(value, str) else self.read("RasterLayer", name)

    def rasters(self, name: str) -> list[RasterFile]:
        value, layers = self.raw(name), list[Any]()
        for item in [] if value is None else value if isinstance(value, list) else [value]:
            own = raster_layer(item, name, self.context) if isinstance(item, str) else None
            layers += [own] if own else self.algorithm.parameterAsLayerList({name: item}, name, self.context) or [None]
        return [self.raster_file(layer, name) for layer in layers]

    def raster_file(self, layer: Any, name: str) -> RasterFile:
        if not isinstance(layer, QgsRasterLayer):
            raise InputError(tr("{name} names no raster file or layer. Check its path.").format(name=name))
        if layer.providerType() != "gdal":
            text = tr("{name} is not a raster file, but a '{kind}' layer. Save it as a GeoTIFF, and use that.")
            raise InputError(text.format(name=name, kind=layer.providerType()))
        self.note_input(file_behind(layer.source()))
        provider = layer.dataProvider()
        if provider.sourceHasNoDataValue(1) and not provider.useSourceNoDataValue(1):
            text = tr("The NoData value of {name} is turned off in QGIS, but counts here. Remove it from the file.")
            self.feedback.warn(text.format(name=name))
        overridden = layer.crs() != provider.crs()
        return RasterFile(
            layer.source(),
            wkt(layer.crs()) if overridden else None if layer.crs().isValid() else self.unlabelled_crs,
            tuple((codes.min(), codes.max()) for codes in provider.userNoDataValues(1)),
        )

    def output(self, name: str) -> str | None:
        """The path of a file output, resolved once: each resolution of a temporary one gives a new path."""
        if name not in self.destinations and self.given(name):
            raster = self.algorithm.parameterDefinition(name).type() == "rasterDestination"
            self.destinations[name] = self.read("OutputLayer" if raster else "FileOutput", name)
        return self.destinations.get(name)

    def default_output(self, name: str) -> None:
        """Make `name` a temporary file if the run names no output at all."""
        if not any(self.given(output.name()) for output in self.algorithm.destinationParameterDefinitions()):
            self.parameters[name] = "TEMPORARY_OUTPUT"

    def load_alongside(self, name: str, loaded_output: str) -> None:
        """If `loaded_output` is to be added to a project, make the output `name` a temporary file and add it too."""
        destination = self.peek(loaded_output)
        if isinstance(destination, QgsProcessingOutputLayerDefinition) and destination.destinationProject:
            self.parameters[name] = QgsProcessingOutputLayerDefinition(
                "TEMPORARY_OUTPUT", destination.destinationProject
            )

    def protect_inputs(self) -> None:
        """Refuse outputs that would replace a layer read so far."""
        files = {name: path for name, path in self.destinations.items() if not os.path.isdir(path)}
        check_files({}, files, self._inputs)
