"""Cutting text into cells."""

import contextlib
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import pandas as pd

from ...core.errors import InputError
from . import limits
from .reading import SEPARATORS

WHITESPACE, NO_SEPARATOR = " ", "\x1f"
MARKS = ",;\t|"
SEPARATED_BY = dict(zip(SEPARATORS, MARKS + WHITESPACE, strict=True))
SEPARATOR_NAMES = {mark: name for name, mark in SEPARATED_BY.items()}
_SAMPLE_ROWS = 200
_CELLS_AT_A_TIME = 500_000


def find_separator(lines: list[str]) -> str:
    """Let CleverCSV choose the separator of a table's first lines, unless one mark alone is in all of them."""
    if len(marks := [mark for mark in MARKS if all(mark in line for line in lines)]) == 1:
        return marks[0]
    import clevercsv  # slow to import

    # Left to itself, it splits "Pump 1;5 355,5" or "failed in place" at the spaces.
    has_marks = re.search(r"[;\t|]|\D,\S|,[^\d\s]", sample := "\n".join(lines[:12] + lines[12:][-12:]))
    keeps_spaces = not has_marks and re.search(r'[\d"] | [\d"]', sample[len(sample) // 2 :])
    dialect = clevercsv.Detector().detect(sample if keeps_spaces else sample.replace(" ", ""), [*SEPARATOR_NAMES])
    return (dialect and dialect.delimiter) or NO_SEPARATOR


def _reader(lines: io.TextIOBase, separator: str, strict: bool = False) -> Iterator[list[str]]:
    spaced = (" ".join(line.split()) for line in lines) if separator == WHITESPACE else lines
    return csv.reader(spaced, delimiter=separator, skipinitialspace=True, strict=strict)


def first_rows(text: str, separator: str) -> list[list[str]]:
    """Enough rows to find the headers in, with trimmed cells."""
    rows = []
    with contextlib.suppress(csv.Error):  # an endless cell: the rows before it still tell
        for row in islice(_reader(io.StringIO(text[:2_000_000]), separator), _SAMPLE_ROWS):
            rows.append([cell.strip() for cell in row])
    return rows


def read_cells(text: str, name: str, separator: str, first_row: int, width: int) -> pd.DataFrame:
    """The rows after `first_row`, by row number. They are read in parts, so that few cells are ever Python strings."""
    top = io.StringIO(text[:2_000_000])
    list(islice(_reader(top, separator), first_row))
    # A spare column takes a trailing separator. The made-up first row stops pandas from taking a long one for an index.
    body = (separator.join("x" * (width + 1)) + "\n" + text[top.tell() :].rstrip()).encode(errors="replace")
    if (rows := body.count(b"\n")) > limits.MOST_ROWS and b'"' in body:  # line breaks within quotes do not count
        with contextlib.suppress(csv.Error):
            lines = io.TextIOWrapper(io.BytesIO(body), "utf-8")
            rows = sum(1 for _ in islice(_reader(lines, separator), 1, limits.MOST_ROWS + 2))
    limits.check_shape(name, rows, width)
    options: dict[str, Any] = {"dtype": str, "na_filter": False, "skip_blank_lines": False, "skipinitialspace": True}
    options |= {"sep": r"\s+" if separator == WHITESPACE else separator, "chunksize": _CELLS_AT_A_TIME // (width + 1)}
    with contextlib.suppress(pd.errors.ParserError):
        with pd.read_csv(io.BytesIO(body), names=range(width + 1), **options) as parts:
            cells: pd.DataFrame = pd.concat(parts).iloc[1:]
        cells.index += first_row
        for tall in (column[column.str.contains("\n")] for _, column in cells.items() if len(cells) < rows):
            for row in tall.index[tall.str.count(re.escape(separator) + "(?! )") == tall.str.count("\n") * (width - 1)]:
                raise InputError(f"{name}, row {row}: a lone quote takes in the rows below it. Remove or replace it.")
        if cells[width].str.strip().eq("").all():
            return pd.DataFrame({position: cells[position].str.strip() for position in range(width)})
    raise _uneven_row(text[top.tell() :], name, separator, first_row, width)


def _uneven_row(body: str, name: str, separator: str, number: int, width: int) -> InputError:
    """Name the first row that does not fit under the headers."""
    with contextlib.suppress(csv.Error):
        for row in _reader(io.StringIO(body), separator, strict=True):
            number += 1
            if len(row) > width + 1 or "".join(row[width:]).strip():
                return InputError(
                    f"{name}: row {number} has more cells than there are headers. Put quotes round any cell that "
                    "holds the separator, add the missing header, or choose another separator."
                )
    return InputError(f"{name}, row {number + 1}: a quote is never closed. Close it or remove it.")
