"""The automatic model on samples in holes, with whole holes held out."""

from __future__ import annotations

import numpy as np
from environment import SHARED_DATA, load_condsim

from .tables import header, row

_DEPTHS = np.linspace(0.1, 1.4, 6)
_MEANS = {
    "rising with depth": lambda depths: 2.2 * depths - 0.6 * depths**2,
    "a buried layer": lambda depths: 2 * np.exp(-(((depths - 0.6) / 0.2) ** 2)),
    "the same at all depths": lambda depths: 0 * depths,
}
_PROFILES, _SURVEYS, _FOLDS = 170, 4, 5


def _profile_scores(kind: str, seed: int) -> tuple[float, float, float]:
    """The RMSE at a quarter of the profiles, that of the others' mean at each depth, and the share that holds."""
    condsim, generator = load_condsim(), np.random.default_rng(seed)
    collars = generator.uniform(0, [900, 550], (_PROFILES, 2))
    waves = np.cos(np.outer(np.arange(3), _DEPTHS) * np.pi / 1.5)
    within = generator.normal(0, [0.35, 0.2, 0.06], (_PROFILES, 3)) @ waves
    values = 5 + _MEANS[kind](_DEPTHS) + within + 0.2 * np.sin(collars[:, :1] / 200)
    values += generator.normal(0, 0.02, values.shape)
    places = np.stack(np.broadcast_arrays(collars[:, :1], collars[:, 1:], -_DEPTHS), axis=-1)
    hidden = np.arange(_PROFILES) % 4 == 0
    seen, test = (condsim.Samples(places[rows].reshape(-1, 3), values[rows].ravel()) for rows in (~hidden, hidden))
    scores = condsim.cross_validate(seen, test=test, seed=1)
    return scores.rmse, float(np.sqrt(np.mean((values[hidden] - values[~hidden].mean(axis=0)) ** 2))), scores.coverage


def holes() -> None:
    """Made-up soil profiles, and Babbitt's copper."""
    condsim = load_condsim()
    header("whole holes held out", "RMSE", "RMSE of the mean by depth", "in the 90% interval")
    for kind in _MEANS:
        rmse, by_depth, held = np.mean([_profile_scores(kind, seed) for seed in range(_SURVEYS)], axis=0)
        row(f"profiles, {kind}", rmse, by_depth, f"{held:.1%}")
    assays = np.genfromtxt(
        SHARED_DATA / "babbitt" / "assays.csv", delimiter=",", names=True, dtype=None, encoding="utf-8"
    )
    samples = condsim.Samples(np.column_stack([assays[axis] for axis in "xyz"]), assays["cu"], name="cu")
    scores = condsim.cross_validate(samples, together=assays["hole"], folds=_FOLDS, seed=1)
    row(f"Babbitt copper, {_FOLDS} folds", scores.rmse, "", f"{scores.coverage:.1%}")
