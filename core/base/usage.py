"""Which of a run's parameters took effect. One that nothing used shows by itself, and is warned of."""

from __future__ import annotations

from collections.abc import Iterable

from .language import tr


class Usage:
    """The parameters that were given, less those that were used so far."""

    def __init__(self, given: Iterable[str]) -> None:
        self._unused = dict.fromkeys(given)

    def used(self, *names: str) -> None:
        for name in names:
            self._unused.pop(name, None)

    def warnings(self) -> list[str]:
        """A warning for each parameter that is still unused, once."""
        names, self._unused = list(self._unused), {}
        return [tr("{name} has no effect here. {advice}").format(name=name, advice=_advice(name)) for name in names]


def _advice(name: str) -> str:
    """When the parameter counts, for those whose absence of effect may puzzle."""
    needs = {
        "SELF_HEALING": "MEAN_RASTER, TREND, TREND_ORDER, COKRIGING=3",
        "LOCAL_PROBABILITIES": "LOCAL_QUANTILES",
        "QUANTILES": "OUTPUT_QUANTILES",
        "OUTPUT_EXTRA": "EXTRA_FIELDS",
        **dict.fromkeys(("REFERENCE", "FIXED_DISTRIBUTION"), "TRANSFORM=0"),
        **dict.fromkeys(("Z_FIELD", "Z_MIN", "Z_MAX", "Z_UNIT", "DEPTH_TREND"), "Z_STEP"),
        **dict.fromkeys(("DEPTH_FIELD", "DEPTH_TO_FIELD"), "Z_STEP"),
        **dict.fromkeys(("DIP_RASTER", "PLUNGE_RASTER", "VERTICAL_RATIO_RASTER"), "Z_STEP"),
        **dict.fromkeys(("DOMAIN_VARIOGRAMS", "BOUNDARIES", "DOMAIN_SAMPLE_FIELD"), "DOMAIN_RASTER, DOMAIN_LAYER"),
    }
    overridden = {
        "MEAN": "KRIGING=1, TREND, TREND_ORDER, MEAN_RASTER",
        "PROPORTIONAL_EFFECT": "VARIANCE_RASTER",
        "DOMAIN_LAYER": "DOMAIN_RASTER",
        "COST_RATIO": "CONFIDENCE, MOST_LEFT",
        "CLASS": "THRESHOLD",
        "BELOW": "CLASS",
        "FIELD": "Z_AS_VALUE",
        "DECLUSTER": "WEIGHT_FIELD",
        **dict.fromkeys(("EXTENT", "CELL_SIZE"), "TEMPLATE"),
    }
    if name == "THRESHOLD":
        return tr("It counts only for amounts, and only if an output shows their exceedance.")
    if name == "GROUND":
        return tr("It counts only in 3D, where it cuts off the air or gives depths their heights.")
    if name in needs:
        return tr("It counts only with one of these: {names}.").format(names=needs[name])
    if name in overridden:
        return tr("It is overruled by these, if given: {names}. See its help.").format(names=overridden[name])
    return tr("Leave it out, or see its help for when it counts.")
