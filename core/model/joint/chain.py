"""Multi-collocated cokriging, and the stepwise transform: one field for each variable, each given those before it.

Under the intrinsic and reverse Markov models, Y = ρZ + R with R independent of Z (Emery and Peláez,
2011, Eq. 32). So R alone is a field, conditioned on the samples' residuals.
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
from ..prediction import Ensemble, Pieced, Prediction, misread
from ..variograms import labelled_text
from .links import Link, LinkMaker
from .table import Joint, Related

_MEMBERS = 400  # of the ensemble that stands for a distribution with no closed form
_WITHOUT = "without secondary"  # a label in variogram text, so it is never translated


@dataclass(frozen=True, eq=False)
class ChainModel:
    """`links` in the order in which they are drawn. At `gaps`, where no raster has a value, `spare` takes over."""

    links: tuple[Link, ...]
    summary: Summary
    has_rasters: bool
    spare: ChainModel | None = None
    gaps: np.ndarray | None = None

    @classmethod
    def of(cls, joint: Joint, related: Related, stepwise: bool, job: Job, feedback: Feedback) -> ChainModel:
        model, labelled = cls._linked(joint, related, stepwise, "", job, feedback)
        missing = [np.isnan(surface.nodes if job.targets is None else surface.targets) for surface in joint.secondaries]
        wanted = job.box.active().ravel() if job.targets is None else True
        gaps = np.flatnonzero(np.all(missing, axis=0) & wanted) if missing else np.empty(0, dtype=int)
        if len(gaps):
            alone = replace(joint, secondaries=())
            spare, more = cls._linked(alone, related, stepwise, _WITHOUT, job, feedback.muted())
            text = tr(
                "{count} cells have no secondary value, and are simulated without it, with the variogram {model}."
            )
            feedback.note(text.format(count=len(gaps), model=spare.summary.variogram))
            model, labelled = replace(model, spare=spare, gaps=gaps), {**labelled, **more}
        leading = model.main.field.variogram
        # A part is left out where the leading model would stand in for it unchanged.
        scaled = len(joint.variables) > 1 and not joint.variables[0].standard
        parts = {label: part for label, part in labelled.items() if scaled or part != leading}
        chosen: dict[str, object] = {"cokriging": "stepwise" if stepwise else "multi-collocated"}
        return replace(model, summary=replace(model.summary, variogram=labelled_text(leading, parts), chosen=chosen))

    @classmethod
    def _linked(
        cls, joint: Joint, related: Related, stepwise: bool, suffix: str, job: Job, feedback: Feedback
    ) -> tuple[ChainModel, dict[str, object]]:
        """Variables with more samples go first. Also the labelled parts of its variogram text."""
        counts = [len(rows) - (job.left_out and not index) for index, rows in enumerate(joint.rows)]
        order = sorted(range(len(counts)), key=lambda index: -counts[index])
        links, labelled = {}, dict[str, object]()
        for position, index in enumerate(order):
            about = feedback.about(joint.names[index]) if len(order) > 1 else feedback
            label = f"{joint.names[index] if index else ''} {suffix}".strip()
            own_job = replace(job.with_settings(mean=None), left_out=False) if index else job
            maker = LinkMaker(joint, index, tuple(order[:position]), label, own_job, about)
            links[index] = maker.stepwise() if stepwise else maker.linear(Related() if index else related)
            labelled.update({label: links[index].field.variogram} if label else {}, **links[index].labelled)
        correlation = links[0].correlation or links[min(1, len(links) - 1)].correlation
        summary = replace(
            links[0].field.summary,
            names=joint.names,
            samples_used=len(joint.rows[0]),
            correlation=correlation,
            relations=joint.relations,
        )
        return cls(tuple(links.values()), summary, bool(joint.secondaries)), labelled

    @property
    def main(self) -> Link:
        return next(link for link in self.links if link.layer == 0)

    @property
    def upstream(self) -> tuple[Link, ...]:
        """The links that the main variable depends on, its own last."""
        return self.links[: self.links.index(self.main) + 1]

    def mixing(self) -> np.ndarray:
        """The matrix whose row k says how much of each layer's own score is in the score of layer k."""
        matrix = np.eye(len(self.links))
        for link in self.links:
            for other, slope in zip(link.earlier, link.slopes):
                matrix[link.layer] += slope * matrix[other]
        return matrix

    def predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        if self.spare is None or self.gaps is None:
            return self._predict(places, feedback)
        covered, bare = (np.flatnonzero(np.isin(places, self.gaps, invert=side)) for side in (True, False))
        parts = (covered, self, feedback.part(0, 0.5)), (bare, self.spare, feedback.part(0.5, 1))
        return Pieced(len(places), [(some, model._predict(places[some], part)) for some, model, part in parts])

    def error_fields(self, places: np.ndarray, feedback: Feedback) -> list[ErrorField]:
        """The field of each link that the main variable depends on, times its share in that variable's score."""
        is_bare = np.zeros(len(places), dtype=bool) if self.gaps is None else np.isin(places, self.gaps)
        fields = []
        for model, rows in ((self, np.flatnonzero(~is_bare)), (self.spare, np.flatnonzero(is_bare))):
            if model is None or not len(rows):
                continue
            for link in model.upstream:
                share = model.mixing()[0, link.layer]
                for field in link.field.error_fields(places[rows], feedback):
                    fields.append(field.times(share).among(len(places), rows))
        return fields

    def _predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        links, main = self.upstream, self.main.field
        if len(links) == 1 and not links[0].stepwise:
            return main.predict(places, feedback)
        means, variances = np.swapaxes([link.field.scores(places, feedback).pooled() for link in links], 0, 1)
        if not any(link.stepwise for link in links):
            shares = self.mixing()[0, [link.layer for link in links]]
            return main.in_units(
                places, Scores((shares @ means)[None], shares**2 @ variances, [main.variable.transform])
            )
        job, transform, generator = main.job, main.variable.transform, np.random.default_rng(0)
        evenly = ndtri((np.arange(_MEMBERS) + 0.5) / _MEMBERS)  # in another order for each link
        deviates = [generator.permutation(evenly)[:, None] for _ in links]

        def members(part: slice) -> np.ndarray:
            scores: dict[int, np.ndarray] = {}
            for link, mean, variance, deviate in zip(links, means, variances, deviates):
                scores[link.layer] = (mean[part] + np.sqrt(variance[part]) * deviate).astype(np.float32).ravel()
                secondary = None if link.secondary is None else np.tile(link.secondary.at(places[part], job), _MEMBERS)
                link.combine(scores[link.layer], [scores[other] for other in link.earlier], secondary)
            return back_transformed(transform, scores[0].reshape(_MEMBERS, -1))

        ensemble = Ensemble(len(places), members)
        if job.targets is not None:
            return misread(ensemble, Observations.of(job.targets).take(places))
        return main.restoration.honoured(ensemble, places, job)
