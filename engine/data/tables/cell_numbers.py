"""A column of text as numbers, whichever way its decimals and thousands are marked.

Arrow converts them. The patterns only tell which marks a cell allows, since pandas, told of thousands, reads 1,5 as 15,
and Babel's strict parser takes several times as long for one column as all the reading does.
"""

import contextlib

import numpy as np
import pandas as pd
import pyarrow as pa

from ...core.arrays import Flags, Floats
from ...core.errors import InputError
from .cells import DURATION, NUMBER, UNIT, Column, filled_sample, in_ascii_forms, is_empty, matches, refuse_cells
from .reading import DECIMAL_MARKS, ChoiceQuestion
from .table import Table

_LARGEST = 1e15
_EXPECTED = "a usable number", "1234.5"
_EXPONENT = r"(?:[eE][-+]?\d+)?"
_PLAIN = rf"[-+]?(?:\d+\.?\d*|\.\d+){_EXPONENT}"
_POINT = rf"{_PLAIN}|[-+]?[1-9]\d{{0,2}}(?:(?:,\d{{2,3}})*,\d{{3}}|(?:[ ']\d{{3}})+)(?:\.\d*)?"
_COMMA = rf"[-+]?(?:(?:\d+,?\d*|,\d+){_EXPONENT}|[1-9]\d{{0,2}}(?:[. ']\d{{3}})+(?:,\d*)?)"
_EITHER = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"


def read_numbers(table: Table, column: Column, decimal: str | None) -> tuple[Floats, list[str], str | None]:
    """The numbers (NaN where empty), notes on them, and the decimal mark taken if a cell such as 1,234 depends on it.

    That mark is the given one, or else the one that the table's numbers show. Asks if none does.
    """
    with contextlib.suppress(pa.ArrowInvalid):  # most columns need only the library
        values = np.array(pa.array(column.mask(column.eq(""))).cast(pa.float64()))
        if not (np.abs(values) > _LARGEST).any() and (table.exact_points or not matches(column, _EITHER).any()):
            return values, [], None
    values, filled, notes, mark = np.full(len(column), np.nan), ~is_empty(column), list[str](), None
    text = in_ascii_forms(column[filled])
    if (durations := matches(text, DURATION)).any():
        refuse_cells(table.name, text[~durations & ~matches(text, r"\d+")], *_EXPECTED)
        parts = text.str.split(":", expand=True).astype(float).fillna(0).to_numpy()
        values[filled] = parts @ 60.0 ** -np.arange(parts.shape[1])
        example = text[durations].iloc[0]
        notes.append(f"Times such as {example!r} in column {column.name!r} were read as hours and minutes.")
    else:
        text = _without_unit(table, text, notes)
        comma, either = ~matches(text, _POINT), matches(text, _EITHER)
        refuse_cells(table.name, text[comma][~matches(text[comma], _COMMA)], *_EXPECTED)
        if either.any() and (mark := decimal or _decimal_mark(table, text, either, notes)) == "comma":
            comma |= either & ~(table.exact_points & ~matches(text, ".*,.*"))
        text = text.mask(comma, text.str.replace(".", "").str.replace(",", ".")).str.replace("[, ']", "", regex=True)
        values[filled] = text.astype("float64[pyarrow]").to_numpy(float)
    refuse_cells(table.name, column[np.abs(values) > _LARGEST], *_EXPECTED)
    return values, notes, mark


def _without_unit(table: Table, text: Column, notes: list[str]) -> Column:
    """The cells less a unit that all of them have, and with a ledger's (5) and 5- as -5."""
    if len(text) and matches(text, rf"{NUMBER} ?{UNIT}").all():
        text, units = (text.str.replace(part, "", regex=True) for part in (rf" ?{UNIT}$", rf"^{NUMBER} ?"))
        if (other := units.str.lower().str.rstrip("s.") != units.iloc[0].lower().rstrip("s.")).any():
            raise InputError(
                f"{table.name}, row {other.idxmax()}: column {text.name!r} mixes the units {units.iloc[0]!r} and "
                f"{units[other].iloc[0]!r}. Convert them to one unit."
            )
        notes.append(f"The numbers in column {text.name!r} are in the unit {units.iloc[0]!r}.")
    return text.str.replace(r"^(?:\(([\d.,]+)\)|([\d.,]+)-)$", r"-\1\2", regex=True)


def _marks_shown(text: Column) -> set[str]:
    """The decimal marks of the cells that can be read in only one way."""
    point, comma = matches(text, _POINT), matches(text, _COMMA)
    return {mark for mark, only in (("point", point & ~comma), ("comma", comma & ~point)) if only.any()}


def _decimal_mark(table: Table, text: Column, either: Flags, notes: list[str]) -> str:
    with_comma = text[either & matches(text, ".*,.*")]
    if table.exact_points and with_comma.empty:
        return "point"
    samples = (pd.Series(filled_sample(table.cells[header]), dtype=str) for header in table.headers[:50])
    others = (_marks_shown(sample) for sample in samples if matches(sample, NUMBER).sum() > 0.8 * len(sample))
    shown = _marks_shown(text) or set[str]().union(*others)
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
