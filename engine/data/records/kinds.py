"""The registry of file kinds, and telling which of them a table is."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ..tables.cells import is_value
from ..tables.reading import OF_FAILURES, ChoiceQuestion, ColumnQuestion, Reading
from ..tables.table import Table, read_table
from .alerts.kind import ALERT_LOG
from .alerts.pairing import SecondFile, alert_sheet, ask_if_alerts, read_alert_log
from .columns.profiles import says
from .columns.roles import Columns, Dataset, FileKind
from .lives import LIVES
from .predictions.log import PREDICTION_LOG
from .register.kind import REGISTER
from .register.prices import read_register, register_sheet
from .replacements import REPLACEMENTS
from .wear.readings import WEAR

FILE_KINDS = {kind.name: kind for kind in (PREDICTION_LOG, LIVES, REPLACEMENTS, WEAR, ALERT_LOG, REGISTER)}
_CLEAR_KIND = 2.4
"""The evidence, in columns, above which a file is clearly of a kind: more than a unit and a time."""
_ALERT_WORDS = r"alerts?|alarms?|warnings?|score|anomal\w*|error_?id"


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
