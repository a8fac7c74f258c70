"""The values that a variable can take, and how its readings stand for them: bounds, ties, counts and rounding."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..data.samples import Samples
from ..data.search import build_tree
from .floor import Floor
from .names import COUNT, kind_by_name
from .observations import Observations
from .ties import Ties, common

ROUNDINGS = ("automatic", "counts", "rounded", "exact")  # numbered as the Processing choice

_ON_STEPS, _OFF_STEP = 0.9, 0.01  # the share of readings that show a step; and how far off it they may lie, in steps
_FELT = 0.02  # rounding's variance over the neighbours' semivariance, from which it would roughen the maps
_FEWEST, _FEWEST_DISTINCT = 20, 4  # readings, to tell that they are rounded
_SMALL = 60  # the least count seen is no higher than this; a judgement
_POISSON_SHARE = 0.25  # of the variance that counting alone gives, which close neighbours must show to be counts
_ERROR_COVERS = 0.25  # steps; a stated error this large has the rounding in it


@dataclass(frozen=True, eq=False)
class Support:
    """Values lie between the `floor` and the `ceiling`, and pile up on the `ties`.

    Readings are multiples of `step` away from `origin`, unless that is 0. If the rounding is `felt`, every one
    stands for the values that round to it, and otherwise only the commonest do.
    """

    floor: Floor = field(default_factory=Floor)
    ceiling: float | None = None
    ties: Ties = field(default_factory=Ties)
    step: float = 0.0
    origin: float = 0.0
    felt: bool = False

    @classmethod
    def of(cls, samples: Samples, floor: Floor, ceiling: float | None, rounding: str, with_ties: bool) -> Support:
        """As the samples show it, unless `rounding` is given. Only an inferred distribution comes `with_ties`."""
        observations = Observations.of(samples)
        measured = observations.take(~observations.wide)
        step, origin = (0.0, 0.0) if rounding == "exact" else _step(measured.readings, rounding != "automatic")
        roughness = _roughness(measured) if step else np.zeros(2)
        whole = rounding == "counts"
        if whole and _on_steps(measured.readings, 1.0, 0.0).mean() < _ON_STEPS:
            text = tr("ROUNDING says counts, but '{name}' has values that are not whole. Choose another.")
            raise InputError(text.format(name=samples.name))
        if rounding == "automatic" and step and _on_steps(measured.readings, 1.0, 0.0).mean() >= _ON_STEPS:
            whole = _are_counts(samples, observations, floor, roughness[1])
        if whole:
            step, origin = 1.0, 0.0
            floor = Floor(0.0, "zeros") if floor.value is None and measured.readings.min() == 0 else floor
        felt = rounding != "automatic" or whole or step**2 / 12 > _FELT * roughness[0]
        if not with_ties:
            return cls(floor, ceiling, Ties(), step * (felt and not whole), origin, felt)
        bounds = floor.value, ceiling
        return cls(
            floor, ceiling, Ties.among(observations, bounds, step, whole, rounding == "automatic"), step, origin, felt
        )

    def widened(self, observations: Observations) -> Observations:
        """With the interval that each rounded or tied reading stands for."""
        readings, plain = observations.readings, ~observations.wide
        low, high, tied = observations.low.copy(), observations.high.copy(), observations.tied.copy()
        if self.step:
            _, which, counts = np.unique(readings, return_inverse=True, return_counts=True)
            rounded = plain & _on_steps(readings, self.step, self.origin)
            rounded &= self.felt | common(counts, len(readings))[which]
            rounded &= observations.errors < _ERROR_COVERS * self.step
            low[rounded] -= self.step / 2
            high[rounded] += self.step / 2
            tied[rounded] = self.ties.whole
        for value, start, end in zip(self.ties.values, self.ties.low, self.ties.high):
            members = plain & (readings == value)
            low[members], high[members], tied[members] = start, end, end > start
        return replace(observations, low=low, high=high, tied=tied)

    def describe(self, observations: Observations, feedback: Feedback) -> None:
        """State what the `observations`, which this has widened, were taken for."""
        if limits := np.count_nonzero(observations.limits):
            text = tr("{count} values beyond a limit are unknown there, and are drawn anew in each realization.")
            feedback.note(text.format(count=limits))
        if rounded := np.count_nonzero(observations.wide & ~observations.limits & ~observations.tied):
            text = tr(
                "{count} readings count as rounded to {step:.6g}, so results there may lie half of that away. "
                "ROUNDING overrules that."
            )
            feedback.note(text.format(count=rounded, step=self.step))
        if self.ties.whole:
            feedback.note(tr("The values are taken for counts, so all results are whole. ROUNDING overrules that."))
        elif tied := np.count_nonzero(observations.tied):
            text = tr("{count} tied values, such as zeros, stand for intervals. Realizations have the same ties.")
            feedback.note(text.format(count=tied))


def _on_steps(readings: np.ndarray, step: float, origin: float) -> np.ndarray:
    steps = (readings - origin) / step
    return np.abs(steps - np.round(steps)) < _OFF_STEP


def _step(readings: np.ndarray, stated: bool) -> tuple[float, float]:
    """The step that nearly all readings are rounded to, or 0; and the commonest reading.

    Unless rounding is `stated`, it takes enough readings, and some that are equal.
    """
    distinct, counts = np.unique(readings, return_counts=True)
    evident = len(readings) >= _FEWEST and len(readings) > len(distinct) >= _FEWEST_DISTINCT
    if len(distinct) < 2 or not (stated or evident):
        return 0.0, 0.0
    origin, gaps = float(distinct[counts.argmax()]), np.sort(np.diff(distinct))
    # The mean of two readings at one place can lie between steps, so the least gap need not be the step.
    for gap in (gaps[len(gaps) // 2], gaps[len(gaps) // 4], *(gaps[0] / np.arange(1, 6))):
        step = float(gaps[np.abs(gaps - gap) <= _OFF_STEP * gap].mean()) if gap >= gaps[0] else float(gap)
        if _on_steps(readings, step, origin).mean() >= _ON_STEPS and _on_steps(distinct, step, origin).mean() > 0.7:
            return step, origin
    return 0.0, 0.0


def _roughness(measured: Observations) -> np.ndarray:
    """The semivariance between nearest neighbours; and between the closer half of them, over their mean."""
    distances, near = build_tree(measured.coordinates).query(measured.coordinates, 2)
    pairs = measured.readings[near]
    halves, close = (pairs[:, 0] - pairs[:, 1]) ** 2 / 2, distances[:, 1] <= np.median(distances[:, 1])
    return np.array([halves.mean(), halves[close].mean() / max(pairs[close].mean(), 1e-300)])


def _are_counts(samples: Samples, observations: Observations, floor: Floor, dispersion: float) -> bool:
    """Whether whole numbers are counts, and not rounded measurements.

    Counts start near zero, and counting alone gives them a variance equal to their mean, so that even close
    neighbours differ: their `dispersion` is not far below 1. Nor is there a limit such as `<1`.
    """
    kind, least = kind_by_name(samples), observations.readings.min()
    if least < 0 or np.any(observations.low < observations.readings):
        return False
    if kind or samples.unit:
        return kind == COUNT
    return bool(dispersion >= _POISSON_SHARE and least <= (1 if floor.value is None else _SMALL))
