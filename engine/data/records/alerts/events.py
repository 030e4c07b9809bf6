"""The events of a trial: the unit and the time that both of its files have, and the list of failures."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Floats, Integers
from ...tables.cell_dates import UNIX_TIME, in_days
from ...tables.cells import DATE, Column, mostly
from ...tables.reading import FAILED, SKIP, WORKING
from ...tables.table import Table
from .. import events
from ..columns.layouts import ROUTINE_WORK, known
from ..columns.profiles import holds_dates, holds_measurements, says
from ..columns.roles import TIME_UNITS, UNIT_HEADER, Candidates, Columns, Dataset, FileKind, Role, prefer, unclaimed
from ..columns.selection import EMPTY, word_of
from ..columns.source import UNNAMED, Source, categories
from ..columns.statuses import NO, YES, Vocabulary

UNIT = Role("unit", "Unit", UNIT_HEADER, r"id|(fan|system|site|wtg|train)(_?(id|no|nr|number|name))?")
OFFERS = {"date": lambda table, header: mostly(table.cells[header], UNIX_TIME), "age": holds_measurements}
ONLY_UNIT = "(one unit)"
AFTERWARDS = r"clos\w*|clear\w*|ack\w*|resol\w*|end\w*|finish\w*|complet\w*|restor\w*|reset|until|to|stop\w*"
FAILURE = "failure|fail|fails|failed|fault|breakdown"
_FINDING = r"(fault )?found( and mended)?|(mended|fixed|detected|caught|avoided|prevented)( in time)?|repaired in time"
_VOCABULARY = Vocabulary(
    {FAILED: "failed", WORKING: "found and mended in time", SKIP: "left out"},
    dict.fromkeys(("no fault found", "nff", "false alarm", "false alert"), SKIP) | {"repair": FAILED},
    {WORKING: f"{_FINDING}|{ROUTINE_WORK}"},
)


@dataclass(frozen=True, eq=False)
class Times:
    """A column of dates, as days since 1970, or of ages. An empty cell is NaN."""

    values: Floats
    dated: bool
    local: Floats | None = None
    """For dates with a time zone, whose `values` are in UTC: the times as they are written."""

    def at(self, rows: Flags | Integers) -> "Times":
        """The times of some rows."""
        return Times(self.values[rows], self.dated, None if self.local is None else self.local[rows])


def time_roles(event: str) -> tuple[Role, Role]:
    """The roles `date` and `age`, whose headers may also name the `event`, a regular expression."""
    date = rf"(({event})_)?(date|date_?time|time_?stamp)(_utc)?|datum|({event})_(at|on)|date_of_({event})"
    age = rf"(({event}|unit|operating|running)_)?(age|time|{TIME_UNITS})(_(in_)?{TIME_UNITS})?|t|time_?step"
    return Role("date", "Date", date), Role("age", "Age", rf"{age}|(age|time)_(at|of)_({event})")


def settle_unit_and_time(table: Table, found: Candidates, chosen: Columns) -> None:
    """Take one column for each, and dates before ages. A rival that could matter is asked about with the others."""
    free = unclaimed(table, found, chosen)
    units = [header for header in known(table, "unit") if header in (*found["unit"], *free)]
    found["unit"] = (units or found["unit"])[:1]
    dates = [header for header in (*found["age"], *free) if holds_dates(table, header)]
    ranked = [header for header in (*known(table, "date"), *dates) if header in dates]
    found["date"] = (found["date"] or sorted(ranked, key=lambda header: says(header, AFTERWARDS)))[:1]
    prefer(found, chosen, "date", "age")


def read_times(source: Source, role: str) -> Times:
    """The column of `role`. Its values decide, since a header such as "time" can stand over either."""
    if role.endswith("date") or (mostly(source.text(role), DATE) and source.text(role).ne("").any()):
        dates = source.dates(role)
        events.refuse_far_ahead(source, role, days := in_days(dates.values))
        in_utc = days if re.search(r"(?i)(\b|_)(utc|gmt)\b(?! ?[-+])", source.columns[role]) else None
        return Times(days, True, in_utc if dates.local is None else in_days(dates.local))
    ages = source.times(source.text(role))
    source.refuse_negative(ages, "age")
    return Times(ages, dated=False)


def read_events(source: Source) -> tuple[Integers, pd.Index, Times]:
    """Each row's unit, as a position among the names, and its time. Rows that lack either are set aside."""
    role = "date" if "date" in source.columns else "age"
    times = read_times(source, role)
    codes, names = events.read_units(source, ONLY_UNIT)
    source.set_aside(np.isnan(times.values), f"with no {role}")
    source.require_rows()
    return codes, names, times


def account_for_others(source: Source) -> None:
    """Ask about the columns that could change what a row means. An event counts from its start, whenever it ends."""
    ends = [name for name in source.unexplained if says(name, AFTERWARDS)]
    source.explained += [name for name in ends if holds_dates(source.table, name)]
    events.account_for_columns(source)


def yes_or_no(column: Column, yes_words: str = "", no_words: str = "") -> Flags | None:
    """True where a cell says yes, and False where it says no or nothing. None if the column holds anything else."""
    codes, cells = pd.factorize(column)
    words = [word_of(cell) for cell in cells[:100]]
    yes = [word in YES or bool(re.fullmatch(yes_words, word)) for word in words]
    no = [word in NO or word in (EMPTY, "f") or bool(re.fullmatch(no_words, word)) for word in words]
    return np.array(yes)[codes] if len(words) == len(cells) and all(np.logical_or(yes, no)) else None


@dataclass(frozen=True, eq=False)
class FailureList(Dataset):
    """One entry for each failure, or for each fault that was mended before it became one."""

    kind = "failure_list"
    holds = "a list of failures"
    unit: pd.Index
    times: Times
    component: pd.Categorical | None
    mended: Flags


def _build(source: Source) -> FailureList:
    codes, names, times = read_events(source)
    events.set_aside_void(source)
    mended = _mended(source) if "outcome" in source.columns else np.zeros(len(codes), bool)
    if "outcome" not in source.columns:
        events.ask_if_described_as_routine(source)
    events.set_aside_repeated_orders(source, "unit", "component")
    account_for_others(source)
    has_parts = "component" in source.columns
    return FailureList(
        **source.common_fields(),
        unit=names[codes[source.keep]],
        times=times.at(source.keep),
        component=categories(source.labels("component")[source.keep], UNNAMED) if has_parts else None,
        mended=mended[source.keep],
    )


def _mended(source: Source) -> Flags:
    """Only work that is marked as a finding is credited to the monitoring. Other planned work is asked about."""
    statuses, header = source.statuses("outcome", _VOCABULARY), source.columns["outcome"]
    unmarked = source.keep & (statuses.by_row == WORKING) & ~statuses.where(_FINDING)
    if _VOCABULARY.header_meaning(header) == FAILED and not source.reading.status:
        source.set_aside(unmarked, f"that {header!r} marks as no failure")
    else:
        text = "Was that work routine, or did each job mend a fault that the monitoring had found?"
        ways = {"routine work": SKIP, "faults found": WORKING}
        events.ask_if_routine(source, "outcome", unmarked, text, ways, is_likely=True)
    return np.asarray(statuses.by_row != FAILED)


def _settle(table: Table, found: Candidates, chosen: Columns) -> None:
    settle_unit_and_time(table, found, chosen)
    # Under a header such as "failure" stands either what failed, or whether anything did.
    parts = [header for header in found["component"] if yes_or_no(table.cells[header]) is None]
    found["outcome"] = (events.status_columns(table, _VOCABULARY, [*parts, *chosen.values()]) or found["outcome"])[:1]
    found["component"] = [header for header in found["component"] if header not in found["outcome"]][:1]


FAILURE_LIST = FileKind(
    name="failure_list",
    label="List of failures",
    roles=(
        Role(
            "component",
            "Component",
            r"(failed_)?(component|part|assembly)(_(name|type))?",
            r"(failure|fault)(_(mode|type|code|id))?|mode",
        ),
        UNIT,
        *time_roles(f"{FAILURE}|event"),
        Role("outcome", "Outcome", r"outcome|finding", r"result"),
    ),
    needs=(("date", "age"),),
    offers=OFFERS,
    build=_build,
    vocabulary=_VOCABULARY,
    settle=_settle,
)
