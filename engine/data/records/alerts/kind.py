"""Reading an alert log: which columns it has, and whether a row is a check or an alert."""

import re

import numpy as np
import pandas as pd

from ....core.arrays import Flags
from ....core.errors import InputError
from ....core.formatting import counted
from ....models.evidence.patterns import is_regular
from ...tables.reading import FAILED, WORKING, Answer, Point, Question, quoted
from ...tables.table import Table
from ..columns.profiles import calendar_objection, holds_dates, holds_measurements, holds_numbers, says
from ..columns.roles import Candidates, Columns, FileKind, Role, prefer
from ..columns.selection import tally, unit_keys, word_of
from ..columns.source import UNNAMED, Source, categories
from ..columns.statuses import LABELS, Vocabulary, distinct_words
from . import events as trial
from .events import AFTERWARDS, FAILURE, UNIT, Times, time_roles, yes_or_no
from .log import AlertLog, Failures, on_one_clock

_VOCABULARY = Vocabulary(LABELS, {"normal": WORKING, "failing": FAILED}, usual_other=WORKING)
_ALERT_ROLES, FAILURE_ROLES = ("score", "flag", "alert_type"), ("failure_date", "failure_age", "label")
_ALERT, _FAILURE = "alert|alarm|warning|error", f"({FAILURE})"
_RAISED, _QUIET = "alert|alarm|warning|anomaly|anomalous|abnormal|nok|not ok", "no (alert|alarm)|ok|normal"
_FLAG_HEADER = r"(\w+_)?(alert|alarm)(ed|_(flag|raised|on|active))?|(is_)?flag(ged)?|warning|warned|is_anomaly"
_FLAG = Role("flag", "Alert flag", _FLAG_HEADER, objection=calendar_objection)
_MINUS_ONE = r"[-\u2212(]1.*|1(\.0+)?-"
_CLOSING = rf"{AFTERWARDS}|{_QUIET}|off|gone|went|inactive|deactivated|geht|(.* )?(rtn|return|cleared|acknowledged).*"


def _build(source: Source) -> AlertLog:
    codes, names, times = trial.read_events(source)
    flag = _flag(source) if "flag" in source.columns else None
    types = [role for role in ("alert_type", "flag") if role in source.columns and (role != "flag" or flag is None)]
    score = source.numbers(source.text("score")) if "score" in source.columns else None
    if score is not None and (unscored := int(np.isnan(score[source.keep]).sum())):
        source.notes.append(f"There is no score in {counted(unscored, 'row')}, so no threshold raises an alert there.")
    label, failed_at = _failure_columns(source, times)

    order = np.flatnonzero(source.keep)
    key_of_name, _ = pd.factorize(unit_keys(names), sort=True)
    _, first_rows, unit = np.unique(key_of_name[codes[order]], return_index=True, return_inverse=True)
    unit_names, sorting = names[codes[order[first_rows]]], np.lexsort((times.values[order], unit))
    order, unit = order[sorting], unit[sorting]
    own, failures = times.at(order), None
    # A journal has as many rows that clear an alert as raise one.
    holds_checks = flag is not None and not (flag.all() or 0.45 < flag.mean() < 0.55)
    holds_checks |= not _names_alerts(source.columns) and is_regular(unit, own.values, score is not None)
    if not any(role in source.columns for role in _ALERT_ROLES):
        _ask_for_score(source, holds_checks)
        holds_checks = False
    if not holds_checks or ((np.diff(unit) == 0) & (np.diff(own.values) == 0)).any():  # checks repeat for a reason
        _account_for_columns(source, bool(types) and flag is None)
    if failed_at is not None:
        own, ends, slack, _ = on_one_clock(own, failed_at.at(order))
        events = pd.DataFrame({"unit": unit, "time": ends}).dropna().drop_duplicates().sort_values(["unit", "time"])
        failed, time = np.array(events["unit"]), np.array(events["time"])
        failures = Failures(source.name, failed, time, np.zeros(len(events), bool), slack=slack)
    elif label is not None:
        last = label[order] & np.append(~label[order][1:] | (unit[1:] != unit[:-1]), True)
        failures = Failures(source.name, unit[last], own.values[last], np.zeros(last.sum(), bool))
        source.notes.append(f"The last row of each run of 1s in column {source.columns['label']!r} is a failure.")
    return AlertLog(
        **source.common_fields(),
        unit_names=unit_names,
        unit=unit,
        time=own.values,
        local_time=own.local,
        dated=times.dated,
        holds_checks=holds_checks,
        names_alerts=_names_alerts(source.columns),
        score=None if score is None else score[order],
        flag=None if flag is None else flag[order],
        alert_type=categories(source.labels(types[0]), UNNAMED)[order] if types else None,
        failures=failures,
    )


def _names_alerts(headers: Columns) -> bool:
    return any(says(headers.get(role) or "", rf"({_ALERT}|raised)\w*") for role in ("date", "age"))


def _flag(source: Source) -> Flags | None:
    """None if the column holds more than yes and no. It then gives the types of alert."""
    column = source.text("flag")
    if column.nunique() < 4 and any(re.fullmatch(_MINUS_ONE, cell) for cell in column.unique()):
        if set(pd.Series(values := source.numbers(column)).dropna()) != {-1, 1}:
            return None
        rarer = -1 if np.nansum(values) >= 0 else 1  # programs differ on which is the outlier
        source.notes.append(f"In column {column.name!r} the rarer value, {rarer}, is the alert.")
        return np.asarray(values == rarer)
    flags = yes_or_no(column, f"{_RAISED}|on", f"{_QUIET}|off")
    # Under a header such as "is normal", a yes is no alert.
    return flags if flags is None or flags.mean() < 0.55 or _FLAG.fits(str(column.name)) else None


def _ask_for_score(source: Source, looks_like_checks: bool) -> None:
    """For a log with no score, flag or type. Every row is then an alert, unless the file speaks against it."""
    free = [name for name in source.passed_over if name not in source.tallied]
    flags = [name for name in free if 1 < len(distinct_words(source.table.cells[name])) < 5]
    answers = [Answer(f"{name!r} as the flag", {"flag": name}) for name in flags]
    scores = [name for name in free if name not in flags and holds_numbers(source.table, name)]
    scores = [name for name in scores if says(name, "error") or holds_measurements(source.table, name)]
    answers += [Answer(f"{name!r} as the score", {"score": name}) for name in scores]
    if any(role in source.columns for role in FAILURE_ROLES):
        text = (
            f"{source.name} tells of failures, but no column was recognised as a score or an alert. If it is the list "
            "of failures, load the alerts first and add it to them."
        )
        raise Question(Point(text, answers[:6] if looks_like_checks else (), "score"))
    has_empty_column = len(source.table.headers) > len(source.table.filled_headers)
    if looks_like_checks and (answers or has_empty_column) and "score" not in source.chosen:
        text = f"{source.name}: the rows come at regular times, as checks do. Which column tells the alerts?"
        raise Question(Point(text, [*answers[:6], Answer("every row as an alert", {"score": None})], "score"))


def _account_for_columns(source: Source, has_types: bool) -> None:
    """An alert counts once, from its start. A journal has further rows for its acknowledgement and its end."""
    roles = [role for role in ("alert_type", "flag") if has_types and role in source.columns.keys() - source.chosen]
    types = [source.columns[role] for role in roles if source.columns[role] not in source.explained]
    for header in (*source.unexplained, *types):
        column = source.table.cells[header]
        values = tally(column) if distinct_words(column) and not says(header, "priority") else {}
        closing = {value: rows for value, rows in values.items() if re.fullmatch(_CLOSING, word_of(value))}
        if closing and 1.25 * (len(column) - sum(closing.values())) >= max(closing.values()):
            raising = Answer(f"all but {quoted(list(closing), 4)}", choices={"where_not": {header: list(closing)}})
            text = "Is there a row for each change of an alert's state? Keep only those that raise an alert."
            source.ask_about_values(column, text, raising, is_likely=len(values) == len(closing) + 1)
            return  # the other columns are judged on the rows that remain
    trial.account_for_others(source)


def _failure_columns(source: Source, times: Times) -> tuple[Flags | None, Times | None]:
    """For each row either its label or the time of its unit's failure, which says more. Neither if there is none."""
    if not (role := next((role for role in FAILURE_ROLES if role in source.columns), None)):
        return None, None
    if role == "label" and not holds_dates(source.table, source.columns[role]):
        label = None if source.reading.status or source.reading.flip_status else yes_or_no(source.text(role))
        return source.statuses(role, _VOCABULARY).by_row == FAILED if label is None else label, None
    if (failed := trial.read_times(source, role)).dated != times.dated:
        raise InputError(
            f"{source.name} gives {'dates' if times.dated else 'ages'} for its rows, but not in column "
            f"{source.columns[role]!r}. Give both as dates or both as ages, or choose other columns."
        )
    return None, failed


def _settle(table: Table, found: Candidates, chosen: Columns) -> None:
    found["alert_type"] = found["alert_type"][:1]
    trial.settle_unit_and_time(table, found, chosen)
    prefer(found, chosen, *FAILURE_ROLES)


def _evidence(table: Table, headers: Columns) -> float:
    """Every kind of file has units and times, so those alone count against this one."""
    has_alerts = any(map(headers.get, _ALERT_ROLES)) or _names_alerts(headers)
    if not (has_alerts and (headers.get("date") or headers.get("age"))):
        return -1
    if headers.get("alert_type") or _names_alerts(headers):  # an alert's start and end must not pass for a life
        return len(headers) + (1 if any(says(name, rf"{FAILURE}|install\w*|remov\w*") for name in table.headers) else 4)
    return len(headers) - 0.5 * (not any(map(headers.get, FAILURE_ROLES)))


ALERT_LOG = FileKind(
    name="alert_log",
    label="Alert log",
    roles=(
        UNIT,
        Role(
            "failure_date", "Date of failure", rf"(next_)?{_FAILURE}_(date|date_?time|time_?stamp|on)|date_of_failure"
        ),
        Role("failure_age", "Age at failure", rf"(next_)?{_FAILURE}_(age|time|cycle|at)|(age|time)_(at|of)_failure"),
        *time_roles(f"{_ALERT}|check|reading|event|raised"),
        Role(
            "score",
            "Score",
            r"(\w+_)?score|risk|((failure|fail|fault|predicted|pred|y)_)?prob(a|ability)?(_of_failure)?|p_fail(ure)?",
            r"anomaly|health(_(index|indicator))?",
        ),
        _FLAG,
        Role("alert_type", "Alert type", rf"({_ALERT}|rule)_?(type|code|name|kind|class|category)|(error|rule)(_?id)?"),
        Role(
            "label",
            "Failure label",
            rf"label|(will_|is_)?{_FAILURE}(_(label|flag|soon|ahead|(next|within|in)_\w+))?",
            rf"target|y|y_true|machine_status|ausfall|panne|falla|(machine|equipment|asset|unit|actual)_{_FAILURE}",
        ),
    ),
    needs=(("date", "age"),),
    offers=trial.OFFERS,
    build=_build,
    vocabulary=_VOCABULARY,
    settle=_settle,
    evidence=_evidence,
)
