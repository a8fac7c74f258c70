"""One clean table of results, written as laboratories and their databases might write it.

The names and habits are those of AGS4, EQuIS, ESdat and the Water Quality Portal, and of made-up laboratories in five
languages. Nothing here comes from condsim's reader. `write(seed, folder)` draws one dialect.
"""

import csv
import datetime
import random
from dataclasses import dataclass, replace
from decimal import Decimal

import workbooks

SUBSTANCES = ("Lead", "Cadmium", "Zinc")
CAS = {"Lead": "7439-92-1", "Cadmium": "7440-43-9", "Zinc": "7440-66-6"}
LIMITS = {"Lead": Decimal(5), "Cadmium": Decimal("0.4"), "Zinc": Decimal(2)}
DEPTHS = [(Decimal(0), Decimal("0.3")), (Decimal("0.5"), Decimal(1))]
PER_MG_KG = {"mg/kg": 1, "ug/kg": 1000, "µg/kg": 1000, "µg/g": 1, "g/kg": Decimal("0.001"), "mg/L": 1}
SOIL, LEACHATE, WATER = range(3)
NORMAL, DUPLICATE, BLANK, SPIKE = range(4)


@dataclass(frozen=True)
class Result:
    """`value` is in mg/kg, and is the limit if the result is `below` it."""

    location: str
    top: object
    bottom: object
    substance: str
    value: Decimal
    below: bool = False
    unit: str = "mg/kg"
    matrix: int = SOIL
    kind: int = NORMAL
    reportable: bool = True

    @property
    def sample(self):
        return f"{self.location or 'QC'}_{self.top or 0}{['', '_D', '_B', '_MS'][self.kind]}"

    @property
    def number(self):
        return self.value * PER_MG_KG[self.unit]

    @property
    def limit(self):
        return Decimal("0.001") if self.matrix else LIMITS[self.substance] * PER_MG_KG[self.unit]

    @property
    def day(self):
        return datetime.date(2025, 3, 3 + 2 * int(self.location[2:] or 0))


def _clean():
    draw, places, results = random.Random(0), {}, []
    for number in range(1, 13):
        x, y = Decimal(4512000 + draw.randrange(3000)) / 10, Decimal(54123000 + draw.randrange(2000)) / 10
        places[f"TP{number:02}"] = x, y, Decimal(21000 + draw.randrange(600)) / 100
    for location in places:
        for top, bottom in DEPTHS:
            for substance, median in zip(SUBSTANCES, (30, 0.7, 120)):
                value, limit = Decimal(f"{median * draw.lognormvariate(0, 1.1):.3g}"), LIMITS[substance]
                results.append(Result(location, top, bottom, substance, max(value, limit), value < limit))
    return places, results


PLACES, RESULTS = _clean()


@dataclass(frozen=True)
class Words:
    """A laboratory's words for each thing, with `|` between those that it may choose from."""

    location: str
    sample: str
    x_y: str
    ground: str
    top_bottom: str
    depth: str
    date: str
    substance: str
    value: str
    unit: str
    flag: str
    limit: str
    matrix: str
    kind: str
    remark: str
    matrices: tuple
    kinds: tuple
    substances: tuple
    undetected: str
    dates: str
    title: str


LANGUAGES = {
    "English": Words(
        location="Location|Location ID|Sample Point|Borehole|Station|Hole ID",
        sample="Sample ID|Sample No.|Client Sample ID|Sample Name",
        x_y="X,Y|Easting,Northing|Easting (m),Northing (m)|x_coord,y_coord",
        ground="Ground level|Elevation (m)|Surface elevation",
        top_bottom="From,To|Top depth (m),Bottom depth (m)|Depth from,Depth to|Top (m),Base (m)",
        depth="Depth|Depth (m)|Sample depth (m bgl)|Depth range",
        date="Date|Date sampled|Sampling date|Collected",
        substance="Analyte|Parameter|Determinand|Compound|Test",
        value="Result|Value|Concentration|Final result",
        unit="Unit|Units|UoM",
        flag="Qualifier|Flag|Lab Qual",
        limit="LOD|Reporting limit|LOR|Detection limit|RL",
        matrix="Matrix|Sample matrix|Medium",
        kind="Sample type|QC type",
        remark="Comments|Notes|Analyst|Method",
        matrices=("Soil", "Leachate", "Water"),
        kinds=("Normal", "Duplicate", "Blank", "Matrix spike"),
        substances=SUBSTANCES,
        undetected="ND|n.d.|BDL|<LOD|not detected",
        dates="%d/%m/%Y|%m/%d/%Y|%Y-%m-%d|%d-%b-%y",
        title="Certificate of analysis",
    ),
    "German": Words(
        location="Messstelle|Bohrung|Entnahmestelle|Aufschluss",
        sample="Probe|Probennummer|Probenbezeichnung",
        x_y="Rechtswert,Hochwert|Ostwert,Nordwert|X,Y",
        ground="GOK|Geländehöhe|Ansatzhöhe",
        top_bottom="Tiefe von,Tiefe bis|von [m],bis [m]",
        depth="Tiefe|Entnahmetiefe [m]|Teufe",
        date="Datum|Probenahmedatum|Entnahmedatum",
        substance="Parameter|Stoff|Analyt",
        value="Messwert|Ergebnis|Wert|Gehalt",
        unit="Einheit|Dimension",
        flag="Vorzeichen|Operator",
        limit="BG|Bestimmungsgrenze|NWG",
        matrix="Matrix|Material",
        kind="Probentyp|Probenart",
        remark="Bemerkung|Methode|Verfahren",
        matrices=("Boden", "Eluat", "Wasser"),
        kinds=("Probe", "Doppelprobe", "Blindprobe", "Aufstockung"),
        substances=("Blei", "Cadmium", "Zink"),
        undetected="n.n.|<BG|< NWG",
        dates="%d.%m.%Y|%d.%m.%y",
        title="Prüfbericht",
    ),
    "Spanish": Words(
        location="Punto|Punto de muestreo|Sondeo|Estación",
        sample="Muestra|Código de muestra|ID muestra",
        x_y="Este,Norte|X,Y|Coordenada X,Coordenada Y|UTM X,UTM Y",
        ground="Cota|Cota (m)|Elevación",
        top_bottom="Desde,Hasta|Desde (m),Hasta (m)",
        depth="Profundidad|Profundidad (m)",
        date="Fecha|Fecha de muestreo",
        substance="Parámetro|Analito|Determinación",
        value="Resultado|Valor|Concentración",
        unit="Unidad|Unidades",
        flag="Signo|Calificador",
        limit="LC|Límite de cuantificación|LD",
        matrix="Matriz",
        kind="Tipo de muestra|Tipo",
        remark="Observaciones|Método",
        matrices=("Suelo", "Lixiviado", "Agua"),
        kinds=("Normal", "Duplicado", "Blanco", "Fortificada"),
        substances=("Plomo", "Cadmio", "Cinc"),
        undetected="ND|<LC|<LD|no detectado",
        dates="%d/%m/%Y|%d-%m-%Y",
        title="Informe de ensayo",
    ),
    "French": Words(
        location="Sondage|Point de prélèvement|Station",
        sample="Échantillon|Référence échantillon",
        x_y="X,Y|X (m),Y (m)|Coord X,Coord Y",
        ground="Altitude|Cote sol",
        top_bottom="Profondeur début,Profondeur fin|Prof. min (m),Prof. max (m)",
        depth="Profondeur|Profondeur (m)",
        date="Date|Date de prélèvement",
        substance="Paramètre|Substance|Composé",
        value="Résultat|Valeur|Teneur",
        unit="Unité|Unités",
        flag="Signe|Opérateur",
        limit="LQ|Limite de quantification",
        matrix="Matrice|Support",
        kind="Type d'échantillon|Type",
        remark="Commentaire|Méthode",
        matrices=("Sol", "Éluat", "Eau"),
        kinds=("Normal", "Doublon", "Blanc", "Ajout dosé"),
        substances=("Plomb", "Cadmium", "Zinc"),
        undetected="<LQ|n.d.|non détecté",
        dates="%d/%m/%Y",
        title="Rapport d'analyse",
    ),
    "Dutch": Words(
        location="Meetpunt|Boring|Locatie",
        sample="Monster|Monsternaam|Monstercode",
        x_y="X,Y|X-coördinaat,Y-coördinaat",
        ground="Maaiveld|Maaiveldhoogte",
        top_bottom="Van,Tot|Diepte van (m),Diepte tot (m)",
        depth="Traject (m-mv)|Diepte",
        date="Datum|Monsternamedatum",
        substance="Parameter|Stof|Component",
        value="Resultaat|Meetwaarde|Gehalte",
        unit="Eenheid",
        flag="Teken|Limietsymbool",
        limit="Rapportagegrens|Detectiegrens",
        matrix="Matrix|Compartiment",
        kind="Monstertype|Soort monster",
        remark="Opmerking|Methode",
        matrices=("Grond", "Eluaat", "Water"),
        kinds=("Normaal", "Duplo", "Blanco", "Spike"),
        substances=("Lood", "Cadmium", "Zink"),
        undetected="<RG|<d",
        dates="%d-%m-%Y",
        title="Analysecertificaat",
    ),
}


@dataclass
class Dialect:
    """The tables as rows of text, `Decimal` and `None`, with their header first. `names` are the substances'."""

    results: list
    places: object = None
    names: tuple = SUBSTANCES
    has_ground: bool = True
    decimal_comma: bool = False
    title: str = ""
    unit_row: bool = False


@dataclass
class Written:
    """The files, and the number of rows of results in them. `style` describes the dialect."""

    path: object
    locations: object
    names: tuple
    rows: int
    has_ground: bool
    style: list
    has_unit_row: bool = False


def _pick(draw, words):
    return draw.choice(words.split("|"))


def _plain(number):
    return f"{number.normalize():f}"


def _in_mixed_units(draw, results):
    units = draw.choice([["mg/kg"], ["mg/kg", "mg/kg", "ug/kg"], ["mg/kg", "µg/kg", "g/kg"], ["µg/g"], ["µg/kg"]])
    return [replace(result, unit=draw.choice(units)) for result in results]


def _with_decoys(draw, results, matrices=True, kinds=True, dilutions=False):
    """Rows that must not change the answer. A duplicate repeats its sample, so that any rule gives the same."""
    decoys = []
    for result in draw.sample(results, draw.choice([0, 4, 12])):
        options = []
        if matrices:
            options.append(replace(result, value=Decimal("0.028"), below=False, unit="mg/L", matrix=LEACHATE))
        if kinds:
            blank = Result("", None, None, result.substance, Decimal("0.001"), True, "mg/L", WATER, BLANK)
            spike = replace(result, value=result.value + 500, below=False, kind=SPIKE)
            options += [replace(result, kind=DUPLICATE), spike, blank if matrices else spike]
        if dilutions:
            options.append(replace(result, value=result.value * 3, reportable=False))
        decoys += [draw.choice(options)] if options else []
    rows = results + decoys
    order = draw.choice([lambda row: row.sample, lambda row: row.substance, lambda row: draw.random()])
    return sorted(rows, key=order)


def _table(draw, rows, columns):
    """`columns` has a function of a row for each name."""
    names = list(columns)
    if draw.random() < 0.5:
        draw.shuffle(names)
    return [names, *([columns[name](row) for name in names] for row in rows)]


def _placed(draw, rows, columns, place_names, inline=0.4):
    """The results and the places, which are `None` if the results have them. `place_names` are the key, x, y and z."""
    name, *axes = place_names
    if draw.random() < inline:
        for index, axis in enumerate(axes):
            columns[axis] = lambda row, index=index: PLACES[row.location][index] if row.location else None
        return _table(draw, rows, columns), None
    places = [[location, *place[: len(axes)]] for location, place in PLACES.items()]
    places.append(["TP99", Decimal(451000), Decimal(5412000), Decimal(200)][: 1 + len(axes)])  # never sampled
    draw.shuffle(places)
    return _table(draw, rows, columns), [[name, *axes], *places]


def equis(draw):
    rows = _with_decoys(draw, _in_mixed_units(draw, RESULTS), dilutions=True)
    is_empty, case = draw.random() < 0.6, draw.choice([str, str.upper])
    columns = {
        "sys_sample_code": lambda row: row.sample,
        "sys_loc_code": lambda row: row.location,
        "sample_date": lambda row: f"{row.day:%m/%d/%Y} 10:30:00",
        "sample_type_code": lambda row: ("N", "FD", "TB", "MS")[row.kind],
        "sample_matrix_code": lambda row: ("SO", "WL", "WQ")[row.matrix],
        "start_depth": lambda row: row.top,
        "end_depth": lambda row: row.bottom,
        "depth_unit": lambda row: "m" if row.location else None,
        "lab_anl_method_name": lambda row: "SW6010C",
        "dilution_factor": lambda row: Decimal(1 if row.reportable else 10),
        "cas_rn": lambda row: CAS[row.substance],
        "chemical_name": lambda row: row.substance,
        "result_value": lambda row: None if row.below and is_empty else row.number,
        "result_unit": lambda row: row.unit,
        "result_type_code": lambda row: "SC" if row.kind == SPIKE else "TRG",
        "reportable_result": lambda row: "Yes" if row.reportable else "No",
        "detect_flag": lambda row: "N" if row.below else "Y",
        "lab_qualifiers": lambda row: "U" if row.below else "J" if row.number < 2 * row.limit else None,
        "method_detection_limit": lambda row: row.limit / 4,
        "reporting_detection_limit": lambda row: row.limit,
        "detection_limit_unit": lambda row: row.unit,
    }
    columns = {case(name): cell for name, cell in columns.items()}
    return Dialect(*_placed(draw, rows, columns, list(map(case, ["sys_loc_code", "x_coord", "y_coord", "surf_elev"]))))


def esdat(draw):
    rows = _with_decoys(draw, _in_mixed_units(draw, RESULTS))
    columns = {
        "SampleCode": lambda row: f"ES25_{row.sample}",
        "Field_ID": lambda row: row.sample,
        "Location_Code": lambda row: row.location,
        "Sample_Depth_Range": lambda row: f"{row.top}-{row.bottom}" if row.location else None,
        "Sampled_Date_Time": lambda row: f"{row.day:%d %b %Y}",
        "Sample_Type": lambda row: ("Normal", "Field_D", "Rinsate", "MS")[row.kind],
        "Matrix_Type": lambda row: ("Soil", "Leachate", "Water")[row.matrix],
        "ChemCode": lambda row: CAS[row.substance],
        "ChemName": lambda row: row.substance,
        "Prefix": lambda row: "<" if row.below else None,
        "Result": lambda row: row.number,
        "Result_Unit": lambda row: row.unit,
        "Total_or_Filtered": lambda row: "T",
        "Result_Type": lambda row: "REG",
        "EQL": lambda row: row.limit,
        "EQL_Units": lambda row: row.unit,
        "Lab_Report_Number": lambda row: Decimal(250311),
    }
    return Dialect(*_placed(draw, rows, columns, ["Location_Code", "X_Coord", "Y_Coord", "Elevation"]))


def portal(draw):
    """Its stations are in degrees, so the places here are a table of the user's own."""
    rows = _with_decoys(draw, _in_mixed_units(draw, RESULTS))
    kinds = (
        "Sample-Routine",
        "Quality Control Sample-Field Replicate",
        "Quality Control Sample-Field Blank",
        "Quality Control Sample-Lab Matrix Spike",
    )
    condition = _pick(draw, "Not Detected|Below Reporting Limit|Present Below Quantification Limit")
    columns = {
        "OrganizationIdentifier": lambda row: "STATE_WQX",
        "ActivityIdentifier": lambda row: row.sample,
        "ActivityTypeCode": lambda row: kinds[row.kind],
        "ActivityMediaName": lambda row: ("Soil", "Water", "Water")[row.matrix],
        "ActivityStartDate": lambda row: row.day.isoformat(),
        "ActivityTopDepthHeightMeasure/MeasureValue": lambda row: row.top,
        "ActivityTopDepthHeightMeasure/MeasureUnitCode": lambda row: "m" if row.location else None,
        "ActivityBottomDepthHeightMeasure/MeasureValue": lambda row: row.bottom,
        "ActivityBottomDepthHeightMeasure/MeasureUnitCode": lambda row: "m" if row.location else None,
        "MonitoringLocationIdentifier": lambda row: row.location,
        "ResultDetectionConditionText": lambda row: condition if row.below else None,
        "CharacteristicName": lambda row: row.substance,
        "ResultSampleFractionText": lambda row: "Total",
        "ResultMeasureValue": lambda row: None if row.below else row.number,
        "ResultMeasure/MeasureUnitCode": lambda row: None if row.below else row.unit,
        "ResultStatusIdentifier": lambda row: "Accepted",
        "ResultValueTypeName": lambda row: "Actual",
        "DetectionQuantitationLimitTypeName": lambda row: "Laboratory Reporting Level",
        "DetectionQuantitationLimitMeasure/MeasureValue": lambda row: row.limit,
        "DetectionQuantitationLimitMeasure/MeasureUnitCode": lambda row: row.unit,
        "ProviderName": lambda row: "STORET",
    }
    tables = _placed(draw, rows, columns, ["MonitoringLocationIdentifier", "Easting", "Northing"], inline=0)
    return Dialect(*tables, has_ground=False)


def _sample_columns(draw, words, decimal_comma):
    """The columns that say which sample a row is of, and the names of the places' columns."""
    location, day = _pick(draw, words.location), _pick(draw, words.dates)
    columns = {location: lambda row: row.location}
    if draw.random() < 0.6:
        columns[_pick(draw, words.sample)] = lambda row: row.sample
    if draw.random() < 0.6:
        top, bottom = _pick(draw, words.top_bottom).split(",")
        columns.update({top: lambda row: row.top, bottom: lambda row: row.bottom})
    else:
        dash, mark = draw.choice(["-", " - ", "\N{EN DASH}"]), "," if decimal_comma else "."
        columns[_pick(draw, words.depth)] = lambda row: (
            row.location and f"{row.top}{dash}{row.bottom}".replace(".", mark)
        )
    if draw.random() < 0.6:
        columns[_pick(draw, words.date)] = lambda row: row.day.strftime(day)
    if draw.random() < 0.4:
        columns[_pick(draw, words.remark)] = lambda row: "ICP-MS" if row.top else None
    return columns, [location, *_pick(draw, words.x_y).split(","), _pick(draw, words.ground)]


def _less_than(draw, decimal_comma, forms="<{}|< {}"):
    """A function that gives a result's cell, with a non-detect as text."""
    form, mark = _pick(draw, forms), "," if decimal_comma else "."
    return lambda row: form.format(_plain(row.number).replace(".", mark)) if row.below else row.number


def long_table(draw):
    language = draw.choice(["English", *LANGUAGES])
    words, decimal_comma = LANGUAGES[language], language != "English" and draw.random() < 0.8
    has_matrix, has_kind = draw.random() < 0.6, draw.random() < 0.6
    rows = _with_decoys(draw, _in_mixed_units(draw, RESULTS), has_matrix, has_kind)
    columns, place_names = _sample_columns(draw, words, decimal_comma)
    if has_matrix:
        columns[_pick(draw, words.matrix)] = lambda row: words.matrices[row.matrix]
    if has_kind:
        columns[_pick(draw, words.kind)] = lambda row: words.kinds[row.kind]
    columns[_pick(draw, words.substance)] = lambda row: words.substances[SUBSTANCES.index(row.substance)]

    value, style = _pick(draw, words.value), draw.choice(["in the cell", "flag", "flag and no value", "word"])
    if style == "in the cell":
        columns[value] = _less_than(draw, decimal_comma, "<{}|< {}|{} U" if language == "English" else "<{}|< {}")
    elif style == "word":
        word = _pick(draw, words.undetected)
        columns[value] = lambda row: word if row.below else row.number
    else:
        flag = _pick(draw, "<|U|ND" if language == "English" else "<")
        columns[_pick(draw, words.flag)] = lambda row: flag if row.below else None
        columns[value] = lambda row: None if row.below and style != "flag" else row.number
    columns[_pick(draw, words.unit)] = lambda row: row.unit
    if style in ("word", "flag and no value") or draw.random() < 0.5:
        columns[_pick(draw, words.limit)] = lambda row: row.limit
    tables = _placed(draw, rows, columns, place_names)
    return Dialect(*tables, words.substances, True, decimal_comma, words.title * (draw.random() < 0.3))


def wide_table(draw):
    language = draw.choice(["English", *LANGUAGES])
    words, decimal_comma = LANGUAGES[language], language != "English" and draw.random() < 0.8
    names = draw.choice([words.substances, ("Pb", "Cd", "Zn")])
    columns, place_names = _sample_columns(draw, words, decimal_comma)
    samples = [result for result in RESULTS if result.substance == SUBSTANCES[0]]
    if draw.random() < 0.4:
        samples += [replace(row, kind=draw.choice([DUPLICATE, SPIKE])) for row in draw.sample(samples, 3)]
        columns[_pick(draw, words.kind)] = lambda row: words.kinds[row.kind]

    results = {(result.location, result.top, result.substance): result for result in RESULTS}
    header = draw.choice(["{name} ({unit})", "{name} [{unit}]", "{name} {unit}", "unit row", "unit column"])
    flag = draw.choice(["", "", "{name}_flag", "{name} " + _pick(draw, words.flag)])
    cell, units = _less_than(draw, decimal_comma), {}
    for substance, name in zip(SUBSTANCES, names):
        unit = draw.choice(["mg/kg", "mg/kg", "µg/kg"])

        def result(row, substance=substance, unit=unit):
            measured = replace(results[row.location, row.top, substance], unit=unit)
            return replace(measured, value=measured.value + 500, below=False) if row.kind == SPIKE else measured

        title = name if header.startswith("unit") else header.format(name=name, unit=unit)
        columns[title] = lambda row, result=result: result(row).number if flag else cell(result(row))
        units[title] = unit
        if flag:
            columns[flag.format(name=name)] = lambda row, result=result: "<" if result(row).below else None
        if header == "unit column":
            columns[f"{name}_unit"] = lambda row, unit=unit: unit
    table, places = _placed(draw, samples, columns, place_names, inline=0.6)
    if header == "unit row":
        table.insert(1, [units.get(name) for name in table[0]])
    return Dialect(table, places, names, True, decimal_comma, words.title * (draw.random() < 0.3), header == "unit row")


def write_ags(draw, folder):
    group = draw.choice(["ERES", "ERES", "ELRG", "GCHM"])
    rows = _with_decoys(draw, _in_mixed_units(draw, RESULTS), matrices=group != "GCHM", kinds=False)
    is_empty, has_flags = draw.random() < 0.5, draw.random() < 0.5
    sample = {
        ("LOCA_ID", "", "ID"): lambda row: row.location,
        ("SAMP_TOP", "m", "2DP"): lambda row: f"{row.top:.2f}",
        ("SAMP_REF", "", "X"): lambda row: "1",
        ("SAMP_TYPE", "", "PA"): lambda row: "ES",
        ("SAMP_ID", "", "ID"): lambda row: row.sample,
    }
    results = {
        **sample,
        ("SPEC_REF", "", "X"): lambda row: "1",
        ("SPEC_DPTH", "m", "2DP"): lambda row: f"{row.top:.2f}",
        (f"{group}_CODE", "", "PA"): lambda row: CAS[row.substance],
        (f"{group}_METH", "", "X"): lambda row: "ICP-OES",
        (f"{group}_NAME", "", "X"): lambda row: row.substance,
    }

    def as_text(row):
        return "<" * row.below + _plain(row.number)

    if group == "GCHM":
        results[("GCHM_TTYP", "", "PA")] = lambda row: "SOLID_TOT"
        results[("GCHM_RESL", "", "XN")] = as_text
        results[("GCHM_UNIT", "", "PU")] = lambda row: row.unit
    else:
        results[(f"{group}_MATX", "", "PA")] = lambda row: ("SOLID", "LEACHATE")[row.matrix]
        results[(f"{group}_RTCD", "", "PA")] = lambda row: "TRG"
        results[(f"{group}_RVAL", "", "U")] = lambda row: "" if row.below and is_empty else _plain(row.number)
        results[(f"{group}_RUNI", "", "PU")] = lambda row: row.unit
        results[(f"{group}_RTXT", "", "X")] = as_text
        results[(f"{group}_RRES", "", "YN")] = lambda row: "Y"
        results[(f"{group}_DETF", "", "YN")] = lambda row: "Y" if has_flags and not row.below else "N"
        results[(f"{group}_RDLM", "", "U")] = lambda row: _plain(row.limit)
        results[(f"{group}_DUNI", "", "PU")] = lambda row: row.unit
    samples = {
        **sample,
        ("SAMP_BASE", "m", "2DP"): lambda row: f"{row.bottom:.2f}",
        ("SAMP_DTIM", "yyyy-mm-ddThh:mm", "DT"): lambda row: f"{row.day}T10:30",
    }
    places = {
        ("LOCA_ID", "", "ID"): str,
        ("LOCA_TYPE", "", "PA"): lambda location: "TP",
        ("LOCA_NATE", "m", "2DP"): lambda location: f"{PLACES[location][0]:.2f}",
        ("LOCA_NATN", "m", "2DP"): lambda location: f"{PLACES[location][1]:.2f}",
        ("LOCA_GL", "m", "2DP"): lambda location: f"{PLACES[location][2]:.2f}",
        ("LOCA_FDEP", "m", "2DP"): lambda location: "3.00",
    }
    groups = [
        ("LOCA", places, PLACES),
        ("SAMP", samples, {result.sample: result for result in RESULTS}.values()),
        (group, results, rows),
    ]
    draw.shuffle(groups)
    groups.insert(0, ("PROJ", {("PROJ_ID", "", "ID"): str}, ['Yard "B", north']))
    path = folder / "site.ags"
    with open(path, "w", encoding=draw.choice(["utf-8", "utf-8-sig", "cp1252"]), newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL)
        for name, columns, members in groups:
            writer.writerow(["GROUP", name])
            writer.writerows(zip(("HEADING", "UNIT", "TYPE"), *columns))
            writer.writerows(["DATA", *(cell(member) for cell in columns.values())] for member in members)
            writer.writerow([])
    return Written(path, None, SUBSTANCES, len(rows), True, ["AGS4", group])


def _write_text(path, rows, separator, decimal_comma, encoding, quoting):
    def text(cell):
        return _plain(cell).replace(".", "," if decimal_comma else ".") if isinstance(cell, Decimal) else cell

    with open(path, "w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator, quoting=quoting).writerows([map(text, row) for row in rows])
    return path


def _as_cells(rows):
    return [[float(cell) if isinstance(cell, Decimal) else cell or None for cell in row] for row in rows]


def write(seed, folder):
    """Write the clean table into `folder`, in the dialect of this `seed`."""
    draw = random.Random(seed)
    source = draw.choice([equis, esdat, portal, write_ags, long_table, long_table, long_table, wide_table, wide_table])
    if source is write_ags:
        return write_ags(draw, folder)
    dialect = source(draw)
    results = [[dialect.title], ["2025-0311"], []] * bool(dialect.title) + dialect.results
    container, locations = draw.choice(["text", "text", "text", "xlsx", "ods"]), None
    if container == "text":
        separator = draw.choice(";;\t" if dialect.decimal_comma else ",,;\t|")
        encoding = draw.choice(["utf-8", "utf-8-sig", "cp1252", "utf-16"])
        style = separator, dialect.decimal_comma, encoding, draw.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        path = _write_text(folder / draw.choice(["results.csv", "results.txt"]), results, *style)
        locations = dialect.places and _write_text(folder / "places.csv", dialect.places, *style)
    else:
        save, sheets = getattr(workbooks, container), [("Results", _as_cells(results))]
        if dialect.places and draw.random() < 0.5:
            sheets.append(("Locations", _as_cells(dialect.places)))
        elif dialect.places:
            locations = save(folder / f"places.{container}", Sheet1=_as_cells(dialect.places))
        if draw.random() < 0.3:
            sheets.append(("Notes", [["Results relate only to the items tested."], ["Accredited to ISO 17025"]]))
        draw.shuffle(sheets)
        path = save(folder / f"results.{container}", **dict(sheets))
    rows = len(dialect.results) - 1 - dialect.unit_row
    return Written(
        path, locations, dialect.names, rows, dialect.has_ground, [source.__name__, container], dialect.unit_row
    )
