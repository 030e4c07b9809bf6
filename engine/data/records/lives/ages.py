"""Layouts that give ages: a row for each unit or group, a life table, and two lists side by side."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Floats, Integers
from ....core.formatting import counted
from ...tables.cells import in_ascii_forms, is_empty, matches
from ...tables.reading import BEFORE, FAILED
from ..columns.profiles import OPEN_END, holds_dates, says
from ..columns.source import Source
from ..events import read_failures
from .dataset import INTERVAL, VOCABULARY, Spans, read_counts, set_aside_ageless, span_for_each_row, were_removed

_PLAIN = r"\d[\d.,' ]*"
RANGE = rf"(?:{_PLAIN}(?:-|–|—|to|\.\.) ?{_PLAIN}|[(\[]{_PLAIN}[,;] ?(?:{_PLAIN}|inf)[)\]])"
"""Two ages in one cell, such as 100-200 or (100, 200]."""
_RANGE_PARTS = rf"^(?:({_PLAIN}?) ?(?:-|–|—|to|\.\.) ?({_PLAIN})|[(\[](\d[\d.]*)[,;] ?({_PLAIN}|inf)[)\]])$"
INSPECTION = r"inspect\w*|readout|exam\w*"
"""In the header of the age at which units were looked at, and not of the age at which they failed."""
_CUMULATIVE = r"cum|cumul|cumulative|cumulated|to_date|so_far"
_SURVIVORS = r"surviv\w*|remain\w*|still|left|alive"


@dataclass(frozen=True, eq=False)
class _Bounds:
    """What each row says of its age. Equal bounds are exact, and an infinite upper one is a running unit."""

    lower: Floats
    upper: Floats
    marked: Flags
    """The running units that are written as such, like 500+."""

    @property
    def last_age(self) -> Floats:
        return np.where(np.isinf(self.upper), self.lower, self.upper)


def _cell_bounds(source: Source, role: str) -> _Bounds:
    """A cell is an age, 500+ or >500 for a running unit, <100 for an earlier failure, or a range."""
    text = source.text(role)
    if matches(text, r"[\d.]*").all():
        ages = source.times(text)
        return _Bounds(ages, ages, np.zeros(len(ages), bool))
    text = in_ascii_forms(text)
    running, before = matches(text, r".*\d.*\+|(?:>=?|≥) ?\d.*"), matches(text, r"(?:<=?|≤) ?\d.*")
    is_open, is_range = matches(text, OPEN_END), matches(text, RANGE)
    bare = text.mask(running | before, text.str.lstrip("<>=≤≥ ").str.rstrip("+ "))
    bare = bare.mask(is_open | matches(text, r"(?i:-inf)"), "")
    first = last = bare
    if is_range.any():
        parts = text[is_range].str.extract(_RANGE_PARTS).fillna("")
        first, last = bare.mask(is_range, parts[0] + parts[2]), bare.mask(is_range, parts[1] + parts[3])
        running = running | (is_range & last.eq("inf").to_numpy())
    lower = source.times(first)
    upper = source.times(last.mask(last.eq("inf"), "")) if is_range.any() else lower
    is_infinite = is_open & text.ne("*").to_numpy()
    return _Bounds(np.where(before, 0, lower), np.where(running | is_infinite, np.inf, upper), running)


def _bounds(source: Source) -> _Bounds:
    cells = {role: _cell_bounds(source, role) for role in ("time", "lower", "upper") if role in source.columns}
    for role, bounds in cells.items():
        source.refuse_negative(bounds.lower, "time" if role == "time" else f"{role} bound")
    if cells.keys() == {"time"}:
        only = cells["time"]
        source.refuse(np.isinf(only.upper) & ~only.marked, only.upper, "the time is {:g}", "Give the unit's age.")
        source.refuse(only.lower > only.upper, only.lower, "the range starts at {:g}, after its end")
        return only
    lower, upper = (cells.get("lower") or cells["time"]).lower, (cells.get("upper") or cells["time"]).upper
    if len(cells) == 3:
        exact = np.isnan(lower) & np.isnan(upper)
        lower, upper = np.where(exact, cells["time"].lower, lower), np.where(exact, cells["time"].upper, upper)
    source.refuse(lower > upper, lower, "the lower bound, {:g}, is above the upper")
    known = np.isfinite(lower) | np.isfinite(upper)
    lower = np.where(known, np.nan_to_num(lower), np.nan)
    upper = np.where(known, np.where(np.isnan(upper), np.inf, upper), np.nan)
    return _Bounds(lower, upper, np.logical_or.reduce([bounds.marked for bounds in cells.values()]))


def from_rows(source: Source) -> Spans:
    """One row for each unit, or for each group of like units."""
    bounds = _bounds(source)
    time, last_working, removed = bounds.last_age, bounds.lower, np.zeros(len(bounds.lower), bool)
    is_open = np.isinf(bounds.upper)
    if "status" not in source.columns:
        failed = ~is_open
        running = f", except in {counted(int(is_open.sum()), 'row')} with a + or no upper bound" * bool(is_open.any())
        source.notes.append(f"There is no status column, so every unit is taken to have failed{running}.")
    elif holds_dates(source.table, header := source.columns["status"]):
        failed = ~is_empty(source.text("status"))
        source.notes.append(f"A unit has failed if column {header!r} has a date ({counted(failed.sum(), 'row')}).")
    else:
        source.set_aside(np.isnan(time) & is_empty(source.text("status")), "with no time")
        statuses, failed = read_failures(source, VOCABULARY)
        removed = were_removed(statuses, failed)
        # A file of single ages marks a failure before its age, which a file of bounds shows by itself.
        last_working = np.where((statuses.by_row == BEFORE) & (last_working == time), 0, last_working)
        source.refuse(
            statuses.where(INTERVAL) & (last_working == time) & failed,
            time,
            "the status says that the failure came between two inspections, but only the age {:g} is given",
            "Choose the columns of the lower and the upper bound.",
        )
    source.refuse(failed & bounds.marked, time, "the time {:g}+ marks a running unit, but the status says it failed")
    header = source.columns.get("time", "")
    failures = [value for value, meaning in source.account.meanings.items() if meaning == FAILED]
    if says(header, INSPECTION) and failures and not source.reading.status and (last_working == time)[failed].all():
        text = f"did units fail at the age in {header!r}, or were they found failed?"
        source.ask_meaning("status", text, failures, {"found then": BEFORE, "failed then": FAILED})
    set_aside_ageless(source, "time", np.isnan(time), failed)
    return span_for_each_row(source, time, failed, last_working=last_working, removed=removed)


def from_life_table(source: Source) -> Spans:
    """One row for each age or interval, with the number that failed and some count of those that did not."""
    bounds, columns = _bounds(source), source.columns
    time, last_working = bounds.last_age, bounds.lower.copy()
    failures = read_counts(source, "failures")
    source.set_aside(np.isnan(time), "with no time")
    source.require_rows()
    order = np.flatnonzero(source.keep)[np.lexsort((bounds.upper[source.keep], time[source.keep]))]
    if says(columns["failures"], _CUMULATIVE):
        failures[order] = np.diff(failures[order], prepend=0)
        source.refuse(failures < 0, failures, "the cumulative number of failures changes by {:g}")
        source.notes.append(f"Column {columns['failures']!r} is read as a running total.")

    suspensions: Floats = np.zeros(len(time))
    removed = np.zeros(len(time), bool)
    inspected = read_counts(source, "inspected") if "inspected" in columns else None
    if "passed" in columns or (inspected is not None and not _follows_one_batch(inspected[order], failures[order])):
        suspensions = read_counts(source, "passed") if inspected is None else inspected - failures
        last_working = np.zeros(len(time))
        source.refuse(suspensions < 0, failures, "{:g} failed, which is more than were inspected")
        source.notes.append("Each row is a separate group, inspected once: its failures came at some earlier age.")
    elif role := next((role for role in ("inspected", "at_risk", "suspensions") if role in columns), None):
        suspensions[order] = _suspensions(source, role, failures[order], order)
        source.refuse(suspensions < 0, failures, "after these {:g} failures, fewer units remain than the next row has")
        if role != "suspensions":
            removed = time < time[order[-1]]
    by_inspection = "inspected" in columns or says(columns.get("time", ""), INSPECTION)
    if by_inspection and np.array_equal(last_working[order], time[order]):
        last_working[order] = np.append(0, np.unique(time[order]))[np.unique(time[order], return_inverse=True)[1]]
        source.notes.append("The same units are inspected in each row, so failures came since the row before.")
    is_open = np.isinf(bounds.upper)
    suspensions, failures = suspensions + failures * is_open, failures * ~is_open
    if not suspensions.any():
        source.notes.append("The table lists no unit that had not failed, so all are taken to have failed.")
    if np.array_equal(last_working[order], time[order]):
        source.notes.append(
            "Failures are taken to have come at the age in their row. If they were only found then, add a column "
            "with the age at the inspection before."
        )
    failed, running = (int(counts[order].sum()) for counts in (failures, suspensions))
    source.notes.append(f"The table holds {counted(failed + running, 'unit')}, of which {failed:,} failed.")
    spans = span_for_each_row(source, time, ~is_open, count=failures, last_working=last_working, removed=False)
    return pd.concat([spans, spans.assign(failed=False, count=suspensions, last_working=time, removed=removed)])


def _follows_one_batch(present: Floats, failures: Floats) -> bool:
    """Whether each row has just the units that survived the row before."""
    return len(present) > 2 and bool(failures[:-1].any()) and np.array_equal(present[1:], (present - failures)[:-1])


def _suspensions(source: Source, role: str, failures: Floats, order: Integers) -> Floats:
    """How many units left the table unfailed at each age, in the order of age."""
    counts, header = read_counts(source, role)[order], source.columns[role]
    if role == "suspensions":
        runs_down = len(counts) > 2 and (counts[:-1] >= (counts + failures)[1:]).all() and says(header, _SURVIVORS)
        if not (runs_down or (counts[:-1].all() and _follows_one_batch(counts + failures, failures))):
            return counts
        source.notes.append(f"Column {header!r} is read as the number still working after each row's failures.")
        counts = counts + failures
    elif np.ptp(counts) == 0:
        source.notes.append(f"Column {header!r} is read as the size of one batch, which all rows follow.")
        counts = counts - np.append(0, np.cumsum(failures)[:-1])
    return np.asarray(counts - failures - np.append(counts[1:], 0))


def from_two_lists(source: Source) -> Spans:
    """Ages at failure in one column, and the ages of running units in another."""
    bounds = _bounds(source)
    failure, running = bounds.last_age, _cell_bounds(source, "suspension_time").lower
    source.refuse_negative(running, "age of a running unit")
    has_failure, has_running = ~np.isnan(failure), ~np.isnan(running)
    source.set_aside(~has_failure & ~has_running, "with no time")
    has_gaps = (np.diff(has_failure[source.keep].astype(int)) > 0).any()
    repeats_failures = has_failure.any() and bool((running == failure)[has_failure].all())
    if "unit" in source.columns or (has_gaps and has_running[source.keep].all()) or repeats_failures:
        has_running &= ~has_failure
        source.notes.append(f"Each row is one unit, which failed if it has an age in {source.columns['time']!r}.")
    else:
        failed = counted(int(has_failure.sum()), "failure")
        others_running = counted(int(has_running.sum()), "running unit")
        source.notes.append(f"The two columns are read as separate lists, of {failed} and {others_running}.")
    spans = span_for_each_row(source, failure, ~bounds.marked, last_working=bounds.lower)
    return pd.concat([spans[has_failure], spans.assign(time=running, failed=False)[has_running]])
