"""Rows and columns that stand in a table without being data: units, totals, notes, row numbers."""

import re

import numpy as np
import pandas as pd

from ...core.arrays import Flags, Integers
from .cells import NO_VALUE, is_value, matches
from .summaries import rows_below_the_table, subtotal_rows

UNITS_ROW = "of units under the headers"
_DITTOS = ('"', "''", "”", "〃", '-"-', "ditto", "Ditto", "dito")
_TYPED_BY_HAND = 10_000
"""Ditto marks are looked for in this many rows."""
_UNIT = re.compile(
    r"[(\[].*[)\]]|(in )?(k|kilo|m|µ|μ|n|c)?(h|hrs?|hours?|d|days?|weeks?|months?|y|yrs?|years?|min|s|sec|cycles?"
    r"|m|mi|miles|in|g|ah|v|a|pa|hz|ohm)|°[cf]|%|[€$£]|eur|usd|units?|pcs|text|date|[ymd/.-]{6,10}",
    re.IGNORECASE,
)
_INDEX_HEADER = re.compile(
    r"|#|index|unnamed: \d+|row(?:[ _.]?(?:names?|id|no|num|number))?|no\.?|s\.? ?no\.?|__index_level_0__",
    re.IGNORECASE,
)


def split_off_extras(cells: pd.DataFrame, headers: list[str]) -> tuple[pd.DataFrame, dict[str, Integers]]:
    """The rows of data, and by reason the numbers of those that are something else. Blank rows just go."""
    is_filled = cells.ne("").to_numpy(bool)
    filled = is_filled.sum(axis=1)
    first = cells.iloc[:, int(np.argmax(is_filled.any(axis=0)))]
    rule = matches(first, r"[-=+_*][-=+_* ]{2,}|```\w*").copy()
    if rule.any():
        rests = ("".join(row[row != ""][1:]) for row in cells[rule].to_numpy())
        rule[rule] = [not rest.strip("-=+_* ") for rest in rests]
    rule[0] |= all(re.fullmatch(r"(:?-{2,}:?)?", cell) for cell in cells.iloc[0])  # under Markdown's headers
    kept = (filled > 0) & ~rule
    reasons = {
        "repeating the headers": _repeated_headers(cells, headers),
        "of comment": matches(first, "# .*") & (filled < max(2, is_filled.any(axis=0).sum())),
        UNITS_ROW: _units_row(cells, kept) if headers else np.zeros_like(kept),
    }
    totals, notes = rows_below_the_table(cells, kept & ~reasons["of comment"])
    reasons |= {"of totals or statistics": totals | subtotal_rows(cells), "of notes below the table": notes}
    aside = {}
    for reason, flags in reasons.items():
        if (flags & kept).any():
            aside[reason] = cells.index.to_numpy()[flags & kept]
        kept &= ~flags
    return _with_dittos_filled(cells if kept.all() else cells[kept]), aside


def _with_dittos_filled(cells: pd.DataFrame) -> pd.DataFrame:
    for position in (position for position in cells if cells[position].iloc[:_TYPED_BY_HAND].isin(_DITTOS).any()):
        cells[position] = cells[position].mask(cells[position].isin(_DITTOS)).ffill().fillna(cells[position])
    return cells


def _repeated_headers(cells: pd.DataFrame, headers: list[str]) -> Flags:
    """As when files are joined end to end. In a lone column, the word may well be a value."""
    repeated = np.full(len(cells), sum(map(bool, headers)) > 1)
    for position, header in enumerate(headers):
        if repeated.any():
            repeated &= cells.iloc[:, position].eq(header).to_numpy(bool)
    return repeated


def _units_row(cells: pd.DataFrame, kept: Flags) -> Flags:
    flags = np.zeros_like(kept)
    if len(top := np.flatnonzero(kept)[:2]) == 2:
        pairs = [pair for pair in zip(*cells.iloc[top].to_numpy(), strict=True) if pair[0].lower() not in NO_VALUE]
        over_values = [cell for cell, below in pairs if is_value(below)]
        flags[top[0]] = bool(over_values) and all(map(_UNIT.fullmatch, over_values))
    return flags


def is_row_numbering(header: str, column: "pd.Series[str]") -> bool:
    """Whether the column is an index, by both its header and its values."""
    head = column.iloc[:1000]
    if header.lower() == "n":  # otherwise a count of units
        return len(head) > 3 and head.tolist() == [str(number + 1) for number in range(len(head))]
    if not _INDEX_HEADER.fullmatch(header):
        return False
    return bool(matches(head, r"\d+").all()) and head.is_unique
