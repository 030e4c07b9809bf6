"""Wear readings: each unit's measured level over time, and the repairs between readings."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....core.arrays import Flags, Floats, Integers
from ....core.errors import InputError
from ....core.formatting import counted
from ...tables.cells import NUMBER, UNIT, mostly, plain_header
from ...tables.reading import quoted
from ...tables.table import Table
from ..columns import profiles
from ..columns.profiles import calendar_objection, finite_numbers, holds_dates, sample, sample_numbers, says, variety
from ..columns.roles import TIME_UNITS, UNIT_HEADER, Candidates, Columns, Dataset, FileKind, Role
from ..columns.selection import JOINT
from ..columns.source import Source
from ..columns.statuses import holds_flags
from ..columns.time_units import stated_unit
from ..events import read_units, refuse_far_ahead
from .repairs import REPAIR_TEXT, REPAIR_WORDS, in_order_with_repairs, repair_entries

_MEASURE = r"(level|wear|degradation|damage|crack|capacity|thickness|health|soh|drift|corrosion)"
_QUANTITIES = r"s|ch|channel|sensor|feature|temp\w*|volt\w*|current|pressure|speed|flow|load|vib\w*"
_TAG = r"(?!(s|ch|[xyz])$)[a-z]{0,2}"
"""What is left of a unit's tag without its number. The exceptions are sensors, channels and axes."""
_UNITS_OF_MEASURE = r"(?i)([mµμuc]m|in|inch(es)?|mils?)(/s)?|%|ppm|m?ah|bar|psi|[km]pa|°[cf]|ohms?"
_POINTS = r"point|cml|tml|position|location|sensor|channel|probe"
_VAGUE_UNIT = r"id|(cell|sample|path|gyro|gyroscope|pump|part|measuring_point)(_?(id|no))?|name"
_SUMMARIES = r"mean|average|avg|median|total|sum|std|sd|limit|threshold"
_RATINGS = r"nominal|rated|original|initial|design|limit|threshold|allow\w*|min|max|minimum|maximum|rate"
_MOSTLY_DISTINCT = 0.75
_MOST_READINGS = 5_000_000


def _unit_objection(table: Table, header: str) -> str | None:
    return "units of measure" if mostly(table.cells[header], _UNITS_OF_MEASURE) else None


def _time_objection(table: Table, header: str) -> str | None:
    if len(header) == 1 and chr(ord(header) - 1) in table.headers[1:]:  # among units A, B, C and so on, H is not hours
        return "one unit's levels"
    return "times of day" if profiles.holds_times_of_day(table, header) else None


def _could_be_time(table: Table, header: str) -> bool:
    return profiles.holds_numbers(table, header) or holds_dates(table, header)


def _level_objection(table: Table, header: str) -> str | None:
    named = {"a limit or a rate": _RATINGS, "errors": "err|errors?|residuals?", "one unit's levels": "[a-z]$"}
    named["identifiers"] = "id|no|nr|number|code|serial"
    return next((what for what, words in named.items() if says(header, words)), calendar_objection(table, header))


ROLES = (
    Role("unit", "Unit", UNIT_HEADER, _VAGUE_UNIT, objection=_unit_objection),
    Role(
        "time",
        "Time",
        rf"((operating|running|inspection|elapsed|flight)_)?((time|age)(_(in_)?{TIME_UNITS})?|{TIME_UNITS})|t"
        r"|cycle_(number|no|index)",
        r"(\w+_)?date|datetime|timestamp",
        objection=_time_objection,
    ),
    Role(
        "level",
        "Level",
        rf"([a-z]+_)?{_MEASURE}(_[a-z]{{2,}}){{0,2}}",
        r"(value|reading|measurement|length|depth|size|resistance|vibration)(_[a-z]{2,})?|\w+_loss",
        objection=_level_objection,
    ),
    Role("repair", "Repair", r"recovery|(repair|recovery)_(amount|size)", r"(is_)?(repair(ed|s)?|maintenance)(_\w+)?"),
)


def settle(table: Table, found: Candidates, chosen: Columns) -> None:
    """Under headers that are times, the first column names the units."""
    if not (chosen.get("time") or chosen.get("level")) and grid_columns(table, {}):
        found |= {"unit": table.headers[:1], "time": [], "level": [], "repair": []}


def grid_columns(table: Table, columns: Columns) -> list[str]:
    """The columns that are each a unit, beside a column of times, or else each headed by a time. Empty for a list."""
    if columns.get("level"):
        return []
    if not (time := columns.get("time")):
        first, headers = table.headers[0], list(filter(re.compile(rf"{NUMBER} ?({UNIT})?").fullmatch, table.headers))
        # Beside a column of times, numbered columns are units.
        has_units = ROLES[0].might_fit(first) or not (len(finite_numbers(table, first)) or holds_dates(table, first))
        return headers if len(headers) > 2 and first not in headers and variety(table, first) == 1 and has_units else []
    # A unit with a few unreadable cells stays a unit, so that they are refused by row.
    free = [name for name in profiles.free_columns(table, columns.values()) if sample_numbers(table, name) is not None]
    headers = [name for name in free if not (says(name, _SUMMARIES) or calendar_objection(table, name))]
    # A unit may happen to wear by 1 a row, so only a column that comes before the time is taken to number the rows.
    before_time = table.headers[: table.headers.index(time)]
    headers = [name for name in headers if not (name in before_time and profiles.numbers_the_rows(table, name))]
    is_list = columns.get("unit") or variety(table, time) <= _MOSTLY_DISTINCT
    return [] if is_list or len(headers) < 2 or any(holds_flags(table.cells[name]) for name in free) else headers


def _are_units(headers: list[str]) -> bool:
    """Whether the headers are tags, or one word that is no quantity with a number or a letter for each."""
    stems = {re.sub(r"_?\d+\w?$|_[a-z]$", "", plain_header(header)) for header in headers}
    are_alike = len(stems) == 1 and not says(min(stems), _QUANTITIES)
    return are_alike or all(re.fullmatch(_TAG, stem) for stem in stems)


def evidence(table: Table, columns: Columns) -> float:
    """Levels that no header names, as a level or as units, must be read at regular ages. Lives and jobs are not."""
    time, level, grid = columns.get("time"), columns.get("level"), grid_columns(table, columns)
    if time and not (ROLES[2].might_fit(level) if level else _are_units(grid)):
        steps = np.abs(np.diff(finite_numbers(table, time)))
        if 2 * len(np.unique(steps.round(9))) > len(steps) - 1:
            return -math.inf
    return len(columns) + (1 if len(grid) > 2 else 0.5 * bool(grid))


def ask_if_measurements(source: Source, headers: list[str]) -> None:
    """Ask about columns that are not headed as units, since they may be different measurements of one."""
    # Units of one kind pass through levels of the same size, though one that wears fast may soon leave the others.
    sizes = [np.abs(values) for header in headers if len(values := finite_numbers(source.table, header))]
    differ = any(values.min() > max(3 * min(map(np.max, sizes)), np.ptp(values)) for values in sizes)
    if "level" not in source.chosen and (not _are_units(headers) or (differ and not says(headers[0], UNIT_HEADER))):
        ways: dict[str, Columns] = {f"{header[:40]!r} as the level": {"level": header} for header in headers[:3]}
        text = f"{quoted(headers, 5)} may be different measurements of one unit. Which is the level?"
        source.ask_which(text, ways | {"a unit in each column": {"level": None}}, "level")


def account_for_columns(source: Source) -> None:
    """Ask about the columns that may tell repairs, further levels, places on a unit, or units."""
    table, taken = source.table, {*source.columns, *source.chosen}
    unit = None if "unit" in source.chosen else source.columns.get("unit")
    for header in source.unexplained:
        column = sample(table)[header]
        tells_repairs = says(header, REPAIR_WORDS) or column.str.contains(REPAIR_TEXT).any()
        is_wear = says(header, _MEASURE) and not says(header, f"{_RATINGS}|{_SUMMARIES}")
        if "repair" not in taken and tells_repairs and column.nunique() > 1:
            source.ask_about(header, "may record repairs. Does it?", {"repairs": {"repair": header}})
        elif unit and says(header, _POINTS) and column.groupby(sample(table)[unit]).nunique().max() > 1:
            uses = {"a path for each": {"unit": unit + JOINT + header}}
            source.ask_about(header, "may name several places on a unit, which wear apart. Does it?", uses)
        elif is_wear and "unit" not in taken and "level" in source.columns.keys() - source.chosen:
            source.ask_about(header, "also holds wear. Is it another unit's?", {"several units": {"level": None}})
        elif profiles.holds_measurements(table, header) and variety(table, source.columns["time"]) == 1:
            source.explained.append(header)  # with no time twice, these are conditions and not the numbers of units


@dataclass(frozen=True, eq=False)
class WearReadings(Dataset):
    """Sorted by unit and then time. A row at the time of the one before is the level just after a repair."""

    kind = "wear"
    time_fields = ("time",)
    holds = "wear readings"
    names: list[str]
    unit: Integers
    """For each reading, the position of its unit in `names`."""
    time: Floats
    level: Floats
    """As in the file: it may fall, or start above zero."""
    repaired: Flags
    """Whether a repair took place since the unit's previous row."""
    recovery: Floats
    """The amount, above 0. NaN where there was no repair, or the file gives only a flag."""


def _build(source: Source) -> WearReadings:
    if "time" in source.columns:
        time, is_dated = _times(source)
        source.set_aside(np.isnan(time), "with no time")
        source.also_read = grid_columns(source.table, source.columns)
        account_for_columns(source)
        rows = _long_form(source, time) if "level" in source.columns else _column_for_each_unit(source, time)
    else:
        rows, is_dated = _row_for_each_unit(source)
    rows["unit"], names = _numbered(rows["unit"])
    rows = in_order_with_repairs(source, rows, names)
    if is_dated:
        rows["time"] -= rows.groupby("unit")["time"].transform("min")
    present, unit = np.unique(rows["unit"], return_inverse=True)
    return WearReadings(
        **source.common_fields(),
        names=[names[position] for position in present],
        unit=unit,
        time=rows["time"].to_numpy(float),
        level=rows["level"].to_numpy(float),
        repaired=rows["repaired"].to_numpy(bool),
        recovery=rows["recovery"].to_numpy(float),
    )


def _times(source: Source) -> tuple[Floats, bool]:
    """Each row's time, and whether it is a place in the calendar and not an age."""
    table, header = source.table, source.columns["time"]
    if holds_dates(table, header):
        source.notes.append("The times are dates, so they count in days from each unit's first reading.")
        refuse_far_ahead(source, "time", days := source.days("time"))
        return days, True
    time = source.times(source.text("time"))
    if profiles.holds_years(table, header):
        source.notes.append("The times are calendar years, so they count from each unit's first reading.")
        source.time_unit = "years"
        return time, True
    source.refuse_negative(time, "time")
    if profiles.could_be_calendar(time[~np.isnan(time)]) and "time" not in source.chosen and not source.time_unit:
        text = "are the times ages? If they are dates or years, head the column 'date' or 'year'."
        source.ask_which(text, {"ages": {"time": header}}, "time")
    return time, False


def _numbered(units: "pd.Series[str]") -> tuple[Integers, list[str]]:
    """In an order that does not depend on the rows': unit 2 comes before unit 10."""
    codes, names = pd.factorize(units)
    order = np.lexsort((np.argsort(names.argsort()), names.str.len()))
    return np.argsort(order)[codes], list(names[order])


def _long_form(source: Source, time: Floats) -> pd.DataFrame:
    rows = pd.DataFrame({"row": source.rows, "time": time, "level": source.numbers(source.text("level"))})
    rows["repaired"], rows["recovery"] = repair_entries(source)
    codes, names = read_units(source, "unit 1")
    rows["unit"] = names[codes]
    lacking = rows["level"].isna()
    source.set_aside(np.asarray(lacking & (~rows["repaired"] | bool(lacking.all()))), "with no level")
    source.require_rows()
    return rows[source.keep].copy()


def _column_for_each_unit(source: Source, time: Floats) -> pd.DataFrame:
    ask_if_measurements(source, headers := source.also_read)
    source.notes.append(f"Each of {counted(len(headers), 'column')} is read as a unit: {quoted(sorted(headers), 3)}.")
    return _from_grid(source, np.array(headers, object), time[:, None])


def _row_for_each_unit(source: Source) -> tuple[pd.DataFrame, bool]:
    """The readings of a table whose headers are times, and whether those are calendar years."""
    headers = source.also_read = grid_columns(source.table, source.columns)
    times = source.numbers(pd.Series(headers, [source.rows[0] - 1] * len(headers), "str", "the headers"))
    are_years = bool(times.min() >= 1950 and times.max() <= 2040)
    source.time_unit = "years" if are_years else stated_unit(source.table, headers[-1])
    for header in (name for name in source.unexplained if len(finite_numbers(source.table, name))):
        source.ask_about(header, "holds numbers. If they are readings, head it by their time.", {})
    names = source.labels("unit").to_numpy() if "unit" in source.columns else source.rows.astype(str)
    read = "calendar years, counted from its first reading" if are_years else "its ages"
    source.notes.append(f"Each row is read as a unit, and the headers {headers[0]!r} to {headers[-1]!r} as {read}.")
    return _from_grid(source, names[:, None], times), are_years


def _from_grid(source: Source, units: NDArray[Any], times: Floats) -> pd.DataFrame:
    """A reading for each filled cell of the columns in `also_read`, against which `units` and `times` broadcast."""
    if "repair" in source.columns:
        raise InputError(
            f"{source.name} has several readings in a row, so {source.columns['repair']!r} cannot say which "
            "followed a repair. Give one row for each reading: unit, time, level, repair."
        )
    if len(source.also_read) * len(source.rows) > _MOST_READINGS:
        raise InputError(f"{source.name} is over the limit of {_MOST_READINGS:,} readings. Keep fewer units or times.")
    levels = np.column_stack([source.numbers(source.table.cells[header]) for header in source.also_read])
    source.set_aside(np.asarray(np.isnan(levels).all(axis=1)), "with no level")
    source.require_rows()
    grids = np.broadcast_arrays(source.rows[:, None], units, times, levels)
    row, unit, time, level = (grid[~np.isnan(levels) & source.keep[:, None]] for grid in grids)
    return pd.DataFrame({"row": row, "unit": unit, "time": time, "level": level, "repaired": False, "recovery": np.nan})


WEAR = FileKind(
    name="wear",
    label="Wear readings",
    roles=ROLES,
    needs=(("time",), ("level",)),
    build=_build,
    offers={"unit": profiles.holds_repeats, "time": _could_be_time, "level": profiles.holds_measurements},
    grid=grid_columns,
    settle=settle,
    evidence=evidence,
)
