"""A predictor's record on units that ran to failure, and its replay under the alarm rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats, Integers
from ....core.compute.jit import kernel
from ....models.evidence.replay import first_alarms, raises_alarm
from ..costs.cycle_outcomes import CycleOutcomes
from ..units.cohort import Cohort, Inspections

_NO_LIMIT = 10**9


class Improvement(NamedTuple):
    """An improvement by `share`, at these inspections and distances from failure. Ends are included."""

    share: float = 0.0
    first_inspection: int = 0
    last_inspection: int = _NO_LIMIT
    nearest: int = 0
    farthest: int = _NO_LIMIT


@dataclass(frozen=True, eq=False)
class Campaign:
    """A test campaign: what one predictor says at every inspection of a cohort's units."""

    cohort: Cohort
    inspections: Inspections
    alarm: Floats
    """At each inspection, the chance of an alarm if the unit gets there: 0 or 1 where there is a prediction."""
    predicted: Floats | None = None
    """The predicted remaining lives: infinite in a log's gaps, and None for alarm chances set by hand."""
    notes: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    """The names of a log's units. A name is empty if the unit's life is only presumed."""
    alarm_intervals: int = 1
    sudden_share: float = 0.0
    """The share of units in service that give no sign, on top of those that the campaign tried."""

    @classmethod
    def of_predictions(cls, cohort: Cohort, inspections: Inspections, predicted: Floats) -> "Campaign":
        """Make the campaign in which a unit alarms whenever it is predicted not to outlast the next inspection."""
        alarm = raises_alarm(predicted, inspections.interval)
        return cls(cohort, inspections, alarm.astype(np.float32), predicted)

    @cached_property
    def first_alarm(self) -> Integers:
        """Each unit's first inspection that can alarm, or K + 1."""
        starts = self.inspections.starts
        return first_alarms(self.alarm > 0, starts) - starts[:-1] + 1

    @cached_property
    def cycle(self) -> CycleOutcomes:
        """How a cycle ends when the first alarm is acted on."""
        return self.replayed([Improvement()])

    def replayed(self, changes: Sequence[Improvement]) -> CycleOutcomes:
        """Find how cycles end after each improvement, as one variant each."""
        cohort, inspections = self.cohort, self.inspections
        planned = np.zeros((len(changes), inspections.counts.max() + 1))
        failed = np.zeros((len(changes), len(cohort.life.times)))
        record = inspections.starts, self.alarm, self.first_alarm, cohort.weights, cohort.position
        for row, change in enumerate(changes):
            _follow_units(*record, change, planned[row], failed[row])
        return CycleOutcomes(cohort.life, inspections.interval, planned, failed).with_sudden(self.sudden_share)

    @cached_property
    def hazards(self) -> tuple[Floats, Floats]:
        """By distance from failure: the share of units that arrive with no alarm, and the share that then alarm."""
        arrived, alarmed = np.zeros((2, max(self.inspections.counts.max(), 1)))
        _count_first_alarms(self.inspections.starts, self.alarm, self.cohort.weights, arrived, alarmed)
        return arrived, alarmed


@kernel
def is_improved(change: Improvement, inspection: int, distance: int) -> bool:
    """Whether an improvement applies at this inspection and distance from failure."""
    is_inside = change.first_inspection <= inspection <= change.last_inspection
    return is_inside and change.nearest <= distance <= change.farthest


@kernel
def _follow_units(
    starts: Integers,
    alarm: Floats,
    first_alarm: Integers,
    weights: Floats,
    position: Integers,
    change: Improvement,
    planned: Floats,
    failed: Floats,
) -> None:
    """Tally how each unit ends. An improvement d scales the chance of each false alarm and miss by 1 - d."""
    for unit in range(len(weights)):
        last, unalarmed = starts[unit + 1] - starts[unit], weights[unit]
        for inspection in range(max(min(first_alarm[unit], last), 1), last + 1):
            chance = 1.0 * alarm[starts[unit] + inspection - 1]
            if is_improved(change, inspection, last - inspection):
                chance += change.share * ((inspection == last) - chance)
            planned[inspection] += unalarmed * chance
            unalarmed *= 1 - chance
            if unalarmed < 1e-30:
                unalarmed = 0.0
                break
        failed[position[unit]] += unalarmed


@kernel
def _count_first_alarms(starts: Integers, alarm: Floats, weights: Floats, arrived: Floats, alarmed: Floats) -> None:
    for unit in range(len(weights)):
        unalarmed = weights[unit]
        for entry in range(starts[unit], starts[unit + 1]):
            distance = starts[unit + 1] - 1 - entry
            arrived[distance] += unalarmed
            alarmed[distance] += unalarmed * alarm[entry]
            unalarmed *= 1.0 - alarm[entry]
