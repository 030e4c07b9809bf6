"""Columns that place an event in time (dates, years or meter readings), and lives from installation to removal."""

import contextlib
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Floats
from ....core.calendar import today
from ....core.errors import InputError
from ....core.formatting import counted
from ...tables.cell_dates import in_days, read_dates
from ...tables.cells import is_empty, matches
from ...tables.reading import BEFORE, Answer, Point, Question
from ..columns.profiles import holds_dates, holds_years, sample_numbers, says
from ..columns.source import Source, passing_over
from ..events import far_ahead, read_failures, refuse_far_ahead
from .dataset import RUNNING, VOCABULARY, Spans, set_aside_ageless, span_for_each_row, were_removed

_STILL_RUNNING = rf"(?i:{RUNNING}|not (?:yet )?(?:failed|removed))"
_NO_DATE = r".*\b(?:9999|2999|2099|1753)\b.*|99991231|0+(?:[-./]0+)*"
_NO_DATE += r"|(?:(?:1900|0001)-01-0[01]|1899-12-3[01]|0?[01][./]0?[01][./]1900).*"
"""What maintenance systems write where there is no date yet."""
_RECENT_EVENTS = 3
REMOVAL_WORDS = r"remov\w*|replac\w*|retire\w*|decommission\w*|scrap\w*|dispos\w*|uninstall\w*|ausbau\w*|out|off"


@dataclass(frozen=True, eq=False)
class Moments:
    """Several columns on one scale of time, by role. An empty cell is NaN."""

    values: dict[str, Floats]
    scale: str
    """One of "dates" (in days), "years" and "readings"."""

    def get(self, role: str) -> Floats:
        """The role's values, which are all NaN if it has no column."""
        return self.values.get(role, np.full(len(next(iter(self.values.values()))), np.nan))

    def spelled(self, value: float) -> str:
        """A value as the user would write it."""
        return str(np.datetime64(int(np.floor(value)), "D")) if self.scale == "dates" else f"{value:.10g}"


def read_moments(source: Source, roles: tuple[str, ...]) -> Moments:
    """Read those of the roles that have a column. Raises `InputError` if some hold dates and others do not."""
    table, headers = source.table, {role: source.columns[role] for role in roles if role in source.columns}
    scales = {
        header: "dates" if holds_dates(table, header) else "years" if holds_years(table, header) else "readings"
        for header in headers.values()
        if not is_empty(table.cells[header]).all()
    }
    if "date" in headers and sample_numbers(table, headers["date"]) is None:
        scales[headers["date"]] = "dates"  # so that the cell which is no date is named
    scale = next(iter(scales.values()), "readings")
    if others := [header for header in scales if (scales[header] == "dates") != (scale == "dates")]:
        sorts = f"column {next(iter(scales))!r} holds {scale} and column {others[0]!r} holds {scales[others[0]]}"
        fault = f"{source.name}: {sorts}, so no life lies between them. Choose two of one sort."
        raise Question(Point(fault, [passing_over(header) for header in others]))
    values = {}
    for role, header in headers.items():
        text = source.text(role)
        if (unended := matches(text, f"{_STILL_RUNNING}|{_NO_DATE}" if scale == "dates" else _STILL_RUNNING)).any():
            cells = f"{counted(int(unended.sum()), 'cell')} such as {text[unended].iloc[0]!r}"
            source.notes.append(f"In column {header!r}, {cells} count as empty.")
            text = text.mask(unended, "")
        read = source.numbers if scale == "years" else source.times
        values[role] = source.days(role, text) if scale == "dates" else read(text)
    if scale != "readings":
        source.time_unit = "days" if scale == "dates" else "years"
        source.notes.append(f"The lives are worked out from {scale}, and are in {source.time_unit}.")
    return Moments(values, scale)


def end_of_observation(source: Source, moments: Moments, events: Floats) -> float:
    """Up to when units with no later record are known to have run.

    It is the user's choice, or else the latest date in the file. That needs no question if `events`, the moments at
    which lives ended, are frequent up to it. For readings, which differ between units, it is NaN unless chosen.
    """
    given = chosen_end(source, moments)
    limits = {"end": np.fmin(given, today()) + 1} if moments.scale == "dates" else {}  # a stoppage may still go on
    known = np.concatenate([at[source.keep & ~(at >= limits.get(role, np.inf))] for role, at in moments.values.items()])
    latest = float(np.fmax.reduce(known, initial=-np.inf))
    if not np.isnan(given):
        if given < latest and moments.scale != "dates":
            last = f"the latest record in {source.name}, which is {moments.spelled(latest)}"
            raise InputError(f"The end of observation, {given:g}, is before {last}. Give a later one.")
        source.account.observed_until = moments.spelled(given)
        source.notes.append(f"Running units are counted up to {moments.spelled(given)}, as you chose.")
        return given if latest >= given + 1 else max(given, latest)  # which keeps the hours of that day
    if moments.scale == "readings" or np.isinf(latest):
        source.account.observed_until = ""
        return np.nan
    source.account.observed_until = moments.spelled(latest)
    source.notes.append(f"Running units are counted up to {moments.spelled(latest)}, the latest that was read.")
    now = today() if moments.scale == "dates" else 1970 + today() // 365.25
    events, middle = np.unique(events[~np.isnan(events)]), (np.nanmin(known) + latest) / 2
    is_frequent = len(events) >= 2 * _RECENT_EVENTS and events[-_RECENT_EVENTS] > middle
    if not is_frequent and latest < now:
        ends = [("the latest date in the file", moments.spelled(latest)), ("today", moments.spelled(now))]
        ends = ends if len(events) else ends[::-1]
        answers = [Answer(f"{label}, {end}", choices={"observed_until": end}) for label, end in ends]
        text = "some units are still running. Up to when were the records kept?"
        source.ask(text, answers, only_if_it_matters=len(events) > 0, choice="observed_until")
    return latest


def chosen_end(source: Source, moments: Moments) -> float:
    """The end of observation that the user gave, or NaN."""
    given, scale = str(source.reading.observed_until or "").strip(), moments.scale
    if not given:
        return np.nan
    order, cell = source.reading.date_order or source.account.date_order, pd.Series([given], dtype=str)
    with contextlib.suppress(ValueError):
        value = float(in_days(read_dates(source.name, cell, order).values)[0] if scale == "dates" else given)
        if abs(value) < 1e15:
            return value
    example = {"dates": "2024-12-31", "years": "2024", "readings": "12000"}[scale]
    raise InputError(f"The end of observation cannot be {given!r} for {source.name}. Write it like {example}.")


def from_service_dates(source: Source) -> Spans:
    """Each life runs from installation to removal or, for a unit still running, to the end of observation."""
    columns = source.columns
    moments = read_moments(source, ("installed", "removed", "last_seen", "lower"))
    statuses, failed = None, ~np.isnan(moments.get("removed"))
    if "status" in columns:
        statuses, failed = read_failures(source, VOCABULARY, ~failed & ("removed" in columns))
    to_come = _without_what_is_to_come(source, moments, failed)
    start, removal, failed = moments.get("installed"), moments.get("removed"), failed & ~to_come
    end = np.where(np.isnan(removal), moments.get("last_seen"), removal)
    end = np.where(np.isnan(end), moments.get("lower"), end)
    last_working = np.nan_to_num(moments.get("lower") - start) if "lower" in columns else end - start

    if statuses:
        if failed.any() and np.isnan(end[failed]).all():
            raise Question(Point(f"{source.name}: which column tells when each unit failed?", role="removed"))
        # A date that many running units share is the day of the records, and not a removal.
        was_taken_out = removal < np.fmax.reduce(end) if moments.scale != "readings" else np.zeros_like(failed)
        removed = (were_removed(statuses, failed) & ~to_come) | (~failed & was_taken_out & ~statuses.where(RUNNING))
        last_working = np.where((statuses.by_row == BEFORE) & ("lower" not in columns), 0, last_working)
    else:
        removed = ~failed & ~np.isnan(end) & says(columns.get("last_seen", ""), REMOVAL_WORDS)
        if header := columns.get("removed"):
            source.notes.append(f"A unit has failed if column {header!r} is filled ({counted(failed.sum(), 'row')}).")
        else:
            source.notes.append("No column tells of failures, so every unit is taken to be still running.")

    unended = source.keep & ~failed & ~removed & np.isnan(end) & ~np.isnan(start)
    if unended.any():
        end = np.where(unended, end_of_observation(source, moments, removal[source.keep]), end)
    time = end - start
    source.refuse(source.keep & (time < 0), -time, "the unit's life ends {:g} before it was installed")
    source.refuse(source.keep & failed & (last_working > time), time, "the unit was seen working after failing at {:g}")
    set_aside_ageless(source, "installed", np.isnan(start), failed)
    set_aside_ageless(source, "removed", np.isnan(end), failed)
    return span_for_each_row(source, time, failed, last_working=np.maximum(last_working, 0), removed=removed)


def _without_what_is_to_come(source: Source, moments: Moments, failed: Flags) -> Flags:
    """Drop the dates after the end of observation, and return the rows whose removal is one. A slip is refused."""
    start, removal = moments.get("installed"), moments.get("removed")
    if moments.scale != "dates":
        return np.zeros(len(start), bool)
    until = chosen_end(source, moments) + 1
    ahead = far_ahead(np.append(start, removal)).reshape(2, -1)
    if ahead[1].sum() <= (0.5 if np.isnan(until) else 0.1) * np.isfinite(removal).sum():
        refuse_far_ahead(source, "removed", removal, ahead[1] & failed)
    if (removal > today() + 1).any() and "removed" not in source.chosen and "status" not in source.columns:
        header = source.columns["removed"]
        source.ask_about(header, "has dates in the future. Are all only planned?", {"removals": {"removed": header}}, 0)
    source.set_aside((start >= until) | ahead[0], "installed after the end of observation")
    if (to_come := (removal >= until) | ahead[1]).any():
        source.notes.append(f"Removals that were still to come are not counted ({counted(int(to_come.sum()), 'row')}).")
        removal[to_come] = np.nan
    return np.asarray(to_come)
