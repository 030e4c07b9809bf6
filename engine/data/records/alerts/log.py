"""An alert log, in either form: a score or a flag at every check of every unit, or a list of the alerts alone."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Floats, Integers
from ....core.compute.cache import stage
from ....core.errors import InputError
from ....models.evidence.patterns import unit_gaps
from ..columns.roles import Dataset
from ..columns.selection import unit_keys
from ..columns.source import Account
from ..columns.time_units import factor
from ..lives.dataset import Lives
from .events import ONLY_UNIT, FailureList, Times

_HALF_A_DAY = 86399 / 86400 - 0.5
"""From noon to the last second of the day."""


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

    def only(self, kept: Flags | Integers) -> "Failures":
        """The `kept` ones, which may be given by position."""
        component = None if self.component is None else self.component[kept]
        return replace(self, unit=self.unit[kept], time=self.time[kept], mended=self.mended[kept], component=component)


@dataclass(frozen=True, eq=False)
class AlertLog(Dataset):
    """One entry for each row, by unit and then by time. With neither `score` nor `flag`, every row is an alert."""

    kind = "alert_log"
    time_fields = ("time",)
    holds = "an alert log"
    unit_names: pd.Index
    """Of the log's units, and then of those that only the list of failures names."""
    unit: Integers
    """Positions in `unit_names`."""
    time: Floats
    """Days since 1970 if `dated`, and otherwise ages."""
    local_time: Floats | None
    """For dates with a time zone, whose `time` is in UTC: the times as they are written."""
    dated: bool
    holds_checks: bool
    """Whether there is a row for every check, and not only for each alert."""
    names_alerts: bool
    """Whether the header of the times says that each row is an alert."""
    score: Floats | None
    flag: Flags | None
    alert_type: pd.Categorical | None
    failures: Failures | None
    """None while the list of failures is still to come."""
    lives: Lives | None = None
    """A file of lives that a study is to take the life from."""

    @cached_property
    def check_step(self) -> float | None:
        """The usual time between a unit's checks. None for a list of alerts."""
        return float(np.median(gaps)) if self.holds_checks and len(gaps := unit_gaps(self.unit, self.time)) else None

    @property
    def logged_units(self) -> int:
        """The number of units that have rows in the log itself."""
        return int(self.unit[-1]) + 1

    def time_text(self, time: float) -> str:
        """A time of this log as its day, or as an age."""
        return str(np.datetime64(int(np.floor(time)), "D")) if self.dated else f"{time:.12g}"

    def with_failures(self, listed: FailureList) -> "AlertLog":
        """This log with the failures of a second file or sheet, in place of any that it holds itself."""
        scale = factor(listed.time_unit, self.time_unit)
        if listed.times.dated != self.dated or not scale:
            both = (self.dated, self.time_unit), (listed.times.dated, listed.time_unit)
            own, other = ("dates" if dated else f"ages in {unit}" if unit else "ages" for dated, unit in both)
            raise InputError(
                f"{self.name} gives {own} but {listed.name} gives {other}, so their events cannot be put in order. "
                "Give both files dates, or both ages in one unit."
            )
        known, named = len(self.unit_names), listed.unit
        if known == named.nunique() == 1 and ONLY_UNIT in (self.unit_names[0], named[0]):
            named = self.unit_names.repeat(len(named))
        unit = pd.factorize(unit_keys(self.unit_names).append(unit_keys(named)))[0][known:]
        strangers = named[unit >= known][np.unique(unit[unit >= known], return_index=True)[1]]
        notes = [*self.notes, *(type(note)(f"{listed.name}: {note}") for note in listed.notes)]
        if self.failures:
            notes.append(f"The failures come from {listed.name}, in place of those in {self.name}.")
        if (self.local_time is None) != (listed.times.local is None):
            notes.append("Only one of the two files names a time zone, so that zone is not applied.")
        failed = replace(listed.times, values=listed.times.values * scale)
        alerts, time, slack, is_unknown = on_one_clock(Times(self.time, self.dated, self.local_time), failed)
        failures = Failures(listed.name, unit, time, listed.mended, listed.component, listed.account, slack, is_unknown)
        return replace(
            self,
            digest=f"{self.digest} + {listed.digest} {listed.name}",
            notes=tuple(notes),
            time_unit=self.time_unit or listed.time_unit,
            unit_names=self.unit_names.append(strangers),
            time=alerts.values,
            failures=failures.only(np.lexsort((time, unit))),
        )

    @stage(keep=1)
    def with_lives(self, lives: Lives) -> "AlertLog":
        """This log with a file of lives, from which a study takes the life."""
        return replace(self, digest=f"{self.digest} + {lives.digest} {lives.name}", lives=lives)


def on_one_clock(alerts: Times, failures: Times) -> tuple[Times, Floats, float, bool]:
    """The alerts' times, the failures' times on the same clock, `Failures.slack` and `Failures.has_unknown_clock`.

    If only one names a time zone, both are read as they are written. Failures with a day only are placed at noon, if
    the alerts have times of day.
    """
    zoned = [(times.values, times.local) for times in (alerts, failures) if times.local is not None]
    is_unknown = len(zoned) == 1 and bool(np.array_equal(*zoned[0], equal_nan=True))
    if len(zoned) == 1:
        alerts, failures = (Times(one.values if one.local is None else one.local, True) for one in (alerts, failures))
    if alerts.dated and (alerts.values % 1 > 0).any() and not (failures.values % 1 > 0).any():
        return alerts, failures.values + 0.5, _HALF_A_DAY, is_unknown
    return alerts, failures.values, 0.0, is_unknown
