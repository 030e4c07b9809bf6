"""The one table reader: from a file's bytes, in any of the forms that we take, to cells of text."""

import hashlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...core.arrays import Integers
from ...core.errors import InputError
from . import limits
from .decoding import ENCODINGS, clean, decode
from .delimited import MARKS, NO_SEPARATOR, SEPARATED_BY, SEPARATOR_NAMES, find_separator, read_cells
from .formats.markup import read_markup
from .formats.unpacking import is_parquet, is_workbook, unpack
from .formats.workbook import read_sheets
from .layout import MOST_TITLE_ROWS, Known, Layout, as_column, find_layout, is_list
from .reading import SEPARATORS, ChoiceQuestion, Reading, quoted
from .untidy import UNITS_ROW, is_row_numbering, split_off_extras

_LONGEST_HEADER = 120
RECALCULATE = "Open the workbook in a spreadsheet program and save it."


@dataclass(frozen=True, eq=False)
class Table:
    """A file's cells, and what was learned of its form on the way to them."""

    name: str
    digest: str
    """Of the file's bytes, for cache keys."""
    cells: pd.DataFrame
    """Trimmed text under unique headers. The index is the row number that a spreadsheet shows."""
    separator: str
    """Empty for a workbook or a Parquet file."""
    notes: tuple[str, ...] = ()
    set_aside: Mapping[str, Integers] = field(default_factory=dict)
    """The numbers of rows that are not data, by reason."""
    index_headers: tuple[str, ...] = ()
    """Columns that only number the rows."""
    encoding: str | None = None
    """The code page, unless the file is plain Unicode."""
    encoding_guess: str = ""
    """A note that says so, if the code page was guessed."""
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    exact_points: bool = False
    """Whether the point in a cell such as 1.234 is known to be a decimal mark."""
    units: Mapping[str, str] = field(default_factory=dict)
    """By header, the cell in a row of units below it."""
    hidden_rows: tuple[int, ...] = ()
    """The numbers of the rows of values that the workbook hides."""
    unvalued_headers: tuple[str, ...] = ()
    """Columns with formulas that were never calculated."""
    since_1904: bool = False
    """Whether the workbook counts its days from 1904."""

    @property
    def headers(self) -> list[str]:
        """Of all columns, in order."""
        return list(self.cells.columns)

    @property
    def rows(self) -> Integers:
        """The row numbers that a spreadsheet shows."""
        return self.cells.index.to_numpy()

    @cached_property
    def filled_headers(self) -> list[str]:
        """Of the columns that have anything in them."""
        return [header for header in self.headers if self.cells[header].ne("").any()]


def read_table(content: bytes, name: str, reading: Reading | None = None, known: Known = lambda cell: False) -> Table:
    """Read a file in whichever form its content has. Usual headers, which are `known`, tell a table from notes."""
    reading = reading or Reading()
    unpacked, digest = unpack(content, name), hashlib.sha256(content).hexdigest()
    if is_workbook(unpacked):
        return _from_workbook(unpacked, name, digest, reading, known)
    if reading.sheet:
        raise InputError(f"{name} is not a workbook, so it has no sheet {reading.sheet!r}. Name no sheet.")
    if is_parquet(unpacked):
        return _from_parquet(unpacked, name, digest)
    text, encoding = decode(unpacked, name, reading.encoding)
    del unpacked
    text = as_column(text)
    table = _from_text(text, name, digest, _layout_of(text, name, reading, known))
    if not encoding:
        return table
    note = f"The text was read as {encoding} ({ENCODINGS.get(encoding, 'as chosen')})."
    guess = "" if reading.encoding else f"{note} That is a guess: if names look wrong, choose another encoding."
    return replace(table, encoding=encoding, encoding_guess=guess, notes=(guess or note, *table.notes))


def _layout_of(text: str, name: str, reading: Reading, known: Known) -> Layout | None:
    """Where a text's table stands. Asks if another separator would give more of the usual headers."""
    lines = [line for line in text[:20_000].split("\n") if line.strip()][:100]
    separator = NO_SEPARATOR if is_list(lines, reading.decimal, known) else find_separator(lines)
    layout, chosen = find_layout(text, separator, known), SEPARATED_BY.get(reading.separator or "")
    others = (mark for mark in chosen or MARKS if mark != separator and mark in text[:20_000])
    for other in filter(None, (find_layout(text, mark, known) for mark in others)):
        if layout and chosen and other.known >= layout.known:  # with fewer, the choice is for the pair's other file
            return other
        if layout and other.known > layout.known:
            names = filter(None, map(SEPARATOR_NAMES.get, (other.separator, separator)))
            raise ChoiceQuestion(f"{name}: what separates its cells?", "separator", {n: SEPARATORS[n] for n in names})
    return layout


def _from_workbook(content: bytes, name: str, digest: str, reading: Reading, known: Known) -> Table:
    if not (sheets := read_sheets(content, name, reading.sheet)):
        raise _no_table(name)
    names = {sheet.name: sheet.name for sheet in sheets}
    if not (offered := [sheet for sheet in sheets if sheet.rows]):
        raise ChoiceQuestion(f"{name} has no sheet {reading.sheet!r} with anything in it.", "sheet", names)
    offered = [sheet for sheet in offered if not sheet.hidden] or offered
    layouts = {sheet.name: find_layout(clean(sheet.text), ",", known) for sheet in offered}
    # A sheet with no layout is too large to look into, and may well be the data.
    merits = {key: (min(found.known, 2), found.has_values) if found else (1, True) for key, found in layouts.items()}
    best = [sheet for sheet in offered if merits[sheet.name] == max(merits.values())]
    # The table may go on in a sheet of the same width with no headers.
    bare = (sheet for sheet in offered if (found := layouts[sheet.name]) and found.has_values and not found.headers)
    best += [sheet for sheet in bare if sheet not in best and sheet.columns == best[0].columns and sheet.rows > 3]
    if len(best) > 1:
        rivals = quoted([sheet.name for sheet in best], joint=" or ")
        raise ChoiceQuestion(f"{name}: which sheet holds the data, {rivals}? If both do, join them.", "sheet", names)
    [sheet] = best
    limits.check_shape(name, sheet.rows - MOST_TITLE_ROWS, sheet.columns)
    markup = read_markup(content, sheet.name)
    unvalued = [position - sheet.first_column for position in markup.unvalued_columns]
    table = _from_text(clean(sheet.text), name, digest, layouts[sheet.name], unvalued)
    hidden = np.zeros(table.rows[-1] + 1, bool)
    for rows in markup.hidden_rows:
        hidden[rows.start : rows.stop] = True
    notes = [f"Of {len(sheets)} sheets, {sheet.name!r} was read."] * (len(sheets) > 1)
    notes += ["Any rows that the workbook hides could not be told, and are read."] * (not markup.is_known)
    table = replace(table, separator="", notes=(*notes, *table.notes), sheet=sheet.name, sheets=tuple(names))
    hidden_rows = tuple(table.rows[hidden[table.rows]].tolist())
    return replace(table, hidden_rows=hidden_rows, since_1904=markup.since_1904)


def _from_parquet(content: bytes, name: str, digest: str) -> Table:
    from .formats.parquet import read_parquet  # slow to import

    headers, columns, nested = read_parquet(content, name)
    if not headers:
        raise _no_table(name)
    cells = pd.DataFrame(dict(zip(_unique(list(map(clean, headers))), columns, strict=True)))
    cells.index += 2
    notes = (f"These columns hold lists or records, and were passed over: {quoted(nested)}.",) if nested else ()
    numbering = tuple(header for header in cells.columns if is_row_numbering(header, cells[header]))
    return Table(name, digest, cells, "", notes, index_headers=numbering, exact_points=True)


def _no_table(name: str) -> InputError:
    return InputError(f"{name} holds no table. It needs a row of headers, and rows of values below it.")


def _from_text(text: str, name: str, digest: str, layout: Layout | None, unvalued: Collection[int] = ()) -> Table:
    if not layout:
        raise _no_table(name)
    all_cells = cells = read_cells(text, name, layout.separator, layout.first_row, layout.width)
    cells, aside = split_off_extras(cells, layout.headers) if len(cells) else (cells, {})
    if cells.empty and unvalued:
        raise InputError(f"{name}: its formulas have no values. {RECALCULATE}")
    if cells.empty:
        raise InputError(f"{name} has headers but no rows. Add rows of values below the headers.")
    given = layout.headers or [""] * layout.width
    used = [position for position, header in enumerate(given) if header or cells[position].ne("").any()]
    named = dict(zip(used, _unique([given[position] for position in used]), strict=True))
    notes = () if layout.headers else ("There is no row of headers, so the columns are numbered.",)
    if layout.headers and layout.first_row > 1:
        notes = (f"The headers were taken from row {layout.first_row}; the rows above were passed over.",)
    return replace(
        Table(name, digest, cells[used].rename(columns=named), layout.separator, notes, aside),
        index_headers=tuple(named[at] for at in used if layout.headers and is_row_numbering(given[at], cells[at])),
        units={named[at]: all_cells[at][row] for row in aside.get(UNITS_ROW, ()) for at in used},
        unvalued_headers=tuple(named[at] for at in used if at in unvalued and cells[at].isin(["", "0"]).all()),
    )


def _unique(headers: list[str]) -> list[str]:
    unique: list[str] = []
    for position, header in enumerate((" ".join(header.split())[:_LONGEST_HEADER] for header in headers), 1):
        while not header or header in unique:
            header = f"{header} (column {position})" if header else f"column {position}"
        unique.append(header)
    return unique
