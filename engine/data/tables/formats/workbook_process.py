"""A program that reads a workbook on standard input and prints its sheets as lines of JSON.

The library lays out each sheet as a full rectangle, so one stray cell in a far corner makes it ask for
gigabytes and abort. In a process of its own, that cannot take the dashboard down. Each sheet is announced
before it is opened, so that the caller knows which one was fatal and can start again after it. The program imports
nothing of ours, so that it starts at once. Arguments: the most bytes, rows and columns, and the sheets to pass over.
"""

import contextlib
import csv
import io
import json
import re
import sys
import zipfile
from collections.abc import Callable, Iterator
from datetime import datetime, time, timedelta
from functools import partial
from itertools import islice
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_MOST_MEMORY = 2**30
_TITLE_ROWS = 100
_GROUPED_BY_POINTS = re.compile(r"\s*[-+]?[1-9]\d{0,2}\.\d{3}\+?\s*")
_ODS_PARTS = ("mimetype", "META-INF/manifest.xml", "content.xml")
_ODS_SHEET_START = re.compile(rb"<table:table\s")
_ATTRIBUTES = re.compile(rb"""(?:[^>"']|"[^"]*"|'[^']*')*+>""")
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
# A BoundSheet8 record: its length, where the sheet's cells start, its state and kind, and its name's length and width.
_XLS_SHEET_ENTRY = re.compile(rb"(?s)\x85\x00(?=(.)\x00(....)[\x00-\x02]\x00(.)([\x00\x01]))")

Opener = Callable[[], CalamineSheet]


def _text(cell: object) -> object:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and abs(cell) < 1e16 else cell
    if isinstance(cell, timedelta):
        return cell / timedelta(hours=1)
    return cell.date() if isinstance(cell, datetime) and cell.time() == time() else cell


def _sheet(sheet: CalamineSheet, most_bytes: int, most_rows: int, most_columns: int) -> dict[str, Any]:
    found = {"rows": sheet.height, "columns": sheet.width, "text": "", "exact_points": True}
    if not sheet.start or sheet.height > most_rows + _TITLE_ROWS or sheet.width > most_columns:
        return found
    rows, (top, left) = sheet.to_python(), sheet.start
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():
        if first >= top and 0 <= column - left < sheet.width:  # a name merged down its rows belongs to each
            for row in rows[first - top + 1 : last - top + 1]:
                row[column - left] = rows[first - top][column - left]
    text = io.StringIO()
    text.write("\n" * top)
    writer = csv.writer(text, lineterminator="\n")
    for row in rows:
        if row.count("") == len(row):  # a million rows of separators would use up the limit on bytes
            text.write("\n")
            continue
        writer.writerow(map(_text, row))
        if any(isinstance(cell, str) and _GROUPED_BY_POINTS.fullmatch(cell) for cell in row):
            found["exact_points"] = False
        if text.tell() > most_bytes:
            break
    return found | {"text": text.getvalue(), "first_column": left}


def _open(content: bytes) -> CalamineWorkbook:
    return CalamineWorkbook.from_filelike(io.BytesIO(content))


def _worksheets(content: bytes) -> Iterator[tuple[str, bool, Opener]]:
    """Each sheet's name, whether it is hidden, and how to open it."""
    ods, is_xls = _ods_parts(content), content.startswith(_XLS_SIGNATURE)

    # The library lays out all of an ods or xls file on opening it, so each sheet comes from a copy without the others.
    def with_only(position: int | None = None, name: str | None = None) -> CalamineWorkbook:
        if ods:
            return _open(_ods_with_cells_of(ods, position))
        return _open(_xls_with_cells_of(content, name) if is_xls else content)

    def sheet(position: int, name: str) -> CalamineSheet:
        return (with_only(position, name) if ods or is_xls else workbook).get_sheet_by_index(position)

    workbook = with_only()
    for position, about in enumerate(workbook.sheets_metadata):
        if about.typ == SheetTypeEnum.WorkSheet:
            yield about.name, about.visible != SheetVisibleEnum.Visible, partial(sheet, position, about.name)


def _xls_with_cells_of(content: bytes, wanted: str | None) -> bytes:
    """Every other sheet is pointed at the start of the workbook's records, where there are no cells."""
    copy = bytearray(content)
    for entry in _XLS_SHEET_ENTRY.finditer(content):
        length, letters, is_wide = (entry[group][0] for group in (1, 3, 4))
        name = content[entry.end(4) : entry.end(4) + length - 8] if length == 8 + (letters << is_wide) else b""
        if name and name.decode("utf-16-le" if is_wide else "latin-1", "replace") != wanted:
            copy[slice(*entry.span(2))] = bytes(4)
    return bytes(copy)


def _ods_parts(content: bytes) -> dict[str, bytes]:
    """Empty for any other kind of workbook."""
    if not content.startswith(b"PK"):
        return {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        return {name: archive.read(name) for name in _ODS_PARTS if name in names and "content.xml" in names}


def _ods_with_cells_of(parts: dict[str, bytes], wanted: int | None) -> bytes:
    head, *sheets = _ODS_SHEET_START.split(parts["content.xml"])
    for position, sheet in enumerate(sheets):
        cells, end, rest = sheet.partition(b"</table:table>")
        if end and position != wanted and (opening := _ATTRIBUTES.match(cells)):
            sheets[position] = opening[0] + end + rest
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        for name, part in (parts | {"content.xml": b"<table:table ".join([head, *sheets])}).items():
            archive.writestr(name, part)
    return copy.getvalue()


def _print_sheets(most_bytes: int, most_rows: int, most_columns: int, passed_over: int) -> None:
    for name, hidden, opener in islice(_worksheets(sys.stdin.buffer.read()), passed_over, None):
        print(json.dumps({"name": name, "hidden": hidden}), flush=True)
        sheet = _sheet(opener(), most_bytes, most_rows, most_columns)
        print(json.dumps(sheet), flush=True)
        if (most_bytes := most_bytes - len(sheet["text"])) < 0:
            break


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        for limit, most in ((resource.RLIMIT_AS, _MOST_MEMORY), (resource.RLIMIT_CORE, 0)):
            with contextlib.suppress(ValueError, OSError):  # a lower limit is already set, or none can be
                resource.setrlimit(limit, (most, most))
    try:
        _print_sheets(*map(int, sys.argv[1:]))
    except PasswordError:
        sys.exit("password")
