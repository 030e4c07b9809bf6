"""Which column of wear readings plays each role, and questions about those that play none."""

import math
import re

import numpy as np
import pandas as pd

from ...tables.cells import DATE, NUMBER, UNIT, mostly, plain_header
from ...tables.reading import quoted
from ...tables.table import Table
from ..columns import profiles
from ..columns.events import ask_about_units
from ..columns.profiles import calendar_objection, finite_numbers, holds_dates, sample, sample_numbers, says, variety
from ..columns.roles import TIME_UNITS, UNIT_HEADER, Candidates, Columns, Role
from ..columns.selection import JOINT
from ..columns.source import Source
from ..columns.statuses import holds_flags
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
_RATINGS = r"nominal|rated|original|initial|design|limit|threshold|allow\w*|min|max|minimum|maximum|rate"
_MOSTLY_DISTINCT = 0.75
_OTHER_SIZE = 3.0
_CLEAR_TREND = 0.6
_LIFE_WORDS = r"life|lives|life_?times?|ttf|tbf|(to|at|between)_failures?"


def _unit_objection(table: Table, header: str) -> str | None:
    return "units of measure" if mostly(table.cells[header], _UNITS_OF_MEASURE) else None


def _time_objection(table: Table, header: str) -> str | None:
    if len(header) == 1 and chr(ord(header) - 1) in table.headers[1:]:  # among units A, B, C and so on, H is not hours
        return "one unit's levels"
    return "times of day" if profiles.holds_times_of_day(table, header) else None


def _level_objection(table: Table, header: str) -> str | None:
    named = {"a limit or a rate": _RATINGS, "errors": "err|errors?|residuals?", "one unit's levels": "[a-z]$"}
    named["identifiers"] = "id|no|nr|number|code|serial"
    return next((what for what, words in named.items() if says(header, words)), calendar_objection(table, header))


ROLES = (
    Role(
        "unit", "Unit", UNIT_HEADER, _VAGUE_UNIT, None, _unit_objection, lambda table, name: variety(table, name) <= 0.5
    ),
    Role(
        "time",
        "Time",
        rf"((operating|running|inspection|elapsed|flight)_)?((time|age)(_(in_)?{TIME_UNITS})?|{TIME_UNITS})|t"
        r"|cycle_(number|no|index)",
        r"(\w+_)?date|datetime|timestamp",
        told_by_values=lambda column: mostly(column, DATE),
        objection=_time_objection,
        holds=lambda table, header: len(finite_numbers(table, header)) > 0 and not holds_flags(table.cells[header]),
    ),
    Role(
        "level",
        "Level",
        rf"([a-z]+_)?{_MEASURE}(_[a-z]{{2,}}){{0,2}}",
        r"(value|reading|measurement|length|depth|size|resistance|vibration)(_[a-z]{2,})?|\w+_loss",
        objection=_level_objection,
        holds=profiles.holds_measurements,
    ),
    Role("repair", "Repair", r"recovery|(repair|recovery)_(amount|size)", r"(is_)?(repair(ed|s)?|maintenance)(_\w+)?"),
)


def settle(table: Table, found: Candidates, chosen: Columns) -> None:
    """Under headers that are times, the first column names the units."""
    if grid_columns(table, {role: chosen[role] for role in chosen.keys() & {"time", "level"}}) and not chosen.get(
        "time"
    ):
        found |= {"unit": table.headers[:1], "time": [], "level": [], "repair": []}


def grid_columns(table: Table, columns: Columns) -> list[str]:
    """The columns that are each a unit, beside a column of times, or else each headed by a time. Empty for a list."""
    if columns.get("level"):
        return []
    if not (time := columns.get("time")):
        first, headers = table.headers[0], list(filter(re.compile(rf"{NUMBER} ?({UNIT})?").fullmatch, table.headers))
        # Beside a column of times, numbered columns are units.
        is_named = ROLES[0].fits(first) or ROLES[0].might_fit(first)
        has_units = is_named or not (len(finite_numbers(table, first)) or holds_dates(table, first))
        return headers if len(headers) > 2 and first not in headers and variety(table, first) == 1 and has_units else []
    # A unit with a few unreadable cells stays a unit, so that they are refused by row.
    free = [name for name in profiles.free_columns(table, columns.values()) if sample_numbers(table, name) is not None]
    headers = [name for name in free if not (says(name, _SUMMARIES) or calendar_objection(table, name))]
    # A unit may happen to wear by 1 a row, so only a column that comes before the time is taken to number the rows.
    before_time = table.headers[: table.headers.index(time)]
    headers = [name for name in headers if not (name in before_time and profiles.numbers_the_rows(table, name))]
    is_list = columns.get("unit") or variety(table, time) <= _MOSTLY_DISTINCT
    return [] if is_list or len(headers) < 2 or any(holds_flags(table.cells[name]) for name in free) else headers


def evidence(table: Table, columns: Columns) -> float:
    """Levels that no header names must move with the time, or be read at regular times. Lives do neither."""
    time, level, grid = columns.get("time"), columns.get("level"), grid_columns(table, columns)
    levels = [level] if level else grid[:10]
    if time and levels and not (ROLES[2].fits(level or "") or ROLES[2].might_fit(level or "")):
        dates = profiles.sample_dates(table, time) if holds_dates(table, time) else []
        values = pd.DataFrame({name: sample_numbers(table, name) for name in levels}, sample(table).index, dtype=float)
        values[time] = dates[0].astype(float) if dates else sample_numbers(table, time)
        is_regular = 2 * values[time].diff().abs().nunique() < len(values)
        has_trend = values.rank().corr()[time].iloc[:-1].abs().median() >= _CLEAR_TREND
        if not (is_regular or has_trend) or any(says(header, _LIFE_WORDS) for header in (time, *levels)):
            return -math.inf
    return len(columns) + (1 if len(grid) > 2 else 0.5 * bool(grid))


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
    if "level" in source.columns:
        ask_about_units(source)
