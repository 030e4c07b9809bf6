"""Columns that place an event in time: dates, calendar years, or readings of an hour meter."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....core.arrays import Floats
from ....core.errors import InputError
from ....core.formatting import counted
from ...tables.cell_dates import read_dates
from ...tables.cells import DATE, is_empty, matches
from ...tables.table import Table
from ..columns.profiles import holds_dates, holds_years, sample
from ..columns.source import Source
from .words import RUNNING

_STILL_RUNNING = rf"(?i:{RUNNING}|not (?:yet )?(?:failed|removed))"
_NO_DATE = (
    r"(?:.*\b(?:9999|2999|2099)\b.*|99991231|0+(?:[-./]0+)*|(?:1900-01-0[01]|1899-12-3[01]|0?[01][./]0?[01][./]1900).*)"
)
"""What maintenance systems write where there is no date yet."""


def is_dated(table: Table, header: str) -> bool:
    """Whether the column holds dates, among which some cells may say that a unit is still running."""
    if holds_dates(table, header):
        return True
    column = sample(table)[header]
    dates = matches(column, DATE)
    return bool(dates.any() and (dates | is_empty(column) | matches(column, f"{_STILL_RUNNING}|{_NO_DATE}")).all())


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
    """Read those of the roles that have a column, and note the file's unit of time.

    Raises:
        InputError: If some hold dates and others do not.
    """
    table, headers = source.table, {role: source.columns[role] for role in roles if role in source.columns}
    scales = {
        header: "dates" if is_dated(table, header) else "years" if holds_years(table, header) else "readings"
        for header in headers.values()
        if not is_empty(table.cells[header]).all()
    }
    scale = next(iter(scales.values()), "readings")
    if others := [header for header in scales if (scales[header] == "dates") != (scale == "dates")]:
        raise InputError(
            f"{source.name}: column {next(iter(scales))!r} holds {scale} and column {others[0]!r} holds "
            f"{scales[others[0]]}, so no life lies between them. Choose two of one sort."
        )
    values = {}
    for role, header in headers.items():
        text = source.text(role)
        if (unended := matches(text, f"{_STILL_RUNNING}|{_NO_DATE}" if scale == "dates" else _STILL_RUNNING)).any():
            source.notes.append(
                f"In column {header!r}, {counted(int(unended.sum()), 'cell')} such as {text[unended].iloc[0]!r} "
                "count as empty."
            )
            text = text.mask(unended, "")
        values[role] = source.days(role, text) if scale == "dates" else source.numbers(text)
    if scale == "readings":
        source.note_time_unit(*headers)
    else:
        source.time_unit = "days" if scale == "dates" else "years"
        source.notes.append(f"The lives are worked out from {scale}, and are in {source.time_unit}.")
    return Moments(values, scale)


def end_of_observation(source: Source, moments: Moments, is_needed: bool) -> float:
    """Up to when units with no later record are known to have run.

    Args:
        source: The file, and the user's choice if there is one.
        moments: Its dates or readings.
        is_needed: Whether any unit lacks an end of its own.

    Returns:
        The user's choice, or else the latest date in the file, with a warning. NaN for readings, which differ
        between units, and if no unit needs one.
    """
    if not is_needed:
        return np.nan
    known = np.concatenate([values[source.keep] for values in moments.values.values()])
    latest, given = float(np.fmax.reduce(known, initial=-np.inf)), source.reading.observed_until
    if given is None:
        if moments.scale == "readings" or np.isinf(latest):
            source.account.observed_until = ""
            return np.nan
        source.account.observed_until = moments.spelled(latest)
        source.warn(
            f"Running units are counted up to {moments.spelled(latest)}, the latest that was read. If the "
            "records were taken later, give that end of observation, or the lives are too short."
        )
        return latest
    end = _parsed(source, str(given).strip(), moments.scale)
    if end < (np.floor(latest) if moments.scale == "dates" else latest):
        raise InputError(
            f"The end of observation, {given}, is before the latest record in {source.name}, which is "
            f"{moments.spelled(latest)}. Give a later one."
        )
    source.account.observed_until = moments.spelled(end)
    source.notes.append(f"Running units are counted up to {moments.spelled(end)}, as you chose.")
    return max(end, latest)


def _parsed(source: Source, given: str, scale: str) -> float:
    try:
        if scale == "dates":
            order = source.reading.date_order or source.account.date_order
            [date] = read_dates(source.name, pd.Series([given], dtype=str), order).values
            value = float((date - np.datetime64(0, "s")) / np.timedelta64(1, "D"))
        else:
            value = float(given)
    except ValueError:
        value = np.nan
    if not abs(value) < 1e15:
        example = {"dates": "2024-12-31", "years": "2024", "readings": "12000"}[scale]
        raise InputError(f"The end of observation cannot be {given!r} for {source.name}. Write it like {example}.")
    return value
