"""The registry of file kinds, and loading a file as one of them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ..tables.cells import is_value
from ..tables.reading import OF_FAILURES, Answer, ChoiceQuestion, ColumnQuestion, Point, Question, Reading
from ..tables.table import Table, file_name, read_bytes, read_table
from .alerts.kind import ALERT_LOG
from .alerts.log import AlertLog
from .alerts.pairing import SecondFile, alert_sheet, ask_if_alerts, read_alert_log
from .columns.profiles import says
from .columns.roles import Columns, Dataset, FileKind
from .lives import LIVES, Lives
from .predictions.log import PREDICTION_LOG
from .register.kind import REGISTER
from .register.prices import read_register, register_sheet
from .replacements import REPLACEMENTS
from .wear.readings import WEAR

FILE_KINDS = {kind.name: kind for kind in (PREDICTION_LOG, LIVES, REPLACEMENTS, WEAR, ALERT_LOG, REGISTER)}
_CLEAR_KIND = 2.4
"""The evidence, in columns, above which a file is clearly of a kind: more than a unit and a time."""
_ALERT_WORDS = r"alerts?|alarms?|warnings?|score|anomal\w*|error_?id"
_MOST_POINTS = 40
CHOICES_OF_TABLE = ("sheet", "encoding", "decimal")
"""The fields of `Reading` on which the cells themselves depend."""


def open_table(content: bytes, name: str, kinds: Sequence[str], reading: Reading) -> Table:
    """The cells of a file, with the headers of the named kinds helping to find its row of headers and its sheet."""
    roles = [role for kind in kinds for role in FILE_KINDS[kind].roles]

    @cache
    def is_header(cell: str) -> bool:
        return not is_value(cell) and any(role.fits(cell) or role.might_fit(cell) for role in roles)

    try:
        return read_table(content, name, reading, is_header)
    except ChoiceQuestion as question:
        finders = {ALERT_LOG.name: alert_sheet, REGISTER.name: register_sheet}
        sheet = next(filter(None, (finders[kind](question) for kind in kinds if kind in finders)), None)
        if reading.sheet or not sheet:
            raise
    return read_table(content, name, replace(reading, sheet=sheet), is_header)


def _filled(kind: FileKind, table: Table, chosen: Columns) -> dict[str, str | None]:
    roles = {role.name for role in kind.roles}
    usable = {role: header for role, header in chosen.items() if role in roles and header in table.headers}
    return kind.evident(table, usable)


def likeliest_kind(table: Table, kinds: Sequence[str], chosen: Columns) -> FileKind:
    """Among `kinds`, the one that explains the most columns. Headers count for more than values."""

    def fit(kind: FileKind) -> tuple[bool, bool, float]:
        columns = _filled(kind, table, chosen)
        is_met = not kind.unmet(table, columns)
        proposal = {} if is_met else kind.proposal(table, columns)
        if (is_met or proposal) and not chosen and not kind.is_likely(table, columns):
            return True, False, 0
        is_wide = bool(kind.unit_columns and kind.unit_columns(table, {**columns, **proposal}))
        roles = {role.name for role in kind.roles}
        has_roles = all(role in roles or (kind is ALERT_LOG and role.startswith(OF_FAILURES)) for role in chosen)
        explained = kind.evidence(table, columns) + 0.4 * len(proposal) + 0.5 * is_wide + 0.45 * is_met
        explained -= not (is_met or proposal)
        return has_roles, is_met or bool(proposal) or len(columns.keys() - {"unit"}) > 1, explained

    best = FILE_KINDS[kinds[0]] if len(kinds) == 1 else max((FILE_KINDS[name] for name in kinds), key=fit)
    may_be_either = best in (LIVES, REPLACEMENTS, ALERT_LOG) and {LIVES.name, ALERT_LOG.name} <= set(kinds)
    if may_be_either and not chosen and "time" not in LIVES.evident(table, {}):
        ask_if_alerts(table)
    return best


def _ask_if_other_kind(kind: FileKind, table: Table) -> None:
    """Ask if the headers fit another kind clearly better: the ages in a prediction log would pass for lives."""
    own, has_alerts = kind.evident(table, {}), any(says(header, _ALERT_WORDS) for header in table.headers)
    rivals = FILE_KINDS.values() if kind is ALERT_LOG else (PREDICTION_LOG, WEAR, REGISTER, *[ALERT_LOG] * has_alerts)
    for other in (other for other in rivals if other is not kind):
        found = other.evident(table, {})
        is_wide = other.unit_columns and len(other.unit_columns(table, found)) > 2
        least = max(kind.evidence(table, own), _CLEAR_KIND if kind is ALERT_LOG else 1)
        if (
            other.evidence(table, found) + bool(is_wide) > least
            and not other.unmet(table, found)
            and other.is_likely(table, found)
        ):
            raise ColumnQuestion(
                f"{table.name} looks like another kind of file ({other.label.lower()}), and what is needed here is "
                f"{kind.label.lower()}. Load another file, or choose its columns.",
                kind.needs[0][0],
                None if kind.unmet(table, own) else {role: header for role, header in own.items() if header},
            )


def read_as(
    kind: FileKind, table: Table, chosen: Columns, reading: Reading, content: bytes, failures: SecondFile | None
) -> Dataset:
    """Read a table as one kind of file. An alert log and a register may use more sheets, or a second file."""
    if not (chosen or failures):
        _ask_if_other_kind(kind, table)
    if kind is ALERT_LOG:
        return read_alert_log(content, table, failures, chosen, reading)
    if kind is REGISTER:
        return read_register(content, table, failures, chosen, reading)
    return kind.read(table, chosen, reading)


def with_one_question(attempt: Callable[[Answer], Dataset]) -> Dataset:
    """Read a file by calling `attempt`. If it asks, go on with the suggested answers, to ask everything at once."""
    try:
        return attempt(Answer(""))
    except Question as asked:
        question = asked
    new = question.points
    while any(point.answers for point in new) and len(question.points) < _MOST_POINTS:
        try:
            question.provisional, new = attempt(question.suggestion), []
        except Question as further:
            new = [point for point in further.points if point.text not in {old.text for old in question.points}]
        except InputError as error:
            new = [Point(f"With the first answer, this would remain: {error}")]
        question.points = [*question.points, *new]
    raise question


def read_data(
    path: str | Path,
    *kinds: str,
    columns: Columns | None = None,
    failures: str | Path | None = None,
    lives: str | Path | Lives | None = None,
    prices: str | Path | None = None,
    **choices: Any,
) -> Dataset:
    """Read a file as one of the named kinds (default: any).

    Args:
        path: The file.
        *kinds: Names from `FILE_KINDS`.
        columns: The header for each role that the file does not settle; None leaves a role empty.
        failures: For an alert log, a file of failures, whose roles are written as "failures.unit".
        lives: For an alert log, lives for a study to take the life from: a file, or one that has been read.
        prices: For a register, a file of prices to join by name.
        **choices: `sheet`, `encoding`, `decimal`, `date_order`, `status`, `flip_status`, `observed_until`,
            `hidden_rows`, `where`, `where_not` and `ignore`, as docs/data.md describes them.

    Returns:
        The data for a study, a fit or `score`, with notes on all that was read, passed over and set aside.

    Raises:
        InputError: If the file cannot be read, or can be read in more than one way.
    """
    reading, kinds = Reading(**choices), kinds or tuple(FILE_KINDS)
    if unknown := [kind for kind in kinds if kind not in FILE_KINDS]:
        raise InputError(f"There is no kind of file named {unknown[0]!r}. Use one of {', '.join(FILE_KINDS)}.")
    for is_given, kind, what in (
        (failures or lives, ALERT_LOG, "A second file goes only with an alert log"),
        (prices, REGISTER, "Prices go only with a register"),
    ):
        if is_given and kind.name not in kinds:
            raise InputError(f"{what}, which cannot be used here. Leave it out.")
        kinds = (kind.name,) if is_given else kinds
    content = read_bytes(Path(path))
    beside = failures or prices
    second = SecondFile(read_bytes(Path(beside)), file_name(Path(beside))) if beside else None

    @cache
    def table_with(**form: str | None) -> Table:
        return open_table(content, file_name(Path(path)), kinds, replace(reading, **form))  # type: ignore[arg-type]

    def attempt(answer: Answer) -> Dataset:
        chosen, answered = answer.applied(columns or {}, reading)
        table = table_with(**{name: getattr(answered, name) for name in CHOICES_OF_TABLE})
        return read_as(likeliest_kind(table, kinds, chosen), table, chosen, answered, content, second)

    data = with_one_question(attempt)
    if not (lives and isinstance(data, AlertLog)):
        return data
    try:
        listed = read_data(lives, LIVES.name) if isinstance(lives, str | Path) else lives
    except Question as question:
        raise InputError(
            f"{question} Beside an alert log, the lives must be readable as they stand: edit them."
        ) from None
    return data.with_lives(Lives.required(listed, "The life beside an alert log"))
