"""What laboratories write for the kind of a sample, its matrix, its fraction and its substance."""

from __future__ import annotations

import re

from ..names import label
from .roles import bare

NORMAL, DUPLICATE, CONTROL, UNKNOWN = "normal", "duplicate", "control", "unknown"

# Words count anywhere in a cell, and abbreviations only as the whole of it. The first kind that fits is taken, since
# a "matrix spike duplicate" is no duplicate of the ground.
_KINDS = (
    (
        CONTROL,
        "blank(?!et)|spike|rinsate|rinse|surrogate|referencem|referencesample|calibration|labcontrol|laboratorycontrol|"
        "controlsample|internalstandard|blindwert|blindprobe|blanco|^blanc(?!h)|aufstock|fortific|ajoutdos",
        "ms msd sd lcs lcsd lcd bs bsd bd bks mb lb fb tb eb rb ab fieldb tripb trips methodb labb storageb crm srm rm "
        "std standard blk sur surr is sc ncp",
    ),
    (
        DUPLICATE,
        "duplic|duplik|replic|triplic|split|doppel|duplo|doublon|repeat",
        "fd fr ld lr fs dup dupe fdup ldup rep fieldd labd interlabd fieldt fielddup labdup",
    ),
    (CONTROL, "qualitycontrol", "qc qa qaqc"),
    (
        NORMAL,
        "norma+l|routine|regular|primary|original|^sample|fieldsample|environmental|fieldmsr|grab|composite|discrete|"
        "initial|reanalysis|dilution|target|^probe|^muestra",
        "n cs reg sa smp samp trg tic tg orig p field",
    ),
)
_MATRICES = {
    "leachate": ("leach|eluat|elua|lixivi|tclp|splp", "le"),
    "control": ("qualitycontrol|blank(?!et)", "wq sq aqq qc"),
    "sediment": ("sediment", "se sed"),
    "gas": ("vapou?r|^air|air$|gas$|luft", "gs aa"),
    "water": ("water|wasser|agua|^eau|aqueous|liquid|acqua|vatten", "w wg ws wp ww gw sw aq"),
    "soil": (
        "soil|^solid|boden|feststoff|suelo|^sols?$|^grond$|terreno|^solo$|madeground|clay|sand|silt|gravel|loam|^fill$",
        "s so",
    ),
}
_PLAIN_FRACTIONS = {"", "n", "na", "none", "t", "total", "gesamt", "unfiltered", "dry", "dryweight", "solidtot"}
_DISSOLVED = {"d", "f", "y", "yes", "diss", "dissolved", "filtered"}
_SUBSTANCES = """
    ag al as au b ba be ca cd cl co cr cu fe hg k li mg mn mo na ni p pb s sb se sn sr ti tl u v zn ph toc tph pah pcb
    arsenic cadmium chromium copper lead mercury nickel zinc iron manganese gold silver benzene toluene nitrate chloride
    arsen chrom kupfer blei quecksilber zink arsenico cadmio cromo cobre plomo mercurio niquel cinc plomb cuivre lood
    koper piombo rame bly
    """
_NOTHING = ("NA", "N/A", "n/a", "#N/A", "NULL", "null", "NaN", "nan", "<NA>", "-", "--")
YES = {"y", "yes", "t", "true", "1", "j", "ja", "si", "oui", "wahr"}
NO = {"n", "no", "f", "false", "0", "nein", "non", "nee", "falsch"}


def word(cell: object) -> str:
    """A cell as `bare` text."""
    return bare(label(cell))


def stated(cell: object) -> object:
    """The cell, or nothing if it is a program's word for nothing."""
    return None if isinstance(cell, str) and cell.strip() in _NOTHING else cell


def kind_of(cell: object, abbreviated: bool = True) -> str:
    """`NORMAL`, `DUPLICATE`, `CONTROL` or `UNKNOWN`. Abbreviations count only in a column known to hold kinds.

    >>> kind_of("Field_D"), kind_of("Matrix Spike Duplicate"), kind_of("MS", abbreviated=False)
    ('duplicate', 'control', 'unknown')
    """
    text = word(cell)
    for kind, words, abbreviations in _KINDS:
        if re.search(words, text) or (abbreviated and text.rstrip("0123456789") in abbreviations.split()):
            return kind
    return UNKNOWN if text else NORMAL


def matrix_of(cell: object, abbreviated: bool = True) -> str:
    """Soil, water, leachate, sediment, gas or control; empty text for anything else."""
    text = word(cell)
    for matrix, (words, abbreviations) in _MATRICES.items():
        if re.search(words, text) or (abbreviated and text in abbreviations.split()):
            return matrix
    return ""


def matrix_key(cell: object) -> str:
    """The same for cells that mean one matrix. All soils are one, but groundwater is not surface water."""
    return "soil" if matrix_of(cell) == "soil" else word(cell)


def fraction_key(cell: object) -> str:
    """The same for cells that mean one fraction or basis, and empty for the whole dry sample."""
    text = word(cell)
    return "" if text in _PLAIN_FRACTIONS else "dissolved" if text in _DISSOLVED else text


def substance_key(cell: object) -> str:
    """The same for spellings of one name that differ only in letter case and spaces."""
    text = label(cell)
    return text if text == "CO" else "".join(text.casefold().split())  # carbon monoxide is not cobalt


def is_common_substance(cell: object) -> bool:
    """Whether the cell starts with the name or symbol of something that is often analysed."""
    return bare(re.split(r"[ ,(_]", label(cell))[0]) in _SUBSTANCES.split()
