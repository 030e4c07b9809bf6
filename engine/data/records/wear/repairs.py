"""The ways in which wear readings record repairs, brought to one: a mark on the first reading after each."""

import re

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Floats
from ....core.errors import InputError
from ....core.formatting import counted
from ...tables.cells import NO_VALUE, NUMBER, plain_header, plain_word
from ..columns.source import Source
from ..columns.statuses import NO, YES

REPAIR_WORDS = r"repair\w*|overhaul\w*|replac\w*|renew\w*|regr[io]u?nd\w*|maint\w*|clean\w*|wash\w*|serviced|reset"
REPAIR_TEXT = rf"(?i)\b(?:{REPAIR_WORDS})"
_REPAIRED = YES | {"repair", "repaired", "maintenance", "maintained"}
_NOT_REPAIRED = NO | NO_VALUE | {"f", "inspection", "reading"}


def repair_entries(source: Source) -> tuple[Flags, Floats]:
    """For each row, whether it records a repair, and the amount if it gives one."""
    unknown = np.full(len(source.rows), np.nan)
    if "repair" not in source.columns:
        return np.zeros(len(unknown), bool), unknown
    codes, cells = pd.factorize(text := source.text("repair"))
    words = np.array([plain_word(cell) for cell in cells[:100]])
    is_flag = np.isin(words, list(_REPAIRED | _NOT_REPAIRED))
    names_amount = re.search("recovery|amount|size", plain_header(str(text.name)))
    if len(words) == len(cells) and is_flag.all() and not (names_amount and "1" in words):
        return np.isin(words, list(_REPAIRED))[codes], unknown
    if not any(re.match(NUMBER, word) for word in words[~is_flag]) and not is_flag.all():
        told = text.str.contains(REPAIR_TEXT) & ~text.str.contains(r"(?i)\b(?:no|not|due|needs?)\b")
        if "repair" in source.chosen and told.any():  # a column of remarks
            return np.asarray(told, bool), unknown
        cell = cells[int(np.argmin(is_flag))]
        raise InputError(
            f"{source.name}, row {text.eq(cell).idxmax()}: {cell[:40]!r} in column {text.name!r} does not tell "
            "whether there was a repair. Write yes, no, or the amount recovered."
        )
    amounts = np.nan_to_num(source.numbers(text))
    if (amounts > 0).any():
        source.refuse_negative(amounts, "amount recovered")
    return amounts != 0, np.where(amounts != 0, np.abs(amounts), np.nan)


def in_order_with_repairs(source: Source, rows: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """`rows` has row, unit, time, level, repaired and recovery. One with no level is a repair alone."""
    repeated = rows.duplicated(["unit", "time", "level", "repaired", "recovery"])
    source.record_aside(np.unique(rows["row"][repeated]), "repeating another")
    rows = rows[~repeated].assign(alone=lambda kept: kept["level"].isna())
    rows = _from_running_count(source, rows.sort_values(["unit", "time", "alone", "repaired"], kind="stable"))
    rows = _with_pairs_settled(source, _with_lone_repairs_moved(source, rows), names)
    if (early := rows["repaired"] & ~rows["unit"].duplicated()).any():
        source.notes.append(f"Passed over {counted(int(early.sum()), 'repair')} before a unit's first reading.")
        rows.loc[early, ["repaired", "recovery"]] = False, np.nan
    if repairs := int(rows["repaired"].sum()):
        amounts = int(rows["recovery"].notna().sum())
        source.notes.append(f"Found {counted(repairs, 'repair')}, {amounts:,} with the amount recovered.")
    return rows


def _from_running_count(source: Source, rows: pd.DataFrame) -> pd.DataFrame:
    """A column that goes 0, 0, 1, 1, 2 counts the repairs so far, and gives no amounts."""
    count = rows["recovery"].fillna(0)
    steps = count.groupby(rows["unit"]).diff().dropna()
    if count.max() < 2 or (count % 1).any() or not steps.isin([0, 1]).all() or not steps.any():
        return rows
    source.notes.append(f"Column {source.columns['repair']!r} is read as the number of repairs so far.")
    return rows.assign(repaired=steps.reindex(rows.index).eq(1), recovery=np.nan)


def _with_lone_repairs_moved(source: Source, rows: pd.DataFrame) -> pd.DataFrame:
    if not rows["alone"].any():
        return rows.reset_index(drop=True)
    next_reading = rows["row"].mask(rows["alone"]).groupby(rows["unit"]).bfill()
    source.record_aside(np.sort(rows["row"][next_reading.isna()]), "with a repair but no later reading")
    together = rows.groupby(next_reading)
    merged = rows.assign(repaired=together["repaired"].transform("sum") > 0)
    merged["recovery"] = together["recovery"].transform("sum", min_count=1)
    return merged[~rows["alone"]].reset_index(drop=True)


def _with_pairs_settled(source: Source, rows: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Two readings of a unit at one time are the levels before and after a repair."""
    unit, time, level, repaired = (rows[name].to_numpy() for name in ("unit", "time", "level", "repaired"))
    same_unit, rise = np.diff(unit) == 0, np.diff(level)
    paired = same_unit & (np.diff(time) == 0)
    if not paired.any():
        return rows
    first = np.flatnonzero(paired)
    wear_rises = rise[same_unit & ~paired & ~repaired[1:]].sum() >= 0
    restores = rise[first] < 0 if wear_rises else rise[first] > 0
    is_marked = "repair" in source.columns
    unclear = paired[np.minimum(first + 1, len(paired) - 1)] & (first + 1 < len(paired))
    unclear |= ~(repaired[first] | repaired[first + 1]) if is_marked else ~restores
    if unclear.any():
        at = first[unclear][0]
        where = f"{source.name}, rows {rows['row'][at]} and {rows['row'][at + 1]}"
        raise InputError(
            f"{where}: unit {names[unit[at]][:40]!r} has two levels at one time. Which counts? Remove the other or, "
            "if a repair came between, mark the second in a repair column. If they are of two units, name them."
        )
    if not is_marked:
        source.notes.append(f"A second, better level at one time is a repair ({counted(len(first), 'case')}).")

    # Sorting put the marked row second. Files that mark the level before the repair, or both, need turning.
    both = repaired[first] & repaired[first + 1]
    marks_before = (~restores & ~both & (rise[first] != 0)).sum() > (restores & ~both).sum()
    turned = first[np.where(both, ~restores, marks_before)]
    level, repaired, recovery = level.copy(), repaired.copy(), rows["recovery"].to_numpy().copy()
    level[turned], level[turned + 1] = level[turned + 1], level[turned]
    recovery[first + 1] = np.fmax(recovery[first], recovery[first + 1])
    repaired[first], repaired[first + 1], recovery[first] = False, True, np.nan
    return rows.assign(level=level, repaired=repaired, recovery=recovery)
