"""What a field's name and unit say of its values."""

from __future__ import annotations

import re

from ..data.samples import Samples

SIGNED, AMOUNT, COUNT = "signed", "amount", "count"

# The first kind that one of the name's words has is the field's, so `log_zinc` is signed.
_WORDS = {
    SIGNED: (
        "log ln log10 lg anomaly change diff difference delta residual error bias temp temperature temperatura degc "
        "celsius head level lvl nivel elev elevation altitude alt cota rl masl aod amsl eh orp redox potential"
    ),
    COUNT: "count counts number num individuals eggs cases colonies cfu abundance recuento",
    AMOUNT: (
        "conc concentration content grade ley assay rain rainfall precip precipitation lluvia snow thickness espesor "
        "yield biomass density porosity permeability conductivity salinity turbidity moisture ppm ppb pct mgkg mgl "
        "ag al as au ba ca cd cl co cr cu fe hg li mg mn mo na ni pb pt sb se sn th ti tl zn arsenic cadmium chromium "
        "cobalt copper gold iron lead mercury nickel silver uranium zinc nitrate chloride sulfate sulphate benzene "
        "tph pah pcb pfas tce toc tds no3 so4 nh4"
    ),
}
_OF_AMOUNT = re.compile(r"%|pp[mbt]v?|ntu|[kmun]?g/.+|(bq|cfu|[mu]?mol|meq|[mud]s)/.+")


def kind_by_name(samples: Samples) -> str:
    """`SIGNED` if zero is no bound to such values, `AMOUNT` or `COUNT` if it is, and otherwise empty text.

    >>> [kind_by_name(Samples([[0, 0]], [1], name=name)) for name in ("Zn_ppm", "logZn", "v")]
    ['amount', 'signed', '']
    """
    if samples.unit.startswith("°"):
        return SIGNED
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", samples.name).casefold()
    words = {*re.findall(r"[a-z]+[0-9]*", spaced), *re.findall(r"[a-z]+", spaced)}
    by_unit = AMOUNT if _OF_AMOUNT.fullmatch(samples.unit) else ""
    return next((kind for kind, known in _WORDS.items() if words.intersection(known.split())), by_unit)
