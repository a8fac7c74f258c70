"""The samples that the variogram editor plots and fits.

A variogram describes the transformed values, so the editor must see the samples as the run will. They are therefore
read from the other parameters in the algorithm's dialog, by the same code that the run uses.
"""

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
from ...parameters.nonstationary import read_trend_order

# With any of these, the run models residuals from a trend or a secondary variable, or values within rock types.
_RESIDUAL_PARAMETERS = ("SECONDARY", "MEAN_RASTER", "TREND", "DOMAIN_RASTER", "DOMAIN_LAYER")


@dataclass(frozen=True, eq=False)
class EditorSamples:
    """The samples of a dialog, ready to be plotted and fitted.

    Attributes
    ----------
    variables
        The samples of the main variable, and then those of any further ones.
    distribution
        The dialog's choices for the transform.
    variable
        The main variable, cleaned and transformed.
    pairs
        The pairs of its samples, from which experimental variograms are computed.
    run_models_residuals
        Whether the run allows for a trend or rock types. The editor does not, so its variogram is then not the one that
        the run needs.
    """

    variables: list[Samples]
    distribution: Distribution
    variable: Variable
    pairs: Pairs
    run_models_residuals: bool

    def fit(self, feedback: Feedback) -> Variography:
        """Fit one model to all the variables. This touches no widget, and so may run on any thread."""
        main_samples, *extra_samples = self.variables
        with single_threaded_blas():
            return fit_variogram(main_samples, extra_samples, distribution=self.distribution, feedback=feedback)


def read_editor_samples(algorithm: Any, parameters: dict[str, Any], context: Any) -> EditorSamples:
    """Read and transform the samples that the present `parameters` in an `algorithm`'s dialog choose.

    Warnings are left for the run to give. `InputError` is raised if the samples are not chosen yet, or are unusable.
    """
    values = Values(algorithm, parameters, context, Feedback().muted())
    has_samples = values.given("INPUT") and (values.given("FIELD") or values.flag("Z_AS_VALUE"))
    if not has_samples:
        raise InputError(tr("Choose the samples and the value field first."))
    scene = Scene(values)
    distribution = distribution_parameters.read(values)
    if values.given("MEAN"):
        distribution = replace(distribution, fixed=True)  # a run with a given mean does not infer the distribution
    grid = grid_for_points(scene.main, scene.dimensions)  # the dialog may not define a grid yet
    variable = Variable.of(scene.samples, grid, distribution, None, values.feedback)  # `None` is for the mean
    models_residuals = any(map(values.given, _RESIDUAL_PARAMETERS)) or read_trend_order(values) > 0
    return EditorSamples(
        variables=[scene.main, *scene.extra],
        distribution=distribution,
        variable=variable,
        pairs=Pairs.among(variable.samples.coordinates),
        run_models_residuals=models_residuals,
    )
