"""Which column of wear readings plays each role, and doubts about those that play none."""

import re

import numpy as np
import pandas as pd

from ....core.formatting import readable
from ...tables.cells import NUMBER, UNIT, plain_header
from ...tables.reading import ColumnQuestion, quoted
from ...tables.table import Table
from ..columns.profiles import (
    calendar_objection,
    finite_numbers,
    holds_dates,
    holds_identifiers,
    holds_times_of_day,
    holds_years,
    numbers_the_rows,
    rank_correlation,
    sample,
    sample_dates,
    sample_numbers,
    says,
)
from ..columns.proposals import free_columns, most_varied, number_columns, unit_column, variety
from ..columns.roles import TIME_UNITS, UNIT_HEADER, Candidates, Columns, Role, unclaimed
from ..columns.source import Source
from ..columns.statuses import distinct_words, holds_flags
from ..columns.time_units import stated_unit

_MEASURE = r"(level|wear|degradation|damage|crack|capacity|thickness|health|soh|drift|corrosion)"
_QUANTITIES = (
    *("volt(age)?s?", "temp(erature)?", "current|amps?", "pressure", "speed|rpm", "flow", "load|torque|force"),
    *("vibration|rms", "kurtosis", "humidity", "resistance|impedance", "power|energy", "ah|mah", "viscosity"),
)
_SUMMARIES = r"mean|average|avg|median|total|sum|std|sd|limit|threshold"
_RATINGS = r"nominal|rated|original|initial|design|limit|threshold|allow\w*|min|max|minimum|maximum"
_REPAIR_WORDS = r"repair\w*|overhaul\w*|replac\w*|renew\w*|regr[io]u?nd\w*|maint\w*|clean\w*|wash\w*|servic\w*|reset"
_MOSTLY_DISTINCT = 0.75
_OTHER_SIZE = 3.0
_CLEAR_TREND = 0.6
_LIFE_WORDS = r"life|lives|life_?times?|ttf|tbf|(to|at|between)_failures?"


def _level_objection(table: Table, header: str) -> str | None:
    if says(header, "id|no|nr|number|code|serial") and holds_identifiers(table, header):
        return "identifiers"
    return "errors" if says(header, "err|errors?|residuals?") else calendar_objection(table, header)


ROLES = (
    Role("unit", "Unit", UNIT_HEADER, r"id|(cell|sample|path|gyro|gyroscope|pump|part)(_?(id|no))?|name"),
    Role(
        "time",
        "Time",
        rf"((operating|running|inspection|elapsed|flight)_)?((time|age)(_(in_)?{TIME_UNITS})?|{TIME_UNITS})|t"
        r"|cycle_(number|no|index)",
        r"(\w+_)?date|datetime|timestamp",
        objection=lambda table, header: "times of day" if holds_times_of_day(table, header) else None,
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
    """Correct the candidates in place: a lone column of dates is the time, and a level is not a fixed rating."""
    if _headed_by_times(table) and not (chosen.get("time") or chosen.get("level")):
        found |= {"unit": table.headers[:1], "time": [], "level": [], "repair": []}
        return
    if len(found["time"]) > 1 and sum(len(header) == 1 for header in table.headers) > 2:
        # Among units A, B, C and so on, H is not hours.
        found["time"] = [header for header in found["time"] if len(header) > 1 or header == table.headers[0]]
    if not (found["time"] or "time" in chosen):
        dated = [header for header in unclaimed(table, found, chosen) if holds_dates(table, header)]
        found["time"] = dated if len(dated) == 1 else []
    others = [header for header in unclaimed(table, found, chosen) if _varies(table, header)]
    varying = [header for header in found["level"] if _varies(table, header)]
    if varying or (others and any(says(header, _RATINGS) for header in found["level"])):
        found["level"] = [header for header in varying if not says(header, "rate")] or varying
    if len(found["level"]) == 1 and not (found["unit"] or chosen.get("unit")):
        # Beside 'wear A' and 'wear B', 'wear D' is one more unit, and not wear in days.
        stems = [re.sub(r"_[a-z]$", "_", plain_header(header)) for header in (*found["level"], *others)]
        if stems[0].endswith("_") and stems.count(stems[0]) > 1:
            found["level"] = []


def _varies(table: Table, header: str) -> bool:
    return len(set(finite_numbers(table, header))) > 1


def unit_columns(table: Table, columns: Columns) -> list[str]:
    """The columns that are each a unit, in the form that has one row for each time. Empty for any other form."""
    time = columns.get("time")
    if not time or columns.get("unit") or variety(table, time) <= _MOSTLY_DISTINCT:
        return []
    # A unit with a few unreadable cells stays a unit, so that they are refused by row.
    headers = [name for name in free_columns(table, columns.values()) if sample_numbers(table, name) is not None]
    if any(holds_flags(table.cells[name]) for name in headers):
        return []
    headers = [name for name in headers if not (says(name, _SUMMARIES) or calendar_objection(table, name))]
    # A unit may happen to wear by 1 a row, so only a column that comes before the time is taken to number the rows.
    before_time = table.headers[: table.headers.index(time)]
    headers = [name for name in headers if not (name in before_time and numbers_the_rows(table, name))]
    return headers if len(headers) > 1 else []


def time_columns(table: Table, columns: Columns) -> list[str]:
    """The columns that are each headed by a time, in the form that has one row for each unit. Empty for any other."""
    headers = _headed_by_times(table)
    return [] if columns.get("time") or columns.get("level") else headers


def _headed_by_times(table: Table) -> list[str]:
    headers = [header for header in table.filled_headers if re.fullmatch(rf"{NUMBER} ?({UNIT})?", header)]
    first = table.headers[0]
    if len(headers) < 3 or first in headers or variety(table, first) < 1:
        return []
    # Beside a column of times, numbered columns are units.
    holds_times = len(finite_numbers(table, first)) > 0 or holds_dates(table, first)
    return headers if ROLES[0].fits(first) or ROLES[0].might_fit(first) or not holds_times else []


def ask_if_measurements(source: Source, headers: list[str]) -> None:
    """Raise a `ColumnQuestion` if columns taken for units look like different measurements of one unit.

    Where their headers and their sizes disagree about that, warn.
    """
    if "level" in source.chosen:
        return
    stems = {re.sub(r"_?\d+$|_[a-z]$", "", plain_header(header)) for header in headers}
    are_sensors = len(stems) == 1 and stems <= {"sensor", "channel", "ch", "feature"}
    are_units = len(stems) == 1 and all(ROLES[0].fits(stem) or ROLES[0].might_fit(stem) for stem in stems)
    differ = _differ_in_size(source.table, headers)
    if not (_name_different_things(headers) or (differ and not are_units)):
        if differ or are_sensors:
            source.warn(
                f"Columns {quoted(headers, 5)} are read as several units. If they are different measurements of one "
                "unit, choose one as the level."
            )
        return
    levels = {f"{header[:40]!r} as the level": {"level": header} for header in headers[:3]}
    raise ColumnQuestion(
        f"{source.name}: {quoted(headers, 5)} look like different measurements of one unit, not like several units. "
        "Which is the level of wear?",
        "level",
        readings={**levels, "a unit in each column": {"level": None}},
    )


def _name_different_things(headers: list[str]) -> bool:
    named = {next((words for words in _QUANTITIES if says(header, words)), "") for header in headers}
    units = {unit for header in headers for unit in re.findall(r"[(\[](\D{1,6})[)\]]\s*$", header)}
    return len(named - {""}) > 1 or len(units) > 1


def _differ_in_size(table: Table, headers: list[str]) -> bool:
    """Units of one kind pass through levels of the same size, though one that wears fast may soon leave the others."""
    sizes = [np.abs(values) for header in headers if len(values := finite_numbers(table, header))]
    smallest = min(map(np.max, sizes), default=np.inf)
    return any(values.min() > max(_OTHER_SIZE * smallest, np.ptp(values)) for values in sizes)


def propose(table: Table, settled: Columns) -> Columns:
    """What the values suggest for the roles that the headers left empty."""
    if time_columns(table, settled) or (unit_columns(table, settled) and not settled.get("level")):
        return {}
    if settled.get("time") and settled.get("level") and variety(table, settled["time"] or "") > _MOSTLY_DISTINCT:
        return {}
    unit = settled.get("unit") or unit_column(table, settled.values())
    numbers = number_columns(table, [*settled.values(), unit])
    if not unit and len(numbers) > 2 and not settled.get("time"):
        return {"time": numbers[0]}
    level = settled.get("level") or most_varied(table, [*settled.values(), unit])
    is_one_unit = not unit or sample(table)[unit].nunique() == 1
    times = [
        header
        for header in numbers
        if header != level and not holds_identifiers(table, header)
        if is_one_unit or not numbers_the_rows(table, header)
    ]
    times.sort(key=lambda header: stated_unit(table, header) is None)  # hours, before the number of the inspection
    return {"unit": unit, "time": next(iter(times), None), "level": level}


def is_borne_out(table: Table, columns: Columns) -> bool:
    """Readings come at regular or shared times, or move with the time. Lives with a few other columns do neither."""
    if not (time := columns.get("time")):
        return True
    levels = [level] if (level := columns.get("level")) else unit_columns(table, columns)
    if any(says(header, _LIFE_WORDS) for header in (time, *levels)):
        return False
    times, unit = sample_numbers(table, time), columns.get("unit")
    if times is None:
        dates = next(iter(sample_dates(table, time)), np.full(len(sample(table)), "NaT", "datetime64[s]"))
        times = (dates - np.datetime64(0, "D")) / np.timedelta64(1, "D")
    steps = pd.Series(times).groupby(sample(table)[unit].to_numpy() if unit else np.zeros(len(times))).diff().dropna()
    is_regular = len(steps) > 1 and steps.abs().nunique() <= len(steps) / 2 and (steps != 0).mean() > 0.9
    trends = [abs(rank_correlation(times, sample_numbers(table, level))) for level in levels]
    return bool(is_regular or np.median(trends) >= _CLEAR_TREND)


def warn_of_doubts(source: Source, rows: pd.DataFrame) -> None:
    """Warn of times and levels that do not look like their role, and of columns that may tell units or repairs.

    Args:
        source: The file.
        rows: The readings, with their time as it will be fitted.
    """
    table, time = source.table, source.columns["time"]
    first, last = rows["time"].min(), rows["time"].max()
    if first > 4 * (last - first) > 0 and not holds_years(table, time):
        source.warn(
            f"The times in column {time!r} run only from {readable(first)} to {readable(last)}, and are fitted as "
            "ages since new. If they are dates or years, head the column 'date' or 'year'."
        )
    if "level" in source.columns and len(rows) > 10 and numbers_the_rows(table, source.columns["level"]):
        source.warn(f"Column {source.columns['level']!r} is read as the level, but it only numbers the rows.")
    for header in free_columns(table, [*source.columns.values(), *source.also_read]):
        words = distinct_words(table.cells[header])
        tells_repairs = any(says(word, _REPAIR_WORDS) for word in words) or says(header, _REPAIR_WORDS)
        if "repair" not in {*source.columns, *source.chosen} and tells_repairs and variety(table, header) < 1:
            source.warn(
                f"Column {header!r} seems to record repairs or replacements, but was passed over, so they count as "
                "wear that reversed. Choose it as the repair, or give each new part a unit name of its own."
            )
        elif (
            "unit" not in {*source.columns, *source.chosen}
            and "level" in source.columns
            and _names_units(table, header)
        ):
            source.warn(
                f"Column {header!r} seems to name several units, but was passed over, so all readings are fitted as "
                "one. Choose it as the unit if it does."
            )
        elif _is_another_level(source, header):
            source.warn(
                f"Column {header!r} also seems to hold wear, but was passed over. If each such column is a unit, "
                "leave the level empty."
            )


def _is_another_level(source: Source, header: str) -> bool:
    is_lone = "level" in source.columns and "unit" not in source.columns and "level" not in source.chosen
    return (
        is_lone and says(header, _MEASURE) and not says(header, f"rate|{_SUMMARIES}") and _varies(source.table, header)
    )


def _names_units(table: Table, header: str) -> bool:
    column = sample(table)[header]
    is_name = not len(finite_numbers(table, header)) or holds_identifiers(table, header)
    return (
        is_name
        and 1 < column.nunique() <= len(column) / 3
        and bool(column.ne("").all())
        and not holds_dates(table, header)
    )
