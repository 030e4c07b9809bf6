"""The user's general means of shaping a table: choosing rows by value, and ignoring, filling or joining columns."""

import difflib
import re
from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from ....core.arrays import Flags
from ....core.errors import InputError
from ...tables.cells import NO_VALUE, Column, is_empty, plain_word
from ...tables.reading import Reading, quoted
from ...tables.table import Table

EMPTY = "(empty)"
JOINT = "+"
_MOST_VALUES_LISTED = 100


def spelled_header(table: Table, header: str) -> str:
    """A header as the file spells it, whatever its letter case. Raises `InputError` if there is no such column."""
    alike = [name for name in table.headers if name.casefold() == header.casefold()]
    if header not in alike and len(alike) != 1:
        raise InputError(f"{table.name} has no column {header[:80]!r}. The headers are {quoted(table.headers, 40)}.")
    return header if header in alike else alike[0]


def parts_of(table: Table, header: str) -> list[str]:
    """The two columns that a header such as "site+asset" joins, or else the header alone."""
    names = {name.casefold(): name for name in table.headers}
    for joint in re.finditer(re.escape(JOINT), header):
        parts = [names.get(part.strip().casefold(), "") for part in (header[: joint.start()], header[joint.end() :])]
        if all(parts):
            return parts
    return [header]


def with_joined(table: Table, headers: Iterable[str | None]) -> Table:
    """With a column for each of the `headers` that joins two. It is empty where either is."""
    joined = {}
    for header in headers:
        if header and header not in table.headers and len(parts := parts_of(table, header)) == 2:
            first, second = (table.cells[part] for part in parts)
            joined[header] = (first + " " + second).mask(is_empty(first) | is_empty(second), "")
    return replace(table, cells=table.cells.assign(**joined)) if joined else table


def filled_down(table: Table, headers: Iterable[str]) -> Table:
    """With the empty cells of these columns filled from above."""
    columns = (table.cells[spelled_header(table, header)] for header in headers)
    filled = {str(column.name): column.mask(column.eq("")).ffill().fillna("") for column in columns}
    return replace(table, cells=table.cells.assign(**filled)) if filled else table


def _without_rows(table: Table, flags: Flags, reason: str) -> Table:
    """Without the flagged rows, which are counted under a reason that follows the word "rows"."""
    if not flags.any():
        return table
    if flags.all():
        raise InputError(f"{table.name} has only rows {reason}, so none is left. Choose other rows.")
    return replace(table, cells=table.cells[~flags], set_aside={**table.set_aside, reason: table.rows[flags]})


def word_of(cell: str) -> str:
    """A cell as it is compared with a value that the user gives."""
    return EMPTY if cell.lower() in NO_VALUE else plain_word(cell)


def unit_keys(names: pd.Index) -> pd.Index:
    """Names of units as they are matched: 'P-7' is 'p7', and a spreadsheet's 007 or 7.0 is 7."""
    keys = names.astype("str").str.lower().str.replace(r"([a-z])[-_ ]+(\d)", r"\1\2", regex=True)
    return keys.str.replace(r"^0*(\d+?)(?:\.0)?$", r"\1", regex=True)


def codes_in(cell: str) -> set[str]:
    """The cell as a whole, and each of several codes in it, as in "TECO NCMP" or "leak; noise"."""
    are_codes = re.fullmatch(r"[A-ZÄÖÜ\d]{3,5}( +[A-ZÄÖÜ\d]{3,5})+", cell) and not cell.startswith(("NOT ", "NON "))
    return {word_of(cell), *(plain_word(part) for part in re.split(" +" if are_codes else r" *[,;|] *", cell))}


def tally(column: Column) -> dict[str, int]:
    """The number of rows with each value, the commonest first."""
    counts: dict[str, int] = {}
    for cell, rows in column.value_counts().head(_MOST_VALUES_LISTED).items():
        value = EMPTY if word_of(str(cell)) == EMPTY else str(cell)
        counts[value] = counts.get(value, 0) + int(rows)
    return counts


def listed(values: dict[str, int], most: int = 8) -> str:
    """Values with their numbers of rows, for a sentence."""
    said = [f"{'nothing' if value == EMPTY else repr(value[:40])} ({rows:,})" for value, rows in values.items()]
    return ", ".join(said[:most]) + (f" and {len(said) - most} more" if len(said) > most else "")


def refuse_misspelled(name: str, column: Column, values: Collection[str], present: set[str]) -> None:
    """Raise `InputError` for a value that nearly matches one that is `present`. Another export may well lack one."""
    given = {word_of(value) for value in values}
    for value in (value for value in values if word_of(value) not in present):
        if difflib.get_close_matches(word_of(value), sorted(present - given)[:1000], 1, 0.85):
            raise no_such_value(name, column, value)


def no_such_value(name: str, column: Column, value: str) -> InputError:
    """The error for a value that the column lacks."""
    return InputError(f"{name}: column {column.name!r} has no value {value[:80]!r}. Use {quoted(list(tally(column)))}.")


def selected(table: Table, reading: Reading) -> Table:
    """With only the rows that the user chose."""
    whole = table
    if reading.hidden_rows == "skip":
        table = _without_rows(table, np.isin(table.rows, table.hidden_rows), "hidden in the workbook")
    for keeps, by_header in ((True, reading.where), (False, reading.where_not)):
        for header, values in by_header.items():
            column = whole.cells[spelled_header(whole, header)]
            positions, cells = pd.factorize(column)
            codes, wanted = [codes_in(cell) for cell in cells.tolist()], {word_of(value) for value in values}
            refuse_misspelled(table.name, column, values, set().union(*codes))
            has_value = np.array([bool(wanted & own) for own in codes])[positions]
            if values and not has_value.any():
                if keeps:
                    raise no_such_value(table.name, column, values[0])
                table = replace(table, notes=(*table.notes, f"No row has {quoted(list(values))} in {column.name!r}."))
            reason = f"whose {column.name!r} is {'not ' * keeps}{quoted(list(values), 5, ' or ')}"
            table = _without_rows(table, (has_value != keeps)[np.isin(whole.rows, table.rows)], reason)
    return table
