"""Which rows and failures of an alert log belong to the trial, and for how long each unit was watched."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Floats, Integers
from ....core.compute.cache import stage
from ....core.errors import InputError, MissingInput
from ....core.formatting import counted
from ....data.records.alerts.log import AlertLog, Failures
from ....data.tables.reading import quoted
from .inputs import AlertLogInputs, trial_period


@dataclass(frozen=True)
class Scope:
    """The inputs that delimit the trial. Times are in the log's own unit, and None where the files decide."""

    alert_type: str
    component: str
    monitored_units: int
    start: float | None
    end: float | None
    clock_offset: float | None
    """In days."""
    unlogged_units: str

    @classmethod
    def of(cls, log: AlertLog, inputs: AlertLogInputs, scale: float) -> "Scope":
        """The scope that `inputs` give, where `scale` of their time units make one of the log's."""
        start, end = trial_period(inputs, log.dated, scale)
        offset = None if inputs.clock_offset == "auto" or not log.dated else inputs.clock_offset / 24
        return cls(
            inputs.alert_type, inputs.component, inputs.monitored_units, start, end, offset, inputs.unlogged_units
        )


@dataclass(frozen=True, eq=False)
class Watch:
    """The rows and failures that count, and when each unit was watched."""

    unit: Integers
    time: Floats
    counts: Flags
    """For each row, whether it is of the chosen alert type and within the trial."""
    failures: Failures
    first: Floats
    last: Floats
    known: Floats
    """For each unit: when its record starts and ends, and until when its outcomes are known."""
    can_judge_from: Floats
    can_judge_until: Floats
    """For each failure: the span of the log, within which its window must lie."""
    units: int
    """All that were monitored, with those that the files leave out."""
    others_span: float
    others_known: float
    """For how long each unit that the files leave out was watched, and for how long its outcomes are known."""
    check_step: float
    """The usual time between checks, or 0 for a list of alerts."""

    @property
    def others(self) -> int:
        """The number of monitored units that the files leave out."""
        return self.units - len(self.first)

    @property
    def span(self) -> float:
        """How long the typical unit was watched."""
        return float(np.median(self.last - self.first))

    @property
    def unit_time(self) -> float:
        """The total time for which the monitored units were watched."""
        return float((self.last - self.first).sum()) + self.others * self.others_span

    @property
    def failures_within(self) -> int:
        """The number of failures during `unit_time`."""
        time = self.failures.time
        return int(((time >= self.can_judge_from) & (time <= self.can_judge_until)).sum())

    def without(self, dropped: Flags) -> "Watch":
        """Without the `dropped` failures."""
        return replace(
            self,
            failures=self.failures.only(~dropped),
            can_judge_from=self.can_judge_from[~dropped],
            can_judge_until=self.can_judge_until[~dropped],
        )


def trial_failures(log: AlertLog, scope: Scope) -> Failures:
    """The failures of every component on the monitored units, by the clock of the alerts."""
    if log.failures is None:
        raise MissingInput(
            f"{log.name} holds {'checks' if log.check_step else 'alerts'} but no failures, so true alerts cannot be "
            "told from false ones. Add the list of failures: a second file (--failures) or a second "
            "sheet of the workbook. If a column of this file marks them, choose it as the label (--column label=)."
        )
    failures = replace(log.failures, time=log.failures.time - (scope.clock_offset or 0.0))
    return failures.only(failures.unit < log.logged_units) if scope.unlogged_units == "left_out" else failures


@stage(keep=4)
def watch_of(log: AlertLog, scope: Scope) -> Watch:
    """The log within a `scope`. Raises `InputError` if it has no failures, or the scope does not suit it."""
    every = trial_failures(log, scope)
    listed = log.logged_units if scope.unlogged_units == "left_out" else len(log.unit_names)
    if 0 < scope.monitored_units < listed:
        title = AlertLogInputs.title
        remedy = f", or set {title('unlogged_units')} to {AlertLogInputs.choice('unlogged_units', 'left_out')}"
        raise InputError(
            f"{title('monitored_units')} is {scope.monitored_units:,}, but the files name {counted(listed, 'unit')}. "
            f"Use that number or more{remedy * (scope.monitored_units >= log.logged_units)}."
        )
    start, end = _period(log, every, scope)
    first, last = np.full(listed, start), np.full(listed, end)
    if log.check_step:  # every check is there, so each unit was watched from its first row to its last
        edges = np.flatnonzero(np.diff(log.unit, prepend=-1, append=listed))
        first[log.unit[edges[:-1]]], last[log.unit[edges[:-1]]] = log.time[edges[:-1]], log.time[edges[1:] - 1]
        first, last = np.clip((first, last), start, end)
    # Dates put all units on one clock. Ages do so only in a list, which shows no unit's own span.
    if log.dated or not log.check_step:
        known = np.full(listed, every.time.max(initial=end))
        judge_from, judge_until = np.full(listed, start), np.full(listed, end + every.slack)
        others_span, others_known = end - start, float(known[0]) - start
    else:
        known, judge_from = last.copy(), first
        judge_until = np.minimum(last + log.check_step, np.inf if scope.end is None else end)
        others_span = others_known = float(np.mean(last - first))
        np.maximum.at(known, every.unit, every.time)

    chosen = every.only(_named(every.component, len(every.time), scope.component, "component", every.source))
    events = pd.DataFrame({"unit": chosen.unit, "time": chosen.time, "mended": chosen.mended})
    merged = events.groupby(["unit", "time"], as_index=False).min()  # parts that fail together are one failure
    unit, time, mended = (np.array(merged[name]) for name in ("unit", "time", "mended"))
    of_type = _named(log.alert_type, len(log.time), scope.alert_type, "alert_type", log.name)
    return Watch(
        log.unit,
        log.time,
        of_type & (log.time >= start) & (log.time <= end),
        Failures(every.source, unit, time, mended, slack=every.slack),
        first,
        last,
        known,
        judge_from[unit],
        judge_until[unit],
        scope.monitored_units or listed,
        others_span,
        others_known,
        log.check_step or 0.0,
    )


def _period(log: AlertLog, failures: Failures, scope: Scope) -> tuple[float, float]:
    """Find the trial's start and end. Checks show them, but monitoring may be silent, so alerts need the failures."""
    times = log.time if log.check_step else np.append(log.time, failures.time)
    start = float(times.min()) if scope.start is None else scope.start
    end = float(times.max()) if scope.end is None else scope.end
    if start > end or start > times.max() or end < times.min():
        raise InputError(
            f"The trial would run from {log.time_text(start)} to {log.time_text(end)}, but the records run from "
            f"{log.time_text(times.min())} to {log.time_text(times.max())}. Correct "
            f"{AlertLogInputs.title('trial_start')} or {AlertLogInputs.title('trial_end')}."
        )
    return start, end


def _named(labels: pd.Categorical | None, count: int, wanted: str, name: str, file: str) -> Flags:
    """Pick the entries with a wanted label, or with any of several that commas part. Empty text picks all."""
    if not wanted:
        return np.ones(count, bool)
    title = AlertLogInputs.title(name)
    if labels is None:
        raise InputError(f"{file} has no column for the {name.replace('_', ' ')}, so {title} must be empty.")
    known = labels.categories.str.lower()
    parts = [wanted] if wanted.strip().lower() in known else wanted.split(",")
    if absent := [part for part in parts if part.strip().lower() not in known]:
        raise InputError(f"{file} has no {absent[0]!r}. Set {title} to one of {quoted(list(labels.categories))}.")
    return np.asarray(known.isin([part.strip().lower() for part in parts])[labels.codes])
