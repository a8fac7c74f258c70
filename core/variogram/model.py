"""Nested, anisotropic variogram models for one variable or several."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from ..base.language import tr
from ..data.settings import require_choice
from . import shapes


@dataclass(frozen=True)
class Structure:
    """One nested structure. `ranges` are practical: major, minor and vertical, the last given repeating.

    Angles are GSLIB's, in degrees. `smoothness` belongs to the Matérn kind.
    """

    kind: str
    sill: float
    ranges: tuple[float, ...]
    azimuth: float = 0.0
    dip: float = 0.0
    plunge: float = 0.0
    smoothness: float = 1.5

    def __post_init__(self) -> None:
        require_choice("VARIOGRAM", self.kind, shapes.KINDS)
        object.__setattr__(self, "ranges", tuple(float(length) for length in self.ranges))
        _require_sill(self.sill)
        if not 1 <= len(self.ranges) <= 3 or not all(1e-100 < length < 1e100 for length in self.ranges):
            raise InputError(tr("A structure takes one to three ranges, each above zero."))
        if not all(map(math.isfinite, (self.azimuth, self.dip, self.plunge))):
            raise InputError(tr("An angle must be a finite number of degrees."))
        if not 0.05 <= self.smoothness <= shapes.MAXIMUM_SMOOTHNESS:
            raise InputError(tr("The smoothness must lie between 0.05 and 20."))

    def metric(self, dimensions: int) -> np.ndarray:
        """The matrix M for which `|offset @ M|` is distance in units of the range."""
        azimuth, dip, plunge = np.radians([self.azimuth, self.dip, self.plunge])
        major = np.array([np.sin(azimuth) * np.cos(dip), np.cos(azimuth) * np.cos(dip), np.sin(dip)])
        left = np.array([-np.cos(azimuth), np.sin(azimuth), 0.0])
        up = np.array([-np.sin(azimuth) * np.sin(dip), -np.cos(azimuth) * np.sin(dip), np.cos(dip)])
        axes = [major, np.cos(plunge) * left + np.sin(plunge) * up, np.cos(plunge) * up - np.sin(plunge) * left]
        matrix = np.transpose(axes) / (self.ranges + self.ranges[-1:] * 2)[:3]
        if dimensions == 3:
            return matrix
        if self.dip == self.plunge == 0:
            return matrix[:2, :2]
        return np.linalg.cholesky(matrix[:2] @ matrix[:2].T)


@dataclass(frozen=True)
class Variogram:
    """A nugget and nested structures. `str` gives text that `parse_variogram` reads back.

    >>> print(Variogram(0.1, (Structure("spherical", 0.9, (50,)),)))
    0.1 nugget + 0.9 spherical(50)
    """

    nugget: float = 0.0
    structures: tuple[Structure, ...] = ()

    def __post_init__(self) -> None:
        _require_sill(self.nugget)
        object.__setattr__(self, "structures", tuple(self.structures))

    def __str__(self) -> str:
        terms = [f"{_number(self.nugget)} nugget"] if self.nugget or not self.structures else []
        return " + ".join(terms + [f"{_number(part.sill)} {_shape_text(part)}" for part in self.structures])

    @property
    def sill(self) -> float:
        """The total sill, nugget included."""
        return self.nugget + sum(part.sill for part in self.structures)

    def scaled(self, factor: float) -> Variogram:
        """The model with every sill multiplied by `factor`."""
        parts = tuple(replace(part, sill=part.sill * factor) for part in self.structures)
        return Variogram(self.nugget * factor, parts)

    def semivariance(self, offsets: np.ndarray) -> np.ndarray:
        """The semivariance at separation vectors `(..., 2 or 3)`."""
        offsets = np.asarray(offsets, dtype=float)
        result = self.nugget * np.any(offsets != 0, axis=-1).astype(float)
        for part in self.structures:
            squared = np.atleast_1d(np.sum((offsets @ part.metric(offsets.shape[-1])) ** 2, axis=-1))
            result = result + part.sill * (1 - shapes.correlation(part.kind, squared, part.smoothness))
        return result.reshape(offsets.shape[:-1])


@dataclass(frozen=True)
class Coregionalization:
    """A linear model of coregionalization: a matrix of sills for the nugget and for each structure.

    The structures have a sill of 1. Every matrix is symmetric and positive semi-definite.
    """

    nugget: tuple[tuple[float, ...], ...]
    sills: tuple[tuple[tuple[float, ...], ...], ...] = ()
    structures: tuple[Structure, ...] = ()

    def __post_init__(self) -> None:
        matrices = [_checked_matrix(matrix, len(self.nugget)) for matrix in (self.nugget, *self.sills)]
        object.__setattr__(self, "nugget", matrices[0])
        object.__setattr__(self, "sills", tuple(matrices[1:]))
        object.__setattr__(self, "structures", tuple(replace(part, sill=1.0) for part in self.structures))

    def __str__(self) -> str:
        terms = [f"{_matrix_text(self.nugget)} nugget"] if np.any(self.nugget) or not self.structures else []
        parts = [f"{_matrix_text(sills)} {_shape_text(part)}" for sills, part in zip(self.sills, self.structures)]
        return " + ".join(terms + parts)

    @property
    def variables(self) -> int:
        return len(self.nugget)

    @property
    def sill(self) -> np.ndarray:
        """The covariance matrix of the variables at one place."""
        return np.sum([self.nugget, *self.sills], axis=0)

    def direct(self, variable: int) -> Variogram:
        """The variogram of one variable."""
        parts = (replace(part, sill=sills[variable][variable]) for sills, part in zip(self.sills, self.structures))
        return Variogram(self.nugget[variable][variable], tuple(part for part in parts if part.sill))

    def semivariance(self, offsets: np.ndarray) -> np.ndarray:
        """Direct and cross semivariances at separation vectors: `(..., variables, variables)`."""
        units = [Variogram(1.0), *(Variogram(0.0, (part,)) for part in self.structures)]
        terms = zip(units, (self.nugget, *self.sills))
        return np.sum([np.multiply.outer(unit.semivariance(offsets), sills) for unit, sills in terms], axis=0)


def _require_sill(sill: float) -> None:
    if not (math.isfinite(sill) and sill >= 0):
        raise InputError(tr("A sill must be a finite number, zero or more."))


def _checked_matrix(rows: tuple[tuple[float, ...], ...], size: int) -> tuple[tuple[float, ...], ...]:
    if len(rows) != size or any(len(row) != size for row in rows):
        raise InputError(tr("Every matrix of sills must be square, and all of one size."))
    matrix = np.array(rows, dtype=float)
    if not np.isfinite(matrix).all() or not np.allclose(matrix, matrix.T, rtol=1e-9, atol=0):
        raise InputError(tr("A matrix of sills must be finite and symmetric."))
    scale = np.sqrt(np.abs(np.diag(matrix)))
    scale[scale == 0] = 1.0
    if (
        not np.all(np.abs(matrix) <= 2 * np.outer(scale, scale))
        or np.linalg.eigvalsh(matrix / scale / scale[:, None])[0] < -1e-9
    ):
        raise InputError(
            tr("The sills {matrix} are not positive semi-definite. Make the cross sills smaller.").format(
                matrix=_matrix_text(rows)
            )
        )
    return tuple(tuple(row) for row in matrix.tolist())


def _number(value: float) -> str:
    """The shortest text that reads back as exactly `value`."""
    text = repr(float(value) + 0.0)
    return text[:-2] if text.endswith(".0") else text


def _matrix_text(rows: tuple[tuple[float, ...], ...]) -> str:
    return "[" + "; ".join(", ".join(map(_number, row)) for row in rows) + "]"


def _shape_text(part: Structure) -> str:
    arguments = [_number(length) for length in part.ranges]
    arguments += [
        f"{name}={_number(getattr(part, name))}" for name in ("azimuth", "dip", "plunge") if getattr(part, name)
    ]
    if part.kind == "matern":
        arguments.append(f"smoothness={_number(part.smoothness)}")
    return f"{part.kind}({', '.join(arguments)})"
