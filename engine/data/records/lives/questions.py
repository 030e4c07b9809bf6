"""Questions for a file of lives whose columns could be read in two ways."""

from itertools import permutations

import numpy as np

from ...tables.reading import ColumnQuestion
from ..columns.profiles import finite_numbers, says, whole_numbers
from ..columns.source import Source
from .columns import is_of_work
from .moments import is_dated
from .repeats import days_between_rows, repeats, running_totals
from .words import ROLE

_FEWEST_TABLE_ROWS = 4
_MOST_COLUMNS_PAIRED = 8


def ask_about_layout(source: Source) -> None:
    """Raise a `ColumnQuestion` where the columns found could be read in two ways, with far different lives."""
    columns = source.columns
    if "entry" in columns and "entry" not in source.chosen and not ROLE["entry"].fits(columns["entry"]):
        _ask_about_two_ages(source, columns["entry"], columns["time"])
    if "inspected" in columns and "inspected" not in source.chosen and not ROLE["inspected"].fits(columns["inspected"]):
        total = columns["inspected"]
        raise ColumnQuestion(
            f"{source.name}: does column {total!r} count separate groups, each inspected once at its age, or the "
            "units of one batch that were at risk?",
            "inspected",
            readings={"separate groups": {"inspected": total}, "one batch": {"at_risk": total}},
        )
    if "passed" in columns and "passed" not in source.chosen:
        working = columns["passed"]
        raise ColumnQuestion(
            f"{source.name}: is each row a separate group, inspected once at its age, so that its failures came "
            f"earlier? Or did they come at that age, when the units in column {working!r} were suspended?",
            "passed",
            readings={"groups inspected once": {"passed": working}, "failures at that age": {"suspensions": working}},
        )
    if columns.keys() in ({"time"}, {"time", "count"}) and "failures" not in source.chosen:
        _ask_about_life_table(source)
    if columns.keys() <= {"time", "status", "unit", "count"} and "time" in columns and "time" not in source.chosen:
        _ask_about_history(source, columns["time"])


def _ask_about_two_ages(source: Source, first: str, second: str) -> None:
    if "status" in source.columns and ROLE["time"].fits(second):
        source.warn(
            f"Column {first!r} is read as the age at which records began. If it is the last inspection before a "
            f"failure, or if {second!r} counts from it, choose its role yourself."
        )
        return
    raise ColumnQuestion(
        f"{source.name}: what are the two times {first!r} and {second!r}?",
        "entry",
        readings={
            "ages when watching began and ended": {"entry": first, "time": second},
            "ages between which the unit failed": {"lower": first, "upper": second},
            "meter readings at installation and removal": {"installed": first, "removed": second},
        },
    )


def _ask_about_history(source: Source, time: str) -> None:
    table, unit, status = source.table, source.columns.get("unit"), source.columns.get("status")
    if not unit or "count" in source.columns or not len(finite_numbers(table, time)):
        return
    date = next((header for header in source.passed_over if is_dated(table, header)), None)
    readings: dict[str, dict[str, str | None]] = {"separate lives": {"time": time}}
    if running_totals(table, unit, time, status, date).is_suggestive:
        raise ColumnQuestion(
            f"{source.name}: the units in column {unit!r} repeat, and their times rise. Does column {time!r} hold "
            "separate lives, or each unit's running total at each event?",
            "time",
            readings={"running totals": {"meter": time}} | readings,
        )
    is_vague = not says(time, r"life\w*|age|ttf|tbf|run\w*|operat\w*|service|fail\w*|since|between")
    if not (date and is_vague and is_of_work(table, status)):
        return
    if not repeats(table, unit):
        source.warn(f"Column {time!r} is read as lives. In work orders it may be the length of each job: check it.")
    elif np.median(finite_numbers(table, time)) < days_between_rows(table, unit, date) / 2:
        raise ColumnQuestion(
            f"{source.name} looks like work orders. Does column {time!r} hold lives, or something else, such as the "
            f"length of each job? Lives can also be worked out from the dates in column {date!r}.",
            "time",
            readings={"lives from the dates": {"date": date}} | readings,
        )


def _ask_about_life_table(source: Source) -> None:
    """Whatever their headers, a column that runs down by the counts in another is the number of units at risk."""
    table, count = source.table, source.columns.get("count")
    times = finite_numbers(table, source.columns["time"])
    if len(times) < _FEWEST_TABLE_ROWS or (np.diff(times) <= 0).any():
        return
    headers = [*filter(None, [count]), *source.passed_over][:_MOST_COLUMNS_PAIRED]
    counts = {header: values for header in headers if len(values := whole_numbers(table, header)) == len(times)}
    for (stock, left), (failures, failed) in permutations(counts.items(), 2):
        # Those at risk are counted before a row's failures, and survivors after them.
        for role, lost in (("at_risk", failed[:-1]), ("suspensions", failed[1:])):
            withdrawn = -np.diff(left) - lost
            if (withdrawn >= 0).all() and (lost[withdrawn == 0] > 0).any() and np.ptp(failed) > 0:
                raise ColumnQuestion(
                    f"{source.name} looks like a life table, since column {stock!r} runs down by the numbers in "
                    f"column {failures!r}. Are those the numbers that failed?",
                    "failures",
                    readings={
                        "a life table": {"failures": failures, role: stock},
                        "the file as it stands": {"failures": None},
                    },
                )
