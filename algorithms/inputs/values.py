"""The values of one run's parameters, with `None` for those that are left out.

QGIS's own readers forgive too much. A number that is left out or mistyped reads as 0, and `no` reads as true. `Values`
therefore looks at what was really given, and refuses what it cannot understand. It also records which parameters have
been read, so that the run can warn of one that was given and had no effect; and which files, so that no output
replaces them. An argument called `name` is a parameter's id, such as CELL_SIZE.
"""

from __future__ import annotations

import ast
import json
import os
import re
from collections.abc import Sequence
from typing import Any, TypeVar

from qgis.core import (
    QgsCoordinateReferenceSystem,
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
from .projection import crs_text

Option = TypeVar("Option")
_YES = ("true", "yes", "on", "y", "t", "1")
_NO = ("false", "no", "off", "n", "f", "0")
_ONLY_NUMBERS = re.compile(r"[-+0-9.,eE ]*")


def is_null(value: object) -> bool:
    """Return whether a value is QGIS's NULL, which is a `QVariant` on Qt 5, and `None` on Qt 6."""
    return value is None or (type(value).__name__ == "QVariant" and value.isNull())  # type: ignore[attr-defined]


class Values:
    """The reader of one run's parameters. One that the algorithm does not define counts as left out.

    Reading a parameter marks it as used; `peek`, `given`, `changed`, `layer`, `address`, `is_whole` and `as_json` do
    not. One that differs from its default and is never used draws a warning at the end of the run.

    Attributes
    ----------
    algorithm, context
        The running algorithm, and Processing's context.
    parameters
        A copy of what Processing gave, by id. An algorithm may change it, as to add a default output.
    feedback, host
        condsim's feedback for the run; and Processing's own, which the algorithms that a run starts need.
    destinations
        The paths of the outputs that have been resolved so far, by id.
    unlabelled_crs
        The CRS in which rasters without one are taken to be, or `None` for the grid's.
    value_unit
        The unit of FIELD, once the samples have been read; empty if they state none.
    """

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: Feedback,
        host: QgsProcessingFeedback | None = None,
    ) -> None:
        self.algorithm = algorithm
        self.parameters = dict(parameters)
        self.context = context
        self.feedback = feedback
        self.host = host or QgsProcessingFeedback()
        self.destinations: dict[str, str] = {}
        self.unlabelled_crs: str | None = None
        self.value_unit = ""
        self._input_paths: list[str] = []
        definitions = algorithm.parameterDefinitions()
        self._input_names = [definition.name() for definition in definitions if not definition.isDestination()]
        self._usage = feedback.expect(filter(self.changed, self._input_names))

    def raw(self, name: str) -> Any:
        """Return what `peek` does, and mark the parameter as used."""
        self._usage.used(name)
        return self.peek(name)

    def peek(self, name: str) -> Any:
        """Return a parameter's value as Processing gave it, or `None` if it is left out, NULL or blank.

        A list loses its empty items. The parameter is not marked as used.
        """
        if not self.algorithm.parameterDefinition(name):
            return None
        value = self.parameters.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition) and value.sink.staticValue() == "":
            return None
        if isinstance(value, (list, tuple)):
            items = [item for item in value if not is_null(item) and item != ""]
            return items or None
        is_blank = isinstance(value, str) and not value.strip()
        return None if is_null(value) or is_blank else value

    def given(self, name: str) -> bool:
        """Return whether the parameter has a value, which may be its default as a dialog passes it."""
        return self.peek(name) is not None

    def changed(self, name: str) -> bool:
        """Return whether the parameter is given, and differs from its default.

        The two are compared as text, since a command line gives everything as text. So 10, 10.0 and "10" are the same.
        """
        if not self.given(name):
            return False
        text = str(self.peek(name)).strip().lower().removesuffix(".0")
        default = self._default(name)
        if isinstance(default, bool):
            return text not in (_YES if default else _NO)
        return text != str(default).removesuffix(".0")

    def _default(self, name: str) -> Any:
        """Return the default that the parameter's definition states, or `None` if there is none."""
        definition = self.algorithm.parameterDefinition(name)
        if definition is None or is_null(definition.defaultValue()):
            return None
        return definition.defaultValue()

    def as_json(self) -> str:
        """Return the inputs that differ from their defaults as JSON that Processing takes again, less any password."""
        changed_names = filter(self.changed, self._input_names)
        return json.dumps({name: self._value_to_record(name) for name in changed_names}, default=str)

    def _value_to_record(self, name: str) -> object:
        """Return a parameter's value as a script would write it, such as a layer by its source, less any password."""
        if table_file(self.peek(name), self.context):  # QGIS would read the whole file, only to name it
            return without_secrets(self.peek(name))
        python_text = self.algorithm.parameterDefinition(name).valueAsPythonString(self.peek(name), self.context)
        try:
            value = ast.literal_eval(python_text)
        except (ValueError, SyntaxError):
            value = python_text
        return without_secrets(value)

    def read(self, kind: str, name: str, *more: Any) -> Any:
        """Return what QGIS's own reader `parameterAs<kind>` makes of a parameter, given any `more` arguments."""
        self._usage.used(name)
        reader = getattr(self.algorithm, f"parameterAs{kind}")
        return reader(self.parameters, name, self.context, *more)

    def number(self, name: str) -> float | None:
        """Return a number, or else its default, or else `None`. Text that is no number raises `InputError`."""
        value = self.raw(name)
        if value is None:
            return self._default(name)
        if not isinstance(value, str):
            return float(self.read("Double", name))
        try:
            return float(value)  # QGIS would read what it cannot parse as 0
        except ValueError:
            text = tr("{name} is '{text}'. Give a number, with a decimal point.")
            raise InputError(text.format(name=name, text=value)) from None

    def count(self, name: str) -> int | None:
        """Return a whole number, or else its default, or else `None`. A fraction raises `InputError`."""
        value = self.number(name)
        if value is None:
            return None
        if not float(value).is_integer():
            text = tr("{name} is {value}. Give a whole number of {least} or more.")
            raise InputError(text.format(name=name, value=value, least=1))
        return int(value)

    def flag(self, name: str) -> bool:
        """Return a yes or a no, or else its default, or else false. Text that is neither raises `InputError`."""
        value = self.raw(name)
        if value is None:
            return bool(self._default(name))
        if not isinstance(value, str):
            return bool(self.read("Bool", name))
        word = value.strip().lower()
        if word not in _YES + _NO:
            text = tr("{name} cannot be '{value}'. Choose one of: {choices}.")
            raise InputError(text.format(name=name, value=value, choices="true, false"))
        return word in _YES

    def choice(self, name: str, options: Sequence[Option]) -> Option:
        """Return the chosen one of the `options`, which are in the dialog's order; or the default, or the first."""
        if self.given(name):
            return options[self.read("Enum", name)]
        return options[self._default(name) or 0]

    def text(self, name: str, separator: str = ",") -> str | None:
        """Return stripped text, or else its default, or else `None`. A script's list is joined with `separator`."""
        value = self.raw(name)
        if value is None:
            return self._default(name)
        if isinstance(value, list):
            return separator.join(map(str, value))
        return self.read("String", name).strip() or None

    def numbers(self, name: str) -> list[float] | None:
        """Return the numbers that a text lists, or `None` without a text. Percent signs are ignored.

        Commas or spaces separate them. But if the text has a semicolon, that separates, and a comma is a decimal mark.
        """
        listing = self.text(name)
        if listing is None:
            return None
        separators = r"[\s;%]+" if ";" in listing else r"[\s,%]+"
        try:
            return [float(word.replace(",", ".")) for word in re.split(separators, listing) if word]
        except ValueError:
            text = tr("{name} is '{text}'. Give numbers separated by commas, such as '10,50,90'.")
            raise InputError(text.format(name=name, text=listing)) from None

    def words(self, name: str) -> list[str]:
        """Return the entries that a text lists, separated by semicolons if it has any, and otherwise by commas.

        Spaces separate numbers too, as in `-99 -999`, but not words, as in `not sampled`.
        """
        listing = self.text(name, ";") or ""
        separator = ";" if ";" in listing else ","
        words = []
        for entry in map(str.strip, listing.split(separator)):
            if _ONLY_NUMBERS.fullmatch(entry):
                words += entry.split()
            else:
                words.append(entry)
        return words

    def names(self, name: str) -> list[str]:
        """Return the names that a text lists with semicolons, as QGIS lists fields. They keep their spaces."""
        listing = self.text(name, ";") or ""
        return [entry for entry in listing.split(";") if entry.strip()]

    def named_fields(self, parameters: Sequence[str]) -> list[tuple[str, str]]:
        """Return a pair of the id and the field's name for each of these `parameters` that names a field."""
        return [(parameter, field) for parameter in parameters if (field := self.text(parameter))]

    def stated_crs(self) -> QgsCoordinateReferenceSystem:
        """Return the parameter CRS. It is invalid if it is left out, or unknown to QGIS."""
        return self.read("Crs", "CRS") if self.given("CRS") else QgsCoordinateReferenceSystem()

    def source(self, name: str) -> QgsProcessingFeatureSource | None:
        """Return the features of a vector parameter, or `None` if it is left out. Its file is noted as an input."""
        if not self.given(name):
            return None
        source = self.read("Source", name)
        if source is None:
            raise InputError(tr("{name} cannot be opened as a vector layer. Check its path.").format(name=name))
        if path := self.address(name).get("path"):
            self.note_input(path)
        return source

    def note_input(self, path: str) -> None:
        """Record that the run reads this file, so that `protect_inputs` lets no output replace it."""
        self._input_paths.append(path)

    def layer(self, name: str) -> QgsVectorLayer | None:
        """Return the layer behind a vector parameter, whatever selection the parameter adds; or `None`."""
        value = self.peek(name)
        is_layer = hasattr(value, "providerType")
        if not is_layer:
            value = getattr(value, "source", value)  # a QgsProcessingFeatureSourceDefinition wraps it
        if isinstance(value, QgsProperty):
            value = value.staticValue()
        if isinstance(value, str):
            value = QgsProcessingUtils.mapLayerFromString(value, self.context)
        return value if isinstance(value, QgsVectorLayer) else None

    def address(self, name: str) -> dict[str, Any]:
        """Return the parts of a vector parameter's source, such as `path` and `layerName`; none without a layer."""
        layer = self.layer(name)
        if layer is None:
            return {}
        return QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())

    def is_whole(self, name: str) -> bool:
        """Return whether a vector parameter has all the rows of its layer's file, unfiltered and unedited."""
        layer = self.layer(name)
        if layer is None or layer.subsetString() or layer.isModified():
            return False
        # The parameter can narrow the layer further, if it is a QgsProcessingFeatureSourceDefinition.
        value = self.peek(name)
        is_limited = getattr(value, "featureLimit", -1) >= 0
        is_filtered = getattr(value, "filterExpression", "")
        is_selection = getattr(value, "selectedFeaturesOnly", False)
        return not (is_limited or is_filtered or is_selection)

    def raster(self, name: str) -> RasterFile | None:
        """Return the file of a raster parameter, or `None` if it is left out."""
        return self.raster_file(self.raster_layer(name), name) if self.given(name) else None

    def raster_layer(self, name: str) -> Any:
        """Return QGIS's layer for a raster parameter, or `None` if it names none."""
        value = self.raw(name)
        if isinstance(value, str):
            return raster_layer(value, name, self.context)
        return self.read("RasterLayer", name)

    def rasters(self, name: str) -> list[RasterFile]:
        """Return the files of a parameter that takes several rasters. If it is left out, the list is empty."""
        value = self.raw(name)
        if value is None:
            return []
        items = value if isinstance(value, list) else [value]
        layers: list[Any] = []
        for item in items:
            layer = raster_layer(item, name, self.context) if isinstance(item, str) else None
            if layer:
                layers.append(layer)
            else:
                # QGIS drops an item that it cannot find. As None, it is refused below.
                layers += self.algorithm.parameterAsLayerList({name: item}, name, self.context) or [None]
        return [self.raster_file(layer, name) for layer in layers]

    def raster_file(self, layer: Any, name: str) -> RasterFile:
        """Return the file of a raster `layer` of the parameter `name`, with any CRS and NoData that QGIS adds to it.

        The file is noted as an input. Raise `InputError` if `layer` is no raster, or has no file, as a web service.
        """
        if not isinstance(layer, QgsRasterLayer):
            raise InputError(tr("{name} names no raster file or layer. Check its path.").format(name=name))
        if layer.providerType() != "gdal":
            text = tr("{name} is not a raster file, but a '{kind}' layer. Save it as a GeoTIFF, and use that.")
            raise InputError(text.format(name=name, kind=layer.providerType()))
        self.note_input(file_behind(layer.source()))

        provider = layer.dataProvider()
        if provider.sourceHasNoDataValue(1) and not provider.useSourceNoDataValue(1):
            text = tr(
                "The NoData value of {name} is turned off in QGIS, but cells with that value still count as empty "
                "here. To use them, remove the NoData value from the file."
            )
            self.feedback.warn(text.format(name=name))

        crs = None  # the file's own stands
        if layer.crs() != provider.crs():
            crs = crs_text(layer.crs())
        elif not layer.crs().isValid():
            crs = self.unlabelled_crs
        added_nodata = tuple((codes.min(), codes.max()) for codes in provider.userNoDataValues(1))
        return RasterFile(layer.source(), crs=crs, nodata=added_nodata)

    def output(self, name: str) -> str | None:
        """Return the path of an output file, or `None` if it is not asked for.

        The path is kept in `destinations`, since QGIS gives a temporary output a new path each time that it is asked.
        """
        if name not in self.destinations and self.given(name):
            is_raster = self.algorithm.parameterDefinition(name).type() == "rasterDestination"
            self.destinations[name] = self.read("OutputLayer" if is_raster else "FileOutput", name)
        return self.destinations.get(name)

    def default_output(self, name: str) -> None:
        """Make `name` a temporary file if the run names no output at all."""
        if not any(self.given(output.name()) for output in self.algorithm.destinationParameterDefinitions()):
            self.parameters[name] = "TEMPORARY_OUTPUT"

    def load_alongside(self, name: str, loaded_output: str) -> None:
        """If `loaded_output` is to be added to a project, make the output `name` a temporary file and add it too."""
        destination = self.peek(loaded_output)
        if isinstance(destination, QgsProcessingOutputLayerDefinition) and destination.destinationProject:
            project = destination.destinationProject
            self.parameters[name] = QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", project)

    def protect_inputs(self) -> None:
        """Raise `InputError` if an output resolved so far cannot be written, or would replace an input read so far."""
        files = {name: path for name, path in self.destinations.items() if not os.path.isdir(path)}
        check_files({}, files, self._input_paths)  # the first argument is for outputs that must be GeoTIFFs
