"""A register's cells as figures: numbers such as "45k", "85%" and "6 h", ranges such as "30k to 90k", and words."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ....core.calendar import calendar_factor, calendar_year
from ...tables.cells import DURATION, NUMBER, in_ascii_forms, is_empty
from ..columns.source import Source
from ..columns.time_units import mixed_units, named_unit, stated_unit
from .dataset import FIGURES, TIME_POWERS

_END = rf"({DURATION}|{NUMBER}) ?([a-z%/ ]*?)"
_CELL = re.compile(rf"{_END}(?: ?(?:to|[-–—]) ?{_END})?")
_CURRENCY = r"[$€£¥₹]|\b(?:usd|eur|gbp)\b"
_SIZES = {"k": 1e3, "thousand": 1e3, "thousands": 1e3, "m": 1e6, "million": 1e6, "millions": 1e6, "%": 0.01}
_UNREAD = ("", "", "", "")


def read_figures(source: Source, role: str) -> tuple[list[Any], list[bool]]:
    """Each row's figure, and whether it is a time or a rate of no stated unit.

    A blank is None, and a cell that is no number stays text. Times with a calendar unit are converted to days.
    """
    column, item = source.text(role), FIGURES.get(role)
    text = in_ascii_forms(column).str.lower().str.replace(_CURRENCY, "", regex=True).str.strip()
    parts = {cell: found.groups("") if (found := _CELL.fullmatch(cell[:80])) else _UNREAD for cell in set(text)}
    first, first_ends, second, second_ends = zip(*map(parts.__getitem__, text), strict=True)
    highs = source.numbers(pd.Series(second, column.index, column.dtype, column.name)) if any(second) else None
    lows = source.numbers(pd.Series(first, column.index, column.dtype, column.name))
    size, units = _size_in_header(source, role, lows), _units_of_rows(source, role)
    words = {label.lower(): word for word, label in item.about.choices.items()} if item else {}
    is_blank = (is_empty(column) & ~np.asarray(column.str.startswith("#"), bool)).tolist()  # #REF! is no blank

    figures: list[Any] = []
    unstated = []
    for row, (cell, low) in enumerate(zip(column.tolist(), lows.tolist(), strict=True)):
        ends = [(low, first_ends[row])]
        if highs is not None and second[row]:  # in "30 to 90k" one ending serves both
            shared = second_ends[row] if low <= highs[row] else ""
            ends = [(low, first_ends[row] or shared), (float(highs[row]), second_ends[row])]
        read = [_scaled(source, role, *end, size, units[row]) for end in ends] if first[row] else [None]
        if all(values := [end for end in read if end]) and len(values) == len(ends):
            figures.append(values[0][0] if len(ends) == 1 else (values[0][0], values[1][0]))
        else:
            word = words.get(plain := text.iloc[row].rstrip("."), plain)
            figures.append(None if is_blank[row] else word if word in words.values() else cell)
        has_times = role == "failure_modes" and "_time" in cell
        unstated.append(has_times or (role in TIME_POWERS and any(number and not unit for number, unit in values)))
    return figures, unstated


def _size_in_header(source: Source, role: str, numbers: Any) -> float:
    """The multiple that a header states, as "Cost (k$)" and "Caught (%)" do."""
    header = source.columns[role]
    stated = " ".join([*re.findall(r"[(\[](.*?)[)\]]", header), source.table.units.get(header, "")]).lower()
    if role in FIGURES and FIGURES[role].about.is_share:
        if "%" not in header + stated or source.text(role).str.contains("%").any():
            return 1.0
        if np.fmax.reduce(numbers, initial=0) > 1:
            return 0.01
        source.warn(f"Column {header!r} has nothing above 1, so 0.5 is read as 50%. For half a percent, write 0.5%.")
        return 1.0
    words = re.findall(r"[a-z]+|\d+", re.sub("usd|eur|gbp|,", "", stated))
    sizes = _SIZES | {"000": 1e3, "1000": 1e3} | ({"m": 1.0} if role in TIME_POWERS else {})
    return next((sizes[word] for word in words if word in sizes), 1.0)


def _units_of_rows(source: Source, role: str) -> list[str | None]:
    """The unit of time that the header states, or else the one in each row's own column."""
    header = source.columns[role]
    if role not in TIME_POWERS:
        return [None] * len(source.rows)
    last_word = re.search(r"([A-Za-z]+)\W*[)\]]", header)
    stated = named_unit(last_word[1]) if last_word else None
    if not (stated or source.text(role).str.contains(r"\d ?[A-Za-z]").any()):
        stated = stated_unit(source.table, header)
    stated = stated or named_unit(re.split(r"[\W_]", header)[-1])
    if stated or "time_unit" not in source.columns:
        return [stated] * len(source.rows)
    return [named_unit(word) or word or None for word in source.text("time_unit").tolist()]


def _scaled(
    source: Source, role: str, number: float, ending: str, size: float, unit: str | None
) -> tuple[float, str | None] | None:
    """A number in the register's units, with the unit of time that it had. None if its ending means nothing here."""
    words, power = [word for word in ending.replace("/", " ").split() if word != "per"], TIME_POWERS.get(role, 0)
    if words and words[0] in _SIZES:
        is_share = role in FIGURES and FIGURES[role].about.is_share
        if (words[0] == "%") != is_share or (words[0] == "m" and power == 1):
            return None
        size = _SIZES[words.pop(0)]
    if words and not (power and len(words) == 1 and (unit := named_unit(words[0]))):
        return None
    if unit:
        source.time_unit = source.time_unit or ("days" if calendar_year(unit) else unit)
        if not (factor := calendar_factor(unit, source.time_unit)):
            raise mixed_units(f"{source.name}: column {source.columns[role]!r}", unit, source.time_unit)
        size *= factor**power
    return number if size == 1 else float(f"{number * size:.15g}"), unit
