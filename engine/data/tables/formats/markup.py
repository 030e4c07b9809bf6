"""What a sheet's values do not show: hidden rows, formulas that were never calculated, and the origin of dates."""

import io
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

_XLSX_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^<>]*\bhidden="(?:1|true)")[^<>]*\br="(\d{1,7})"')
_XLSX_FORMULA = re.compile(
    rb'<(?:\w+:)?c r="([A-Z]{1,3})\d+"([^<>]*)>\s*<(?:\w+:)?f\b[^<>]*>[^<]*(?:</(?:\w+:)?f>)?\s*'
    rb"(?:<(?:\w+:)?v\b[^<>]*>([^<]*))?"
)
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


@dataclass(frozen=True)
class Markup:
    """Rows are numbered from 1 and columns from 0."""

    hidden_rows: list[range] = field(default_factory=list)
    unvalued_columns: list[int] = field(default_factory=list)
    since_1904: bool = False
    is_known: bool = True
    """False if the workbook's form could not be looked into."""


def read_markup(content: bytes, sheet: str) -> Markup:
    """Look into one sheet of an xlsx, ods or xls workbook whose values have already been read."""
    try:
        if not content.startswith(b"PK"):
            return _of_xls(content, sheet)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if "content.xml" in archive.namelist():
                return _of_ods(archive.read("content.xml"), sheet)
            return _of_xlsx(archive, sheet)
    except Exception:  # xlrd raises errors of any type, and the values are sound whatever this finds
        return Markup(is_known=False)


def _of_xlsx(archive: zipfile.ZipFile, sheet: str) -> Markup:
    book, links = archive.read("xl/workbook.xml"), ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    [entry] = (each for each in ElementTree.fromstring(book).iterfind(".//{*}sheet") if each.get("name") == sheet)
    [link] = (value for key, value in entry.items() if key.endswith("}id"))
    [target] = (each.attrib["Target"] for each in links if each.get("Id") == link)
    xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    hidden = [int(row) for row in _XLSX_HIDDEN_ROW.findall(xml)] if b"hidden=" in xml else []
    # Some programs write 0 for every formula, and ask for a calculation when the workbook is opened.
    placeholders = {b"", b"0"} if re.search(rb'fullCalcOnLoad="(1|true)"', book) else {b""}
    is_valued: dict[bytes, bool] = {}
    for letters, attributes, value in (cell.groups(b"") for cell in _XLSX_FORMULA.finditer(xml)):
        is_valued[letters] = is_valued.get(letters) or value not in placeholders or b't="str"' in attributes
    unvalued = (letters for letters, valued in is_valued.items() if not valued)
    columns = [sum((letter - 64) * 26**place for place, letter in enumerate(name[::-1])) - 1 for name in unvalued]
    return Markup([range(row, row + 1) for row in hidden], columns, bool(re.search(rb'date1904="(1|true)"', book)))


def _of_ods(xml: bytes, sheet: str) -> Markup:
    hidden, number = list[range](), 1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)) if b":visibility=" in xml else ():
        if element.tag == f"{_ODS}table":
            if element.get(f"{_ODS}name") == sheet:
                break
            hidden, number = [], 1
        elif element.tag == f"{_ODS}table-row":
            rows = range(number, number := number + int(element.get(f"{_ODS}number-rows-repeated", 1)))
            hidden += [rows] * (element.get(f"{_ODS}visibility") in ("collapse", "filter"))
        element.clear()
    return Markup(hidden, since_1904=bool(re.search(rb'<table:null-date[^<>]*"1904-01-01"', xml)))


def _of_xls(content: bytes, sheet: str) -> Markup:
    import xlrd  # only this old format needs it

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, on_demand=True, logfile=io.StringIO())
    rows = book.sheet_by_name(sheet).rowinfo_map
    hidden = [range(number + 1, number + 2) for number, row in rows.items() if row.hidden]
    return Markup(hidden, since_1904=bool(book.datemode))
