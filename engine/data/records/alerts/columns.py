"""The columns that both files of a trial have: the unit, and a date or an age."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Floats, Integers
from ...tables.cells import DATE, NO_VALUE, Column, mostly, plain_word
from ...tables.table import Table
from ..columns.profiles import says
from ..columns.proposals import unit_column
from ..columns.roles import TIME_UNITS, UNIT_HEADER, Candidates, Columns, Role, prefer
from ..columns.source import Source
from ..columns.statuses import NO, YES

UNIT = Role(
    "unit",
    "Unit",
    UNIT_HEADER,
    r"id|tag|((pump|motor|turbine|drive|disk|vehicle|truck|train|compressor|fan|system|site|tag|wtg)"
    r"(_?(id|no|nr|number|name))?)",
)
_AFTERWARDS = r"clos\w*|clear\w*|ack\w*|resol\w*|end\w*|finish\w*|complet\w*|restor\w*|reset"
_MOST_FLAG_SPELLINGS = 12


@dataclass(frozen=True, eq=False)
class Times:
    """A column of dates, as days since 1970, or of ages. An empty cell is NaN."""

    values: Floats
    dated: bool


def time_roles(event: str) -> tuple[Role, Role]:
    """The roles `date` and `age`, whose headers may also name the `event`, a regular expression."""
    return (
        Role(
            "date",
            "Date",
            rf"(({event})_)?(date|date_?time|time_?stamp)(_utc)?|datum|({event})_(at|on)|date_of_({event})",
            told_by_values=lambda column: mostly(column, DATE),
        ),
        Role(
            "age",
            "Age",
            rf"(({event}|unit|operating|running)_)?(age|time|{TIME_UNITS})(_(in_)?{TIME_UNITS})?|t|time_?step"
            rf"|(age|time)_(at|of)_({event})",
        ),
    )


def settle_times(table: Table, found: Candidates, chosen: Columns) -> None:
    """Dates are used where a file has both dates and ages, and an event's date is not that of its closing."""
    found["date"] = [header for header in found["date"] if not says(header, _AFTERWARDS)] or found["date"]
    prefer(found, chosen, "date", "age")


def propose_unit(table: Table, settled: Columns) -> Columns:
    """The column whose values suggest that it names the units."""
    return {"unit": unit_column(table, settled.values())}


def read_times(source: Source, role: str) -> Times:
    """The column of `role`. Its values decide, since a header such as "time" can stand over either."""
    if role.endswith("date") or (mostly(source.text(role), DATE) and source.text(role).ne("").any()):
        return Times(source.days(role), dated=True)
    ages = source.numbers(source.text(role))
    source.refuse_negative(ages, "age")
    source.note_time_unit("age", "failure_age")
    return Times(ages, dated=False)


def read_events(source: Source) -> tuple[Integers, pd.Index, Times]:
    """Each row's unit, as a position among the names, and its time. Rows that lack either are set aside."""
    role = "date" if "date" in source.columns else "age"
    times = read_times(source, role)
    codes, names = pd.factorize(source.text("unit"))
    source.set_aside(np.asarray(names == "")[codes], "with no unit")
    source.set_aside(np.isnan(times.values), f"with no {role}")
    source.require_rows()
    return codes, names, times


def unit_keys(names: pd.Index) -> pd.Index:
    """Names as they are matched: neither letter case nor a spreadsheet's 007 or 7.0 for 7 makes another unit."""
    return names.astype("str").str.lower().str.replace(r"^0*(\d+?)(?:\.0)?$", r"\1", regex=True)


def yes_or_no(column: Column, yes_words: str = "", no_words: str = "") -> Flags | None:
    """True where a cell says yes, and False where it says no or nothing. None if the column holds anything else."""
    codes, cells = pd.factorize(column)
    if len(cells) > _MOST_FLAG_SPELLINGS:
        return None
    words = ["" if cell.lower() in NO_VALUE else plain_word(cell) for cell in cells]
    yes = [word in YES or bool(word and re.fullmatch(yes_words, word)) for word in words]
    no = [word in NO or word in ("", "f") or bool(re.fullmatch(no_words, word)) for word in words]
    return np.array(yes)[codes] if all(np.logical_or(yes, no)) else None
