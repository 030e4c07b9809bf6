"""The registry of file kinds, and telling which of them a table is."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ..tables.cells import is_value
from ..tables.reading import OF_FAILURES, Answer, ChoiceQuestion, Point, Question, Reading
from ..tables.table import Table, read_table
from .alerts.kind import ALERT_LOG
from .alerts.pairing import FAILURE_SHEET, SecondFile, ask_if_alerts, read_alert_log
from .columns.profiles import free_columns, says
from .columns.roles import Columns, Dataset, FileKind
from .lives.kind import LIVES
from .predictions.log import PREDICTION_LOG
from .register.kind import REGISTER
from .register.prices import PRICE_SHEET, read_register
from .replacements import REPLACEMENTS
from .wear.readings import WEAR

FILE_KINDS = {kind.name: kind for kind in (PREDICTION_LOG, LIVES, REPLACEMENTS, WEAR, ALERT_LOG, REGISTER)}
_CLEAR_KIND = 2
"""The evidence, in columns, above which a file is clearly of a kind: more than a unit and a time."""
_SHEETS = {ALERT_LOG.name: ("(?i)alert|alarm|warning|error|score", FAILURE_SHEET), REGISTER.name: ("", PRICE_SHEET)}
"""For a kind with a second table: what the names of its own sheet and of the second one have in them."""
_ALERT_WORDS = r"alerts?|alarms?|warnings?|score|anomal\w*|error_?id"


def open_table(content: bytes, name: str, kinds: Sequence[str], reading: Reading) -> Table:
    """The cells of a file, with the headers of the named kinds helping to find its row of headers and its sheet."""
    roles = [role for kind in kinds for role in FILE_KINDS[kind].roles]

    @cache
    def is_header(cell: str) -> bool:
        return not is_value(cell) and any(role.might_fit(cell) for role in roles)

    try:
        return read_table(content, name, reading, is_header)
    except ChoiceQuestion as question:
        for own, second in (_SHEETS[kind] for kind in kinds if kind in _SHEETS and not reading.sheet):
            others = [sheet for sheet in question.answers if not re.search(second, sheet)]
            if len(named := list(filter(re.compile(own).search, others))) == 1 and len(others) < len(question.answers):
                return read_table(content, name, replace(reading, sheet=named[0]), is_header)
        raise


def likeliest_kind(table: Table, kinds: Sequence[str], chosen: Columns) -> FileKind:
    """Among `kinds`, the one that explains the most columns. Headers count for more than values."""

    usable = {role: header for role, header in chosen.items() if header in table.headers}

    def fit(kind: FileKind) -> tuple[bool, bool, float]:
        roles = {role.name for role in kind.roles}
        columns = kind.evident(table, {role: name for role, name in usable.items() if role in roles})
        ways = kind.proposals(table, columns)
        offered = ways[0] if len(ways) == 1 and not kind.unmet(table, {**columns, **ways[0]}) else {}
        is_met, evidence = not kind.unmet(table, columns), kind.evidence(table, {**columns, **offered})
        has_roles = all(role in roles or (kind is ALERT_LOG and role.startswith(OF_FAILURES)) for role in chosen)
        is_possible = evidence > -math.inf and (is_met or bool(offered) or len(columns.keys() - {"unit"}) > 1)
        return has_roles, is_possible, evidence + (0.45 if is_met else -0.6 * len(offered) or -1)

    best = FILE_KINDS[kinds[0]] if len(kinds) == 1 else max((FILE_KINDS[name] for name in kinds), key=fit)
    may_be_either = best in (LIVES, REPLACEMENTS, ALERT_LOG) and {LIVES.name, ALERT_LOG.name} <= set(kinds)
    if may_be_either and not chosen and "time" not in LIVES.evident(table, {}):
        ask_if_alerts(table)
    return best


def _ask_if_other_kind(kind: FileKind, table: Table) -> None:
    """Ask if the headers fit another kind clearly better: the ages in a prediction log would pass for lives."""
    own, has_alerts = kind.evident(table, {}), any(says(header, _ALERT_WORDS) for header in table.headers)
    rivals = FILE_KINDS.values() if kind is ALERT_LOG else (PREDICTION_LOG, WEAR, REGISTER, *[ALERT_LOG] * has_alerts)
    has_totals = kind is LIVES and "failures" in own  # they are refused with their MTBF
    if has_totals or not (free_columns(table, own.values()) or (has_alerts and kind is not ALERT_LOG)):
        return
    least = max(kind.evidence(table, own), _CLEAR_KIND if kind is ALERT_LOG else 1) + 0.5
    for other in (other for other in rivals if other is not kind):
        if not other.unmet(table, found := other.evident(table, {})) and other.evidence(table, found) > least:
            text = (
                f"{table.name} looks like another kind of file ({other.label.lower()}), and what is needed here is "
                f"{kind.label.lower()}. Load another file, or choose its columns."
            )
            answers = [] if kind.unmet(table, own) or other is REGISTER else [Answer("these columns", own)]
            raise Question(Point(text, answers, kind.needs[0][0]))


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
