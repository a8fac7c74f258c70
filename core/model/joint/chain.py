"""Multi-collocated cokriging, and the stepwise transform: one field for each variable, each given those before it.

Cokriging all variables at once needs a coregionalization and a large system. Under the intrinsic and reverse Markov
models, a variable's *scores* (its transformed values) are Y = ρZ + R, with a residual R that is independent of the
secondary Z (Emery and Peláez, 2011, Eq. 32). So R alone is a field, which is conditioned on the samples' residuals.

With several variables this is repeated along a *chain*, with the best sampled first. Each *link* is one variable, with
its own field and its dependence on the rasters and on the variables before it. A variable's *layer* is its number in
the output, where the main variable is 0, wherever it stands in the chain.

*Places* are numbered nodes of the job's box, which is the part of the grid that is modelled; or the job's numbered
targets in a validation. `Joint` holds the variables by layer, and its `rows` have an entry for each sample of each.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from ...base.feedback import Feedback
from ...base.language import tr
from ...observations.observations import Observations
from ...transform.moments import back_transformed
from ..base import Summary
from ..errors import ErrorField
from ..inference.scores import Scores
from ..job import Job
from ..prediction import Ensemble, Pieced, Prediction, with_measurement_errors
from ..variograms import labelled_text
from .links import Link, LinkMaker
from .table import Joint, Related

_MEMBERS = 400  # of the ensemble that stands for a distribution with no closed form; a judgement
_WITHOUT_SECONDARY = "without secondary"  # a label in variogram text, so it is never translated


@dataclass(frozen=True, eq=False)
class ChainModel:
    """The model of a chain of variables.

    Attributes
    ----------
    links
        One for each variable, in the order in which they are drawn.
    summary
        What a run returns of the model.
    has_rasters
        Whether the links depend on secondary rasters.
    fallback
        The chain of the same variables without the rasters, which holds at the `gaps`.
    gaps
        The places where no raster has a value. This and `fallback` are `None` if there are none.
    """

    links: tuple[Link, ...]
    summary: Summary
    has_rasters: bool
    fallback: ChainModel | None = None
    gaps: np.ndarray | None = None

    @classmethod
    def of(cls, joint: Joint, related: Related, stepwise: bool, job: Job, feedback: Feedback) -> ChainModel:
        """Model the variables of `joint`: by the stepwise transform if `stepwise`, and otherwise by regressions.

        The summary's variogram text holds the models of all links, the fallback's too, so that it gives the same model
        if it is given back.
        """
        model, text_parts = cls._link_variables(joint, related, stepwise, "", job, feedback)
        gaps = _places_without_rasters(joint, job)
        if len(gaps):
            without_rasters = replace(joint, secondaries=())
            fallback, fallback_parts = cls._link_variables(
                without_rasters, related, stepwise, _WITHOUT_SECONDARY, job, feedback.muted()
            )
            text = tr(
                "{count} cells have no secondary value, and are simulated without it, with the variogram {model}."
            )
            feedback.note(text.format(count=len(gaps), model=fallback.summary.variogram))
            model = replace(model, fallback=fallback, gaps=gaps)
            text_parts.update(fallback_parts)

        # A link without a part of its own in the text takes the main variogram, so a part that equals that can go.
        # But unless the scores are normal scores, an extra variable would take it with another sill.
        main_variogram = model.main.field.variogram
        if len(joint.variables) == 1 or joint.variables[0].standard:
            text_parts = {label: entry for label, entry in text_parts.items() if entry != main_variogram}
        summary = replace(
            model.summary,
            variogram=labelled_text(main_variogram, text_parts),
            chosen={"cokriging": "stepwise" if stepwise else "multi-collocated"},
        )
        return replace(model, summary=summary)

    @classmethod
    def _link_variables(
        cls, joint: Joint, related: Related, stepwise: bool, label_suffix: str, job: Job, feedback: Feedback
    ) -> tuple[ChainModel, dict[str, object]]:
        """Return a chain without a fallback, and the parts of its variogram text by their labels.

        Variables with more samples go first. A link's label is its variable's name, or nothing for the main variable,
        followed by `label_suffix`. A link with an empty label leads the text, and is not among the parts.
        """
        sample_counts = [len(rows) for rows in joint.rows]
        if job.left_out:  # leave-one-out validation predicts each main sample from one fewer
            sample_counts[0] -= 1
        order = sorted(range(len(sample_counts)), key=lambda layer: -sample_counts[layer])

        # The user's mean and correlation, and any leaving out, concern the main variable alone.
        extra_job = replace(job.with_settings(mean=None), left_out=False)
        links: dict[int, Link] = {}
        text_parts: dict[str, object] = {}
        for position, layer in enumerate(order):
            is_main = layer == 0
            name = "" if is_main else joint.names[layer]
            label = f"{name} {label_suffix}".strip()
            maker = LinkMaker(
                joint,
                layer=layer,
                earlier_layers=tuple(order[:position]),
                label=label,
                job=job if is_main else extra_job,
                feedback=joint.feedback_about(layer, feedback),
            )
            link_related = related if is_main else Related()
            link = maker.stepwise_link() if stepwise else maker.linear_link(link_related)
            links[layer] = link
            if label:
                text_parts[label] = link.field.variogram
            text_parts.update(link.text_parts)

        correlation = links[0].correlation
        if not correlation and len(links) > 1:  # the main variable depends on nothing, but the next may depend on it
            correlation = links[1].correlation
        summary = replace(
            links[0].field.summary,
            names=joint.names,
            samples_used=len(joint.rows[0]),
            correlation=correlation,
            relations=joint.relations,
        )
        return cls(links=tuple(links.values()), summary=summary, has_rasters=bool(joint.secondaries)), text_parts

    @property
    def main(self) -> Link:
        """The link of the main variable."""
        return next(link for link in self.links if link.layer == 0)

    @property
    def links_up_to_main(self) -> tuple[Link, ...]:
        """The links that the main variable depends on, its own last."""
        return self.links[: self.links.index(self.main) + 1]

    def mixing(self) -> np.ndarray:
        """Return the matrix `(layers, layers)` whose entry (k, j) is the weight of layer j's field in layer k's score.

        It holds for linear links, and not under the stepwise transform.
        """
        matrix = np.eye(len(self.links))
        for link in self.links:
            for earlier_layer, slope in zip(link.earlier_layers, link.slopes):
                matrix[link.layer] += slope * matrix[earlier_layer]
        return matrix

    def predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        """Return the main variable's distribution at `places`, from the fallback at those in the rasters' gaps.

        A `Prediction` gives moments, quantiles and chances in the data's units, with a last axis for the places.
        `Pieced` puts those of several parts back into the order of `places`.
        """
        if self.fallback is None or self.gaps is None:
            return self._predict_from_links(places, feedback)
        is_gap = np.isin(places, self.gaps)
        covered_rows = np.flatnonzero(~is_gap)
        gap_rows = np.flatnonzero(is_gap)
        where_covered = self._predict_from_links(places[covered_rows], feedback.part(0, 0.5))
        in_gaps = self.fallback._predict_from_links(places[gap_rows], feedback.part(0.5, 1))
        return Pieced(len(places), [(covered_rows, where_covered), (gap_rows, in_gaps)])

    def error_fields(self, places: np.ndarray, feedback: Feedback) -> list[ErrorField]:
        """Return the independent parts of the error in the main variable's score at `places`.

        Each is the kriging error of one link's field, times its weight in that score. The fallback's parts are zero
        outside the gaps, and the others are zero within them.
        """
        is_gap = np.zeros(len(places), dtype=bool) if self.gaps is None else np.isin(places, self.gaps)
        fields = []
        for model, rows in ((self, np.flatnonzero(~is_gap)), (self.fallback, np.flatnonzero(is_gap))):
            if model is None or not len(rows):
                continue
            for link in model.links_up_to_main:
                weight = model.mixing()[0, link.layer]
                for field in link.field.error_fields(places[rows], feedback):
                    fields.append(field.times(weight).among(len(places), rows))
        return fields

    def _predict_from_links(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        """Return the main variable's distribution at `places` under this chain's own links, ignoring any gaps."""
        links = self.links_up_to_main
        main_field = self.main.field
        if len(links) == 1 and not links[0].stepwise:
            return main_field.predict(places, feedback)

        # The kriging of each link's field. Both are `(links, places)`. Such a chain has known transforms, so any draws
        # of the samples' scores can be pooled into one mean and variance.
        means, variances = np.swapaxes([link.field.scores(places, feedback).pooled() for link in links], 0, 1)
        if any(link.stepwise for link in links):
            return self._predict_by_ensemble(places, means, variances)
        # A weighted sum of independent Gaussian fields is Gaussian.
        weights = self.mixing()[0, [link.layer for link in links]]
        scores = Scores((weights @ means)[None], weights**2 @ variances, [main_field.variable.transform])
        return main_field.in_units(places, scores)

    def _predict_by_ensemble(self, places: np.ndarray, means: np.ndarray, variances: np.ndarray) -> Prediction:
        """Return the main variable's distribution under the stepwise transform, as equally likely values.

        `means` and `variances` `(links, places)` are the kriging of the fields of `links_up_to_main`. Each member of
        the ensemble takes a value of each field, and passes them through the chain. Every field gets evenly spread
        quantiles in an order of its own, which makes a Latin hypercube.
        """
        links = self.links_up_to_main
        main_field = self.main.field
        job = main_field.job
        generator = np.random.default_rng(0)
        quantiles = ndtri((np.arange(_MEMBERS) + 0.5) / _MEMBERS)
        all_deviates = [generator.permutation(quantiles)[:, None] for _ in links]

        def members(chunk: slice) -> np.ndarray:
            """Return the values `(members, places)` at a slice of the places, in the data's units."""
            scores: dict[int, np.ndarray] = {}  # by layer, each flat as if it were one long realization
            for link, mean, variance, deviates in zip(links, means, variances, all_deviates):
                scores[link.layer] = (mean[chunk] + np.sqrt(variance[chunk]) * deviates).astype(np.float32).ravel()
                secondary = (
                    None if link.secondary is None else np.tile(link.secondary.at_places(places[chunk], job), _MEMBERS)
                )
                # This turns the field's values into the variable's scores, in place.
                link.combine(scores[link.layer], [scores[layer] for layer in link.earlier_layers], secondary)
            return back_transformed(main_field.variable.transform, scores[0].reshape(_MEMBERS, -1))

        ensemble = Ensemble(len(places), members)
        if job.targets is not None:  # a validation predicts readings, with their errors of measurement
            return with_measurement_errors(ensemble, Observations.of(job.targets).take(places))
        return main_field.restoration.honoured(ensemble, places, job)  # a node with an exact sample keeps its value


def _places_without_rasters(joint: Joint, job: Job) -> np.ndarray:
    """Return the job's targets, or else its nodes within the mask, at which all rasters are NoData.

    There are none if there are no rasters.
    """
    if not joint.secondaries:
        return np.empty(0, dtype=int)
    if job.targets is not None:
        return np.flatnonzero(np.all([np.isnan(raster.targets) for raster in joint.secondaries], axis=0))
    lacks_all = np.all([np.isnan(raster.nodes) for raster in joint.secondaries], axis=0)
    return np.flatnonzero(lacks_all & job.box.active().ravel())
