"""Likely columns for a role, judged by their values when the headers say nothing."""

from collections.abc import Collection

from ...tables.cells import DURATION, NUMBER, UNIT, mostly
from ...tables.table import Table
from .profiles import holds_dates, measurement_objection, whole_numbers

Taken = Collection[str | None]


def free_columns(table: Table, taken: Taken) -> list[str]:
    """The filled columns that are not taken, and are no index."""
    return [header for header in table.filled_headers if header not in taken and header not in table.index_headers]


def number_columns(table: Table, taken: Taken) -> list[str]:
    """The free columns that hold numbers."""
    pattern = rf"(?:{NUMBER} ?(?:{UNIT})?|{DURATION}) ?\+?"
    return [header for header in free_columns(table, taken) if mostly(table.cells[header], pattern)]


def variety(table: Table, header: str) -> float:
    """The share of cells that differ from all before them."""
    column = table.cells[header].iloc[:100_000]
    return column.nunique() / len(column)


def most_varied(table: Table, taken: Taken) -> str | None:
    """The column most like a measurement, if any is. Of equals the last, since names and times come first."""
    headers = sorted(number_columns(table, taken), key=lambda header: variety(table, header))
    return next((header for header in reversed(headers) if not measurement_objection(table, header)), None)


def unit_column(table: Table, taken: Taken) -> str | None:
    """Names that repeat, or else the first whole numbers that do."""
    numbers = number_columns(table, taken)
    repeating = [header for header in free_columns(table, taken) if variety(table, header) <= 0.5]
    repeating = [header for header in repeating if not holds_dates(table, header)]
    names = [header for header in repeating if header not in numbers]
    return next(iter(names or [header for header in repeating if len(whole_numbers(table, header))]), None)
