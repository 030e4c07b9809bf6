"""A column of text as numbers, whichever way its decimals and thousands are marked."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.arrays import Flags, Floats
from ...core.errors import InputError
from .cells import (
    DURATION,
    NUMBER,
    UNIT,
    Column,
    filled_sample,
    in_ascii_forms,
    is_empty,
    matches,
    mostly,
    refuse_cells,
)
from .reading import DECIMAL_MARKS, ChoiceQuestion
from .table import Table

_LARGEST = 1e15
_EXPECTED = "a usable number", "1234.5"
_EXPONENT = r"(?:[eE][-+]?\d+)?"
_PLAIN = rf"[-+]?(?:\d+\.?\d*|\.\d+){_EXPONENT}"
_POINT = rf"{_PLAIN}|[-+]?[1-9]\d{{0,2}}(?:(?:,\d{{2,3}})*,\d{{3}}|(?:[ ']\d{{3}})+)(?:\.\d*)?"
_COMMA = rf"[-+]?(?:(?:\d+,?\d*|,\d+){_EXPONENT}|[1-9]\d{{0,2}}(?:[. ']\d{{3}})+(?:,\d*)?)"
_LEDGER_NEGATIVE = r"\(([\d.,]+)\)|([\d.,]+)-"
_EITHER = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"


@dataclass(frozen=True)
class Numbers:
    """A column as numbers, with notes on how it was read."""

    values: Floats
    """NaN where a cell is empty."""
    notes: tuple[str, ...] = ()
    decimal: str | None = None
    """The decimal mark taken, if a cell such as 1,234 depends on it."""


def read_numbers(table: Table, column: Column, decimal: str | None) -> Numbers:
    """Read a column with the given decimal mark, or else the one that the table's numbers show. Asks if none does."""
    values, notes, mark = table.typed_values(column, "f"), list[str](), None
    if values is None:
        values, filled = np.full(len(column), np.nan), ~is_empty(column)
        text = in_ascii_forms(column[filled])
        if (durations := matches(text, DURATION)).any():  # how a spreadsheet saves hours as text
            refuse_cells(table.name, text[~durations & ~matches(text, r"\d+")], *_EXPECTED)
            parts = text.str.split(":", expand=True).astype(float).fillna(0).to_numpy()
            values[filled] = parts @ 60.0 ** -np.arange(parts.shape[1])
            example = text[durations].iloc[0]
            notes.append(f"Times such as {example!r} in column {column.name!r} were read as hours and minutes.")
        else:
            text, mark = _plainly_written(table, text, decimal, notes)
            values[filled] = text.astype("float64[pyarrow]").to_numpy(float)
    refuse_cells(table.name, column[np.abs(values) > _LARGEST], *_EXPECTED)
    return Numbers(values, tuple(notes), mark)


def _plainly_written(table: Table, text: Column, decimal: str | None, notes: list[str]) -> tuple[Column, str | None]:
    """The cells with a decimal point and no unit or grouping, and the mark taken if any cell depends on it."""
    is_plain = matches(text, _PLAIN).all()
    if not is_plain and matches(text, rf"{NUMBER} ?{UNIT}").all():
        text, units = (text.str.replace(part, "", regex=True) for part in (rf" ?{UNIT}$", rf"^{NUMBER} ?"))
        if (other := units.str.lower().str.rstrip("s.") != units.iloc[0].lower().rstrip("s.")).any():
            raise InputError(
                f"{table.name}, row {other.idxmax()}: column {text.name!r} mixes the units {units.iloc[0]!r} and "
                f"{units[other].iloc[0]!r}. Convert them to one unit."
            )
        notes.append(f"The numbers in column {text.name!r} are in the unit {units.iloc[0]!r}.")
    comma, either, mark = np.zeros(len(text), bool), matches(text, _EITHER), None
    if not is_plain:
        if matches(text, _LEDGER_NEGATIVE).any():
            text = text.str.replace(f"^(?:{_LEDGER_NEGATIVE})$", r"-\1\2", regex=True)
        comma, either = ~matches(text, _POINT), matches(text, _EITHER)
        refuse_cells(table.name, text[comma & ~matches(text, _COMMA)], *_EXPECTED)
    if either.any() and (mark := decimal or _decimal_mark(table, text, either, notes)) == "comma":
        comma |= either & ~(table.exact_points & ~matches(text, ".*,.*"))
    if comma.any():
        text = text.mask(comma, text.str.replace(".", "").str.replace(",", "."))
    return text if is_plain else text.str.replace(r"[, ']", "", regex=True), mark


def _marks_shown(text: Column) -> set[str]:
    """The decimal marks of the cells that can be read in only one way."""
    point, comma = matches(text, _POINT), matches(text, _COMMA)
    return {mark for mark, only in (("point", point & ~comma), ("comma", comma & ~point)) if only.any()}


def _decimal_mark(table: Table, text: Column, either: Flags, notes: list[str]) -> str:
    with_comma = text[either & matches(text, ".*,.*")]
    if table.exact_points and with_comma.empty:
        return "point"
    others = (table.cells[header] for header in table.headers[:50])
    sample = (cell for other in others if mostly(other, NUMBER) for cell in filled_sample(other))
    shown = _marks_shown(text) or _marks_shown(pd.Series(list(sample), dtype=str))
    if len(shown) == 1 and not (table.exact_points and shown == {"point"}):
        return shown.pop()
    if table.separator == "," and with_comma.empty:
        return "point"
    row, cell = next(iter((text[either] if with_comma.empty else with_comma).items()))
    small, large = float(cell.replace(",", ".")), int(cell.replace(",", "").replace(".", ""))
    if table.separator == "," and not shown and not either.all():  # grouping leaves smaller numbers bare
        notes.append(f"Numbers such as {cell!r} in column {text.name!r} were read as {large}, with a decimal point.")
        return "point"
    question = f"{table.name}, row {row}: is {cell!r} in column {text.name!r} {small:g} or {large}?"
    raise ChoiceQuestion(f"{question} Its mark could be for decimals or for thousands.", "decimal", DECIMAL_MARKS)
