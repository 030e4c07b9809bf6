"""Joining an alert log to its list of failures, from a second file or a second sheet."""

import contextlib
import re
from dataclasses import dataclass, field, replace
from functools import partial

import pandas as pd

from ....core.errors import InputError
from ...tables.decoding import ENCODINGS
from ...tables.reading import OF_FAILURES, Answer, ChoiceQuestion, Point, Question, Reading, quoted
from ...tables.table import Table, read_table
from ..columns.layouts import known
from ..columns.profiles import says
from ..columns.roles import Columns
from ..columns.selection import JOINT, unit_keys, with_joined
from ..events import VOCABULARY, is_export
from .events import FAILURE, FAILURE_LIST, FailureList
from .kind import ALERT_LOG, FAILURE_ROLES
from .log import AlertLog

FAILURE_SHEET = "(?i)fail|fault|breakdown"
_OF_WORK = r"repair\w*|replace\w*|remov\w*|maint\w*|down\w*|outage|stoppage|work|cost|cause"
_OF_OTHER_KINDS = r"install\w*|commission\w*|pred\w*|rul|wear|level|reading"
_open = partial(read_table, known=FAILURE_LIST.knows)


@dataclass(frozen=True)
class SecondFile:
    """A list of failures, as it was loaded."""

    content: bytes = field(repr=False)
    name: str


def read_alert_log(
    content: bytes, table: Table, second: SecondFile | None, chosen: Columns, reading: Reading
) -> AlertLog:
    """Read an alert log with its failures: those of the `second` file, its own, or those on another sheet.

    With a list of failures, the statuses in `reading` are that list's.
    """
    own = {role: header for role, header in chosen.items() if not role.startswith(OF_FAILURES)}
    if second and second.content == content and not table.sheets:
        raise InputError(f"{second.name} is given as both the alerts and the failures. Give each its own file.")
    has_own = any(map(ALERT_LOG.evident(table, own).get, FAILURE_ROLES))
    failures = failure_table(content, table, second, reading) if second or not has_own else None
    if not failures and (strays := [role for role in chosen if role not in own]):
        raise InputError(f"There is no list of failures for the column {strays[0]!r} to be in. Add that file.")
    may_be_swapped = not chosen and _evidence(table) < 0
    if second and failures and may_be_swapped and _evidence(failures) > 2 and not is_export(failures):
        text = f"{second.name} looks like the alerts, and {table.name} like the failures. Swap them, or else "
        text += "name the column of the alerts' dates."
        raise Question(Point(text, role="date"))
    log = ALERT_LOG.read(table, own, reading.of_table(False).without_statuses() if failures else reading)
    assert isinstance(log, AlertLog)
    if not failures:
        return log
    listed = _read_failures(failures, chosen, reading.of_table(True), log.account.date_order)
    joined = log.with_failures(listed)
    strangers = list(joined.unit_names[len(log.unit_names) :])  # failed units that the log does not name
    if (table.encoding_guess or failures.encoding_guess) and (odd := [one for one in strangers if not one.isascii()]):
        text = f"{listed.name}: the alerts name no unit {quoted(odd[:1])}. In which encoding was the text saved?"
        raise ChoiceQuestion(text, "encoding", {key: label for key, label in ENCODINGS.items() if key != "utf-8"})
    if len(strangers) < unit_keys(listed.unit).nunique():
        return joined
    sides = (f"{OF_FAILURES}unit", failures, log.unit_names), ("unit", table, listed.unit)
    answers = [
        Answer(f"{header!r} in {cells.name}", {role: header})
        for role, cells, names in sides
        for header in _columns_naming(cells, names)
        if role not in chosen
    ]
    text = (
        f"No unit in {listed.name} ({quoted(strangers, 3)}) has the name of a unit in {log.name} "
        f"({quoted(list(log.unit_names[:4]), 3)}), so no alert can be matched to a failure. Spell the units "
        "alike in both files, or choose another unit column."
    )
    raise Question(Point(text, answers, f"{OF_FAILURES}unit"))


def _columns_naming(table: Table, names: pd.Index) -> list[str]:
    """The columns, or pairs of a site and a unit, in which many of the values are among these `names`."""
    pairs = [site + JOINT + unit for site in known(table, "site") for unit in known(table, "unit")]
    cells, keys = with_joined(table, pairs).cells.iloc[:5000], unit_keys(names)
    return [str(name) for name in cells if unit_keys(pd.Index(cells[name].unique())).isin(keys).mean() > 0.3]


def _evidence(table: Table) -> float:
    return ALERT_LOG.evidence(table, ALERT_LOG.evident(table, {}))


def could_list_failures(table: Table) -> bool:
    """Whether a table has dated events, or ages at failure, and nothing that speaks of alerts or of readings."""
    found = FAILURE_LIST.evident(table, {})
    has_events = "date" in found or (says(found.get("age") or "", FAILURE) and "unit" in found)
    return has_events and _evidence(table) < 0 and not any(says(name, _OF_OTHER_KINDS) for name in table.headers)


def ask_if_alerts(table: Table) -> None:
    """Ask what a list of dated events holds, if no header or value speaks of failures or of work."""
    found = FAILURE_LIST.evident(table, {})
    is_telling = bool(known(table, "order")) or any(says(name, f"{FAILURE}|{_OF_WORK}") for name in table.headers)
    if header := found.get("outcome"):  # an alarm's state is no outcome
        is_telling = is_telling or header not in known(table, "state") or VOCABULARY.is_spoken_in(table.cells[header])
    if "date" in found and not is_telling and could_list_failures(table):
        answers = [Answer("alerts", {"alert_type": None}), Answer("failures, to work out lives", {"entry": None})]
        raise Question(Point(f"{table.name} lists events. Are they the alerts of a monitoring, or failures?", answers))


def failure_table(content: bytes, table: Table, second: SecondFile | None, reading: Reading) -> Table | None:
    """The cells of the `second` file, or of the sheet of failures beside the `table` in `content`, or None."""
    if not second:
        return _failure_sheet(content, table, reading)
    try:
        return _open(second.content, second.name, replace(reading, sheet=None))
    except ChoiceQuestion as question:
        if question.choice != "sheet":
            raise
        if len(named := [sheet for sheet in question.answers if re.search(FAILURE_SHEET, sheet)]) != 1:
            raise InputError(f"{question} Name the one that lists the failures “failures”.") from None
        return _open(second.content, second.name, replace(reading, sheet=named[0]))
    except InputError as error:
        raise InputError(f"The list of failures gives no failures to judge the alerts by. {error}") from None


def _failure_sheet(content: bytes, table: Table, reading: Reading) -> Table | None:
    others = [sheet for sheet in table.sheets if sheet != table.sheet]
    named = [sheet for sheet in others if re.search(FAILURE_SHEET, sheet)]
    with contextlib.suppress(*[InputError] * (not named)):
        if len(named or others) == 1:
            found = _open(content, table.name, replace(reading, sheet=(named or others)[0]))
            if named or len(FAILURE_LIST.evident(found, {}).keys() & {"unit", "date", "age"}) > 1:
                return replace(found, name=f"sheet {found.sheet!r} of {table.name}", notes=())
    return None


def _read_failures(table: Table, chosen: Columns, reading: Reading, log_order: str | None) -> FailureList:
    """An order of day and month that the list leaves open is that of the log."""
    columns = {role.removeprefix(OF_FAILURES): chosen[role] for role in chosen if role.startswith(OF_FAILURES)}
    try:
        return FailureList.required(FAILURE_LIST.read(table, columns, reading), "An alert log")
    except Question as question:
        if isinstance(question, ChoiceQuestion) and question.choice == "date_order" and log_order:
            return _read_failures(table, chosen, replace(reading, date_order=log_order), None)
        raise question.of_failures() from None
