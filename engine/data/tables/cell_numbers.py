"""A column of text as numbers, whichever way its decimals and thousands are marked.

Babel judges which decimal mark a cell allows, and Arrow converts. Babel is slow, so it sees each form (1,111.1) once.
"""

import contextlib
import re
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.arrays import Flags, Floats
from ...core.errors import InputError
from .cells import DURATION, NUMBER, UNIT, Column, as_plain, in_ascii_forms, is_empty, matches, mostly, refuse_cells
from .reading import DECIMAL_MARKS, ChoiceQuestion
from .table import Table

_LARGEST = 1e15
_EXPECTED = "a usable number", "1234.5"
_LOCALES = {"point": ("en", "en_IN"), "comma": ("de",)}
_NUMERALS = re.compile(r"[-+]?[\d.,][\d.,' ]{0,60}([eE][-+]?\d{1,4})?")
_EITHER = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"


def read_numbers(table: Table, column: Column, decimal: str | None) -> tuple[Floats, list[str], str | None]:
    """The numbers (NaN where empty), notes on them, and the decimal mark taken if a cell such as 1,234 depends on it.

    That mark is the given one, or else the one that the table's numbers show. Asks if none does.
    """
    is_plain = (plain := as_plain(column, pa.float64())) is not None and not (np.abs(plain) > _LARGEST).any()
    if is_plain and (table.exact_points or not matches(column, _EITHER).any()):
        return np.asarray(plain), [], None
    values, filled, notes, mark = np.full(len(column), np.nan), ~is_empty(column), list[str](), None
    text = in_ascii_forms(column[filled])
    if (durations := matches(text, DURATION)).any():
        refuse_cells(table.name, text[~durations & ~matches(text, r"\d+")], *_EXPECTED)
        parts = text.str.split(":", expand=True).astype(float).fillna(0).to_numpy()
        values[filled] = parts @ 60.0 ** -np.arange(parts.shape[1])
        example = text[durations].iloc[0]
        notes.append(f"Times such as {example!r} in column {column.name!r} were read as hours and minutes.")
    else:
        point, comma = _marks_allowed(text := _without_unit(table, text, notes))
        refuse_cells(table.name, text[~point & ~comma], *_EXPECTED)
        either = matches(text, _EITHER)
        if either.any() and (mark := decimal or _decimal_mark(table, text, either, notes)) == "comma":
            point &= ~either | (table.exact_points & ~matches(text, ".*,.*"))
        text = text.str.replace(",", "").where(point, text.str.replace(".", "").str.replace(",", "."))
        values[filled] = text.str.replace(" ", "").str.replace("'", "").astype("float64[pyarrow]").to_numpy(float)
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


def _marks_allowed(text: Column) -> list[Flags]:
    """Whether each cell is a number with a decimal point, and whether it is one with a decimal comma."""
    cells = pa.table({"cells": pa.array(text, pa.large_string())})["cells"].combine_chunks()
    ones = pa.py_buffer(cells.buffers()[2].to_pybytes().translate(bytes.maketrans(b"0123456789", b"1" * 10)))
    forms = pa.Array.from_buffers(cells.type, len(cells), [*cells.buffers()[:2], ones], offset=cells.offset)
    # A leading zero, as in 0,125, rules out thousands, so such a cell is shown as a form with one.
    forms = pc.if_else(matches(text, "[-+]?0.*"), pc.replace_substring(forms, "1", "01", max_replacements=1), forms)
    distinct, form_of = (coded := forms.dictionary_encode()).dictionary.to_pylist(), coded.indices.to_numpy()
    distinct = [form if _NUMERALS.fullmatch(form) else "" for form in distinct]  # so that the cache keeps no one's text
    return [np.array([_is_number(form, mark) for form in distinct], bool)[form_of] for mark in _LOCALES]


@lru_cache(1024)
def _is_number(form: str, mark: str) -> bool:
    from babel.numbers import get_group_symbol, parse_decimal  # not at start-up, which it would slow

    for locale in _LOCALES[mark]:
        grouped = form if (group := get_group_symbol(locale)) in form else re.sub("[ ']", group, form)
        with contextlib.suppress(ValueError, ArithmeticError):
            return parse_decimal(grouped.lstrip("+-"), locale, strict=True).is_finite()
    return False


def _marks_shown(text: Column) -> set[str]:
    """The decimal marks of the cells that can be read in only one way."""
    point, comma = _marks_allowed(text)
    return {mark for mark, only in (("point", point & ~comma), ("comma", comma & ~point)) if only.any()}


def _decimal_mark(table: Table, text: Column, either: Flags, notes: list[str]) -> str:
    with_comma = text[either & matches(text, ".*,.*")]
    if table.exact_points and with_comma.empty:
        return "point"
    others = (table.cells[header].iloc[:1000] for header in table.headers[:50] if mostly(table.cells[header], NUMBER))
    shown = _marks_shown(text) or set[str]().union(*map(_marks_shown, others))
    if len(shown) == 1 and (table.separator or shown != {"point"}):  # a workbook's own numbers all have points
        return shown.pop()
    # Beside 674, the point in 1.934 may well mark thousands.
    if table.separator == "," and with_comma.empty and not matches(text, r"[1-9]\d\d").any():
        return "point"
    row, cell = next(iter((text[either] if with_comma.empty else with_comma).items()))
    small, large = float(cell.replace(",", ".")), int(cell.replace(",", "").replace(".", ""))
    if table.separator == "," and len(with_comma) and not (shown or either.all()):  # smaller numbers are left bare
        notes.append(f"Numbers such as {cell!r} in column {text.name!r} were read as {large}, with a decimal point.")
        return "point"
    question = f"{table.name}, row {row}: is {cell!r} in column {text.name!r} {small:g} or {large}?"
    raise ChoiceQuestion(f"{question} Its mark could be for decimals or for thousands.", "decimal", DECIMAL_MARKS)
