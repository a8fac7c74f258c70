"""Workbooks written as Excel and LibreOffice lay them out. A cell is text, a number, None, or (number, format)."""

from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
FORMATS = ["General", "0.0%", '"<"0.0', "d-mmm", '0.0" U"', '[<1]"<1";0.0', '"ND"']


def save(path, members):
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return path


def links(targets):
    each = (f'<Relationship Id="r{at}" Type="{OFFICE}/{kind}" Target="{to}"/>' for at, (kind, to) in enumerate(targets))
    return f'<Relationships xmlns="{PACKAGE}/relationships">{"".join(each)}</Relationships>'


def xlsx(path, **sheets):
    strings = {}

    def cell(place, value):
        if isinstance(value, str):
            return f'<c r="{place}" t="s"><v>{strings.setdefault(value, len(strings))}</v></c>'
        value, style = value if isinstance(value, tuple) else (value, "General")
        return "" if value is None else f'<c r="{place}" s="{FORMATS.index(style)}"><v>{value!r}</v></c>'

    members = {}
    for number, rows in enumerate(sheets.values()):
        lines = (
            "".join(cell(f"{chr(65 + at)}{n}", one) for at, one in enumerate(row)) for n, row in enumerate(rows, 1)
        )
        body = "".join(f'<row r="{n}">{line}</row>' for n, line in enumerate(lines, 1))
        members[f"xl/worksheets/sheet{number}.xml"] = f"<worksheet {MAIN}><sheetData>{body}</sheetData></worksheet>"
    named = "".join(f'<sheet name="{name}" sheetId="{at + 1}" r:id="r{at}"/>' for at, name in enumerate(sheets))
    codes = "".join(f"<numFmt numFmtId='{164 + at}' formatCode='{escape(code)}'/>" for at, code in enumerate(FORMATS))
    styles = "".join(f'<xf numFmtId="{164 + at}"/>' for at in range(len(FORMATS)))
    parts = [("worksheet", name[3:]) for name in members]
    sheet_type = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
    members |= {
        "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types"><Default Extension="xml" '
        f'ContentType="{sheet_type}"/></Types>',
        "_rels/.rels": links([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{OFFICE}"><sheets>{named}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": links([*parts, ("sharedStrings", "sharedStrings.xml"), ("styles", "styles.xml")]),
        "xl/sharedStrings.xml": f"<sst {MAIN}>{''.join(f'<si><t>{escape(text)}</t></si>' for text in strings)}</sst>",
        "xl/styles.xml": f"<styleSheet {MAIN}><numFmts>{codes}</numFmts><cellXfs>{styles}</cellXfs></styleSheet>",
    }
    return save(path, members)


def ods(path, **sheets):
    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        if isinstance(value, str):
            note = "<office:annotation><text:p>checked</text:p></office:annotation>"
            content = f"{note}<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string">{content}</table:table-cell>'
        value, style = value if isinstance(value, tuple) else (value, "General")
        kind, shown = ["float", "percentage", "float", "date"][FORMATS.index(style)], "&lt;" * ("<" in style)
        return (
            f'<table:table-cell office:value-type="{kind}" office:value="{value!r}"><text:p>{shown}{value}</text:p>'
            "</table:table-cell>"
        )

    blank = '<table:table-cell table:number-columns-repeated="16000"/>'
    rest = f'<table:table-row table:number-rows-repeated="1048000">{blank}</table:table-row>'
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}{blank}</table:table-row>" for row in rows)
        + f"{rest}</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{one}="urn:oasis:names:tc:opendocument:xmlns:{one}:1.0"' for one in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    content = f"<office:document-content {spaces}>{body}</office:document-content>"
    return save(path, {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})
