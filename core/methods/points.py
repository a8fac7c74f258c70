"""Vector simulation at scattered points, by decomposing the covariance matrix (Myers, 1989).

A few thousand points need no grid and no path. Cokriging gives the mean m and the covariance matrix C of all variables
at all *targets* (the points to simulate), given the samples. A realization is m + B w, where w is independent standard
normal noise and B is a *root* of C: any matrix with B B' = C.

Nothing here transforms the values or fits a model. `targets.py` does the same for a whole model.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.linalg import eigh

from ..base.blas import product
from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.linear import DualSystem, cholesky
from ..base.memory import require_memory
from ..data.samples import Samples, clean_samples
from ..data.settings import KRIGINGS, require_choice, require_count
from ..plan.noise import Noise, choose_seed
from ..variogram.model import Coregionalization, Variogram
from ..variogram.text import as_model

DECOMPOSITIONS = ("cholesky", "root", "polynomial")
# A value that keeps less than this share of its prior variance is fixed by a sample, and the remainder is rounding.
# It is a judgement.
_FIXED_SHARE = 1e-9
_BYTES_PER_ENTRY = 48  # of the covariance matrix; an estimate, of six Float64 copies
_CHECKS_PER_DEGREE = 200  # points at which the polynomial's error is evaluated; a judgement


@dataclass(frozen=True, eq=False)
class PointResult:
    """What `simulate_points` returns.

    Attributes
    ----------
    values : numpy.ndarray
        The realizations, `(realizations, variables, targets)`, in the samples' units.
    mean : numpy.ndarray
        Their exact mean, which is the cokriging estimate: `(variables, targets)`.
    covariance : numpy.ndarray
        Their exact covariance given the samples, `(variables * targets, variables * targets)`. Its rows run through
        the targets of the first variable, then those of the second, and so on.
    error_bound : float
        A bound on the Frobenius norm of the error that the decomposition makes in that covariance (Myers, 1989,
        Eq. 13). It is 0 unless the decomposition is "polynomial".
    seed : int
        The seed that gives these values again.

    Examples
    --------
    >>> result = simulate_points([[0, 0], [5, 0]], "1 spherical(10)", realizations=3, seed=1)
    >>> result.values.shape
    (3, 1, 2)
    >>> result.covariance.round(4).tolist()
    [[1.0, 0.3125], [0.3125, 1.0]]
    """

    values: np.ndarray
    mean: np.ndarray
    covariance: np.ndarray
    error_bound: float
    seed: int


def simulate_points(
    targets: np.ndarray,
    variogram: Variogram | Coregionalization | str,
    samples: Sequence[Samples | None] = (),
    *,
    realizations: int = 100,
    seed: int | None = None,
    kriging: str = "simple",
    means: Sequence[float] | None = None,
    decomposition: str = "cholesky",
    degree: int = 40,
) -> PointResult:
    """Draw Gaussian values of one or more variables at up to a few thousand points (Myers, 1989).

    The values are taken to be Gaussian as they are. For a fitted variogram, a transform or non-detects, use
    `simulate_at`.

    Parameters
    ----------
    targets : array_like
        The coordinates of the points, `(n, 2)` or `(n, 3)`, in the unit of the variogram's ranges.
    variogram : Variogram, Coregionalization or str
        The model of one variable or of several, or its text. Its sills are in the samples' units, squared.
    samples : sequence of Samples or None, optional
        One entry for each variable, which is `None` for a variable without samples. The variables need not share
        places. Only the samples' coordinates, values and `errors` count, and limits or relative errors draw a
        warning in the `condsim` logger. By default the draw is unconditional.
    realizations : int, default 100
        How many realizations to draw.
    seed : int, optional
        The same seed gives the same values. By default a fresh one is chosen, which the result holds.
    kriging : {"simple", "ordinary"}, default "simple"
        Simple cokriging takes the `means` as known. Ordinary cokriging estimates the mean of each variable that has
        samples.
    means : sequence of float, optional
        The known mean of each variable, by default 0.
    decomposition : {"cholesky", "root", "polynomial"}, default "cholesky"
        The root of the covariance matrix that correlates the noise: Cholesky's factor, the symmetric square root, or
        a Chebyshev polynomial in the matrix that approximates the symmetric root.
    degree : int, default 40
        The degree of that polynomial. A higher one lowers the result's `error_bound`.

    Returns
    -------
    PointResult
        The realizations `(realizations, variables, targets)`, with their exact mean and covariance.

    Raises
    ------
    InputError
        If a choice, a count or the variogram is not valid, if `samples` or `means` does not have an entry for each
        variable, or if the covariance matrix is singular or too large for the memory.

    Examples
    --------
    A target at a sample takes its value, and one further off returns toward the mean of 0.

    >>> result = simulate_points([[0, 0], [4, 0]], "1 spherical(10)", [Samples([[0, 0]], [2.0])], seed=1)
    >>> result.mean.round(3).tolist()
    [[2.0, 0.864]]
    >>> result.values[:3, 0, 0].round(3).tolist()
    [2.0, 2.0, 2.0]
    """
    require_choice("KRIGING", kriging, KRIGINGS)
    require_choice("decomposition", decomposition, DECOMPOSITIONS)
    require_count("REALIZATIONS", realizations)
    require_count("degree", degree)
    model = _as_coregionalization(variogram)
    points = np.asarray(targets, dtype=float)
    variable_count = model.variables
    prior_means = np.zeros(variable_count) if means is None else np.asarray(means, dtype=float)
    if len(samples) not in (0, variable_count) or prior_means.shape != (variable_count,):
        text = tr("The model has {count} variables. Give samples and a mean for each, or none.")
        raise InputError(text.format(count=variable_count))
    feedback = Feedback()
    samples_by_variable = {}
    for variable, variable_samples in enumerate(samples):
        if variable_samples is not None:
            _warn_of_ignored_kinds(variable_samples, feedback)
            samples_by_variable[variable] = clean_samples(variable_samples, points.shape[1], feedback)

    mean, covariance, is_free = _cokrige(model, points, samples_by_variable, prior_means, kriging == "ordinary")

    seed = choose_seed(seed)
    noise = Noise(seed, range(realizations)).columns(len(mean), feedback).astype(float)
    departures = np.zeros_like(noise)
    error_bound = 0.0
    if is_free.any():
        free_covariance = covariance[np.ix_(is_free, is_free)]
        departures[is_free], error_bound = correlate(free_covariance, noise[is_free], decomposition, degree)
    return PointResult(
        values=(mean[:, None] + departures).T.reshape(realizations, variable_count, -1),
        mean=mean.reshape(variable_count, -1),
        covariance=covariance,
        error_bound=error_bound,
        seed=seed,
    )


def _warn_of_ignored_kinds(samples: Samples, feedback: Feedback) -> None:
    """Warn if some `samples` are limits or have relative errors, which plain Gaussian vectors cannot express."""
    if any(marks is not None and np.any(marks) for marks in (samples.censored, samples.relative_errors)):
        text = tr(
            "'{name}' has limits or relative errors, which simulate_points ignores. Those samples count as exact, so "
            "the result is too certain and may be biased. Use simulate_at."
        )
        feedback.warn(text.format(name=samples.name))


def _as_coregionalization(variogram: Variogram | Coregionalization | str) -> Coregionalization:
    """Return the model with matrices of sills, which are 1 x 1 for the variogram of one variable."""
    model = as_model(variogram)
    if not isinstance(model, Variogram):
        return model
    sills = tuple(((structure.sill,),) for structure in model.structures)
    return Coregionalization(((model.nugget,),), sills, model.structures)


def _cokrige(
    model: Coregionalization,
    points: np.ndarray,
    samples_by_variable: dict[int, Samples],
    prior_means: np.ndarray,
    ordinary: bool,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the mean and the covariance of all variables at `points` given the samples, and which values can vary.

    Each has a row for each point of the first variable, then of the second, and so on. With the cokriging weights W,
    the mean is μ + W' (z - μ), where μ holds the `prior_means`, and the covariance is C(points, points) -
    C(points, samples) W, less the Lagrange multipliers under `ordinary` cokriging.
    """
    # The prior covariance has a row for each value: first those to simulate, and then the samples'.
    place_blocks = [np.tile(points, (model.variables, 1))]
    variable_blocks = [np.repeat(np.arange(model.variables), len(points))]
    for variable, samples in samples_by_variable.items():
        place_blocks.append(samples.coordinates)
        variable_blocks.append(np.full(len(samples), variable))
    places = np.concatenate(place_blocks)
    variables = np.concatenate(variable_blocks)
    require_matrix_memory(len(places))
    prior = np.empty((len(places), len(places)))
    for row, (place, variable) in enumerate(zip(places, variables)):
        between_variables = model.sill - model.semivariance(places - place)  # (values, variables, variables)
        prior[row] = between_variables[np.arange(len(places)), variable, variables]

    at_points = slice(model.variables * len(points))
    at_samples = slice(at_points.stop, None)
    mean = prior_means[variables[at_points]]
    covariance = prior[at_points, at_points]
    if samples_by_variable:
        all_samples = samples_by_variable.values()
        values = np.concatenate([samples.values for samples in all_samples])
        errors = np.concatenate(
            [np.zeros(len(samples)) if samples.errors is None else samples.errors for samples in all_samples]
        )
        # A column for each unknown mean, which is 1 in the rows of its variable.
        unknown_means = list(samples_by_variable) if ordinary else []
        drift = (variables[:, None] == unknown_means).astype(float)
        system = DualSystem.of(prior[at_samples, at_samples] + np.diag(errors**2), drift[at_samples])
        weights, multipliers = system.solve(prior[at_samples, at_points], drift[at_points].T)
        mean = mean + (values - prior_means[variables[at_samples]]) @ weights
        covariance = covariance - product(prior[at_points, at_samples], weights) - drift[at_points] @ multipliers
    return mean, covariance, can_vary(covariance, prior[at_points, at_points])


def require_matrix_memory(value_count: int) -> None:
    """Refuse to go on if the covariance matrix of so many values, simulated and measured, would not fit in memory."""
    require_memory(_BYTES_PER_ENTRY * value_count**2, tr("Use fewer targets, or simulate on a grid."))


def can_vary(covariance: np.ndarray, prior: np.ndarray) -> np.ndarray:
    """Return which values no sample fixes, from their `covariance` given the samples and their `prior` one without."""
    return np.diag(covariance) > _FIXED_SHARE * np.diag(prior)


def eigenvalue_bound(covariance: np.ndarray) -> float:
    """Return a number that no eigenvalue exceeds: the lesser of the largest absolute row sum and the Frobenius norm."""
    largest_row_sum = np.abs(covariance).sum(axis=1).max()
    return float(min(largest_row_sum, np.linalg.norm(covariance)))


def correlate(covariance: np.ndarray, noise: np.ndarray, decomposition: str, degree: int) -> tuple[np.ndarray, float]:
    """Return a root of `covariance` `(n, n)` times `noise` `(n, realizations)`, and a bound on the root's error.

    `decomposition` is one of `DECOMPOSITIONS`, and `degree` counts only for "polynomial". The bound is on the Frobenius
    norm of the error in the result's covariance, and is 0 for the two exact roots. "cholesky" raises the diagonal of
    `covariance` a little, in place, against rounding.
    """
    if decomposition == "cholesky":
        return product(cholesky(covariance), noise), 0.0
    if decomposition == "root":
        eigenvalues, eigenvectors = eigh(covariance)
        roots = np.sqrt(np.maximum(eigenvalues, 0))
        return product(eigenvectors * roots, product(eigenvectors.T, noise)), 0.0
    return _correlate_by_polynomial(covariance, noise, degree)


def _correlate_by_polynomial(covariance: np.ndarray, noise: np.ndarray, degree: int) -> tuple[np.ndarray, float]:
    """Return p(C) times `noise`, where p is Chebyshev's interpolant of the square root, and a bound on its error.

    p holds from 0 to a bound L on the eigenvalues of the `covariance` C. It is a sum of Chebyshev polynomials in
    X = 2 C / L - 1, and each of those follows from the two before it, T(k + 1) = 2 X T(k) - T(k - 1). So only products
    of C with vectors are needed. The Frobenius norm of p(C)² - C is at most √n max |p(x)² - x| (Myers, 1989, Eq. 13).
    """
    limit = eigenvalue_bound(covariance)
    polynomial = Chebyshev.interpolate(np.sqrt, degree, domain=[0, limit])
    previous_term = noise
    term = 2 * product(covariance, noise) / limit - noise
    correlated = polynomial.coef[0] * previous_term + polynomial.coef[1] * term
    for coefficient in polynomial.coef[2:]:
        previous_term, term = term, 4 * product(covariance, term) / limit - 2 * term - previous_term
        correlated += coefficient * term

    # The checks crowd toward both ends of the interval, as the polynomial's swings do.
    eigenvalues = limit * np.sin(np.linspace(0, np.pi / 2, _CHECKS_PER_DEGREE * degree)) ** 2
    largest_error = np.abs(polynomial(eigenvalues) ** 2 - eigenvalues).max()
    return correlated, float(np.sqrt(len(covariance)) * largest_error)
