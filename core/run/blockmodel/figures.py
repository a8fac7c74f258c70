"""The figures that a block model gives for each block, and their names."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...base.feedback import Feedback
from ...raster.legend import Legend
from ...raster.statistics import ClassCounts, RunningStatistics, entropy, most_likely, percentiles


@dataclass(frozen=True)
class AmountFigures:
    """The mean, the standard deviation, some quantiles, and the chance of exceeding any `threshold`."""

    percentages: Sequence[float]
    threshold: float | None

    @property
    def names(self) -> list[str]:
        quantiles = [f"p{percentage:g}".replace(".", "_") for percentage in self.percentages]
        exceedance = [] if self.threshold is None else ["p_exceed"]
        return ["mean", "std", *quantiles, *exceedance]

    def of(self, values: np.ndarray, feedback: Feedback) -> np.ndarray:
        """`(figures, blocks)` from the `values` `(realizations, blocks)`."""
        statistics = RunningStatistics(values.shape[1], self.threshold)
        statistics.add(values, feedback)
        figures = [statistics.mean, statistics.std]
        if self.percentages:
            figures.extend(percentiles(values, self.percentages))
        if self.threshold is not None:
            figures.append(statistics.exceedance)
        return np.array(figures)


@dataclass(frozen=True)
class ClassFigures:
    """The code of the likeliest class, the entropy, and the chance of each class."""

    legend: Legend

    @property
    def names(self) -> list[str]:
        """No format takes spaces or signs in a name. If two classes differ only in those, all go by their codes."""
        words = [re.sub(r"[\W_]+", "_", name).strip("_") for name in self.legend.names]
        if not all(words) or len({word.casefold() for word in words}) < len(words):
            words = [str(code).replace("-", "minus_") for code in self.legend.codes]
        return ["class", "entropy", *(f"p_{word}" for word in words)]

    def of(self, values: np.ndarray, feedback: Feedback) -> np.ndarray:
        """`(figures, blocks)` from the codes `values` `(realizations, blocks)`."""
        counts = ClassCounts(values.shape[1], self.legend.codes)
        counts.add(values, feedback)
        chances = counts.probabilities
        return np.array([most_likely(chances, self.legend.codes), entropy(chances), *chances])
