"""Which column of wear readings plays each role, and questions about those that play none."""

import re

import numpy as np
import pandas as pd

from ....core.arrays import Floats
from ...tables.cells import NUMBER, UNIT, mostly, plain_header
from ...tables.reading import quoted
from ...tables.table import Table
from ..columns.layouts import is_harmless
from ..columns.profiles import (
    calendar_objection,
    could_be_calendar,
    finite_numbers,
    holds_dates,
    holds_identifiers,
    holds_times_of_day,
    numbers_the_rows,
    sample,
    sample_numbers,
    says,
)
from ..columns.proposals import free_columns, most_varied, number_columns, unit_column, variety
from ..columns.roles import TIME_UNITS, UNIT_HEADER, Candidates, Columns, Role, unclaimed
from ..columns.selection import JOINT
from ..columns.source import Source
from ..columns.statuses import holds_flags
from ..columns.time_units import stated_unit
from .repairs import REPAIR_TEXT, REPAIR_WORDS

_MEASURE = r"(level|wear|degradation|damage|crack|capacity|thickness|health|soh|drift|corrosion)"
_QUANTITIES = (
    *("volt(age)?s?", "temp(erature)?", "current|amps?", "pressure", "speed|rpm", "flow", "load|torque|force"),
    *("vibration|rms", "kurtosis", "humidity", "resistance|impedance", "power|energy", "ah|mah", "viscosity"),
)
_UNITS_OF_MEASURE = r"(?i)([mµμuc]m|in|inch(es)?|mils?)(/s)?|%|ppm|m?ah|bar|psi|[km]pa|°[cf]|ohms?"
_POINTS = r"point|cml|tml|position|location|sensor|channel|probe"
_VAGUE_UNIT = r"id|(cell|sample|path|gyro|gyroscope|pump|part|measuring_point)(_?(id|no))?|name"
_SUMMARIES = r"mean|average|avg|median|total|sum|std|sd|limit|threshold"
_RATINGS = r"nominal|rated|original|initial|design|limit|threshold|allow\w*|min|max|minimum|maximum"
_MOSTLY_DISTINCT = 0.75
_OTHER_SIZE = 3.0
_CLEAR_TREND = 0.6
_LIFE_WORDS = r"life|lives|life_?times?|ttf|tbf|(to|at|between)_failures?"


def _unit_objection(table: Table, header: str) -> str | None:
    return "units of measure" if mostly(table.cells[header], _UNITS_OF_MEASURE) else None


def _level_objection(table: Table, header: str) -> str | None:
    if says(header, "id|no|nr|number|code|serial") and holds_identifiers(table, header):
        return "identifiers"
    return "errors" if says(header, "err|errors?|residuals?") else calendar_objection(table, header)


ROLES = (
    Role("unit", "Unit", UNIT_HEADER, _VAGUE_UNIT, objection=_unit_objection),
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
    if len(found["time"]) > 1:  # among units A, B, C and so on, H is not hours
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


def propose(table: Table, settled: Columns) -> Columns:
    """For the roles that the headers left empty, the free columns in the manual's order: unit, time, level."""
    if time_columns(table, settled) or (unit_columns(table, settled) and not settled.get("level")):
        return {}
    if settled.get("time") and settled.get("level"):
        return {}
    unit = settled.get("unit") or unit_column(table, settled.values())
    numbers = number_columns(table, [*settled.values(), unit])
    if not unit and len(numbers) > 2 and not settled.get("time"):
        return {"time": numbers[0]}
    level = settled.get("level") or most_varied(table, [*settled.values(), unit])
    times = sorted((name for name in numbers if name != level), key=lambda name: stated_unit(table, name) is None)
    return {"unit": unit, "time": next(iter(times), None), "level": level}


def is_borne_out(table: Table, columns: Columns) -> bool:
    """Whether the levels move with the time, or are read at regular times. Lives beside other columns do neither."""
    time, levels = columns.get("time"), [level] if (level := columns.get("level")) else unit_columns(table, columns)
    if any(says(header or "", _LIFE_WORDS) for header in (time, *levels)):
        return False
    if not time or (times := sample_numbers(table, time)) is None:
        return not time or bool(level) or sample(table)[time].is_monotonic_increasing
    ranks = pd.DataFrame({name: sample_numbers(table, name) for name in (time, *levels[:10])}, dtype=float).rank()
    is_regular = 2 * len(np.unique(np.abs(np.diff(times)))) < len(times)
    has_trend = ranks.corr()[time].iloc[1:].abs().median() >= _CLEAR_TREND
    return bool(is_regular or has_trend)


def ask_if_measurements(source: Source, headers: list[str]) -> None:
    """Ask if columns that were taken for units may be different measurements of one unit."""
    stems = {re.sub(r"_?\d+$|_[a-z]$", "", plain_header(header)) for header in headers}
    are_units = len(stems) == 1 and all(ROLES[0].fits(stem) or ROLES[0].might_fit(stem) for stem in stems)
    quantities = {next((words for words in _QUANTITIES if says(header, words)), "") for header in headers}
    units = {unit for header in headers for unit in re.findall(r"[(\[](\D{1,6})[)\]]\s*$", header)}
    # Units of one kind pass through levels of the same size, though one that wears fast may soon leave the others.
    sizes = [np.abs(values) for header in headers if len(values := finite_numbers(source.table, header))]
    smallest = min(map(np.max, sizes), default=np.inf)
    differ = any(values.min() > max(_OTHER_SIZE * smallest, np.ptp(values)) for values in sizes)
    are_sensors = stems <= {"sensor", "channel", "ch", "feature"} or len(quantities - {""}) > 1 or len(units) > 1
    if "level" not in source.chosen and (are_sensors or (differ and not are_units)):
        ways: dict[str, Columns] = {f"{header[:40]!r} as the level": {"level": header} for header in headers[:3]}
        text = f"{quoted(headers, 5)} may be different measurements of one unit. Which is the level?"
        source.ask_which(text, ways | {"a unit in each column": {"level": None}}, "level")


def account_for_columns(source: Source, time: Floats) -> None:
    """Ask about times that look like dates, and about columns that may tell units, repairs or further levels."""
    table, taken = source.table, {*source.columns, *source.chosen}
    unit = None if "unit" in source.chosen else source.columns.get("unit")
    if could_be_calendar(time[source.keep]) and "time" not in source.chosen and not source.time_unit:
        text = "are the times ages? If they are dates or years, head the column 'date' or 'year'."
        source.ask_which(text, {"ages": {"time": source.columns["time"]}}, "time")
    for header in source.unexplained:
        column = sample(table)[header]
        is_name = not (len(finite_numbers(table, header)) or holds_dates(table, header) or is_harmless(header))
        tells_repairs = says(header, REPAIR_WORDS) or column.str.contains(REPAIR_TEXT).any()
        if "repair" not in taken and tells_repairs and column.nunique() > 1:
            source.ask_about(header, "may record repairs. Does it?", {"repairs": {"repair": header}})
        elif unit and says(header, _POINTS) and column.groupby(sample(table)[unit]).nunique().max() > 1:
            uses = {"a path for each": {"unit": unit + JOINT + header}}
            source.ask_about(header, "may name several places on a unit, which wear apart. Does it?", uses)
        elif "unit" not in taken and "level" in source.columns:
            if (is_name or holds_identifiers(table, header)) and 1 < column.nunique() <= len(column) / 2:
                source.ask_about(header, "may name several units. Does it?", {"units": {"unit": header}})
            elif says(header, _MEASURE) and not says(header, f"rate|{_SUMMARIES}") and "level" not in source.chosen:
                source.ask_about(header, "also holds wear. Is it another unit's?", {"several units": {"level": None}})
