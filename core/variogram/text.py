"""Reading variogram text, such as `0.1 nugget + 0.9 spherical(50)`.

Users type this text, so an error must say where it is and what was expected there. A small hand-written reader
follows this grammar, in which spaces and letter case do not matter:

    model      = term {"+" term}
    term       = sill ["*"] ("nugget" | kind "(" range {"," range} {"," keyword "=" number} ")")
    sill       = number | "[" row {";" row} "]"
    row        = number {"," number}

A run with several models, such as one for each rock type, returns them as labelled parts:
`model; label: part; label: part`.
"""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NoReturn, Optional, TypeVar, Union

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from .model import Coregionalization, Structure, Variogram
from .shapes import KINDS

_FULL_NAMES = ("nugget", *KINDS)
_SPELLINGS = {name: name for name in _FULL_NAMES}
_SPELLINGS.update(nug="nugget", sph="spherical", exp="exponential", gau="gaussian", matérn="matern")
_ANGLES = ("azimuth", "dip", "plunge")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_WORD = re.compile(r"[^\W\d_]+")
# A semicolon outside a matrix, or a line break before a label.
_BETWEEN_ENTRIES = re.compile(r";(?![^\[]*\])|\n(?=[^;\n]*:)")
# Two whole numbers with only a comma between them, of which the first is no keyword's value.
_DIGITS_AROUND_COMMA = re.compile(r"(?<![0-9.=])([0-9]+),([0-9]+)(?![0-9.])")
_QUOTED_CHARACTERS = 20  # of the unread text, in an error; a judgement

Model = TypeVar("Model", bound="Variogram | Coregionalization | None")
Matrix = tuple[tuple[float, ...], ...]
_Term = tuple[Union[float, Matrix], Optional[Structure]]
"""A sill or a matrix of sills, and its structure with a sill of 1, or None for the nugget."""


def parse_variogram(text: str) -> Variogram | Coregionalization:
    """Read a variogram model from text.

    Parameters
    ----------
    text : str
        Terms joined by "+". Each is a sill and then `nugget`, or a sill and then `spherical`, `exponential`,
        `gaussian`, `cubic` or `matern` with arguments in brackets. `nug`, `sph`, `exp` and `gau` will do. The arguments
        are one to three ranges in the grid's units, and then any of `azimuth=`, `dip=`, `plunge=` and, for `matern`,
        `smoothness=`, as `Structure` defines them. For several variables each sill is a matrix, such as
        `[1, 0.6; 0.6, 1]`. Labelled parts after the model, as a run with several models returns them, are passed over.

    Returns
    -------
    Variogram or Coregionalization
        The model, which is a coregionalization if the sills are matrices.

    Raises
    ------
    InputError
        If the text cannot be read, in which case the message says where, or if it describes no valid model.

    Examples
    --------
    >>> model = parse_variogram("0.1 NUG + 0.9 sph(40, 4, azimuth=30)")
    >>> model.structures[0].ranges
    (40.0, 4.0)
    >>> parse_variogram("[1, 0.6; 0.6, 1] exponential(200)").variables
    2
    """
    leading_model, _ = split_labelled(text)
    reader = _Reader(leading_model or text)
    terms = [reader.read_term()]
    while reader.accept("+"):
        terms.append(reader.read_term())
    if reader.unread():
        reader.fail(tr("expected '+' or the end of the text"))
    try:
        return _assemble(terms)
    except InputError as error:
        raise InputError(tr("VARIOGRAM '{text}' cannot be used. {reason}").format(text=text, reason=error)) from None


def split_labelled(text: str) -> tuple[str, dict[str, str]]:
    """Split `model; label: part; label: part` into the model's text, which may be empty, and the parts by label."""
    if ":" not in text:
        return text, {}
    entries = [entry.strip() for entry in _BETWEEN_ENTRIES.split(text) if entry.strip()]
    leading_model = "" if ":" in entries[0] else entries.pop(0)
    by_label = {}
    for entry in entries:
        label, _, part = entry.rpartition(":")  # the label itself may hold a colon
        by_label[label.strip()] = part.strip()
    return leading_model, by_label


def as_model(model_or_text: str | Model) -> Variogram | Coregionalization | Model:
    """Return the model that a text describes. A model, or None, is returned as it is."""
    return parse_variogram(model_or_text) if isinstance(model_or_text, str) else model_or_text


def as_variogram(model_or_text: Variogram | Coregionalization | str) -> Variogram:
    """Return the model of a single variable. Raise `InputError` if it is of several, or has no sill at all."""
    model = as_model(model_or_text)
    if isinstance(model, Coregionalization):
        if model.variables > 1:
            raise InputError(
                tr("VARIOGRAM has matrices of sills, which need full cokriging. Give one number for each sill.")
            )
        model = model.direct(0)
    if model.sill == 0:
        raise InputError(tr("The sills of VARIOGRAM add up to zero. Give at least one sill above zero."))
    return model


def _assemble(terms: list[_Term]) -> Variogram | Coregionalization:
    """Return the model that is the sum of the `terms`. Several nuggets add up, unless they are matrices."""
    with_numbers = [(sill, structure) for sill, structure in terms if isinstance(sill, float)]
    with_matrices = [(sill, structure) for sill, structure in terms if isinstance(sill, tuple)]
    if with_numbers and with_matrices:
        raise InputError(tr("Write every sill as a matrix, or none."))

    if with_numbers:
        # Each nugget is checked as a model by itself, or a negative one could hide in the sum.
        nugget = sum(Variogram(sill).nugget for sill, structure in with_numbers if structure is None)
        structures = tuple(replace(structure, sill=sill) for sill, structure in with_numbers if structure)
        return Variogram(nugget, structures)

    nuggets = [sill for sill, structure in with_matrices if structure is None]
    if len(nuggets) > 1:
        raise InputError(tr("Write the nugget once."))
    variables = len(with_matrices[0][0])
    zeros = ((0.0,) * variables,) * variables
    return Coregionalization(
        nugget=nuggets[0] if nuggets else zeros,
        sills=tuple(sill for sill, structure in with_matrices if structure),
        structures=tuple(structure for _, structure in with_matrices if structure),
    )


class _Reader:
    """A cursor at a `position` in the `text`. Each `read_` method moves it past what it returns, or else fails."""

    def __init__(self, text: str) -> None:
        self.text = text.replace("\N{MINUS SIGN}", "-")
        self.position = 0

    def unread(self) -> str:
        """Move past any spaces, and return the text from there on."""
        remainder = self.text[self.position :].lstrip()
        self.position = len(self.text) - len(remainder)
        return remainder

    def fail(self, reason: str) -> NoReturn:
        """Raise an `InputError` that gives the cursor's place, the text there, the `reason` and an example."""
        quoted = self.unread()[:_QUOTED_CHARACTERS]
        raise InputError(
            tr("VARIOGRAM cannot be read at character {place} ({found}): {reason}. An example: {example}").format(
                place=self.position + 1,
                found=f"'{quoted}'" if quoted else tr("the end"),
                reason=reason,
                example="0.1 nugget + 0.9 spherical(500, 250, azimuth=30)",
            )
        )

    def accept(self, symbol: str) -> bool:
        """Move past the one-character `symbol` if it comes next, and tell whether it did."""
        if not self.unread().startswith(symbol):
            return False
        self.position += 1
        return True

    def expect(self, symbol: str) -> None:
        """Move past the one-character `symbol`, or fail."""
        if not self.accept(symbol):
            self.fail(tr("expected '{symbol}'").format(symbol=symbol))

    def read_number(self) -> float:
        """Read a number, which may have a sign, a decimal point and an exponent."""
        match = _NUMBER.match(self.unread())
        if not match:
            self.fail(tr("expected a number"))
        self.position += match.end()
        return float(match.group())

    def read_word(self, choices: tuple[str, ...], shown: tuple[str, ...]) -> str:
        """Read one of the `choices`, and return it in lower case. An error lists only those that are `shown`."""
        if re.match(r",[0-9]", self.unread()):  # as in "0,5 nugget", of which the 0 has been read as the sill
            self.fail(tr("write decimals with a point, not a comma"))
        match = _WORD.match(self.unread())
        if not match or match.group().lower() not in choices:
            self.fail(tr("expected one of {choices}").format(choices=", ".join(shown)))
        self.position += match.end()
        return match.group().lower()

    def read_term(self) -> _Term:
        """Read a sill, and then the word for a nugget, or a kind of structure and its arguments."""
        sill = self.read_matrix() if self.accept("[") else self.read_number()
        self.accept("*")
        start_of_kind = self.position
        kind = _SPELLINGS[self.read_word(tuple(_SPELLINGS), shown=_FULL_NAMES)]
        if kind == "nugget":
            return sill, None
        ranges, keywords = self.read_arguments((*_ANGLES, "smoothness") if kind == "matern" else _ANGLES)
        try:
            return sill, Structure(kind, 1.0, ranges, **keywords)
        except InputError as error:
            self.position = start_of_kind
            self.fail(str(error).rstrip("."))

    def read_matrix(self) -> Matrix:
        """Read the rows of a matrix whose "[" has been read, and its "]"."""
        rows = [[self.read_number()]]
        while not self.accept("]"):
            if self.accept(";"):
                rows.append([])
            elif not self.accept(","):
                self.fail(tr("expected one of {choices}").format(choices="',', ';', ']'"))
            rows[-1].append(self.read_number())
        return tuple(tuple(row) for row in rows)

    def read_arguments(self, allowed: tuple[str, ...]) -> tuple[tuple[float, ...], dict[str, float]]:
        """Read a structure's brackets: its ranges, and then any of the `allowed` keywords, each at most once."""
        self.expect("(")
        ranges = [self.read_number()]
        keywords: dict[str, float] = {}
        while self.accept(","):
            if not keywords and _NUMBER.match(self.unread()):
                ranges.append(self.read_number())
                continue
            unused = tuple(name for name in allowed if name not in keywords)
            name = self.read_word(unused, shown=unused)
            self.expect("=")
            keywords[name] = self.read_number()
        self.expect(")")
        return tuple(ranges), keywords


def warn_of_commas(text: object, feedback: Feedback) -> None:
    """Warn where a comma between two ranges may have been meant as a decimal or a thousands mark.

    Nothing is done unless `text` is a string, so a caller can pass whatever it was given as the variogram.
    """
    if not isinstance(text, str):
        return
    for arguments in re.findall(r"\(([^()]*)\)", text):
        # Whoever writes all commas without a space, and an angle or a third range, means them as separators.
        if arguments.count(",") > 1 and ", " not in arguments:
            continue
        for before, after in _DIGITS_AROUND_COMMA.findall(arguments):
            if _may_be_one_number(before, after):
                warning = tr(
                    "In the variogram, '{whole},{part}' is read as two ranges, {whole} and {part}. If it is one "
                    "number, write it with a decimal point and no other mark. If it is two, put a space after the "
                    "comma."
                )
                feedback.warn(warning.format(whole=before, part=after))


def _may_be_one_number(before: str, after: str) -> bool:
    """Tell whether the digits `before` and `after` a comma look like one number, as 400,5 and 1,500 do."""
    if len(after) < 3:
        return True
    if len(before) > 3 or len(after) > 3:
        return False
    # Three digits may be thousands. They make an unlikely minor range if they exceed the major or start with 0.
    return int(before) < int(after) or after[0] == "0"
