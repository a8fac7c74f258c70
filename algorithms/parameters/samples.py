"""The parameters of the samples, and of how their table is read. `Scene` reads them."""

from __future__ import annotations

from typing import Any

from ...core.base.language import tr
from .kinds import choice, field, flag, may_be_omitted, number, points_or_table, text, warns_if_overruled_by
from .topics import Topic, advanced

_UNKNOWN_BELOW_LIMIT = 4  # the position of that choice of BELOW_LIMIT


def layer_and_field(required: bool) -> list[Any]:
    """Define the layer of the samples and the field of their values."""
    layer = points_or_table(
        "INPUT",
        tr("Samples"),
        tr(
            "Points with measured values, or a table or workbook with their coordinates. A simulation without them "
            "is unconditional, and needs a variogram and a grid."
        ),
        required,
    )
    value = field(
        "FIELD", tr("Value field"), tr("The measured value. Text such as '<0.5', 'ND' or '12 J' is read too.")
    )
    return [layer, warns_if_overruled_by("Z_AS_VALUE", value)]


def reading() -> list[Any]:
    """Define all that says how a table of amounts is read."""
    height_as_value = flag(
        "Z_AS_VALUE", tr("The points' Z is the value"), tr("In place of the value field, as for a terrain.")
    )
    return advanced(
        Topic.READING,
        *_coordinates(),
        *_non_detects(),
        _nodata_value(),
        _missing_codes(),
        *_measurement_errors(),
        may_be_omitted(height_as_value),
    )


def reading_classes() -> list[Any]:
    """Define what says how a table of classes is read. A class has no limit and no error."""
    return advanced(Topic.READING, *_coordinates(), _nodata_value(), _missing_codes())


def reading_results() -> list[Any]:
    """Define how the algorithms that prepare samples read a laboratory's results."""
    return advanced(Topic.READING, _missing_codes(), _detection_limit(), _negative_limits())


def _coordinates() -> list[Any]:
    """Define the columns of a table's coordinates."""
    return [
        field("X_FIELD", tr("X field"), tr("For a table without geometry. By default one named x, easting or lon.")),
        field("Y_FIELD", tr("Y field"), tr("For a table without geometry. By default one named y, northing or lat.")),
    ]


def _non_detects() -> list[Any]:
    """Define how values beyond a laboratory's limits are marked, and what they count as."""
    below_limit = choice(
        "BELOW_LIMIT",
        tr("Values such as '<0.5'"),
        tr(
            "What a value below a detection limit counts as. An unknown one is drawn anew in each realization, and "
            "so then is one such as '>10'."
        ),
        [tr("Half the limit"), tr("The limit"), tr("Zero"), tr("Left out"), tr("Unknown, below the limit")],
        default=_UNKNOWN_BELOW_LIMIT,
    )
    flags = field(
        "QUALIFIER_FIELD",
        tr("Laboratory flags field"),
        tr("A column of flags for the value field: U, ND or < for below the limit, > for above it, R for rejected."),
    )
    return [below_limit, _detection_limit(), flags, _negative_limits()]


def _detection_limit() -> Any:
    help_text = tr("The limit of a non-detect such as 'ND' that states none. By default the lowest detected value.")
    return number("DETECTION_LIMIT", tr("Detection limit"), help_text)


def _negative_limits() -> Any:
    help_text = tr("Read -15 as 'below 15', as some geochemical tables mean it.")
    return may_be_omitted(flag("NEGATIVE_LIMITS", tr("Negative values are detection limits"), help_text))


def _nodata_value() -> Any:
    help_text = tr("A number such as -9999 that stands for a missing value.")
    return number("NODATA_VALUE", tr("Code for missing values"), help_text)


def _missing_codes() -> Any:
    help_text = tr("Numbers or words that mean that nothing was measured, such as '-99, -999, NS'.")
    return text("MISSING_CODES", tr("Several codes for missing values"), help_text)


def _measurement_errors() -> list[Any]:
    """Define the two ways to state how precise the measurements are."""
    return [
        number(
            "RELATIVE_ERROR",
            tr("Measurement error, in percent"),
            tr(
                "The standard deviation of each measurement as a percentage of the true value, such as 20 for a "
                "laboratory's '20%'. It adds to any field of errors, and does not apply to extra fields."
            ),
        ),
        field(
            "ERROR_FIELD",
            tr("Measurement error field"),
            tr(
                "The standard deviation of each measurement, in the data's units. The maps need not pass exactly "
                "through such a sample."
            ),
        ),
    ]
