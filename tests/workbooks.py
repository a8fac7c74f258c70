"""Workbooks written as Excel and LibreOffice lay them out. A cell is text, a number, None, or (number, format)."""

import struct
from datetime import date, timedelta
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
        if style == "d-mmm":
            day = date(1899, 12, 30) + timedelta(value)
            content = f"<text:p>{day.day}-{day:%b}</text:p>"
            return f'<table:table-cell office:value-type="date" office:date-value="{day}">{content}</table:table-cell>'
        kind, shown = "percentage" if "%" in style else "float", "&lt;" * ("<" in style)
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
    return open_document(path, tables)


def open_document(path, tables):
    """From the XML of the sheets. A sheet of the style `unseen` is hidden."""
    prefixes = ("office", "table", "text", "style")
    spaces = " ".join(f'xmlns:{one}="urn:oasis:names:tc:opendocument:xmlns:{one}:1.0"' for one in prefixes)
    unseen = '<style:style style:name="unseen"><style:table-properties table:display="false"/></style:style>'
    body = f"<office:automatic-styles>{unseen}</office:automatic-styles>"
    body += f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    content = f"<office:document-content {spaces}>{body}</office:document-content>"
    return save(path, {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def rewritten(path, change):
    """The workbook, with each member's name and text as `change` gives them."""
    with ZipFile(path) as archive:
        members = dict(change(name, archive.read(name).decode()) for name in archive.namelist())
    return save(path, members)


def record(kind, layout="", *fields, tail=b""):
    data = struct.pack(f"<{layout}", *fields) + tail
    return struct.pack("<HH", kind, len(data)) + data


def xls(path, more=b"", **sheets):
    """A workbook of Excel 97. `more` are records for the end of each sheet."""
    strings, end = {}, record(0x0A)

    def cell(row, column, value):
        if isinstance(value, str):
            return record(0xFD, "3HI", row, column, 0, strings.setdefault(value, len(strings)))
        value, style = value if isinstance(value, tuple) else (value, "General")
        if isinstance(value, int):
            return record(0x27E, "3Hi", row, column, FORMATS.index(style), value << 2 | 2)
        return b"" if value is None else record(0x203, "3Hd", row, column, FORMATS.index(style), value)

    def beginning(kind):
        return record(0x809, "4H2I", 0x600, kind, 0, 1997, 0, 6)

    def listing(start, name):
        return record(0x85, "I4B", start, 0, 0, len(name), 1, tail=name.encode("utf-16-le"))

    bodies = []
    for rows in sheets.values():
        cells = (cell(row, column, value) for row, values in enumerate(rows) for column, value in enumerate(values))
        size = record(0x200, "2I3H", 0, len(rows), 0, max(map(len, rows), default=0), 0)
        bodies.append(beginning(0x10) + size + b"".join(cells) + more + end)
    book = beginning(5) + record(0x42, "H", 1200)
    for at, code in enumerate(FORMATS):
        book += record(0x41E, "HHB", 164 + at, len(code), 0, tail=code.encode())
    book += b"".join(record(0xE0, "HH16x", 0, 164 + at) for at in range(len(FORMATS)))
    shared = _shared_strings(list(strings))
    start = len(book + shared + end) + sum(len(listing(0, name)) for name in sheets)
    for name, body in zip(sheets, bodies):
        book += listing(start, name)
        start += len(body)
    path.write_bytes(_compound_file(book + shared + end + b"".join(bodies)))
    return path


def _shared_strings(strings):
    """Each long string is cut in two, as the end of a record cuts one."""
    parts = [struct.pack("<II", len(strings), len(strings))]
    for text in strings:
        parts[-1] += struct.pack("<HB", len(text), 1) + text[:8].encode("utf-16-le")
        if text[8:]:
            parts.append(b"\0" + text[8:].encode("latin-1"))
    return b"".join(record(0x3C if at else 0xFC, tail=part) for at, part in enumerate(parts))


def _compound_file(stream):
    """The stream's sectors come first, then the directory's, and then those of the table of sectors."""
    end, free = 0xFFFFFFFE, 0xFFFFFFFF
    count = max(8, -(-len(stream) // 512))
    tables = count // 120 + 1
    following = [*range(1, count), end, end, *[0xFFFFFFFD] * tables]
    following += [free] * (128 * tables - len(following))
    listed = [*range(count + 1, count + 1 + tables), *[free] * (109 - tables)]

    def entry(name, kind, child, start, size):
        fields = name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, free, free, child, start, size
        return struct.pack("<64sHBB3I36xIQ", *fields)

    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack("<16x5H10x", 0x3E, 3, 0xFFFE, 9, 6)
    header += struct.pack("<117I", tables, count, 0, 4096, end, 0, end, 0, *listed)
    directory = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 0, 512 * count)
    table = struct.pack(f"<{len(following)}I", *following)
    return header + stream.ljust(512 * count, b"\0") + directory.ljust(512, b"\0") + table
