"""What an alert log shows under the user's settings, in the user's time unit. Scores and studies start from this."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....core.arrays import TIE, Flags, Floats
from ....core.compute.cache import stage
from ....data.records.alerts.log import AlertLog
from ....models.evidence.resampling import share_interval
from .defaults import default_threshold, default_window, raised_rows, score_sample
from .events import FALSE, Tally, Trial
from .scope import Scope, watch_of

THRESHOLDS = 50


@dataclass(frozen=True, eq=False)
class Figures:
    """One way of raising alerts, scored on one trial."""

    trial: Trial
    tally: Tally
    scale: float
    """The user's time units in one of the log's."""
    threshold: float | None
    """None where the log itself says which rows are alerts."""

    @property
    def window(self) -> float:
        """The warning window."""
        return self.trial.window * self.scale

    @property
    def judged(self) -> int:
        """The number of failures whose whole window lies within the log."""
        return len(self.tally.warnings)

    @cached_property
    def warnings(self) -> Floats:
        """For each judged failure, its warning time, or NaN if it had no alert."""
        return self.tally.warnings * self.scale

    @cached_property
    def known_warnings(self) -> Floats:
        """The `warnings` of the failures that had an alert."""
        return self.warnings[~np.isnan(self.warnings)]

    @cached_property
    def mean_warning(self) -> float:
        """The mean warning time of the failures that had an alert, or 0 if none did."""
        return float(self.known_warnings.mean()) if len(self.known_warnings) else 0.0

    def warnings_for(self, response_time: float) -> Floats:
        """Give the warning times, with each mended fault's raised to the response time, within the window."""
        return np.where(self.trial.mended, np.fmax(self.warnings, min(response_time, self.window)), self.warnings)

    @cached_property
    def is_detected(self) -> Flags:
        """For each judged failure, whether it had an alert or was mended in time."""
        return np.asarray(~np.isnan(self.warnings) | self.trial.mended)

    @property
    def detected(self) -> int:
        """The number of judged failures that were detected."""
        return int(self.is_detected.sum())

    @cached_property
    def credited(self) -> float:
        """The share of the detections that a study counts.

        That is all of them, unless alerts at random explain more than the detection's sampling error.
        """
        if not self.detected:
            return 1.0
        detection = self.detected / self.judged
        beyond_chance = max(1 - (1 - detection) / max(1 - self.tally.by_chance, TIE), 0.0)
        return 1.0 if beyond_chance >= share_interval(detection, self.judged)[0] else beyond_chance / detection

    @property
    def false_cases(self) -> int:
        """The number of false cases on all units."""
        return int(self.tally.cases.sum())

    @property
    def exposure(self) -> float:
        """The unit time over which false cases are counted."""
        return self.trial.total_exposure * self.scale

    @cached_property
    def clustering(self) -> float:
        """How many times the variance of the false cases exceeds a Poisson count's, as some units have more."""
        trial, cases = self.trial, self.false_cases
        if not (cases and trial.total_exposure):
            return 1.0
        rate, others = cases / trial.total_exposure, trial.watch.others
        squares = float(np.square(self.tally.cases - rate * trial.exposure).sum())
        return max((squares + ((rate * trial.other_exposure) ** 2 / others if others else 0)) / cases, 1.0)


@dataclass(frozen=True, eq=False)
class Scored:
    """A log at the threshold in use, and at others if it has a score."""

    figures: Figures
    hold_time: float
    false_alerts: int
    """All of them, before the hold time merges them into cases."""
    direction: str
    """Which scores show danger, "high" or "low"."""
    score_ranks: tuple[float, float] | None
    """The chance that a score before a failure signals more danger than a healthy one, and its standard error."""
    unalerted: int
    """The judged faults that were mended with no alert before them, whether or not they are left out."""
    by_threshold: tuple[Figures, ...]
    """From the most alerts to the fewest. Empty without a score."""


@dataclass(frozen=True)
class Rules:
    """The inputs that say how a log is scored. Times are in the log's own unit, and None is left to the log."""

    scope: Scope
    scale: float
    """The user's time units in one of the log's."""
    window: float | None
    hold_time: float | None
    threshold: float | None
    direction: str
    unalerted_faults: str


@stage(keep=8)
def score_by(log: AlertLog, rules: Rules) -> Scored:
    """Count the log's events, whether or not the `rules` leave a question open."""
    direction = "low" if rules.direction == "low" else "high"
    trial = _trial(log, rules.scope, rules.window, direction)
    hold = trial.window if rules.hold_time is None else rules.hold_time
    threshold = default_threshold(log, direction) if rules.threshold is None else rules.threshold
    raised = raised_rows(log, threshold, direction)
    tally = trial.tally(raised, hold)
    unalerted = np.zeros(len(trial.judged), bool)
    unalerted[trial.judged] = trial.mended & np.isnan(tally.warnings)
    if unalerted.any() and rules.unalerted_faults == "left_out":
        trial = Trial(trial.watch.without(unalerted), trial.window)
        tally = trial.tally(raised, hold)
    ranks, tallies = _across_scores(log, trial, hold, direction)
    if threshold is None and rules.direction == "auto" and ranks and ranks[0] < 0.5:
        direction = "low"  # the log marks its own alerts, so only the other thresholds depend on this
        ranks, tallies = _across_scores(log, trial, hold, direction)
    return Scored(
        Figures(trial, tally, rules.scale, threshold),
        hold * rules.scale,
        int(np.count_nonzero(raised & (trial.meaning == FALSE))),
        direction,
        ranks,
        int(unalerted.sum()),
        tuple(Figures(trial, tally, rules.scale, level) for level, tally in tallies.items()),
    )


@stage(keep=4)
def _trial(log: AlertLog, scope: Scope, window: float | None, direction: str) -> Trial:
    watch = watch_of(log, scope)
    return Trial(watch, window or default_window(log, watch, direction))


@stage(keep=2)
def _across_scores(
    log: AlertLog, trial: Trial, hold_time: float, direction: str
) -> tuple[tuple[float, float] | None, dict[float, Tally]]:
    """`Scored.score_ranks`, and the events at up to `THRESHOLDS` levels from the middle score to the most alarming."""
    if log.score is None or not len(scores := score_sample(log.score)):
        return None, {}
    sign = 1 if direction == "high" else -1
    levels = (sign * level for level in _levels(sign * scores))
    tallies = {level: trial.tally(raised_rows(log, level, direction), hold_time) for level in levels}
    return _score_ranks(sign * log.score, trial), tallies


def _levels(danger: Floats) -> list[float]:
    """Choose the thresholds to try: half by how rarely they are reached, and half evenly, to cover a long tail."""
    rare = np.unique(np.quantile(danger, 1 - np.geomspace(0.5, 1 / max(len(danger), 3), THRESHOLDS // 2)))
    levels = np.union1d(rare, np.linspace(rare[0], rare[-1], THRESHOLDS - len(rare) + 2)[1:-1])
    for digits in range(3, 17):  # as few as keep nearly all of them apart
        if len(rounded := sorted({float(f"{level:.{digits}g}") for level in levels})) >= 0.9 * len(levels):
            break
    gaps = np.argsort(np.diff(rounded))[::-1][: len(levels) - len(rounded)]
    return sorted([*rounded, *(float(f"{(rounded[gap] + rounded[gap + 1]) / 2:.{digits + 1}g}") for gap in gaps)])


def _score_ranks(danger: Floats, trial: Trial) -> tuple[float, float] | None:
    """Find `Scored.score_ranks`. The rows before one failure are alike, so each failure counts once."""
    healthy = np.sort(score_sample(danger[trial.meaning == FALSE]))
    rows = np.flatnonzero((trial.meaning >= 0) & ~np.isnan(danger))
    if not (len(healthy) and len(rows)):
        return None
    ranks = sum(np.searchsorted(healthy, danger[rows], side) for side in ("left", "right")) / (2 * len(healthy))
    failure = np.unique(trial.meaning[rows], return_inverse=True)[1]
    means = np.bincount(failure, ranks) / np.bincount(failure)
    return float(means.mean()), float((means.std(ddof=1) if len(means) > 2 else 0.3) / np.sqrt(len(means)))
