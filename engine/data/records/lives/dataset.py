"""The lives that a file gives, and the last steps that every layout takes to them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Floats, Integers
from ....core.formatting import counted
from ..columns.roles import Dataset
from ..columns.source import Source
from ..columns.statuses import NO, YES, Statuses
from ..orders import set_aside_lacking
from .words import CENSORED, RUNNING

_MOST_IN_A_ROW = 10**9
_NARROWEST_INTERVAL = 1e-9
"""As a share of its end. A narrower one is an exact age, since its probability would be lost to rounding."""


@dataclass(frozen=True, eq=False)
class Lives(Dataset):
    """One entry for each life, or for each group of like lives."""

    holds = "lives"
    kind = "lives"
    time_fields = ("time", "entry", "last_working")
    time: Floats
    """The age at failure, or by which the failure had happened, or when last seen running. Above `entry`."""
    failed: Flags
    count: Integers
    """How many units the entry stands for; at least 1."""
    entry: Floats
    """The age at which observation began."""
    last_working: Floats | None = None
    """The last age at which each was known to work: `time`, unless it failed at some unknown age after this one.
    None if every age at failure is exact."""
    removed: Flags | None = None
    """Which left service without failing. None if none is known to have."""
    names: "pd.Categorical | None" = None
    """Each entry's unit, if the file names them."""
    rows: Integers | None = None
    """The row of the file that each entry comes from, or that began it."""

    @property
    def in_service(self) -> Flags:
        """Which entries are units that are still running."""
        return ~self.failed if self.removed is None else ~(self.failed | self.removed)


@dataclass(frozen=True, eq=False)
class Spans:
    """Lives as a layout finds them, before any is set aside. What is None takes its usual value."""

    position: Integers
    """Of the table's row that each comes from. A row may give several lives."""
    time: Floats
    failed: Flags
    count: Floats | None = None
    entry: Floats | None = None
    last_working: Floats | None = None
    removed: Flags | None = None
    names: "pd.Series[str] | None" = None


def read_counts(source: Source, role: str) -> Floats:
    """A column of numbers of units, in which an empty cell is 0. Raises `InputError` for any other number."""
    count = source.numbers(source.text(role))
    unusable = (count < 0) | (count % 1 > 0) | (count > _MOST_IN_A_ROW)
    source.refuse(unusable, count, f"the count is {{:g}}, and must be a whole number up to {_MOST_IN_A_ROW:,}")
    return np.nan_to_num(count)


def read_entries(source: Source, time: Floats) -> Floats | None:
    """Each row's age at entry, if a column gives it. Raises `InputError` for one that is not within its `time`."""
    if "entry" not in source.columns:
        return None
    entry = np.nan_to_num(source.times(source.text("entry")))
    source.refuse_negative(entry, "age at entry")
    source.refuse(source.keep & (entry > time), entry, "the age at entry, {:g}, is later than the time")
    return entry


def span_for_each_row(
    source: Source, time: Floats, failed: Flags, last_working: Floats, removed: Flags | None
) -> Spans:
    """With the count and the age at entry that the file gives. Rows that count no unit are set aside."""
    count = read_counts(source, "count") if "count" in source.columns else None
    if count is not None:
        source.set_aside(count == 0, "with a count of 0 or none")
    return Spans(np.arange(len(time)), time, failed, count, read_entries(source, time), last_working, removed)


def were_removed(statuses: Statuses, failed: Flags) -> Flags:
    """The rows that had not failed, and whose status says that they left service."""
    running, vague = statuses.where(RUNNING), statuses.where("|".join((CENSORED, r"f|\d+|\(empty\)", *YES, *NO)))
    # Beside units called running, those called suspended have been taken out.
    return ~failed & ~running & (~vague | bool(running.any()))


def set_aside_ageless(source: Source, role: str, ageless: Flags, failed: Flags) -> None:
    """Set aside rows whose age is unknown, and ask if they are running units or failures out of proportion."""
    if not (ageless := ageless & source.keep).any():
        return
    are_failures = failed[ageless].mean() > failed[source.keep].mean()
    matter = failed if are_failures else ~failed
    set_aside_lacking(source, role, ageless, matter, "failures" if are_failures else "running units")


def to_lives(source: Source, spans: Spans) -> Lives:
    """Keep the spans whose rows were not set aside and that have some length, and account for them."""
    ones = np.ones(len(spans.time))
    sizes = ones if spans.count is None else spans.count
    entry = 0 * ones if spans.entry is None else spans.entry
    rows, kept = source.rows[spans.position], source.keep[spans.position] & (sizes > 0)
    source.record_aside(rows[kept & (spans.time == 0)], "at time 0, which says nothing about ageing")
    source.record_aside(rows[kept & (spans.time == entry) & (entry > 0)], "watched for no time after entry")
    kept &= spans.time > entry
    if not kept.any():
        source.keep[:] = False
    time, failed, count, entry = spans.time[kept], spans.failed[kept], sizes[kept].astype(np.int64), entry[kept]

    last_working = None
    if spans.last_working is not None:
        between = failed & (spans.last_working[kept] < time * (1 - _NARROWEST_INTERVAL))
        last_working = np.where(between, np.fmax(spans.last_working[kept], entry), time) if between.any() else None
    _note_what_was_found(source, time, count, entry, last_working)
    labels = spans.names
    if labels is None and "unit" in source.columns:
        labels = source.labels("unit").iloc[spans.position]
    names: Any = None if labels is None else pd.Categorical(labels[kept])
    return Lives(
        **source.common_fields(),
        time=time,
        failed=failed,
        count=count,
        entry=entry,
        last_working=last_working,
        removed=spans.removed[kept] if spans.removed is not None and spans.removed[kept].any() else None,
        names=names,
        rows=rows[kept],
    )


def _note_what_was_found(
    source: Source, time: Floats, count: Integers, entry: Floats, last_working: Floats | None
) -> None:
    if "count" in source.columns:
        source.notes.append(f"By column {source.columns['count']!r}, there are {counted(int(count.sum()), 'unit')}.")
    if late := int(count[entry > 0].sum()):
        source.notes.append(
            f"Column {source.columns['entry']!r} gives {counted(late, 'unit')} a late start of records."
        )
    if last_working is not None:
        unknown, first = (int(count[rows].sum()) for rows in (last_working < time, last_working == entry))
        source.notes.append(
            f"The exact age of {counted(unknown, 'failure')} is unknown: {unknown - first:,} came between two "
            f"inspections, and {first:,} before the first."
        )
