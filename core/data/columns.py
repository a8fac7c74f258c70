"""Numbers as tables hold them: text with spaces or decimal commas, "NA", "<0.5", and codes for "missing"."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr

BELOW_LIMIT = ("half", "limit", "zero", "omit", "interval")  # numbered as the Processing choice
_MISSING = {"", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "nd", "n.d.", "-", "--", ".", "?"}
_LIKELY_CODES = (
    -99,
    -99.99,
    -999,
    -999.9,
    -999.25,
    -999.99,
    -9999,
    -99999,
    -999999,
    -32767,
    -32768,
    9999,
    99999,
    999999,
)
_PLAIN = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9][0-9]{{0,2}}({re.escape(mark)}[0-9]{{3}})+") for mark in ".,"}


def read_numbers(
    cells: Sequence[object],
    name: str,
    feedback: Feedback,
    nodata: float | None = None,
    below_limit: str = "half",
    decimal_commas: bool = False,
) -> np.ndarray:
    """The column `name` as floats, with NaN for what is missing. `None` is NULL. Under `interval`, a limit stands
    for the value beyond it, and `censored_sides` tells which those are.

    `decimal_commas` says that other columns of the table have them, which makes `1.234` doubtful too.
    """
    texts = {cell: _tidy(cell) for cell in set(cells) if isinstance(cell, str)}
    decimal = _decimal_mark({cell: text.lstrip("<>=") for cell, text in texts.items()}, name, decimal_commas)
    parsed = {cell: _parse(text, decimal, below_limit) for cell, text in texts.items()}
    kinds = Counter(parsed[cell][1] for cell in cells if isinstance(cell, str))
    try:
        values = np.array([parsed[cell][0] if isinstance(cell, str) else cell for cell in cells], dtype=float)
    except (TypeError, ValueError):
        raise InputError(tr("The field '{name}' does not hold numbers. Choose another.").format(name=name)) from None
    _describe(
        name,
        kinds,
        decimal,
        below_limit,
        [cell for cell, (_, kind) in parsed.items() if kind == "unreadable"],
        feedback,
    )
    if nodata is not None:
        coded = np.isclose(values, nodata, rtol=1e-6, atol=0)
        values[coded] = np.nan
        if coded.any():
            feedback.note(
                tr("'{name}': {count} values are the code {code:g} for missing.").format(
                    name=name, count=coded.sum(), code=nodata
                )
            )
    values[~np.isfinite(values)] = np.nan
    return values


def censored_sides(cells: Sequence[object]) -> np.ndarray | None:
    """-1 for each cell such as `<0.5`, +1 for each such as `>10`, and otherwise 0; or `None` if there is none."""
    sides = {cell: {"<": -1, ">": 1}.get(_tidy(cell)[:1], 0) for cell in set(cells) if isinstance(cell, str)}
    return np.array([sides[cell] if isinstance(cell, str) else 0 for cell in cells]) if any(sides.values()) else None


def has_decimal_comma(cell: object) -> bool:
    return isinstance(cell, str) and bool(re.fullmatch(r"\s*-?[0-9]+,([0-9]{1,2}|[0-9]{4,})\s*", cell))


def warn_of_codes(values: np.ndarray, name: str, feedback: Feedback) -> None:
    """Warn of an extreme value that is a common code for "missing" and stands far from the others."""
    distinct = np.unique(values[np.isfinite(values)])
    if len(distinct) < 3:
        return
    for value, rest in ((distinct[0], distinct[1:]), (distinct[-1], distinct[:-1])):
        apart = np.abs(rest - value).min() > np.ptp(rest) or value < 0 <= rest.min()
        if apart and (abs(value) >= 1e20 or np.isclose(value, _LIKELY_CODES, rtol=1e-6, atol=0).any()):
            feedback.warn(
                tr(
                    "'{name}': {count} values are {code:g}, which looks like a code for missing. If it is, set "
                    "NODATA_VALUE."
                ).format(name=name, count=np.count_nonzero(values == value), code=value)
            )


def _tidy(text: str) -> str:
    text = re.sub(r"[\s'\"\ufeff\u2019]", "", text).lower()
    return text.replace("\N{MINUS SIGN}", "-").replace("\N{LESS-THAN OR EQUAL TO}", "<")


def _decimal_mark(texts: dict[str, str], name: str, decimal_commas: bool) -> str:
    """The column's decimal mark. Where its numbers could be read both ways, refuse to guess."""
    shown: set[str] = set()
    doubtful = []
    for cell, text in texts.items():
        marks = [character for character in text if character in ".,"]
        if not marks or not _PLAIN.fullmatch(text.replace(",", "").replace(".", "")):
            continue
        if len(set(marks)) == 2:
            shown.add(marks[-1])
        elif not _GROUPED[marks[0]].fullmatch(text):
            shown.update(marks[:1] if len(marks) == 1 else ())
        elif len(marks) > 1:
            shown.add("." if marks[0] == "," else ",")
        else:
            doubtful.append(cell)
    # 1.022 among whole numbers such as 640 is more likely 1022.
    among_hundreds = any(re.fullmatch("[1-9][0-9]{2}", text) for text in texts.values())
    doubtful = sorted(cell for cell in doubtful if "," in cell or len(shown) == 2 or decimal_commas or among_hundreds)
    if doubtful and len(shown) != 1:
        raise InputError(
            tr(
                "'{text}' in the field '{name}' is ambiguous: the mark could be for decimals or for thousands. Write "
                "the field's numbers with a decimal point and no other mark."
            ).format(text=doubtful[0].strip(), name=name)
        )
    return "".join(sorted(shown)) or "."


def _parse(text: str, decimal: str, below_limit: str) -> tuple[float, str]:
    if text in _MISSING:
        return math.nan, "missing"
    body = text.lstrip("<>=")
    mark = decimal if len(decimal) == 1 else "," if body.rfind(",") > body.rfind(".") else "."
    whole, point, fraction = body.partition(mark)
    other = "." if mark == "," else ","
    body = (whole.replace(other, "") if _GROUPED[other].fullmatch(whole) else whole) + ("." if point else "") + fraction
    if not _PLAIN.fullmatch(body):
        return math.nan, "unreadable"
    if text.startswith("<"):
        return float(body) * {"half": 0.5, "limit": 1.0, "interval": 1.0, "zero": 0.0, "omit": math.nan}[
            below_limit
        ], "below"
    return float(body), "above" if text.startswith(">") else "number"


def _describe(
    name: str, kinds: Counter[str], decimal: str, below_limit: str, unreadable: list[str], feedback: Feedback
) -> None:
    if unreadable and not kinds["number"] + kinds["below"] + kinds["above"]:
        raise InputError(
            tr("The field '{name}' holds text such as '{text}', not numbers. Choose another.").format(
                name=name, text=min(unreadable)
            )
        )
    if kinds["number"]:
        text = (
            tr("'{name}': read {count} numbers from text, with decimal commas.")
            if "," in decimal
            else tr("'{name}': read {count} numbers from text.")
        )
        feedback.note(text.format(name=name, count=kinds["number"]))
    if kinds["below"] and below_limit != "interval":
        rules = tr("count as half the limit"), tr("count as the limit"), tr("count as zero"), tr("are left out")
        feedback.note(
            tr("'{name}': {count} values below a detection limit {rule}. BELOW_LIMIT changes this.").format(
                name=name, count=kinds["below"], rule=rules[BELOW_LIMIT.index(below_limit)]
            )
        )
    if kinds["above"] and below_limit != "interval":
        feedback.warn(
            tr("'{name}': {count} values above a limit count as that limit.").format(name=name, count=kinds["above"])
        )
    if unreadable:
        feedback.warn(
            tr("'{name}': {count} values such as '{text}' are not numbers, and count as missing.").format(
                name=name, count=kinds["unreadable"], text=min(unreadable)
            )
        )
