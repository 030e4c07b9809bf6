"""A column of text as dates. One order of day and month holds for the whole column.

pandas recognises the spelling. It is slow with whole cells, so it reads each distinct day and time of day once. Its
reading is then held against the cell, since it swaps a day and a month that do not fit.
"""

import re
from dataclasses import dataclass
from datetime import date
from itertools import compress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pandas.tseries.api import guess_datetime_format

from ...core.arrays import Floats
from ...core.errors import InputError
from .cells import Column, as_plain, in_ascii_forms, is_empty, matches, refuse_cells
from .reading import DATE_ORDERS, ChoiceQuestion

Instants = NDArray[np.datetime64]

_PARTS = (
    r"(?is)^(?P<day>.*?)(?:(?: at)?[T ,:-]+(?P<clock>(?:[01]?\d|2[0-4])(?:[:.][0-5]\d){1,2})(?:[.,]\d+)? *"
    r"(?:(?P<half>[ap])\.? ?m\.?)? *(?P<zone>z|(?:utc|gmt)? *(?:[-+][01]?\d(?::?[0-5]\d)?)?))?$"
)
SERIAL, UNIX_TIME = r"[1-7]\d{4}(?:[.,]\d+)?", r"1\d{9}(?:\d{3}|\.\d+)?"
_NAMED_MONTH = re.compile(r"(?!.*May)\D*\d\d?\D+\d{4}")  # May would pass for a full name
_SHORT_YEAR = re.compile(r"(\D*\d\d?\D+(?:\d\d?\D+)?)(\d\d)[. ]?")
_YEAR_FIRST, _SWAPPED = r"^(\d\d)(\W\w+\W)(\d\d?)$", r"\d{4}-\d\d-(0\d|1[0-2])"
_WORDS_FOR_PARTS = str.maketrans("年月日년월일_", " " * 7)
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
    if (values := as_plain(column, pa.timestamp("s"))) is not None:  # ISO dates with no zone leave nothing open
        return Dates(values)
    cell_of, column = pd.factorize(column)[0], column.drop_duplicates()
    values, offsets = np.full(len(column), np.datetime64("NaT", "s")), np.zeros(len(column), "timedelta64[s]")
    text, notes, taken, has_zone = in_ascii_forms(column), [], None, False
    if (serial := matches(text, SERIAL)).any():
        # Numbers that are all below 26000 are more likely days since 1970 or 1960, as R and Stata count them.
        refuse_cells(name, text[serial & (text[serial].max() < "26")], "a date", "2024-01-31")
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
        times = np.where(matches(half, ""), times, times % noon + noon * matches(half, "[pP]"))
        if has_zone := not (lacks_zone := matches(zone, "")).all():
            refuse_cells(name, text[lacks_zone & ~matches(clock, "")], "in a time zone", "the other rows")
        order = None if order == "year-first" and not matches(day, _YEAR_FIRST).any() else order
        both = _days(name, text, day.str.replace(_YEAR_FIRST, r"\3\2\1", regex=True) if order == "year-first" else day)
        found = both[int((taken := order or _order(name, text, day, both)) == "month-first")]
        refuse_cells(name, text[np.isnat(found)], f"a date when read {taken}", "2024-01-31")
        taken = taken if (both[0] != both[1]).any() or taken == "year-first" else None
        notes += [f"Dates in column {column.name!r} were read {taken}."] * bool(taken)
        values[written] = found + times - offsets[written]
    return Dates(values[cell_of], tuple(notes), taken, (values + offsets)[cell_of] if has_zone or unix.any() else None)


def _days(name: str, text: Column, day: Column) -> Instants:
    """The midnight of each cell's `day`, read day first and month first, or NaT. A cell that is neither is refused."""
    day_of, distinct = pd.factorize(day)
    found, latest = list[tuple[date | None, ...]](), date.today().year + _YEARS_AHEAD
    for start in range(0, len(distinct), 1000):  # in parts, so that a long column of other things is refused quickly
        some = [_with_century(one, latest) for one in distinct[start : start + 1000].tolist()]
        found += map(_in_each_order, some, _parsed(some).tolist())
        if (None, None) in found:
            refuse_cells(name, text[day_of == found.index((None, None))], "a date", "2024-01-31")
    return np.array([np.asarray(pa.array(days, pa.date32()))[day_of] for days in zip(*found, strict=True)])


def _with_century(day: str, latest: int) -> str:
    year = _SHORT_YEAR.fullmatch(day := day[:60].translate(_WORDS_FOR_PARTS))
    return f"{year[1]}{latest - (latest - int(year[2])) % 100}" if year else day


def _parsed(days: list[str], year_first: bool = False) -> Instants:
    """What pandas makes of each day. With a named month, it is 20 times as fast in the format that it guesses."""
    found, named = np.full(len(days), "NaT", "datetime64[D]"), next(filter(_NAMED_MONTH.fullmatch, days[:99]), "")
    for form in filter(None, (guess_datetime_format(named), "mixed")):
        rest = list(compress(days, left := np.isnat(found)))
        found[left] = pd.to_datetime(rest, "coerce", yearfirst=year_first, utc=True, format=form).tz_localize(None)
    return found


def _in_each_order(cell: str, day: object) -> tuple[date | None, ...]:
    """The `day` that pandas read, with the day first and with the month first, if the cell says that and no more."""
    if not isinstance(day, date) or 1 < day.year < 1800:  # a slip, or a year of another calendar
        return None, None
    if (written := [int(number) for number in re.findall(r"\d{1,9}", cell)]) == [day.month, day.day, day.year]:
        return date(day.year, day.day, day.month) if day.day <= 12 else None, day
    if written == [day.day, day.month, day.year]:
        return day, None
    is_named = sorted(written) == [day.day, day.year] and day.ctime()[4:7].lower() in cell.lower()
    is_short = cell.replace("/", "-") in (day.isoformat()[:7], day.isoformat().replace("-", ""))  # 2024-01, 20240131
    return (day if is_named or is_short or written == [day.year, day.month, day.day] else None,) * 2


def _spans(cells: Column) -> NDArray[np.timedelta64]:
    """Times of day such as 9:30, or zones such as UTC-0130, as lengths of time."""
    span_of, distinct = pd.factorize(cells)
    parts = r"^[^-+\d]*([-+]?)(\d??\d)?(?:[:.]?(\d\d))?(?:[:.](\d\d))?$"
    text = pc.replace_substring_regex(pa.array(distinct), parts, r"\1 0\2:0\3:0\4")
    return np.asarray(pd.to_timedelta(text.to_pylist()), "timedelta64[s]")[span_of]


def _order(name: str, text: Column, day: Column, both: Instants) -> str:
    """The one order in which all the days are dates. Asks if there are several."""
    possible = {order: days for order, days in zip(DATE_ORDERS, both, strict=False) if not np.isnat(days).any()}
    if not possible:
        first = (next(iter(text[np.isnat(days)].items())) for days in both[::-1])
        rows = " and the month first in ".join(f"row {row} ({cell!r})" for row, cell in first)
        raise InputError(f"{name}: column {text.name!r} has the day first in {rows}. Write all like 2024-01-31.")
    (usual, days), today = next(iter(possible.items())), np.datetime64("today")
    # A spreadsheet set to the other order converts only the days up to 12, and swaps them with their months.
    rest = ~np.isnat(both[0]) & ~np.isnat(both[1])
    if len(possible) == 1 and rest.sum() > 2 and matches(day[rest], _SWAPPED).all():
        refuse_cells(name, text[rest], "written like the others, so its day and month may be swapped", "the others")
    if re.match(r"\d+\.\d+\.", day.iloc[np.argmax(both[0] != both[1])]) or (both[0] == both[1]).all():
        possible = {usual: days}  # dotted dates never start with the month
    # Days of the month that pass for years scatter the dates. Beside 2024-01-31, a year may lead in any cell.
    could_lead = usual == "day-first" and day.max()[:2] <= str(today)[2:4] and matches(day, _YEAR_FIRST).any()
    if could_lead and (days.max() > today or days.min() < today - 15 * 365 or matches(day, r"\d{4}\W.*").any()):
        possible |= {"year-first": other} if (other := _parsed(day.tolist(), True)).max() <= today else {}
    if len(possible) == 1:
        return usual
    at = int(np.argmax(days != [*possible.values()][-1]))
    rivals = " or ".join(dict.fromkeys(f"{one[at].item().day} {one[at].item():%B %Y}" for one in possible.values()))
    question = f"{name}, row {text.index[at]}: is {text.iloc[at]!r} in column {text.name!r} {rivals}?"
    raise ChoiceQuestion(f"{question} No date settles it.", "date_order", {key: DATE_ORDERS[key] for key in possible})
