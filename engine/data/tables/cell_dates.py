"""A column of text as dates. One order of day and month holds for the whole column.

pandas parses each distinct day and time of day once, against strict formats. Left to choose a format by itself, it
swaps a day and a month that do not fit, and reads 32/01/24 as a day in 2032.
"""

import contextlib
import re
from dataclasses import dataclass
from datetime import date
from itertools import takewhile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...core.arrays import Floats
from ...core.errors import InputError
from .cells import Column, in_ascii_forms, is_empty, matches, refuse_cells
from .reading import DATE_ORDERS, ChoiceQuestion

Instants = NDArray[np.datetime64]
Spans = NDArray[np.timedelta64]

_FORMATS = ("%Y %m %d", "%d %b %Y", "%b %d %Y", "%Y %b %d", "%d %b %y", "%b %d %y")
_NUMBERS = {"day-first": ("%d %m %Y", "%d %m %y"), "month-first": ("%m %d %Y", "%m %d %y"), "year-first": ("%y %m %d",)}
_RESPELLINGS = (  # to numbers and three-letter months, parted by spaces
    (r"^(\d{4})(?:(\d\d)(\d\d)|[-/](\d\d))$", r"\1 \2\4 \3"),
    (r"^(\d{4} \d\d) $", r"\1 1"),
    (r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(\d)(?:st|nd|rd|th)\b", r"\1"),
    (r"([a-z]{3})[a-z]*", r" \1 "),
    (r"[^a-z\d]+", " "),
)
_PARTS = (
    r"(?is)^(?P<day>.*?)(?:[T ,:-]+(?P<clock>(?:[01]?\d|2[0-4])(?:[:.][0-5]\d){1,2})(?:[.,]\d+)? *"
    r"(?:(?P<half>[ap])\.? ?m\.?)? *(?P<zone>z|(?:utc|gmt)? *(?:[-+][01]?\d(?::?[0-5]\d)?)?))?$"
)
_SERIAL, UNIX_TIME = r"[1-7]\d{4}(?:[.,]\d+)?", r"1\d{9}(?:\d{3}|\.\d+)?"
_YEARS_AHEAD = 20  # a year of two digits is never further ahead


@dataclass(frozen=True)
class Dates:
    """A column as instants, with notes on how it was read."""

    values: Instants
    """In UTC where a cell has a zone, and NaT where it is empty."""
    notes: tuple[str, ...] = ()
    order: str | None = None
    """The order taken, if any date is written with day and month as leading numbers."""
    local: Instants | None = None
    """The dates and times as they are written, if any cell states a zone or is a Unix time."""


def in_days(instants: Instants) -> Floats:
    """As days since 1970, with NaN for NaT."""
    return np.asarray((instants - np.datetime64(0, "s")) / np.timedelta64(1, "D"))


def with_colons(times: Column) -> Column:
    """Write times of day such as 7 PM, 19h00, 1900 and 190000 as a clock shows them."""
    if matches(times, r"\d*").all() and (longest := times.str.len().max()) > 2:
        padded = times.str.zfill(4 if longest < 5 else 6).mask(times.eq(""), "")
        return padded.str.replace(r"(\d\d)", r"\1:", regex=True).str.rstrip(":")
    times = times.str.replace(r"^(\d\d?) ?h ?(\d\d)$", r"\1:\2", regex=True)
    return times.str.replace(r"^(\d\d?)( ?[AaPp][Mm])?$", r"\1:00\2", regex=True)


def read_dates(name: str, column: Column, order: str | None, since_1904: bool = False) -> Dates:
    """Read a column in the given order, or else the one that its dates show. Asks if none does."""
    with contextlib.suppress(pa.ArrowInvalid):  # ISO dates with no zone leave nothing open
        return Dates(np.array(pa.array(column.mask(column.eq(""))).cast(pa.timestamp("s"))))
    values, offsets = np.full(len(column), np.datetime64("NaT", "s")), np.zeros(len(column), "timedelta64[s]")
    text, notes, taken, has_zone = in_ascii_forms(column), [], None, False
    if (serial := matches(text, _SERIAL)).any():
        origin = np.datetime64("1904-01-01" if since_1904 else "1899-12-30")
        days = text[serial].str.replace(",", ".").astype("float64[pyarrow]").to_numpy(float)
        values[serial] = origin + np.round(days * 86400).astype("timedelta64[s]")
        notes.append(f"Numbers in column {column.name!r} were read as a spreadsheet's dates, in days from {origin}.")
    if (unix := matches(text, UNIX_TIME)).any():
        values[unix] = text[unix].str[:10].astype("int64[pyarrow]").to_numpy(np.int64).astype("datetime64[s]")
        notes.append(f"Numbers in column {column.name!r} were read as Unix times, counted from 1970.")
    if (written := ~(serial | unix | is_empty(column))).any():
        text = text[written]
        day, clock, half, zone = (part.to_pandas() for part in pc.extract_regex(pa.array(text), _PARTS).flatten())
        noon, times, offsets[written] = np.timedelta64(12, "h"), _spans(clock), _spans(zone)
        times = np.where(half.eq(""), times, times % noon + noon * half.isin(["p", "P"]).to_numpy())
        readings, has_zone = {option: days + times for option, days in _days(day).items()}, zone.ne("").any()
        day_first, month_first = readings["day-first"], readings["month-first"]
        refuse_cells(name, text[np.isnat(day_first) & np.isnat(month_first)], "a date", "2024-01-31")
        if (day_first != month_first).any():
            taken = order or _order(name, text, readings)
            refuse_cells(name, text[np.isnat(readings[taken])], f"a date when read {taken}", "2024-01-31")
            notes.append(f"Dates in column {column.name!r} were read {taken}.")
        values[written] = readings[taken or "day-first"] - offsets[written]
    return Dates(values, tuple(notes), taken, values + offsets if has_zone or unix.any() else None)


def _days(cells: Column) -> dict[str, Instants]:
    """Each cell's midnight in each order, or NaT."""
    day_of, distinct = pd.factorize(cells)
    text = pd.Series(distinct).str[:40].str.lower()
    for written, plain in _RESPELLINGS:
        text = text.str.replace(written, plain, regex=True)
    text = text.str.strip().where(text.str.contains(r"\d"), "")  # pandas would read "now"

    def parsed(formats: tuple[str, ...], days: Instants) -> Instants:
        for form in takewhile(lambda _: np.isnat(days).any(), formats):
            found = pd.DatetimeIndex(pd.to_datetime(text[np.isnat(days)], format=form, errors="coerce"))
            if "%y" in form:
                found = found.where(found.year <= date.today().year + _YEARS_AHEAD, found - pd.DateOffset(years=100))
            days[np.isnat(days)] = found.to_numpy("datetime64[s]")
        return days

    unordered = parsed(_FORMATS, np.full(len(text), np.datetime64("NaT", "s")))
    return {order: parsed(formats, unordered.copy())[day_of] for order, formats in _NUMBERS.items()}


def _spans(cells: Column) -> Spans:
    """Times of day such as 9:30, or zones such as UTC-0130, as lengths of time."""
    span_of, distinct = pd.factorize(cells)
    text = distinct.str.replace(r"(?i)[a-z ]", "", regex=True)
    text = text.str.replace(r"^([-+]?)(\d??\d)?(?:[:.]?(\d\d))?(?:[:.](\d\d))?$", r"\1 0\2:0\3:0\4", regex=True)
    return np.asarray(pd.to_timedelta(text), "timedelta64[s]")[span_of]


def _order(name: str, text: Column, readings: dict[str, Instants]) -> str:
    day_first, month_first, year_first = readings.values()
    possible = [order for order in DATE_ORDERS if not np.isnat(readings[order]).any()]
    if not possible:
        by_month, by_day = text[np.isnat(day_first)], text[np.isnat(month_first)]
        raise InputError(
            f"{name}: column {text.name!r} has the day first in row {by_day.index[0]} ({by_day.iloc[0]!r}) and "
            f"the month first in row {by_month.index[0]} ({by_month.iloc[0]!r}). Write all like 2024-01-31."
        )
    at, today = int(np.argmax(day_first != month_first)), np.datetime64("now")
    if (year_first <= today).all() and (ahead := readings[possible[0]] > today).any():
        at, remedy = int(np.argmax(ahead)), "If the year is first, write it with four digits."
        rivals = readings[possible[0]], year_first
    elif len(possible) == 1 or re.match(r"\d+\.\d+\.", text.iloc[at]):  # dotted dates never start with the month
        return possible[0]
    else:
        rivals, remedy = (day_first, month_first), "No date settles it."
    both = " or ".join(f"{day.day} {day:%B %Y}" for day in (days[at].item() for days in rivals))
    where = f"{name}, row {text.index[at]}: is {text.iloc[at]!r} in column {text.name!r}"
    raise ChoiceQuestion(f"{where} {both}? {remedy}", "date_order", DATE_ORDERS)
