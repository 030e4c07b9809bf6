"""Rows that sum up a table instead of belonging to it: totals, averages, and blocks of statistics below it."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...core.arrays import Flags
from .cells import NO_VALUE, is_value, matches

_TOTAL = r"(?:grand |sub-? ?)?totals?|sum|summe|gesamt"
_STATISTIC = (
    rf"{_TOTAL}|average|avg|mean|median|min(?:imum)?|max(?:imum)?|st(?:d|andard)?\.? ?dev(?:iation)?|std|variance"
    r"|count|mtbf|mttf|mttr|mittelwert|moyenne|b\d\d? life|(?:weibull )?(?:shape|scale)|mae|rmse"
)
_OF_WHAT = r"li(?:fe|ves)|time|age|hours|days|cycles|value|units|failures|error|cost|ttf|rul|of|to|between|failure"
_LABEL = re.compile(rf"(?i)(?:overall |fleet )?(?:{_STATISTIC})(?: (?:{_OF_WHAT}))*\.? ?(?:[(\[].*[)\]])? ?[:=]?")
_SUBTOTAL = r"(?i:(?:grand |sub-? ?)totals?:?|totals? (?:for|of) .*|.* (?:sub-? ?)?totals?:?|totals?:?)"
_MOST_ROWS_BELOW = 20
_FEWEST_ABOVE = 3


def rows_below_the_table(cells: pd.DataFrame, kept: Flags) -> tuple[Flags, Flags]:
    """Among the `kept` rows, those after the last row of data: the totals or other statistics, and the notes."""
    totals, notes = np.zeros_like(kept), np.zeros_like(kept)
    positions = np.flatnonzero(kept)
    last = positions[-_MOST_ROWS_BELOW:]
    rows = dict(zip(last, cells.iloc[last].to_numpy().tolist(), strict=True))
    gaps = last[1:][np.diff(last) > 1]
    is_wide = len(last) > 0 and sum(map(bool, rows[last[0]])) > 1
    for position in last[:0:-1]:
        words, filled = _words(rows[position]), sum(map(bool, rows[position]))
        if len(words) == 1 and _LABEL.fullmatch(words[0]):
            totals[position] = True
        elif (gaps <= position).any() and filled == len(words) == 1 and " " in words[0] and is_wide:
            notes[position] = True
        else:
            break
    for start in gaps:
        block = last[last >= start]
        if not (totals | notes)[block].all() and _sums_up(cells.iloc[positions[positions < start]], block, rows):
            totals[block] = ~notes[block]
            break
    final = last[~(totals | notes)[last]][-1:]
    if len(final) and _is_bare_total(cells.iloc[positions[positions < final[0]]], rows[final[0]]):
        totals[final] = True
    return totals, notes


def subtotal_rows(cells: pd.DataFrame) -> Flags:
    """Rows such as 'Pump A total' among the data, which are thinner than the row above or sum those above."""
    flags = np.zeros(len(cells), bool)
    for position in range(min(2, cells.shape[1])):
        if (column := cells.iloc[:, position]).str.contains("total", case=False, regex=False).any():
            flags |= matches(column, _SUBTOTAL)
    found = np.flatnonzero(flags)
    if len(found) > len(cells) / 2:
        return np.zeros_like(flags)
    for start, end in zip([0, *found[:-1] + 1], found[:1000], strict=False):
        above, row = cells.iloc[start:end], cells.iloc[end].tolist()
        is_thinner = len(above) > 0 and row.count("") > above.iloc[-1].tolist().count("")
        flags[end] = is_thinner or any(_are_statistics(above, row, totals_only=True))
    return flags


def _words(row: list[str]) -> list[str]:
    return [cell for cell in row if cell.lower() not in NO_VALUE and not is_value(cell)]


def _sums_up(above: pd.DataFrame, block: np.ndarray, rows: dict[int, list[str]]) -> bool:
    """Whether rows that stand apart are statistics: all are labelled, and one is known by its label or its value."""
    if len(above) < _FEWEST_ABOVE or not all(_words(rows[position]) for position in block):
        return False
    labels = [_words(rows[position])[0] for position in block]
    places = [rows[position].index(label) for position, label in zip(block, labels, strict=True)]
    if any(above.iloc[:, place].eq(label).any() for place, label in zip(places, labels, strict=True)):
        return False
    if any(map(_LABEL.fullmatch, labels)):
        return True
    # An unknown label must be a word of its own, since a blank row also parts one unit's rows from the next unit's.
    are_words = len(set(labels)) == len(labels) and re.fullmatch(r"[^\W\d]{4,}[^\d]*", labels[0]) is not None
    return are_words and set(_are_statistics(above, rows[block[0]])) == {True}


def _is_bare_total(above: pd.DataFrame, row: list[str]) -> bool:
    """A last row that leaves a full column of names or words empty, and whose every number is its column's sum."""
    if len(above) < _FEWEST_ABOVE or _words(row) or all(row):
        return False
    unlabelled = [above.iloc[:, position] for position, cell in enumerate(row) if not cell]
    is_nameless = any(column.ne("").all() and not is_value(column.iloc[0]) for column in unlabelled)
    return is_nameless and set(_are_statistics(above, row, totals_only=True)) == {True}


def _are_statistics(above: pd.DataFrame, row: list[str], totals_only: bool = False) -> Iterator[bool]:
    """For each value in the row, whether it is the sum or the mean of the column above it, to its own last digit."""
    for position, cell in enumerate(row):
        if written := re.fullmatch(r"\d+(?:[.,](\d+))?", cell):
            values = pd.to_numeric(above.iloc[:, position].str.rstrip("+").str.replace(",", "."), errors="coerce")
            slack, number = 0.5 * 10.0 ** -min(len(written[1] or ""), 9), float(cell.replace(",", "."))
            is_telling = values.count() > 1 and (totals_only or values.max() - values.min() > 20 * slack)
            statistics = [values.sum()] if totals_only else [values.sum(), values.mean()]
            yield is_telling and any(abs(number - one) <= slack < one for one in statistics)
        elif is_value(cell):
            yield False
