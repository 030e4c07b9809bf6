"""Lives as a kind of file."""

import re

from ....core.errors import InputError
from ....models.simulated_records import simulated_lives
from ...tables.reading import Answer, Columns, quoted
from ...tables.table import Table
from ..columns.roles import Candidates, Example, FileKind
from ..columns.source import Source
from ..columns.statuses import distinct_words
from .agreement import agree
from .dataset import Lives, to_lives
from .layouts import LAYOUTS, ROLES, matching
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
    settle=_settle,
    evidence=_evidence,
    agree=agree,
    template="time,status\n410,failed\n655,failed\n530,failed\n700,running\n",
    examples=(Example("Lives of 80 units (simulated)", "simulated_lives.csv", simulated_lives),),
    vocabulary=VOCABULARY,
)
