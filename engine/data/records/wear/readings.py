"""Wear readings: each unit's measured level over time, and the repairs between readings."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Floats, Integers
from ....core.errors import InputError
from ....core.formatting import counted
from ....models.simulated_records import simulated_wear
from ...tables.reading import quoted
from ..columns.profiles import could_be_calendar, finite_numbers, holds_dates, holds_years
from ..columns.roles import Dataset, Example, FileKind
from ..columns.source import Source
from ..columns.time_units import stated_unit
from ..orders import refuse_far_ahead
from .columns import ROLES, account_for_columns, ask_if_measurements, evidence, grid_columns, settle
from .repairs import in_order_with_repairs, repair_entries

_MOST_READINGS = 5_000_000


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
        rows = _long_form(source, time) if "level" in source.columns else _wide_form(source, time)
        account_for_columns(source)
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
    if holds_years(table, header):
        source.notes.append("The times are calendar years, so they count from each unit's first reading.")
        source.time_unit = "years"
        return time, True
    source.refuse_negative(time, "time")
    if could_be_calendar(time[~np.isnan(time)]) and "time" not in source.chosen and not source.time_unit:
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
    codes, names = source.units("unit 1")
    rows["unit"] = names[codes]
    source.set_aside((rows["level"].isna() & ~rows["repaired"]).to_numpy(), "with no level")
    if rows["level"][source.keep].isna().all():
        source.set_aside(source.keep.copy(), "with no level")
    source.require_rows()
    return rows[source.keep].copy()


def _wide_form(source: Source, time: Floats) -> pd.DataFrame:
    headers = source.also_read = grid_columns(source.table, source.columns)
    ask_if_measurements(source, headers)
    row, column, level = _grid(source, headers)
    source.notes.append(f"Each of {counted(len(headers), 'column')} is read as a unit: {quoted(sorted(headers), 3)}.")
    return _unrepaired(source.rows[row], pd.Index(headers)[column], time[row], level)


def _row_for_each_unit(source: Source) -> tuple[pd.DataFrame, bool]:
    """The readings of a table whose headers are times, and whether those are calendar years."""
    headers = source.also_read = grid_columns(source.table, source.columns)
    times = source.numbers(pd.Series(headers, [source.rows[0] - 1] * len(headers), "str", "the headers"))
    are_years = bool(times.min() >= 1950 and times.max() <= 2040)
    source.time_unit = "years" if are_years else stated_unit(source.table, headers[-1])
    for header in (name for name in source.unexplained if len(finite_numbers(source.table, name))):
        source.ask_about(header, "holds numbers. If they are readings, head it by their time.", {})
    row, column, level = _grid(source, headers)
    names = source.labels("unit").to_numpy() if "unit" in source.columns else source.rows.astype(str)
    source.notes.append(
        f"Each row is read as a unit, and the headers {headers[0]!r} to {headers[-1]!r} as "
        f"{'calendar years, counted from its first reading' if are_years else 'its ages'}."
    )
    return _unrepaired(source.rows[row], pd.Index(names)[row], times[column], level), are_years


def _grid(source: Source, headers: list[str]) -> tuple[Integers, Integers, Floats]:
    """The row, the position among `headers` and the level of each filled cell."""
    if "repair" in source.columns:
        raise InputError(
            f"{source.name} has several readings in a row, so {source.columns['repair']!r} cannot say which "
            "followed a repair. Give one row for each reading: unit, time, level, repair."
        )
    if len(headers) * len(source.rows) > _MOST_READINGS:
        raise InputError(f"{source.name} is over the limit of {_MOST_READINGS:,} readings. Keep fewer units or times.")
    levels = np.column_stack([source.numbers(source.table.cells[header]) for header in headers])
    source.set_aside(np.asarray(np.isnan(levels).all(axis=1)), "with no level")
    source.require_rows()
    row, column = np.nonzero(~np.isnan(levels) & source.keep[:, None])
    return row, column, levels[row, column]


def _unrepaired(row: Integers, unit: pd.Index, time: Floats, level: Floats) -> pd.DataFrame:
    return pd.DataFrame({"row": row, "unit": unit, "time": time, "level": level, "repaired": False, "recovery": np.nan})


WEAR = FileKind(
    name="wear",
    label="Wear readings",
    description="One row for each reading: the unit, the time and the measured level, and any repair since the "
    "last reading. Or a table of times against units, either way round.",
    roles=ROLES,
    needs=(("time",), ("level",)),
    build=_build,
    order=("unit", "time", "level"),
    grid=grid_columns,
    settle=settle,
    evidence=evidence,
    template="unit,time,level,repair\nA,0,0.0,\nA,50,21.5,\nA,100,48.0,\nA,150,44.5,28\n"
    "B,0,0.0,\nB,50,30.2,\nB,100,57.9,\nB,150,90.3,\n",
    examples=(Example("Wear of 30 units (simulated)", "simulated_wear.csv", simulated_wear),),
)
