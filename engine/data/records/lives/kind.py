"""Lives as a kind of file."""

import re

from ....core.errors import InputError
from ....models.simulated_records import simulated_lives
from ...tables.reading import Answer, Columns, quoted
from ...tables.table import Table
from ..columns.profiles import holds_identifiers, is_partly_empty, measurement_objection, says
from ..columns.proposals import free_columns, number_columns
from ..columns.roles import Candidates, Example, FileKind
from ..columns.source import Source
from ..columns.statuses import distinct_words, holds_flags
from .agreement import agree
from .dataset import Lives, to_lives
from .layouts import LAYOUTS, ROLES, age_objection, matching
from .moments import is_dated
from .questions import account_for_ages, are_running_totals, refuse_totals
from .words import INSTALLED, VOCABULARY


def _settle(table: Table, found: Candidates, chosen: Columns) -> None:
    _, filled = next(matching(table, chosen), (None, {}))
    columns = {role: headers[0] for role, headers in filled.items()}
    is_plain = columns.keys() <= {"time", "unit", "status"} and not chosen.keys() & {"time", "meter"}
    if is_plain and {"time", "unit"} <= columns.keys() and are_running_totals(table, columns) == "surely":
        filled["meter"] = filled.pop("time")
    found.update({role: filled.get(role, []) for role in found})


def _build(source: Source) -> Lives:
    columns = source.columns
    usable = [layout for layout in LAYOUTS if columns.keys() <= layout.roles.keys()]
    if not (layout := next((each for each in usable if each.needs.keys() <= columns.keys()), None)):
        raise InputError(
            f"{source.name}: the roles {', '.join(columns)} (columns {quoted(list(columns.values()))}) cannot be used "
            f"together{f' without the role {min(usable[0].needs.keys() - columns.keys())}' if usable else ''}. "
            "Choose the roles of one layout."
        )
    if not source.chosen & (columns.keys() - {"unit", "status", "count"}):
        _ask_which_layout(source)
    refuse_totals(source)
    spans = layout.form.read(source)
    if not columns.keys() & {"date", "meter"}:
        account_for_ages(source)
    return to_lives(source, spans)


def _ask_which_layout(source: Source) -> None:
    """Ask if two layouts need the same columns."""
    answers: dict[str, Answer] = {}
    for layout, found in matching(source.table, {}):
        columns = {role: found[role][0] for role in layout.needs if role != "unit"}
        first = next(iter(answers.values()), Answer("", columns)).columns
        if len(columns) > 1 and {*columns.values()} == {*first.values()} and "suspension_time" not in columns:
            answers.setdefault(layout.form.label, Answer(layout.form.label, columns))
        elif not answers:
            return
    if len(answers) > 1:
        headers = [header for header in source.table.headers if header in first.values()]
        source.ask(f"what are {quoted(headers, joint=' and ')}?", list(answers.values()))


def _propose(table: Table, settled: Columns) -> Columns:
    """Where the headers fill no layout, a column that is the only one of its type."""
    if any(settled.get(role) for role in LIVES.needs[0]):
        return {}
    free = free_columns(table, settled.values())
    numbers = [name for name in number_columns(table, settled.values()) if not holds_flags(table.cells[name])]
    numbers = [name for name in numbers if not (age_objection(table, name) or measurement_objection(table, name))]
    dates = sorted((name for name in free if is_dated(table, name)), key=lambda name: is_partly_empty(table, name))
    if any(says(header, "alerts?|alarms?|warnings?") for header in dates):
        return {}
    if len(dates) == 2:
        return dict(zip(("installed", "removed"), dates, strict=True))
    if len(numbers) == 1 and not (dates and any(holds_identifiers(table, name) for name in free)):
        return {"time": numbers[0]}
    return {"date": dates[0]} if len(dates) == 1 else {}


def _evidence(table: Table, columns: Columns) -> float:
    """Names and dates are in every kind of file, and work orders are replacement records until asked to be lives."""
    has = {role for role, header in columns.items() if header}
    words = distinct_words(table.cells[columns["status"] or ""]) if "status" in has else set()
    tells_lives = {"installed"} < has or ("date" in has and any(re.fullmatch(INSTALLED, word) for word in words))
    return len(has - {"unit", "component", "date", "end"}) + 3 * tells_lives


LIVES = FileKind(
    name="lives",
    label="Lives",
    description="One row for each unit: its age, and whether it failed at that age or was still running. Or "
    "inspections, a life table, dates of installation and removal, or each unit's work orders.",
    roles=ROLES,
    needs=(("time", "upper", "installed", "date", "meter"),),
    build=_build,
    propose=_propose,
    settle=_settle,
    evidence=_evidence,
    agree=agree,
    template="time,status\n410,failed\n655,failed\n530,failed\n700,running\n",
    examples=(Example("Lives of 80 units (simulated)", "simulated_lives.csv", simulated_lives),),
    vocabulary=VOCABULARY,
)
