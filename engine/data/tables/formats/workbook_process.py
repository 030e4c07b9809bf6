"""A program that reads a workbook on standard input and prints its sheets as lines of JSON.

The library lays out each sheet as a full rectangle, so one stray cell in a far corner makes it ask for
gigabytes and abort. In a process of its own, that cannot take the dashboard down. The first line lists the sheets, so
that the caller can tell which one was fatal. The program imports nothing of ours, so that it starts at once.
"""

import contextlib
import csv
import io
import json
import re
import sys
from datetime import datetime, time, timedelta
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_MOST_MEMORY = 2**30
_TITLE_ROWS = 100
_AS_IF_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def _text(cell: object) -> object:
    if isinstance(cell, float):
        text = str(int(cell) if cell.is_integer() and abs(cell) < 1e16 else cell)
        return f"{text}0" if text[-4:-3] == "." and _AS_IF_THOUSANDS.fullmatch(text) else text  # only text is in doubt
    if isinstance(cell, timedelta):
        return f"{_text(cell / timedelta(hours=1))} h"
    return cell.date() if isinstance(cell, datetime) and cell.time() == time() else cell


def _sheet(sheet: CalamineSheet, most_bytes: int, most_rows: int, most_columns: int) -> dict[str, Any]:
    found = {"rows": sheet.height, "columns": sheet.width, "text": ""}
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
        if text.tell() > most_bytes:
            break
    return found | {"text": text.getvalue(), "first_column": left}


def _print_sheets(most_bytes: int, most_rows: int, most_columns: int, wanted: str | None) -> None:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = [about for about in workbook.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
    print(json.dumps([about.name for about in sheets]), flush=True)
    for about in sheets:
        found: dict[str, Any] = {"name": about.name, "hidden": about.visible != SheetVisibleEnum.Visible}
        if most_bytes >= 0 and (wanted or about.name).casefold() == about.name.casefold():
            found |= _sheet(workbook.get_sheet_by_name(about.name), most_bytes, most_rows, most_columns)
            most_bytes -= len(found["text"])
        print(json.dumps(found), flush=True)


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        for limit, most in ((resource.RLIMIT_AS, _MOST_MEMORY), (resource.RLIMIT_CORE, 0)):
            with contextlib.suppress(ValueError, OSError):  # a lower limit is already set, or none can be
                resource.setrlimit(limit, (most, most))
    try:
        _print_sheets(*json.loads(sys.argv[1]))
    except PasswordError:
        print("null")
        sys.exit(1)
