"""The samples that a dialog's other parameters choose, as the editor needs them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ....core.api.variography import fit_variogram
from ....core.assess.variography import Variography
from ....core.base.errors import InputError
from ....core.base.feedback import Feedback
from ....core.base.language import tr
from ....core.base.parallel import single_threaded_blas
from ....core.data.samples import Samples
from ....core.model.variable import Variable
from ....core.run.grid_choice import grid_for_points
from ....core.transform.distribution import Distribution
from ....core.variogram.experimental import Pairs
from ...inputs.scene import Scene
from ...inputs.values import Values
from ...parameters import distribution as distribution_parameters

_RESIDUAL_PARAMETERS = ("SECONDARY", "MEAN_RASTER", "TREND", "DOMAIN_RASTER", "DOMAIN_LAYER")


@dataclass(frozen=True, eq=False)
class EditorSamples:
    """`variable` and `pairs` are those of the main field. `residual` says whether the run will model something else."""

    variables: list[Samples]
    distribution: Distribution
    variable: Variable
    pairs: Pairs
    residual: bool

    def fit(self, feedback: Feedback) -> Variography:
        with single_threaded_blas():
            return fit_variogram(
                self.variables[0], self.variables[1:], distribution=self.distribution, feedback=feedback
            )


def read_editor_samples(algorithm: Any, parameters: dict[str, Any], context: Any) -> EditorSamples:
    values = Values(algorithm, parameters, context, Feedback().muted())
    if not (values.given("INPUT") and (values.given("FIELD") or values.flag("Z_AS_VALUE"))):
        raise InputError(tr("Choose the samples and the value field first."))
    scene, distribution = Scene(values), distribution_parameters.read(values)
    if values.given("MEAN"):
        distribution = replace(distribution, fixed=True)  # as in the run
    variable = Variable.of(
        scene.samples, grid_for_points(scene.main, scene.dimensions), distribution, None, values.feedback
    )
    residual = any(map(values.given, _RESIDUAL_PARAMETERS)) or values.choice("TREND_ORDER", range(3)) > 0
    return EditorSamples(
        [scene.main, *scene.extra], distribution, variable, Pairs.among(variable.samples.coordinates), residual
    )
