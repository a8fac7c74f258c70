"""What every model can do."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from ..base.feedback import Feedback
from ..data.samples import Samples
from ..raster.legend import Legend
from ..variogram.model import Variogram
from .prediction import Prediction


@dataclass(frozen=True, eq=False)
class Relation:
    """Another variable whose relation to the main one the report checks: a simulated `layer`, or a raster's `nodes`.

    `samples` holds both variables' values `(2, n)` at the `coordinates` where both are known.
    """

    name: str
    coordinates: np.ndarray
    samples: np.ndarray
    layer: int | None = None
    nodes: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Summary:
    """What a run returns of its model. `names` are the variables, the main one first.

    Given back as VARIOGRAM, the text `variogram` gives the same model. `chosen` goes into the metadata.
    `continuity` holds each variogram that the main variable follows, with the places where it does, or `None` for all.
    `legend` says that the values are codes of classes, and `classified` are then the weighted samples.
    """

    names: tuple[str, ...]
    variogram: str
    samples_used: int
    correlation: float | None = None
    relations: tuple[Relation, ...] = ()
    chosen: dict[str, object] = field(default_factory=dict)
    continuity: tuple[tuple[Variogram, np.ndarray | None], ...] = ()
    legend: Legend | None = None
    classified: Samples | None = None


class Model(Protocol):
    """All that is believed about a job's variables, given its samples."""

    @property
    def summary(self) -> Summary: ...

    def predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        """The main variable's distribution at the numbered nodes of the job's box.

        If the job has targets, `places` number those, and the distribution is that of their measured values.
        """
