"""Vector simulation at scattered points by decomposing the covariance matrix (Myers, 1989)."""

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
from ..data.samples import Samples, clean
from ..data.settings import KRIGINGS, require_choice, require_count
from ..plan.noise import Noise, choose_seed
from ..variogram.model import Coregionalization, Variogram
from ..variogram.text import as_model

DECOMPOSITIONS = ("cholesky", "root", "polynomial")


@dataclass(frozen=True, eq=False)
class PointResult:
    """`values` `(realizations, variables, targets)`, and the exact conditional `mean` and `covariance` they follow.

    The covariance runs through the targets of the first variable, then the second. `error_bound`
    bounds the Frobenius norm of its error (Myers's Eq. 13), and is 0 but for the polynomial.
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
    """Draw Gaussian values of one or more variables at up to a few thousand `targets` `(n, 2 or 3)`.

    `samples` has one entry for each variable, which need not share places; no transform is applied.
    Simple cokriging takes `means`, by default zero. `root` uses the symmetric square root, and
    `polynomial` a Chebyshev approximation to it of the given `degree`.

    >>> found = simulate_points([[0, 0], [4, 0]], "1 spherical(10)", [Samples([[0, 0]], [2.0])], seed=1)
    >>> found.mean.round(3).tolist()
    [[2.0, 0.864]]
    """
    require_choice("KRIGING", kriging, KRIGINGS)
    require_choice("decomposition", decomposition, DECOMPOSITIONS)
    require_count("REALIZATIONS", realizations)
    require_count("degree", degree)
    model = as_model(variogram)
    if isinstance(model, Variogram):
        model = Coregionalization(
            ((model.nugget,),), tuple(((part.sill,),) for part in model.structures), model.structures
        )
    points, count, feedback = np.asarray(targets, dtype=float), model.variables, Feedback()
    level = np.zeros(count) if means is None else np.asarray(means, dtype=float)
    if len(samples) not in (0, count) or level.shape != (count,):
        raise InputError(
            tr("The model has {count} variables. Give samples and a mean for each, or none.").format(count=count)
        )
    data = [
        (index, clean(member, points.shape[1], feedback)) for index, member in enumerate(samples) if member is not None
    ]
    places = np.concatenate([np.tile(points, (count, 1)), *(member.coordinates for _, member in data)])
    variables = np.concatenate(
        [np.repeat(np.arange(count), len(points)), *(np.full(len(member), k) for k, member in data)]
    )
    require_memory(48 * len(places) ** 2, tr("Use fewer targets, or simulate on a grid."))
    whole = np.array(
        [
            (model.sill - model.semivariance(places - place))[np.arange(len(places)), variable, variables]
            for place, variable in zip(places, variables)
        ]
    )
    size = count * len(points)
    mean, covariance = level[variables[:size]], whole[:size, :size]
    if data:
        errors = np.concatenate(
            [np.zeros(len(member)) if member.errors is None else member.errors for _, member in data]
        )
        drift = (variables[:, None] == [index for index, _ in data if kriging == "ordinary"]).astype(float)
        system = DualSystem.of(whole[size:, size:] + np.diag(errors**2), drift[size:])
        weights, multipliers = system.solve(whole[size:, :size], drift[:size].T)
        mean = mean + (np.concatenate([member.values for _, member in data]) - level[variables[size:]]) @ weights
        covariance = covariance - product(whole[:size, size:], weights) - drift[:size] @ multipliers
    seed = choose_seed(seed)
    free = np.diag(covariance) > 1e-9 * np.diag(whole)[:size]  # the others are fixed by a sample
    noise = Noise(seed, range(realizations)).columns(size, feedback).astype(float)
    departures, bound = np.zeros_like(noise), 0.0
    if free.any():
        departures[free], bound = correlate(covariance[np.ix_(free, free)], noise[free], decomposition, degree)
    values = (mean[:, None] + departures).T.reshape(realizations, count, -1)
    return PointResult(values, mean.reshape(count, -1), covariance, bound, seed)


def correlate(covariance: np.ndarray, noise: np.ndarray, decomposition: str, degree: int) -> tuple[np.ndarray, float]:
    """A root of `covariance` times `noise`, and the bound on the error of the covariance that this gives."""
    if decomposition == "cholesky":
        return product(cholesky(covariance), noise), 0.0
    if decomposition == "root":
        values, vectors = eigh(covariance)
        return product(vectors * np.sqrt(np.maximum(values, 0)), product(vectors.T, noise)), 0.0
    largest = min(np.abs(covariance).sum(axis=1).max(), np.linalg.norm(covariance))  # no eigenvalue is larger
    root = Chebyshev.interpolate(np.sqrt, degree, domain=[0, largest])
    previous, current = noise, 2 * product(covariance, noise) / largest - noise
    result = root.coef[0] * previous + root.coef[1] * current
    for coefficient in root.coef[2:]:
        previous, current = current, 4 * product(covariance, current) / largest - 2 * current - previous
        result += coefficient * current
    spectrum = largest * np.sin(np.linspace(0, np.pi / 2, 200 * degree)) ** 2
    return result, float(np.sqrt(len(covariance)) * np.abs(root(spectrum) ** 2 - spectrum).max())
