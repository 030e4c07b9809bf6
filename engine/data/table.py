"""The one table reader: from a file's bytes to cells of text, and from a column to numbers."""

import csv
import hashlib
import io
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path

import charset_normalizer
import pandas as pd

from ..core.arrays import Integers
from ..core.errors import InputError

MOST_BYTES = 100 * 2**20
MOST_ROWS = 2_000_000
MOST_COLUMNS = 500
_SEPARATORS = ",;\t|"


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    digest: str
    """Of the file's bytes, for cache keys."""
    cells: pd.DataFrame
    """Trimmed text under unique headers. The index is the row number that a spreadsheet shows."""
    separator: str
    notes: tuple[str, ...] = ()
    set_aside: Mapping[str, Integers] = field(default_factory=dict)
    sheet: str | None = None
    index_headers: tuple[str, ...] = ()
    exact_points: bool = False

    @property
    def headers(self) -> list[str]:
        return list(self.cells.columns)

    @property
    def rows(self) -> Integers:
        return self.cells.index.to_numpy()

    @cached_property
    def filled_headers(self) -> list[str]:
        return [header for header in self.headers if self.cells[header].ne("").any()]


def read_bytes(path: Path) -> bytes:
    """A file's content, cut off just past the size limit."""
    try:
        with path.open("rb") as file:
            return file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None


def read_table(content: bytes, name: str) -> Table:
    if len(content) > MOST_BYTES:
        raise InputError(f"{name} is over the limit of 100 MB. Remove columns or units that are not needed.")
    text, notes = _decode(content, name)
    separator, header_row, width = _layout(text, name)
    if width > MOST_COLUMNS:
        raise InputError(f"{name} has {width:,} columns, over the limit of {MOST_COLUMNS}. Remove unused ones.")
    cells = _cells(text, name, separator, header_row, width)
    if header_row > 1:
        notes += (f"The headers of {name} were taken from row {header_row}; the rows above were passed over.",)
    return Table(name, hashlib.sha256(content).hexdigest(), cells, separator, notes)


def _decode(content: bytes, name: str) -> tuple[str, tuple[str, ...]]:
    if b"\0" not in content[:1000]:
        try:
            return content.decode("utf-8-sig"), ()
        except UnicodeDecodeError:
            pass
    guess = charset_normalizer.from_bytes(content).best()
    if guess is None or "\0" in str(guess):
        raise InputError(f"{name} is not a text table. Save it as CSV and try again.")
    if guess.encoding.startswith("utf"):
        return str(guess), ()
    return str(guess), (
        f"{name} is not UTF-8, so it was read as {guess.encoding}. If names look wrong, save it as UTF-8.",
    )


def _layout(text: str, name: str) -> tuple[str, int, int]:
    """The separator, the header's row number and the width that most of the first rows share."""
    layouts = []
    for separator in _SEPARATORS:
        try:
            rows = list(islice(csv.reader(io.StringIO(text[:1_000_000], None), delimiter=separator), 50))
        except csv.Error:
            continue
        widths = Counter(len(row) for row in rows if any(cell.strip() for cell in row))
        if not widths:
            continue
        width, agreeing = widths.most_common(1)[0]
        header = next(
            (n for n, row in enumerate(rows) if 2 * sum(bool(cell.strip()) for cell in row) > min(width, 4)),
            0,
        )
        layouts.append(((width > 1, agreeing, width), (separator, header + 1, max(width, len(rows[header])))))
    if not layouts:
        raise InputError(f"{name} holds no table. It needs a row of headers, and rows of values below it.")
    return max(layouts, key=lambda layout: layout[0])[1]


def _cells(text: str, name: str, separator: str, header_row: int, width: int) -> pd.DataFrame:
    try:
        cells = pd.read_csv(
            io.StringIO(text, None),
            sep=separator,
            names=range(width),
            skiprows=header_row - 1,
            nrows=MOST_ROWS + 2,
            dtype=str,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        line = re.search(r"fields in line (\d+)", str(error))
        fault = f"row {line[1]} has more cells than there are headers" if line else "a quote is never closed"
        raise InputError(f"{name}: {fault}. Check its separators and quotes.") from None
    if len(cells) > MOST_ROWS + 1:
        raise InputError(f"{name} is over the limit of {MOST_ROWS:,} rows. Keep fewer units or fewer readings.")
    cells = cells.apply(lambda column: column.str.strip())
    cells.index = pd.RangeIndex(header_row, header_row + len(cells))
    cells.columns = pd.Index(_unique(cells.iloc[0].tolist()))
    cells = cells.iloc[1:]
    filled: pd.DataFrame = cells[cells.ne("").any(axis=1)]
    if filled.empty:
        raise InputError(f"{name} has headers but no rows. Add rows of values below the headers.")
    return filled


def _unique(headers: list[str]) -> list[str]:
    unique: list[str] = []
    for position, header in enumerate(headers, 1):
        while not header or header in unique:
            header = f"{header} (column {position})".strip()
        unique.append(header)
    return unique
