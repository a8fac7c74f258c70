"""The figures that a block model gives for each block, and their names.

A *figure* is one statistic of a block's values over all realizations, such as their mean. It becomes a column of a
table, or an array of a mesh. Amounts, such as grades, have other figures than classes, such as rock types.
"""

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
    """The figures of amounts.

    They are the mean, the standard deviation, a quantile for each of the `percentages` (from 0 to 100), and the chance
    of lying above `threshold`, unless that is `None`.
    """

    percentages: Sequence[float]
    threshold: float | None

    @property
    def names(self) -> list[str]:
        """The figures' names, in their order. The quantile at 2.5% is `p2_5`."""
        quantiles = [f"p{percentage:g}".replace(".", "_") for percentage in self.percentages]
        exceedance = [] if self.threshold is None else ["p_exceed"]
        return ["mean", "std", *quantiles, *exceedance]

    def of(self, values: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the figures `(figures, blocks)` of `values` `(realizations, blocks)`, in the order of `names`."""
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
    """The figures of the classes whose codes and names are in `legend`.

    They are the code of the likeliest class, the entropy (0 if one class is certain, 1 if all are equally likely), and
    the chance of each class.
    """

    legend: Legend

    @property
    def names(self) -> list[str]:
        """The figures' names, in their order. The chance of the class "Fresh rock" is `p_Fresh_rock`.

        No format takes spaces or signs in a name. If without those a class has no name left, or two have the same
        whatever the letter case, all go by their codes.
        """
        words = [re.sub(r"[\W_]+", "_", name).strip("_") for name in self.legend.names]
        are_distinct = len({word.casefold() for word in words}) == len(words)
        if not all(words) or not are_distinct:
            words = [str(code).replace("-", "minus_") for code in self.legend.codes]
        return ["class", "entropy", *(f"p_{word}" for word in words)]

    def of(self, values: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the figures `(figures, blocks)` of codes `values` `(realizations, blocks)`, ordered as `names`."""
        counts = ClassCounts(values.shape[1], self.legend.codes)
        counts.add(values, feedback)
        chances = counts.probabilities
        return np.array([most_likely(chances, self.legend.codes), entropy(chances), *chances])
