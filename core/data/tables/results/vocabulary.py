"""The words that laboratories write for the kind of a sample, its matrix, its fraction and its substance.

The *kind* says whether a row is a normal sample, a duplicate, or a control such as a blank or a spike. The *matrix* is
the material, such as soil or water. The *fraction* is the part that was analysed, such as the dissolved one. Each is
written in many ways, so cells are compared as *bare* text: their letters and digits alone, in lower case. A *key* is a
text that is the same for all cells that mean the same.
"""

from __future__ import annotations

import re

from ..names import cell_text, letters_and_digits

NORMAL, DUPLICATE, CONTROL, UNKNOWN = "normal", "duplicate", "control", "unknown"

# Each kind has a pattern of words, which count anywhere in a cell, and abbreviations, which count only as the whole of
# it. The first kind that fits is taken, since a "matrix spike duplicate" is no duplicate of the ground.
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
# Each matrix has its words and its abbreviations in the same way.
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


def bare_cell_text(cell: object) -> str:
    """Return any cell as bare text. `None` gives empty text."""
    return letters_and_digits(cell_text(cell))


def none_if_placeholder(cell: object) -> object:
    """Return the cell as it is, or `None` if it is a program's word for nothing, such as NA or NULL."""
    return None if isinstance(cell, str) and cell.strip() in _NOTHING else cell


def kind_of(cell: object, abbreviated: bool = True) -> str:
    """Return the kind that a cell names: `NORMAL`, `DUPLICATE`, `CONTROL` or `UNKNOWN`. An empty cell is `NORMAL`.

    With `abbreviated`, codes such as MS or FD2 count too. That is safe only in a column that is known to hold kinds.

    >>> kind_of("Field_D"), kind_of("Matrix Spike Duplicate"), kind_of("MS", abbreviated=False)
    ('duplicate', 'control', 'unknown')
    """
    text = bare_cell_text(cell)
    for kind, pattern, abbreviations in _KINDS:
        if re.search(pattern, text) or (abbreviated and text.rstrip("0123456789") in abbreviations.split()):
            return kind
    return UNKNOWN if text else NORMAL


def matrix_of(cell: object, abbreviated: bool = True) -> str:
    """Return the matrix that a cell names: "soil", "water", "leachate", "sediment", "gas", "control" or empty text.

    With `abbreviated`, codes such as SO or GW count too. That is safe only in a column that is known to hold matrices.
    """
    text = bare_cell_text(cell)
    for matrix, (pattern, abbreviations) in _MATRICES.items():
        if re.search(pattern, text) or (abbreviated and text in abbreviations.split()):
            return matrix
    return ""


def matrix_key(cell: object) -> str:
    """Return the key of a matrix. All soils have one key, but groundwater is not surface water."""
    return "soil" if matrix_of(cell) == "soil" else bare_cell_text(cell)


def fraction_key(cell: object) -> str:
    """Return the key of a fraction, or of a basis such as wet weight. It is empty for the whole dry sample."""
    text = bare_cell_text(cell)
    if text in _PLAIN_FRACTIONS:
        return ""
    return "dissolved" if text in _DISSOLVED else text


def substance_key(cell: object) -> str:
    """Return the key of a substance, which is the same for names that differ only in letter case and spaces."""
    text = cell_text(cell)
    if text == "CO":  # carbon monoxide is not cobalt
        return text
    return "".join(text.casefold().split())


def is_common_substance(cell: object) -> bool:
    """Return whether the cell's first word is the name or the symbol of something that is often analysed."""
    first_word = re.split(r"[ ,(_]", cell_text(cell))[0]
    return letters_and_digits(first_word) in _SUBSTANCES.split()
