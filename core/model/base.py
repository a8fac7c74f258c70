"""What every model can do.

Simulation, kriging and cross-validation must agree with each other, so they all ask the same model. Whatever its kind,
a model gives a summary of itself, and predicts the main variable (the one that the user's FIELD names) at some places.
"""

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
    """Another variable, whose relation to the main one the run report checks.

    Attributes
    ----------
    name
        The other variable's name.
    coordinates
        `(n, dimensions)`, the places where both variables are known.
    samples
        `(2, n)`, both variables' values at those places.
    layer
        If the other variable is simulated too, its number among the simulated variables, where the main one is 0.
    nodes
        If the other variable is a raster, its values at the nodes of the job's box, in its own units.
    """

    name: str
    coordinates: np.ndarray
    samples: np.ndarray
    layer: int | None = None
    nodes: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Summary:
    """What a run tells its caller about its model.

    Attributes
    ----------
    names
        The names of the variables, the main one first.
    variogram
        Text that gives the same model again, if it is given back as VARIOGRAM.
    samples_used
        How many samples condition the model.
    correlation
        The correlation with the secondary variable, if the model has one.
    relations
        The other variables that the report compares with the main one.
    chosen
        What the model decided by itself, for the metadata of the results.
    continuity
        Each variogram that the main variable follows, with the numbers of the places where it does so. `None` stands
        for all places.
    legend
        The names of the classes, if the values are codes of classes.
    classified
        In that case, the samples with their declustering weights.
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
        """Return the main variable's distribution at `places`, which are numbers of nodes in the job's box.

        The box is the part of the grid that is modelled. If the job has targets (points to predict at, in place of the
        grid), `places` are numbers of those. The distribution is then that of the values which would be measured there,
        errors included.
        """
