"""The threshold and the warning window that suit a log, when the user gives none."""

import numpy as np
from scipy import special

from ....core.arrays import Flags, Floats
from ....core.compute.cache import stage
from ....core.errors import InputError
from ....core.formatting import round_step
from ....data.records.alerts.log import AlertLog
from .events import Trial
from .inputs import AlertLogInputs
from .scope import Watch

_ROUND_DAYS = (1 / 24, 0.25, 1, 2, 3, 7, 14, 21, 30, 45, 60, 90, 180, 365)
_LONGEST_SHARE = 0.55
"""Of a unit's record, the most that a window may take: the rest shows the false alerts."""
_USUAL_SHARE = 1 / 12
_SIGNIFICANCE = 0.002
_MEDIANS_IN_A_WINDOW = 2.2
_MOST_CHANCE = 0.3
"""Once alerts at random would precede this share of failures, a longer window shows little more."""
_MOST_SCORES = 200_000


def score_sample(scores: Floats) -> Floats:
    """Evenly spaced scores of a log, few enough to sort at once."""
    known = scores[~np.isnan(scores)]
    return known[:: len(known) // _MOST_SCORES + 1]


def raised_rows(log: AlertLog, threshold: float | None, direction: str) -> Flags:
    """The rows that are alerts: by the score at `threshold`, or without one by the flag, or else all of them."""
    if threshold is None:
        return np.ones(len(log.time), bool) if log.flag is None else log.flag
    if log.score is None:
        title, auto = AlertLogInputs.title("score_threshold"), AlertLogInputs.choice("score_threshold", "auto")
        raise InputError(f"{log.name} has no score, so it can have no threshold. Set {title} to {auto}.")
    return log.score >= threshold if direction == "high" else log.score <= threshold


@stage(keep=2)
def default_threshold(log: AlertLog, direction: str) -> float | None:
    """Choose a threshold for a log's score, or None if the log itself says which rows are alerts."""
    if log.flag is not None or log.score is None or not log.check_step or not len(scores := score_sample(log.score)):
        return None
    return usual_threshold(scores, direction == "high")


def usual_threshold(scores: Floats, high_is_danger: bool) -> float:
    """0.5 for scores from 0 to 1 that reach it, or else the level of the most alarming 1%."""
    if 0 <= scores.min() < 0.5 <= scores.max() <= 1:
        return 0.5
    return float(f"{np.quantile(scores, 0.99 if high_is_danger else 0.01):.3g}")


def default_window(log: AlertLog, watch: Watch, direction: str) -> float:
    """A round window, in the log's unit, beyond which alerts precede failures no more than by chance.

    Each step from one round figure to the next is tested: do more failures have an alert that far ahead than the
    false alerts would give them? A few failures cannot show the longest warnings that way, so the window then grows
    to over twice the median warning. Without any such step, it is about a twelfth of a unit's record.
    """
    span = watch.span or float(np.ptp(log.time))
    if not span:
        raise InputError(f"All rows of {log.name} are at the same time, so it shows no trial. Check its time column.")
    rounds = _ROUND_DAYS if log.dated else sorted({round_step(span * share) for share in np.geomspace(1e-3, 0.5, 20)})
    shortest = max(span / 400, log.check_step or 0.0)
    windows = [window for window in rounds if shortest <= window <= _LONGEST_SHARE * span] or [round_step(span / 8)]
    raised = raised_rows(log, default_threshold(log, direction), direction)
    needed, start = None, -1e-6 * windows[0] - watch.failures.slack
    for window in windows:
        trial = Trial(watch, window)
        foretelling = np.flatnonzero(raised & (trial.meaning >= 0))
        failure = trial.meaning[foretelling]
        in_step = trial.judged[failure] & (watch.failures.time[failure] - log.time[foretelling] > start * (1 + 1e-6))
        found, judged = len(np.unique(failure[in_step])), int(trial.judged.sum())
        chance = trial.share_after_false_alerts(raised, window - start)
        if found > max(1, 0.02 * judged) and special.bdtrc(found - 1, judged, chance) < _SIGNIFICANCE:
            needed = window
        elif needed:
            break
        start = window
    if not needed:
        return min(windows, key=lambda window: abs(np.log(window / (span * _USUAL_SHARE))))
    for window in windows[windows.index(needed) :]:
        trial = Trial(watch, window)
        tally = trial.tally(raised, window)
        if np.isnan(tally.warnings).all():
            break
        needed = window
        is_ample = _MEDIANS_IN_A_WINDOW * np.nanmedian(tally.warnings) <= window
        if is_ample or tally.by_chance > _MOST_CHANCE:
            break
    return needed
