"""An alert log, in either form: a score or a flag at every check of every unit, or a list of the alerts alone."""

import hashlib
import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Floats, Integers
from ....core.compute.cache import stage
from ....core.errors import InputError
from ....core.formatting import counted
from ...tables.cells import DATE, mostly
from ...tables.reading import FAILED, SKIP, WORKING, ColumnQuestion, quoted
from ...tables.table import Table
from ..columns.profiles import says
from ..columns.proposals import most_varied, number_columns
from ..columns.roles import Candidates, Columns, Dataset, FileKind, Role, prefer, unclaimed
from ..columns.source import Account, Source, categories
from ..columns.statuses import Vocabulary, distinct_words, holds_flags
from ..lives import Lives
from .columns import UNIT, Times, propose_unit, read_events, read_times, settle_times, time_roles, unit_keys, yes_or_no
from .examples import ALERT_EXAMPLES
from .failures import UNNAMED, FailureList

ALERT_LIST_TEMPLATE = (
    "unit,date,alert_type\nP-03,2024-01-08,temperature\nP-01,2024-03-02,vibration\nP-02,2024-06-03,vibration\n"
    "P-01,2024-07-19,temperature\nP-03,2024-12-16,vibration\n"
)
_VOCABULARY = Vocabulary(
    {FAILED: "failure", WORKING: "no failure", SKIP: "skipped"}, {"normal": WORKING, "failing": FAILED}
)
_ALERT_ROLES, _FAILURE_ROLES = ("score", "flag", "alert_type"), ("failure_date", "failure_age", "label")
_RAISED, _QUIET = "alert|alarm|warning|on", "no (alert|alarm)|ok|normal|off"
_HALF_A_DAY = 86399 / 86400 - 0.5
"""From noon to the last second of the day."""
_LEAST_COVERED = 0.25
"""Of the time, the share that checks fill. Alerts that repeat for some days before each failure fill less."""
_FEWEST_GAPS = 5
_REGULAR_SHARE = 0.6
"""Of the gaps between a unit's rows, those within half of the median. Alerts at random times give 0.35."""


@dataclass(frozen=True, eq=False)
class Failures:
    """A log's failures, by unit and then by time."""

    source: str
    """The name of the file that they came from."""
    unit: Integers
    time: Floats
    mended: Flags
    component: pd.Categorical | None = None
    account: Account | None = None
    """How their own file or sheet was read, if they have one."""
    slack: float = 0.0
    """How much later than its `time` a failure may have come: half a day, for one with no time of day."""
    has_unknown_clock: bool = False
    """Whether only one of the two files gives its times in UTC, and the other names no zone."""

    def only(self, kept: Flags) -> "Failures":
        """The `kept` ones."""
        component = None if self.component is None else self.component[kept]
        return replace(self, unit=self.unit[kept], time=self.time[kept], mended=self.mended[kept], component=component)

    def beside(self, alerts: Times) -> "Failures":
        """Failures with a day only are placed at noon, if the `alerts` have times of day."""
        lacks_times = alerts.dated and (alerts.values % 1).any() and not (self.time % 1).any()
        return replace(self, time=self.time + 0.5, slack=_HALF_A_DAY) if lacks_times else self


@dataclass(frozen=True, eq=False)
class AlertLog(Dataset):
    """One entry for each row, by unit and then by time. With neither `score` nor `flag`, every row is an alert."""

    kind = "alert_log"
    holds = "an alert log"
    unit_names: pd.Index
    """Of the log's units, and then of those that only the list of failures names."""
    unit: Integers
    """Positions in `unit_names`."""
    time: Floats
    """Days since 1970 if `dated`, and otherwise ages."""
    dated: bool
    score: Floats | None
    flag: Flags | None
    alert_type: pd.Categorical | None
    failures: Failures | None
    """None while the list of failures is still to come."""
    lives: Lives | None = None
    """A file of lives that a study is to take the life from."""

    @cached_property
    def check_step(self) -> float | None:
        """The usual time between a unit's checks, if the log holds every check. None for a list of alerts."""
        if self.flag is not None and not self.flag.all():
            return _spacing(self.unit, self.time)[0] or None
        if self.names_alerts or (self.score is None and self.flag is None and self.alert_type is None):
            return None
        # A few alerts may be evenly spaced by chance, and a column of types says less than a score does.
        step, is_regular = _spacing(self.unit, self.time, 8 if self.score is None and self.flag is None else 2)
        return step if is_regular else None

    @property
    def names_alerts(self) -> bool:
        """Whether the header of the dates or ages says that each row is an alert."""
        return any(says(self.account.columns.get(role, ""), f"{_ALERT}|raised") for role in ("date", "age"))

    @property
    def logged_units(self) -> int:
        """The number of units that have rows in the log itself."""
        return int(self.unit[-1]) + 1

    def time_text(self, time: float) -> str:
        """A time of this log as its day, or as an age."""
        return str(np.datetime64(int(np.floor(time)), "D")) if self.dated else f"{time:.12g}"

    def with_failures(self, listed: FailureList) -> "AlertLog":
        """This log with the failures of a second file or sheet, in place of any that it holds itself."""
        if listed.times.dated != self.dated:
            dated, aged = (self.name, listed.name) if self.dated else (listed.name, self.name)
            raise InputError(
                f"{dated} gives dates but {aged} gives ages, so their events cannot be put in order. "
                "Give both files dates, or both ages."
            )
        codes, _ = pd.factorize(unit_keys(self.unit_names).append(unit_keys(listed.unit)))
        unit, known = codes[len(self.unit_names) :], len(self.unit_names)
        strangers = listed.unit[unit >= known][np.unique(unit[unit >= known], return_index=True)[1]]
        if (unit >= known).all():
            raise InputError(
                f"No unit in {listed.name} ({quoted(list(strangers), 3)}) has the name of a unit in {self.name} "
                f"({quoted(list(self.unit_names[:4]), 3)}), so no alert can be matched to a failure. Spell the units "
                "alike in both files, or choose another unit column."
            )
        notes = [*self.notes, *(type(note)(f"{listed.name}: {note}") for note in listed.notes)]
        if self.failures:
            notes.append(f"The failures come from {listed.name}, in place of those in {self.name}.")
        order = np.lexsort((listed.times.values, unit))
        component = None if listed.component is None else listed.component[order]
        time, mended = listed.times.values[order], listed.mended[order]
        failures = Failures(listed.name, unit[order], time, mended, component, listed.account)
        failures = failures.beside(Times(self.time, self.dated))
        names = self.unit_names.append(strangers)
        return replace(self, digest=self._joint_digest(listed), notes=tuple(notes), unit_names=names, failures=failures)

    @stage(keep=1)
    def with_lives(self, lives: Lives) -> "AlertLog":
        """This log with a file of lives, from which a study takes the life."""
        return replace(self, digest=self._joint_digest(lives), lives=lives)

    def _joint_digest(self, other: Dataset) -> str:
        return hashlib.sha256(f"{self.digest}{other.digest}{other.name}".encode(errors="replace")).hexdigest()


def _spacing(unit: Integers, time: Floats, gaps_each: int = 2) -> tuple[float, bool]:
    """The median time between a unit's rows, or 0 if none has two, and whether they come as regularly as checks."""
    gaps = np.diff(time)[unit[1:] == unit[:-1]]
    if not (gaps := gaps[gaps > 0]).size:
        return 0.0, False
    step = float(np.median(gaps))
    is_even = (
        len(gaps) >= max(_FEWEST_GAPS, gaps_each * (unit[-1] + 1))
        and np.mean(np.abs(gaps - step) <= step / 2) >= _REGULAR_SHARE
    )
    covered = np.minimum(gaps, 3 * step).sum()
    return step, bool(is_even and covered >= _LEAST_COVERED * gaps.sum())


def _build(source: Source) -> AlertLog:
    is_bare = not any(role in source.columns for role in _ALERT_ROLES)
    if is_bare and any(role in source.columns for role in _FAILURE_ROLES):
        likely = most_varied(source.table, source.columns.values())
        raise ColumnQuestion(
            f"{source.name} tells of failures, but no column was recognised as a score or an alert. If it is the list "
            "of failures, load the alerts first and add it to them.",
            "score",
            {"score": likely} if likely else None,
        )
    codes, names, times = read_events(source)
    flag, type_role = None, "alert_type" if "alert_type" in source.columns else None
    if "flag" in source.columns:
        flag = yes_or_no(source.text("flag"), _RAISED, _QUIET)
        if distinct_words(source.text("flag")) == {"-1", "1"}:  # programs differ on which of the two is the outlier
            rarer = str(source.labels("flag").value_counts().drop("", errors="ignore").idxmin())
            flag = source.labels("flag").eq(rarer).to_numpy()
            source.notes.append(f"In column {source.columns['flag']!r} the rarer value, {rarer}, is the alert.")
        if flag is None and (type_role or "score" in source.columns):
            raise ColumnQuestion(
                f"{source.name}: column {source.columns['flag']!r} holds more than yes and no, so it is no alert flag.",
                "flag",
            )
        if flag is None:
            type_role = "flag"
            source.notes.append(f"Column {source.columns['flag']!r} holds more than yes and no: it is the alert type.")
    score = source.numbers(source.text("score")) if "score" in source.columns else None
    if score is not None and (unscored := int(np.isnan(score[source.keep]).sum())):
        source.notes.append(f"There is no score in {counted(unscored, 'row')}, so no threshold raises an alert there.")
    label, failure_times = _failure_columns(source, times)

    order = np.flatnonzero(source.keep)
    key_of_name, _ = pd.factorize(unit_keys(names), sort=True)
    _, first_rows, unit = np.unique(key_of_name[codes[order]], return_index=True, return_inverse=True)
    unit_names, sorting = names[codes[order[first_rows]]], np.lexsort((times.values[order], unit))
    order, unit = order[sorting], unit[sorting]
    time, failures = times.values[order], None
    others = [*number_columns(source.table, source.columns.values()), *source.passed_over] if is_bare else []
    if others and _spacing(unit, time)[1]:
        source.warn(
            f"Every row counts as an alert, but the rows come at regular times, as checks do. If column {others[0]!r} "
            "or another holds a score or a flag, choose it."
        )
    if failure_times is not None:
        events = pd.DataFrame({"unit": unit, "time": failure_times[order]}).dropna().drop_duplicates()
        events = events.sort_values(["unit", "time"])
        failures = Failures(
            source.name, events["unit"].to_numpy(), events["time"].to_numpy(), np.zeros(len(events), bool)
        ).beside(Times(time, times.dated))
    elif label is not None:
        ends = label[order] & np.append(~label[order][1:] | (unit[1:] != unit[:-1]), True)
        failures = Failures(source.name, unit[ends], time[ends], np.zeros(ends.sum(), bool))
        source.notes.append(
            f"Each run of 1s in column {source.columns['label']!r} is taken to end in a failure, at its last row."
        )
    return AlertLog(
        **source.common_fields(),
        unit_names=unit_names,
        unit=unit,
        time=time,
        dated=times.dated,
        score=None if score is None else score[order],
        flag=None if flag is None else flag[order],
        alert_type=categories(source.labels(type_role), UNNAMED)[order] if type_role else None,
        failures=failures,
    )


def _failure_columns(source: Source, times: Times) -> tuple[Flags | None, Floats | None]:
    """For each row either its label or the time of its unit's failure, which says more. Neither if there is none."""
    role = next((role for role in _FAILURE_ROLES[:2] if role in source.columns), None)
    if not role and "label" in source.columns and mostly(source.text("label"), DATE):
        role = "label"
    if role:
        failed = read_times(source, role)
        if failed.dated != times.dated:
            raise InputError(
                f"{source.name} gives {'dates' if times.dated else 'ages'} for its rows, but not in column "
                f"{source.columns[role]!r}. Give both as dates or both as ages, or choose other columns."
            )
        return None, failed.values
    if "label" not in source.columns:
        return None, None
    is_recoded = source.reading.status or source.reading.flip_status
    label = None if is_recoded else yes_or_no(source.text("label"))
    return source.failures("label", _VOCABULARY) if label is None else label, None


def lists_failures(table: Table, chosen: Columns) -> bool:
    """Whether a log with the user's `chosen` columns holds its own failures."""
    return any(map(ALERT_LOG.evident(table, chosen).get, _FAILURE_ROLES))


def _settle(table: Table, found: Candidates, chosen: Columns) -> None:
    settle_times(table, found, chosen)
    if not any(found[role] or role in chosen for role in _ALERT_ROLES):
        free = unclaimed(table, found, chosen)
        found["flag"] = [header for header in free if _tells_alerts(table, header)][:1]
        if found["flag"] and not (found["label"] or "label" in chosen):
            found["label"] = [name for name in free if says(name, "actual|truth") and holds_flags(table.cells[name])]
    prefer(found, chosen, *_FAILURE_ROLES)


def _tells_alerts(table: Table, header: str) -> bool:
    """Whether the column is a prediction of yes or no, or has words such as 'alarm' and 'ok' and no others."""
    column = table.cells[header]
    if says(header, "pred|predicted|prediction") and holds_flags(column):
        return True
    words = distinct_words(column)
    quiet = {word for word in words if re.fullmatch(_QUIET, word)}
    return bool(quiet and words - quiet) and all(re.fullmatch("alert|alarm|warning", word) for word in words - quiet)


def _evidence(table: Table, columns: Columns) -> float:
    """Every kind of file has units and times, so those alone count against this one."""
    if not any(map(columns.get, _ALERT_ROLES)):
        return len(columns) if re.search("alert|alarm", f"{table.name} {table.sheet}".lower()) else -1
    return len(columns) - 0.5 * (not any(map(columns.get, (*_FAILURE_ROLES, "alert_type"))))


_ALERT = "alert|alarm|warning|error"
_FAILURE = "(failure|fail|fails|failed|fault|breakdown)"

ALERT_LOG = FileKind(
    name="alert_log",
    label="Alert log",
    description="A trial of monitoring. Either one row for each check (unit, date, a score or an alert flag, and the "
    "date of any failure), or one row for each alert with the failures in a second file or sheet.",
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
        Role(
            "flag",
            "Alert flag",
            r"(\w+_)?(alert|alarm)(ed|_(flag|raised|on|active))?|(is_)?flag(ged)?|warning|warned|is_anomaly",
        ),
        Role("alert_type", "Alert type", rf"({_ALERT})_?(type|code|name|kind|class|category)|error(_?id)?"),
        Role(
            "label",
            "Failure label",
            rf"label|(will_|is_)?{_FAILURE}(_(label|flag|soon|ahead|(next|within|in)_\w+))?",
            r"target|y|y_true",
        ),
    ),
    needs=(("unit",), ("date", "age")),
    build=_build,
    propose=propose_unit,
    template="unit,date,score,failure_date\n"
    + "".join(
        f"{unit},2024-0{month}-01,{score},{failed}\n"
        for unit, failed, scores in (
            ("P-01", "2024-04-20", (0.05, 0.1, 0.3, 0.8)),
            ("P-02", "", (0.1, 0.6, 0.1, 0.05, 0.1, 0.15)),
        )
        for month, score in enumerate(scores, 1)
    ),
    examples=ALERT_EXAMPLES,
    vocabulary=_VOCABULARY,
    settle=_settle,
    evidence=_evidence,
)
