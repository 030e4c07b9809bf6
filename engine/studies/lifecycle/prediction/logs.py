"""A user's log as a campaign, with a stated rule and a count for everything irregular in it.

Where units have not failed, the campaign holds the ways in which cycles end, weighted as `models.evidence.replay`
estimates them, so its costs are that estimate's. A life that was cut short is presumed, with exact predictions after
its record ends. That bears only on the views of errors and improvements.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....core.arrays import TIE, Flags, Floats, whole_steps
from ....core.compute.cache import stage
from ....core.errors import InputError
from ....core.formatting import counted, percent, readable
from ....core.study import Caution
from ....fitting.field_logs import replaced_too_soon, replay_histories, with_errors_scaled
from ....fitting.histories import Histories, at_checks, coverage
from ....models.evidence.replay import Replay, raises_alarm
from ..inputs import LifecycleInputs, PredictorSettings
from ..units.cohort import Cohort, Inspections
from ..units.sources import UnitSource
from .campaign import Campaign

_LEAST_COVERAGE = 0.5
_SPACING_SLACK = 1.05
_SILENT = "Each is paid for and raises no alarm."
_PRESUMED = (
    "Where a unit has not failed, the paper's metrics and the savings from a better algorithm presume its life, and "
    "exact predictions after its record ends."
)


def logged_campaign(source: UnitSource, predictor: PredictorSettings, interval: float) -> Campaign:
    """Take a log's predictions at each inspection. Raises `InputError` if too few inspections have one."""
    assert source.histories
    histories, (alarm_intervals, error_scale) = source.histories, predictor.settings
    checks, threshold = _checks(histories, interval, error_scale), alarm_intervals * interval
    _refuse_sparse(histories, at_checks(histories, interval), interval, bool(len(checks.age)))
    recorded = Inspections(checks.lives, interval)
    predicted = _at_inspections(checks, recorded)
    notes = (*_spacing_notes(histories, interval), *checks.notes, *_gap_notes(checks, recorded, np.isinf(predicted)))
    if histories.all_failed:
        alarm = raises_alarm(predicted, threshold).astype(np.float32)
        return Campaign(source.cohort, recorded, alarm, predicted, notes, tuple(checks.names), int(alarm_intervals))
    outcome = logged_replay(source, predictor, interval)
    notes = (*notes, *replaced_too_soon(checks, outcome, 0.0), _PRESUMED)
    return replace(
        _campaign_of_endings(checks, outcome, interval, threshold), notes=notes, alarm_intervals=int(alarm_intervals)
    )


@stage(keep=64)
def logged_replay(source: UnitSource, predictor: PredictorSettings, interval: float) -> Replay:
    """Apply the alarm rule to each logged unit. Planned work is moved back to an inspection time."""
    assert source.histories
    alarm_intervals, error_scale = predictor.settings
    checks = _checks(source.histories, interval, error_scale)
    outcome = replay_histories(checks, alarm_intervals * interval, 0.0, source.life)
    on_inspection = interval * np.maximum(whole_steps(outcome.stop_ages, interval), 1)
    return replace(outcome, stop_ages=np.where(outcome.failed | outcome.running, outcome.stop_ages, on_inspection))


@stage(keep=4)
def _checks(histories: Histories, interval: float, error_scale: float) -> Histories:
    """Take the log's predictions at the inspection times, except at age 0, and scale their errors."""
    checks = with_errors_scaled(at_checks(histories, interval), error_scale)
    used = checks.age > interval / 2
    return replace(checks, unit=checks.unit[used], age=checks.age[used], predicted=checks.predicted[used])


def _at_inspections(checks: Histories, inspections: Inspections) -> Floats:
    """Lay the logged predictions out by inspection, with infinity where there is none."""
    number = np.rint(checks.age / inspections.interval).astype(np.int64)
    used = number <= inspections.counts[checks.unit]
    predicted = np.full(inspections.starts[-1], np.inf)
    predicted[inspections.starts[checks.unit[used]] + number[used] - 1] = checks.predicted[used]
    return predicted


def _campaign_of_endings(checks: Histories, outcome: Replay, interval: float, threshold: float) -> Campaign:
    """Make a weighted unit of each ending of a censored log: the logged units, then any beyond the oldest."""
    endings, logged = outcome.endings, len(checks.lives)
    stops = np.where(endings.failed, 0, np.maximum(whole_steps(endings.ages, interval), 1))
    lives = np.append(checks.presumed_lives, endings.ages[logged:])
    lives = np.where(lives > stops * interval * (1 + TIE), lives, (stops + 0.5) * interval)
    inspections = Inspections(lives, interval)
    predicted, numbers = _at_inspections(checks, inspections), inspections.numbers()
    record_ends = np.append(checks.lives, np.zeros(len(lives) - logged))
    unseen = numbers * interval > inspections.of_unit(record_ends) * (1 + TIE)
    stop = inspections.of_unit(stops)
    is_spared = (stop == 0) | (numbers < stop)
    predicted[unseen] = (inspections.remaining() + threshold * is_spared)[unseen]
    alarm = (numbers == stop) | (raises_alarm(predicted, threshold) & ~is_spared)
    held = endings.shares > 0
    entries, cohort = inspections.of_unit(held), Cohort(lives[held], endings.shares[held])
    has_failed = ~(checks.running | checks.replaced)
    names = tuple(checks.names[unit] if unit < logged and has_failed[unit] else "" for unit in np.flatnonzero(held))
    kept = Inspections(cohort.lives, interval), alarm[entries].astype(np.float32), predicted[entries]
    return Campaign(cohort, *kept, names=names)


def with_gaps_filled(campaign: Campaign) -> Campaign | None:
    """Add an alarm wherever the last inspection before failure has no prediction. None if there is no such gap."""
    assert campaign.predicted is not None
    gaps = np.isinf(campaign.predicted) & (campaign.inspections.distances() == 0)
    return replace(campaign, alarm=np.maximum(campaign.alarm, gaps)) if gaps.any() else None


def _refuse_sparse(histories: Histories, checks: Histories, interval: float, has_predictions: bool) -> None:
    title = LifecycleInputs.title("interval")
    if histories.spacing is None:
        raise InputError(
            "The log has at most one prediction for each unit, so there is no history to replay. "
            "Export every prediction over each unit's life."
        )
    if not has_predictions:
        raise InputError(
            f"No logged prediction comes before failure at a multiple of {title}, {readable(interval)}. "
            f"The log's lives are about {readable(float(np.median(checks.lives)))}: shorten the interval."
        )
    if (covered := coverage(checks, interval)) < _LEAST_COVERAGE:
        raise InputError(
            f"The log is too sparse for replay: {percent(1 - covered)} of the inspections after a unit's first "
            f"prediction have none. Its predictions are about {readable(histories.spacing)} apart and {title} is "
            f"{readable(interval)}. Lengthen the interval, or export every prediction up to each failure."
        )


def _spacing_notes(histories: Histories, interval: float) -> Iterator[str]:
    if histories.spacing and histories.spacing > _SPACING_SLACK * interval:
        yield Caution(
            f"The log is too sparse: its predictions are about {readable(histories.spacing)} apart, so inspections "
            f"every {readable(interval)} often find none. Inspect less often."
        )


def _gap_notes(checks: Histories, inspections: Inspections, silent: Flags) -> Iterator[str]:
    failed = ~(checks.running | checks.replaced)
    before = inspections.numbers() * inspections.interval < inspections.of_unit(checks.first_ages)
    if early := int(np.count_nonzero(silent & before)):
        yield f"The log has no prediction for {counted(early, 'inspection')} before a unit's first row. {_SILENT}"
    if gaps := int(np.count_nonzero(silent & ~before)):
        note = f"Gaps in the log leave {counted(gaps, 'inspection')} with no prediction. {_SILENT}"
        last = int(np.count_nonzero(silent & (inspections.distances() == 0) & inspections.of_unit(failed)))
        yield Caution(f"{note} For {counted(last, 'unit')} that is the last one before failure.") if last else note
    if short := int(np.count_nonzero(failed & (inspections.counts == 0))):
        yield f"{counted(short, 'unit')} failed before the first inspection, which no algorithm can prevent."
