"""The core's settings, distribution, methods and outputs, from parameters of the same names."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.columns import read_numbers
from ...core.data.settings import COKRIGINGS, CONDITIONINGS, KRIGINGS, PATHS, Settings
from ...core.methods.options import GSGS, SGS, Cosimulation, Domains, Method, PField
from ...core.run.outputs import Outputs
from ...core.transform.distribution import TRANSFORMS, Distribution
from ..styles import present
from .layers import read_column, read_shapes
from .scene import Scene
from .values import Values


def read_distribution(values: Values) -> Distribution:
    reference = None
    if values.given("REFERENCE") or values.given("REFERENCE_FIELD"):
        cells = read_column(values, "REFERENCE", "REFERENCE_FIELD")
        reference = read_numbers(
            cells, values.text("REFERENCE_FIELD") or "", values.feedback, values.number("NODATA_VALUE")
        )
    return Distribution(
        values.choice("TRANSFORM", TRANSFORMS),
        values.flag("DECLUSTER"),
        reference,
        values.number("MINIMUM"),
        values.number("MAXIMUM"),
    )


def read_settings(values: Values, grouped: bool) -> Settings:
    return Settings(
        group_size=values.count("GROUP_SIZE") if grouped else None,
        path=values.choice("PATH", PATHS),
        neighbours=values.count("NEIGHBOURS"),
        search_radius=values.number("SEARCH_RADIUS"),
        sectors=values.flag("SECTORS"),
        kriging=values.choice("KRIGING", KRIGINGS),
        mean=values.number("MEAN"),
        conditioning=values.choice("CONDITIONING", CONDITIONINGS),
        separate_nugget=values.flag("SEPARATE_NUGGET"),
        snap=values.flag("SNAP"),
        threads=values.count("THREADS"),
        scheduler=values.text("SCHEDULER"),
    )


def read_method(name: str, scene: Scene) -> Method:
    """The method of the algorithm `name`."""
    values = scene.values
    if name == "pfield":
        mean, std, quantiles = map(values.raster, ("LOCAL_MEAN", "LOCAL_STD", "LOCAL_QUANTILES"))
        return PField(values.flag("CORRECTED"), mean, std, quantiles, values.numbers("LOCAL_PROBABILITIES"))
    if name == "cosimulation":
        return Cosimulation(
            secondary=values.rasters("SECONDARY"),
            extra=scene.variables[1:],
            cokriging=values.choice("COKRIGING", COKRIGINGS),
            correlation=values.number("CORRELATION"),
            correlation_raster=values.raster("CORRELATION_RASTER"),
            self_healing=values.flag("SELF_HEALING"),
        )
    return (SGS if name == "sgs" else GSGS)(
        mean=values.raster("MEAN_RASTER"),
        trend=values.rasters("TREND"),
        self_healing=values.flag("SELF_HEALING"),
        variance=values.raster("VARIANCE_RASTER"),
        proportional_effect=values.flag("PROPORTIONAL_EFFECT"),
        azimuth=values.raster("AZIMUTH_RASTER"),
        ratio=values.raster("RATIO_RASTER"),
        domains=_read_domains(scene),
    )


def _read_domains(scene: Scene) -> Domains | None:
    values = scene.values
    models, boundaries, raster = (
        values.text("DOMAIN_VARIOGRAMS", ";"),
        values.text("BOUNDARIES"),
        values.raster("DOMAIN_RASTER"),
    )
    if raster is not None:
        values.ignored(("DOMAIN_LAYER", "DOMAIN_FIELD"), "DOMAIN_RASTER")
        return Domains(raster, models, boundaries)
    shapes = read_shapes(values, "DOMAIN_LAYER")
    if shapes is None:
        values.ignored(("DOMAIN_FIELD", "DOMAIN_VARIOGRAMS", "BOUNDARIES"), "DOMAIN_RASTER, DOMAIN_LAYER", without=True)
        return None
    labels = [
        "" if cell is None else str(cell).strip().removesuffix(".0")
        for cell in read_column(values, "DOMAIN_LAYER", "DOMAIN_FIELD")
    ]
    distinct = sorted(set(labels) - {""})
    if not distinct:
        raise InputError(tr("DOMAIN_FIELD is empty for every polygon. Choose another field."))
    numbered = all(label.lstrip("-").isdecimal() and len(label) < 8 for label in distinct)
    codes = {label: int(label) if numbered else index for index, label in enumerate(distinct)}
    empty = np.full((scene.grid.rows, scene.grid.columns), np.nan, dtype=np.float32)
    classes = scene.painted(shapes, [codes.get(label, np.nan) for label in labels], scene.grid, empty, "DOMAIN_LAYER")
    return Domains(classes, models, boundaries, {code: label for label, code in codes.items()})


def read_job(name: str, scene: Scene) -> dict[str, Any]:
    """The arguments that `simulate` and `assess_accuracy` share."""
    values = scene.values
    return {
        "samples": scene.samples,
        "grid": scene.grid,
        "variogram": values.text("VARIOGRAM"),
        "method": read_method(name, scene),
        "realizations": values.count("REALIZATIONS"),
        "seed": values.count("SEED"),
        "distribution": read_distribution(values),
        "settings": read_settings(values, grouped=name == "gsgs"),
        "feedback": values.feedback,
    }


def read_outputs(values: Values, subject: str) -> Outputs:
    """The files of a stack and its statistics, to load styled and named after `subject`. Read the inputs first."""
    threshold = values.number("THRESHOLD")
    shown = {
        "OUTPUT": (tr("{name}: realizations"), "values"),
        "OUTPUT_MEAN": (tr("{name}: mean"), "values"),
        "OUTPUT_STD": (tr("{name}: standard deviation"), "spread"),
        "OUTPUT_QUANTILES": (tr("{name}: quantiles"), "values"),
        "OUTPUT_EXCEEDANCE": (tr("{name}: probability above {threshold:g}"), "exceedance"),
        "OUTPUT_PFIELD": (tr("{name}: probability field"), "exceedance"),
    }
    for name, (title, kind) in shown.items():
        present(values.context, values.output(name), title.format(name=subject, threshold=threshold or 0), kind)
    outputs = Outputs(
        stack=values.output("OUTPUT"),
        mean=values.output("OUTPUT_MEAN"),
        std=values.output("OUTPUT_STD"),
        quantiles=values.output("OUTPUT_QUANTILES"),
        exceedance=values.output("OUTPUT_EXCEEDANCE"),
        report=values.output("OUTPUT_REPORT"),
        pfield=values.output("OUTPUT_PFIELD"),
        extra=values.output("OUTPUT_EXTRA"),
        threshold=threshold,
        percentages=values.numbers("QUANTILES") or (),
    )
    if outputs.quantiles and 0 < max(outputs.percentages) < 1:
        values.feedback.warn(tr("QUANTILES are percentages, and all are below 1. For the median, give 50."))
    values.protect_inputs()
    return outputs
