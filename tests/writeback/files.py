"""Looking inside xlsx files, and making unusual ones."""

import io
import re
import zipfile

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
SHEET = "xl/worksheets/sheet1.xml"


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return file.getvalue()


def rewritten(data, change, only=None):
    """The file with `change` applied to the text of every part, or of one."""
    parts = parts_of(data)
    return zipped(
        {name: change(xml.decode()) if only in (None, name) else xml for name, xml in parts.items()}
    )


def with_calc_chain(data):
    """XlsxWriter writes no chain. This one lists C1 of the first sheet."""
    link = (
        '<Relationship Id="rId99" Target="calcChain.xml" '
        'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/calcChain"/>'
    )
    kind = (
        '<Override PartName="/xl/calcChain.xml" '
        'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.calcChain+xml"/>'
    )
    data = rewritten(data, lambda xml: xml.replace("</Rel", link + "</Rel"), "xl/_rels/workbook.xml.rels")
    data = rewritten(data, lambda xml: xml.replace("</Types", kind + "</Types"), "[Content_Types].xml")
    chain = f'<calcChain xmlns="{MAIN}"><c r="C1" i="1"/></calcChain>'
    return zipped(parts_of(data) | {"xl/calcChain.xml": chain})


def without_formulas(data):
    """As after pasting every sheet over itself as values."""
    return rewritten(data, lambda xml: re.sub(r"<f\b[^>]*?(/>|>[^<]*</f>)", "", xml))
