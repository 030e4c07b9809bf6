"""Matching a log's alerts to its failures, in the log's own time unit.

With a warning window H, a failure is judged if the H before it lie within the log. It is detected if its unit has an
alert in that window, after the unit's previous failure, and the first such alert gives the warning time. An alert is
false if no failure follows within H and that is known. Counts are exact, and take one pass over the rows.
"""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import TIE, Flags, Floats, Integers
from ....core.compute.jit import kernel
from .scope import Watch

FALSE, UNKNOWN, IGNORED = -1, -2, -3
"""What an alert in a row would be, if it foretells no failure: false, of unknown outcome, or not counted."""


@dataclass(frozen=True, eq=False)
class Tally:
    """What one way of raising alerts would have done in a trial."""

    warnings: Floats
    """For each judged failure, its warning time. NaN if it had no alert."""
    cases: Integers
    """The false cases of each unit in the files."""
    by_chance: float
    """The share of failures that alerts at random, as frequent as the false ones, would precede."""


class Trial:
    """A `Watch` with its warning window: what an alert in each row would mean, and the time at risk of false ones."""

    def __init__(self, watch: Watch, window: float) -> None:
        self.watch, self.window, failures = watch, window, watch.failures
        self._tie = TIE * window + 1e-14 * float(np.abs(watch.time).max())
        opens = failures.time - window
        self.judged: Flags = (opens >= watch.can_judge_from - self._tie) & (
            failures.time <= watch.can_judge_until + self._tie
        )
        self.mended: Flags = failures.mended[self.judged]
        self.failed_unit: Integers = failures.unit[self.judged]
        self.meaning: Integers = _meanings(
            watch.unit, watch.time, failures.unit, failures.time, watch.known, window, failures.slack, self._tie
        )
        """For each row: the position of the failure that an alert there foretells, or else `FALSE` and the like."""
        self.meaning[~watch.counts] = IGNORED

        self._ends = np.maximum(np.minimum(watch.last, watch.known - window), watch.first)
        previous = np.where(np.diff(failures.unit, prepend=-1) == 0, np.roll(failures.time, 1), -np.inf)
        limits = watch.first[failures.unit], self._ends[failures.unit]
        before_failure = np.clip(failures.time, *limits) - np.clip(np.maximum(opens, previous), *limits)
        spans = self._ends - watch.first
        self.exposure: Floats = np.maximum(spans - np.bincount(failures.unit, before_failure, len(spans)), 0)
        """For each unit in the files, the time in which an alert would be known to be false."""
        self.other_exposure = watch.others * max(min(watch.others_span, watch.others_known - window), 0)
        """That of all the units that the files leave out."""
        self.judging_time = float(np.maximum(watch.last - watch.first - window, 0).sum())
        """The unit time in which a failure would be judged."""
        self.judging_time += watch.others * max(watch.others_span - window, 0)

    @property
    def total_exposure(self) -> float:
        """The unit time over which false cases are counted."""
        return float(self.exposure.sum()) + self.other_exposure

    def tally(self, raised: Flags, hold_time: float) -> Tally:
        """The events if the `raised` rows are alerts, and a unit's false alerts within `hold_time` are one case."""
        watch = self.watch
        first_alerts, cases = np.full(len(self.judged), np.nan), np.zeros(len(self.exposure), np.int64)
        _count(watch.unit, watch.time, raised, self.meaning, hold_time - self._tie, first_alerts, cases)
        warnings = np.clip(watch.failures.time - first_alerts, 0, self.window)[self.judged]
        return Tally(warnings, cases, self.share_after_false_alerts(raised, self.window))

    def share_after_false_alerts(self, raised: Flags, length: float) -> float:
        """The share of healthy time with a false alert in the `length` before it: what chance alone would detect.

        Each unit's record is closed into a ring. Otherwise its start, which no alert precedes, would lower the share.
        """
        watch = self.watch
        covered = _covered(watch.unit, watch.time, raised, self.meaning, watch.first, self._ends, float(length))
        return min(covered / self.total_exposure, 1.0) if self.total_exposure else 0.0


@kernel
def _meanings(
    unit: Integers,
    time: Floats,
    failed_unit: Integers,
    failed_at: Floats,
    known: Floats,
    window: float,
    slack: float,
    tie: float,
) -> Integers:
    """Rows and failures are both in order of unit and time, so one walk finds each row's next failure.

    A failure may have come up to `slack` later than it is placed.
    """
    meaning, ahead, late = np.empty(len(time), np.int32), 0, slack + tie
    for row in range(len(time)):
        while ahead < len(failed_at) and (
            failed_unit[ahead] < unit[row] or (failed_unit[ahead] == unit[row] and failed_at[ahead] < time[row] - late)
        ):
            ahead += 1
        if ahead < len(failed_at) and failed_unit[ahead] == unit[row] and failed_at[ahead] - time[row] <= window + tie:
            meaning[row] = ahead
        else:
            meaning[row] = FALSE if time[row] + window <= known[unit[row]] + tie else UNKNOWN
    return meaning


@kernel
def _count(
    unit: Integers, time: Floats, raised: Flags, meaning: Integers, hold: float, first_alerts: Floats, cases: Integers
) -> None:
    """Fill in the time of each failure's first alert, and each unit's false cases."""
    current, opened = -1, 0.0
    for row in range(len(time)):
        if not raised[row]:
            continue
        if meaning[row] >= 0 and np.isnan(first_alerts[meaning[row]]):
            first_alerts[meaning[row]] = time[row]
        elif meaning[row] == FALSE and (unit[row] != current or time[row] - opened >= hold):
            current, opened = unit[row], time[row]
            cases[current] += 1


@kernel
def _covered(
    unit: Integers, time: Floats, raised: Flags, meaning: Integers, starts: Floats, ends: Floats, length: float
) -> float:
    """The time within `length` after a false alert, where each unit's record goes on from its end at its start."""
    covered, current, first, latest = 0.0, -1, 0.0, 0.0
    for row in range(len(time) + 1):
        is_past = row == len(time)
        if not (is_past or (raised[row] and meaning[row] == FALSE)):
            continue
        if is_past or unit[row] != current:
            if current >= 0:
                covered += min(max(ends[current] - latest + first - starts[current], 0.0), length)
            if is_past:
                break
            current, first = unit[row], time[row]
        else:
            covered += min(time[row] - latest, length)
        latest = time[row]
    return covered
