"""The roles that a column can have, and the names by which it is known to have one.

A *role* is what a column holds, such as "unit", "flag" or "date". Each has many names, so a column's name is reduced to
its *bare* letters and digits and matched against patterns. The names are those of AGS4 (and AGS3), EQuIS, ESdat, the
Water Quality Portal, the USGS and GeoTracker, and then the words that laboratories use in some European languages.
Coordinates have their names in `names.py`.
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from ..names import letters_and_digits

_AGS = "(eres|elrg|gchm|cnmt)"  # the groups of chemical results in AGS files, with which their columns' names start
_ID = "(id|code|name|no|nr|number|ref|identifier)"

# Each word is a pattern for a whole bare name. Within a role, an earlier one is preferred. A word that ends in `!` is
# doubtful: it is too common to be believed by itself, so its column has the role only if the cells bear that out.
_NAMES = {
    "location": f"""
        locaid sysloccode locationcode monitoringlocationidentifier locationidentifier siteno fieldptname
        (sampl(e|ing)|monitoring)?(location|loc|point|station|borehole|bore|hole|well|trialpit|pit){_ID}? bhid dhid
        exploratoryhole site{_ID}? messstelle messpunkt bohrung aufschluss entnahmestelle probenahmestelle standort
        punkt ort punto(de)?(muestreo)? pointde(prelevement|mesure) sondeo pozo estacion ubicacion
        sondage lieu meetpunt boring locatie provpunkt
        """,
    "sample": f"""
        sampid syssamplecode samplecode fieldid activity(activity)?identifier (client|field|customer)?sample{_ID}?
        lab(oratory)?(sample)?(id|no|nr|number|ref) proben?(nr|nummer|bezeichnung|id|name)? (id|codigo)?muestra
        (ref|reference|no|numero|nom)?echantillon monster(naam|code|nummer)? campione amostra
        """,
    "parent": f"parent(sample)?{_ID}? duplicateof",
    "top": """
        samptop startdepth activitytopdepthheightmeasuremeasurevalue activitytopdepthmeasure (sample)?depth(from|top)
        (sample)?(top|upper|from|start|begin|min)(of)?(sample)?depth depth(upper|start|min) sampletop (tiefe)?von
        (profundidad|prof)?desde (profondeur|prof)(de|debut|min|haut) (diepte)?van from top upper
        """,
    "bottom": """
        sampbase enddepth activitybottomdepthheightmeasuremeasurevalue activitybottomdepthmeasure
        (sample)?depth(to|base|bottom|bot) (sample)?(bottom|base|lower|to|end)(of)?(sample)?depth depth(lower|end|max)
        sample(base|bottom) (tiefe)?bis (profundidad|prof)?hasta (profondeur|prof)(a|fin|max|bas) (diepte)?tot to bottom
        base! lower
        """,
    "depth": """
        (sample)?depth(range|interval) activitydepthheightmeasure(measurevalue)? (sampl(e|ing))?depth(avg)?(bgl|bgs)?
        middepth (entnahme|proben)?tiefe teufe profundidad(e)? profondeur diepte traject profondita djup interval!
        """,
    "depth unit": """
        (sample)?depth(units?|uom) activity(top|bottom)?depth(height)?measure(measure)?unit(code)?
        """,
    "ground": """
        locagl holegl surfelev (ground|surface)(level|elevation|elev|height)? elevation elev gl rl! gok gelandehohe hohe
        cota altitude? altitud maaiveld verticalmeasuremeasurevalue (elevacion|elevation|cota|cote|quota|altitud)[a-z]*!
        (ansatz|gelande|maaiveld)[a-z]*! z!
        """,
    "ground unit": """
        (surf(ace)?|ground)?elev(ation)?(units?|uom) verticalmeasure(measure)?unit(code)?
        """,
    "date": """
        sampdtim sampdate logdate sampled?(date)(time)? activitystartdate(time)? sampledt
        date(time)?(sampled|collected|taken) (sampling|collection|collected)date(time)? dateof(sampling|collection)
        sampled(on)? collected (probenahme|entnahme)datum probenahme fecha(de)?muestreo date(de)?prelevement
        monsterdatum (start)?date(time)? datum! fecha data! year! jahr!
        """,
    "substance": f"""
        {_AGS}name chemicalname chemname (result)?characteristic(name)? originalchemname
        (analyte|determinand|determinant|parameter|param|substance|compound|constituent|chemical|contaminant)(name)?
        pollutant parmnm parlabel stoff substanz kenngrosse analyt parametro analito sustancia parametre stof amne
        element! elemento! component! test(name)?! analysis! variable!
        """,
    "code": f"""
        {_AGS}code cnmttype casrn chemcode cas(no|nr|number)? (analyte|determinand|parameter|param)(code|id) parmcd
        """,
    "fraction": f"""
        {_AGS}(tord|ttyp|bas|lmth) (result)?(sample)?fraction(text)? totalor(dissolved|filtered) filtered fraktion
        fraccion (result)?(weight)?basis(text)? (result)?methodspeciation(name)? leachatemethod
        """,
    "value": f"""
        {_AGS}(rval|resl) result(value|numeric) resultmeasure(value)? resultva parval reportresultvalue
        (lab|final|reported|analytical|numeric|test)?results? (measured|reported)?value conc(entration)?(num)?
        measurement reading (mess|analysen)?(wert|ergebnis) gehalt konzentration resultado valor concentracion
        resultat valeur teneur (meet)?waarde resultaat gehalte risultato valore varde amount!
        """,
    "text": f"{_AGS}rtxt (report)?resulttext textresult",
    "unit": f"""
        {_AGS}(runi|unit) resultmeasuremeasureunitcode resultmeasureunit (report)?(result|value|conc|output)?units?
        uom units?ofmeasure(ment)? (mass)?einheit unidad(es|e)? unites? eenheid unita enhet dimension!
        """,
    "flag": f"""
        {_AGS}(iqlf|lqlf) (result)?(result)?detectioncondition(text)? (result)?measurequalifiercode remarkcd parvq
        (lab|validator|validation|interpreted|final|result|data|value)?(qualifiers?|quals?|flags?)(code)?
        (result)?prefix result(operator|sign|modifier|symbol) q lq vq rmk vorzeichen calificador qualificatif
        (operator|sign|modifier|symbol|signo|signe|teken)! remarks?(code)?! comments?! notes?! code! status! bemerkung!
        """,
    "detected": f"{_AGS}detf (is)?detect(ed|ion)?(flag|yn)? nachgewiesen detectado",
    "undetected": """
        (is)?(non|not|un)detect(ed)?(flag)? (is)?(left)?censor(ed)?(flag)? cens? nd(flag)? bdl
        below(lod|loq|lor|dl|rl|limit|detection(limit)?) lessthan lt
        """,
    "limit": f"""
        {_AGS}rdlm reportingdetectionlimit reportresultlimit detectionquantitationlimitmeasuremeasurevalue
        detectionlimitmeasurea? rptlevva repdl eql (lab)?report(ing)?(limit|level) limitofreporting lor rl mrl rdl
        {_AGS}qlm
        quanti(t|fic)ationlimit limitofquanti(t|fic)ation loq pql bestimmungsgrenze limite(de)?cuantificacion
        limite(de)?quantification rapportagegrens limit! lq! lc! bg!
        """,
    "detection limit": f"""
        {_AGS}(mdlm|dlm|ulim) labdl (method|lower)?det(ection)?limit limitofdetection mdl lod dl lld nachweisgrenze nwg
        limite(de)?(deteccion|detection) detectie(grens|limiet) ld!
        """,
    "limit unit": f"""
        {_AGS}duni detectionquantitationlimitmeasuremeasureunitcode detectionlimitmeasureunita?
        ((detection|reporting)?limit|eql|lor|lod|loq|rl|mdl|dl)units?
        """,
    "error": "err(or)? sd stdev sigma uncertainty",
    "at least": "atleast",
    "at most": "atmost",
    "matrix": f"""
        {_AGS}matx (sample|lab)?matrix(type|code|name)? activitymedia(name)? sampmatx (sample)?(medium|media)(cd)?
        matriz matrice probenart! medio! material! milieu!
        """,
    "kind": f"""
        samptypc {_AGS}rtcd sampletypecode activitytypecode resulttype(code)? (sample|qc|qaqc|qa)(type|purpose|class)
        qccode qaqc probentyp tipo(de)?muestra typed?echantillon monstertype probenart! qc! type! typ! tipo! kind!
        category!
        """,
    "reportable": f"{_AGS}rres reportable(result)? (result)?(measure)?statusidentifier",
}
ROLES = (*_NAMES, "none")
"""The roles that COLUMNS can give a column. "none" has it passed over."""

# The role, the pattern, and whether it is doubtful. A pattern's position here is its rank.
_PATTERNS = [
    (role, re.compile(word.rstrip("!")), word.endswith("!")) for role, words in _NAMES.items() for word in words.split()
]
SHAPEFILE_NAME = 10  # bytes, to which a shapefile cuts the names of its fields
# Common names that are longer than that, and so are also recognized by their start.
_OFTEN_CUT = """
    sys_loc_code sys_sample_code chemical_name result_value result_unit result_type_code reportable_result detect_flag
    lab_qualifiers validator_qualifiers method_detection_limit reporting_detection_limit detection_limit
    sample_type_code sample_date start_depth location_code sample_depth matrix_type characteristicname concentration
    """
# Databases put the name of a table before that of its column, and the kind of text after it.
_AFFIXES = re.compile(r"(?:field|collection|result|sample|reported)*(?P<core>.+?)(?:label|notation)?")
_UNIT_AFTER = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$|[_ ](m|cm|mm|ft|in|mbgl|ftbgs|maod|mahd|masl)$", re.IGNORECASE)


class NamedRole(NamedTuple):
    """A `role` that a column's name suggests.

    Among several columns of one role, the lowest `rank` is preferred. If it is `doubtful`, the cells must bear it out.
    """

    role: str
    rank: int
    doubtful: bool


@lru_cache(maxsize=4096)
def named_roles(name: str) -> tuple[NamedRole, ...]:
    """Return each role that a column of this name may have, in the order of their ranks.

    The name is tried with and without a unit at its end, and as any common name that a shapefile would cut to it. Only
    if none of those fits are affixes such as `sample` and `label` taken off. Such a loose match ranks after all exact
    ones, and never gives the role "value".
    """
    spellings = {letters_and_digits(name), letters_and_digits(_UNIT_AFTER.sub("", name))}
    if len(name) == SHAPEFILE_NAME:
        spellings.update(
            letters_and_digits(whole_name) for whole_name in _OFTEN_CUT.split() if whole_name.startswith(name.lower())
        )
    exact_roles = _matching_roles(spellings, first_rank=0)
    if exact_roles:
        return tuple(exact_roles)

    cores = {match["core"] for spelling in spellings if (match := _AFFIXES.fullmatch(spelling))}
    loose_roles = _matching_roles(cores, first_rank=len(_PATTERNS))
    return tuple(named for named in loose_roles if named.role != "value")


def _matching_roles(bare_names: set[str], first_rank: int) -> list[NamedRole]:
    """Return the role of each pattern that fits any of the names. The patterns' ranks count from `first_rank`."""
    return [
        NamedRole(role, rank, doubtful)
        for rank, (role, pattern, doubtful) in enumerate(_PATTERNS, first_rank)
        if any(map(pattern.fullmatch, bare_names))
    ]


def role_by_name(name: str) -> str | None:
    """Return the first role that a column has by its name alone, or `None`. Doubtful names do not count.

    >>> role_by_name("Result_Unit"), role_by_name("Depth (m)"), role_by_name("Zinc")
    ('unit', 'depth', None)
    """
    return next((named.role for named in named_roles(name) if not named.doubtful), None)
