"""Joining an alert log to its list of failures, from a second file or a second sheet."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from ....core.errors import InputError
from ...tables.reading import ChoiceQuestion, Question, Reading, quoted
from ...tables.table import Table, read_table
from ..columns.roles import Columns
from .failures import FAILURE_LIST, FailureList
from .log import ALERT_LOG, AlertLog, lists_failures

PREFIX = "failures."
"""Before a role of the list of failures, among the columns chosen for an alert log."""


@dataclass(frozen=True)
class SecondFile:
    """A list of failures, as it was loaded."""

    content: bytes = field(repr=False)
    name: str


def _named_for_failures(sheets: Collection[str]) -> list[str]:
    return [sheet for sheet in sheets if re.search("fail|fault|breakdown", sheet, re.IGNORECASE)]


def alert_sheet(question: ChoiceQuestion) -> str | None:
    """The answer to a `question` of which sheet to read, if their names show one for alerts and one for failures."""
    if question.choice != "sheet" or len(failures := _named_for_failures(question.answers)) != 1:
        return None
    others = [sheet for sheet in question.answers if sheet not in failures]
    named = [sheet for sheet in others if re.search("alert|alarm|warning|error|score", sheet, re.IGNORECASE)]
    return named[0] if len(named) == 1 else None


def read_alert_log(
    content: bytes, table: Table, second: SecondFile | None, chosen: Columns, reading: Reading
) -> AlertLog:
    """Read an alert log with its failures, wherever they are.

    Args:
        content: The log's file, which may have a sheet of failures.
        table: The log's cells.
        second: A file of failures, which takes the place of any others.
        chosen: The user's columns. Those of the list of failures have `PREFIX` before their role.
        reading: The user's other choices, for both tables. With a list of failures, the statuses are that list's.
    """
    own = {role: header for role, header in chosen.items() if not role.startswith(PREFIX)}
    failures = failure_table(content, table, second, reading) if second or not lists_failures(table, own) else None
    if not failures and (strays := [role for role in chosen if role not in own]):
        raise InputError(f"There is no list of failures for the column {strays[0]!r} to be in. Add that file.")
    log = ALERT_LOG.read(table, own, reading.of_table(False).without_statuses() if failures else reading)
    assert isinstance(log, AlertLog)
    return _paired(log, failures, chosen, reading) if failures else log


def failure_table(content: bytes, table: Table, second: SecondFile | None, reading: Reading) -> Table | None:
    """The cells of the `second` file, or of the sheet of failures beside the `table` in `content`, or None."""
    if second:
        try:
            return _open(second.content, second.name, replace(reading, sheet=None))
        except ChoiceQuestion as question:
            if question.choice != "sheet":
                raise
            if len(named := _named_for_failures(question.answers)) != 1:
                raise InputError(
                    f"{second.name} has the sheets {quoted(list(question.answers))}. Name the one that lists the "
                    "failures “failures”."
                ) from None
            return _open(second.content, second.name, replace(reading, sheet=named[0]))
        except InputError as error:
            raise InputError(f"The list of failures gives no failures to judge the alerts by. {error}") from None
    others = [sheet for sheet in table.sheets if sheet != table.sheet]
    named = _named_for_failures(others)
    if len(named or others) != 1:
        return None
    try:
        found = _open(content, table.name, replace(reading, sheet=(named or others)[0]))
    except InputError:
        if named:
            raise
        return None
    is_a_list = named or not FAILURE_LIST.unmet(found, FAILURE_LIST.evident(found, {}))
    return replace(found, name=f"sheet {found.sheet!r} of {table.name}", notes=()) if is_a_list else None


def _paired(log: AlertLog, failures: Table, chosen: Columns, reading: Reading) -> AlertLog:
    """A question about a column of the `failures` names its role with `PREFIX`."""
    columns = {role.removeprefix(PREFIX): header for role, header in chosen.items() if role.startswith(PREFIX)}
    reading = reading.of_table(True)
    try:
        try:
            listed = FAILURE_LIST.read(failures, columns, reading)
        except ChoiceQuestion as question:
            if question.choice != "date_order" or not log.account.date_order:
                raise
            listed = FAILURE_LIST.read(failures, columns, replace(reading, date_order=log.account.date_order))
    except Question as question:
        raise question.of_failures() from None
    return log.with_failures(FailureList.required(listed, "An alert log"))


def _open(content: bytes, name: str, reading: Reading) -> Table:
    """The code page that was chosen for the log holds here only if this file is not plain Unicode either."""

    def is_header(cell: str) -> bool:
        return any(role.fits(cell) for role in FAILURE_LIST.roles)

    table = read_table(content, name, replace(reading, encoding=None), is_header)
    return read_table(content, name, reading, is_header) if table.encoding and reading.encoding else table
