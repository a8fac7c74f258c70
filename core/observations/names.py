"""What a field's name and unit say of its values.

The numbers alone often cannot show whether a variable may be negative, or whether whole numbers are counts. A name such
as `Zn_ppm` or `temperature` can, so its words are looked up in short lists.
"""

from __future__ import annotations

import re

from ..data.samples import Samples

SIGNED = "signed"  # zero is no bound, as for a temperature, a level or a logarithm
AMOUNT = "amount"  # a measurement that cannot be negative, such as a concentration
COUNT = "count"  # a whole number that cannot be negative

# The field has the first kind that lists a word of its name, so `log_zinc` is signed.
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
# Units of amounts, such as %, ppm, mg/kg, Bq/L and mS/cm, in lower case.
_UNIT_OF_AMOUNT = re.compile(r"%|pp[mbt]v?|ntu|[kmun]?g/.+|(bq|cfu|[mu]?mol|meq|[mud]s)/.+")


def kind_by_name(samples: Samples) -> str:
    """Return `SIGNED`, `AMOUNT` or `COUNT` as the samples' name and unit show, or empty text if they show nothing.

    A unit of degrees decides first, then the words of the name, and then any other unit.

    >>> [kind_by_name(Samples([[0, 0]], [1], name=name)) for name in ("Zn_ppm", "logZn", "v")]
    ['amount', 'signed', '']
    """
    if samples.unit.startswith("°"):
        return SIGNED
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", samples.name).casefold()  # "logZn" gives "log zn"
    words = {*re.findall(r"[a-z]+[0-9]*", name), *re.findall(r"[a-z]+", name)}  # "no3" gives "no3" and "no"
    for kind, listed_words in _WORDS.items():
        if words.intersection(listed_words.split()):
            return kind
    return AMOUNT if _UNIT_OF_AMOUNT.fullmatch(samples.unit) else ""
