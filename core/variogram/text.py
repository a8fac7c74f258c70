"""Reading variogram text, such as `0.1 nugget + 0.9 spherical(50)`."""

from __future__ import annotations

import re
from typing import NoReturn, TypeVar

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from .model import Coregionalization, Structure, Variogram
from .shapes import KINDS

_NAMES = {name: name for name in ("nugget", *KINDS)}
_NAMES.update(nug="nugget", sph="spherical", exp="exponential", gau="gaussian", matérn="matern")
_KEYWORDS = ("azimuth", "dip", "plunge", "smoothness")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_BETWEEN_ENTRIES = re.compile(r";(?![^\[]*\])|\n(?=[^;\n]*:)")  # not the semicolons within a matrix
_WORD = re.compile(r"[^\W\d_]+")

Model = TypeVar("Model", bound="Variogram | Coregionalization | None")
Matrix = tuple[tuple[float, ...], ...]


def parse_variogram(text: str) -> Variogram | Coregionalization:
    """The model that `text` describes: a coregionalization if its sills are matrices.

    Labelled parts after it, as a run with several models returns them, are passed over.

    >>> parse_variogram("0.1 NUG + 0.9 sph(40, 4, azimuth=30)").structures[0].ranges
    (40.0, 4.0)
    """
    reader = _Reader(split_labelled(text)[0] or text)
    terms = [reader.term()]
    while reader.accept("+"):
        terms.append(reader.term())
    if reader.rest():
        reader.fail(tr("expected '+' or the end of the text"))
    try:
        return _assemble(terms)
    except InputError as error:
        raise InputError(tr("VARIOGRAM '{text}' cannot be used. {reason}").format(text=text, reason=error)) from None


def split_labelled(text: str) -> tuple[str, dict[str, str]]:
    """The leading model's text, which may be empty, and the labelled parts of `model; label: part; label: part`."""
    if ":" not in text:
        return text, {}
    entries = [entry.strip() for entry in _BETWEEN_ENTRIES.split(text) if entry.strip()]
    leading = "" if ":" in entries[0] else entries.pop(0)
    parts = [entry.rpartition(":") for entry in entries]
    return leading, {label.strip(): part.strip() for label, _, part in parts}


def as_model(given: str | Model) -> Variogram | Coregionalization | Model:
    """Parse `given` if it is text."""
    return parse_variogram(given) if isinstance(given, str) else given


def as_variogram(given: Variogram | Coregionalization | str) -> Variogram:
    """`given` as the model of a single variable."""
    model = as_model(given)
    if isinstance(model, Coregionalization):
        if model.variables > 1:
            raise InputError(
                tr("VARIOGRAM has matrices of sills, which need full cokriging. Give one number for each sill.")
            )
        model = model.direct(0)
    if model.sill == 0:
        raise InputError(tr("The sills of VARIOGRAM add up to zero. Give at least one sill above zero."))
    return model


def _assemble(terms: list[tuple[float | Matrix, Structure | None]]) -> Variogram | Coregionalization:
    numbers = [(sill, part) for sill, part in terms if isinstance(sill, float)]
    matrices = [(sill, part) for sill, part in terms if isinstance(sill, tuple)]
    if numbers and matrices:
        raise InputError(tr("Write every sill as a matrix, or none."))
    if numbers:
        return Variogram(
            sum(Variogram(sill).nugget for sill, part in numbers if part is None),
            tuple(Structure(**{**vars(part), "sill": sill}) for sill, part in numbers if part),
        )
    nuggets = [sill for sill, part in matrices if part is None]
    if len(nuggets) > 1:
        raise InputError(tr("Write the nugget once."))
    size = len(matrices[0][0])
    return Coregionalization(
        nuggets[0] if nuggets else ((0.0,) * size,) * size,
        tuple(sill for sill, part in matrices if part),
        tuple(part for _, part in matrices if part),
    )


class _Reader:
    """A cursor in the text, whose errors say where they are."""

    def __init__(self, text: str) -> None:
        self.text = text.replace("\N{MINUS SIGN}", "-")
        self.position = 0

    def rest(self) -> str:
        rest = self.text[self.position :].lstrip()
        self.position = len(self.text) - len(rest)
        return rest

    def fail(self, reason: str) -> NoReturn:
        found = self.rest()[:20]
        raise InputError(
            tr("VARIOGRAM cannot be read at character {place} ({found}): {reason}. An example: {example}").format(
                place=self.position + 1,
                found=f"'{found}'" if found else tr("the end"),
                reason=reason,
                example="0.1 nugget + 0.9 spherical(500, 250, azimuth=30)",
            )
        )

    def accept(self, symbol: str) -> bool:
        found = self.rest().startswith(symbol)
        self.position += found
        return found

    def expect(self, symbol: str) -> None:
        if not self.accept(symbol):
            self.fail(tr("expected '{symbol}'").format(symbol=symbol))

    def number(self) -> float:
        match = _NUMBER.match(self.rest())
        if not match:
            self.fail(tr("expected a number"))
        self.position += match.end()
        return float(match.group())

    def word(self, choices: tuple[str, ...], shown: tuple[str, ...]) -> str:
        if re.match(r",[0-9]", self.rest()):
            self.fail(tr("write decimals with a point, not a comma"))
        match = _WORD.match(self.rest())
        if not match or match.group().lower() not in choices:
            self.fail(tr("expected one of {choices}").format(choices=", ".join(shown)))
        self.position += match.end()
        return match.group().lower()

    def term(self) -> tuple[float | Matrix, Structure | None]:
        sill = self.matrix() if self.accept("[") else self.number()
        self.accept("*")
        start = len(self.text) - len(self.rest())
        kind = _NAMES[self.word(tuple(_NAMES), ("nugget", *KINDS))]
        if kind == "nugget":
            return sill, None
        ranges, keywords = self.arguments(_KEYWORDS if kind == "matern" else _KEYWORDS[:-1])
        try:
            return sill, Structure(kind, 1.0, ranges, **keywords)
        except InputError as error:
            self.position = start
            self.fail(str(error).rstrip("."))

    def matrix(self) -> Matrix:
        rows = [[self.number()]]
        while not self.accept("]"):
            if self.accept(";"):
                rows.append([])
            elif not self.accept(","):
                self.fail(tr("expected one of {choices}").format(choices="',', ';', ']'"))
            rows[-1].append(self.number())
        return tuple(tuple(row) for row in rows)

    def arguments(self, allowed: tuple[str, ...]) -> tuple[tuple[float, ...], dict[str, float]]:
        self.expect("(")
        ranges, keywords = [self.number()], dict[str, float]()
        while self.accept(","):
            if not keywords and _NUMBER.match(self.rest()):
                ranges.append(self.number())
                continue
            unused = tuple(name for name in allowed if name not in keywords)
            name = self.word(unused, unused)
            self.expect("=")
            keywords[name] = self.number()
        self.expect(")")
        return tuple(ranges), keywords


def warn_of_commas(text: object, feedback: Feedback) -> None:
    """Warn where a comma between two ranges may have been meant as a decimal or a thousands mark."""
    for arguments in re.findall(r"\(([^()]*)\)", text) if isinstance(text, str) else ():
        # Whoever writes all commas without a space, and an angle or a third range, means them as separators.
        if arguments.count(",") > 1 and ", " not in arguments:
            continue
        for whole, part in re.findall(r"(?<![0-9.=])([0-9]+),([0-9]+)(?![0-9.])", arguments):
            if len(part) < 3 or (len(whole) <= 3 == len(part) and (int(whole) < int(part) or part[0] == "0")):
                warning = tr(
                    "In the variogram, '{whole},{part}' is read as two ranges, {whole} and {part}. If it is one "
                    "number, write it with a decimal point and no other mark. If it is two, put a space after the "
                    "comma."
                )
                feedback.warn(warning.format(whole=whole, part=part))
