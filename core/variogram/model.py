"""Nested, anisotropic variogram models for one variable or several.

A variogram says how much two values differ, by the offset between their places: the semivariance is half the expected
squared difference. A model of it is a sum of a nugget, which is variation that even the closest places do not share,
and of structures, each of which rises to its sill over its range. The covariance is the total sill less the
semivariance.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from ..base.language import tr
from ..data.settings import require_choice
from . import shapes
from .frames import principal_axes

_SHORTEST_RANGE, _LONGEST_RANGE = 1e-100, 1e100  # a judgement, which keeps a squared range within Float64
_ROUNDING = 1e-9  # the relative error that is forgiven in a matrix of sills; a judgement


@dataclass(frozen=True)
class Structure:
    """One nested structure of a variogram: its shape, its sill and the ellipsoid of its ranges.

    Parameters
    ----------
    kind : str
        The shape: "spherical", "exponential", "gaussian", "cubic" or "matern".
    sill : float
        The variance that the structure adds, zero or more. It is in the squared units of the transformed variable, so
        the sills of normal scores add up to about 1.
    ranges : tuple of float
        The major, minor and vertical ranges, in the grid's units. The last one given repeats, so a single range means
        isotropy. They are practical ranges: the spherical and cubic correlations are 0 there, and the others exp(-3).
    azimuth : float
        The direction of the major axis, in degrees clockwise from north. The default is north.
    dip : float
        The degrees by which the major axis is lifted above the horizontal. The default leaves it level.
    plunge : float
        The degrees by which the ellipsoid is rolled about its major axis. A positive plunge lifts the minor axis on
        the left when looking along the major. The default leaves the minor axis level. All three angles are GSLIB's.
    smoothness : float
        The Matérn shape's ν, from 0.05 to 20. At 0.5 the shape is the exponential one, and the default of 1.5 gives
        smooth fields. The other kinds ignore it.

    Raises
    ------
    InputError
        If the kind is unknown, the sill is negative, there are not one to three ranges above zero, a number is not
        finite, or the smoothness is out of bounds.

    Examples
    --------
    >>> channels = Structure("spherical", 0.9, (400, 100), azimuth=30)
    >>> channels.ranges
    (400.0, 100.0)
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
        are_lengths = all(_SHORTEST_RANGE < length < _LONGEST_RANGE for length in self.ranges)
        if not 1 <= len(self.ranges) <= 3 or not are_lengths:
            raise InputError(tr("A structure takes one to three ranges, each above zero."))
        if not all(map(math.isfinite, (self.azimuth, self.dip, self.plunge))):
            raise InputError(tr("An angle must be a finite number of degrees."))
        if not shapes.MINIMUM_SMOOTHNESS <= self.smoothness <= shapes.MAXIMUM_SMOOTHNESS:
            raise InputError(tr("The smoothness must lie between 0.05 and 20."))

    def metric(self, dimensions: int) -> np.ndarray:
        """Return the matrix M for which the length of `offset @ M` is a distance in units of the range.

        Parameters
        ----------
        dimensions : int
            2 for offsets to the east and north, or 3 for offsets to the east, north and up. In 2D a tilted ellipsoid
            counts by its horizontal section.

        Returns
        -------
        numpy.ndarray
            M, of shape `(dimensions, dimensions)`.

        Examples
        --------
        An offset of 200 along a major range of 400 is half a range.

        >>> metric = Structure("spherical", 1.0, (400, 100), azimuth=90).metric(2)
        >>> round(float(np.linalg.norm([200, 0] @ metric)), 6)
        0.5
        """
        axes = principal_axes(np.array([self.azimuth, self.dip, self.plunge]))  # unit vectors: major, minor, third
        three_ranges = (self.ranges + self.ranges[-1:] * 2)[:3]
        matrix = np.transpose(axes) / three_ranges
        if dimensions == 3:
            return matrix
        if self.dip == self.plunge == 0:
            return matrix[:2, :2]
        # A level offset has parts along all three tilted axes. This square matrix gives it the same length.
        return np.linalg.cholesky(matrix[:2] @ matrix[:2].T)


@dataclass(frozen=True)
class Variogram:
    """The variogram model of one variable: a nugget and nested structures.

    `str` gives text that `parse_variogram` reads back.

    Parameters
    ----------
    nugget : float
        The variance that even the closest places do not share, in the squared units of the transformed variable.
        By default there is none.
    structures : tuple of Structure
        The structures, whose semivariances add up. By default there are none, and the model is a pure nugget.

    Raises
    ------
    InputError
        If the nugget is negative or not finite.

    Examples
    --------
    >>> model = Variogram(0.1, (Structure("spherical", 0.9, (50,)),))
    >>> print(model)
    0.1 nugget + 0.9 spherical(50)
    >>> model.sill
    1.0
    """

    nugget: float = 0.0
    structures: tuple[Structure, ...] = ()

    def __post_init__(self) -> None:
        _require_sill(self.nugget)
        object.__setattr__(self, "structures", tuple(self.structures))

    def __str__(self) -> str:
        terms = [f"{_number_text(structure.sill)} {_shape_text(structure)}" for structure in self.structures]
        if self.nugget or not terms:
            terms.insert(0, f"{_number_text(self.nugget)} nugget")
        return " + ".join(terms)

    @property
    def sill(self) -> float:
        """The total sill, nugget included, which is the variance at one place."""
        return self.nugget + sum(structure.sill for structure in self.structures)

    def scaled(self, factor: float) -> Variogram:
        """Return the model with the nugget and every sill multiplied by a factor.

        Parameters
        ----------
        factor : float
            The factor on the variance, zero or more. Values that are k times as large call for k².

        Returns
        -------
        Variogram
            A new model, with the same ranges and angles.

        Raises
        ------
        InputError
            If a sill becomes negative or is no longer finite.

        Examples
        --------
        >>> print(Variogram(0.1, (Structure("spherical", 0.9, (50,)),)).scaled(4))
        0.4 nugget + 3.6 spherical(50)
        """
        structures = tuple(replace(structure, sill=structure.sill * factor) for structure in self.structures)
        return Variogram(self.nugget * factor, structures)

    def semivariance(self, offsets: np.ndarray) -> np.ndarray:
        """Return the semivariance at some offsets: the nugget, plus each structure's sill times 1 - its correlation.

        Parameters
        ----------
        offsets : array_like
            Vectors between places, of shape `(..., 2)` or `(..., 3)`: east, north and up, in the grid's units.

        Returns
        -------
        numpy.ndarray
            The semivariances, of shape `(...)`. That at an offset of exactly zero is 0, whatever the nugget.

        Examples
        --------
        >>> model = Variogram(0.1, (Structure("spherical", 0.9, (50,)),))
        >>> model.semivariance([[0, 0], [25, 0], [0, 80]]).round(3).tolist()
        [0.0, 0.719, 1.0]
        """
        offsets = np.asarray(offsets, dtype=float)
        total = self.nugget * np.any(offsets != 0, axis=-1).astype(float)
        for structure in self.structures:
            metric = structure.metric(offsets.shape[-1])
            squared = np.atleast_1d(np.sum((offsets @ metric) ** 2, axis=-1))
            total = total + structure.sill * (1 - shapes.correlation(structure.kind, squared, structure.smoothness))
        return total.reshape(offsets.shape[:-1])


@dataclass(frozen=True)
class Coregionalization:
    """A linear model of coregionalization: the variograms and cross variograms of several variables.

    The variables share their structures, and the nugget and each structure have a matrix of sills. Its diagonal holds
    the variables' own sills, and entry (i, j) is the cross sill of variables i and j. The variables are FIELD,
    EXTRA_FIELDS and SECONDARY, in that order. `str` gives text that `parse_variogram` reads back.

    Parameters
    ----------
    nugget : tuple of tuple of float
        The nugget's matrix `(variables, variables)`, in the units of products of the transformed variables.
    sills : tuple of matrices
        One such matrix for each structure. By default there are none, and the model is a pure nugget.
    structures : tuple of Structure
        The shapes, ranges and angles, in the order of `sills`. Their own sills are replaced by 1.

    Raises
    ------
    InputError
        Unless each structure has a matrix, and all are square, of one size, finite, symmetric and positive
        semi-definite.

    Examples
    --------
    >>> shape = Structure("spherical", 1.0, (10,))
    >>> model = Coregionalization(((0.1, 0), (0, 0.2)), (((0.9, 0.6), (0.6, 0.8)),), (shape,))
    >>> print(model)
    [0.1, 0; 0, 0.2] nugget + [0.9, 0.6; 0.6, 0.8] spherical(10)
    >>> model.variables
    2
    >>> model.sill.tolist()
    [[1.0, 0.6], [0.6, 1.0]]
    """

    nugget: tuple[tuple[float, ...], ...]
    sills: tuple[tuple[tuple[float, ...], ...], ...] = ()
    structures: tuple[Structure, ...] = ()

    def __post_init__(self) -> None:
        if len(self.sills) != len(self.structures):
            text = tr("There are {matrices} matrices of sills for {structures} structures. Give one for each.")
            raise InputError(text.format(matrices=len(self.sills), structures=len(self.structures)))
        matrices = [_checked_matrix(matrix, len(self.nugget)) for matrix in (self.nugget, *self.sills)]
        object.__setattr__(self, "nugget", matrices[0])
        object.__setattr__(self, "sills", tuple(matrices[1:]))
        object.__setattr__(self, "structures", tuple(replace(structure, sill=1.0) for structure in self.structures))

    def __str__(self) -> str:
        terms = [
            f"{_matrix_text(sills)} {_shape_text(structure)}" for sills, structure in zip(self.sills, self.structures)
        ]
        if np.any(self.nugget) or not self.structures:
            terms.insert(0, f"{_matrix_text(self.nugget)} nugget")
        return " + ".join(terms)

    @property
    def variables(self) -> int:
        """The number of variables."""
        return len(self.nugget)

    @property
    def sill(self) -> np.ndarray:
        """The sum `(variables, variables)` of all the matrices, which is the variables' covariance at one place."""
        return np.sum([self.nugget, *self.sills], axis=0)

    def direct(self, variable: int) -> Variogram:
        """Return the variogram of one variable.

        Parameters
        ----------
        variable : int
            The variable's row in the matrices, counted from 0.

        Returns
        -------
        Variogram
            Its model, without the structures in which its sill is 0.

        Raises
        ------
        IndexError
            If there is no such variable.

        Examples
        --------
        >>> shape = Structure("spherical", 1.0, (10,))
        >>> model = Coregionalization(((0.1, 0), (0, 0.2)), (((0.9, 0.6), (0.6, 0.8)),), (shape,))
        >>> print(model.direct(1))
        0.2 nugget + 0.8 spherical(10)
        """
        structures = tuple(
            replace(structure, sill=sills[variable][variable])
            for sills, structure in zip(self.sills, self.structures)
            if sills[variable][variable]
        )
        return Variogram(self.nugget[variable][variable], structures)

    def semivariance(self, offsets: np.ndarray) -> np.ndarray:
        """Return the direct and cross semivariances at some offsets.

        Parameters
        ----------
        offsets : array_like
            Vectors between places, of shape `(..., 2)` or `(..., 3)`: east, north and up, in the grid's units.

        Returns
        -------
        numpy.ndarray
            Of shape `(..., variables, variables)`: the sum of the matrices, each times the semivariance of its
            structure, or of a nugget, with a sill of 1.

        Examples
        --------
        >>> shape = Structure("spherical", 1.0, (10,))
        >>> model = Coregionalization(((0.1, 0), (0, 0.2)), (((0.9, 0.6), (0.6, 0.8)),), (shape,))
        >>> model.semivariance([5, 0]).round(2).tolist()
        [[0.72, 0.41], [0.41, 0.75]]
        """
        terms = zip(unit_variograms(self.structures), (self.nugget, *self.sills))
        return np.sum([np.multiply.outer(unit.semivariance(offsets), sills) for unit, sills in terms], axis=0)


def unit_variograms(structures: Sequence[Structure]) -> list[Variogram]:
    """Return a pure nugget of 1, and then a variogram for each of the `structures`, whose sills must be 1."""
    return [Variogram(1.0), *(Variogram(0.0, (structure,)) for structure in structures)]


def _require_sill(sill: float) -> None:
    if not (math.isfinite(sill) and sill >= 0):
        raise InputError(tr("A sill must be a finite number, zero or more."))


def _checked_matrix(rows: tuple[tuple[float, ...], ...], size: int) -> tuple[tuple[float, ...], ...]:
    """Return a matrix of sills as tuples of floats. Raise `InputError` unless it is a covariance of that `size`."""
    if len(rows) != size or any(len(row) != size for row in rows):
        raise InputError(tr("Every matrix of sills must be square, and all of one size."))
    matrix = np.array(rows, dtype=float)
    if not np.isfinite(matrix).all() or not np.allclose(matrix, matrix.T, rtol=_ROUNDING, atol=0):
        raise InputError(tr("A matrix of sills must be finite and symmetric."))

    # The matrix is judged as one of correlations, so that the variables' units do not matter. An entry that is far
    # too large is refused first, since the division could overflow.
    scale = np.sqrt(np.abs(np.diag(matrix)))
    scale[scale == 0] = 1.0
    is_bounded = np.all(np.abs(matrix) <= 2 * np.outer(scale, scale))
    if not is_bounded or np.linalg.eigvalsh(matrix / scale / scale[:, None])[0] < -_ROUNDING:
        text = tr("The sills {matrix} are not positive semi-definite. Make the cross sills smaller.")
        raise InputError(text.format(matrix=_matrix_text(rows)))
    return tuple(tuple(row) for row in matrix.tolist())


def _number_text(value: float) -> str:
    """Return the shortest text that reads back as exactly `value`."""
    text = repr(float(value) + 0.0)  # the sum turns -0.0 into 0.0
    return text.removesuffix(".0")


def _matrix_text(rows: tuple[tuple[float, ...], ...]) -> str:
    """Return text such as `[1, 0.5; 0.5, 1]`."""
    row_texts = (", ".join(map(_number_text, row)) for row in rows)
    return "[" + "; ".join(row_texts) + "]"


def _shape_text(structure: Structure) -> str:
    """Return a structure's text without its sill, such as `spherical(40, 4, azimuth=30)`."""
    arguments = [_number_text(length) for length in structure.ranges]
    for name in ("azimuth", "dip", "plunge"):
        if angle := getattr(structure, name):
            arguments.append(f"{name}={_number_text(angle)}")
    if structure.kind == "matern":
        arguments.append(f"smoothness={_number_text(structure.smoothness)}")
    return f"{structure.kind}({', '.join(arguments)})"
